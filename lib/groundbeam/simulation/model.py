"""A whole beam as a function of independent standard normal variables.

A batch `u` has a row for each variable and a column for each realisation. Row 0 is the cube
strength and row 1 the tensile strength, where that is independent; the loads follow, and then
the soil. Steel does not change w, M or Q, so it has no rows. Where the actions make several
combinations, a solution has a column for each realisation in the first, then in the second.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from groundbeam.errors import positive
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.contact import Beams, at_rest
from groundbeam.mechanics.cracks import CrackLaw
from groundbeam.mechanics.loads import Force, Load, breakpoints, strips
from groundbeam.mechanics.mesh import Mesh, Solution
from groundbeam.mechanics.soil import RandomField
from groundbeam.mechanics.units import Array
from groundbeam.simulation.loading import Loading
from groundbeam.simulation.variables import Rows, Variables

CUBE, TENSILE = 0, 1
NUMBERS_AT_ONCE = 27_000  # elements × realisations: a batch this large stays in the cache


class Plan(NamedTuple):
    """A beam, and how to model it: see `model_of`."""

    beam: Beam
    element_m: float | None
    x_m: Array
    linear: bool

    def extent_m(self, beyond_m: float) -> tuple[float, float]:
        """An infinite beam is meshed to `beyond_m` past its loads and `x_m`."""
        if self.beam.length_m is not None:
            return 0.0, self.beam.length_m
        marks = np.concatenate([breakpoints(self.beam.loads), self.x_m])
        return marks.min() - beyond_m, marks.max() + beyond_m

    def size_m(self, length_m: float, rates: Sequence[float]) -> float:
        """A tenth of the bending length, and short against 1 over each rate and strip's decay."""
        if self.element_m is not None:
            positive(element_m=self.element_m)
            return self.element_m
        decays = [strip.decay_per_m for strip in strips(self.beam.loads) if strip.cov]
        return min(0.3 / max([3 * self.beam.wavenumber, *rates, *decays]), length_m / 24)

    def loads(self, start_m: float, end_m: float) -> Sequence[Load]:
        """The beam's, and a force at each end to hold it down if it overturns."""
        return [*self.beam.loads, *[Force(start_m, 1.0), Force(end_m, 1.0)] * self.beam.lift_off]


class Model(ABC):
    """What the models of all soils share. Each soil adds its own variables to `rows`."""

    def __init__(self, plan: Plan, mesh: Mesh, least_contact_m: float = 0.0) -> None:
        """`least_contact_m` is how near to an end the mesh lets the soil's resultant come."""
        # Freeing one large block teaches glibc to keep its memory, and not fault it in each batch.
        np.empty(4_000_000)
        self.beam, self.mesh, self.rows = plan.beam, mesh, Rows(plan.linear)
        self.lift_off, self._least_contact_m = plan.beam.lift_off, least_contact_m
        self.loading = Loading(plan.beam, mesh.pieces, self.rows)
        self.load_rows = slice(2, self.rows.size)
        self.soft_bands: list[Variables] = []
        self.site = self.rows.add(RandomField(1.0, plan.beam.soil.mean_cov), "lognormal")

    @property
    def size(self) -> int:
        return self.rows.size

    @property
    def soil_rows(self) -> slice:
        return slice(self.load_rows.stop, self.size)

    @property
    def long_tailed(self) -> list[Variables]:
        return self.loading.long_tailed + self.soft_bands

    @property
    def cases(self) -> int:
        """How many combinations of the actions there are."""
        return len(self.loading.cases)

    @property
    def batch(self) -> int:
        """How many realisations to solve at a time."""
        fitting = NUMBERS_AT_ONCE / len(self.mesh.lengths_m) / min(self.cases, 1 + self.cases / 4)
        return max(int(np.clip(fitting, min(16, 4 * fitting), 256)), 1)

    def batches(self, u: Array) -> list[Array]:
        return [u[:, start : start + self.batch] for start in range(0, u.shape[1], self.batch)]

    @cached_property
    def cracks(self) -> bool:
        """A beam with a fixed stiffness keeps it."""
        return self.beam.cracking and self.beam.stiffness_knm2 is None

    @cached_property
    def tensile_row(self) -> int:
        materials = self.beam.materials
        return TENSILE if materials and materials.concrete.control == "tensile" else CUBE

    def in_case(self, index: int) -> Self:
        """The same model under one combination alone."""
        part = copy(self)
        part.loading = self.loading.in_case(index)
        return part

    def around(self, x_m: Array) -> "Model":
        """A cheaper model, with the same variables, that is nearly right among `x_m`."""
        return self

    @cached_property
    def levers(self) -> Array:
        """Each piece's moment about the left end, and about the right, that holds the beam down."""
        (_, points, forces, couples), x = self.mesh.pieces, self.mesh.nodes_m
        about_left, about_right = (
            np.sum(forces * arm, 1) for arm in (points - x[0], x[-1] - points)
        )
        levers = np.array([about_left + couples, about_right - couples])
        levers[:, levers.shape[1] - 2 * self.lift_off :] = 0
        return levers

    def held(self, sizes: Array) -> Array:
        """`sizes`, with a beam that would overturn held down just enough to solve it.

        That it has failed is the limit state `overturning`.
        """
        if self.lift_off:
            length = np.ptp(self.mesh.nodes_m)
            least = np.abs(self.levers).sum(axis=0) @ np.abs(sizes) * self._least_contact_m / length
            sizes[-2:] = np.maximum(least - self.levers @ sizes, 0)[::-1] / length
        return sizes

    def sizes(self, u: Array) -> Array:
        """The factor on each piece of load."""
        return self.held(self.loading.sizes(u))

    def by_loads(self, u: Array, by_sizes: Array) -> Array:
        """A gradient by `u` from one by `sizes`, in which the forces that hold a beam follow."""
        if self.lift_off:
            holding = by_sizes[-2:] * (self.sizes(u)[-2:] > 0) / np.ptp(self.mesh.nodes_m)
            by_sizes = by_sizes - self.levers[::-1].T @ holding
        return self.loading.pull_back(u, by_sizes)

    def overturned(self, u: Array) -> Array:
        return ((self.levers @ self.loading.sizes(u)).min(axis=0) < 0) & self.lift_off

    def solve(
        self,
        u: Array,
        *,
        cracked: bool = True,
        rough: bool = False,
        matters: Callable[[Solution], Array] | None = None,
    ) -> Solution:
        """The beam in each realisation. It cracks only if both it and `cracked` allow.

        With `rough`, the cracks are only sketched. Of several combinations, only those are cracked
        for which `matters` holds in the uncracked beam, and the others are left unloaded.
        """
        beams, sizes = self.beams(u), self.sizes(u)
        law = CrackLaw(self.beam, u[CUBE], u[self.tensile_row]) if cracked and self.cracks else None
        if self.cases == 1:
            return self.rested(beams, sizes, law, rough)
        each = np.tile(np.arange(u.shape[1]), self.cases)
        if law is None or matters is None:
            return self.rested(beams.select(each), sizes, law and law.select(each), rough)
        kept = np.flatnonzero(matters(self.rested(beams.select(each), sizes, None, True)))
        found = self.rested(beams.select(each[kept]), sizes[:, kept], law.select(each[kept]), rough)
        return found.among(kept, len(each))

    def rested(self, beams: Beams, sizes: Array, law: CrackLaw | None, rough: bool) -> Solution:
        """A beam that is `held` has failed whatever its moments are, so a sketch of it serves."""
        sketched = rough or (self.lift_off and sizes[-2:].sum(axis=0) > 0)
        return at_rest(beams, sizes, law, lift_off=self.lift_off, rough=sketched)

    @abstractmethod
    def beams(self, u: Array) -> Beams:
        """Each realisation's uncracked beam, in full contact with its soil."""

    @abstractmethod
    def gradient(self, u: Array, of_w: Array, of_ends: Array, solution: Solution) -> Array:
        """The gradient by `u` of a weighted sum of `solution`, as in `Factorised.gradient`.

        It only steers a search, so with cracks it may be rough, and the concrete's rows are 0.
        """

    @abstractmethod
    def pressure_kn_m(self, u: Array, solution: Solution, x_m: Array) -> Array:
        """The soil's force on a metre of beam, as (position, realisation)."""

    def contact(self, u: Array, solution: Solution) -> Array:
        """A measure of the soil's pressure at the nodes, which is negative where it pulls."""
        return self.pressure_kn_m(u, solution, self.mesh.nodes_m)

    def pulled_node(self, u: Array, solution: Solution) -> Array:
        """Where the soil pulls most, or −1 if it pulls by under 1% of its greatest push."""
        if self.lift_off:
            return np.full(u.shape[1], -1)
        contact = self.contact(u, solution)
        pulls = contact.min(axis=0) < -0.01 * np.maximum(contact.max(axis=0), 0)
        return np.where(pulls, contact.argmin(axis=0), -1).reshape(self.cases, -1).max(axis=0)


def interpolated(x_m: Array, known_m: Array, values: Array) -> Array:
    """Rows of `values` at `known_m`, joined by straight lines and level beyond them."""
    place = np.interp(x_m, known_m, np.arange(len(known_m)))
    before = np.minimum(place.astype(int), len(known_m) - 2)
    return values[before] + (place - before)[:, None] * (values[before + 1] - values[before])
