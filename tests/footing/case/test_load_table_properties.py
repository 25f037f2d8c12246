"""Known loads, written in many layouts, units and languages, are read exactly or refused."""

import random
from collections import Counter
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pytest

import groundbeam as gb
from groundbeam_footing.case.case_file import case_of
from groundbeam_footing.case.yaml_file import document_in
from load_tables import FOOT, FOOTING, KIP, TONNE, loads_of, text_of, workbook
from scratch import saved

TABLES = 600
# The headings of an action, a position, a force and a moment; then a title and a total's label.
LANGUAGES = [
    ("action", "x", "force", "moment", "Loads in {}", "Total"),
    ("Load case", "Position", "Column load", "Moment", "All values are in {}", "TOTAL:"),
    ("Case", "Distance", "Axial force", "My", "Column loads ({})", "Sum"),
    ("LC", "X", "Fz", "M", "Units: {}", "Σ"),
    ("Загружение", "Координата", "N", "M", "Нагрузки на фундамент, {}", "Итого"),
    ("Вид нагрузки", "x", "Нагрузка", "Изгибающий момент", "Усилия даны в {}", "Всего"),
    ("Lastfall", "Lage", "Stützenlast", "Biegemoment", "Alle Lasten in {}", "Summe"),
    ("Cas de charge", "Abscisse", "Effort normal", "Moment", "Charges en {}", "Somme"),
    ("Hipótesis", "Posición", "Carga", "Momento", "Cargas [{}]", "Suma"),
]


class Unit(NamedTuple):
    name: str
    size: float


class System(NamedTuple):
    force: Unit
    moment: Unit
    length: Unit


SYSTEMS = [
    System(Unit("kN", 1), Unit("kNm", 1), Unit("m", 1)),
    System(Unit("кН", 1), Unit("кН·м", 1), Unit("мм", 1e-3)),
    System(Unit("N", 1e-3), Unit("N·m", 1e-3), Unit("m", 1)),
    System(Unit("MN", 1e3), Unit("MN-m", 1e3), Unit("cm", 0.01)),
    System(Unit("tonf", TONNE), Unit("tonf-m", TONNE), Unit("m", 1)),
    System(Unit("т", TONNE), Unit("т*м", TONNE), Unit("м", 1)),
    System(Unit("тс", TONNE), Unit("тс·см", TONNE / 100), Unit("м", 1)),
    System(Unit("kgf", TONNE / 1e3), Unit("kgf.m", TONNE / 1e3), Unit("m", 1)),
    System(Unit("kip", KIP), Unit("kip-ft", KIP * FOOT), Unit("ft", FOOT)),
    System(Unit("lbf", KIP / 1e3), Unit("lbf-in", KIP * 0.0254 / 1e3), Unit("in", 0.0254)),
]
# Where the units stand: in each heading, in a row of their own, in a title, or in a footnote.
UNIT_STYLES = ["{} ({})", "{}, {}", "{} [{}]", "{}_{}", "{} {}", "row", "title", "foot"]


def drawn_loads(draw, system):
    """Draw six loads as they would be written, each number with a few decimals in its own unit."""
    decimals = draw.choice([[0], [3], [0, 1, 2, 3]])

    def written(value, unit):
        return round(value / unit.size, draw.choice([3] if unit.size >= 100 else decimals))

    positions_m = sorted(draw.sample([1, 2.5, 4, 6.5, 9, 11], 3))
    loads = []
    for action, most_kn in (("dead", 2500), ("live", 600)):
        for x_m in positions_m:
            force = written(draw.uniform(90, most_kn), system.force)
            moment = written(draw.uniform(-60, 60), system.moment)
            loads.append([action, round(x_m / system.length.size, 2), force, moment])
    return loads


def in_kn_and_m(loads, system):
    return [
        (action, x * system.length.size, force * system.force.size, moment * system.moment.size)
        for action, x, force, moment in loads
    ]


def drawn_table(draw, loads, system):
    *header, title, total = draw.choice(LANGUAGES)
    units = ["", system.length.name, system.force.name, system.moment.name]
    style = draw.choice(UNIT_STYLES)
    if "{" in style:
        header = [
            style.format(heading, unit) if unit else heading
            for heading, unit in zip(header, units, strict=True)
        ]
    sign = draw.choice([1, 1, 1, -1])
    body = [[action, x, sign * force, moment] for action, x, force, moment in loads]
    draw.shuffle(body)
    if draw.random() < 0.3:
        total_force = round(sum(force for _, _, force, _ in body), 3)
        total_moment = round(sum(moment for _, _, _, moment in body), 3)
        body.append([total, "", total_force, total_moment])
    if style == "row":
        body.insert(0, units)
    if draw.random() < 0.3:
        header = [*header, "Notes"]
        body = [[*row, draw.choice(["", "see sheet"])] for row in body]

    rows = [header, *body]
    if draw.random() < 0.3:
        order = draw.sample(range(len(header)), len(header))
        rows = [[row[column] for column in order] for row in rows]
    remark = [title.format(", ".join(unit.name for unit in system))]
    if style == "title":
        rows.insert(0, remark)
    elif style == "foot":
        rows.append(remark)
    if draw.random() < 0.3:
        rows = [["Block 4"], [], *rows]
    return rows


def saved_as_drawn(draw, rows):
    if draw.random() < 0.1:
        return workbook(*rows)
    decimal = draw.choice(".,")
    thousands = draw.choice(["", "", " ", "," if decimal == "." else "."])

    def written(cell):
        if isinstance(cell, str):
            return cell
        return f"{cell:,.10g}".translate(str.maketrans({",": thousands, ".": decimal}))

    written_rows = [[written(cell) for cell in row] for row in rows]
    text = text_of(*written_rows, delimiter=draw.choice(",;\t"))
    return saved("t.csv", text, draw.choice(["utf-8", "utf-8-sig", "utf-16"])).name


@cache
def footing_with(loads):
    """Parse each case file only once, since that takes longer than reading its table."""
    return document_in(f"{FOOTING}loads: {loads}\n", Path("case.yml"))


def outcome(seed):
    draw = random.Random(seed)
    system = draw.choice(SYSTEMS)
    loads = drawn_loads(draw, system)
    name = saved_as_drawn(draw, drawn_table(draw, loads, system))
    known = sorted(in_kn_and_m(loads, system))
    try:
        case = case_of(footing_with(name))
    except gb.InputError as error:
        assert str(error).startswith(name), seed
        return "offered a block" if "\nloads:\n" in str(error) else "refused"
    for load, expected in zip(sorted(loads_of(case)), known, strict=True):
        assert load[0] == expected[0] and load[1:] == pytest.approx(expected[1:], rel=1e-9), seed
    return "read"


def test_each_table_is_read_exactly_or_refused_by_name(here):
    outcomes = Counter(map(outcome, range(TABLES)))
    # Refusing all of them would be safe, and of no use.
    assert outcomes["read"] > TABLES / 4 and outcomes["refused"] < TABLES / 20


def test_a_block_that_says_all_reads_any_of_them(here):
    for seed in range(TABLES // 4):
        draw = random.Random(seed)
        system = draw.choice(SYSTEMS)
        header = draw.choice(LANGUAGES)[:4]
        loads = drawn_loads(draw, system)
        rows = [[action, x, -force, moment] for action, x, force, moment in loads]
        saved("t.csv", text_of(header, *rows, delimiter=";").replace(".", ","))
        columns = "action: {}, x_m: {}, force_kn: {}, moment_knm: {}".format(*header)
        units = (
            f"x_m: {system.length.name}, force_kn: {system.force.name}, "
            f"moment_knm: {system.moment.name}"
        )
        block = (
            "\n  file: t.csv\n  decimal: comma\n  negate: [force_kn]\n"
            f"  columns: {{{columns}}}\n  units: {{{units}}}"
        )
        known = in_kn_and_m(loads, system)
        case = case_of(footing_with(block))
        for load, expected in zip(loads_of(case), known, strict=True):
            assert load == pytest.approx(expected), seed
