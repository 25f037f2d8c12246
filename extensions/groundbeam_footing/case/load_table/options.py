"""The `loads` block of a case file, which says how to read a table."""

import re
from dataclasses import dataclass, field
from typing import Any

from groundbeam.errors import one_of, unknown
from groundbeam_footing.case import schema
from groundbeam_footing.case.blocks import Reader
from groundbeam_footing.case.load_table.account import UNKNOWN
from groundbeam_footing.case.load_table.headings import KEYS, MAGNITUDES, QUANTITIES
from groundbeam_footing.case.load_table.load_units import OWN_UNITS, LoadUnit, scaled_unit_in
from groundbeam_footing.case.yaml_file import Keys

SKIP = "skip"
COLUMN_KEYS = ("place", *KEYS)


@dataclass(frozen=True)
class TableOptions:
    """The defaults are those of `loads: FILE`. The manual explains each key."""

    file: str = ""
    sheet: str = ""
    columns: dict[str, str | dict[str, str]] = field(default_factory=dict)
    """For each key, a heading; or, where each action has columns of its own, a heading for each."""
    units: dict[str, LoadUnit] = field(default_factory=dict)
    negate: tuple[str, ...] | None = None
    places: dict[str, dict[str, str]] = field(default_factory=dict)
    """For each place, its `x_m` and perhaps its `width_m`."""
    cases: dict[str, str] = field(default_factory=dict)
    where: dict[str, tuple[str, ...]] = field(default_factory=dict)
    skipped_lines: tuple[range, ...] = ()
    read_lines: tuple[range, ...] = ()
    """Those that `rows` says are loads, whatever they look like."""
    fill_down: tuple[str, ...] = ()
    decimal: str | None = None
    hidden: str | None = None
    merged: str | None = None
    upward: bool = False
    given: dict[str, Any] = field(default_factory=dict)
    """The block as it was written, for an offer to build on."""

    def skips(self, line: int) -> bool:
        return any(line in lines for lines in self.skipped_lines)

    def reads(self, line: int) -> bool:
        return any(line in lines for lines in self.read_lines)


def label(text: str) -> str:
    """The name of a place or a case, as it is compared. A joint 11.0 is the joint 11."""
    whole, _, fraction = text.replace(",", ".").partition(".")
    if whole.isdecimal() and fraction and not fraction.strip("0"):
        return whole
    return " ".join(text.casefold().split())


class OptionsReader(Reader):
    def _text(self, value: Any, *keys: str) -> str:
        if not isinstance(value, str) or not value:
            raise self.document.error(("loads", *keys), "must have one value")
        return value

    def _mapping(self, value: Any, example: str, *keys: str) -> dict[str, Any]:
        if value is None:
            return {}
        if not isinstance(value, dict) or not value:
            raise self.document.error(("loads", *keys), f"must be a mapping, as in {example}")
        return value

    def _list(self, value: Any, *keys: str) -> tuple[str, ...]:
        values = value if isinstance(value, list) else [value]
        return tuple(self._text(item, *keys) for item in values)

    def _keys(self, value: Any, allowed: tuple[str, ...], name: str) -> tuple[str, ...]:
        names = tuple(item.lower() for item in self._list(value, name))
        with self.at("loads", name):
            for item in names:
                one_of(allowed, key=item)
        return names

    def _require_filled_in(self, value: Any, keys: Keys) -> None:
        if value == UNKNOWN:
            raise self.document.error(keys, f"is still {UNKNOWN}: fill it in, or remove it")
        if isinstance(value, dict):
            for name, item in value.items():
                self._require_filled_in(item, (*keys, name))

    def _columns(self, data: Any) -> dict[str, str | dict[str, str]]:
        columns: dict[str, str | dict[str, str]] = {}
        for name, title in self._mapping(data, "{x_m: X, force_kn: Fz}", "columns").items():
            if name not in COLUMN_KEYS:
                raise self.document.error(
                    ("loads", "columns", name), unknown("key", name, COLUMN_KEYS)
                )
            if isinstance(title, dict) and title and name in MAGNITUDES:
                columns[name] = {a: self._text(t, "columns", name, a) for a, t in title.items()}
            else:
                columns[name] = self._text(title, "columns", name)
        by_action = [isinstance(columns[name], dict) for name in MAGNITUDES if name in columns]
        if any(by_action) and (not all(by_action) or "action" in columns):
            cause = "gives some actions columns of their own, so every force and moment needs them"
            raise self.document.error(("loads", "columns"), f"{cause}, and action has no use")
        return columns

    def _units(self, data: Any) -> dict[str, LoadUnit]:
        units = {}
        for name, text in self._mapping(data, "{force_kn: tf}", "units").items():
            keys = ("loads", "units", name)
            if name not in QUANTITIES:
                raise self.document.error(keys, unknown("key", name, QUANTITIES))
            unit, quantity = scaled_unit_in(self._text(text, "units", name)), QUANTITIES[name]
            if unit is None or quantity not in unit.sizes:
                cause = f"{text!r} is no unit of {quantity} that we know"
                raise self.document.error(keys, f"{cause}, as {OWN_UNITS[quantity]} is")
            units[name] = unit
        return units

    def _places(self, data: Any) -> dict[str, dict[str, str]]:
        places = {}
        for name, given in self._mapping(data, "{11: 1.5, 12: 7.5}", "places").items():
            place = given if isinstance(given, dict) else {"x_m": given}
            self.block(schema.PlaceBlock, place, "loads", "places", name)
            places[label(name)] = place
        return places

    def _lines(self, data: Any, wanted: str) -> tuple[range, ...]:
        chosen = []
        for name, choice in self._mapping(data, "{4: skip, 20-35: skip}", "rows").items():
            span = re.fullmatch(r"([0-9]{1,9})(?: ?- ?([0-9]{1,9}))?", name)
            if not span or choice not in (SKIP, "read"):
                cause = "must give a row's number, or a range such as 20-35, `skip` or `read`"
                raise self.document.error(("loads", "rows", name), cause)
            if choice == wanted:
                chosen.append(range(int(span[1]), int(span[2] or span[1]) + 1))
        return tuple(chosen)

    def options(self, data: Any) -> TableOptions:
        """`data` is the name of a file, or a block."""
        data = {"file": data} if isinstance(data, str) else data
        self._require_filled_in(data, ("loads",))
        block = self.block(schema.TableBlock, data, "loads")
        columns, places = self._columns(block.columns), self._places(block.places)
        if columns and ("place" in columns) != bool(places):
            cause = "`places` and a `place` among the columns go together: give both, or neither"
            raise self.document.error(("loads",), cause)
        cases = self._mapping(block.cases, "{DEAD: dead, COMB1: skip}", "cases")
        where = self._mapping(block.where, "{Axis: B}", "where")
        negate = None if block.negate is None else self._keys(block.negate, MAGNITUDES, "negate")
        return TableOptions(
            file=block.file,
            sheet=block.sheet or "",
            columns=columns,
            units=self._units(block.units),
            negate=negate,
            places=places,
            cases={label(case): self._text(name, "cases", case) for case, name in cases.items()},
            where={title: self._list(values, "where", title) for title, values in where.items()},
            skipped_lines=self._lines(block.rows, SKIP),
            read_lines=self._lines(block.rows, "read"),
            fill_down=self._keys(block.fill_down or [], COLUMN_KEYS, "fill_down"),
            decimal=block.decimal,
            hidden=block.hidden,
            merged=block.merged,
            upward=block.upward,
            given=data,
        )
