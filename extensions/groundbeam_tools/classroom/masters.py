"""A master notebook: the variants that it can give, their answers, and a student's copy."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from functools import cache, cached_property
from io import StringIO
from pathlib import Path
from types import CodeType
from typing import Any, Self

import numpy as np

from groundbeam.errors import InputError
from groundbeam_tools.classroom import marking
from groundbeam_tools.classroom.student import KeyEntry, Variant, right_values
from groundbeam_tools.notebooks import Notebook, skip_slow_import, text_of
from groundbeam_tools.running.freshness import digest

MOST_DRAWS = 20_000
LEAST_GAP = 1.25  # between two students' answers, in tolerances
STAMP = "# The variant of"
"""This and the student's id begin the cell of parameters in their copy."""

_HIDDEN_TESTS = re.compile(r"### BEGIN HIDDEN TESTS\n(.*?)### END HIDDEN TESTS", re.DOTALL)
_ITEM_NAME = re.compile(r"(?:Number|Formula|Choice)\(\s*\W(\w+)\W,")


def grade_id(cell: dict[str, Any]) -> str:
    """nbgrader's name for a cell, or else Jupyter's, which outlives the loss of metadata."""
    nbgrader = cell.get("metadata", {}).get("nbgrader")
    if isinstance(nbgrader, dict) and nbgrader.get("grade_id"):
        return str(nbgrader["grade_id"])
    return str(cell.get("id", ""))


def parameter_code(parameters: dict[str, Any]) -> str:
    """Python code that gives each parameter its value."""
    return "\n".join(f"{name} = {json.dumps(value)}" for name, value in parameters.items())


@cache
def _compiled(source: str) -> CodeType:
    return compile(source, "<master>", "exec")


def _is_too_close(entry: KeyEntry, other_variants: Sequence[Variant]) -> bool:
    """Whether a classmate's answer could pass for this one."""
    if not entry.get("varies"):
        return False
    others = np.array(right_values(entry["name"], other_variants))
    least_gaps = LEAST_GAP * entry["tolerance"] * np.maximum(np.abs(others), abs(entry["value"]))
    return bool(np.any(np.abs(others - entry["value"]) <= least_gaps))


@dataclass(frozen=True)
class Master:
    """The lecturer's notebook of an assignment, with its solutions and hidden tests.

    Its cells are named for nbgrader: `parameters`, `setup`, `task-N` and `task-N-check` for each
    task, and `variant`.
    """

    path: Path
    document: dict[str, Any]

    @classmethod
    def read(cls, path: Path) -> Self:
        Notebook.read(path)  # this refuses a file that is no notebook
        master = cls(path, json.loads(path.read_bytes()))
        if lacking := {"parameters", "setup", "variant"} - set(master.code):
            raise InputError(f"{path}: a master needs a cell with the nbgrader id {min(lacking)}")
        return master

    @property
    def name(self) -> str:
        return self.path.stem

    @cached_property
    def code(self) -> dict[str, str]:
        """The source of each code cell, by the cell's name."""
        cells = [cell for cell in self.document["cells"] if cell["cell_type"] == "code"]
        return {grade_id(cell): text_of(cell["source"]) for cell in cells}

    @cached_property
    def hidden_tests(self) -> dict[str, str]:
        matches = {name: _HIDDEN_TESTS.search(source) for name, source in self.code.items()}
        return {name: match[1] for name, match in matches.items() if match}

    @cached_property
    def solution_cells(self) -> dict[str, str]:
        """The cells that students fill in."""
        return {name: code for name, code in self.code.items() if "### BEGIN SOLUTION" in code}

    @cached_property
    def solution(self) -> str:
        """The code of the whole solution, without its parameters or its checks."""
        check_cells = self.hidden_tests.keys() - self.solution_cells.keys()
        left_out = {"parameters", "variant", *check_cells}
        sources = [source for name, source in self.code.items() if name not in left_out]
        return "\n".join(_HIDDEN_TESTS.sub("", source) for source in sources)

    @cached_property
    def answer_names(self) -> set[str]:
        return set(_ITEM_NAME.findall("".join(self.hidden_tests.values())))

    def _run(self, source: str, names: marking.Names) -> None:
        try:
            with redirect_stdout(StringIO()):
                exec(_compiled(source), names)
        except AssertionError:
            raise
        except Exception as error:
            raise InputError(f"{self.path}: its own code fails: {error!r}") from None

    def _run_for_items(self, source: str, names: marking.Names) -> list[marking.Item]:
        """Run a cell, and give the items that it reports for marking."""
        items: list[marking.Item] = []
        marking.listeners.append(lambda item, _: items.append(item))
        try:
            self._run(source, names)
        finally:
            marking.listeners.pop()
        return items

    def _slip_values(self, item: marking.Item, right: Any, names: marking.Names) -> dict[str, Any]:
        """The wrong answer that each of the item's slips gives, by the slip's hint."""
        if isinstance(item, marking.Choice):
            return {}
        values = {}
        for hint, expression in item.slips.items():
            try:
                with np.errstate(all="ignore"):
                    value = item.answer(eval(expression, names))
            except (ValueError, ArithmeticError):
                continue  # on this beam, the slip gives no number
            except Exception as error:
                raise InputError(f"{self.path}: a slip of {item.name} fails: {error!r}") from None
            if not np.isfinite(value).all():
                continue
            if not np.allclose(value, right, rtol=item.tolerance, atol=0):
                values[hint] = value
        return values

    def solve(
        self, parameters: dict[str, Any], names: marking.Names, *, with_slips: bool = False
    ) -> Iterator[KeyEntry]:
        """Run the solution in `names`, and give each answer as soon as it is known."""
        self._run(parameter_code(parameters), names)
        for cell_name, source in self.code.items():
            if cell_name == "parameters":
                continue
            for item in self._run_for_items(source, names):
                answer = marking.answer(item, names)
                if "error" in answer:
                    raise InputError(
                        f"{self.path}: its solution gives no {item.name}: {answer['error']}"
                    )
                value = answer["value"]
                entry = dict(vars(item))
                entry.pop("probes", None)
                entry |= {"task": cell_name, "kind": type(item).__name__, "value": value}
                entry["slips"] = self._slip_values(item, value, names) if with_slips else {}
                yield entry

    @cached_property
    def _draw(self) -> Any:
        """The master's own function `draw(random)`, which gives a set of parameters."""
        names: marking.Names = {}
        for cell_name in ("parameters", "setup", "variant"):
            self._run(self.code[cell_name], names)
        return names["draw"]

    def variant(self, seed: int, student_id: str, other_variants: Sequence[Variant]) -> Variant:
        """The first draw that is a sensible beam, with answers apart from the other variants'."""
        random = np.random.default_rng(int(digest(seed, student_id, self.name), 16))
        for _ in range(MOST_DRAWS):
            drawn = self._draw(random)
            parameters = {name: np.asarray(value).tolist() for name, value in drawn.items()}
            names: marking.Names = {}
            with suppress(AssertionError):  # a beam that fails the self-checks is not sensible
                entries = self.solve(parameters, names)
                if any(_is_too_close(entry, other_variants) for entry in entries):
                    continue
                if names["sensible"]():
                    return Variant(parameters, list(self.solve(parameters, {}, with_slips=True)))
        raise InputError(f"{self.path}: gives no more variants that pass its checks and differ")

    @cached_property
    def _without_solutions(self) -> str:
        """The notebook as nbgrader would release it, as JSON."""
        skip_slow_import()
        import nbformat
        from nbgrader import preprocessors

        notebook = nbformat.reads(json.dumps(self.document), as_version=4)
        notebook.cells = [cell for cell in notebook.cells if grade_id(cell) != "variant"]
        steps = (
            preprocessors.LockCells,
            preprocessors.ClearSolutions,
            preprocessors.ClearOutput,
            preprocessors.ClearHiddenTests,
            preprocessors.ComputeChecksums,
            preprocessors.CheckCellMetadata,
        )
        try:
            for step in steps:
                notebook, _ = step().preprocess(notebook, {"nbgrader": {}})
        except Exception as error:
            raise InputError(f"{self.path}: nbgrader refuses it: {error}") from None
        return json.dumps(notebook)

    def student_copy(self, student_id: str, parameters: dict[str, Any]) -> dict[str, Any]:
        """The notebook to hand out, with the student's parameters and stamped with their id."""
        document = json.loads(self._without_solutions)
        document["metadata"]["groundbeam"] = {"student": student_id, "assignment": self.name}
        for cell in document["cells"]:
            if grade_id(cell) == "parameters":
                cell["source"] = f"{STAMP} {student_id}\n{parameter_code(parameters)}"
                cell["metadata"]["nbgrader"].pop("checksum", None)
        return document


def masters_in(folder: Path) -> dict[str, Master]:
    return {path.stem: Master.read(path) for path in sorted(folder.glob("*.ipynb"))}
