"""A beam on sampled profiles of paper 4's half-plane: finite on patches, or infinite on waves."""

from dataclasses import replace

import numpy as np

from groundbeam.mechanics.half_plane import surface_compliance
from groundbeam.mechanics.soil import HalfPlane
from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import Plan
from groundbeam.simulation.profiles import Profiles
from groundbeam_footing.model.boundary_elements import flexibility
from groundbeam_footing.model.continuum import ContinuumModel

# With no growth the settlement is infinite. This much, over the length, changes M by under 10⁻⁴.
LEAST_GROWTH = 1e-5


class FiniteHalfPlaneModel(ContinuumModel):
    """A profile changes h by a ratio that is nearly linear in log n between doublings of n."""

    def __init__(self, plan: Plan, soil: HalfPlane) -> None:
        super().__init__(plan, [])
        edges, bending = self.patches.edges_m, plan.beam.wavenumber
        soil = replace(soil, growth_per_m=max(soil.growth_per_m, LEAST_GROWTH / edges[-1]))
        low, high = 0.05 * min(1 / edges[-1], bending), 8 * max(len(edges) / edges[-1], bending)
        solved = np.geomspace(low, high, int(np.log2(high / low)) + 1 if soil.cov else 1)
        self.profiles = Profiles(soil, max(bending, 4 / edges[-1]), solved, self.rows)

        def parts(n: Array) -> Array:
            hats = [np.interp(np.log(n), np.log(solved), unit) for unit in np.eye(len(solved))]
            return surface_compliance(soil, n) / soil.contact_width_m * np.array(hats)

        self._parts = flexibility(edges, parts)

    def flexibility(self, u: Array) -> Array:
        return np.tensordot(self.profiles.ratios(u).T, self._parts, 1)

    def pull_back(self, u: Array, by_settlement: Array, forces: Array, gradient: Array) -> None:
        by_ratios = np.sum(self._parts @ forces * by_settlement, axis=1)
        self.profiles.pull_back(u, by_ratios * self.profiles.ratios(u), gradient)
