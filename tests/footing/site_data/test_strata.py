"""A sounding through several strata gives no line to paste, and one soil still does."""

import json
import re

import numpy as np
import pytest

import groundbeam as gb
from footing.site_data import simulated
from footing.site_data.site_files import fitted, lines, warning
from groundbeam_footing.case import schema
from groundbeam_footing.site_data.fitting import MOST_IN_A_CASE
from groundbeam_footing.site_data.strata import boundaries_m
from scratch import saved

pytestmark = pytest.mark.usefixtures("here")
DEPTHS = np.arange(1, 121) / 10
SPT = np.arange(1.0, 25.0)


def sounding(seed, depths=DEPTHS, boundaries=(4.05, 8.05)):
    means = np.array([2, 12, 4])[np.searchsorted(boundaries, depths)]
    return means * np.exp(simulated.scatter(np.random.default_rng(seed), depths, 0.15, 3))


def test_the_command_names_the_strata_and_each_range_gives_a_line(cli):
    path = saved("cpt.csv", lines("depth_m,qc", DEPTHS, sounding(0)))
    printed = cli("fit", path)
    assert "{" not in printed.out and "estimate" not in printed.out
    assert "several strata" in printed.err and "far from" not in printed.err
    ranges = re.findall(r"--depth ([\d.]+) ([\d.]*\d)", printed.out)
    for depths, mean in zip(ranges, (2, 12, 4), strict=True):
        result = json.loads(cli("fit", path, "--depth", *depths, "--json").out)
        assert result["usable"] and result["mean"] == pytest.approx(mean, rel=0.15)


def test_a_script_gets_no_pooled_number():
    fit = fitted(lines("depth_m,qc", DEPTHS, sounding(0))).fit
    result = fit.as_dict()
    assert result.keys() == gb.fit([0, 1, 2], [1, 2, 3]).as_dict().keys()
    assert result["mean"] is result["cov"] is result["mean_cov"] is None
    assert not result["usable"] and result["boundaries_m"] == pytest.approx([4.05, 8.05])
    with pytest.raises(gb.InputError, match="several strata"):
        _ = fit.field


@pytest.mark.parametrize("depth_m", [(2, 6), (3.5, 4.6), (0, 4.1)])
def test_a_range_that_still_spans_a_boundary(depth_m):
    fit = fitted(lines("depth_m,qc", DEPTHS, sounding(1)), depth_m=depth_m).fit
    assert fit.boundaries_m == pytest.approx([4.05]) and "{" not in fit.pasteable


def test_a_position_that_may_be_a_depth():
    fit = fitted(lines("penetration,qc", DEPTHS, sounding(1))).fit
    assert "title it depth_m" in fit.pasteable


@pytest.mark.parametrize(
    ("depths", "dip"), [(DEPTHS[:70], 0), (DEPTHS[:70], 0.4), (SPT[:7], 0), (SPT[2:6], 0)]
)
def test_medians_across_a_boundary(depths, dip):
    values = [sounding(i, depths, [4.05 + dip * (i - 4)]) for i in range(8)]
    places = np.repeat(np.arange(8) * 3, len(depths))
    text = lines("x_m,depth_m,qc", places, np.tile(depths, 8), np.ravel(values))
    assert "several strata" in fitted(text, depth_m=depths[[0, -1]]).fit.pasteable
    if not dip:
        assert fitted(text, depth_m=(depths[0], 4)).fit.pasteable.startswith("{mean")


@pytest.mark.parametrize("flaw", ["", "trend", "growth with depth", "noise", "spikes"])
def test_one_soil_is_seldom_taken_for_several(flaw):
    random = np.random.default_rng(3)
    profiles = [simulated.whole(SPT, simulated.one_soil(random, SPT, flaw)) for _ in range(20)]
    assert sum(bool(boundaries_m(profile)) for profile in profiles) <= 1


@pytest.mark.parametrize("count", [2, 3, 5])
def test_strata_are_found_in_any_unit_and_order(count):
    random = np.random.default_rng(count)
    for depths in (SPT, DEPTHS):
        values = simulated.layered(random, depths, count, 8)
        order = random.permutation(len(depths))
        boundaries = boundaries_m(simulated.whole(depths, values))
        assert len(boundaries) >= count - 1
        assert boundaries_m(simulated.whole(depths[order], 1e3 * values[order])) == boundaries


def test_too_few_readings_to_prove_a_step_are_warned_of():
    assert warning(fitted("depth_m,N\n1,5\n2,6\n3,5\n4,19\n5,22").fit, "much for one soil")


def test_a_cov_that_a_case_refuses_gives_no_line(cli):
    values = np.exp(np.random.default_rng(0).normal(0, 1.4, 60))
    printed = cli("fit", saved("site.csv", lines("x_m,E", range(60), values))).out
    assert "no line to paste" in printed and "{" not in printed
    for name, most in MOST_IN_A_CASE.items():
        schema.Scatter(**{name: str(most)})
        with pytest.raises(ValueError, match="out of range"):
            schema.Scatter(**{name: str(1.01 * most)})
