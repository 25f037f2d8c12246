"""A student of a course, and their variants. The fields' names are keys of course.json."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from groundbeam_tools.classroom.names import likeness
from groundbeam_tools.classroom.roster import Person

KeyEntry = dict[str, Any]
"""One marked item: its fields as in `marking`, its `task` and `kind`, and the right `value`.

Here `slips` maps each hint to the wrong value that deserves it.
"""


@dataclass(frozen=True)
class Variant:
    """One student's version of one assignment."""

    parameters: dict[str, Any]
    key: list[KeyEntry]


@dataclass(kw_only=True)
class Student(Person):
    id: str
    """The name of the student's folder. It also seeds their variants."""
    withdrawn: bool = False
    variants: dict[str, Variant] = field(default_factory=dict)
    spellings: list[str] = field(default_factory=list)
    """The name as other lists have it in another script, under which work may come in."""

    def likeness(self, written: str) -> int:
        """How surely `written` is the student's name, on the scale of `names.likeness`."""
        return max(likeness(written, name) for name in (self.name, *self.spellings))


def right_values(name: str, variants: Iterable[Variant]) -> list[Any]:
    """The right answer to the item of this name, in each of the variants."""
    return [
        entry["value"] for variant in variants for entry in variant.key if entry["name"] == name
    ]
