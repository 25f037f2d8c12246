"""The page's long work, as a program: an order on its input, and a line of JSON for each step."""

import io
import json
import sys
from contextlib import redirect_stderr
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import groundbeam as gb
from groundbeam.errors import RunError
from groundbeam_footing.case.draft import case_in
from groundbeam_footing.design.reinforcement import STEEL_KEYS
from groundbeam_footing.display import checks
from groundbeam_footing.page import views
from groundbeam_tools.running.pool import worker_count


def tell(**news: Any) -> None:
    print(json.dumps(news), flush=True)


def _advance(stage: str, done: int = 0, expected: int = 0) -> None:
    tell(stage=stage, done=done, expected=expected)


def _verdict(said: str, found: gb.Check, details: str, **more: Any) -> None:
    said += " Read the warnings below." * bool(found.warnings)
    tell(verdict=said, passes=found.passes, more=details, **more)


def _strength(found: gb.Check) -> str:
    return f" The β of strength is {checks.beta(found.limit_states['strength'])}."


def _assumptions(case: gb.Case, found: gb.Check) -> None:
    (advance := partial(_advance, "Trying other assumptions"))()
    others = gb.assumptions(case, seed=found.seed, workers=worker_count(), progress=advance)
    tell(more=views.of_assumptions(found, others))


def _case(text: str, name: str, warnings: list[str], *, reinforced: bool = True) -> gb.Case:
    """`warnings` are on the table that its listed loads came from."""
    return replace(case_in(text, name, reinforced=reinforced), table_warnings=tuple(warnings))


def check(text: str, name: str, warnings: list[str]) -> None:
    case = _case(text, name, warnings)
    found = gb.check(case.beam, case.limits, progress=partial(_advance, "Checking"))
    _verdict(checks.verdict(found) + _strength(found), found, views.of_check(found, case.notes))
    _assumptions(case, found)


def design(text: str, name: str, warnings: list[str]) -> None:
    case, trials = _case(text, name, warnings, reinforced=False), count(1)
    found = gb.design(
        case.beam, case.limits, progress=lambda: _advance(f"Designing: trial {next(trials)}")
    )
    shown = views.of_design(found) + views.of_check(found.check, case.notes)
    if not found.feasible:
        return _verdict(found.advice, found.check, shown)
    steel = {key: f"{getattr(found.section, key):g}" for key in STEEL_KEYS}
    offer = "{} below, {} on top, and stirrups with {}".format(*found.reinforcement)
    _verdict(found.advice + _strength(found.check), found.check, shown, steel=steel, offer=offer)
    return _assumptions(replace(case, beam=replace(case.beam, section=found.section)), found.check)


def calculation(text: str, name: str, warnings: list[str]) -> None:
    from groundbeam_tools.publishing.calculation_folder import writing_calculation

    case, complaints = _case(text, name, warnings), io.StringIO()
    _advance("Writing the calculation, which repeats the check and its assumptions")
    with TemporaryDirectory() as folder, redirect_stderr(complaints):
        (path := Path(folder, name)).write_bytes(text.encode())
        with writing_calculation(path, case.name, 0, Path(folder, "out"), case.notes) as written:
            pass
        kind, content = written[-1].suffix, written[-1].read_bytes()
    link = views.download(f"Download the {kind[1:].upper()}", f"{path.stem}{kind}", content)
    tell(link=link)
    if kind != ".pdf":
        tell(error=f"there is no PDF, since {complaints.getvalue().partition('made: ')[2]}")


def main() -> None:
    order = json.loads(sys.stdin.buffer.read())
    work = {each.__name__: each for each in (check, design, calculation)}[order.pop("work")]
    try:
        work(**order)
    except (gb.InputError, gb.ConvergenceError, RunError, OSError) as error:
        tell(error=str(error))


if __name__ == "__main__":
    main()
