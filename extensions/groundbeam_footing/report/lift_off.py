"""The warning that the soil pulls: in typical beams, in failures, or as rarely as the target."""

from collections.abc import Iterable

import numpy as np
from scipy.special import ndtr

from groundbeam.mechanics.units import Array
from groundbeam.probability.gaussian import reliability_index
from groundbeam.simulation.lift_off import (
    NOTICEABLE,
    POPULATION,
    commonest_node,
    in_typical_beams,
    lift_off_warning,
    pulled_nodes,
)
from groundbeam.simulation.model import Model
from groundbeam.simulation.monte_carlo import generator
from groundbeam_footing.cross_check.subset_simulation import subset_simulation
from groundbeam_footing.design_points.pilot import Pilot
from groundbeam_footing.sampling.importance_sampling import ImportanceSampler
from groundbeam_footing.sampling.series_system import SMALLEST_PROBABILITY

RANDOM_STREAM = 30


def lift_off_warnings(
    pilot: Pilot, samplers: Iterable[ImportanceSampler], target_beta: float, seed: int
) -> list[str]:
    """At most one warning, from the first of three tests that finds the soil pulling."""
    model = pilot.model
    if model.beam.lift_off:
        return []
    if warnings := in_typical_beams(model, pilot.pulled_nodes):
        return warnings
    if warnings := _in_failures(samplers):
        return warnings
    return _at_the_target(model, target_beta, generator(seed, RANDOM_STREAM))


def _probability_with_pull(sampler: ImportanceSampler) -> float:
    """The probability that the beam reaches this limit state while the soil pulls on it."""
    return sampler.failures_by_pulled_node.sum() / (sampler.samples or 1)


def _in_failures(samplers: Iterable[ImportanceSampler]) -> list[str]:
    for sampler in sorted(samplers, key=_probability_with_pull, reverse=True):
        with_pull = _probability_with_pull(sampler)
        if with_pull <= SMALLEST_PROBABILITY:
            continue
        share = with_pull / sampler.probability
        if share > NOTICEABLE:
            how_often = f"in {share:.0%} of the realisations that reach {sampler.state.name}"
            node = int(sampler.failures_by_pulled_node.argmax())
            return lift_off_warning(sampler.state.model, how_often, node)
    return []


def _at_the_target(model: Model, target_beta: float, random: np.random.Generator) -> list[str]:
    """A beam may fail because it lifts, in realisations that a soil which pulls keeps safe."""

    def pulls(u: Array) -> Array:
        return pulled_nodes(model, u) >= 0

    result = subset_simulation(pulls, (model.size, POPULATION), model.batch, target_beta, random)
    # Subset simulation is rough, so its probability is raised by its own error.
    if result.is_bound or result.probability * np.exp(result.log_error) < ndtr(-target_beta):
        return []
    beta = reliability_index(result.probability)
    nodes = [pulled_nodes(model, u.astype(float)) for u in model.batches(result.failures)]
    how_often = f"about as often as the target allows it to fail, or oftener (β near {beta:.1f})"
    return lift_off_warning(model, how_often, commonest_node(np.concatenate(nodes)))
