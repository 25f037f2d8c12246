"""The tables and figures of a calculation on one beam."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from groundbeam.display import plots
from groundbeam.display.text import Text, fixed, percent, plain, table
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.materials import DESIGN_SIGMAS
from groundbeam.mechanics.units import Array
from groundbeam_footing.codes.sp.section_checks import number
from groundbeam_footing.display import checks
from groundbeam_footing.display.input_tables import fixed_inputs, load_totals, random_inputs
from groundbeam_footing.report.results import MET, Check
from groundbeam_footing.studies.assumptions import Assumption

__all__ = [
    "NOTICEABLE",
    "code_check",
    "draw_assumptions",
    "draw_causes",
    "draw_effects",
    "draw_steps",
    "fixed_inputs",
    "load_totals",
    "random_inputs",
    "verdict",
]

NOTICEABLE = 0.05  # a change in β that is more than sampling error


def verdict(name: str, found: Check, assumptions: Sequence[Assumption]) -> Text:
    """The case's name and outcome, how firm that is, and all that a reader must know beside it."""
    said = [
        f"Case: {plain(name)}",
        f"**{plain(checks.verdict(found))}**",
        checks.robustness(found, assumptions),
    ]
    said += [f"**Warning.** {plain(warning)}" for warning in found.warnings]
    return Text("\n\n".join([*said, *map(plain, found.notes)]))


def code_check(found: Check) -> Text:
    """The utilisations, and then each one's formulas with their numbers."""
    if not found.code:
        return Text("There is none: it needs actions with kinds, or a limit on the pressure.")
    rows = [(*row[:-1], plain(row[-1])) for row in checks.code_rows(found)]
    blocks = [
        table(checks.CODE_HEADER, rows).markdown,
        "Each is worked below, in kN and m unless it says otherwise.",
    ]
    for name, each in found.code.items():
        acting, allowed, used = map(number, (each.acting, each.allowed, each.utilisation))
        ratio = f"{acting} {each.unit} against {allowed} is {used}"
        blocks.append(f"**{checks.spoken(name).capitalize()}** ({each.clause}): {ratio}.")
        blocks.append("\n".join(f"- {_subscripted(line)}." for line in each.working))
    return Text("\n\n".join(blocks))


def _subscripted(line: str) -> str:
    """R_bt,ser as mathematics, which every one of our outputs can show."""
    symbols = {"ξ": r"\xi", "σ": r"\sigma", "ψ": r"\psi", "φ": r"\varphi"}

    def typeset(found: re.Match[str]) -> str:
        letter, prime, index = found[1], "'" * bool(found[2]), found[3] or found[4]
        return f"${symbols.get(letter, letter)}{prime}_{{{index}}}$"

    return re.sub(
        r"(?<![^\W\d])([^\W\d_])(′?)(?:_([A-Za-z]+(?:,(?:ser|max))?)|(?<=[hφ])([02]))",
        typeset,
        line,
    )


def draw_assumptions(found: Check, assumptions: Sequence[Assumption]) -> None:
    """A tornado: each bar runs from the case's β to its β with one assumption changed."""

    def moved(each: Assumption, name: str) -> float:
        return each.limit_states[name].beta - found.limit_states[name].beta if each.check else 0.0

    ordered = sorted(assumptions, key=lambda each: -abs(moved(each, "strength")))
    count = len(found.targets)
    panels = plots.grid(1, count, 1.3 + 0.3 * len(ordered), sharey=True, squeeze=False)[0]
    panels[0].get_gridspec().update(left=0.3, right=0.99, wspace=0.12)
    for ax, (name, target) in zip(panels, found.targets.items(), strict=True):
        given, values = found.limit_states[name].beta, [target]
        for row, each in enumerate(ordered):
            if each.check is None:
                ax.annotate("no result", (given, row), (4, -3), textcoords="offset points", size=8)
                continue
            met, change = each.check.verdicts[name] == MET, moved(each, name)
            style = {
                "color": plots.BLUE if met else plots.RED,
                "hatch": "" if met else "///",
                "ec": "white",
            }
            ax.barh(
                row, change, 0.62, given, label="target met" if met else "target not met", **style
            )
            side: dict[str, Any] = {
                "ha": "left" if change >= 0 else "right",
                "va": "center",
                "size": 8,
            }
            text = checks.beta(each.limit_states[name])
            ax.annotate(
                text,
                (given + change, row),
                (3 if change >= 0 else -3, 0),
                textcoords="offset points",
                **side,
            )
            values.append(given + change)
        ax.axvline(given, color="black", lw=1, ls="-", label="as given")
        ax.axvline(target, color="black", lw=1.2, ls=":", label="target")
        low, high = min(given, *values), max(given, *values)
        room = (0.12 + 0.09 * count) * max(high - low, 0.5)
        ax.set(title=checks.spoken(name), xlabel="β", xlim=(low - room, high + room))
        ax.grid(axis="y", visible=False)
        ax.locator_params(axis="x", nbins=4, prune="both")
    labels = [each.what for each in ordered]
    panels[0].set(ylim=(len(labels) - 0.4, -0.6), yticks=range(len(labels)), yticklabels=labels)
    panels[0].tick_params(axis="y", labelsize=9)
    plots.show()


def draw_effects(beam: Beam, limits: Limits, x_m: Array, mean: Array, std: Array) -> None:
    """w, M and Q with their scatter, between the capacities at mean and at design strengths.

    A fourth row of `mean` and `std` is the contact pressure.
    """
    *panels, last = plots.grid(len(mean), 1, 1.85 * len(mean) + 0.85, sharex=True)
    for ax, label in zip([*panels, last], [*plots.EFFECT_LABELS, "pressure, kPa"], strict=False):
        ax.set_ylabel(label)
    last.set_xlabel("position x, m")
    panels = [*panels, last][:3]
    panels[0].invert_yaxis()
    plots.along(panels, x_m, mean[:3], "mean")
    plots.band(panels, x_m, mean[:3], std[:3], "± 2 std")
    if len(mean) > 3:
        last.plot(x_m, mean[3])
        low = np.maximum(mean[3] - 2 * std[3], 0 if beam.lift_off else -np.inf)
        last.fill_between(x_m, low, mean[3] + 2 * std[3], color=plots.BLUE, alpha=0.18, lw=0)
        last.axhline(0, color="black", lw=0.6, ls="-")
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
    singles = ("bending", "shear", "overturning", "deflection", "uneven_settlement")
    names = [name for name in singles if name in found.limit_states]
    names = [name for name in names if name != "overturning" or found.limit_states[name].places]
    where, why = plots.grid(1, 2, 1.4 + 0.5 * max(len(names), 3), sharey=True, width_ratios=[3, 2])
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
    where.set(
        ylim=(len(names) - 0.5, -0.7),
        yticks=range(len(names)),
        yticklabels=[name.replace("_", "\n") for name in names],
    )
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
