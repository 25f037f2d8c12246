"""Whether a range of depth holds several strata, in one sounding or in many.

The test is the change-point detection of `steps`. Where the soundings have too few depths for it,
neighbouring depths are compared by a paired t-test: Student (1908), "The probable error of a
mean", Biometrika 6, 1-25.
"""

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
    """A sounding's positive readings. Each array is (reading,)."""

    depths_m: Array
    values: Array
    inside: Array
    """A mask of the readings in the range of depth that is fitted."""

    def median_inside(self) -> float:
        """The sounding's value for the range. Spikes hardly move it."""
        return float(np.median(self.values[self.inside]))

    def steps_inside_m(self) -> list[float]:
        return step_depths_m(self.depths_m[self.inside], np.log(self.values[self.inside]))


def _range_spans(profile: Profile, step_m: float, least_share: float) -> bool:
    """Whether more than `least_share` of the range's readings lie on each side of a step."""
    logs = np.log(profile.values[profile.inside])
    is_above = profile.depths_m[profile.inside] < step_m
    fewer, more = sorted([logs[is_above], logs[~is_above]], key=len)
    if len(fewer) <= least_share * len(logs):
        return False
    # The step may be placed a reading or two amiss, so the two sides must really differ.
    return bool(abs(np.median(fewer) - np.median(more)) >= LEAST_CONTRAST)


def boundaries_m(profile: Profile, least_share: float = 0.0) -> list[float]:
    """The boundaries in the range, from the top down.

    If the range shows none, the whole sounding is tested, since that better shows a boundary near
    an end of the range. Such a boundary counts if more than `least_share` of the range's readings
    lie on each side of it.
    """
    steps_m = profile.steps_inside_m()
    if steps_m or profile.inside.all():
        return steps_m
    steps_m = step_depths_m(profile.depths_m, np.log(profile.values))
    return [step_m for step_m in steps_m if _range_spans(profile, step_m, least_share)]


def _stacked(profiles: Sequence[Profile]) -> Profile:
    """All the soundings as one. If all have enough readings, each is divided by its median."""
    values = [profile.values for profile in profiles]
    if all(profile.inside.sum() >= 3 for profile in profiles):
        values = [profile.values / profile.median_inside() for profile in profiles]
    return Profile(
        np.concatenate([profile.depths_m for profile in profiles]),
        np.concatenate(values),
        np.concatenate([profile.inside for profile in profiles]),
    )


def differs_from_zero(differences: Array, significance: float) -> bool:
    """Whether the mean of `differences` is not zero, by Student's two-sided t-test."""
    count = len(differences)
    if count < 3:
        return False
    standard_error = max(float(np.std(differences, ddof=1)), 1e-9) / math.sqrt(count)
    t = abs(np.mean(differences)) / standard_error
    p_value = 2 * stdtr(count - 1, -t)
    return bool(p_value < significance)


def _block_logs(profiles: Sequence[Profile], tops_m: Array) -> Array:
    """The median logarithm as (sounding, block), or NaN where a sounding has no reading."""
    logs = np.full((len(profiles), len(tops_m)), np.nan)
    for sounding, (depths_m, values, inside) in enumerate(profiles):
        blocks = np.searchsorted(tops_m, depths_m[inside], side="right") - 1
        for block in np.unique(blocks):
            logs[sounding, block] = np.median(np.log(values[inside][blocks == block]))
    return logs


def _is_large_and_lasting(mean_jumps: list[float], index: int) -> bool:
    """Whether a jump is large, even beside the trend of the others, and is not a spike."""
    jump = mean_jumps[index]
    others = mean_jumps[:index] + mean_jumps[index + 1 :]
    trend = np.median(others) if others else 0.0
    if min(abs(jump), abs(jump - trend)) < LEAST_JUMP:
        return False
    # A jump that the next or the last one takes back is a spike, which a median passes over.
    nearby = mean_jumps[max(index - 1, 0) : index + 2]
    return not any(neighbour / jump < -0.5 for neighbour in nearby)


def _shared_jumps_m(profiles: Sequence[Profile], tops_m: Array) -> list[float]:
    """The depths of jumps between a few blocks, judged by how well the soundings agree on them."""
    differences = np.diff(_block_logs(profiles, tops_m))  # (sounding, pair of blocks)
    jumps_by_pair = [column[np.isfinite(column)] for column in differences.T]
    mean_jumps = [float(jumps.mean()) if len(jumps) else 0.0 for jumps in jumps_by_pair]
    shared_m = []
    for pair, jumps in enumerate(jumps_by_pair):
        if _is_large_and_lasting(mean_jumps, pair) and differs_from_zero(jumps, JUMP_SIGNIFICANCE):
            shared_m.append(float(tops_m[pair] + tops_m[pair + 1]) / 2)
    return shared_m


def _dipping_boundaries_m(profiles: Sequence[Profile]) -> list[float]:
    """The boundaries of a typical sounding, if more than a third of those tested show any."""
    stride = math.ceil(len(profiles) / MOST_TESTED_ALONE)
    tested = [profile.steps_inside_m() for profile in profiles[::stride]]
    with_steps = sorted(steps_m for steps_m in tested if steps_m)
    if len(with_steps) > len(tested) / 3:
        return with_steps[len(with_steps) // 2]
    return []


def shared_boundaries_m(profiles: Sequence[Profile]) -> list[float]:
    """The boundaries in a range from which each sounding gives its median."""
    stack = _stacked(profiles)
    if level_boundaries_m := boundaries_m(stack, LEAST_SHARE):
        return level_boundaries_m
    inside_m = np.sort(stack.depths_m[stack.inside])
    tops_m = inside_m[block_starts(inside_m)]
    if len(tops_m) < FEWEST_BLOCKS:
        return _shared_jumps_m(profiles, tops_m)
    # A boundary that dips is blurred in the stack, but each sounding shows it at its own depth.
    return _dipping_boundaries_m(profiles)


def ranges_m(
    top_m: float, bottom_m: float, boundaries: Sequence[float]
) -> list[tuple[float, float]]:
    """A range of depth for each stratum that is thick enough.

    It stays clear of the boundaries, and is rounded away from them to 0.1 m.
    """
    ranges = []
    for upper_m, lower_m in pairwise([top_m, *boundaries, bottom_m]):
        start_m = top_m if upper_m == top_m else math.ceil(10 * (upper_m + MARGIN_M)) / 10
        end_m = bottom_m if lower_m == bottom_m else math.floor(10 * (lower_m - MARGIN_M)) / 10
        if end_m - start_m >= THINNEST_RANGE_M:
            ranges.append((start_m, end_m))
    return ranges
