"""Chromium, with none of its own traffic."""

from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.servers import tool

PHONE, DESK = {"width": 360, "height": 740}, {"width": 1280, "height": 800}
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


@contextmanager
def chromium():
    path = tool("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def tab(browser, size=DESK, **options):
    """A page that must end with no error of a script or of the content security policy."""
    context, faults = browser.new_context(viewport=size, **options), []
    page = context.new_page()
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda note: "Security Policy" in note.text and faults.append(note.text))
    try:
        yield page
    finally:
        context.close()
    assert faults == []
