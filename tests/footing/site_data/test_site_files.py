"""Site data as it comes: in degrees, with units and gaps, as AGS4, and as whole soundings."""

import json

import numpy as np
import pytest

import groundbeam as gb
from footing.site_data.site_files import fitted, group, lines
from scratch import saved

pytestmark = pytest.mark.usefixtures("here")
X = np.arange(8) * 1.5
VALUES = [5.2, 6.1, 5.8, 7.4, 6.9, 5.1, 4.8, 6.3]


def assert_is_the_site(fit):
    assert fit.x_m == pytest.approx(X, abs=0.01) and fit.values == pytest.approx(VALUES)


def readings():
    """From 2 to 4 m each sounding has its value, a spike and a dead reading. One stops short."""
    for number, value in enumerate([*VALUES, 9.0]):
        profile = [1, 1, value, 90, value, -0.1, value, 20, 20]
        if number == len(VALUES):
            profile = profile[:4]
        for index, resistance in enumerate(profile):
            yield f"C{number}", 1 + index / 2, f"{resistance:.3f}"


PLACES = [(f"C{i}", 562_400 + 0.6 * x, 7_023_000 + 0.8 * x) for i, x in enumerate([*X, 20])]
AGS = (
    group("PROJ", "PROJ_ID PROJ_NAME", ",", [("1", 'A ""new"" school, east')])
    + group("LOCA", "LOCA_ID LOCA_NATE LOCA_NATN", ",m,m", PLACES)
    + group(
        "SCPT", "LOCA_ID SCPT_DPTH SCPT_RES SCPT_FRES", ",m,MPa,kPa", [(*r, 3) for r in readings()]
    )
)


# A degree at latitude 60 is 55 800 m east and 111 412 m north, on WGS 84.
@pytest.mark.parametrize(("east", "north"), [(10.4, 60), (179.99995, -60)])
def test_degrees_are_converted(east, north):
    longitudes = (east + 0.6 * X / 55_800 + 180) % 360 - 180
    fit = fitted(lines("Lat,Longitude,qc", north + 0.8 * X / 111_412, longitudes, VALUES)).fit
    assert_is_the_site(fit)
    assert "converted to metres" in fit.warnings[0]


def test_degrees_with_minutes_and_seconds():
    latitudes = [f"60:00:{3600 * x / 111_412:07.4f}" for x in X]
    assert_is_the_site(fitted(lines("lat,lon,qc", latitudes, ["-0:07:30"] * 8, VALUES)).fit)


@pytest.mark.parametrize("header", ["x,y,value", "east,north,qc", "x,y,value\ndeg,°,MPa"])
def test_degrees_are_never_taken_for_metres(header):
    with pytest.raises(gb.InputError, match=r"degrees.*`longitude` and `latitude`"):
        fitted(lines(header, 37.6 + X / 1e5, 55.7 + X / 1e5, VALUES))


def test_a_small_site_in_metres_is_believed():
    assert len(fitted(lines("x_m,y_m,value", 37.6 + X / 1e3, [55.7] * 8, VALUES)).fit.values) == 8
    assert len(fitted(lines("x,value", X / 1e3, VALUES)).fit.values) == 8


@pytest.mark.parametrize(
    ("units", "metres"), [("(cm),(MPa)", 0.01), ("ft,tsf", 0.3048), ("[м],-", 1)]
)
def test_a_row_of_units_is_used(units, metres):
    assert_is_the_site(fitted(lines(f"Distance,qc\n{units}", X / metres, VALUES), ["distance"]).fit)


def test_missing_values_are_skipped_and_counted():
    gaps = ["NaN", "NA", "n/a", "-", "—", "#N/A", "#DIV/0!", "#ЗНАЧ!", "#Н/Д", ""]
    fit = fitted(lines("x_m,qc", [*range(20, 30), *X], [*gaps, *VALUES])).fit
    assert_is_the_site(fit)
    assert "left out: 10, from row 2 on" in fit.warnings[0]


def test_one_value_from_each_sounding_of_an_ags_file(cli):
    path = saved("site.ags", AGS)
    result = json.loads(cli("fit", path, "--value", "SCPT_RES", "--depth", 2, 4, "--json").out)
    assert result["mean"] == pytest.approx(gb.fit(X, VALUES).value("mean"))
    assert result["length_m"] == pytest.approx(X[-1])
    assert "1 (C8)" in result["warnings"][1] and "left out: 8" in result["warnings"][2]


def test_the_same_from_tables():
    apart = lines("id,depth_m,qc", *zip(*readings(), strict=True))
    places = saved("places.csv", lines("id,east,north", *zip(*PLACES, strict=True)))
    assert_is_the_site(fitted(apart, depth_m=(2, 4), locations=places).fit)
    beside = [(1.5 * int(name[1]), 100 * depth, q) for name, depth, q in readings()]
    assert_is_the_site(
        fitted(lines("x,depth_cm,qc", *zip(*beside, strict=True)), depth_m=(2, 4)).fit
    )
    one_each = lines("id,qc", [name for name, *_ in PLACES[:8]], VALUES)
    assert_is_the_site(fitted(one_each, locations=places).fit)


def test_down_one_sounding():
    site = fitted(AGS, ["SCPT_DPTH"], "scpt_res", depth_m=(1, 3), soundings=["C1"])
    assert site.fit.values == pytest.approx([1, 1, 6.1, 90, 6.1]) and site.quantity.endswith("MPa")
    assert "vertical" in site.fit.warnings[0]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (AGS, {"value": None}, "--value: SCPT_RES, SCPT_FRES"),
        (AGS, {"value": "SCPT_RS"}, "Did you mean SCPT_RES"),
        (AGS, {"depth_m": ()}, "9 soundings.*--depth FROM TO"),
        (AGS, {"depth_m": (4, 2)}, "smaller one first"),
        (AGS, {"depth_m": (4, 9)}, "0 of the 9 soundings"),
        (AGS, {"soundings": ["C11"]}, "unknown sounding"),
        (AGS[:-8], {}, r"row \d+.*cut short"),
        (AGS + AGS, {}, "repeats the group"),
        (AGS.replace('"C3"', '"D3"', 1), {}, "lacks the soundings C3"),
        (AGS.replace("LOCA_NATE", "LOCA_REM"), {}, "where the soundings are"),
        ('"**HOLE"\n"*HOLE_ID","*HOLE_NATE"\n"1","2"', {}, "AGS3"),
    ],
    ids=range(11),
)
def test_a_site_in_doubt_is_refused(text, options, message):
    with pytest.raises(gb.InputError, match=message):
        fitted(text, **{"value": "SCPT_RES", "depth_m": (2, 4)} | options)
