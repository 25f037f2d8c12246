"""A whole beam as a function of independent standard normal variables.

A batch `u` has a row for each variable and a column for each realisation. Row 0 is the cube
strength and row 1 the tensile strength, where that is independent; the loads follow, and then
the soil. Steel does not change w, M or Q, so it has no rows.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from copy import copy
from functools import cached_property
from typing import Self

import numpy as np

from groundbeam.errors import positive
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.cracks import CrackLaw, Relief, crack, sketch
from groundbeam.mechanics.elements import Elements, Solution, mesh_nodes
from groundbeam.mechanics.loads import Force, breakpoints, strips
from groundbeam.mechanics.soil import Pasternak, RandomField
from groundbeam.mechanics.units import Array
from groundbeam.papers import effect_statistics
from groundbeam.papers.shear_failure import strip_field
from groundbeam.probability.distributions import factor, factor_slope
from groundbeam.probability.fields import Autoregression

CUBE, TENSILE = 0, 1
NUMBERS_AT_ONCE = 27_000  # elements × realisations: a batch this large stays in the cache
FELT = 5  # what happens this many decay lengths away is felt by under 1%


class Variables:
    """Some rows of `u`, and the factor on a mean that they give at each of `x_m`."""

    def __init__(self, first: int, field: RandomField, x_m: Array, distribution: str) -> None:
        self.process = Autoregression(field, x_m)
        self.rows = slice(first, first + self.process.size)
        self.field, self.distribution = field, distribution
        self.used: Array | slice = slice(None)

    def only(self, used: Array | slice) -> Self:
        """The same variables, seen at only some of `x_m`."""
        part = copy(self)
        part.used = used
        return part

    def values(self, u: Array) -> Array:
        scores = self.process.draw(u[self.rows])[self.used]
        return self.field.mean * factor(self.distribution, self.field.cov, scores)

    def pull_back(self, u: Array, gradient: Array) -> Array:
        """Turn a gradient by `values` into one by these rows."""
        scores = self.process.draw(u[self.rows])
        by_scores = np.zeros_like(scores)
        by_scores[self.used] = factor_slope(self.distribution, self.field.cov, scores[self.used])
        by_scores[self.used] *= gradient * self.field.mean
        return self.process.pull_back(by_scores)


class Model(ABC):
    """What the models of both foundations share: the mesh, the loads and the cracking."""

    def __init__(
        self, beam: Beam, beyond_m: float, rates: list[float], element_m: float | None, x_m: Array
    ) -> None:
        """An infinite beam is meshed to `beyond_m` past its loads and `x_m`.

        Unless `element_m` is given, an element is a tenth of the bending length, and short
        against the reciprocal of each of `rates` and of each strip's decay.
        """
        marks = np.concatenate([breakpoints(beam.loads), x_m])
        start, end = marks.min() - beyond_m, marks.max() + beyond_m
        if beam.length_m is not None:
            start, end = 0.0, beam.length_m
        if element_m is None:
            decays = [strip.decay_per_m for strip in strips(beam.loads) if strip.cov]
            fastest = max([3 * effect_statistics.wavenumber(beam), *rates, *decays])
            element_m = min(0.3 / fastest, (end - start) / 24)
        positive(element_m=element_m)
        # Freeing one large block teaches glibc to keep its memory, and not fault it in each batch.
        np.empty(4_000_000)
        self.beam = beam
        self.mesh = Elements(mesh_nodes(start, end, beam.loads, element_m), beam.loads)
        self.size = 2
        self.loads = []
        for index, load in enumerate(beam.loads):
            x = self.mesh.pieces.points_m[self.mesh.pieces.load == index].mean(axis=1)
            field = (
                RandomField(load.force_kn, load.cov)
                if isinstance(load, Force)
                else strip_field(load)
            )
            self.loads.append(self.add(field, x, load.distribution))
        self.load_rows = slice(2, self.size)

    def add(self, field: RandomField, x_m: Array, distribution: str) -> Variables:
        variables = Variables(self.size, field, x_m, distribution)
        self.size = variables.rows.stop
        return variables

    @property
    def soil_rows(self) -> slice:
        return slice(self.load_rows.stop, self.size)

    @cached_property
    def long_tailed(self) -> list[Variables]:
        """The variables that can raise an effect much further than a normal one would."""
        return [load for load in self.loads if load.distribution != "normal" and load.process.size]

    @property
    def batch(self) -> int:
        """How many realisations to solve at a time."""
        fitting = NUMBERS_AT_ONCE / len(self.mesh.lengths_m)
        return int(np.clip(fitting, min(16, 4 * fitting), 256))

    def batches(self, u: Array) -> Iterator[Array]:
        starts = range(0, u.shape[1], self.batch)
        return (u[:, start : start + self.batch].astype(float) for start in starts)

    @cached_property
    def cracks(self) -> bool:
        """A beam with a fixed stiffness keeps it."""
        return self.beam.cracking and self.beam.stiffness_knm2 is None

    @cached_property
    def tensile_row(self) -> int:
        materials = self.beam.materials
        return TENSILE if materials and materials.concrete.control == "tensile" else CUBE

    def sizes(self, u: Array) -> Array:
        return np.concatenate([load.values(u) for load in self.loads])

    def _by_loads(self, u: Array, by_sizes: Array) -> Array:
        """A gradient by `u` from one by the pieces' sizes."""
        gradient = np.zeros_like(u)
        for index, load in enumerate(self.loads):
            gradient[load.rows] = load.pull_back(u, by_sizes[self.mesh.pieces.load == index])
        return gradient

    def _curvature(self, u: Array, moment_knm: Array, relief: Relief, rough: bool) -> Array:
        law = CrackLaw(self.beam, u[CUBE], u[self.tensile_row])
        return (sketch if rough else crack)(law, moment_knm, relief)

    @abstractmethod
    def solve(self, u: Array, *, cracked: bool = True, rough: bool = False) -> Solution:
        """The beam in each realisation. It cracks only if both it and `cracked` allow.

        With `rough`, the cracks are only sketched.
        """

    def around(self, x_m: Array) -> "Model":
        """A cheaper model, with the same variables, that is nearly right among `x_m`."""
        return self

    @abstractmethod
    def gradient(self, u: Array, of_w: Array, of_ends: Array, solution: Solution) -> Array:
        """The gradient by `u` of a weighted sum of `solution`, as in `Factorised.gradient`.

        It only steers a search, so with cracks it may be rough, and the concrete's rows are 0.
        """

    @abstractmethod
    def contact(self, u: Array, solution: Solution) -> Array:
        """A measure of the soil's pressure along the beam, which is negative where it pulls."""

    def pulled_node(self, u: Array, solution: Solution) -> Array:
        """Where the soil pulls most, or −1 if it pulls by under 1% of its greatest push."""
        contact = self.contact(u, solution)
        pulls = contact.min(axis=0) < -0.01 * np.maximum(contact.max(axis=0), 0)
        return np.where(pulls, contact.argmin(axis=0), -1)


class SpringModel(Model):
    """Finite elements on Winkler or Pasternak soil, with lognormal C1 and C2."""

    def __init__(self, beam: Beam, soil: Pasternak, element_m: float | None, x_m: Array) -> None:
        slow, fast = effect_statistics.spring_beam(
            beam, soil, beam.uncracked_stiffness_knm2()
        ).roots
        fields = soil.c1_kn_m2, soil.c2_kn
        rates = [abs(fast), *(abs(field.rate_per_m) for field in fields if field.variance)]
        # An end this far away comes back to the loads as exp(−10).
        super().__init__(beam, 5 / slow.real, rates, element_m, x_m)
        self.soil = [self.add(field, self.mesh.middles_m, "lognormal") for field in fields]
        self._felt_m = FELT / slow.real

    def properties(self, u: Array) -> Array:
        properties = np.empty((len(self.mesh.lengths_m), 3, u.shape[1]))
        properties[:, 0] = self.beam.uncracked_stiffness_knm2(u[CUBE])
        properties[:, 1], properties[:, 2] = (field.values(u) for field in self.soil)
        return properties

    def solve(self, u: Array, *, cracked: bool = True, rough: bool = False) -> Solution:
        beams, sizes = self.mesh.factorise(self.properties(u)), self.sizes(u)
        solution = beams.solve(sizes)
        if not (cracked and self.cracks):
            return solution
        return beams.solve(sizes, self._curvature(u, solution.M_knm, beams.relief, rough))

    def around(self, x_m: Array) -> Model:
        """The stretch that `x_m` feels, cut free. So a search is linear in the beam's length."""
        felt = x_m.min() - self._felt_m, x_m.max() + self._felt_m
        start, end = np.searchsorted(self.mesh.middles_m, felt)
        if end - start > 0.8 * len(self.mesh.lengths_m):
            return self
        nodes, (owners, points, _) = self.mesh.nodes_m[start : end + 1], self.mesh.pieces
        inside = (points[:, 0] >= nodes[0]) & (points[:, 1] <= nodes[-1])
        if not inside.any():
            return self
        part, kept = copy(self), np.unique(owners[inside])
        part.mesh = Elements(nodes, [self.mesh.loads[index] for index in kept])
        part.loads = [self.loads[index].only(inside[owners == index]) for index in kept]
        part.soil = [field.only(slice(start, end)) for field in self.soil]
        return part

    def gradient(self, u: Array, of_w: Array, of_ends: Array, solution: Solution) -> Array:
        properties = self.properties(u)
        if solution.curvature is not None:
            moment = np.abs(solution.M_knm[1:] + solution.M_knm[:-1]) / 2 + 1e-9
            softening = properties[:, 0] * np.abs(solution.curvature) / moment
            properties[:, 0] /= 1 + np.minimum(softening, 1e3)
        by_properties, by_sizes = self.mesh.factorise(properties).gradient(
            self.sizes(u), of_w, of_ends
        )
        gradient = self._by_loads(u, by_sizes)
        for index, field in enumerate(self.soil, start=1):
            gradient[field.rows] = field.pull_back(u, by_properties[:, index])
        return gradient

    def contact(self, u: Array, solution: Solution) -> Array:
        return solution.w_m
