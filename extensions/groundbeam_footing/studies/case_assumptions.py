"""A case's assumptions, changed one at a time."""

from collections.abc import Callable

from groundbeam.errors import count
from groundbeam_footing.case.case_file import Case
from groundbeam_footing.case.model_errors import SETS, named_errors
from groundbeam_footing.studies.assumptions import Assumption, check_changes
from groundbeam_footing.studies.changes import changes


def assumptions(
    case: Case,
    *,
    seed: int = 0,
    workers: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> list[Assumption]:
    """The β of each target, with each assumption that applies to the case changed alone.

    More `workers` than one are new processes, so a script needs the usual guard on `__main__`.
    `progress` is told the changes done, and how many there are.
    """
    count(1, 1000, workers=workers)
    errors = {name: named_errors(name) for name in SETS}
    applicable = changes(case.beam, errors, case.typical_soil)
    return check_changes(applicable, case.limits, seed, workers, progress)
