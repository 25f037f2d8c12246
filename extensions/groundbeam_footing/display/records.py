"""A check or a design as one row of a sweep's table."""

from groundbeam.display import BETWEEN, BOUNDS
from groundbeam_footing.design.reinforcement import Design
from groundbeam_footing.report.results import Check

Row = dict[str, float | str]


def of_check(found: Check, notes: list[str]) -> Row:
    """Its doubts travel with its numbers, since a table is often read alone."""
    states = {
        f"beta_{name}": found.limit_states[name] for name in (*found.targets, "bending", "shear")
    }
    row: Row = {"passes": "undecided" if found.undecided else "yes" if found.passes else "no"}
    row |= {name: estimate.beta for name, estimate in states.items()}
    row["governs"] = found.governs
    if found.code:
        worst = max(found.code, key=lambda name: found.code[name].utilisation)
        row |= {"utilisation": found.code[worst].utilisation, "utilisation_of": worst}
    row[BOUNDS] = " ".join(name for name, estimate in states.items() if estimate.bound)
    said = {"warnings": [*notes, *found.warnings], "notes": found.notes}
    return row | {name: BETWEEN.join(lines) for name, lines in said.items()}


def of_design(found: Design, notes: list[str]) -> Row:
    """It offers no steel that fails."""
    bottom, top, stirrups = found.reinforcement
    steel: Row = {
        "steel_kg_m": found.steel_kg_m,
        "bottom_steel_mm2": bottom.area_mm2,
        "top_steel_mm2": top.area_mm2,
        "stirrups_mm2_per_m": stirrups.area_mm2 / stirrups.spacing_m,
        "bottom_bars": str(bottom),
        "top_bars": str(top),
        "stirrups": str(stirrups),
    }
    said: Row = {"governs": found.governs, "advice": found.advice}
    return (steel if found.feasible else {}) | of_check(found.check, notes) | said
