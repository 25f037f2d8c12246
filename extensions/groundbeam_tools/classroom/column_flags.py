"""`--column FIELD=HEADING`: reading it, and the messages that offer it."""

import re
from collections.abc import Sequence

from groundbeam.errors import InputError, one_of
from groundbeam_footing.tables.table import key
from groundbeam_tools.classroom.column_content import Column
from groundbeam_tools.classroom.columns import FIELDS, Layout
from groundbeam_tools.classroom.name_columns import Doubt

NONE = "none"
MOST_LISTED = 12
_SEPARATOR = re.compile(r"\s*[+,]\s*")


def _parse_flag(flag: str) -> tuple[str, str]:
    """The field, and the headings or numbers that are given for it."""
    field, _, wanted = flag.partition("=")
    if not wanted.strip():
        raise InputError(f"--column {flag}: write it as FIELD=HEADING, such as email=Courriel")
    field = key(field).replace("e_mail", "email")
    one_of(FIELDS, field=field)
    return field, wanted.strip()


def _listed(columns: list[Column]) -> str:
    text = ", ".join(map(str, columns[:MOST_LISTED]))
    if len(columns) > MOST_LISTED:
        text += f" and {len(columns) - MOST_LISTED} more"
    return text


def mentioned_headings(flags: Sequence[str]) -> set[str]:
    """The keys of the headings that the flags may name, which show where the header is."""
    keys = set()
    for flag in flags:
        _, wanted = _parse_flag(flag)
        keys |= {key(heading) for heading in (wanted, *_SEPARATOR.split(wanted))}
    return {heading for heading in keys - {NONE} if any(map(str.isalpha, heading))}


def _matching(wanted: str, columns: list[Column]) -> list[Column]:
    if wanted.isdecimal():
        return [column for column in columns if str(column.number) == wanted]
    exact = [column for column in columns if wanted and column.heading == wanted]
    # The key of 1+2 must not be taken for a heading.
    if exact or not any(map(str.isalpha, wanted)):
        return exact
    return [column for column in columns if column.key == key(wanted)]


def _columns_named(flag: str, wanted: str, columns: list[Column]) -> list[Column]:
    # A heading may itself have a comma or a plus.
    headings = [wanted] if _matching(wanted, columns) else _SEPARATOR.split(wanted)
    named = []
    for heading in headings:
        matching = _matching(heading, columns)
        if len(matching) > 1:
            raise InputError(f"--column {flag}: may be {_listed(matching)}: give its number")
        if not matching:
            raise InputError(f"--column {flag}: {heading!r} is none of {_listed(columns)}")
        named += matching
    return named


def stated_columns(flags: Sequence[str], columns: list[Column]) -> dict[str, list[Column]]:
    """The columns that the flags give for each field."""
    stated: dict[str, list[Column]] = {}
    for flag in flags:
        field, wanted = _parse_flag(flag)
        named = [] if wanted.lower() == NONE else _columns_named(flag, wanted, columns)
        if field == "name" and not named:
            raise InputError(f"--column {flag}: a student needs a name")
        if field != "name" and (field in stated or len(named) > 1):
            raise InputError(f"--column {flag}: only a name may have several columns")
        stated.setdefault(field, []).extend(named)
    return stated


def question(doubt: Doubt, columns: list[Column]) -> str:
    """What is in doubt, and the flag that settles it."""
    if not doubt.columns:
        return (
            f"which column holds the names? It has {_listed(columns)}. Say which with "
            "`--column name=HEADING`, or give the column's number"
        )
    first, second = (column.number for column in doubt.columns[:2])
    if doubt.field == "name":
        alternative = f"or `--column name={first}+{second}` for a name in parts"
    else:
        alternative = f"or `--column {doubt.field}={NONE}`"
    return (
        f"{' and '.join(map(str, doubt.columns))} may each hold the student's {doubt.field}: "
        f"say which, as in `--column {doubt.field}={first}`, {alternative}"
    )


def explanation(layout: Layout) -> list[str]:
    """A line for each field that was taken, and one for the columns that were not."""
    lines = [
        f"  {field}: {' + '.join(map(str, layout.taken[field]))}, {layout.reasons[field]}"
        for field in FIELDS
        if layout.column_of(field)
    ]
    if layout.free:
        lines.append(f"  not used: {_listed(layout.free)}")
    return [*lines, "If that is wrong, run it again with --column FIELD=HEADING or --header ROW."]
