"""Paper 4's half-plane, against finite elements in depth and Biot's solution."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import groundbeam as gb
from beams import ON_HALF_PLANE
from groundbeam.mechanics import half_plane as hp
from groundbeam.mechanics.layered_half_plane import layered_compliance
from groundbeam.papers import half_plane as paper_4

SOIL = ON_HALF_PLANE.soil
soils = st.builds(gb.HalfPlane, st.floats(3, 80), st.floats(0.05, 1), st.floats(0, 0.5), st.just(1))
DEPTHS = np.r_[0, np.geomspace(1e-3, 400, 900)]
MIDDLES = (DEPTHS[1:] + DEPTHS[:-1]) / 2


@given(soils)
def test_h_against_elements_in_depth(soil):
    n = np.array([0.01, 0.1, 1, 3])
    profile = soil.mean_compliance_m2_kn(np.minimum(MIDDLES, 30 / soil.growth_per_m))[None]
    elements = layered_compliance(DEPTHS, profile, soil.poisson, n)[0]
    assert hp.surface_compliance(soil, n) == pytest.approx(elements, rel=1e-3)
    long_waves = soil.scatter.mean * (1 - soil.poisson**2) / soil.growth_per_m
    assert hp.surface_compliance(soil, 1e-7) == pytest.approx(long_waves, rel=1e-4)


def test_the_printed_roots_fail_for_long_waves():
    n = np.array([1, 0.1, 0.01])
    ratio = hp.surface_compliance(SOIL, n, hp.misprinted_roots(SOIL, n))
    ratio /= hp.surface_compliance(SOIL, n)
    assert ratio[:2] == pytest.approx([0.915, 0.61], abs=0.005) and ratio[2] < 0


@given(soils, st.floats(0.02, 5))
def test_the_energy_sums_to_h(soil, n):
    def work(y):
        return np.exp(-soil.growth_per_m * y) * hp.energy_density(soil, n, y)

    total = soil.scatter.mean * quad(work, 0, np.inf)[0]
    assert total == pytest.approx(hp.surface_compliance(soil, n), rel=1e-6)


@pytest.mark.parametrize("k", [0, 1, 4])
def test_phi_and_omega_are_the_change_of_h_under_each_term(k):
    n = np.array([0.05, 0.5])
    y = np.r_[np.linspace(0, 12, 601), np.geomspace(12, 300, 200)[1:]]
    middles = (y[1:] + y[:-1]) / 2
    term = np.exp(1j * k * np.pi * middles / 12) * (middles < 12) * 1e-9
    profiles = SOIL.mean_compliance_m2_kn(middles) + np.array([0 * term.real, term.real, term.imag])
    h = layered_compliance(y, profiles, SOIL.poisson, n)
    ours = np.array(paper_4.harmonics(SOIL, n, 5))[:, k]
    assert ours == pytest.approx((h[1:] - h[0]) / 1e-9, abs=5e-3)


@given(st.floats(1e4, 5e6), st.floats(3, 80), st.floats(0.3, 3))
def test_biots_moment(stiffness, modulus, width):
    effects = hp.effects(gb.HalfPlane(modulus, 0, 0.3, width), stiffness, [gb.Force(0, 600)], [0])
    biot = 2 / 3**1.5 * 600 * (2 * stiffness / (1e3 * modulus * width)) ** (1 / 3)
    assert np.ravel(effects) == pytest.approx([np.inf, biot, -300], rel=1e-5)


def test_a_strip_is_many_small_forces():
    small = [gb.Force(x, 0.5) for x in np.arange(0.025, 3, 0.05)]
    x = [-1, 1.2, 4]
    strip, summed = (hp.effects(SOIL, 1e6, loads, x) for loads in ([gb.Strip(0, 3, 10)], small))
    assert np.ravel(strip) == pytest.approx(np.ravel(summed), rel=1e-3)


def test_no_growth_is_refused_where_the_settlement_is_needed():
    with pytest.raises(gb.InputError, match="growth_per_m"):
        gb.response(replace(ON_HALF_PLANE, soil=replace(SOIL, growth_per_m=0)), [0])
