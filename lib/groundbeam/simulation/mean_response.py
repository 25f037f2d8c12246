"""One quick solution of the whole beam, with every load and soil at its mean."""

from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.units import Array
from groundbeam.simulation.build import model_of
from groundbeam.simulation.model_statistics import outputs


class MeanEffects(NamedTuple):
    x_m: Array
    values: Array
    """w, M, Q and the soil's force on a metre, as (effect, position, combination)."""
    combinations: list[str]
    overturns: bool
    """In some combination. Its values are then those of a beam held down."""

    @property
    def leading(self) -> int:
        """The combination with the greatest moment."""
        return int(np.abs(self.values[1]).max(axis=0).argmax())


def mean_response(beam: Beam) -> MeanEffects:
    """The beam is uncracked, and lifts if it may."""
    model = model_of(beam, linear=True)
    origin, nodes = np.zeros((model.size, 1)), model.mesh.nodes_m
    x = np.union1d(nodes, nodes[1:] - 1e-6)  # on both sides of each force
    cases = [model.in_case(index) for index in range(model.cases)]
    values = [outputs(each, origin, each.solve(origin, cracked=False), x) for each in cases]
    names, overturns = [*map(str, model.loading.cases)], bool(model.overturned(origin).any())
    return MeanEffects(x, np.concatenate(values, axis=-1), names, overturns)
