"""The keys that a case may have, as the schema gives them, for a sweep or a form to offer."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from groundbeam import catalogue
from groundbeam_footing.case import schema
from groundbeam_footing.case.case_file import VERSION
from groundbeam_footing.case.soil import MODELS, model_name
from groundbeam_footing.case.yaml_file import Keys

Block = type[schema.Block]
BY_NAME = "by name"
BLOCKS: dict[str, Block] = {
    "section": schema.SectionBlock,
    "materials": schema.MaterialsBlock,
    "beam": schema.BeamBlock,
    "limits": schema.LimitsBlock,
}
SOILS: dict[str, Block] = {
    BY_NAME: schema.NamedSoilBlock,
    "winkler": schema.WinklerBlock,
    "pasternak": schema.PasternakBlock,
    "half-plane": schema.HalfPlaneBlock,
    "layer": schema.LayerBlock,
}
FIELDS: dict[str, Block] = {"c1_kn_m2": schema.C1Block, "c2_kn": schema.C2Block}


class Key(NamedTuple):
    """A key that holds one value."""

    name: str
    kind: str
    """`number`, `boolean` or `string`."""
    choices: tuple[str, ...]
    required: bool
    default: Any
    hint: str


def _listed(block: Block, name: str) -> tuple[str, ...]:
    """The choices that stand in the shipped tables, and not in the schema."""
    if block is schema.Top:
        return tuple(str(n + 1) for n in range(VERSION) if name == "version")
    tables = {"concrete": "concrete", "bars": "rebar", "stirrups": "rebar", "name": "soils"}
    if name in tables:
        return tuple(row["name"] for row in catalogue.rows(tables[name]))
    return MODELS if name == "model" else ()


@cache
def keys_of(block: Block) -> tuple[Key, ...]:
    found = []
    for name, about in block.model_json_schema()["properties"].items():
        about = about.get("anyOf", [{}])[0] | about
        if kind := about.get("type"):
            listed = ("true", "false") if kind == "boolean" else _listed(block, name)
            choices, required = about.get("enum", listed), block.model_fields[name].is_required()
            said = about.get("default"), about.get("description", "")
            found.append(Key(name, kind, tuple(choices), required, *said))
    return tuple(found)


def soil_form(soil: Any) -> str | None:
    """Which of `SOILS` it is, if any."""
    if not isinstance(soil, dict):
        return None
    form = BY_NAME if "name" in soil else model_name(soil.get("model"))
    return form if form in SOILS else None


def _members(parent: Any, name: str) -> list[tuple[Any, Any]]:
    held = parent.get(name)
    if isinstance(held, list):
        return list(enumerate(held))
    return list(held.items()) if isinstance(held, dict) else []


def blocks_in(data: dict[str, Any]) -> Iterator[tuple[Keys, Block]]:
    """The place and the kind of each block of a `drafted` case, and of those that it may add."""
    yield (), schema.Top
    yield from (((name,), block) for name, block in BLOCKS.items())
    soil = SOILS[soil_form(data.get("soil")) or BY_NAME]
    yield ("soil",), soil
    yield from ((("soil", name), FIELDS[name]) for name in FIELDS if name in soil.model_fields)
    if soil is schema.LayerBlock:
        strata = _members(data["soil"], "strata")
        yield from ((("soil", "strata", i), schema.StratumBlock) for i, _ in strata)
    yield from ((("actions", name), schema.ActionBlock) for name, _ in _members(data, "actions"))
    yield from ((("loads", i), schema.load_block(load)) for i, load in _members(data, "loads"))
