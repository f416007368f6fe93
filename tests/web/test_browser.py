"""The pages in real Chromium."""

import re
import signal
import threading
from contextlib import contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe

from logger.record.operations import driving
from tests.running import PlainGauge, process, service, wait_for
from tests.sites import HARD, open_site
from tests.web.browser import DESK, PHONE, chromium, tab

pytestmark = pytest.mark.slow

PAGES = [
    *("/", "/cab", "/plan?colour=depth", "/register?sort=pile", "/pile?pile=mended"),
    *("/blows?pile=007", "/blow?pile=007&blow=40", "/day?day=2026-03-30", "/downloads", "/nothing"),
]
COUNT_TONES = """
window.tones = [];
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (when) {
  window.tones.push(this.frequency.value);
  start.call(this, when);
};
"""


@pytest.fixture
def browser():
    """For one test only, since Playwright holds an event loop that other tests cannot share."""
    with chromium() as opened:
        yield opened


@contextmanager
def kept_alive(gauge):
    """Sends the pile at rest without end, as a gauge does. Gives a function that strikes."""
    stopping, sending = threading.Event(), threading.Lock()

    def rest():
        while not stopping.wait(0.05):
            with sending:
                gauge.rest(0.1)

    def strike(count, values):
        with sending:
            gauge.strike(count, values)

    thread = threading.Thread(target=rest)
    thread.start()
    try:
        yield strike
    finally:
        stopping.set()
        thread.join()


def violations(page):
    found = Axe().run(page).response["violations"]
    return [(each["id"], each["nodes"][0]["html"][:120]) for each in found]


@pytest.mark.parametrize(
    ("size", "scheme", "language"), [(PHONE, "dark", "de"), (DESK, "light", "en")]
)
def test_every_page_is_accessible_fits_and_loads_nothing_from_elsewhere(
    browser, web, size, scheme, language
):
    with tab(browser, size, color_scheme=scheme) as page:
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        for path in PAGES:
            page.goto(web.url(f"{path}{'&' if '?' in path else '?'}lang={language}"))
            if page.locator("[data-live]").count():
                page.wait_for_selector(".fresh")
            assert page.evaluate("document.documentElement.scrollWidth") <= size["width"], path
            assert violations(page) == [], path
    assert all(url.startswith(web.url("/")) for url in asked)


def test_the_plan_zooms_by_keyboard_and_its_link_keeps_that(browser, web):
    with tab(browser) as page:
        page.goto(web.url("/plan"))
        width = page.locator(".plan-frame svg").bounding_box()["width"]
        page.focus("#zoom-1")
        page.keyboard.press("ArrowRight")
        page.goto(page.evaluate("location.href"))
        assert page.locator(".plan-frame svg").bounding_box()["width"] == pytest.approx(
            2 * width, 0.01
        )
        page.locator(".plan-frame a", has_text="short").focus()
        page.keyboard.press("Enter")
        assert "NOT met" in page.inner_text(".headline")


def test_the_file_works_with_no_server_and_with_no_script(browser, site, tmp_path):
    address = site.export("html", tmp_path / "site.html").as_uri()
    with tab(browser, PHONE) as page:
        page.goto(address)
        page.click("th button:has-text('Blows')")
        page.click("th button:has-text('Blows')")
        assert page.inner_text("[data-register] tbody td") == "imported"
        page.fill("[type=search]", "restruck")
        assert page.locator("[data-register] tbody tr:visible").count() == 1
        assert violations(page) == []
    with tab(browser, PHONE, java_script_enabled=False) as page:
        page.goto(address)
        page.click("[data-register] a:text-is('short')")
        assert page.locator(".headline:visible").all_inner_texts() == ["Criteria NOT met"]


def test_the_cab_shows_met_with_a_tone_and_never_on_old_data(browser, tmp_path):
    log = tmp_path / "web.log"
    with (
        PlainGauge() as gauge,
        open_site(tmp_path, port=f'"{gauge.port}"') as record,
        service(record.settings.file),
        kept_alive(gauge) as strike,
        process("web", "--port", 0, "--config", record.settings.file, log=log) as server,
        tab(browser, PHONE) as page,
    ):
        address = wait_for(lambda: re.search(r"http://\S+", log.read_text()))[0]
        page.add_init_script(COUNT_TONES)
        page.goto(f"{address}cab")
        page.click("[data-sound]")
        driving.start(record, "P1", pile_type="c35", depth=14.0)
        page.wait_for_selector(".banner.drive")
        assert 1320 not in page.evaluate("tones")
        strike(30, HARD)
        page.wait_for_selector(".banner.met")
        assert 1320 in page.evaluate("tones")
        assert violations(page) == []
        server.send_signal(signal.SIGSTOP)
        try:
            page.wait_for_selector(".not-live-note")
            assert page.locator(".banner:visible").all_inner_texts()[0].startswith("NO DATA")
            assert page.locator(".met:visible").count() == 0
        finally:
            server.send_signal(signal.SIGCONT)
        page.wait_for_selector(".banner.met")
