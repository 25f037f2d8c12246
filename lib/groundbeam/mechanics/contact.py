"""A batch of beams brought to rest on any soil: cracked, and lifted where the soil would pull."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Protocol, Self

import numpy as np

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.cracks import CrackLaw, Relief, crack, sketch
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array

LIFTED = 1e-9  # the share of its stiffness that soil keeps under a gap, so that there is a solution
TOLERANCE = 2e-4  # of the soil's force or the greatest shear, for what acts where it should not
MOST_ITERATIONS = 200
SKETCHED = 25

Cracking = Callable[[CrackLaw, Array, Relief], Array]


class Beams(Protocol):
    """Beams on a soil that is linear. This is all that a soil's solver must offer."""

    def solve(self, sizes: Array, curvature: Array | None = None) -> Solution:
        """Under `sizes` times the mesh's pieces, with `curvature` added to M/B in each element."""

    def relief(self, curvature: Array, which: Array | slice = ...) -> Array:
        """M at the nodes from `curvature` alone, in the realisations `which`."""

    def select(self, which: Array) -> Self: ...

    def touching(self, contact: Array) -> Self:
        """The same beams, where only the share `contact` of each part of the soil acts."""

    def contact(self, solution: Solution) -> tuple[Array, Array]:
        """The share of each part that `solution` presses on, and its force if all of it acted."""


def _cracked(beams: Beams, sizes: Array, law: CrackLaw | None, cracking: Cracking) -> Solution:
    solution = beams.solve(sizes)
    if law is None:
        return solution
    return beams.solve(sizes, cracking(law, solution.M_knm, beams.relief))


def _next_contact(beams: Beams, solution: Solution) -> tuple[Array, Array]:
    """The contact that `solution` calls for, and the share of the force that acts elsewhere."""
    wanted, force = beams.contact(solution)
    had = 1.0 if solution.contact is None else solution.contact
    wrong = np.sum(np.abs(wanted - had) * force, axis=0)
    forces = np.maximum(np.sum(had * force, axis=0), np.abs(solution.Q_kn[0]).max(axis=0))
    return wanted, wrong / (forces + 1e-200)


def _lift(
    beams: Beams,
    sizes: Array,
    found: Solution,
    contact: Array,
    law: CrackLaw | None,
    cracking: Cracking,
    which: Array,
    most: int,
) -> Array:
    """Newton's method on the `contact` of some beams of `found`. It returns those still moving."""
    (pace, top_pace), last_step = np.ones((2, contact.shape[1])), np.zeros(contact.shape)
    last_wrong = np.full(contact.shape[1], np.inf)
    for done in range(most):
        if not which.size:
            break
        whole, now = beams.select(which), contact[:, which]
        solution = _cracked(
            whole.touching(now), sizes[:, which], law and law.select(which), cracking
        )
        found.put(which, solution := replace(solution, contact=now))
        wanted, wrong = _next_contact(whole, solution)
        # A crack that opens and closes with the contact can keep it from ever resting fully.
        moving = wrong > 10 ** min(done // 30, 2) * TOLERANCE
        which, step, wrong = which[moving], (wanted - now)[:, moving], wrong[moving]
        # An end that is let go may swing deep into the soil, and all would start again. So that
        # step is half taken back, and from then on no soil is let go at once.
        dives = (wrong > np.maximum(last_wrong[which], 1)) & (top_pace[which] == 1)
        step[:, dives], top_pace[which[dives]] = -last_step[:, which[dives]], 0.6
        # A contact that swings to and fro is slowed down.
        swings = np.sum(step * last_step[:, which], axis=0) < -0.5 * np.sum(step**2, axis=0)
        pace[which] = np.minimum(pace[which] * np.where(swings, 0.5, 1.2), top_pace[which])
        last_step[:, which], last_wrong[which] = step, wrong
        contact[:, which] += pace[which] * step
    return which


def at_rest(
    beams: Beams, sizes: Array, law: CrackLaw | None, *, lift_off: bool, rough: Array | bool = False
) -> Solution:
    """The beams cracked by `law`, if there is one. With `lift_off`, no load may overturn them.

    Where `rough`, which may be told for each beam, the cracks and the contact are only sketched.
    """
    cracking = sketch if rough is True else crack
    if not lift_off:
        return _cracked(beams, sizes, law, cracking)
    found = beams.solve(sizes)
    contact, wrong = _next_contact(beams, found)
    lifted = wrong > TOLERANCE
    none = None if law is None else np.zeros(found.Q_kn.shape[1:])
    found = replace(found, curvature=none, contact=np.ones(contact.shape))
    lift = partial(_lift, beams, sizes, found, contact)
    moving = lift(None, cracking, np.flatnonzero(lifted), SKETCHED)
    if law is not None:
        if (flat := np.flatnonzero(~lifted)).size:
            down = beams if len(flat) == len(lifted) else beams.select(flat)
            curvature = cracking(law.select(flat), found.M_knm[:, flat], down.relief)
            found.put(flat, solution := down.solve(sizes[:, flat], curvature))
            contact[:, flat], wrong = _next_contact(down, solution)
            lifted[flat] = wrong > TOLERANCE
        # Nothing restrains a lifted end, so its cracks take longer to sketch.
        lift(law, partial(sketch, effort=2), moving := np.flatnonzero(lifted), 1)
    exact = moving[~np.broadcast_to(rough, lifted.shape)[moving]]
    if lift(law, crack, exact, MOST_ITERATIONS).size:
        raise ConvergenceError(
            f"the beam's contact with the soil did not settle in {MOST_ITERATIONS} iterations"
        )
    return found
