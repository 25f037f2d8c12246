"""Cracking along a beam, and the moments that it sheds (paper 3, eq. 6).

Where |M| passes M_crc, the curvature is M/B_crc and not M/B0. The excess is laid on the
uncracked beam as an imposed curvature, so its equations are factorised once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.units import Array

LOAD_STEPS = (0.75, 1.0)
# The iteration takes the rest of the beam to resist a crack with this share of B0. That and the
# momentum set its pace, not its end, and it is stable for RESTRAINT > (1 + 2m)/(2 + 2m).
RESTRAINT = 0.76
MOMENTUM = 0.5
TOLERANCE = 2e-4
UNRESTRAINED = 0.03  # the weight of B0 times a change of curvature, beside a change of M
MOST_ITERATIONS = 1000
RATIOS = 32
SKETCH_ITERATIONS = 5  # these leave the peak moment within about 3%, and 0.5% on average
TOGETHER = 10  # after so many iterations, the slow realisations go on alone

Relief = Callable[[Array, Array | slice], Array]
"""The nodal M from an added curvature, in the given realisations of the batch."""


@dataclass(frozen=True)
class CrackLaw:
    """SP 63's moment and curvature for a batch of concretes. Face 0 is sagging, 1 is hogging."""

    beam: Beam
    u_cube: Array
    u_tensile: Array

    def select(self, which: Array) -> "CrackLaw":
        """For the realisations `which`, with the tables that have been worked out."""
        part = CrackLaw(self.beam, self.u_cube[which], self.u_tensile[which])
        tables = {"moment_knm": self.moment_knm, "_excess": self._excess}
        vars(part).update({name: table.take(which, axis=1) for name, table in tables.items()})
        return part

    @cached_property
    def stiffness_knm2(self) -> Array:
        return self.beam.uncracked_stiffness_knm2(self.u_cube)

    @cached_property
    def moment_knm(self) -> Array:
        """M_crc as (face, realisation)."""
        moment = self.beam.cracking_moment_knm
        return np.array([moment(self.u_cube, self.u_tensile, hogging=h) for h in (False, True)])

    @cached_property
    def _excess(self) -> Array:
        """1/B_crc − 1/B0 as (face, realisation, M_crc/M), tabulated because it is read so often."""
        ratios, u = np.linspace(0, 1, RATIOS + 1), self.u_cube[:, None]
        cracked = [self.beam.cracked_stiffness_knm2(ratios, u, hogging=h) for h in (False, True)]
        return 1 / np.array(cracked) - 1 / self.stiffness_knm2[:, None]

    def settle(self, moment_knm: Array, curvature: Array, kept: Array) -> Array:
        """The curvature at which each element would meet the law, held by `RESTRAINT`.

        None falls below what it has `kept` from a lower load.
        """
        count = moment_knm.shape[1]
        beyond = (moment_knm > self.moment_knm[0]) | (moment_knm < -self.moment_knm[1])
        index = np.flatnonzero(beyond[:-1] | beyond[1:] | (curvature != 0))
        left, right, now = (
            moment_knm.take(index),
            moment_knm.take(index + count),
            curvature.take(index),
        )
        which = index % count
        restraint = RESTRAINT * self.stiffness_knm2.take(which)
        hogging = left + right + 2 * restraint * now < 0
        sign, face = 1 - 2.0 * hogging, which + count * hogging
        limit, now = self.moment_knm.take(face), sign * now
        high, low = np.maximum(sign * left, sign * right), np.minimum(sign * left, sign * right)
        acting = np.maximum((high + np.maximum(low, limit)) / 2, limit) + 1e-12
        place = np.minimum(limit / acting, 1 - 1e-12) * RATIOS
        entry = place.astype(np.intp)
        here = self._excess.take(face * (RATIOS + 1) + entry)
        rise = self._excess.take(face * (RATIOS + 1) + entry + 1) - here
        excess = here + rise * (place - entry)
        full, softness = acting * excess, excess - rise * place
        lacking = full + softness * np.minimum(high - limit, 0) - now
        throughout = now + lacking / (1 + restraint * softness)
        full = np.maximum(full, throughout)
        # M is linear along an element, so the crack's front can stop part of the way through it.
        in_part = full * (high - limit + restraint * now) / (high - low + restraint * full + 1e-30)
        settled = kept.copy()
        settled.ravel()[index] = sign * np.maximum(
            np.minimum(throughout, in_part), np.maximum(sign * kept.take(index), 0)
        )
        return settled


@dataclass
class _Iteration:
    """The added curvature and the M that it sheds, now and one iteration ago."""

    law: CrackLaw
    relief: Relief
    moment_knm: Array
    kept: Array
    curvature: tuple[Array, Array]
    shed: tuple[Array, Array]
    which: Array | slice

    @classmethod
    def start(cls, law: CrackLaw, relief: Relief, moment: Array, kept: Array, shed: Array) -> Self:
        return cls(law, relief, moment, kept, (kept, kept), (shed, shed), slice(None))

    def advance(self) -> None:
        (curvature, last), (shed, last_shed) = self.curvature, self.shed
        ahead = curvature + MOMENTUM * (curvature - last)
        moment = self.moment_knm + shed + MOMENTUM * (shed - last_shed)
        settled = self.law.settle(moment, ahead, self.kept)
        self.curvature, self.shed = (settled, curvature), (self.relief(settled, self.which), shed)

    def narrow(self, going_on: Array) -> None:
        def some(array: Array) -> Array:
            return array.compress(going_on, axis=-1)

        self.law = self.law.select(np.flatnonzero(going_on))
        self.moment_knm, self.kept = some(self.moment_knm), some(self.kept)
        self.curvature = some(self.curvature[0]), some(self.curvature[1])
        self.shed = some(self.shed[0]), some(self.shed[1])
        self.which = np.flatnonzero(going_on) if isinstance(self.which, slice) else some(self.which)


def sketch(law: CrackLaw, moment_knm: Array, relief: Relief, effort: int = 1) -> Array:
    """Nearly what `crack` gives, at a fixed and small cost: enough to steer a search."""
    none = np.zeros(moment_knm.shape)
    iteration = _Iteration.start(law, relief, moment_knm, none[1:], none)
    for _ in range(effort * SKETCH_ITERATIONS):
        iteration.advance()
    return iteration.curvature[0]


def crack(
    law: CrackLaw, moment_knm: Array, relief: Relief, load_steps: Sequence[float] = LOAD_STEPS
) -> Array:
    """The curvature that cracks add to each element, given the uncracked M at the nodes.

    The load rises through `load_steps`, and the curvature of each step is kept in the next:
    a crack stays open.
    """
    curvature, shed = np.zeros(moment_knm[1:].shape), np.zeros(moment_knm.shape)
    enough = TOLERANCE * np.abs(moment_knm).max(axis=0) + 1e-9
    for share in load_steps:
        each = _Iteration.start(law, relief, share * moment_knm, curvature.copy(), shed.copy())
        quiet = np.zeros(len(enough), dtype=bool)
        for done in range(MOST_ITERATIONS):
            each.advance()
            change = np.abs(np.subtract(*each.shed)).max(axis=0)
            # Where statics alone fixes M, as in a lifted end, only the curvature shows progress.
            bent = np.abs(np.subtract(*each.curvature)).max(axis=0) * each.law.stiffness_knm2
            # One quiet iteration may only be the turn of an overshoot.
            was_quiet, quiet = quiet, np.maximum(change, UNRESTRAINED * bent) <= enough[each.which]
            at_rest = quiet & was_quiet
            if at_rest.all() or (done >= TOGETHER and at_rest.mean() >= 0.5):
                curvature[:, each.which], shed[:, each.which] = each.curvature[0], each.shed[0]
                if at_rest.all():
                    break
                each.narrow(~at_rest)
                quiet = quiet[~at_rest]
        else:
            raise ConvergenceError(f"the cracks did not settle in {MOST_ITERATIONS} iterations")
    return curvature
