"""The commands about one beam. Each returns whether all of its work was done."""

from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

from tqdm import tqdm

from groundbeam.errors import InputError
from groundbeam_footing.case.case_file import Case, load_case
from groundbeam_footing.display import checks, totals
from groundbeam_footing.report.results import Check
from groundbeam_footing.studies.assumptions import Assumption
from groundbeam_footing.studies.case_assumptions import assumptions
from groundbeam_tools import console
from groundbeam_tools.running.pool import worker_count


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    """Whatever the calculation refuses is put down to the file."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _title(case: Case) -> str:
    return " ".join(case.name.split())


def response(options: Namespace) -> bool:
    from groundbeam.simulation.response import response

    case = load_case(options.case)
    with _blaming(options.case):
        sampling = {"samples": options.samples, "seed": options.seed}
        found = response(
            case.beam, options.at, options.method, combination=options.leading, **sampling
        )
    found = replace(found, warnings=(*case.notes, *found.warnings))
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


def _show_loads(case: Case) -> None:
    console.say(f"{_title(case)}\n")
    console.columns(totals.rows(case.beam))
    for note in case.table_notes:
        console.say(note)
    console.say()


def _show_check(found: Check, others: Sequence[Assumption] = ()) -> None:
    tables = [[checks.HEADER, *checks.rows(found)]]
    tables += [[checks.CODE_HEADER, *checks.code_rows(found)]] if found.code else []
    tables += [checks.assumption_rows(found, others)] if others else []
    for table in tables:
        console.columns(table)
        console.say()
    robustness = [checks.robustness(found, others)] if others else []
    for line in (checks.verdict(found), *checks.details(found), *robustness, *found.notes):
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
    from groundbeam_footing.check import check

    with _blaming(options.case), _progress() as advance:
        found = check(case.beam, case.limits, seed=options.seed, progress=advance)
    found = replace(found, warnings=(*case.notes, *found.warnings))
    console.warn(found.warnings)
    others = (
        assumptions(case, seed=options.seed, workers=worker_count()) if options.assumptions else []
    )
    console.warn(
        f"with {each.what} there is no result: {each.problem}" for each in others if each.problem
    )
    if options.json:
        listed = {"assumptions": [each.as_dict() for each in others]} if others else {}
        console.as_json(found.as_dict() | totals.as_dict(case.beam) | listed)
    else:
        _show_loads(case)
        _show_check(found, others)


def check(options: Namespace) -> bool:
    case = load_case(options.case)
    if not options.out:
        _check(case, options)
        return True
    from groundbeam_tools.publishing.calculation_folder import writing_calculation

    given = options.case, case.name, options.seed, options.out, case.notes, case.tables
    # The verdict is out before the documents are made, so none of their faults can withhold it.
    with writing_calculation(*given) as written:
        _check(case, options)
    console.complain(f"Read the calculation in {written[-1]}")
    return written[-1].suffix == ".pdf"


def design(options: Namespace) -> bool:
    from groundbeam_footing.design.reinforcement import design

    case = load_case(options.case, reinforced=False)
    with _blaming(options.case), tqdm(unit=" trials", disable=None, leave=False) as bar:
        found = design(case.beam, case.limits, seed=options.seed, progress=bar.update)
    warnings = (*case.notes, *found.check.warnings)
    found = replace(found, check=replace(found.check, warnings=warnings))
    console.warn(found.check.warnings)
    if options.json:
        console.as_json(found.as_dict() | totals.as_dict(case.beam))
        return True
    _show_loads(case)
    console.say(f"{found.advice}\n")
    if found.feasible:
        parts = zip_longest(found.section_keys.items(), found.reinforcement)
        lines = [(f"  {k}: {value:g}", f"# {part}" if part else "") for (k, value), part in parts]
        console.columns(lines)
        console.say(f"\nThat is {found.steel_kg_m:.1f} kg of steel a metre. With a fresh seed:\n")
    else:
        console.say(f"The nearest attempt had {', '.join(map(str, found.reinforcement))}:\n")
    _show_check(found.check)
    return True
