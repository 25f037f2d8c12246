import json
import math
import re
from itertools import product
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from playwright.sync_api import expect

from groundbeam.display import FRAMES_TYPE
from groundbeam_tools.cli import parser
from groundbeam_tools.notebooks import PRIMER
from groundbeam_tools.publishing.report import report
from paper_notebooks import PAPERS

PROSE = """() => {
  const copy = document.querySelector("article").cloneNode(true);
  copy.querySelectorAll("pre, code, .sig, mjx-container").forEach(node => node.remove());
  return copy.textContent;
}"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    report(folder := tmp_path_factory.mktemp("отчёт и пробел"), parser())
    return folder / "site"


def local(url):
    return Path(unquote(urlparse(url).path))


@pytest.mark.parametrize("width", [1280, 390])
def test_every_page(site, page, width):
    page.set_viewport_size({"width": width, "height": 900})
    paths, equations = [*site.glob("*.html"), *site.glob("notebooks/*.html")], 0
    for path in paths:
        page.goto(path.as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise }")
        equations += (rendered := page.locator("mjx-container").count())
        assert rendered == page.locator(".math").count(), path
        assert page.locator("mjx-merror").count() == 0, path
        assert not re.findall(r"\\[a-zA-Z(\[]+|\$|\*\*|&#|@[A-Z]+", page.evaluate(PROSE)), path
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)"), path
        assert page.evaluate("document.documentElement.scrollWidth") <= width, path
        for link in set(page.evaluate("[...document.links].map(a => a.href)")):
            if link.startswith("file:"):
                assert local(link).is_file(), (path, link)
                anchor = unquote(urlparse(link).fragment)
                assert not anchor or f'id="{anchor}"' in local(link).read_text("utf-8"), link
    assert len(paths) >= 24 and equations > 300


def test_each_notebook_can_be_downloaded(site, page):
    for path in site.glob("notebooks/*.html"):
        page.goto(path.as_uri())
        file = local(page.locator("a.download").evaluate("link => link.href"))
        assert file.stem == path.stem and json.loads(file.read_bytes())["nbformat"] == 4
        assert FRAMES_TYPE not in file.read_text("utf-8")


@pytest.mark.parametrize("name", [PRIMER, *PAPERS])
def test_every_position_of_the_sliders_shows_its_own_frame_by_keyboard(site, page, name):
    page.goto((site / "notebooks" / f"{name}.html").as_uri())
    panels = page.locator(".sliders").all()
    assert panels
    for panel in panels:
        sliders, image = panel.get_by_role("slider").all(), panel.locator("img")
        counts = [int(slider.get_attribute("max")) + 1 for slider in sliders]
        pictures, sizes = set(), set()
        for positions in product(*map(range, counts)):
            sliders[0].focus()
            for position in positions:
                for key in ["Home", *["ArrowRight"] * position, "Tab"]:
                    page.keyboard.press(key)
            size = "i => i.decode().then(() => `${i.naturalWidth} ${i.naturalHeight}`)"
            sizes.add(image.evaluate(size))
            assert image.is_visible() and panel.locator("output").text_content()
            pictures.add(local(image.evaluate("i => i.src")).read_bytes())
        assert len(pictures) == math.prod(counts) >= 4 and len(sizes) == 1


def test_a_frame_belongs_to_the_values_beside_its_sliders(site, page):
    page.goto((site / "notebooks" / "01_shear_capacity.html").as_uri())
    panel = page.locator(".sliders").first
    assert "The mean is 144 kN" in panel.locator("output").text_content()
    concrete, spacing = map(panel.get_by_label, ("concrete class", "spacing of the stirrups"))
    concrete.press("End")
    spacing.press("Home")
    assert concrete.get_attribute("aria-valuetext") == "B40" and "0.075" in panel.inner_text()
    # The capacity goes as the root of the tensile strength over the spacing.
    mean_kn = 144.35 * (2.1 / 1.35 * 0.15 / 0.075) ** 0.5
    assert f"The mean is {mean_kn:.0f} kN" in panel.locator("output").text_content()


def test_an_answer_is_folded_until_it_is_asked_for(site, page):
    page.goto((site / "notebooks" / "01_shear_capacity.html").as_uri())
    answer = page.get_by_text("Pay for the concrete")
    assert page.get_by_text("Which control would you pay for?").is_visible()
    assert page.locator("details.answer").count() == 4 and not answer.is_visible()
    page.get_by_text("Show the worked answer").nth(1).press("Enter")
    assert answer.is_visible()


@pytest.mark.parametrize(
    ("word", "title"), [("Biot", "layered ground"), ("вариограмма", "Symbols")]
)
def test_search(site, page, word, title):
    page.goto((site / "index.html").as_uri())
    page.get_by_placeholder("Search").fill(word)
    page.keyboard.press("Enter")
    page.locator("#search-results a", has_text=title).first.click()
    expect(page.locator("article")).to_contain_text(word, timeout=120_000)
