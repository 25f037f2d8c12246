"""How far a verdict rests on its assumptions: β with each of them changed alone."""

from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from multiprocessing import get_context
from typing import Any

from groundbeam.errors import ConvergenceError, InputError
from groundbeam.mechanics.beam import Limits
from groundbeam_footing.check import check
from groundbeam_footing.model.systems import LIMIT_KEYS
from groundbeam_footing.report.results import Check
from groundbeam_footing.sampling.estimate import Estimate
from groundbeam_footing.studies.changes import Change

COV = 0.12  # of each estimate, which is about 0.03 in β
NOTICEABLE = 0.05  # a change in β that is more than sampling error


@dataclass(frozen=True)
class Assumption:
    """A beam's check with one assumption changed. The first three fields are as in `Change`."""

    name: str
    what: str
    measured_by: str
    check: Check | None
    """None if there was no result, for the reason in `problem`."""
    problem: str = ""

    @property
    def passes(self) -> bool:
        return self.check is not None and self.check.passes

    @property
    def limit_states(self) -> dict[str, Estimate]:
        return self.check.limit_states if self.check else {}

    def as_dict(self) -> dict[str, Any]:
        """A member of the list `assumptions` that `groundbeam check --json` prints."""
        if self.check:
            result = self.check.as_dict()
        else:
            result = {"limit_states": {}, "warnings": [self.problem]}
        return {
            "name": self.name,
            "change": self.what,
            "passes": self.passes,
            "limit_states": result["limit_states"],
            "warnings": result["warnings"],
        }


def _check_change(change: Change, limits: Limits, seed: int) -> Assumption:
    """Check only the limit states that have a target."""
    names = ["strength", *(name for name, key in LIMIT_KEYS.items() if getattr(limits, key))]
    try:
        result = check(change.beam, limits, seed=seed, cov=COV, limit_states=names)
    except (ConvergenceError, InputError) as error:
        return Assumption(change.name, change.what, change.measured_by, None, problem=str(error))
    return Assumption(change.name, change.what, change.measured_by, result)


def check_changes(
    changes: Sequence[Change],
    limits: Limits,
    seed: int,
    workers: int,
    progress: Callable[[int, int], None] | None = None,
) -> list[Assumption]:
    """Check the beam of each change. With several `workers`, each is a new process."""
    check_one = partial(_check_change, limits=limits, seed=seed)
    assumptions = []
    with ExitStack() as stack:
        if workers > 1:
            pool = ProcessPoolExecutor(min(workers, len(changes)), get_context("spawn"))
            results = stack.enter_context(pool).map(check_one, changes)
        else:
            results = map(check_one, changes)
        for assumption in results:
            assumptions.append(assumption)
            if progress:
                progress(len(assumptions), len(changes))
    return assumptions


def most_worth_measuring(as_given: Check, assumptions: Sequence[Assumption]) -> Assumption | None:
    """The measurable input whose change leaves the least margin, if any lowers it noticeably."""
    worst = None
    margin_to_beat = _least_margin(as_given) - NOTICEABLE
    for assumption in assumptions:
        if assumption.check and assumption.measured_by:
            margin = _least_margin(assumption.check)
            if margin < margin_to_beat:
                worst = assumption
                margin_to_beat = margin
    return worst


def _least_margin(result: Check) -> float:
    """By how much β exceeds its target, for the limit state that is nearest to it."""
    return min(result.limit_states[name].beta - target for name, target in result.targets.items())
