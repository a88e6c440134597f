"""The chapters as a reader re-runs them. nbval checks their stored outputs separately."""

import math
import re
import shutil
from pathlib import Path

import jupytext
import nbformat
import pandas as pd
import papermill
import pytest
from jupyter_client.manager import run_kernel
from pandas.testing import assert_frame_equal

from booktools.parameters import documented_parameters

ROOT = Path(__file__).parents[2]
SOURCES = {path.stem: path for path in sorted(ROOT.glob("notebooks/*.py"))}

# Other parameters for each chapter, and text that only they can produce.
OTHER = {
    "apiary_report": (
        {"forecast_date": "2027-04-15", "threshold": 8000},
        ["**15\xa0April 2027**", "Chance of under 8,000"],
    ),
    "real_colonies": (
        {"count": 10_000, "threshold": 3000, "location": 40},
        ["between 7,500 and 12,500", "fewer than 3,000", "stays **33.6**"],
    ),
    "audit": ({"colonies": 7, "seed": 2, "rel_error": 0.1}, ["first 7 of"]),
    "batch_laws": ({"eggs": 40, "hatch": 0.5, "location": 9, "scale": 0}, ["40 eggs", "| 200 |"]),
    "continuous_time": (
        {"eggs": 10, "hatch": 0.5, "mean_gap": 2.5, "gap_shape": 1, "location": 30, "scale": 1}
        | {"slant": 0, "runs": 500, "figure_dir": "out"},
        ["Mean: 60 bees"],
    ),
    "feedback": (
        {"rate": 100, "half_foragers": 500, "forage_age": 10, "delay": 5, "location": 19}
        | {"scale": 0, "runs": 100, "figure_dir": "out"},
        ["foraging: 10 ", "Settled size: 1,000"],
    ),
    "trends": (
        {"peak_rate": 0, "winter_rate": 10, "decline": 0.5, "years": 3, "location": 9, "scale": 0}
        | {"threshold": 15, "winter_location": 30, "figure_dir": "out"},
        ["shrinks by 50% a year"],
    ),
    "convergence": ({"eggs": 30, "location": 12, "gap_chances": [0.2, 0, 0.8]}, ["30 eggs"]),
    "extinction": (
        {"lowest_rate": 5, "highest_rate": 15, "location": 9, "scale": 0, "threshold": 100},
        ["below 100 bees", "threshold at 10 bees a day"],
    ),
    "forecast": (
        {"count": 900, "day": 20, "horizon": 30, "winter_rate": 20, "threshold": 1000},
        ["900 bees on 20\xa0January", "no amount can help"],
    ),
    "hive_report": (
        {"laying_file": "my _hive_ $1$.csv", "life_table_file": "life.csv", "hatch": 0.5}
        | {"count": 6000, "count_date": "2028-02-29", "threshold": 500}
        | {"laying_options": {"fill": 100}},
        ["6,000 bees on 28\xa0February", "does not fit", "No extra bees", "my &#95;hive&#95;"],
    ),
    "lifetimes": ({"location": 30, "scales": [5], "slant": 2}, ["With location 30", "96,000"]),
    "model": ({"eggs": 2, "longest_life": 3, "gap_chances": [0, 1], "days": 9}, ["up to 3 days"]),
    "rare_extinction": (
        {"threshold": 1000, "days": 10, "location": 30, "rel_error": 0.05},
        ["below 1,000 bees within 10 days"],
    ),
    "scorecard": ({"seed": 2, "runs": 10_000, "rel_error": 0.1}, ["**1 does not**"]),
    "seasons": (
        {"peak_rate": 0, "winter_rate": 10, "location": 19, "scale": 0, "locations": [9, 29]}
        | {"figure_dir": "out"},
        ["rate of 10 bees a day", "from 100 to 300 bees"],
    ),
    "stationary_law": (
        {"eggs": 10, "hatch": 0.5, "location": 7, "scale": 0, "gap_chances": [0, 1]},
        ["10 eggs a batch", "a mean of 20 bees", "into a cycle"],
    ),
    "swarming": ({"swarm_above": 4e4, "days": 300}, ["passes 40,000"]),
    "what_if": ({"winter_rates": [50, 60], "locations": [40], "threshold": 1700}, ["below 1,700"]),
    "winter": ({"winter_rate": 100, "colonies": 4, "runs": 500}, ["<4 winters", "4 of 4"]),
}


def seasons_files():
    written = {f"figure-{n}.{x}" for n in (2, "6a", "6b", "6c") for x in ("png", "pdf", "csv")}
    assert {path.name for path in Path("out").iterdir()} == written
    means = pd.read_csv("out/figure-2.csv", index_col="day").mean_location_29
    assert means.to_dict() == dict.fromkeys(range(1, 366), 300)


def trend_file():
    trend = pd.read_csv("out/trend.csv")  # with no seasons, lows of about 36, 18 and 9 bees in July
    assert list(trend) == ["winter", "survival"] and list(trend.winter) == [1, 2, 3]
    assert trend.survival[0] > 0.999 > 0.1 > trend.survival[1] > 0.001 > trend.survival[2]


def settling_file():
    settling = pd.read_csv("out/settling.csv")
    assert list(settling) == ["day", "mean"]
    assert abs(settling["mean"].iloc[-1] - 1000) < 5.5 * (1000 * 4 / 3 / 100) ** 0.5


def moments_file():
    shorter_life = 30 - math.pi**-0.5  # the mean of the smaller of two normal draws
    expected = {"mean": [60], "variance": [60 + 5**2 / 2.5 * shorter_life]}
    assert_frame_equal(
        pd.read_csv("out/moments.csv"), pd.DataFrame(expected), check_dtype=False, rtol=1e-5
    )


WRITTEN = {
    "seasons": seasons_files,
    "trends": trend_file,
    "feedback": settling_file,
    "continuous_time": moments_file,
}


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("trends", [r"\| 5 .{12}97% \|", r"\| 6 .{14}6[123]% \|", r"\| 58,580 \|"]),
        (
            "forecast",
            ["True size: 7,086 ± 819", r"is \*\*5[56]%", "9[45]% with 5,250", "3% with 10,5"],
        ),
        ("real_colonies", [r"96 .{7}0.68", r"117 .{7}0.60", r"143 .{7}0.33", "0.59"]),
        ("feedback", ["foraging: 35.6", "Settled size: 69,051"]),
        ("continuous_time", ["55,130 bees", "deviation: 6,245", "8,812 bees"]),
    ],
)
def test_the_stored_answers_to_the_open_questions_are_the_independent_ones(name, values):
    printed = printed_by(nbformat.read(SOURCES[name].with_suffix(".ipynb"), as_version=4))
    assert [value for value in values if not re.search(value, printed)] == []


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(name, parameters):
    notebook = papermill.execute_notebook(
        SOURCES[name].with_suffix(".ipynb"), "out.ipynb", parameters, progress_bar=False
    )
    return printed_by(notebook)


def markdown_of(output):
    return output.get("data", {}).get("text/markdown", "")


def printed_by(notebook):
    """Everything that a chapter prints; a figure prints as <its title>."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    texts = (output.get("text") or output.data["text/plain"] for output in outputs)
    return " ".join(" ".join(text.strip("\n").split("\n")) for text in texts)


@pytest.mark.parametrize("name", SOURCES)
def test_the_pair_is_in_step(name):
    def contents(notebook):
        return [(c.cell_type, c.source, c.metadata.get("tags")) for c in notebook.cells]

    stored = nbformat.read(SOURCES[name].with_suffix(".ipynb"), as_version=4)
    assert contents(stored) == contents(jupytext.read(SOURCES[name])), "run `make notebooks`"


@pytest.mark.parametrize("name", SOURCES)
def test_a_stored_notebook_reads_cleanly_with_no_plug_in(name):
    cells = nbformat.read(SOURCES[name].with_suffix(".ipynb"), as_version=4).cells
    prose = [cell.source for cell in cells if cell.cell_type == "markdown"]
    prose += [markdown_of(o) for cell in cells for o in cell.get("outputs", [])]
    text = "\n".join(prose)
    assert re.findall(r"(?m):::|\{[\w:]+\}`|^\([\w-]+\)=|\$\$ \(|```\{", text) == []
    assert re.findall(r"(?m)^[^\d\n ].*\w\n\d+\. ", text) == []  # a wrapped number starts a list
    for target in re.findall(r"\]\((?!https:)([^)]+)\)", text):
        file, _, anchor = target.partition("#")
        linked = (ROOT / "notebooks" / file).read_text(encoding="utf-8")
        assert not anchor or f'<a id=\\"{anchor}\\">' in linked or f"({anchor})=" in linked, target


@pytest.mark.parametrize("name", SOURCES)
def test_checks_are_folded_and_seen_and_figures_have_captions(name):
    for cell in nbformat.read(SOURCES[name].with_suffix(".ipynb"), as_version=4).cells:
        tags, outputs = cell.metadata.get("tags", []), cell.get("outputs", [])
        shown = [markdown_of(output) for output in outputs]
        if cell.cell_type == "code" and not set(tags) - {"solution"}:
            assert outputs and not re.search(r"\bassert|\b(say|num)\(", cell.source), cell.source
        if "parameters" in tags:
            assert "jupyter" not in cell.metadata and cell.source.startswith("# This chapter's")
        elif {"imports", "check", "hide-input", "remove-cell", "remove-input"} & set(tags):
            assert cell.metadata.jupyter.source_hidden  # which is how JupyterLab folds
        if "check" in tags or re.search(r"\bassert_\w+\(", cell.source):
            assert "check" in tags and any(text.startswith("✓") for text in shown), cell.source
        for output, after in zip(outputs, [*shown[1:], ""], strict=False):
            assert "image/png" not in output.get("data", {}) or "figure-caption" in after


def test_every_notebook_has_a_source_and_a_place_in_the_book():
    assert {path.stem for path in ROOT.glob("notebooks/*.ipynb")} == set(SOURCES)
    assert set(
        re.findall(r"notebooks/(\w+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
    ) == set(SOURCES)


@pytest.mark.parametrize("name", SOURCES)
def test_other_parameters_reach_the_results(name):
    Path("my _hive_ $1$.csv").write_text("day;eggs\n100;100,0\n130;100,0\n")
    Path("life.csv").write_text("age,survivors\n0,50\n39,50\n40,0\n")
    parameters, expected = OTHER[name]
    printed = run(name, parameters)
    assert [text for text in expected if text not in printed] == []
    assert "formats" not in nbformat.read("out.ipynb", 4).metadata.get("jupytext", {})  # unpaired
    WRITTEN.get(name, lambda: None)()


def test_a_chapter_prints_the_same_when_its_input_moves_by_a_few_ulps():
    notice, _, printed = run("extinction", {"scale": 10 + 5e-15}).partition("true of this run. ")
    assert "`scale` is `10" in notice and printed == run("extinction", {})


@pytest.mark.parametrize("name", SOURCES)
def test_every_parameter_is_guarded(name):
    cells = [cell.source for cell in jupytext.read(SOURCES[name]).cells if cell.cell_type == "code"]
    imports, defaults, guard = cells[:3]
    for parameter, *_ in documented_parameters(SOURCES[name]):
        for injected in f"{parameter} = -1e9", f"{parameter}x = 1":
            cell = f"# Parameters\n{injected}\n"
            with pytest.raises((ValueError, TypeError), match=f"parameter '?{parameter}"):
                exec("\n".join([imports, defaults, cell, guard]), {"In": [cell]})


def test_papermill_stops_at_a_misspelt_parameter():
    with pytest.raises(papermill.PapermillExecutionError, match="Did you mean 'winter_rate'"):
        run("winter", {"winter_rte": 100})


def test_papermill_may_inject_its_paths():
    paths = {"PAPERMILL_INPUT_PATH": "in.ipynb", "PAPERMILL_OUTPUT_PATH": "out.ipynb"}
    assert "changed parameters" not in run("lifetimes", paths)


def test_a_reader_at_a_keyboard_may_have_a_cell_of_parameters():
    cells = ["from beepaper.chapter import *", "seed = 1", "# Parameters\nmine = 3"]
    with run_kernel() as kernel:
        for cell in *cells, "check_parameters(globals(), 'seed')":
            assert kernel.execute_interactive(cell, allow_stdin=True)["content"]["status"] == "ok"


def test_the_documented_batch(tmp_path):
    (tmp_path / "notebooks").mkdir()
    shutil.copy(ROOT / "notebooks/winter.ipynb", "notebooks")
    exec(
        re.search(
            r"```python\n(.*?)```", (ROOT / "book/rerun.md").read_text(encoding="utf-8"), re.S
        )[1],
        {},
    )
    assert len(list(tmp_path.glob("winter-*.ipynb"))) == 3
    assert "with 122 bees" in Path("winter-weak.ipynb").read_text(encoding="utf-8")
