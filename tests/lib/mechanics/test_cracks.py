"""The cracking iteration, against finer meshes, secant stiffnesses and symmetry."""

from dataclasses import replace

import numpy as np
import pytest

import groundbeam as gb
from beams import FOOTING, scaled
from groundbeam.mechanics import cracks
from groundbeam.papers import stiffness_and_cracking
from groundbeam.simulation.build import model_of

CRACKING = replace(FOOTING, cracking=True)
X = np.array([4.5, 7.5, 10.5, 13.5])


def at_the_means(beam, element_m=None, x=X):
    """w, M and Q as (3, position), with every random variable at zero."""
    model = model_of(beam, element_m=element_m)
    return np.array(model.mesh.effects(model.solve(np.zeros((model.size, 1))), x))[..., 0]


def test_a_light_load_cracks_nothing():
    assert np.array_equal(at_the_means(scaled(CRACKING, 0.4)), at_the_means(scaled(FOOTING, 0.4)))


@pytest.mark.parametrize("factor", [1.3, 2.2])
def test_convergence_with_the_mesh(factor):
    beam = scaled(CRACKING, factor)
    finest = at_the_means(beam, 0.02)[:2]
    errors = [
        np.max(np.abs(at_the_means(beam, size)[:2] - finest).T / np.abs(finest).max(axis=1))
        for size in (1.0, None, 0.06)
    ]
    assert errors == sorted(errors, reverse=True)
    assert errors[1] < 0.01 and errors[2] < 0.002


@pytest.mark.parametrize("factor", [1.3, 2.2])
def test_against_secant_stiffnesses_on_a_fine_mesh(factor):
    """The plain way: soften each element by its own moment, and solve again."""
    beam = scaled(CRACKING, factor)
    model = model_of(beam, element_m=0.02)
    u = np.zeros((model.size, 1))
    properties = model.properties(u)
    for _ in range(400):
        solution = model.mesh.factorise(properties).solve(model.sizes(u))
        secant = stiffness_and_cracking.secant_stiffness_knm2(
            beam, (solution.M_knm[1:] + solution.M_knm[:-1]) / 2
        )
        properties[:, 0] = 1 / (0.95 / properties[:, 0] + 0.05 / secant)
    plain = np.array(model.mesh.effects(solution, X))[..., 0]
    ours = at_the_means(beam)
    assert ours[0] == pytest.approx(plain[0], rel=0.01)
    assert ours[1] == pytest.approx(plain[1], abs=0.015 * plain[1].max())
    assert ours[1, 3] < 0.99 * at_the_means(scaled(FOOTING, factor))[1, 3]


def test_hogging_mirrors_sagging():
    beam = replace(scaled(CRACKING, 2), section=replace(FOOTING.section, top_steel_mm2=700))
    mirrored = replace(scaled(beam, -1), section=beam.section.flipped())
    assert at_the_means(mirrored) == pytest.approx(-at_the_means(beam))


def test_a_crack_stays_open_when_the_load_falls():
    model = model_of(scaled(CRACKING, 2))
    u = np.zeros((model.size, 1))
    beams = model.mesh.factorise(model.properties(u))
    law = cracks.CrackLaw(CRACKING, u[0], u[0])
    moment = beams.solve(model.sizes(u)).M_knm
    loaded = cracks.crack(law, moment, beams.relief, load_steps=[1])
    relieved = cracks.crack(law, moment, beams.relief, load_steps=[1, 0.5])
    assert loaded.any() and relieved == pytest.approx(loaded)


def test_cracks_that_do_not_settle_are_an_error(monkeypatch):
    monkeypatch.setattr(cracks, "MOST_ITERATIONS", 3)
    with pytest.raises(gb.ConvergenceError, match="cracks"):
        at_the_means(scaled(CRACKING, 2))


def test_a_cracked_beam_on_a_thin_half_plane_is_one_on_springs():
    """Soil that stiffens within centimetres spreads no load, as Winkler's does not."""
    loads = gb.row_of_forces(3, 6, 1200)
    plane = gb.HalfPlane(24000 * 0.91 / 20e3, 20, 0.3, 1)
    springs, thin = (
        at_the_means(replace(CRACKING, soil=soil, loads=loads, length_m=None), x=np.array([0, 3.0]))
        for soil in (gb.Pasternak(gb.RandomField(24000)), plane)
    )
    assert thin[:2] == pytest.approx(springs[:2], rel=0.015)


def test_the_parabola_is_exact_for_a_parabola():
    x = np.linspace(-3, 3, 2001)
    limits = np.array([-150, -50, 120, 299, 400])
    moment = (-100 + 400 * (1 - np.abs(x) / 3) ** 2)[:, None]
    assert stiffness_and_cracking.parabola_length_m(6, 300, -100, limits) == pytest.approx(
        stiffness_and_cracking.length_above_m(x, moment, limits), abs=1e-4
    )


def test_the_equivalent_stiffness_gives_the_cracked_deflection():
    beam = replace(CRACKING, length_m=None, loads=[gb.Force(0, 700)])
    x = np.linspace(-20, 20, 801)
    equivalent = replace(
        beam, stiffness_knm2=stiffness_and_cracking.equivalent_stiffness_knm2(beam, x)
    )
    uncracked = replace(beam, cracking=False)
    w_cracked, w_equivalent, w_uncracked = (
        at_the_means(variant, x=np.zeros(1))[0, 0] for variant in (beam, equivalent, uncracked)
    )
    assert abs(w_equivalent - w_cracked) < 0.3 * (w_cracked - w_uncracked)
    light = scaled(beam, 0.1)
    assert stiffness_and_cracking.equivalent_stiffness_knm2(light, x) == pytest.approx(
        beam.uncracked_stiffness_knm2()
    )
