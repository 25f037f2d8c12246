"""A beam on elastic strata whose modulus scatters along it.

The force on each boundary element settles the whole surface as it would on a uniform soil, whose
modulus is the geometric mean of the modulus under that boundary element.
"""

from functools import lru_cache

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import Plan
from groundbeam_footing.model.boundary_elements import flexibility_matrix
from groundbeam_footing.model.continuum import ContinuumModel
from groundbeam_footing.model.elastic_layer import Layer


@lru_cache(maxsize=4)
def _mean_flexibility(soil: Layer, edges_m: tuple[float, ...]) -> Array:
    return flexibility_matrix(np.array(edges_m), soil.compliance_m2_kn)


class LayerModel(ContinuumModel):
    """`moduli` are factors on the soil's modulus, shaped (element of the beam, realisation)."""

    def __init__(self, plan: Plan, soil: Layer) -> None:
        field = soil.felt(plan.beam.uncracked_stiffness_knm2())
        super().__init__(plan, rates_per_m=[abs(field.rate_per_m)] if field.cov else [])
        edges = self.boundary.edges_m
        self.modulus = self.rows.add(field, "lognormal", self.mesh.middles_m)
        self._mean_flexibility = _mean_flexibility(soil, tuple(edges))
        # The boundary element under each element of the beam, and the share of it that this covers.
        self._boundary_index = np.searchsorted(edges, self.mesh.middles_m) - 1
        self._shares = (self.mesh.lengths_m / np.diff(edges)[self._boundary_index])[:, None]

    def softness(self, moduli: Array) -> Array:
        """1 over the geometric mean of `moduli`, shaped (boundary element, realisation)."""
        first_elements = np.flatnonzero(np.diff(self._boundary_index, prepend=-1))
        return np.exp(-np.add.reduceat(self._shares * np.log(moduli), first_elements))

    def flexibility(self, u: Array) -> Array:
        return self.under(self.modulus.values(u))

    def under(self, moduli: Array) -> Array:
        """The soil's flexibility matrix in each realisation of `moduli`."""
        return self._mean_flexibility * self.softness(moduli).T[:, None]

    def chain_rule(self, u: Array, grad_settlement: Array, reactions: Array, grad_u: Array) -> None:
        moduli = self.modulus.values(u)
        grad_softness = self._mean_flexibility @ grad_settlement * reactions
        grad_log_softness = grad_softness * self.softness(moduli)
        grad_moduli = -grad_log_softness[self._boundary_index] * self._shares / moduli
        self.modulus.chain_rule(u, grad_moduli, grad_u)
