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

WIDE_M, DEPTH_M, LENGTH_M = 1000.0, 3.0, 12.0
MODULUS_MPA, POISSON, STIFFNESS_KNM2_M = 25.0, 0.3, 6e5
LOADS: dict[str, list[gb.Force | gb.Strip]] = {
    "wall": [gb.Strip(0, LENGTH_M, 120)],
    "columns": [gb.Force(x, 400) for x in (1.5, 6, 10.5)],
}


class PlaneStrain:
    """Biquadratic elements with a modulus in each, on rock, under the patches `edges_m`."""

    def __init__(self, edges_m: Array, x_m: Array, depths_m: Array) -> None:
        beside = np.geomspace(0.02, 3 * DEPTH_M, 9)
        self.x = np.union1d(x_m.round(9), [*-beside, *LENGTH_M + beside])
        self.y = np.union1d(depths_m, depths_m[1] * np.array([0.1, 0.35]))
        mesh = skfem.MeshQuad.init_tensor(self.x, self.y)
        basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementQuad2()))
        form = linear_elasticity(*lame_parameters(1e3 * MODULUS_MPA, POISSON))
        self.unit, self.centres = form.elemental(basis), mesh.p[:, mesh.t].mean(axis=1)
        self.free = basis.complement_dofs(basis.get_dofs(lambda p: p[1] > DEPTH_M - 1e-9))
        top = basis.boundary(mesh.facets_satisfying(lambda p: p[1] < 1e-9))

        def patch(start: float, end: float) -> Array:
            def pressed(v: Any, w: Any) -> Array:
                return v[1] * ((w.x[0] > start) & (w.x[0] < end)) / (end - start)

            return skfem.LinearForm(pressed).assemble(top)[self.free]

        self.loads = np.transpose([patch(*ends) for ends in pairwise(edges_m)])

    def flexibility(self, factors: Array) -> Array:
        """For a factor on the modulus of each element."""
        data = self.unit.data.reshape(-1, len(factors)) * factors
        matrix = sparse.csc_array((data.ravel(), self.unit.indices))[self.free][:, self.free]
        return self.loads.T @ splu(matrix, "MMD_AT_PLUS_A", options={"SymmetricMode": True}).solve(
            self.loads
        )


def _factor(x_m: Array, scale_m: float) -> Array:
    correlation = np.exp(-2 * np.abs(x_m[:, None] - x_m) / scale_m)
    return np.linalg.cholesky(correlation + 1e-10 * np.eye(len(x_m)))


class Peaks(NamedTuple):
    """The greatest w and |M| of each sample, as (effect, sample), by the two methods."""

    ours: Array
    elements: Array


def compared(cov: float, horizontal_m: float, vertical_m: float, samples: int) -> dict[str, Peaks]:
    soil = gb.Layer([gb.Stratum(DEPTH_M, MODULUS_MPA, POISSON)], WIDE_M)
    stiffness, random = np.array([WIDE_M * STIFFNESS_KNM2_M]), np.random.default_rng(1)
    # Each beam has the other's loads at zero, so that they share one mesh.
    each = ([f.times(WIDE_M * (k == name)) for k in LOADS for f in LOADS[k]] for name in LOADS)
    beams = (
        gb.Beam(soil=soil, loads=loads, length_m=LENGTH_M, stiffness_knm2=stiffness[0])
        for loads in each
    )
    models = [model for model in map(model_of, beams) if isinstance(model, LayerModel)]
    (depths, weights), first = soil.slices(stiffness[0]), models[0]
    plane = PlaneStrain(first.patches.edges_m, first.mesh.nodes_m, depths)
    x, y = (plane.x[1:] + plane.x[:-1]) / 2, (depths[1:] + depths[:-1]) / 2
    along, down, spread = _factor(x, horizontal_m), _factor(y, vertical_m), np.log1p(cov**2) ** 0.5
    cells = (
        np.searchsorted(plane.x, plane.centres[0]) - 1,
        np.searchsorted(depths, plane.centres[1]) - 1,
    )
    averaged = over_depth(gb.RandomField(1, cov), vertical_m, depths, weights)
    median = averaged.mean / np.sqrt(1 + averaged.cov**2)
    found = np.empty((len(models), 2, 2, samples))
    for sample in range(samples):
        logs = spread * along @ random.standard_normal((len(x), len(y))) @ down.T - spread**2 / 2
        felt = (
            median
            * np.exp(logs @ weights / weights.sum() + spread**2 / 2)[(x > 0) & (x < LENGTH_M), None]
        )
        both = np.array([first.under(felt)[0], plane.flexibility(np.exp(logs[cells])) / WIDE_M])
        for model, peaks in zip(models, found, strict=True):
            solved = model.patches.on(both, np.tile(stiffness, 2)).solve(
                np.ones((model.loading.count, 2))
            )
            peaks[..., sample] = np.transpose(
                [solved.w_m.max(0), np.abs(solved.M_knm).max(0) / WIDE_M]
            )
    return {name: Peaks(*peaks) for name, peaks in zip(LOADS, found, strict=True)}


def main(samples: int) -> None:
    print("The library's over the elements': the mean, the std, and the mean plus 3 std")
    for cov, horizontal, vertical in [
        (0.34, 1, 1),
        (0.34, 11, 1),
        (0.34, 1, 1e3),
        (0.34, 11, 1e3),
        (0.7, 11, 1),
    ]:
        for name, peaks in compared(cov, horizontal, vertical, samples).items():
            mean, std = np.mean(peaks, axis=-1), np.std(peaks, axis=-1)
            w, moment = np.transpose(
                [np.divide(*each) for each in (mean, std, mean + 3 * std)]
            ).round(2)
            print(
                f"cov {cov}, scales {horizontal} and {vertical:g} m, {name}: w {w}, M {moment}",
                flush=True,
            )


if __name__ == "__main__":
    main(200)
