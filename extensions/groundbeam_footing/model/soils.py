"""The model of a beam on each kind of soil that the papers do not have."""

from collections.abc import Callable
from typing import Any

from groundbeam.errors import InputError
from groundbeam.mechanics.soil import HalfPlane
from groundbeam.simulation.model import Model, Plan
from groundbeam_footing.model.elastic_layer import Layer
from groundbeam_footing.model.finite_half_plane import FiniteHalfPlaneModel
from groundbeam_footing.model.random_layer import LayerModel

MODELS: dict[type, Callable[[Plan, Any], Model]] = {
    HalfPlane: FiniteHalfPlaneModel,
    Layer: LayerModel,
}


def footing_model(plan: Plan) -> Model:
    """What `model_of` returns for a finite beam on a continuous soil."""
    soil = plan.beam.soil
    for kind, model in MODELS.items():
        if isinstance(soil, kind):
            return model(plan, soil)
    raise InputError(f"there is no model of a beam on {type(soil).__name__}")
