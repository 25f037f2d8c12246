"""Known loads, written in many layouts, units and languages, are read exactly or refused."""

import random
from collections import Counter

import pytest

import groundbeam as gb
from load_tables import FOOT, KIP, TONNE, case_of, loads_of, text_of, with_offer, workbook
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
# A force, a moment and a length, each with its size.
SYSTEMS = [
    (("kN", 1), ("kNm", 1), ("m", 1)),
    (("кН", 1), ("кН·м", 1), ("мм", 1e-3)),
    (("N", 1e-3), ("N·m", 1e-3), ("m", 1)),
    (("MN", 1e3), ("MN-m", 1e3), ("cm", 0.01)),
    (("tonf", TONNE), ("tonf-m", TONNE), ("m", 1)),
    (("т", TONNE), ("т*м", TONNE), ("м", 1)),
    (("тс", TONNE), ("тс·см", TONNE / 100), ("м", 1)),
    (("kgf", TONNE / 1e3), ("kgf.m", TONNE / 1e3), ("m", 1)),
    (("kip", KIP), ("kip-ft", KIP * FOOT), ("ft", FOOT)),
    (("lbf", KIP / 1e3), ("lbf-in", KIP * 0.0254 / 1e3), ("in", 0.0254)),
]


def drawn_loads(draw, system):
    """As they are written: each number has a few decimals in its own unit."""

    def written(value, size):
        return round(value / size, draw.choice([3] if size >= 100 else decimals))

    decimals = draw.choice([[0], [3], [0, 1, 2, 3]])
    (_, force), (_, moment), (_, length) = system
    places = [round(x / length, 2) for x in sorted(draw.sample([1, 2.5, 4, 6.5, 9, 11], 3))]
    return [
        [action, x, written(draw.uniform(90, most), force), written(draw.uniform(-60, 60), moment)]
        for action, most in (("dead", 2500), ("live", 600))
        for x in places
    ]


def drawn_table(draw, loads, system):
    *header, title, total = draw.choice(LANGUAGES)
    units = ["", system[2][0], system[0][0], system[1][0]]
    way = draw.choice(["{} ({})", "{}, {}", "{} [{}]", "{}_{}", "{} {}", "row", "title", "foot"])
    if "{" in way:
        header = [way.format(h, unit) if unit else h for h, unit in zip(header, units, strict=True)]
    sign = draw.choice([1, 1, 1, -1])
    rows = [[action, x, sign * force, moment] for action, x, force, moment in loads]
    draw.shuffle(rows)
    if draw.random() < 0.3:
        rows.append([total, "", *(round(sum(row[i] for row in rows), 3) for i in (2, 3))])
    rows = [header, *([units] if way == "row" else []), *rows]
    if draw.random() < 0.3:
        rows = [[*rows[0], "Notes"], *([*row, draw.choice(["", "see sheet"])] for row in rows[1:])]
    if draw.random() < 0.3:
        order = draw.sample(range(len(rows[0])), len(rows[0]))
        rows = [[row[i] for i in order] for row in rows]
    remark = [title.format(", ".join(units[2:] + units[1:2]))]
    above = [["Block 4"], []] if draw.random() < 0.3 else []
    return [
        *above,
        *([remark] if way == "title" else []),
        *rows,
        *([remark] if way == "foot" else []),
    ]


def saved_as_drawn(draw, rows):
    if draw.random() < 0.1:
        return workbook(*rows)
    decimal = draw.choice(".,")
    thousands = draw.choice(["", "", " ", "," if decimal == "." else "."])

    def written(cell):
        if isinstance(cell, str):
            return cell
        return f"{cell:,.10g}".translate(str.maketrans({",": thousands, ".": decimal}))

    text = text_of(*([*map(written, row)] for row in rows), delimiter=draw.choice(",;\t"))
    return saved("t.csv", text, draw.choice(["utf-8", "utf-8-sig", "utf-16"])).name


def outcome(seed):
    draw = random.Random(seed)
    system = draw.choice(SYSTEMS)
    loads = drawn_loads(draw, system)
    name = saved_as_drawn(draw, drawn_table(draw, loads, system))
    (_, force), (_, moment), (_, length) = system
    known = sorted((a, x * length, f * force, m * moment) for a, x, f, m in loads)
    try:
        case = case_of(name)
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
        system, (*header, _, _) = draw.choice(SYSTEMS), draw.choice(LANGUAGES)
        (force, force_kn), (moment, moment_knm), (length, length_m) = system
        loads = drawn_loads(draw, system)
        text = text_of(header, *([a, x, -f, m] for a, x, f, m in loads), delimiter=";")
        saved("t.csv", text.replace(".", ","))
        block = (
            "\nloads:\n  file: t.csv\n  decimal: comma\n  negate: [force_kn]\n"
            "  columns: {{action: {}, x_m: {}, force_kn: {}, moment_knm: {}}}\n".format(*header)
            + f"  units: {{x_m: {length}, force_kn: {force}, moment_knm: {moment}}}"
        )
        for load, (a, x, f, m) in zip(loads_of(with_offer(block)), loads, strict=True):
            assert load == pytest.approx((a, x * length_m, f * force_kn, m * moment_knm)), seed
