"""Paper 1's capacity, and probabilities at one section."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

import groundbeam as gb
from beams import FOOTING, PAPER_1, paper_1_beam, pasternak, scaled
from groundbeam.mechanics.shear import square_root_capacity_kn
from groundbeam.papers import shear_capacity
from groundbeam.probability import gaussian
from groundbeam.reliability.simulation import model_of, realisations


def test_taylors_terms_against_differences():
    section, tensile, steel = PAPER_1
    u = np.array([-0.01, 0, 0.01])
    q = square_root_capacity_kn(section, tensile.at(u)[:, None], steel.at(u))
    slopes = np.array(np.gradient(q, 0.01))[:, 1, 1]
    bends = np.array([np.diff(q[:, 1], 2)[0], np.diff(q[1], 2)[0]]) / 1e-4
    twist = (q[2, 2] + q[0, 0] - q[0, 2] - q[2, 0]) / 4e-4
    assert shear_capacity.taylor_mean_kn(*PAPER_1) == pytest.approx(
        (q[1, 1], bends.sum() / 2), 1e-5
    )
    assert shear_capacity.taylor_variance_kn2(*PAPER_1) == pytest.approx(
        (slopes @ slopes, bends @ bends / 2 + twist**2), 1e-5
    )


def test_exact_moments_and_tail_of_paper_1():
    assert shear_capacity.exact_moments(*PAPER_1) == pytest.approx((147.165, 122.454), abs=1e-3)
    sigmas = np.array([3, 3.8, 4.7])
    _, tail = shear_capacity.exact_distribution(
        *PAPER_1, shear_capacity.linearised_kn(*PAPER_1).at(-sigmas)
    )
    assert tail / ndtr(-sigmas) == pytest.approx([2.0, 4.0, 13.8], abs=0.05)


def test_the_density_is_the_slope_of_the_distribution():
    q = np.linspace(60, 220, 1601)
    density, below = shear_capacity.exact_distribution(*PAPER_1, q)
    assert np.gradient(below, q) == pytest.approx(density, abs=1e-6)


@given(st.floats(-2, 7.5), st.lists(st.floats(0.05, 1), min_size=2, max_size=3))
def test_a_linear_margin(beta, direction):
    unit = np.array(direction) / np.linalg.norm(direction)
    found = gaussian.failure_probability(lambda *u: beta + unit @ u, len(unit))
    assert found == pytest.approx(ndtr(-beta), rel=5e-3, abs=0)


def test_a_nan_margin_is_never_safe():
    with pytest.raises(gb.ConvergenceError, match="NaN"):
        gaussian.failure_probability(lambda a, b: np.where(a < -5, np.nan, 9 + b), 2)


def test_paper_1s_section_under_a_normal_shear():
    found = gb.section_failure(paper_1_beam([gb.Force(0, 140, 0.1)]), "shear")
    assert (abs(found.mean), found.std) == pytest.approx((70, 7))
    assert found.probability == pytest.approx(7.2378e-8, rel=2e-3)


@pytest.mark.parametrize("control", ["cube", "tensile"])
@pytest.mark.parametrize(
    ("state", "factor"),
    [("bending", 1.45), ("shear", 2.1), ("cracking", 0.7), ("deflection", 1.65)],
)
def test_each_limit_state_against_counting(state, factor, control):
    beam = replace(
        scaled(FOOTING, factor),
        soil=pasternak(0.03),
        materials=gb.materials("B25", "A400", "A240", control=control),
    )
    found = gb.section_failure(beam, state, x_m=7.5, deflection_m=0.009)
    model, random, failed = model_of(beam), np.random.default_rng(0), []
    for u, solution in realisations(model, 10_000, 1):
        w, moment, shear = np.abs(model.mesh.effects(solution, np.array([7.5])))[:, 0]
        tensile, steel = u[model.tensile_row], random.standard_normal(len(w))
        fails = {
            "bending": moment > beam.bending_capacity_knm(u[0], steel),
            "shear": shear > beam.shear_capacity_kn(u[0], tensile, steel),
            "cracking": moment > beam.cracking_moment_knm(u[0], tensile),
            "deflection": w > 0.009,
        }
        failed += list(fails[state])
    assert 100 < sum(failed) < 9000
    assert 1e4 * found.probability == pytest.approx(sum(failed), abs=3.5 * sum(failed) ** 0.5)


def test_a_union_of_rare_events_keeps_its_digits():
    assert gaussian.union(1e-14, 2e-14) == pytest.approx(3e-14, rel=1e-9, abs=0)
    assert gaussian.union(0.5, 0.5) == pytest.approx(0.75)


def test_a_beam_that_only_uneven_soil_bends():
    wall = replace(FOOTING, loads=[gb.Strip(0, 27, 200)])
    for state, effect in (("bending", "M_knm"), ("shear", "Q_kn")):
        widest = getattr(gb.response(wall, np.linspace(0, 27, 109)), effect).std.max()
        assert gb.section_failure(wall, state).std == pytest.approx(widest, rel=0.01)
    assert gb.section_failure(wall, "bending", x_m=0).std == pytest.approx(0, abs=1e-6)
