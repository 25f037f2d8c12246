"""Answers that match a classmate's or groundbeam's own code. No mark depends on them."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations
from typing import NamedTuple

from groundbeam.resources import PACKAGE
from groundbeam_tools.classroom.fingerprints import Print, fingerprint, parsed
from groundbeam_tools.classroom.masters import Master
from groundbeam_tools.classroom.work import Cell, cells_of
from groundbeam_tools.packages import FOLDERS

ALIKE = 0.8  # of the shorter answer's runs
SHORTEST = 25  # runs: a formula shorter than this can be written in few ways
ENOUGH = 80  # runs that two notebooks share, over all their matching tasks
SHORTEST_FUNCTION = 35
SOLUTION = "the lecturer's solution"
Tasks = dict[str, str]


class Match(NamedTuple):
    students: list[str]
    tasks: list[str]


class Borrowed(NamedTuple):
    student: str
    task: str
    what: str


def by_task(cells: list[Cell]) -> Tasks:
    tasks = defaultdict(list)
    for cell in cells:
        numbered = cell.name.startswith("task-") and cell.name[5:6].isdigit()
        task = f"Task {cell.name.split('-')[1]}" if numbered else cell.heading or "No task"
        tasks[task].append(cell.source)
    return {task: "\n".join(sources) for task, sources in tasks.items()}


def _solution(master: Master) -> Tasks:
    return by_task([cell for cell in cells_of(master.document) if cell.name in master.solutions])


def _prints(tasks: Tasks, master: Master) -> dict[str, Print]:
    """Without what everyone was handed."""
    copy = cells_of(master.student_copy("", {}))
    given = [fingerprint(parsed(cell.source)).runs for cell in copy if cell.kind == "code"]
    return {
        t: Print(fingerprint(parsed(code)).runs.difference(*given)) for t, code in tasks.items()
    }


def _alike(one: dict[str, Print], other: dict[str, Print]) -> list[str]:
    shared = {}
    for task in one.keys() & other.keys():
        shorter, longer = sorted((one[task], other[task]), key=lambda each: len(each.runs))
        if len(shorter.runs) >= SHORTEST and shorter.share_in(longer) >= ALIKE:
            shared[task] = len(shorter.runs & longer.runs)
    return sorted(shared) if sum(shared.values()) >= ENOUGH else []


def matches(work: dict[str, Tasks], master: Master) -> list[Match]:
    """Each group whose members are linked by matching answers. The solution may be a member."""
    prints = {who: _prints(tasks, master) for who, tasks in work.items()}
    prints[SOLUTION] = _prints(_solution(master), master)
    groups = {who: Match([who], []) for who in prints}
    for one, other in combinations(prints, 2):
        if tasks := _alike(prints[one], prints[other]):
            a, b = groups[one], groups[other]
            joined = Match(
                list(dict.fromkeys(a.students + b.students)), sorted({*a.tasks, *b.tasks, *tasks})
            )
            groups |= dict.fromkeys(joined.students, joined)
    return [group for who, group in groups.items() if group.tasks and who == group.students[0]]


@cache
def _library() -> dict[str, Print]:
    found = {}
    for package in ("papers", "mechanics", "probability"):
        for path in sorted((PACKAGE / package).glob("*.py")):
            for node in parsed(path.read_text("utf-8")):
                for each in node.body if isinstance(node, ast.ClassDef) else [node]:
                    if isinstance(each, ast.FunctionDef):
                        found[f"{package}.{path.stem}.{each.name}"] = fingerprint(each.body)
    return {name: each for name, each in found.items() if len(each.runs) >= SHORTEST_FUNCTION}


def _library_uses(source: str, aliases: dict[str, str]) -> set[str]:
    """What `source` takes from groundbeam. Its imports are added to `aliases`."""
    nodes = [node for statement in parsed(source) for node in ast.walk(statement)]
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            for name in node.names:
                full = ".".join(filter(None, [getattr(node, "module", ""), name.name]))
                if full.partition(".")[0] in FOLDERS and full != "groundbeam.marking":
                    plain = name.name.partition(".")[0]
                    aliases[name.asname or plain] = plain if plain in FOLDERS else full
    members = {id(n.value): f".{n.attr}" for n in nodes if isinstance(n, ast.Attribute)}
    used = (n for n in nodes if isinstance(n, ast.Name) and n.id in aliases)
    everything = {aliases.pop("*")} if "*" in aliases else set()
    return everything | {aliases[n.id] + members.get(id(n), "") for n in used}


def borrowed(work: dict[str, Tasks], master: Master) -> Iterator[Borrowed]:
    """Pasted functions of the library, and calls to it in a task whose solution makes none."""
    given: dict[str, str] = {}
    allowed = _library_uses(master.code["setup"], given)
    solution = _solution(master)
    free = {task for task, code in solution.items() if _library_uses(code, dict(given)) - allowed}
    # A function that the solution resembles is the task's own formula, which anyone may arrive at.
    honest = fingerprint(parsed(master.method))
    library = {name: each for name, each in _library().items() if each.share_in(honest) < ALIKE}
    for student, tasks in work.items():
        aliases = dict(given)
        for task, code in tasks.items():
            own = fingerprint(parsed(code))
            if pasted := [name for name, each in library.items() if each.share_in(own) >= ALIKE]:
                yield Borrowed(student, task, f"matches {', '.join(pasted)}")
            if (calls := _library_uses(code, aliases) - allowed) and task not in free:
                yield Borrowed(student, task, f"uses {', '.join(sorted(calls))}")
