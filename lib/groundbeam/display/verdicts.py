"""A printed number beside the recomputed one. The verdict follows from the numbers alone."""

from dataclasses import dataclass
from decimal import Decimal

from groundbeam.display.text import Text, sig, table


def rounds_to(value: float, printed: str) -> bool:
    """Whether `value` is within half a unit of the last printed digit."""
    exact = Decimal(printed)
    return abs(value - float(exact)) <= 0.5 * 10.0 ** int(exact.as_tuple().exponent) * (1 + 1e-9)


@dataclass(frozen=True)
class Claim:
    """`slip` is what a suspected mistake would give, and that mistake in words.

    It is called the cause only if it does give the printed digits. `at_most` marks a printed
    upper bound.
    """

    quantity: str
    printed: str
    recomputed: float
    slip: tuple[float, str] | None = None
    at_most: bool = False

    @property
    def verdict(self) -> str:
        within = self.at_most and self.recomputed <= float(self.printed)
        if within or rounds_to(self.recomputed, self.printed):
            return "reproduced"
        if self.slip and rounds_to(self.slip[0], self.printed):
            return f"misprint: {self.slip[1]}"
        return "not reproduced"


def compare(*claims: Claim) -> Text:
    rows = []
    for claim in claims:
        digits = len(Decimal(claim.printed).as_tuple().digits)
        shown = sig(float(claim.printed), digits)
        rows.append(
            (claim.quantity, shown, sig(claim.recomputed, max(digits + 1, 3)), claim.verdict)
        )
    return table(["quantity", "printed", "recomputed", "verdict"], rows)
