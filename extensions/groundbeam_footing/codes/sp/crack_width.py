"""The width of the cracks in one section (SP 63, 8.2.15 to 8.2.18)."""

from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.materials import STEEL_MODULUS_MPA
from groundbeam.mechanics.tee import Face
from groundbeam.mechanics.units import KPA_PER_MPA
from groundbeam_footing.codes.sp.strengths import Strengths
from groundbeam_footing.codes.working import WorkedCheck, with_numbers

CLAUSE = "SP 63, 8.2.15"
LASTING_LIMIT_MM, PASSING_LIMIT_MM = 0.3, 0.4  # 8.2.6
LASTING_LOAD_FACTOR = 1.4  # φ1
RIBBED_BOND_FACTOR, PLAIN_BOND_FACTOR = 0.5, 0.8  # φ2
UNHELD_WIDTH_MM = 1000.0  # stands for a crack that no bars cross


class _CrackedSection(NamedTuple):
    """What a crack's width depends on, besides the moment."""

    cracking_moment_knm: float
    steel_m2: float
    lever_arm_m: float
    crack_spacing_m: float
    bond_factor: float


def steel_stress_mpa(moment_knm: float, steel_m2: float, lever_arm_m: float) -> float:
    """σ_s = M/(A_s·z), in the bars at a crack (8.2.15 to 8.2.18)."""
    return moment_knm / (steel_m2 * lever_arm_m) / KPA_PER_MPA


def strain_factor(moment_knm: float, cracking_moment_knm: float) -> float:
    """ψ_s = 1 − 0.8·M_crc/M, the bars' mean strain over that at a crack (8.2.15 to 8.2.18)."""
    return 1 - 0.8 * cracking_moment_knm / max(moment_knm, cracking_moment_knm)


def crack_spacing_m(concrete_m2: float, steel_m2: float, diameter_m: float) -> float:
    """l_s = 0.5·A_bt·d_s/A_s within its limits (8.2.15 to 8.2.18). A_bt is the area in tension."""
    spacing_m = 0.5 * concrete_m2 / steel_m2 * diameter_m
    least_m = max(10 * diameter_m, 0.1)
    most_m = min(40 * diameter_m, 0.4)
    return min(max(spacing_m, least_m), most_m)


def short_term_width_mm(phi_2: float, psi_s: float, stress_mpa: float, spacing_m: float) -> float:
    """φ2·ψ_s·σ_s·l_s/E_s, which is the width of a crack with φ1 = 1 (8.2.15)."""
    return 1e3 * phi_2 * psi_s * stress_mpa / STEEL_MODULUS_MPA * spacing_m


def crack_width(
    face: Face, strengths: Strengths, moment_knm: float, lasting_knm: float, limit_mm: float | None
) -> WorkedCheck:
    """The worse of the lasting width and the passing width under all the load, in mm (8.2.15).

    `lasting_knm` is the part of `moment_knm` that lasts. A `limit_mm` replaces both of the code's.
    """
    lasting_limit = LASTING_LIMIT_MM if limit_mm is None else limit_mm
    passing_limit = PASSING_LIMIT_MM if limit_mm is None else limit_mm
    a_s = face.web.steel_m2[0]
    m_crc, cracking_step = _worked_cracking_moment(face, strengths)
    if moment_knm <= m_crc:
        outcome = with_numbers("M = {} kN·m, so no crack forms", moment_knm)
        return WorkedCheck(CLAUSE, 0.0, lasting_limit, "mm", (cracking_step, outcome))
    if not a_s:
        outcome = with_numbers("M = {} kN·m, so a crack opens that no bars hold", moment_knm)
        return WorkedCheck(CLAUSE, UNHELD_WIDTH_MM, lasting_limit, "mm", (cracking_step, outcome))

    z, arm_step = _worked_lever_arm(face, strengths)
    l_s, spacing_step = _worked_spacing(face, strengths)
    cracked = _CrackedSection(
        cracking_moment_knm=m_crc,
        steel_m2=a_s,
        lever_arm_m=z,
        crack_spacing_m=l_s,
        bond_factor=RIBBED_BOND_FACTOR if strengths.ribbed else PLAIN_BOND_FACTOR,
    )
    under_lasting, lasting_step = _worked_width(cracked, max(lasting_knm, 0))
    under_all, all_step = _worked_width(cracked, moment_knm)
    lasting_width = LASTING_LOAD_FACTOR * under_lasting
    passing_width = under_all + (LASTING_LOAD_FACTOR - 1) * under_lasting
    working = (
        cracking_step,
        arm_step,
        spacing_step,
        f"Under the lasting load, {lasting_step}",
        f"Under all of it, {all_step}",
        with_numbers("The lasting width is 1.4·{}", under_lasting)
        + with_numbers(" = {} mm, of {} allowed", lasting_width, lasting_limit),
        with_numbers("The passing width is {} + 0.4·{}", under_all, under_lasting)
        + with_numbers(" = {} mm, of {} allowed", passing_width, passing_limit),
    )
    if passing_width / passing_limit > lasting_width / lasting_limit:
        return WorkedCheck(CLAUSE, passing_width, passing_limit, "mm", working)
    return WorkedCheck(CLAUSE, lasting_width, lasting_limit, "mm", working)


def _worked_cracking_moment(face: Face, strengths: Strengths) -> tuple[float, str]:
    """M_crc in kN·m, from the W_pl of 8.2.11, and its working."""
    r_bt = KPA_PER_MPA * strengths.service_tensile_mpa
    w_pl = float(face.code_modulus_m3(strengths.modulus_mpa))
    m_crc = r_bt * w_pl
    return m_crc, with_numbers("M_crc = R_bt,ser·W_pl = {}·{} = {} kN·m", r_bt, w_pl, m_crc)


def _worked_lever_arm(face: Face, strengths: Strengths) -> tuple[float, str]:
    """z in m, from the bars to the resultant of the compressed concrete, and its working."""
    x = float(face.cracked_axis_m(strengths.service_prism_mpa))
    z = face.web.depth_m - x / 3
    return z, with_numbers("The cracked section has x = {} m, and z = h0 − x/3 = {} m", x, z)


def _worked_spacing(face: Face, strengths: Strengths) -> tuple[float, str]:
    """l_s in m, the basic distance between neighbouring cracks, and its working."""
    section = face.section
    a_s = face.web.steel_m2[0]
    d_s = 1e-3 * (section.top_bar_mm if face.hogging else section.bottom_bar_mm)
    _, centroid_to_edge_m = face.elastic(strengths.modulus_mpa)
    tension_zone_m = np.clip(centroid_to_edge_m, 2 * section.bar_offset_m, section.height_m / 2)
    a_bt = face.area_in_tension_m2(float(tension_zone_m))
    l_s = crack_spacing_m(a_bt, a_s, d_s)
    formula = with_numbers("l_s = 0.5·A_bt·d_s/A_s = 0.5·{}·{}/{}", a_bt, d_s, a_s)
    return l_s, formula + with_numbers(", within 10 to 40 d_s and 0.1 to 0.4 m, so {} m", l_s)


def _worked_width(cracked: _CrackedSection, moment_knm: float) -> tuple[float, str]:
    """The short-term width in mm under this moment, and its working."""
    m_crc, a_s, z, l_s, phi_2 = cracked
    sigma_s = steel_stress_mpa(moment_knm, a_s, z)
    psi_s = strain_factor(moment_knm, m_crc)
    width = short_term_width_mm(phi_2, psi_s, sigma_s, l_s)
    working = (
        with_numbers("M = {} kN·m, σ_s = M/(A_s·z) = {} MPa", moment_knm, sigma_s)
        + with_numbers(" and ψ_s = 1 − 0.8·M_crc/M = {}, so φ2·ψ_s·σ_s·l_s/E_s = ", psi_s)
        + with_numbers("{}·{}·{}·{}/{}", phi_2, psi_s, sigma_s, 1e3 * l_s, STEEL_MODULUS_MPA)
        + with_numbers(" = {} mm", width)
    )
    return width, working
