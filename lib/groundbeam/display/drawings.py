"""Sketches of a beam, its loads and its section."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

from groundbeam.display import plots
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.loads import Force, Load, Strip, breakpoints, forces, strips
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.soil import Pasternak

__all__ = [
    "CONCRETE",
    "LONGEST_SUM",
    "MOST_LABELS",
    "draw_beam",
    "draw_inclined_crack",
    "draw_simple_span",
]

CONCRETE = "#d9d9d9"
MOST_LABELS = 10
LONGEST_SUM = 20  # in characters, beyond which neighbouring labels overlap


def _clear_of_columns(strip: Strip, loads: Sequence[Load]) -> float:
    """The middle of the strip's longest stretch on which no column is drawn."""
    x = np.unique(
        [*strip.span_m, *np.clip([f.x_m for f in forces(loads) if f.width_m], *strip.span_m)]
    )
    return float(x[np.diff(x).argmax() :][:2].mean())


def _loads(ax: Axes, loads: Sequence[Load]) -> float:
    """Draw strips in layers with the forces above them, and return the top of the drawing."""
    layers: list[float] = []
    for strip in sorted(strips(loads), key=lambda strip: strip.from_m):
        layer = next((i for i, end in enumerate(layers) if end <= strip.from_m), len(layers))
        layers[layer : layer + 1] = [strip.to_m]
        base = 0.55 + 0.5 * layer
        sizes = np.abs([strip.load_kn_m, strip.load_kn_m + strip.rise_kn_m])
        tops = base + 0.45 * (sizes + 1e-9) / (sizes.max() + 1e-9)
        ax.fill_between(strip.span_m, base, tops, color=plots.SKY, alpha=0.3, lw=0)
        if len(strips(loads)) <= MOST_LABELS:
            end = f" to {strip.end_load_kn_m or 0:g}" * bool(strip.rise_kn_m)
            label = f"{strip.load_kn_m:g}{end} kN/m"
            ax.text(
                _clear_of_columns(strip, loads), base + 0.2, label, ha="center", va="center", size=9
            )
    base, places = 0.5 + 0.5 * len(layers), sorted({force.x_m for force in forces(loads)})
    tallest = 0
    for x in places:
        here = [force for force in forces(loads) if force.x_m == x]
        down = sum(force.force_kn for force in here) >= 0
        if width := max(force.width_m for force in here):
            ax.add_patch(
                Rectangle((x - width / 2, 0.5), width, base - 0.3, fc=CONCRETE, ec="black")
            )
        style = {"arrowstyle": "-|>" if down else "<|-", "color": plots.RED, "lw": 1.5}
        if any(force.force_kn for force in here):
            ax.annotate("", (x, base), (x, base + 1.1), arrowprops=style)
        if moments := [force.moment_knm for force in here if force.moment_knm]:
            turn = r"$\curvearrowright$" if sum(moments) >= 0 else r"$\curvearrowleft$"
            ax.text(x, base + 0.65, turn, ha="center", va="center", size=20, color=plots.RED)
        if len(places) <= MOST_LABELS:
            lines = [f"{_summed([force.force_kn for force in here])} kN"]
            lines += [f"{_summed(moments)} kN·m"] * bool(moments)
            ax.text(x, base + 1.15, "\n".join(lines), ha="center", size=8 if here[1:] else 9)
            tallest = max(tallest, len(lines) - 1)
    return base + (1.6 + 0.45 * tallest if places else 0.3)


def _summed(sizes: Sequence[float]) -> str:
    """The loads at one place, each as it was given if there is room."""
    given = [size for size in sizes if size] or [0]
    terms = " + ".join(f"{size:g}" for size in given).replace("+ -", "− ")
    if len(given) > 4 or len(terms) > LONGEST_SUM:
        return f"in all {sum(given):.5g}"
    return terms


def _elevation(ax: Axes, beam: Beam) -> None:
    marks = breakpoints(beam.loads)
    margin = max(np.ptp(marks) / 8, 2.0)
    start, end = (0, beam.length_m) if beam.length_m else (marks[0] - margin, marks[-1] + margin)
    edge = "black" if beam.length_m else "none"
    ax.add_patch(Rectangle((start, 0), end - start, 0.5, fc=CONCRETE, ec=edge))
    ax.hlines([0, 0.5], start, end, color="black", lw=1)
    if not isinstance(beam.soil, Pasternak):
        shades = np.linspace(0.15, 0.6, 12)[:, None]
        strata = getattr(beam.soil, "strata", ())
        if strata:
            moduli = np.array([[stratum.modulus_mpa] for stratum in strata])
            shades = 0.1 + 0.3 * moduli / moduli.max()
            ax.hlines(
                [-0.9] * (strata[-1].thickness_m < np.inf), start, end, color=plots.GREY, lw=2.5
            )
        extent = (start, end, -0.9, 0.0)
        ax.imshow(
            shades,
            cmap="YlOrBr",
            vmin=0,
            vmax=1,
            extent=extent,
            aspect="auto",
            interpolation="nearest" if strata else None,
        )
    else:
        zigzag = np.array([0, 0, 1, -1, 1, -1, 0, 0]) * (end - start) / 160
        coils = np.linspace(start, end, 61)[1::2] + zigzag[:, None]
        ax.plot(coils, np.linspace(0, -0.8, 8), color=plots.GREY, lw=0.7, ls="-")
        ax.hlines(-0.8, start, end, color=plots.GREY, lw=1.5)
    slack = (end - start) / 50
    ax.set(xlim=(start - slack, end + slack), ylim=(-1, _loads(ax, beam.loads)), yticks=[])
    ax.set_xlabel("position x, m" + ("" if beam.length_m else " (the beam runs on both ways)"))
    ax.spines["left"].set_visible(False)
    ax.grid(False)


def _cross_section(ax: Axes, section: Section) -> None:
    b, h, a = section.width_m, section.height_m, section.bar_offset_m
    inset = min(0.6 * a, b / 4)
    out, step = section.overhangs_m / 2, section.flange_height_m
    corners = [
        (-out, 0),
        (b + out, 0),
        (b + out, step),
        (b, step),
        (b, h),
        (0, h),
        (0, step),
        (-out, step),
    ]
    ax.add_patch(Polygon(corners, fc=CONCRETE, ec="black"))
    if section.stirrup_area_mm2:
        size = b - 2 * inset, h - 2 * inset
        ax.add_patch(Rectangle((inset, inset), *size, fill=False, ec=plots.BLUE))
    for y, area in ((a, section.bottom_steel_mm2), (h - a, section.top_steel_mm2)):
        if area:
            ax.plot([2 * inset, b - 2 * inset], [y, y], color="black", lw=3, ls="-")
        ax.annotate(f"{area:g} mm²", (b + out, y), (5, -3), textcoords="offset points", size=9)
    stirrups = f"stirrups\n{section.stirrup_area_mm2:g} mm²\nat {section.stirrup_spacing_m:g} m"
    ax.annotate(
        stirrups,
        (b + out, h / 2),
        (5, 0),
        textcoords="offset points",
        va="center",
        size=9,
        color=plots.BLUE,
    )
    sizes = f"{b:g} × {h:g} m" + f"\nflange {section.flange_width_m:g} × {step:g} m" * bool(step)
    ax.annotate(
        sizes, (b / 2, 0), (0, -6), textcoords="offset points", ha="center", va="top", size=9
    )
    ax.set(xlim=(-out - 0.02 * b, 1.02 * b + out), ylim=(-0.02 * h, 1.02 * h), aspect="equal")
    ax.set_axis_off()


def draw_beam(beam: Beam) -> None:
    """The beam with its loads as given, and its section if it has one. Heights are not to scale."""
    if beam.section is None:
        _elevation(plots.grid(height_in=2.3), beam)
    else:
        side, cut = plots.grid(1, 2, 2.3, width_ratios=[6, 2.2 if beam.section.overhangs_m else 1])
        side.get_gridspec().update(left=0.02, right=0.9, wspace=0.06)
        _elevation(side, beam)
        _cross_section(cut, beam.section)
    plots.show()


def draw_inclined_crack(section: Section, projection_m: float) -> None:
    """A beam's end, with the stirrups that a crack of this projection crosses."""
    ax, h, h0 = plots.grid(height_in=2.2), section.height_m, section.depth_m
    start, end = 0.4 * h, 0.4 * h + projection_m
    ax.add_patch(Rectangle((0, 0), end + 1.4 * h, h, fc=CONCRETE, ec="black"))
    x = np.arange(section.stirrup_spacing_m / 2, end + 1.4 * h, section.stirrup_spacing_m)
    crossed = (x > start) & (x < end)
    ax.vlines(x[~crossed], h - h0, h0, color="#999999", lw=1, ls="-")
    ax.vlines(
        x[crossed],
        h - h0,
        h0,
        color=plots.BLUE,
        lw=2.5,
        ls="-",
        label="stirrups that carry $Q_{sw}$",
    )
    ax.hlines(h - h0, 0.1 * h, end + 1.4 * h, color="black", lw=2, ls="-")
    ax.plot([start, end], [0, 0.8 * h], color=plots.RED, ls="--", label="crack")
    ax.plot(
        [end, end],
        [0.8 * h, h],
        color="black",
        lw=5,
        ls="-",
        solid_capstyle="butt",
        label="concrete that carries $Q_b$",
    )
    ax.annotate("", (start, -0.2 * h), (end, -0.2 * h), arrowprops={"arrowstyle": "<->"})
    ax.text((start + end) / 2, -0.26 * h, f"c = {projection_m:.2f} m", ha="center", va="top")
    ax.annotate(
        "Q", (0.15 * h, 0), (0.15 * h, -0.45 * h), ha="center", arrowprops={"arrowstyle": "-|>"}
    )
    ax.set(ylim=(-0.5 * h, 1.05 * h), aspect="equal")
    ax.set_axis_off()
    plots.show()


def draw_simple_span(span_m: float, load_kn_m: float, force_kn: float) -> None:
    ax = plots.grid(height_in=1.9)
    ax.hlines(0.3, 0, span_m, color="black", lw=4)
    ax.plot([0, span_m], [0.03, 0.03], ls="none", marker="^", ms=11, color=plots.GREY)
    top = _loads(ax, [Strip(0, span_m, load_kn_m), Force(span_m / 2, force_kn)])
    ax.set(xlim=(-span_m / 20, span_m * 1.05), ylim=(-0.3, top), yticks=[], xlabel="position x, m")
    ax.spines["left"].set_visible(False)
    ax.grid(False)
    plots.show()
