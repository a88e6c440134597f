import math
import statistics
from types import SimpleNamespace

import pytest
from scipy import stats

from headlines.formulas import (
    JULY_TO_JULY,
    MONTHLY,
    SOUTH,
    assert_fenced,
    laying,
    laying_of,
    sizes,
    survival,
)

OTHER = (
    {"season": SOUTH, "winter_rates": [60, 50, 50.0], "locations": [40, 40]}
    | {"threshold": 1700, "rel_error": 0.5},
    ["below 1,700", "Winter rate 55, location 40", "June (±"],
)
CASES = {
    "a late low, and no collapse to date": (
        {"locations": [180], "winter_rates": [3], "threshold": 3000, "rel_error": 0.5},
        ["Winter low: 4,511 bees", "Too few colonies collapse to say when"],
    ),
    "a colony that is too small all year": (
        {"winter_rates": [10], "locations": [20], "peak_rate": 0, "scale": 0, "rel_error": 0.5},
        "already below the threshold on 1 January",
    ),
    "a stop in laying": (
        {"season": MONTHLY, "winter_rates": [0], "locations": [63], "rel_error": 0.5},
        ["Winter low: 0 bees", "2,000 of 2,000"],
    ),
}


def claims(results):
    def means(winter_rate, location, scale=10):
        return sizes(laying(1500, winter_rate), survival(location, scale, -6), JULY_TO_JULY)

    assert results.highest_risk > 0.99 and results.lowest_risk < 1e-20

    names = "location", "winter_rate", "scale", "peak_rate", "slant"
    location, rate, *minor = (getattr(results, f"gain_with_higher_{name}") for name in names)
    low = results.lowest_mean
    assert 0.009 * low < rate < location < 0.012 * low
    assert 5 * max(map(abs, minor)) < rate and minor[0] < 0
    for name in names[:2]:
        assert getattr(results, f"risk_with_higher_{name}") < results.middle_risk / 10
    assert results.risk_with_higher_threshold > 3 * results.middle_risk
    assert means(92, 1.01 * 63, 1.01 * 10).min() - low == pytest.approx(rate, rel=0.05)

    at_risk = means(results.collapse_winter_rate, results.collapse_location)
    median, error = results.collapse_days[1], results.collapse_days_stderr[1]
    assert median + 5 * error < JULY_TO_JULY[at_risk.argmin()]

    # The risk rests mainly on the low: its logarithm falls alike for each bee that the low gains.
    per_bee = [
        math.log(results.middle_risk / getattr(results, f"risk_with_higher_{name}")) / gain
        for name, gain in zip(names, (location, rate), strict=False)
    ]
    assert per_bee[0] == pytest.approx(per_bee[1], rel=0.05)
    assert 1.5 < results.worth_of_a_day < 2


def check(p, results, found, text):
    def means(winter_rate, location, peak_rate=p.peak_rate, scale=p.scale, slant=p.slant):
        inputs = SimpleNamespace(peak_rate=peak_rate, winter_rate=winter_rate, season=p.season)
        return sizes(laying_of(inputs), survival(location, scale, slant), found.year)

    assert len(found.study) == len(set(p.winter_rates)) * len(set(p.locations))
    for row in found.study.itertuples():
        assert_fenced(row.value, row.stderr, means(row.winter_rate, row.location), p.threshold)
    weakest, strongest = (means(end(p.winter_rates), end(p.locations)) for end in (min, max))
    assert_fenced(results.highest_risk, results.highest_risk_stderr, weakest, p.threshold)
    assert_fenced(results.lowest_risk, results.lowest_risk_stderr, strongest, p.threshold)

    rate, location = (statistics.median(set(values)) for values in (p.winter_rates, p.locations))
    low = means(rate, location).min()
    per_day, per_bee = means(rate, location + 1).min() - low, means(rate + 1, location).min() - low
    assert results.lowest_mean == pytest.approx(low, rel=1e-6, abs=1e-9)
    slack = 1e-6 * (low + 1)
    assert results.gain_per_day == pytest.approx(per_day, abs=slack)
    assert results.gain_per_bee == pytest.approx(per_bee, abs=slack)
    assert results.worth_of_a_day == pytest.approx(per_day / per_bee, abs=slack / per_bee)
    if p.season == SOUTH:  # moving a season moves only the days
        north = sizes(laying(p.peak_rate, rate), survival(location, p.scale, p.slant), JULY_TO_JULY)
        assert results.lowest_mean == pytest.approx(north.min())
        assert_fenced(results.middle_risk, results.middle_risk_stderr, north, p.threshold)

    middle = {"winter_rate": rate, "location": location}
    middle |= {"peak_rate": p.peak_rate, "scale": p.scale, "slant": p.slant}
    recorded = vars(results)

    def assert_risk(name, means, threshold):
        assert_fenced(recorded[name], recorded[f"{name}_stderr"], means, math.ceil(threshold))

    assert_risk("middle_risk", means(**middle), p.threshold)
    assert_risk("risk_with_higher_threshold", means(**middle), 1.01 * p.threshold)
    for name, value in middle.items():
        raised = means(**middle | {name: 1.01 * value})
        gain = recorded[f"gain_with_higher_{name}"]
        assert gain == pytest.approx(raised.min() - low, abs=slack)
        assert_risk(f"risk_with_higher_{name}", raised, p.threshold)

    check_dates(p, results, found, means(results.collapse_winter_rate, results.collapse_location))


def check_dates(p, results, found, means):
    """The share that has collapsed by each date is a risk over the days up to it."""
    assert len(means) == 365 and means[0] == pytest.approx(means.max())  # from peak to peak
    colonies = 2000
    error = 0.5 / math.sqrt(colonies)  # the most that a share's standard error can be
    collapsed = results.collapses / colonies
    assert collapsed == pytest.approx(found.square.value, abs=5.5 * (error + found.square.stderr))
    assert (results.collapse_days is None) == (results.collapses < 100)
    for share, day in zip([0.1, 0.5, 0.9], results.collapse_days or [], strict=False):
        daily = stats.poisson.cdf(p.threshold - 1, means)
        assert daily[day >= found.year].sum() >= share * collapsed - 5.5 * error
        assert daily[day > found.year].max(initial=0) <= share * collapsed + 5.5 * error
