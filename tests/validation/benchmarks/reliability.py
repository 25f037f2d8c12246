"""Time to a 5% estimate of a strength probability near 1e-6, against OpenTURNS.

Every method is judged on several seeds against a precise estimate of ours. Subset sampling, which
needs no design point, is also an independent check of that estimate.
"""

from collections.abc import Callable
from functools import partial
from statistics import median
from time import perf_counter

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
Result = tuple[float, float]
"""A probability and its coefficient of variation."""


def leading_modes() -> Array:
    """From OpenTURNS's variables to the model's, with the bars and the stirrups last.

    Each field is cut to its leading Karhunen–Loève modes. That makes the peer's gradients cheap,
    and its densities underflow in the model's own 500 variables.
    """
    fields = [
        each.process for each in (*(s.variables for s, _ in MODEL.loading.sources), *MODEL.soil)
    ]
    modes = [np.linalg.svd(field.draw(np.eye(field.size)))[2][:MODES].T for field in fields]
    return block_diag([[1], [0]], *modes, np.eye(2))


BASIS = leading_modes()
SIZE = BASIS.shape[1]


def margin(u: Array, moment: Array, shear: Array) -> Array:
    """The least of the three margins, each as a share of its mean capacity."""
    sagging, hogging = (BEAM.bending_capacity_knm(u[0], u[-2], hogging=h) for h in (False, True))
    bending = np.minimum(sagging - moment.max(axis=0), hogging + moment.min(axis=0))
    cutting = BEAM.shear_capacity_kn(u[0], u[0], u[-1]) - np.abs(shear).max(axis=0)
    return np.minimum(bending / BEAM.bending_capacity_knm(), cutting / BEAM.shear_capacity_kn())


def by_our_solver(points: Array, nodes: Array | slice = slice(None)) -> Array:
    points, found = np.asarray(points), []
    for start in range(0, len(points), MODEL.batch):
        u = BASIS @ points[start : start + MODEL.batch].T
        solution = MODEL.solve(u)
        found.append(margin(u, solution.M_knm[nodes], np.vstack(solution.Q_kn)))
    return np.concatenate(found)[:, None]


def by_opensees(points: Array) -> Array:
    u = BASIS @ np.asarray(points).T
    given = zip(np.moveaxis(MODEL.properties(u), -1, 0), MODEL.sizes(u).T, strict=True)
    _, moment, shear = zip(*(opensees.solve(MODEL.mesh, *each) for each in given), strict=True)
    return margin(u, np.transpose(moment), np.transpose(shear))[:, None]


def failure(solver: Callable[[Array], Array]) -> ot.ThresholdEvent:
    function = ot.PythonFunction(SIZE, 1, func_sample=solver)
    function.setGradient(ot.NonCenteredFiniteDifferenceGradient(1e-5, function.getEvaluation()))
    output = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(SIZE)))
    return ot.ThresholdEvent(output, ot.Less(), 0.0)


def optimiser() -> ot.AbdoRackwitz:
    """Its tolerances are loose, since the point only aims the sampling."""
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([0.0] * SIZE)
    solver.setMaximumCallsNumber(10**6)
    solver.setCheckStatus(False)
    for kind in ("Absolute", "Relative", "Residual", "Constraint"):
        getattr(solver, f"setMaximum{kind}Error")(0.01)
    return solver


def sampled_around(event: ot.ThresholdEvent, found: list[ot.FORMResult]) -> Result:
    parts = [ot.Normal(each.getStandardSpaceDesignPoint(), [1.0] * SIZE) for each in found]
    density = ot.Mixture(parts, [each.getEventProbability() for each in found])
    run = ot.ProbabilitySimulationAlgorithm(event, ot.ImportanceSamplingExperiment(density))
    run.setBlockSize(MODEL.batch)
    run.setMaximumOuterSampling(400)
    run.setMaximumCoefficientOfVariation(COV)
    run.run()
    return run.getResult().getProbabilityEstimate(), run.getResult().getCoefficientOfVariation()


def one_design_point(event: ot.ThresholdEvent) -> Result:
    (form := ot.FORM(optimiser(), event)).run()
    return sampled_around(event, [form.getResult()])


def several_design_points(event: ot.ThresholdEvent) -> Result:
    form = ot.MultiFORM(optimiser(), event)
    form.setMaximumDesignPointsNumber(5)
    form.run()
    return sampled_around(event, list(form.getResult().getFORMResultCollection()))


def told_the_weak_places(event: ot.ThresholdEvent) -> Result:
    """No method of OpenTURNS's own: we do the search for it, and name the three inner columns."""
    found = []
    for node in np.searchsorted(MODEL.mesh.nodes_m, [[7.5], [13.5], [19.5]]):
        (form := ot.FORM(optimiser(), failure(partial(by_our_solver, nodes=node)))).run()
        found.append(form.getResult())
    return sampled_around(event, found)


def subset_sampling(event: ot.ThresholdEvent) -> Result:
    run = ot.SubsetSampling(event)
    run.setBlockSize(1000)
    run.setMaximumOuterSampling(50)
    run.run()
    return run.getResult().getProbabilityEstimate(), run.getResult().getCoefficientOfVariation()


def ours(seed: int, cov: float = COV) -> gb.Estimate:
    return gb.check(BEAM, seed=seed, cov=cov, limit_states=["strength"]).limit_states["strength"]


def our_time() -> float:
    return median(seconds(partial(ours, seed)) for seed in range(5))


def tried(method: Callable[[ot.ThresholdEvent], Result], seeds: int, known: float) -> Array | None:
    """The median time over ours and number of beams, if the method gets the right answer.

    Ours is timed before and after each run, so that the machine's drift falls on both alike.
    """
    runs, own = [], [our_time()]
    for seed in range(seeds):
        ot.RandomGenerator.SetSeed(seed)
        start, event = perf_counter(), failure(by_our_solver)
        probability, cov = method(event)
        calls = event.getFunction().getEvaluationCallsNumber()
        runs.append((perf_counter() - start, calls, probability / known, cov))
        own.append(our_time())
    time, calls, ratio, cov = np.median(runs, axis=0)
    over = np.median(np.array(runs)[:, 0] / np.convolve(own, [0.5, 0.5], "valid"))
    note(f"{method.__name__}: {time:.2f} s, {calls:.0f} beams, {ratio:.2f} of P, cov {cov:.1%}")
    return np.array([over, calls, np.median(own)]) if abs(np.log(ratio)) < 3 * COV else None


def main() -> None:
    ot.Log.Show(ot.Log.NONE)
    known = ours(99, 0.005).probability
    methods = (one_design_point, 5), (several_design_points, 5), (subset_sampling, 3)
    right = [cost for each in methods if (cost := tried(*each, known)) is not None]
    over, calls, own = min(right, key=lambda cost: cost[0])
    note(f"P = {known:.3g}; ours takes {own:.3f} s; OpenTURNS has {SIZE} variables")
    verdict("times faster than OpenTURNS on our solver", over, least=60)
    points, function = generator(0).standard_normal((200, SIZE)), failure(by_opensees).getFunction()
    each = seconds(lambda: function(points)) / len(points)
    note(f"on OpenSeesPy, extrapolated from {len(points)} beams: {each * calls:.0f} s")
    verdict("times faster than OpenTURNS on OpenSeesPy", each * calls / own, least=500)
    if (guided := tried(told_the_weak_places, 5, known)) is not None:
        # The beams that it counts leave out those of its three searches.
        ratios = guided[0], each * guided[1] / own
        note(
            "so guided, {:.1f} times slower on our solver, and over {:.0f} on OpenSeesPy".format(
                *ratios
            )
        )
