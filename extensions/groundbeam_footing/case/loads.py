"""The `actions` and `loads` of a case file, and the beam's own weight."""

from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path
from typing import Any

from groundbeam import catalogue
from groundbeam.errors import InputError, one_of
from groundbeam.mechanics.actions import Action, Kind
from groundbeam.mechanics.beam import on_beam, require_action
from groundbeam.mechanics.loads import Force, Load, Strip, breakpoints
from groundbeam.mechanics.section import Section
from groundbeam_footing.case import schema
from groundbeam_footing.case.blocks import Reader
from groundbeam_footing.case.load_table.offer import offered_block
from groundbeam_footing.case.load_table.options import OptionsReader, TableOptions
from groundbeam_footing.case.load_table.reader import MOST_LOADS, LoadTable, read_loads
from groundbeam_footing.case.yaml_file import Document
from groundbeam_footing.tables.sheets import read_sheets

MOST_ACTIONS = 50
CONCRETE_KN_M3 = 25
OWN_WEIGHT = "own weight"


def action(name: str, kind: str, *, reversible: bool = False) -> Action:
    """An action that is `permanent`, `imposed`, `snow` or `wind`, with characteristic loads."""
    kinds = {row["name"]: row for row in catalogue.rows("actions")}
    one_of(kinds, kind=kind)
    law = Kind(kind, *(float(kinds[kind][field.name]) for field in fields(Kind)[1:]))
    return Action(name, kind=law, reversible=reversible)


def own_weight(section: Section, length_m: float, actions: list[Action]) -> tuple[Strip, Action]:
    """A permanent load. It has a kind only beside others, since kinds start the code check."""
    name = OWN_WEIGHT + " of the beam" * any(each.name == OWN_WEIGHT for each in actions)
    permanent = action(name, "permanent")
    if not any(each.kind for each in actions):
        permanent = Action(name, permanent.in_50_years()[1])
    return Strip(0, length_m, round(CONCRETE_KN_M3 * section.area_m2, 6), action=name), permanent


def table_of(case: Path, name: str) -> Path:
    """From the case's folder; failing that, right beside it, where a calculation keeps its copy."""
    given = case.parent / name.replace("\\", "/")
    beside = case.parent / given.name
    return beside if beside.is_file() and not given.exists() else given


def names_a_table(loads: Any) -> bool:
    """Whether `loads` is a file's name or a block, and not a list."""
    return isinstance(loads, str | dict)


def action_names(actions: Any) -> tuple[list[str], list[str]]:
    """The names in an `actions` block that is not yet checked, and those that are permanent."""
    blocks = actions if isinstance(actions, dict) else {}
    kinds = {name: b.get("kind") if isinstance(b, dict) else None for name, b in blocks.items()}
    permanent = [name for name, kind in kinds.items() if str(kind).lower() == "permanent"]
    return [name.casefold() for name in kinds], [name.casefold() for name in permanent]


def table_options(document: Document) -> TableOptions:
    return OptionsReader(document).options(document.data["loads"])


def named_table(document: Document) -> LoadTable:
    """The table that a case's `loads` names."""
    options = table_options(document)
    if not (path := table_of(document.path, options.file)).is_file():
        wanted = f"must be a list, or a table's name: there is no file {path}"
        raise document.error(("loads",), wanted)
    names = action_names(document.data.get("actions"))
    return read_loads(path, partial(read_sheets, path), options, *names)


@dataclass(frozen=True)
class LoadReader(Reader):
    length_m: float | None

    def actions(self, data: Any) -> list[Action]:
        if not isinstance(data, dict) or len(data) > MOST_ACTIONS:
            wanted = f"must give up to {MOST_ACTIONS} names a kind or a cov, as in {{kind: snow}}"
            raise self.document.error(("actions",), wanted)
        found = []
        for name, given in data.items():
            block = self.block(schema.ActionBlock, given, "actions", name)
            if not {"kind", "cov"} & block.model_fields_set:
                raise self.document.error(("actions", name), "needs a kind or a cov")
            with self.at("actions", name):
                kind = action(name, block.kind).kind if block.kind else None
                found.append(Action(name, block.cov, block.distribution, kind, block.reversible))
        return found

    def load(self, data: Any, names: list[str], *keys: str | int) -> Load:
        strip = (kind := schema.load_block(data)) is schema.StripBlock
        if isinstance(data, dict) and "moment_knm" in data and not strip:
            data = {"force_kn": "0", **data}
        block = self.block(kind, data, *keys)
        values = block.model_dump()
        # A spreadsheet may have given the name a capital.
        alike = [name for name in names if name.casefold() == str(values["action"]).casefold()]
        if values["action"] is not None and len(alike) == 1:
            values["action"] = alike[0]
        with self.at(*keys):
            load: Load = (Strip if strip else Force)(**values)
            require_action(load, names)
            on_beam(
                breakpoints([load]), self.length_m, "its edge at " * bool(values.get("width_m"))
            )
        return load

    def _from_table(self, table: LoadTable, names: list[str]) -> list[Load]:
        loads, known = [], [name.casefold() for name in names]
        for given in table.loads:
            try:
                loads.append(LoadReader(Document(Path()), self.length_m).load(given.values, names))
            except InputError as error:
                cause = str(error).removeprefix(".: ")
                if cause.startswith("unknown action"):
                    offer = offered_block(table.table, table.columns, table.options, known, {})
                    cause += f", or map it to an action under `cases`.\n{offer}"
                raise table.table.error(cause, given.row) from None
        return loads

    def loads(self, data: Any, actions: list[Action], table: LoadTable | None) -> list[Load]:
        names = [each.name for each in actions]
        if table:
            found = self._from_table(table, names)
        elif isinstance(data, list):
            found = [
                self.load(each, names, "loads", i) for i, each in enumerate(data[: MOST_LOADS + 1])
            ]
        else:
            raise self.document.error(("loads",), "must be a list, or the name of a table")
        if len(found) > MOST_LOADS:
            raise self.document.error(("loads",), f"has more than the limit of {MOST_LOADS} loads")
        return found
