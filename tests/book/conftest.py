"""The built site in Chromium, served under a sub-path as GitHub Pages serves it.

It costs seconds to open a tab, and as much again to load MathJax or Bokeh. So the tests share their
tabs, and load a page afresh only if they are about that page as a whole or about its loading.
"""

import os
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from exploring import SKIPPABLE_PAUSES, SPARE_THE_WORKER
from playwright.sync_api import expect, sync_playwright

from booktools.explorer import CHROMIUM

SITE = Path(__file__).parents[2] / "_build" / "html"
PHONE = {"width": 390, "height": 800}
# No other host can be reached. To intercept the requests instead would turn off the cache.
OFFLINE = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
# With no screen, Chromium still draws its address bar's menus, at a second for each new tab.
UNUSED = "WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "PaintHolding"  # the last is Playwright's
HEADLESS = ["--disable-gpu", f"--disable-features={','.join(UNUSED)}"]
PATIENCE = 120_000  # milliseconds; the other tests keep the cores busy

expect.set_options(timeout=PATIENCE)


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def address(tmp_path_factory):
    missing = (
        "no Chromium on PATH" if not CHROMIUM else not SITE.exists() and "run `make book` first"
    )
    if missing:
        (pytest.fail if os.environ.get("REQUIRE_CHROMIUM") else pytest.skip)(missing)
    folder = tmp_path_factory.mktemp("pages")
    shutil.copytree(SITE, folder / "beepaper")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=folder)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/beepaper/"
        server.shutdown()


@pytest.fixture(scope="session")
def browser(address):
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[*HEADLESS, *OFFLINE])


@pytest.fixture(scope="session")
def faults():
    return []


@pytest.fixture(scope="session")
def context(browser, address, faults):
    """Its pages are phone-sized, and note errors, failed loads and requests to other places."""

    def note_a_stranger(request):
        if not request.url.startswith((address, "blob:", "data:", "file:")):
            faults.append(f"request for {request.url}")

    context = browser.new_context(viewport=PHONE)
    context.set_default_timeout(PATIENCE)
    context.add_init_script("if (location.protocol !== 'about:') localStorage.clear()")  # the theme
    context.add_init_script(SPARE_THE_WORKER)
    context.on("request", note_a_stranger)
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda fault: faults.append(str(fault.error)))
    context.on("response", lambda response: response.status >= 400 and faults.append(response.url))
    return context


@pytest.fixture
def faultless(faults):
    """Fail the test if the context notes a fault."""
    yield
    noted = faults.copy()
    faults.clear()
    assert noted == []


@pytest.fixture(scope="session")
def tab(context):
    return context.new_page()


@pytest.fixture
def page(tab, faultless):
    """A blank tab. The test may change its screen."""
    tab.bring_to_front()
    yield tab
    tab.goto("about:blank")
    tab.set_viewport_size(PHONE)
    tab.emulate_media(media="null", color_scheme="light")


@pytest.fixture
def own_page(context, faultless):
    """A tab for a test that gives it routes, listeners or scripts."""
    with context.new_page() as page:
        yield page


@pytest.fixture(scope="session")
def scriptless(browser):
    """A page that runs no scripts, which is the quick way to read the site's text and links."""
    page = browser.new_page(viewport=PHONE, java_script_enabled=False)
    page.set_default_timeout(PATIENCE)
    return page


@pytest.fixture(scope="session")
def open_explorer(context, address):
    with context.new_page() as page:
        page.add_init_script(SKIPPABLE_PAUSES)
        page.goto(f"{address}book/explorer.html")
        yield page


@pytest.fixture
def explore(open_explorer, faultless):
    """Follow a link in an explorer that is open already. A link sets every control afresh."""

    def follow(link="", curve=False, screen=None):
        open_explorer.bring_to_front()
        if screen:
            open_explorer.set_viewport_size({"width": screen[0], "height": screen[1]})
        open_explorer.evaluate(
            """async ([link, curve]) => {
                [globalThis.wantsCurve, globalThis.holdsRisk] = [curve, true];
                document.activeElement.blur();
                for (const fold of document.querySelectorAll("details")) fold.open = false;
                scrollTo({ top: 0, behavior: "instant" });
                history.pushState(null, "", "#before"); // the last test may have had the same link
                location.hash = link;
                await new Promise((done) => addEventListener("hashchange", done, { once: true }));
                for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
            }""",
            [link, curve],
        )
        return open_explorer

    yield follow
    open_explorer.set_viewport_size(PHONE)
    open_explorer.emulate_media(media="null", color_scheme="light")
