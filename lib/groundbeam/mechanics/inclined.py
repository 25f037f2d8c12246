"""The shear that an inclined crack of each projection can resist (SP 63, 8.1.33)."""

import numpy as np

from groundbeam.mechanics import shear
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.units import KPA_PER_MPA, Array, Real

SHORT = 0.6  # in effective depths: under this, the code's Q_b is at its cap
SHORTEST = 1e-5
# In effective depths. The 0 stands for the strut, which meets the shear where it is greatest.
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
    """Over R_bt·b·h0. With few stirrups it rises to the cap only on cracks that are `SHORT`."""
    return np.clip(0.5 * SHORT / ratio, 0.5, 2.5)


def resistances_kn(
    section: Section,
    model: str,
    prism_mpa: Real,
    tensile_mpa: Real,
    yield_mpa: Real,
    ratios: Array | None = None,
) -> Array:
    """What each of the model's `PROJECTIONS` can carry, on a new first axis.

    Other `ratios` start as those do.
    """
    prism, tensile, steel = np.broadcast_arrays(prism_mpa, tensile_mpa, yield_mpa)
    ratios = PROJECTIONS[model] if ratios is None else ratios
    projections = section.depth_m * ratios.reshape(-1, *[1] * prism.ndim)
    if model == "paper":
        return shear.unbounded_resistance_kn(section, tensile, steel, projections)
    strut = (
        shear.STRUT_FACTOR * np.maximum(prism, 0) * KPA_PER_MPA * section.width_m * section.depth_m
    )
    cracks = shear.bounded_resistance_kn(section, tensile, steel, projections[1:])
    short = np.flatnonzero(ratios[1:] < SHORT)
    concrete = least_q_b(projections[1:][short] / section.depth_m) * KPA_PER_MPA * section.width_m
    stirrups = shear.PHI_SW * shear.stirrup_force_kn_m(section, steel)
    cracks[short] = np.maximum(cracks[short], (concrete * tensile + stirrups) * section.depth_m)
    return np.concatenate([[strut], cracks]) * (np.minimum(tensile, steel) > 0)
