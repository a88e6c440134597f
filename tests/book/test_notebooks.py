"""The chapters as a reader re-runs them. nbval checks their stored outputs separately."""

import re
import shutil
from itertools import pairwise
from pathlib import Path

import chapters
import headlines
import jupytext
import nbformat
import numpy as np
import papermill
import pytest
from jupyter_client.manager import run_kernel

import beepaper as bp
from beepaper.chapter.assertions import STATISTICS
from beepaper.scraps import is_scrap
from booktools.captions import attach_captions
from booktools.parameters import documented_parameters

ROOT = Path(__file__).parents[2]
SOURCES = {path.stem: path for path in sorted(ROOT.glob("notebooks/*.py"))}


@pytest.mark.parametrize(
    ("name", "result", "value", "accuracy"),
    [
        ("stationary_law", "mean", 56_629.715, 0.001),
        ("stationary_law", "variance", 16_121_685.5, 0.1),
        ("winter", "lowest_mean", 5261.07, 0.005),
        ("winter", "risk", 5.0e-4, 1e-5),
        ("trends", "size_at_dip", 58_580.22, 0.005),
        ("trends", "fatal_dates", 8, 0),
        ("trends", "added_winter_bees_fatal_dates", 0, 0),
        ("trends", "winter_bees_fatal_dates", 14, 0),
        ("what_if", "middle_risk", 1.008e-3, 5e-6),
        ("forecast", "true_size", 7085.514, 0.001),
        ("forecast", "risk", 0.557, 0.003),
        ("forecast", "risk_alike", 0.588, 0.002),
        ("forecast", "risk_before_help", 0.227, 0.003),
        ("feedback", "foraging_days", 35.62974, 1e-5),
        ("feedback", "settled_size", 69_050.6, 0.05),
        ("continuous_time", "mean", 55_129.715, 0.001),
        ("continuous_time", "variance", 6244.7**2, 0.002 * 6244.7**2),
        ("continuous_time", "exponential_sd", 8811.7, 9),
    ],
)
def test_the_stored_results_are_the_independent_ones(name, result, value, accuracy):
    stored = bp.read_runs(SOURCES[name].with_suffix(".ipynb")).iloc[0]
    assert abs(stored[result] - value) <= accuracy + 4.5 * stored.get(f"{result}_stderr", 0)


@pytest.mark.parametrize("name", SOURCES)
def test_the_stored_results_bear_out_the_prose(name):
    claims = headlines.of(name).claims or pytest.skip("its module in headlines/ has no claims")
    claims(chapters.stored_results(name))


def test_the_stored_chances_of_outliving_a_decline_are_the_independent_ones():
    stored = bp.read_runs(SOURCES["trends"].with_suffix(".ipynb")).iloc[0]
    survival = np.cumprod(1 - np.array(stored.winter_risks))[3:7]
    allowed = 0.004 + 4.5 * max(stored.winter_risks_stderr)
    assert survival == pytest.approx([0.9996, 0.967, 0.617, 0.072], abs=allowed)


def test_the_stored_effects_of_one_per_cent_more_are_precise_enough_for_their_conclusions():
    stored = bp.read_runs(SOURCES["what_if"].with_suffix(".ipynb")).iloc[0]

    def multiple(name):
        risks = stored[[f"risk_with_higher_{name}", "middle_risk"]].to_numpy(float)
        errors = stored[[f"risk_with_higher_{name}_stderr", "middle_risk_stderr"]].to_numpy(float)
        ratio, relative_error = risks[0] / risks[1], np.hypot(*errors / risks)
        assert relative_error < 0.015
        return ratio, ratio * relative_error

    ratio, error = multiple("scale")
    assert ratio == pytest.approx(1.42, abs=4 * np.hypot(error, 0.01))
    assert multiple("location")[0] < multiple("winter_rate")[0] < 1 / 5
    assert multiple("threshold")[0] > 3
    for name in "peak_rate", "slant":
        ratio, error = multiple(name)
        assert ratio == pytest.approx(1, abs=0.015 + 4 * error)
        assert abs(stored[f"gain_with_higher_{name}"]) < 1


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("what_if", [r"\| 0\.985 \|", r"\| 1\.43 \|", r"\| 1\.01 \|"]),
        ("trends", [r"8 of 26 \| 24.October \| 30.January", r"14 of 26 \| 29.August \| 27.Feb"]),
        ("forecast", [r"5,250 \| 9[45]%", r"10,500 \| 3%", r"rate` 100 \| 3[123]%"]),
        ("real_colonies", [r"96 .{7}0.68", r"117 .{7}0.60", r"143 .{7}0.33"]),
        ("real_colonies", [r"\) \| 0.89", r"\) \| 0.95", "12 of 15"]),
    ],
)
def test_the_stored_tables_have_the_independent_values(name, values):
    printed = printed_by(nbformat.read(SOURCES[name].with_suffix(".ipynb"), as_version=4))
    assert [value for value in values if not re.search(value, printed)] == []


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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
def test_a_chapter_shows_its_work(name):
    cells = nbformat.read(SOURCES[name].with_suffix(".ipynb"), as_version=4).cells
    _, parameters, opening, *code = (cell for cell in cells if cell.cell_type == "code")
    assert "jupyter" not in parameters.metadata and parameters.source.startswith("# This chapter's")
    assert markdown_of(opening.outputs[0]).startswith("**This run** has")
    for cell in code:
        tags = set(cell.metadata.get("tags", []))
        if tags & {"check", "hide-input", "remove-cell", "remove-input"}:
            assert cell.metadata.jupyter.source_hidden  # which is how JupyterLab folds
        else:
            assert cell.outputs and not re.search(r"\bassert|\.record\(", cell.source), cell.source
        if "remove-cell" in tags:  # it only checks parameters or records results
            assert all(map(is_scrap, cell.outputs)) and "def " not in cell.source, cell.source
        assert "remove-input" not in tags or name.endswith("_report"), cell.source


@pytest.mark.parametrize("name", SOURCES)
def test_a_step_has_one_tick_and_a_figure_has_a_caption(name):
    cells = nbformat.read(SOURCES[name].with_suffix(".ipynb"), as_version=4).cells
    for cell in cells:
        if "check" in cell.metadata.get("tags", []):
            *checks, tick = cell.outputs
            assert checks and all(STATISTICS in check.metadata for check in checks), cell.source
            assert markdown_of(tick).startswith("✓"), cell.source
        elif cell.cell_type == "code":
            assert "passed(" not in cell.source, cell.source
    attach_captions(cells)
    for cell in cells:
        for output, after in pairwise([*cell.get("outputs", []), {}]):
            assert "image/png" not in output.get("data", {}) or "figure-caption" in markdown_of(
                after
            )


def test_every_notebook_has_a_source_and_a_place_in_the_book():
    assert {path.stem for path in ROOT.glob("notebooks/*.ipynb")} == set(SOURCES)
    assert set(
        re.findall(r"notebooks/(\w+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
    ) == set(SOURCES)


def test_no_two_figures_share_a_file():
    sources = "".join(path.read_text(encoding="utf-8") for path in SOURCES.values())
    names = re.findall(r'chapter\.show\(\s*"([\w-]+)",', sources)
    assert len(names) > 30 and len(set(names)) == len(names)


def test_a_chapter_prints_the_same_when_its_input_moves_by_a_few_ulps():
    above, below = (chapters.run("extinction", {"scale": 10 + step}) for step in (5e-15, -5e-15))
    above, below = (run.text.partition("\n") for run in (above, below))
    assert above[0] != below[0]  # the list of values
    assert above[2] == below[2] != ""


@pytest.mark.parametrize("name", SOURCES)
def test_every_parameter_is_guarded(name):
    for parameter, *_ in documented_parameters(SOURCES[name]):
        for injected in f"{parameter} = -1e9", f"{parameter}x = 1":
            with pytest.raises((ValueError, TypeError), match=f"parameter '?{parameter}"):
                chapters.started(name, injected)


def test_papermill_stops_at_a_misspelt_parameter():
    with pytest.raises(papermill.PapermillExecutionError, match="Did you mean 'winter_rate'"):
        papermill.execute_notebook(ROOT / "notebooks/winter.ipynb", None, {"winter_rte": 100})


def test_papermill_may_inject_its_paths():
    paths = "PAPERMILL_INPUT_PATH = 'in.ipynb'; PAPERMILL_OUTPUT_PATH = 'out.ipynb'"
    assert "location" in chapters.started("lifetimes", paths).rules


def test_a_reader_at_a_keyboard_may_have_variables_of_their_own():
    cells = ["from beepaper.chapter import Chapter", "seed = 1", "mine = 3"]
    with run_kernel() as kernel:
        for cell in *cells, "Chapter('a', globals(), ['seed'])":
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
    runs = bp.read_runs("runs")
    assert list(runs.winter_rate) == [121, 123, 125] and runs.risk.is_monotonic_decreasing
    assert Path("runs/risks.png").exists()
    executed = nbformat.read("runs/121.ipynb", as_version=4)
    assert re.search("`winter_rate`\xa0=\xa0121.*describes the defaults", printed_by(executed))
    assert "formats" not in executed.metadata.get("jupytext", {})  # unpaired
