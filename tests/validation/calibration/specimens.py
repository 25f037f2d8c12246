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
CUBES = [concrete.cube_mpa.mean for concrete in CLASSES]
PRISMS = [concrete.prism_mpa.mean for concrete in CLASSES]
TENSILES = [concrete.tensile_mpa.mean for concrete in CLASSES]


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
    """The rows whose concrete is within our classes, with strengths interpolated between those."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            values: dict[str, Any] = dict(row)
            for key, cell in row.items():
                with suppress(ValueError):
                    values[key] = float(cell)
            cube = values[strength] / CYLINDER_OVER_CUBE
            if CUBES[0] <= cube <= CUBES[-1]:
                prism = np.interp(cube, CUBES, PRISMS)
                tensile = np.interp(cube, CUBES, TENSILES)
                yield values | {"cube": cube, "prism": prism, "tensile": tensile}


def _section(
    width_mm: float, depth_mm: float, bars_mm2: float, stirrup_ratio: float = 0
) -> gb.Section:
    width, depth = width_mm / 1e3, depth_mm / 1e3
    return gb.Section(
        width_m=width,
        height_m=1.1 * depth,
        bar_offset_m=0.1 * depth,
        bottom_steel_mm2=bars_mm2,
        top_steel_mm2=0,
        stirrup_area_mm2=1e6 * stirrup_ratio * width,
        stirrup_spacing_m=1.0,
    )


def _steel_ratio(section: gb.Section) -> float:
    return section.steel_m2[0] / section.width_m / section.depth_m


def _bending_knm(section: gb.Section, prism_mpa: float, yield_mpa: float) -> float:
    limit = gb.Rebar("", yield_mpa).limit_depth_ratio
    return float(bending_capacity_knm(section, prism_mpa, yield_mpa, limit))


def _in_shear(row: dict[str, Any], section: gb.Section, formula: str, series: str) -> Specimen:
    span = row["a_mm"] / 1e3
    depth = section.depth_m
    stirrup_yield = row.get("fyv_mpa") or USUAL_YIELD_MPA
    # No crack is longer than the span from the load to the support.
    projections = np.linspace(0.3 * depth, span, 400)
    resist = shear.unbounded_resistance_kn if formula == "paper" else shear.bounded_resistance_kn
    predicted = resist(section, row["tensile"], stirrup_yield, projections).min()
    if formula == "sp63":
        strut_kn = shear.STRUT_FACTOR * 1e3 * row["prism"] * section.width_m * depth
        predicted = min(predicted, strut_kn)
    bending_knm = _bending_knm(section, row["prism"], row.get("fy_mpa", USUAL_YIELD_MPA))
    return Specimen(
        series=series,
        ratio=row["v_test_kn"] / predicted,
        at_least=row["v_test_kn"] * span >= bending_knm,
        depth_m=depth,
        cube_mpa=row["cube"],
        steel_ratio=_steel_ratio(section),
        stirrups_mpa=row.get("rho_v", 0) * stirrup_yield,
    )


def with_stirrups(folder: Path, formula: str) -> Iterator[Specimen]:
    for row in _rows(folder / "shear_ad2_to_3.csv"):
        if row["rho_v"] and not row["note"]:
            bars = row["rho_l"] * row["b_mm"] * row["d_mm"]
            section = _section(row["b_mm"], row["d_mm"], bars, row["rho_v"])
            yield _in_shear(row, section, formula, row["series"])


def without_stirrups(folder: Path) -> Iterator[Specimen]:
    """The table names no series, so beams of one width stand for one."""
    for row in _rows(folder / "shear_no_stirrups.csv"):
        if row["nr"] not in (29, 30):  # these disagree with their own published ratio
            section = _section(row["b_mm"], row["d_mm"], row["as_mm2"])
            yield _in_shear(row, section, "sp63", f"{row['b_mm']:g}")


def in_bending(folder: Path) -> Iterator[Specimen]:
    """A moment that the bars could not give even at their breaking strength is a wrong entry."""
    for row in _rows(folder / "bending_controls.csv"):
        depth = row["h_mm"] - row["bar_offset_mm"]
        bars = row["rho_tension_pct_of_bh"] * row["b_mm"] * row["h_mm"] / 100
        if row["m_test_knm"] <= bars * row["fsu_mpa"] * depth / 1e6:
            section = _section(row["b_mm"], depth, bars)
            yield Specimen(
                series=f"{row['b_mm']:g} by {row['h_mm']:g}",
                ratio=row["m_test_knm"] / _bending_knm(section, row["prism"], row["fy_mpa"]),
                at_least=False,
                depth_m=depth / 1e3,
                cube_mpa=row["cube"],
                steel_ratio=bars / row["b_mm"] / depth,
            )


def in_cracking(folder: Path, formula: str) -> Iterator[Specimen]:
    """In three-point bending, under the beam's weight too. Each size is a series."""
    for row in _rows(folder / "cracking_bosco1990.csv", "fcm_mpa"):
        if not row["p_crack_kn"]:
            continue
        bars = row["bars"] * np.pi * row["bar_mm"] ** 2 / 4
        section = _section(row["b_mm"], row["h_mm"] / 1.1, bars)
        face = Face(section, hogging=False)
        modulus = face.code_modulus_m3 if formula == "sp63" else face.plastic_modulus_m3
        predicted = 1e3 * row["tensile"] * modulus(CLASSES[0].modulus_mpa(row["cube"]))
        span = row["span_mm"] / 1e3
        weight_kn_m = 25 * section.area_m2
        moment = row["p_crack_kn"] * span / 4 + weight_kn_m * span**2 / 8
        yield Specimen(
            series=f"{row['h_mm']:g}",
            ratio=float(moment / predicted),
            at_least=False,
            depth_m=section.depth_m,
            cube_mpa=row["cube"],
            steel_ratio=_steel_ratio(section),
        )
