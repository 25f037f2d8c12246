"""Choosing the model that suits a beam's soil."""

import numpy as np

from groundbeam import _forwarding
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.soil import HalfPlane, Pasternak
from groundbeam.mechanics.units import Real
from groundbeam.simulation.infinite_half_plane import InfiniteHalfPlaneModel
from groundbeam.simulation.model import Model, Plan
from groundbeam.simulation.springs import SpringModel


def model_of(
    beam: Beam, *, element_m: float | None = None, x_m: Real = (), linear: bool = False
) -> Model:
    """The model for this beam's soil, on a mesh that covers `x_m`.

    If `linear`, u = 0 is the mean of every load and soil, and each is linear in its variables.
    """
    plan = Plan(beam, element_m, np.asarray(x_m, dtype=float), linear)
    if isinstance(beam.soil, Pasternak):
        return SpringModel(plan, beam.soil)
    if isinstance(beam.soil, HalfPlane) and beam.length_m is None:
        return InfiniteHalfPlaneModel(plan, beam.soil)
    # No paper has any other ground, so its model is in the footing package.
    return _forwarding.load("footing_model")(plan)
