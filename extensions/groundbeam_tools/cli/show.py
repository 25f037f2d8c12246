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

# A load with an action takes these from it.
SCATTER_KEYS = ("cov", "distribution", "decay_per_m")
# A column is left out if no load has any other value than this.
USUAL_VALUES = {"moment_knm": 0, "width_m": 0, "decay_per_m": 0, "distribution": "normal"}


def _as_in_a_case_file(load: Load) -> dict[str, Any]:
    values = asdict(load)
    unused = SCATTER_KEYS if load.action else ()
    return {
        name: values[name] for name in KEYS if values.get(name) is not None and name not in unused
    }


def _load_rows(loads: list[dict[str, Any]]) -> list[list[str]]:
    def is_used(name: str) -> bool:
        return any(name in load and load[name] != USUAL_VALUES.get(name) for load in loads)

    names = [name for name in KEYS if is_used(name)]
    names.sort(key=lambda name: name != "action")  # the action comes first
    rows = [["load", *names]]
    for number, load in enumerate(loads, start=1):
        values = [load.get(name, "") for name in names]
        cells = [value if isinstance(value, str) else f"{value:.6g}" for value in values]
        rows.append([str(number), *cells])
    return rows


def _read_case(path: Path) -> tuple[Case, list[str]]:
    """The case and its warnings. One that waits for `design` to choose its steel is read too."""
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
    case, warnings = _read_case(options.case)
    beam = case.beam
    unloaded = [action.name for action in beam.actions if action not in beam.acting]
    if unloaded:
        warnings.append(f"These actions have no loads: {', '.join(unloaded)}.")
    loads = [_as_in_a_case_file(load) for load in beam.loads]
    exact = input_tables.fixed_values(beam, case.limits)
    console.warn(warnings)
    if options.json:
        console.as_json(
            {
                "name": case.name,
                "version": case.version,
                "inputs": exact,
                "loads": loads,
                **totals.as_dict(beam),
                "warnings": warnings,
                "notes": list(case.table_notes),
            }
        )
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
