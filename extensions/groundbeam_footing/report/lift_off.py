"""Warnings that the soil pulls: in typical beams, in those that fail, or at the target's odds."""

from collections.abc import Iterable

import numpy as np
from scipy.special import ndtr

from groundbeam.probability.gaussian import reliability_index
from groundbeam.simulation.lift_off import (
    NOTICEABLE,
    POPULATION,
    commonest_node,
    lift_off_warning,
    pulled_nodes,
)
from groundbeam.simulation.model import Model
from groundbeam_footing.cross_check import subset_simulation
from groundbeam_footing.sampling.importance_sampling import Stream
from groundbeam_footing.sampling.series_system import BOUND


def in_failures(streams: Iterable[Stream]) -> list[str]:
    for stream in sorted(streams, key=lambda stream: -stream.lifting.sum() / (stream.samples or 1)):
        state, lifting = stream.state, stream.lifting.sum() / (stream.samples or 1)
        if lifting > BOUND and (share := lifting / stream.estimate()[0]) > NOTICEABLE:
            how_often = f"in {share:.0%} of the realisations that reach {state.name}"
            return lift_off_warning(state.model, how_often, int(stream.lifting.argmax()))
    return []


def at_the_target(model: Model, target_beta: float, random: np.random.Generator) -> list[str]:
    """A beam may fail because it lifts, in realisations that a soil which pulls keeps safe."""
    shape = model.size, POPULATION
    found = subset_simulation.narrow(
        lambda u: pulled_nodes(model, u) >= 0, shape, model.batch, target_beta, random
    )
    # The route is rough, so it gets the benefit of its own error.
    if found.bound or found.probability * np.exp(found.log_error) < ndtr(-target_beta):
        return []
    beta = reliability_index(found.probability)
    nodes = np.concatenate([pulled_nodes(model, u.astype(float)) for u in model.batches(found.u)])
    how_often = f"about as often as the target allows it to fail, or oftener (β near {beta:.1f})"
    return lift_off_warning(model, how_often, commonest_node(nodes))
