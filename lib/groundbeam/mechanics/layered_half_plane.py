"""The surface compliance h(n) of any layered soil, by finite elements in depth.

Under the pressure cos nx, the soil moves sideways by U(y)·sin nx and down by V(y)·cos nx. U and V
are linear in each layer, and static condensation eliminates them from the base up.
This works with displacements and knows nothing of paper 4's stress function, so it can check it.
"""

import numpy as np

from groundbeam.errors import positive
from groundbeam.mechanics.units import Array

Symmetric = tuple[Array, Array, Array]
"""The entries UU, UV and VV of a symmetric 2×2 matrix."""


def _condense(top: Symmetric, bottom: Symmetric, cu: Array, cuv: Array, cv: Array) -> Symmetric:
    """Eliminate a layer's bottom node: top − C·bottom⁻¹·Cᵀ, where C = [[cu, cuv], [−cuv, cv]]."""
    uu, uv, vv = bottom
    determinant = uu * vv - uv * uv
    a, b, c = vv / determinant, -uv / determinant, uu / determinant  # bottom⁻¹
    return (
        top[0] - (a * cu**2 + 2 * b * cu * cuv + c * cuv**2),
        top[1] - (b * (cu * cv - cuv**2) + cuv * (c * cv - a * cu)),
        top[2] - (a * cuv**2 - 2 * b * cv * cuv + c * cv**2),
    )


def layered_compliance(y_m: Array, compliance_m2_kn: Array, poisson: float, n: Array) -> Array:
    """h(n) in m³/kN, shaped (profile, n), on a rigid base at the last of the depths `y_m`.

    `compliance_m2_kn` is shaped (profile, layer).
    """
    positive(compliance_m2_kn=compliance_m2_kn, n=n, layer_thickness=np.diff(y_m))
    # Stiffnesses are written for a unit modulus, in plane stress.
    normal, shear = 1 / (1 - poisson**2), 1 / (2 * (1 + poisson))
    uv = n * (shear - poisson * normal) / 2
    cuv = n * (shear + poisson * normal) / 2
    below: Symmetric | None = None  # the true stiffness of all the soil under the current layer
    for thickness, compliance in zip(np.diff(y_m)[::-1], compliance_m2_kn.T[::-1], strict=True):
        # The deep layers are often alike in all profiles, and then one row serves.
        if compliance.min() == compliance.max() and (below is None or len(below[0]) == 1):
            compliance = compliance[:1]
        modulus = 1 / compliance[:, None]
        mass = n**2 * thickness / 6  # n²·∫N₁·N₂ dy, as in a mass matrix
        uu = 2 * normal * mass + shear / thickness
        vv = 2 * shear * mass + normal / thickness
        top = uu, uv, vv
        if below is not None:
            bottom = uu + below[0] / modulus, -uv + below[1] / modulus, vv + below[2] / modulus
            cu = normal * mass - shear / thickness
            cv = shear * mass - normal / thickness
            top = _condense(top, bottom, cu, cuv, cv)
        below = top[0] * modulus, top[1] * modulus, top[2] * modulus
    assert below is not None
    uu, uv, vv = below
    h = uu / (uu * vv - uv**2)  # V under a unit pressure
    return h * np.ones((len(compliance_m2_kn), 1))
