"""Readings beyond an instrument's range, such as `>50`, which statisticians call censored."""

import re
from typing import NamedTuple

FULL_DRIVE_MM = 300
# Fewer blows over a slash, with no unit, may be a date or a fraction.
FEWEST_BLOWS_AT_REFUSAL = 32
_MILLIMETRES = {"mm": 1.0, "мм": 1.0, "cm": 10.0, "см": 10.0, "in": 25.4, '"': 25.4, "″": 25.4}

_LIMIT = r"(?P<limit>\d[\d .,]*?(e[+-]?\d+)?|[.,]\d+)"
_REFUSAL = r"refusal|refused|ref\.?|r|отказ"
_REMARK = rf"( ?blows)?( ?\(?({_REFUSAL})\)?)?"
_ABOVE = [
    rf"(>=?|=>|[≥⩾＞]|over|above|(more|greater) than|более|больше|свыше|выше) ?{_LIMIT}{_REMARK}",
    rf"{_LIMIT} ?(\+|\(?({_REFUSAL})\)?)",
    rf"{_REFUSAL}",
]
_BELOW = [
    rf"(<=?|=<|[≤⩽＜]|under|below|less than|менее|меньше|ниже) ?{_LIMIT}",
    # A sampler that sinks under the weight of the hammer or the rods, and limits of detection.
    r"woh|wor|bdl|< ?(lod|loq|dl)",
]
_PART_OF_A_DRIVE = re.compile(
    r">? ?(?P<blows>\d+)( ?blows)? ?(/|for|за|на) ?(?P<length>\d+([.,]\d+)?) ?"
    rf"(?P<unit>{'|'.join(_MILLIMETRES)})?{_REMARK}"
)


class Censored(NamedTuple):
    is_above: bool
    limit: str | None
    """The number as it is written, if the cell has one."""


def _stopped_drive(text: str) -> Censored | None:
    """`50/75mm` is 50 blows for a quarter of the drive, so a whole one would take more."""
    if not (drive := _PART_OF_A_DRIVE.fullmatch(text)):
        return None
    if not drive["unit"] and int(drive["blows"][:9]) < FEWEST_BLOWS_AT_REFUSAL:
        return None
    length_mm = float(drive["length"].replace(",", ".")) * _MILLIMETRES[drive["unit"] or "mm"]
    return Censored(True, drive["blows"]) if length_mm <= FULL_DRIVE_MM else None


def censored(cell: str) -> Censored | None:
    """What a cell says of a reading beyond the range, or None if it is anything else."""
    text = re.sub(r"^n ?(= ?|(?=[<>≤≥]))", "", cell[:60].lower())
    for is_above, patterns in ((True, _ABOVE), (False, _BELOW)):
        for pattern in patterns:
            if match := re.fullmatch(pattern, text):
                return Censored(is_above, match.groupdict().get("limit"))
    return _stopped_drive(text)


def is_censored(cell: str) -> bool:
    return censored(cell) is not None
