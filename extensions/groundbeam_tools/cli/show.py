"""`groundbeam show`: a case as it was understood, with nothing solved."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from groundbeam.mechanics.loads import Load
from groundbeam_footing.case.case_file import Case, load_case
from groundbeam_footing.case.load_table.headings import KEYS
from groundbeam_footing.case.yaml_file import MistakeError
from groundbeam_footing.design.reinforcement import STEEL_KEYS
from groundbeam_footing.display import input_tables, totals
from groundbeam_tools import console


def _keys_of(load: Load) -> dict[str, Any]:
    """As a case file has them. A load with an action has no scatter of its own."""
    values = asdict(load)
    unused = ("cov", "distribution", "decay_per_m") if load.action else ()
    return {
        name: values[name] for name in KEYS if values.get(name) is not None and name not in unused
    }


def _load_rows(loads: list[dict[str, Any]]) -> list[list[str]]:
    """A column that no load has a use for is left out."""
    usual = {"moment_knm": 0, "width_m": 0, "decay_per_m": 0, "distribution": "normal"}
    used = {name for load in loads for name, value in load.items() if usual.get(name) != value}
    names = sorted((name for name in KEYS if name in used), key=lambda name: name != "action")
    rows = [["load", *names]]
    for number, load in enumerate(loads, start=1):
        values = [load.get(name, "") for name in names]
        rows.append([str(number), *(v if isinstance(v, str) else f"{v:.6g}" for v in values)])
    return rows


def _read(path: Path) -> tuple[Case, list[str]]:
    """A case that waits for `design` to choose its steel is shown too."""
    try:
        case = load_case(path)
    except MistakeError as mistake:
        if not set(mistake.keys) & set(STEEL_KEYS):
            raise
        case = load_case(path, reinforced=False)
        lacking = "The section lacks some of its steel, shown as none: `design` can choose it."
        return case, [*case.notes, lacking]
    return case, case.notes


def show(options: Namespace) -> bool:
    case, warnings = _read(options.case)
    beam = case.beam
    if idle := [action.name for action in beam.actions if action not in beam.acting]:
        warnings.append(f"These actions have no loads: {', '.join(idle)}.")
    loads = [_keys_of(load) for load in beam.loads]
    exact = input_tables.fixed_values(beam, case.limits)
    console.warn(warnings)
    if options.json:
        shown = {"name": case.name, "version": case.version, "inputs": exact, "loads": loads}
        said = {"warnings": warnings, "notes": list(case.table_notes)}
        console.as_json(shown | totals.as_dict(beam) | said)
        return True
    console.say(f"{' '.join(case.name.split())} (version {case.version})")
    tables: list[tuple[str, Sequence[Sequence[str]]]] = [
        ("These inputs are exact:", list(input_tables.as_shown(exact).items())),
        ("These scatter:", [input_tables.RANDOM_HEADER, *input_tables.random_rows(beam, str)]),
        ("The loads, positive downward and clockwise:", _load_rows(loads)),
        ("Their totals, with no factors:", totals.rows(beam)),
    ]
    for title, rows in tables:
        console.say(f"\n{title}\n")
        console.columns(rows)
    if case.table_notes:
        console.say("\n" + "\n".join(case.table_notes))
    return True
