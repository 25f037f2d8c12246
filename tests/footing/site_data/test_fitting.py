import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import groundbeam as gb
from groundbeam_footing.site_data import likelihood


def site(seed, points, cov=0.25, decay=0.3, wave=0.0, noise=0.0):
    """Lognormal values with a mean of 20, by the Cholesky factor of their covariance."""
    points = np.reshape(points, (len(points), -1))
    lags = np.linalg.norm(points[:, None] - points, axis=-1)
    variance = np.log1p(cov**2)
    matrix = variance * np.exp(-decay * lags) * np.cos(wave * lags)
    factor = np.linalg.cholesky(matrix + (noise**2 + 1e-12) * np.eye(len(points)))
    normals = np.random.default_rng(seed).standard_normal(len(points))
    return 20 * np.exp(factor @ normals - variance / 2)


def uneven(seed, count, length):
    return np.random.default_rng([seed, 1]).uniform(0, length, count)


def covers(fit, name, truth):
    return fit.estimates[name].low < truth < fit.estimates[name].high


@given(st.floats(0.02, 5), st.floats(0, 3), st.floats(1e-3, 2))
def test_the_filter_against_the_full_covariance(decay, wave, noise):
    x = np.sort(uneven(0, 30, 20).round())
    columns = uneven(1, 60, 1).reshape(30, 2)
    lags = np.abs(x[:, None] - x)
    matrix = np.exp(-decay * lags) * np.cos(wave * lags) + noise * np.eye(30)
    log_det, gram = likelihood.on_a_line(x, columns, *np.array([[decay], [wave], [noise]]))
    assert log_det[0] == pytest.approx(np.linalg.slogdet(matrix)[1], abs=1e-8)
    assert gram[0] == pytest.approx(columns.T @ np.linalg.solve(matrix, columns))


def test_intervals_cover_the_truth_on_uneven_sites():
    fits = []
    for seed in range(40):
        x = uneven(seed, 120, 180)
        fits.append(gb.fit(x, site(seed, x)))
    with_decay = [fit for fit in fits if fit.enough]
    assert len(with_decay) >= 38
    for name, truth in {"mean": 20, "cov": 0.25, "decay_per_m": 0.3}.items():
        assert sum(covers(fit, name, truth) for fit in with_decay) >= 34, name
        median = np.median([fit.value(name) for fit in with_decay])
        assert median == pytest.approx(truth, rel=0.12)
    assert sum("wave_per_m" in fit.estimates for fit in fits) <= 2


@pytest.mark.parametrize(
    ("points", "field", "truth"),
    [
        (uneven(2, 250, 200), {"wave": 0.8}, {"wave_per_m": 0.8}),
        (np.repeat(uneven(3, 100, 200), 2), {"noise": 0.1}, {"noise_cov": 0.1}),
        (uneven(6, 240, 40).reshape(120, 2), {}, {}),
    ],
    ids=["a wave", "repeated positions", "points in a plane"],
)
def test_other_sites(points, field, truth):
    fits = [gb.fit(points, site(seed, points, **field), "none") for seed in range(30)]
    for name, value in (truth | {"cov": 0.25, "decay_per_m": 0.3}).items():
        assert sum(covers(fit, name, value) for fit in fits) >= 25, name


def test_a_trend_is_taken_out_and_told_of():
    x = uneven(4, 200, 200)
    values = site(4, x) * np.exp(0.008 * (x - 100))
    fit = gb.fit(x, values)
    for name, truth in {"trend_per_m": 0.008, "cov": 0.25, "mean": 20}.items():
        assert covers(fit, name, truth), name
    assert any("trend" in warning for warning in fit.warnings)
    assert gb.fit(x, values, "none").value("cov") > 0.4


def test_coordinates_on_a_slanted_line_give_the_result_of_distances():
    x = uneven(5, 80, 120)
    values = site(5, x)
    plain = gb.fit(x, values)
    turned = gb.fit(6e6 + np.outer(x, [0.6, -0.8]), values)
    assert turned.value("decay_per_m") == pytest.approx(plain.value("decay_per_m"), rel=1e-3)


@pytest.mark.parametrize(
    ("x", "decay", "advice"),
    [
        (np.arange(6.0), 0.3, "too few"),
        (np.arange(0, 2000, 50.0), 0.3, "Measure closer"),
        (np.linspace(0, 3, 40), 0.05, "longer line"),
    ],
)
def test_data_that_cannot_tell_the_decay_give_none(x, decay, advice):
    fit = gb.fit(x, site(7, x, decay=decay), "none")
    assert not fit.enough and fit.as_dict()["decay_per_m"] is None
    assert advice in fit.warnings[0] and "UNKNOWN" in fit.pasteable
    with pytest.raises(gb.InputError, match="too few"):
        _ = fit.field


@pytest.mark.parametrize(
    ("x", "values", "cause"),
    [
        ([0, 1], [1, 2], "three positions"),
        ([1, 1, 1], [1, 2, 3], "three positions"),
        ([0, 1, 2], [5, 5, 5], "equal"),
        ([0, 1, 2], [5, -1, 4], "positive"),
        ([0, 1, np.nan], [5, 1, 4], "positions_m"),
        ([0, 1], [5, 1, 4], "for each value"),
    ],
)
def test_hopeless_data_are_refused(x, values, cause):
    with pytest.raises(gb.InputError, match=cause):
        gb.fit(x, values)
