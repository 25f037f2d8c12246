"""The loads added up by action, which is how an engineer checks an input."""

from typing import NamedTuple

from groundbeam.display.text import fixed
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.loads import Force, Load

NO_ACTION = "(no action)"


class Total(NamedTuple):
    action: str
    values: str
    """Whether its loads are `characteristic` values or `mean` values."""
    loads: int
    force_kn: float
    moment_knm: float
    """Clockwise, about the middle of the beam, or about x = 0 if the beam is infinite."""


def _force_and_moment(load: Load, centre_m: float) -> tuple[float, float]:
    if isinstance(load, Force):
        return load.force_kn, load.moment_knm + load.force_kn * (load.x_m - centre_m)
    length_m, middle_m = load.to_m - load.from_m, (load.from_m + load.to_m) / 2
    force_kn = (load.load_kn_m + load.rise_kn_m / 2) * length_m
    return force_kn, force_kn * (middle_m - centre_m) + load.rise_kn_m * length_m**2 / 12


def _centre_m(beam: Beam) -> float:
    return (beam.length_m or 0.0) / 2


def by_action(beam: Beam) -> list[Total]:
    """Unfactored. An action that has no loads is listed too, since it may have lost them."""
    kinds: dict[str | None, object] = {action.name: action.kind for action in beam.actions}
    if any(load.action is None for load in beam.loads):
        kinds[None] = None
    totals = []
    for name, kind in kinds.items():
        parts = [_force_and_moment(x, _centre_m(beam)) for x in beam.loads if x.action == name]
        force_kn = round(sum(force for force, _ in parts), 6) + 0.0
        moment_knm = round(sum(moment for _, moment in parts), 6) + 0.0
        values = "characteristic" if kind else "mean"
        totals.append(Total(name or NO_ACTION, values, len(parts), force_kn, moment_knm))
    return totals


def as_dict(beam: Beam) -> dict[str, dict[str, float]]:
    """The keys that the commands' JSON has."""
    totals = by_action(beam)
    return {
        "totals": {total.action: total.force_kn for total in totals},
        "total_moments_knm": {total.action: total.moment_knm for total in totals},
    }


def rows(beam: Beam) -> list[tuple[str, ...]]:
    """A header, and then a row for each action."""
    about = f"moment about x = {_centre_m(beam):g} m, kN·m"
    table: list[tuple[str, ...]] = [("action", "values", "loads", "total force, kN", about)]
    for total in by_action(beam):
        sums = fixed(total.force_kn), fixed(total.moment_knm)
        table.append((total.action, total.values, str(total.loads), *sums))
    return table
