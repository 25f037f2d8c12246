"""The tables and figures of a calculation on one beam."""

from collections.abc import Mapping

import numpy as np

from groundbeam.display import checks, plots
from groundbeam.display.text import Text, fixed, percent, sig, table
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.loads import Force
from groundbeam.mechanics.materials import DESIGN_SIGMAS
from groundbeam.mechanics.soil import HalfPlane, RandomField
from groundbeam.mechanics.units import Array
from groundbeam.reliability.results import Check

NOTICEABLE = 0.05  # a change in β that is more than sampling error


def _given(value: float) -> str:
    return f"{value:.6g}".replace("-", "−")


def fixed_inputs(beam: Beam, limits: Limits) -> Text:
    section, materials = beam.parts()
    concrete = materials.concrete
    numbers = vars(section) | {"length_m": beam.length_m, "stiffness_knm2": beam.stiffness_knm2}
    if isinstance(beam.soil, HalfPlane):
        names = ("modulus_mpa", "growth_per_m", "poisson", "contact_width_m", "depth_m")
        numbers |= {name: getattr(beam.soil, name) for name in names}
    numbers |= vars(limits) | {"gamma_bt": concrete.tensile_factor}
    absent = {"length_m": "infinite", "stiffness_knm2": "from the section", "deflection_m": "none"}
    shown = {k: absent[k] if v is None else _given(v) for k, v in numbers.items()}
    shown |= {"control": concrete.control, "modulus_law": concrete.modulus_law}
    shown |= {"cracking": str(beam.cracking).lower(), "shear_model": beam.shear_model}
    pairs = [(f"`{name}`", value) for name, value in shown.items()]
    half = -(-len(pairs) // 2)
    rows = [(*a, *b) for a, b in zip(pairs[:half], [*pairs[half:], ("", "")], strict=False)]
    return table(["input", "value"] * 2, rows)


def _correlation(field: RandomField) -> str:
    if not field.cov or not (field.decay_per_m or field.wave_per_m):
        return "full" if field.cov else ""
    wave = f", wave {_given(field.wave_per_m)}" if field.wave_per_m else ""
    return f"decay {_given(field.decay_per_m)}{wave} per m"


def random_inputs(beam: Beam) -> Text:
    materials, rows = beam.parts()[1], []
    concrete, tied = materials.concrete, "with the cube strength"
    strengths = [
        (f"cube strength of {concrete.name}", concrete.cube_mpa, ""),
        ("prism strength", concrete.prism_mpa, tied),
        ("tensile strength", concrete.tensile_mpa, tied * (concrete.control == "cube")),
        (f"yield of {materials.bars.name} bars", materials.bars.yield_mpa, ""),
        (f"yield of {materials.stirrups.name} stirrups", materials.stirrups.yield_mpa, ""),
    ]
    for name, law, note in strengths:
        rows.append((f"{name}, MPa", "normal", sig(law.mean, 4), sig(law.cov), note))

    def add(name: str, distribution: str, field: RandomField) -> None:
        law = distribution if field.cov else "exact"
        rows.append((name, law, _given(field.mean), _given(field.cov), _correlation(field)))

    if isinstance(beam.soil, HalfPlane):
        add("soil compliance at the surface, m²/kN", "lognormal", beam.soil.scatter)
    else:
        add("soil C1, kN/m²", "lognormal", beam.soil.c1_kn_m2)
        add("soil C2, kN", "lognormal", beam.soil.c2_kn)
    for load in beam.loads:
        if isinstance(load, Force):
            rows.append(
                (
                    f"force at {_given(load.x_m)} m, kN",
                    load.distribution if load.cov else "exact",
                    _given(load.force_kn),
                    _given(load.cov),
                    "",
                )
            )
        else:
            name = f"strip from {_given(load.from_m)} to {_given(load.to_m)} m, kN/m"
            add(name, load.distribution, RandomField(load.load_kn_m, load.cov, load.decay_per_m))
    for error in beam.model_errors:
        side = "capacity" if error.on_capacity else "effect"
        name = f"model error of the {error.limit_state} {side}"
        add(name, "lognormal", RandomField(error.mean, error.cov))
    return table(["quantity", "law", "mean", "cov", "correlation"], rows)


def draw_effects(beam: Beam, limits: Limits, x_m: Array, mean: Array, std: Array) -> None:
    """w, M and Q with their scatter, between the capacities at mean and at design strengths."""
    panels = plots.beam_axes(height_in=6.4)
    plots.along(panels, x_m, mean, "mean")
    plots.band(panels, x_m, mean, std, "± 2 std")
    lines = [
        (0.0, "capacity at mean strengths", plots.GREY, "--"),
        (-DESIGN_SIGMAS, "at design strengths, or the limit", plots.RED, "-."),
    ]
    for u, label, colour, dashes in lines:
        shear = beam.shear_capacity_kn(u, u, u)
        moments = beam.bending_capacity_knm(u, u), -beam.bending_capacity_knm(u, u, hogging=True)
        levels = (
            [1e3 * limits.deflection_m] if u and limits.deflection_m else [],
            moments,
            (shear, -shear),
        )
        for ax, each in zip(panels, levels, strict=True):
            for level in each:
                ax.axhline(level, color=colour, ls=dashes, lw=1.2, label=label)
    plots.show()


def draw_causes(found: Check, x_m: Array) -> None:
    """Where each limit state is reached, and what brings it about."""
    names = [name for name in ("bending", "shear", "deflection") if name in found.limit_states]
    where, why = plots.grid(1, 2, 2.9, sharey=True, width_ratios=[3, 2])
    where.get_gridspec().update(left=0.12, wspace=0.08)
    for row, name in enumerate(names):
        estimate, left = found.limit_states[name], 0.0
        if not estimate.places:
            why_not = "never reached" if estimate.certain else "too rare to place"
            where.text(np.mean(x_m[[0, -1]]), row, why_not, ha="center", va="center")
        for x, mode, share in estimate.places:
            marker = "^" if mode in ("hogging", "uplift") else "o"
            where.scatter(x, row, 8 + 500 * share, plots.BLUE, marker=marker, alpha=0.6, lw=0)
            if share >= 0.1:
                shown = {
                    "xytext": (0, 10),
                    "textcoords": "offset points",
                    "ha": "center",
                    "size": 8,
                }
                where.annotate(percent(share, 0), (x, row), **shown)
        for source, colour, hatch in zip(
            checks.SOURCES, plots.COLOURS, ["", "///", "..", "\\\\\\", "xx"], strict=False
        ):
            if share := 100 * estimate.shares.get(source, 0):
                why.barh(row, share, 0.5, left, color=colour, hatch=hatch, ec="white", label=source)
                left += share
    margin = np.ptp(x_m) / 20
    where.set(xlabel="position x, m", xlim=(x_m[0] - margin, x_m[-1] + margin))
    where.set(ylim=(len(names) - 0.5, -0.7), yticks=range(len(names)), yticklabels=names)
    why.set(xlabel="share in failure, %", xlim=(0, 100))
    plots.show()


def draw_steps(betas: Mapping[str, Mapping[str, float]], targets: Mapping[str, float]) -> None:
    """β after each step, for each limit state in `targets`, as arrows from the step before."""
    panels = plots.grid(1, len(targets), 4.1, sharey=True)
    panels[0].get_gridspec().update(left=0.25, right=0.99, wspace=0.1)
    for ax, (name, target) in zip(panels, targets.items(), strict=True):
        values = [step[name] for step in betas.values()]
        for row, (before, after) in enumerate(zip(values[:1] + values, values, strict=False)):
            style = ("o", plots.GREY, "no real change" if row else "_start")
            if after < before - NOTICEABLE:
                style = ("<", plots.RED, "the shortcut was unsafe")
            elif after > before + NOTICEABLE:
                style = (">", plots.BLUE, "the shortcut was safe")
            ax.plot([before, after], [row, row], color=style[1], ls="-")
            ax.plot(after, row, marker=style[0], color=style[1], ls="none", label=style[2])
            text = "> 7.6" if after > 7.6 else fixed(after, 2)
            ax.annotate(text, (after, row), (0, 6), textcoords="offset points", ha="center", size=8)
        if min(values) - 1 < target < max(values) + 1:
            ax.axvline(target, color="black", lw=0.8, ls=":", label="target")
        ax.set(title=name, xlabel="β")
        middle, half = (max(values) + min(values)) / 2, 0.7 * max(np.ptp(values), 0.8)
        ax.set_xlim(min(middle - half, ax.get_xlim()[0]), max(middle + half, ax.get_xlim()[1]))
    panels[0].set(ylim=(len(betas) - 0.6, -0.7), yticks=range(len(betas)), yticklabels=list(betas))
    plots.show()
