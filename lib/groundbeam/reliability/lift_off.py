"""Warnings that the soil pulls: in typical beams, in those that fail, or at the target's odds."""

from collections.abc import Iterable

import numpy as np
from scipy.special import ndtr

from groundbeam.mechanics.loads import breakpoints
from groundbeam.mechanics.units import Array
from groundbeam.probability.gaussian import reliability_index
from groundbeam.reliability import second_route
from groundbeam.reliability.importance import Stream
from groundbeam.reliability.models import Model
from groundbeam.reliability.simulation import generator
from groundbeam.reliability.unions import BOUND

NOTICEABLE = 0.05  # of the realisations, or of the failures
POPULATION = 64


def _warning(model: Model, how_often: str, node: int) -> list[str]:
    x, marks = model.mesh.nodes_m[node], breakpoints(model.beam.loads)
    beyond = "" if marks[0] <= x <= marks[-1] else ", beyond the loads"
    return [
        f"The beam lifts off the soil {how_often}, most often near x = {x:.1f} m{beyond}. The "
        "model lets soil pull and real soil cannot, so the results may be unsafe. Check that the "
        "beam's own weight is among the loads, and set lift_off to true."
    ]


def _pulled(model: Model, u: Array) -> Array:
    return model.pulled_node(u, model.solve(u, rough=True))


def _commonest(pulled: Array) -> int:
    return int(np.bincount(pulled[pulled >= 0]).argmax())


def in_typical_beams(model: Model, pulled: Array) -> list[str]:
    """`pulled` is `Model.pulled_node` in a plain sample."""
    if (share := np.mean(pulled >= 0)) <= NOTICEABLE:
        return []
    return _warning(model, f"in {share:.0%} of realisations", _commonest(pulled))


def in_a_small_sample(model: Model) -> list[str]:
    if model.lift_off:
        return []
    random, sizes = generator(0), np.diff([*range(0, POPULATION, model.batch), POPULATION])
    batches = (random.standard_normal((model.size, size)) for size in sizes)
    return in_typical_beams(model, np.concatenate([_pulled(model, u) for u in batches]))


def in_failures(streams: Iterable[Stream]) -> list[str]:
    for stream in sorted(streams, key=lambda stream: -stream.lifting.sum() / (stream.samples or 1)):
        state, lifting = stream.state, stream.lifting.sum() / (stream.samples or 1)
        if lifting > BOUND and (share := lifting / stream.estimate()[0]) > NOTICEABLE:
            how_often = f"in {share:.0%} of the realisations that reach {state.name}"
            return _warning(state.model, how_often, int(stream.lifting.argmax()))
    return []


def at_the_target(model: Model, target_beta: float, random: np.random.Generator) -> list[str]:
    """A beam may fail because it lifts, in realisations that a soil which pulls keeps safe."""
    shape = model.size, POPULATION
    found = second_route.narrow(
        lambda u: _pulled(model, u) >= 0, shape, model.batch, target_beta, random
    )
    # The route is rough, so it gets the benefit of its own error.
    if found.bound or found.probability * np.exp(found.log_error) < ndtr(-target_beta):
        return []
    beta = reliability_index(found.probability)
    nodes = np.concatenate([_pulled(model, u.astype(float)) for u in model.batches(found.u)])
    how_often = f"about as often as the target allows it to fail, or oftener (β near {beta:.1f})"
    return _warning(model, how_often, _commonest(nodes))
