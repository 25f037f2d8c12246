"""How far a verdict rests on its assumptions: β with each of them changed alone."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing import get_context
from typing import Any, NamedTuple

from groundbeam.errors import ConvergenceError, InputError
from groundbeam.mechanics.actions import Action
from groundbeam.mechanics.beam import Beam, Limits, ModelError
from groundbeam.mechanics.loads import Force, Load, Strip
from groundbeam.mechanics.soil import HalfPlane, Pasternak, RandomField, Soil, TypicalSoil
from groundbeam_footing.check import check
from groundbeam_footing.model.elastic_layer import Layer
from groundbeam_footing.model.systems import LIMIT_KEYS
from groundbeam_footing.report.results import Check
from groundbeam_footing.sampling.estimate import Estimate

COV = 0.12  # of each estimate, which is about 0.03 in β
SHEARED = 0.86  # m², Vlasov's C2 over C1 for a layer 3 m deep
MORE_SCATTER, LONGER, DEEPER = 1.5, 3, 2.5


class Change(NamedTuple):
    name: str
    what: str
    beam: Beam
    measured_by: str = ""
    """How to find out, if the assumption is an input that can be measured."""


def _scattered(soil: Soil, cov: float, decay: float) -> Soil:
    """With its cov and its decay times these."""

    def changed(part: Any) -> Any:
        return replace(part, cov=cov * part.cov, decay_per_m=decay * part.decay_per_m)

    if isinstance(soil, Pasternak):
        return replace(soil, c1_kn_m2=changed(soil.c1_kn_m2), c2_kn=changed(soil.c2_kn))
    return changed(soil)


def _named(beam: Beam, typical: TypicalSoil, model: str) -> Soil:
    """The handbook's soil by another model or depth, with the options that `beam` has."""
    soil, width = beam.soil, beam.base_width_m or 1.0
    point = (
        soil.c1_kn_m2.cov == typical.cov
        if isinstance(soil, Pasternak)
        else not getattr(soil, "vertical_scale_m", None)
    )
    other = replace(typical.as_model(model, width, averaged=not point), mean_cov=soil.mean_cov)
    return (
        replace(other, beyond_ends=soil.beyond_ends)
        if isinstance(other, Pasternak) and isinstance(soil, Pasternak)
        else other
    )


def _of_the_soil(beam: Beam, typical: TypicalSoil | None) -> Iterator[tuple[str, str, Soil, str]]:
    soil, stiffness = beam.soil, beam.uncracked_stiffness_knm2()
    sheared = isinstance(soil, Pasternak) and soil.c2_kn.mean > 0
    if isinstance(soil, Layer):
        yield (
            "soil model",
            "springs as stiff as the layer",
            replace(soil.in_the_papers(stiffness), mean_cov=soil.mean_cov),
            "",
        )
    elif typical and beam.length_m:
        yield "soil model", "an elastic layer", _named(beam, typical, "layer"), ""
    elif isinstance(soil, Pasternak):
        c2 = (
            RandomField(0.0)
            if sheared
            else replace(soil.c1_kn_m2, mean=SHEARED * soil.c1_kn_m2.mean)
        )
        yield (
            "soil model",
            "Winkler's springs" if sheared else "springs with a shear layer",
            replace(soil, c2_kn=c2),
            "",
        )
    depth = "a boring down to firm ground"
    if isinstance(soil, HalfPlane) and not typical and soil.growth_per_m:
        slower = replace(soil, growth_per_m=soil.growth_per_m / DEEPER)
        yield "layer depth", f"soil that stiffens {DEEPER:g} times more slowly", slower, depth
    elif isinstance(soil, Layer) and soil.depth_m < float("inf"):
        *upper, lowest = soil.strata
        lowest = replace(lowest, thickness_m=lowest.thickness_m + (DEEPER - 1) * soil.depth_m)
        yield (
            "layer depth",
            f"rock at {DEEPER * soil.depth_m:g} m",
            replace(soil, strata=[*upper, lowest]),
            depth,
        )
    elif typical:
        model = (
            "half-plane" if isinstance(soil, HalfPlane) else "pasternak" if sheared else "winkler"
        )
        deeper = replace(typical, layer_m=DEEPER * typical.layer_m)
        yield "layer depth", f"rock at {deeper.layer_m:g} m", _named(beam, deeper, model), depth
    if (wider := _scattered(soil, MORE_SCATTER, 1)) != soil:
        yield "soil cov", f"{MORE_SCATTER:g} times the soil's cov", wider, "more soundings"
        for how, times in (("longer", 1 / LONGER), ("shorter", LONGER)):
            if (other := _scattered(soil, 1, times)) != soil:
                yield (
                    f"{how} correlation",
                    f"a correlation length {LONGER} times {how}",
                    other,
                    "soundings close together",
                )
    if soil.mean_cov:
        wider = replace(soil, mean_cov=MORE_SCATTER * soil.mean_cov)  # type: ignore[type-var]
        yield (
            "mean cov",
            f"{MORE_SCATTER:g} times the doubt of the soil's mean",
            wider,
            "tests of the site's modulus",
        )


def _together(beam: Beam) -> Beam:
    """Loads with one law that press down share one factor. Those that pull stay apart."""
    actions: dict[str, Action] = {}

    def joined(load: Load) -> Load:
        size = load.force_kn if isinstance(load, Force) else load.load_kn_m
        if not load.cov or size < 0 or (isinstance(load, Strip) and load.decay_per_m):
            return load
        name = f"the {load.distribution} loads with a cov of {load.cov!r}"
        actions[name] = Action(name, load.cov, load.distribution)
        return replace(load, cov=0.0, distribution="normal", action=name)

    loads = [joined(load) for load in beam.loads]
    shared = sum(load.action in actions for load in loads) > len(actions)
    return (
        replace(beam, loads=loads, actions=[*beam.actions, *actions.values()]) if shared else beam
    )


def _apart(beam: Beam) -> Beam:
    """Each load of an action that is always there has its own factor, of the same law."""
    steady = {a.name: a for a in beam.acting if not a.varies and not a.reversible}
    steady = {k: a for k, a in steady.items() if sum(f.action == k for f in beam.loads) > 1}

    def alone(load: Load) -> Load:
        if (action := steady.get(load.action or "")) is None:
            return load
        return replace(
            load, cov=action.in_50_years()[1], distribution=action.distribution, action=None
        )

    return replace(beam, loads=[alone(load) for load in beam.loads])


def changes(
    beam: Beam, errors: Mapping[str, Sequence[ModelError]], typical: TypicalSoil | None = None
) -> list[Change]:
    """Those that apply to this beam. `errors` has the sets `tests` and `jcss`."""
    other = "jcss" if beam.model_errors == tuple(errors["tests"]) else "tests"
    named = {"jcss": "JCSS's model errors", "tests": "model errors from tests"}[other]
    # The errors of the tests belong with the shear that the tests' cracks met.
    section = "crack" if other == "tests" else beam.shear_section
    found = [
        Change(
            "model error", named, replace(beam, model_errors=errors[other], shear_section=section)
        )
    ]
    found += [
        Change(k, what, replace(beam, soil=soil), how)
        for k, what, soil, how in _of_the_soil(beam, typical)
    ]
    if beam.length_m:
        what = "soil that can pull" if beam.lift_off else "soil that cannot pull"
        found.append(Change("lift-off", what, replace(beam, lift_off=not beam.lift_off)))
    if beam.stiffness_knm2 is None:
        what = "no relief by cracking" if beam.cracking else "relief by cracking"
        found.append(Change("cracking", what, replace(beam, cracking=not beam.cracking)))
    if (together := _together(beam)) != beam:
        found.append(Change("loads together", "loads that move together", together))
    elif (apart := _apart(beam)) != beam:
        found.append(Change("loads together", "lasting loads that move apart", apart))
    return found


@dataclass(frozen=True)
class Assumption:
    name: str
    what: str
    measured_by: str
    check: Check | None
    """None if there was no result, for the reason in `problem`."""
    problem: str = ""

    @property
    def passes(self) -> bool:
        return self.check is not None and self.check.passes

    @property
    def limit_states(self) -> dict[str, Estimate]:
        return self.check.limit_states if self.check else {}

    def as_dict(self) -> dict[str, Any]:
        """A member of the list `assumptions` that `groundbeam check --json` prints."""
        own = (
            self.check.as_dict() if self.check else {"limit_states": {}, "warnings": [self.problem]}
        )
        said = {"name": self.name, "change": self.what, "passes": self.passes}
        return said | {key: own[key] for key in ("limit_states", "warnings")}


def _tried(change: Change, limits: Limits, names: list[str], seed: int) -> Assumption:
    said = change.name, change.what, change.measured_by
    try:
        return Assumption(*said, check(change.beam, limits, seed=seed, cov=COV, limit_states=names))
    except (ConvergenceError, InputError) as error:
        return Assumption(*said, None, str(error))


def tried(
    changed: Sequence[Change],
    limits: Limits,
    seed: int,
    workers: int,
    progress: Callable[[int, int], None] | None = None,
) -> list[Assumption]:
    """Each change's limit states that have a target. Several `workers` are processes."""
    names = ["strength", *(name for name, key in LIMIT_KEYS.items() if getattr(limits, key))]
    each, found = partial(_tried, limits=limits, names=names, seed=seed), list[Assumption]()
    with ExitStack() as stack:
        mapped: Any = map
        if workers > 1:
            pool = ProcessPoolExecutor(min(workers, len(changed)), get_context("spawn"))
            mapped = stack.enter_context(pool).map
        for assumption in mapped(each, changed):
            found.append(assumption)
            if progress:
                progress(len(found), len(changed))
    return found


def most_worth_measuring(found: Check, assumptions: Sequence[Assumption]) -> Assumption | None:
    """The measurable input whose change leaves the least margin, if any lowers it noticeably."""

    def margin(check: Check) -> float:
        return min(check.limit_states[name].beta - beta for name, beta in check.targets.items())

    known = [
        (margin(each.check), i)
        for i, each in enumerate(assumptions)
        if each.check and each.measured_by
    ]
    return assumptions[min(known)[1]] if known and min(known)[0] < margin(found) - 0.05 else None
