"""The layer's shortcut for a random modulus, against finite elements in plane strain.

Both get the same sampled field. The library's beam is so wide that it is in plane strain too.
Run it with `make audit-ground`.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import skfem
from scipy import sparse
from scipy.sparse.linalg import splu
from skfem.models.elasticity import lame_parameters, linear_elasticity

import groundbeam as gb
from groundbeam.mechanics.soil import over_depth
from groundbeam.mechanics.units import Array
from groundbeam.simulation.build import model_of
from groundbeam_footing.model.random_layer import LayerModel

WIDE_M = 1000.0
DEPTH_M = 3.0
LENGTH_M = 12.0
MODULUS_MPA = 25.0
POISSON = 0.3
STIFFNESS_KNM2 = WIDE_M * 6e5
LOADS: dict[str, list[gb.Force | gb.Strip]] = {
    "wall": [gb.Strip(0, LENGTH_M, 120)],
    "columns": [gb.Force(x, 400) for x in (1.5, 6, 10.5)],
}
# The modulus's cov, and its horizontal and vertical scales of fluctuation in metres.
FIELDS = [(0.34, 1, 1), (0.34, 11, 1), (0.34, 1, 1e3), (0.34, 11, 1e3), (0.7, 11, 1)]


class PlaneStrain:
    """A layer on rock, in biquadratic finite elements that each have their own modulus.

    It is loaded on the boundary elements between `edges_m`.
    """

    def __init__(self, edges_m: Array, x_m: Array, depths_m: Array) -> None:
        beside = np.geomspace(0.02, 3 * DEPTH_M, 9)
        self.x = np.union1d(x_m.round(9), np.concatenate([-beside, LENGTH_M + beside]))
        y = np.union1d(depths_m, depths_m[1] * np.array([0.1, 0.35]))
        mesh = skfem.MeshQuad.init_tensor(self.x, y)
        basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad2()))
        form = linear_elasticity(*lame_parameters(1e3 * MODULUS_MPA, POISSON))
        self.element_matrices = form.elemental(basis)
        self.centres = mesh.p[:, mesh.t].mean(axis=1)
        on_rock = basis.get_dofs(lambda point: point[1] > DEPTH_M - 1e-9)
        self.free = basis.complement_dofs(on_rock)
        surface = basis.boundary(mesh.facets_satisfying(lambda point: point[1] < 1e-9))

        def unit_load(start: float, end: float) -> Array:
            def work(v: Any, w: Any) -> Array:
                is_loaded = (w.x[0] > start) & (w.x[0] < end)
                return v[1] * is_loaded / (end - start)

            return skfem.LinearForm(work).assemble(surface)[self.free]

        self.loads = np.transpose([unit_load(start, end) for start, end in pairwise(edges_m)])

    def flexibility(self, factors: Array) -> Array:
        """The boundary elements' flexibility, for a factor on each finite element's modulus."""
        entries = self.element_matrices.data.reshape(-1, len(factors)) * factors
        stiffness = sparse.csc_array((entries.ravel(), self.element_matrices.indices))
        stiffness = stiffness[self.free][:, self.free]
        factorised = splu(stiffness, "MMD_AT_PLUS_A", options={"SymmetricMode": True})
        return self.loads.T @ factorised.solve(self.loads)


def _correlation_root(x_m: Array, scale_m: float) -> Array:
    """The Cholesky factor of the correlation exp(−2|τ|/scale) between the positions."""
    correlation = np.exp(-2 * np.abs(x_m[:, None] - x_m) / scale_m)
    return np.linalg.cholesky(correlation + 1e-10 * np.eye(len(x_m)))


class Peaks(NamedTuple):
    """The greatest w and |M| of each sample, as (effect, sample), by the two methods."""

    ours: Array
    elements: Array


def _model(soil: gb.Layer, loading: str) -> LayerModel:
    """The beam under one of `LOADS`. It has the others at zero, so that all share one mesh."""
    loads: list[gb.Force | gb.Strip] = []
    for name, group in LOADS.items():
        loads += [load.times(WIDE_M if name == loading else 0.0) for load in group]
    beam = gb.Beam(soil=soil, loads=loads, length_m=LENGTH_M, stiffness_knm2=STIFFNESS_KNM2)
    model = model_of(beam)
    assert isinstance(model, LayerModel)
    return model


def _greatest_effects(model: LayerModel, flexibilities: Array) -> Array:
    """The greatest w, and |M| on a metre of width, shaped (flexibility, 2)."""
    count = len(flexibilities)
    beams = model.boundary.assemble(flexibilities, np.full(count, STIFFNESS_KNM2))
    solution = beams.solve(np.ones((model.loading.count, count)))
    return np.transpose([solution.w_m.max(axis=0), np.abs(solution.M_knm).max(axis=0) / WIDE_M])


def compared(cov: float, horizontal_m: float, vertical_m: float, samples: int) -> dict[str, Peaks]:
    """Solve each of `LOADS` by both methods, on the same samples of a lognormal modulus."""
    soil = gb.Layer([gb.Stratum(DEPTH_M, MODULUS_MPA, POISSON)], WIDE_M)
    models = {name: _model(soil, name) for name in LOADS}
    any_model = models["wall"]
    depths, weights = soil.slices(STIFFNESS_KNM2)
    plane = PlaneStrain(any_model.boundary.edges_m, any_model.mesh.nodes_m, depths)

    # The field is drawn on a grid of cells, and each finite element lies in one of them.
    x = (plane.x[1:] + plane.x[:-1]) / 2
    y = (depths[1:] + depths[:-1]) / 2
    cell_x = np.searchsorted(plane.x, plane.centres[0]) - 1
    cell_y = np.searchsorted(depths, plane.centres[1]) - 1
    under_beam = (x > 0) & (x < LENGTH_M)
    along = _correlation_root(x, horizontal_m)
    down = _correlation_root(y, vertical_m)
    log_std = np.log1p(cov**2) ** 0.5
    averaged = over_depth(gb.RandomField(1, cov), vertical_m, depths, weights)
    median = averaged.mean / np.sqrt(1 + averaged.cov**2)

    random = np.random.default_rng(1)
    peaks = {name: np.empty((2, 2, samples)) for name in LOADS}  # (method, effect, sample)
    for sample in range(samples):
        normals = random.standard_normal((len(x), len(y)))
        log_factors = log_std * along @ normals @ down.T - log_std**2 / 2
        depth_average = median * np.exp(log_factors @ weights / weights.sum() + log_std**2 / 2)
        ours = any_model.under(depth_average[under_beam, None])[0]
        by_elements = plane.flexibility(np.exp(log_factors[cell_x, cell_y])) / WIDE_M
        for name, model in models.items():
            peaks[name][..., sample] = _greatest_effects(model, np.array([ours, by_elements]))
    return {name: Peaks(*by_method) for name, by_method in peaks.items()}


def _summary(peaks: Array) -> Array:
    """The mean, the std, and the mean plus 3 std, shaped (effect, 3)."""
    mean, std = peaks.mean(axis=-1), peaks.std(axis=-1)
    return np.transpose([mean, std, mean + 3 * std])


def main(samples: int) -> None:
    print("The library's over the elements': the mean, the std, and the mean plus 3 std")
    for cov, horizontal, vertical in FIELDS:
        for name, peaks in compared(cov, horizontal, vertical, samples).items():
            w, moment = (_summary(peaks.ours) / _summary(peaks.elements)).round(2)
            print(
                f"cov {cov}, scales {horizontal} and {vertical:g} m, {name}: w {w}, M {moment}",
                flush=True,
            )


if __name__ == "__main__":
    main(200)
