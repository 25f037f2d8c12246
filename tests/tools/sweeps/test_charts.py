"""What the charts show, in which order, and in which files."""

import base64
import io
import re
from itertools import combinations, product
from pathlib import Path
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pytest
from fontTools.ttLib import TTFont
from pypdf import PdfReader

from groundbeam_tools.sweeps import charts
from groundbeam_tools.sweeps.chart_data import Point
from groundbeam_tools.sweeps.labels import labels_of_case, labels_of_notebook, wording
from groundbeam_tools.sweeps.order import in_natural_order
from scratch import MARKUP, notebook, saved

CASE_LABELS = labels_of_case()
HEIGHT = "section.height_m"
CONCRETE = "materials.concrete"


def points_of(grid, results, impossible=lambda *_: False):
    """A point for each combination. The two functions take its values."""
    points = []
    for values in product(*grid.values()):
        parameters = dict(zip(grid, values, strict=True))
        left_out = impossible(*values)
        points.append(Point(parameters, {} if left_out else results(*values), left_out))
    return points


@pytest.fixture
def drawn(monkeypatch):
    """Gives each chart's main axes and its caption, and saves no file."""

    def laid_out(figure):
        figure.draw_without_rendering()
        return figure.axes[0]

    monkeypatch.setattr(charts, "saved", laid_out)

    def draw(points, charted=None, labels=CASE_LABELS):
        return list(charts.charts(points, labels, 3.8, charted))

    return draw


def texts(artists):
    return [artist.get_text() for artist in artists]


@pytest.mark.parametrize(
    "ordered",
    [
        ["B7.5", "в10", "B12,5", "C20/25", "B30 (C25/30)", "B35", "B100"],
        ["A240", "A400", "A500", "А500С", "B500", "A600", "A1000"],
        ["coarse-sand", "Песок мелкий", "sandy loam", "loam", "soft-clay", "moraine", "peat"],
        [-1, 0.5, 2, 10.0, None],
        [False, True],
    ],
)
def test_values_come_in_their_natural_order(ordered):
    assert in_natural_order(ordered[::-1]) == ordered


def test_other_words_stay_in_the_order_given():
    assert in_natural_order(["low", "medium", "high"]) == ["low", "medium", "high"]


def test_axes_legends_and_colour_bars_are_labelled_and_ordered(drawn):
    grid = {HEIGHT: [1.0, 0.6, 0.8], CONCRETE: ["B30", "B7.5"], "soil": ["clay", "fine-sand"]}
    (heat_map, _), (curves, caption) = drawn(points_of(grid, lambda h, *_: {"beta_shear": 5 * h}))
    beta = "Reliability index in shear β"
    assert heat_map.get_title() == heat_map.figure.axes[1].get_ylabel() == beta
    assert (heat_map.get_ylabel(), heat_map.get_xlabel()) == ("Class of concrete", "Soil")
    assert texts(heat_map.get_yticklabels()) == ["B7.5", "B30"]
    assert texts(heat_map.get_xticklabels()) == ["fine sand", "clay"]
    assert (curves.get_xlabel(), curves.get_ylabel()) == ("Height of the section h, m", beta)
    legend = curves.get_legend()
    assert legend.get_title().get_text() == "Class of concrete;\nSoil"
    assert texts(legend.texts) == ["B7.5; fine sand", "B7.5; clay", "B30; fine sand", "B30; clay"]
    assert curves.lines[0].get_xydata().tolist() == [[0.6, 3], [0.8, 4], [1, 5]]
    assert caption == "Reliability index in shear against height of the section."


def test_an_impossible_variant_leaves_a_gap_and_an_impossible_value_leaves_no_trace(drawn):
    def impossible(height, concrete):
        return concrete == "B27" or height == 900 or (height, concrete) == (0.8, "B20")

    grid = {HEIGHT: [0.6, 0.8, 1.0, 900], CONCRETE: ["B20", "B27", "B30"]}
    points = points_of(grid, lambda *_: {"beta_shear": 4}, impossible)
    (curves, caption), (heat_map, _) = drawn(points)
    assert texts(curves.get_legend().texts) == ["B20", "B30"] and curves.get_xlim()[1] < 1.1
    assert np.isnan(curves.lines[0].get_ydata()).tolist() == [False, True, False, True]
    assert caption.endswith("section. Left out as impossible: 7 of 12 variants.")
    assert sorted(texts(heat_map.texts)) == ["4.00"] * 5 + ["impossible"]


def test_no_line_passes_a_value_that_is_impossible_for_every_curve(drawn):
    grid = {HEIGHT: [0.6, 0.8, 1.0], CONCRETE: ["B20", "B27"]}
    points = points_of(grid, lambda *_: {"beta": 4}, lambda h, c: h == 0.8 or c == "B27")
    ((curves, _),) = drawn(points)
    assert np.isnan(curves.lines[0].get_ydata()).tolist() == [False, True, False]


def test_small_probabilities_go_on_a_log_scale_with_beta_beside_them(drawn):
    points = points_of({"a": [0, 1, 30], "b": "uv"}, lambda a, _: {"probability_failure": a * 2e-5})
    (curves, caption), (heat_map, _) = drawn(points)
    assert curves.get_yscale() == heat_map.figure.axes[1].get_yscale() == "log"
    assert "2 of 6 runs give 0" in caption
    (beside,) = curves.child_axes
    places = dict(zip(texts(beside.get_yticklabels()), beside.get_yticks(), strict=True))
    assert places["4"] == pytest.approx(3.167e-5, rel=1e-3)


def heat_maps(drawn, results, charted=None):
    grid = [{"a": a, "b": b} for a in "xy" for b in "uv"]
    return [ax for ax, _ in drawn(list(map(Point, grid, results)), charted)]


def test_every_map_of_a_beta_has_one_scale_that_turns_at_the_target(drawn):
    results = [{"beta_shear": b, "beta_cracking": b - 3, "w_mm": 9 * b} for b in (2, 3, 4, 9)]
    shear, cracking, _ = (ax.collections[0] for ax in heat_maps(drawn, results))
    betas = np.array([1, 3.7, 3.9, 6])
    assert np.array_equal(shear.to_rgba(betas), cracking.to_rgba(betas)) and shear.norm(3.8) == 0.5
    (with_own_target,) = heat_maps(drawn, results, {"beta_cracking": 1.5})
    assert np.allclose(with_own_target.collections[0].to_rgba(betas - 2.3), shear.to_rgba(betas))


def test_a_map_does_not_let_a_doubt_or_a_bound_pass_for_a_result(drawn):
    results = [
        {"beta_strength": 6.36, "lower_bounds": "beta_strength", "passes": "yes"},
        {"beta_strength": 4.2, "passes": "undecided"},
        {"beta_strength": 4.3, "passes": "no"},
        {"beta_strength": 3.1, "passes": "no"},
    ]
    cells = texts(heat_maps(drawn, results)[0].texts)
    assert cells == ["> 6.36", "4.20\n(beam undecided)", "4.30\n(beam fails)", "3.10 ✗"]


@pytest.mark.parametrize(
    "grid",
    [
        {"a": list(wording()["soils"]), "b": ["Ш" * 200, "", "a few short words " * 3]},
        {"a": [f"a long name for the value number {number}" for number in range(24)]},
        {"a": [1, 2, 3], "b": ["Ш" * 200, "x"]},
    ],
)
def test_no_texts_overlap_however_long_they_are(drawn, grid):
    labels = labels_of_notebook("mine", {"a": "Ш" * 300, "b": "word " * 60, "beta": MARKUP * 3})
    for ax, _ in drawn(
        points_of(grid, lambda *_: {"beta": 4, "passes": "undecided"}), None, labels
    ):
        artists = [ax.title, *ax.texts, *ax.figure.legends, ax.get_legend()]
        for axes in ax.figure.axes:
            artists += [axes.xaxis.label, axes.yaxis.label]
        if not isinstance(grid["a"][0], int):
            artists += ax.get_xticklabels()
        if ax.texts:
            artists += ax.get_yticklabels()
        boxes = [artist.get_window_extent() for artist in artists if artist is not None]
        boxes = [box for box in boxes if box.width > 1]
        assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_text_stays_text_in_an_embedded_font_and_the_bytes_are_always_the_same():
    own = MARKUP + r" \$ $\frac$ &"
    labels = labels_of_notebook("01_shear_capacity", {"beta": own + "\x01"})
    grid = {"stirrup_spacing_m": [0.1, 0.2], "x": ["$a$", "b"]}
    points = points_of(grid, lambda *_: {"beta": 4})
    curves, heat_map = charts.charts(points, labels, 3.8)
    with mpl.rc_context({"text.usetex": True, "font.size": 20}):
        assert list(charts.charts(points, labels, 3.8)) == [curves, heat_map]

    svg = heat_map.files["svg"].decode()
    (page,) = PdfReader(io.BytesIO(heat_map.files["pdf"])).pages
    in_svg = "".join(ElementTree.fromstring(svg).itertext())
    for content in (in_svg, page.extract_text()):
        for wanted in (own, "$a$", "Spacing of the stirrups sw, m"):
            assert "".join(wanted.split()) in "".join(content.split())
    assert "<image" not in svg and "<dc:date>" not in svg and not page.images
    assert b"CreationDate" not in heat_map.files["pdf"]
    assert {font["/Subtype"] for font in page["/Resources"]["/Font"].values()} == {"/Type0"}
    font = TTFont(io.BytesIO(base64.b64decode(re.search(r"base64,(.*?)\)", svg)[1])))
    assert set(map(ord, own)) <= set(font.getBestCmap())


def test_stale_charts_of_every_format_are_removed_and_a_users_file_is_kept(cli, shared_server):
    path = notebook("n.ipynb", "x = 0", "import groundbeam as gb\ngb.record(y=x)")
    saved("out/sweep.json", '{"version": 1}')
    for name in ("2.png", "2.svg", "2.pdf", "1-2.pdf", "1-edited.svg"):
        saved(f"out/charts/chart-{name}", "old")
    cli("sweep", path, "-p", "x", 1, 2, "--out", "out")
    names = {chart.name for chart in Path("out/charts").iterdir()}
    assert names == {"chart-1.png", "chart-1.svg", "chart-1.pdf", "chart-1-edited.svg"}
    page = Path("out/index.html").read_text("utf-8")
    assert 'href="charts/chart-1.svg"' in page and 'href="charts/chart-1.pdf"' in page
