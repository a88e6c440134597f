"""Parameters at which a chapter once said something false. `make stress` looks for more."""

import re

import chapters
import headlines
import numpy as np
import pytest

import beepaper as bp
from beepaper.chapter import between, low_season

LATE_LOW = {"location": 180, "scale": 10}
# The chapter, its parameters, and text that it must show.
CASES = {
    "a late low": ("winter", LATE_LOW | {"winter_rate": 3, "runs": 500}, "22 February, at 4,511"),
    "a safe winter": ("winter", {"winter_rate": 190, "runs": 500}, "stay well above"),
    "a late low on the map": (
        "what_if",
        {"locations": [180], "winter_rates": [3]},
        "over 90% all over this map",
    ),
    "a late low in decline": (
        "trends",
        LATE_LOW | {"winter_rate": 8, "years": 5, "episode_deaths": 0},
        "more likely than not to be gone",
    ),
    "an early episode": ("trends", {"episode_day": 15, "years": 1}, "| 4,203 |"),
    "one doomed winter": ("trends", {"years": 1, "threshold": 50_000}, "| 1 | over 99% |"),
    "November bees that see February": ("real_colonies", {"location": 120}, "alive in February"),
    "a forecast that ends too soon": (
        "forecast",
        {"horizon": 20, "threshold": 100},
        "still falling on 16 November",
    ),
    "a report that ends before autumn": (
        "hive_report",
        {"count_date": "2026-04-01", "horizon": 30},
        "lowest days come after 1 May",
    ),
    "a forecast of certain loss": (
        "forecast",
        {"count": 1000, "horizon": 10},
        "stays at over 99%",
    ),
    "a count that the colony could not have": (
        "forecast",
        {"count": 15_000, "day": 274, "horizon": 180, "winter_rate": 10}
        | {"location": 170, "scale": 30},
        "expects 122,457",
    ),
    "a colony of millions": (
        "forecast",
        {"winter_rate": 20_000, "location": 150, "horizon": 10},
        "too large to forecast with vigour",
    ),
    "a recovery that falls back": (
        "feedback",
        {"location": 30, "scale": 5, "half_foragers": 5000, "runs": 100},
        "| 279 |\n| 0.8 | 784 |",
    ),
    "an empty hive": ("hive_report", {"count": 0}, "chance of over 99% that the hive really is"),
    "a count that is exact, of a queen as recorded": (
        "hive_report",
        {"vigour_sd": 0, "count_error": 0, "count": 6000},
        "does not fit your records",
    ),
    "a count that the model ignores": (
        "hive_report",
        {"vigour_sd": 0, "count": 4000},
        "chance of under 1% that the hive really is",
    ),
    "a count that is already too low": ("hive_report", {"count": 900}, "already below"),
    "lives that mostly end at once": (
        "continuous_time",
        {"location": 15, "scale": 60, "slant": -27, "eggs": 7, "mean_gap": 29, "gap_shape": 34}
        | {"runs": 500},
        "no more than the rounding explains",
    ),
    "no swarm": ("swarming", {"swarm_above": 200_000, "runs": 500}, "does not swarm"),
    "swarm after swarm": ("swarming", {"swarm_above": 25_000, "days": 200}, "within a lifetime"),
    "a positive slant": ("seasons", {"slant": 3}, "a higher scale gives a larger colony"),
    "no cliff in view": ("extinction", {"lowest_rate": 200, "highest_rate": 300}, "safe at all"),
    "slow gaps": ("convergence", {"gap_chances": [0] * 6 + [0.5] * 2}, "takes 411 days"),
    "too few foragers": ("feedback", {"half_foragers": 100_000, "runs": 100}, "alike die out"),
}


@pytest.mark.parametrize(("name", "changes", "expected"), CASES.values(), ids=CASES)
def test_the_answer_follows_the_parameters(name, changes, expected):
    run = chapters.run(name, changes)
    assert expected in run.text
    assert re.match(r"\*\*This run has changed parameters.*describes the defaults", run.text)
    headlines.check(name, run)


@pytest.mark.parametrize("location", [20, 63, 180, 300, 364, 400])
@pytest.mark.parametrize("peak_rate", [0, 5, 1500])
def test_the_low_season_leaves_out_only_safe_days(location, peak_rate):
    hatched, alive = headlines.laying(peak_rate, 50), headlines.survival(location, 10, -6)
    watched = low_season(headlines.sizes(hatched, alive, [1, 365]), year=2)
    means = headlines.sizes(hatched, alive, headlines.JULY_TO_JULY)
    left_out = ~np.isin(365 + headlines.JULY_TO_JULY, watched)
    assert (means[left_out] > means.min() + 8 * means.min() ** 0.5).all()
    assert left_out.sum() == 365 - len(watched) and (location != 63 or len(watched) >= 100)


def test_bounds_in_words():
    pairs = (0, 0), (0, 0.02), (0.2, 0.3), (0.3, 1), (0.999, 1)
    expected = ["under 10⁻²⁵⁰", "at most 2%", "between 20% and 30%", "at least 30%", "over 99%"]
    assert [between(*pair) for pair in pairs] == expected
    assert between(1.4e-4, 0.0019) == "between 0.014% and 0.19%"


def test_a_chapter_says_when_the_work_limit_cost_it_precision(monkeypatch):
    estimate = bp.extinction_probability
    monkeypatch.setattr(
        bp, "extinction_probability", lambda *a, **k: estimate(*a, **k | {"max_runs": 500})
    )
    changes = {"location": 10, "scale": 2, "days": 10, "runs": 500, "rel_error": 0.5}
    run = chapters.run("rare_extinction", changes)
    assert re.search(r"but for \d+ at which the work limit came first", run.text)
