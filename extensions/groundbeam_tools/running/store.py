"""A folder of executed notebooks, each with a record of what it was made from."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

from groundbeam_tools import files
from groundbeam_tools.notebooks import Notebook, results, tidied
from groundbeam_tools.running import freshness
from groundbeam_tools.running.jobs import OK, Outcome

NOT_RUN = "not run"


def _names_a_file(value: Any) -> bool:
    try:
        return isinstance(value, str) and Path(value).is_file()
    except (OSError, ValueError):
        return False


@dataclass(frozen=True)
class Run:
    """A notebook with one set of parameters."""

    notebook: Notebook
    parameters: dict[str, Any] = field(default_factory=dict)
    remarks: dict[str, str] = field(default_factory=dict)
    """The user's own notes, which only go into the table of results."""
    translated: dict[str, Any] | None = None
    """What the notebook gets in place of `parameters`, if those are the keys of a case."""

    @property
    def injected(self) -> dict[str, Any]:
        """The values that papermill sets."""
        return self.parameters if self.translated is None else self.translated

    @cached_property
    def name(self) -> str:
        """A file name of plain letters and digits, whatever the values hold."""
        if not self.parameters:
            return self.notebook.path.stem
        words = re.findall(r"[A-Za-z0-9]+", " ".join(map(str, self.parameters.values())))
        label = "-".join(words)[:50].rstrip("-")
        digest = freshness.digest(self.notebook.path.stem, self.parameters)[:12]
        return f"{label}-{digest}" if label else digest

    @property
    def input_files(self) -> list[str]:
        """The files that the parameters or the code name outright."""
        candidates = list(self.notebook.possible_files)
        for value in (self.notebook.defaults | self.injected).values():
            candidates.extend(value if isinstance(value, list) else [value])
        return sorted({name for name in candidates if _names_a_file(name)})

    @cached_property
    def key(self) -> str:
        """A digest of all that the result depends on, as far as is known before the run."""
        code = freshness.environment_digest(), self.notebook.json
        inputs = {name: freshness.file_digest(name) for name in self.input_files}
        return freshness.digest(code, self.injected, inputs)


@dataclass(frozen=True)
class Record:
    """How a run ended. The fields are stored as JSON, under these names."""

    status: str = NOT_RUN
    cause: str = ""
    results: dict[str, Any] = field(default_factory=dict)
    key: str = ""
    read: dict[str, str] = field(default_factory=dict)
    """The digest of each input file that the kernel opened."""


@dataclass(frozen=True)
class Store:
    folder: Path

    def notebook_path(self, run: Run) -> Path:
        return self.folder / f"{run.name}.ipynb"

    def _record_path(self, run: Run) -> Path:
        return self.folder / f"{run.name}.json"

    def _current_record(self, run: Run, key: str) -> Record:
        with suppress(OSError, ValueError, TypeError, KeyError):
            stored = json.loads(self._record_path(run).read_bytes())
            record = Record(**{entry.name: stored[entry.name] for entry in fields(Record)})
            if (
                record.status == OK
                and record.key == key
                and self.notebook_path(run).is_file()
                and freshness.unchanged(record.read)
            ):
                return record
        return Record()

    def current_records(self, runs: Iterable[Run]) -> dict[str, Record]:
        """Each run's record by its name. It is blank unless a good run had these very inputs."""
        # Reading `run.key` here also fixes it, before any run can change an input.
        return {run.name: self._current_record(run, run.key) for run in runs}

    def save(self, run: Run, outcome: Outcome) -> Record:
        # The record goes last, so a run that is cut short between the two counts as not run.
        self._record_path(run).unlink(missing_ok=True)
        files.write(self.notebook_path(run), tidied(outcome.notebook or run.notebook.json))
        record = Record(
            status=outcome.status,
            cause=outcome.cause,
            results=results(outcome.notebook) if outcome.status == OK else {},
            key=run.key,
            read=outcome.read,
        )
        stored = {"parameters": run.parameters} | asdict(record)
        files.write(self._record_path(run), json.dumps(stored))
        return record
