from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

import groundbeam as gb
from beams import FOOTING, FOOTING_LIMITS, PAPER_1, agrees, paper_1_beam, scaled
from groundbeam import catalogue
from groundbeam.mechanics.pasternak import SpringBeam
from groundbeam.mechanics.shear import square_root_capacity_kn
from groundbeam.papers import shear_capacity
from groundbeam.simulation.build import model_of
from groundbeam.simulation.monte_carlo import realisations
from groundbeam.simulation.springs import SpringModel
from groundbeam_footing.design_points import form, search
from groundbeam_footing.model.limit_states import LimitState


def estimate(beam, name, limits=FOOTING_LIMITS, **options):
    return gb.check(beam, limits, limit_states=[name], **options).limit_states[name]


def far_apart(sizes, distribution="normal", cov=0.1):
    """Forces that do not feel each other, and the chance of a shear failure beside any of them."""
    section, tensile, steel = PAPER_1
    u = np.linspace(-9, 9, 721)
    limit = 2 * square_root_capacity_kn(section, tensile.at(u)[:, None], steel.at(u))
    scale = cov * 6**0.5 / np.pi
    law = stats.norm(1, cov)
    if distribution == "gumbel":
        law = stats.gumbel_r(1 - np.euler_gamma * scale, scale)
    fails = 1 - np.prod([law.cdf(limit / size) for size in sizes], axis=0)
    weights = stats.norm.pdf(u) / stats.norm.pdf(u).sum()
    loads = [gb.Force(12 * i, size, cov, distribution) for i, size in enumerate(sizes)]
    return paper_1_beam(loads), weights @ fails @ weights


def test_the_strip_footing_against_ten_million_plain_samples():
    result = gb.check(FOOTING, FOOTING_LIMITS, cov=0.02)
    known = {
        "bending": (6.36e-4, 0.05e-4),
        "deflection": (4.10e-4, 0.08e-4),
        "system": (1.046e-3, 0.009e-3),
        "cracking": (0.7565, 0.0004),
    }
    states = result.limit_states
    assert all(agrees(states[name], *value) for name, value in known.items())
    assert 3e-9 < states["shear"].probability < 1e-7
    assert all(state.cov <= 0.02 for state in states.values())
    assert (result.passes, result.governs) == (False, "bending")
    assert {(p.x_m, p.mode) for p in states["bending"].places[:3]} == {
        (x, "sagging") for x in (7.5, 13.5, 19.5)
    }
    assert sum(states["bending"].shares.values()) == pytest.approx(1)
    assert states["deflection"].shares["soil"] > 0.7 and states["deflection"].shares["steel"] == 0


@pytest.mark.parametrize(
    ("beam", "known", "name"),
    [
        (FOOTING, 6.36e-4, "bending"),
        (paper_1_beam([gb.Force(0, 140, 0.1)]), 7.2378e-8, "shear"),
        (*far_apart([190, 186, 180]), "shear"),
        (*far_apart([138, 136, 134]), "shear"),
    ],
    ids=["footing", "one section", "three places, 1e-3", "three places, 1e-7"],
)
def test_the_interval_covers_a_known_answer(beam, known, name):
    intervals = [estimate(beam, name, seed=s).interval for s in range(100)]
    assert sum(low <= known <= high for low, high in intervals) >= 88


@pytest.mark.parametrize("loads", [([120, 120],), ([46, 45, 42], "gumbel", 0.3)])
def test_five_percent_at_one_in_a_hundred_million(loads):
    beam, known = far_apart(*loads)
    result = estimate(beam, "shear")
    assert known < 2e-8 and result.cov <= 0.05 and agrees(result, known)


def test_long_tailed_loads_that_share_one_place():
    """Either of two lognormal loads can sink the beam nearly alone."""
    loads = [gb.Force(0, 100, 0.5, "lognormal")] * 2
    beam = replace(paper_1_beam(loads), stiffness_knm2=1e5)
    unit, u = SpringBeam(1e5, 60000).effects(loads[:1], 0.0).w_m, np.linspace(-8, 9, 20001)
    law = stats.lognorm(np.log(1.25) ** 0.5, scale=1.25**-0.5)
    known = np.trapezoid(law.sf(12 - law.isf(ndtr(-u))) * stats.norm.pdf(u), u)
    assert known < 1e-6 and agrees(estimate(beam, "deflection", gb.Limits(12 * unit)), known)


def counted(beam, deflection_m, samples):
    """Plain Monte Carlo, with the steel drawn and every station compared with its capacity."""
    model, random, totals = model_of(beam), np.random.default_rng(2), np.zeros(4)
    for u, solved in realisations(model, samples, 7):
        cube, tensile = u[0], u[model.tensile_row]
        bars, stirrups = random.standard_normal((2, len(cube)))
        bending = solved.M_knm.max(axis=0) > beam.bending_capacity_knm(cube, bars)
        bending |= -solved.M_knm.min(axis=0) > beam.bending_capacity_knm(cube, bars, hogging=True)
        most = np.abs(solved.Q_kn).max(axis=(0, 1))
        shear = most > beam.shear_capacity_kn(cube, tensile, stirrups)
        deflection = np.abs(solved.w_m).max(axis=0) > deflection_m
        totals += np.sum([bending, shear, deflection, bending | shear | deflection], axis=1)
    return dict(zip(["bending", "shear", "deflection", "system"], totals, strict=True))


@pytest.mark.parametrize(
    ("beam", "deflection_m", "samples"),
    [
        (replace(scaled(FOOTING, 1.25), cracking=True, shear_model="sp63"), 0.012, 30_000),
        (
            replace(
                FOOTING,
                materials=gb.materials("B25", "A400", "A240", control="tensile"),
                soil=gb.typical_soil("medium-sand").half_plane(1.4),
                loads=[gb.Force(0, 560, 0.15, "gumbel")],
                length_m=None,
                cracking=True,
                shear_model="sp63",
            ),
            0.008,
            20_000,
        ),
    ],
    ids=["springs", "half-plane"],
)
def test_a_cracked_beam_against_plain_monte_carlo(beam, deflection_m, samples):
    beam = replace(beam, section=replace(beam.section, stirrup_spacing_m=0.3))
    estimates = gb.check(beam, gb.Limits(deflection_m)).limit_states
    for name, count in counted(beam, deflection_m, samples).items():
        assert count > 20 and agrees(estimates[name], count / samples, count**0.5 / samples), name


def test_a_cracked_probability_holds_on_a_finer_mesh():
    beam = replace(FOOTING, cracking=True)
    usual, fine = (estimate(beam, "bending", element_m=size) for size in (None, 0.1))
    assert agrees(usual, fine.probability, fine.cov * fine.probability)


def test_model_errors_against_the_lognormal_closed_form():
    errors = gb.ModelError("deflection", False, 1.1, 0.2), gb.ModelError("deflection", True, 1, 0.1)
    beam = replace(paper_1_beam([gb.Force(0, 100)]), stiffness_knm2=1e5, model_errors=errors)
    w, logs = SpringBeam(1e5, 60000).effects(beam.loads, 0.0).w_m, np.log([1.04, 1.01])
    known = ndtr((np.log(1.1 / 2.5) - logs[0] / 2 + logs[1] / 2) / logs.sum() ** 0.5)
    result = estimate(beam, "deflection", gb.Limits(2.5 * w))
    assert agrees(result, known) and result.shares["model"] == pytest.approx(1)
    assert {e.limit_state for e in catalogue.model_errors()} == {"bending", "shear", "deflection"}


def test_results_repeat_for_a_seed():
    first, again, other = (estimate(FOOTING, "strength", seed=seed) for seed in (3, 3, 4))
    assert first == again != other


def test_a_very_safe_beam_gets_a_bound_and_never_a_zero():
    result = estimate(FOOTING, "deflection", gb.Limits(0.5))
    assert result.bound and result.probability == result.interval[1] == 1e-10


def test_a_beam_that_is_sure_to_fail():
    result = gb.check(scaled(FOOTING, 5), FOOTING_LIMITS)
    assert not result.passes and result.limit_states["strength"].probability > 0.99


def test_a_face_with_no_bars_fails_under_any_tension():
    result = gb.check(replace(FOOTING, section=replace(FOOTING.section, top_steel_mm2=0)))
    assert result.limit_states["bending"].probability > 0.99
    assert any("no top steel" in warning for warning in result.warnings)


def test_a_nan_is_never_counted_as_safe(monkeypatch):
    solve = SpringModel.solve

    def spoilt(self, u, **options):
        solution = solve(self, u, **options)
        solution.M_knm[5, u[0] > 3] = np.nan
        return solution

    monkeypatch.setattr(SpringModel, "solve", spoilt)
    with pytest.raises(gb.ConvergenceError):
        estimate(FOOTING, "bending", cov=0.01)


def test_a_search_that_does_not_settle_is_reported(monkeypatch):
    def unsettled(*given, **options):
        points = form.form(*given, **options)
        points.converged[:] = False
        points.recent_highest[:] = 1
        return points

    monkeypatch.setattr(search, "form", unsettled)
    result = gb.check(FOOTING, limit_states=["bending"])
    assert "did not converge" in result.warnings[0]
    assert agrees(result.limit_states["bending"], 6.36e-4)
    rare = estimate(FOOTING, "deflection", gb.Limits(0.5))
    assert rare.bound and rare.beta == pytest.approx(5.5)  # subset simulation's, and not 6.36


def test_too_few_samples_are_reported():
    result = gb.check(FOOTING, limit_states=["bending"], cov=0.01, most_samples=1000)
    assert "coefficient of variation of only" in result.warnings[0]


def test_lift_off_is_warned_of():
    def lifts(beam):
        return any("lifts off" in w for w in gb.check(beam, limit_states=["shear"]).warnings)

    assert lifts(replace(FOOTING, loads=[gb.Force(2, 400)])) and not lifts(FOOTING)


@pytest.mark.parametrize("soil", ["winkler", "pasternak", "half_plane"])
def test_an_infinite_beam_on_each_soil(soil):
    """With one force, the whole beam fails where its one section does."""
    ground = getattr(replace(gb.typical_soil("loam"), cov=0.02), soil)(1.5)
    beam = replace(FOOTING, soil=ground, loads=[gb.Force(0, 380, 0.1)], length_m=None)
    section = gb.section_failure(beam, "bending").probability
    assert 1e-8 < section < 0.1 and agrees(estimate(beam, "bending"), section, 0.02 * section)


def test_a_beam_with_nothing_random_but_its_materials():
    beam = paper_1_beam([gb.Force(0, 220)])
    known = shear_capacity.exact_distribution(*PAPER_1, 110)[1]
    assert agrees(estimate(beam, "shear"), known)
    state, u = LimitState("bending", model_of(beam), None), np.zeros((2, 1))
    assert state.peaks(u, state.solve(u))[0][0] == pytest.approx(
        gb.response(beam, 0).M_knm.mean, 0.01
    )
