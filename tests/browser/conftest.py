import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="session")
def browser():
    chromium = (
        shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("chrome")
    )
    assert chromium, "these tests need Chromium on the path"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser):
    """It may open files and this machine alone. Any other request, or an error, fails the test."""
    page, faults = browser.new_page(), []

    def refuse(route):
        faults.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith(("file:", "http://127.0.0.1:")), refuse)
    page.on("pageerror", lambda error: page.url.startswith("file:") and faults.append(error))
    page.on("requestfailed", lambda r: r.url.startswith("file:") and faults.append(r.url))
    page.set_default_timeout(120_000)
    yield page
    page.close()
    assert faults == []
