"""Concrete, rebar, I-beams, typical soils and the papers' printed values, from `data/`."""

import csv
from dataclasses import dataclass, fields
from functools import cache
from typing import Any

import yaml

from groundbeam.errors import InputError, one_of, unknown
from groundbeam.inputs.resources import DATA
from groundbeam.mechanics.beam import ModelError
from groundbeam.mechanics.materials import Concrete, Materials, Rebar
from groundbeam.mechanics.soil import TypicalSoil
from groundbeam.mechanics.steel import IBeam

_TO_LATIN = str.maketrans("АВБС,", "ABBS.", " \t\u00a0")


@cache
def rows(table: str) -> tuple[dict[str, str], ...]:
    with (DATA / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


def class_name(name: object) -> str:
    """A class or section name in Latin capitals, whichever alphabet it came in."""
    return str(name).upper().translate(_TO_LATIN)


def _by_class(table: str, name: object, what: str) -> dict[str, str]:
    known = {row["name"]: row for row in rows(table)}
    if class_name(name) in known:
        return known[class_name(name)]
    other = "rebar" if table == "concrete" else "concrete"
    if any(row["name"] == class_name(name) for row in rows(other)):
        raise InputError(f"{name} is a class of {other}, not of {table}: use {', '.join(known)}")
    raise InputError(unknown(what, name, known))


def concrete(
    name: str, control: str = "cube", gamma_bt: float | None = None, modulus_law: str = "paper-3"
) -> Concrete:
    """A class of SP 63, from B10 to B60."""
    row = _by_class("concrete", name, "concrete class")
    return Concrete(
        row["name"],
        float(row["normative_cube_mpa"]),
        float(row["normative_prism_mpa"]),
        float(row["normative_tensile_mpa"]),
        control=control,
        gamma_bt=gamma_bt,
        modulus_law=modulus_law,
    )


def rebar(name: str, gamma_s: float = 1.15) -> Rebar:
    """A class of reinforcing steel, such as A400."""
    row = _by_class("rebar", name, "rebar class")
    return Rebar(row["name"], float(row["normative_yield_mpa"]), gamma_s)


def materials(concrete_class: str, bars: str, stirrups: str, **options: Any) -> Materials:
    """Three class names as one set of materials. `options` go to `concrete`."""
    return Materials(concrete(concrete_class, **options), rebar(bars), rebar(stirrups))


def _built(kind: Any, row: dict[str, str]) -> Any:
    return kind(row["name"], *(float(row[field.name]) for field in fields(kind)[1:]))


def typical_soil(name: str) -> TypicalSoil:
    """Handbook values for a soil such as `loam`, by its English or Russian name. Not site data."""
    wanted = str(name).lower().replace("_", " ").replace("-", " ").split()
    for row in rows("soils"):
        if wanted in (row["name"].split("-"), row["russian"].split()):
            return _built(TypicalSoil, row)
    raise InputError(unknown("soil", name, [row["name"] for row in rows("soils")]))


def i_beams(catalogue: str = "sto") -> list[IBeam]:
    """The normal I-beams of STO ASChM 20-93 (`sto`) or of GOST R 57837-2017 (`gost`)."""
    chosen = str(catalogue).strip().lower()
    one_of(("sto", "gost"), catalogue=chosen)
    return [_built(IBeam, row) for row in rows("i_beams") if row["catalogue"] == chosen]


def i_beam(name: str, catalogue: str = "sto") -> IBeam:
    known = {class_name(beam.name): beam for beam in i_beams(catalogue)}
    if class_name(name) not in known:
        raise InputError(unknown("I-beam", class_name(name), known))
    return known[class_name(name)]


def model_errors() -> tuple[ModelError, ...]:
    """The lognormal factors of the JCSS Probabilistic Model Code."""
    return tuple(
        ModelError(
            row["limit_state"], row["on"] == "capacity", float(row["mean"]), float(row["cov"])
        )
        for row in rows("model_errors")
    )


@dataclass(frozen=True)
class Printed:
    """What a paper takes as given, and its results as text with their printed digits."""

    inputs: dict[str, Any]
    results: dict[str, str]


def printed(paper: int) -> Printed:
    path = DATA / "printed" / f"paper-{paper}.yml"
    if not path.is_file():
        raise InputError(f"paper {paper} has no printed numbers")
    return Printed(**yaml.safe_load(path.read_text(encoding="utf-8")))
