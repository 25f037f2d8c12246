"""The figures of a calculation on one beam."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from groundbeam.display import HIGHEST_BETA, plots
from groundbeam.display.text import fixed, percent
from groundbeam.mechanics.beam import Beam, Limits
from groundbeam.mechanics.materials import DESIGN_SIGMAS
from groundbeam.mechanics.units import Array
from groundbeam_footing.display import checks
from groundbeam_footing.report.results import MET, Check
from groundbeam_footing.sampling.estimate import Estimate
from groundbeam_footing.studies.assumptions import NOTICEABLE, Assumption

SINGLE_LIMIT_STATES = ("bending", "shear", "overturning", "deflection", "uneven_settlement")
SOURCE_HATCHES = ("", "///", "..", "\\\\\\", "xx")  # for `checks.SOURCES`


def draw_assumptions(found: Check, assumptions: Sequence[Assumption]) -> None:
    """A tornado chart: each bar runs from the case's β to its β with one assumption changed."""

    def effect_on_strength(assumption: Assumption) -> float:
        if assumption.check is None:
            return 0.0
        return abs(assumption.limit_states["strength"].beta - found.limit_states["strength"].beta)

    ordered = sorted(assumptions, key=effect_on_strength, reverse=True)
    count = len(found.targets)
    panels = plots.grid(1, count, 1.3 + 0.3 * len(ordered), sharey=True, squeeze=False)[0]
    panels[0].get_gridspec().update(left=0.3, right=0.99, wspace=0.12)
    for ax, name in zip(panels, found.targets, strict=True):
        _draw_tornado(ax, found, name, ordered)
    labels = [assumption.what for assumption in ordered]
    panels[0].set(ylim=(len(labels) - 0.4, -0.6), yticks=range(len(labels)), yticklabels=labels)
    panels[0].tick_params(axis="y", labelsize=9)
    plots.show()


def _draw_tornado(ax: Axes, check: Check, name: str, assumptions: Sequence[Assumption]) -> None:
    """The panel of one limit state."""
    case_beta = check.limit_states[name].beta
    target = check.targets[name]
    betas = [case_beta, target]
    for row, assumption in enumerate(assumptions):
        if assumption.check is None:
            ax.annotate("no result", (case_beta, row), (4, -3), textcoords="offset points", size=8)
            continue
        estimate = assumption.limit_states[name]
        change = estimate.beta - case_beta
        if assumption.check.verdicts[name] == MET:
            colour, hatch, label = plots.BLUE, "", "target met"
        else:
            colour, hatch, label = plots.RED, "///", "target not met"
        ax.barh(row, change, 0.62, case_beta, label=label, color=colour, hatch=hatch, ec="white")
        bar_end = case_beta + change
        rises = change >= 0
        ax.annotate(
            checks.beta(estimate),
            (bar_end, row),
            (3 if rises else -3, 0),
            textcoords="offset points",
            ha="left" if rises else "right",
            va="center",
            size=8,
            bbox={"fc": "white", "ec": "none", "pad": 0.5},  # over the target's line
        )
        betas.append(bar_end)
    ax.axvline(case_beta, color="black", lw=1, ls="-", label="as given")
    ax.axvline(target, color="black", lw=1.2, ls=":", label="target")
    low, high = min(betas), max(betas)
    # With more panels each is narrower, so its labels take a greater share of it.
    room = (0.12 + 0.09 * len(check.targets)) * max(high - low, 0.5)
    ax.set(title=checks.spoken(name), xlabel="reliability index β", xlim=(low - room, high + room))
    ax.grid(axis="y", visible=False)
    ax.locator_params(axis="x", nbins=4, prune="both")


def draw_effects(beam: Beam, limits: Limits, x_m: Array, mean: Array, std: Array) -> None:
    """w, M and Q with their scatter, between the capacities at mean and at design strengths.

    `mean` and `std` are shaped (effect, position). A fourth effect is the contact pressure.
    """
    panels = list(plots.grid(len(mean), 1, 1.85 * len(mean) + 0.85, sharex=True))
    names, labels = [*plots.EFFECT_NAMES, "soil pressure"], [*plots.EFFECT_LABELS, "kPa"]
    for ax, name, label in zip(panels, names, labels, strict=False):
        ax.set_ylabel(f"{name}\n{label}")
    panels[-1].set_xlabel("position x, m")
    deflection, moment, shear = panels[:3]
    deflection.invert_yaxis()
    plots.along(panels[:3], x_m, mean[:3], "mean")
    plots.band(panels[:3], x_m, mean[:3], std[:3], "mean ± 2 std")
    if len(mean) > 3:
        _draw_pressure(panels[-1], x_m, mean[3], std[3], beam.lift_off)

    at_mean = {"color": plots.GREY, "ls": "--", "label": "capacity at mean strengths"}
    at_design = {"color": plots.RED, "ls": "-.", "label": "at design strengths, or the limit"}
    if limits.deflection_m:
        deflection.axhline(1e3 * limits.deflection_m, lw=1.2, **at_design)
    # Every strength lies u standard deviations from its mean.
    for u, style in ((0.0, at_mean), (-DESIGN_SIGMAS, at_design)):
        shear_kn = beam.shear_capacity_kn(u, u, u)
        moment.axhline(beam.bending_capacity_knm(u, u), lw=1.2, **style)
        moment.axhline(-beam.bending_capacity_knm(u, u, hogging=True), lw=1.2, **style)
        shear.axhline(shear_kn, lw=1.2, **style)
        shear.axhline(-shear_kn, lw=1.2, **style)
    plots.show()


def _draw_pressure(ax: Axes, x_m: Array, mean: Array, std: Array, lift_off: bool) -> None:
    ax.plot(x_m, mean)
    low = mean - 2 * std
    if lift_off:
        low = np.maximum(low, 0)
    ax.fill_between(x_m, low, mean + 2 * std, color=plots.BLUE, alpha=0.18, lw=0)
    ax.axhline(0, color="black", lw=0.6, ls="-")


def draw_causes(found: Check, x_m: Array) -> None:
    """Where each limit state is reached, and what brings it about."""
    names = [name for name in SINGLE_LIMIT_STATES if name in found.limit_states]
    if "overturning" in names and not found.limit_states["overturning"].places:
        names.remove("overturning")
    where, why = plots.grid(1, 2, 1.4 + 0.5 * max(len(names), 3), sharey=True, width_ratios=[3, 2])
    where.get_gridspec().update(left=0.12, wspace=0.08)
    for row, name in enumerate(names):
        _draw_places(where, row, found.limit_states[name], x_m)
        _draw_shares(why, row, found.limit_states[name])
    margin = np.ptp(x_m) / 20
    where.set(xlabel="position x, m", xlim=(x_m[0] - margin, x_m[-1] + margin))
    where.set(
        ylim=(len(names) - 0.5, -0.7),
        yticks=range(len(names)),
        yticklabels=[name.replace("_", "\n") for name in names],
    )
    why.set(xlabel="share in failure, %", xlim=(0, 100))
    plots.show()


def _draw_places(ax: Axes, row: int, estimate: Estimate, x_m: Array) -> None:
    """A marker at each place of failure, whose area shows its share."""
    if not estimate.places:
        reason = "never reached" if estimate.certain else "too rare to place"
        ax.text((x_m[0] + x_m[-1]) / 2, row, reason, ha="center", va="center")
    for x, mode, share in estimate.places:
        marker = "^" if mode in ("hogging", "uplift") else "o"
        ax.scatter(x, row, s=8 + 500 * share, c=plots.BLUE, marker=marker, alpha=0.6, lw=0)
        if share >= 0.1:
            label = percent(share, 0)
            ax.annotate(label, (x, row), (0, 10), textcoords="offset points", ha="center", size=8)


def _draw_shares(ax: Axes, row: int, estimate: Estimate) -> None:
    """One bar, divided among the sources of scatter."""
    left = 0.0
    for source, colour, hatch in zip(checks.SOURCES, plots.COLOURS, SOURCE_HATCHES, strict=False):
        share = 100 * estimate.shares.get(source, 0)
        if share:
            ax.barh(row, share, 0.5, left, color=colour, hatch=hatch, ec="white", label=source)
            left += share


def draw_steps(betas: Mapping[str, Mapping[str, float]], targets: Mapping[str, float]) -> None:
    """β after each step, for each limit state in `targets`, as arrows from the step before."""
    panels = plots.grid(1, len(targets), 4.1, sharey=True)
    panels[0].get_gridspec().update(left=0.25, right=0.99, wspace=0.1)
    for ax, (name, target) in zip(panels, targets.items(), strict=True):
        values = [step[name] for step in betas.values()]
        _draw_arrows(ax, values)
        low, high = min(values), max(values)
        if low - 1 < target < high + 1:
            ax.axvline(target, color="black", lw=0.8, ls=":", label="target")
        ax.set(title=name, xlabel="reliability index β")
        # Widen the axis to leave room for the labels.
        middle = (high + low) / 2
        half_width = 0.7 * max(high - low, 0.8)
        left, right = ax.get_xlim()
        ax.set_xlim(min(middle - half_width, left), max(middle + half_width, right))
    panels[0].set(ylim=(len(betas) - 0.6, -0.7), yticks=range(len(betas)), yticklabels=list(betas))
    plots.show()


def _draw_arrows(ax: Axes, betas: list[float]) -> None:
    before = betas[0]
    for row, after in enumerate(betas):
        if row == 0:
            marker, colour, label = "o", plots.GREY, "_start"  # the legend skips a leading _
        elif after < before - NOTICEABLE:
            marker, colour, label = "<", plots.RED, "the shortcut was unsafe"
        elif after > before + NOTICEABLE:
            marker, colour, label = ">", plots.BLUE, "the shortcut was safe"
        else:
            marker, colour, label = "o", plots.GREY, "no real change"
        ax.plot([before, after], [row, row], color=colour, ls="-")
        ax.plot(after, row, marker=marker, color=colour, ls="none", label=label)
        text = f"> {HIGHEST_BETA}" if after > HIGHEST_BETA else fixed(after, 2)
        ax.annotate(text, (after, row), (0, 6), textcoords="offset points", ha="center", size=8)
        before = after
