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
from groundbeam.simulation.monte_carlo import generator
from groundbeam_footing.cross_check.comparison import (
    add_missed_design_points,
    compare_with_sampling,
    subset_bounds,
)
from groundbeam_footing.design_points.pilot import Pilot
from groundbeam_footing.design_points.search import design_points_by_state
from groundbeam_footing.model.limit_states import LimitState
from groundbeam_footing.model.systems import SYSTEMS
from groundbeam_footing.report.estimates import estimates_of
from groundbeam_footing.sampling.allocation import Precision, Sampling
from groundbeam_footing.sampling.importance_sampling import samplers_for

__all__ = [
    "as_if_independent",
    "as_in_the_papers",
    "left_out_by_the_papers",
    "on_the_papers_soil",
    "with_normal_effects",
    "with_true_tails",
]

USUAL_TARGET_BETA = 3.8


def as_if_independent(found: Mapping[str, float]) -> dict[str, float]:
    """The single limit states' probabilities, and those of their systems as the papers add them."""
    probabilities = dict(found)  # the argument keeps the name with which it was released
    for system in ("strength", "system"):
        members = [found[name] for name in SYSTEMS[system] if name in found]
        probabilities[system] = union(*members)
    return probabilities


def with_normal_effects(beam: Beam, limits: Limits, method: str) -> dict[str, float]:
    """Each limit state at its characteristic section, by the variance of `method`."""
    names = ["bending", "shear"]
    if limits.deflection_m is not None:
        names.append("deflection")
    probabilities = {}
    for name in names:
        failure = section_failure(beam, name, method=method, deflection_m=limits.deflection_m)
        probabilities[name] = failure.probability
    return as_if_independent(probabilities)


def with_true_tails(
    beam: Beam, limits: Limits, sections_m: Mapping[str, float], seed: int, cov: float = 0.05
) -> dict[str, float]:
    """Each limit state by the steps of `check`, but only at the node nearest to its own section."""
    model = model_of(beam)
    states = [LimitState(name, model, limits.deflection_m, x) for name, x in sections_m.items()]
    systems = {name: (name,) for name in sections_m}

    pilot = Pilot(states, generator(seed))
    uncertain = pilot.uncertain(systems)
    samplers = samplers_for(design_points_by_state(pilot, uncertain), seed)
    cross_checks = add_missed_design_points(samplers, uncertain, USUAL_TARGET_BETA, seed)
    sampling = Sampling(samplers, uncertain, subset_bounds(cross_checks, uncertain), Precision(cov))
    sampling.run()
    disputed = compare_with_sampling(cross_checks, sampling)

    estimates = estimates_of(systems, pilot, sampling, disputed)
    return as_if_independent({name: estimate.probability for name, estimate in estimates.items()})
