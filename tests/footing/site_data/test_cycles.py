"""Loadings are never pooled, and readings that a key tells apart are not blended in silence."""

import json

import numpy as np
import pytest

import groundbeam as gb
from footing.site_data.site_files import LOCA, NAMES, VALUES, X, fitted, group, lines, warning
from scratch import saved

pytestmark = pytest.mark.usefixtures("here")
RELOADED = [3 * value for value in VALUES]


def plates(title, first=1, second=2, seconds=RELOADED):
    return lines(f"x_m,{title},E", X + X, [second] * 8 + [first] * 8, seconds + VALUES)


@pytest.mark.parametrize("depth_m", [(), (0.5, 2)])
@pytest.mark.parametrize("heading", ["PLTG_CYC", "PMTL_LNO", "CONS_INCN", "PLTT_STG", "TRIT_TESN"])
def test_an_ags_group_gives_its_first_loading(heading, depth_m):
    name = heading[:4]
    rows = [(n, "1.0", i, i * v) for n, v in zip(NAMES, VALUES, strict=True) for i in (2, 1, 3)]
    text = LOCA + group(name, f"LOCA_ID {name}_DPTH {heading} {name}_E", ",m,,MPa", rows)
    fit = fitted(text, depth_m=depth_m).fit
    assert fit.values == pytest.approx(VALUES)
    assert "left out: 16" in warning(fit, heading)
    assert fitted(text, depth_m=depth_m, cycle=3).fit.values == pytest.approx(RELOADED)


@pytest.mark.parametrize(
    ("title", "first", "second"),
    [
        ("cycle", 1, 2),
        ("Load cycle no.", "1.0", "10"),
        ("LoadStage", "Stage 1", "Stage 2"),
        ("stage", "I", "II"),
        ("loading", "first loading", "reloading"),
        ("№ цикла", 1, 2),
        ("Ступень нагружения", "1-я", "2-я"),
        ("Ветвь", "первичное", "повторное"),
    ],
)
def test_a_table_gives_its_first_loading(title, first, second):
    fit = fitted(plates(title, first, second)).fit
    assert fit.values == pytest.approx(VALUES) and "--cycle" in warning(fit, title)


@pytest.mark.parametrize(("first", "second"), [("A", "B"), (0, 1), (2, 3), ("", 1)])
def test_with_no_plain_first_the_user_must_choose(cli, first, second):
    path = saved("plates.csv", plates("cycle", first, second))
    assert "column 'cycle'" in cli("fit", path, status=2).err
    result = json.loads(cli("fit", path, "--cycle", second, "--json").out)
    assert result["mean"] == pytest.approx(gb.fit(X, RELOADED).value("mean"))


def test_the_order_of_rows_does_not_matter_and_lost_tests_are_counted():
    header, *rows = (plates("cycle") + "\n40,2,99").split("\n")
    for seed in range(5):
        fit = fitted("\n".join([header, *np.random.default_rng(seed).permutation(rows)])).fit
        assert fit.values == pytest.approx(VALUES) and "1 of 9" in warning(fit, "cycle")


def test_stages_of_a_survey_are_all_kept():
    fit = fitted(lines("x_m,stage,E", X, [1, 2] * 4, VALUES)).fit
    assert fit.values == pytest.approx(VALUES) and warning(fit, "all were kept")


def test_repeats_that_a_key_tells_apart_are_named():
    fit = fitted(plates("operator", "Ann", "Bo", VALUES[::-1])).fit
    assert len(fit.values) == 16 and "--where operator=" in warning(fit, "tells apart")


def test_unlike_readings_are_no_repeats(cli):
    text = plates("state", "Wet", "Dry")
    assert "--where state=" in cli("fit", saved("plates.csv", text), status=2).err
    assert "8 values" in cli("fit", "plates.csv", "--where", "state=wet").out
    assert fitted(text, where=["state=wet"]).fit.values == pytest.approx(VALUES)


@pytest.mark.parametrize(
    ("title", "options", "message"),
    [
        ("cycle", {"cycle": 5}, "Choose from: 2, 1"),
        ("kind", {"cycle": 1}, "no column of loading cycles"),
        ("kind", {"where": ["kind"]}, "COLUMN=VALUE"),
        ("kind", {"where": ["sort=1"]}, "unknown column"),
    ],
)
def test_a_wrong_choice_is_refused(title, options, message):
    with pytest.raises(gb.InputError, match=message):
        fitted(plates(title), **options)


@pytest.mark.parametrize(
    ("title", "cells"), [("cycle", [1, ""] * 4), ("loop", range(1, 9)), ("loading", [80, 90] * 4)]
)
def test_one_test_at_each_place_is_kept_with_a_warning(title, cells):
    fit = fitted(lines(f"x_m,{title},E", X, cells, VALUES), value="E").fit
    assert fit.values == pytest.approx(VALUES) and "unsafe" in warning(fit, "all were kept")


@pytest.mark.parametrize("title", ["cycle", "state"])
def test_every_loading_can_be_kept(title):
    fit = fitted(plates(title, "A", "B"), cycle="all").fit
    assert len(fit.values) == 16 and "unsafe" in warning(fit, "--cycle all")


def test_conditions_on_one_column_are_alternatives():
    text = lines("x_m,rig,E", X, "abcabcab", VALUES)
    assert len(fitted(text, where=["rig=a", "rig=B"]).fit.values) == 6
    with pytest.raises(gb.InputError, match="unknown value"):
        fitted(text, where=["rig=a", "rig=d"])


def test_later_readings_that_are_unlike_the_first_are_no_repeats():
    text = lines("id,x_m,E", range(16), X + X, VALUES + RELOADED)
    with pytest.raises(gb.InputError, match=r"3 times the first.*--cycle first"):
        fitted(text)
    assert fitted(text, cycle="first").fit.values == pytest.approx(VALUES)
    assert len(fitted(text, cycle="all").fit.values) == 16


def test_a_reloading_under_a_name_of_its_own_is_no_second_sounding():
    names = NAMES + [f"{name}R" for name in NAMES]
    text = group(
        "LOCA", "LOCA_ID LOCA_NATE LOCA_NATN", ",m,m", zip(names, X * 2, [0] * 16, strict=True)
    )
    rows = zip(names, [1] * 16, VALUES + RELOADED, strict=True)
    with pytest.raises(gb.InputError, match="--sounding"):
        fitted(text + group("PLTG", "LOCA_ID PLTG_DPTH PLTG_E", ",m,", rows), depth_m=(0, 2))


def apart(title, first, second):
    positions = [x + offset for x in X for offset in (0, 0.2)]
    values = np.column_stack([VALUES, RELOADED]).flat
    return lines(f"x_m,{title},E", positions, [first, second] * 8, values)


@pytest.mark.parametrize(
    ("title", "first", "second"), [("step", "load", "Re-load"), ("test", "P1", "P1 reloading")]
)
def test_a_plain_reloading_is_left_out_wherever_it_stands(title, first, second):
    fit = fitted(apart(title, first, second)).fit
    assert fit.values == pytest.approx(VALUES) and "--cycle all" in warning(fit, "left out: 8")


def test_numbered_cycles_that_are_logged_apart_are_not_pooled():
    with pytest.raises(gb.InputError, match="3 times"):
        fitted(apart("cycle", 1, 2))


def test_a_place_that_is_written_only_beside_the_first_loading():
    rows = [f"{x},1,{value}\n,2,{3 * value}" for x, value in zip(X, VALUES, strict=True)]
    assert fitted("\n".join(["x_m,cycle,E", *rows])).fit.values == pytest.approx(VALUES)
