"""What each command does and prints. Each returns whether all of its work was done."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from typing import Any


def _print_columns(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)))


def _print_name(name: str) -> None:
    print("".join(c if c.isprintable() else " " for c in name))


def _warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)


def _print_json(result: dict[str, Any]) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))


def response(options: Namespace) -> bool:
    from groundbeam.probability.response import response
    from groundbeam.workflow.case import load_case

    case = load_case(options.case)
    found = response(
        case.beam, options.at, options.method, samples=options.samples, seed=options.seed
    )
    _warn(found.warnings)
    if options.json:
        _print_json(found.as_dict())
        return True
    _print_name(f"{case.name} ({found.method})")
    columns = [found.x_m, *(1e3 * v for v in found.w_m), *found.M_knm, *found.Q_kn]
    rows = [[f"{round(v, 2) + 0.0:.2f}" for v in row] for row in zip(*columns, strict=True)]
    _print_columns([["x, m", "w, mm", "std", "M, kN·m", "std", "Q, kN", "std"], *rows])
    return True


def report(options: Namespace) -> bool:
    from groundbeam.workflow import notebooks

    for path in notebooks.shipped():
        print(f"executing {path.stem}")
        notebooks.execute(path, options.out / "notebooks" / path.name)
    print(
        f"Read the executed notebooks in {options.out / 'notebooks'}; `make lab` opens JupyterLab."
    )
    return True
