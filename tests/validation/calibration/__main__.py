"""PYTHONPATH=tests python -m validation.calibration FOLDER > data/model_errors_from_tests.csv"""

import csv
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from groundbeam_footing.case.model_errors import RANGES
from validation.calibration import specimens
from validation.calibration.regression import fitted, on_unseen_series


def statistics(
    tests: list[specimens.Specimen], ranges: Sequence[str], *, by_depth: bool
) -> dict[str, object]:
    """A factor's columns. Its scatter is the fit's own or that on unseen series, if greater.

    `ranges` names the properties whose tested range is reported.
    """
    law = fitted(tests, by_depth=by_depth)
    unseen = on_unseen_series(tests, by_depth=by_depth)
    spread = max(law.spread, unseen.spread)
    row: dict[str, object] = {
        "mean": f"{np.exp(law.level + spread**2 / 2):.3f}",
        "cov": f"{np.expm1(spread**2) ** 0.5:.3f}",
        "depth_power": f"{law.power + 0.0:.3f}",
    }
    for name in RANGES:
        values = [getattr(test, name) for test in tests if not test.at_least]
        row[f"least_{name}"] = f"{min(values):.3g}" if name in ranges else ""
        row[f"most_{name}"] = f"{max(values):.3g}" if name in ranges else ""
    return row | {
        "tests": len(tests),
        "lower_bounds": sum(test.at_least for test in tests),
        "series": len({test.series for test in tests}),
        "cov_within_the_fit": f"{np.expm1(law.spread**2) ** 0.5:.3f}",
        "unseen_below_5_percent": unseen.below,
    }


def table_row(
    limit_state: str,
    tests: Iterable[specimens.Specimen],
    source: str,
    ranges: Sequence[str],
    *,
    formula: str = "",
    with_stirrups: str = "",
    by_depth: bool = True,
) -> dict[str, object]:
    return {
        "limit_state": limit_state,
        "formula": formula,
        "with_stirrups": with_stirrups,
        **statistics(list(tests), ranges, by_depth=by_depth),
        "source": source,
    }


def table_rows(folder: Path) -> Iterable[dict[str, object]]:
    source = "Megahed 2024; Fu and Feng 2021"
    for formula in ("sp63", "paper"):
        tests = specimens.with_stirrups(folder, formula)
        yield table_row("shear", tests, source, RANGES, formula=formula, with_stirrups="yes")

    tests = specimens.without_stirrups(folder)
    ranges = ["depth_m", "cube_mpa", "steel_ratio"]
    yield table_row("shear", tests, "Sarkhosh 2014", ranges, with_stirrups="no")

    # These beams are all shallow, and nothing in the formula suggests an effect of size.
    tests = specimens.in_bending(folder)
    source = "doi 10.5281/zenodo.8062007"
    yield table_row("bending", tests, source, ["cube_mpa", "steel_ratio"], by_depth=False)

    source = "Bosco, Carpinteri and Debernardi 1990"
    for formula in ("sp63", "paper-3"):
        tests = specimens.in_cracking(folder, formula)
        yield table_row("cracking", tests, source, ["depth_m"], formula=formula)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(f"usage: {__doc__}\n\n{specimens.__doc__}")
    rows = list(table_rows(Path(sys.argv[1])))
    writer = csv.DictWriter(sys.stdout, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
