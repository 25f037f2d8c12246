"""A printed number beside the recomputed one. The verdict follows from the numbers alone."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import log

from groundbeam.display.text import Text, sig, table
from groundbeam.errors import finite

_ROUGHLY = 0.05  # what rounding along a calculation by hand can add up to


def rounds_to(value: float, printed: str) -> bool:
    """Whether `value` is within half a unit of the last printed digit."""
    exact = Decimal(printed)
    last_digit = 10.0 ** int(exact.as_tuple().exponent)
    return abs(value - float(exact)) <= 0.5 * last_digit * (1 + 1e-9)


@dataclass(frozen=True)
class Claim:
    """A number that a paper prints, and the same number as we recompute it.

    `slip` is what a suspected mistake would give, and that mistake in words. It is called the
    cause only if it does give the printed digits. `at_most` marks a printed upper bound. A
    `probability` is judged by the logarithm of its smaller tail: 0.99 is not roughly 0.9999.
    """

    quantity: str
    printed: str
    recomputed: float
    slip: tuple[float, str] | None = None
    at_most: bool = False
    probability: bool = False

    @property
    def verdict(self) -> str:
        """Whether the digits agree, which is not yet whether the paper is wrong: see `judge`."""
        within = self.at_most and self.recomputed <= float(self.printed)
        if within or rounds_to(self.recomputed, self.printed):
            return "reproduced"
        if self.slip and rounds_to(self.slip[0], self.printed):
            return f"misprint: {self.slip[1]}"
        return "not reproduced"


def _is_close(claim: Claim) -> bool:
    printed, ours = float(claim.printed), claim.recomputed
    if claim.probability:
        if printed > 0.5:
            printed, ours = 1 - printed, 1 - ours
        if min(printed, ours) <= 0:
            return False
        printed, ours = log(printed), log(ours)
    return abs(printed - ours) <= _ROUGHLY * abs(ours)


def _judged(claim: Claim) -> str:
    if claim.verdict == "reproduced":
        return claim.verdict
    word = "agrees roughly" if _is_close(claim) else "wrong"
    if claim.slip and rounds_to(claim.slip[0], claim.printed):
        return f"{word}: {claim.slip[1]}"
    return word


def _table_of(claims: Sequence[Claim], verdict: Callable[[Claim], str]) -> Text:
    rows = []
    for claim in claims:
        digits = len(Decimal(claim.printed).as_tuple().digits)
        printed = sig(float(claim.printed), digits)
        recomputed = sig(claim.recomputed, max(digits + 1, 3))
        rows.append((claim.quantity, printed, recomputed, verdict(claim)))
    return table(["quantity", "printed", "recomputed", "verdict"], rows)


def compare(*claims: Claim) -> Text:
    """Whether each claim's digits are reproduced."""
    return _table_of(claims, lambda claim: claim.verdict)


def judge(*claims: Claim, testable: bool = True) -> Text:
    """Each claim as reproduced to its digits, roughly right (within 5%), or wrong.

    Claims are not `testable` if the paper's inputs are missing or contradict each other. Our
    number then rests on a guess, so it cannot show the paper to be right or wrong.
    """
    finite(recomputed=[claim.recomputed for claim in claims])
    return _table_of(claims, _judged if testable else lambda _: "cannot be tested as stated")
