"""The exact first-order variance of w, M and Q: influence × mean deflection × covariance.

Each function returns arrays shaped (3, section), by a Gauss rule of the given order.
"""

from collections.abc import Callable, Sequence

import numpy as np

from groundbeam.errors import ConvergenceError
from groundbeam.mechanics.loads import Load, Strip, breakpoints, forces, strips
from groundbeam.mechanics.pasternak import SpringBeam
from groundbeam.mechanics.quadrature import Panels
from groundbeam.mechanics.soil import Pasternak, RandomField
from groundbeam.mechanics.units import Array
from groundbeam.probability.fields import variance_of_integral

MOST_PANELS = 20_000


def strip_field(strip: Strip) -> RandomField:
    """A strip's load as a field with no hidden period (paper 2, eq. 6)."""
    return RandomField(strip.load_kn_m, strip.cov, strip.decay_per_m)


def reach_m(beam: SpringBeam) -> float:
    """How far an influence line runs before it has faded to a ten-millionth."""
    return float(16 / beam.roots[0].real)


def _windows(
    x_m: Array, span: tuple[float, float], reach: float, rate: float, kinks: Array, order: int
) -> Panels:
    """For each section, panels over the part of `span` within reach, broken at it and at kinks."""
    low, high = np.clip(x_m - reach, *span)[:, None], np.clip(x_m + reach, *span)[:, None]
    count = np.max(high - low) * rate / 2
    if not count < MOST_PANELS:
        raise ConvergenceError(
            f"the variance integral would need {count:.0f} panels: a decay_per_m, wave_per_m or "
            "c2_kn is far too large for this beam"
        )
    even = low + (high - low) * np.linspace(0, 1, int(count) + 2)
    kinks = kinks[(kinks > low.min()) & (kinks < high.max())]
    breaks = np.column_stack([x_m, np.tile(kinks, (len(x_m), 1))])
    return Panels(np.sort(np.hstack([even, np.clip(breaks, low, high)])), order)


def from_springs(beam: SpringBeam, c1: RandomField, x_m: Array, panels: Panels, w: Array) -> Array:
    """The variance that C1 gives, where the mean deflection at the panels' nodes is `w`."""
    g = beam.influence(x_m, panels.nodes)
    return variance_of_integral(c1, panels, g * w)  # ∬ (g·w)·K·(g·w)


def soil_variances(
    beam: SpringBeam, soil: Pasternak, loads: Sequence[Load], x_m: Array, order: int
) -> dict[str, Array]:
    """A change δC1 acts as the load −δC1·w, and a change δC2 as the load (δC2·w′)′."""
    c1, c2 = soil.c1_kn_m2, soil.c2_kn
    if c1.variance == c2.variance == 0:
        return {"C1": np.zeros((3, len(x_m))), "C2": np.zeros((3, len(x_m)))}
    span = (-np.inf, np.inf) if beam.length_m is None else (0.0, beam.length_m)
    rate = max(abs(beam.roots[1]), abs(c1.rate_per_m), abs(c2.rate_per_m))
    panels = _windows(x_m, span, reach_m(beam), rate, breakpoints(loads), order)
    x, source = x_m[:, None, None], panels.nodes
    w, slope = beam.derivatives(loads, source, [0, 1])
    sheared = beam.influence(x, source, slope=True) * slope
    from_c2 = variance_of_integral(c2, panels, sheared)
    # The soil layer's own shear C2·w′ at the section comes straight out of the beam's Q.
    local = beam.derivatives(loads, x_m, [1])[0]
    shared = np.sum(panels.weights * sheared[2] * c2.correlation(source - x), axis=(1, 2))
    from_c2[2] += c2.variance * local * (local + 2 * shared)
    return {"C1": from_springs(beam, c1, x, panels, w), "C2": from_c2}


def load_variances(
    influence: Callable[[Array, Array], Array],
    loads: Sequence[Load],
    x_m: Array,
    reach: float,
    wavenumber: float,
    order: int,
) -> dict[str, Array]:
    """The scatter of strips and forces, for influence lines that turn at about `wavenumber`."""
    from_strips, from_forces = np.zeros((2, 3, len(x_m)))
    for force in forces(loads):
        from_forces += (force.cov * force.force_kn * influence(x_m, np.array([force.x_m]))) ** 2
    for strip in strips(loads):
        if strip.cov > 0:
            span, rate = (strip.from_m, strip.to_m), max(wavenumber, strip.decay_per_m)
            panels = _windows(x_m, span, reach, rate, np.empty(0), order)
            weight = influence(x_m[:, None, None], panels.nodes)
            from_strips += variance_of_integral(strip_field(strip), panels, weight)
    return {"strips": from_strips, "forces": from_forces}
