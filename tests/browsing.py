"""What the tests in Chromium share."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def settle(page):
    """Wait for the formulas and the fonts, end any transition, and wait for the layout."""
    page.bring_to_front()  # a tab behind another draws one frame a second
    page.evaluate("""async () => {
        await window.MathJax?.startup?.promise;
        await document.fonts.ready;
        const frame = () => new Promise(requestAnimationFrame);
        await frame();
        for (const animation of document.getAnimations()) animation.finish();
        await frame();
    }""")


def use_scheme(page, scheme):
    page.emulate_media(color_scheme=scheme)
    expect(page.locator("html")).to_have_attribute("data-theme", scheme)
    settle(page)


def touch(slider, across, *moves):
    """Put a finger on a slider, that share `across` it. Move by each (x, y), and lift."""
    page, box = slider.page, slider.bounding_box()
    x, y = box["x"] + across * box["width"], box["y"] + box["height"] / 2
    screen = page.context.new_cdp_session(page)

    def send(kind, *points):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    send("touchStart", {"x": x, "y": y})
    for right, down in moves:
        x, y = x + right, y + down
        send("touchMove", {"x": x, "y": y})
    page.wait_for_timeout(200)  # a finger that rests before it lifts does not fling the page
    send("touchEnd")
    settle(page)
    screen.detach()


def assert_accessible(page, part=None, **options):
    """axe-core finds no fault. It would take long to describe every element that passes."""
    options |= {"preload": False, "resultTypes": ["violations"]}
    found = Axe().run(page, context=part, options=options)
    assert found.violations_count == 0, found.generate_report()
