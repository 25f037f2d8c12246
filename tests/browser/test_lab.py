import json
import os
import secrets
import shutil
import subprocess
import sys
from contextlib import suppress

import pytest
from playwright.sync_api import expect

from groundbeam.display.text import plain
from groundbeam.resources import TOOLS
from groundbeam_tools.notebooks import shipped
from scratch import MARKUP, notebook, wait_until


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """The address of a notebook in a JupyterLab of our own, on loopback."""
    folder, token = tmp_path_factory.mktemp("lab"), secrets.token_hex()
    for path in (*shipped(), TOOLS / "app.ipynb"):
        shutil.copy(path, folder)
    shown = f"from IPython.display import Markdown\nMarkdown({plain(MARKUP)!r})"
    notebook(folder / "name.ipynb", "", shown)
    own = {f"JUPYTER_{name}_DIR": str(folder / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    options = [
        "--ip=127.0.0.1",
        "--port=0",
        "--no-browser",
        "--allow-root",
        "--expose-app-in-browser",
    ]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    server = subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=folder,
        env=os.environ | own | {"JUPYTER_TOKEN": token},
    )

    def port():
        with suppress(StopIteration, ValueError):
            return json.loads(next(folder.glob("RUNTIME/jpserver-*.json")).read_text())["port"]

    try:
        address = f"http://127.0.0.1:{wait_until(port)}"
        yield lambda name: f"{address}/lab/tree/{name}?reset&token={token}"
    finally:
        server.terminate()
        server.wait(60)


def run_all(page, address):
    page.set_viewport_size({"width": 1200, "height": 40_000})  # only cells in view are drawn
    page.goto(address)
    context = "window.jupyterapp?.shell.currentWidget?.sessionContext"
    page.wait_for_function(f"{context}?.session?.kernel?.status == 'idle'")
    assert page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')") is not False


@pytest.mark.parametrize("path", shipped()[:6], ids=lambda path: path.stem)
def test_each_slider_redraws_its_figure_and_the_answers_stay_folded(lab, page, path):
    run_all(page, lab(path.name))
    source = path.read_text("utf-8")
    panels = page.locator(".widget-vbox")
    expect(panels).to_have_count(source.count("sliders.panel("), timeout=120_000)
    for panel in panels.all():
        figure = panel.locator("img")
        for handle in panel.locator(".noUi-handle").all():
            before = figure.get_attribute("src")
            handle.press("ArrowRight")
            wait_until(lambda figure=figure, before=before: figure.get_attribute("src") != before)
    assert page.locator(".noUi-handle").count() == source.count("sliders.Slider(")
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    unfolding_buttons = page.locator(".jp-showHiddenCellsButton")
    expect(unfolding_buttons).to_have_count(source.count("#### Answer"), timeout=120_000)


def test_a_link_leads_to_its_part_of_the_primer(lab, page):
    page.goto(lab("02_shear_failure.ipynb"))
    page.get_by_role("link", name="a beam on springs").click()
    expect(page.get_by_role("heading", name="4. A beam on springs")).to_be_in_viewport(
        timeout=60_000
    )


def test_a_name_stays_text(lab, page):
    run_all(page, lab("name.ipynb"))
    shown = page.locator(".jp-OutputArea .jp-RenderedMarkdown")
    page.wait_for_timeout(2000)  # for MathJax to do its worst
    assert shown.inner_text().strip() == MARKUP
    assert shown.locator("img, strong, em, code, a, mjx-container").count() == 0


def test_the_page_works_here_too(lab, page):
    run_all(page, lab("app.ipynb"))
    page.set_viewport_size({"width": 1500, "height": 1000})
    figure = page.get_by_alt_text("mean effects")
    before = figure.get_attribute("src")
    page.get_by_label("height, m", exact=True).fill("1.3")
    wait_until(lambda: figure.get_attribute("src") != before)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the case").click()
    assert "height_m: 1.3" in download.value.path().read_text()
