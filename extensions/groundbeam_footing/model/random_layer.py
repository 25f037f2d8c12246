"""A beam on elastic strata whose modulus scatters along it.

Each patch's force settles the whole surface as it would on a uniform soil, whose modulus is the
geometric mean of the modulus under that patch.
"""

from functools import lru_cache

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import Plan
from groundbeam_footing.model.boundary_elements import flexibility
from groundbeam_footing.model.continuum import ContinuumModel
from groundbeam_footing.model.elastic_layer import Layer


@lru_cache(maxsize=4)
def _mean_flexibility(soil: Layer, edges_m: tuple[float, ...]) -> Array:
    return flexibility(np.array(edges_m), soil.compliance_m2_kn)


class LayerModel(ContinuumModel):
    def __init__(self, plan: Plan, soil: Layer) -> None:
        field = soil.felt(plan.beam.uncracked_stiffness_knm2())
        super().__init__(plan, [abs(field.rate_per_m)] * bool(field.cov))
        edges, middles = self.patches.edges_m, self.mesh.middles_m
        self.modulus = self.rows.add(field, "lognormal", middles)
        self._flexibility = _mean_flexibility(soil, tuple(edges))
        self._patch = np.searchsorted(edges, middles) - 1
        self._shares = (self.mesh.lengths_m / np.diff(edges)[self._patch])[:, None]

    def softness(self, moduli: Array) -> Array:
        """1 over each patch's geometric mean of the elements' factors on the modulus."""
        firsts = np.flatnonzero(np.diff(self._patch, prepend=-1))
        return np.exp(-np.add.reduceat(self._shares * np.log(moduli), firsts))

    def flexibility(self, u: Array) -> Array:
        return self.under(self.modulus.values(u))

    def under(self, moduli: Array) -> Array:
        """The flexibility for given factors on each element's modulus."""
        return self._flexibility * self.softness(moduli).T[:, None]

    def pull_back(self, u: Array, by_settlement: Array, forces: Array, gradient: Array) -> None:
        moduli = self.modulus.values(u)
        by_logs = self._flexibility @ by_settlement * forces * self.softness(moduli)
        self.modulus.pull_back(u, -by_logs[self._patch] * self._shares / moduli, gradient)
