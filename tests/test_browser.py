"""Reports in headless Chromium: `make test-browser`."""

import re
import shutil

import numpy as np
import pytest
from drawings import NAMES, drawing
from playwright.sync_api import sync_playwright
from test_reports import NASTY, nasty_design

import rfamp

pytestmark = pytest.mark.browser
OVERLAPS = """() => {
  const boxes = (query) => [...document.querySelectorAll(query)]
    .map((e) => [e, e.getBoundingClientRect()]);
  const meet = (a, b) => Math.min(a.right, b.right) > Math.max(a.left, b.left) - 0.01
    && Math.min(a.bottom, b.bottom) > Math.max(a.top + 2, b.top + 2);
  return boxes("text").flatMap(([text, a]) => boxes("text, line, g.part")
    .filter(([other, b]) => other !== text && meet(a, b)).map(() => text.textContent));
}"""


@pytest.fixture(scope="module")
def browser():
    path = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def page(browser):
    """It fails a test by any script error, dialog, or request for another file."""
    page, troubles = browser.new_page(offline=True), []
    page.on(
        "request", lambda request: request.is_navigation_request() or troubles.append(request.url)
    )
    for event in ("pageerror", "dialog"):
        page.on(event, lambda what: troubles.append(what))
    yield page
    page.close()
    assert troubles == []


def test_the_pointer_reads_the_simulated_value(page, tmp_path):
    page.goto(rfamp.write_report("vhfl", tmp_path / "r.html").path.as_uri())
    plot, result = page.locator("figure > svg").first, rfamp.simulate("vhfl")
    plot.scroll_into_view_if_needed()
    box = plot.bounding_box()
    # The main axes span 8 % to 97 % of the width, and 20 to 300 MHz on a log scale.
    page.mouse.move(box["x"] + box["width"] * (0.08 + 0.89 * 0.75), box["y"] + box["height"] * 0.3)
    mhz, s21 = map(float, re.findall(r": (-?[\d.]+)", page.inner_text("#readout"))[:2])
    assert mhz == pytest.approx(20 * 15**0.75, rel=0.005)
    assert s21 == pytest.approx(np.interp(mhz * 1e6, result.frequency_hz, result.gain_db), abs=0.05)


def test_users_text_stays_text_and_the_page_prints(page, tmp_path):
    design = rfamp.parse_design(nasty_design())
    page.goto(rfamp.write_report(design, tmp_path / "r.html", tolerance="5%").path.as_uri())
    assert page.title() == page.inner_text("h1") == NASTY
    assert page.locator("img").count() == 0
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 690, "height": 1000})  # A4 inside its margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 690
    assert page.pdf(format="A4").startswith(b"%PDF")


@pytest.mark.parametrize("name", [*NAMES, "multiband"])
def test_no_label_overlaps_anything(page, tmp_path, name):
    page.set_content(rfamp.write_report(drawing(name), tmp_path / "s.svg").path.read_text())
    assert page.locator("text").count() > 4
    assert page.evaluate(OVERLAPS) == []
