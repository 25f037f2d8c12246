"""Fields, and the mean and variance of w, M and Q."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import quad

import groundbeam as gb
from beams import FOOTING, ON_HALF_PLANE, ON_SPRINGS, pasternak, scaled
from groundbeam.mechanics.pasternak import SpringBeam
from groundbeam.mechanics.quadrature import Panels, converged
from groundbeam.papers import shear_failure
from groundbeam.probability import distributions, fields

random_fields = st.builds(
    gb.RandomField, st.just(2.0), st.just(0.3), st.floats(0.05, 3), st.floats(0, 3)
)

# From a separate implementation, at x = 0, 2 and 9 m: the means of w, M and Q, then their stds.
SPRINGS = [
    [0.005489231, 0.005197119, 0.002433682],
    [337.476, -38.63776, -75.93613],
    [-300.0, -79.86853, -86.68588],
    [0.0005053, 0.0004768, 0.0002958],
    [70.38, 41.95, 22.52],
    [38.19, 28.02, 15.59],
]
PLANE = [
    [0.03254926, 0.03163952, 0.01899916],
    [711.9689, 313.8487, -44.79285],
    [-300.0, -100.0557, -139.3796],
    [0.002325, 0.002273, 0.001428],
    [31.88, 30.19, 4.163],
    [0.0, 1.61, 5.137],
]


def statistics(beam, x, *method, **options):
    found = gb.response(beam, x, *method, **options)
    return np.swapaxes([found.w_m, found.M_knm, found.Q_kn], 0, 1)


@pytest.mark.parametrize(("beam", "known"), [(ON_SPRINGS, SPRINGS), (ON_HALF_PLANE, PLANE)])
def test_against_a_separate_implementation(beam, known):
    mean, std = statistics(beam, [0, 2, 9])
    assert mean == pytest.approx(np.array(known[:3]), rel=1e-4)
    assert std == pytest.approx(np.array(known[3:]), rel=0.01, abs=1e-6)


def test_the_deflection_at_the_end_of_a_strip_by_the_fourier_integral():
    """That implementation counts the strip twice there, so its mean was replaced by this one."""

    def wave(n):
        load = 600 * (np.cos(3 * n) + np.cos(9 * n) + np.cos(15 * n)) + 20 * np.sin(18 * n) / n
        return load / (1.2e6 * n**4 + 12000 * n**2 + 24000) / np.pi

    assert quad(wave, 0, 40, limit=2000, epsabs=1e-13)[0] == pytest.approx(SPRINGS[0][2], rel=1e-6)


def test_freezing_under_a_lone_force():
    soil = gb.Pasternak(ON_SPRINGS.soil.c1_kn_m2, gb.RandomField(12000))
    beam = replace(ON_SPRINGS, soil=soil, loads=[gb.Force(0, 600)])
    found = [statistics(beam, [0], method)[1, 1, 0] for method in ("paper", "first-order")]
    assert found == pytest.approx([24.99, 21.58], abs=0.006)


def test_freezing_is_exact_under_a_uniform_load():
    beam = replace(ON_SPRINGS, loads=[gb.Strip(-150, 150, 50, 0.2, 0.4)])
    assert statistics(beam, [0], "paper")[1] == pytest.approx(statistics(beam, [0])[1], rel=1e-4)


@pytest.mark.parametrize(
    "beam",
    [
        replace(ON_SPRINGS, soil=pasternak(0.05)),
        replace(FOOTING, soil=pasternak(0.05)),
        replace(
            ON_SPRINGS,
            soil=gb.Pasternak(gb.RandomField(24000), gb.RandomField(3e5, 0.05, 0.3)),
            loads=[gb.Force(0, 600)],
        ),
        replace(ON_HALF_PLANE, soil=replace(ON_HALF_PLANE.soil, cov=0.03)),
        replace(FOOTING, soil=replace(ON_HALF_PLANE.soil, cov=0.03), length_m=None),
    ],
    ids=["infinite", "finite, random concrete", "C2 alone", "half-plane", "its loads and concrete"],
)
def test_small_scatter_against_simulation(beam):
    x = [0.8, 2, 9.5]
    (mean, std), (sampled_mean, sampled_std) = (
        statistics(beam, x),
        statistics(beam, x, "simulation"),
    )
    size = np.abs(mean).max(axis=1, keepdims=True)
    assert sampled_mean / size == pytest.approx(mean / size, abs=0.006)
    widest = std.max(axis=1, keepdims=True)
    assert sampled_std / widest == pytest.approx(std / widest, abs=0.04)


def test_the_canonical_series_agrees_with_the_direct_integral():
    series, direct = (statistics(ON_HALF_PLANE, [2, 9], m)[1] for m in ("paper", "first-order"))
    assert series == pytest.approx(direct, rel=0.01)


@given(random_fields, st.sampled_from([0, 0.1, 1, 4]), st.sampled_from([0, 2, 3]))
def test_three_routes_to_the_variance_integral(field, share_of_double_root, k):
    beam = SpringBeam(1.2e6, 24000, share_of_double_root * 2 * np.sqrt(1.2e6 * 24000))
    by_quadrature = shear_failure.by_quadrature(beam, field, k)
    assert shear_failure.by_residues(beam, field, k) == pytest.approx(
        by_quadrature, rel=1e-6, abs=0
    )
    assert shear_failure.by_determinants(beam, field, k) == pytest.approx(
        by_quadrature, rel=1e-6, abs=0
    )


@given(random_fields, st.floats(0.3, 4))
def test_the_density_is_the_transform_of_the_covariance(field, omega):
    half = quad(field.correlation, 0, 600, weight="cos", wvar=omega, limit=2000)[0]
    assert fields.spectral_density(field, omega) == pytest.approx(0.36 * half / np.pi, rel=1e-5)


@given(random_fields)
def test_the_variance_of_an_integral_against_the_double_sum(field):
    panels, x = Panels(np.linspace(0, 4, 12), 7), np.arange(0.002, 4, 0.004)
    weights = 0.004 * np.sin(x)
    direct = 0.36 * weights @ field.correlation(x[:, None] - x) @ weights
    found = fields.variance_of_integral(field, panels, np.sin(panels.nodes))
    assert found == pytest.approx(direct, rel=1e-3)


@given(random_fields | st.just(gb.RandomField(1, 0.2, 0, 0.7)), st.integers(1, 130))
def test_drawn_fields_have_exactly_the_correlation(field, size):
    x = np.sort(np.random.default_rng(size).uniform(0, 30, size))
    process = fields.Autoregression(field, x)
    matrix = process.draw(np.eye(process.size))
    assert np.allclose(matrix @ matrix.T, field.correlation(x[:, None] - x))
    assert np.allclose(process.pull_back(np.eye(size)), matrix.T)


def test_load_distributions_against_scipy():
    u, scale = np.array([-3, 0, 2, 6.0]), 0.3 * 6**0.5 / np.pi
    laws = {
        "normal": stats.norm(1, 0.3),
        "lognormal": stats.lognorm(np.log(1.09) ** 0.5, scale=1.09**-0.5),
        "gumbel": stats.gumbel_r(1 - np.euler_gamma * scale, scale),
    }
    for name, law in laws.items():
        assert (law.mean(), law.std()) == pytest.approx((1, 0.3))
        assert distributions.factor(name, 0.3, u) == pytest.approx(law.isf(stats.norm.sf(u)))


def test_an_integral_that_did_not_converge_is_an_error():
    for fine in (1.1, np.nan):
        with pytest.raises(gb.ConvergenceError, match="this integral"):
            converged(1.0, fine, "this integral", 1e-3)
    rough = gb.Pasternak(gb.RandomField(24000, 0.2, 1e6))
    with pytest.raises(gb.ConvergenceError, match="decay_per_m"):
        gb.response(replace(ON_SPRINGS, soil=rough), [0])


def test_each_method_warns_of_what_it_leaves_out():
    warnings = " ".join(
        gb.response(replace(scaled(FOOTING, 1.5), cracking=True), [3], "paper").warnings
    )
    assert all(word in warnings for word in ("infinite", "point forces", "cracks"))
    assert not gb.response(FOOTING, [3]).warnings
