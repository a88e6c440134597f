"""Each export of the explorer repeats the page, or says beside its button that it cannot."""

import re
import shlex
import subprocess
import sys
from urllib.parse import urlencode, urljoin

import numpy as np
import pandas as pd
import pytest
from exploring import ROOT, START, SWARMS_BY_CHANCE, colony_of, copied, shown
from playwright.sync_api import expect

import beepaper as bp


def percent(page):
    return float(shown(page, "risk").partition("%")[0]) / 100


def beside(page, what):
    return page.get_by_role("button", name=f"Copy {what}").locator("..")


@pytest.mark.parametrize(
    "link",
    [
        "winter_rate=89",
        "figure=4",
        "vigour_sd=0.1",
        urlencode(SWARMS_BY_CHANCE | {"swarm_above": 25_420, "days": 30}),
    ],
)
def test_the_copied_python_runs_and_agrees(explore, link):
    page = explore(link)
    risk, found = percent(page), {}
    exec(copied(page, "Python"), found)
    assert shown(page, "peak").startswith(f"{found['peak']:,.0f} ")
    assert shown(page, "trough").startswith(f"{found['trough']:,.0f} ")
    theirs = getattr(found["risk"], "value", found["risk"])
    error = getattr(found["risk"], "stderr", 0.5 / 4000**0.5)
    assert 0.05 < risk < 0.95 and abs(risk - theirs) < 0.005 + 4.5 * np.hypot(error, 0.005)


def test_the_python_finds_a_rare_risk_that_no_swarm_can_reach(explore):
    page = explore("swarm_above=80000&winter_rate=93")
    low, high = (float(end[:-1]) / 100 for end in shown(page, "risk").split(" to "))
    found = {}
    exec(copied(page, "Python"), found)
    assert 0 < low <= getattr(found["risk"], "value", found["risk"]) <= high
    expect(beside(page, "Python")).not_to_contain_text("cannot")


@pytest.mark.parametrize(
    ("link", "what", "words"),
    [
        ("swarm_above=25000&winter_rate=93", "Python", "cannot repeat a risk below"),
        ("swarm_above=25000", "papermill", "cannot repeat this risk.* “Swarms above”"),
        ("figure=4&vigour_sd=0.1", "papermill", "cannot repeat this risk.* “Spread of vigour”"),
        ("days=5", "papermill", "cannot repeat this risk.* “Days watched”"),
    ],
)
def test_an_export_that_cannot_repeat_the_page_says_so(explore, link, what, words):
    page = explore(link)
    expect(beside(page, what)).to_contain_text(re.compile(words))
    page.get_by_role("button", name="Reset").click()
    expect(beside(page, what)).not_to_contain_text("cannot")


def run_command(page, folder):
    text = copied(page, "papermill").replace("out.ipynb", repr(str(folder / "out.ipynb")))
    subprocess.run([sys.executable, "-m", *shlex.split(text, comments=True)], cwd=ROOT, check=True)
    return bp.read_runs(folder / "out.ipynb").iloc[0]


def test_the_copied_command_repeats_a_winter(explore, tmp_path):
    page = explore("winter_rate=91&location=62&slant=-7&peak_rate=1200")
    risk, run = percent(page), run_command(page, tmp_path)
    assert shown(page, "trough").startswith(f"{run.lowest_mean:,.0f} ")
    assert abs(run.risk - risk) < 0.005 + 4.5 * np.hypot(run.risk_stderr, 0.003)


def test_the_copied_command_repeats_figure_4(explore, tmp_path):
    page = explore("figure=4")
    risk, run = percent(page), run_command(page, tmp_path)
    assert run.chapter == "extinction"
    ours = list(run.rates).index(89)
    assert ours % 6 == 0  # the chapter prints every sixth
    assert abs(run.risks[ours] - risk) < 0.005 + 4.5 * np.hypot(run.risks_stderr[ours], 0.003)


def test_a_table_asked_for_at_once_is_finished_and_holds_its_settings(explore):
    changes = {"winter_rate": 91, "location": 62, "slant": -7, "peak_rate": 1200}
    page = explore(curve=True)
    with page.expect_download() as saved:
        page.evaluate(
            """(changes) => {
                addEventListener("hashchange", () => document.querySelector("[name=save]").click());
                location.hash = new URLSearchParams(changes);
            }""",
            changes,
        )
    table = pd.read_csv(saved.value.path())
    curves = table.set_index(["plot", "curve"]).sort_index()
    risk, p = percent(page), START | changes
    first = table.iloc[0]
    assert (first["plot"], first.curve) == ("results", "risk")
    assert abs(first.y - risk) <= 0.005 and 0 < first.error <= 0.003
    assert [first.y, first.error] == table[table.curve == "this colony"].iloc[0, 3:].tolist()
    assert abs(curves.y["cliff", "this colony"].item() - risk) <= 0.005
    assert curves.y["settings"].fillna(np.inf).to_dict() == p
    assert curves.y["year", "mean"].tolist() == pytest.approx(colony_of(p).mean_size())
    life = bp.skew_normal_lifetime(62, 10, -7)
    assert curves.y["lifetimes", "chance"].tolist()[:-1] == pytest.approx(
        life.pmf(curves.x["lifetimes", "chance"])[:-1], abs=1e-7
    )
    for rate, value, error in curves.loc["cliff", "risk"].to_numpy()[1::3]:
        colony = colony_of(p | {"winter_rate": rate})
        exact = bp.extinction_probability(
            colony, bp.low_season(colony.mean_size()), 5000, 0.1, 1, abs_error=0.01
        )
        assert abs(value - exact.value) < 4.5 * np.hypot(error, exact.stderr)

    page.get_by_role("button", name="Reset").click()
    page.goto(urljoin(page.url, curves.loc["link"].index[0]))
    expect(page.locator("#location")).to_have_value("62")
    assert percent(page) == risk


def test_a_table_starts_with_the_middle_of_the_bounds_on_a_small_risk(explore):
    page = explore("figure=4&winter_rate=95", curve=True)
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save CSV").click()
    risk, least, most = pd.read_csv(saved.value.path()).head(3).itertuples()
    assert (risk.curve, least.curve, most.curve) == ("risk", "risk at least", "risk at most")
    assert 0 < least.y < most.y < 0.001
    assert [risk.y - risk.error, risk.y + risk.error] == pytest.approx([least.y, most.y])


def test_the_copied_python_uses_only_public_names(explore):
    for link in "vigour_sd=0.1", urlencode(SWARMS_BY_CHANCE):
        text = explore(link).text_content("#python")
        assert text.count("beepaper") == 1
        assert {"seas"} < set(re.findall(r"\bbp\.(\w+)", text)) <= set(bp.__all__)


def test_copied_is_said_beside_its_button_and_only_while_it_is_true(explore):
    page = explore("winter_rate=100")
    link = copied(page, "link")
    page.get_by_role("button", name="Reset").click()
    assert page.text_content("output[name=copied]") == ""
    page.goto(link)
    expect(page.locator("output[name=peak]")).to_contain_text("86,042")
    copied(page, "Python")
    assert "Copied." in beside(page, "Python").inner_text()
    page.evaluate("endPauses()")
    expect(page.locator("output[name=copied]")).to_be_empty()
