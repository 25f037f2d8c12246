"""Beams on springs: the closed form and the elements, against each other and against peers."""

from dataclasses import replace

import numpy as np
import pytest
import skfem
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from skfem.helpers import dd, ddot, dot, grad

import groundbeam as gb
from groundbeam.mechanics.elements import Elements
from groundbeam.mechanics.mesh import mesh_nodes
from groundbeam.mechanics.pasternak import SpringBeam

DOUBLE_ROOT = 2 * np.sqrt(1.2e6 * 24000)
LOADS = [gb.Force(0, 200), gb.Force(4.37, 600), gb.Strip(2.5, 11, 30), gb.Force(12, -80)]
beams = st.builds(SpringBeam, st.floats(1e4, 5e6), st.floats(3e3, 1e5), st.floats(0, 5e5))


def solved(mesh, properties):
    properties = np.broadcast_to(properties, (len(mesh.lengths_m), 3))[..., None]
    return mesh.factorise(properties).solve(np.ones((len(mesh.pieces.load), 1)))


def test_the_textbook_rail():
    rail = SpringBeam(7380, 14000)
    x = np.linspace(-2, 2, 401)
    one, three = (rail.effects(gb.row_of_forces(n, 1.7, 170), x) for n in (1, 3))
    peaks = [1e3 * one.w_m.max(), one.M_knm.max(), 1e3 * three.w_m.max(), three.M_knm.max()]
    assert peaks == pytest.approx([5.04, 51.21, 7.86, 37.02], abs=0.005)


@pytest.mark.parametrize("c2", [0, 12000, DOUBLE_ROOT * (1 - 1e-12), DOUBLE_ROOT, 5 * DOUBLE_ROOT])
@pytest.mark.parametrize("x", [0.7, 5.0])
def test_every_c2_against_the_fourier_integral(c2, x):
    def wave(power, weight):
        def spectrum(n):
            return 1.2e6 * n**power / (1.2e6 * n**4 + c2 * n**2 + 24000) / np.pi

        return quad(spectrum, 0, np.inf, weight=weight, wvar=x, epsabs=1e-11)[0]

    expected = wave(0, "cos") / 1.2e6, wave(2, "cos"), -wave(3, "sin")
    assert SpringBeam(1.2e6, 24000, c2).effects([gb.Force(0, 1)], x) == pytest.approx(
        expected, rel=1e-6
    )


@given(beams)
def test_a_strip_is_many_small_forces(beam):
    small = [gb.Force(x, 0.05) for x in np.arange(0.0025, 3, 0.005)]
    x = np.array([-1, 1.2, 4])
    for strip, summed in zip(
        beam.effects([gb.Strip(0, 3, 10)], x), beam.effects(small, x), strict=True
    ):
        assert strip == pytest.approx(summed, abs=1e-4 * np.abs(summed).max())


@pytest.mark.parametrize("length", [3.0, 10.0, 30.0])
def test_hetenyis_finite_beam_under_a_central_force(length):
    rate = (24000 / 4 / 1.2e6) ** 0.25
    z = rate * length
    load = [gb.Force(length / 2, 600)]
    denominator = np.sinh(z) + np.sin(z)
    middle = 600 * rate / 48000 * (np.cosh(z) + np.cos(z) + 2) / denominator
    end = 2 * 600 * rate / 24000 * np.cosh(z / 2) * np.cos(z / 2) / denominator
    moment = 600 / (4 * rate) * (np.cosh(z) - np.cos(z)) / denominator
    x = np.array([length / 2, 0])
    mesh = Elements(mesh_nodes(0, length, load, 0.25), load)
    closed = SpringBeam(1.2e6, 24000, 0, length).effects(load, x)
    for ours in (closed, mesh.effects(solved(mesh, [1.2e6, 24000, 0]), x)):
        assert np.ravel([*ours.w_m, ours.M_knm[0]]) == pytest.approx([middle, end, moment], 1e-5)


@given(beams)
def test_elements_agree_with_the_closed_form(beam):
    mesh = Elements(mesh_nodes(0, 12, LOADS, 0.05), LOADS)
    x = np.array([0, 1.23, 4.37, 9, 12])
    elements = mesh.effects(solved(mesh, [beam.stiffness_knm2, beam.c1_kn_m2, beam.c2_kn]), x)
    for ours, closed in zip(elements, replace(beam, length_m=12).effects(LOADS, x), strict=True):
        assert ours[:, 0] == pytest.approx(closed, abs=3e-3 * np.abs(closed).max())


@given(beams)
def test_the_springs_carry_the_whole_load(beam):
    x = np.linspace(0, 12, 2401)
    w = replace(beam, length_m=12).effects(LOADS, x).w_m
    assert beam.c1_kn_m2 * np.trapezoid(w, x) == pytest.approx(720 + 255, rel=1e-4)


@given(beams, st.floats(0, 12), st.floats(0, 12))
def test_reciprocity_and_symmetry(beam, a, b):
    def w(x, force):
        return replace(beam, length_m=12).effects([gb.Force(force, 1e6)], x).w_m

    assert [w(b, a), w(12 - a, 12 - b)] == pytest.approx([w(a, b)] * 2, abs=1e-7 * w(a, a))


@given(beams)
def test_a_change_of_length_unit(beam):
    in_mm = SpringBeam(beam.stiffness_knm2 * 1e6, beam.c1_kn_m2 / 1e6, beam.c2_kn)
    w, moment, shear = beam.effects([gb.Force(0, 5)], 0.5)
    assert in_mm.effects([gb.Force(0, 5)], 500) == pytest.approx((1e3 * w, 1e3 * moment, shear))


def test_varying_properties_against_scikit_fem():
    mesh = Elements(mesh_nodes(0, 12, LOADS, 0.4), LOADS)
    properties = np.random.default_rng(1).lognormal(0, 0.5, (len(mesh.lengths_m), 3))
    properties *= [1e6, 2e4, 1e4]
    basis = skfem.Basis(skfem.MeshLine(mesh.nodes_m), skfem.ElementLineHermite(), intorder=8)
    b, c1, c2 = properties.T[..., None]
    matrix = skfem.BilinearForm(
        lambda u, v, _: b * ddot(dd(u), dd(v)) + c2 * dot(grad(u), grad(v)) + c1 * u * v
    ).assemble(basis)
    strip = skfem.LinearForm(lambda v, at: 30 * (abs(at.x[0] - 6.75) < 4.25) * v).assemble(basis)
    for force in (LOADS[0], LOADS[1], LOADS[3]):
        strip[basis.nodal_dofs[0, np.argmin(abs(mesh.nodes_m - force.x_m))]] += force.force_kn
    peer = skfem.solve(matrix, strip)[basis.nodal_dofs[0]]
    assert solved(mesh, properties).w_m[:, 0] == pytest.approx(peer, rel=1e-5)


def test_forces_a_hair_apart_do_not_spoil_the_equations():
    loads = [gb.Force(5, 300), gb.Force(5 + 1e-7, 300)]
    mesh = Elements(mesh_nodes(0, 10, loads, 0.25), loads)
    x = np.array([2.0, 7.0])
    ours = mesh.effects(solved(mesh, [1.2e6, 24000, 0]), x)
    closed = SpringBeam(1.2e6, 24000, 0, 10).effects([gb.Force(5, 600)], x)
    assert np.ravel(ours) == pytest.approx(np.ravel(closed), rel=1e-4)


def test_a_nan_is_an_error():
    mesh = Elements(mesh_nodes(0, 12, LOADS, 1), LOADS)
    with pytest.raises(gb.ConvergenceError):
        solved(mesh, [1e6, np.nan, 0])
