"""Shear as a load effect on inclined cracks, whose resistance depends on their projection."""

from functools import cached_property

import numpy as np

from groundbeam.mechanics.loads import breakpoints, forces
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array
from groundbeam.simulation.model import CUBE
from groundbeam_footing.model.effects import Shear
from groundbeam_footing.model.inclined_cracks import (
    COARSE_PROJECTIONS,
    Cracks,
    ShearInterpolation,
    projections_between_loads,
)

# The resistances of the cracks are compared at these standard normal scores.
LOWEST_CONCRETE_SCORE = -5
WEAK_STIRRUP_SCORE = -1.0


class CrackShear(Shear):
    """An equivalent shear at each station, to be compared with the weakest crack's resistance.

    The shear on every crack that starts at the station is multiplied by the weakest crack's
    resistance over its own, and the greatest product counts. Those ratios take the stirrups as
    weak. The second result of `profile` is exact for stirrups of any strength.
    """

    @cached_property
    def _interpolation(self) -> ShearInterpolation:
        beam = self.model.beam
        section, _ = beam.parts()
        edges = breakpoints(beam.loads)
        # At a free end with no force on it, the shear fades out and does not jump.
        at_force = np.isin(edges, breakpoints(forces(beam.loads)))
        at_free_end = np.isin(edges, self.model.mesh.nodes_m[[0, -1]])
        edges = edges[at_force | ~at_free_end]
        between_loads = projections_between_loads(beam.shear_model, edges / section.depth_m)
        projections = np.concatenate([COARSE_PROJECTIONS[beam.shear_model], between_loads])
        return ShearInterpolation(beam.shear_model, projections)

    @cached_property
    def cracks(self) -> Cracks:
        section, _ = self.model.beam.parts()
        return Cracks(self.model.mesh, self.x_m, section.depth_m * self._interpolation.projections)

    def _resistance_ratios(self, u: Array) -> Array:
        """The weakest crack's resistance over that of each crack, shaped (projection, column)."""
        beam = self.model.beam
        scores = np.maximum(u[[CUBE, self.model.tensile_row]], LOWEST_CONCRETE_SCORE)
        u_cube, u_tensile = np.tile(scores, self.model.cases)
        resistances = 1e-9 + beam.crack_resistances_kn(
            u_cube, u_tensile, WEAK_STIRRUP_SCORE, ratios=self._interpolation.projections
        )
        weakest = resistances[: len(COARSE_PROJECTIONS[beam.shear_model])].min(axis=0)
        return weakest / resistances

    def profile(self, u: Array, solution: Solution) -> tuple[Array, Array]:
        """`values`, and the greatest shear on any crack of each of the model's `PROJECTIONS`.

        The second is shaped (projection, column).
        """
        at_starts = self._at_stations(solution)
        loaded = np.flatnonzero(at_starts.any(axis=0))  # columns that do not matter are all zero
        carried = self.cracks.carried_kn(at_starts[:, loaded], solution.Q_kn[..., loaded])
        carried = np.maximum(carried[0], carried[1])  # the worse of the two directions

        greatest = np.zeros((len(self.cracks.projections_m), at_starts.shape[1]))
        greatest[:, loaded] = carried.max(axis=1)
        carried *= self._resistance_ratios(u)[:, None, loaded]
        equivalent = np.zeros(at_starts.shape)
        equivalent[:, loaded] = carried.max(axis=0)
        return np.sign(at_starts) * equivalent, self._interpolation(greatest)

    def values(self, u: Array, solution: Solution) -> Array:
        equivalent, _ = self.profile(u, solution)
        return equivalent

    def gradient(self, u: Array, station: Array, solution: Solution) -> Array:
        """The gradient of the shear at that end of the worst crack which has the lesser shear."""
        column = np.arange(len(station))
        at_starts = self._at_stations(solution)
        ratios = self._resistance_ratios(u)
        carried = self.cracks.carried_kn(at_starts, solution.Q_kn)[:, :, station, column]
        worst = (carried * ratios).reshape(-1, len(column)).argmax(axis=0)
        direction, projection = np.divmod(worst, len(ratios))
        far_end_governs = carried[direction, projection, column] < np.abs(
            at_starts[station, column]
        )

        w_weights, end_weights = self._zero_weights(len(station))
        end, near_element = np.divmod(station, len(end_weights))
        end_weights[near_element, 1 + end, column] = ~far_end_governs & self._is_clear[station, 0]
        far_element, left_weight, right_weight = (
            table[direction, projection, station] for table in self.cracks.far_ends
        )
        end_weights[far_element, 1, column] += far_end_governs * left_weight
        end_weights[far_element, 2, column] += far_end_governs * right_weight
        end_weights *= ratios[projection, column]
        return self.model.gradient(u, w_weights, end_weights, solution)
