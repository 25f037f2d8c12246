"""Strata that the file itself shows count, however alike their readings are."""

import pytest

from footing.site_data.site_files import LOCA, NAMES, VALUES, X, fitted, group, lines, warning

pytestmark = pytest.mark.usefixtures("here")
DEPTHS = range(1, 9)
SOILS = ["silt"] * 5 + ["marl"] * 3


def site(strata):
    log = [(name, *stratum) for name in NAMES for stratum in strata]
    tests = [(name, z, VALUES[(z + i) % 8]) for i, name in enumerate(NAMES) for z in DEPTHS]
    geol = group("GEOL", "LOCA_ID GEOL_TOP GEOL_DESC", ",m,", log)
    return LOCA + geol + group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL", ",m,", tests)


def test_a_logged_boundary_stops_a_sounding_and_is_named_for_medians():
    text = site([(0, "Silt"), (2.5, "Silt"), (5.25, "Marl")])
    fit = fitted(text, soundings=["B1"]).fit
    assert fit.boundaries_m == (5.25,) and "logs a change at 5.25 m" in fit.pasteable
    assert not fitted(text, soundings=["B1"], depth_m=(1, 5)).fit.objections
    assert warning(fitted(text, depth_m=(4, 7)).fit, "B0 at 5.25 m")


def test_an_spt_on_a_boundary_is_in_the_stratum_below():
    text = site([(0, "Silt"), (5, "Marl")])
    assert fitted(text, soundings=["B1"], depth_m=(1, 5)).fit.boundaries_m == (5,)
    assert not fitted(text, soundings=["B1"], depth_m=(5, 8)).fit.objections


@pytest.mark.parametrize("stratum", [("?", "Marl"), ("", "Marl"), (5,), (5, "Marl", "x")])
def test_a_blemish_in_the_log_refuses_nothing(stratum):
    assert len(fitted(site([(0, "Silt"), stratum]), soundings=["B1"]).fit.values) == 8


def test_a_column_of_soils():
    text = lines("depth_m,Soil type,N", DEPTHS, SOILS, VALUES)
    assert fitted(text).fit.boundaries_m == (5.5,)
    assert not fitted(text, where=["soil type=silt"]).fit.objections
    assert warning(fitted(lines("x_m,stratum,E", X, SOILS, VALUES)).fit, "silt, marl")


def test_a_run_of_refusals_is_another_stratum():
    text = lines("depth_m,N", range(1, 12), [*VALUES, "R", "R", "R"])
    assert fitted(text).fit.boundaries_m == (8.5,)
    assert not fitted(text, depth_m=(1, 9)).fit.objections
