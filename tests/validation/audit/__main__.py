import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import argparse
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import groundbeam as gb
from validation.audit.comparison import ALLOWED, Comparison, audited

BEAMS = 240


def attempt(number: int) -> list[Comparison] | str:
    try:
        return audited(number)
    except gb.ConvergenceError as error:
        return f"beam {number:3} has NO RESULT: {error}"


def print_summary(name: str, comparisons: list[Comparison]) -> None:
    gaps = np.array([row.beta - row.simulated for row in comparisons])
    errors = np.array([np.hypot(row.error, row.simulated_error) for row in comparisons])
    modes = dict(Counter(row.governs for row in comparisons))
    greatest_excess = max(row.excess for row in comparisons)
    unconfirmed = sum(not row.confirmed for row in comparisons)
    print(f"{name}: {len(comparisons)} beams, {modes}")
    print(
        f"  check − simulation: mean {gaps.mean():+.3f}, standard deviation {gaps.std():.3f} "
        f"(sampling explains {np.sqrt(np.mean(errors**2)):.3f}), "
        f"from {gaps.min():+.2f} to {gaps.max():+.2f}"
    )
    print(
        f"  greatest excess {greatest_excess:+.3f} (at most {ALLOWED}); unconfirmed: {unconfirmed}"
    )


def main() -> bool:
    """Audit the beams, and tell whether all had a result and no β was too high."""
    parser = argparse.ArgumentParser(prog="python -m validation.audit")
    parser.add_argument("numbers", nargs="*", type=int, help=f"default: 0 to {BEAMS - 1}")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    comparisons: list[Comparison] = []
    complete = True
    with ProcessPoolExecutor(options.workers) as pool:
        for outcome in pool.map(attempt, options.numbers or range(BEAMS)):
            if isinstance(outcome, str):
                complete = False
                print(outcome, flush=True)
            else:
                comparisons += outcome
                print(*outcome, sep="\n", flush=True)
    for name in dict.fromkeys(row.name for row in comparisons):
        print_summary(name, [row for row in comparisons if row.name == name])
    return complete and all(row.excess <= ALLOWED for row in comparisons)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
