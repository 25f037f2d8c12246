import json
import re
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest

from groundbeam_tools.cli import parser
from groundbeam_tools.publishing.report import report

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


@pytest.mark.parametrize(("word", "title"), [("Biot", "layered ground"), ("вариограмма", "soundi")])
def test_search(site, page, word, title):
    page.goto((site / "index.html").as_uri())
    page.get_by_placeholder("Search").fill(word)
    page.keyboard.press("Enter")
    page.locator("#search-results a", has_text=title).first.click()
    assert word in page.locator("article").inner_text()
