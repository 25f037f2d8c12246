"""A small plain Monte Carlo sample, to show where the beam is weak and what does not scatter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam_footing.model.limit_states import LimitState
from groundbeam_footing.model.systems import Systems

PILOT_SAMPLES = 160


class CertainOutcome(NamedTuple):
    """Whether a limit state in which nothing scatters is reached, and where its effect peaks."""

    fails: bool
    face: int
    x_m: float


class Pilot:
    """A plain sample of some limit states of one model.

    `effects` holds each limit state's effect as (station, realisation), and `pulled_nodes` the
    node at which the soil pulls most in each realisation, or −1. `certain` holds the outcomes of
    the limit states in which nothing scatters, which need neither design points nor samples.
    """

    def __init__(self, states: Sequence[LimitState], random: np.random.Generator) -> None:
        self.states = states
        self.model = model = states[0].model
        batches: dict[str, list[Array]] = {state.name: [] for state in states}
        pulled_nodes = []
        for done in range(0, PILOT_SAMPLES, model.batch):
            u = random.standard_normal((states[0].size, min(model.batch, PILOT_SAMPLES - done)))
            shared = model.solve(u, rough=True)
            pulled_nodes.append(model.pulled_node(u, shared))
            for state in states:
                # Whether a beam cracks is judged before it has cracked.
                solution = state.solve(u) if state.name == "cracking" else shared
                batches[state.name].append(state.effect(u, solution).astype(np.float32))
        self.pulled_nodes = np.concatenate(pulled_nodes)

        self.effects: dict[str, Array] = {}
        self.certain: dict[str, CertainOutcome] = {}
        for state in states:
            self.effects[state.name] = np.hstack(batches.pop(state.name))
            outcome = _certain_outcome(state, self.effects[state.name])
            if outcome is not None:
                self.certain[state.name] = outcome

    def uncertain(self, systems: Systems) -> Systems:
        """The systems that are neither certain to fail nor certain to hold."""
        failing = {name for name, outcome in self.certain.items() if outcome.fails}
        uncertain = {}
        for name, members in systems.items():
            if failing.isdisjoint(members) and set(members) - set(self.certain):
                uncertain[name] = members
        return uncertain


def _certain_outcome(state: LimitState, effects: Array) -> CertainOutcome | None:
    """The outcome of a limit state in which nothing scatters, and None for any other."""
    if state.has_concrete or state.has_steel:
        return None
    sampled_peaks = np.abs(effects).max(axis=0)
    if np.ptp(effects, axis=1).max() > 1e-6 * sampled_peaks.max():
        return None
    origin = np.zeros((state.size, 1))
    peaks, stations = state.peaks(origin, state.solve(origin))
    margin = state.capacity(0, 0, 0, 0) - peaks.max()
    # So near the limit, even a scatter as small as rounding could decide.
    if np.ptp(sampled_peaks) > 0.01 * abs(margin):
        return None
    face = int(peaks[:, 0].argmax())
    return CertainOutcome(bool(margin <= 0), face, float(state.x_m[stations[face, 0]]))
