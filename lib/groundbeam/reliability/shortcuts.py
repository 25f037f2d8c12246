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


def as_in_the_papers(beam: Beam) -> Beam:
    """Infinite and uncracked, with the square-root shear capacity and no model errors."""
    return replace(beam, length_m=None, cracking=False, shear_model="paper", model_errors=())


def as_if_independent(found: Mapping[str, float]) -> dict[str, float]:
    """The probabilities of the single limit states, with the papers' unions of them."""
    unions = {k: [found[p] for p in PARTS[k] if p in found] for k in ("strength", "system")}
    return {**found, **{name: union(*parts) for name, parts in unions.items()}}


def _singles(limits: Limits) -> tuple[str, ...]:
    return PARTS["strength" if limits.deflection_m is None else "system"]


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
