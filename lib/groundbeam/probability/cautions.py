"""Warnings about a beam that the model will solve, but may not describe."""

import numpy as np

from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.detailing import LEAST_STEEL_RATIO, widest_stirrup_spacing_m
from groundbeam.mechanics.elements import Solution
from groundbeam.mechanics.loads import breakpoints
from groundbeam.mechanics.shear import GAMMA_S1
from groundbeam.mechanics.units import Array
from groundbeam.probability.models import Model

MOST_STIRRUP_STRENGTH_MPA = 300  # SP 63, 6.2.9


def lift_off(model: Model, u: Array, solution: Solution) -> list[str]:
    """A warning if the soil pulls by over 1% of its greatest push in over 5% of a plain sample."""
    contact = model.contact(u, solution)
    lifting = contact.min(axis=0) < -0.01 * np.maximum(contact.max(axis=0), 0)
    if lifting.mean() <= 0.05:
        return []
    x = model.mesh.nodes_m[np.bincount(contact[:, lifting].argmin(axis=0)).argmax()]
    marks = breakpoints(model.beam.loads)
    beyond = "" if marks[0] <= x <= marks[-1] else ", beyond the loads"
    return [
        f"The beam lifts off the soil in {lifting.mean():.0%} of realisations, most often near "
        f"x = {x:.1f} m{beyond}. The model lets soil pull and real soil cannot, so the results may "
        "be unsafe. Check that the beam's own weight is among the loads."
    ]


def about_the_section(beam: Beam) -> list[str]:
    (section, materials), found = beam.parts(), []
    least = LEAST_STEEL_RATIO * section.width_m * section.depth_m
    for face, area in zip(("bottom", "top"), section.steel_m2, strict=True):
        if area == 0:
            found.append(
                f"There is no {face} steel, so any tension at the {face} counts as failure."
            )
        elif area < least:
            found.append(f"The {face} steel is under SP 63's least, {1e6 * least:.0f} mm².")
    widest = widest_stirrup_spacing_m(section.depth_m)
    if section.stirrup_area_mm2 and section.stirrup_spacing_m > widest + 1e-9:
        found.append(
            f"The stirrups are further apart than SP 63's {widest:.2f} m, so a crack may pass "
            "between them and the shear capacity may be too high."
        )
    stirrups = materials.stirrups
    if GAMMA_S1 * stirrups.normative_yield_mpa / stirrups.gamma_s > MOST_STIRRUP_STRENGTH_MPA:
        found.append(
            f"SP 63 caps the design strength of stirrups at {MOST_STIRRUP_STRENGTH_MPA} MPa and "
            f"the model does not, so it credits {stirrups.name} stirrups with more than the code."
        )
    if beam.cracking and beam.stiffness_knm2 is not None:
        found.append("stiffness_knm2 fixes the stiffness, so cracks do not lower it.")
    return found
