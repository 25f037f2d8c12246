"""The words, symbols and units that a chart shows for each parameter, result and value."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import yaml

from groundbeam.resources import DATA

_KEY_OF_A_ROW = re.compile(r"(?P<list>loads|actions|soil\.strata)\.(?P<row>.+)\.(?P<key>\w+)")


class Label(NamedTuple):
    text: str
    """All of it, such as `Height of the section h, m`."""
    words: str
    """How the text begins, as that reads in the middle of a sentence: `height of the section`."""
    symbol: str = ""
    """Only a built-in label has one. What follows `_` in it is a subscript."""

    @property
    def opening_words(self) -> str:
        """The words as they read at the start of a sentence."""
        return self.text[: len(self.words)]


@cache
def wording() -> dict[str, Any]:
    """The built-in labels, as their file holds them."""
    return yaml.safe_load((DATA / "labels" / "en.yml").read_text("utf-8"))


def _label(words: str, symbol: str = "", unit: str = "") -> Label:
    text = words
    # A lone letter is someone's symbol, and w is not W.
    if len(words.split(" ")[0]) > 1:
        text = words[0].upper() + words[1:]
    if symbol:
        text += f" {symbol}"
    if unit:
        text += f", {unit}"
    return Label(text, words, symbol)


def _split_unit(words: list[str]) -> tuple[list[str], str]:
    """The words before the longest ending that is a unit, and that unit, which may be empty."""
    for start in range(1, len(words)):
        ending = "_".join(words[start:])
        unit = wording()["units"].get(ending.lower())
        if not unit or ending == "M":  # which is a moment, as in std_M
            continue
        if words[start - 1] != "per":
            return words[:start], unit
        before, numerator = _split_unit(words[: start - 1])
        if numerator:
            return before, f"{numerator}/{unit}"
        break
    return words, ""


def _label_from_name(name: str) -> Label:
    """Such as `Wall load, kN/m` for `wall_load_kn_m`. It has no symbol, since we know of none."""
    words, unit = _split_unit([word for word in name.split("_") if word])
    return _label(" ".join(words) or name, unit=unit)


@dataclass(frozen=True)
class Labels:
    """The labels for the sweep of one notebook or case."""

    entries: Mapping[str, list[str]] = field(default_factory=dict)
    """The built-in ones that hold here, each as its words, symbol and unit."""
    own: Mapping[str, str] = field(default_factory=dict)
    """The user's, which win."""

    def built_in(self, name: str) -> Label | None:
        if name in self.entries:
            return _label(*self.entries[name])
        match = _KEY_OF_A_ROW.fullmatch(name)
        if match is None:
            return None
        any_row = f"{match['list']}.*"
        entry = self.entries.get(f"{any_row}.{match['key']}")
        if entry is None:
            return None
        prefixes = wording()["rows"]
        prefix = prefixes.get(f"{match['list']}.{match['row']}", prefixes[any_row])
        words, *symbol_and_unit = entry
        return _label(prefix.format(row=match["row"]) + words, *symbol_and_unit)

    def of(self, name: str) -> Label:
        """The label of a parameter or a result."""
        if name in self.own:
            return Label(text=self.own[name], words=self.own[name])
        return self.built_in(name) or _label_from_name(name)

    def of_value(self, name: str, value: Any) -> str:
        """One value of the parameter `name`, as words or as a number."""
        if value is None or value == "" or isinstance(value, bool):
            return wording()["plain values"][str(value)]
        if not isinstance(value, str):
            return f"{value:.12g}".replace("-", "−")
        known = wording()["soils"]
        if self.built_in(name):
            known = known | wording()["values"].get(name.rpartition(".")[2], {})
        return known.get(value, value)


def labels_of_case() -> Labels:
    return Labels(wording()["any notebook"] | wording()["case"])


def labels_of_notebook(stem: str, own: Mapping[str, str]) -> Labels:
    """A shipped notebook is known by its file's name. In any other, `height_m` may be a wall's."""
    entries = wording()["any notebook"]
    if stem in wording()["notebooks"]:
        entries = entries | wording()["shipped notebooks"] | wording()["notebooks"][stem]
    return Labels(entries, own)
