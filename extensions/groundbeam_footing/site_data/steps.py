"""A likelihood-ratio test for steps in a sounding that its own scatter cannot explain.

One soil is a trend in the logarithm plus scatter, with the correlation exp(−decay·|τ|). Several
strata are the same with steps added. Each model is fitted by generalised least squares, and is
charged for its steps. The cheapest one wins.
"""

import numpy as np

from groundbeam.mechanics.units import Array

# The thin blocks are thicker than the spike that a stone gives. The thick ones make a step of a
# gradual boundary.
BLOCKS_M = (0.2, 0.6)
FEWEST_BLOCKS = 6
MOST_BLOCKS = 120
FEWEST_IN_A_STRATUM = 2  # blocks
MOST_STEPS = 8
NEIGHBOUR_CORRELATIONS = (0.0, 0.3, 0.55, 0.75, 0.88, 0.96)
# Of the logarithm. Without it, rounded or very smooth readings make a step of any ripple.
LEAST_SCATTER = 0.05
SPIKE_SCORE = 3.0  # standard deviations of the difference between neighbours
# In twice the log-likelihood. They are set for about one false alarm in a hundred soundings.
COST_OF_ANY_STEPS = 8.0
COST_OF_A_STEP = 9.0
COST_OF_A_TREND = 3.0


def block_starts(depths_m: Array, block_m: float = BLOCKS_M[0]) -> list[int]:
    """The first reading of each block, at ascending depths. A short sounding has thinner blocks."""
    length_m = depths_m[-1] - depths_m[0]
    thickness_m = max(min(block_m, length_m / (2 * FEWEST_BLOCKS)), length_m / MOST_BLOCKS)
    starts = [0]
    for index, depth_m in enumerate(depths_m):
        if depth_m - depths_m[starts[-1]] > 0.999 * thickness_m:
            starts.append(index)
    return starts


def _without_spikes(logs: Array) -> Array:
    """A lone value far from its neighbours becomes the median of the three. A step stays."""
    medians = np.median([logs[:-2], logs[1:-1], logs[2:]], axis=0)
    medians = np.pad(medians, 1, mode="edge")
    # For a normal variable, the median of the absolute value is 0.6745 standard deviations.
    scatter = max(np.median(np.abs(np.diff(logs))) / 0.6745, LEAST_SCATTER)
    return np.where(np.abs(logs - medians) > SPIKE_SCORE * scatter, medians, logs)


def _whitening(depths_m: Array, correlation: float) -> Array:
    """The matrix that turns correlated scatter into independent values of the same variance."""
    gaps = np.diff(depths_m)
    links = correlation ** (gaps / np.median(gaps))
    deviations = np.sqrt(1 - np.append(0, links) ** 2)
    return (np.eye(len(depths_m)) - np.diag(links, k=-1)) / deviations[:, None]


class _Regression:
    """The logarithms on a trend and on steps, for one correlation of the scatter.

    A step is named by the first block under it.
    """

    def __init__(self, logs: Array, trend: Array, whitening: Array, correlation: float) -> None:
        self.logs = whitening @ logs
        self.trend = whitening @ trend
        self.candidates = whitening @ np.tri(len(logs))
        self.log_determinant = -2 * np.log(np.diag(whitening)).sum()
        self.least_variance = LEAST_SCATTER**2 / (1 - correlation**2)

    def _basis(self, steps: list[int]) -> Array:
        return np.linalg.qr(np.column_stack([self.trend, self.candidates[:, steps]]))[0]

    def deviance(self, steps: list[int]) -> float:
        """Minus twice the greatest log-likelihood, but for a constant."""
        basis = self._basis(steps)
        residuals = self.logs - basis @ (basis.T @ self.logs)
        variance = np.mean(residuals**2) + self.least_variance
        return float(len(residuals) * np.log(variance) + self.log_determinant)

    def best_addition(self, steps: list[int]) -> int | None:
        """The further step that explains the most, if there is room for one."""
        count = len(self.logs)
        distances = np.abs(np.arange(count)[:, None] - [0, *steps, count]).min(axis=1)
        free = np.flatnonzero(distances >= FEWEST_IN_A_STRATUM)
        if not len(free):
            return None
        basis, candidates = self._basis(steps), self.candidates[:, free]
        unexplained = candidates - basis @ (basis.T @ candidates)
        gains = (self.logs @ unexplained) ** 2 / np.sum(unexplained**2, axis=0)
        return int(free[gains.argmax()])

    def models(self) -> list[tuple[float, list[int]]]:
        """The cost and the steps of the best model with no step, with one, with two, and so on."""
        steps: list[int] = []
        models = [(self.deviance(steps), steps)]
        for _ in range(min(MOST_STEPS, len(self.logs) // 3 - 1)):
            if (addition := self.best_addition(steps)) is None:
                break
            steps = [*steps, addition]
            # The earlier steps were placed without the new one, so place each of them again.
            for _ in steps[:-1]:
                moved, *others = steps
                steps = [*others, self.best_addition(others) or moved]
            charge = COST_OF_ANY_STEPS + COST_OF_A_STEP * len(steps)
            models.append((self.deviance(steps) + charge, steps))
        return models


def _steps_between_blocks(depths_m: Array, logs: Array) -> list[int]:
    level, below_top_m = np.ones_like(depths_m), depths_m - depths_m[0]
    trends = [
        (0.0, level[:, None]),
        (COST_OF_A_TREND, np.column_stack([level, below_top_m])),
        # Values that grow with the overburden have a logarithm that rises fastest at the top.
        (COST_OF_A_TREND, np.column_stack([level, np.log1p(below_top_m)])),
    ]
    models = []
    for correlation in NEIGHBOUR_CORRELATIONS:
        whitening = _whitening(depths_m, correlation)
        for charge, trend in trends:
            regression = _Regression(logs, trend, whitening, correlation)
            models += [(cost + charge, steps) for cost, steps in regression.models()]
    return sorted(min(models)[1])


def _sharpest_depth_m(depths_m: Array, logs: Array) -> float:
    """The depth that best parts these readings into two levels, by least squares."""
    above = np.flatnonzero(np.diff(depths_m)) + 1
    sums = np.cumsum(logs - logs.mean())[above - 1]
    first_below = above[np.argmax(sums**2 / (above * (len(logs) - above)))]
    return float(depths_m[first_below - 1] + depths_m[first_below]) / 2


def _step_depths_m(depths_m: Array, logs: Array, starts: list[int]) -> list[float]:
    if len(starts) < FEWEST_BLOCKS:
        return []
    block_depths_m = np.array([block.mean() for block in np.split(depths_m, starts[1:])])
    block_logs = np.array([np.median(block) for block in np.split(logs, starts[1:])])
    edges = [*starts, len(logs)]
    steps = _steps_between_blocks(block_depths_m, _without_spikes(block_logs))
    around = [slice(edges[step - 1], edges[step + 1]) for step in steps]
    return [_sharpest_depth_m(depths_m[readings], logs[readings]) for readings in around]


def step_depths_m(depths_m: Array, logs: Array) -> list[float]:
    """Where the logarithms of readings step, from the top down. The readings are in any order."""
    order = np.argsort(depths_m, kind="stable")
    depths_m, logs = depths_m[order], logs[order]
    thin, thick = (block_starts(depths_m, block_m) for block_m in BLOCKS_M)
    steps_m = _step_depths_m(depths_m, logs, thin)
    if steps_m or thick == thin:
        return steps_m
    return _step_depths_m(depths_m, logs, thick)
