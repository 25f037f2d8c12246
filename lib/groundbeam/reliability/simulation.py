"""Plain simulation of a whole beam, in batches of bounded size."""

from collections.abc import Iterator

import numpy as np

from groundbeam.errors import count
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.elements import Solution
from groundbeam.mechanics.soil import HalfPlane
from groundbeam.mechanics.units import Array, Real
from groundbeam.papers.effect_statistics import Moments
from groundbeam.reliability.half_plane_model import HalfPlaneModel
from groundbeam.reliability.models import Model, SpringModel


def model_of(beam: Beam, *, element_m: float | None = None, x_m: Real = ()) -> Model:
    """The model for this beam's soil, on a mesh that covers `x_m`."""
    x = np.asarray(x_m, dtype=float)
    if isinstance(beam.soil, HalfPlane):
        return HalfPlaneModel(beam, beam.soil, element_m, x)
    return SpringModel(beam, beam.soil, element_m, x)


def generator(seed: int, *stream: int) -> np.random.Generator:
    count(0, 2**63, seed=seed)
    return np.random.Generator(np.random.SFC64([seed, *stream]))


def realisations(model: Model, samples: int, seed: int) -> Iterator[tuple[Array, Solution]]:
    """Batches of `u` and their solutions, `samples` in all."""
    count(2, 10**10, samples=samples)
    random = generator(seed)
    for done in range(0, samples, model.batch):
        u = random.standard_normal((model.size, min(model.batch, samples - done)))
        yield u, model.solve(u)


def simulated_moments(beam: Beam, x_m: Real, samples: int, seed: int) -> Moments:
    """The sample mean and variance of w, M and Q, shaped (3, section)."""
    x = beam.positions(x_m)
    model = model_of(beam, x_m=x)
    centre = np.array(model.mesh.effects(model.solve(np.zeros((model.size, 1))), x))
    sums = np.zeros((2, 3, len(x)))
    for _, solution in realisations(model, samples, seed):
        offsets = np.array(model.mesh.effects(solution, x)) - centre
        sums += offsets.sum(axis=-1), (offsets**2).sum(axis=-1)
    variance = np.maximum(sums[1] - sums[0] ** 2 / samples, 0) / (samples - 1)
    return Moments(centre[..., 0] + sums[0] / samples, {"all": variance})
