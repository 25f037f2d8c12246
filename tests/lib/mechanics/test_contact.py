"""Soil that cannot pull, soil beyond the ends, and what must hold on every soil."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import nnls

import groundbeam as gb
from beams import FOOTING, UPLIFTED, scaled
from groundbeam.mechanics import contact
from groundbeam.mechanics.pasternak import SpringBeam
from groundbeam.papers.stiffness_and_cracking import secant_stiffness_knm2
from groundbeam.simulation.build import model_of
from groundbeam.simulation.monte_carlo import generator
from groundbeam_footing.model.limit_states import LimitState

WINKLER = gb.Pasternak(gb.RandomField(20000))
SAND = gb.typical_soil("medium-sand")
SOILS = {
    "winkler": SAND.winkler(1.2),
    "pasternak": replace(SAND.pasternak(1.2), beyond_ends=True, mean_cov=0.2),
    "layer": replace(SAND.layer(1.2), mean_cov=0.2),
    "half-plane": replace(SAND.half_plane(1.2), mean_cov=0.2),
}
LOADS = [
    gb.Force(0, 60, 0.1, moment_knm=30),
    gb.Force(3, 500, 0.2, "gumbel", -80, 0.4),
    gb.Force(9, -30, 0.2, moment_knm=50),
    gb.Strip(1, 8, 30, 0.2, 0.5, end_load_kn_m=5),
]


def of_stiffness(soil, length_m, stiffness_knm2, loads, **options):
    return gb.Beam(
        soil=soil, loads=loads, length_m=length_m, stiffness_knm2=stiffness_knm2, **options
    )


@pytest.mark.parametrize("length_m", [None, 40])
def test_weitsmans_weightless_beam(length_m):
    """It touches the soil for π/(2λ) on each side of the force."""
    lam = (20000 / 1.6e6) ** 0.25
    load = [gb.Force(20, 300)]
    beam = of_stiffness(WINKLER, length_m, 4e5, load, lift_off=True)
    response = gb.response(beam, [20, 20 + np.pi / 2 / lam])
    w, moment, _ = np.divide(SpringBeam(4e5, 20000).effects(load, 20.0), np.tanh(np.pi / 2))
    assert response.w_m.mean == pytest.approx([w, 0], abs=0.003 * w)
    assert response.M_knm.mean == pytest.approx([moment, 0], abs=0.003 * moment)


@pytest.mark.parametrize("a", [0.15, 0.6, 1.2])
def test_a_rigid_footing_touches_over_three_times_its_edge_distance(a):
    beam = of_stiffness(WINKLER, 4, 1e8, [gb.Force(a, 300)], lift_off=True, contact_width_m=2)
    pressure = gb.response(beam, [0, 1.5 * a, 3.2 * a]).pressure_kpa.mean
    peak = 2 * 300 / (3 * a) / 2
    assert pressure == pytest.approx([peak, peak / 2, 0], abs=0.04 * peak)


def test_lift_off_on_the_layer_against_a_quadratic_programme():
    """The true pressures have the least complementary energy of all that cannot pull."""
    soil = gb.Layer([gb.Stratum(4, 30, 0.3)], 1.2)
    model = model_of(
        of_stiffness(soil, 12, 3e5, [gb.Force(2, 500), gb.Force(11, -10)], lift_off=True)
    )
    u = np.zeros((model.size, 1))
    matrix = model.beams(u).matrices[0]
    boundary = model.boundary
    loads = model.mesh.load_matrices[0] @ model.sizes(u)
    free = boundary.load_matrices[0].T @ boundary.deflected(loads) / 3e5
    root = np.linalg.cholesky(matrix[:-2, :-2]).T
    wanted = np.r_[np.linalg.solve(root.T, free[:, 0]), 1e2 * boundary.rigid.T @ loads[:, 0]]
    least = nnls(np.vstack([root, 1e2 * matrix[-2:, :-2]]), wanted, maxiter=10_000)[0]
    assert (least == 0).sum() > 5
    assert model.solve(u).reactions_kn[:, 0] == pytest.approx(least, abs=0.1)


@pytest.mark.parametrize("lift_off", [False, True])
@pytest.mark.parametrize("soil", ["winkler", "layer", "half-plane"])
def test_every_cracked_beam_is_in_equilibrium(soil, lift_off):
    model = model_of(replace(scaled(UPLIFTED, 2), soil=SOILS[soil], lift_off=lift_off))
    u = generator(1).standard_normal((model.size, 30))
    x = np.linspace(0, 13, 2601)
    solved = model.solve(u)
    _, points, forces, _ = model.mesh.pieces
    pressure = model.pressure_kn_m(u, solved, x)
    assert solved.curvature.any()
    assert (pressure.min() >= 0) == lift_off
    # The sum of the forces, and then their moment about the left end.
    for arm, lever in ((x**0, points**0), (x, points)):
        applied = np.sum(forces * lever, axis=1) @ model.sizes(u)
        assert np.trapezoid(pressure * arm[:, None], x, axis=0) == pytest.approx(applied, rel=0.01)


def test_cracks_and_lift_off_together_against_secant_stiffnesses():
    beam = replace(scaled(UPLIFTED, 2), soil=gb.Pasternak(gb.RandomField(40000)), lift_off=True)
    beam = replace(beam, loads=[*beam.loads, gb.Force(0.5, -330)])
    fine = model_of(beam, element_m=0.04)
    x = np.array([0, 3, 6.5, 10])
    u = np.zeros((fine.size, 1))
    properties, sizes = fine.properties(u), fine.sizes(u)
    for _ in range(500):
        solved = fine.mesh.factorise(properties).solve(sizes)
        secant = secant_stiffness_knm2(beam, (solved.M_knm[1:] + solved.M_knm[:-1]) / 2)
        properties[:, 0] = 1 / (0.95 / properties[:, 0] + 0.05 / secant)
        properties[:, 1] = 40000 * (solved.w_m[1:] + solved.w_m[:-1] > 0)
    model = model_of(beam)
    ours = model.mesh.effects(model.solve(np.zeros((model.size, 1))), x)
    known = fine.mesh.effects(solved, x)
    assert known.w_m[0] < 0
    assert ours.w_m == pytest.approx(known.w_m, abs=0.03 * np.abs(known.w_m).max())
    assert ours.M_knm == pytest.approx(known.M_knm, abs=0.015 * known.M_knm.max())


def test_soil_beyond_the_ends_against_a_limp_extension():
    soil = gb.Pasternak(gb.RandomField(20000), gb.RandomField(30000))
    loads = [gb.Force(0.5, 400), gb.Strip(0, 9, 30)]
    x = np.array([0, 2, 5, 9])
    response = gb.response(of_stiffness(replace(soil, beyond_ends=True), 9, 4e5, loads), x)
    shifted = [gb.Force(15.5, 400), gb.Strip(15, 24, 30)]
    model = model_of(of_stiffness(soil, 39, 4e5, shifted), element_m=0.01)
    properties = model.properties(np.zeros((model.size, 1)))
    properties[np.abs(model.mesh.middles_m - 19.5) > 4.5, 0] = 1e-3
    solved = model.mesh.factorise(properties).solve(np.ones((model.loading.count, 1)))
    known = model.mesh.effects(solved, x + 15)
    assert response.w_m.mean == pytest.approx(known.w_m[:, 0], rel=0.003)
    assert response.M_knm.mean == pytest.approx(known.M_knm[:, 0], abs=1.0)


@pytest.mark.parametrize("name", ["deflection", "bending", "shear", "uneven_settlement"])
@pytest.mark.parametrize("soil", [*SOILS, "infinite"])
def test_gradients_against_differences(soil, name):
    length = None if soil == "infinite" else 10
    ground = SOILS["half-plane" if soil == "infinite" else soil]
    beam = of_stiffness(ground, length, 4e5, LOADS, lift_off=soil == "layer")
    state = LimitState(name, model_of(beam), 1.0)
    u, step = 0.3 * generator(3).standard_normal((2, state.size, 1))
    solved = state.solve(u)
    station = state.peaks(u, solved)[1][0]
    moved = np.hstack([u + 1e-4 * step, u - 1e-4 * step])
    slope = -np.diff(state.effect(moved, state.solve(moved))[station[0]]) / 2e-4
    gradient = state.gradient(u, station, solved)
    # On the half-plane, each layer is weighed as in the mean soil.
    within = 0.03 if soil in ("half-plane", "infinite") else 1e-3
    assert (gradient.T @ step)[0] == pytest.approx(slope, abs=within * np.linalg.norm(gradient))


@pytest.mark.parametrize("soil", SOILS)
def test_first_order_against_simulation_with_small_scatter(soil):
    def calm(source):
        """A soil, a field or a load, with a tenth of its scatter."""
        changes = {}
        for key, value in vars(source).items():
            if key in ("cov", "mean_cov"):
                changes[key] = value / 10
            elif key in ("c1_kn_m2", "c2_kn"):
                changes[key] = calm(value)
        return replace(source, **changes)

    loads = [calm(load) for load in LOADS]
    beam = of_stiffness(calm(SOILS[soil]), 10, 4e5, loads, lift_off=True, contact_width_m=1.2)
    linear = gb.response(beam, [1, 4], "first-order", samples=1500)
    sampled = gb.response(beam, [1, 4], "simulation", samples=1500)
    for name in ("w_m", "M_knm", "Q_kn", "pressure_kpa"):
        assert getattr(linear, name).mean == pytest.approx(getattr(sampled, name).mean, rel=0.01)
        assert getattr(linear, name).std == pytest.approx(getattr(sampled, name).std, rel=0.08)


def test_the_pressure_on_pasternak_soil_is_the_slope_of_the_shear():
    beam = replace(FOOTING, loads=[gb.Force(13, 600)])
    response = gb.response(beam, [15, 14.99, 15.01])
    assert response.pressure_kpa.mean[0] * 0.5 == pytest.approx(
        np.diff(response.Q_kn.mean[1:])[0] / 0.02, rel=2e-3
    )
    assert (
        gb.response(of_stiffness(WINKLER, 9, 4e5, LOADS[:1]), [1]).as_dict()["pressure_kpa"] is None
    )


def test_a_contact_that_does_not_settle_is_an_error(monkeypatch):
    monkeypatch.setattr(contact, "MOST_ITERATIONS", 1)
    monkeypatch.setattr(contact, "SKETCHED", 1)
    with pytest.raises(gb.ConvergenceError, match="contact"):
        gb.response(
            of_stiffness(WINKLER, 40, 4e5, [gb.Force(20, 300)], lift_off=True), [20], "simulation"
        )


def test_a_long_end_that_is_about_to_leave_the_soil_comes_to_rest():
    """Let go at once, it swings deep into the soil, and the search for its contact starts again."""
    columns = [gb.Force(7.5 * i, size) for i, size in enumerate([34, 40, 33, 46, 40, 57, 45])]
    beam = replace(
        FOOTING,
        section=gb.Section(0.33, 0.49, 0.06, 460, 1080, 226, 0.2, 1.13, 0.15),
        soil=gb.Pasternak(gb.RandomField(25_000, 0.6, 1.2), gb.RandomField(27_000, 0.4, 0.3)),
        loads=[gb.Strip(0, 48, 1.9), *columns, gb.Force(7.8, -152, 0.03)],
        length_m=48,
        cracking=True,
        cracking_model="sp63",
        lift_off=True,
    )
    model = model_of(beam)
    u = generator(0).standard_normal((model.size, 20))
    solved = model.solve(u)
    x = model.mesh.nodes_m
    # Where it has left the soil, statics alone gives the moment.
    free = solved.w_m[x <= 7.5].max(axis=0) < 0
    known = -(34 * 7.5 + 1.9 * 7.5**2 / 2)
    assert 0 < free.sum() < 20
    assert solved.M_knm[x == 7.5].min() > 1.001 * known
    assert solved.M_knm[x == 7.5][0, free] == pytest.approx(known, rel=0.001)


def test_a_rigid_beam_on_a_sliver_of_soil_is_not_lost_in_rounding():
    loads = [gb.Force(0.001, 300), gb.Force(2.9, 200)]
    model = model_of(gb.Beam(soil=WINKLER, loads=loads, length_m=3, stiffness_knm2=1e9))
    u = np.zeros((model.size, 6))
    touching = np.zeros((len(model.mesh.lengths_m), 6))
    touching[:, 0] = 1
    touching[0, 1:] = np.geomspace(1e-4, 1, 5)
    solved = model.beams(u).touching(touching).solve(model.sizes(u))
    whole = model.beams(u).solve(model.sizes(u))
    assert solved.w_m[:, 0] == pytest.approx(whole.w_m[:, 0])
    assert (solved.w_m[-1, 1:] > 1).all()  # which brings the far end back into contact
