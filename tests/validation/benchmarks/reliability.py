"""Time to a 5% estimate of a strength probability near 1e-6, against OpenTURNS.

Every method is judged on several seeds against a precise estimate of ours. Subset sampling, which
needs no design point, is also an independent check of that estimate.
"""

from collections.abc import Callable
from functools import partial
from statistics import median
from time import perf_counter
from typing import NamedTuple

import numpy as np
import openturns as ot
from scipy.linalg import block_diag

import groundbeam as gb
from beams import FOOTING, scaled
from groundbeam.mechanics.units import Array
from groundbeam.simulation.build import model_of
from groundbeam.simulation.monte_carlo import generator
from validation.benchmarks import opensees
from validation.benchmarks.measure import note, seconds, verdict

BEAM = scaled(FOOTING, 0.775)
MODEL = model_of(BEAM)
MODES = 24
COV = 0.05
INNER_COLUMNS_M = [7.5, 13.5, 19.5]


class Result(NamedTuple):
    probability: float
    cov: float


class Cost(NamedTuple):
    """What one of OpenTURNS's methods took, as medians over the seeds."""

    times_ours: float
    beams_solved: float
    our_seconds: float


def leading_modes() -> Array:
    """The matrix from OpenTURNS's variables to the model's, with the bars and the stirrups last.

    Each field is cut to its leading Karhunen–Loève modes. That makes the peer's gradients cheap,
    and its densities underflow in the model's own 500 variables.
    """
    loads = [source.variables for source, _ in MODEL.loading.sources]
    modes = []
    for variables in (*loads, *MODEL.soil):
        process = variables.process
        _, _, right_singular_vectors = np.linalg.svd(process.draw(np.eye(process.size)))
        modes.append(right_singular_vectors[:MODES].T)
    return block_diag([[1], [0]], *modes, np.eye(2))


BASIS = leading_modes()
SIZE = BASIS.shape[1]


def margin(u: Array, moment: Array, shear: Array) -> Array:
    """The least of the three margins, each as a share of its mean capacity."""
    u_cube, u_bars, u_stirrups = u[0], u[-2], u[-1]
    sagging = BEAM.bending_capacity_knm(u_cube, u_bars) - moment.max(axis=0)
    hogging = BEAM.bending_capacity_knm(u_cube, u_bars, hogging=True) + moment.min(axis=0)
    in_shear = BEAM.shear_capacity_kn(u_cube, u_cube, u_stirrups) - np.abs(shear).max(axis=0)
    return np.minimum(
        np.minimum(sagging, hogging) / BEAM.bending_capacity_knm(),
        in_shear / BEAM.shear_capacity_kn(),
    )


def margin_by_our_solver(points: Array, nodes: Array | slice = slice(None)) -> Array:
    points = np.asarray(points)
    margins = []
    for start in range(0, len(points), MODEL.batch):
        u = BASIS @ points[start : start + MODEL.batch].T
        solution = MODEL.solve(u)
        margins.append(margin(u, solution.M_knm[nodes], np.vstack(solution.Q_kn)))
    return np.concatenate(margins)[:, None]


def margin_by_opensees(points: Array) -> Array:
    u = BASIS @ np.asarray(points).T
    properties = MODEL.properties(u)
    sizes = MODEL.sizes(u)
    moments, shears = [], []
    for column in range(u.shape[1]):
        _, moment, shear = opensees.solve(MODEL.mesh, properties[..., column], sizes[:, column])
        moments.append(moment)
        shears.append(shear)
    return margin(u, np.transpose(moments), np.transpose(shears))[:, None]


def failure_event(limit_state: Callable[[Array], Array]) -> ot.ThresholdEvent:
    function = ot.PythonFunction(SIZE, 1, func_sample=limit_state)
    function.setGradient(ot.NonCenteredFiniteDifferenceGradient(1e-5, function.getEvaluation()))
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(SIZE)))
    return ot.ThresholdEvent(output, ot.Less(), 0.0)


def optimiser() -> ot.AbdoRackwitz:
    """Its tolerances are loose, since the point only aims the sampling."""
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([0.0] * SIZE)
    solver.setMaximumCallsNumber(10**6)
    solver.setCheckStatus(False)
    solver.setMaximumAbsoluteError(0.01)
    solver.setMaximumRelativeError(0.01)
    solver.setMaximumResidualError(0.01)
    solver.setMaximumConstraintError(0.01)
    return solver


def design_point(event: ot.ThresholdEvent) -> ot.FORMResult:
    form = ot.FORM(optimiser(), event)
    form.run()
    return form.getResult()


def result_of(algorithm: ot.EventSimulation) -> Result:
    algorithm.run()
    result = algorithm.getResult()
    return Result(result.getProbabilityEstimate(), result.getCoefficientOfVariation())


def importance_sampling(event: ot.ThresholdEvent, points: list[ot.FORMResult]) -> Result:
    normals = [ot.Normal(point.getStandardSpaceDesignPoint(), [1.0] * SIZE) for point in points]
    density = ot.Mixture(normals, [point.getEventProbability() for point in points])
    algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.ImportanceSamplingExperiment(density))
    algorithm.setBlockSize(MODEL.batch)
    algorithm.setMaximumOuterSampling(400)
    algorithm.setMaximumCoefficientOfVariation(COV)
    return result_of(algorithm)


def one_design_point(event: ot.ThresholdEvent) -> Result:
    return importance_sampling(event, [design_point(event)])


def several_design_points(event: ot.ThresholdEvent) -> Result:
    form = ot.MultiFORM(optimiser(), event)
    form.setMaximumDesignPointsNumber(5)
    form.run()
    return importance_sampling(event, list(form.getResult().getFORMResultCollection()))


def told_the_critical_sections(event: ot.ThresholdEvent) -> Result:
    """No method of OpenTURNS's own: we do the search for it, and name the three inner columns."""
    points = []
    for x_m in INNER_COLUMNS_M:
        node = np.searchsorted(MODEL.mesh.nodes_m, [x_m])
        points.append(design_point(failure_event(partial(margin_by_our_solver, nodes=node))))
    return importance_sampling(event, points)


def subset_sampling(event: ot.ThresholdEvent) -> Result:
    algorithm = ot.SubsetSampling(event)
    algorithm.setBlockSize(1000)
    algorithm.setMaximumOuterSampling(50)
    return result_of(algorithm)


def our_estimate(seed: int, cov: float = COV) -> gb.Estimate:
    return gb.check(BEAM, seed=seed, cov=cov, limit_states=["strength"]).limit_states["strength"]


def our_seconds() -> float:
    return median(seconds(partial(our_estimate, seed)) for seed in range(5))


def cost_of(method: Callable[[ot.ThresholdEvent], Result], seeds: int, known: float) -> Cost | None:
    """What the method costs, or None if it misses the `known` probability.

    Ours is timed before and after each run, so that the machine's drift falls on both alike.
    """
    runs = []
    our_times = [our_seconds()]
    ratios_of_time = []
    for seed in range(seeds):
        ot.RandomGenerator.SetSeed(seed)
        start = perf_counter()
        event = failure_event(margin_by_our_solver)
        probability, cov = method(event)
        time = perf_counter() - start
        calls = event.getFunction().getEvaluationCallsNumber()
        runs.append((time, calls, probability / known, cov))
        our_times.append(our_seconds())
        ratios_of_time.append(time / np.mean(our_times[-2:]))
    time, calls, ratio, cov = np.median(runs, axis=0)
    note(f"{method.__name__}: {time:.2f} s, {calls:.0f} beams, {ratio:.2f} of P, cov {cov:.1%}")
    if not abs(np.log(ratio)) < 3 * COV:
        return None
    return Cost(median(ratios_of_time), calls, median(our_times))


def main() -> None:
    ot.Log.Show(ot.Log.NONE)
    known = our_estimate(99, 0.005).probability
    costs = [
        cost_of(one_design_point, 5, known),
        cost_of(several_design_points, 5, known),
        cost_of(subset_sampling, 3, known),
    ]
    best = min((cost for cost in costs if cost is not None), key=lambda cost: cost.times_ours)
    note(f"P = {known:.3g}; ours takes {best.our_seconds:.3f} s; OpenTURNS has {SIZE} variables")
    verdict("times faster than OpenTURNS on our solver", best.times_ours, least=60)

    points = generator(0).standard_normal((200, SIZE))
    function = failure_event(margin_by_opensees).getFunction()
    seconds_a_beam = seconds(lambda: function(points)) / len(points)
    on_opensees = seconds_a_beam * best.beams_solved
    note(f"on OpenSeesPy, extrapolated from {len(points)} beams: {on_opensees:.0f} s")
    verdict("times faster than OpenTURNS on OpenSeesPy", on_opensees / best.our_seconds, least=500)

    guided = cost_of(told_the_critical_sections, 5, known)
    if guided is not None:
        # The beams that it counts leave out those of its three searches.
        times_ours = seconds_a_beam * guided.beams_solved / best.our_seconds
        note(
            f"so guided, {guided.times_ours:.1f} times slower on our solver, "
            f"and over {times_ours:.0f} on OpenSeesPy"
        )
