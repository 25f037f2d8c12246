"""A uniform beam on Winkler or Pasternak soil, in closed form (paper 2, eq. 1 to 3).

Loads are superposed with the infinite beam's Green's function, which is its deflection under a unit
force. A finite beam adds the unloaded solutions that cancel the forces at its two ends, as in
Hetényi's Beams on Elastic Foundation (1946).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groundbeam.errors import ConvergenceError, finite, non_negative, positive
from groundbeam.mechanics.loads import Load, sources
from groundbeam.mechanics.units import Array, Effects, Real

ORDERS = np.array([0, 2, 3])  # w, M and Q follow from these derivatives of w
NUMBERS_AT_ONCE = 8000  # positions × loads

Deflection = Callable[[Real, Array, Real], Array]
"""Takes x, the orders of the derivatives of w, and a `side` as in `_green`. Returns (order, …)."""


def effect_factors(stiffness_knm2: float) -> Array:
    """The factors that turn w, w″ and w‴ into w, M and Q.

    Write `(values.T * factors).T` to apply them along the first axis of an array of any shape.
    """
    return np.array([1.0, -stiffness_knm2, -stiffness_knm2])


def effect_scale(stiffness_knm2: float, wavenumber: float, loads: Sequence[Load]) -> Array:
    """The size of w, M and Q as a column, against which an integral's error is judged."""
    length = 1 / wavenumber
    force = max(abs(size) * length**-order for _, size, order in sources(loads))
    return force * np.array([[length**3 / stiffness_knm2], [length], [1.0]])


@dataclass(frozen=True)
class SpringBeam:
    """B·w⁗ − C2·w″ + C1·w = q, on an infinite beam or on one with free ends at 0 and `length_m`."""

    stiffness_knm2: float
    c1_kn_m2: float
    c2_kn: float = 0.0
    length_m: float | None = None

    def __post_init__(self) -> None:
        positive(stiffness_knm2=self.stiffness_knm2, c1_kn_m2=self.c1_kn_m2)
        non_negative(c2_kn=self.c2_kn)
        if self.length_m is not None:
            positive(length_m=self.length_m)

    @cached_property
    def alpha(self) -> float:
        """The decay α, per metre."""
        b, c1, c2 = self.stiffness_knm2, self.c1_kn_m2, self.c2_kn
        return float(np.sqrt(np.sqrt(c1 / (4 * b)) + c2 / (4 * b)))

    @cached_property
    def beta_squared(self) -> float:
        """β², which is zero at C2² = 4·B·C1 and negative beyond, where the waves die out."""
        b, c1, c2 = self.stiffness_knm2, self.c1_kn_m2, self.c2_kn
        return float(np.sqrt(c1 / (4 * b)) - c2 / (4 * b))

    @cached_property
    def roots(self) -> Array:
        """α ∓ iβ: a disturbance fades as exp(−root·x). The slower root comes first."""
        fast = self.alpha + np.sqrt(complex(-self.beta_squared))
        return np.array([np.sqrt(self.c1_kn_m2 / self.stiffness_knm2) / fast, fast])

    def shapes(self, distance: Array) -> Array:
        """e^(−αd)·cos βd and e^(−αd)·sin(βd)/β, which are real and smooth for every β²."""
        beta = np.sqrt(abs(self.beta_squared))
        fade = np.exp(-self.roots[0].real * distance)
        if self.beta_squared > 0:
            angle = beta * distance
            return fade * np.array([np.cos(angle), np.sin(angle) / beta])
        if self.beta_squared == 0:
            return np.array([fade, fade * distance])
        gap = -np.expm1(-2 * beta * distance)  # cosh and sinh, without overflow
        return fade * np.array([1 - gap / 2, gap / (2 * beta)])

    @cached_property
    def force_weights(self) -> Array:
        """How much of each shape a unit force gives (eq. 2)."""
        # B·(α² + β²) is √(B·C1), in which nothing cancels.
        peak = 1 / (4 * self.alpha * np.sqrt(self.stiffness_knm2 * self.c1_kn_m2))
        return peak * np.array([1, self.alpha])

    @cached_property
    def _derivatives(self) -> Array:
        """Entry k + 1 maps the weights of the two shapes to those of the k-th derivative."""
        once = np.array([[-self.alpha, 1.0], [-self.beta_squared, -self.alpha]])
        powers = [np.linalg.inv(once), np.eye(2)]
        for _ in range(4):
            powers.append(powers[-1] @ once)
        return np.array(powers)

    def _green(self, distance: Real, orders: Array, side: Real) -> Array:
        """Derivatives of the infinite beam's w at a signed distance from a unit force.

        At the force itself, `side` picks the left (−1) or right (+1) limit. Order −1 is the
        integral from the force.
        """
        weights = self._derivatives[orders + 1] @ self.force_weights
        values = np.tensordot(weights, self.shapes(np.abs(distance)), 1)
        sign = np.where(distance == 0, side, np.sign(distance))
        for row, order in enumerate(orders):
            if order == -1:
                values[row] -= weights[row, 0]
            if order % 2:  # w is symmetric, so its odd derivatives are antisymmetric
                values[row] *= sign
        return values

    def _end_shapes(self, x: Real, orders: Array) -> Array:
        """Derivatives of the four unloaded solutions that fade from the ends: (order, 4, …)."""
        matrices = self._derivatives[orders + 1].transpose(0, 2, 1)
        mirrored = matrices * (-1.0) ** orders[:, None, None]
        left = np.tensordot(matrices, self.shapes(x), 1)
        right = np.tensordot(mirrored, self.shapes(self.length_m - x), 1)
        return np.concatenate([left, right], axis=1)

    def _end_forces(self, deflection: Deflection) -> Array:
        """The curvature, and the shear in beam and soil together, at each end: (4, …).

        At a free end, both are zero.
        """
        rows = []
        for end, outside in ((0.0, -1), (self.length_m, 1)):
            slope, curvature, third = deflection(np.float64(end), np.arange(1, 4), outside)
            rows += [curvature, third - self.c2_kn / self.stiffness_knm2 * slope]
        return np.array(rows)

    @cached_property
    def _release(self) -> Array:
        """The matrix from four end forces to the weights of the end shapes that cancel them."""
        matrix = self._end_forces(lambda x, orders, _: self._end_shapes(x, orders))
        if np.linalg.cond(matrix / np.abs(matrix).max(axis=1, keepdims=True)) > 1e11:
            raise ConvergenceError(
                f"length_m = {self.length_m:g} is too short for a beam this stiff to be solved "
                "in closed form: it is a rigid block"
            )
        return -np.linalg.inv(matrix)

    def _with_free_ends(self, infinite: Deflection, x: Array, orders: Array) -> Array:
        """The infinite beam's solution, with the ends set free if there are any."""
        if self.length_m is None:
            return infinite(x, orders, 1)
        weights = np.tensordot(self._release, self._end_forces(infinite), 1)
        correction = np.einsum("ki...,i...->k...", self._end_shapes(x, orders), weights)
        return infinite(x, orders, np.where(x == self.length_m, -1, 1)) + correction

    def derivatives(self, loads: Sequence[Load], x_m: Real, orders: Real) -> Array:
        """The given derivatives of w, 0 to 3, stacked on a new first axis."""
        finite(x_m=x_m)

        def infinite(x: Real, wanted: Array, side: Real) -> Array:
            total = np.zeros((len(wanted), *np.shape(x)))
            chunk = max(1, NUMBERS_AT_ONCE // max(np.size(x), 1))
            sides = np.expand_dims(side, -1)
            for order in (0, -1):  # the forces, and then the ends of the strips
                alike = np.array([(at, size) for at, size, k in sources(loads) if k == order])
                for start in range(0, len(alike), chunk):
                    positions, sizes = alike[start : start + chunk].T
                    distances = np.subtract.outer(x, positions)
                    total += self._green(distances, wanted + order, sides) @ sizes
            return total

        return self._with_free_ends(infinite, np.asarray(x_m, dtype=float), np.asarray(orders))

    def effects(self, loads: Sequence[Load], x_m: Real) -> Effects:
        """w, M and Q. At a force Q is the value just to its right, and at the far end just left."""
        values = self.derivatives(loads, x_m, ORDERS)
        return Effects(*(values.T * effect_factors(self.stiffness_knm2)).T)

    def influence(self, x_m: Array, source_m: Array, *, slope: bool = False) -> Array:
        """w, M and Q at `x_m` under a unit force at `source_m`, stacked on a new first axis.

        With `slope`, their derivatives with respect to `source_m`, without the spike that the
        jump in Q puts at `x_m`.
        """

        def infinite(x: Real, wanted: Array, side: Real) -> Array:
            if slope:
                return -self._green(x - source_m, wanted + 1, side)
            return self._green(x - source_m, wanted, side)

        values = self._with_free_ends(infinite, x_m, ORDERS)
        return (values.T * effect_factors(self.stiffness_knm2)).T
