import numpy as np
import pytest
from scipy import stats

from groundbeam.probability import predictive


def test_the_probabilistic_design_against_the_normal_closed_form():
    laws = [predictive.fitted(v) for v in ([18, 22, 21], [9, 12, 10], [290, 310, 304])]
    unit = predictive.required_modulus_cm3(*(law.at for law in laws), 0.001) / 1e3
    weights = np.array([-1, -1, unit])
    margin = weights @ [law.mean for law in laws]
    assert margin / np.linalg.norm(weights * [law.std for law in laws]) == pytest.approx(3.09, 2e-3)


def test_students_law_covers_the_next_measurement_as_often_as_it_says():
    draws = np.random.default_rng(0).standard_normal((600, 4))
    limits = [predictive.student(row)(np.array(1.2816)) for row in draws]
    assert stats.norm.sf(limits).mean() == pytest.approx(0.1, abs=0.015)
