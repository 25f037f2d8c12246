import numpy as np
import pytest
from scipy.special import ndtr

from beams import PAPER_1
from groundbeam.mechanics.shear import square_root_capacity_kn
from groundbeam.papers import shear_capacity


def test_taylors_terms_against_differences():
    section, tensile, steel = PAPER_1
    u = np.array([-0.01, 0, 0.01])
    q = square_root_capacity_kn(section, tensile.at(u)[:, None], steel.at(u))
    slopes = np.array(np.gradient(q, 0.01))[:, 1, 1]
    curvatures = np.array([np.diff(q[:, 1], 2)[0], np.diff(q[1], 2)[0]]) / 1e-4
    mixed = (q[2, 2] + q[0, 0] - q[0, 2] - q[2, 0]) / 4e-4
    assert shear_capacity.taylor_mean_kn(*PAPER_1) == pytest.approx(
        (q[1, 1], curvatures.sum() / 2), 1e-5
    )
    assert shear_capacity.taylor_variance_kn2(*PAPER_1) == pytest.approx(
        (slopes @ slopes, curvatures @ curvatures / 2 + mixed**2), 1e-5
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
