"""Each system's estimate, whether it was sampled or is certain."""

from collections.abc import Collection
from dataclasses import replace

from groundbeam_footing.design_points.pilot import PILOT_SAMPLES, CertainOutcome, Pilot
from groundbeam_footing.model.limit_states import FACES
from groundbeam_footing.model.systems import Systems
from groundbeam_footing.sampling.allocation import Sampling
from groundbeam_footing.sampling.estimate import Estimate, Place, to_centimetres


def estimates_of(
    systems: Systems, pilot: Pilot, sampling: Sampling, disputed: Collection[str]
) -> dict[str, Estimate]:
    """`disputed` names the limit states on which the cross-check disagrees with the sampling."""
    estimates = {}
    for name, members in systems.items():
        if name in sampling.systems:
            confirmed = not any(member in disputed for member in members)
            estimates[name] = replace(sampling.systems[name].estimate(name), confirmed=confirmed)
        else:
            certain = [
                _certain_estimate(member, pilot.certain[member])
                for member in members
                if member in pilot.certain
            ]
            estimates[name] = max(certain, key=lambda estimate: estimate.probability)
    return estimates


def _certain_estimate(name: str, outcome: CertainOutcome) -> Estimate:
    probability = 0.0
    places: tuple[Place, ...] = ()
    if outcome.fails:
        probability = 1.0
        places = (Place(to_centimetres(outcome.x_m), FACES[name][outcome.face], share=1.0),)
    return Estimate(
        probability=probability,
        interval=(probability, probability),
        cov=0.0,
        bound=False,
        samples=PILOT_SAMPLES,
        places=places,
        shares={},
        certain=True,
    )
