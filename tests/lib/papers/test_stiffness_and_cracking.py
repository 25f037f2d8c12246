import numpy as np
import pytest

import groundbeam as gb
from groundbeam.papers import stiffness_and_cracking as paper


@pytest.mark.parametrize(("control", "correlation"), [("cube", 1), ("tensile", 0)])
def test_even_scores_are_standard_normal_and_tied_only_under_cube_control(control, correlation):
    scores = np.array(paper.even_scores(gb.concrete("B25", control), 2000))
    assert scores.mean(axis=1) == pytest.approx([0, 0], abs=1e-9)
    assert np.cov(scores) == pytest.approx(np.array([[1, correlation], [correlation, 1]]), abs=0.02)


def test_eq_3_gives_the_tensile_strength_of_the_same_score():
    concrete = gb.concrete("B30")
    u = np.array([-3, 0, 1.5])
    a_bt, b_bt = concrete.tensile_line()
    assert a_bt * concrete.cube_mpa.at(u) + b_bt == pytest.approx(concrete.tensile_mpa.at(u))
