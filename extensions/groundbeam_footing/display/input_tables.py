"""The tables of a calculation's inputs."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

from groundbeam.display.text import Text, plain, sig, table
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.loads import Force, Load
from groundbeam.mechanics.materials import Materials
from groundbeam.mechanics.soil import RandomField
from groundbeam_footing.display import totals

RANDOM_HEADER = ("quantity", "law", "mean", "cov", "correlation")


def _given(value: float) -> str:
    return f"{value:.6g}".replace("-", "−")


def fixed_values(beam: Beam, limits: Limits) -> dict[str, Any]:
    """The exact inputs, by the case file's names, with the defaults that were taken."""
    given: dict[str, Any] = {}
    if beam.section:
        sizes = asdict(beam.section).items()
        given |= {k: v for k, v in sizes if v or "steel" in k or "stirrup" in k}
    given |= {"length_m": beam.length_m or "infinite", "contact_width_m": beam.base_width_m}
    given |= {
        "stiffness_knm2": beam.stiffness_knm2 or "from the section",
        **beam.soil.exact_inputs(),
    }
    given |= {k: v for k, v in asdict(limits).items() if v is not None or k == "deflection_m"}
    if beam.materials:
        concrete = beam.materials.concrete
        given |= {"gamma_bt": concrete.tensile_factor, "control": concrete.control}
        given |= {"modulus_law": concrete.modulus_law}
    options = ("cracking", "cracking_model", "shear_model", "shear_section", "lift_off")
    return given | {key: getattr(beam, key) for key in options}


def as_shown(values: dict[str, Any]) -> dict[str, str]:
    shown = {}
    for name, value in values.items():
        if value is None or isinstance(value, bool):
            shown[name] = str(value).lower()
        else:
            shown[name] = value if isinstance(value, str) else _given(value)
    return shown


def fixed_inputs(beam: Beam, limits: Limits) -> Text:
    pairs = [(f"`{name}`", value) for name, value in as_shown(fixed_values(beam, limits)).items()]
    half = -(-len(pairs) // 2)
    rows = [(*a, *b) for a, b in zip(pairs[:half], [*pairs[half:], ("", "")], strict=False)]
    return table(["input", "value"] * 2, rows)


def _correlation(field: RandomField) -> str:
    if not field.cov or not (field.decay_per_m or field.wave_per_m):
        return "full" if field.cov else ""
    wave = f", wave {_given(field.wave_per_m)}" if field.wave_per_m else ""
    return f"decay {_given(field.decay_per_m)}{wave} per m"


def _strength_rows(materials: Materials) -> list[tuple[str, ...]]:
    concrete, tied = materials.concrete, "with the cube strength"
    strengths = [
        (f"cube strength of {concrete.name}", concrete.cube_mpa, ""),
        ("prism strength", concrete.prism_mpa, tied),
        ("tensile strength", concrete.tensile_mpa, tied * (concrete.control == "cube")),
        (f"yield of {materials.bars.name} bars", materials.bars.yield_mpa, ""),
        (f"yield of {materials.stirrups.name} stirrups", materials.stirrups.yield_mpa, ""),
    ]
    return [
        (f"{name}, MPa", "normal", sig(normal.mean, 4), sig(normal.cov), note)
        for name, normal, note in strengths
    ]


def random_rows(beam: Beam, escape: Callable[[str], str]) -> list[tuple[str, ...]]:
    """A row under `RANDOM_HEADER` for each input that scatters. `escape` guards users' names."""
    rows = _strength_rows(beam.materials) if beam.materials else []

    def add(name: str, distribution: str, field: RandomField) -> None:
        law = distribution if field.cov else "exact"
        rows.append((name, law, _given(field.mean), _given(field.cov), _correlation(field)))

    for name, field in beam.soil.random_inputs(beam.uncracked_stiffness_knm2()).items():
        add(
            name,
            "lognormal",
            replace(
                field,
                mean=round(field.mean, 3) if 0.1 < field.mean < 1 else field.mean,
                cov=float(f"{field.cov:.3g}"),
            ),
        )
    if beam.soil.mean_cov:
        add("factor on the whole soil", "lognormal", RandomField(1, beam.soil.mean_cov))
    for action in beam.acting:
        mean, cov = (float(f"{value:.3g}") for value in action.in_50_years())
        law = "Gumbel × normal" if action.varies else action.distribution
        kind = f" ({action.kind.name}{', in 50 years' * action.varies})" if action.kind else ""
        add(
            f"factor on {escape(action.name)}{kind}{', either way' * action.reversible}",
            law,
            RandomField(mean, cov),
        )
    for load in (load for load in beam.loads if load.action is None):
        size, decay = (
            (load.force_kn, None) if isinstance(load, Force) else (load.load_kn_m, load.decay_per_m)
        )
        add(_named(load), load.distribution, RandomField(size, load.cov, decay or 0))
        rows[-1] = rows[-1] if decay is not None else (*rows[-1][:-1], "")
    for error in beam.errors if beam.section else ():
        side = "capacity" if error.on_capacity else "effect"
        name = f"model error of the {error.limit_state} {side}"
        add(name, "lognormal", RandomField(round(error.mean_for(beam.parts()[0]), 3), error.cov))
    return rows


def random_inputs(beam: Beam) -> Text:
    return Text(table(RANDOM_HEADER, random_rows(beam, plain)).markdown + _of_actions(beam))


def load_totals(beam: Beam, notes: Sequence[str] = ()) -> Text:
    """The totals by action, and then `notes` on how a table of loads was read."""
    header, *rows = totals.rows(beam)
    summed = table(header, [(plain(action), *rest) for action, *rest in rows])
    return Text("\n\n".join([summed.markdown, *map(plain, notes)]))


def _place(load: Load) -> str:
    if isinstance(load, Force):
        return f"at {_given(load.x_m)} m" + f", {_given(load.width_m)} m wide" * bool(load.width_m)
    return f"from {_given(load.from_m)} to {_given(load.to_m)} m"


def _named(load: Load) -> str:
    if isinstance(load, Force):
        return (
            f"force {_place(load)}"
            + f", with {_given(load.moment_knm)} kN·m" * bool(load.moment_knm)
            + ", kN"
        )
    end = load.load_kn_m + load.rise_kn_m
    return (
        f"strip {_place(load)}" + f", changing to {_given(end)}" * bool(load.rise_kn_m) + ", kN/m"
    )


def _of_actions(beam: Beam) -> str:
    """The loads that an action's factor multiplies."""
    rows = []
    for load in (load for load in beam.loads if load.action is not None):
        if isinstance(load, Force):
            size = f"{_given(load.force_kn)} kN" + f" and {_given(load.moment_knm)} kN·m" * bool(
                load.moment_knm
            )
        else:
            end = f" to {_given(load.load_kn_m + load.rise_kn_m)}" * bool(load.rise_kn_m)
            size = f"{_given(load.load_kn_m)}{end} kN/m"
        rows.append((plain(str(load.action)), _place(load), size))
    lead = "\n\nEach action's factor multiplies these loads, which a kind makes characteristic.\n\n"
    return (lead + table(["action", "place", "load"], rows).markdown) * bool(rows)
