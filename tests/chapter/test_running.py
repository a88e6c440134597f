"""A run checks and lists its parameters, records its results, and writes whole figures."""

import json
from pathlib import Path
from types import SimpleNamespace

import curves
import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import beepaper as bp
from beepaper.chapter import Chapter
from beepaper.chapter.prose import captured
from beepaper.scraps import MADE_BY, RUN, scraps_in

DEFAULTS = {"threshold": 5000, "seed": 1, "figure_dir": ""}


@pytest.fixture(autouse=True)
def shown():
    with captured() as outputs, matplotlib.rc_context():
        yield outputs


def chapter(**edits):
    return Chapter("a", DEFAULTS | edits, usual=DEFAULTS)


def test_a_run_lists_its_values_and_keeps_text_as_text(shown):
    chapter(threshold=6e2, figure_dir="<b>")
    listed = shown[0]["data"]["text/markdown"].replace("\xa0", " ")
    assert "`threshold` = 600, `seed` = 1, `figure_dir` = &#39;&#60;b" in listed


@pytest.mark.parametrize("written", [6e4, "6e4", 60_000])
def test_a_whole_number_may_be_written_with_an_exponent(written):
    namespace = {"runs": written}
    Chapter("a", namespace, ["runs"])
    assert repr(namespace["runs"]) == "60000"
    with pytest.raises(ValueError, match="parameter runs must be a whole number"):
        Chapter("a", {"runs": 600.5}, ["runs"])


@pytest.mark.parametrize("value", [2, float("nan"), "text", True, None, [1], {"a": 1}])
def test_a_misspelt_parameter_stops_the_run(value):
    with pytest.raises(ValueError, match="unknown parameter 'sede'. Did you mean 'seed'"):
        chapter(sede=value)


def test_a_parameter_that_was_deleted_is_named():
    with pytest.raises(ValueError, match="parameter seed has no value"):
        Chapter("a", {}, ["seed"])


def test_imports_and_ipythons_own_names_are_no_parameters(shown):
    shell = SimpleNamespace(user_ns_hidden={"In": []})
    chapter(np=np, In=[], _i="", get_ipython=lambda: shell)
    assert scraps_in(shown)[RUN]["parameters"] == DEFAULTS


def test_a_parameter_that_is_set_in_a_later_cell_changes_the_stamp(shown):
    namespace = dict(DEFAULTS)
    run = Chapter("a", namespace, DEFAULTS)
    run.record("before", 1, "m")
    namespace["threshold"] = 10
    run.record("after", 1, "m")
    opening, before, after = (output["metadata"][MADE_BY] for output in shown[1:])
    assert opening == before != after


def test_results_are_unrounded_json(shown):
    run, risk = chapter(seed=2), bp.Risk(1 / 3, 1e-20, 0, 1, (0, 1), "bounds", 0, True)
    run.record("risk", risk, "one")
    run.record("risks", [risk, risk], "two")
    run.record("sizes", np.array([1.5, np.inf]), "three", stderr=np.float32(0.5))
    assert scraps_in(json.loads(json.dumps(shown, allow_nan=False))) == {
        RUN: {"format": 2, "chapter": "a", "parameters": DEFAULTS | {"seed": 2}},
        "risk": 1 / 3,
        "risk_stderr": 1e-20,
        "risks": [1 / 3, 1 / 3],
        "risks_stderr": [1e-20, 1e-20],
        "sizes": [1.5, None],
        "sizes_stderr": 0.5,
    }
    with pytest.raises(ValueError, match="cannot be named 'seed'"):
        run.record("seed", 1, "a clash")


def draw(folder, data):
    run = chapter(figure_dir=str(folder))
    fig, ax = plt.subplots()
    ax.plot([1, 2, 3], [4, 5, 6.5], label="a line")
    ax.fill_between([1, 2, 3], [1, 2, 3], [7, 8, 9], label="a band")
    ax.set_title("A\ntitle")
    run.show("f", data, "Two things.")
    return fig


def test_a_figure_is_shown_once_with_its_description(tmp_path, shown):
    fig = draw(tmp_path, {"x": [1]})
    assert shown[-1]["metadata"]["image/png"]["alt"] == "A title. Two things."
    assert not plt.fignum_exists(fig.number)  # or the notebook would show it again


def test_a_readers_dark_style_changes_no_pixel(tmp_path):
    draw(tmp_path / "usual", {"x": [1]})
    plt.style.use(["dark_background", {"font.family": "serif", "savefig.bbox": "tight"}])
    draw(tmp_path / "dark", {"x": [1]})
    assert (tmp_path / "dark/f.png").read_bytes() == (tmp_path / "usual/f.png").read_bytes()


@pytest.mark.parametrize(("index", "lines"), [("day", "day,y 7,1.5"), (None, "y 1.5")])
def test_a_data_frames_index_is_written_if_it_has_a_name(tmp_path, index, lines):
    draw(tmp_path, pd.DataFrame({"y": [1.5]}, index=pd.Index([7], name=index)))
    assert (tmp_path / "f.csv").read_text().split() == lines.split()


def test_a_figures_table_takes_columns_of_any_length_and_keeps_text_as_text(tmp_path, shown):
    draw(tmp_path, {"x": range(3), "short": [-0.5], "same": 7, "=hive": ["=1+1", "A"]})
    lines = (tmp_path / "f.csv").read_text().splitlines()
    assert lines == ["x,short,same,'=hive", "0,-0.5,7,'=1+1", "1,,7,A", "2,,7,"]


def test_a_curve_that_its_table_lacks_is_noticed(tmp_path, shown):
    drawn = draw(tmp_path, {"x": [1, 2, 3], "y": [4, 5, 6.5], "top": [7, 8, 9.1]})
    assert curves.missing_from(tmp_path / "f.csv", drawn) == ["a band"]


def test_a_failed_write_leaves_the_earlier_files(tmp_path, shown, monkeypatch):
    draw(tmp_path, {"x": [1]})
    before, write = {path: path.read_bytes() for path in tmp_path.iterdir()}, Path.write_bytes

    def until_the_disk_is_full(path, content):
        write(path, content[:1])
        if ".csv" in path.name:
            raise OSError("No space left on device")

    monkeypatch.setattr(Path, "write_bytes", until_the_disk_is_full)
    with pytest.raises(OSError, match="No space"):
        draw(tmp_path, {"x": [2]})
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("rates", [{}, {"peak_rate": 1500}, {"winter_rate": 100}])
def test_a_chapter_may_take_a_season_and_fix_its_rates(rates, shown):
    values = {"season": [0, 1]} | rates
    Chapter("a", values, usual=list(values))
    assert scraps_in(shown)[RUN]["parameters"] == values
