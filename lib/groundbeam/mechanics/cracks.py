"""Cracking along a beam, and the moments that it sheds (paper 3, eq. 6).

Where |M| passes M_crc, the curvature is M/B_crc and not M/B0. The excess is laid on the
uncracked beam as an imposed curvature, so its equations are factorised once.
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
# momentum set its pace, not its end, and it is stable for RESTRAINT > (1 + 2m)/(2 + 2m).
RESTRAINT = 0.76
MOMENTUM = 0.5
TOLERANCE = 2e-4
MOST_ITERATIONS = 1000
RATIOS = 32


@dataclass(frozen=True)
class CrackLaw:
    """SP 63's moment and curvature for a batch of concretes. Face 0 is sagging, 1 is hogging."""

    beam: Beam
    u_cube: Array
    u_tensile: Array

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


def crack(
    law: CrackLaw,
    moment_knm: Array,
    relief: Callable[[Array], Array],
    load_steps: Sequence[float] = LOAD_STEPS,
) -> Array:
    """The curvature that cracks add to each element, given the uncracked M at the nodes.

    `relief` gives the nodal M from such a curvature. The load rises through `load_steps`, and
    the curvature of each step is kept in the next: a crack stays open.
    """
    curvature = np.zeros((len(moment_knm) - 1, moment_knm.shape[1]))
    shed = np.zeros_like(moment_knm)
    enough = TOLERANCE * np.abs(moment_knm).max(axis=0) + 1e-9
    for share in load_steps:
        kept, last, last_shed, calm = curvature, curvature, shed, 0
        for _ in range(MOST_ITERATIONS):
            ahead = curvature + MOMENTUM * (curvature - last)
            moment = share * moment_knm + shed + MOMENTUM * (shed - last_shed)
            last, last_shed = curvature, shed
            curvature = law.settle(moment, ahead, kept)
            shed = relief(curvature)
            # One quiet iteration may only be the turn of an overshoot.
            calm = calm + 1 if np.all(np.abs(shed - last_shed) <= enough) else 0
            if calm == 2:
                break
        else:
            raise ConvergenceError(f"the cracks did not settle in {MOST_ITERATIONS} iterations")
    return curvature
