"""One uncracked realisation of the strip footing: against OpenSeesPy, LAPACK and a longer beam."""

from dataclasses import replace

import numpy as np
from scipy.linalg.lapack import dpbsv

import groundbeam as gb
from beams import FOOTING
from groundbeam.simulation.build import model_of
from groundbeam.simulation.monte_carlo import generator, realisations
from groundbeam.simulation.springs import SpringModel
from validation.benchmarks import opensees
from validation.benchmarks.measure import in_turns, note, verdict

BATCHES = 8


def ten_times_as_long() -> gb.Beam:
    *columns, strip = FOOTING.loads
    loads = [replace(force, x_m=force.x_m + 27 * i) for i in range(10) for force in columns]
    return replace(FOOTING, length_m=270, loads=[*loads, replace(strip, to_m=270)])


def draw_and_solve(model: SpringModel) -> None:
    for _ in realisations(model, BATCHES * model.batch, 0):
        pass


def main() -> None:
    model, long = model_of(FOOTING), model_of(ten_times_as_long())
    assert isinstance(model, SpringModel)
    mesh = model.mesh
    count = model.batch
    u = generator(0).standard_normal((model.size, count))
    properties = model.properties(u)
    sizes = model.sizes(u)
    solution = model.solve(u)
    band = mesh.assemble(properties)
    right_side = np.ones(2 * len(mesh.nodes_m) * count)

    w, moment, _ = opensees.solve(mesh, properties[..., 0], sizes[:, 0])
    pairs = (w, solution.w_m[:, 0]), (moment, solution.M_knm[:-1, 0])
    gap = max(np.abs(theirs - ours).max() / np.abs(ours).max() for theirs, ours in pairs)
    assert gap < 0.01, f"OpenSeesPy differs by {gap:.1%}"
    note(f"{len(mesh.lengths_m)} elements; OpenSeesPy's w and M agree within {gap:.2%}")

    times = in_turns(
        25,
        lambda: [dpbsv(band, right_side, lower=1) for _ in range(BATCHES)],
        lambda: [mesh.factorise(properties).solve(sizes) for _ in range(BATCHES)],
        lambda: draw_and_solve(model),
        lambda: draw_and_solve(long),
        lambda: [opensees.solve(mesh, properties[..., i], sizes[:, i]) for i in range(BATCHES)],
    )
    beams_per_batch = [count, count, count, long.batch, 1]
    lapack, solved, whole, longer, peer = np.divide(times, beams_per_batch) / BATCHES
    note(f"LAPACK {1e6 * lapack:.1f} µs, ours {1e6 * solved:.1f}, with drawing {1e6 * whole:.1f}")
    note(f"ten times as long {1e6 * longer:.0f} µs, OpenSeesPy {1e6 * peer:.0f}")
    verdict("times faster than OpenSeesPy, which is given its inputs", peer / whole, least=60)
    verdict("cost in bare LAPACK solves, given the inputs", solved / lapack, most=2.5)
    verdict("the same, with the drawing of the random inputs", whole / lapack, most=2.5)
    verdict("cost of ten times the length and columns", longer / whole, most=15)
