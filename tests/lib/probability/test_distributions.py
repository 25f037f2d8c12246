import numpy as np
import pytest
from scipy import stats

from groundbeam.probability import distributions


def test_load_distributions_against_scipy():
    u = np.array([-3, 0, 2, 6.0])
    scale = 0.3 * 6**0.5 / np.pi
    laws = {
        "normal": stats.norm(1, 0.3),
        "lognormal": stats.lognorm(np.log(1.09) ** 0.5, scale=1.09**-0.5),
        "gumbel": stats.gumbel_r(1 - np.euler_gamma * scale, scale),
    }
    for name, law in laws.items():
        assert (law.mean(), law.std()) == pytest.approx((1, 0.3))
        assert distributions.factor(name, 0.3, u) == pytest.approx(law.isf(stats.norm.sf(u)))
