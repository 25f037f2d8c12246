"""A finite beam on the boundary elements of a continuous soil. A subclass gives its flexibility."""

import math
from abc import abstractmethod

import numpy as np

from groundbeam.errors import InputError
from groundbeam.mechanics.mesh import Mesh, Solution, mesh_nodes
from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE, Model, Plan, interpolate_rows
from groundbeam_footing.model.boundary_elements import (
    HALVINGS,
    BeamsOnContinuum,
    BoundaryElements,
    boundary_edges_m,
)

# A boundary element has the usual length, in bending lengths, until there would be too many.
# On a longer beam they lengthen, and only once they are at their longest does their count grow.
USUAL_LENGTH = 0.2
GREATEST_LENGTH = 0.5
LEAST_COUNT = 14
MOST_OF_USUAL_LENGTH = 200
GREATEST_COUNT = 600
NUMBERS_AT_ONCE = 1_500_000  # boundary elements² × realisations


def _boundary_element_count(plan: Plan, length_m: float) -> int:
    if plan.element_m is not None:
        count = length_m / plan.element_size_m(length_m, ()) / 2
    else:
        bending_lengths = length_m * plan.beam.wavenumber
        usual_count = min(bending_lengths / USUAL_LENGTH, MOST_OF_USUAL_LENGTH)
        count = max(usual_count, bending_lengths / GREATEST_LENGTH)
    if count > GREATEST_COUNT:
        raise InputError(
            f"this beam may be at most {length_m * GREATEST_COUNT / count:.0f} m long on this "
            f"soil, not {length_m:g} m: check a shorter stretch of it, or use springs"
        )
    return max(math.ceil(count), LEAST_COUNT)


class ContinuumModel(Model):
    def __init__(self, plan: Plan, rates_per_m: list[float]) -> None:
        """`rates_per_m` tell the mesh how fast the soil's fields change along the beam."""
        _, length = plan.extent_m(0)
        edges = boundary_edges_m(length, _boundary_element_count(plan, length))
        size = plan.element_size_m(length, rates_per_m)
        nodes = mesh_nodes(0, length, plan.beam.loads, size, edges)
        super().__init__(plan, Mesh(nodes, plan.loads(0, length)), least_contact_m=2 * edges[1])
        self.boundary = BoundaryElements(self.mesh, edges)

    @abstractmethod
    def flexibility(self, u: Array) -> Array:
        """A new array of each realisation's `flexibility_matrix`, without the site's factor."""

    @abstractmethod
    def chain_rule(self, u: Array, grad_settlement: Array, reactions: Array, grad_u: Array) -> None:
        """Fill the soil's rows of `grad_u`, for the settlement `flexibility(u) @ reactions`.

        `grad_settlement` and `reactions` are shaped (boundary element, realisation).
        """

    @property
    def batch(self) -> int:
        in_memory = NUMBERS_AT_ONCE // len(self.boundary.edges_m) ** 2 // self.cases
        return max(min(super().batch, in_memory), 1)

    def beams(self, u: Array) -> BeamsOnContinuum:
        flexibility = self.flexibility(u)
        flexibility /= self.site.values(u)[0, :, None, None]
        return self.boundary.assemble(flexibility, self.beam.uncracked_stiffness_knm2(u[CUBE]))

    def gradient(self, u: Array, w_weights: Array, end_weights: Array, solution: Solution) -> Array:
        reactions = solution.reactions_kn
        assert reactions is not None
        beams = self.beams(u)
        if solution.contact is not None:
            beams = beams.touching(solution.contact)
        grad_settlement, grad_sizes = beams.gradient(w_weights, end_weights)
        grad_u = self.by_loads(u, grad_sizes)
        site = self.site.values(u)
        self.chain_rule(u, grad_settlement / site, reactions, grad_u)
        if self.site.process.size:
            grad_inverse_site = np.einsum(
                "ir,rij,jr->r", grad_settlement, self.flexibility(u), reactions, optimize=True
            )
            self.site.chain_rule(u, -grad_inverse_site / site**2, grad_u)
        return grad_u

    def pressure_kn_m(self, u: Array, solution: Solution, x_m: Array) -> Array:
        """In theory it is infinite at the ends, so there it is a mean over a quarter element."""
        assert solution.reactions_kn is not None
        # The smallest boundary elements at each end are merged, by dropping their inner edges.
        last = len(self.boundary.edges_m) - 1
        kept = np.r_[0, np.arange(HALVINGS - 1, last - HALVINGS + 2), last]
        edges = self.boundary.edges_m[kept]
        pressure = np.add.reduceat(solution.reactions_kn, kept[:-1]) / np.diff(edges)[:, None]
        if self.lift_off:
            pressure = np.maximum(pressure, 0)
        return interpolate_rows(x_m, (edges[1:] + edges[:-1]) / 2, pressure)
