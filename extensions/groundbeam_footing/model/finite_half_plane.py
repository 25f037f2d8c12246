"""A finite beam on random profiles of paper 4's half-plane, by boundary elements."""

from dataclasses import replace

import numpy as np

from groundbeam.mechanics.half_plane import surface_compliance
from groundbeam.mechanics.soil import HalfPlane
from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import Plan
from groundbeam.simulation.profiles import Profiles
from groundbeam_footing.model.boundary_elements import flexibility_matrix
from groundbeam_footing.model.continuum import ContinuumModel

# With no growth the settlement is infinite. This much, over the length, changes M by under 10⁻⁴.
LEAST_GROWTH = 1e-5


class FiniteHalfPlaneModel(ContinuumModel):
    """A profile changes h(n) by a ratio that is nearly linear in log n between doublings of n.

    So h is solved only at such wavenumbers. The mean soil's flexibility is split once into a term
    for each of them, and a realisation's flexibility is the sum of those terms times its ratios.
    """

    def __init__(self, plan: Plan, soil: HalfPlane) -> None:
        super().__init__(plan, rates_per_m=[])
        edges = self.boundary.edges_m
        length = edges[-1]
        bending = plan.beam.wavenumber
        soil = replace(soil, growth_per_m=max(soil.growth_per_m, LEAST_GROWTH / length))
        lowest_n = 0.05 * min(1 / length, bending)
        highest_n = 8 * max(len(edges) / length, bending)
        count = int(np.log2(highest_n / lowest_n)) + 1 if soil.cov else 1
        solved_n = np.geomspace(lowest_n, highest_n, count)
        self.profiles = Profiles(soil, max(bending, 4 / length), solved_n, self.rows)

        def compliance_terms(n: Array) -> Array:
            hats = [np.interp(np.log(n), np.log(solved_n), unit) for unit in np.eye(count)]
            return surface_compliance(soil, n) / soil.contact_width_m * np.array(hats)

        self._terms = flexibility_matrix(edges, compliance_terms)

    def flexibility(self, u: Array) -> Array:
        return np.tensordot(self.profiles.ratios(u).T, self._terms, axes=1)

    def chain_rule(self, u: Array, grad_settlement: Array, reactions: Array, grad_u: Array) -> None:
        grad_ratios = np.sum(self._terms @ reactions * grad_settlement, axis=1)
        self.profiles.chain_rule(u, grad_ratios * self.profiles.ratios(u), grad_u)
