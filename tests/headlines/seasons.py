import re
from itertools import chain
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from headlines.formulas import (
    MONTHLY,
    SOUTH,
    assert_shown,
    by_age,
    laying,
    laying_of,
    lives,
    sizes,
    survival,
)

DAYS = np.arange(1, 366)
OTHER = (
    {"peak_rate": 0, "winter_rate": 10, "location": 19, "scale": 0}
    | {"locations": [9, 29, 9], "scales": [10, 10.0000001], "slants": [-6, -6]},
    ["Pn(0 × seas(i) + 10)", "| 9 | 100 on 1 January | 100 on 1 January |\n| 29 | 300 on"],
)
CASES = {
    "a southern year, and a positive slant": (
        {"season": SOUTH, "slant": 3, "winter_location": 100},
        "SN(63, ω², 3)",
    ),
    "no bees in winter": (
        {"season": MONTHLY, "winter_rate": 0, "peak_rates": [0, 1500]},
        ["SN(63, ω², −6), ξᵢ ~ Pn(1500 × season(i) + 0)", "with 0 bees"],
    ),
}
PAPERS = {"peak_rate": 1500, "winter_rate": 100, "season": []}
PAPERS |= {"location": 63, "scale": 10, "slant": -6}


def curves(colony, name, values):
    """The year's mean sizes, with a row for each value of one parameter."""
    changed = (SimpleNamespace(**colony | {name: value}) for value in values)
    return np.array([sizes(laying_of(p), lives(p), DAYS) for p in changed])


def mean_age(alive):
    return np.arange(len(alive)) @ alive / alive.sum()


EXTREMES = r"(?m)^\| \S+ \| ([\d,]+)[^|]*\| ([\d,]+)"  # the two sizes in a row, without dates


def claims(results):
    assert results.highest_day - DAYS[laying(1500, 100)(DAYS).argmax()] == 28
    assert mean_age(survival(63, 10, -6)) == pytest.approx(28.15, abs=0.005)
    assert results.lowest_day == 365 and 0 < results.new_year_jump < 5
    assert results.lowest_mean == pytest.approx(100 * survival(63, 10, -6).sum(), rel=0.01)
    assert results.lowest_with_winter_bees > 2 * results.lowest_without_winter_bees

    by_location = curves(PAPERS, "location", [50, 60, 70, 80])
    by_scale = curves(PAPERS, "scale", [0, 10, 30, 50])
    by_slant = curves(PAPERS, "slant", [-20, -6, -1, 0])
    by_peak_rate = curves(PAPERS, "peak_rate", [1200, 1500, 1800])
    for rising in by_location, by_scale[::-1], by_slant, by_peak_rate:
        assert (np.diff(rising, axis=0) > 0).all()  # on every day

    assert survival(64, 10, -6).sum() - survival(63, 10, -6).sum() == pytest.approx(1, abs=0.01)
    assert (np.diff(by_location.argmax(axis=1)) > 0).all() and by_location[-1].argmin() < 7
    assert list(by_location.min(axis=1) < 5000) == [True, False, False, False]
    assert list(by_scale.min(axis=1) < 5000) == [False, False, True, True]
    assert by_scale[-1].mean() / by_scale[0].mean() == pytest.approx(0.5, abs=0.05)
    assert by_slant[0] == pytest.approx(by_slant[1], rel=0.01)
    assert by_peak_rate[0].min() == pytest.approx(by_peak_rate[-1].min(), rel=0.01)

    # Two months into a stop in laying, which begins on day 275, the scales change places.
    stopped = curves(PAPERS | {"season": MONTHLY, "winter_rate": 0}, "scale", [0, 10, 30, 50])
    assert (np.diff(stopped[:, 275 + 63]) > 0).all()


def lowest_in_the_example(p, autumn_location, midwinter):
    """The lowest mean with fewer eggs hatching in the cold, and other lives in autumn."""
    probability = laying_of(SimpleNamespace(peak_rate=0.3, winter_rate=0.6, season=p.season))

    def hatched(day):
        return laying_of(p)(day) * probability(day) / 0.9

    def in_autumn(day):
        return hatched(day) * np.isin((day - midwinter) % 365, range(227, 335))

    def otherwise(day):
        return hatched(day) - in_autumn(day)

    autumn_bees = by_age(in_autumn, survival(autumn_location, p.scale, p.slant), DAYS)
    return (autumn_bees.sum(axis=1) + sizes(otherwise, lives(p), DAYS)).min()


def check(p, results, found, text):
    def near(expected):
        return pytest.approx(expected, rel=1e-6, abs=1e-5)

    hatched = laying_of(p)
    means = sizes(hatched, lives(p), DAYS)
    assert results.average_size == near(means.mean())
    assert [results.highest_mean, means[results.highest_day - 1]] == near([max(means)] * 2)
    assert [results.lowest_mean, means[results.lowest_day - 1]] == near([min(means)] * 2)
    assert results.new_year_jump == pytest.approx(hatched(1) - hatched(365), abs=1e-9)
    assert_shown(text, "Mean age of a bee:", mean_age(lives(p)))
    assert means[(found.near_low - 1) % 365].min() == near(min(means))

    usual = curves(PAPERS, "season", [p.season])[0]
    assert usual[found.midwinter - 1] == pytest.approx(min(usual), abs=1e-5)
    with_them = lowest_in_the_example(p, p.winter_location, found.midwinter)
    assert results.lowest_with_winter_bees == near(with_them)
    assert results.lowest_without_winter_bees == near(lowest_in_the_example(p, p.location, 365))

    if p.season == SOUTH:  # the northern sizes, half a year on
        north = np.roll(curves(vars(p), "season", [[]])[0], -182)
        assert found.mean == near(north) and found.midwinter == 365 - 182
    if (PAPERS | {"season": MONTHLY, "winter_rate": 0}).items() <= vars(p).items():
        # Computed separately for a winter rate of 90, which adds the same bees to every day.
        ends = np.add([results.highest_mean, results.lowest_mean], 90 * lives(p).sum())
        assert ends == pytest.approx([87_738.41, 5096.674], abs=0.005)
        assert results.highest_day == 168

    # The four tables of highs and lows, in which a repeated value has one row.
    expected = []
    for name in "location", "scale", "slant", "peak_rate":
        values = dict.fromkeys(getattr(p, f"{name}s"))
        expected += [end(curve) for curve in curves(vars(p), name, values) for end in (max, min)]
    tables = text[text.index("| Location |") : text.index("| Colony |")]
    shown = [int(size.replace(",", "")) for size in chain(*re.findall(EXTREMES, tables))]
    assert shown == pytest.approx(expected, abs=0.51, rel=1e-6)


def check_files():
    means = pd.read_csv("out/figure-2.csv", index_col="day")
    assert list(means) == ["mean_location_9", "mean_location_29"]
    assert means.mean_location_29.to_dict() == dict.fromkeys(range(1, 366), 300)
    close_values = pd.read_csv("out/figure-6a.csv", index_col="day")
    assert list(close_values) == ["mean_scale_10", "mean_scale_10.0000001"]
    papers = {path.stem for path in Path("out").glob("figure-*")}
    assert papers == {"figure-2", "figure-6a", "figure-6b", "figure-6c"}
