"""A master notebook: the variants that it can give, their answers, and a student's copy."""

import json
import re
from collections.abc import Iterator, Sequence
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass
from functools import cache, cached_property
from io import StringIO
from pathlib import Path
from typing import Any, Self

import numpy as np

from groundbeam.errors import InputError
from groundbeam_tools.classroom import marking
from groundbeam_tools.classroom.course import Variant
from groundbeam_tools.notebooks import Notebook, skip_slow_import, text_of
from groundbeam_tools.running.freshness import digest

Cell = dict[str, Any]
MOST_DRAWS = 20_000
APART = 1.25  # tolerances between two students' answers
HIDDEN = re.compile(r"### BEGIN HIDDEN TESTS\n(.*?)### END HIDDEN TESTS", re.DOTALL)


def grade_id(cell: Cell) -> str:
    """nbgrader's name for a cell, or else Jupyter's, which outlives the loss of metadata."""
    marks = cell.get("metadata", {}).get("nbgrader")
    return str((marks.get("grade_id") if isinstance(marks, dict) else None) or cell.get("id", ""))


def assigning(parameters: dict[str, Any]) -> str:
    return "\n".join(f"{name} = {json.dumps(value)}" for name, value in parameters.items())


@cache
def _compiled(source: str) -> Any:
    return compile(source, "<master>", "exec")


def _too_close(entry: dict[str, Any], others: Sequence[Variant]) -> bool:
    if not entry.get("varies"):
        return False
    values = np.array([e["value"] for v in others for e in v.key if e["name"] == entry["name"]])
    gap = APART * entry["tolerance"] * np.maximum(np.abs(values), abs(entry["value"]))
    return bool(np.any(np.abs(values - entry["value"]) <= gap))


@dataclass(frozen=True)
class Master:
    """Its cells are named for nbgrader: `parameters`, `setup`, each task's two, and `variant`."""

    path: Path
    document: dict[str, Any]

    @classmethod
    def read(cls, path: Path) -> Self:
        Notebook.read(path)
        master = cls(path, json.loads(path.read_bytes()))
        if lacking := {"parameters", "setup", "variant"} - set(master.code):
            raise InputError(f"{path}: a master needs a cell with the nbgrader id {min(lacking)}")
        return master

    @property
    def name(self) -> str:
        return self.path.stem

    @cached_property
    def code(self) -> dict[str, str]:
        cells = [cell for cell in self.document["cells"] if cell["cell_type"] == "code"]
        return {grade_id(cell): text_of(cell["source"]) for cell in cells}

    @cached_property
    def tests(self) -> dict[str, str]:
        found = {name: HIDDEN.search(source) for name, source in self.code.items()}
        return {name: match[1] for name, match in found.items() if match}

    @cached_property
    def solutions(self) -> dict[str, str]:
        """The cells that students fill in."""
        return {name: code for name, code in self.code.items() if "### BEGIN SOLUTION" in code}

    @cached_property
    def method(self) -> str:
        """The whole solution, without its checks."""
        rest = self.code.keys() - {"parameters", "variant"} - (self.tests.keys() - self.solutions)
        return "\n".join(HIDDEN.sub("", code) for name, code in self.code.items() if name in rest)

    @cached_property
    def asked(self) -> set[str]:
        """The names of the answers."""
        return set(
            re.findall(r"(?:Number|Formula|Choice)\(\s*\W(\w+)\W,", "".join(self.tests.values()))
        )

    def _run(self, source: str, names: marking.Names) -> None:
        try:
            with redirect_stdout(StringIO()):
                exec(_compiled(source), names)
        except AssertionError:
            raise
        except Exception as error:
            raise InputError(f"{self.path}: its own code fails: {error!r}") from None

    def _slips(self, item: Any, right: Any, names: marking.Names) -> dict[str, Any]:
        found = {}
        for hint, source in getattr(item, "slips", {}).items():
            try:
                with np.errstate(all="ignore"):
                    value = item.answer(eval(source, names))
            except (ValueError, ArithmeticError):
                continue  # on this beam, the slip gives no number
            except Exception as error:
                raise InputError(f"{self.path}: a slip of {item.name} fails: {error!r}") from None
            if np.isfinite(value).all() and not np.allclose(value, right, item.tolerance, 0):
                found[hint] = value
        return found

    def solved(
        self, parameters: dict[str, Any], names: marking.Names, *, slips: bool = False
    ) -> Iterator[dict[str, Any]]:
        """Run the solution in `names`, and give each answer as soon as it is known."""
        self._run(assigning(parameters), names)
        for cell, source in self.code.items():
            if cell == "parameters":
                continue
            asked: list[marking.Item] = []
            marking.listeners.append(lambda item, _, asked=asked: asked.append(item))  # type: ignore[misc]
            try:
                self._run(source, names)
            finally:
                marking.listeners.pop()
            for item in asked:
                entry = {k: v for k, v in vars(item).items() if k != "probes"}
                entry |= {"task": cell, "kind": type(item).__name__} | marking.answer(item, names)
                if "error" in entry:
                    raise InputError(
                        f"{self.path}: its solution gives no {item.name}: {entry['error']}"
                    )
                yield entry | {"slips": self._slips(item, entry["value"], names) if slips else {}}

    @cached_property
    def _draw(self) -> Any:
        names: marking.Names = {}
        for cell in ("parameters", "setup", "variant"):
            self._run(self.code[cell], names)
        return names["draw"]

    def variant(self, seed: int, student: str, others: Sequence[Variant]) -> Variant:
        """The first draw that is a sensible beam, with answers apart from those of `others`."""
        random = np.random.default_rng(int(digest(seed, student, self.name), 16))
        for _ in range(MOST_DRAWS):
            parameters = {k: np.asarray(v).tolist() for k, v in self._draw(random).items()}
            names = marking.Names()
            with suppress(AssertionError):  # a beam that fails the self-checks is not sensible
                close = any(_too_close(entry, others) for entry in self.solved(parameters, names))
                if not close and names["sensible"]():
                    return Variant(parameters, list(self.solved(parameters, {}, slips=True)))
        raise InputError(f"{self.path}: gives no more variants that pass its checks and differ")

    @cached_property
    def _released(self) -> str:
        skip_slow_import()
        import nbformat
        from nbgrader import preprocessors as steps

        notebook = nbformat.reads(json.dumps(self.document), as_version=4)
        notebook.cells = [cell for cell in notebook.cells if grade_id(cell) != "variant"]
        order = steps.LockCells, steps.ClearSolutions, steps.ClearOutput, steps.ClearHiddenTests
        try:
            for step in (*order, steps.ComputeChecksums, steps.CheckCellMetadata):
                notebook, _ = step().preprocess(notebook, {"nbgrader": {}})
        except Exception as error:
            raise InputError(f"{self.path}: nbgrader refuses it: {error}") from None
        return json.dumps(notebook)

    def student_copy(self, student: str, parameters: dict[str, Any]) -> dict[str, Any]:
        document = json.loads(self._released)
        document["metadata"]["groundbeam"] = {"student": student, "assignment": self.name}
        for cell in document["cells"]:
            if grade_id(cell) == "parameters":
                cell["source"] = f"# The variant of {student}\n{assigning(parameters)}"
                cell["metadata"]["nbgrader"].pop("checksum", None)
        return document


def masters_in(folder: Path) -> dict[str, Master]:
    return {path.stem: Master.read(path) for path in sorted(folder.glob("*.ipynb"))}
