"""Finite elements on Winkler or Pasternak soil, with lognormal C1 and C2."""

from copy import copy

import numpy as np

from groundbeam.mechanics.elements import Elements, Factorised
from groundbeam.mechanics.mesh import Solution, mesh_nodes, towards_the_ends
from groundbeam.mechanics.pasternak import SpringBeam
from groundbeam.mechanics.soil import Pasternak
from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE, Model, Plan

FELT = 5  # what happens this many decay lengths away is felt by under 1%
HALVINGS = 3  # of the element at each end, on which a tipping beam comes to rest


class SpringModel(Model):
    mesh: Elements

    def __init__(self, plan: Plan, soil: Pasternak) -> None:
        beam, fields = plan.beam, (soil.c1_kn_m2, soil.c2_kn)
        slow, fast = SpringBeam(beam.uncracked_stiffness_knm2(), *(f.mean for f in fields)).roots
        self._felt_m = FELT / slow.real
        start, end = plan.extent_m(self._felt_m)
        size = plan.size_m(
            end - start, [abs(fast), *(abs(f.rate_per_m) for f in fields if f.variance)]
        )
        more = towards_the_ends(start, end, size, HALVINGS * beam.lift_off)
        nodes = mesh_nodes(start, end, beam.loads, size, more)
        mesh = Elements(nodes, plan.loads(start, end), soil.beyond_ends)
        super().__init__(plan, mesh, size / 2**HALVINGS)
        self.soil = [self.rows.add(field, "lognormal", mesh.middles_m) for field in fields]

    def properties(self, u: Array) -> Array:
        properties = np.empty((len(self.mesh.lengths_m), 3, u.shape[1]))
        properties[:, 0] = self.beam.uncracked_stiffness_knm2(u[CUBE])
        properties[:, 1], properties[:, 2] = (field.values(u) for field in self.soil)
        if self.site.process.size:
            properties[:, 1:] *= self.site.values(u)
        return properties

    def beams(self, u: Array) -> Factorised:
        return self.mesh.factorise(self.properties(u))

    def around(self, x_m: Array) -> Model:
        """The stretch that `x_m` feels, cut free. So a search is linear in the beam's length."""
        felt = x_m.min() - self._felt_m, x_m.max() + self._felt_m
        start, end = np.searchsorted(self.mesh.middles_m, felt)
        nodes, (owners, points, forces, _) = self.mesh.nodes_m[start : end + 1], self.mesh.pieces
        inside = (
            (points[:, 1] >= nodes[0])
            & (points[:, 1] <= nodes[-1])
            & (owners < len(self.beam.loads))
        )
        # A cut end would tip, so the stretch stays down. That is too rough if a load pulls.
        pulled = self.lift_off and (forces.sum(1).min() < 0 or self.loading.cases[0].reversed)
        if end - start > 0.8 * len(self.mesh.lengths_m) or pulled or not inside.any():
            return self
        part, loads = copy(self), [self.mesh.loads[index] for index in np.unique(owners[inside])]
        part.mesh, part.lift_off = Elements(nodes, loads, self.mesh.beyond_ends), False
        part.loading = self.loading.only(inside)
        part.soil = [field.only(slice(start, end)) for field in self.soil]
        return part

    def gradient(self, u: Array, of_w: Array, of_ends: Array, solution: Solution) -> Array:
        properties = self.properties(u)
        if solution.curvature is not None:
            moment = np.abs(solution.M_knm[1:] + solution.M_knm[:-1]) / 2 + 1e-9
            softening = properties[:, 0] * np.abs(solution.curvature) / moment
            properties[:, 0] /= 1 + np.minimum(softening, 1e3)
        beams = self.mesh.factorise(properties)
        beams = beams if solution.contact is None else beams.touching(solution.contact)
        by_properties, by_sizes = beams.gradient(self.sizes(u), of_w, of_ends)
        gradient, site = self.by_loads(u, by_sizes), self.site.values(u)
        by_soil = by_properties[:, 1:] * beams.properties[:, 1:] / (properties[:, 1:] + 1e-300)
        for index, field in enumerate(self.soil):
            field.pull_back(u, by_soil[:, index] * site, gradient)
        self.site.pull_back(u, np.sum(by_soil * properties[:, 1:], (0, 1)) / site, gradient)
        return gradient

    def pressure_kn_m(self, u: Array, solution: Solution, x_m: Array) -> Array:
        """C1·w − C2·w″. This leaves out the point force that the shear layer puts on each end."""
        element, (w, moment, _) = self.mesh.locate(x_m)[0], self.mesh.effects(solution, x_m)
        stiffness, c1, c2 = np.tile(self.properties(u)[element], self.cases).transpose(1, 0, 2)
        added = 0 if solution.curvature is None else solution.curvature[element]
        pressure = c1 * w + c2 * (moment / stiffness + added)
        return np.maximum(pressure, 0) * (w > 0) if self.lift_off else pressure

    def contact(self, u: Array, solution: Solution) -> Array:
        return solution.w_m
