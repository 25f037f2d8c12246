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
PLASTIC_FACTOR, WITH_FLANGE_IN_TENSION = 1.3, 1.2


def counted_overhangs_m(section: Section, span_m: float) -> float:
    """How much of a compressed flange counts beside the web (SP 63, 8.1.11)."""
    thickness = section.flange_height_m
    times = 6 if thickness >= 0.1 * section.height_m else 3 * (thickness >= 0.05 * section.height_m)
    return min(section.overhangs_m, 2 * min(span_m / 6, times * thickness))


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
        return counted_overhangs_m(self.section, self.span_m) * self.hogging

    @cached_property
    def _rectangles(self) -> list[tuple[float, float, float]]:
        """The web and the overhangs, each as its width, top and bottom."""
        h, thickness = self.section.height_m, self.section.flange_height_m
        top = 0.0 if self.hogging else h - thickness
        return [(self.section.width_m, 0.0, h), (self.section.overhangs_m, top, top + thickness)]

    def _moment(self, power: int, about: Real, start: Real, end: Real) -> Real:
        """∫(y − about)^power dA over the concrete between two depths."""

        def up_to(depth: Real, top: float, bottom: float) -> Real:
            return (np.clip(depth, top, bottom) - about) ** (power + 1) / (power + 1)

        return sum(b * (up_to(end, *ends) - up_to(start, *ends)) for b, *ends in self._rectangles)

    @cached_property
    def _sums(self) -> list[tuple[float, float]]:
        """The area and its first two moments, of the concrete and of the bars."""
        (tension, compression), h0, a = self.web.steel_m2, self.web.depth_m, self.web.bar_offset_m
        whole = 0, 0, self.section.height_m
        return [(self._moment(k, *whole), tension * h0**k + compression * a**k) for k in range(3)]

    def elastic(self, modulus_mpa: Real) -> tuple[Real, Real]:
        """I_red, and the distance y_t from the centroid to the edge in tension."""
        positive(modulus_mpa=modulus_mpa)
        area, first, second = (
            each + STEEL_MODULUS_MPA / modulus_mpa * bars for each, bars in self._sums
        )
        return second - first**2 / area, self.section.height_m - first / area

    def area_in_tension_m2(self, height_m: float) -> float:
        """Of the concrete within `height_m` of the edge in tension."""
        return float(self._moment(0, 0, self.section.height_m - height_m, self.section.height_m))

    def code_modulus_m3(self, modulus_mpa: Real) -> Real:
        """SP 63's W_pl."""
        inertia, to_edge = self.elastic(modulus_mpa)
        in_tension = self.section.overhangs_m and not self.hogging
        return (WITH_FLANGE_IN_TENSION if in_tension else PLASTIC_FACTOR) * inertia / to_edge

    def plastic_modulus_m3(self, modulus_mpa: Real) -> Real:
        """Paper 3's W_pl: all concrete in tension is at R_bt, and its edge at twice that strain."""
        if not self.section.overhangs_m:
            return rectangles.plastic_modulus_m3(self.web, modulus_mpa)
        h, h0, a = self.section.height_m, self.web.depth_m, self.web.bar_offset_m
        tension, compression = (2 * STEEL_MODULUS_MPA / modulus_mpa * s for s in self.web.steel_m2)

        def unbalanced(x: float) -> Real:
            pushed = compression * (x - a) - 2 * self._moment(1, x, 0, x)
            return pushed - (h - x) * (self._moment(0, x, x, h) + tension)

        # That is linear in x on each side of the flange's inner edge.
        edge = self._rectangles[1][2 if self.hogging else 1]
        top, middle, bottom = map(unbalanced, (0, edge, h))
        x = np.where(
            middle > 0, edge * top / (top - middle), h - (h - edge) * bottom / (bottom - middle)
        )
        pushed = (2 * self._moment(2, x, 0, x) + compression * (x - a) ** 2) / (h - x)
        return pushed + self._moment(1, x, x, h) + tension * (h0 - x)

    def cracked_axis_m(self, prism_mpa: Real, psi_s: Real = 1.0) -> Real:
        """The depth of the cracked section's neutral axis (SP 63, 8.2.28)."""
        web, thickness, wide = self.web, self.section.flange_height_m, self.compressed_overhangs_m
        alpha = STEEL_MODULUS_MPA * REDUCED_STRAIN / prism_mpa
        tension, compression = alpha * web.steel_m2[0] / psi_s, alpha * web.steel_m2[1]

        def axis(width: float, beside: float) -> Real:
            area = tension + compression + beside
            about_top = (
                tension * web.depth_m + compression * web.bar_offset_m + beside * thickness / 2
            )
            return (np.sqrt(area**2 + 2 * width * about_top) - area) / width

        within = axis(web.width_m + wide, 0.0)
        return np.where(within <= thickness, within, axis(web.width_m, wide * thickness))

    def cracked_stiffness_knm2(self, prism_mpa: Real, cracking_ratio: Real) -> Real:
        if not self.compressed_overhangs_m:
            return rectangles.cracked_stiffness_knm2(self.web, prism_mpa, cracking_ratio)
        web, psi_s = self.web, 1 - 0.8 * cracking_ratio
        x, (tension, compression) = self.cracked_axis_m(prism_mpa, psi_s), web.steel_m2
        below = np.maximum(x - self.section.flange_height_m, 0)
        concrete = web.width_m * x**3 + self.compressed_overhangs_m * (x**3 - below**3)
        bars = tension / psi_s * (web.depth_m - x) ** 2 + compression * (x - web.bar_offset_m) ** 2
        return (prism_mpa / REDUCED_STRAIN * concrete / 3 + STEEL_MODULUS_MPA * bars) * KPA_PER_MPA

    def block_m(self, prism_mpa: Real, yield_mpa: Real, limit_depth_ratio: float) -> Real:
        """The depth of the stress block at failure (SP 63, 8.1.10 and 8.1.12)."""
        b, wide, thickness = (
            self.web.width_m,
            self.compressed_overhangs_m,
            self.section.flange_height_m,
        )
        area = np.maximum(yield_mpa, 0) * self.web.steel_m2[0] / np.maximum(prism_mpa, 1e-30)
        x = np.maximum(area / (b + wide), (area - wide * thickness) / b)
        return np.minimum(x, limit_depth_ratio * self.web.depth_m)

    def bending_capacity_knm(
        self, prism_mpa: Real, yield_mpa: Real, limit_depth_ratio: float
    ) -> Real:
        if not self.compressed_overhangs_m:
            return rectangles.bending_capacity_knm(
                self.web, prism_mpa, yield_mpa, limit_depth_ratio
            )
        x, h0 = self.block_m(prism_mpa, yield_mpa, limit_depth_ratio), self.web.depth_m
        within = np.minimum(x, self.section.flange_height_m)
        first = self.web.width_m * x * (h0 - x / 2) + self.compressed_overhangs_m * within * (
            h0 - within / 2
        )
        return np.maximum(prism_mpa, 0) * KPA_PER_MPA * first
