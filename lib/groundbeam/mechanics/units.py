"""The array types and unit factors that the formulas share."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

Array = NDArray[Any]
Real = Any
"""A float or an array of floats: formulas broadcast, and return what they were given."""

KPA_PER_MPA = 1e3
M2_PER_MM2 = 1e-6


class Effects(NamedTuple):
    """Deflection (down), bending moment (sagging) and shear force (dM/dx)."""

    w_m: Array
    M_knm: Array
    Q_kn: Array
