"""Results as pictures and as HTML, in which all of a user's text is escaped."""

from base64 import b64encode
from collections.abc import Sequence
from itertools import zip_longest

import numpy as np

from groundbeam.display import drawings, plots
from groundbeam.mechanics.beam import Beam
from groundbeam.simulation.mean_response import MeanEffects, mean_response
from groundbeam.simulation.model_statistics import OVERTURNED
from groundbeam_footing.design.reinforcement import Design
from groundbeam_footing.display import calculation, checks, totals
from groundbeam_footing.display.html_page import Html, table, tag
from groundbeam_footing.page.fields import label
from groundbeam_footing.report.results import Check
from groundbeam_footing.studies.assumptions import Assumption


def _address(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{b64encode(content).decode()}"


def download(text: str, name: str, content: bytes) -> Html:
    return tag("a", text, download=name, href=_address(content, "application/octet-stream"))


def _figure(image: bytes, alt: str, caption: str) -> Html:
    picture = tag("img", src=_address(image, "image/png"), alt=alt)
    return tag("figure", picture, tag("figcaption", caption))


def _draw_means(beam: Beam, means: MeanEffects) -> None:
    panels = plots.grid(2, 2, 3.3, sharex=True)
    panels[0, 0].get_gridspec().update(left=0.08, right=0.99, top=0.98, wspace=0.22)
    (w, moment, shear, contact), width = means.values, beam.base_width_m
    curves = {"pressure, kPa" if width else "contact, kN/m": contact / (width or 1)}
    curves |= {"settlement, mm": 1e3 * w, "moment, kN·m": moment, "shear, kN": shear}
    for ax, (name, values) in zip(panels.flat, curves.items(), strict=True):
        ax.plot(means.x_m, values, color="#bbbbbb", lw=0.8, ls="-")
        ax.plot(means.x_m, values[:, means.leading], color=plots.BLUE, ls="-")
        ax.axhline(0, color="black", lw=0.6, ls="-")
        ax.set_ylabel(name)
        if np.abs(values).max() < 0.01:  # or rounding would fill the panel
            ax.set_ylim(-1, 1)
    panels[0, 1].invert_yaxis()
    for ax in panels[1]:
        ax.set_xlabel("position x, m")


def problem(text: str) -> Html:
    return tag("p", text, **{"class": "gb-mistake"})


def drawing(beam: Beam) -> Html:
    return _figure(plots.picture(drawings.draw_beam, beam), "the beam", "")


def load_totals(beam: Beam) -> Html:
    header, *rows = totals.rows(beam)
    return table(header, rows)


def means(beam: Beam) -> Html:
    if (found := mean_response(beam)).overturns:
        return problem(f"At their means, {OVERTURNED}.")
    caption = "At mean loads and soil, before cracks. Sagging is positive."
    if len(found.combinations) > 1:
        caption += f" Blue: {found.combinations[found.leading]} leading. Grey: the others."
    return _figure(plots.picture(_draw_means, beam, found), "mean effects", caption)


def of_check(found: Check, notes: Sequence[str]) -> Html:
    warnings = (tag("p", tag("b", "Warning. "), each) for each in (*notes, *found.warnings))
    code = [tag("h3", "The code check"), table(checks.CODE_HEADER, checks.code_rows(found))]
    return tag(
        "div",
        *warnings,
        table(checks.HEADER, checks.rows(found)),
        *(tag("p", line) for line in checks.details(found)),
        *code * bool(found.code),
        *(tag("p", note) for note in found.notes),
        tag("p", f"Seed {found.seed}. This does not replace a full check to the design code."),
    )


def of_design(found: Design) -> Html:
    if not found.feasible:
        return tag("p", f"The nearest attempt had {', '.join(map(str, found.reinforcement))}:")
    parts = zip_longest(found.section_keys.items(), found.reinforcement)
    rows = [(label(name), f"{value:g}", part or "") for (name, value), part in parts]
    weight = f"That is {found.steel_kg_m:.1f} kg of steel a metre. With it, by a fresh seed:"
    return tag("div", table(["key", "value", ""], rows), tag("p", weight))


def of_assumptions(found: Check, others: Sequence[Assumption]) -> Html:
    chart = plots.picture(calculation.draw_assumptions, found, others)
    caption = "Each bar runs from the β above to the β with one assumption changed."
    lost = (
        f"With {each.what} there is no result: {each.problem}." for each in others if each.problem
    )
    return tag(
        "div",
        tag("h3", "How far it can be trusted"),
        *(tag("p", line) for line in (checks.robustness(found, others), *lost)),
        _figure(chart, "assumptions", caption),
    )
