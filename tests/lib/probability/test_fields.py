import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import groundbeam as gb
from groundbeam.mechanics.quadrature import Panels
from groundbeam.probability import fields

random_fields = st.builds(
    gb.RandomField, st.just(2.0), st.just(0.3), st.floats(0.05, 3), st.floats(0, 3)
)


@given(random_fields, st.floats(0.3, 4))
def test_the_density_is_the_transform_of_the_covariance(field, omega):
    half = quad(field.correlation, 0, 600, weight="cos", wvar=omega, limit=2000)[0]
    assert fields.spectral_density(field, omega) == pytest.approx(0.36 * half / np.pi, rel=1e-5)


@given(random_fields)
def test_the_variance_of_an_integral_against_the_double_sum(field):
    panels = Panels(np.linspace(0, 4, 12), 7)
    x = np.arange(0.002, 4, 0.004)
    weights = 0.004 * np.sin(x)
    direct = 0.36 * weights @ field.correlation(x[:, None] - x) @ weights
    variance = fields.variance_of_integral(field, panels, np.sin(panels.nodes))
    assert variance == pytest.approx(direct, rel=1e-3)


@given(random_fields | st.just(gb.RandomField(1, 0.2, 0, 0.7)), st.integers(1, 130))
def test_drawn_fields_have_exactly_the_correlation(field, size):
    x = np.sort(np.random.default_rng(size).uniform(0, 30, size))
    process = fields.Autoregression(field, x)
    matrix = process.draw(np.eye(process.size))
    assert np.allclose(matrix @ matrix.T, field.correlation(x[:, None] - x))
    assert np.allclose(process.pull_back(np.eye(size)), matrix.T)
