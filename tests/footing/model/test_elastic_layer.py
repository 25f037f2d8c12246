"""The elastic layer and the finite half-plane, against closed forms and a separate solver."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import groundbeam as gb
from beams import ON_HALF_PLANE
from groundbeam.mechanics.layered_half_plane import layered_compliance
from groundbeam.mechanics.soil import over_depth
from groundbeam_footing.model.elastic_layer import surface_compliance
from validation.audit import ground


def mean_effects(soil, length_m, stiffness_knm2, loads, x_m):
    """The mean w, M and contact pressure at `x_m`."""
    beam = gb.Beam(soil=soil, loads=loads, length_m=length_m, stiffness_knm2=stiffness_knm2)
    response = gb.response(beam, x_m)
    return response.w_m.mean, response.M_knm.mean, response.pressure_kpa.mean


def layer(thickness_m, modulus_mpa, poisson, width_m):
    return gb.Layer([gb.Stratum(thickness_m, modulus_mpa, poisson)], width_m)


WALL = [gb.Strip(0, 12, 220)]
COLUMNS = [
    gb.Force(1.5, 420),
    gb.Force(7.5, 560),
    gb.Force(13.5, 560),
    gb.Force(19.5, 420),
    gb.Strip(0, 21, 18),
]


@pytest.mark.parametrize(
    ("soil", "length", "loads", "x", "w_mm", "moment_knm"),
    [
        (layer(3, 19, 0.35, 1.2), 12, WALL, [3, 6], [10.9, 11.3], [94.9, 106.2]),
        (layer(np.inf, 19, 0.35, 1.2), 12, WALL, [3, 6], [22.0, 22.9], [181, 242]),
        (layer(6, 30, 0.3, 1.4), 21, COLUMNS, [4.5, 10.5], [4.53, 4.89], [-138.8, -109.8]),
    ],
)
def test_against_separate_boundary_elements(soil, length, loads, x, w_mm, moment_knm):
    w, moment, _ = mean_effects(soil, length, 1.2e6, loads, x)
    assert 1e3 * w == pytest.approx(w_mm, rel=0.03)
    assert moment == pytest.approx(moment_knm, rel=0.03)


def test_a_rigid_square_on_a_half_space():
    (w,), _, _ = mean_effects(layer(np.inf, 20, 0.3, 2), 2, 1e10, [gb.Force(1, 500)], [1])
    assert w == pytest.approx(0.868 * 500 * 0.91 / (2e4 * 2), rel=0.005)


def test_a_wide_load_settles_as_in_the_oedometer():
    strata = [gb.Stratum(0.1, 10, 0.2), gb.Stratum(0.15, 40, 0.4)]
    loads = [gb.Strip(0, 60, 3000)]
    (w,), _, (pressure,) = mean_effects(gb.Layer(strata, 30), 60, 1e6, loads, [30])
    settlement_m_per_mpa = 0
    for stratum in strata:
        nu = stratum.poisson
        oedometer_modulus_mpa = stratum.modulus_mpa * (1 - nu) / ((1 + nu) * (1 - 2 * nu))
        settlement_m_per_mpa += stratum.thickness_m / oedometer_modulus_mpa
    assert w == pytest.approx(0.1 * settlement_m_per_mpa, rel=0.005)
    assert pressure == pytest.approx(100, rel=0.005)


@given(st.lists(st.floats(2, 200), min_size=1, max_size=4), st.floats(0, 0.45), st.floats(0.05, 2))
def test_strata_against_finite_elements_in_depth(moduli, poisson, n):
    strata = [gb.Stratum(1, modulus, poisson) for modulus in moduli]
    exact = surface_compliance(strata, np.array([n]))
    # The finite elements are in plane stress, so they get the constants that give plane strain.
    compliance = np.repeat((1 - poisson**2) / np.multiply(moduli, 1e3), 100)[None]
    depths = np.linspace(0, len(moduli), 100 * len(moduli) + 1)
    (by_elements,) = layered_compliance(depths, compliance, poisson / (1 - poisson), np.array([n]))
    assert exact == pytest.approx(by_elements, rel=1e-3)


@pytest.mark.parametrize(
    ("flexibility_index", "under_force", "under_strip"),
    [
        (1e-4, 1 / np.pi, 2 / np.pi - 0.5),
        (1, 0.3003, 0.1257),
        (10, 0.2109, 0.0724),
        (100, 0.0963, 0.0117),
    ],
)
def test_a_finite_beam_on_a_uniform_half_plane(flexibility_index, under_force, under_strip):
    """The first is Sadowsky's rigid beam, and the rest are from a separate collocation.

    The moments at midspan are over P·l and q·l², where l is half the length.
    """
    soil = gb.HalfPlane(20, 0, 0.3, 1)
    stiffness = np.pi * 2e4 * 5**3 / (4 * flexibility_index)
    _, (force_moment,), _ = mean_effects(soil, 10, stiffness, [gb.Force(5, 1)], [5])
    _, (strip_moment,), _ = mean_effects(soil, 10, stiffness, [gb.Strip(0, 10, 1)], [5])
    assert force_moment == pytest.approx(5 * under_force, rel=0.02)
    assert strip_moment == pytest.approx(25 * under_strip, rel=0.02)


def test_a_long_beam_on_the_half_plane_is_the_papers_infinite_one():
    loads = [replace(force, x_m=force.x_m + 50) for force in ON_HALF_PLANE.loads]
    finite = gb.response(replace(ON_HALF_PLANE, loads=loads, length_m=100), [50, 52, 59])
    infinite = gb.response(ON_HALF_PLANE, [0, 2, 9])
    for name in ("w_m", "M_knm", "Q_kn", "pressure_kpa"):
        ours, papers = getattr(finite, name), getattr(infinite, name)
        assert ours.mean == pytest.approx(papers.mean, abs=0.01 * np.abs(papers.mean).max())
        assert ours.std == pytest.approx(papers.std, abs=0.04 * papers.std.max())


def test_a_settlement_with_no_bound_is_never_checked():
    beam = replace(ON_HALF_PLANE, soil=gb.HalfPlane(20, 0, 0.3, 1), length_m=12, loads=WALL)
    assert "no bound" in gb.response(beam, [6]).warnings[0]
    beam = replace(
        beam,
        section=gb.Section(1, 1, 0.05, 2e3, 2e3, 99, 0.2),
        materials=gb.materials("B25", "A400", "A240"),
    )
    with pytest.raises(gb.InputError, match="growth_per_m"):
        gb.check(beam, gb.Limits(0.05))


@given(st.floats(0.3, 30), st.floats(0.1, 5))
def test_averaging_over_depth_against_vanmarckes_function(depth, scale):
    depths = depth * np.array([0, 0.1, 0.45, 1])
    averaged = over_depth(gb.RandomField(1, 0.4), scale, depths, np.diff(depths))
    ratio = 2 * depth / scale
    variance_reduction = 2 * (ratio - 1 + np.exp(-ratio)) / ratio**2
    assert np.log1p(averaged.cov**2) == pytest.approx(np.log(1.16) * variance_reduction)
    assert (1 + averaged.cov**2) / averaged.mean == pytest.approx(1.16)  # the mean of 1/E


def test_the_sites_mean_is_not_averaged():
    soil = replace(
        layer(3, 30, 0.3, 1.4), cov=0.3, decay_per_m=3, vertical_scale_m=0.1, mean_cov=0.2
    )
    w = gb.response(gb.Beam(soil=soil, loads=WALL, length_m=12, stiffness_knm2=1e6), [6]).w_m
    assert w.std / w.mean == pytest.approx(0.2, rel=0.03)


@pytest.mark.parametrize(("horizontal_m", "vertical_m"), [(1, 1000), (11, 1)])
def test_a_random_modulus_against_finite_elements(horizontal_m, vertical_m):
    for ours, elements in ground.compared(0.34, horizontal_m, vertical_m, 12).values():
        # The moment under a column hardly scatters, so a dozen fields show no correlation in it.
        pairs = [(a, b) for a, b in zip(ours, elements, strict=True) if b.std() > 0.07 * b.mean()]
        assert min(np.corrcoef(*pair)[0, 1] for pair in pairs) > 0.6
        assert ours.mean(axis=1) == pytest.approx(elements.mean(axis=1), rel=0.05)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: gb.Stratum(-1, 20, 0.3), "thickness_m must be a positive"),
        (lambda: gb.Stratum(1, 0, 0.3), "modulus_mpa must be a positive"),
        (lambda: gb.Layer([gb.Stratum(1, 20, 0.3)] * 31, 1), "31 strata"),
        (lambda: gb.Layer([gb.Stratum(np.inf, 20, 0.3)] * 2, 1), "only the lowest"),
        (lambda: mean_effects(layer(3, 30, 0.3, 1), None, 1e6, WALL, [0]), "needs length_m"),
        (lambda: mean_effects(layer(3, 30, 0.3, 1), 999, 1e6, WALL, [0]), r"at most 7\d\d m long"),
    ],
)
def test_what_cannot_be_modelled_is_named(build, cause):
    with pytest.raises(gb.InputError, match=cause):
        build()
