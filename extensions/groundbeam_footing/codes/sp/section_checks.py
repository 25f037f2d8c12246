"""SP 63's checks of one section with design strengths, each with its working."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from groundbeam.mechanics import inclined, shear
from groundbeam.mechanics.materials import STEEL_MODULUS_MPA, Materials, Rebar
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.tee import Face
from groundbeam.mechanics.units import KPA_PER_MPA, Array
from groundbeam_footing.codes.sp.detailing import widest_stirrup_spacing_m

MOST_STIRRUP_STRENGTH_MPA = 300  # 6.2.9
LASTING_CRACK_MM, PASSING_CRACK_MM = 0.3, 0.4  # 8.2.6
LASTING = 1.4  # φ1


class Worked(NamedTuple):
    """What acts and what is allowed, and the steps to them, with the numbers put in."""

    acting: float
    allowed: float
    unit: str
    working: tuple[str, ...]

    @property
    def utilisation(self) -> float:
        """Held under 1000, so that a section with no steel still has a number."""
        return float(min(max(self.acting, 0) / (self.allowed + 1e-12), 999))


def number(value: float) -> str:
    """To four digits, which is enough to follow a sum by hand."""
    return f"{float(f'{value:.4g}') + 0.0:.10g}".replace("-", "−")


def line(text: str, *values: float) -> str:
    return text.format(*map(number, values))


@dataclass(frozen=True)
class Strengths:
    """In MPa. `ser` marks the normative values that the check of cracks takes."""

    prism: float
    tensile: float
    bars: float
    stirrups: float
    prism_ser: float
    tensile_ser: float
    modulus: float
    ribbed: bool

    @classmethod
    def of(cls, materials: Materials) -> "Strengths":
        """The code's tabled values, or for a class of one's own, normative ones over γ."""
        concrete, (bars, stirrups) = (
            materials.concrete,
            map(_of_steel, (materials.bars, materials.stirrups)),
        )
        normative = concrete.normative_prism_mpa, concrete.normative_tensile_mpa
        prism, tensile, modulus = concrete.in_the_code or (
            normative[0] / concrete.gamma_b,
            normative[1] / concrete.tensile_factor,
            concrete.modulus_mpa(concrete.cube_mpa.mean),
        )
        ribbed = materials.bars.normative_yield_mpa > 240
        return cls(prism, tensile, bars[0], stirrups[1], *normative, modulus, ribbed)


def _of_steel(steel: Rebar) -> tuple[float, float]:
    design = steel.normative_yield_mpa / steel.gamma_s
    return steel.in_the_code or (design, min(shear.GAMMA_S1 * design, MOST_STIRRUP_STRENGTH_MPA))


def bending(face: Face, given: Strengths, moment_knm: float) -> Worked:
    """8.1.9 to 8.1.12, with the tension steel alone."""
    limit, web = 0.8 / (1 + given.bars / STEEL_MODULUS_MPA / 0.0035), face.web
    x = float(face.block_m(given.prism, given.bars, limit))
    capacity = float(face.bending_capacity_knm(given.prism, given.bars, limit))
    r_b, r_s, h0, area = (
        KPA_PER_MPA * given.prism,
        KPA_PER_MPA * given.bars,
        web.depth_m,
        web.steel_m2[0],
    )
    wide, thickness = face.compressed_overhangs_m, face.section.flange_height_m
    if wide and x > thickness:
        b = web.width_m
        block = line(
            "x = (R_s·A_s − R_b·(b′_f − b)·h′_f)/(R_b·b) = ({}·{} − {}·{}·{})/({}·{})",
            r_s,
            area,
            r_b,
            wide,
            thickness,
            r_b,
            b,
        )
        beside = (
            " + R_b·(b′_f − b)·h′_f·(h0 − h′_f/2)",
            line(" + {}·{}·{}·({} − {}/2)", r_b, wide, thickness, h0, thickness),
        )
        symbol = "b"
    else:
        b, symbol, beside = web.width_m + wide, "b′_f" if wide else "b", ("", "")
        block = f"x = R_s·A_s/(R_b·{symbol}) = " + line("{}·{}/({}·{})", r_s, area, r_b, b)
    working = (
        block + line(", and at most ξ_R·h0 = {}·{}, so x = {} m", limit, h0, x),
        f"M_ult = R_b·{symbol}·x·(h0 − x/2){beside[0]} = "
        + line("{}·{}·{}·({} − {}/2)", r_b, b, x, h0, x)
        + beside[1]
        + line(" = {} kN·m", capacity),
    )
    return Worked(moment_knm, capacity, "kN·m", working)


def crack_resistances_kn(section: Section, given: Strengths) -> Array:
    """On each of `inclined.PROJECTIONS`, the first of which is the strut."""
    return inclined.resistances_kn(
        section, "sp63", given.prism, given.tensile, given.stirrups / shear.GAMMA_S1
    )


def strut(section: Section, given: Strengths, shear_kn: float) -> Worked:
    """8.1.32."""
    numbers = KPA_PER_MPA * given.prism, section.width_m, section.depth_m
    capacity = float(crack_resistances_kn(section, given)[0])
    return Worked(
        shear_kn, capacity, "kN", (line("0.3·R_b·b·h0 = 0.3·{}·{}·{} = {} kN", *numbers, capacity),)
    )


def inclined_crack(section: Section, given: Strengths, shear_kn: float, crack: int) -> Worked:
    """8.1.33, on one of `inclined.PROJECTIONS`."""
    b, h0, r_bt = section.width_m, section.depth_m, KPA_PER_MPA * given.tensile
    c, capacity = (
        h0 * inclined.PROJECTIONS["sp63"][crack],
        float(crack_resistances_kn(section, given)[crack]),
    )
    q_sw = float(shear.stirrup_force_kn_m(section, given.stirrups / shear.GAMMA_S1))
    crossed = float(np.clip(c, h0, 2 * h0))
    held = shear.PHI_SW * q_sw * crossed
    concrete = line("Q_b = 1.5·R_bt·b·h0²/C = 1.5·{}·{}·{}²/{}", r_bt, b, h0, c)
    if 4 * q_sw < r_bt * b:
        concrete = line("q_sw is under R_bt·b/4, so Q_b = 6·q_sw·h0²/C = 6·{}·{}²/{}", q_sw, h0, c)
    bars = KPA_PER_MPA * given.stirrups, 1e-6 * section.stirrup_area_mm2, section.stirrup_spacing_m
    working = (
        line("q_sw = R_sw·A_sw/s_w = {}·{}/{} = {} kN/m", *bars, q_sw),
        line("The worst crack has the projection C = {} m", c),
        concrete
        + line(
            ", within {} to 2.5 times R_bt·b·h0 = {}, so Q_b = {} kN",
            float(inclined.least_q_b(c / h0)),
            r_bt * b * h0,
            capacity - held,
        ),
        line("Q_sw = 0.75·q_sw·C, with C from h0 to 2·h0: 0.75·{}·{} = {} kN", q_sw, crossed, held),
        line("Q_b + Q_sw = {} kN", capacity),
    )
    return Worked(shear_kn, capacity, "kN", working)


def stirrup_spacing(section: Section, given: Strengths, shear_kn: float) -> Worked:
    """8.1.33 and 10.3.13."""
    b, h0, r_bt = section.width_m, section.depth_m, KPA_PER_MPA * given.tensile
    most = r_bt * b * h0**2 / max(shear_kn, 1e-3)
    needed = shear_kn > 0.5 * r_bt * b * h0
    detailed = widest_stirrup_spacing_m(h0) if needed else min(0.75 * h0, 0.5)
    rule = "0.5·h0 and 0.3 m" if needed else "0.75·h0 and 0.5 m, as the concrete alone carries Q"
    working = (
        line("s_w,max = R_bt·b·h0²/Q = {}·{}·{}²/{} = {} m", r_bt, b, h0, shear_kn, most),
        f"The spacing is also within {rule}: " + line("{} m", detailed),
    )
    return Worked(section.stirrup_spacing_m, min(most, detailed), "m", working)


def crack_width(
    face: Face, given: Strengths, moment_knm: float, lasting_knm: float, limit_mm: float | None
) -> Worked:
    """8.2.15 to 8.2.18: the worse of the lasting width and the passing one, under all the load."""
    section, web, r_bt = face.section, face.web, KPA_PER_MPA * given.tensile_ser
    modulus, area = float(face.code_modulus_m3(given.modulus)), web.steel_m2[0]
    cracking = r_bt * modulus
    first = line("M_crc = R_bt,ser·W_pl = {}·{} = {} kN·m", r_bt, modulus, cracking)
    limits = (LASTING_CRACK_MM, PASSING_CRACK_MM) if limit_mm is None else (limit_mm, limit_mm)
    if moment_knm <= cracking or not area:
        closed = line("M = {} kN·m, so ", moment_knm) + (
            "no crack forms" if moment_knm <= cracking else "a crack opens that no bars hold"
        )
        return Worked(1e3 * (moment_knm > cracking), limits[0], "mm", (first, closed))
    x, diameter = (
        float(face.cracked_axis_m(given.prism_ser)),
        1e-3 * (section.top_bar_mm if face.hogging else section.bottom_bar_mm),
    )
    arm = web.depth_m - x / 3
    height = float(
        np.clip(face.elastic(given.modulus)[1], 2 * web.bar_offset_m, section.height_m / 2)
    )
    stretched = face.area_in_tension_m2(height)
    spacing = min(max(0.5 * stretched / area * diameter, 10 * diameter, 0.1), 40 * diameter, 0.4)
    bond = 0.5 if given.ribbed else 0.8
    working = [
        first,
        line("The cracked section has x = {} m, and z = h0 − x/3 = {} m", x, arm),
        line(
            "l_s = 0.5·A_bt·d_s/A_s = 0.5·{}·{}/{}, within 10 to 40 d_s and 0.1 to 0.4 m, so {} m",
            stretched,
            diameter,
            area,
            spacing,
        ),
    ]

    def opening(name: str, moment: float) -> float:
        stress, psi = (
            moment / (area * arm) / KPA_PER_MPA,
            1 - 0.8 * cracking / max(moment, cracking),
        )
        width = 1e3 * bond * psi * stress / STEEL_MODULUS_MPA * spacing
        working.append(
            f"Under {name}, "
            + line(
                "M = {} kN·m, σ_s = M/(A_s·z) = {} MPa and ψ_s = 1 − 0.8·M_crc/M = {}",
                moment,
                stress,
                psi,
            )
            + line(
                ", so φ2·ψ_s·σ_s·l_s/E_s = {}·{}·{}·{}/{} = {} mm",
                bond,
                psi,
                stress,
                1e3 * spacing,
                STEEL_MODULUS_MPA,
                width,
            )
        )
        return width

    part, whole = opening("the lasting load", max(lasting_knm, 0)), opening("all of it", moment_knm)
    widths = LASTING * part, whole + (LASTING - 1) * part
    working.append(
        line("The lasting width is 1.4·{} = {} mm, of {} allowed", part, widths[0], limits[0])
    )
    working.append(
        line(
            "The passing width is {} + 0.4·{} = {} mm, of {} allowed",
            whole,
            part,
            widths[1],
            limits[1],
        )
    )
    worse = int(widths[1] / limits[1] > widths[0] / limits[0])
    return Worked(widths[worse], limits[worse], "mm", tuple(working))
