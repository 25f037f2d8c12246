"""A small footing whose loads stand in a table, and ways to write that table."""

import re

import openpyxl
import pytest

import groundbeam as gb
from scratch import saved

FOOTING = """\
version: 2
section: {width_m: 0.5, height_m: 1.0, bar_offset_m: 0.06, bottom_steel_mm2: 1963,
  top_steel_mm2: 1963, stirrup_area_mm2: 157, stirrup_spacing_m: 0.15}
materials: {concrete: B25, bars: A400, stirrups: A400}
beam: {length_m: 12, contact_width_m: 1.6}
soil: medium-sand
actions: {dead: {kind: permanent}, live: {kind: imposed}}
"""
# Each is an action, a position, a force and a moment.
KNOWN = [
    ("dead", 1.5, 610, 24),
    ("dead", 6, 1230, 0),
    ("dead", 10.5, 580, -16),
    ("live", 1.5, 180, 9),
    ("live", 6, 340, 0),
    ("live", 10.5, 170, -5),
]
HEADER = ["action", "x_m", "force_kn", "moment_knm"]
TONNE = 9.80665  # kN
KIP = 4.4482216152605  # kN
FOOT = 0.3048  # m


def in_units(force=1, moment=1, length=1):
    """Return the known loads in units of these sizes."""
    return [
        [action, x_m / length, force_kn / force, moment_knm / moment]
        for action, x_m, force_kn, moment_knm in KNOWN
    ]


def text_of(*rows, delimiter=","):
    def cell(value):
        if value is None:
            return ""
        text = value if isinstance(value, str) else f"{value:.10g}"
        return f'"{text}"' if delimiter in text else text

    return "".join(delimiter.join(map(cell, row)) + "\n" for row in rows)


def table(*rows, delimiter=","):
    """Save the rows as a CSV file, and return its name."""
    return saved("t.csv", text_of(*rows, delimiter=delimiter)).name


def workbook(*rows, change=None):
    """Save the rows as a workbook, after `change(sheet)`, and return its name."""
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(row))
    if change:
        change(book.active)
    book.save("t.xlsx")
    return "t.xlsx"


def case_of(name, block=""):
    """Load the footing with the table `name`, and any further keys of its `loads` block."""
    loads = f"{{file: {name}, {block}}}" if block else name
    return gb.load_case(saved("case.yml", f"{FOOTING}loads: {loads}\n"))


def loads_of(case):
    return [(load.action, load.x_m, load.force_kn, load.moment_knm) for load in case.beam.loads]


def assert_known(case, known=KNOWN, rel=1e-8):
    for load, expected in zip(sorted(loads_of(case)), sorted(known), strict=True):
        assert load[0] == expected[0]
        assert load[1:] == pytest.approx(tuple(expected[1:]), rel=rel)


def refusal(name, block=""):
    """Return the message with which the table is refused."""
    with pytest.raises(gb.InputError) as refused:
        case_of(name, block)
    return str(refused.value)


def with_offer(message, **answers):
    """Load the footing with the block that `message` offers, with `answers` for its UNKNOWNs."""
    block = message[message.index("\nloads:\n") + 1 :]
    for name, answer in answers.items():
        block = re.sub(rf"\b({re.escape(name)}'?): UNKNOWN", rf"\1: {answer}", block)
    return gb.load_case(saved("case.yml", FOOTING + block))
