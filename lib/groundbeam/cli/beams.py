"""The commands about one beam. Each returns whether all of its work was done."""

from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from groundbeam.display import checks
from groundbeam.errors import InputError
from groundbeam.inputs import catalogue
from groundbeam.inputs.case import Case, load_case
from groundbeam.inputs.case_assumptions import assumptions
from groundbeam.reliability.assumptions import Assumption
from groundbeam.reliability.results import Check
from groundbeam.workflow import console
from groundbeam.workflow.running.pool import worker_count


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Whatever the calculation refuses is put down to the file."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _title(case: Case) -> str:
    return " ".join(case.name.split())


def _notes(case: Case) -> list[str]:
    given = case.beam.materials
    parts = (given.concrete, given.bars, given.stirrups) if given else ()
    return catalogue.notes_on(part.name for part in parts)


def response(options: Namespace) -> bool:
    from groundbeam.reliability.response import response

    case = load_case(options.case)
    with _blaming(options.case):
        sampling = {"samples": options.samples, "seed": options.seed}
        found = response(
            case.beam, options.at, options.method, combination=options.leading, **sampling
        )
    found = replace(found, warnings=(*_notes(case), *found.warnings))
    console.warn(found.warnings)
    if options.json:
        console.as_json(found.as_dict())
        return True
    leading = f", with {found.combination} leading" if found.combination else ""
    console.say(f"{_title(case)} ({found.method}{leading})")
    columns = [found.x_m, *(1e3 * v for v in found.w_m), *found.M_knm, *found.Q_kn]
    header = ["x, m", "w, mm", "std", "M, kN·m", "std", "Q, kN", "std"]
    if found.pressure_kpa is not None:
        columns, header = [*columns, *found.pressure_kpa], [*header, "p, kPa", "std"]
    rows = [[f"{round(v, 2) + 0.0:.2f}" for v in row] for row in zip(*columns, strict=True)]
    console.columns([header, *rows], numbers=True)
    return True


def _show_check(found: Check, others: Sequence[Assumption] = ()) -> None:
    tables = [[checks.HEADER, *checks.rows(found)]]
    tables += [[checks.CODE_HEADER, *checks.code_rows(found)]] if found.code else []
    tables += [checks.assumption_rows(found, others)] if others else []
    for table in tables:
        console.columns(table)
        console.say()
    console.say(checks.verdict(found))
    if (governing := found.limit_states[found.governs]).places:
        console.say(f"Where: {checks.where(governing)}.\nWhy: {checks.why(governing)}.")
    for line in (*([checks.robustness(found, others)] if others else ()), *found.notes):
        console.say(line)
    console.say(f"Seed {found.seed}. This does not replace a full check to the design code.")


@contextmanager
def _progress() -> Iterator[Callable[[int, int], None]]:
    with tqdm(unit=" beams", disable=None, leave=False) as bar:

        def advance(done: int, expected: int) -> None:
            bar.total = expected
            bar.update(done - bar.n)

        yield advance


def _check(case: Case, options: Namespace) -> None:
    from groundbeam.reliability.whole_beam import check

    with _blaming(options.case), _progress() as advance:
        found = check(case.beam, case.limits, seed=options.seed, progress=advance)
    found = replace(found, warnings=(*_notes(case), *found.warnings))
    console.warn(found.warnings)
    others = (
        assumptions(case, seed=options.seed, workers=worker_count()) if options.assumptions else []
    )
    console.warn(
        f"with {each.what} there is no result: {each.problem}" for each in others if each.problem
    )
    if options.json:
        listed = {"assumptions": [each.as_dict() for each in others]} if others else {}
        console.as_json(found.as_dict() | listed)
    else:
        console.say(f"{_title(case)}\n")
        _show_check(found, others)


def check(options: Namespace) -> bool:
    case = load_case(options.case)
    if not options.out:
        _check(case, options)
        return True
    from groundbeam.workflow.publishing.calculation_folder import writing_calculation

    given = options.case, case.name, options.seed, options.out, _notes(case), case.tables
    # The verdict is out before the documents are made, so none of their faults can withhold it.
    with writing_calculation(*given) as written:
        _check(case, options)
    console.complain(f"Read the calculation in {written[-1]}")
    return written[-1].suffix == ".pdf"


def design(options: Namespace) -> bool:
    from groundbeam.reliability.reinforcement import design

    case = load_case(options.case, reinforced=False)
    with _blaming(options.case), tqdm(unit=" trials", disable=None, leave=False) as bar:
        found = design(case.beam, case.limits, seed=options.seed, progress=bar.update)
    warnings = (*_notes(case), *found.check.warnings)
    found = replace(found, check=replace(found.check, warnings=warnings))
    console.warn(found.check.warnings)
    if options.json:
        console.as_json(found.as_dict())
        return True
    console.say(f"{_title(case)}\n\n{found.advice}\n")
    if found.feasible:
        bottom, top, stirrups = found.reinforcement
        lines = [
            (f"  bottom_steel_mm2: {bottom.area_mm2:g}", f"# {bottom}"),
            (f"  top_steel_mm2: {top.area_mm2:g}", f"# {top}"),
            (f"  stirrup_area_mm2: {stirrups.area_mm2:g}", f"# {stirrups}"),
            (f"  stirrup_spacing_m: {stirrups.spacing_m:g}", ""),
        ]
        if "crack_width" in found.check.code:
            lines += [
                (f"  {k}: {getattr(found.section, k)}", "") for k in ("bottom_bar_mm", "top_bar_mm")
            ]
        console.columns(lines)
        console.say(f"\nThat is {found.steel_kg_m:.1f} kg of steel a metre. With a fresh seed:\n")
    else:
        console.say(f"The nearest attempt had {', '.join(map(str, found.reinforcement))}:\n")
    _show_check(found.check)
    return True
