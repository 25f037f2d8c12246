"""An inverted T, by the assumptions that `section` makes for a rectangle.

In sagging the flange is in tension, and once it has cracked only the web's rectangle counts.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from groundbeam.errors import positive
from groundbeam.mechanics import section as rectangles
from groundbeam.mechanics.materials import STEEL_MODULUS_MPA
from groundbeam.mechanics.section import REDUCED_STRAIN, Section
from groundbeam.mechanics.units import KPA_PER_MPA, Real

# SP 63's W_pl over W_red (8.2.11). The second, for a flange in tension, is unverified.
PLASTIC_FACTOR = 1.3
WITH_FLANGE_IN_TENSION = 1.2


def counted_overhangs_m(section: Section, span_m: float) -> float:
    """How much of a compressed flange counts beside the web (SP 63, 8.1.11)."""
    thickness = section.flange_height_m
    if thickness >= 0.1 * section.height_m:
        overhang = 6 * thickness
    elif thickness >= 0.05 * section.height_m:
        overhang = 3 * thickness
    else:
        overhang = 0.0
    return min(section.overhangs_m, 2 * min(span_m / 6, overhang))


@dataclass(frozen=True)
class Face:
    """A section in sagging or in hogging. Depths run from its compressed edge."""

    section: Section
    hogging: bool
    span_m: float = np.inf

    @cached_property
    def web(self) -> Section:
        return self.section.web.flipped() if self.hogging else self.section.web

    @cached_property
    def compressed_overhangs_m(self) -> float:
        return counted_overhangs_m(self.section, self.span_m) if self.hogging else 0.0

    @cached_property
    def _flange_depths(self) -> tuple[float, float]:
        """Where the flange starts and ends."""
        thickness = self.section.flange_height_m
        start = 0.0 if self.hogging else self.section.height_m - thickness
        return start, start + thickness

    def _moment(self, power: int, about: Real, start: Real, end: Real) -> Real:
        """∫(y − about)^power dA over the concrete between the depths `start` and `end`."""

        def integral(top: float, bottom: float) -> Real:
            upper = (np.clip(end, top, bottom) - about) ** (power + 1) / (power + 1)
            lower = (np.clip(start, top, bottom) - about) ** (power + 1) / (power + 1)
            return upper - lower

        web = self.section.width_m * integral(0.0, self.section.height_m)
        return web + self.section.overhangs_m * integral(*self._flange_depths)

    @cached_property
    def _area_moments(self) -> list[tuple[float, float]]:
        """The area and its first two moments about the compressed edge, as (concrete, bars)."""
        h, h0, a = self.section.height_m, self.web.depth_m, self.web.bar_offset_m
        tension, compression = self.web.steel_m2
        return [(self._moment(k, 0, 0, h), tension * h0**k + compression * a**k) for k in range(3)]

    def elastic(self, modulus_mpa: Real) -> tuple[Real, Real]:
        """I_red, and the distance y_t from the centroid to the edge in tension."""
        positive(modulus_mpa=modulus_mpa)
        alpha = STEEL_MODULUS_MPA / modulus_mpa
        area, first, second = (concrete + alpha * bars for concrete, bars in self._area_moments)
        return second - first**2 / area, self.section.height_m - first / area

    def area_in_tension_m2(self, height_m: float) -> float:
        """The area of the concrete within `height_m` of the edge in tension."""
        return float(self._moment(0, 0, self.section.height_m - height_m, self.section.height_m))

    def code_modulus_m3(self, modulus_mpa: Real) -> Real:
        """SP 63's W_pl."""
        inertia, to_edge = self.elastic(modulus_mpa)
        flange_in_tension = self.section.overhangs_m and not self.hogging
        factor = WITH_FLANGE_IN_TENSION if flange_in_tension else PLASTIC_FACTOR
        return factor * inertia / to_edge

    def plastic_modulus_m3(self, modulus_mpa: Real) -> Real:
        """Paper 3's W_pl: all concrete in tension is at R_bt, and its edge at twice that strain."""
        if not self.section.overhangs_m:
            return rectangles.plastic_modulus_m3(self.web, modulus_mpa)
        h, h0, a = self.section.height_m, self.web.depth_m, self.web.bar_offset_m
        tension, compression = (2 * STEEL_MODULUS_MPA / modulus_mpa * s for s in self.web.steel_m2)

        def imbalance(x: float) -> Real:
            """Compression less tension, times (h − x)/R_bt, if the neutral axis lies at x."""
            push = compression * (x - a) - 2 * self._moment(1, x, 0, x)
            return push - (h - x) * (self._moment(0, x, x, h) + tension)

        # That is linear in x on each side of the flange's inner edge, so its zero is interpolated.
        flange_start, flange_end = self._flange_depths
        edge = flange_end if self.hogging else flange_start
        at_top, at_edge, at_bottom = imbalance(0), imbalance(edge), imbalance(h)
        above_edge = edge * at_top / (at_top - at_edge)
        below_edge = h - (h - edge) * at_bottom / (at_bottom - at_edge)
        x = np.where(at_edge > 0, above_edge, below_edge)
        # Moments about the axis: of all that is compressed, the concrete in tension, and its bars.
        compressed = (2 * self._moment(2, x, 0, x) + compression * (x - a) ** 2) / (h - x)
        return compressed + self._moment(1, x, x, h) + tension * (h0 - x)

    def cracked_axis_m(self, prism_mpa: Real, psi_s: Real = 1.0) -> Real:
        """The depth of the cracked section's neutral axis (SP 63, 8.2.28)."""
        b, h0, a = self.web.width_m, self.web.depth_m, self.web.bar_offset_m
        overhangs, thickness = self.compressed_overhangs_m, self.section.flange_height_m
        alpha = STEEL_MODULUS_MPA * REDUCED_STRAIN / prism_mpa
        tension = alpha * self.web.steel_m2[0] / psi_s
        compression = alpha * self.web.steel_m2[1]

        def axis(width: float, overhangs_m2: float) -> Real:
            """The x at which width·x²/2 balances the first moment of the bars and overhangs."""
            area = tension + compression + overhangs_m2
            about_top = tension * h0 + compression * a + overhangs_m2 * thickness / 2
            return (np.sqrt(area**2 + 2 * width * about_top) - area) / width

        in_flange = axis(b + overhangs, 0.0)
        in_web = axis(b, overhangs * thickness)
        return np.where(in_flange <= thickness, in_flange, in_web)

    def cracked_stiffness_knm2(self, prism_mpa: Real, cracking_ratio: Real) -> Real:
        """B_crc at `cracking_ratio` = M_crc/M."""
        if not self.compressed_overhangs_m:
            return rectangles.cracked_stiffness_knm2(self.web, prism_mpa, cracking_ratio)
        b, h0, a = self.web.width_m, self.web.depth_m, self.web.bar_offset_m
        tension, compression = self.web.steel_m2
        psi_s = 1 - 0.8 * cracking_ratio
        x = self.cracked_axis_m(prism_mpa, psi_s)
        past_flange = np.maximum(x - self.section.flange_height_m, 0)
        concrete = b * x**3 + self.compressed_overhangs_m * (x**3 - past_flange**3)
        bars = tension / psi_s * (h0 - x) ** 2 + compression * (x - a) ** 2
        return (prism_mpa / REDUCED_STRAIN * concrete / 3 + STEEL_MODULUS_MPA * bars) * KPA_PER_MPA

    def block_m(self, prism_mpa: Real, yield_mpa: Real, limit_depth_ratio: float) -> Real:
        """The depth of the stress block at failure (SP 63, 8.1.10 and 8.1.12)."""
        b, overhangs = self.web.width_m, self.compressed_overhangs_m
        area = np.maximum(yield_mpa, 0) * self.web.steel_m2[0] / np.maximum(prism_mpa, 1e-30)
        in_flange = area / (b + overhangs)
        in_web = (area - overhangs * self.section.flange_height_m) / b
        return np.minimum(np.maximum(in_flange, in_web), limit_depth_ratio * self.web.depth_m)

    def bending_capacity_knm(
        self, prism_mpa: Real, yield_mpa: Real, limit_depth_ratio: float
    ) -> Real:
        """M_ult: the moment of the stress block about the tension bars."""
        if not self.compressed_overhangs_m:
            return rectangles.bending_capacity_knm(
                self.web, prism_mpa, yield_mpa, limit_depth_ratio
            )
        h0 = self.web.depth_m
        x = self.block_m(prism_mpa, yield_mpa, limit_depth_ratio)
        x_flange = np.minimum(x, self.section.flange_height_m)
        web = self.web.width_m * x * (h0 - x / 2)
        overhangs = self.compressed_overhangs_m * x_flange * (h0 - x_flange / 2)
        return np.maximum(prism_mpa, 0) * KPA_PER_MPA * (web + overhangs)
