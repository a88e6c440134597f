"""Forecasts with vigour or a counting error, against direct sums and bee-by-bee colonies."""

import warnings
from functools import cache

import numpy as np
import pytest
from oracles import LIFE, assert_honest, assert_same_joint_law, paper_year
from scipy import special, stats

import beepaper as bp
from beepaper.chapter import assert_law
from beepaper.engine.posteriors import count_tails, size_before_count
from beepaper.extinction import vigour

RATES, LIFETIMES = [6, 2, 4], [{1: 0.3, 5: 0.7}, {0: 0.2, 8: 0.8}, {3: 0.5, 4: 0.5}]
SMALL = bp.SeasonalColony(stats.poisson(RATES), 1, LIFETIMES)
DAY, COUNT, WINDOW = 2, 27, range(2, 12)
EXTRA, DELAY = 1.5, 3
SPREADS = [(0.3, 0.2), (0.3, 0), (0, 0.2)]
BOTH = {"vigour_sd": 0.18, "count_error": 0.15}
WINTER = range(301, 401)


@cache
def matching_colonies(vigour_sd, count_error):
    """Sizes on the days of WINDOW, without and with feeding, of the colonies that gave COUNT."""
    rng, runs, days = np.random.default_rng(1), 600_000, np.array(WINDOW)
    vigour = rng.gamma(vigour_sd**-2, vigour_sd**2, runs) if vigour_sd else np.ones(runs)

    def bees_from(born, means):
        hive, table = (
            np.repeat(np.arange(len(means)), rng.poisson(means)),
            LIFETIMES[(born - 1) % 3],
        )
        last = born + rng.choice(list(table), len(hive), p=list(table.values()))
        alive = [hive[(born <= day) & (day <= last)] for day in days]
        return np.transpose([np.bincount(some, minlength=len(means)) for some in alive])

    def usual(births):
        return sum(bees_from(born, vigour * RATES[(born - 1) % 3]) for born in births)

    sizes = usual(range(DAY - 9, DAY + 1))
    counts = sizes[:, 0] * np.exp(count_error * rng.normal(size=runs))
    matches = np.abs(counts - COUNT) < 0.5
    sizes, vigour = sizes[matches], vigour[matches]
    sizes += usual(range(DAY + 1, days[-1] + 1))
    fed = range(DAY + 1 + DELAY, days[-1] + 1)
    return sizes, sizes + sum(bees_from(born, np.full(len(sizes), EXTRA)) for born in fed)


@pytest.fixture(params=[(*spreads, fed) for spreads in SPREADS for fed in (0, 1)], ids=str)
def case(request):
    vigour_sd, count_error, fed = request.param
    outlook = bp.forecast(SMALL, DAY, COUNT, vigour_sd=vigour_sd, count_error=count_error)
    sizes = matching_colonies(vigour_sd, count_error)[fed]
    return outlook.with_extra_bees(EXTRA * fed, DELAY), sizes


def test_laws_covariances_and_paths(case):
    outlook, sizes = case
    assert_law(sizes, [outlook.on_day(day) for day in WINDOW])
    assert_same_joint_law(outlook.simulate(9, 20_000, seed=2)[:, [0, 4, 8]], sizes[:, [1, 5, 9]])
    deviations = sizes - sizes.mean(axis=0)
    for first, second in (2, 4), (3, 11), (6, 8):
        products = deviations[:, first - DAY] * deviations[:, second - DAY]
        assert abs(products.mean() - outlook.covariance(first, second)) <= 4.5 * stats.sem(products)
    for day in WINDOW:
        assert outlook.covariance(day, day) == pytest.approx(outlook.on_day(day).var(), abs=1e-8)


@pytest.mark.parametrize(("threshold", "method"), [(11, "importance"), (19, "plain")])
def test_risks_and_their_bounds(case, threshold, method):
    outlook, sizes = case
    died = sizes.min(axis=1) < threshold
    risk = bp.extinction_probability(outlook, WINDOW, threshold, seed=1)
    error = np.sqrt(risk.value * (1 - risk.value) / len(died))
    assert risk.method.startswith(method) and risk.converged
    assert abs(risk.value - died.mean()) < 4.5 * np.hypot(risk.stderr, error)
    assert risk.lower - 4.5 * error < died.mean() < risk.upper + 4.5 * error


def mayflies_risk(rate, count, vigour_sd, count_error, days, threshold, extra=0.0):
    """With lifetime 0 the later days are independent given the vigour, so this is one integral."""
    k, g = vigour_sd**-2, np.exp(np.linspace(-8, 2.5, 4001))
    n = np.arange(1, 6 * rate)[:, None] if count_error else np.array([[count]])
    logs = stats.poisson.logpmf(n, g * rate) - np.log(count / n) ** 2 / (2 * count_error**2 or 1)
    weights = special.softmax(special.logsumexp(logs, axis=0) + k * (np.log(g) - g))
    daily = stats.poisson.cdf(threshold - 1, g * rate + extra)
    return weights @ -np.expm1(days * special.xlog1py(1, -daily))


def mayflies(count_error=0.15):
    hive = bp.Colony(stats.poisson(200), 1, 0)
    return bp.forecast(hive, 1, 190, vigour_sd=0.18, count_error=count_error)


@pytest.mark.parametrize(("threshold", "method"), [(170, "plain"), (110, "importance")])
def test_the_standard_errors_are_honest(threshold, method):
    risks = [
        bp.extinction_probability(mayflies(), range(2, 6), threshold, 0.03, seed)
        for seed in range(100)
    ]
    assert risks[0].method.startswith(method)
    assert_honest(risks, mayflies_risk(200, 190, 0.18, 0.15, 4, threshold))


@pytest.mark.parametrize(("threshold", "count_error"), [(60, 0.15), (8, 0.15), (70, 0)])
def test_tiny_risks_keep_their_digits(threshold, count_error):
    exact, one_day = (mayflies_risk(200, 190, 0.18, count_error, n, threshold) for n in (4, 1))
    risk = bp.extinction_probability(mayflies(count_error), range(2, 6), threshold, seed=1)
    assert risk.lower / one_day == pytest.approx(1, rel=1e-5) and exact <= risk.upper < 1e-9
    assert abs(risk.value - exact) < 4.5 * risk.stderr


def test_importance_sampling_agrees_with_plain_paths_at_full_size():
    outlook = bp.forecast(paper_year(88), 300, 10_000, **BOTH).with_extra_bees(3, delay=21)
    risk = bp.extinction_probability(outlook, WINTER, rel_error=0.03, seed=1)
    died = outlook.simulate(100, 20_000, seed=2).min(axis=1) < 5000
    assert risk.method == "importance sampling" and died.mean() < risk.upper < 0.2
    assert abs(risk.value - died.mean()) < 4.5 * np.hypot(risk.stderr, stats.sem(died))


@pytest.mark.parametrize("survival", [0.9, 1 - 1e-8])
def test_the_extra_bees_needed(survival):
    extra = bp.extra_bees_needed(mayflies(), range(2, 6), survival, threshold=180, seed=1)
    risk = mayflies_risk(200, 190, 0.18, 0.15, 4, 180, extra)
    assert risk == pytest.approx(1 - survival, rel=0.07)


@pytest.mark.parametrize(
    ("count", "count_error", "today", "later", "risk"),
    [
        (5250, 0.15, (5939.975, 711.068), (4401.823, 529.768), 0.946),
        (7000, 0.15, (7085.514, 819.476), (5248.500, 610.040), 0.557),
        (10_500, 0.15, (8905.167, 979.526), (6593.418, 728.558), 0.030),
        (7000, 0, (7000, 0), (5185.296, 72.359), 0.899),
    ],
)
def test_the_independent_values(count, count_error, today, later, risk):
    outlook = bp.forecast(paper_year(88), 300, count, vigour_sd=0.18, count_error=count_error)
    for law, moments in (outlook.on_day(300), today), (outlook.on_day(330), later):
        assert (law.mean(), law.std()) == pytest.approx(moments, abs=0.001)
    found = bp.extinction_probability(outlook, WINTER, rel_error=0.1, seed=1, abs_error=0.003)
    assert abs(found.value - risk) < 0.003 + 4 * found.stderr


@pytest.mark.parametrize(("rate", "risk"), [(70, 0.927), (90, 0.504), (110, 0.143), (130, 0.029)])
def test_figure_4_with_no_count(rate, risk):
    outlook = bp.forecast(bp.Colony(stats.poisson(rate), 1, LIFE), 1, None, vigour_sd=0.18)
    found = bp.extinction_probability(outlook, range(1, 31), 5000, 0.1, 1, abs_error=0.003)
    assert abs(found.value - risk) < 0.003 + 4 * found.stderr


def test_a_law_equals_the_direct_sum():
    hive = bp.Colony(stats.poisson(30), 1, 9)  # after 4 days, 6 in 10 of the bees remain
    law = bp.forecast(hive, 1, 200, vigour_sd=0.5, count_error=0.3).on_day(5)
    n, sizes = np.arange(1, 2500), np.arange(3000)
    weights = stats.nbinom.pmf(n, 4, 4 / 304) * stats.norm.pdf(np.log(200 / n), scale=0.3)
    direct = sum(
        weight * np.convolve(stats.binom.pmf(sizes[: bees + 1], bees, 0.6), new)[: len(sizes)]
        for bees, weight, new in zip(
            n, weights, stats.nbinom.pmf(sizes, 4 + n[:, None], 304 / 424), strict=True
        )
    )
    assert np.abs(law.cdf(sizes) - direct.cumsum() / weights.sum()).max() < 1e-11


def test_tiny_spreads_give_the_papers_forecast():
    exact = bp.forecast(paper_year(88), 300, 7000).on_day(330)
    for tiny in 1e-7, 1e-30, 1e-200:
        nearly = bp.forecast(paper_year(88), 300, 7000, vigour_sd=tiny, count_error=tiny)
        assert bp.total_variation(nearly.on_day(330), exact) < 1e-8


@pytest.mark.filterwarnings("error")
def test_the_warning_uses_the_wider_law():
    for spreads in {"vigour_sd": 0.18}, {"count_error": 0.15}:
        bp.forecast(paper_year(88), 300, 10_500, **spreads)
    with pytest.warns(UserWarning, match="expects 7,142 ± 1,093 .* true size for 6,951"):
        bp.forecast(paper_year(88), 300, 100, count_error=0.15)


def test_a_count_of_0_is_an_empty_hive_and_a_low_one_may_be_wrong():
    with pytest.warns(UserWarning, match="count of 0 is wildly unlikely"):
        empty = bp.forecast(paper_year(88), 300, 0, **BOTH)
    assert empty.on_day(300).support() == (0, 0)
    assert bp.extinction_probability(empty, WINTER).value == pytest.approx(1)
    low = bp.forecast(paper_year(88), 300, 4900, **BOTH)
    today = bp.extinction_probability(low, [300]).value
    assert today == pytest.approx(low.on_day(300).cdf(4999)) and 0.1 < today < 0.3
    exact = bp.forecast(paper_year(88), 300, 5000, vigour_sd=0.18)
    risks = [bp.extinction_probability(exact, [300], size).value for size in (0, 5000, 5001)]
    assert risks == pytest.approx([0, 0, 1])


def test_a_colony_that_is_empty_on_the_day_keeps_its_whole_spread():
    year = bp.SeasonalColony(stats.poisson([0, 100]), 1, 0)
    law = bp.forecast(year, 1, 0, **BOTH).on_day(2)
    assert (law.mean(), law.var()) == pytest.approx((100, 100 + 18**2))


def test_sizes_beyond_the_limits_are_refused_by_name():
    huge, tiny = (bp.Colony(stats.poisson(rate), 1, 99) for rate in (100_000, 10))
    with pytest.raises(ValueError, match="vigour_sd of 0.5 spreads"):
        bp.forecast(huge, 1, 10**7, vigour_sd=0.5)
    with pytest.raises(ValueError, match="count and count_error"):
        bp.forecast(tiny, 1, 10**8, count_error=0.5)


@pytest.mark.parametrize("vigour_sd", [0.05, 0.5, 1])
@pytest.mark.parametrize("count", [1000, 1_000_000])
def test_a_rough_count_far_from_the_usual_size_keeps_its_upper_tail(count, vigour_sd):
    hive = bp.Colony(stats.poisson(500), 1, 39)  # 20,000 bees
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of the unlikely count
        law = bp.forecast(hive, 1, count, vigour_sd=vigour_sd, count_error=0.5).on_day(1)
    n, shape = np.arange(1, 3_000_000), 1 / vigour_sd**2
    logs = stats.nbinom.logpmf(n, shape, shape / (shape + 20_000))
    chances = special.softmax(logs + stats.norm.logpdf(np.log(count / n), scale=0.5))
    far = int(law.ppf(1 - 1e-12))
    assert law.mean() == pytest.approx(n @ chances, rel=1e-6)
    assert law.sf(far) == pytest.approx(chances[far:].sum(), rel=1e-5, abs=0)


def test_a_refusal_that_vigour_causes_names_it():
    large, small = bp.Colony(stats.poisson(3000), 1, 99), bp.Colony(stats.poisson(10), 1, 9)
    booming = bp.SeasonalColony(stats.poisson([10] * 50 + [50_000] * 50), 1, 40)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # of the unlikely counts
        for refused in (
            lambda: bp.forecast(large, 1, 9 * 10**6, vigour_sd=1, count_error=0.5),
            lambda: bp.forecast(small, 1, 10**8, vigour_sd=1),
            lambda: bp.forecast(booming, 50, None, vigour_sd=1).on_day(95),
        ):
            with pytest.raises(ValueError, match="vigour_sd"):
                refused()


def wide(spread=0.5):
    return bp.forecast(paper_year(88), 180, 80_000, vigour_sd=spread, count_error=spread)


def test_a_wide_law_against_a_sum_over_the_true_size():
    """After a lifetime only newcomers are left, and given N they are negative binomial."""
    outlook, year = wide(), paper_year(88).mean_size()
    size, sizes = outlook.on_day(180), [300, 1500, 5000, 12_000, 40_000]
    chance = (4 + year[179]) / (4 + year[179] + year[299])
    exact = [size.masses @ stats.nbinom.cdf(m, 4 + size.values, chance) for m in sizes]
    assert outlook.on_day(300).cdf(sizes) == pytest.approx(exact, abs=1e-9)


@pytest.fixture
def days_worked_out(monkeypatch):
    days, event = [], vigour.SmallSize
    monkeypatch.setattr(vigour, "SmallSize", lambda *given: days.append(given) or event(*given))
    return days


def test_a_common_risk_of_a_wide_forecast_needs_few_days_laws(days_worked_out):
    outlook = wide()
    risk = bp.extinction_probability(outlook, range(181, 546), seed=1)
    died = outlook.simulate(365, 2000, seed=2).min(axis=1) < 5000
    assert len(days_worked_out) < 20 and risk.converged
    assert risk.lower == pytest.approx(outlook.on_day(365).cdf(4999))
    assert abs(risk.value - died.mean()) < 4.5 * np.hypot(risk.stderr, stats.sem(died))


def test_max_runs_limits_the_work_on_the_bounds(days_worked_out):
    outlook = wide()
    risk = bp.extinction_probability(outlook, range(181, 546), 500, seed=1, max_runs=20)
    assert len(days_worked_out) < 20 and not risk.converged and "work limit" in risk.note
    one_day = outlook.on_day(365).cdf(499)
    assert risk.lower == pytest.approx(one_day, abs=1e-9) and one_day < risk.upper < 1e-4


@pytest.mark.parametrize("count", [1, 300, 5000, 60_000])
@pytest.mark.parametrize("error", [0.01, 0.5])
def test_the_tails_of_a_count_are_the_sums_over_every_size(count, error):
    sizes, shape = np.arange(1, 200_000), 0.4**-2
    prior = stats.nbinom(shape, shape / (shape + 5000))
    counted, chances = stats.lognorm(error, scale=sizes), prior.pmf(sizes)
    expected = prior.pmf(0) + chances @ counted.cdf(count), chances @ counted.sf(count)
    found = count_tails(size_before_count(5000, 0.4), count, error)
    assert found == pytest.approx(expected, rel=1e-6)
