"""The probability of each limit state anywhere on the beam, without the papers' shortcuts."""

from collections.abc import Callable, Sequence

from groundbeam.errors import InputError, between, count, one_of
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.papers.effect_statistics import require_finite_settlement
from groundbeam.probability.gaussian import reliability_index
from groundbeam.simulation.build import model_of
from groundbeam.simulation.lift_off import in_typical_beams
from groundbeam.simulation.model import Model
from groundbeam.simulation.monte_carlo import generator
from groundbeam_footing.codes.sp.beam_checks import Demands
from groundbeam_footing.model.limit_states import FACES, LimitState
from groundbeam_footing.report import lift_off, warnings
from groundbeam_footing.report.results import Check
from groundbeam_footing.sampling.allocation import FIRST_SAMPLES, MOST_SAMPLES, Sampling

PARTS = {
    "bending": ("bending",),
    "shear": ("shear",),
    "overturning": ("overturning",),
    # A beam that overturns has also moved too far.
    "deflection": ("deflection", "overturning"),
    "uneven_settlement": ("uneven_settlement", "overturning"),
    "cracking": ("cracking",),
    "strength": ("bending", "shear", "overturning"),
    "system": ("bending", "shear", "deflection", "uneven_settlement", "overturning"),
}
EXACT_FORMULAS = (
    "This takes the formulas as exact. To count their measured errors, give the case version: 2, "
    "or model_error: tests."
)
NEEDS = {"deflection": "deflection_m", "uneven_settlement": "relative_settlement"}


def _parts(beam: Beam, limits: Limits, names: Sequence[str] | None) -> dict[str, list[str]]:
    """The limit states that make up each one asked for, of those that this case has."""
    lacking = {name: key for name, key in NEEDS.items() if getattr(limits, key) is None}
    lacking |= {} if beam.lift_off else {"overturning": "lift_off"}
    for name in () if names is None else names or [""]:
        one_of(PARTS, limit_state=name)
        if name in lacking:
            raise InputError(f"the {name} limit state needs {lacking[name]}")
    wanted = [name for name in names or PARTS if name not in lacking]
    return {name: [part for part in PARTS[name] if part not in lacking] for name in wanted}


def _states(model: Model, limits: Limits, parts: dict[str, list[str]]) -> list[LimitState]:
    needed = [name for name in FACES if any(name in each for each in parts.values())]
    return [LimitState(name, model, getattr(limits, NEEDS.get(name, ""), None)) for name in needed]


def _doubts(found: Check, sampling: Sampling, cov: float) -> list[str]:
    doubts = [
        f"The search for {name}'s weakest places did not converge at all of them. "
        "Those were sampled as if they were the weakest; confirm the result with another seed."
        for name in sampling.unsettled
    ]
    doubts += [
        f"The second route finds failures in {name} that the sampling does not account for, and "
        f"puts β near {reliability_index(probability):.1f}. Do not rely on this result."
        for name, probability in sampling.disputed.items()
    ]
    for name, estimate in found.limit_states.items():
        if estimate.cov and estimate.cov > cov * 1.001:
            doubts.append(f"{name} reached a coefficient of variation of only {estimate.cov:.1%}.")
        low, high = estimate.beta_interval
        if name in found.targets and estimate.bound and low < found.targets[name]:
            doubts.append(f"No failure in {name} was found, but too few beams show its target met.")
        elif name in found.targets and low < found.targets[name] < high:
            doubts.append(f"The target for {name} is within the sampling error: a close call.")
    return doubts


def require_checkable(beam: Beam, limits: Limits) -> None:
    """Refuse now what `check` would refuse before it samples."""
    beam.parts()
    if limits.deflection_m is not None:
        require_finite_settlement(beam)
    for state in _states(model_of(beam), limits, _parts(beam, limits, None)):
        _ = state.x_m


def check(
    beam: Beam,
    limits: Limits | None = None,
    *,
    seed: int = 0,
    cov: float = 0.05,
    limit_states: Sequence[str] | None = None,
    element_m: float | None = None,
    most_samples: int = MOST_SAMPLES,
    progress: Callable[[int, int], None] | None = None,
) -> Check:
    """The probability that the beam reaches each limit state anywhere along it.

    Sampling goes on until each of `limit_states`, by default all, has the coefficient of
    variation `cov`, or has had `most_samples`. `progress` is told the samples done and expected.
    The mesh is chosen for the beam unless `element_m` is given. Results repeat for a `seed`.
    The code's checks come with the default `limit_states`.
    """
    limits, notes = (
        limits or Limits(),
        warnings.about_the_section(beam) + warnings.about_the_loads(beam),
    )
    between(0, 0.5, cov=cov)
    count(FIRST_SAMPLES, 10**10, most_samples=most_samples)
    parts, notes = (
        _parts(beam, limits, limit_states),
        notes + warnings.about_the_actions(beam) + warnings.about_the_tests(beam),
    )
    if limits.deflection_m is None and "system" in parts:
        notes.append("No deflection_m is given, so deflection is not checked, nor part of system.")
    if "deflection" in {part for each in parts.values() for part in each}:
        require_finite_settlement(beam)
    model = model_of(beam, element_m=element_m)
    sampling = Sampling(_states(model, limits, parts), seed, max(limits.beta, limits.service_beta))
    estimates = sampling.estimates(parts, cov, most_samples, progress)
    notes += (
        []
        if beam.lift_off
        else (
            in_typical_beams(model, sampling.pilot.pulled)
            or lift_off.in_failures(sampling.streams.values())
            or lift_off.at_the_target(model, limits.beta, generator(seed, 30))
        )
    )
    doubts = _doubts(Check(estimates, limits, seed, ()), sampling, cov)
    if limit_states is not None:
        return Check(estimates, limits, seed, (*notes, *doubts))
    demands = Demands(beam, limits)
    uncovered = [EXACT_FORMULAS] * (not beam.errors) + demands.notes()
    return Check(
        estimates, limits, seed, (*notes, *doubts), demands.utilisations(), tuple(uncovered)
    )
