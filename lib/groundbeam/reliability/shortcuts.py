"""The beam as the papers see it, for measuring their shortcuts against the whole-beam check."""

from collections.abc import Mapping
from dataclasses import replace

from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.papers.one_section import section_failure
from groundbeam.probability.gaussian import union
from groundbeam.reliability.limit_states import LimitState
from groundbeam.reliability.sampling import Sampling
from groundbeam.reliability.simulation import model_of
from groundbeam.reliability.whole_beam import PARTS


def on_the_papers_soil(beam: Beam) -> Beam:
    """Infinite, on the nearest soil that the papers have, which can pull."""
    soil = beam.soil.in_the_papers(beam.uncracked_stiffness_knm2())
    return replace(beam, soil=soil, length_m=None, lift_off=False)


def left_out_by_the_papers(beam: Beam) -> list[str]:
    """What `on_the_papers_soil` changes."""
    other = type(on_the_papers_soil(beam).soil) is not type(beam.soil)
    notes = {
        "takes the beam as infinite, and ignores its ends": beam.length_m is not None,
        "takes the soil as the springs that are as stiff against this beam's bending": other,
        "ignores mean_cov": beam.soil.mean_cov,
        "lets the soil pull": beam.lift_off,
    }
    return [f"The paper's method {note}." for note in notes if notes[note]]


def as_in_the_papers(beam: Beam) -> Beam:
    """On their soil and uncracked, with the square-root shear capacity and no model errors."""
    beam = replace(on_the_papers_soil(beam), cracking=False, cracking_model="paper-3")
    return replace(beam, shear_model="paper", shear_section="peak", model_errors=())


def as_if_independent(found: Mapping[str, float]) -> dict[str, float]:
    """The probabilities of the single limit states, with the papers' unions of them."""
    unions = {k: [found[p] for p in PARTS[k] if p in found] for k in ("strength", "system")}
    return {**found, **{name: union(*parts) for name, parts in unions.items()}}


def _singles(limits: Limits) -> tuple[str, ...]:
    return ("bending", "shear", *["deflection"] * (limits.deflection_m is not None))


def with_normal_effects(beam: Beam, limits: Limits, method: str) -> dict[str, float]:
    """Each limit state at its characteristic section, by the variance of `method`."""
    found = (
        section_failure(beam, name, method=method, deflection_m=limits.deflection_m)
        for name in _singles(limits)
    )
    return as_if_independent({each.limit_state: each.probability for each in found})


def with_true_tails(
    beam: Beam, limits: Limits, sections_m: Mapping[str, float], seed: int, cov: float = 0.05
) -> dict[str, float]:
    """Each limit state by sampling, but still only at the node nearest to its own section."""
    model = model_of(beam)
    states = [LimitState(name, model, limits.deflection_m, x) for name, x in sections_m.items()]
    found = Sampling(states, seed).estimates({name: (name,) for name in sections_m}, cov)
    return as_if_independent({name: estimate.probability for name, estimate in found.items()})
