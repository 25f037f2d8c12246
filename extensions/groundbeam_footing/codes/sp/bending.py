"""The strength of one section in bending (SP 63, 8.1.9 to 8.1.12). The working is in kN and m."""

from groundbeam.mechanics.materials import STEEL_MODULUS_MPA
from groundbeam.mechanics.tee import Face
from groundbeam.mechanics.units import KPA_PER_MPA
from groundbeam_footing.codes.sp.strengths import Strengths
from groundbeam_footing.codes.working import WorkedCheck, with_numbers

ULTIMATE_STRAIN = 0.0035  # of concrete in compression


def limit_depth_ratio(bars_mpa: float) -> float:
    """ξ_R, the greatest x/h0 at which bars of this strength still yield (8.1.9 to 8.1.12)."""
    return 0.8 / (1 + bars_mpa / STEEL_MODULUS_MPA / ULTIMATE_STRAIN)


def bending(face: Face, strengths: Strengths, moment_knm: float) -> WorkedCheck:
    """M ≤ M_ult in kN·m, with the tension steel alone (8.1.9 to 8.1.12)."""
    xi_r = limit_depth_ratio(strengths.bars_mpa)
    x = float(face.block_m(strengths.prism_mpa, strengths.bars_mpa, xi_r))
    capacity = float(face.bending_capacity_knm(strengths.prism_mpa, strengths.bars_mpa, xi_r))
    if face.compressed_overhangs_m and x > face.section.flange_height_m:
        x_formula, capacity_formula = _formulas_for_a_tee(face, strengths, x)
    else:
        x_formula, capacity_formula = _formulas_for_a_rectangle(face, strengths, x)
    h0 = face.web.depth_m
    working = (
        x_formula + with_numbers(", and at most ξ_R·h0 = {}·{}, so x = {} m", xi_r, h0, x),
        capacity_formula + with_numbers(" = {} kN·m", capacity),
    )
    clause = "SP 63, 8.1.10" if face.compressed_overhangs_m else "SP 63, 8.1.9"
    return WorkedCheck(clause, moment_knm, capacity, "kN·m", working)


def _formulas_for_a_rectangle(face: Face, strengths: Strengths, x: float) -> tuple[str, str]:
    """Those for x and M_ult where the stress block, x deep, has one width throughout."""
    r_b, r_s = KPA_PER_MPA * strengths.prism_mpa, KPA_PER_MPA * strengths.bars_mpa
    b, h0 = face.web.width_m + face.compressed_overhangs_m, face.web.depth_m
    a_s = face.web.steel_m2[0]
    width = "b′_f" if face.compressed_overhangs_m else "b"
    x_numbers = with_numbers("{}·{}/({}·{})", r_s, a_s, r_b, b)
    capacity_numbers = with_numbers("{}·{}·{}·({} − {}/2)", r_b, b, x, h0, x)
    return (
        f"x = R_s·A_s/(R_b·{width}) = {x_numbers}",
        f"M_ult = R_b·{width}·x·(h0 − x/2) = {capacity_numbers}",
    )


def _formulas_for_a_tee(face: Face, strengths: Strengths, x: float) -> tuple[str, str]:
    """Those for x and M_ult where the stress block, x deep, passes from the flange into the web."""
    r_b, r_s = KPA_PER_MPA * strengths.prism_mpa, KPA_PER_MPA * strengths.bars_mpa
    b, h0 = face.web.width_m, face.web.depth_m
    a_s = face.web.steel_m2[0]
    overhangs, h_f = face.compressed_overhangs_m, face.section.flange_height_m
    x_numbers = with_numbers("({}·{} − {}·{}·{})/({}·{})", r_s, a_s, r_b, overhangs, h_f, r_b, b)
    of_web = with_numbers("{}·{}·{}·({} − {}/2)", r_b, b, x, h0, x)
    of_flange = with_numbers("{}·{}·{}·({} − {}/2)", r_b, overhangs, h_f, h0, h_f)
    return (
        f"x = (R_s·A_s − R_b·(b′_f − b)·h′_f)/(R_b·b) = {x_numbers}",
        f"M_ult = R_b·b·x·(h0 − x/2) + R_b·(b′_f − b)·h′_f·(h0 − h′_f/2) = {of_web} + {of_flange}",
    )
