import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ndtr

import groundbeam as gb
from groundbeam.probability import gaussian


@given(st.floats(-2, 7.5), st.lists(st.floats(0.05, 1), min_size=2, max_size=3))
def test_a_linear_margin(beta, direction):
    unit = np.array(direction) / np.linalg.norm(direction)
    probability = gaussian.failure_probability(lambda *u: beta + unit @ u, len(unit))
    assert probability == pytest.approx(ndtr(-beta), rel=5e-3, abs=0)


def test_a_nan_margin_is_never_safe():
    with pytest.raises(gb.ConvergenceError, match="NaN"):
        gaussian.failure_probability(lambda a, b: np.where(a < -5, np.nan, 9 + b), 2)


def test_a_union_of_rare_events_keeps_its_digits():
    assert gaussian.union(1e-14, 2e-14) == pytest.approx(3e-14, rel=1e-9, abs=0)
    assert gaussian.union(0.5, 0.5) == pytest.approx(0.75)
