"""Each tested beam, beside what the library's formulas predict for it.

The tables are CSV files with these columns, in mm, MPa, kN and kN·m:

- `shear_ad2_to_3.csv`: series, b_mm, h_mm, d_mm, a_mm, fc_mpa, rho_l, fy_mpa, rho_v, fyv_mpa,
  v_test_kn, note
- `shear_no_stirrups.csv`: b_mm, a_mm, d_mm, as_mm2, fc_mpa, v_test_kn, test_over_ec2_published, nr
- `bending_controls.csv`: b_mm, h_mm, bar_offset_mm, rho_tension_pct_of_bh, fy_mpa, fsu_mpa, fc_mpa,
  m_test_knm
- `cracking_bosco1990.csv`: specimen, fcm_mpa, b_mm, h_mm, span_mm, bars, bar_mm, p_crack_kn
"""

import csv
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import groundbeam as gb
from groundbeam import catalogue
from groundbeam.mechanics import shear
from groundbeam.mechanics.section import bending_capacity_knm
from groundbeam.mechanics.tee import Face

CYLINDER_OVER_CUBE = 0.8
USUAL_YIELD_MPA = 500.0  # where a table gives none
CLASSES = [gb.concrete(row["name"]) for row in catalogue.rows("concrete")]
CUBES = [each.cube_mpa.mean for each in CLASSES]


class Specimen(NamedTuple):
    series: str
    ratio: float
    """The test over the prediction."""
    at_least: bool
    """Whether the beam failed in another way first, so that `ratio` is a lower bound."""
    depth_m: float
    cube_mpa: float
    steel_ratio: float
    stirrups_mpa: float = 0.0


def _rows(path: Path, strength: str = "fc_mpa") -> Iterator[dict[str, Any]]:
    """Those whose concrete is within our classes, with the strengths that those classes have."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            values: dict[str, Any] = dict(row)
            for key, cell in row.items():
                with suppress(ValueError):
                    values[key] = float(cell)
            if CUBES[0] <= (cube := values[strength] / CYLINDER_OVER_CUBE) <= CUBES[-1]:
                prism = np.interp(cube, CUBES, [each.prism_mpa.mean for each in CLASSES])
                tensile = np.interp(cube, CUBES, [each.tensile_mpa.mean for each in CLASSES])
                yield values | {"cube": cube, "prism": prism, "tensile": tensile}


def _section(
    width_mm: float, depth_mm: float, bars_mm2: float, stirrup_ratio: float = 0
) -> gb.Section:
    width, depth = width_mm / 1e3, depth_mm / 1e3
    return gb.Section(
        width, 1.1 * depth, 0.1 * depth, bars_mm2, 0, 1e6 * stirrup_ratio * width, 1.0
    )


def _bending_knm(section: gb.Section, prism_mpa: float, yield_mpa: float) -> float:
    limit = gb.Rebar("", yield_mpa).limit_depth_ratio
    return float(bending_capacity_knm(section, prism_mpa, yield_mpa, limit))


def _in_shear(row: dict[str, Any], section: gb.Section, formula: str, series: str) -> Specimen:
    """No crack is longer than the span from the load to the support."""
    span, depth, steel = row["a_mm"] / 1e3, section.depth_m, row.get("fyv_mpa") or USUAL_YIELD_MPA
    cracks = np.linspace(0.3 * depth, span, 400)
    resist = shear.unbounded_resistance_kn if formula == "paper" else shear.bounded_resistance_kn
    predicted = resist(section, row["tensile"], steel, cracks).min()
    if formula == "sp63":
        predicted = min(
            predicted, shear.STRUT_FACTOR * 1e3 * row["prism"] * section.width_m * depth
        )
    bent = row["v_test_kn"] * span >= _bending_knm(
        section, row["prism"], row.get("fy_mpa", USUAL_YIELD_MPA)
    )
    ratios = section.steel_m2[0] / section.width_m / depth, row.get("rho_v", 0) * steel
    return Specimen(series, row["v_test_kn"] / predicted, bent, depth, row["cube"], *ratios)


def short_beams(folder: Path, formula: str, *, stirrups: bool) -> Iterator[Specimen]:
    for row in _rows(folder / "shear_ad2_to_3.csv"):
        if bool(row["rho_v"]) == stirrups and not row["note"]:
            bars = row["rho_l"] * row["b_mm"] * row["d_mm"]
            yield _in_shear(
                row, _section(row["b_mm"], row["d_mm"], bars, row["rho_v"]), formula, row["series"]
            )


def without_stirrups(folder: Path) -> Iterator[Specimen]:
    """The table names no series, so beams of one width stand for one."""
    for row in _rows(folder / "shear_no_stirrups.csv"):
        if row["nr"] not in (29, 30):  # these disagree with their own published ratio
            section = _section(row["b_mm"], row["d_mm"], row["as_mm2"])
            yield _in_shear(row, section, "sp63", f"{row['b_mm']:g}")


def in_bending(folder: Path) -> Iterator[Specimen]:
    """A moment that the bars could not give even at their breaking strength is a wrong entry."""
    for row in _rows(folder / "bending_controls.csv"):
        depth, bars = (
            row["h_mm"] - row["bar_offset_mm"],
            row["rho_tension_pct_of_bh"] * row["b_mm"] * row["h_mm"] / 100,
        )
        if row["m_test_knm"] <= bars * row["fsu_mpa"] * depth / 1e6:
            predicted = _bending_knm(
                _section(row["b_mm"], depth, bars), row["prism"], row["fy_mpa"]
            )
            series = f"{row['b_mm']:g} by {row['h_mm']:g}"
            yield Specimen(
                series,
                row["m_test_knm"] / predicted,
                False,
                depth / 1e3,
                row["cube"],
                bars / row["b_mm"] / depth,
            )


def in_cracking(folder: Path, formula: str) -> Iterator[Specimen]:
    """In three-point bending, under the beam's weight too. Each size is a series."""
    for row in _rows(folder / "cracking_bosco1990.csv", "fcm_mpa"):
        if not row["p_crack_kn"]:
            continue
        bars, span = row["bars"] * np.pi * row["bar_mm"] ** 2 / 4, row["span_mm"] / 1e3
        face = Face(_section(row["b_mm"], row["h_mm"] / 1.1, bars), hogging=False)
        modulus = face.code_modulus_m3 if formula == "sp63" else face.plastic_modulus_m3
        predicted = 1e3 * row["tensile"] * modulus(CLASSES[0].modulus_mpa(row["cube"]))
        section = face.section
        moment = row["p_crack_kn"] * span / 4 + 25 * section.area_m2 * span**2 / 8
        ratio = section.steel_m2[0] / section.width_m / section.depth_m
        yield Specimen(
            f"{row['h_mm']:g}",
            float(moment / predicted),
            False,
            section.depth_m,
            row["cube"],
            ratio,
        )
