"""Which limit states a check covers, and the series systems that they make up.

A series system fails when any one of its limit states is reached.
"""

from collections.abc import Mapping, Sequence

from groundbeam.errors import InputError, one_of
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.papers.effect_statistics import require_finite_settlement
from groundbeam.simulation.model import Model
from groundbeam_footing.model.limit_states import FACES, LimitState

Systems = Mapping[str, Sequence[str]]
"""For each result that a check reports, the names of its limit states."""

SYSTEMS: Systems = {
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
LIMIT_KEYS = {"deflection": "deflection_m", "uneven_settlement": "relative_settlement"}
"""The field of `Limits` that each limit state of movement needs."""


def _missing_keys(beam: Beam, limits: Limits) -> dict[str, str]:
    """The limit states that this case does not have, each with the key that would add it."""
    missing = {name: key for name, key in LIMIT_KEYS.items() if getattr(limits, key) is None}
    if not beam.lift_off:
        missing["overturning"] = "lift_off"
    return missing


def systems_to_check(beam: Beam, limits: Limits, names: Sequence[str] | None = None) -> Systems:
    """The systems of these `names`, or else all that the case has. Impossible ones are refused."""
    missing = _missing_keys(beam, limits)
    if names is None:
        names = [name for name in SYSTEMS if name not in missing]
    if not names:
        one_of(SYSTEMS, limit_state="")
    systems = {}
    for name in names:
        one_of(SYSTEMS, limit_state=name)
        if name in missing:
            raise InputError(f"the {name} limit state needs {missing[name]}")
        systems[name] = [member for member in SYSTEMS[name] if member not in missing]
    if systems_with("deflection", systems):
        require_finite_settlement(beam)
    return systems


def systems_with(name: str, systems: Systems) -> list[Sequence[str]]:
    """The members of each system to which the limit state of this name belongs."""
    return [members for members in systems.values() if name in members]


def limit_states_of(model: Model, limits: Limits, systems: Systems) -> list[LimitState]:
    """Each limit state that belongs to any of the systems, once."""
    states = []
    for name in FACES:
        if systems_with(name, systems):
            limit = getattr(limits, LIMIT_KEYS[name]) if name in LIMIT_KEYS else None
            states.append(LimitState(name, model, limit))
    return states
