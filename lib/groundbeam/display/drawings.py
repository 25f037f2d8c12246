"""Sketches of a beam, its loads and its section."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

from groundbeam.display import plots
from groundbeam.mechanics.beam import Beam
from groundbeam.mechanics.loads import Force, Load, Strip, breakpoints, forces, strips
from groundbeam.mechanics.section import Section
from groundbeam.mechanics.soil import Pasternak, Soil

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
_NOTE: dict[str, Any] = {"textcoords": "offset points", "size": 9}


def _clear_of_columns(strip: Strip, loads: Sequence[Load]) -> float:
    """The middle of the strip's longest stretch on which no column is drawn."""
    columns_m = [force.x_m for force in forces(loads) if force.width_m]
    edges = np.unique([*strip.span_m, *np.clip(columns_m, *strip.span_m)])
    longest = np.diff(edges).argmax()
    return float((edges[longest] + edges[longest + 1]) / 2)


def _draw_strips(ax: Axes, loads: Sequence[Load]) -> int:
    """Draw each strip in the lowest layer that has room for it, and return how many layers."""
    layer_ends_m: dict[int, float] = {}
    for strip in sorted(strips(loads), key=lambda strip: strip.from_m):
        free = [layer for layer, end_m in layer_ends_m.items() if end_m <= strip.from_m]
        layer = free[0] if free else len(layer_ends_m)
        layer_ends_m[layer] = strip.to_m
        base = 0.55 + 0.5 * layer
        sizes = np.abs([strip.load_kn_m, strip.load_kn_m + strip.rise_kn_m])
        tops = base + 0.45 * (sizes + 1e-9) / (sizes.max() + 1e-9)
        ax.fill_between(strip.span_m, base, tops, color=plots.SKY, alpha=0.3, lw=0)
        if len(strips(loads)) <= MOST_LABELS:
            end = f" to {strip.end_load_kn_m or 0:g}" if strip.rise_kn_m else ""
            label = f"{strip.load_kn_m:g}{end} kN/m"
            x = _clear_of_columns(strip, loads)
            ax.text(x, base + 0.2, label, ha="center", va="center", size=9)
    return len(layer_ends_m)


def _draw_forces(ax: Axes, here: Sequence[Force], base: float) -> None:
    """Draw the forces at one position as one column, one arrow and one moment."""
    x = here[0].x_m
    width = max(force.width_m for force in here)
    if width:
        ax.add_patch(Rectangle((x - width / 2, 0.5), width, base - 0.3, fc=CONCRETE, ec="black"))
    if any(force.force_kn for force in here):
        downward = sum(force.force_kn for force in here) >= 0
        style = {"arrowstyle": "-|>" if downward else "<|-", "color": plots.RED, "lw": 1.5}
        ax.annotate("", (x, base), (x, base + 1.1), arrowprops=style)
    if any(force.moment_knm for force in here):
        clockwise = sum(force.moment_knm for force in here) >= 0
        symbol = r"$\curvearrowright$" if clockwise else r"$\curvearrowleft$"
        ax.text(x, base + 0.65, symbol, ha="center", va="center", size=20, color=plots.RED)


def _as_sum(sizes: Sequence[float]) -> str:
    """The loads at one position, term by term if there is room, and otherwise in total."""
    terms = [size for size in sizes if size] or [0]
    text = " + ".join(f"{size:g}" for size in terms).replace("+ -", "− ")
    if len(terms) > 4 or len(text) > LONGEST_SUM:
        return f"in all {sum(terms):.5g}"
    return text


def _draw_loads(ax: Axes, loads: Sequence[Load]) -> float:
    """Draw the strips with the forces above them, and return the top of the drawing."""
    base = 0.5 + 0.5 * _draw_strips(ax, loads)
    positions = sorted({force.x_m for force in forces(loads)})
    headroom = 1.6 if positions else 0.3
    for x in positions:
        here = [force for force in forces(loads) if force.x_m == x]
        _draw_forces(ax, here, base)
        if len(positions) <= MOST_LABELS:
            label = f"{_as_sum([force.force_kn for force in here])} kN"
            if any(force.moment_knm for force in here):
                label += f"\n{_as_sum([force.moment_knm for force in here])} kN·m"
                headroom = 1.6 + 0.45
            ax.text(x, base + 1.15, label, ha="center", size=8 if len(here) > 1 else 9)
    return base + headroom


def _draw_springs(ax: Axes, start: float, end: float) -> None:
    zigzag = np.array([0, 0, 1, -1, 1, -1, 0, 0]) * (end - start) / 160
    coils = np.linspace(start, end, 61)[1::2] + zigzag[:, None]
    ax.plot(coils, np.linspace(0, -0.8, 8), color=plots.GREY, lw=0.7, ls="-")
    ax.hlines(-0.8, start, end, color=plots.GREY, lw=1.5)


def _draw_elastic_soil(ax: Axes, soil: Soil, start: float, end: float) -> None:
    """Shade the soil darker where it is stiffer, and draw the rock if its strata end on one."""
    image: dict[str, Any] = {"cmap": "YlOrBr", "vmin": 0, "vmax": 1, "aspect": "auto"}
    strata = getattr(soil, "strata", ())  # only the footing package's soil has them
    if strata:
        moduli = np.array([[stratum.modulus_mpa] for stratum in strata])
        shades = 0.1 + 0.3 * moduli / moduli.max()
        image["interpolation"] = "nearest"
        if strata[-1].thickness_m < np.inf:
            ax.hlines(-0.9, start, end, color=plots.GREY, lw=2.5)
    else:
        shades = np.linspace(0.15, 0.6, 12)[:, None]
    ax.imshow(shades, extent=(start, end, -0.9, 0.0), **image)


def _draw_elevation(ax: Axes, beam: Beam) -> None:
    if beam.length_m:
        start, end = 0.0, beam.length_m
    else:
        loads_m = breakpoints(beam.loads)
        margin = max(np.ptp(loads_m) / 8, 2.0)
        start, end = loads_m[0] - margin, loads_m[-1] + margin
    edge = "black" if beam.length_m else "none"
    ax.add_patch(Rectangle((start, 0), end - start, 0.5, fc=CONCRETE, ec=edge))
    ax.hlines([0, 0.5], start, end, color="black", lw=1)
    if isinstance(beam.soil, Pasternak):
        _draw_springs(ax, start, end)
    else:
        _draw_elastic_soil(ax, beam.soil, start, end)
    top = _draw_loads(ax, beam.loads)
    slack = (end - start) / 50
    ax.set(xlim=(start - slack, end + slack), ylim=(-1, top), yticks=[])
    ax.set_xlabel("position x, m" + ("" if beam.length_m else " (the beam runs on both ways)"))
    ax.spines["left"].set_visible(False)
    ax.grid(False)


def _draw_cross_section(ax: Axes, section: Section) -> None:
    b, h, a = section.width_m, section.height_m, section.bar_offset_m
    inset = min(0.6 * a, b / 4)
    overhang = section.overhangs_m / 2
    h_f = section.flange_height_m
    right_side = [(b + overhang, 0), (b + overhang, h_f), (b, h_f), (b, h)]
    left_side = [(0, h), (0, h_f), (-overhang, h_f)]
    ax.add_patch(Polygon([(-overhang, 0), *right_side, *left_side], fc=CONCRETE, ec="black"))
    if section.stirrup_area_mm2:
        size = b - 2 * inset, h - 2 * inset
        ax.add_patch(Rectangle((inset, inset), *size, fill=False, ec=plots.BLUE))
    for y, area in ((a, section.bottom_steel_mm2), (h - a, section.top_steel_mm2)):
        if area:
            ax.plot([2 * inset, b - 2 * inset], [y, y], color="black", lw=3, ls="-")
        ax.annotate(f"{area:g} mm²", (b + overhang, y), (5, -3), **_NOTE)
    stirrups = f"stirrups\n{section.stirrup_area_mm2:g} mm²\nat {section.stirrup_spacing_m:g} m"
    ax.annotate(stirrups, (b + overhang, h / 2), (5, 0), va="center", color=plots.BLUE, **_NOTE)
    sizes = f"{b:g} × {h:g} m"
    if h_f:
        sizes += f"\nflange {section.flange_width_m:g} × {h_f:g} m"
    ax.annotate(sizes, (b / 2, 0), (0, -6), ha="center", va="top", **_NOTE)
    ax.set_xlim(-overhang - 0.02 * b, 1.02 * b + overhang)
    ax.set(ylim=(-0.02 * h, 1.02 * h), aspect="equal")
    ax.set_axis_off()


def draw_beam(beam: Beam) -> None:
    """The beam with its loads as given, and its section if it has one. Heights are not to scale."""
    if beam.section is None:
        _draw_elevation(plots.grid(height_in=2.3), beam)
    else:
        section_width = 2.2 if beam.section.overhangs_m else 1
        left, right = plots.grid(1, 2, height_in=2.3, width_ratios=[6, section_width])
        left.get_gridspec().update(left=0.02, right=0.9, wspace=0.06)
        _draw_elevation(left, beam)
        _draw_cross_section(right, beam.section)
    plots.show()


def draw_inclined_crack(section: Section, projection_m: float) -> None:
    """A beam's end, with the stirrups that a crack of this projection crosses."""
    ax = plots.grid(height_in=2.2)
    h, h0 = section.height_m, section.depth_m
    start, end = 0.4 * h, 0.4 * h + projection_m  # of the crack
    length = end + 1.4 * h
    ax.add_patch(Rectangle((0, 0), length, h, fc=CONCRETE, ec="black"))
    x = np.arange(section.stirrup_spacing_m / 2, length, section.stirrup_spacing_m)
    crossed = (x > start) & (x < end)
    ax.vlines(x[~crossed], h - h0, h0, color="#999999", lw=1, ls="-")
    label = "stirrups that carry $Q_{sw}$"
    ax.vlines(x[crossed], h - h0, h0, color=plots.BLUE, lw=2.5, ls="-", label=label)
    ax.hlines(h - h0, 0.1 * h, length, color="black", lw=2, ls="-")
    ax.plot([start, end], [0, 0.8 * h], color=plots.RED, ls="--", label="crack")
    label = "concrete that carries $Q_b$"
    ax.plot([end, end], [0.8 * h, h], "-", color="black", lw=5, solid_capstyle="butt", label=label)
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
    loads: list[Load] = [Force(span_m / 2, force_kn)]
    if load_kn_m:
        loads.append(Strip(0, span_m, load_kn_m))
    top = _draw_loads(ax, loads)
    ax.set(xlim=(-span_m / 20, span_m * 1.05), ylim=(-0.3, top), yticks=[], xlabel="position x, m")
    ax.spines["left"].set_visible(False)
    ax.grid(False)
    plots.show()
