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


def summary(found: list[Comparison]) -> None:
    for name in dict.fromkeys(each.name for each in found):
        own = [each for each in found if each.name == name]
        gaps = np.array([each.beta - each.simulated for each in own])
        errors = np.hypot(*np.transpose([(each.error, each.simulated_error) for each in own]))
        print(
            f"{name}: {len(own)} beams, {dict(Counter(each.governs for each in own))}\n"
            f"  check − simulation: mean {gaps.mean():+.3f}, standard deviation {gaps.std():.3f} "
            f"(sampling explains {np.sqrt(np.mean(errors**2)):.3f}), from {gaps.min():+.2f} to "
            f"{gaps.max():+.2f}\n  greatest excess {max(each.excess for each in own):+.3f} (at "
            f"most {ALLOWED}); unconfirmed: {sum(not each.confirmed for each in own)}"
        )


def main() -> bool:
    parser = argparse.ArgumentParser(prog="python -m validation.audit")
    parser.add_argument("numbers", nargs="*", type=int, help=f"default: 0 to {BEAMS - 1}")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    found, complete = [], True
    with ProcessPoolExecutor(options.workers) as pool:
        for outcome in pool.map(attempt, options.numbers or range(BEAMS)):
            complete &= not isinstance(outcome, str)
            found += [] if isinstance(outcome, str) else outcome
            print(*[outcome] if isinstance(outcome, str) else outcome, sep="\n", flush=True)
    summary(found)
    return complete and all(each.excess <= ALLOWED for each in found)


if __name__ == "__main__":
    sys.exit(not main())
