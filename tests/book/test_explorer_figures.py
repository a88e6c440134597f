"""What the explorer puts on the screen: each figure first, and nothing unfinished as final."""

import io
import re

import numpy as np
import pytest
from browsing import assert_accessible, use_scheme
from exploring import EXPLORER, START, colony_of, finished, reopen, shown
from matplotlib.image import imread
from playwright.sync_api import expect
from scipy import stats

import beepaper as bp

# Each figure's plot and number, and the drags that its sentences ask for.
FIGURES = {
    "1": ("lifetimes", "life", {"scale": (10, 40)}),
    "2": ("year", "peak", {"location": (50, 80)}),
    "3": ("winter", "risk", {"location": (63, 62)}),
    "4": ("cliff", "risk", {"winter_rate": (93, 86), "vigour_sd": (0, 0.5)}),
    "5": ("year", "risk", {"swarm_above": (80_000, 25_000)}),
    "6": ("year", "peak", {"scale": (0, 50)}),
    "6b": ("year", "peak", {"slant": (-20, 0)}),
    "6c": ("year", "trough", {"peak_rate": (1200, 1800)}),
}
HEADER = 48  # pixels that the theme's bar covers, at the least
PLOTS = """() => Object.fromEntries(Bokeh.documents.map(d => d.roots()[0]).map(plot => [plot.name, {
    axes: [plot.x_range, plot.y_range].map(({ start, end }) => [start, end]),
    legend: [...plot.center, ...plot.above].flatMap(({ items }) => items ?? []).map(
        ({ label, index, renderers: [{ data_source: { data } }] }) =>
            ({ label: label.value, x: data.x[index], y: data.y[index], dash: data.dash[index] })),
    glyphs: plot.renderers.filter(({ visible }) => visible).map(({ glyph, data_source }) => ({
        ...data_source.data,
        isDot: glyph.type === "Scatter" && glyph.fill_alpha.value > 0,
    })),
}]))"""
NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
IS_UNCOVERED = """(part) => {
    const { left, top, bottom } = part.getBoundingClientRect();
    return [top + 2, bottom - 2].every((y) => document.elementFromPoint(left + 2, y) === part);
}"""


def hold(page, name, value):
    """Move a slider as a drag does, and do not let go."""
    page.locator(f"#{name}-slider").evaluate(
        """(slider, value) => {
            slider.value = value;
            slider.dispatchEvent(new Event("input", { bubbles: true }));
        }""",
        value,
    )
    page.evaluate(NEXT_FRAME)
    assert float(page.input_value(f"#{name}")) == value


@pytest.mark.parametrize(("width", "height"), [(390, 664), (768, 600), (1366, 768)])
def test_each_figures_plot_sliders_and_number_share_the_first_screen(explore, width, height):
    for figure, (plot, number, drags) in FIGURES.items():
        page = explore(f"explore-figure-{figure}", screen=(width, height))
        expect(page).to_have_url(re.compile(f"figure={figure}$"))
        page.evaluate(NEXT_FRAME)
        parts = [f"#{plot}-plot", f"[name={number}]", "#advice", *(f"#{n}-slider" for n in drags)]
        for part in parts + ["[name=collapses]"] * (plot == "winter"):
            box = page.locator(part).bounding_box()
            assert HEADER < box["y"] < height - box["height"], (figure, part)
            assert box["x"] + box["width"] <= width, (figure, part)


@pytest.mark.parametrize("figure", FIGURES)
def test_an_advised_drag_names_its_slider_and_keeps_it_and_every_line_in_view(explore, figure):
    page = explore(f"figure={figure}")
    labels = page.locator("#lead-controls label").all_inner_texts()
    assert re.findall("“(.*?)”", page.inner_text("#advice")) == labels
    for name, ends in FIGURES[figure][2].items():
        place = page.locator(f"#{name}-slider").bounding_box()
        for value in ends:
            hold(page, name, value)
            assert page.locator(f"#{name}-slider").bounding_box() == place
            for plot, drawn in page.evaluate(PLOTS).items():
                for axis, (start, end) in zip("xy", drawn["axes"], strict=True):
                    values = np.concatenate([np.hstack(each[axis]) for each in drawn["glyphs"]])
                    assert start <= values.min() + 1e-9 and values.max() <= end, (plot, value)


def test_the_axes_hold_still_during_a_drag_that_they_have_room_for(explore):
    def axes():
        return page.evaluate(PLOTS)["year"]["axes"]

    page = explore(screen=(1366, 900))
    before, slider = axes(), page.locator("#peak_rate-slider")
    box = slider.bounding_box()
    slider.hover()
    page.mouse.down()
    page.mouse.move(box["x"], box["y"], steps=5)
    expect(page.locator("output[name=peak]")).to_contain_text("all year")
    assert axes() == before and page.locator("#peak_rate").input_value() == "0"
    page.mouse.up()
    assert axes()[1][1] < 10_000 and "peak_rate=0" in page.url


@pytest.mark.parametrize(
    ("figure", "name", "values"),
    [("6b", "slant", [-20, -6, -1, 0]), ("6c", "peak_rate", [1200, 1500, 1800])],
)
def test_panels_b_and_c_are_drawn_from_their_link_under_what_to_try(explore, figure, name, values):
    page = explore("figure=6&scale=50")
    page.locator("#what-to-try").get_by_role("link", name=f"Figure {figure}").click()
    expect(page.locator("#year-plot")).to_be_in_viewport(ratio=1)
    exact = [colony_of(START | {"winter_rate": 100, name: value}).mean_size() for value in values]
    hold(page, name, values[0])
    grey, _, blue = page.evaluate(PLOTS)["year"]["glyphs"]
    np.testing.assert_allclose(grey["y"] + blue["y"], exact + exact[:1], rtol=1e-7)


@pytest.mark.parametrize(
    "name",
    [
        "book/gallery",
        *(f"notebooks/{n}" for n in ("lifetimes", "seasons", "winter", "extinction", "swarming")),
    ],
)
def test_each_figure_links_to_its_own_starting_point(scriptless, explore, address, name):
    scriptless.goto(f"{address}{name}.html")
    text = scriptless.locator("article.bd-article").inner_text()
    figures = re.findall(r"The paper’?'?s Figure (\d[bc]?)a?\.", text)
    links = scriptless.locator("article a[href*='#explore-figure']")
    targets = links.evaluate_all("all => all.map(link => link.href)")
    assert targets == [f"{address}book/explorer.html#explore-figure-{each}" for each in figures]
    assert_starts_at(explore(f"explore-figure-{figures[-1]}"), figures[-1])


def test_a_click_in_the_gallery_opens_the_explorer_at_that_figure(page, address):
    page.goto(f"{address}book/gallery.html")
    page.locator("article a[href$='#explore-figure-6c']").click()
    assert_starts_at(page, "6c")


def assert_starts_at(page, figure):
    expect(page.get_by_role("button", name=f"Figure {figure}", pressed=True)).to_be_in_viewport()
    assert len(page.locator("#advice").inner_text()) > 80


def search(page, times):
    """Draw until so many sets have had a collapse. Return the number of sets."""
    for collapses in range(1, times + 1):
        page.get_by_role("button", name="Draw until one collapses").click()
        expect(page.locator("[name=tally]")).to_contain_text(f"collapse: {collapses}.")
    return int(re.search(r"drawn: ([\d,]+)", shown(page, "tally"))[1].replace(",", ""))


def test_a_reader_can_find_a_collapse_in_figure_3(explore):
    page = explore("explore-figure-3")
    page.get_by_role("button", name="New colonies").click()
    assert "drawn: 2." in shown(page, "tally") and "seed=2" in page.url
    assert 1e-5 < stats.geom.cdf(search(page, 1), 10 * 5e-4) < 1 - 1e-5
    reopen(page, explore)  # the link holds the set that was found
    assert shown(page, "collapses").startswith("1 of 10")


def test_the_tally_of_sets_tells_how_rare_a_collapse_is(explore):
    """On one day the risk is a Poisson tail, and a set costs little to draw."""
    page = explore("figure=3&days=1&threshold=5025")
    colony = colony_of(START | {"winter_rate": 127, "scale": 30})
    risk = stats.poisson.cdf(5024, colony.mean_size().min())
    assert 1e-5 < stats.nbinom.cdf(search(page, 8) - 8, 8, 1 - (1 - risk) ** 10) < 1 - 1e-5


def test_vigour_turns_the_cliff_into_a_slope_on_an_axis_that_holds_still(explore):
    page = explore("figure=4&winter_rate=86", curve=True)
    finished(page)
    before = page.evaluate(PLOTS)["cliff"]
    for vigour_sd in 0.18, 0.5:
        hold(page, "vigour_sd", vigour_sd)
        page.locator("#vigour_sd-slider").dispatch_event("change")
        finished(page)
        after = page.evaluate(PLOTS)["cliff"]
        assert after["axes"] == before["axes"]
        assert [line["label"] for line in after["legend"]] == ["without vigour", "lower bound"]
        curves = before["glyphs"][1], after["glyphs"][0], after["glyphs"][2]
        was, grey, blue = (
            np.interp([86, 89, 93], *map(np.hstack, (c["x"], c["y"]))) for c in curves
        )
        assert grey == pytest.approx(was, abs=0.01)
        assert grey[0] - grey[-1] > 0.95 and 0 < blue[0] - blue[-1] < 0.25


@pytest.mark.parametrize(
    ("figure", "name", "labels"),
    [
        ("1", "scale", "scale 10, scale 20, scale 30, scale 40"),
        ("2", "location", "location 50, location 60, location 70, location 80"),
        ("6", "scale", "scale 0, scale 10, scale 30, scale 50"),
        ("6b", "slant", "slant −20, slant −6, slant −1, slant 0"),
        ("6c", "peak_rate", "summer 1,200, summer 1,500, summer 1,800"),
    ],
)
def test_each_grey_curve_has_its_own_dashes_and_the_right_label(explore, figure, name, labels):
    plots = explore(f"figure={figure}").evaluate(PLOTS)
    years, lifetimes = plots["year"]["legend"], plots["lifetimes"]["legend"]
    for legend in years, lifetimes:
        assert [line["label"] for line in legend] == labels.split(", ")
        assert len({tuple(line["dash"]) for line in legend}) == len(legend)
    for year, life in zip(years, lifetimes, strict=True):
        value = int(year["label"].split()[1].replace(",", "").replace("−", "-"))
        p = START | {"winter_rate": 100, name: value}
        np.testing.assert_allclose(year["y"], colony_of(p).mean_size(), rtol=1e-7)
        chances = bp.skew_normal_lifetime(p["location"], p["scale"], p["slant"]).pmf(life["x"])
        np.testing.assert_allclose(life["y"], chances, atol=1e-4)


@pytest.mark.parametrize("link", ["", "figure=6c"])
def test_on_a_phone_the_risk_stays_in_sight_of_every_folded_slider(explore, link):
    page = explore(link)
    page.get_by_text("More settings").click()
    sliders = page.locator("#more [type=range]").all()
    assert len(sliders) == 6
    for slider in sliders:
        slider.evaluate("slider => slider.scrollIntoView({ block: 'start', behavior: 'instant' })")
        place = slider.bounding_box()
        slider.press("ArrowLeft")
        for part in slider, page.locator("output[name=risk]"):
            assert part.evaluate(IS_UNCOVERED)
        assert slider.bounding_box() == pytest.approx(place, abs=1)


# Holds back the worker's messages, so that a test can look at the page after each.
ONE_BY_ONE = """
    globalThis.waiting = [];
    globalThis.wantsCurve = true;
    globalThis.Worker = class extends Worker {
        set onmessage(listen) {
            super.onmessage = listen && ((news) => waiting.push(() => listen(news)));
        }
    };"""


@pytest.mark.parametrize("link", ["figure=4", "figure=4&vigour_sd=0.18&winter_rate=150"])
def test_nothing_unfinished_looks_final(own_page, link):
    own_page.add_init_script(ONE_BY_ONE)
    own_page.goto(f"{EXPLORER}#{link}")
    risk, stages = own_page.locator("output[name=risk]"), []
    while own_page.get_attribute("#cliff-plot", "aria-busy") == "true":
        own_page.wait_for_function("waiting.length > 0")
        own_page.evaluate("waiting.shift()()")
        cliff = own_page.evaluate(PLOTS)["cliff"]
        bound, *others = cliff["glyphs"][len(cliff["legend"]) - 1 :]  # not the paper's cliff
        dots = [each["y"][0] for each in others if each["isDot"]]
        if risk.get_attribute("aria-busy") == "true":
            assert not dots and risk.inner_text().endswith("so far")
            continue
        assert abs(100 * dots[0] - float(risk.inner_text().partition("%")[0])) <= 0.5
        pieces = set()
        for curve in (each for each in others if not each["isDot"]):
            for x, y in zip(curve["x"], curve["y"], strict=True):
                under = [at for at in bound["x"][0] if x[0] <= at <= x[-1]]
                least = np.interp(under, bound["x"][0], bound["y"][0])
                assert (np.interp(under, x, y) >= least - 1e-12).all(), "it cuts below its bound"
                pieces.add((*x, *y))
        stages.append(pieces)
    assert len(stages) > 8 and len(stages[-1]) > 8
    assert all(pieces <= stages[-1] for pieces in stages), "a line crossed a missing point"


def test_a_plot_that_is_printed_in_dark_mode_has_dark_ink(explore):
    page = explore("figure=2&location=80")
    use_scheme(page, "dark")
    page.emulate_media(media="print")
    paper = imread(io.BytesIO(page.locator("#year-plot").screenshot()))[..., :3].mean(axis=2)
    labels = paper[:, : paper.shape[1] // 8]
    assert np.median(labels) > 0.95 and labels.min() < 0.4


def test_the_papers_narrower_page_cuts_no_plot_short(explore):
    page = explore("figure=2", screen=(1366, 768))
    plot = page.locator("#year-plot")
    drawn = plot.evaluate("plot => [plot.clientWidth, plot.clientHeight]")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 718, "height": 1000})  # A4, less its margins
    assert np.all(np.array(plot.evaluate("plot => [plot.clientWidth, plot.clientHeight]")) >= drawn)


def test_axe_finds_no_fault_with_everything_open(explore):
    page = explore("figure=5&scale=bad")
    page.evaluate("document.querySelectorAll('details').forEach(folded => folded.open = true)")
    page.locator("#location").fill("bad")
    expect(page.locator("#location-fault")).to_be_visible()
    shown(page, "risk")
    for scheme in "light", "dark":
        use_scheme(page, scheme)
        assert_accessible(page, "#explorer-form")
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
