"""A beam as the papers idealise it: infinite, uncracked, and on a soil that can pull."""

from dataclasses import replace

from groundbeam.mechanics.beam import Beam


def on_the_papers_soil(beam: Beam) -> Beam:
    """The beam made infinite, on the nearest soil that the papers have, which can pull."""
    soil = beam.soil.in_the_papers(beam.uncracked_stiffness_knm2())
    return replace(beam, soil=soil, length_m=None, lift_off=False)


def left_out_by_the_papers(beam: Beam) -> list[str]:
    """A warning for each thing that `on_the_papers_soil` changes."""
    new_soil = type(on_the_papers_soil(beam).soil) is not type(beam.soil)
    notes = {
        "takes the beam as infinite, and ignores its ends": beam.length_m is not None,
        "takes the soil as the springs that are as stiff against this beam's bending": new_soil,
        "ignores mean_cov": beam.soil.mean_cov,
        "lets the soil pull": beam.lift_off,
    }
    return [f"The paper's method {note}." for note, applies in notes.items() if applies]


def as_in_the_papers(beam: Beam) -> Beam:
    """The beam on their soil, uncracked, with their shear capacity and no model errors."""
    beam = replace(on_the_papers_soil(beam), cracking=False, cracking_model="paper-3")
    return replace(beam, shear_model="paper", shear_section="peak", model_errors=())
