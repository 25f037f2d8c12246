"""The two terms of a Gaussian likelihood that depend on the covariance, for many trial fields.

Measurements a distance τ apart have the covariance matrix

    K = exp(−decay·|τ|)·cos(wave·τ) + noise·I,

in units of the field's variance. Let Z be a matrix with a row for each measurement, whose columns
are the regressors and the data. Each function here returns log det K and the Gram matrix ZᵀK⁻¹Z.

On a line they come from Kalman's filter, by the prediction error decomposition: F. C. Schweppe
(1965), "Evaluation of likelihood functions for Gaussian signals", IEEE Transactions on Information
Theory 11, 61-70. In a plane they come from the eigenvalues of the whole matrix.
"""

import numpy as np

from groundbeam.mechanics.units import Array


def on_a_line(
    x_m: Array, columns: Array, decay: Array, wave: Array, noise: Array
) -> tuple[Array, Array]:
    """log det K and ZᵀK⁻¹Z by Kalman's filter, in a time proportional to the number of points.

    The field is a(x)·cos(wave·x) + b(x)·sin(wave·x), where a and b are independent, and each has
    the correlation exp(−decay·|τ|). They are Markov processes, and form the filter's state.

    `x_m` is (point,) and ascending, `columns` is Z as (point, column), and `decay`, `wave` and
    `noise` are (trial,). The results are (trial,) and (trial, column, column).
    """
    column_count = columns.shape[1]
    trial_count = len(decay)
    # The state's mean is (column, trial). Its covariance is the same for every column.
    a = np.zeros((column_count, trial_count))
    b = np.zeros((column_count, trial_count))
    var_a = np.ones_like(decay)
    var_b = np.ones_like(decay)
    cov_ab = np.zeros_like(decay)
    log_det = np.zeros_like(decay)
    gram = np.zeros((column_count, column_count, trial_count))
    # The trials form a grid, so exp, cos and sin are needed for only a few distinct values.
    distinct_decays, decay_index = np.unique(decay, return_inverse=True)
    distinct_waves, wave_index = np.unique(wave, return_inverse=True)

    for x, gap, row in zip(x_m, np.diff(x_m, prepend=x_m[0]), columns, strict=True):
        # Predict the state at this point from that at the last.
        rho = np.exp(-distinct_decays * gap)[decay_index]
        rho_squared = rho * rho
        a = a * rho
        b = b * rho
        var_a = 1 + rho_squared * (var_a - 1)
        var_b = 1 + rho_squared * (var_b - 1)
        cov_ab = rho_squared * cov_ab

        # The innovation is the error of the predicted measurement. Innovations are independent.
        cos = np.cos(distinct_waves * x)[wave_index]
        sin = np.sin(distinct_waves * x)[wave_index]
        cov_a_field = var_a * cos + cov_ab * sin
        cov_b_field = cov_ab * cos + var_b * sin
        innovation = row[:, None] - a * cos - b * sin
        innovation_variance = np.maximum(cov_a_field * cos + cov_b_field * sin, 0) + noise
        log_det += np.log(innovation_variance)
        gram += innovation[:, None] * (innovation / innovation_variance)

        # Update the state with the measurement.
        gain_a = cov_a_field / innovation_variance
        gain_b = cov_b_field / innovation_variance
        a = a + gain_a * innovation
        b = b + gain_b * innovation
        var_a = var_a - gain_a * cov_a_field
        var_b = var_b - gain_b * cov_b_field
        cov_ab = cov_ab - gain_a * cov_b_field
    return log_det, np.moveaxis(gram, -1, 0)


def distances_m(points_m: Array) -> Array:
    """The distances between points given as (point, coordinate), as (point, point)."""
    return np.linalg.norm(points_m[:, None] - points_m, axis=-1)


def in_a_plane(points_m: Array, columns: Array, decay: Array, noise: Array) -> tuple[Array, Array]:
    """log det K and ZᵀK⁻¹Z from the true distances between `points_m`, which is (point, 2).

    There is no wave, since in a plane a wave need not be a valid correlation. The other shapes
    are those of `on_a_line`.
    """
    distances = distances_m(points_m)
    column_count = columns.shape[1]
    log_det = np.empty(len(decay))
    gram = np.empty((len(decay), column_count, column_count))
    for distinct_decay in np.unique(decay):
        # Noise only adds to the eigenvalues, so one decomposition serves all these trials.
        trials = decay == distinct_decay
        eigenvalues, eigenvectors = np.linalg.eigh(np.exp(-distinct_decay * distances))
        variances = np.maximum(eigenvalues, 0) + noise[trials, None]  # (trial, mode)
        rotated = eigenvectors.T @ columns  # (mode, column)
        log_det[trials] = np.log(variances).sum(axis=1)
        gram[trials] = np.einsum("gn,ni,nj->gij", 1 / variances, rotated, rotated)
    return log_det, gram
