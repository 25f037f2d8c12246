"""The exact first-order variance of w, M and Q, by perturbation, as in notebook 2.

Put small changes of the soil and the load into B·w⁗ − (C2·w′)′ + C1·w = q, and drop their
products. They then act on the mean beam as the extra load δq − δC1·w + (δC2·w′)′, where w is the
mean deflection. Let g(x, ξ) be the influence line: the effect at x of a unit force at ξ. Then

    the change of the effect at x = ∫ g·δq dξ − ∫ g·w·δC1 dξ − ∫ (∂g/∂ξ)·w′·δC2 dξ.

Each term is a known weight times a random field, which `variance_of_integral` takes. The fields
are independent, so the variances add. Paper 2 takes w out of the integral: see `shear_failure`.

Variances are shaped (3, section), for w, M and Q. `order` is the number of Gauss nodes in a panel.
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
SHEAR = 2  # the row of Q


def strip_field(strip: Strip) -> RandomField:
    """A strip's load as a random field whose correlation has no wave (paper 2, eq. 6)."""
    return RandomField(strip.load_kn_m, strip.cov, strip.decay_per_m)


def reach_m(beam: SpringBeam) -> float:
    """How far an influence line runs before it has faded to a ten-millionth."""
    return float(16 / beam.roots[0].real)


def _panels_around(
    x_m: Array, span: tuple[float, float], reach: float, rate: float, kinks: Array, order: int
) -> Panels:
    """For each section, panels over the part of `span` that is within `reach` of it.

    The integrand changes over a length of 1/`rate`, and no panel is over twice as wide. It is not
    smooth at the section or at the `kinks`, so panels end there. Nodes are (section, panel, node).
    """
    low = np.clip(x_m - reach, *span)[:, None]
    high = np.clip(x_m + reach, *span)[:, None]
    count = np.max(high - low) * rate / 2
    if not count < MOST_PANELS:
        raise ConvergenceError(
            f"the variance integral would need {count:.0f} panels: a decay_per_m, wave_per_m or "
            "c2_kn is far too large for this beam"
        )
    even_edges = low + (high - low) * np.linspace(0, 1, int(count) + 2)
    kinks = kinks[(kinks > low.min()) & (kinks < high.max())]
    breaks = np.column_stack([x_m, np.tile(kinks, (len(x_m), 1))])
    return Panels(np.sort(np.hstack([even_edges, np.clip(breaks, low, high)])), order)


def from_springs(beam: SpringBeam, c1: RandomField, x_m: Array, panels: Panels, w: Array) -> Array:
    """The variance that C1 gives, where the mean deflection at the panels' nodes is `w`."""
    g = beam.influence(x_m, panels.nodes)
    return variance_of_integral(c1, panels, g * w)  # ∬ (g·w)·K·(g·w)


def _from_shear_layer(
    beam: SpringBeam, c2: RandomField, x_m: Array, panels: Panels, slope: Array, slope_at_x: Array
) -> Array:
    """The variance that C2 gives, where w′ is `slope` at the nodes and `slope_at_x` at `x_m`."""
    weight = beam.influence(x_m, panels.nodes, slope=True) * slope
    variance = variance_of_integral(c2, panels, weight)
    # The soil layer's own shear δC2·w′ at the section comes straight out of the beam's Q. So Q
    # also gets the variance of that term, and twice its covariance with the integral.
    correlation = c2.correlation(panels.nodes - x_m)
    cross_term = np.sum(panels.weights * weight[SHEAR] * correlation, axis=(1, 2))
    variance[SHEAR] += c2.variance * slope_at_x * (slope_at_x + 2 * cross_term)
    return variance


def soil_variances(
    beam: SpringBeam, soil: Pasternak, loads: Sequence[Load], x_m: Array, order: int
) -> dict[str, Array]:
    """The variances that the springs C1 and the shear layer C2 give."""
    c1, c2 = soil.c1_kn_m2, soil.c2_kn
    if c1.variance == c2.variance == 0:
        return {"C1": np.zeros((3, len(x_m))), "C2": np.zeros((3, len(x_m)))}
    span = (-np.inf, np.inf) if beam.length_m is None else (0.0, beam.length_m)
    fastest_rate = max(abs(beam.roots[1]), abs(c1.rate_per_m), abs(c2.rate_per_m))
    panels = _panels_around(x_m, span, reach_m(beam), fastest_rate, breakpoints(loads), order)
    w, slope = beam.derivatives(loads, panels.nodes, [0, 1])
    (slope_at_x,) = beam.derivatives(loads, x_m, [1])
    sections = x_m[:, None, None]  # to broadcast against the panels' nodes
    return {
        "C1": from_springs(beam, c1, sections, panels, w),
        "C2": _from_shear_layer(beam, c2, sections, panels, slope, slope_at_x),
    }


def load_variances(
    influence: Callable[[Array, Array], Array],
    loads: Sequence[Load],
    x_m: Array,
    reach: float,
    wavenumber: float,
    order: int,
) -> dict[str, Array]:
    """The variances that the strips and the forces give, on any soil.

    `influence` is g(x, ξ). It changes over a length of 1/`wavenumber`, and counts within `reach`.
    """
    from_forces = np.zeros((3, len(x_m)))
    for force in forces(loads):
        g = influence(x_m, np.array([force.x_m]))
        from_forces += (force.cov * force.force_kn * g) ** 2
    from_strips = np.zeros((3, len(x_m)))
    for strip in strips(loads):
        if strip.cov > 0:
            rate = max(wavenumber, strip.decay_per_m)
            panels = _panels_around(x_m, strip.span_m, reach, rate, kinks=np.empty(0), order=order)
            g = influence(x_m[:, None, None], panels.nodes)
            from_strips += variance_of_integral(strip_field(strip), panels, g)
    return {"strips": from_strips, "forces": from_forces}
