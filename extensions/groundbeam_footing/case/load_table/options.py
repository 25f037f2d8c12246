"""The `loads` block of a case file, which says how to read a table."""

import re
from dataclasses import dataclass, field
from typing import Any

from groundbeam.errors import InputError, one_of, unknown
from groundbeam_footing.case import schema
from groundbeam_footing.case.blocks import Reader
from groundbeam_footing.case.load_table.account import UNKNOWN
from groundbeam_footing.case.load_table.headings import KEYS, MAGNITUDES, QUANTITIES
from groundbeam_footing.case.load_table.load_units import OWN_UNITS, LoadUnit, scaled_unit_in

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
    """None if the key is absent. An empty list confirms that the signs are right."""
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
    as_written: dict[str, Any] = field(default_factory=dict)
    """The block itself, for an offered block to build on."""

    def skips(self, line: int) -> bool:
        return any(line in lines for lines in self.skipped_lines)

    def reads(self, line: int) -> bool:
        return any(line in lines for lines in self.read_lines)


def label(text: str) -> str:
    """Normalise the name of a place or a load case for comparing. Joint 11.0 is joint 11."""
    whole, _, fraction = text.replace(",", ".").partition(".")
    if whole.isdecimal() and fraction and not fraction.strip("0"):
        return whole
    return " ".join(text.casefold().split())


class OptionsReader(Reader):
    """Checks a `loads` block. Its methods' `keys` are the path to a value within that block."""

    def _error(self, message: str, *keys: str) -> InputError:
        return self.document.error(("loads", *keys), message)

    def _text(self, value: Any, *keys: str) -> str:
        if not isinstance(value, str) or not value:
            raise self._error("must have one value", *keys)
        return value

    def _mapping(self, value: Any, example: str, *keys: str) -> dict[str, Any]:
        if value is None:
            return {}
        if not isinstance(value, dict) or not value:
            raise self._error(f"must be a mapping, as in {example}", *keys)
        return value

    def _list(self, value: Any, *keys: str) -> tuple[str, ...]:
        values = value if isinstance(value, list) else [value]
        return tuple(self._text(item, *keys) for item in values)

    def _column_keys(self, value: Any, allowed: tuple[str, ...], key: str) -> tuple[str, ...]:
        """Read a list such as `[force_kn, moment_knm]`."""
        names = tuple(name.lower() for name in self._list(value, key))
        with self.at("loads", key):
            for name in names:
                one_of(allowed, key=name)
        return names

    def _require_filled_in(self, value: Any, *keys: str) -> None:
        if value == UNKNOWN:
            raise self._error(f"is still {UNKNOWN}: fill it in, or remove it", *keys)
        if isinstance(value, dict):
            for name, item in value.items():
                self._require_filled_in(item, *keys, name)

    def _columns(self, data: Any) -> dict[str, str | dict[str, str]]:
        columns: dict[str, str | dict[str, str]] = {}
        for name, value in self._mapping(data, "{x_m: X, force_kn: Fz}", "columns").items():
            if name not in COLUMN_KEYS:
                raise self._error(unknown("key", name, COLUMN_KEYS), "columns", name)
            if name in MAGNITUDES and isinstance(value, dict) and value:
                columns[name] = {
                    action: self._text(title, "columns", name, action)
                    for action, title in value.items()
                }
            else:
                columns[name] = self._text(value, "columns", name)
        is_by_action = [isinstance(columns[name], dict) for name in MAGNITUDES if name in columns]
        if any(is_by_action) and (not all(is_by_action) or "action" in columns):
            cause = "gives some actions columns of their own, so every force and moment needs them"
            raise self._error(f"{cause}, and action has no use", "columns")
        return columns

    def _units(self, data: Any) -> dict[str, LoadUnit]:
        units = {}
        for name, text in self._mapping(data, "{force_kn: tf}", "units").items():
            if name not in QUANTITIES:
                raise self._error(unknown("key", name, QUANTITIES), "units", name)
            quantity = QUANTITIES[name]
            unit = scaled_unit_in(self._text(text, "units", name))
            if unit is None or quantity not in unit.sizes:
                cause = f"{text!r} is no unit of {quantity} that we know"
                raise self._error(f"{cause}, as {OWN_UNITS[quantity]} is", "units", name)
            units[name] = unit
        return units

    def _places(self, data: Any) -> dict[str, dict[str, str]]:
        places = {}
        for name, value in self._mapping(data, "{11: 1.5, 12: 7.5}", "places").items():
            place = value if isinstance(value, dict) else {"x_m": value}
            self.block(schema.PlaceBlock, place, "loads", "places", name)
            places[label(name)] = place
        return places

    def _lines(self, data: Any, wanted: str) -> tuple[range, ...]:
        """Return the ranges of lines that `rows` marks as `wanted`, which is `skip` or `read`."""
        ranges = []
        for name, choice in self._mapping(data, "{4: skip, 20-35: skip}", "rows").items():
            span = re.fullmatch(r"(?P<first>[0-9]{1,9})(?: ?- ?(?P<last>[0-9]{1,9}))?", name)
            if not span or choice not in (SKIP, "read"):
                cause = "must give a row's number, or a range such as 20-35, `skip` or `read`"
                raise self._error(cause, "rows", name)
            first = int(span["first"])
            last = int(span["last"]) if span["last"] else first
            if last < first:
                raise self._error("is a range that ends before it starts", "rows", name)
            if choice == wanted:
                ranges.append(range(first, last + 1))
        return tuple(ranges)

    def options(self, data: Any) -> TableOptions:
        """Read the value of `loads`, which is the name of a file or a block."""
        if isinstance(data, str):
            data = {"file": data}
        self._require_filled_in(data)
        block = self.block(schema.TableBlock, data, "loads")
        columns = self._columns(block.columns)
        places = self._places(block.places)
        if columns and ("place" in columns) != bool(places):
            raise self._error(
                "`places` and a `place` among the columns go together: give both, or neither"
            )
        cases = self._mapping(block.cases, "{DEAD: dead, COMB1: skip}", "cases")
        where = self._mapping(block.where, "{Axis: B}", "where")
        negate = None
        if block.negate is not None:
            negate = self._column_keys(block.negate, MAGNITUDES, "negate")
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
            fill_down=self._column_keys(block.fill_down or [], COLUMN_KEYS, "fill_down"),
            decimal=block.decimal,
            hidden=block.hidden,
            merged=block.merged,
            upward=block.upward,
            as_written=data,
        )
