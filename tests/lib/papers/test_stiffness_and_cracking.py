import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import groundbeam as gb
from groundbeam.mechanics.pasternak import SpringBeam
from groundbeam.papers import stiffness_and_cracking as paper


@pytest.mark.parametrize(("control", "correlation"), [("cube", 1), ("tensile", 0)])
def test_even_scores_are_standard_normal_and_tied_only_under_cube_control(control, correlation):
    scores = np.array(paper.even_scores(gb.concrete("B25", control), 2000))
    assert scores.mean(axis=1) == pytest.approx([0, 0], abs=1e-9)
    assert np.cov(scores) == pytest.approx(np.array([[1, correlation], [correlation, 1]]), abs=0.02)


def test_eq_3_gives_the_tensile_strength_of_the_same_score():
    concrete = gb.concrete("B30")
    u = np.array([-3, 0, 1.5])
    a_bt, b_bt = concrete.tensile_line()
    assert a_bt * concrete.cube_mpa.at(u) + b_bt == pytest.approx(concrete.tensile_mpa.at(u))


@given(st.floats(1e4, 1e7), st.floats(2e3, 2e5), st.floats(0, 1e6), st.floats(0.01, 30))
def test_the_fourth_term_is_the_printed_integral(b, c1, c2, decay):
    def integrand(log_omega):
        omega = np.exp(log_omega)
        return omega**5 / ((omega**2 + decay**2) * (b * omega**4 + c2 * omega**2 + c1) ** 2)

    integral = quad(integrand, -12, 10, epsabs=0, limit=200)[0]
    printed = 4 * b**2 * 95**2 * decay / np.pi * integral
    assert paper.printed_forces_variance(SpringBeam(b, c1, c2), 95, decay) == pytest.approx(printed)


def test_the_fourth_term_changes_with_the_unit_of_length():
    in_m = paper.printed_forces_variance(SpringBeam(1.2e6, 19_000, 16_000), 95, 1 / 3)
    in_dm = paper.printed_forces_variance(SpringBeam(1.2e8, 190, 16_000), 95, 1 / 30)
    assert in_dm / in_m == pytest.approx(10**4)  # the variance of a moment would grow by 10²


def test_the_mended_fourth_term_is_exact_for_many_close_forces():
    spacing, beam = 0.05, SpringBeam(1.2e6, 19_000)
    distances = beam.alpha * spacing * np.abs(np.arange(-2000, 2001))
    hetenyi = np.exp(-distances) * (np.cos(distances) - np.sin(distances)) / (4 * beam.alpha)
    mended = paper.printed_forces_variance(beam, 95, 2 / spacing) / spacing**2 / 2
    assert mended == pytest.approx(np.sum((95 * hetenyi) ** 2), rel=1e-3)


@pytest.mark.parametrize(("std", "decay", "cause"), [(-1, 1, "force_std_kn"), (1, -1, "decay")])
def test_the_fourth_term_refuses_a_negative_input(std, decay, cause):
    with pytest.raises(gb.InputError, match=cause):
        paper.printed_forces_variance(SpringBeam(1.2e6, 19_000), std, decay)
