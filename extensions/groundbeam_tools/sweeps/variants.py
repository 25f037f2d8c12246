"""The keys of a case as a sweep's parameters, and the case with some of them changed."""

from contextlib import suppress
from copy import deepcopy
from difflib import get_close_matches
from typing import Any, NamedTuple

from groundbeam.errors import InputError
from groundbeam_footing.case import schema
from groundbeam_footing.case.case_file import top_of
from groundbeam_footing.case.draft import drafted
from groundbeam_footing.case.keys import BY_NAME, FIELDS, Key, blocks_in, keys_of, soil_form
from groundbeam_footing.case.yaml_file import Document, Keys
from groundbeam_tools.sweeps.columns import CATALOGUED
from groundbeam_tools.sweeps.grid import Sweepable
from groundbeam_tools.sweeps.kinds import Kind
from groundbeam_tools.sweeps.known_parameters import NAME_CHECKS
from groundbeam_tools.sweeps.values import NumberReader, parse_value, scaled

KIND_OF_KEY = {"number": "float", "boolean": "bool", "string": "str"}


class _CaseKey(NamedTuple):
    """What one parameter, such as `section.height_m`, sets in the case."""

    key: Key
    places: list[Keys]
    """The path to each block that gets the value. Only `loads.all` has more than one."""


def _dotted(path: Keys) -> str:
    """Rows count from 1, as in the messages about a case."""
    return ".".join(str(step + 1) if isinstance(step, int) else step for step in path)


def _case_keys(data: dict[str, Any]) -> dict[str, _CaseKey]:
    """All that can be swept in this case, by the name of its parameter."""
    by_name = {}
    for place, block in blocks_in(data):
        for key in keys_of(block):
            by_name[_dotted((*place, key.name))] = _CaseKey(key, [place])
            if place[:1] == ("loads",):
                all_loads = by_name.setdefault(f"loads.all.{key.name}", _CaseKey(key, []))
                all_loads.places.append(place)
    # The short forms keep the rest of their block, so that no scatter is lost unseen.
    for field in FIELDS:
        if f"soil.{field}.mean" in by_name:
            by_name[f"soil.{field}"] = by_name[f"soil.{field}.mean"]
    soil_name = next(key for key in keys_of(schema.NamedSoilBlock) if key.name == "name")
    by_name["soil"] = _CaseKey(soil_name, [("soil",)])
    return by_name


class Variants(Sweepable):
    def __init__(self, document: Document) -> None:
        top_of(document)  # which refuses a file that is no case
        self.document = document
        self.data, self.table_account = drafted(document)
        self.case_keys = _case_keys(self.data)
        self.names = self.case_keys.keys()

    def _names_under(self, block: list[str]) -> list[str]:
        prefix = "".join(f"{word}." for word in block)
        return [name for name in self.names if name.startswith(prefix)]

    def describe_unknown(self, name: str) -> str:
        """A case has too many keys to list, so this lists those of the block that was meant."""
        words = name.lower().replace("[", ".").replace("]", "").split(".")
        block = list(words)
        while not self._names_under(block):
            block.pop()
        candidates = self._names_under(block)
        if block == ["loads"]:
            hint = ""
            options = f"all, or a number from 1 to {len(self.data['loads'])}"
        else:
            same_ending = [known for known in candidates if known.endswith(f".{words[-1]}")]
            nearest = same_ending or get_close_matches(name, candidates, n=1)
            hint = f" Did you mean {nearest[0]}?" if nearest else ""
            next_words = dict.fromkeys(known.split(".")[len(block)] for known in candidates)
            options = ", ".join(next_words)
        choose = f"After {'.'.join(block)}, choose" if block else "Choose"
        return f"this case has no key {name!r}.{hint} {choose} from: {options}"

    def parse(
        self, name: str, text: str, read_number: NumberReader | None = None, factor: float = 1
    ) -> Any:
        """A value out of its range is let through: it spoils only the variants that have it."""
        key = self.case_keys[name].key
        kind = Kind(KIND_OF_KEY[key.kind], optional=key.kind == "number" and not key.required)
        return scaled(parse_value(text, kind, read_number), factor)

    def usual_spelling(self, name: str, value: Any) -> Any:
        """Such as `B20` for `b20`, or `loam` for `суглинок`. An unknown word stays as it is."""
        key = self.case_keys[name].key
        if key.kind != "string" or not key.choices:
            return value
        if value.lower() in key.choices:
            return value.lower()
        catalogued = "soil" if key.name == "name" else key.name
        if catalogued in CATALOGUED:
            with suppress(InputError):
                return NAME_CHECKS[catalogued](value)
        return value

    def changed(self, values: dict[str, Any]) -> Document:
        """A copy of the case with these values. A value of None drops its key."""
        data = deepcopy(self.data)
        if "soil" in values and soil_form(data["soil"]) != BY_NAME:
            data["soil"] = {}
        set_by: dict[Keys, str] = {}
        for name, value in values.items():
            key, places = self.case_keys[name]
            for place in places:
                path = (*place, key.name)
                if path in set_by:
                    raise InputError(f"{set_by[path]} and {name} set the same key: keep one")
                set_by[path] = name
                block = self._block_at(data, place)
                if value is None:
                    block.pop(key.name, None)
                else:
                    block[key.name] = str(value).lower() if key.kind == "boolean" else str(value)
        return Document(self.document.path, data, dict(self.document.lines))

    def _block_at(self, data: dict[str, Any], place: Keys) -> dict[str, Any]:
        """The block at this path, which is added if the case lacks it."""
        node: Any = data
        for depth, step in enumerate(place, start=1):
            node = node[step] if isinstance(step, int) else node.setdefault(step, {})
            next_is_a_row = depth < len(place) and isinstance(place[depth], int)
            if not isinstance(node, list if next_is_a_row else dict):
                raise self.document.error(place[:depth], "must be a mapping of keys")
        return node
