"""Answers that match a classmate's or groundbeam's own code. No mark depends on them."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

from groundbeam_tools.classroom.fingerprints import Fingerprint, fingerprint, parse, share_within
from groundbeam_tools.classroom.masters import Master
from groundbeam_tools.classroom.work import Cell, cells_of
from groundbeam_tools.packages import FOLDERS

MATCHING_SHARE = 0.8  # of the shorter answer's n-grams
LEAST_TASK_NGRAMS = 25  # a formula shorter than this can be written in few ways
LEAST_SHARED_NGRAMS = 80  # between two notebooks, over all their matching tasks
LEAST_FUNCTION_NGRAMS = 35
SOLUTION = "the lecturer's solution"

# The folders whose functions a student might paste, by the name that the review gives them.
FORMULA_FOLDERS = {
    "papers": FOLDERS["groundbeam"] / "papers",
    "mechanics": FOLDERS["groundbeam"] / "mechanics",
    "probability": FOLDERS["groundbeam"] / "probability",
    "groundbeam_footing.codes.sp": FOLDERS["groundbeam_footing"] / "codes" / "sp",
    "groundbeam_footing.model": FOLDERS["groundbeam_footing"] / "model",
}

Tasks = dict[str, str]
"""The code of one notebook, by the task's heading."""


class Match(NamedTuple):
    students: list[str]
    tasks: list[str]


class Borrowing(NamedTuple):
    student: str
    task: str
    description: str


def code_by_task(cells: list[Cell]) -> Tasks:
    sources = defaultdict(list)
    for cell in cells:
        prefix, _, rest = cell.name.partition("-")
        number = rest.partition("-")[0]
        if prefix == "task" and number[:1].isdigit():
            sources[f"Task {number}"].append(cell.source)
        else:
            sources[cell.heading or "No task"].append(cell.source)
    return {task: "\n".join(task_sources) for task, task_sources in sources.items()}


def _solution_by_task(master: Master) -> Tasks:
    cells = cells_of(master.document)
    return code_by_task([cell for cell in cells if cell.name in master.solution_cells])


def _handout_ngrams(master: Master) -> set[int]:
    """The n-grams of the code that everyone was handed."""
    ngrams: set[int] = set()
    for cell in cells_of(master.student_copy("", {})):
        if cell.kind == "code":
            ngrams |= fingerprint(parse(cell.source))
    return ngrams


def _matching_tasks(one: dict[str, Fingerprint], other: dict[str, Fingerprint]) -> list[str]:
    """The tasks in which two notebooks match, or none if those come to too little code."""
    tasks = []
    shared_count = 0
    for task in one.keys() & other.keys():
        shorter, longer = sorted((one[task], other[task]), key=len)
        if len(shorter) >= LEAST_TASK_NGRAMS and share_within(shorter, longer) >= MATCHING_SHARE:
            tasks.append(task)
            shared_count += len(shorter & longer)
    return sorted(tasks) if shared_count >= LEAST_SHARED_NGRAMS else []


def matches(code: dict[str, Tasks], master: Master) -> list[Match]:
    """Each group whose members are linked by matching answers. The solution may be a member."""
    handout = _handout_ngrams(master)
    fingerprints = {}
    for author, tasks in (code | {SOLUTION: _solution_by_task(master)}).items():
        fingerprints[author] = {
            task: fingerprint(parse(source)) - handout for task, source in tasks.items()
        }

    group_of = {author: Match([author], []) for author in fingerprints}
    for one, other in combinations(fingerprints, 2):
        if matching := _matching_tasks(fingerprints[one], fingerprints[other]):
            first, second = group_of[one], group_of[other]
            joined = Match(
                students=list(dict.fromkeys(first.students + second.students)),
                tasks=sorted({*first.tasks, *second.tasks, *matching}),
            )
            group_of |= dict.fromkeys(joined.students, joined)
    # Each group is listed once, under its first member.
    return [
        group for author, group in group_of.items() if group.tasks and author == group.students[0]
    ]


def _functions_in(path: Path) -> Iterator[ast.FunctionDef]:
    """A module's functions, and the methods of its classes."""
    for statement in parse(path.read_text("utf-8")):
        definitions = statement.body if isinstance(statement, ast.ClassDef) else [statement]
        yield from (node for node in definitions if isinstance(node, ast.FunctionDef))


@cache
def _library_functions() -> dict[str, Fingerprint]:
    """The functions that are long enough to be recognised, by their dotted names."""
    functions = {}
    for package, folder in FORMULA_FOLDERS.items():
        for path in sorted(folder.glob("*.py")):
            for function in _functions_in(path):
                functions[f"{package}.{path.stem}.{function.name}"] = fingerprint(function.body)
    return {
        name: ngrams for name, ngrams in functions.items() if len(ngrams) >= LEAST_FUNCTION_NGRAMS
    }


def _library_imports(statement: ast.Import | ast.ImportFrom) -> dict[str, str]:
    """For each name that the statement binds to a part of groundbeam, that part's dotted name."""
    module = statement.module if isinstance(statement, ast.ImportFrom) else None
    aliases = {}
    for imported in statement.names:
        dotted_name = f"{module}.{imported.name}" if module else imported.name
        if dotted_name.partition(".")[0] not in FOLDERS or dotted_name == "groundbeam.marking":
            continue
        # `import groundbeam.mechanics` binds the name `groundbeam`, to the package itself.
        first_name = imported.name.partition(".")[0]
        aliases[imported.asname or first_name] = (
            first_name if first_name in FOLDERS else dotted_name
        )
    return aliases


def _library_uses(source: str, aliases: dict[str, str]) -> set[str]:
    """The dotted names that `source` takes from groundbeam. Its imports are added to `aliases`."""
    nodes = [node for statement in parse(source) for node in ast.walk(statement)]
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            aliases |= _library_imports(node)

    uses = set()
    if "*" in aliases:  # its names cannot be traced, so the import itself counts as a use
        uses.add(aliases.pop("*"))
    attribute_of = {node.value: node.attr for node in nodes if isinstance(node, ast.Attribute)}
    for node in nodes:
        if isinstance(node, ast.Name) and node.id in aliases:
            name = aliases[node.id]
            uses.add(f"{name}.{attribute_of[node]}" if node in attribute_of else name)
    return uses


def borrowings(code: dict[str, Tasks], master: Master) -> Iterator[Borrowing]:
    """Pasted functions of the library, and calls to it in a task whose solution makes none."""
    setup_aliases: dict[str, str] = {}
    setup_uses = _library_uses(master.code["setup"], setup_aliases)
    tasks_allowing_calls = {
        task
        for task, source in _solution_by_task(master).items()
        if _library_uses(source, dict(setup_aliases)) - setup_uses
    }
    # A function that the solution resembles is the task's own formula, which anyone may arrive at.
    solution = fingerprint(parse(master.solution))
    functions = {
        name: ngrams
        for name, ngrams in _library_functions().items()
        if share_within(ngrams, solution) < MATCHING_SHARE
    }
    for student, tasks in code.items():
        aliases = dict(setup_aliases)
        for task, source in tasks.items():
            answer = fingerprint(parse(source))
            pasted = [
                name
                for name, ngrams in functions.items()
                if share_within(ngrams, answer) >= MATCHING_SHARE
            ]
            if pasted:
                yield Borrowing(student, task, f"matches {', '.join(pasted)}")
            uses = _library_uses(source, aliases) - setup_uses
            if uses and task not in tasks_allowing_calls:
                yield Borrowing(student, task, f"uses {', '.join(sorted(uses))}")
