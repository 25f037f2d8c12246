"""A folder of executed notebooks, each with a record of what it was made from."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from groundbeam_tools import files
from groundbeam_tools.notebooks import Notebook, results, tidied
from groundbeam_tools.running import freshness
from groundbeam_tools.running.jobs import OK, Outcome

NOT_RUN = "not run"


def _is_file(text: Any) -> bool:
    with suppress(OSError, ValueError):
        return isinstance(text, str) and Path(text).is_file()
    return False


@dataclass(frozen=True)
class Run:
    notebook: Notebook
    parameters: dict[str, Any] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    translated: dict[str, Any] | None = None
    """What the notebook gets for `parameters`, if they are not its own."""

    @property
    def injected(self) -> dict[str, Any]:
        return self.parameters if self.translated is None else self.translated

    @cached_property
    def name(self) -> str:
        """A file name of plain letters and digits, whatever the values hold."""
        if not self.parameters:
            return self.notebook.path.stem
        words = re.findall(r"[A-Za-z0-9]+", " ".join(map(str, self.parameters.values())))
        mark = freshness.digest(self.notebook.path.stem, self.parameters)[:12]
        return "-".join(filter(None, ["-".join(words)[:50].rstrip("-"), mark]))

    @property
    def inputs(self) -> list[str]:
        """The files that the parameters or the code name outright."""
        values = (self.notebook.defaults | self.injected).values()
        named = [item for v in values for item in (v if isinstance(v, list) else [v])]
        return sorted(set(filter(_is_file, [*named, *self.notebook.mentions])))

    @cached_property
    def key(self) -> str:
        named = {name: freshness.file_digest(name) for name in self.inputs}
        code = freshness.environment_digest(), self.notebook.json
        return freshness.digest(code, self.injected, named)


@dataclass(frozen=True)
class Record:
    status: str = NOT_RUN
    cause: str = ""
    results: dict[str, Any] = field(default_factory=dict)
    key: str = ""
    read: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Store:
    folder: Path

    def notebook_of(self, run: Run) -> Path:
        return self.folder / f"{run.name}.ipynb"

    def _record_of(self, run: Run) -> Path:
        return self.folder / f"{run.name}.json"

    def fresh(self, run: Run) -> Record:
        """The record of a good run from these very inputs, or else a blank one."""
        with suppress(OSError, ValueError, TypeError, KeyError):
            stored = json.loads(self._record_of(run).read_bytes())
            record = Record(**{name: stored[name] for name in asdict(Record())})
            current = record.status == OK and record.key == run.key
            if current and self.notebook_of(run).is_file() and freshness.unchanged(record.read):
                return record
        return Record()

    def keep(self, run: Run, outcome: Outcome) -> Record:
        """The record goes last, so a run that is cut short between the two counts as not run."""
        self._record_of(run).unlink(missing_ok=True)
        files.write(self.notebook_of(run), tidied(outcome.notebook or run.notebook.json))
        found = results(outcome.notebook) if outcome.status == OK else {}
        record = Record(outcome.status, outcome.cause, found, run.key, outcome.read)
        files.write(
            self._record_of(run), json.dumps({"parameters": run.parameters} | asdict(record))
        )
        return record

    def survey(self, runs: Iterable[Run]) -> dict[str, Record]:
        """What is done, by name. It also fixes each run's key before anything can change."""
        return {run.name: self.fresh(run) for run in runs if run.key}
