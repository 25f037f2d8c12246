"""One beam of the audit: scale it, check it, simulate it, and compare."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, ndtri

import groundbeam as gb
from groundbeam.mechanics.loads import columns_m
from validation.audit import beams
from validation.audit.demands import OVERTURNED, Demand, demand
from validation.audit.simulation import Tail, tail

ALLOWED = 0.1  # by so much a β may be too high, beyond the two sampling errors
SAMPLES = 2000  # in each step of the simulation
SUSPECT = 0.06  # a β this much too high is simulated again
MOST_RUNS = 6


@dataclass(frozen=True)
class Comparison:
    number: int
    name: str
    governs: str
    beta: float
    error: float
    simulated: float
    simulated_error: float
    confirmed: bool

    @property
    def excess(self) -> float:
        """How much too high the check's β is, beyond one standard error of each."""
        return self.beta - self.simulated - self.error - self.simulated_error

    def __str__(self) -> str:
        return (
            f"beam {self.number:3} {self.name:17} {self.governs:17} check {self.beta:.2f} ± "
            f"{self.error:.2f}, simulation {self.simulated:.2f} ± {self.simulated_error:.2f}"
            + " UNCONFIRMED" * (not self.confirmed)
            + " TOO HIGH" * (self.excess > ALLOWED)
        )


def _index(probability: float, cov: float) -> tuple[float, float]:
    beta = float(-ndtri(probability))
    return beta, float(cov * probability * np.sqrt(2 * np.pi) * np.exp(beta**2 / 2))


def _beta(beam: gb.Beam, name: str) -> float:
    return gb.check(beam, cov=0.2, limit_states=[name]).limit_states[name].beta


def at_strength(beam: gb.Beam, wanted: float) -> gb.Beam:
    """The beam with its loads scaled until β is near `wanted`, and between 3 and 5."""
    # No scaling of the loads changes whether they overturn the beam, so then it needs weight.
    while beam.lift_off and _beta(beam, "overturning") < max(wanted - 0.3, 3.3):
        size = max(abs(getattr(load, "force_kn", 0)) for load in beam.loads) + 100
        weight = gb.Strip(0, length := beam.length_m or 0, 0.2 * size / length)
        beam = replace(beam, loads=[*beam.loads, weight])
    usual = demand(beam, "strength")
    typical = np.mean(usual.of(np.random.default_rng(0).standard_normal((usual.size, 30))))
    low, high, x, last = -np.inf, np.inf, np.log(0.5 / typical), None
    for _ in range(12):
        tried = beams.scaled(beam, float(np.exp(x)))
        beta = _beta(tried, "strength")
        if 3.05 < beta < 4.95 and abs(beta - wanted) < 0.45:
            return tried
        low, high = (x, high) if beta > wanted else (low, x)
        slope = 4.5 if last is None else np.clip((last[1] - beta) / (x - last[0]), 1.5, 12)
        last, x = (x, beta), x + (beta - wanted) / slope
        x = x if low < x < high else (low + high) / 2
    raise gb.ConvergenceError(f"no load gives this beam a β near {wanted}")


def compared(
    number: int, name: str, found: gb.Check, of: Demand, first: Tail, random: np.random.Generator
) -> Comparison:
    """A β that looks too high gets more runs, so that the errors are small where they matter."""
    estimate, runs = found.limit_states[name], [first]
    ours = _index(estimate.probability, estimate.cov or 0.0)
    while True:
        probability = float(np.mean([run.probability for run in runs]))
        spread = np.linalg.norm([run.probability * run.cov for run in runs]) / len(runs)
        theirs = _index(probability, float(spread / probability))
        if len(runs) == MOST_RUNS or ours[0] - theirs[0] < SUSPECT:
            break
        runs.append(tail(of, SAMPLES, random, first.level))
    mode = estimate.places[0].mode if estimate.places else ""
    return Comparison(number, name, mode, *ours, *theirs, estimate.confirmed)


def audited(number: int) -> list[Comparison]:
    beam, for_strength, for_deflection = beams.drawn(number)
    beam, random = at_strength(beam, for_strength), np.random.default_rng([1, number])
    uneven = number % 4 == 3 and len(columns_m(beam.loads)) > 1
    moving, key = (
        ("uneven_settlement", "relative_settlement") if uneven else ("deflection", "deflection_m")
    )
    demands = {name: demand(beam, name) for name in ("strength", moving)}
    tails = {"strength": tail(demands["strength"], SAMPLES, random, level=1.0)}
    limits: dict[str, float] = {}
    # No limit gives that β if overturning is about as likely, or if the movement hardly scatters.
    if not beam.lift_off or _beta(beam, "overturning") > for_deflection + 0.5:
        limit = tail(demands[moving], SAMPLES, random, probability=float(ndtr(-for_deflection)))
        median = demands[moving].of(np.zeros((demands[moving].size, 1)))[0]
        limits |= {key: limit.level} if 1.001 * median < limit.level < OVERTURNED else {}
    tails |= {moving: limit} if limits else {}
    found = gb.check(
        beam, gb.Limits(**limits), seed=number + 1, limit_states=["bending", "shear", *tails]
    )
    return [compared(number, k, found, demands[k], first, random) for k, first in tails.items()]
