"""Lift-off: the contact of a batch of beams, which may also crack, with soil that cannot pull.

This is an active set method, which is Newton's method for contact (Hintermüller, Ito and Kunisch,
SIAM Journal on Optimization 13, 2002). We solve the beam on the soil that it is assumed to touch,
see where it then presses on the soil, and repeat with that contact until it stops changing.

The soil is in parts: elements of springs, or boundary elements. A `contact` is the share of each
part that acts, shaped (part, realisation). `which` holds indices of realisations.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Protocol, Self

import numpy as np

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.cracks import CrackLaw, Relief, crack, sketch
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array

LIFTED = 1e-9  # the share of its stiffness that soil keeps under a gap, so that there is a solution
TOLERANCE = 2e-4  # on the error that `_next_contact` returns
MOST_ITERATIONS = 200
SKETCHED = 25  # at most so many iterations on the uncracked beam give a first contact

CrackSolver = Callable[[CrackLaw, Array, Relief], Array]
"""`cracks.crack`, or its cheap approximation `cracks.sketch`."""


class Beams(Protocol):
    """A batch of uncracked beams on linear soil. This is all that a soil's solver must offer."""

    def solve(self, sizes: Array, curvature: Array | None = None) -> Solution:
        """Solve under `sizes` times the mesh's pieces of load, with `curvature` added to M/B.

        They are shaped (piece, realisation) and (element, realisation).
        """

    def relief(self, curvature: Array, which: Array | slice = ...) -> Array:
        """M at the nodes from `curvature` alone, in the realisations `which`."""

    def select(self, which: Array) -> Self:
        """The realisations `which`, as a batch of their own."""

    def touching(self, contact: Array) -> Self:
        """The same beams, where only the share `contact` of each part of the soil acts."""

    def contact(self, solution: Solution) -> tuple[Array, Array]:
        """The share of each part that `solution` presses on, and its force if all of it acted."""


def _solve(beams: Beams, sizes: Array, law: CrackLaw | None, solver: CrackSolver) -> Solution:
    """Solve with the contact held fixed, and with cracks if there is a `law`."""
    uncracked = beams.solve(sizes)
    if law is None:
        return uncracked
    return beams.solve(sizes, solver(law, uncracked.M_knm, beams.relief))


def _next_contact(beams: Beams, solution: Solution) -> tuple[Array, Array]:
    """The contact that `solution` calls for, and each realisation's error in the one it assumed.

    The error is the force that acts where it should not, or is missing where it should act, over
    the larger of the soil's whole force and the greatest shear.
    """
    wanted, force = beams.contact(solution)
    assumed = 1.0 if solution.contact is None else solution.contact
    misplaced = np.sum(np.abs(wanted - assumed) * force, axis=0)
    scale = np.maximum(np.sum(assumed * force, axis=0), np.abs(solution.Q_kn[0]).max(axis=0))
    return wanted, misplaced / (scale + 1e-200)


class _Damping:
    """Shortens the Newton steps of those realisations that would otherwise never converge."""

    def __init__(self, parts: int, count: int) -> None:
        self.factor = np.ones(count)
        self.cap = np.ones(count)
        self.last_step = np.zeros((parts, count))
        self.last_error = np.full(count, np.inf)

    def shorten(self, step: Array, error: Array, which: Array) -> Array:
        """The step to take in the realisations `which`, given their full `step` and `error`."""
        # An end that is released may swing deep into the soil, and all would start again. So that
        # step is half taken back, and from then on no soil is released in a single step.
        overshot = (error > np.maximum(self.last_error[which], 1)) & (self.cap[which] == 1)
        step[:, overshot] = -self.last_step[:, which[overshot]]
        self.cap[which[overshot]] = 0.6
        # A contact that swings to and fro is slowed down, and any other is sped up again.
        swings = np.sum(step * self.last_step[:, which], axis=0) < -0.5 * np.sum(step**2, axis=0)
        factor = np.minimum(self.factor[which] * np.where(swings, 0.5, 1.2), self.cap[which])
        self.factor[which] = factor
        self.last_step[:, which] = step
        self.last_error[which] = error
        return factor * step


@dataclass(frozen=True)
class _LiftOff:
    """A batch's latest `solution`, and the `contact` to try next. Both change in place."""

    beams: Beams
    sizes: Array
    solution: Solution
    contact: Array

    def iterate(
        self, which: Array, law: CrackLaw | None, solver: CrackSolver, iterations: int
    ) -> Array:
        """Take Newton steps in the realisations `which`. Return those that have not converged."""
        damping = _Damping(*self.contact.shape)
        for iteration in range(iterations):
            if not which.size:
                break
            beams = self.beams.select(which)
            assumed = self.contact[:, which]
            their_law = None if law is None else law.select(which)
            solution = _solve(beams.touching(assumed), self.sizes[:, which], their_law, solver)
            solution = replace(solution, contact=assumed)
            self.solution.put(which, solution)
            wanted, error = _next_contact(beams, solution)
            # A crack that opens and closes with the contact can keep it from ever converging, so
            # the tolerance widens tenfold after 30 iterations, and again after 60.
            unconverged = error > 10 ** min(iteration // 30, 2) * TOLERANCE
            which = which[unconverged]
            step = (wanted - assumed)[:, unconverged]
            self.contact[:, which] += damping.shorten(step, error[unconverged], which)
        return which

    def crack_in_full_contact(self, which: Array, law: CrackLaw, solver: CrackSolver) -> Array:
        """Crack the realisations `which`, which have not lifted. Return whether each now lifts."""
        is_whole_batch = len(which) == self.contact.shape[1]
        beams = self.beams if is_whole_batch else self.beams.select(which)
        curvature = solver(law.select(which), self.solution.M_knm[:, which], beams.relief)
        solution = beams.solve(self.sizes[:, which], curvature)
        self.solution.put(which, solution)
        self.contact[:, which], error = _next_contact(beams, solution)
        return error > TOLERANCE


def at_rest(
    beams: Beams, sizes: Array, law: CrackLaw | None, *, lift_off: bool, rough: Array | bool = False
) -> Solution:
    """Solve the beams, with cracks if there is a `law`. With `lift_off`, none may overturn.

    `rough` is one flag, or one for each beam. Where it is set, the cracks and the contact are
    approximated in a few iterations, and need not converge.
    """
    solver = sketch if rough is True else crack
    if not lift_off:
        return _solve(beams, sizes, law, solver)

    # First find the contact of the uncracked beams, starting from full contact.
    solution = beams.solve(sizes)
    contact, error = _next_contact(beams, solution)
    lifts = error > TOLERANCE
    no_cracks = None if law is None else np.zeros(solution.Q_kn.shape[1:])
    solution = replace(solution, curvature=no_cracks, contact=np.ones(contact.shape))
    batch = _LiftOff(beams, sizes, solution, contact)
    unconverged = batch.iterate(np.flatnonzero(lifts), None, solver, SKETCHED)

    # Then add the cracks, which may lift more of the beams.
    if law is not None:
        in_full_contact = np.flatnonzero(~lifts)
        if in_full_contact.size:
            lifts[in_full_contact] = batch.crack_in_full_contact(in_full_contact, law, solver)
        unconverged = np.flatnonzero(lifts)
        # Nothing restrains a lifted end, so its cracks take longer to approximate.
        batch.iterate(unconverged, law, partial(sketch, effort=2), 1)

    # Last, converge on the contact and the cracks together.
    is_rough = np.broadcast_to(rough, lifts.shape)[unconverged]
    if batch.iterate(unconverged[~is_rough], law, crack, MOST_ITERATIONS).size:
        raise ConvergenceError(
            f"the beam's contact with the soil did not settle in {MOST_ITERATIONS} iterations"
        )
    return batch.solution
