"""What measurements say of a field: the pieces of their Gaussian likelihood, for many fields.

The covariance is K = exp(−decay·|τ|)·cos(wave·τ) + noise·I. For the columns Z, each function
returns log det K and ZᵀK⁻¹Z, with the field on the first axis.
"""

import numpy as np

from groundbeam.mechanics.units import Array


def on_a_line(
    x_m: Array, columns: Array, decay: Array, wave: Array, noise: Array
) -> tuple[Array, Array]:
    """By Kalman's filter on the field's two autoregressions, at ascending `x_m`: linear time."""
    a, b = np.zeros((2, columns.shape[1], len(decay)))
    aa, ab, bb = np.ones_like(decay), np.zeros_like(decay), np.ones_like(decay)
    log_det, gram = np.zeros_like(decay), np.zeros((len(a), *a.shape))
    (decays, of_decay), (waves, of_wave) = (
        np.unique(v, return_inverse=True) for v in (decay, wave)
    )
    for x, gap, row in zip(x_m, np.diff(x_m, prepend=x_m[0]), columns, strict=True):
        fade = np.exp(-decays * gap)[of_decay]
        cos, sin, kept = np.cos(waves * x)[of_wave], np.sin(waves * x)[of_wave], fade * fade
        a, b = a * fade, b * fade
        aa, ab, bb = 1 + kept * (aa - 1), kept * ab, 1 + kept * (bb - 1)
        with_a, with_b = aa * cos + ab * sin, ab * cos + bb * sin
        variance = np.maximum(with_a * cos + with_b * sin, 0) + noise
        surprise = row[:, None] - a * cos - b * sin
        log_det += np.log(variance)
        gram += surprise[:, None] * (surprise / variance)
        gain_a, gain_b = with_a / variance, with_b / variance
        a, b = a + gain_a * surprise, b + gain_b * surprise
        aa, ab, bb = aa - gain_a * with_a, ab - gain_a * with_b, bb - gain_b * with_b
    return log_det, np.moveaxis(gram, -1, 0)


def in_a_plane(points_m: Array, columns: Array, decay: Array, noise: Array) -> tuple[Array, Array]:
    """From the true distances, with no wave: in a plane, a wave need not be a valid correlation."""
    distances = np.linalg.norm(points_m[:, None] - points_m, axis=-1)
    log_det, gram = np.empty(len(decay)), np.empty((len(decay), columns.shape[1], columns.shape[1]))
    for rate in np.unique(decay):
        values, vectors = np.linalg.eigh(np.exp(-rate * distances))
        variances, turned = np.maximum(values, 0) + noise[decay == rate, None], vectors.T @ columns
        log_det[decay == rate] = np.log(variances).sum(axis=1)
        gram[decay == rate] = np.einsum("gn,ni,nj->gij", 1 / variances, turned, turned)
    return log_det, gram
