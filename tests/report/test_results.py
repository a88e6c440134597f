"""What a report finds in one small apiary, and when it says that it cannot tell."""

from dataclasses import replace

import apiaries
import numpy as np
import pandas as pd
import pytest

from beepaper.apiary.backtests import LEVELS, OURS
from beepaper.chapter.backtests import draw_calibration
from beepaper.chapter.prose import captured
from beepaper.report.apiary import ApiaryReport


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    path = tmp_path_factory.mktemp("apiary") / "a.csv"
    apiaries.twice_a_year("2021-04-05").replace({"hive": {"H6": "6"}}).to_csv(path, index=False)
    return ApiaryReport(path, {}, "", 5000, hemisphere="north")


@pytest.fixture
def text(fitted, monkeypatch):
    """The report, with these columns in place of its forecasts and these results."""

    def shown(columns=None, least_chance=0, **changes):
        hives = fitted.hives.assign(**columns or {})
        outlook = replace(fitted.outlook, hives=hives, least_chance=least_chance)
        monkeypatch.setattr(fitted, "results", replace(fitted.results, outlook=outlook, **changes))
        with captured() as outputs:
            fitted.show()
        return "\n".join(output["data"]["text/plain"] for output in outputs)

    return shown


def test_the_forecasts_are_for_the_next_round_and_near_the_usual_count(fitted):
    assert fitted.when == pd.Timestamp("2024-04-05") and fitted.hives.risk.is_monotonic_decreasing
    assert fitted.hives["median"].between(9000, 15_000).all()
    assert (fitted.hives.risk == fitted.hives.weak_if_alive).all()  # since no death is recorded


def test_a_range_of_nearly_all_the_hives_is_no_answer(text):
    vague = text({"risk": 0.4, "shared": 0.95})
    assert vague.split("\n")[1].startswith("**These records cannot tell") and "expect" not in vague
    clear = text({"risk": [1] * 3 + [0] * 5})
    assert "expect **3 of 8**" in clear and "cannot tell" not in clear


def test_a_ranking_that_repeats_the_last_counts_says_so(text):
    assert "only repeats your last counts" in text({"count": np.arange(8) + 9000})
    assert "only repeats" not in text({"count": np.arange(8) * 3 % 8 + 9000})


def test_few_hives_cannot_support_a_tiny_chance_of_death(text, fitted):
    assert "Chance of death" not in text() and "no dead hive" in text()
    assert fitted.least_chance == 0
    told = text({"dead": 0.001}, knows_deaths=True, deaths=1, least_chance=3 / 16)
    assert "| under 19% |" in told and "under 1% " not in told


def test_the_least_chance_is_three_over_the_counts_of_that_season(tmp_path):
    visits = apiaries.twice_a_year("2021-04-05")
    visits.loc[visits.index[-1], "adults"] = 0
    visits.to_csv(tmp_path / "a.csv", index=False)
    report = ApiaryReport(tmp_path / "a.csv", {}, "", 5000, hemisphere="north")
    assert report.least_chance == 3 / 16 and (report.hives.risk > report.hives.weak_if_alive).all()


def test_the_least_chance_between_rounds_and_in_a_rehearsal(tmp_path):
    visits = apiaries.twice_a_year("2021-04-05")
    visits.loc[visits.index[-1], "adults"] = 0
    visits.to_csv(tmp_path / "a.csv", index=False)
    midwinter = ApiaryReport(tmp_path / "a.csv", {}, "2024-01-10", 5000, hemisphere="north")
    assert midwinter.least_chance == 3 / 16  # eight hives were followed through two winters

    visits[visits.date > "2023"].to_csv(tmp_path / "a.csv", index=False)
    rehearsed = ApiaryReport(tmp_path / "a.csv", {}, "", 5000, hemisphere="north")
    assert rehearsed.rehearsal and rehearsed.least_chance == 3 / 8


def test_a_hive_named_by_a_number_stands_alone(text):
    assert "\n| 6 | " in text()


def test_the_calibration_of_forecasts_that_were_all_too_high():
    results = pd.DataFrame({"method": OURS, "adults": [5, 5], "quantiles": [1000 * LEVELS] * 2})
    with captured() as outputs:
        draw_calibration(results)
    assert "given a 1% chance happened 100% of the time" in outputs[1]["data"]["text/plain"]
