"""Values beyond the range of a test are read, and accounted for on every route."""

import numpy as np
import pytest

import groundbeam as gb
from footing.site_data.site_files import LOCA, NAMES, VALUES, X, fitted, group, lines, warning

pytestmark = pytest.mark.usefixtures("here")
ABOVE = [">50", "> 50", "≥50", ">=50.0", "50+", "50/75mm", "50/75", "N=50 for 3in", "более 50"]
ABOVE += ["50*", "50/0.1m", ">50/300mm"]


def along_a_line(values):
    return fitted(lines("x_m,N", X, values)).fit


def down_a_sounding(values):
    return fitted(lines("depth_m,N", [*X, 40], [*values, "?"]), depth_m=(0, 30)).fit


def in_a_layer(values):
    rows = [(name, "2.00", value) for name, value in zip(NAMES, values, strict=True)]
    text = LOCA + group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL", ",m,", rows)
    return fitted(text, value="ISPT_NVAL", depth_m=(1, 3)).fit


ROUTES = pytest.mark.parametrize("route", [along_a_line, down_a_sounding, in_a_layer])


@ROUTES
@pytest.mark.parametrize(
    ("cell", "limit", "error"), [*((cell, 50, "low") for cell in ABOVE), ("<0.5", 0.5, "high")]
)
def test_a_value_is_taken_at_its_limit(route, cell, limit, error):
    fit = route([*VALUES[:-1], cell])
    assert fit.values == pytest.approx([*VALUES[:-1], limit])
    note = warning(fit, "taken at their limit")
    assert f": 1 ({cell} in row" in note and f"be too {error}, and the cov too low" in note


@ROUTES
@pytest.mark.parametrize(
    ("cell", "side"), [("Refusal", "above"), ("отказ", "above"), ("WOH", "below")]
)
def test_a_value_with_no_number_is_left_out(route, cell, side):
    fit = route([*VALUES[:-1], cell])
    assert fit.values == pytest.approx(VALUES[:-1])
    assert f"left out: 1 ({cell} in row" in warning(fit, f"{side} the range")


@ROUTES
def test_most_values_beyond_the_range_give_no_line(route):
    assert "5 of 8" in route([41, 45, 48, *[">50"] * 5]).pasteable
    assert "5 of 8" in route([41, 45, 48, *["refusal"] * 5]).pasteable
    with pytest.raises(gb.InputError, match="range of the test"):
        route(["refusal"] * 8)


@pytest.mark.parametrize("cell", ["12/03", "1/450", "12*", ">", "20-30", "<>5", "firm"])
def test_other_text_is_refused(cell):
    with pytest.raises(gb.InputError, match="row 9"):
        along_a_line([*VALUES[:-1], cell])


def test_a_limit_with_a_decimal_comma():
    assert fitted("x_m;qc\n0;1,5\n1;<0,1\n2;2,5").fit.values == pytest.approx([1.5, 0.1, 2.5])


def test_every_reading_of_a_layer_is_accounted_for():
    counted = {"": "no value were", "0": "not positive were", "R": "range of the test were"}
    for seed in range(5):
        random = np.random.default_rng(seed)
        cells = random.integers(15, 30, (8, 5)).astype(str)
        cells[:, 1:4] = random.choice([*counted, "20"], (8, 3))
        text = lines("x_m,depth_m,N", np.repeat(X, 5), [1, 2, 3, 4, 5] * 8, cells.flat)
        fit = fitted(text, depth_m=(1, 5)).fit
        for cell, words in counted.items():
            assert warning(fit, f"{words} left out: {np.sum(cells == cell)}")


def test_refusal_is_named_in_a_sounding_that_stops_short():
    text = lines("x_m,depth_m,N", np.repeat(X, 4), [1, 2, 3, 4] * 8, np.repeat(VALUES, 4))
    fit = fitted(text + "\n50,1,20\n50,2,>50", depth_m=(1, 4)).fit
    assert fit.values == pytest.approx(VALUES) and warning(fit, "left out: 1 (>50 in row 35)")


@ROUTES
@pytest.mark.parametrize("cell", ["28/300mm", "28 for 12in", "28/300"])
def test_a_whole_drive_is_an_ordinary_reading(route, cell):
    fit = route([*VALUES[:-1], cell])
    assert fit.values == pytest.approx(VALUES) and "range of the test" not in str(fit.warnings)


def test_a_drive_that_went_too_far_is_below_the_range():
    assert "1 (9/18in in row 9)" in warning(along_a_line([*VALUES[:-1], "9/18in"]), "below the")


@pytest.mark.parametrize(
    ("blows", "penetration", "report", "words"),
    [
        (50, 260, "", "at their limit: 1 (50 in"),
        (50, "", "N=50 (9,16/50 for 110mm)", "at their limit: 1 (50 in"),
        ("", "", "50/110mm", "at their limit: 1 (blank in"),
        ("", 260, "", "left out: 1 (blank in"),
        (50, 450, "N=50 (4,6/10,12,14,14)", None),
        (20, 300, "", None),
    ],
)
def test_an_spt_that_stopped_short(blows, penetration, report, words):
    rows = [(name, 2, value, 450, "") for name, value in zip(NAMES, VALUES, strict=True)]
    rows[-1] = (NAMES[-1], 2, blows, penetration, report)
    text = LOCA + group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL ISPT_NPEN ISPT_REP", ",m,,mm,", rows)
    warnings = str(fitted(text, value="ISPT_NVAL", depth_m=(1, 3)).fit.warnings)
    if words:
        assert words in warnings
    else:
        assert "range of the test" not in warnings


def test_a_sign_beside_the_value():
    text = lines("x_m,cu,cu sign,E", X, VALUES, [">"] * 5 + [""] * 3, VALUES)
    assert "5 of 8" in fitted(text, value="cu").fit.pasteable
    assert not fitted(text, value="E").fit.objections
