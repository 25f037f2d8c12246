"""Plain Monte Carlo simulation of a beam, in batches of bounded size."""

from collections.abc import Iterator

import numpy as np

from groundbeam.errors import count
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array, Real
from groundbeam.papers.effect_statistics import Moments
from groundbeam.simulation.build import model_of
from groundbeam.simulation.model import Model
from groundbeam.simulation.model_statistics import sample_moments

__all__ = ["generator", "model_of", "realisations", "simulated_moments"]


def generator(seed: int, *stream: int) -> np.random.Generator:
    """Random numbers that repeat for a `seed`. `stream` picks one of its many sequences."""
    count(0, 2**63, seed=seed)
    return np.random.Generator(np.random.SFC64([seed, *stream]))


def realisations(model: Model, samples: int, seed: int) -> Iterator[tuple[Array, Solution]]:
    """Yield batches of `u`, shaped (variable, realisation), and solutions, `samples` in all."""
    count(2, 10**10, samples=samples)
    random = generator(seed)
    for done in range(0, samples, model.batch):
        u = random.standard_normal((model.size, min(model.batch, samples - done)))
        yield u, model.solve(u)


def simulated_moments(beam: Beam, x_m: Real, samples: int, seed: int) -> Moments:
    """The sample mean and variance of w, M and Q, shaped (3, section), in the first combination."""
    x = beam.positions(x_m)
    model = model_of(beam, x_m=x).in_case(0)
    moments, _ = sample_moments(model, x, realisations(model, samples, seed))
    return Moments(moments.mean[:3], {"all": moments.variance[:3]})
