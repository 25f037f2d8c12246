"""The keys of a case as a sweep's parameters, and the case with some of them changed."""

from copy import deepcopy
from difflib import get_close_matches
from typing import Any, NamedTuple

from groundbeam.errors import InputError
from groundbeam_footing.case import schema
from groundbeam_footing.case.case_file import top_of
from groundbeam_footing.case.draft import drafted
from groundbeam_footing.case.keys import BY_NAME, FIELDS, Key, blocks_in, keys_of, soil_form
from groundbeam_footing.case.yaml_file import Document, Keys
from groundbeam_tools.sweeps.grid import Read, Values
from groundbeam_tools.sweeps.kinds import Kind
from groundbeam_tools.sweeps.values import scaled, typed

KINDS = {"number": "float", "boolean": "bool", "string": "str"}


class Target(NamedTuple):
    block: type[schema.Block]
    key: Key
    places: list[Keys]
    """Those of the blocks that get the value."""


def dotted(keys: Keys) -> str:
    """Rows count from 1, as in the messages about a case."""
    return ".".join(str(key + 1) if isinstance(key, int) else key for key in keys)


def _targets(data: dict[str, Any]) -> dict[str, Target]:
    found = {}
    for place, block in blocks_in(data):
        for key in keys_of(block):
            found[dotted((*place, key.name))] = Target(block, key, [place])
            if place[:1] == ("loads",):
                each = found.setdefault(f"loads.all.{key.name}", Target(block, key, []))
                each.places.append(place)
    # The short forms keep the rest of their block, so that no scatter is lost unseen.
    for name in FIELDS:
        found |= {f"soil.{name}": mean} if (mean := found.get(f"soil.{name}.mean")) else {}
    name_key = next(key for key in keys_of(schema.NamedSoilBlock) if key.name == "name")
    return found | {"soil": Target(schema.NamedSoilBlock, name_key, [("soil",)])}


class Variants(Values):
    def __init__(self, document: Document) -> None:
        top_of(document)
        self.document, (self.data, self.table_account) = document, drafted(document)
        self.targets = _targets(self.data)
        self.names = self.targets.keys()

    def unknown(self, name: str) -> str:
        """A case has too many keys to list, so this lists those of the block that was meant."""
        words = name.lower().replace("[", ".").replace("]", "").split(".")
        depth = next(
            n
            for n in range(len(words), -1, -1)
            if any(known.split(".")[:-1][:n] == words[:n] for known in self.names)
        )
        near = [known for known in self.names if known.split(".")[:-1][:depth] == words[:depth]]
        options = list(dict.fromkeys(known.split(".")[depth] for known in near))
        ends_alike = [known for known in near if known.endswith(f".{words[-1]}")]
        nearest = ends_alike[:1] or get_close_matches(name, near, n=1)
        if words[:depth] == ["loads"]:
            options, nearest = [f"all, or a number from 1 to {len(self.data['loads'])}"], []
        hint = f" Did you mean {nearest[0]}?" if nearest else ""
        after = f"After {'.'.join(words[:depth])}, choose" if depth else "Choose"
        return f"this case has no key {name!r}.{hint} {after} from: {', '.join(options)}"

    def of(self, name: str, text: str, read: Read = None, factor: float = 1) -> Any:
        block, key, _ = self.targets[name]
        kind = Kind(KINDS[key.kind], optional=key.kind == "number" and not key.required)
        if (value := scaled(typed(text, kind, read), factor)) is not None:
            schema.require_fitting(block, key.name, str(value))
        return value

    def changed(self, values: dict[str, Any]) -> Document:
        """A value of None drops its key."""
        data, lines, set_by = deepcopy(self.data), dict(self.document.lines), dict[Keys, str]()
        if "soil" in values and soil_form(data["soil"]) != BY_NAME:
            data["soil"] = {}
        for name, value in values.items():
            _, key, places = self.targets[name]
            for place in places:
                if (other := set_by.setdefault((*place, key.name), name)) != name:
                    raise InputError(f"{other} and {name} set the same key: keep one")
                block = self._block(data, place)
                if value is None:
                    block.pop(key.name, None)
                else:
                    block[key.name] = str(value).lower() if key.kind == "boolean" else str(value)
        return Document(self.document.path, data, lines)

    def _block(self, data: Any, place: Keys) -> dict[str, Any]:
        for depth, step in enumerate(place, start=1):
            data = data[step] if isinstance(step, int) else data.setdefault(step, {})
            rows = depth < len(place) and isinstance(place[depth], int)
            if not isinstance(data, list if rows else dict):
                raise self.document.error(place[:depth], "must be a mapping of keys")
        return data
