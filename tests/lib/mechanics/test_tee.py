"""The inverted T against a section of thin fibres."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import groundbeam as gb
from groundbeam.mechanics import section as rectangles
from groundbeam.mechanics.tee import Face, counted_overhangs_m

ES = 2e5
faces = st.builds(
    lambda b, wide, thick, bottom, top, hogging: Face(
        gb.Section(b, 1.0, 0.06, bottom, top, 0, 0.2, b + wide, thick), hogging
    ),
    st.floats(0.25, 0.6),
    st.floats(0, 1.2),
    st.sampled_from([0.1, 0.15, 0.3, 0.5]),
    st.floats(500, 6000),
    st.floats(500, 14000),
    st.booleans(),
)


def fibres(face, *, flange=True):
    """Depths from the compressed edge and areas, of the concrete and then of the two layers."""
    section = face.section
    y = np.arange(0.5, 20_000) / 20_000
    within = (y if face.hogging else 1 - y) < section.flange_height_m
    areas = np.where(within & flange, section.flange_width_m, section.width_m) / 20_000
    return y, areas, np.array([0.94, 0.06]), np.array(face.web.steel_m2)


def balanced(face, concrete, steel, **options):
    """The axis and the moment for stresses, in tension, as functions of the depth and the axis."""
    y, areas, bars, bar_areas = fibres(face, **options)

    def forces(x):
        return np.r_[concrete(y, x) * areas, steel(bars, x) * bar_areas]

    x = brentq(lambda x: forces(x).sum(), 1e-4, 0.93)
    return x, forces(x) @ np.r_[y, bars]


@given(faces, st.floats(2e4, 4e4))
def test_uncracked(face, modulus):
    x, inertia = balanced(face, lambda y, x: y - x, lambda y, x: ES / modulus * (y - x))
    assert face.elastic(modulus) == pytest.approx((inertia, 1 - x), rel=1e-4)

    def strain(y, x):
        return 2 * (y - x) / (1 - x)

    def steel(y, x):
        return ES / modulus * np.array([2, strain(y[1], x)])

    plastic = balanced(face, lambda y, x: np.where(y > x, 1, strain(y, x)), steel)[1]
    assert face.plastic_modulus_m3(modulus) == pytest.approx(plastic, rel=1e-3)


@given(faces, st.floats(10, 40), st.floats(0, 1))
def test_cracked(face, prism, ratio):
    moduli = ES / np.array([1 - 0.8 * ratio, 1])

    def concrete(y, x):
        return prism / 0.0015 * np.minimum(y - x, 0)

    known = 1e3 * balanced(face, concrete, lambda y, x: moduli * (y - x), flange=face.hogging)[1]
    assert face.cracked_stiffness_knm2(prism, ratio) == pytest.approx(known, rel=1e-3)


@given(faces, st.floats(25, 40))
def test_the_bending_capacity(face, prism):
    def concrete(y, x):
        """A stress block, which may end part of the way through a fibre."""
        return -prism * np.clip((x - y) * 2e4 + 0.5, 0, 1)

    x, known = balanced(face, concrete, lambda *_: np.array([400, 0]), flange=face.hogging)
    capacity = face.bending_capacity_knm(prism, 400, 0.53)
    if x < 0.53 * 0.94:
        assert capacity == pytest.approx(1e3 * known, rel=1e-3)
    else:
        assert capacity < 1e3 * known


@pytest.mark.parametrize(
    ("thickness_m", "span_m", "counted_m"),
    [(0.3, 12, 2.6), (0.3, 6, 2), (0.1, 12, 1.2), (0.08, 12, 0.48), (0.04, 12, 0)],
)
def test_the_flange_that_counts(thickness_m, span_m, counted_m):
    section = gb.Section(0.4, 1, 0.03, 900, 900, 0, 0.2, 3, thickness_m)
    assert counted_overhangs_m(section, span_m) == pytest.approx(counted_m)


def test_the_span_is_that_between_columns():
    section = gb.Section(0.3, 1, 0.06, 900, 9000, 0, 0.2, 3, 0.2)

    def capacity(spacing_m):
        beam = gb.Beam(
            section=section,
            materials=gb.materials("B15", "A400", "A240"),
            loads=gb.row_of_forces(3, spacing_m, 100),
            soil=gb.Pasternak(gb.RandomField(2e4)),
        )
        return beam.bending_capacity_knm(hogging=True)

    assert capacity(2) < capacity(6) < capacity(8) == capacity(12)


def test_the_codes_cracking_modulus_of_plain_concrete():
    face = Face(gb.Section(0.3, 0.6, 0.05, 0, 0, 0, 1), hogging=False)
    assert face.code_modulus_m3(3e4) == pytest.approx(1.3 * 0.3 * 0.36 / 6)


def test_a_rectangles_formula_refuses_a_flange():
    with pytest.raises(gb.InputError, match="flange"):
        rectangles.reduced_inertia_m4(gb.Section(0.4, 1, 0.03, 900, 900, 0, 0.2, 1, 0.2), 3e4)
