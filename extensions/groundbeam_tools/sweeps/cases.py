"""A sweep of a case: each variant is written out whole, and one small notebook runs it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from groundbeam.errors import InputError, count
from groundbeam.mechanics.beam import Limits
from groundbeam.resources import TOOLS
from groundbeam_footing.case.case_file import Case, case_of
from groundbeam_footing.case.yaml_file import Document, read_document
from groundbeam_footing.case.yaml_writing import as_yaml
from groundbeam_footing.check import require_checkable
from groundbeam_footing.design.reinforcement import STEEL_KEYS
from groundbeam_footing.model.systems import LIMIT_KEYS
from groundbeam_tools.notebooks import Notebook
from groundbeam_tools.running.store import Run
from groundbeam_tools.sweeps.labels import labels_of_case
from groundbeam_tools.sweeps.summary import Subject
from groundbeam_tools.sweeps.variants import Variants

MOST_MISTAKES_SHOWN = 10
CHOSEN_BY_DESIGN = [f"section.{key}" for key in STEEL_KEYS]
STEEL_RESULTS = ("steel_kg_m", "bottom_steel_mm2", "top_steel_mm2", "stirrups_mm2_per_m")


class CaseSweep(NamedTuple):
    runs: list[Run]
    subject: Subject
    warnings: list[str]
    """Those about the case's table of loads, which no run repeats, and the impossible variants."""


def planned(
    path: Path,
    grid: Sequence[Sequence[str]],
    table: Path | None = None,
    *,
    design: bool = False,
    seed: int = 0,
    target: float | None = None,
) -> CaseSweep:
    """Plan a run for each variant of a case. If none of them is possible, all are refused."""
    count(0, 2**53, seed=seed)
    if table is None and not grid:
        raise InputError("give the keys to sweep, as in -p section.height_m 0.8 1.0, or a --table")
    variants = Variants(read_document(path))
    notebook = Notebook.read(TOOLS / "variant.ipynb")
    all_changes = variants.runs(grid, table)
    for name in all_changes[0]:
        if design and name in CHOSEN_BY_DESIGN:
            raise InputError(f"--design chooses {name} itself: sweep it without --design")

    runs = []
    all_limits = []
    impossible = {}
    mistakes = []
    for number, changes in enumerate(all_changes, start=1):
        document = variants.changed(changes)
        injected = {"case": as_yaml(document.data), "design": design, "seed": seed}
        run = Run(notebook, dict(changes), changes.remarks, translated=injected)
        runs.append(run)
        try:
            all_limits.append(_checkable_case(document, design).limits)
        except InputError as error:
            impossible[run.name] = str(error)
            described = ", ".join(f"{name} {value}" for name, value in changes.items())
            mistakes.append(f"run {number} ({described}): {error}")
    if len(mistakes) == len(runs):
        raise InputError(_listed("nothing was run, since no variant is possible:", mistakes))

    warnings = list(variants.table_account.warnings) if variants.table_account else []
    about = [*_about(path, seed, design), *warnings]
    if mistakes:
        share = f"{len(mistakes)} of {len(runs)} variants"
        about.insert(0, f"Left out as impossible: {share}. The table below says why.")
        warnings.append(_listed(f"left out as impossible, {share}:", mistakes))
    subject = Subject(
        name=path.stem,
        about=" ".join(about),
        labels=labels_of_case(),
        charted=dict.fromkeys(STEEL_RESULTS) if design else _targets(all_limits, target),
        impossible=impossible,
        usual_spelling=variants.usual_spelling,
    )
    return CaseSweep(runs, subject, warnings)


def _checkable_case(document: Document, design: bool) -> Case:
    case = case_of(document, reinforced=not design)
    try:
        require_checkable(case.beam, case.limits)
    except InputError as error:
        raise document.error((), str(error)) from None
    return case


def _listed(heading: str, mistakes: list[str]) -> str:
    lines = [heading, *mistakes[:MOST_MISTAKES_SHOWN]]
    if len(mistakes) > MOST_MISTAKES_SHOWN:
        lines.append(f"and {len(mistakes) - MOST_MISTAKES_SHOWN} more")
    return "\n  ".join(lines)


def _about(path: Path, seed: int, design: bool) -> list[str]:
    sentences = [f"All other keys are as in {path.name}, and the seed is {seed}."]
    if design:
        sentences.append("Each variant has the lightest steel that passes, or none.")
    sentences.append("This does not replace a full check to the design code.")
    return sentences


def _targets(all_limits: Sequence[Limits], strength: float | None) -> dict[str, float | None]:
    """The results of a check to chart, each with its target if all the variants share one."""
    if strength is None:
        strength = _shared({limits.beta for limits in all_limits})
    service = _shared({limits.service_beta for limits in all_limits})
    return {
        "beta_strength": strength,
        **{f"beta_{name}": service for name in LIMIT_KEYS},
        "utilisation": 1.0,
    }


def _shared(values: set[float]) -> float | None:
    return min(values) if len(values) == 1 else None
