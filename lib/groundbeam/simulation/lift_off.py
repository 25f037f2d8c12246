"""The warning that the soil pulls on the beam, which real soil cannot do."""

import numpy as np

from groundbeam.mechanics.loads import breakpoints
from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import Model
from groundbeam.simulation.monte_carlo import generator

NOTICEABLE = 0.05  # of the realisations, or of the failures


POPULATION = 64


def lift_off_warning(model: Model, how_often: str, node: int) -> list[str]:
    x, marks = model.mesh.nodes_m[node], breakpoints(model.beam.loads)
    beyond = "" if marks[0] <= x <= marks[-1] else ", beyond the loads"
    return [
        f"The beam lifts off the soil {how_often}, most often near x = {x:.1f} m{beyond}. The "
        "model lets soil pull and real soil cannot, so the results may be unsafe. Check that the "
        "beam's own weight is among the loads, and set lift_off to true."
    ]


def pulled_nodes(model: Model, u: Array) -> Array:
    return model.pulled_node(u, model.solve(u, rough=True))


def commonest_node(pulled: Array) -> int:
    return int(np.bincount(pulled[pulled >= 0]).argmax())


def in_typical_beams(model: Model, pulled: Array) -> list[str]:
    """`pulled` is `Model.pulled_node` in a plain sample."""
    if (share := np.mean(pulled >= 0)) <= NOTICEABLE:
        return []
    return lift_off_warning(model, f"in {share:.0%} of realisations", commonest_node(pulled))


def in_a_small_sample(model: Model) -> list[str]:
    if model.lift_off:
        return []
    random, sizes = generator(0), np.diff([*range(0, POPULATION, model.batch), POPULATION])
    batches = (random.standard_normal((model.size, size)) for size in sizes)
    return in_typical_beams(model, np.concatenate([pulled_nodes(model, u) for u in batches]))
