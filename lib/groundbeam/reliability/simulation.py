"""A beam's sampled model, and plain simulation of it in batches of bounded size."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from groundbeam.errors import count
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.layer import Layer
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.soil import HalfPlane, Pasternak
from groundbeam.mechanics.units import Array, Real
from groundbeam.papers.effect_statistics import Moments
from groundbeam.reliability.model_statistics import sampled
from groundbeam.reliability.models import Model, Plan
from groundbeam.reliability.soils.half_plane import half_plane_model
from groundbeam.reliability.soils.layer import LayerModel
from groundbeam.reliability.soils.springs import SpringModel

_MODELS: dict[type, Callable[[Plan, Any], Model]] = {
    Pasternak: SpringModel,
    HalfPlane: half_plane_model,
    Layer: LayerModel,
}


def model_of(
    beam: Beam, *, element_m: float | None = None, x_m: Real = (), linear: bool = False
) -> Model:
    """The model for this beam's soil, on a mesh that covers `x_m`.

    If `linear`, u = 0 is the mean of every load and soil, and each is linear in its variables.
    """
    build = next(build for kind, build in _MODELS.items() if isinstance(beam.soil, kind))
    return build(Plan(beam, element_m, np.asarray(x_m, dtype=float), linear), beam.soil)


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
    """The sample mean and variance of w, M and Q, shaped (3, section), in the first combination."""
    x = beam.positions(x_m)
    model = model_of(beam, x_m=x).in_case(0)
    found = sampled(model, x, realisations(model, samples, seed))[0]
    return Moments(found.mean[:3], {"all": found.variance[:3]})
