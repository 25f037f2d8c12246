"""Cracking along a beam, and the redistribution of moments that it causes (paper 3, eq. 6).

Where |M| passes M_crc, the curvature is M/B_crc and not M/B0. We use the initial strain method
(Zienkiewicz and Taylor, The Finite Element Method): the excess is imposed on the uncracked beam as
an added curvature, so the beam's equations are factorised only once. That curvature changes M,
and M changes the curvature, so we iterate. Nesterov's momentum speeds the iteration up.

A moment is shaped (node, realisation), and an added curvature (element, realisation).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.units import Array

LOAD_STEPS = (0.75, 1.0)
# The iteration takes the rest of the beam to resist a crack with this share of B0. That and the
# momentum m set its speed, not its result, and it is stable for RESTRAINT > (1 + 2m)/(2 + 2m).
RESTRAINT = 0.76
MOMENTUM = 0.5
TOLERANCE = 2e-4  # on an iteration's change of M, as a share of the greatest M
CURVATURE_WEIGHT = 0.03  # B0 times a change of curvature counts as this much of a change of M
MOST_ITERATIONS = 1000
ROUGH_ITERATIONS = 5  # these leave the peak moment within about 3%, and 0.5% on average
SHARED_ITERATIONS = 10  # after so many, the slow realisations may go on alone
TABLE_STEPS = 32  # in M_crc/M, from 0 to 1

MomentFromCurvature = Callable[[Array, Array | slice], Array]
"""Gives the M that an added curvature causes by itself, in some realisations of the batch."""


@dataclass(frozen=True)
class CrackLaw:
    """SP 63's moment–curvature law for a batch of concretes. Face 0 is sagging, 1 is hogging."""

    beam: Beam
    u_cube: Array
    u_tensile: Array

    def select(self, which: Array) -> "CrackLaw":
        """The law of the realisations `which`."""
        law = CrackLaw(self.beam, self.u_cube[which], self.u_tensile[which])
        # Fill its cached properties from ours, since they are slow to compute.
        vars(law)["moment_knm"] = self.moment_knm.take(which, axis=1)
        vars(law)["_excess_table"] = self._excess_table.take(which, axis=1)
        return law

    @cached_property
    def stiffness_knm2(self) -> Array:
        """B0 of each realisation."""
        return self.beam.uncracked_stiffness_knm2(self.u_cube)

    @cached_property
    def moment_knm(self) -> Array:
        """M_crc, shaped (face, realisation)."""
        sagging = self.beam.cracking_moment_knm(self.u_cube, self.u_tensile)
        hogging = self.beam.cracking_moment_knm(self.u_cube, self.u_tensile, hogging=True)
        return np.array([sagging, hogging])

    @cached_property
    def _excess_table(self) -> Array:
        """1/B_crc − 1/B0 as (face, realisation, M_crc/M), tabulated because it is read so often."""
        ratios = np.linspace(0, 1, TABLE_STEPS + 1)
        sagging = self.beam.cracked_stiffness_knm2(ratios, self.u_cube[:, None])
        hogging = self.beam.cracked_stiffness_knm2(ratios, self.u_cube[:, None], hogging=True)
        return 1 / np.array([sagging, hogging]) - 1 / self.stiffness_knm2[:, None]

    def _tangent(self, moment: Array, m_crc: Array, row: Array) -> tuple[Array, Array]:
        """The added curvature M·(1/B_crc − 1/B0) of cracked sections, and its derivative by M.

        Each section interpolates in its `row` of the table, counted over faces and realisations.
        """
        position = np.minimum(m_crc / moment, 1 - 1e-12) * TABLE_STEPS
        column = position.astype(np.intp)
        entry = row * (TABLE_STEPS + 1) + column
        below = self._excess_table.take(entry)
        rise = self._excess_table.take(entry + 1) - below
        excess = below + rise * (position - column)
        return moment * excess, excess - rise * position

    def next_curvature(self, moment_knm: Array, curvature: Array, least: Array) -> Array:
        """The added curvature at which each element would meet the law, and no less than `least`.

        Each element is solved alone, as if its M fell by `RESTRAINT`·B0 times the curvature that
        it gains.
        """
        # For speed, only cracked elements are worked on. `take` indexes an array as if flattened,
        # so the next node, or the hogging face, lies `count` further on.
        count = moment_knm.shape[1]
        over = (moment_knm > self.moment_knm[0]) | (moment_knm < -self.moment_knm[1])
        cracked = np.flatnonzero(over[:-1] | over[1:] | (curvature != 0))
        realisation = cracked % count
        left, right = moment_knm.take(cracked), moment_knm.take(cracked + count)
        current = curvature.take(cracked)
        restraint = RESTRAINT * self.stiffness_knm2.take(realisation)

        # An element hogs if it would with its cracks closed. Flip its signs, so that all sag.
        hogging = left + right + 2 * restraint * current < 0
        sign = np.where(hogging, -1.0, 1.0)
        left, right, current = sign * left, sign * right, sign * current
        high, low = np.maximum(left, right), np.minimum(left, right)
        row = realisation + count * hogging
        m_crc = self.moment_knm.take(row)

        # One Newton step, about the mean M where it is cracked, for an element cracked throughout.
        mean_moment = np.maximum((high + np.maximum(low, m_crc)) / 2, m_crc) + 1e-12
        by_law, slope = self._tangent(mean_moment, m_crc, row)
        residual = by_law + slope * np.minimum(high - m_crc, 0) - current
        throughout = current + residual / (1 + restraint * slope)

        # M is linear along an element, so the cracks may stop part of the way through it. Then
        # the curvature is `full` times the share of its length in which the new M passes M_crc.
        full = np.maximum(by_law, throughout)
        partly = (
            full * (high - m_crc + restraint * current) / (high - low + restraint * full + 1e-30)
        )

        floor = np.maximum(sign * least.take(cracked), 0)
        updated = least.copy()
        updated.ravel()[cracked] = sign * np.maximum(np.minimum(throughout, partly), floor)
        return updated


class _Iteration:
    """The iteration at one level of load. `redistribution` is the M that `curvature` causes.

    Cracks stay open, so the curvature never falls below the one that it starts from.
    """

    def __init__(
        self,
        law: CrackLaw,
        moment_from_curvature: MomentFromCurvature,
        uncracked_knm: Array,
        curvature: Array,
        redistribution: Array,
    ) -> None:
        self.law = law
        self.moment_from_curvature = moment_from_curvature
        self.uncracked_knm = uncracked_knm
        self.curvature = self.last_curvature = self.least = curvature
        self.redistribution = self.last_redistribution = redistribution
        self.which: Array | slice = slice(None)  # the realisations that are still iterating

    def advance(self) -> None:
        # M is linear in the curvature, so the momentum's extrapolation needs no solve of its own.
        ahead = self.curvature + MOMENTUM * (self.curvature - self.last_curvature)
        last_change = self.redistribution - self.last_redistribution
        moment = self.uncracked_knm + self.redistribution + MOMENTUM * last_change
        self.last_curvature, self.last_redistribution = self.curvature, self.redistribution
        self.curvature = self.law.next_curvature(moment, ahead, self.least)
        self.redistribution = self.moment_from_curvature(self.curvature, self.which)

    def change_knm(self) -> Array:
        """How far the last iteration moved each realisation."""
        moment = np.abs(self.redistribution - self.last_redistribution).max(axis=0)
        # Where statics alone fixes M, as in a lifted end, only the curvature shows progress.
        curvature = np.abs(self.curvature - self.last_curvature).max(axis=0)
        return np.maximum(moment, CURVATURE_WEIGHT * (curvature * self.law.stiffness_knm2))

    def keep_only(self, mask: Array) -> None:
        kept = np.flatnonzero(mask)
        self.which = kept if isinstance(self.which, slice) else self.which[kept]
        self.law = self.law.select(kept)
        self.uncracked_knm = self.uncracked_knm.take(kept, axis=1)
        self.least = self.least.take(kept, axis=1)
        self.curvature = self.curvature.take(kept, axis=1)
        self.last_curvature = self.last_curvature.take(kept, axis=1)
        self.redistribution = self.redistribution.take(kept, axis=1)
        self.last_redistribution = self.last_redistribution.take(kept, axis=1)

    def converge(self, tolerance_knm: Array) -> tuple[Array, Array]:
        """Iterate until all realisations converge. Return `curvature` and `redistribution`."""
        curvature = np.empty(self.curvature.shape)
        redistribution = np.empty(self.redistribution.shape)
        was_small = np.zeros(len(tolerance_knm), dtype=bool)
        for iteration in range(MOST_ITERATIONS):
            self.advance()
            is_small = self.change_knm() <= tolerance_knm[self.which]
            # One small change may only be the turn of an overshoot, so we ask for two in a row.
            converged = is_small & was_small
            was_small = is_small
            if converged.all() or (iteration >= SHARED_ITERATIONS and converged.mean() >= 0.5):
                curvature[:, self.which] = self.curvature
                redistribution[:, self.which] = self.redistribution
                if converged.all():
                    return curvature, redistribution
                self.keep_only(~converged)
                was_small = was_small[~converged]
        raise ConvergenceError(f"the cracks did not settle in {MOST_ITERATIONS} iterations")


def crack(
    law: CrackLaw,
    moment_knm: Array,
    moment_from_curvature: MomentFromCurvature,
    load_steps: Sequence[float] = LOAD_STEPS,
) -> Array:
    """The curvature that cracks add to each element, given the uncracked M at the nodes.

    The load rises through the shares `load_steps`, and each step starts from the last one's cracks.
    """
    curvature, redistribution = np.zeros(moment_knm[1:].shape), np.zeros(moment_knm.shape)
    tolerance_knm = TOLERANCE * np.abs(moment_knm).max(axis=0) + 1e-9
    for share in load_steps:
        iteration = _Iteration(
            law, moment_from_curvature, share * moment_knm, curvature, redistribution
        )
        curvature, redistribution = iteration.converge(tolerance_knm)
    return curvature


def crack_roughly(
    law: CrackLaw, moment_knm: Array, moment_from_curvature: MomentFromCurvature, effort: int = 1
) -> Array:
    """Approximate `crack` in a few iterations at the full load, which is enough for a search."""
    zeros = np.zeros(moment_knm.shape)
    iteration = _Iteration(
        law, moment_from_curvature, moment_knm, curvature=zeros[1:], redistribution=zeros
    )
    for _ in range(effort * ROUGH_ITERATIONS):
        iteration.advance()
    return iteration.curvature
