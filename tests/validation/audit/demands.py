"""How near each sampled beam is to failure, worked out apart from the check's limit states.

This shares the solver and the capacity formulas with `check`, and nothing else. Every combination
is cracked, and the steel and the model errors are drawn.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

import groundbeam as gb
from groundbeam.mechanics import shear
from groundbeam.mechanics.loads import breakpoints, columns_m, forces
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array
from groundbeam.simulation.build import model_of
from groundbeam.simulation.model import Model

OVERTURNED = 10.0  # stands for the movement of a beam that has overturned
PROJECTIONS = np.array(
    [1e-4, 0.15, 0.3, 0.45, 0.6, 0.68, 0.77, 0.88, 1, 1.15, 1.3, 1.5, 1.75, 2, 2.5, 3]
)


class Demand(NamedTuple):
    """Some measure of a beam, which fails where it is high, as a function of normal scores."""

    of: Callable[[Array], Array]
    size: int


def _bending(model: Model, solved: Solution, cube: Array, bars: Array) -> Array:
    (left, right), ends = solved.Q_kn, solved.M_knm
    middles = (ends[1:] + ends[:-1]) / 2 + model.mesh.lengths_m[:, None] * (left - right) / 8
    moment, capacity = np.vstack([ends, middles]), model.beam.bending_capacity_knm
    sagging = moment.max(axis=0) / (capacity(cube, bars) + 1e-6)
    return np.maximum(sagging, -moment.min(axis=0) / (capacity(cube, bars, hogging=True) + 1e-6))


def _shear(model: Model, solved: Solution, cube: Array, tensile: Array, stirrups: Array) -> Array:
    beam, mesh, (section, materials) = model.beam, model.mesh, model.beam.parts()
    clear = [
        all(abs(x - f.x_m) >= f.width_m / 2 for f in forces(beam.loads)) for x in mesh.middles_m
    ]
    near = solved.Q_kn[:, clear].reshape(-1, len(cube))
    if beam.shear_section == "peak":
        return np.abs(near).max(axis=0) / (beam.shear_capacity_kn(cube, tensile, stirrups) + 1e-6)
    x, used = np.r_[mesh.nodes_m[:-1][clear], mesh.nodes_m[1:][clear]], np.zeros(len(cube))
    resist, strengths = (
        shear.unbounded_resistance_kn,
        (materials.concrete.tensile_mpa.at(tensile), materials.stirrups.yield_mpa.at(stirrups)),
    )
    if beam.shear_model == "sp63":
        strut = 300 * materials.concrete.prism_mpa.at(cube) * section.width_m * section.depth_m
        resist, used = (
            shear.bounded_resistance_kn,
            np.abs(near).max(axis=0) / np.maximum(strut, 1e-6),
        )
    projections = PROJECTIONS * section.depth_m
    if beam.shear_model == "paper":
        projections = np.r_[projections, np.array([3.7, 4.5, 5.5, 6.7, 8]) * section.depth_m]
    # A crack that just spans two loads may be the worst.
    gaps = np.subtract.outer(*[breakpoints(beam.loads)] * 2).round(6)
    gaps = gaps[(gaps > 1e-4) & (gaps < projections[-1])]
    for projection in np.unique([*projections, *gaps - 1e-5, *gaps + 1e-5]):
        capacity = resist(section, *strengths, projection)
        if beam.shear_model == "sp63" and (ratio := projection / section.depth_m) < 0.6:
            least = min(0.3 / ratio, 2.5) * 1e3 * strengths[0] * section.width_m
            least += 0.75 * shear.stirrup_force_kn_m(section, strengths[1])
            capacity = np.maximum(capacity, least * section.depth_m)
        capacity = capacity * (np.min(strengths, axis=0) > 0) + 1e-6
        for far in (x - projection, x + projection):
            on = (far >= mesh.nodes_m[0]) & (far <= mesh.nodes_m[-1])
            other = mesh.shear_kn(solved, far[on]) * np.sign(near[on])
            used = np.maximum(
                used, np.minimum(np.abs(near[on]), other).max(axis=0, initial=0) / capacity
            )
    return used


def _tipping(model: Model, u: Array) -> Array:
    """Over 1 where the loads' moment about an end would lift the other."""
    (owners, points, shares, couples), length = model.mesh.pieces, model.beam.length_m or 0.0
    sizes = model.loading.sizes(u) * (owners < len(model.beam.loads))[:, None]
    force, moment = shares.sum(axis=1) @ sizes, (np.sum(shares * points, axis=1) + couples) @ sizes
    return 1 - np.minimum(moment, force * length - moment) / (np.abs(shares).sum() * length / 2)


def demand(beam: gb.Beam, name: str) -> Demand:
    """The greatest utilisation for `strength`, and for a movement its greatest size."""
    model, scatter = model_of(beam), 1.0
    if beam.lift_off:
        # Left as it is, a tipping that hardly scatters would hide the other ways of failing.
        pilot = _tipping(model, np.random.default_rng(0).standard_normal((model.size, 200)))
        scatter = 8 * pilot.reshape(model.cases, -1).max(axis=0).std() + 1e-9

    def of_batch(u: Array) -> Array:
        solved, each = model.solve(u[: model.size]), np.tile(u, model.cases)
        (bars, stirrups, *scores), cube = each[model.size :], each[0]
        error = dict.fromkeys(("bending", "shear", "deflection", "cracking"), 1.0)
        for law, score in zip(beam.errors, scores, strict=True):
            spread = np.log(1 + law.cov**2) ** 0.5
            factor = law.mean_for(beam.parts()[0]) * np.exp(spread * score - spread**2 / 2)
            error[law.limit_state] *= 1 / factor if law.on_capacity else factor
        tipping = 1 + (_tipping(model, u) - 1) / scatter if beam.lift_off else 0 * cube
        if name == "strength":
            sheared = (
                _shear(model, solved, cube, each[model.tensile_row], stirrups) * error["shear"]
            )
            found = np.max(
                [_bending(model, solved, cube, bars) * error["bending"], sheared, tipping], 0
            )
        else:
            moved, x = solved.w_m, columns_m(beam.loads)
            if name == "uneven_settlement":
                moved = np.diff(model.mesh.effects(solved, x).w_m, axis=0) / np.diff(x)[:, None]
            found = np.abs(moved).max(axis=0) * error["deflection"] + OVERTURNED * (tipping > 1)
        return found.reshape(model.cases, -1).max(axis=0)

    size = model.size + 2 + len(beam.errors)
    return Demand(lambda u: np.concatenate([of_batch(part) for part in model.batches(u)]), size)
