"""The probability of each limit state anywhere on the beam, without the papers' shortcuts."""

from collections.abc import Callable, Sequence

from groundbeam.errors import InputError, between, count, one_of
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.probability.gaussian import reliability_index
from groundbeam.reliability import cautions, lift_off
from groundbeam.reliability.limit_states import FACES, LimitState
from groundbeam.reliability.results import Check
from groundbeam.reliability.sampling import FIRST_SAMPLES, MOST_SAMPLES, Sampling
from groundbeam.reliability.simulation import generator, model_of

PARTS = {
    "bending": ("bending",),
    "shear": ("shear",),
    "deflection": ("deflection",),
    "cracking": ("cracking",),
    "strength": ("bending", "shear"),
    "system": ("bending", "shear", "deflection"),
}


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
    """
    limits, notes = (
        limits or Limits(),
        cautions.about_the_section(beam) + cautions.about_the_loads(beam),
    )
    between(0, 0.5, cov=cov)
    count(FIRST_SAMPLES, 10**10, most_samples=most_samples)
    names = list(PARTS if limit_states is None else limit_states)
    for name in names or [""]:
        one_of(PARTS, limit_state=name)
    parts = {name: PARTS[name] for name in names}
    if limits.deflection_m is None and {"deflection", "system"} & set(names):
        if limit_states is not None and "deflection" in names:
            raise InputError("the deflection limit state needs deflection_m")
        notes.append("No deflection_m is given, so deflection is not checked, nor part of system.")
        parts = {
            k: PARTS["strength"] if k == "system" else v
            for k, v in parts.items()
            if k != "deflection"
        }

    model = model_of(beam, element_m=element_m)
    needed = [name for name in FACES if any(name in each for each in parts.values())]
    states = [LimitState(name, model, limits.deflection_m) for name in needed]
    sampling = Sampling(states, seed, max(limits.beta, limits.service_beta))
    estimates = sampling.estimates(parts, cov, most_samples, progress)
    notes += (
        lift_off.in_typical_beams(model, sampling.pilot.pulled)
        or lift_off.in_failures(sampling.streams.values())
        or lift_off.at_the_target(model, limits.beta, generator(seed, 30))
    )
    doubts = _doubts(Check(estimates, limits, seed, ()), sampling, cov)
    return Check(estimates, limits, seed, (*notes, *doubts))
