"""The shear that an inclined crack can resist (SP 63, 8.1.33).

A crack's projection is its length along the beam. Here it is in effective depths h0, as a `ratio`.
"""

import numpy as np

from groundbeam.mechanics import shear
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.units import KPA_PER_MPA, Array, Real

SHORT = 0.6  # under this projection, SP 63's Q_b is at its cap
SHORTEST = 1e-5
# The cracks that each model checks. The 0 stands for the concrete strut, under the greatest shear.
PROJECTIONS = {
    "sp63": np.r_[
        0,
        SHORTEST,
        np.geomspace(0.12, 0.54, 10).round(2),
        np.union1d(np.geomspace(SHORT, 3, 55).round(2), [1, 2]),
    ],
    "paper": np.r_[0.05, 0.1, 0.15, 0.2, 0.25, np.geomspace(0.3, 8, 25)],
}


def least_q_b(ratio: Real) -> Real:
    """The least Q_b/(R_bt·b·h0). With few stirrups, it rises to its cap only under `SHORT`."""
    return np.clip(0.5 * SHORT / ratio, 0.5, 2.5)


def resistances_kn(
    section: Section,
    model: str,
    prism_mpa: Real,
    tensile_mpa: Real,
    yield_mpa: Real,
    ratios: Array | None = None,
) -> Array:
    """The shear that each of the model's `PROJECTIONS` can carry, on a new first axis.

    `ratios` replaces those projections. For SP 63, its first entry must stand for the strut too.
    """
    prism, tensile, steel = np.broadcast_arrays(prism_mpa, tensile_mpa, yield_mpa)
    ratios = PROJECTIONS[model] if ratios is None else ratios
    projections = section.depth_m * ratios.reshape(-1, *[1] * prism.ndim)  # (crack, 1, …)
    if model == "paper":
        return shear.unbounded_resistance_kn(section, tensile, steel, projections)

    b, h0 = section.width_m, section.depth_m
    strut = shear.STRUT_FACTOR * np.maximum(prism, 0) * KPA_PER_MPA * b * h0
    cracks = shear.bounded_resistance_kn(section, tensile, steel, projections[1:])
    short = np.flatnonzero(ratios[1:] < SHORT)
    concrete = least_q_b(projections[1:][short] / h0) * KPA_PER_MPA * b * tensile
    stirrups = shear.PHI_SW * shear.stirrup_force_kn_m(section, steel)
    cracks[short] = np.maximum(cracks[short], (concrete + stirrups) * h0)
    has_strength = np.minimum(tensile, steel) > 0
    return np.concatenate([[strut], cracks]) * has_strength
