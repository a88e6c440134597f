"""The two reports on a reader's files, and the single page that each becomes."""

import os
import re
import runpy
import subprocess
import sys
from html import unescape
from importlib.resources import files
from pathlib import Path
from unittest import mock

import chapters
import headlines
import nbformat
import numpy as np
import pandas as pd
import papermill
import pytest
from hives import apiaries

import beepaper as bp
from beepaper import scraps
from beepaper.hives.report import page
from beepaper.hives.report.command import main
from booktools.runs import is_comparable

NOTEBOOKS = Path(__file__).parents[3] / "notebooks"
NAMES = ["<b>bold</b>", "*a* | $x^$", "[b](c.html)", "蜂箱", "007", "`d` &amp; \\"]


pytestmark = pytest.mark.usefixtures("elsewhere")


def export(notebook):
    """Run `python -m beepaper.report` in this process, which has imported the package already."""
    with mock.patch("sys.argv", ["report", notebook]):
        runpy.run_module("beepaper.report", run_name="__main__")


def refusal_to_export(notebook, capsys):
    with pytest.raises(SystemExit, match="^1$"):
        export(notebook)
    return capsys.readouterr().err


def report(name, **parameters):
    """The page's HTML, and the text that a reader sees."""
    notebook = papermill.execute_notebook(NOTEBOOKS / f"{name}.ipynb", "r.ipynb", parameters)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.output_type == "stream"] == []
    export("r.ipynb")
    return read_page("r.html")


def read_page(name):
    html = Path(name).read_text(encoding="utf-8")
    assert not re.search(
        r'<(script|link|pre)|papermill|This run|(href|src)="(?!https:|data:)|\*\*', html
    )
    assert html.count("<img") == len(re.findall(r'<img [^>]*alt="[^"]{40,}"', html))
    return html, " ".join(unescape(re.sub("<.*?>", "", html.partition("<main>")[2])).split())


def test_an_apiary_in_frames_whose_hives_have_awkward_names():
    visits = apiaries.simple(13, seed=1, winter_loss=0)
    visits["hive"] = visits.hive.replace({str(n): name for n, name in enumerate(NAMES)})
    visits = visits[(visits.hive != "007") | (visits.date < "2023-01-01")]
    visits.loc[visits.hive == "12", ["adults", "brood"]] /= 5
    visits.assign(adults=visits.adults / 2000).to_csv("my_hives.csv", index=False)
    html, text = report(
        "apiary_report",
        inspections_file="my_hives.csv",
        forecast_date="2023-03-26",
        threshold=9000,
        inspection_options={"bees_per_frame": 2000},
    )
    assert [name for name in NAMES if name not in text] == [] and "<b>" not in html
    assert html.count("<img") == 2
    for said in [
        "my_hives.csv: 13 hives, from 10 May 2022 to 20 April 2023",
        "A frame was taken as 2,000 bees",
        "of 13 hives to have fewer than 9,000 bees",
        "most at risk is “12”,",
        "not after your last visit",
        "Hives vanish from these records: 1 of 13",
        "have not been tested as you will use them",
    ]:
        assert said in text


def test_an_apiary_whose_next_season_is_unrecorded_is_forecast_as_far_as_it_can_be():
    real = str(files("beepaper") / "examples/aurell_2024.csv")
    _, text = report("apiary_report", inspections_file=real, inspection_options={"year": 2020})
    assert "between 8 February and 18 September" in text and "of 136 counts" in text
    assert text.index("On 1 March 2021") < text.index("furthest date") < text.index("Read from")
    assert bp.read_runs("r.ipynb").date.item() == "2021-03-01"


def test_the_notebook_gives_advice_in_its_own_terms():
    apiaries.twice_a_year("2021-04-05").to_csv("a.csv", index=False)
    run = chapters.run(
        "apiary_report", {"inspections_file": "a.csv", "forecast_date": "2030-01-01"}
    )
    assert "--date" not in run.text and "again with `forecast_date='2024-" in run.text


def test_the_command_takes_the_readers_options_and_shows_its_progress(capsys):
    visits = apiaries.simple(12, seed=1, winter_loss=0).rename(columns={"hive": "Tag"})
    visits = visits.assign(Upper=visits.adults / 4000, Lower=visits.adults / 4000)
    visits = pd.concat([visits.assign(site="north"), visits.assign(site="south", Upper=50)])
    visits.drop(columns="adults").to_csv("my hives.csv", index=False, date_format="%d/%m/%Y")
    options = "--column hive=Tag --column adults=Upper --column adults=Lower --column brood="
    options += " --bees-per-frame 2000 --dayfirst --date 2023-04-20 --threshold 9e3"
    options += " --where site=north"
    main(["report", "my hives.csv", *options.split()])
    printed, (_, text) = capsys.readouterr(), read_page("my hives.html")
    assert printed.out == "Wrote my hives.html\n" and "Backtest" in printed.err
    assert f"up to {visits.adults.max():,.0f} bees, and no counts of brood" in text
    assert "no dead hive" in text
    assert "'date' as the date, 'Upper' and 'Lower' as the adults, in the rows" in text
    assert re.search("On 20 April 2023, expect .* fewer than 9,000 bees", text)


def test_the_command_and_the_notebook_say_the_same(capsys):
    stored = nbformat.read(NOTEBOOKS / "apiary_report.ipynb", 4)  # nbval shows that a run gives it
    if not is_comparable(stored):
        pytest.skip("the notebook was made with other pins")
    nbformat.write(stored, "r.ipynb")
    export("r.ipynb")
    capsys.readouterr()
    example = files("beepaper") / "examples/synthetic_three_years.csv"
    main(["report", str(example), "-o", "page.html", "--quiet"])
    assert capsys.readouterr().err == ""
    (html, ours), (_, theirs) = read_page("page.html"), read_page("r.html")
    assert ours.partition(".csv:")[2] == theirs.partition("a made-up example:")[2] != ""
    assert ours.count("Across winter alone") == 1 and ours.count("intervals contained") == 3
    assert re.search(r"<details><summary>.*No forecast for.* 2\d hives", html)
    assert "Chance of death" in html and "(0 to" not in html


def test_when_hives_vanish_no_chance_of_death_is_shown():
    visits = apiaries.simple(16, seed=1, winter_loss=0.4)
    visits[visits.adults > 0].to_csv("a.csv", index=False)
    main(["report", "a.csv", "--date", "2023-04-30"])
    html, text = read_page("a.html")
    lost = visits.hive[visits.adults == 0].nunique()
    assert text.index(f"Hives vanish from these records: {lost} of 16") < text.index("Last count")
    assert "Chance of death" not in html and "if all of them live" in text


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (None, "", "a.csv.*(No such file|not found|no such)"),
        ("", "", "a.csv"),
        ("hive,date,adults\nA,2025-05-01,lots\n", "", "a.csv, row 2: 'lots' is not a number"),
        ("hive,date,adults\nA,2025-05-01,6\n", "", "in frames .* pass --bees-per-frame N$"),
        (
            "Tag,date,n\nA,2025-05-01,6000\n",
            "--column hive=Tag",
            "'n'.* with --column hive=Tag --column 'adults=its",
        ),
        (
            "date,bees,seen by\n2025-05-01,6000,A B\n2025-05-01,7000,C\n",
            "",
            r"differs in \['seen by'\]; .* with --where HEADING=VALUE or --column ROLE=HEADING$",
        ),
        ("site,date,bees\nN,2025-05-01,6000\n", "--where site=S", "'site' has no 'S'"),
        ("hive,date,adults\nA,2025-05-01,6000\n", "", ": the visits have 0 living hives"),
        ("hive,date,adults\nA,2025-05-01,6000\n", "--column queen=A", ": --column has 'queen'"),
        ("date;adults\n2025-05-01;1.500\n", "", "with --decimal \\. or --decimal ,$"),
        ("date,adults\n2025-05-01,6000\n", "--decimal x", ": --decimal must be '.' or ','"),
        ("date,adults\n2025-05-01,6\n", "--bees-per-frame 0", ": --bees-per-frame must be a"),
        ("date,adults\n1 May,6000\n", "--year 25", ": --year must be a whole number"),
        ("day,adults\n1,6000\n", "", "with --start DATE or --year YEAR$"),
        ("day,adults\n1,6000\n", "--start May", ": --start must be a date"),
        ("day,adults\n1,6000\n", "--start 1025-05-01", ": the year of --start must be"),
        ("date,adults\n03/04/2025,6000\n", "", "with --dayfirst or --no-dayfirst$"),
        ("date,adults\n2025-05-01,x year=1\n", "", "'x year=1' is not a number"),
        ("date,adults\n", "--column date=a --column date=b", "must name one heading"),
        ("hive,date,adults\n", "--date 20/03/2027", "--date must be a date such as"),
        ("hive,date,adults\n", "--threshold 0.5", "--threshold must be a whole number from 1"),
        ("hive,date,adults\n", "-o a.csv", "would overwrite a.csv"),
        ("hive,date,adults\n", "-o nowhere/a.html", "cannot write in the folder nowhere"),
    ],
)
def test_a_bad_file_gets_one_message_and_no_page(content, options, message):
    if content is not None:
        Path("a.csv").write_text(content)
    page.write(Path("a.html"), "an earlier page\n")
    before = {path: path.read_text() for path in Path().iterdir()}
    with pytest.raises(SystemExit, match=message) as stopped:
        main(["report", "a.csv", *options.split()])
    assert "\n" not in stopped.value.code
    assert {path: path.read_text() for path in Path().iterdir()} == before


@pytest.mark.parametrize("parameters", [{"inspections_file": "mine.csv"}, {}])
def test_a_notebook_that_was_only_prepared_makes_no_page(parameters, capsys):
    notebook = NOTEBOOKS / "apiary_report.ipynb"
    papermill.execute_notebook(notebook, "r.ipynb", parameters, prepare_only=True)
    assert "not been run" in refusal_to_export("r.ipynb", capsys) and not Path("r.html").exists()


@pytest.mark.parametrize("name", ["apiary_report", "hive_report"])
def test_a_new_kernel_that_stops_before_the_end_of_the_page_makes_no_page(name, capsys):
    notebook = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)
    nbformat.write(notebook, "whole.ipynb")
    export("whole.ipynb")

    # A new kernel counts from 1 again, so only the stamps tell its outputs from the old ones.
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    opening = code[2].outputs[-1].data[scraps.SCRAP]["data"]
    opening["parameters"]["threshold"] = 9000
    *_, last_shown = (cell for cell in code if not all(map(scraps.is_scrap, cell.outputs)))
    for cell in code[: code.index(last_shown)]:
        for output in filter(scraps.is_scrap, cell.outputs):
            output.metadata[scraps.MADE_BY] = scraps.stamp(opening["parameters"])
    nbformat.write(notebook, "r.ipynb")
    assert "made with other parameters than it lists" in refusal_to_export("r.ipynb", capsys)
    assert Path("whole.html").exists() and not Path("r.html").exists()


def test_a_hive_whose_fate_rests_on_a_guess_is_told_so():
    Path("eggs.csv").write_text("day,eggs\n120,900\n170,1500\n220,1200\n260,600\n")
    given = {"laying_file": "eggs.csv", "laying_options": {"fill": 200}}
    text = chapters.run("hive_report", given | {"horizon": 70, "vigour_sd": 0.05}).text
    assert "depends on your guess" in text and "the model estimates that the hive held" in text
    assert re.search(r"9\d% with 66.7 eggs a day, and under 1% with 600 eggs a day", text)


def test_winter_bees_carry_the_example_through():
    Path("winter.csv").write_text("age,survivors\n0,50\n179,50\n180,0\n")
    _, text = report("hive_report", winter_life_table_file="winter.csv", count=30_000, horizon=100)
    assert "September, October, November, and live 180 days" in text
    assert "No extra bees" in text and "fill" not in text


def test_a_failed_run_or_another_file_makes_no_page(capsys):
    with pytest.raises(papermill.PapermillExecutionError):
        report("apiary_report", inspections_file="absent.csv")
    page.write(Path("r.html"), "an earlier page\n")
    Path("notes.txt").write_text("[1]")
    for name, cause in (
        ("r.ipynb", "absent.csv"),
        ("notes.txt", "not a notebook"),
        ("no", "No such"),
    ):
        assert cause in refusal_to_export(name, capsys)
    assert Path("r.html").read_text().startswith("an earlier page")


def test_an_error_calls_a_file_by_its_name():
    Path("visits.csv").write_text("hive,date,adults\nA,2025-05-01,lots\n")
    with pytest.raises(SystemExit, match="report: visits.csv, row 2"):
        main(["report", "visits.csv"])


def test_only_a_page_is_replaced():
    apiaries.twice_a_year("2021-04-05").to_csv("a.csv", index=False)
    Path("b.csv").write_text("other records")
    with pytest.raises(SystemExit, match="b.csv exists, and beepaper did not write it"):
        main(["report", "a.csv", "-o", "b.csv"])
    assert Path("b.csv").read_text() == "other records"
    for threshold in "700", "800":
        main(["report", "a.csv", "-o", "page", "--threshold", threshold])
    assert "under 800 bees" in read_page("page")[1]


def test_a_name_that_the_outputs_code_page_lacks():
    apiaries.twice_a_year("2021-04-05").to_csv("pszczoły.csv", index=False)
    command = (
        "from beepaper.hives.report.command import main; main(['report', 'pszczo\\u0142y.csv'])"
    )
    windows = os.environ | {"PYTHONIOENCODING": "cp1252"}
    printed = subprocess.check_output([sys.executable, "-c", command], env=windows)
    assert printed.strip() == rb"Wrote pszczo\u0142y.html" and Path("pszczoły.html").exists()


def test_an_apiary_report_says_when_it_takes_winter_to_be():
    apiaries.twice_a_year("2021-10-03").to_csv("a.csv", index=False)
    main(["report", "a.csv"])
    assert "do not show when your winter is" in read_page("a.html")[1]
    assert "again with --hemisphere north or --hemisphere south." in read_page("a.html")[1]
    main(["report", "a.csv", "--hemisphere", "south"])
    assert "in the south, so winter is May to August" in read_page("a.html")[1]
    run = chapters.run("apiary_report", {"inspections_file": "a.csv", "hemisphere": "south"})
    assert "winter is May to August" in run.text
    assert set(run.found.report.results.through_time.dropna(subset="winter").date.dt.month) == {10}


def test_an_apiary_that_was_wiped_out_and_restocked_gets_a_report():
    counts = {"2023-10-10": 9500, "2024-03-20": 0}, {"2024-04-01": 6400, "2024-04-20": 9400}
    rows = [
        (f"{group}{n}", date, bees and bees + 400 * n)
        for group, hive in zip("AB", counts, strict=True)
        for n in range(9)
        for date, bees in hive.items()
    ]
    pd.DataFrame(rows, columns=["hive", "date", "adults"]).to_csv("a.csv", index=False)
    main(["report", "a.csv"])
    assert "died (counted as 0): 9." in read_page("a.html")[1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", [*range(12), 100, 107, 158, 167])  # the last four once failed
def test_a_ragged_apiary_gets_a_report_or_a_clear_refusal(seed):
    apiaries.ragged(seed).to_csv("a.csv", index=False)
    try:
        main(["report", "a.csv", "--quiet"])
    except SystemExit as refusal:
        assert re.match("beepaper report: the visits (have|must)", refusal.code)
    else:
        assert not re.search(r"\b(nan|inf)\b|under 100%", read_page("a.html")[1])


def winter_bees_report(eggs, **changes):
    pd.DataFrame({"day": range(1, 366), "eggs": eggs}).to_csv("eggs.csv", index=False)
    Path("winter.csv").write_text("age,survivors\n0,50\n179,50\n180,0\n")
    files = {"laying_file": "eggs.csv", "winter_life_table_file": "winter.csv"}
    return chapters.run("hive_report", files | changes)


def test_a_southern_hive_rears_its_winter_bees_in_its_own_autumn():
    southern = 1500 * bp.seas(np.arange(1, 366) + 182) + 30
    run = winter_bees_report(southern, count=20_000, count_date="2026-04-27")
    assert "March, April, May" in run.text and run.found.risk.value < 0.01
    run = winter_bees_report(southern, hemisphere="north", horizon=10)
    assert "Check `hemisphere`" in run.text
    run = winter_bees_report(southern, winter_months=[9, 10, 11], horizon=10)
    assert "Check `winter_months`" in run.text and "September, October, November" in run.text


def test_a_hive_report_says_when_it_assumes_the_north():
    assert "assumes that you are in the north" in winter_bees_report(200, horizon=10).text
    told = winter_bees_report(200, horizon=10, hemisphere="south").text
    assert "assumes" not in told and "March, April, May" in told


def test_the_made_up_laying_follows_the_hemisphere_and_a_hive_may_be_empty():
    north = chapters.run("hive_report", {"horizon": 10, "count": 0})
    south = chapters.run("hive_report", {"horizon": 10, "hemisphere": "south"})
    headlines.check("hive_report", north)
    assert "chance of over 99% that the hive really is" in north.text
    assert "northern year" in north.text and "northern year" not in south.text
    assert south.found.eggs.argmax() - north.found.eggs.argmax() == 182


def test_a_fault_of_ours_is_not_shown_as_the_users(monkeypatch):
    monkeypatch.setattr("beepaper.hives.report.command.ApiaryReport", lambda: None)
    with pytest.raises(TypeError):
        main(["report", "a.csv"])
