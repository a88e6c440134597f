import re
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import special, stats

from headlines.formulas import JULY_TO_JULY, assert_shown, by_age, laying, lives, sizes, survival
from headlines.printouts import chances_in, number_after, stored_text, table_in

OTHER = (  # a forecast for March, of a colony that may be too small already
    {"count": 900, "day": 60, "horizon": 30, "winter_rate": 20, "peak_rate": 50}
    | {"threshold": 1000},
    ["900 bees on 1 March", "at once: no amount can help"],
)
CASES = {
    "a forecast that ends too soon, from a count that is overruled at the least error": (
        {"count": 4000, "horizon": 20, "threshold": 100, "delay": 1}
        | {"vigour_sd": 0.01, "count_error": 0.01},
        ["still falling on 16 November", "`count_error` can go no lower", "after a day: 0"],
    ),
    "a count that the colony could not have": (
        {"count": 15_000, "day": 274, "horizon": 30, "winter_rate": 10}
        | {"location": 170, "scale": 30},
        "expects 122,457",
    ),
    "a colony of millions": (
        {"winter_rate": 20_000, "location": 150, "horizon": 10},
        "too large to forecast with vigour",
    ),
}
RUNS = 4000


def claims(results):
    text = stored_text("forecast")

    def risks_under(heading, *columns):
        rows = table_in(text, heading)
        return np.array([[chances_in(row[column])[0] for row in rows] for column in columns])

    year = laying(1500, 88), survival(63, 10, -6), 300, 0
    ours, larger = (Counted(*year, count, 0.18, 0.15) for count in (7000, 10_500))
    for colony in ours, larger:  # the posterior is narrower, and stops short of the count
        assert colony.spread < 0.18 * colony.usual
        assert 0 < (colony.means[0] - colony.usual) / (colony.count - colony.usual) < 1
    assert results.true_size == pytest.approx(ours.means[0])
    assert 8850 < larger.means[0] < 8950

    assert min(results.risk, results.risk_alike) > 0.5 and 4950 < results.lowest_mean < 5000
    differ, alike = risks_under("Laying", 2, 3)
    assert 0.1 < np.abs(differ - results.risk).max() < 0.2
    assert alike.min() <= 0.01 and alike.max() >= 0.99
    widths = text.partition("Mean width")[2]
    assert 5 * number_after(widths, "the paper's model:") < number_after(widths, "differ:")

    differ, alike = risks_under("Bees counted", 1, 2)
    assert alike[1] >= 0.99 and alike[-1] > results.risk_alike - 0.15
    assert (np.diff(differ) < 0).all() and differ[-3] < alike[-1]
    plausible = text.partition("Plausible counts")[2]
    assert 6125 < number_after(plausible, ":") < 7000 < number_after(plausible, " to") < 7875

    assert 0.18 < results.extra_at_once / 88 < 0.22 and results.extra_after_delay is None
    assert results.extra_alike < results.extra_at_once / 4 and 0.2 < results.risk_before_help < 0.25

    whole, early = risks_under("Early risk", 1, 2)
    _, similar, varied, _, _, lean, rich, rich_and_similar = whole
    assert lean - rich > 0.4 and abs(similar - varied) < 0.05
    assert rich > 5 * rich_and_similar
    assert max(early[1], early[3]) < 0.1

    # The chapter quotes this comparison with real hives, for its larger count.
    assert differ[-1] < 0.05
    _, fates = table_in(stored_text("real_colonies"), "Real hives near")
    lost, hives = map(int, fates[-1].split(" of "))
    assert lost > hives / 2 and stats.binom.sf(lost - 1, hives, differ[-1]) < 1e-6

    at = {rate: number_after(text, f"  {rate} bees a day:") for rate in (70, 130, 88, 91)}
    assert at[88] - at[91] > 60 and at[70] < 99 and at[130] > 1


class Counted:
    """A counted colony with SciPy alone, from the day of the count to `span` days later."""

    def __init__(self, hatched, alive, day, span, count, vigour_sd=0, count_error=0):
        days = day + np.arange(span + 1)
        bees = by_age(hatched, alive, days)
        old = (bees * (days[:, None] - np.arange(len(alive)) <= day)).sum(axis=1)
        self.count, self.usual, self.lasts = count, old[0], old / old[0]
        self.hatched, self.alive = hatched(days), np.pad(alive, (0, span))

        self.k, self.n, logs = max(vigour_sd, 1e-6) ** -2, np.array([count]), np.zeros(1)
        if count and count_error:
            self.n = np.arange(1, 5 * int(max(count, self.usual)) + 100)
            prior = stats.nbinom(self.k, self.k / (self.k + self.usual))
            logs = (prior if vigour_sd else stats.poisson(self.usual)).logpmf(self.n)
            logs += stats.norm.logpdf(np.log(count / self.n), scale=count_error)
        self.chances = special.softmax(logs)
        size = self.n @ self.chances
        self.spread = np.sqrt((self.n - size) ** 2 @ self.chances)
        vigour = (self.k + size) / (self.k + self.usual)
        self.means = size * self.lasts + vigour * (bees.sum(axis=1) - old)

    def below(self, size):
        """The chance of fewer bees on the day of the count."""
        return self.chances[self.n < size].sum()

    def risks(self, threshold, extra=0, delay=0):
        """The share of simulated colonies that are lost by each day."""
        rng, days = np.random.default_rng(1), len(self.lasts)
        bees = np.zeros((RUNS, days), int)
        bees[:, 0] = rng.choice(self.n, RUNS, p=self.chances)
        vigours = rng.gamma(self.k + bees[:, 0]) / (self.k + self.usual)
        for t in np.flatnonzero(self.lasts)[1:]:
            bees[:, t] = rng.binomial(bees[:, t - 1], min(self.lasts[t] / self.lasts[t - 1], 1))
        for born in range(1, days):
            rates = vigours * self.hatched[born] + extra * (born > delay)
            last_seen = -np.diff(self.alive[: days - born], append=0)
            groups = rng.poisson(np.outer(rates, last_seen.clip(0)))
            bees[:, born:] += groups[:, ::-1].cumsum(axis=1)[:, ::-1]
        return (np.minimum.accumulate(bees, axis=1) < threshold).mean(axis=0)


def assert_risk(risk, stderr, simulated):
    spread = np.sqrt(max(risk * (1 - risk), 2 / RUNS) / RUNS)
    assert abs(risk - simulated) < 5.5 * np.hypot(stderr, spread), (risk, simulated)


def assert_forecast(colony, p, results, text):
    """The sizes and warnings that the two chapters share. `colony` runs past the horizon."""
    assert results.true_size == pytest.approx(colony.means[0], rel=1e-5)
    lowest = colony.means[: p.horizon + 1].min()
    assert results.lowest_mean == pytest.approx(lowest, rel=1e-5, abs=1e-4)
    is_overruled = colony.below(p.count + 1) < 0.05 or colony.below(p.count) >= 0.95
    assert ("The model overrules" in text) == is_overruled
    last, after = colony.means[p.horizon : p.horizon + 2]
    if abs(after - last) > 1e-6 * last:
        assert ("still falling" in text) == (after < last)
    assert not re.search(r"(?<![\d,.])1 (days|more bees|more eggs)", text)


def assert_feeding(colony, p, extra, delay, unhelped):
    """`extra` meets the target, or is None because the days before it hatches do not."""
    target = 1 - p.survival
    if extra is None:
        early = unhelped[min(delay, p.horizon)]
        assert_risk(target, 0.02 * target, min(early, target))
    elif extra == 0:
        assert_risk(target, 0.02 * target, max(unhelped[p.horizon], target))
    else:
        assert_risk(target, 0.02 * target, colony.risks(p.threshold, extra, delay)[p.horizon])


def assert_changed(p, risk, early):
    """A row of the table in which the chosen numbers are changed."""
    hatched = laying(p.peak_rate, p.winter_rate)
    colony = Counted(hatched, lives(p), p.day, p.horizon, p.count, p.vigour_sd, p.count_error)
    risks = colony.risks(p.threshold)
    assert_risk(risk.value, risk.stderr, risks[p.horizon])
    assert_risk(early.value, early.stderr, risks[min(p.delay, p.horizon)])


def check(p, results, found, text):
    hatched = laying(p.peak_rate, p.winter_rate)
    given = hatched, lives(p), p.day, p.horizon + 1, p.count
    alike = Counted(*given)
    risks = alike.risks(p.threshold)
    assert_risk(results.risk_alike, results.risk_alike_stderr, risks[p.horizon])
    assert_feeding(alike, p, results.extra_alike, p.delay, risks)
    assert not (p.count_error == 0.01 and "lower `count_error`" in text)

    too_large = sizes(hatched, lives(p), JULY_TO_JULY).max() > 500_000
    assert ("too large to forecast with vigour" in text) == too_large
    assert (found.vigour_sd, found.count_error) == (p.vigour_sd, p.count_error)
    for curves in found.bands, found.by_count:
        assert ("colonies differ" in curves) != too_large
    if too_large:
        assert results.risk is results.true_size is results.extra_at_once is None
        return

    colony = Counted(*given, p.vigour_sd, p.count_error)
    assert_forecast(colony, p, results, text)
    larger = Counted(*given[:-1], round(1.5 * p.count), p.vigour_sd, p.count_error)
    _, *posteriors = found.true_size.values()  # as the figure draws them
    for law, exact in zip(posteriors, (colony, larger), strict=True):
        assert [law.mean(), law.std()] == pytest.approx([exact.means[0], exact.spread], rel=1e-5)
    risks = colony.risks(p.threshold)
    assert_risk(results.risk, results.risk_stderr, risks[p.horizon])
    early = risks[min(p.delay, p.horizon)]
    assert_risk(results.risk_before_help, results.risk_before_help_stderr, early)
    assert_feeding(colony, p, results.extra_at_once, 0, risks)
    assert_feeding(colony, p, results.extra_after_delay, p.delay, risks)
    if 0.01 < (already := colony.below(p.threshold)) < 0.99:
        assert_shown(text, r"extra bees hatch\s+at once:", 100 * already)
    for change, answer in zip(found.changes, found.answers, strict=True):
        assert_changed(SimpleNamespace(**vars(p) | change), *answer)
