"""Sampling limit states, and their unions, until each estimate is precise enough."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from groundbeam.mechanics.units import Array
from groundbeam.simulation.monte_carlo import generator
from groundbeam_footing.cross_check.comparison import Witness
from groundbeam_footing.design_points.starting_points import search
from groundbeam_footing.model.limit_states import FACES, LimitState
from groundbeam_footing.report.results import Estimate, Place
from groundbeam_footing.sampling.importance_sampling import Mixture, Stream
from groundbeam_footing.sampling.series_system import BOUND, Union

PILOT = 160
MOST_SAMPLES = 200_000
FIRST_SAMPLES = 1000
MOST_WIDENINGS = 6
EFFORTS = (2, 4)  # of the second route, each time that it is heard again

Parts = Mapping[str, Sequence[str]]
Progress = Callable[[int, int], None] | None


def _sample(unions: Iterable[Union], cov: float, most: int, progress: Progress) -> None:
    """Add samples where they cut the variance most, until every union is precise enough."""
    unions = list(unions)
    streams = list({id(stream): stream for union in unions for stream in union.streams}.values())
    while True:
        wanted = {id(stream): 0 for stream in streams}
        for union in unions:
            if not all(stream.samples for stream in union.streams):
                for stream in union.streams:
                    # A part that can hardly matter to its union gets only a first look.
                    minor = Union([stream]).predicted() < max(0.02 * union.predicted(), BOUND / 100)
                    first = (
                        FIRST_SAMPLES
                        // (4 if minor else 3 if cov > 0.1 else 1)
                        * (not stream.samples)
                    )
                    wanted[id(stream)] = max(wanted[id(stream)], first)
            elif (shortfall := union.shortfall(cov)) > 1:
                terms = [term for term in union.terms() if term[0].samples < most]
                if terms:
                    stream = max(terms, key=lambda t: (t[2] / t[0].samples, -t[0].samples))[0]
                    more = min(int(stream.samples * (shortfall - 1)) + 100, most - stream.samples)
                    wanted[id(stream)] = max(wanted[id(stream)], more)
        done = sum(stream.samples for stream in streams)
        if progress:
            progress(done, done + sum(wanted.values()))
        if not any(wanted.values()):
            return
        stream = max(streams, key=lambda stream: wanted[id(stream)])
        more = wanted[id(stream)]
        if more > 4 * FIRST_SAMPLES and stream.lopsided and stream.widenings < MOST_WIDENINGS:
            stream.widen()
        stream.extend(min(more, 2 * FIRST_SAMPLES))


class Pilot:
    """A small plain sample of one model's limit states, from which their searches start."""

    def __init__(self, states: Sequence[LimitState], random: np.random.Generator) -> None:
        model, pulled = states[0].model, []
        effects: dict[str, list[Array]] = {state.name: [] for state in states}
        for done in range(0, PILOT, model.batch):
            u = random.standard_normal((states[0].size, min(model.batch, PILOT - done)))
            solution = model.solve(u, rough=True)
            pulled.append(model.pulled_node(u, solution))
            for state in states:
                own = state.solve(u) if state.name == "cracking" else solution
                effects[state.name].append(state.effect(u, own).astype(np.float32))
        self.effects = {name: np.hstack(effects.pop(name)) for name in list(effects)}
        self.pulled = np.concatenate(pulled)


def _certain(state: LimitState, effects: Array) -> Estimate | None:
    """The outcome of a limit state in which nothing scatters. Every strength scatters."""
    peaks = np.abs(effects).max(axis=0)
    if state.has_concrete or state.has_steel or np.ptp(effects, axis=1).max() > 1e-6 * peaks.max():
        return None
    u = np.zeros((state.size, 1))
    peak, station = (each[:, 0] for each in state.peaks(u, state.solve(u)))
    spare = state.capacity(0, 0, 0, 0) - peak.max()
    if np.ptp(peaks) > 0.01 * abs(spare):
        return None
    face, fails = int(peak.argmax()), float(spare <= 0)
    place = Place(round(float(state.x_m[station[face]]), 2) + 0.0, FACES[state.name][face], 1.0)
    return Estimate(
        fails, (fails, fails), 0.0, False, PILOT, (place,) * bool(fails), {}, certain=True
    )


class Sampling:
    """Limit states of one model, each searched, sampled, and held against the second route."""

    def __init__(self, states: Sequence[LimitState], seed: int, target_beta: float = 3.8) -> None:
        self.states, self.seed, self.target_beta = states, seed, target_beta
        self.pilot = Pilot(states, generator(seed))
        self.streams: dict[str, Stream] = {}
        self.unsettled: list[str] = []
        self.disputed: dict[str, float] = {}
        """The second route's probability of each limit state for which it objects to ours."""

    def _random(self, purpose: int, state: LimitState) -> np.random.Generator:
        return generator(self.seed, purpose + list(FACES).index(state.name))

    def _predicted(self, names: Sequence[str]) -> float:
        return Union([self.streams[name] for name in names if name in self.streams]).predicted()

    def _stream(self, state: LimitState, parts: Parts) -> Stream:
        wholes = [self._predicted(each) for each in parts.values() if state.name in each]
        places = search(state, self.pilot.effects.pop(state.name), beside=min(wholes))
        self.unsettled += [] if places.settled.all() else [state.name]
        return Stream(Mixture(places), (), self._random(1, state))

    def _others(self, name: str, parts: Parts) -> list[LimitState]:
        """Those that may come before it in a union to which it adds noticeably."""
        own = self._predicted([name])
        unions = (
            each for each in parts.values() if name in each and 100 * own >= self._predicted(each)
        )
        joint = {other for each in unions for other in each} - {name}
        return [
            s.state
            for k, s in self.streams.items()
            if k in joint and 30 * self._predicted([k]) >= own
        ]

    def _witnesses(self, parts: Parts) -> list[Witness]:
        """One for each limit state that is asked for, and one for the rest of each union."""
        left, found = dict(self.streams), []
        for each in sorted(parts.values(), key=len):
            if streams := [left.pop(name) for name in each if name in left]:
                found.append(Witness(streams, self.target_beta, self._random(20, streams[0].state)))
        return found

    def _sampled(self, parts: Parts, cov: float, most: int, progress: Progress) -> dict[str, Union]:
        witnesses = self._witnesses(parts)
        for witness in witnesses:
            witness.look()
        for name, stream in self.streams.items():
            stream.others = self._others(name, parts)

        def union(names: Sequence[str]) -> Union:
            heard = [w.finding for w in witnesses if any(s.state.name in names for s in w.streams)]
            bound = sum(f.probability for f in heard) if all(f.bound for f in heard) else None
            return Union([self.streams[name] for name in names if name in self.streams], bound)

        def objects(witness: Witness) -> bool:
            return witness.objects(Union(witness.streams).totals()[0])

        unions = {k: union(v) for k, v in parts.items() if self.streams.keys() & set(v)}
        _sample(unions.values(), cov, most, progress)
        for effort in EFFORTS:
            witnesses = list(filter(objects, witnesses))
            for witness in witnesses:
                witness.mend(Union(witness.streams).totals()[0])
                witness.look(effort)
            _sample(unions.values(), cov, most, progress)
        for witness in filter(objects, witnesses):
            self.disputed |= {s.state.name: witness.finding.probability for s in witness.streams}
        return unions

    def estimates(
        self, parts: Parts, cov: float, most_samples: int = MOST_SAMPLES, progress: Progress = None
    ) -> dict[str, Estimate]:
        """For each name in `parts`, the chance of any of the limit states that it lists."""
        known = {s.name: e for s in self.states if (e := _certain(s, self.pilot.effects[s.name]))}
        sure = {name for name, estimate in known.items() if estimate.probability}
        open_ = {name: each for name, each in parts.items() if not sure & set(each)}
        for state in self.states:
            if state.name not in known and any(state.name in each for each in open_.values()):
                self.streams[state.name] = self._stream(state, open_)
        unions = self._sampled(open_, cov, most_samples, progress)

        def estimate(name: str) -> Estimate:
            if name not in unions:
                return max(
                    (known[k] for k in parts[name] if k in known), key=lambda e: e.probability
                )
            confirmed = not self.disputed.keys() & set(parts[name])
            return replace(unions[name].estimate(name), confirmed=confirmed)

        return {name: estimate(name) for name in parts}
