"""How a colony is chosen in the explorer: by link, by typing, and through the history."""

import re

import pytest
from browsing import touch
from exploring import EXPLORER, LIMITS, reopen, shown
from playwright.sync_api import expect


@pytest.mark.parametrize(
    ("link", "peak", "trough", "risk"),
    [
        ("", "85,475 bees on 26 June", "5,127 bees on 31 December", "[678]%"),
        ("winter_rate=127&scale=30", "64,041", "5,261", r"0.013% to 0.20%"),
        ("winter_rate=100", "86,042", "5,693", r"\d.\d × 10⁻²¹ to \d.\d × 10⁻²⁰"),
        ("winter_rate=500", "108,694", "28,345", "1 × 10⁻²⁵⁰ or less"),
        ("winter_rate=3&location=180", "", "4,511 bees on 22 February", "99% or more"),
        ("explore-figure-4", "5,040 bees all year", "5,040", "5[567]%"),
        ("figure=4&winter_rate=70&vigour_sd=0.18", "3,964", "3,964", "9[234]%"),
    ],
)
def test_a_link_opens_its_colony(explore, link, peak, trough, risk):
    page = explore(link)
    assert re.fullmatch(risk, shown(page, "risk"))
    assert shown(page, "peak").startswith(peak) and shown(page, "trough").startswith(trough)


def test_a_link_is_read_as_the_page_loads_with_no_server(page):
    page.goto(f"{EXPLORER}#figure=4&winter_rate=70&vigour_sd=0.18&scale=bad")
    assert re.fullmatch("9[234]%", shown(page, "risk")) and shown(page, "peak").startswith("3,964")
    expect(page.get_by_role("alert")).to_contain_text("(scale) must be")


@pytest.mark.parametrize(
    ("link", "message"),
    [
        ("location=1e300", r"location\) must be a number from 1 to 400, not “1e300”"),
        ("threshold=2.5", r"threshold\) must be a whole number"),
        ("scale=", r"scale\) must be"),
        ("slant=0x10", r"slant\) must be"),
        ("winter_rte=5", "no setting “winter_rte”"),
        ("__proto__=5&constructor", "no setting “__proto__”.*“constructor”"),
        ("figure=7", "figure must be from 1 to 6"),
        ("seed=<img src=x onerror=fault()>", "not “<img src=x"),
    ],
)
def test_a_bad_link_is_named_and_the_rest_of_it_is_used(explore, link, message):
    page = explore(f"winter_rate=100&{link}")
    expect(page.get_by_role("alert")).to_contain_text(re.compile(message))
    assert page.locator("#faults *").count() == 0 and shown(page, "peak").startswith("86,042")


def test_a_bad_box_is_named_and_changes_nothing(explore):
    page = explore()
    page.locator("#location").fill("99999")
    expect(page.locator("#location-fault")).to_contain_text("location” must be a number from 1 to")
    assert shown(page, "peak").startswith("85,475")
    page.locator("#winter_rate").fill("100")
    page.locator("#location").fill("50")
    assert shown(page, "peak").startswith("67,063") and page.locator("#faults").inner_text() == ""


@pytest.mark.parametrize("end", [0, 1])
def test_the_farthest_settings_answer(explore, end):
    limits = LIMITS | {
        "threshold": (1, 100_000),
        "vigour_sd": (0, 0.5),
        "swarm_above": [25_000] * 2,
    }
    page = explore("&".join(f"{name}={ends[end]}" for name, ends in limits.items()))
    page.evaluate("releaseRisk()")  # the first estimate will do, since the last takes minutes
    expect(page.locator("output[name=risk]")).to_have_text(re.compile("^[1-9]"))
    assert "NaN" not in page.locator("#explorer-form").inner_text()
    page.get_by_role("button", name="Reset").click()
    assert shown(page, "peak").startswith("85,475")


def test_it_works_by_keyboard(explore):
    page = explore()
    page.get_by_role("button", name="Figure 5").press("Enter")
    page.locator("#winter_rate").focus()
    for key in "Tab", "ArrowRight", "ArrowRight":
        page.keyboard.press(key)
    page.locator("#swarm_above-slider").press("End")
    assert "winter_rate=92&" in page.url and "swarm_above=never" in page.url
    peak = shown(page, "peak")
    reopen(page, explore)
    assert shown(page, "peak") == peak and page.locator("#faults").inner_text() == ""


def test_a_finger_that_scrolls_from_a_slider_changes_nothing(explore):
    page = explore("winter_rate=100")
    slider = page.locator("#winter_rate-slider")
    slider.scroll_into_view_if_needed()
    link, top = page.url, slider.bounding_box()["y"]
    touch(slider, 0.9, (2, -20), (2, -30))
    assert slider.bounding_box()["y"] < top
    assert page.url == link and slider.input_value() == page.input_value("#winter_rate") == "100"
    touch(slider, 0.5, (20, 2), (30, 2))
    assert f"winter_rate={slider.input_value()}&" in page.url != link


# Links that release 0.2 wrote or answered, and what its page showed.
@pytest.mark.parametrize(
    ("link", "risk", "peak", "collapses"),
    [
        ("explore-figure-1", "99%", "74,286", "10 of"),
        ("explore-figure-6", "3.1 × 10⁻²¹ to 2.0 × 10⁻²⁰", "86,042", "0 of"),
        (
            "winter_rate=100&peak_rate=1500&location=63&scale=10&slant=-6&threshold=5000"
            "&swarm_above=never&vigour_sd=0&days=auto&seed=1&figure=6",
            *("3.1 × 10⁻²¹ to 2.0 × 10⁻²⁰", "86,042", "0 of"),
        ),
        (
            "winter_rate=90&peak_rate=1500&location=63&scale=10&slant=-6&threshold=5000"
            "&swarm_above=60000&vigour_sd=0&days=auto&seed=7&figure=5",
            *("[78]%", "85,475", "1 of"),  # the same risk, to within the error of other draws
        ),
        (
            "winter_rate=89&peak_rate=0&location=63&scale=10&slant=-6&threshold=5000"
            "&swarm_above=never&vigour_sd=0&days=30&seed=1&figure=4",
            *("55%", "5,040", "5 of"),
        ),
    ],
)
def test_a_released_link_opens_the_same_colony(explore, link, risk, peak, collapses):
    page = explore(link)
    assert re.fullmatch(risk, shown(page, "risk")) and shown(page, "peak").startswith(peak)
    assert shown(page, "collapses").startswith(collapses) and page.inner_text("#faults") == ""
    expect(page.get_by_role("button", name=f"Figure {link[-1]}", pressed=True)).to_be_visible()


def retype(page, name, text):
    page.locator(f"#{name}").press("ControlOrMeta+a")
    page.keyboard.type(text)
    page.evaluate("endPauses()")


@pytest.mark.parametrize("text", ["500", "50x", "5,0", "5 0"])
def test_typing_that_turns_bad_leaves_no_prefix_applied(explore, text):
    page = explore("winter_rate=100")
    retype(page, "location", "50")
    retype(page, "location", "63")
    retype(page, "location", text)
    assert shown(page, "peak").startswith("86,042") and "location=63&" in page.url
    expect(page.locator("#location-fault")).to_contain_text("Its last value, 63, is kept.")
    assert page.input_value("#location-slider") == "63"


def test_numbers_can_be_typed_as_the_page_prints_them(explore):
    page = explore("figure=6&location=62&threshold=4000")
    retype(page, "slant", "−20")
    retype(page, "peak_rate", "1,200")
    assert "slant=-20&" in page.url and "peak_rate=1200&" in page.url
    page.locator("#slant").press("ArrowUp")
    assert "slant=-19.5&" in page.url
    explore("slant=−7")
    expect(page.locator("#slant")).to_have_value("-7")


@pytest.mark.parametrize("mend", ["box", "slider", "figure"])
def test_a_message_is_beside_its_box_and_goes_with_the_fault(explore, mend):
    page = explore("figure=3&winter_rate=500")
    retype(page, "location", "500")
    message = page.get_by_text("must be a number from 1 to 400")
    expect(message).to_be_visible()
    assert 0 < message.bounding_box()["y"] - page.locator("#location").bounding_box()["y"] < 70
    if mend == "box":
        page.keyboard.press("Backspace")
    elif mend == "slider":
        page.locator("#location-slider").press("ArrowLeft")
    else:
        page.get_by_role("button", name="Figure 2").click()
    expect(message).to_have_count(0)
    expect(page.locator("[aria-invalid=true]")).to_have_count(0)


def test_a_bad_links_message_goes_when_the_link_does(explore):
    page = explore("winter_rate=100&seed=x")
    expect(page.locator("#faults")).to_contain_text("(seed) must be")
    page.get_by_role("button", name="New colonies").click()
    expect(page.locator("#faults")).to_be_empty()


@pytest.mark.parametrize("link", ["a[href='#main-content']", "#what-to-try .headerlink"])
def test_a_link_within_the_page_keeps_the_colony(explore, link):
    page = explore("winter_rate=100")
    page.locator(link).first.dispatch_event("click")
    expect(page).to_have_url(re.compile("winter_rate=100"))
    reopen(page, explore)
    assert shown(page, "peak").startswith("86,042")


def test_back_undoes_each_figures_button(explore):
    page = explore("winter_rate=100")
    for name in "Figure 3", "Figure 3", "Reset":
        page.get_by_role("button", name=name).click()
    peak = page.locator("output[name=peak]")
    for go, size in (page.go_back, "64,041"), (page.go_back, "86,042"), (page.go_forward, "64,041"):
        go()
        expect(peak).to_contain_text(size)


def test_one_link_gives_one_risk_however_it_was_reached(explore):
    page = explore("figure=4&winter_rate=90")

    def risk():
        return shown(page, "risk"), page.inner_text("#risk-note")

    risk()
    page.get_by_role("button", name="New colonies").click()
    reached = risk()
    page.reload()
    assert risk() == reached
