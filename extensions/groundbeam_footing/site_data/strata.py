"""Whether a range of depth holds several strata, in one sounding or in many."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from groundbeam.mechanics.units import Array
from groundbeam_footing.site_data.steps import FEWEST_BLOCKS, block_starts, step_depths_m

MOST_TESTED_ALONE = 15  # soundings
# A median is hardly moved by fewer readings than this from another stratum.
LEAST_SHARE = 0.1
LEAST_CONTRAST = math.log(1.5)
# Where there are too few depths to show the scatter, a jump must be this large and this sure.
LEAST_JUMP = math.log(2)
JUMP_SIGNIFICANCE = 0.001
# A cone feels the next stratum before it gets there, so a range stops short of a boundary.
MARGIN_M = 0.1
THINNEST_RANGE_M = 0.3


class Profile(NamedTuple):
    """A sounding's positive readings, and which of them are in the range that is fitted."""

    depths_m: Array
    values: Array
    inside: Array

    def steps_inside_m(self) -> list[float]:
        return step_depths_m(self.depths_m[self.inside], np.log(self.values[self.inside]))


def _is_spanned(profile: Profile, step_m: float, least_share: float) -> bool:
    """Whether the range has readings on both sides of a step."""
    logs = np.log(profile.values[profile.inside])
    is_above = profile.depths_m[profile.inside] < step_m
    fewer, more = sorted([logs[is_above], logs[~is_above]], key=len)
    if len(fewer) <= least_share * len(logs):
        return False
    # The step may be placed a reading or two amiss, so those beyond it must look the part.
    return bool(abs(np.median(fewer) - np.median(more)) >= LEAST_CONTRAST)


def boundaries_m(profile: Profile, least_share: float = 0.0) -> list[float]:
    """The boundaries in the range, from the top down.

    The whole sounding is asked too, since it shows a boundary near an end of the range better.
    Such a one counts if more than `least_share` of the range's readings lie on each side of it.
    """
    steps_m = profile.steps_inside_m()
    if steps_m or profile.inside.all():
        return steps_m
    steps_m = step_depths_m(profile.depths_m, np.log(profile.values))
    return [step_m for step_m in steps_m if _is_spanned(profile, step_m, least_share)]


def _stacked(profiles: Sequence[Profile]) -> Profile:
    """All the soundings as one. Each is divided by its own median, if it has readings enough."""
    values = [profile.values for profile in profiles]
    if all(profile.inside.sum() >= 3 for profile in profiles):
        values = [p.values / np.median(p.values[p.inside]) for p in profiles]
    return Profile(
        np.concatenate([profile.depths_m for profile in profiles]),
        np.concatenate(values),
        np.concatenate([profile.inside for profile in profiles]),
    )


def differs_from_zero(differences: Array, significance: float) -> bool:
    """Student's two-sided test of their mean."""
    if len(differences) < 3:
        return False
    error = max(float(np.std(differences, ddof=1)), 1e-9) / math.sqrt(len(differences))
    return bool(2 * stdtr(len(differences) - 1, -abs(np.mean(differences)) / error) < significance)


def _shared_jumps_m(profiles: Sequence[Profile], tops_m: Array) -> list[float]:
    """Jumps between a few blocks of depth, judged by how well the soundings agree on them."""
    logs = np.full((len(profiles), len(tops_m)), np.nan)  # as (sounding, block)
    for row, (depths_m, values, inside) in zip(logs, profiles, strict=True):
        blocks = np.searchsorted(tops_m, depths_m[inside], side="right") - 1
        for block in np.unique(blocks):
            row[block] = np.median(np.log(values[inside][blocks == block]))
    jumps = [column[np.isfinite(column)] for column in np.diff(logs).T]
    means = [float(jump.mean()) if len(jump) else 0.0 for jump in jumps]
    shared_m = []
    for i, (jump, mean) in enumerate(zip(jumps, means, strict=True)):
        others = means[:i] + means[i + 1 :]
        trend = np.median(others) if others else 0.0
        if min(abs(mean), abs(mean - trend)) < LEAST_JUMP:
            continue
        # A jump that the next or the last one takes back is a spike, which a median passes over.
        is_spike = any(neighbour / mean < -0.5 for neighbour in means[max(i - 1, 0) : i + 2])
        if not is_spike and differs_from_zero(jump, JUMP_SIGNIFICANCE):
            shared_m.append(float(tops_m[i] + tops_m[i + 1]) / 2)
    return shared_m


def shared_boundaries_m(profiles: Sequence[Profile]) -> list[float]:
    """The boundaries in a range from which each sounding gives its median."""
    stack = _stacked(profiles)
    inside_m = np.sort(stack.depths_m[stack.inside])
    if level_m := boundaries_m(stack, LEAST_SHARE):
        return level_m
    tops_m = inside_m[block_starts(inside_m)]
    if len(tops_m) < FEWEST_BLOCKS:
        return _shared_jumps_m(profiles, tops_m)
    # A boundary that dips is blurred in the stack, but each sounding shows it at its own depth.
    tested = profiles[:: math.ceil(len(profiles) / MOST_TESTED_ALONE)]
    stepped = sorted(steps_m for profile in tested if (steps_m := profile.steps_inside_m()))
    if len(stepped) > len(tested) / 3:
        return stepped[len(stepped) // 2]
    return []


def ranges_m(
    top_m: float, bottom_m: float, boundaries: Sequence[float]
) -> list[tuple[float, float]]:
    """A range of depth for each stratum that is thick enough, clear of its boundaries."""
    ranges = []
    for upper_m, lower_m in pairwise([top_m, *boundaries, bottom_m]):
        start_m = top_m if upper_m == top_m else math.ceil(10 * (upper_m + MARGIN_M)) / 10
        end_m = bottom_m if lower_m == bottom_m else math.floor(10 * (lower_m - MARGIN_M)) / 10
        if end_m - start_m >= THINNEST_RANGE_M:
            ranges.append((start_m, end_m))
    return ranges
