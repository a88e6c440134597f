"""Each chapter's main results, worked out again with SciPy alone.

Time here is a straight line with no cycle, and every day of the year is watched. Each function is
named for its chapter, and takes its parameters `p`, its variables `found` and its printed `text`.
"""

import math
import re

import numpy as np
import pandas as pd
from scipy import integrate, signal, special, stats

JULY_TO_JULY = np.arange(183, 548)
NONSENSE = (
    r"(?i)\b(nan|inf)\b|[-−]0(\.0+)?[% ]|\*\*0\*\*|(between|from) (\D\S* ?\S*) (and|to) \4[.,]"
)


def check(name, run):
    assert not re.search(NONSENSE, run.text), re.search(NONSENSE, run.text)
    globals()[name](run.given, run.found, run.text)


def survival(location, scale, slant):
    """P(η ≥ a) for a = 0, 1, ..."""
    ages = np.arange(math.ceil(location + 8 * scale) + 2)
    if scale == 0:
        return np.where(ages <= 1, 1.0, location > ages - 1)
    return np.where(ages <= 1, 1.0, stats.skewnorm.sf(ages - 1, slant, location, scale))


def lives(p):
    return survival(p.location, p.scale, p.slant)


def laying(peak_rate, winter_rate):
    def hatched(day):
        t = (day - 1) % 365 + 1
        rise, fall = 1 / (1 + 385 * np.exp(-t / 15)), 1 / (1 + 36 * np.exp(-(t - 155) / 15))
        return peak_rate * np.minimum(rise, 1 - fall) + winter_rate

    return hatched


def by_age(hatched, alive, days):
    """The mean bees of each age, with a row for each day."""
    return hatched(np.asarray(days)[:, None] - np.arange(len(alive))) * alive


def sizes(hatched, alive, days):
    return np.convolve(hatched(np.arange(days[0] - len(alive) + 1, days[-1] + 1)), alive, "valid")


def assert_shown(text, before, value):
    """The number after the pattern `before` is `value`, to the digits printed."""
    shown = re.search(before + r"\s*\**([\d,]*\.?\d+)", text)[1].replace(",", "")
    unit = 10.0 ** -len(shown.partition(".")[2])
    assert abs(float(shown) - value) <= 0.51 * unit + 1e-6 * value, (before, shown, value)


def assert_fenced(risk, error, means, threshold):
    """A risk is at least the worst day's, and at most the sum over all days."""
    daily = stats.poisson.cdf(threshold - 1, means)
    assert 0.999 * daily.max() - 1e-250 <= risk + 5.5 * error, (risk, daily.max())
    assert risk - 5.5 * error <= 1.001 * daily.sum() + 1e-250, (risk, daily.sum())


def assert_forecast(hatched, alive, day, p, risk, text):
    """The risk fits the forecast's margin, and a colony that is still falling is said to be."""
    days, rng, runs = day + np.arange(p.horizon + 2), np.random.default_rng(1), 4000
    bees = by_age(hatched, alive, days)
    old = (bees * (days[:, None] - np.arange(len(alive)) <= day)).sum(axis=1)
    k, n, logs = max(p.vigour_sd, 1e-4) ** -2, np.array([p.count]), np.zeros(1)
    if p.count and p.count_error:
        n = np.arange(1, 5 * max(p.count, old[0]) + 100)
        logs = stats.nbinom.logpmf(n, k, k / (k + old[0]))
        logs += stats.norm.logpdf(np.log(p.count / n), scale=p.count_error)
    sizes = rng.choice(n, runs, p=special.softmax(logs))
    vigours = rng.gamma(k + sizes) / (k + old[0])
    courses = np.outer(sizes, old / old[0]) + np.outer(vigours, bees.sum(axis=1) - old)
    low, slack = courses[:, 1:-1].min(axis=1), 5.5 * (risk.stderr + 0.5 / runs**0.5)
    assert np.mean(low < p.threshold - 6 * low**0.5 - 6) < risk.value + slack
    assert np.mean(np.minimum(low, sizes) < p.threshold + 7 * low**0.5 + 20) > risk.value - slack
    size = n @ special.softmax(logs)
    means = size * old / old[0] + (k + size) / (k + old[0]) * (bees.sum(axis=1) - old)
    if abs(means[-1] / means[-2] - 1) > 1e-6:
        assert ("still falling" in text) == (means[-1] < means[-2])


def model(p, found, text):
    batch = signal.lfilter([1], [1, *np.negative(p.gap_chances)], np.eye(p.days + 1)[0])
    ages = p.days - np.arange(1, p.days + 1)
    alive = np.clip((p.longest_life - ages + 1) / p.longest_life, 0, 1)
    if (mean := p.eggs * p.hatch * batch[1:] @ alive) > 0.001:
        assert_shown(text, "Mean size:", mean)


def stationary_law(p, found, text):
    gaps = np.arange(1, len(p.gap_chances) + 1)
    assert_shown(text, "has a mean of", p.eggs * p.hatch * lives(p).sum() / (gaps @ p.gap_chances))
    assert ("a cycle" in text) == (math.gcd(*gaps[np.nonzero(p.gap_chances)]) > 1)


def convergence(p, found, text):
    means = p.eggs * p.hatch * lives(p).cumsum()  # on days 1, 2, ...
    day = int(re.search(r"\| 0.01 \| (\d+) ", text)[1])
    k = np.arange(means[-1] + 10 * means[-1] ** 0.5 + 20)
    new, settled = (stats.poisson.pmf(k, mean) for mean in (means[day - 1], means[-1]))
    assert np.abs(new - settled).sum() / 2 < 0.01001
    if promised := re.search(r"repaired bound takes ([\d,]+) days", text):
        step = np.vstack([p.gap_chances, np.eye(len(p.gap_chances))[:-1]])
        wait = step[0] @ np.linalg.matrix_power(step, int(promised[1].replace(",", "")))
        pi = np.cumsum(step[0][::-1])[::-1]
        assert np.abs(wait - pi / pi.sum()).sum() / 2 < 0.01


def batch_laws(p, found, text):
    counts = p.hatch * lives(p)
    variance = p.eggs * (counts.sum() + (p.dispersion - 1) * counts @ counts)
    assert_shown(text, "so a colony of", p.eggs * counts.sum())
    assert_shown(text, "take that to", variance**0.5)
    if np.isin(counts, [0, 1]).all():
        assert "leave some spread" not in text


def lifetimes(p, found, text):
    assert_shown(text, r"has a \*mean\* of", survival(p.location, p.scales[0], p.slant).sum() - 1)
    assert ("mostly younger" in text) == (stats.skewnorm.median(p.slant) < -1e-9)


def seasons(p, found, text):
    means = sizes(laying(p.peak_rate, p.winter_rate), lives(p), JULY_TO_JULY)
    if np.ptp(means) > 1:
        assert_shown(text, "colony grows to", means.max())
        assert_shown(text, r"smallest on \d+ \w+, with", means.min())
    for name in "location", "scale", "slant":
        shape = {"location": p.location, "scale": p.scale, "slant": p.slant}
        values = getattr(p, f"{name}s")
        short, long = (survival(**shape | {name: end(values)}).sum() for end in (min, max))
        if abs(long - short) > 1e-6:
            assert f"higher {name} gives a {'smaller' if long > short else 'larger'}" not in text


def winter(p, found, text):
    means = sizes(laying(p.peak_rate, p.winter_rate), lives(p), JULY_TO_JULY)
    assert_shown(text, r"lowest on \d+ \w+, at", means.min())
    assert_fenced(found.risk.value, found.risk.stderr, means, p.threshold)
    assert found.risk.value <= found.in_ten * (1 + 1e-9) <= 10.001 * found.risk.value
    margin = (means.min() - p.threshold) / means.min() ** 0.5
    assert ("close to extinction" in text) == (0 <= margin <= 6)


def extinction(p, found, text):
    for rate, risk in zip(found.rates, found.risk, strict=True):
        error = np.sqrt((risk * (1 - risk) + 4 / p.runs) / p.runs)
        assert_fenced(risk, error, np.full(p.days, rate * lives(p).sum()), p.threshold)
    if not p.lowest_rate <= (p.threshold + 3) / lives(p).sum() <= 2 * p.highest_rate:
        assert "decide a colony's fate" not in text


def swarming(p, found, text):
    hatched = laying(p.peak_rate, p.winter_rate)
    peak = sizes(lambda day: hatched(day) * (day > 0), lives(p), [1, p.days]).max()
    if abs(peak - p.swarm_above) > 7 * peak**0.5:
        assert ("does not swarm" in text) == (peak < p.swarm_above)
    if "recovers fully" in text:  # then it is back on the curve after having left it
        gap = (found.unswarmed - found.paths[0]) / np.sqrt(found.unswarmed)
        assert np.abs(gap[np.argmax(gap > 20) :]).min() < 6 < 20 < gap.max()


def what_if(p, found, text):
    for row in found.study.itertuples():
        alive = survival(row.location, p.scale, p.slant)
        means = sizes(laying(p.peak_rate, row.winter_rate), alive, JULY_TO_JULY)
        assert_fenced(row.value, row.stderr, means, p.threshold)


def trends(p, found, text):
    usual, alive = laying(p.peak_rate, p.winter_rate), lives(p)

    def declining(day):
        return usual(day) * (1 - p.decline) ** (day.clip(0) / 365)

    def with_episode(first_day, days):
        born = days[:, None] - np.arange(len(alive))
        last_met = np.minimum(days[:, None], first_day + p.episode_days - 1)
        met = (last_met - np.maximum(born, first_day - 1)).clip(0)
        return (by_age(usual, alive, days) * (1 - p.episode_deaths) ** met).sum(axis=1)

    means = sizes(declining, alive, [183, 365 * p.years + 182])
    for k, (chance, error) in enumerate(zip(found.alive, found.error, strict=True), 1):
        assert_fenced(1 - chance, error + 1e-3, means[: 365 * k], p.threshold)
    days = p.episode_day - 1 + np.arange(p.episode_days + 1)
    sick = with_episode(p.episode_day, days)
    lost = (1 - sick / sizes(usual, alive, days)).round(9)
    assert_shown(text, r"(?s)Size at the dip.*?without winter bees \|", sick[lost.argmax()])
    for start, risk in zip(found.starts, found.by_date["without winter bees"], strict=True):
        assert_fenced(risk, 0.01, with_episode(start, JULY_TO_JULY), p.threshold)


def forecast(p, found, text):
    hatched = laying(p.peak_rate, p.winter_rate)
    too_large = sizes(hatched, lives(p), JULY_TO_JULY).max() > 500_000
    assert ("too large to forecast with vigour" in text) == too_large
    if too_large:
        p.vigour_sd = p.count_error = 0
    assert_forecast(hatched, lives(p), p.day, p, found.risk, text)


def hive_report(p, found, text):
    def hatched(day):
        return p.hatch * found.eggs[(day - 1 - p.development) % 365]

    alive = found.life.sf(np.arange(found.life.support()[1] + 1) - 1)
    assert_forecast(hatched, alive, found.day, p, found.risk, text)


def rare_extinction(p, found, text):
    for rate, risk in zip(found.rates, found.risks, strict=True):
        means = np.full(p.days, rate * lives(p).sum())
        assert_fenced(risk.value, risk.stderr, means, p.threshold)
    # Negative binomial survivors of one batch are negative binomial, so one day is a convolution.
    shape, law = found.same_rate / (p.dispersion - 1), np.eye(1, p.threshold)[0]
    for alive in lives(p)[lives(p) > 1e-12]:
        batch = stats.nbinom.pmf(
            np.arange(p.threshold), shape, 1 / (1 + (p.dispersion - 1) * alive)
        )
        law = np.convolve(law, np.trim_zeros(batch * (batch > 1e-60), "b"))[: p.threshold]
    risk = found.at_same_rate[f"variance × {p.dispersion:g}"]
    assert math.isclose(risk.lower, law.sum(), rel_tol=1e-5)
    assert risk.lower <= risk.value <= 1.001 * p.days * law.sum()
    assert risk.stderr <= 0.05 * risk.value
    # Long lives and windows can meet the work limit just short of the half point asked for.
    assert risk.converged or re.search(rf"× {p.dispersion:g} \|.*± .*%", text)
    assert ("work limit came first" in text) == any(not r.converged for r in found.drawn)


def feedback(p, found, text):
    hatched = max(p.rate - p.half_foragers / lives(p)[p.forage_age :].sum(), 0)
    assert_shown(text, "Settled size:", hatched * lives(p).sum())
    assert ("alike die out" in text) == (hatched == 0)


def continuous_time(p, found, text):
    life = stats.skewnorm(p.slant, p.location, p.scale)
    ages = np.linspace(0, p.location + 8 * p.scale, 20_001)
    stay = integrate.simpson(ages * life.pdf(ages), x=ages)
    assert math.isclose(found.mean, p.eggs * p.hatch * stay / p.mean_gap, rel_tol=1e-4)
    assert (np.diff(found.spreads) < 0).all()  # as its caption says


def audit(p, found, text):
    for name, location in ("as stated", 63), ("rounded to the nearest day", 62.5):
        risk = found.risks[name]
        means = sizes(laying(1500, 127), survival(location, 30, -6), JULY_TO_JULY)
        assert_fenced(risk.value, risk.stderr, means, 5000)
    assert "best is **counted for one day less**" in text


def scorecard(p, found, text):
    means = sizes(laying(1500, 127), survival(63, 30, -6), JULY_TO_JULY)
    assert_fenced(found.stated.value, found.stated.stderr, means, 5000)


def real_colonies(p, found, text):
    autumn, spring = found.winter.autumn, found.winter.spring
    alike = autumn.between(0.75 * p.count, 1.25 * p.count)
    assert_shown(text, "In February,", (alike & (spring < p.threshold)).sum())
    november, february = (found.day(date) for date in (found.november, found.february))
    bees = by_age(laying(1500, 100), survival(p.location, 10, -6), [november, february])
    carried = bees[1, february - november :].sum() / bees[0].sum()
    if "In the paper's colony, under 1% of" in text:
        assert carried < 0.01
    else:
        assert_shown(text, "In the paper's colony,", 100 * carried)


def apiary_report(p, found, text):
    hives, when = found.report.hives, found.report.when
    if len(hives):
        assert hives.weak.is_monotonic_decreasing and (hives.dead <= hives.weak + 1e-9).all()
        assert (hives.weak[hives.high < p.threshold] >= 0.95).all()
        assert (hives.weak[hives.low >= p.threshold] <= 0.05).all()
        last = found.report.visits.date.max()
        assert (
            when == pd.Timestamp(p.forecast_date)
            if p.forecast_date
            else 10 <= (when - last).days <= 365
        )
