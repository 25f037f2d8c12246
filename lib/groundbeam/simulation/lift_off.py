"""The warning that the soil pulls on the beam, which real soil cannot do."""

import numpy as np

from groundbeam.mechanics.loads import breakpoints
from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import Model
from groundbeam.simulation.monte_carlo import generator

NOTICEABLE = 0.05  # the share of the realisations, or of the failures, that earns a warning
POPULATION = 64  # realisations in a sample that looks for lift-off


def lift_off_warning(model: Model, how_often: str, node: int) -> list[str]:
    x = model.mesh.nodes_m[node]
    load_edges = breakpoints(model.beam.loads)
    beyond = "" if load_edges[0] <= x <= load_edges[-1] else ", beyond the loads"
    return [
        f"The beam lifts off the soil {how_often}, most often near x = {x:.1f} m{beyond}. The "
        "model lets soil pull and real soil cannot, so the results may be unsafe. Check that the "
        "beam's own weight is among the loads, and set lift_off to true."
    ]


def pulled_nodes(model: Model, u: Array) -> Array:
    """`Model.pulled_node` for each realisation, from a rough solution."""
    return model.pulled_node(u, model.solve(u, rough=True))


def commonest_node(pulled: Array) -> int:
    return int(np.bincount(pulled[pulled >= 0]).argmax())


def in_typical_beams(model: Model, pulled: Array) -> list[str]:
    """Warn if the soil often pulls. `pulled` holds the `pulled_nodes` of a plain sample."""
    share = np.mean(pulled >= 0)
    if share <= NOTICEABLE:
        return []
    return lift_off_warning(model, f"in {share:.0%} of realisations", commonest_node(pulled))


def warnings_from_small_sample(model: Model) -> list[str]:
    if model.lift_off:
        return []
    random = generator(0)
    pulled = []
    for done in range(0, POPULATION, model.batch):
        u = random.standard_normal((model.size, min(model.batch, POPULATION - done)))
        pulled.append(pulled_nodes(model, u))
    return in_typical_beams(model, np.concatenate(pulled))
