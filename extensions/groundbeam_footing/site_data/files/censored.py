"""Readings beyond an instrument's range, such as `>50`, which statisticians call censored."""

import re
from typing import NamedTuple

# A standard penetration test counts the blows for a drive of 300 mm, or of one foot.
FULL_DRIVE_MM = 300
FOOT_MM = 305
# Fewer blows over a slash, with no unit, may be a date or a fraction.
FEWEST_BLOWS_AT_REFUSAL = 32
MILLIMETRES = {"mm": 1.0, "мм": 1.0, "cm": 10.0, "см": 10.0, "m": 1000.0, "м": 1000.0}
MILLIMETRES |= dict.fromkeys(["in", '"', "″"], 25.4)

_LIMIT = r"(?P<limit>\d[\d .,]*?(e[+-]?\d+)?|[.,]\d+)"
_REFUSAL = r"refusal|refused|ref\.?|r|отказ"
_REMARK = rf"( ?blows)?( ?\(?({_REFUSAL})\)?)?"
_ABOVE = [
    rf"(>=?|=>|[≥⩾＞]|over|above|(more|greater) than|более|больше|свыше|выше) ?{_LIMIT}{_REMARK}",
    rf"{_LIMIT} ?(\+|\(?({_REFUSAL})\)?)",
    rf"{_REFUSAL}",
    # After any other number, a star may point to any footnote.
    r"(?P<limit>50|100) ?\*",
]
_BELOW = [
    rf"(<=?|=<|[≤⩽＜]|under|below|less than|менее|меньше|ниже) ?{_LIMIT}",
    # A sampler that sinks under the weight of the hammer or the rods, and limits of detection.
    r"woh|wor|bdl|< ?(lod|loq|dl)",
]
# Blows and the length that they drove the sampler, as in `50/75mm` or `50 blows for 3in`.
_DRIVE = re.compile(
    r"(?P<sign>>)? ?(?P<blows>\d+)( ?blows)? ?(/|for|за|на) ?(?P<length>\d+([.,]\d+)?) ?"
    rf"(?P<unit>{'|'.join(MILLIMETRES)})?( ?blows)?(?P<refusal> ?\(?({_REFUSAL})\)?)?"
)


class Censored(NamedTuple):
    is_above: bool
    limit: str | None
    """The number as it is written, if the cell has one."""


def _normalised(cell: str) -> str:
    """The cell in lower case, without a leading `N=`."""
    return re.sub(r"^n ?(= ?|(?=[<>≤≥]))", "", cell[:60].lower())


def _length_mm(drive: re.Match[str]) -> float:
    return float(drive["length"].replace(",", ".")) * MILLIMETRES[drive["unit"] or "mm"]


def blows_of_whole_drive(cell: str) -> str | None:
    """The blows of a complete test, such as the 12 of `12/300mm`. Any other cell gives None."""
    drive = _DRIVE.fullmatch(_normalised(cell))
    if not drive or drive["sign"] or drive["refusal"]:
        return None
    return drive["blows"] if FULL_DRIVE_MM <= _length_mm(drive) <= FOOT_MM else None


def _short_or_long_drive(text: str) -> Censored | None:
    """Read a drive that is shorter or longer than a whole one.

    `50/75mm` is 50 blows for a quarter of the drive, so a whole one would take more. `2/450mm`
    went further than a whole drive, which would take fewer.
    """
    drive = _DRIVE.fullmatch(text)
    if not drive or blows_of_whole_drive(text):
        return None
    is_short = _length_mm(drive) <= FOOT_MM
    is_refusal = is_short and int(drive["blows"][:9]) >= FEWEST_BLOWS_AT_REFUSAL
    if drive["unit"] or is_refusal:
        return Censored(is_above=is_short, limit=drive["blows"])
    return None


def censored(cell: str) -> Censored | None:
    """What a cell says of a reading beyond the range, or None if it is anything else."""
    text = _normalised(cell)
    for is_above, patterns in ((True, _ABOVE), (False, _BELOW)):
        for pattern in patterns:
            if match := re.fullmatch(pattern, text):
                return Censored(is_above, match.groupdict().get("limit"))
    return _short_or_long_drive(text)


def is_censored(cell: str) -> bool:
    return censored(cell) is not None
