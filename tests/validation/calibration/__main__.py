"""PYTHONPATH=tests python -m validation.calibration FOLDER > data/model_errors_from_tests.csv"""

import csv
import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from groundbeam_footing.case.model_errors import RANGES
from validation.calibration import specimens
from validation.calibration.regression import fitted, on_unseen_series

SHORT = "Megahed 2024; Fu and Feng 2021"


def factor(
    tests: Iterable[specimens.Specimen], ranges: Iterable[str], *, by_depth: bool = True
) -> dict[str, object]:
    """Its scatter is the fit's own or that on unseen series, whichever is the greater."""
    tests = list(tests)
    law, unseen = fitted(tests, by_depth=by_depth), on_unseen_series(tests, by_depth=by_depth)
    spread = max(law.spread, unseen.spread)
    row: dict[str, object] = {
        "mean": f"{np.exp(law.level + spread**2 / 2):.3f}",
        "cov": f"{np.expm1(spread**2) ** 0.5:.3f}",
        "depth_power": f"{law.power + 0.0:.3f}",
    }
    for name in RANGES:
        values = [getattr(each, name) for each in tests if not each.at_least]
        for end, pick in (("least", min), ("most", max)):
            row[f"{end}_{name}"] = f"{pick(values):.3g}" if name in ranges else ""
    return row | {
        "tests": len(tests),
        "lower_bounds": sum(each.at_least for each in tests),
        "series": len({each.series for each in tests}),
        "cov_within_the_fit": f"{np.expm1(law.spread**2) ** 0.5:.3f}",
        "unseen_below_5_percent": unseen.below,
    }


def factors(folder: Path) -> Iterable[dict[str, object]]:
    def named(
        state: str, formula: str, stirrups: str, source: str, row: dict[str, object]
    ) -> dict[str, object]:
        return {
            "limit_state": state,
            "formula": formula,
            "with_stirrups": stirrups,
            **row,
            "source": source,
        }

    for formula in ("sp63", "paper"):
        tests = specimens.short_beams(folder, formula, stirrups=True)
        yield named("shear", formula, "yes", SHORT, factor(tests, RANGES))
    yield named(
        "shear", "", "no", "Sarkhosh 2014", factor(specimens.without_stirrups(folder), RANGES[:3])
    )
    # These beams are all shallow, and nothing in the formula suggests an effect of size.
    bending = factor(specimens.in_bending(folder), RANGES[1:3], by_depth=False)
    yield named("bending", "", "", "doi 10.5281/zenodo.8062007", bending)
    for formula in ("sp63", "paper-3"):
        tests = specimens.in_cracking(folder, formula)
        yield named(
            "cracking",
            formula,
            "",
            "Bosco, Carpinteri and Debernardi 1990",
            factor(tests, RANGES[:1]),
        )


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(f"usage: {__doc__}\n\n{specimens.__doc__}")
    rows = list(factors(Path(sys.argv[1])))
    writer = csv.DictWriter(sys.stdout, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
