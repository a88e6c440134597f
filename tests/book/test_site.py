"""Every page of the built site, in Chromium."""

import os
import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import papermill
import pytest
from browsing import assert_accessible, settle, use_scheme
from hives import apiaries
from playwright.sync_api import expect

from beepaper.hives.report.command import main

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
# One of each kind. Set AXE=all to check the accessibility of every page.
SAMPLE = ["book/index", "book/explorer", "book/bibliography", "notebooks/stationary_law"]


@cache
def anchors(path):
    return set(re.findall(r'\bid="([^"]*)"', path.read_text(encoding="utf-8")))


@cache
def descriptions():
    """What the chapters wrote of their figures in this build. Other pins give other digits."""
    chapters = ROOT.glob("_build/jupyter_execute/notebooks/*.ipynb")
    cells = [cell for path in chapters for cell in nbformat.read(path, 4).cells]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    return {o.metadata["image/png"]["alt"] for o in outputs if "image/png" in o.get("data", {})}


@pytest.mark.parametrize("name", PAGES)
def test_page(page, address, name):
    page.goto(f"{address}{name}.html")
    page.evaluate("document.querySelectorAll('details').forEach(folded => folded.open = true)")
    page.evaluate("document.querySelectorAll('.toggle-hidden button').forEach(b => b.click())")
    settle(page)

    assert page.locator("article h1:visible").count() == 1
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert page.locator("mjx-container [style*='color: red']").count() == 0  # an unknown macro
    prose = page.evaluate("""() => {
        const article = document.querySelector('article.bd-article').cloneNode(true);
        article.querySelectorAll('pre, code, script, mjx-container').forEach(node => node.remove());
        return article.textContent;
    }""")
    assert re.findall(r"\$|\\[a-zA-Z(\[]+|:::|\{(?:eq|cite|prf)|\]\(#", prose) == []

    images = page.locator("article img").evaluate_all(
        "all => all.map(i => [i.naturalWidth, i.alt])"
    )
    assert all(width and alt in descriptions() for width, alt in images), images
    for link in page.locator("a[href]").evaluate_all("links => links.map(link => link.href)"):
        if urlsplit(link).netloc == urlsplit(address).netloc:
            path, _, fragment = unquote(link.removeprefix(address)).partition("#")
            assert link.startswith(address) and (SITE / path).is_file(), link
            assert not fragment or fragment in anchors(SITE / path), link

    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    cut_off = """all => all.filter(cell => cell.getBoundingClientRect().right > 390)
        .map(cell => cell.textContent)"""
    assert page.locator("article td:visible").evaluate_all(cut_off) == []
    scrolls = "all => all.filter(p => p.scrollWidth > p.clientWidth).map(p => p.textContent)"
    assert page.locator(".cell_output pre").evaluate_all(scrolls) == []
    clipped = """all => all.filter(formula => {
        const edge = formula.closest('div.math, p, li, td, th, dt').getBoundingClientRect().right;
        return formula.getBoundingClientRect().right > Math.min(edge, 390) + 1;
    }).map(formula => formula.parentElement.textContent)"""
    assert page.locator("article .math mjx-math").evaluate_all(clipped) == []
    stranded = """all => all.filter(formula => {
        if (!/^[,.]/.test(formula.nextSibling?.data)) return false;
        const mark = new Range();
        mark.setStart(formula.nextSibling, 0);
        mark.setEnd(formula.nextSibling, 1);
        return mark.getBoundingClientRect().left < formula.getBoundingClientRect().right - 5;
    }).map(formula => formula.nextSibling.data)"""
    assert page.locator("article span.math").evaluate_all(stranded) == []
    if name in ("book/index", "book/gallery", "notebooks/scorecard"):
        assert re.findall("[Α-ω]", page.locator("article.bd-article").inner_text()) == []
    if name.startswith("notebooks/"):
        source = (ROOT / f"{name}.py").read_text(encoding="utf-8")
        numbers = re.findall(r"\([\d.]+\)", " ".join(page.locator(".eqno").all_text_contents()))
        assert numbers == [f"({tag})" for tag in re.findall(r"\\tag\{([\d.]+)\}", source)]
        page.set_viewport_size({"width": 1366, "height": 800})
        settle(page)
        assert page.locator(".cell:not(.tag_hide-input) pre").evaluate_all(scrolls) == []


@pytest.mark.parametrize("name", PAGES if os.getenv("AXE") else SAMPLE)
def test_axe_finds_no_fault(page, address, name):
    page.set_viewport_size({"width": 1366, "height": 800})
    page.goto(f"{address}{name}.html")
    settle(page)
    assert_accessible(page, runOnly=["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"])
    use_scheme(page, "dark")  # which changes only the colours
    assert_accessible(page, runOnly=["color-contrast", "link-in-text-block"])


def test_a_page_in_dark_mode_prints_dark_text(page, address):
    page.emulate_media(color_scheme="dark")
    page.goto(f"{address}notebooks/model.html")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    page.emulate_media(media="print")
    settle(page)
    parts = page.locator("article :is(h1, p, a, td, code, pre span, mjx-container)")
    colours = set(parts.evaluate_all("all => all.map(part => getComputedStyle(part).color)"))
    assert colours and all(max(map(int, re.findall(r"\d+", c)[:3])) < 128 for c in colours)


def test_the_front_page_names_the_paper_and_shows_the_routes_at_once(page, address):
    page.set_viewport_size({"width": 1366, "height": 800})
    page.goto(f"{address}book/index.html")
    expect(page.locator("article p").first).to_contain_text("A marked renewal process model")
    expect(page.locator("article .sd-card").first).to_be_in_viewport()
    expect(page.locator("article .sd-card a").first).to_have_attribute("href", "paper.html")
    expect(page.locator("article .excerpt").first).to_contain_text("86,042 adult bees")


def test_the_map_has_every_numbered_equation_of_the_paper(scriptless, address):
    scriptless.goto(f"{address}book/paper.html")
    listed = " ".join(scriptless.locator("article td:first-child").all_text_contents())
    numbers = ["1", "2", "3", *(f"A.{n}" for n in range(1, 15)), "B.1", "B.2"]
    assert re.findall(r"\(((?:[AB]\.)?\d+)\)", listed) == numbers
    expect(scriptless.locator("article tr", has_text="Figure 3")).to_contain_text("? Unexplained")


def test_the_front_door_leads_to_the_front_page(page, address):
    page.goto(address)
    expect(page.locator("article h1")).to_contain_text("How big is a honey bee colony?")


def test_the_menu_opens_on_a_phone(page, address):
    page.goto(f"{address}notebooks/what_if.html")
    page.locator("button.primary-toggle:visible").click()
    expect(page.get_by_role("link", name="Explorer")).to_be_in_viewport()


def test_a_click_anywhere_on_its_title_opens_that_solution_alone(page, address):
    page.goto(f"{address}notebooks/batch_laws.html")
    settle(page)
    titles = page.locator(".solution > .admonition-title").all()
    open_solutions = page.locator(".solution:not(.toggle-hidden)")
    for across in 0.1, 0.4, 0.7, 0.94:
        open_solutions.locator("> .admonition-title").evaluate_all(
            "all => all.forEach(title => title.click())"
        )
        expect(open_solutions).to_have_count(0)
        for opened, title in enumerate(titles, 1):
            box = title.bounding_box()
            title.click(position={"x": across * box["width"], "y": box["height"] / 2})
            expect(title.locator("..")).not_to_have_class(re.compile("toggle-hidden"))
            expect(open_solutions).to_have_count(opened)
    expect(page.locator(".solution").first).to_contain_text("0, 1 or 2 bees")
    assert len(titles) > 1
    assert "#" not in page.url


@pytest.mark.parametrize(("name", "figures"), [("book/gallery", 8), ("notebooks/seasons", 4)])
def test_the_papers_figures_link_to_their_files(page, address, name, figures):
    page.goto(f"{address}{name}.html")
    assert page.locator(".figure-files:visible a").count() == 2 * figures
    for kind, start in ("PDF", b"%PDF"), ("CSV", b"day,mean_"):
        with page.expect_download() as download:
            page.locator(".figure-files a[href*='figure-2']", has_text=kind).click()
        assert download.value.path().read_bytes().startswith(start)


def test_the_page_on_rerunning_lists_the_results(scriptless, address):
    scriptless.goto(f"{address}book/rerun.html")
    winter = scriptless.locator("details", has_text="winter.ipynb")
    expect(winter.locator("table").last).to_contain_text("risk, risk_stderr")


def test_the_site_has_the_licences_of_what_it_ships(address):
    folder = SITE / "_static" / "licences"
    for name, words in {
        "Apache-2.0": "Apache License",
        "OFL-1.1": "SIL OPEN FONT LICENSE",
        "bokeh": "Bokeh Contributors",
        "pydata-sphinx-theme": "Font Awesome Free",
    }.items():
        assert words in (folder / f"{name}.txt").read_text(encoding="utf-8")
        assert f"licences/{name}.txt" in (SITE / "book/licences.html").read_text(encoding="utf-8")


def test_the_gallery_has_all_eight_panels(scriptless, address):
    scriptless.goto(f"{address}book/gallery.html")
    assert scriptless.locator("article img").count() == 8


def downloaded_notebook(page, site):
    page.goto(f"{site}notebooks/lifetimes.html")
    page.locator(".dropdown-download-buttons > button").click()
    with page.expect_download() as download:
        page.locator("a.btn-download-notebook-button").click()
    assert download.value.suggested_filename == "lifetimes.ipynb"
    return download.value.path().read_text("utf-8")


def test_a_downloaded_notebook_runs_and_is_the_same_from_a_folder(page, address, tmp_path):
    notebook = downloaded_notebook(page, address)
    assert downloaded_notebook(page, f"{SITE.as_uri()}/") == notebook
    (tmp_path / "in.ipynb").write_text(notebook, "utf-8")
    assert re.findall(r"\]\((?!https:)[^)]*\)", notebook) == []
    done = papermill.execute_notebook(tmp_path / "in.ipynb", None, {"location": 50}, cwd=tmp_path)
    assert "With location 50" in str(done.cells)
    assert ":::" not in str(done.cells)
    assert "pip install" in done.cells[0].source


def test_a_report_with_a_long_hive_name_fits_a_phone_and_a_sheet_of_a4(page, tmp_path):
    visits = apiaries.simple(10, seed=1, winter_loss=0)
    visits.replace({"hive": {"3": "The_long_hive_by_the_gate_" * 4}}).to_csv(tmp_path / "a.csv")
    main(["report", str(tmp_path / "a.csv"), "--date", "2023-04-20"])
    for media, width in ("screen", 360), ("print", 680):  # A4 less margins of 15 mm
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(media=media)
        page.goto((tmp_path / "a.html").as_uri())
        edges = "all => all.map(part => part.getBoundingClientRect().right)"
        assert max(page.locator("td, th, img, p").evaluate_all(edges)) <= width
        assert page.evaluate("document.documentElement.scrollWidth") <= width
