"""The length of the cracked zones under a row of columns, and an equivalent stiffness (paper 3)."""

import numpy as np
from scipy.special import ndtri

from groundbeam.errors import ConvergenceError, InputError, count, finite, positive
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.materials import Concrete
from groundbeam.mechanics.units import Array, Real
from groundbeam.papers.effect_statistics import mean_effects


def parabola_length_m(
    spacing_m: float, column_knm: Real, midspan_knm: Real, cracking_knm: Real
) -> Real:
    """Eq. 8, held at 0 if the column's moment is under M_crc, and at l if midspan's is over."""
    positive(spacing_m=spacing_m)
    finite(column_knm=column_knm, midspan_knm=midspan_knm, cracking_knm=cracking_knm)
    if np.any(column_knm <= midspan_knm):
        raise InputError("the parabola needs column_knm above midspan_knm: loads must press down")
    uncracked = (cracking_knm - midspan_knm) / (column_knm - midspan_knm)
    return spacing_m * (1 - np.sqrt(np.clip(uncracked, 0, 1)))


def length_above_m(x_m: Array, moment_knm: Array, limit_knm: Real) -> Real:
    """How much of `x_m` has a moment above the limit. The first axis runs along the beam."""
    high, low = (
        np.maximum(moment_knm[1:], moment_knm[:-1]),
        np.minimum(moment_knm[1:], moment_knm[:-1]),
    )
    return np.diff(x_m) @ np.clip((high - limit_knm) / (high - low + 1e-12), 0, 1)


def even_scores(concrete: Concrete, size: int) -> tuple[Array, Array]:
    """Equally likely pairs of cube and tensile scores that cover their distribution evenly."""
    count(2, 10**6, size=size)
    cube = ndtri((np.arange(size) + 0.5) / size)
    if concrete.control == "cube":
        return cube, cube
    golden = np.arange(size) * (np.sqrt(5) - 1) / 2 % 1
    return cube, cube[np.argsort(np.argsort(golden))]


def secant_stiffness_knm2(
    beam: Beam, moment_knm: Array, u_cube: float = 0.0, u_tensile: float = 0.0
) -> Array:
    """B(M): B0 up to the cracking moment of the face in tension, and SP 63's B_crc beyond it."""
    stiffness = np.full(np.shape(moment_knm), beam.uncracked_stiffness_knm2(u_cube))
    for hogging, moment in ((False, moment_knm), (True, -moment_knm)):
        limit = beam.cracking_moment_knm(u_cube, u_tensile, hogging=hogging)
        over = moment > limit
        stiffness[over] = beam.cracked_stiffness_knm2(limit / moment[over], u_cube, hogging=hogging)
    return stiffness


def equivalent_stiffness_knm2(
    beam: Beam, x_m: Array, u_cube: float = 0.0, u_tensile: float = 0.0
) -> float:
    """The constant B with ∫M²/B dx = ∫M²/B(M) dx over evenly spaced `x_m`, under mean loads.

    M is that of the equivalent beam itself, so the root is found by halving.
    """
    uncracked = float(beam.uncracked_stiffness_knm2(u_cube))

    def implied(stiffness: float) -> float:
        moment = mean_effects(beam, x_m, stiffness).M_knm
        energy = np.sum(moment**2 / secant_stiffness_knm2(beam, moment, u_cube, u_tensile))
        return float(np.sum(moment**2) / energy) if energy else uncracked

    low, high = min(implied(uncracked), uncracked), uncracked
    if implied(low) < low * (1 - 1e-9):
        low = uncracked * 1e-3
    for _ in range(60):
        middle = np.sqrt(low * high)
        if high - low <= 1e-4 * high:
            return float(middle)
        low, high = (middle, high) if implied(middle) > middle else (low, middle)
    raise ConvergenceError("the equivalent stiffness did not converge")
