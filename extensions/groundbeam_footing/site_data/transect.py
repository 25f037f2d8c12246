"""Measurements in order along a line, and the choice of a model for their logarithms.

The candidates are a field with or without a wave, and with or without noise. They are compared by
their Bayes factors: R. E. Kass and A. E. Raftery (1995), "Bayes factors", Journal of the American
Statistical Association 90, 773-795.
"""

from dataclasses import dataclass

import numpy as np

from groundbeam.errors import InputError
from groundbeam.mechanics.units import Array
from groundbeam_footing.site_data import likelihood
from groundbeam_footing.site_data.posterior import Draws, posterior

MOST_OFF_A_LINE = 600
FEWEST_FOR_WAVE = 20
# A wave, or noise, is kept only if it makes the data ten times as likely.
LEAST_LOG_BAYES_FACTOR = np.log(10)
# Points closer than this share of the usual gap are repeats, and do not count for the spacing.
REPEAT_SHARE = 0.05
TOO_FEW_POSITIONS = "the data are too few to tell anything: give three positions or more"


@dataclass(frozen=True)
class Transect:
    x_m: Array
    """The distances along the line, ascending, as (point,)."""
    points_m: Array | None
    """As (point, 2). It is None if the points are near enough to their line to count as on it."""
    logs: Array
    """The logarithms of the values, as (point,)."""
    spacing_m: float
    """The median distance between neighbours."""

    @property
    def length_m(self) -> float:
        return float(np.ptp(self.x_m))

    def _posterior(self, has_trend: bool, has_wave: bool, has_noise: bool) -> Draws:
        x_m = self.x_m - self.x_m[[0, -1]].mean()
        regressors = [np.ones_like(x_m)]
        if has_trend:
            regressors.append(x_m)
        columns = np.column_stack([*regressors, self.logs - self.logs.mean()])

        def likelihood_terms(decay: Array, wave: Array, noise: Array) -> tuple[Array, Array]:
            if self.points_m is None:
                return likelihood.on_a_line(x_m, columns, decay, wave, noise)
            return likelihood.in_a_plane(self.points_m, columns, decay, noise)

        # From a field that hardly changes over the site to one whose neighbours are unrelated.
        # A trend takes the place of the slowest ones.
        slowest_decay = (3 if has_trend else 1) / self.length_m
        fastest_decay = 8 / self.spacing_m
        nyquist_wave = np.pi / self.spacing_m
        return posterior(
            likelihood_terms,
            degrees_of_freedom=len(x_m) - len(regressors),
            decay_range=(slowest_decay, fastest_decay),
            largest_wave=nyquist_wave if has_wave else 0.0,
            has_noise=has_noise,
        )

    def simplest_model(self, has_trend: bool) -> Draws:
        """The posterior of the simplest model that no richer one beats convincingly.

        Its coefficients are the level at the middle of the line, less the mean of `logs`, and
        then the slope, if it has a trend.
        """
        may_have_wave = self.points_m is None and len(self.logs) >= FEWEST_FOR_WAVE
        wave_choices = [False, True] if may_have_wave else [False]
        models = []
        scores = []
        for has_wave in wave_choices:
            for has_noise in (False, True):
                draws = self._posterior(has_trend, has_wave, has_noise)
                extra_parameters = int(has_wave) + int(has_noise)
                models.append(draws)
                scores.append(draws.log_evidence - LEAST_LOG_BAYES_FACTOR * extra_parameters)
        return models[scores.index(max(scores))]


def _on_principal_axes(positions_m: Array) -> Array:
    """The points as (point, coordinate), along and then across the line that fits them best."""
    centred_m = positions_m - positions_m.mean(axis=0)
    _, _, axes = np.linalg.svd(centred_m, full_matrices=False)
    # An axis may point either way. Make the line run with the coordinate that it follows most.
    direction = np.sign(axes[0, np.abs(axes[0]).argmax()])
    return centred_m @ axes.T * direction


def transect_through(positions_m: Array, values: Array) -> Transect:
    """Put positive `values`, as (point,), in order. `positions_m` is (point, 1) or (point, 2)."""
    rotated_m = _on_principal_axes(positions_m)
    along_m, across_m = rotated_m[:, 0], rotated_m[:, 1:]
    are_distances = positions_m.shape[1] == 1
    x_m = positions_m[:, 0] if are_distances else along_m - along_m.min()
    if len(np.unique(x_m)) < 3:
        raise InputError(TOO_FEW_POSITIONS)
    order = np.argsort(x_m, kind="stable")
    length_m = np.ptp(x_m)
    gaps_m = np.diff(x_m[order])
    spacing_m = np.median(gaps_m[gaps_m > REPEAT_SHARE * length_m / len(x_m)])

    points_m = None
    if np.abs(across_m).max(initial=0) > 0.5 * spacing_m:
        if len(x_m) > MOST_OFF_A_LINE:
            raise InputError(f"points that are not on one line are limited to {MOST_OFF_A_LINE}")
        points_m = rotated_m[order]
        distances_m = likelihood.distances_m(points_m)
        is_another_place = distances_m > REPEAT_SHARE * spacing_m
        spacing_m = np.median(distances_m.min(axis=1, where=is_another_place, initial=length_m))
    return Transect(x_m[order], points_m, np.log(values[order]), float(spacing_m))
