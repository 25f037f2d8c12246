"""A beam of finite elements on Winkler or Pasternak soil, with lognormal C1 and C2."""

from copy import copy

import numpy as np

from groundbeam.mechanics.elements import Elements, Factorised
from groundbeam.mechanics.mesh import Solution, mesh_nodes, towards_the_ends
from groundbeam.mechanics.pasternak import SpringBeam
from groundbeam.mechanics.soil import Pasternak
from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE, Model, Plan

REACH = 5  # a disturbance fades to under 1% in this many decay lengths
HALVINGS = 3  # of the element at each end, on which a tipping beam comes to rest


class SpringModel(Model):
    mesh: Elements

    def __init__(self, plan: Plan, soil: Pasternak) -> None:
        beam = plan.beam
        c1, c2 = soil.c1_kn_m2, soil.c2_kn
        slow_root, fast_root = SpringBeam(beam.uncracked_stiffness_knm2(), c1.mean, c2.mean).roots
        self._reach_m = REACH / slow_root.real
        start, end = plan.extent_m(self._reach_m)
        field_rates = [abs(field.rate_per_m) for field in (c1, c2) if field.variance]
        size = plan.element_size_m(end - start, [abs(fast_root), *field_rates])
        near_ends = towards_the_ends(start, end, size, HALVINGS if beam.lift_off else 0)
        nodes = mesh_nodes(start, end, beam.loads, size, near_ends)
        mesh = Elements(nodes, plan.loads(start, end), soil.beyond_ends)
        super().__init__(plan, mesh, least_contact_m=size / 2**HALVINGS)
        self.soil = [self.rows.add(field, "lognormal", mesh.middles_m) for field in (c1, c2)]

    def properties(self, u: Array) -> Array:
        """B, C1 and C2, shaped (element, 3, realisation)."""
        properties = np.empty((len(self.mesh.lengths_m), 3, u.shape[1]))
        properties[:, 0] = self.beam.uncracked_stiffness_knm2(u[CUBE])
        properties[:, 1], properties[:, 2] = (field.values(u) for field in self.soil)
        if self.site.process.size:
            properties[:, 1:] *= self.site.values(u)
        return properties

    def beams(self, u: Array) -> Factorised:
        return self.mesh.factorise(self.properties(u))

    def around(self, x_m: Array) -> Model:
        """Cut out the stretch in reach of `x_m`, which keeps a search linear in the length."""
        reach = x_m.min() - self._reach_m, x_m.max() + self._reach_m
        start, end = np.searchsorted(self.mesh.middles_m, reach)
        nodes = self.mesh.nodes_m[start : end + 1]
        load_index, points, forces, _ = self.mesh.pieces
        inside = (points[:, 1] >= nodes[0]) & (points[:, 1] <= nodes[-1])
        inside &= load_index < len(self.beam.loads)  # leave out the hold-down forces
        if end - start > 0.8 * len(self.mesh.lengths_m) or not inside.any():
            return self
        # A cut end would tip, so the stretch may not lift. That is too rough if a load pulls.
        if self.lift_off and (forces.sum(axis=1).min() < 0 or self.loading.cases[0].reversed):
            return self
        loads = [self.mesh.loads[index] for index in np.unique(load_index[inside])]
        stretch = copy(self)
        stretch.mesh = Elements(nodes, loads, self.mesh.beyond_ends)
        stretch.lift_off = False
        stretch.loading = self.loading.restricted_to(inside)
        stretch.soil = [field.restricted_to(slice(start, end)) for field in self.soil]
        return stretch

    def gradient(self, u: Array, w_weights: Array, end_weights: Array, solution: Solution) -> Array:
        properties = self.properties(u)
        if solution.curvature is not None:  # a cracked element gets its secant stiffness
            moment = np.abs(solution.M_knm[1:] + solution.M_knm[:-1]) / 2 + 1e-9
            softening = properties[:, 0] * np.abs(solution.curvature) / moment
            properties[:, 0] /= 1 + np.minimum(softening, 1e3)
        beams = self.mesh.factorise(properties)
        if solution.contact is not None:
            beams = beams.touching(solution.contact)
        grad_properties, grad_sizes = beams.gradient(self.sizes(u), w_weights, end_weights)
        grad_u = self.by_loads(u, grad_sizes)
        # Where the beam has lifted, only a share of the soil acts.
        soil, acting_soil = properties[:, 1:], beams.properties[:, 1:]
        grad_soil = grad_properties[:, 1:] * acting_soil / (soil + 1e-300)
        site = self.site.values(u)
        for index, field in enumerate(self.soil):
            field.chain_rule(u, grad_soil[:, index] * site, grad_u)
        self.site.chain_rule(u, np.sum(grad_soil * soil, axis=(0, 1)) / site, grad_u)
        return grad_u

    def pressure_kn_m(self, u: Array, solution: Solution, x_m: Array) -> Array:
        """C1·w − C2·w″. This leaves out the point force that the shear layer puts on each end."""
        element, _ = self.mesh.locate(x_m)
        w, moment, _ = self.mesh.effects(solution, x_m)
        stiffness, c1, c2 = np.tile(self.properties(u)[element], self.cases).transpose(1, 0, 2)
        crack_curvature = 0 if solution.curvature is None else solution.curvature[element]
        pressure = c1 * w + c2 * (moment / stiffness + crack_curvature)
        return np.maximum(pressure, 0) * (w > 0) if self.lift_off else pressure

    def contact(self, u: Array, solution: Solution) -> Array:
        return solution.w_m
