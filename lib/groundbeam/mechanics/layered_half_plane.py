"""h(n) of any layered soil, by finite elements in depth.

This works with displacements and knows nothing of paper 4's stress function, so it can check it.
"""

import numpy as np

from groundbeam.errors import positive
from groundbeam.mechanics.units import Array


def layered_compliance(y_m: Array, compliance_m2_kn: Array, poisson: float, n: Array) -> Array:
    """h(n) in m³/kN, shaped (profile, n), on a rigid base at the last of the depths `y_m`.

    `compliance_m2_kn` has a row for each profile and a value for each layer. The displacements
    U(y)·sin nx and V(y)·cos nx are linear in each layer, and are condensed from the base up.
    """
    positive(compliance_m2_kn=compliance_m2_kn, n=n, layer_thickness=np.diff(y_m))
    normal, shear = 1 / (1 - poisson**2), 1 / (2 * (1 + poisson))
    own, across = n * (shear - poisson * normal) / 2, n * (shear + poisson * normal) / 2
    below: tuple[Array, Array, Array] | None = None
    for thickness, compliance in zip(np.diff(y_m)[::-1], compliance_m2_kn.T[::-1], strict=True):
        # The deep layers are often alike in all profiles, and then one row serves.
        alike = compliance.min() == compliance.max() and (below is None or len(below[0]) == 1)
        mass, modulus = n**2 * thickness / 6, 1 / compliance[: 1 if alike else None, None]
        uu, vv = 2 * normal * mass + shear / thickness, 2 * shear * mass + normal / thickness
        top = [uu, own, vv]
        if below is not None:
            cu, cv = normal * mass - shear / thickness, shear * mass - normal / thickness
            a, b, c = (k + s / modulus for k, s in zip((uu, -own, vv), below, strict=True))
            determinant = a * c - b * b
            a, b, c = c / determinant, -b / determinant, a / determinant
            # The top node's coupling to the bottom one is [[cu, across], [−across, cv]].
            top = [
                uu - (a * cu**2 + 2 * b * cu * across + c * across**2),
                own - (b * (cu * cv - across**2) + across * (c * cv - a * cu)),
                vv - (a * across**2 - 2 * b * cv * across + c * cv**2),
            ]
        below = top[0] * modulus, top[1] * modulus, top[2] * modulus
    assert below is not None
    return below[0] / (below[0] * below[2] - below[1] ** 2) * np.ones((len(compliance_m2_kn), 1))
