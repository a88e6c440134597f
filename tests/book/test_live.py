"""The live figures in Chromium: their mathematics against the package, and their forms in use."""

import json
import re
from codecs import BOM_UTF8
from functools import reduce
from itertools import chain
from pathlib import Path

import numpy as np
import pytest
from browsing import assert_accessible, settle, touch, use_scheme
from playwright.sync_api import expect
from scipy import stats

import beepaper as bp
from beepaper.chapter import assert_law, assert_mean
from beepaper.engine import renewal
from booktools.assets import keep_numbers_whole

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
CHAPTERS = {"settling": "stationary_law", "coupling": "convergence"}
PHONE, LAPTOP = {"width": 390, "height": 664}, {"width": 1366, "height": 768}
GAPS = ["gap_1", "gap_2", "gap_3", "gap_4"]
OFFERED = {"1 or 2": [1, 1, 0, 0], "1 or 3": [1, 0, 1, 0], "2 or 4": [0, 1, 0, 1]}
WEIGHTS = [*OFFERED.values(), [1, 0, 0, 0], [0, 0, 0, 7], [1, 0, 0, 1], [0, 0, 2, 1]]
WEIGHTS += [[6, 3, 1, 0], [0.001, 1000, 0, 0], *np.random.default_rng(1).random((2, 4)).tolist()]
BATCH, DAY = 200, 20

each_figure = pytest.mark.parametrize("name", CHAPTERS)


def chapter(name):
    return (SITE / f"notebooks/{CHAPTERS[name]}.html").as_uri()


def gap_of(weights):
    return bp.Law({k: weight / sum(weights) for k, weight in enumerate(weights, 1) if weight})


def colony_of(weights, eggs, location):
    life = bp.skew_normal_lifetime(location, 10, -6)
    return bp.Colony(stats.poisson(eggs), 0.8, life, gap_of(weights))


def distance(one, other):
    return np.abs(one - other).sum() / 2


def papers_miss(weights, batch=BATCH):
    gap, days = gap_of(weights), np.arange(5)
    rest = reduce(np.convolve, [gap.pmf(days)] * (batch - 1), [1])
    firsts = gap, renewal.stationary_delay(gap)
    return distance(*(np.convolve(first.pmf(days), rest) for first in firsts))


def waits_miss(weights, day=DAY):
    gap, waits = gap_of(weights), np.arange(5)
    laws = renewal.delay_after(gap, day), renewal.stationary_delay(gap)
    return distance(*(law.pmf(waits) for law in laws))


def skip_formulas(page):
    """The figures have none, and to typeset the chapter's would double the cost of these tests."""
    page.route("**/tex-chtml.js", lambda route: route.fulfill(content_type="text/javascript"))


# Each change to a form lays the page out again, which is slow for a whole chapter.
EMPTY_OTHER_SECTIONS = """addEventListener("DOMContentLoaded", () => {
    for (const section of document.querySelectorAll("article section:not(:has(.live))")) {
        section.replaceChildren();
        section.style.height = "100vh";
    }
})"""


def load(page, name):
    """Open a chapter from file://, and scroll to its live figure."""
    skip_formulas(page)
    page.add_init_script(EMPTY_OTHER_SECTIONS)
    page.set_viewport_size(PHONE)
    page.goto(chapter(name))
    return scroll_to(page.locator(f"#live-{name}"))


def scroll_to(form):
    settle(form.page)
    form.evaluate("form => form.scrollIntoView({behavior: 'instant'})")
    expect(form.locator("svg text").first).to_be_visible()
    return form


def picture(page, name):
    return page.locator(f".tag_live-{name} img")


def field(form, name):
    return form.locator(f"[name={name}]")


def number(form, name):
    return float(field(form, name).inner_text().split()[0].replace(",", ""))


def fill(form, weights, **others):
    for name, value in (dict(zip(GAPS, weights, strict=True)) | others).items():
        field(form, name).fill(str(value))


def state(form):
    """The plot, the numbers, and what is in each box and slider."""
    return form.evaluate("""form => ({
        plot: form.querySelector('svg').innerHTML,
        numbers: [...form.querySelectorAll('output')].map(output => output.value),
        inputs: [...form.querySelectorAll('input')].map(input => input.value),
    })""")


def heights(form, curves):
    """Of each point of these curves, in pixels down from the top of the plot."""
    code = "all => all.map(curve => [...curve.points].map(point => point.y))"
    return np.array(form.locator(f"svg {curves}").evaluate_all(code))


@pytest.fixture(scope="module")
def open_forms(context):
    with context.new_page() as one, context.new_page() as other:
        yield {name: load(page, name) for name, page in zip(CHAPTERS, (one, other), strict=True)}


@pytest.fixture
def forms(open_forms, faultless):
    """The form of each figure, for the tests that set all that they depend on."""
    return open_forms


@pytest.fixture
def form(forms, name):
    """One of those forms, with known values and in view. A test may change its screen."""
    form, others = forms[name], {"settling": {"eggs": 1875, "location": 63}, "coupling": {}}[name]
    fill(form, [0.5, 0.5, 0, 0], **others)
    yield scroll_to(form)
    form.page.emulate_media(media="null")
    form.page.set_viewport_size(PHONE)
    use_scheme(form.page, "light")


# The mathematics


def of_colony(forms, code, weights, eggs, location, longer=0):
    """Evaluate `code` for a `colony` in the page. Its bees stay `longer` days too long."""
    return forms["settling"].page.evaluate(
        f"""([weights, eggs, location, longer]) => {{
            const chance = makeChance(), {{ Draws }} = chance;
            const alive = makeModel(chance).survival({{ location, scale: 10, slant: -6 }});
            alive.unshift(...Array(longer).fill(1));
            const colony = new SettlingColony(new Gaps.Gap(weights), 0.8 * eggs, alive);
            return {code};
        }}""",
        [weights, eggs, location, longer],
    )


def check_moments(forms, *case, longer=0):
    code = "[colony.mean(), colony.variance(), colony.meansByDay(90)]"
    mean, variance, by_day = of_colony(forms, code, *case, longer)
    hive, days = colony_of(*case), [1, 2, 3, 10, 89, 90]
    assert mean == pytest.approx(hive.mean_size(), rel=1e-7)
    assert variance == pytest.approx(hive.variance(), rel=1e-5)
    exact = [hive.on_day(day).mean() for day in days]
    assert [by_day[day] for day in days] == pytest.approx(exact, rel=1e-6, abs=1e-6)


def check_sizes(forms, *case, longer=0):
    days, hive = [1, 2, 9, 79, 80], colony_of(*case)
    draw = "colony.simulate(80, new Draws(1, i + 1), new Draws(1, -i - 1))"
    code = f"Array.from({{ length: 2000 }}, (_, i) => {draw}).map(p => {days}.map(day => p[day]))"
    sizes = np.array(of_colony(forms, code, *case, longer))
    laws = [hive.on_day(day) for day in days]
    assert_law(sizes, laws)
    deviations = sizes - [law.mean() for law in laws]
    covariances = [hive.covariance(day, days[-1], start="empty") for day in days]
    assert_mean(deviations * deviations[:, -1:], covariances)


@pytest.mark.parametrize("weights", WEIGHTS)
def test_theorem_1s_moments_are_the_packages(forms, weights):
    for eggs, location in (1, 1), (300, 30.5):
        check_moments(forms, weights, eggs, location)


@pytest.mark.parametrize("weights", [[1, 0, 0, 0], [0, 1, 0, 0], [1, 2, 3, 4]])
@pytest.mark.parametrize(("eggs", "location"), [(1875, 63), (1, 400), (20_000, 1), (20_000, 400)])
def test_the_form_shows_the_mean_and_the_standard_deviation(forms, weights, eggs, location):
    form, hive = forms["settling"], colony_of(weights, eggs, location)
    fill(form, weights, eggs=eggs, location=location)
    assert number(form, "mean") == pytest.approx(hive.mean_size(), rel=5e-4)  # four digits
    assert number(form, "sd") == pytest.approx(hive.variance() ** 0.5, rel=5e-4)
    assert heights(form, "polyline").min() >= 0


@pytest.mark.parametrize(
    "case", [([6, 3, 1, 0], 200, 63), ([0, 1, 0, 0], 1875, 10), ([1, 0, 0, 3], 2, 20)]
)
def test_simulated_colonies_follow_the_exact_laws(forms, case):
    check_sizes(forms, *case)


@pytest.mark.parametrize("check", [check_moments, check_sizes])
def test_a_lifetime_that_is_off_by_one_day_is_noticed(forms, check):
    with pytest.raises(AssertionError):
        check(forms, [6, 3, 1, 0], 200, 10, longer=1)


def test_the_chances_of_missing_are_the_independent_ones(forms):
    code = """() => {
        const gap = new Gaps.Gap([1, 0, 1, 0]);
        return [Coupling.byNumber(gap, 200), Coupling.byWait(gap, 20)].map(way => way.miss);
    }"""
    assert forms["coupling"].page.evaluate(code) == pytest.approx([1 / 4, 2.98977e-4], rel=2e-6)


@pytest.mark.parametrize("weights", WEIGHTS)
def test_the_form_shows_both_chances_of_missing(forms, weights):
    form = forms["coupling"]
    fill(form, weights)
    for name, exact in ("papers", papers_miss(weights)), ("waits", waits_miss(weights)):
        assert number(form, f"{name}_miss") == pytest.approx(exact, rel=5e-4, abs=1e-12)
        assert stats.binomtest(int(number(form, f"{name}_missed")), 100, exact).pvalue > 1e-6


def coupled(forms, way, weights, horizon, runs=4000):
    """Many ordinary processes, their stationary partners, and the days on which they join."""
    pairs = forms["coupling"].page.evaluate(
        """([way, weights, horizon, runs]) => {
            const { Draws } = makeChance(), gap = new Gaps.Gap(weights);
            const coupling = Coupling[way](gap, horizon);
            return JSON.stringify(Array.from({ length: runs }, (_, i) => {
                const ordinary = gap.batchDays(horizon + 1, new Draws(1, i + 1));
                const { stationary, day } = coupling.join(ordinary, new Draws(1, -i - 1));
                return [ordinary, stationary, day ?? 1e9];
            }));
        }""",
        [way, weights, horizon, runs],
    )
    return zip(*json.loads(pairs), strict=True)


def assert_renewal(patterns, first_wait, gap):
    """The first wait and the next four gaps have their laws, and are uncorrelated."""
    waits = np.diff([days[:5] for days in patterns], prepend=0)
    laws = [first_wait, *[gap] * 4]
    assert_law(waits, laws)
    deviations = waits - [law.mean() for law in laws]
    assert_mean(deviations[:, 1:] * deviations[:, :-1], 0)


SAMPLED = [*OFFERED.values(), [1, 0, 0, 1], [0, 0, 2, 1], [1, 2, 3, 4]]


@pytest.mark.parametrize("weights", SAMPLED)
def test_the_papers_coupling_is_a_best_one_at_every_batch(forms, weights):
    ordinary, stationary, day = map(np.array, coupled(forms, "byNumber", weights, BATCH))
    ordinary, gap = ordinary[:, :BATCH], gap_of(weights)
    assert_renewal(ordinary, gap, gap)
    assert_renewal(stationary, renewal.stationary_delay(gap), gap)
    assert_law(np.diff(stationary)[:, [20, 100, -1]], [gap] * 3)
    assert ((ordinary == stationary) == (ordinary >= day[:, None])).all()
    batches = np.array([1, 2, 5, 20, BATCH])
    assert_mean(
        (ordinary != stationary)[:, batches - 1], [papers_miss(weights, b) for b in batches]
    )


@pytest.mark.parametrize("weights", SAMPLED)
def test_our_coupling_is_a_best_one_on_every_day(forms, weights):
    ordinary, stationary, day = coupled(forms, "byWait", weights, DAY)
    gap = gap_of(weights)
    assert_renewal(stationary, renewal.stationary_delay(gap), gap)
    for one, other, joined in zip(ordinary, stationary, day, strict=True):
        shared = sorted(t for t in {*one} & {*other} if t <= DAY)
        assert shared == [t for t in other if joined <= t <= DAY]
    days = [0, 1, 2, 5, 10, DAY]
    ordinary_waits, stationary_waits = (
        np.array([[next(t - m for t in batches if t > m) for m in days] for batches in patterns])
        for patterns in (ordinary, stationary)
    )
    assert_law(stationary_waits, [renewal.stationary_delay(gap)] * len(days))
    assert_mean(ordinary_waits != stationary_waits, [waits_miss(weights, m) for m in days])


# The forms


def test_the_figure_opens_on_the_chapters_colony(forms):
    form, stored = forms["settling"], bp.read_runs(ROOT / "notebooks/stationary_law.ipynb")
    field(form, "restart").click()  # which gives the figure as it opens, as a test below shows
    assert number(form, "mean") == round(stored["mean"][0])
    assert number(form, "sd") == round(stored["variance"][0] ** 0.5)
    band = form.locator("svg .band")
    top, height = (float(band.get_attribute(name)) for name in ("y", "height"))
    empty = heights(form, ".colony")[0, 0]
    ends = number(form, "mean") + 2 * number(form, "sd") * np.array([1, -1])
    assert (empty - top) / (empty - top - height) == pytest.approx(ends[0] / ends[1], rel=1e-4)


def test_with_a_gap_of_two_days_the_colonies_rise_and_fall_in_step(forms):
    form = forms["settling"]
    fill(form, [0, 0.3, 0, 0], eggs=1875, location=10)
    expect(field(form, "note")).to_contain_text("d = 2")
    rises = np.diff(heights(form, "polyline")) < 0
    assert rises.shape[0] == 6 and rises[:, 1::2].all() and not rises[:, ::2].any()


@pytest.mark.parametrize(
    ("offer", "note", "papers", "ours"),
    [
        ("1 or 2", "both chances", ["joined", "later", "miss"], "joined"),
        ("1 or 3", "only our chance", ["miss"], "joined"),
        ("2 or 4", "neither chance", ["miss"], "miss"),
    ],
)
def test_each_offer_shows_what_the_page_says(forms, offer, note, papers, ours):
    """The first presses are the same for every reader. `papers` has the commonest sight first."""
    form = forms["coupling"]
    field(form, "restart").click()
    press = """button => Array.from({ length: 21 }, () => {
        button.click();
        return [...button.form.querySelectorAll('.papers, .ours')].map(panel => ({
            mark: panel.querySelector('.joined, .later')?.classList[0] ?? 'miss',
            heading: panel.querySelector('.heading').textContent,
        }));
    })"""
    presses = form.get_by_role("button", name=offer).evaluate(press)
    seen = [panel["mark"] for panel, _ in presses]
    assert set(seen) == set(papers) and seen.count(papers[0]) > len(seen) / 2
    assert {panel["mark"] for _, panel in presses} == {ours}
    for panel in chain(*presses):
        day = re.search(r"joins on day (\d+)", panel["heading"])
        assert panel["mark"] == ("miss" if not day else "later" if int(day[1]) > DAY else "joined")
    expect(form.locator("[aria-pressed=true]")).to_have_text(offer)
    expect(field(form, "note")).to_contain_text(note)
    assert [2 * float(field(form, gap).input_value()) for gap in GAPS] == OFFERED[offer]
    assert number(form, "papers_miss") == pytest.approx(papers_miss(OFFERED[offer]), rel=5e-4)


@pytest.mark.parametrize("name", ["coupling"])
def test_a_heading_keeps_its_digits_on_a_narrow_phone(form):
    form.page.set_viewport_size({"width": 340, "height": 664})
    scroll_to(form)
    room = """button => Array.from({ length: 21 }, () => {
        button.click();
        const heading = button.form.querySelector('.heading');
        heading.textContent = heading.textContent.replace(/\\d+/g, '888');
        return heading.ownerSVGElement.clientWidth - heading.getComputedTextLength();
    })"""
    assert min(form.get_by_role("button", name="1 or 2").evaluate(room)) >= 0


@each_figure
def test_reset_and_back_both_give_the_figure_as_it_opens(form):
    def meddle():
        fill(form, [0.1, 0.2, 0.3, 0.4])
        field(form, "redraw").click()
        form.get_by_role("slider").last.press("End")

    meddle()
    field(form, "gap_1").fill("bad")
    field(form, "gap_1").press("Enter")
    form.get_by_role("button", name="Reset").click()
    assert form.get_by_role("alert").count() == 0
    after_reset = state(form)
    assert after_reset["inputs"][::2] == after_reset["inputs"][1::2]
    meddle()
    form.page.goto("about:blank")
    form.page.go_back()
    assert state(scroll_to(form)) == after_reset


@pytest.mark.parametrize("name", ["settling"])
@pytest.mark.parametrize("across", [0.1, 0.62], ids=["track", "thumb"])
@pytest.mark.parametrize("first_move", [(2, -20), (11, 0)], ids=["straight", "after a wobble"])
def test_a_finger_that_scrolls_from_a_slider_changes_nothing(form, across, first_move):
    field(form, "eggs").fill("1880")  # between two of the slider's steps
    before, top = state(form), form.bounding_box()["y"]
    touch(form.get_by_role("slider", name="Eggs"), across, first_move, (2, -30), (2, -30))
    assert form.bounding_box()["y"] < top
    assert state(form) == before


@pytest.mark.parametrize("name", ["settling"])
@pytest.mark.parametrize(("across", "moves"), [(0.3, []), (0.62, [(-25, 2), (-25, 2)])])
def test_a_finger_that_taps_or_slides_moves_the_slider(form, across, moves):
    slider, mean = form.get_by_role("slider", name="Eggs"), number(form, "mean")
    touch(slider, across, *moves)
    eggs = int(field(form, "eggs").input_value())
    assert 600 < eggs == int(slider.input_value()) < 1100
    assert number(form, "mean") == pytest.approx(mean * eggs / 1875, rel=1e-3)


@each_figure
def test_a_keyboard_reaches_and_works_every_control(form, name):
    page, controls = form.page, form.locator("input, button").all()

    def shown():
        return state(form) | {"inputs": None}

    controls[0].focus()
    for control in controls:
        expect(control).to_be_focused()
        before = shown()
        page.keyboard.press("Enter" if control.get_attribute("type") == "button" else "ArrowUp")
        assert shown() != before
        page.keyboard.press("Tab")
    assert page.url == chapter(name)


@each_figure
def test_weights_that_are_all_0_leave_no_number_and_can_be_mended(form, name):
    result = {"settling": "mean", "coupling": "papers_miss"}[name]
    fill(form, [0, 0, 0, 0])
    expect(field(form, "note")).to_contain_text("at least one gap")
    assert set(form.locator("output:not([name=note])").all_text_contents()) == {"–"}
    assert form.locator("svg *").count() == 0
    field(form, "redraw").click()
    field(form, "gap_4").fill("3")
    expect(field(form, "note")).to_contain_text("d = 4")
    exact = {"mean": colony_of([0, 0, 0, 1], 1875, 63).mean_size(), "papers_miss": 3 / 4}
    assert number(form, result) == pytest.approx(exact[result], rel=5e-4)


@each_figure
def test_a_bad_weight_is_refused_beside_its_box(form):
    before = form.locator("output").all_text_contents()
    for bad in "-1", "", "1e999", "<b>two</b>":
        field(form, "gap_1").fill(bad)
        field(form, "gap_1").press("Enter")
        expect(form.locator(".control").first).to_contain_text(
            f"“Weight of a 1-day gap” must be a number from 0 to 1,000, not “{bad}”. Its last"
        )
        assert form.locator("output").all_text_contents() == before


@pytest.mark.parametrize("name", ["settling"])
@pytest.mark.parametrize(
    ("box", "typed", "in_use", "hint"),
    [
        ("gap_2", "0,25", 0.25, False),
        ("gap_2", "0,125", 0.125, False),
        ("gap_2", "1,875", 0.5, True),
        ("eggs", "1,250", 1250, False),
        ("eggs", "1,25", 1875, True),
    ],
)
def test_a_comma_is_read_where_it_is_clear_and_gets_a_hint_elsewhere(
    form, box, typed, in_use, hint
):
    field(form, box).select_text()
    form.page.keyboard.type(f"{typed}\n")
    assert float(field(form, box).get_attribute("aria-valuenow")) == in_use
    assert ("use a point" in form.inner_text()) == hint


def test_an_axis_stays_still_in_a_drag_until_the_colonies_would_leave_it(forms):
    form = forms["settling"]
    fill(form, [6, 3, 1, 0], eggs=1875, location=63)

    def drag_to(eggs):
        move = "(slider, to) => { slider.value = to; slider.dispatchEvent(new Event('input')) }"
        form.get_by_role("slider", name="Eggs").evaluate(move, eggs)
        assert heights(form, "polyline").min() >= 0
        return form.locator("svg text").all_text_contents()

    assert drag_to(1875) == drag_to(1000) != drag_to(3000) != drag_to(25)


@each_figure
@pytest.mark.parametrize("screen", [PHONE, LAPTOP], ids=["phone", "laptop"])
def test_the_whole_form_fits_one_screen_and_keeps_its_height(form, name, screen):
    page = form.page
    page.set_viewport_size(screen)
    scroll_to(form)
    expect(picture(page, name)).to_be_hidden()
    box = form.bounding_box()
    for weights in *OFFERED.values(), [0, 0, 0, 0], [1, 1, 1, 0]:
        fill(form, weights)
        assert form.bounding_box() == box
    header = page.locator(".bd-header-article").bounding_box()
    assert header["y"] + header["height"] <= box["y"]
    expect(form).to_be_in_viewport(ratio=1)


@each_figure
@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_no_fault_and_the_plot_stands_out(form, scheme):
    use_scheme(form.page, scheme)
    marks = """all => all.map(mark => getComputedStyle(mark)).map(style =>
        style.stroke === 'none' ? style.fill : style.stroke)"""
    drawn = form.locator("svg :is(polyline, circle, .middle, .heading)")
    for colour in set(drawn.evaluate_all(marks)):
        brightness = np.dot([*map(int, re.findall(r"\d+", colour)[:3])], [0.3, 0.59, 0.11])
        assert (brightness > 128) == (scheme == "dark"), colour
    assert_accessible(form.page, ".live, .live-caption")


# The chapter around them


@each_figure
def test_a_reader_with_no_scripts_has_the_picture(scriptless, name):
    scriptless.goto(chapter(name))
    expect(picture(scriptless, name)).to_be_visible()
    expect(scriptless.locator(".live:visible, .live-caption:visible")).to_have_count(0)


@each_figure
def test_the_picture_comes_back_if_the_script_is_lost(own_page, faults, address, name):
    skip_formulas(own_page)
    own_page.route("**/live-*.js", lambda route: route.abort())
    own_page.goto(f"{address}notebooks/{CHAPTERS[name]}.html")
    expect(picture(own_page, name)).to_be_visible()
    expect(own_page.locator(".live")).to_be_hidden()
    assert "Failed to load" in faults.pop()


@each_figure
def test_a_printed_chapter_has_the_picture_and_its_caption(form, name):
    page = form.page
    page.emulate_media(media="print")
    expect(picture(page, name)).to_be_visible()
    expect(page.locator(f".tag_live-{name} .figure-caption")).to_be_visible()
    expect(form).to_be_hidden()


@each_figure
def test_the_chapter_neither_waits_for_the_script_nor_moves_when_it_comes(own_page, address, name):
    held, form, widths = [], own_page.locator(".live"), [360, 390, 1366]

    def height_at(width, drawn):
        own_page.set_viewport_size({"width": width, "height": 664})
        if drawn:
            scroll_to(form)
        else:
            settle(own_page)  # the form narrows while the sidebar slides in
        return form.bounding_box()["height"]

    skip_formulas(own_page)
    own_page.route("**/live-*.js", lambda route: held.append(route))
    own_page.goto(f"{address}notebooks/{CHAPTERS[name]}.html", wait_until="domcontentloaded")
    before = [height_at(width, drawn=False) for width in widths]
    assert form.locator("input").count() == 0
    held.pop().continue_()
    expect(field(form, "note")).not_to_be_empty()
    assert [height_at(width, drawn=True) for width in widths] == pytest.approx(before, abs=0.5)


@each_figure
def test_a_figure_that_is_far_away_costs_one_file_and_no_drawing(own_page, address, name):
    asked = []
    skip_formulas(own_page)
    own_page.on("request", lambda request: asked.append(request.url))
    own_page.set_viewport_size(PHONE)
    own_page.goto(f"{address}notebooks/{CHAPTERS[name]}.html")
    settle(own_page)
    assert own_page.locator(".live svg *").count() == 0
    extra = [url for url in asked if re.search("bokeh|explorer|live", url)]
    assert extra == [f"{address}_static/live-{name}.js"]


@pytest.mark.parametrize("name", ["settling"])
def test_a_printed_line_goes_on_further_in_and_splits_no_number(form):
    lines = "\n".join(f"{'x' * length} 7.8e-08 to 9.6e-07" for length in range(15, 35))
    page = {"body": f'<div class="output stream"><div class="highlight"><pre>{lines}</pre>'}
    keep_numbers_whole(None, "", "", page, None)
    measure = """(form, body) => {
        const output = Object.assign(document.createElement('div'), { className: 'cell_output' });
        output.innerHTML = body;
        form.before(output);
        const starts = (part) => [...part.getClientRects()].map(box => box.left);
        const numbers = [...output.querySelectorAll('span')].map(starts);
        const edge = output.querySelector('pre').getBoundingClientRect().left;
        output.remove();
        return numbers.map(lefts => lefts.map(left => left - edge));
    }"""
    numbers = form.evaluate(measure, page["body"])
    assert [len(pieces) for pieces in numbers] == [1] * 40
    assert 40 < min(numbers)[0] < 80  # pixels: further in than an indent, and on a line of its own


def test_scripts_and_texts_are_not_garbled_by_a_server_that_names_no_encoding(scriptless, address):
    for path in "live/settling.js", "live/coupling.js", "explorer/model.js":
        response = scriptless.goto(f"{address}_static/{path}")
        assert "charset" not in response.headers["content-type"]
        source = (ROOT / "book/static" / path).read_text(encoding="utf-8")
        assert scriptless.locator("pre").text_content() == source
    texts = [f for f in SITE.rglob("*") if f.suffix in (".css", ".js", ".md", ".txt")]
    unmarked = [file for file in texts if not file.read_bytes().startswith(BOM_UTF8)]
    assert [file for file in unmarked if not file.read_bytes().isascii()] == []
