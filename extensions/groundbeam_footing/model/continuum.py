"""A finite beam on patches of any continuous soil, whose flexibility a subclass supplies."""

from abc import abstractmethod

import numpy as np

from groundbeam.errors import InputError
from groundbeam.mechanics.mesh import Mesh, Solution, mesh_nodes
from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE, Model, Plan, interpolated
from groundbeam_footing.model.boundary_elements import HALVINGS, PatchedBeams, Patches, patch_edges

PATCH = 0.2  # of the bending length
LEAST_PATCHES = 14
MOST_PATCHES = 600
LONGEST_PATCH = 0.5  # of the bending length, on a beam too long for finer ones
USUAL_PATCHES = 200
NUMBERS_AT_ONCE = 1_500_000  # patches² × realisations


def _patches(plan: Plan, length_m: float) -> int:
    if plan.element_m is not None:
        count = length_m / plan.size_m(length_m, ()) / 2
    else:
        lengths = length_m * plan.beam.wavenumber
        count = max(min(lengths / PATCH, USUAL_PATCHES), lengths / LONGEST_PATCH)
    if count > MOST_PATCHES:
        raise InputError(
            f"this beam may be at most {length_m * MOST_PATCHES / count:.0f} m long on this "
            f"soil, not {length_m:g} m: check a shorter stretch of it, or use springs"
        )
    return max(int(np.ceil(count)), LEAST_PATCHES)


class ContinuumModel(Model):
    def __init__(self, plan: Plan, rates: list[float]) -> None:
        _, length = plan.extent_m(0)
        edges = patch_edges(length, _patches(plan, length))
        nodes = mesh_nodes(0, length, plan.beam.loads, plan.size_m(length, rates), edges)
        super().__init__(plan, Mesh(nodes, plan.loads(0, length)), 2 * edges[1])
        self.patches = Patches(self.mesh, edges)

    @abstractmethod
    def flexibility(self, u: Array) -> Array:
        """As (realisation, patch, patch), before the site's factor."""

    @abstractmethod
    def pull_back(self, u: Array, by_settlement: Array, forces: Array, gradient: Array) -> None:
        """Fill the soil's rows of `gradient`, from one by the settlements that `forces` cause."""

    @property
    def batch(self) -> int:
        fitting = NUMBERS_AT_ONCE // len(self.patches.edges_m) ** 2 // self.cases
        return max(min(super().batch, fitting), 1)

    def beams(self, u: Array) -> PatchedBeams:
        soil = self.flexibility(u)
        soil /= self.site.values(u)[0, :, None, None]
        return self.patches.on(soil, self.beam.uncracked_stiffness_knm2(u[CUBE]))

    def gradient(self, u: Array, of_w: Array, of_ends: Array, solution: Solution) -> Array:
        beams, forces, site = self.beams(u), solution.reactions_kn, self.site.values(u)
        assert forces is not None
        beams = beams if solution.contact is None else beams.touching(solution.contact)
        by_settlement, by_sizes = beams.gradient(of_w, of_ends)
        gradient = self.by_loads(u, by_sizes)
        self.pull_back(u, by_settlement / site, forces, gradient)
        if self.site.process.size:
            by_site = np.einsum(
                "ir,rij,jr->r", by_settlement, self.flexibility(u), forces, optimize=True
            )
            self.site.pull_back(u, -by_site / site**2, gradient)
        return gradient

    def pressure_kn_m(self, u: Array, solution: Solution, x_m: Array) -> Array:
        """In theory it is infinite at each end, so there it is a mean over a quarter of a patch."""
        assert solution.reactions_kn is not None
        edges = self.patches.edges_m
        kept = np.r_[0, np.arange(HALVINGS - 1, len(edges) - HALVINGS + 1), len(edges) - 1]
        pressure = np.add.reduceat(solution.reactions_kn, kept[:-1]) / np.diff(edges[kept])[:, None]
        pressure = np.maximum(pressure, 0) if self.lift_off else pressure
        return interpolated(x_m, (edges[kept[1:]] + edges[kept[:-1]]) / 2, pressure)
