"""Change-point detection: steps in a sounding that its own scatter cannot explain.

In one soil, the logarithm of the readings is a trend plus scatter, with the correlation
exp(−decay·|τ|). Several strata are the same with steps added. Each model is fitted by generalised
least squares, and the one with the least penalised deviance wins. That is a likelihood-ratio test,
like the criterion of G. Schwarz (1978), "Estimating the dimension of a model", Annals of Statistics
6, 461-464. Our penalties are set by simulation, whose results are in docs/site-data.md.

The test runs on the medians of thin blocks of readings. A step is given as the index of the first
block under it. Arrays of depths and logarithms have one entry for each reading, or for each block.
"""

from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.units import Array

THIN_BLOCK_M = 0.2  # thicker than the spike that a stone gives
THICK_BLOCK_M = 0.6  # thick enough to make a step of a gradual boundary
FEWEST_BLOCKS = 6
MOST_BLOCKS = 120
FEWEST_IN_A_STRATUM = 2  # blocks
MOST_STEPS = 8
NEIGHBOUR_CORRELATIONS = (0.0, 0.3, 0.55, 0.75, 0.88, 0.96)
# Of the logarithm. Without it, rounded or very smooth readings make a step of any ripple.
LEAST_SCATTER = 0.05
SPIKE_SCORE = 3.0  # standard deviations of the difference between neighbours
# These are added to the deviance. They give about one false alarm in a hundred soundings.
PENALTY_FOR_ANY_STEPS = 8.0
PENALTY_FOR_A_STEP = 9.0
PENALTY_FOR_A_TREND = 3.0


class _Model(NamedTuple):
    """Models compare by their penalised deviance, and the least is the best."""

    penalised_deviance: float
    steps: list[int]


def block_starts(depths_m: Array, block_m: float = THIN_BLOCK_M) -> list[int]:
    """The index of each block's first reading. `depths_m` must be ascending.

    A short sounding has blocks thinner than `block_m`, and a very long one has thicker ones.
    """
    length_m = depths_m[-1] - depths_m[0]
    thickness_m = min(block_m, length_m / (2 * FEWEST_BLOCKS))
    thickness_m = max(thickness_m, length_m / MOST_BLOCKS)
    starts = [0]
    for index, depth_m in enumerate(depths_m):
        if depth_m - depths_m[starts[-1]] > 0.999 * thickness_m:  # allows for rounding
            starts.append(index)
    return starts


def _without_spikes(logs: Array) -> Array:
    """A lone value far from its neighbours becomes the median of the three. A step stays."""
    medians = np.median([logs[:-2], logs[1:-1], logs[2:]], axis=0)
    medians = np.pad(medians, 1, mode="edge")
    # For a normal variable, the median of the absolute value is 0.6745 standard deviations.
    scatter = max(np.median(np.abs(np.diff(logs))) / 0.6745, LEAST_SCATTER)
    is_spike = np.abs(logs - medians) > SPIKE_SCORE * scatter
    return np.where(is_spike, medians, logs)


def _whitening(depths_m: Array, correlation: float) -> Array:
    """The matrix, (block, block), that turns correlated scatter into independent values.

    The scatter is a first-order autoregression, with this `correlation` over the median gap. From
    each value the matrix takes what the one above predicts, and it scales the rest back to the
    scatter's variance.
    """
    gaps_m = np.diff(depths_m)
    rho = correlation ** (gaps_m / np.median(gaps_m))
    innovation_stds = np.sqrt(1 - np.append(0, rho) ** 2)
    return (np.eye(len(depths_m)) - np.diag(rho, k=-1)) / innovation_stds[:, None]


class _Regression:
    """The regression of the logarithms on a trend and on steps, for one correlation.

    `logs` is (block,), and `trend` is (block, regressor). Everything is kept whitened, so that
    ordinary least squares applies.
    """

    def __init__(self, logs: Array, trend: Array, whitening: Array, correlation: float) -> None:
        self.logs = whitening @ logs
        self.trend = whitening @ trend
        # Before whitening, column j is 0 above block j, and 1 from there down.
        self.step_regressors = whitening @ np.tri(len(logs))
        self.log_determinant = -2 * np.log(np.diag(whitening)).sum()
        self.least_variance = LEAST_SCATTER**2 / (1 - correlation**2)

    def _residuals(self, values: Array, steps: list[int]) -> Array:
        """What the trend and `steps` leave unexplained of `values`, or of each of its columns."""
        basis, _ = np.linalg.qr(np.column_stack([self.trend, self.step_regressors[:, steps]]))
        return values - basis @ (basis.T @ values)

    def deviance(self, steps: list[int]) -> float:
        """Minus twice the greatest log-likelihood, but for a constant."""
        residuals = self._residuals(self.logs, steps)
        variance = np.mean(residuals**2) + self.least_variance
        return float(len(residuals) * np.log(variance) + self.log_determinant)

    def best_further_step(self, steps: list[int]) -> int | None:
        """The further step that explains the most, if there is room for one."""
        block_count = len(self.logs)
        edges = [0, *steps, block_count]
        blocks_to_an_edge = np.abs(np.arange(block_count)[:, None] - edges).min(axis=1)
        candidates = np.flatnonzero(blocks_to_an_edge >= FEWEST_IN_A_STRATUM)
        if len(candidates) == 0:
            return None
        regressors = self._residuals(self.step_regressors[:, candidates], steps)
        explained_squares = (self.logs @ regressors) ** 2 / np.sum(regressors**2, axis=0)
        return int(candidates[explained_squares.argmax()])

    def _with_step(self, steps: list[int], new_step: int) -> list[int]:
        """Add a step. The earlier ones were placed without it, so each is placed again in turn."""
        placed = [new_step]
        for index, step in enumerate(steps):
            better_step = self.best_further_step([*steps[index + 1 :], *placed])
            placed.append(step if better_step is None else better_step)
        return placed

    def models(self) -> list[_Model]:
        """The best model with no step, with one, with two and so on, by forward selection."""
        steps: list[int] = []
        models = [_Model(self.deviance(steps), steps)]
        for _ in range(min(MOST_STEPS, len(self.logs) // 3 - 1)):
            new_step = self.best_further_step(steps)
            if new_step is None:
                break
            steps = self._with_step(steps, new_step)
            penalty = PENALTY_FOR_ANY_STEPS + PENALTY_FOR_A_STEP * len(steps)
            models.append(_Model(self.deviance(steps) + penalty, steps))
        return models


def _steps_between_blocks(depths_m: Array, logs: Array) -> list[int]:
    """The steps of the best model, among all the correlations and trends, from the top down."""
    constant = np.ones_like(depths_m)
    below_top_m = depths_m - depths_m[0]
    trends = [
        (0.0, constant[:, None]),
        (PENALTY_FOR_A_TREND, np.column_stack([constant, below_top_m])),
        # Values that grow with the overburden have a logarithm that rises fastest at the top.
        (PENALTY_FOR_A_TREND, np.column_stack([constant, np.log1p(below_top_m)])),
    ]
    models = []
    for correlation in NEIGHBOUR_CORRELATIONS:
        whitening = _whitening(depths_m, correlation)
        for penalty, trend in trends:
            for model in _Regression(logs, trend, whitening, correlation).models():
                models.append(_Model(model.penalised_deviance + penalty, model.steps))
    return sorted(min(models).steps)


def _best_split_m(depths_m: Array, logs: Array) -> float:
    """The depth that best splits these readings into two levels, by least squares."""
    # A split may lie between any two readings whose depths differ. These arrays are (split,).
    count_above = np.flatnonzero(np.diff(depths_m)) + 1
    count_below = len(logs) - count_above
    sum_above = np.cumsum(logs - logs.mean())[count_above - 1]
    explained_squares = sum_above**2 / (count_above * count_below)  # but for a constant factor
    first_below = count_above[np.argmax(explained_squares)]
    return float(depths_m[first_below - 1] + depths_m[first_below]) / 2


def _step_depths_by_blocks_m(depths_m: Array, logs: Array, starts: list[int]) -> list[float]:
    """Find the steps between blocks, and then place each among the readings of its two blocks."""
    if len(starts) < FEWEST_BLOCKS:
        return []
    block_depths_m = np.array([block.mean() for block in np.split(depths_m, starts[1:])])
    block_logs = np.array([np.median(block) for block in np.split(logs, starts[1:])])
    edges = [*starts, len(logs)]
    steps_m = []
    for step in _steps_between_blocks(block_depths_m, _without_spikes(block_logs)):
        two_blocks = slice(edges[step - 1], edges[step + 1])
        steps_m.append(_best_split_m(depths_m[two_blocks], logs[two_blocks]))
    return steps_m


def step_depths_m(depths_m: Array, logs: Array) -> list[float]:
    """Where the logarithms of readings step, from the top down. The readings are in any order."""
    order = np.argsort(depths_m, kind="stable")
    depths_m, logs = depths_m[order], logs[order]
    thin_starts = block_starts(depths_m, THIN_BLOCK_M)
    if steps_m := _step_depths_by_blocks_m(depths_m, logs, thin_starts):
        return steps_m
    thick_starts = block_starts(depths_m, THICK_BLOCK_M)
    if thick_starts == thin_starts:
        return []
    return _step_depths_by_blocks_m(depths_m, logs, thick_starts)
