import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import groundbeam as gb
from groundbeam.mechanics import steel
from groundbeam.papers import possibility_design as paper

MOMENTS = paper.Fuzzy(20, 2), paper.Fuzzy(10, 2)
STEEL = paper.Fuzzy(300, 10)
quantities = st.builds(paper.Fuzzy, st.floats(10, 20), st.floats(0.5, 4))


def test_examples_2_and_3_of_paper_5():
    total = MOMENTS[0] + MOMENTS[1]
    modulus = paper.required_modulus_cm3(total, STEEL, 0.01)
    beam = steel.lightest(gb.i_beams(), modulus)
    assert (round(modulus, 1), beam.name) == (138.5, "18Б2")
    capacity = STEEL * steel.moment_per_mpa(beam.modulus_cm3)
    assert paper.reliability(total, capacity) == pytest.approx((1 - 0.00156, 1), abs=5e-6)
    inertias = [paper.required_inertia_cm4(*MOMENTS, span, 2e5, 0.03, 0.05) for span in (5, 6)]
    assert inertias == pytest.approx([1486, 2139], abs=0.5)


@given(st.lists(st.integers(1, 999), min_size=2, unique=True), st.floats(0.001, 0.5))
def test_the_extremes_get_the_cut_level(values, level):
    extremes = np.array([min(values), max(values)])
    assert paper.from_measurements(values, level).possibility(extremes) == pytest.approx(level)


@given(quantities, quantities)
def test_reliability_by_the_extension_principle(effect, capacity):
    x = np.linspace(0, 30, 30001)
    acts, carries = effect.possibility(x), capacity.possibility(x)
    fails = np.minimum(acts, np.maximum.accumulate(carries)).max()
    stands = np.minimum(np.maximum.accumulate(acts), carries).max()
    assert paper.reliability(effect, capacity) == pytest.approx((1 - fails, stands), abs=2e-3)


def test_a_series_system():
    good, poor = paper.Reliability(0.9, 1), paper.Reliability(0, 0.4)
    assert paper.series_system(good, good) == pytest.approx((0.8, 1))
    assert paper.series_system(good, poor) == (0, 0.4)


def test_deflections_by_virtual_work():
    def work(moment):
        return 2 * quad(lambda x: moment(x) * x / 2, 0, 3)[0] / (2e8 * 3000e-8)

    expected = work(lambda x: x * (6 - x) / 9), work(lambda x: x / 3)
    assert steel.deflection_per_knm(6, 2e5, 3000) == pytest.approx(expected)


def test_when_no_section_serves():
    with pytest.raises(gb.InputError, match="no section serves"):
        paper.required_modulus_cm3(MOMENTS[0], paper.Fuzzy(300, 200), 0.01)
    with pytest.raises(gb.InputError, match="no catalogued I-beam"):
        steel.lightest(gb.i_beams(), 1e6)


@pytest.mark.parametrize("catalogue", ["sto", "gost"])
def test_each_i_beam_is_as_deep_as_its_name_says(catalogue):
    for beam in gb.i_beams(catalogue):
        depth_cm = 2 * beam.inertia_cm4 / beam.modulus_cm3
        assert depth_cm == pytest.approx(int(beam.name.partition("Б")[0]), rel=0.07), beam.name
