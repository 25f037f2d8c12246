"""Materials and sections, against their definitions and against sums over thin fibres."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

import groundbeam as gb
from beams import FOOTING, PAPER_1
from groundbeam import catalogue
from groundbeam.mechanics import section as rc
from groundbeam.mechanics import shear
from groundbeam.mechanics.materials import strength
from groundbeam_footing.codes.sp import detailing

sections = st.builds(
    gb.Section,
    width_m=st.floats(0.2, 1),
    height_m=st.floats(0.4, 1.5),
    bar_offset_m=st.floats(0.03, 0.08),
    bottom_steel_mm2=st.floats(100, 4000),
    top_steel_mm2=st.floats(0, 4000),
    stirrup_area_mm2=st.floats(20, 600),
    stirrup_spacing_m=st.floats(0.05, 0.4),
)
moduli = st.floats(15e3, 45e3)


def fibres(top, bottom, width, count=4000):
    """The depths and areas of equal fibres."""
    return top + (np.arange(count) + 0.5) * (bottom - top) / count, width * (bottom - top) / count


@given(st.floats(0.5, 600), st.floats(1.01, 2))
def test_normative_and_design_strengths_lie_where_the_code_puts_them(normative, gamma):
    law = strength(normative, gamma)
    assert [law.at(-1.645), law.at(-3)] == pytest.approx([normative, normative / gamma])


def test_the_tensile_line_maps_each_cube_strength_to_the_equally_likely_tensile_one():
    mix = gb.concrete("B30")
    u = np.array([-3, 0, 2])
    slope, offset = mix.tensile_line()
    assert slope * mix.cube_mpa.at(u) + offset == pytest.approx(mix.tensile_mpa.at(u))
    assert (mix.tensile_factor, gb.concrete("B30", "tensile").tensile_factor) == (1.5, 1.3)


def test_the_linearised_modulus_is_the_tangent():
    mix = gb.concrete("B25")
    low, high = mix.modulus_mpa(mix.cube_mpa.at(np.array([-1e-4, 1e-4])))
    assert mix.linearised_modulus_mpa().std == pytest.approx((high - low) / 2e-4)
    assert mix.modulus_mpa(27) == 27500
    assert gb.concrete("B25", modulus_law="paper-4").modulus_mpa(23) == 26000


@given(sections, moduli)
def test_inertia_against_fibres(s, modulus):
    y, area = fibres(0, s.height_m, s.width_m)
    y = np.append(y, [s.depth_m, s.bar_offset_m])
    areas = np.append(np.full(len(y) - 2, area), np.multiply(s.steel_m2, 2e5 / modulus))
    inertia = areas @ (y - np.average(y, weights=areas)) ** 2
    assert rc.reduced_inertia_m4(s, modulus) == pytest.approx(inertia, rel=1e-6)
    assert rc.uncracked_stiffness_knm2(s, modulus) == pytest.approx(850 * modulus * inertia)


@given(sections, moduli)
def test_the_cracking_moment_by_equilibrium(s, modulus):
    def forces(x):
        above, area_above = fibres(0, x, s.width_m)
        below, area_below = fibres(x, s.height_m, s.width_m)
        bars = np.array([s.depth_m, s.bar_offset_m])
        strains = np.array([1, (bars[1] - x) / (s.height_m - x)])
        pushes = 2 * area_above * (above - x) / (s.height_m - x)
        steel = 2 * 2e5 / modulus * strains * s.steel_m2
        return np.r_[pushes, np.full(len(below), area_below), steel], np.r_[above, below, bars]

    x = brentq(lambda x: forces(x)[0].sum(), 0.01, 0.99 * s.height_m)
    assert rc.compression_depth_m(s, modulus) == pytest.approx(x)
    assert rc.cracking_moment_knm(s, modulus, 2.0) == pytest.approx(2e3 * np.dot(*forces(x)))


@given(sections, st.floats(8, 50), st.floats(0, 1))
def test_cracked_stiffness_by_equilibrium(s, prism, ratio):
    def forces(x):
        y, area = fibres(0, x, s.width_m)
        steel = 2e5 * np.array(s.steel_m2) / [1 - 0.8 * ratio, 1]
        y = np.r_[y, s.depth_m, s.bar_offset_m]
        return np.r_[np.full(len(y) - 2, area * prism / 0.0015), steel] * (y - x), y

    x = brentq(lambda x: forces(x)[0].sum(), 1e-4, s.height_m)
    assert rc.cracked_stiffness_knm2(s, prism, ratio) == pytest.approx(1e3 * np.dot(*forces(x)))


def test_bending_capacity_by_hand():
    light = gb.Section(0.3, 0.55, 0.05, 1500, 0, 0, 0.1)
    # 600 kN of pull needs a block of 0.1 m, and so has an arm of 0.45 m.
    assert rc.bending_capacity_knm(light, 20, 400, 0.5) == pytest.approx(270)
    heavy = replace(light, bottom_steel_mm2=9000)
    assert rc.bending_capacity_knm(heavy, 20, 400, 0.5) == pytest.approx(1500 * 0.375)
    assert gb.rebar("A400").limit_depth_ratio == pytest.approx(0.533, abs=0.002)


@given(sections, st.floats(0.3, 4), st.floats(200, 600))
def test_shear_capacities_are_the_least_over_all_cracks(s, tensile, steel):
    free = minimize_scalar(
        lambda c: shear.unbounded_resistance_kn(s, tensile, steel, c), bounds=(1e-3, 100)
    )
    assert shear.square_root_capacity_kn(s, tensile, steel) == pytest.approx(free.fun)
    assert shear.critical_projection_m(s, tensile, steel) == pytest.approx(free.x, rel=1e-3)
    cracks = s.depth_m * np.linspace(0.2, 6, 5801)
    least = shear.bounded_resistance_kn(s, tensile, steel, cracks).min()
    assert shear.sp63_capacity_kn(s, 1e3, tensile, steel) == pytest.approx(least, rel=1e-3)


def test_paper_1_with_and_without_the_bounds():
    section, tensile, steel = PAPER_1
    means = tensile.mean, steel.mean
    assert shear.square_root_capacity_kn(section, *means) == pytest.approx(147.58, abs=0.005)
    assert shear.sp63_capacity_kn(section, 19, *means) == pytest.approx(120.7, abs=0.05)
    assert shear.sp63_capacity_kn(section, 2, *means) == pytest.approx(0.3 * 2e3 * 0.2 * 0.365)


@pytest.mark.parametrize("model", ["sp63", "paper"])
def test_a_strength_below_zero_is_no_capacity_and_never_a_nan(model):
    beam = replace(FOOTING, shear_model=model)
    assert beam.shear_capacity_kn(-20.0, -20.0, 0.0) == beam.shear_capacity_kn(0, 0, -20.0) == 0
    assert beam.bending_capacity_knm(-20.0) == beam.bending_capacity_knm(0, -20.0) == 0
    assert beam.cracking_moment_knm(-20.0, -20.0) == 0 < beam.uncracked_stiffness_knm2(-20.0)


@given(sections.filter(lambda s: s.width_m > 0.3))
def test_every_choice_of_reinforcement_fits(s):
    for bars in detailing.bar_choices(s, "A400"):
        pitch = 1e3 * (s.width_m - 2 * s.bar_offset_m) / (bars.count - 1)
        assert max(30, bars.diameter_mm) - 1e-6 <= pitch - bars.diameter_mm < pitch <= 200 + 1e-6
        assert bars.area_mm2 >= 1e3 * s.width_m * s.depth_m
    assert all(t.spacing_m <= min(0.3, s.depth_m / 2) + 1e-9 for t in detailing.stirrup_choices(s))


@pytest.mark.parametrize(
    ("make", "named"),
    [
        (lambda: replace(FOOTING.section, width_m=-1), "width_m"),
        (lambda: replace(FOOTING.section, height_m=float("nan")), "height_m"),
        (lambda: replace(FOOTING.section, bar_offset_m=0.6), "bar_offset_m"),
        (lambda: replace(FOOTING.section, top_steel_mm2="12"), "top_steel_mm2"),
        (lambda: replace(FOOTING, length_m=20), "off the beam"),
        (lambda: replace(FOOTING, loads=[]), "loads is empty"),
        (lambda: replace(FOOTING.section, flange_width_m=1), "both flange_width_m and"),
        (lambda: replace(FOOTING.section, flange_width_m=0.3, flange_height_m=0.2), "the web"),
        (lambda: gb.Force(0, float("inf")), "force_kn"),
        (lambda: gb.Strip(3, 1, 10), "to_m"),
        (lambda: gb.RandomField(1, -0.1), "cov"),
        (lambda: gb.concrete("B26"), "B26"),
        (lambda: gb.concrete("В500"), "class of rebar"),
        (lambda: gb.typical_soil("laom"), "Did you mean loam"),
    ],
)
def test_an_impossible_input_is_named(make, named):
    with pytest.raises(gb.InputError, match=named):
        make()


def test_classes_in_either_alphabet():
    assert gb.materials(" в25", "А400", "В500") == gb.materials("B25", "a400", "B500")
    assert catalogue.i_beam("25B1") == catalogue.i_beam("25б1")
    assert catalogue.i_beam("25B1").inertia_cm4 == 3537


@pytest.mark.parametrize("name", [row["name"] for row in catalogue.rows("soils")])
def test_a_named_soil_settles_alike_on_both_models(name):
    soil = gb.typical_soil(name)
    wide = [gb.Strip(-200, 200, 100)]
    both = (
        gb.Beam(soil=kind(1.2), loads=wide, stiffness_knm2=1e6)
        for kind in (soil.pasternak, soil.half_plane)
    )
    springs, plane = (gb.response(beam, [0], "paper").w_m.mean for beam in both)
    assert plane == pytest.approx(springs, rel=1e-3)
