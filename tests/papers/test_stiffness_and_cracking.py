import numpy as np
import pytest

from groundbeam.papers import stiffness_and_cracking as paper


@pytest.mark.parametrize("cracking_knm", [-300, -150, 0, 250, 400, 500])
def test_eq_8_solves_eq_7_on_a_parabola_and_stays_within_the_bay(cracking_knm):
    x = np.linspace(-3, 3, 2001)
    moment = -200 + 600 * (1 - np.abs(x) / 3) ** 2
    by_eq_7 = paper.length_above_m(x, moment, cracking_knm)
    assert paper.parabola_length_m(6, 400, -200, cracking_knm) == pytest.approx(by_eq_7, abs=1e-4)
