"""The mean and variance of w, M and Q."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import groundbeam as gb
from beams import FOOTING, ON_HALF_PLANE, ON_SPRINGS, pasternak, scaled
from groundbeam.mechanics.quadrature import converged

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


def mean_and_std(beam, x, *method):
    response = gb.response(beam, x, *method)
    return np.swapaxes([response.w_m, response.M_knm, response.Q_kn], 0, 1)


@pytest.mark.parametrize(("beam", "known"), [(ON_SPRINGS, SPRINGS), (ON_HALF_PLANE, PLANE)])
def test_against_a_separate_implementation(beam, known):
    mean, std = mean_and_std(beam, [0, 2, 9])
    assert mean == pytest.approx(np.array(known[:3]), rel=1e-4)
    assert std == pytest.approx(np.array(known[3:]), rel=0.01, abs=1e-6)


def test_the_deflection_at_the_end_of_a_strip_by_the_fourier_integral():
    """That implementation counts the strip twice there, so its mean was replaced by this one."""

    def wave(n):
        load = 600 * (np.cos(3 * n) + np.cos(9 * n) + np.cos(15 * n)) + 20 * np.sin(18 * n) / n
        return load / (1.2e6 * n**4 + 12000 * n**2 + 24000) / np.pi

    assert quad(wave, 0, 40, limit=2000, epsabs=1e-13)[0] == pytest.approx(SPRINGS[0][2], rel=1e-6)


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
    mean, std = mean_and_std(beam, x)
    sampled_mean, sampled_std = mean_and_std(beam, x, "simulation")
    size = np.abs(mean).max(axis=1, keepdims=True)
    assert sampled_mean / size == pytest.approx(mean / size, abs=0.006)
    widest = std.max(axis=1, keepdims=True)
    assert sampled_std / widest == pytest.approx(std / widest, abs=0.04)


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
