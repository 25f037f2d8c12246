"""Only the groups that a fit needs must be sound, and no blemish may cost them a row."""

import csv
import io
from contextlib import suppress

import numpy as np
import pytest
from openpyxl import Workbook

import groundbeam as gb
from footing.site_data.site_files import LOCA, NAMES, VALUES, fitted, group, warning

pytestmark = pytest.mark.usefixtures("here")
PROJ = group("PROJ", "PROJ_ID PROJ_MEMO", ",", [("7", "memo")])
ROWS = [(name, "2.00", value, f"note {name}") for name, value in zip(NAMES, VALUES, strict=True)]
ISPT = group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL ISPT_REM", ",m,,", ROWS)
BLEMISHED = {
    "a stray byte": PROJ.replace("memo", "at \xa325"),
    "a stray byte in UTF-8": PROJ.replace("memo", "Скважины".encode().decode("latin-1") + "\xb0"),
    "a zero byte": PROJ.replace("memo", "me\0mo"),
    "an inner quote": PROJ.replace("memo", 'a 4" pipe'),
    "a last inner quote": PROJ.replace("memo", 'pipe of 4"'),
    "an unclosed quote": PROJ.replace('memo"', "memo"),
    "a line break": PROJ.replace("memo", "wet\r\n\r\nData, lost"),
    "a short row": PROJ.replace(',"memo"', ""),
    "a long row": PROJ.replace("memo", 'a","b'),
    "a repeated group": PROJ + PROJ,
    "no heading": PROJ.replace('"HEADING","PROJ_ID","PROJ_MEMO"\r\n', ""),
    "an unknown role": PROJ.replace("DATA", "NOTE"),
    "a damaged GROUP row": PROJ.replace("GROUP", "GRUOP"),
}


def fit_of(text, **options):
    content = text if isinstance(text, bytes) else text.encode("latin-1")
    return fitted(content, **{"value": "ISPT_NVAL", "depth_m": (1, 3)} | options).fit


@pytest.mark.parametrize("place", range(3))
@pytest.mark.parametrize("blemish", BLEMISHED)
def test_a_blemish_in_another_group_is_passed_over(blemish, place):
    groups = [LOCA, ISPT]
    groups.insert(place, BLEMISHED[blemish])
    fit = fit_of("".join(groups))
    assert fit.values == pytest.approx(VALUES)
    assert " row " in warning(fit, "passed over")


def test_a_sound_file_has_no_word_of_blemishes():
    text = PROJ.replace("memo", 'a ""new"", café') + LOCA + ISPT
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert "lemish" not in str(fit_of(text.encode(encoding)).warnings)


@pytest.mark.parametrize("remark", ['a 4" pipe, wet', 'pipe of 4"', "wet\r\nsand", "\xa325"])
def test_a_remark_in_a_needed_group_is_mended(remark):
    fit = fit_of(LOCA + ISPT.replace("note B2", remark))
    assert fit.values == pytest.approx(VALUES)
    assert "row 20" in warning(fit, "in spite of")


@pytest.mark.parametrize(
    ("old", "new", "row"),
    [
        ('note B2"', "note B2", 20),
        (',"note B2"', "", 20),
        ('"26","note B2"', '"9","26",""', 20),
        ('"DATA","B2","2.00"', '"DATUM","B2","2.00"', 20),
        ('"B2","2.00"', '"B"2","2.00"', 20),
        ('"26"', '"2"6"', 20),
        ('"26"', '"2\xa36"', 20),
        ('note B2"\r\n"DATA"', 'note B2\r\n"DTA"', 20),
        ('"GROUP","ISPT"', '"GRUOP","ISPT"', 14),
        ('"HEADING","LOCA_ID","ISPT_TOP","ISPT_NVAL","ISPT_REM"\r\n', "", 15),
        ('"B2","6","0"', '"B2","6"', 7),
    ],
)
def test_a_doubt_in_a_needed_group_is_refused_by_its_row(old, new, row):
    with pytest.raises(gb.InputError, match=rf"row {row}\b"):
        fit_of((LOCA + ISPT).replace(old, new))


def test_any_damage_to_another_group_leaves_the_values_whole():
    random = np.random.default_rng(0)
    for _ in range(60):
        damaged = list(PROJ.removesuffix("\r\n\r\n"))
        for place in random.integers(len('"GROUP","PROJ"\r\n'), len(damaged), 3):
            damaged[place] = random.choice(["", '"', ",", "\n", "\xa3", '","', "\r"])
        assert fit_of(LOCA + "".join(damaged) + "\r\n" + ISPT).values == pytest.approx(VALUES)


def test_a_stray_mark_anywhere_gives_the_right_values_or_none():
    random = np.random.default_rng(1)
    text = PROJ + LOCA + ISPT
    for place in random.integers(0, len(text), 150):
        with suppress(gb.InputError):
            fit = fit_of(text[:place] + random.choice(['"', "\xa3", '","']) + text[place:])
            assert fit.values == pytest.approx(VALUES)


def test_a_file_that_a_spreadsheet_saved_again():
    rows = list(csv.reader(io.StringIO(PROJ + LOCA + ISPT.replace("note B2", ""))))
    padded = [[cell.replace(".", ",") for cell in row] + [""] * (6 - len(row)) for row in rows]
    assert fit_of("\n".join(map(";".join, padded))).values == pytest.approx(VALUES)
    book = Workbook()
    for row in [["GROUP", "ABBR"], ["DATA", "no heading"], *rows]:
        book.active.append([cell or None for cell in row])
    content = io.BytesIO()
    book.save(content)
    assert fit_of(content.getvalue()).values == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("row", "count", "limit"),
    [('"DATA","7","x"\n', 200_001, "200000 rows"), ('"x",', 300, "200 columns")],
)
def test_limits_hold_in_any_group(row, count, limit):
    with pytest.raises(gb.InputError, match=limit):
        fit_of(LOCA + ISPT + PROJ + row * count)


def test_text_after_the_last_group_is_passed_over_but_a_cut_row_is_not():
    fit = fit_of(LOCA + ISPT + "*** The end ***\r\n", value=None)
    assert fit.values == pytest.approx(VALUES) and "row 27" in warning(fit, "passed over")
    for stump in ('"DA', "DAT", '"DATA"', '"DTA","B8"'):
        with pytest.raises(gb.InputError, match="row 27"):
            fit_of(LOCA + ISPT + stump)
