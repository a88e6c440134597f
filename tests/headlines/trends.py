from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import beepaper as bp
from headlines.formulas import JULY_TO_JULY, assert_fenced, by_age, laying, lives, sizes, survival

NO_SEASONS = {"peak_rate": 0, "winter_rate": 10, "decline": 0.5, "scale": 0}
SMALL = NO_SEASONS | {"years": 1, "location": 9, "winter_location": 20, "threshold": 15}
OTHER = (
    NO_SEASONS
    | {"years": 3, "location": 9, "threshold": 15, "winter_location": 247, "episode_days": 120},
    [
        "shrinks by 50% a year",
        "The proposition's condition is not met",
        "shorter lives meet a limit",
        "long enough for a bee to meet two episodes",  # only just
    ],
)
CASES = {
    "an early episode, and a winter that is an even chance without it": (
        {"episode_day": 15, "years": 1, "threshold": 5666},
        ["| 4,203 |", "The table's counts are not certain"],
    ),
    "a late low in decline, and an episode that kills in summer too": (
        {"location": 180, "winter_rate": 8, "years": 5, "winter_location": 250}
        | {"episode_deaths": 0.5},
        [
            "With fewer eggs: under 1%",
            "The two winter lows cannot be made equal",
            "| no winter bees | under 1% | 26 of 26 |",
        ],
    ),
    "a doomed colony whose bees meet two episodes, and never recover": (
        NO_SEASONS
        | {"years": 1, "location": 400, "threshold": 50_000, "winter_location": 30}
        | {"episode_day": 360, "episode_days": 30},
        [
            "| 1 | over 99% |",
            "not before the next episode",
            "| no winter bees | over 99% | 0 of 26 | none | none |",
        ],
    ),
    "an episode of one day, and more runs than are simulated bee by bee": (
        SMALL | {"episode_days": 1, "episode_deaths": 0.5, "runs": 6000},
        # It kills half of all but the day's own ten bees.
        ["| no winter bees | 55 | 45% |", "The checks use 5,000 colonies"],
    ),
    "an episode that kills no bee": (
        SMALL | {"episode_deaths": 0},
        ["| no winter bees | 100 | under 1% | 0 |", "| no winter bees | under 1% | 0 of 26 |"],
    ),
}


def claims(results):
    usual = laying(1500, 100)
    claims_of_decline(results, usual)

    days = np.arange(1, 366)
    healthy = bp.SeasonalColony(stats.poisson(usual(days)), 1, bp.skew_normal_lifetime(63, 10, -6))
    well = healthy.mean_size()
    assert 0.29 < 1 - results.size_at_dip / well[162] < 1 / 3 and 45 < results.recovery_days < 60
    assert results.added_winter_bees_fatal_dates == 0
    assert results.winter_bees_fatal_dates > results.fatal_dates > 0
    assert results.winter_bees_low == pytest.approx(well.min())
    assert 8000 < 0.97**14 * results.added_winter_bees_low < 8100

    watched = [162, 189]  # days 163 and 190
    foragers, all_ages = (
        healthy.with_episode(150, 14, 0.03, min_age=age).mean_size()[watched] for age in (21, 1)
    )
    assert foragers == pytest.approx([69_393.343, 82_006.500], abs=0.001)
    at_first, later = (well[watched] - foragers) / (well[watched] - all_ages)
    assert 0.5 < at_first < 0.6 and later == pytest.approx(1 / 5, abs=0.01)


def claims_of_decline(results, usual):
    lows, alive = np.array(results.winter_lows), np.cumprod(1 - np.array(results.winter_risks))
    assert lows[5] > 5000 > lows[6]
    assert alive[3] > 0.999 and alive[6] + 5 * max(results.winter_risks_stderr) < 0.5

    def left(day):
        return 0.98 ** (day / 365)

    means = sizes(lambda day: usual(day) * left(day), survival(63, 10, -6), [1, 365 * 8])
    peaks = means.reshape(8, 365).max(axis=1)
    assert peaks[1:] / peaks[:-1] == pytest.approx(0.98)  # the summer gives no warning

    ages = np.arange(100)
    born = 365 * 8 + np.arange(-30, 30)[:, None] - ages  # a row for each day of the last midwinter
    shorter = stats.skewnorm.sf(ages - 1, -6, 63 * left(born), 10 * left(born))
    assert (usual(born) * shorter).sum(axis=1).min() == pytest.approx(lows[-1], rel=0.01)


def check(p, results, found, text):
    usual, alive = laying(p.peak_rate, p.winter_rate), lives(p)

    def declining(day):
        return usual(day) * (1 - p.decline) ** (day.clip(0) / 365)

    def with_episode(first_day, days):
        return struck(p, usual, alive, first_day, days)

    means = sizes(declining, alive, [183, 365 * p.years + 182])
    by_winter = means.reshape(p.years, 365)
    assert results.winter_lows == pytest.approx(by_winter.min(axis=1), rel=1e-6, abs=1e-9)
    risks = zip(results.winter_risks, results.winter_risks_stderr, by_winter, strict=True)
    for risk, error, winter in risks:
        assert_fenced(risk, error + 1e-12, winter, p.threshold)
    assert_fenced(1 - results.survival, results.survival_stderr + 1e-3, means, p.threshold)
    so_far = zip(found.alive["fewer eggs"], found.error["fewer eggs"], strict=True)
    for k, (chance, error) in enumerate(so_far, 1):
        assert_fenced(1 - chance, error + 1e-3, means[: 365 * k], p.threshold)
    last_location = p.location * (1 - p.decline) ** (p.years + 182 / 365)
    assert ("shorter lives meet a limit" in text) == (last_location < 1)

    days = p.episode_day - 1 + np.arange(366)  # up to the eve of the next episode
    sick = with_episode(p.episode_day, days)
    lost = (1 - sick / sizes(usual, alive, days)).round(9)
    assert results.size_at_dip == pytest.approx(sick[lost.argmax()])
    lacking = lost[p.episode_days :] > 0.01  # from the episode's last day
    recovery = None if lacking[-1] else np.flatnonzero(lacking).max(initial=-1) + 1
    assert results.recovery_days == recovery

    long_life = survival(p.winter_location, p.scale, p.slant)
    eve_of_last_day, next_first_day = p.episode_days - 1, 366
    age = next_first_day - eve_of_last_day
    meets_two = max(law[age:].max(initial=0) for law in (alive, long_life)) > 1e-6
    assert ("to meet two episodes" in text) == (meets_two and p.episode_deaths > 0)

    def with_winter_bees(winter_rate, size_of):
        hatched = laying(p.peak_rate, winter_rate)

        def in_autumn(day):
            return hatched(day) * (day % 365 >= 227) * (day % 365 <= 334)

        others = size_of(lambda day: hatched(day) - in_autumn(day), alive)
        return others + size_of(in_autumn, long_life)

    well = partial(sizes, days=JULY_TO_JULY)
    low, least = well(usual, alive).min(), with_winter_bees(0, well).min()
    reliant_rate = found.rates["relies on winter bees"]
    assert results.winter_bees_low == pytest.approx(max(low, least))
    assert results.winter_bees_low == pytest.approx(with_winter_bees(reliant_rate, well).min())
    assert ("cannot be made equal" in text) == (least > low)
    added_low = with_winter_bees(p.winter_rate, well).min()
    assert results.added_winter_bees_low == pytest.approx(added_low)

    for name, result, means_of in [
        ("no winter bees", results.fatal_dates, lambda size_of: size_of(usual, alive)),
        (
            "winter bees added",
            results.added_winter_bees_fatal_dates,
            partial(with_winter_bees, p.winter_rate),
        ),
        (
            "relies on winter bees",
            results.winter_bees_fatal_dates,
            partial(with_winter_bees, reliant_rate),
        ),
    ]:
        risks = zip(found.starts, found.by_date[name], found.errors[name], strict=True)
        for start, risk, error in risks:
            means = means_of(partial(struck, p, first_day=start, days=start + np.arange(365)))
            assert_fenced(risk, error + 1e-3, means, p.threshold)
        without, error = found.without[name]
        assert_fenced(without, error + 1e-3, means_of(well), p.threshold)
        assert result == (found.by_date[name] - without > 0.5).sum()
    assert np.diff(found.starts, append=found.starts[0] + 365).max() <= 15  # all round the year
    assert found.by_formula[[0, 2]] == pytest.approx([69_393.343, 82_006.500], abs=0.001)


def struck(p, hatched, alive, first_day, days):
    """The mean sizes on `days`, with an episode that starts on `first_day` of every year."""

    def episode_days_up_to(day):
        years, rest = np.divmod(day - first_day + 1, 365)
        return years * p.episode_days + np.minimum(rest, p.episode_days)

    born = days[:, None] - np.arange(len(alive))
    met = episode_days_up_to(days[:, None]) - episode_days_up_to(born)
    return (by_age(hatched, alive, days) * (1 - p.episode_deaths) ** met).sum(axis=1)


def check_files():
    trend = pd.read_csv("out/trend.csv")  # with no seasons, lows of about 36, 18 and 9 bees in July
    assert list(trend)[:2] == ["winter", "survival"] and list(trend.winter) == [1, 2, 3]
    assert trend.survival[0] > 0.999 > 0.1 > trend.survival[1] > 0.001 > trend.survival[2]
