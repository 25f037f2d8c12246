"""The beam as the papers see it, for measuring their shortcuts against the whole-beam check."""

from collections.abc import Mapping

from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.papers.idealisation import (
    as_in_the_papers,
    left_out_by_the_papers,
    on_the_papers_soil,
)
from groundbeam.papers.one_section import section_failure
from groundbeam.probability.gaussian import union
from groundbeam.simulation.build import model_of
from groundbeam_footing.check import PARTS
from groundbeam_footing.model.limit_states import LimitState
from groundbeam_footing.sampling.allocation import Sampling

__all__ = [
    "as_if_independent",
    "as_in_the_papers",
    "left_out_by_the_papers",
    "on_the_papers_soil",
    "with_normal_effects",
    "with_true_tails",
]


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
