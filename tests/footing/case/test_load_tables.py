"""Each number in a table of loads is used or named, and two readings are never chosen between."""

import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

import groundbeam as gb
from groundbeam_footing.case.load_table.load_units import unit_in
from load_tables import (
    FOOT,
    HEADER,
    KIP,
    KNOWN,
    TONNE,
    assert_known,
    case_of,
    in_units,
    loads_of,
    refusal,
    table,
    with_offer,
    workbook,
)
from scratch import saved

pytestmark = pytest.mark.usefixtures("here")
BARE = ["Load case", "Position", "Force", "Moment"]
IN_TONNES = in_units(TONNE, TONNE)


def warnings_of(case):
    return " ".join(case.table_warnings)


# From NIST SP 811, appendix B.8.
@pytest.mark.parametrize(
    ("text", "quantity", "size"),
    [
        ("lbf", "force", 4.448222e-3),
        ("kip", "force", 4.448222),
        ("кгс", "force", 9.80665e-3),
        ("lbf-ft", "moment", 1.355818e-3),
        ("lb-in", "moment", 1.129848e-4),
        ("ft-kips", "moment", 1.355818),
        ("plf", "line load", 1.459390e-2),
        ("lbf/in", "line load", 1.751268e-1),
        ("тсм", "moment", 9.80665),
        ("т·см", "moment", 9.80665e-2),
        ("N-mm", "moment", 1e-6),
        ("N/mm", "line load", 1),
    ],
)
def test_the_size_of_a_unit(text, quantity, size):
    assert unit_in(text).sizes[quantity] == pytest.approx(size, rel=1e-6)


@pytest.mark.parametrize(
    ("header", "sizes"),
    [
        (["Load case", "Position (m)", "Column load (kN)", "Base moment [kN.m]"], {}),
        (["Case", "x, m", "Load (kN)", "Moment in kNm"], {}),
        (["Lastfall", "x [m]", "Auflast [kN]", "My [kNm]"], {}),
        (["Case", "x (mm)", "Fz (N)", "My (MNm)"], {"force": 1e-3, "moment": 1e3, "length": 1e-3}),
        (["Case", "x_m", "Force (N)", "M, N·m"], {"force": 1e-3, "moment": 1e-3}),
        (["Загружение", "x, м", "N, тс", "M, тс·м"], {"force": TONNE, "moment": TONNE}),
        (["Case", "x (m)", "Force (tonf)", "Moment (tonf-m)"], {"force": TONNE, "moment": TONNE}),
        (
            ["Case", "x (ft)", "P [k]", "Moment (kip-ft)"],
            {"force": KIP, "moment": KIP * FOOT, "length": FOOT},
        ),
    ],
)
def test_ordinary_headings_and_units_are_simply_read(header, sizes):
    assert_known(case_of(table(header, *in_units(**sizes))))


def test_a_plain_table_needs_no_warning_and_a_bare_one_says_what_was_assumed():
    assert case_of(table(HEADER, *KNOWN)).table_warnings == ()
    bare = case_of(table(BARE, *KNOWN))
    assert_known(bare)
    assert "'Position' in m, 'Force' in kN and 'Moment' in kN·m" in warnings_of(bare)
    assert_known(case_of(table(["Case", "x", "Column load", "Column moment"], *KNOWN)))


def test_a_cell_may_have_its_own_unit():
    rows = [
        [action, f"{1000 * x:g} mm", f"{force / TONNE:.10g} tf", f"{moment} kNm"]
        for action, x, force, moment in KNOWN
    ]
    assert_known(case_of(table(BARE, *rows)))
    assert "where a force is needed" in refusal(table(BARE, ["dead", 1, "5 m", 0]))


def in_a_comment(sheet):
    sheet["C1"].comment = Comment("In tonnes", "")


def in_the_format(sheet):
    sheet["C2"].number_format = '0.0" tf"'


def in_the_name(sheet):
    sheet.title = "Нагрузки, т"


def in_the_footer(sheet):
    sheet.oddFooter.center.text = "Forces in tonnes"


def on_another_sheet(sheet):
    sheet.parent.create_sheet("Notes").append(["All loads are in metric tons."])


@pytest.mark.parametrize(
    "write",
    [
        lambda: table(["Column loads (tonnes)"], BARE, *IN_TONNES),
        lambda: table(["Нагрузки в тоннах"], BARE, *IN_TONNES),
        lambda: table(["Units:", "t", "m"], BARE, *IN_TONNES),
        lambda: table(BARE, *IN_TONNES, ["* Alle Werte in t"]),
        lambda: table([*BARE, "Notes"], *IN_TONNES, ["", "", "", "", "All in tonne-metres"]),
        lambda: table([*BARE, "Unit"], *([*row, "tf"] for row in IN_TONNES)),
        lambda: table(["Case", "x", "Force (tf)", "Moment"], *IN_TONNES),
        lambda: table(["Case", "x", "N", "M, т·м"], *IN_TONNES),
        lambda: workbook(BARE, *IN_TONNES, change=in_a_comment),
        lambda: workbook(BARE, *IN_TONNES, change=in_the_format),
        lambda: workbook(BARE, *IN_TONNES, change=in_the_name),
        lambda: workbook(BARE, *IN_TONNES, change=in_the_footer),
        lambda: workbook(BARE, *IN_TONNES, change=on_another_sheet),
    ],
)
def test_a_unit_named_anywhere_is_questioned(write):
    message = refusal(write())
    assert "seems to give a unit" in message and "kN" in message
    assert_known(with_offer(message))


def test_a_title_that_contradicts_a_heading_is_questioned_and_a_remark_is_not():
    message = refusal(table(["All loads in tonnes"], HEADER, *KNOWN))
    assert "speaks of tonnes" in message
    assert_known(with_offer(message))
    remark = case_of(table([*HEADER, "notes"], [*KNOWN[0], "with a 10 t crane"], *KNOWN[1:]))
    assert_known(remark)
    assert "10 t crane" in warnings_of(remark)
    titles = ["Beam 500x1000 mm, т.е. ось Т, in block T"], ["Loads N and M, in kN"]
    assert_known(case_of(table(*titles, BARE, *KNOWN)))


@pytest.mark.parametrize("heading", ["N_н", "N (н)", "force_N", "Axial force (N)", "F_t"])
def test_a_letter_that_may_be_a_unit_or_a_subscript(heading):
    name = table(["action", "x_m", heading, "moment_knm"], *KNOWN)
    message = refusal(name)
    assert "subscript" in message and ("newtons" in message or "tonnes" in message)
    assert_known(with_offer(message))
    assert loads_of(case_of(name, "units: {force_kn: N}"))[0][2] == pytest.approx(0.61)


@pytest.mark.parametrize("heading", ["Force (ton)", "N (x10 kN)", "Force, тыс. кг"])
def test_a_unit_in_doubt_is_given_by_the_block(heading):
    name = table(["action", "x_m", heading, "moment_knm"], *in_units(force=10))
    columns = (
        f"columns: {{action: action, x_m: x_m, force_kn: '{heading}', moment_knm: moment_knm}}"
    )
    assert "unit" in refusal(name) + refusal(name, columns)
    assert_known(case_of(name, f"{columns}, units: {{force_kn: 10 kN}}"))


@pytest.mark.parametrize(
    ("cell", "delimiter", "length"),
    [("1.230", ";", 1e-3), ("1,230", ";", 1e-3), ("1.230", ",", 1), ("1,230", ",", 1)],
)
def test_a_mark_that_may_separate_thousands(cell, delimiter, length):
    rows = in_units(length=length)
    rows[1][2] = cell
    header = ["action", "x_m" if length == 1 else "x_mm", *HEADER[2:]]
    message = refusal(table(header, *rows, delimiter=delimiter))
    assert f"row 3, column 'force_kn': {cell} may mean 1.23 or 1230" in message
    assert_known(with_offer(message))
    mark = "point" if "." in cell else "comma"
    assert loads_of(case_of("t.csv", f"decimal: {mark}"))[1][2] == 1.23


def test_thousands_in_every_cell_of_a_column():
    rows = [[action, f"{x:.3f}", force, moment] for action, x, force, moment in KNOWN]
    assert_known(with_offer(refusal(table(["action", "x_mm", *HEADER[2:]], *rows))))


def test_a_mark_that_has_only_one_believable_reading_is_read():
    rows = [
        [action, f"{x:.3f}".replace(".", ","), force, moment] for action, x, force, moment in KNOWN
    ]
    assert_known(case_of(table(HEADER, *rows, delimiter=";")))
    rows = [[action, x, f"{1000 * force:,}", moment] for action, x, force, moment in KNOWN]
    assert_known(case_of(table(["action", "x_m", "Fz (N)", "moment_knm"], *rows)))


def test_a_percentage_is_what_the_cell_shows():
    def as_percent(sheet):
        sheet["C2"].number_format = "0%"

    header = ["x_m", "force_kn", "cov (%)"]
    case = case_of(
        workbook(header, [1, 500, 0.15], [5, 500, 15], [9, 500, "15%"], change=as_percent)
    )
    assert [load.cov for load in case.beam.loads] == [0.15] * 3
    message = refusal(table(header, [1, 500, 0.15]))
    assert "0.15% or 15%" in message and with_offer(message).beam.loads[0].cov == 0.15


def test_merged_cells():
    rows = [KNOWN[0], [None, 6, 1230, 0], [None, 10.5, None, -16]]

    def merge(sheet):
        sheet.merge_cells("A2:A4")
        sheet.merge_cells("C3:C4")

    message = refusal(workbook(HEADER, *rows, change=merge))
    assert (
        "row 4, column 'force_kn': is merged with row 3, so it may be 1230 again, or 0" in message
    )
    assert_known(with_offer(message), [*KNOWN[:2], ("dead", 10.5, 1230, -16)])
    assert_known(case_of("t.xlsx", "merged: once"), [*KNOWN[:2], ("dead", 10.5, 0, -16)])
    # Saved as CSV, the same sheet has only blanks.
    message = refusal(table(HEADER, *rows))
    assert "row 3: has no action" in message
    assert "row 4: has no force" in refusal("t.csv", "fill_down: [action]")


def test_hidden_rows_columns_and_sheets():
    def hide_rows(sheet):
        sheet.row_dimensions[8].hidden = True
        sheet.parent.create_sheet("old").sheet_state = "hidden"

    extra = ("dead", 3, 900, 0)
    message = refusal(workbook(HEADER, *KNOWN, extra, change=hide_rows))
    assert "hides row 8" in message
    case = with_offer(message)
    assert_known(case)
    assert "row 8" in warnings_of(case) and "'old'" in warnings_of(case)
    assert_known(case_of("t.xlsx", "hidden: read"), [*KNOWN, extra])

    def hide_moments(sheet):
        sheet.column_dimensions["D"].hidden = True

    assert "hides the column 'moment_knm'" in refusal(workbook(HEADER, *KNOWN, change=hide_moments))
    assert_known(case_of("t.xlsx", "hidden: skip"), [(*row[:3], 0) for row in KNOWN])


def test_forces_that_all_pull_up():
    negative = [(action, x, -force, moment) for action, x, force, moment in KNOWN]
    message = refusal(table(HEADER, *negative))
    assert "`negate: [force_kn]`" in message and "`upward: true`" in message
    assert_known(with_offer(message))
    assert_known(case_of("t.csv", "upward: true"), negative)
    assert "every permanent force" in refusal(table(HEADER, *negative[:3], *KNOWN[3:]))
    assert "`negate: []`" in refusal(table(HEADER, *KNOWN), "negate: [force_kn]")


@pytest.mark.parametrize(
    "rows",
    [
        [*KNOWN, ["Total", "", 3110, 12]],
        [*KNOWN, ["", "ИТОГО:", 3110, ""]],
        [*KNOWN, ["Summe", "", 3110, 12]],
        [*KNOWN, ["", "", 3110, 12]],
        [["Σ", "", 3110, 12], *KNOWN],
        [*KNOWN, ["Total", 36, 3110, 12]],
        [*KNOWN, ["Total", 1.5, 790, 33]],
        [*KNOWN[:3], ["Total dead", "", 2420, 8], *KNOWN[3:], ["Subtotal", "", 690, 4]],
    ],
)
def test_a_row_of_totals_is_checked_and_named(rows):
    case = case_of(table(HEADER, *rows))
    assert_known(case)
    assert "agree with the rows" in warnings_of(case)


def test_a_wrong_total_is_warned_of_and_a_note_is_no_total():
    assert "not the sum" in warnings_of(case_of(table(HEADER, *KNOWN[:5], ["Total", "", 3110, 12])))
    rows = [("dead", x, force, 0) for x, force in [(1, 300), (5, 300), (9, 600)]]
    noted = table([*HEADER, "notes"], *([*row, "total of four floors"] for row in rows))
    assert_known(case_of(noted), rows)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([HEADER, *KNOWN, ["live", 3, "", ""]], "row 8: has no force, moment or load"),
        ([HEADER, *KNOWN, ["dead", 3, 0, 0]], "row 8: comes out as nothing"),
        (
            [HEADER, *((action, x, 0, moment) for action, x, _, moment in KNOWN)],
            "every force comes out as 0",
        ),
        ([["action", "x_m", "Notes"], *(row[:3] for row in KNOWN)], "no column of forces"),
        ([[*HEADER, "Column weight (kN)"], *([*row, 9] for row in KNOWN)], "holds numbers"),
        ([["action", "x_m", "Shear (kN)", "moment_knm"], *KNOWN], "holds numbers"),
        ([["action", "Span (m)", *HEADER[2:]], *KNOWN], "holds numbers"),
        (
            [[*HEADER, "Way"], *([*row, "up" if "live" in row else "down"] for row in KNOWN)],
            "may change what",
        ),
        ([HEADER, *KNOWN[:3], ["action", "x, mm", "N, tf", "M, tm"], *KNOWN[3:]], "another table"),
        ([HEADER, *KNOWN, ["live", "about 3", "heavy", ""]], "row 8.*not a finite number"),
        ([[*HEADER, "notes"], [*KNOWN[0], "kN"], [*KNOWN[1], "tf"]], "units kN and tf"),
    ],
)
def test_what_would_lose_a_load_is_refused(rows, cause):
    with pytest.raises(gb.InputError, match=cause):
        case_of(table(*rows))


def test_all_that_is_skipped_is_named():
    header = ["No.", "Grid ref", *HEADER, "Notes"]
    rows = [[i + 1, f"A{i % 3}", *row, 77] for i, row in enumerate(KNOWN)]
    around = [["Job", 2041], header, range(1, 8), *rows[:3], ["Second page"], header, *rows[3:]]
    case = case_of(table(*around))
    assert_known(case)
    for skipped in ("'Job 2041'", "Row 3 only numbers", "'No.' and 'Notes'", "'Second page'"):
        assert skipped in warnings_of(case)
    assert "'Grid ref'" in case.table_notes[1]


@pytest.mark.parametrize("name", ["Resultant", "Gesamt", "合计", ""])
def test_a_total_that_has_a_position_is_questioned(name):
    rows = [["C1", 2, 300, 0.1], ["C2", 8, 600, 0.1], [name, 6, 900, 0.1]]
    message = refusal(table(["Mark", "x_m", "force_kn", "cov"], *rows))
    assert "row 4: is the sum of the rows above" in message
    assert len(with_offer(message).beam.loads) == 2
    assert len(case_of("t.csv", "rows: {4: read}").beam.loads) == 3


def test_a_middle_column_of_twice_the_load_is_read():
    case = case_of(table(["x_m", "force_kn", "cov"], [1, 300, 0], [11, 300, 0], [6, 600, 0]))
    assert len(case.beam.loads) == 3 and "read as a load" in warnings_of(case)


def test_a_row_that_is_struck_through():
    def strike(sheet):
        sheet["C8"].font = Font(strike=True)

    assert_known(with_offer(refusal(workbook(HEADER, *KNOWN, ("dead", 3, 90, 0), change=strike))))


def test_a_stated_sense_of_moments_is_questioned():
    opposite = [(action, x, force, -moment) for action, x, force, moment in KNOWN]
    assert_known(with_offer(refusal(table(["Anticlockwise is positive"], HEADER, *opposite))))


def test_zeros_in_the_cells_that_a_row_does_not_use():
    header = ["x_m", "force_kn", "from_m", "to_m", "load_kn_m"]
    case = case_of(table(header, [3, 500, 0, 0, 0], [0, 0, 0, 12, 20]))
    assert case.beam.loads == (gb.Force(3, 500), gb.Strip(0, 12, 20))


def test_a_unit_in_words_that_we_do_not_know_is_quoted():
    assert "'Kuormat tonneina'" in warnings_of(case_of(table(["Kuormat tonneina"], BARE, *KNOWN)))
    assert "unknown unit" in refusal(table(["Case", "x, м", "Нагрузка, пуд", "M, кНм"], *KNOWN))


def test_headings_on_two_lines():
    def merge(sheet):
        sheet.merge_cells("C1:D1")

    upper, lower = ["Загружение", "x, м", "Усилия"], [None, None, "N, кН", "M, кН·м"]
    assert_known(case_of(workbook(upper, lower, *KNOWN, change=merge)))


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ([HEADER, *KNOWN, KNOWN[0]], "added together: rows 2 and 8"),
        ([HEADER, *KNOWN, ["live", 1, 0, 0]], "is 0 in row 8"),
        ([["Расчётные нагрузки"], HEADER, *KNOWN], "factored"),
        ([["Support reactions"], HEADER, *KNOWN], "negate: [moment_knm]"),
        ([HEADER, *in_units(force=1000)], "only 3.11 kN"),
        ([["action", "x_mm", *HEADER[2:]], *KNOWN], "within 0.1 m"),
        ([HEADER[1:], *(row[1:] for row in KNOWN[:3])], "so they are exact"),
    ],
)
def test_a_doubt_about_the_loads_gives_a_warning(rows, warning):
    assert warning in warnings_of(case_of(table(*rows)))


@pytest.mark.parametrize("mark", ['"', '"as above', '6"\n'])
def test_quotation_marks_swallow_no_rows_of_a_file(mark):
    text = f'{",".join(HEADER)},notes\ndead,1,500,0,"a\ndead,5,500,0,\ndead,9,500,0,b{mark}\n'
    assert "row 2: cannot be split into cells" in refusal(saved("t.csv", text).name)
    text = f'{",".join(HEADER)},notes\ndead,1,500,0,"a note, with\na second line"\n'
    assert len(case_of(saved("t.csv", text).name).beam.loads) == 1
