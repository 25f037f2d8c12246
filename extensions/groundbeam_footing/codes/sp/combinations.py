"""The code's combinations of a beam's loads, by SP 20, and the elastic beam under each of them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import permutations, product
from math import prod
from typing import NamedTuple

import numpy as np

from groundbeam.errors import InputError
from groundbeam.mechanics.actions import Action
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.loads import Force
from groundbeam.mechanics.materials import NORMATIVE_SIGMAS
from groundbeam.mechanics.mesh import Solution
from groundbeam.mechanics.units import Array
from groundbeam.simulation.build import model_of
from groundbeam.simulation.model import Model

LEADING, SECOND, FURTHER = 1.0, 0.9, 0.7  # the combination factors; unverified
MOST_COMBINATIONS = 5000
WITHOUT_KIND = 1.2, 0.9  # on the 95% and the 5% value of a load that is given by its mean


class Factored(NamedTuple):
    """A sum of groups of loads: its name, the factor on each load, and the part that lasts."""

    name: str
    factors: Array
    lasting: Array


def _term(name: str, factor: float, mask: Array, lasting: float = 1.0) -> Factored:
    return Factored(
        f"{factor:.3g} × {name}".removeprefix("1 × "), factor * mask, factor * lasting * mask
    )


def _steady_choices(beam: Beam, factored: bool) -> list[list[Factored]]:
    """For each group of loads that is always there, the ways in which it may count."""
    groups, laws = [], {action.name: action for action in beam.acting}
    for action in (action for action in beam.acting if action.kind and not action.varies):
        assert action.kind
        factors = (action.kind.load_factor, action.kind.relieving_factor) if factored else (1.0,)
        groups.append([_term(action.name, factor, _mask(beam, action)) for factor in factors])
    means: dict[str, Array] = {}
    for index, load in enumerate(beam.loads):
        if load.action is None or laws[load.action].kind is None:
            size = load.force_kn if isinstance(load, Force) else load.load_kn_m
            name = load.action or ("loads that pull" if size < 0 else "loads with no action")
            cov = laws[load.action].cov if load.action else load.cov
            means.setdefault(name, np.full(len(beam.loads), np.nan))[index] = NORMATIVE_SIGMAS * cov
    for name, spreads in means.items():
        high, low = (np.nan_to_num(np.maximum(1 + side * spreads, 0)) for side in (1, -1))
        ways = [
            _term(f"the 95% of {name}", WITHOUT_KIND[0], high),
            _term(f"the 5% of {name}", WITHOUT_KIND[1], low),
        ]
        ways = ways if factored else [_term(f"the mean of {name}", 1.0, ~np.isnan(spreads))]
        if name in laws and laws[name].reversible:
            ways.append(Factored(f"−{ways[0].name}", -ways[0].factors, -ways[0].lasting))
        groups.append(ways)
    return groups


def _mask(beam: Beam, action: Action) -> Array:
    return np.array([load.action == action.name for load in beam.loads])


def factored_combinations(beam: Beam, *, factored: bool) -> list[Factored]:
    """Each variable action absent, leading, second or further, with or without load factors."""
    steady, varying = _steady_choices(beam, factored), [a for a in beam.acting if a.varies]
    orders = {(0.0,) * len(varying)}
    if (
        prod(map(len, steady)) * prod(2 + a.reversible for a in varying) * len(varying) ** 2
        > 4 * MOST_COMBINATIONS
    ):
        raise InputError(
            "the code check has too many combinations: join the actions that act together"
        )
    for present in product((False, True), repeat=len(varying)):
        ranks = [i for i in range(len(varying)) if present[i]]
        for first in permutations(ranks, min(len(ranks), 2)):
            given = dict(zip(first, (LEADING, SECOND), strict=False))
            orders.add(tuple(given.get(i, FURTHER * present[i]) for i in range(len(varying))))
    found = []
    for order in sorted(orders):
        terms = []
        for action, share in zip(varying, order, strict=True):
            assert action.kind
            factor = share * (action.kind.load_factor if factored else 1)
            signs = (1, -1)[: 1 + action.reversible] * bool(share)
            terms.append(
                [
                    _term(action.name, s * factor, _mask(beam, action), action.kind.sustained)
                    for s in signs
                ]
            )
        for parts in product(*steady, *filter(None, terms)):
            name = " + ".join(part.name for part in parts).replace("+ -", "− ").replace("+ −", "− ")
            none = np.zeros(len(beam.loads))
            sums = (
                sum((getattr(part, key) for part in parts), none) for key in ("factors", "lasting")
            )
            found.append(Factored(name or "no load", *sums))
    return found


@dataclass(frozen=True)
class ElasticBeam:
    """Uncracked, with mean concrete on mean soil, as a designer's analysis takes it."""

    beam: Beam

    @cached_property
    def model(self) -> Model:
        return model_of(self.beam, linear=True)

    def sizes(self, factors: Array) -> Array:
        """From a factor on each load, as (load, combination), to one on each piece."""
        return np.vstack([factors, np.zeros((2, factors.shape[1]))])[self.model.mesh.pieces.load]

    @cached_property
    def batch(self) -> int:
        """Of combinations, each of which has a shear for every station and inclined crack."""
        return max(1, min(self.model.in_case(0).batch, 10_000 // len(self.model.mesh.nodes_m)))

    def under(self, factors: Array) -> Solution:
        one = self.model.beams(np.zeros((self.model.size, 1)))
        sizes = self.model.held(self.sizes(factors))
        return self.model.rested(one.select(np.zeros(sizes.shape[1], int)), sizes, None, False)
