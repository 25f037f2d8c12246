"""The random factor on each piece of load, in each combination of the actions."""

from copy import copy
from typing import Protocol, Self

import numpy as np
from scipy.special import ndtr, ndtri

from groundbeam.mechanics.actions import GUMBEL_SCALE, Action, Combination, Kind, combinations
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.mesh import Pieces
from groundbeam.mechanics.soil import RandomField
from groundbeam.mechanics.units import Array
from groundbeam.simulation.variables import Rows, Variables


class _Source(Protocol):
    """One independent cause of load, with a value for each of its pieces or one for them all."""

    def values(self, u: Array, case: Combination) -> Array: ...

    def pull_back(self, u: Array, case: Combination, by_values: Array, gradient: Array) -> None: ...

    def leaders(self, case: Combination) -> list[Variables]:
        """Those of its variables that could be extreme."""


class _Steady:
    """A load with its own scatter, or an action that is always there."""

    def __init__(self, variables: Variables, name: str | None = None) -> None:
        self.variables, self.name = variables, name

    def _sign(self, case: Combination) -> int:
        return -1 if self.name in case.reversed else 1

    def values(self, u: Array, case: Combination) -> Array:
        return -self.variables.values(u) if self._sign(case) < 0 else self.variables.values(u)

    def pull_back(self, u: Array, case: Combination, by_values: Array, gradient: Array) -> None:
        self.variables.pull_back(u, self._sign(case) * by_values, gradient)

    def leaders(self, case: Combination) -> list[Variables]:
        return [self.variables]


def ordinary_level(kind: Kind, reversible: bool, score: Array) -> Array:
    """Over its characteristic value, while another leads: absent, or one period's maximum."""
    exceeded = 2 * ndtr(-np.abs(score)) if reversible else ndtr(-score)
    exceeded = np.clip(exceeded / (1 - kind.absent), 1e-300, 1 - 1e-16)
    mean, cov = kind.maximum(1)
    level = 1 - GUMBEL_SCALE * cov * (np.log(-np.log1p(-exceeded)) + np.euler_gamma)
    return (
        mean * np.maximum(level, 0) * (exceeded < 1 - 1e-15) * (np.sign(score) if reversible else 1)
    )


class _Varying:
    """A variable action: a factor that never changes, times its level in this combination."""

    def __init__(self, action: Action, kind: Kind, rows: Rows) -> None:
        self.action, self.kind, self.linear = action, kind, rows.linear
        self.lasting = rows.add(RandomField(kind.factor_mean, kind.factor_cov), "normal")
        self.greatest = rows.add(RandomField(*kind.maximum(kind.periods)), "gumbel")
        self.ordinary = rows.add(RandomField(1.0, 1.0), "normal").rows

    def _ordinary(self, score: Array) -> Array:
        if not self.linear:
            return ordinary_level(self.kind, self.action.reversible, score)
        levels = ordinary_level(
            self.kind, self.action.reversible, ndtri(np.arange(0.5, 4000) / 4000)
        )
        return levels.mean() + levels.std() * score

    def values(self, u: Array, case: Combination) -> Array:
        if case.leading == self.action.name:
            level = self.greatest.values(u) * (-1 if case.leading in case.reversed else 1)
        else:
            level = self._ordinary(u[self.ordinary]) * (case.leading is not None)
        return np.maximum(self.lasting.values(u), 0) * level

    def pull_back(self, u: Array, case: Combination, by_values: Array, gradient: Array) -> None:
        # The ordinary level takes a long step, since it is flat where the action is absent.
        for rows, step in (
            (self.lasting.rows, 0.01),
            (self.greatest.rows, 0.01),
            (self.ordinary, 1),
        ):
            shift = np.zeros((len(u), 1))
            shift[rows] = step
            rise = self.values(u + shift, case) - self.values(u - shift, case)
            gradient[rows] = by_values * rise / (2 * step)

    def leaders(self, case: Combination) -> list[Variables]:
        return [self.greatest] * (case.leading == self.action.name)


def _source(action: Action, rows: Rows) -> _Source:
    if action.kind and action.varies:
        return _Varying(action, action.kind, rows)
    return _Steady(rows.add(RandomField(*action.in_50_years()), action.distribution), action.name)


class Loading:
    """A beam's sources of load. A piece that none of them moves keeps the factor 1."""

    def __init__(self, beam: Beam, pieces: Pieces, rows: Rows) -> None:
        self.cases, self.count = combinations(beam.acting), len(pieces.load)
        self.sources: list[tuple[_Source, Array]] = []
        for index, load in enumerate(beam.loads):
            if load.cov:
                own, decay = np.flatnonzero(pieces.load == index), getattr(load, "decay_per_m", 0.0)
                x = pieces.points_m[own, 1] if decay else None
                variables = rows.add(RandomField(1.0, load.cov, decay), load.distribution, x)
                self.sources.append((_Steady(variables), own))
        for action in beam.acting:
            owners = [i for i, load in enumerate(beam.loads) if load.action == action.name]
            self.sources.append(
                (_source(action, rows), np.flatnonzero(np.isin(pieces.load, owners)))
            )

    def in_case(self, index: int) -> Self:
        part = copy(self)
        part.cases = [self.cases[index]]
        return part

    def only(self, kept: Array) -> Self:
        """For the pieces where `kept` is true."""
        part, places = copy(self), np.cumsum(kept) - 1
        part.count, part.sources = int(kept.sum()), []
        for source, own in ((s, own) for s, own in self.sources if kept[own].any()):
            if isinstance(source, _Steady) and source.variables.field.decay_per_m:
                source = _Steady(source.variables.only(kept[own]))
            part.sources.append((source, places[own[kept[own]]]))
        return part

    @property
    def long_tailed(self) -> list[Variables]:
        """The variables that can raise an effect much further than a normal one would."""
        found = (v for source, _ in self.sources for c in self.cases for v in source.leaders(c))
        return [v for v in dict.fromkeys(found) if v.distribution != "normal" and v.process.size]

    def sizes(self, u: Array) -> Array:
        """As (piece, realisation), with all the realisations of one combination side by side."""
        sizes = np.ones((self.count, len(self.cases), u.shape[1]))
        for index, case in enumerate(self.cases):
            for source, own in self.sources:
                in_a_row = own[-1] - own[0] == len(own) - 1  # a slice is much the faster
                sizes[slice(own[0], own[-1] + 1) if in_a_row else own, index] = source.values(
                    u, case
                )
        return sizes.reshape(self.count, -1)

    def pull_back(self, u: Array, by_sizes: Array) -> Array:
        """A gradient by `u` from one by the sizes of a single combination."""
        gradient, (case,) = np.zeros_like(u), self.cases
        for source, own in self.sources:
            along = isinstance(source, _Steady) and source.variables.field.decay_per_m
            source.pull_back(
                u, case, by_sizes[own] if along else by_sizes[own].sum(0)[None], gradient
            )
        return gradient
