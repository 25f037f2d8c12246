"""Running a student's work within limits, to learn their answers."""

import json
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from groundbeam_tools.classroom import student_kernel
from groundbeam_tools.classroom.masters import Master, parameter_code
from groundbeam_tools.classroom.student import Variant
from groundbeam_tools.notebooks import Notebook
from groundbeam_tools.running.jobs import TIMED_OUT, Job, Outcome
from groundbeam_tools.running.pool import Pool

MOST_RUNS = 4
CELL_TIMEOUTS_PER_NOTEBOOK = 4
START_UP_S = 30

NamedCells = list[tuple[str, str]]
"""Each cell's name and source."""
LogEntry = dict[str, Any]
"""One line of the log. `student_kernel` lists the kinds."""


@dataclass(frozen=True)
class Limits:
    cell_s: float = 20
    memory_mb: int = 1000


class Answers(NamedTuple):
    by_name: dict[str, LogEntry]
    """Each answer also lists, under `follows`, what the student's earlier answers lead to."""
    faults: list[str]
    failed_imports: list[str]


class _Run(NamedTuple):
    outcome: Outcome
    log: list[LogEntry]
    timed_out: bool


def _notebook_cells(sources: list[str]) -> list[dict[str, Any]]:
    """Code cells, of which all but the first may raise an error without ending the run."""
    cells = []
    for index, source in enumerate(sources):
        tags = ["raises-exception"] if index > 0 else []
        cells.append(
            {"cell_type": "code", "id": f"c{index}", "source": source, "metadata": {"tags": tags}}
        )
    return cells


def _run(pool: Pool, setup: str, cells: NamedCells, last_cell: str, limits: Limits) -> _Run:
    """Run the cells in a fresh kernel and an empty folder. The limits begin after `setup`."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        log_path = Path(scratch, "log")
        folder = Path(scratch, "work")
        folder.mkdir()
        # This import binds no name, so the student's code meets none of ours.
        module = f"__import__('importlib').import_module({student_kernel.__name__!r})"
        install = f"{module}.install({str(log_path)!r}, {limits.cell_s}, {limits.memory_mb})"
        sources = [f"{setup}\n{install}", *(source for _, source in cells), last_cell]
        notebook = Notebook(log_path, _notebook_cells(sources))
        timeout_s = CELL_TIMEOUTS_PER_NOTEBOOK * limits.cell_s + START_UP_S
        outcome = pool.run(Job(notebook.json, {}, timeout_s, str(folder)))

        log = []
        cell_timed_out = False
        with suppress(OSError, ValueError):
            cell_timed_out = student_kernel.timeout_file(str(log_path)).stat().st_size > 0
            for line in log_path.read_text().splitlines():
                log.append(json.loads(line))
    return _Run(outcome, log, cell_timed_out or outcome.status == TIMED_OUT)


def _describe_cell(cells: NamedCells, index: int, master: Master) -> str:
    name, _ = cells[index]
    return f"cell {name}" if name in master.code else "a cell that the student added"


def _progress(
    log: list[LogEntry], cells: NamedCells, master: Master, limits: Limits
) -> tuple[int, list[str]]:
    """The index of the last cell that started, and the errors that the cells raised.

    The index is -1 if no cell started, and `len(cells)` if all of them finished.
    """
    index = -1
    errors = []
    for entry in log:
        if index == len(cells):  # the rest is the marker's own work
            break
        index = entry.get("started", index)
        if "error" not in entry:
            continue
        error = entry["error"]
        is_answer = "name" in entry
        if error == "MemoryError":
            cell = _describe_cell(cells, index, master)
            errors.append(f"out of memory: {cell} asked for over {limits.memory_mb} MB")
        elif not is_answer and error != "NotImplementedError":
            errors.append(f"error: {_describe_cell(cells, index, master)} raised {error}")
    return index, errors


def _answers_in(log: list[LogEntry]) -> dict[str, LogEntry]:
    answers: dict[str, LogEntry] = {
        entry["name"]: entry | {"follows": []} for entry in log if "name" in entry
    }
    for entry in log:
        if entry.get("follows") in answers:
            answers[entry["follows"]]["follows"].append(entry)
    return answers


def _failed_imports_in(log: list[LogEntry], answers: dict[str, LogEntry]) -> list[str]:
    """The modules that did not import, and that may have cost the student an answer."""
    # An import that was never seen in use may still be why an answer is absent.
    lacks_an_answer = any("error" in answer for answer in answers.values())
    failures = [entry for entry in log if "failed_import" in entry]
    modules = [entry["failed_import"] for entry in failures if entry["used"] or lacks_an_answer]
    return list(dict.fromkeys(modules))


def answers_of(
    pool: Pool,
    master: Master,
    variant: Variant,
    student_cells: NamedCells,
    limits: Limits,
    solutions: list[str],
) -> Answers:
    """Run the student's cells and then the hidden tests, and collect the answers.

    A cell that ends the kernel is dropped, and the rest are run again. The student's slips are
    then carried forward through the code of each of `solutions`.
    """
    parameters = parameter_code(variant.parameters)
    setup = f"{parameters}\n{master.code['setup']}"
    solutions_of_variant = [f"{parameters}\n{solution}" for solution in solutions]
    last_cell = f"{student_kernel.CARRY_FORWARD}({solutions_of_variant!r})"
    cells = list(student_cells)
    for name, code in master.hidden_tests.items():
        cells.append((name, f"from groundbeam import marking\n{code}"))

    crashes = []
    for attempt in range(MOST_RUNS):
        run = _run(pool, setup, cells, last_cell, limits)
        reached, errors = _progress(run.log, cells, master, limits)
        # papermill fails a notebook with any error in it, but we only need the end reached.
        if reached == len(cells):
            break
        if reached < 0:
            raise RuntimeError(f"the assignment's own set-up failed: {run.outcome.cause}")
        culprit = _describe_cell(cells, reached, master)
        if run.timed_out:
            crashes.append(f"endless loop: {culprit} timed out after {limits.cell_s:g} s")
        else:
            crashes.append(f"crashed kernel: {culprit} ended it")
        resume_at = reached + 1
        if attempt == MOST_RUNS - 2:
            # Before the last try, give up on all of the student's cells from here on.
            first_test = sum(cell in student_cells for cell in cells)
            resume_at = max(resume_at, first_test)
        cells = cells[:reached] + cells[resume_at:]

    answers = _answers_in(run.log)
    return Answers(answers, [*crashes, *errors], _failed_imports_in(run.log, answers))
