"""Running a student's work within limits, to learn their answers."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from groundbeam_tools.classroom import guard
from groundbeam_tools.classroom.course import Variant
from groundbeam_tools.classroom.masters import Master, assigning
from groundbeam_tools.notebooks import Notebook
from groundbeam_tools.running.jobs import TIMED_OUT, Job, Outcome
from groundbeam_tools.running.pool import Pool

MOST_RUNS = 4
CELLS_OF_TIME = 4  # a whole notebook may take as long as this many cells
Cells = list[tuple[str, str]]


@dataclass(frozen=True)
class Limits:
    cell_s: float = 20
    memory_mb: int = 1000


class Answers(NamedTuple):
    given: dict[str, Any]
    """By name. Each lists as `follows` what the student's earlier answers lead to."""
    faults: list[str]
    unimported: list[str]


def _run(
    pool: Pool, first: str, cells: Cells, last: str, limits: Limits
) -> tuple[Outcome, list[Any], bool]:
    """The outcome, the guard's log, and whether a cell ran out of time."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        log, folder = Path(scratch, "log"), Path(scratch, "work")
        folder.mkdir()
        call = f"install({str(log)!r}, {limits.cell_s}, {limits.memory_mb})"
        sources = [f"{first}\n__import__('importlib').import_module({guard.__name__!r}).{call}"]
        sources += [*(source for _, source in cells), last]
        each = [
            {
                "cell_type": "code",
                "id": f"c{i}",
                "source": source,
                "metadata": {"tags": ["raises-exception"] * (i > 0)},
            }
            for i, source in enumerate(sources)
        ]
        job = Job(Notebook(log, each).json, {}, CELLS_OF_TIME * limits.cell_s + 30, str(folder))
        outcome, entries, overran = pool.run(job), [], False
        with suppress(OSError, ValueError):
            overran = Path(f"{log}.overran").stat().st_size > 0
            for line in log.read_text().splitlines():
                entries.append(json.loads(line))
    return outcome, entries, overran or outcome.status == TIMED_OUT


def answers_of(
    pool: Pool, master: Master, variant: Variant, own: Cells, limits: Limits, methods: list[str]
) -> Answers:
    """A cell that ends the kernel is dropped. `methods` are solutions to follow slips through."""
    inputs = assigning(variant.parameters)
    first = f"{inputs}\n{master.code['setup']}"
    solutions = [f"{inputs}\n{method}" for method in methods]
    last = f"{guard.FOLLOW}({solutions!r})"
    tests = [
        (name, f"from groundbeam import marking\n{code}") for name, code in master.tests.items()
    ]
    cells, reasons = [*own, *tests], []

    def called(index: int) -> str:
        name = cells[index][0]
        return f"cell {name}" if name in master.code else "a cell that the student added"

    for attempt in range(MOST_RUNS):
        outcome, entries, overran = _run(pool, first, cells, last, limits)
        at, errors = -1, []
        for entry in entries:
            if at == len(cells):  # the rest is the marker's own work
                break
            at = entry.get("started", at)
            if entry.get("error") == "MemoryError":
                errors.append(f"out of memory: {called(at)} asked for over {limits.memory_mb} MB")
            elif (
                "name" not in entry
                and entry.get("error", "NotImplementedError") != "NotImplementedError"
            ):
                errors.append(f"error: {called(at)} raised {entry['error']}")
        # papermill fails a notebook with any error in it, but we only need the end reached.
        if at == len(cells):
            break
        if at < 0:
            raise RuntimeError(f"the assignment's own set-up failed: {outcome.cause}")
        loop = f"endless loop: {called(at)} timed out after {limits.cell_s:g} s"
        reasons.append(loop if overran else f"crashed kernel: {called(at)} ended it")
        # Before the last try, give up on all of the student's cells from here on.
        end = (
            max(at + 1, sum(cell in own for cell in cells)) if attempt == MOST_RUNS - 2 else at + 1
        )
        cells = cells[:at] + cells[end:]
    given = {entry["name"]: entry | {"follows": []} for entry in entries if "name" in entry}
    for entry in entries:
        if entry.get("follows") in given:
            given[entry["follows"]]["follows"].append(entry)
    # An import that was never seen in use may still be why an answer is absent.
    absent = any("error" in entry for entry in given.values())
    unimported = dict.fromkeys(
        e["unimported"] for e in entries if "unimported" in e and (e["used"] or absent)
    )
    return Answers(given, [*reasons, *errors], list(unimported))
