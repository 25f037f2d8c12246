"""One quick solution of the whole beam, with every load and soil at its mean."""

from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.units import Array
from groundbeam.simulation.build import model_of
from groundbeam.simulation.model_statistics import effects_at


class MeanEffects(NamedTuple):
    x_m: Array
    values: Array
    """w, M, Q and the soil's force on a metre, shaped (4, position, combination)."""
    combinations: list[str]
    overturns: bool
    """Whether some combination overturns the beam. Its values are then for a beam held down."""

    @property
    def leading(self) -> int:
        """The index of the load combination with the greatest moment."""
        return int(np.abs(self.values[1]).max(axis=0).argmax())


def mean_response(beam: Beam) -> MeanEffects:
    """Solve the uncracked beam in each load combination. It lifts off if it may."""
    model = model_of(beam, linear=True)
    origin = np.zeros((model.size, 1))
    x = np.union1d(model.mesh.nodes_m, model.mesh.nodes_m[1:] - 1e-6)  # both sides of each force
    values = []
    for index in range(model.cases):
        single = model.in_case(index)
        values.append(effects_at(single, origin, single.solve(origin, cracked=False), x))
    names = [str(combination) for combination in model.loading.cases]
    overturns = bool(model.overturned(origin).any())
    return MeanEffects(x, np.concatenate(values, axis=-1), names, overturns)
