"""Probabilities at one section."""

from dataclasses import replace

import numpy as np
import pytest

import groundbeam as gb
from beams import FOOTING, paper_1_beam, pasternak, scaled
from groundbeam.simulation.build import model_of
from groundbeam.simulation.monte_carlo import realisations


def test_paper_1s_section_under_a_normal_shear():
    failure = gb.section_failure(paper_1_beam([gb.Force(0, 140, 0.1)]), "shear")
    assert (abs(failure.mean), failure.std) == pytest.approx((70, 7))
    assert failure.probability == pytest.approx(7.2378e-8, rel=2e-3)


@pytest.mark.parametrize("control", ["cube", "tensile"])
@pytest.mark.parametrize(
    ("state", "factor"),
    [("bending", 1.45), ("shear", 2.1), ("cracking", 0.7), ("deflection", 1.65)],
)
def test_each_limit_state_against_counting(state, factor, control):
    beam = replace(
        scaled(FOOTING, factor),
        soil=pasternak(0.03),
        materials=gb.materials("B25", "A400", "A240", control=control),
    )
    failure = gb.section_failure(beam, state, x_m=7.5, deflection_m=0.009)
    model = model_of(beam)
    random = np.random.default_rng(0)
    failed = []
    for u, solution in realisations(model, 10_000, 1):
        w, moment, shear = np.abs(model.mesh.effects(solution, np.array([7.5])))[:, 0]
        tensile = u[model.tensile_row]
        steel = random.standard_normal(len(w))
        fails = {
            "bending": moment > beam.bending_capacity_knm(u[0], steel),
            "shear": shear > beam.shear_capacity_kn(u[0], tensile, steel),
            "cracking": moment > beam.cracking_moment_knm(u[0], tensile),
            "deflection": w > 0.009,
        }
        failed += list(fails[state])
    assert 100 < sum(failed) < 9000
    assert 1e4 * failure.probability == pytest.approx(sum(failed), abs=3.5 * sum(failed) ** 0.5)


def test_a_beam_that_only_uneven_soil_bends():
    wall = replace(FOOTING, loads=[gb.Strip(0, 27, 200)])
    for state, effect in (("bending", "M_knm"), ("shear", "Q_kn")):
        widest = getattr(gb.response(wall, np.linspace(0, 27, 109)), effect).std.max()
        assert gb.section_failure(wall, state).std == pytest.approx(widest, rel=0.01)
    assert gb.section_failure(wall, "bending", x_m=0).std == pytest.approx(0, abs=1e-6)
