"""What must hold of any beam: continuity, mirror symmetry, and that more load is less safe."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import groundbeam as gb
from beams import FOOTING, ON_HALF_PLANE
from groundbeam.simulation.build import model_of
from scratch import case_with
from validation.audit.beams import drawn, mirrored, scaled
from validation.audit.comparison import at_strength

GAPS = [0, 1e-12, 1e-7, 2e-6, 1e-4, 1e-3, 3e-3, 1e-2]
PLAIN = gb.Beam(
    soil=gb.Pasternak(gb.RandomField(20000), gb.RandomField(9000)),
    loads=[gb.Force(4, 300)],
    length_m=10,
    stiffness_knm2=4e5,
)


def peaks(beam):
    model = model_of(beam)
    solved = model.solve(np.zeros((model.size, 1)))
    return [np.abs(effect).max() for effect in (solved.w_m, solved.M_knm, solved.Q_kn)]


def beta(beam, name="strength", seed=0):
    return gb.check(beam, limit_states=[name], seed=seed).limit_states[name].beta


@given(
    st.sampled_from(GAPS),
    st.sampled_from([0, 4, 10]),
    st.sampled_from([-200, 200]),
    st.sampled_from([2e4, 4e5, 3e7]),
)
def test_elements_agree_with_the_closed_form_however_close_the_loads(gap, at, size, stiffness):
    x = at - gap if at == 10 else at + gap
    loads = [*PLAIN.loads, gb.Force(x, size), gb.Strip(at / 2 + gap / 2, 10 - gap / 3, 40)]
    beam = replace(PLAIN, loads=loads, stiffness_knm2=stiffness)
    points = [0, 4, x, (at + x) / 2, 7, 10]
    exact, solved = gb.response(beam, points), gb.response(beam, points, "simulation", samples=2)
    for name in ("w_m", "M_knm", "Q_kn"):
        known = getattr(exact, name).mean
        assert getattr(solved, name).mean == pytest.approx(known, abs=1e-3 * np.abs(known).max())


@pytest.mark.parametrize("gap", GAPS[1:])
@pytest.mark.parametrize(
    ("beam", "at"),
    [(PLAIN, 0), (PLAIN, 4), (replace(FOOTING, cracking=True), 0), (ON_HALF_PLANE, 6)],
    ids=["an end", "a force", "cracked", "half-plane"],
)
def test_the_peaks_are_continuous_in_a_loads_position(beam, at, gap):
    on, beside = (replace(beam, loads=[*beam.loads, gb.Force(x, 500)]) for x in (at, at + gap))
    assert peaks(beside) == pytest.approx(peaks(on), rel=0.003 + 1.5 * gap)


def test_a_force_near_an_end_keeps_its_shear_in_a_check_and_a_design():
    def beam(x):
        return replace(FOOTING, length_m=9.9, loads=[gb.Force(x, 300, 0.1), gb.Strip(0, 9.9, 60)])

    assert beta(beam(9.899), "shear") == pytest.approx(beta(beam(9.9), "shear"), abs=0.04)
    near, on = (gb.design(beam(x)).steel_kg_m for x in (9.899, 9.9))
    assert near == pytest.approx(on, rel=0.04)


def test_the_shear_between_close_opposing_forces_counts_and_is_warned_of():
    beam = replace(FOOTING, loads=[*FOOTING.loads, gb.Force(7.501, -600)])
    result = gb.check(beam, limit_states=["strength"])
    assert not result.passes and "Opposing forces stand 1 mm apart" in result.warnings[0]


def test_a_position_off_the_beam_by_rounding_alone_is_on_it(here):
    end = 1.1 * 3
    beam = replace(PLAIN, length_m=3.3, loads=[gb.Force(end, 300), gb.Strip(0.3 - 0.1 * 3, end, 9)])
    assert end > 3.3 and beam.loads == (gb.Force(3.3, 300), gb.Strip(0, 3.3, 9))
    assert gb.response(beam, [end]).x_m == [3.3]
    assert gb.load_case(case_with("to_m: 21", "to_m: 21.000000000000004")).beam.loads[-1].to_m == 21
    with pytest.raises(gb.InputError, match=r"3\.30001 m is off the beam"):
        gb.response(beam, [3.30001])


def test_rounding_does_not_choose_the_side_of_a_force():
    beam = replace(PLAIN, loads=[gb.Force(1.1 * 3, 300)])
    assert np.ptp(gb.response(beam, [3.3, 1.1 * 3]).Q_kn.mean) == 0


@pytest.mark.parametrize("number", range(300, 308))
def test_a_mirror_image_is_as_safe_and_more_load_is_less_so(number):
    beam = at_strength(replace(drawn(number)[0], cracking=number % 4 == 0), 4.0)
    given = beta(beam)
    assert beta(mirrored(beam), seed=1) == pytest.approx(given, abs=0.06)
    assert beta(scaled(beam, 1.05)) < given < beta(scaled(beam, 0.95))
