"""What a notebook sets beside a paper's formulas: printed numbers, measurements and simulations.

The papers' own modules read no files and draw no samples, so a notebook finds those here.
"""

from typing import NamedTuple

import numpy as np

from groundbeam import _forwarding
from groundbeam.catalogue import printed
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.layered_half_plane import layered_compliance
from groundbeam.mechanics.soil import RandomField
from groundbeam.mechanics.units import Array, Effects, Real
from groundbeam.probability.distributions import factor
from groundbeam.probability.fields import Autoregression
from groundbeam.resources import file_or_example
from groundbeam.simulation.build import model_of
from groundbeam.simulation.monte_carlo import realisations

__all__ = [
    "by_elements",
    "layered_compliance",
    "lognormal_factors",
    "printed",
    "simulated_bending",
    "steel_measurements",
]


class Bending(NamedTuple):
    """The moments as (section, beam), and each beam's own cracking moment in sagging."""

    M_knm: Array
    cracking_knm: Array


def steel_measurements(name: str) -> tuple[Real, Real, Real]:
    """Uniform loads, forces and yield strengths, from a table's path or a shipped one's name."""
    read = _forwarding.load("steel_measurements")
    loads, forces, strengths = read(file_or_example(name, "measurements"))
    return loads, forces, strengths


def by_elements(beam: Beam, x_m: Real) -> Effects:
    """w, M and Q by finite elements, with every random variable at its median."""
    x = beam.positions(x_m)
    model = model_of(beam, x_m=x)
    solution = model.solve(np.zeros((model.size, 1)))
    return Effects(*(effect[:, 0] for effect in model.mesh.effects(solution, x)))


def simulated_bending(beam: Beam, x_m: Real, samples: int, seed: int) -> Bending:
    """Draw the concrete, soil and loads of `samples` beams, and solve each by finite elements."""
    x = beam.positions(x_m)
    model = model_of(beam, x_m=x)
    moments, cracking_moments = [], []
    for u, solution in realisations(model, samples, seed):
        moments.append(model.mesh.effects(solution, x).M_knm)
        cracking_moments.append(beam.cracking_moment_knm(u[0], u[model.tensile_row]))
    return Bending(np.hstack(moments), np.concatenate(cracking_moments))


def lognormal_factors(field: RandomField, x_m: Array, samples: int, seed: int) -> Array:
    """A lognormal field divided by its mean, as (position, sample) at ascending positions."""
    process = Autoregression(field, x_m)
    noise = np.random.default_rng(seed).standard_normal((process.size, samples))
    return factor("lognormal", field.cov, process.draw(noise))
