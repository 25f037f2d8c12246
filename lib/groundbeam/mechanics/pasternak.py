"""A uniform beam on Winkler or Pasternak soil, in closed form (paper 2, eq. 1 to 3)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from groundbeam.errors import ConvergenceError, finite, non_negative, positive
from groundbeam.mechanics.loads import Load, sources
from groundbeam.mechanics.units import Array, Effects, Real

ORDERS = np.array([0, 2, 3])  # w, M and Q follow from these derivatives of w
NUMBERS_AT_ONCE = 8000  # positions × loads


def effect_factors(stiffness_knm2: float) -> Array:
    """What turns w, w″ and w‴ into w, M and Q."""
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
        """α ∓ iβ: a disturbance fades as exp(−root·x). The slower comes first."""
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
        return np.array([np.linalg.inv(once), *accumulate([np.eye(2), *[once] * 4], np.matmul)])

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
            if order % 2:
                values[row] *= sign
        return values

    def _end_shapes(self, x: Real, orders: Array) -> Array:
        """Derivatives of the four unloaded solutions that fade from the ends: (order, 4, …)."""
        matrices = self._derivatives[orders + 1].transpose(0, 2, 1)
        mirrored = matrices * (-1.0) ** orders[:, None, None]
        left = np.tensordot(matrices, self.shapes(x), 1)
        right = np.tensordot(mirrored, self.shapes(self.length_m - x), 1)
        return np.concatenate([left, right], axis=1)

    def _end_forces(self, solution: Callable[[Real, Array, Real], Array]) -> Array:
        """What a free end must not have: curvature, and shear in beam and soil layer together."""
        rows = []
        for end, outside in ((0.0, -1), (self.length_m, 1)):
            slope, curvature, third = solution(np.float64(end), np.arange(1, 4), outside)
            rows += [curvature, third - self.c2_kn / self.stiffness_knm2 * slope]
        return np.array(rows)

    @cached_property
    def _release(self) -> Array:
        matrix = self._end_forces(lambda x, orders, _: self._end_shapes(x, orders))
        if np.linalg.cond(matrix / np.abs(matrix).max(axis=1, keepdims=True)) > 1e11:
            raise ConvergenceError(
                f"length_m = {self.length_m:g} is too short for a beam this stiff to be solved "
                "in closed form: it is a rigid block"
            )
        return -np.linalg.inv(matrix)

    def _freed(
        self, infinite: Callable[[Real, Array, Real], Array], x: Array, orders: Array
    ) -> Array:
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
            at_once = max(1, NUMBERS_AT_ONCE // max(np.size(x), 1))
            for order in (0, -1):
                alike = np.array([each[:2] for each in sources(loads) if each[2] == order])
                for start in range(0, len(alike), at_once):
                    position, size = alike[start : start + at_once].T
                    distance, sides = np.subtract.outer(x, position), np.expand_dims(side, -1)
                    total += self._green(distance, wanted + order, sides) @ size
            return total

        return self._freed(infinite, np.asarray(x_m, dtype=float), np.asarray(orders))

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
            return (-1) ** slope * self._green(x - source_m, wanted + slope, side)

        return (self._freed(infinite, x_m, ORDERS).T * effect_factors(self.stiffness_knm2)).T
