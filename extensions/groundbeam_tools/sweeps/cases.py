"""A sweep of a case: each variant is written out whole, and one small notebook runs it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from groundbeam.errors import InputError, count
from groundbeam.mechanics.beam import Limits
from groundbeam.resources import TOOLS
from groundbeam_footing.case.case_file import Case, case_of
from groundbeam_footing.case.draft import as_yaml
from groundbeam_footing.case.yaml_file import Document, read_document
from groundbeam_footing.check import require_checkable
from groundbeam_footing.design.reinforcement import STEEL_KEYS
from groundbeam_footing.model.systems import LIMIT_KEYS
from groundbeam_tools.notebooks import Notebook
from groundbeam_tools.running.store import Run
from groundbeam_tools.sweeps.summary import Subject
from groundbeam_tools.sweeps.variants import Variants

MOST_NAMED = 10
CHOSEN_BY_DESIGN = [f"section.{key}" for key in STEEL_KEYS]


class CaseSweep(NamedTuple):
    runs: list[Run]
    subject: Subject
    warnings: list[str]
    """On the case's table of loads, which each run has as a list."""


def _possible(document: Document, design: bool) -> Case:
    case = case_of(document, reinforced=not design)
    try:
        require_checkable(case.beam, case.limits)
    except InputError as error:
        raise document.error((), str(error)) from None
    return case


def _charted(
    limits: Sequence[Limits], design: bool, target: float | None
) -> dict[str, float | None]:
    """The results to chart, each with its target if all the variants have the same one."""
    if design:
        steel = "steel_kg_m", "bottom_steel_mm2", "top_steel_mm2", "stirrups_mm2_per_m"
        return dict.fromkeys(steel)
    aims = {"beta_strength": {each.beta if target is None else target for each in limits}}
    aims |= {f"beta_{name}": {each.service_beta for each in limits} for name in LIMIT_KEYS}
    shared = {name: min(aim) if len(aim) == 1 else None for name, aim in aims.items()}
    return shared | {"utilisation": 1.0}


def planned(
    path: Path,
    grid: Sequence[Sequence[str]],
    table: Path | None = None,
    *,
    design: bool = False,
    seed: int = 0,
    target: float | None = None,
) -> CaseSweep:
    """The runs, once every variant has proved possible."""
    count(0, 2**53, seed=seed)
    if table is None and not grid:
        raise InputError("give the keys to sweep, as in -p section.height_m 0.8 1.0, or a --table")
    variants, notebook = Variants(read_document(path)), Notebook.read(TOOLS / "variant.ipynb")
    runs, limits, impossible = [], [], []
    changes = variants.runs(grid, table)
    if design and (chosen := [name for name in changes[0] if name in CHOSEN_BY_DESIGN]):
        raise InputError(f"--design chooses {chosen[0]} itself: sweep it without --design")
    for number, values in enumerate(changes, start=1):
        document = variants.changed(values)
        try:
            limits.append(_possible(document, design).limits)
        except InputError as error:
            named = ", ".join(f"{name} {value}" for name, value in values.items())
            impossible.append(f"  run {number} ({named}): {error}")
        given = {"case": as_yaml(document.data), "design": design, "seed": seed}
        runs.append(Run(notebook, dict(values), values.remarks, given))
    if impossible:
        more = [f"  and {len(impossible) - MOST_NAMED} more"] * (len(impossible) > MOST_NAMED)
        lead = f"nothing was run, since {len(impossible)} of {len(runs)} variants cannot be:"
        raise InputError("\n".join([lead, *impossible[:MOST_NAMED], *more]))
    about = (
        f"All other keys are as in {path.name}, and the seed is {seed}. "
        + ("Each variant has the lightest steel that passes, or none. " * design)
        + "This does not replace a full check to the design code."
    )
    warnings = variants.table_account.warnings if variants.table_account else []
    subject = Subject(path.stem, " ".join([about, *warnings]), _charted(limits, design, target))
    return CaseSweep(runs, subject, warnings)
