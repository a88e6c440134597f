"""Exact laws and moments against exhaustive enumeration and direct convolution."""

import math
from itertools import product

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import LIFE, enumerate_paths, poisson_table
from scipy import signal, stats

import beepaper as bp
from beepaper.chapter import assert_law


def tables(low, high):
    weights = st.dictionaries(st.integers(low, high), st.integers(1, 5), min_size=1, max_size=3)
    return weights.map(lambda table: {k: w / sum(table.values()) for k, w in table.items()})


HATCH = st.sampled_from([0, 0.3, 0.5, 1])


def assert_matches(law, paths, column):
    sizes, chances = np.array(list(paths))[:, column], list(paths.values())
    expected = np.bincount(sizes, chances, minlength=sizes.max() + 5)
    assert_allclose(law.pmf(np.arange(len(expected))), expected, atol=1e-12)


def covariance(paths):
    return np.cov(np.transpose(list(paths)), aweights=list(paths.values()), ddof=0)[0, 1]


@given(tables(0, 3), HATCH, tables(0, 3), tables(1, 3), st.integers(1, 8), st.integers(0, 5))
def test_a_colony_against_enumeration(eggs, hatch, lifetime, gap, day, lag):
    hive = bp.Colony(eggs, hatch, lifetime, gap)
    plain = {"eggs": [eggs], "hatch": [hatch], "lifetime": [lifetime], "gap": gap}
    paths = enumerate_paths(plain, [day, day + lag])
    assert_matches(hive.on_day(day), paths, 0)
    assert_allclose(hive.covariance(day + lag, day, start="empty"), covariance(paths), atol=1e-11)


@given(st.lists(st.tuples(tables(0, 2), HATCH, tables(0, 5)), min_size=1, max_size=3))
def test_seasons_against_enumeration(cycle):
    eggs, hatch, lifetime = map(list, zip(*cycle, strict=True))
    year = bp.SeasonalColony(eggs, hatch, lifetime)
    plain = {"eggs": eggs, "hatch": hatch, "lifetime": lifetime, "gap": {1: 1}}
    assert_matches(year.on_day(3), enumerate_paths(plain, [3]), 0)
    paths = enumerate_paths(plain, [7, 9])  # day 7 is the first of every cycle here
    assert_matches(year.stationary(day=1), paths, 0)
    assert_allclose(year.covariance(1, 3), covariance(paths), atol=1e-11)
    assert_allclose(year.mean_size(), [year.stationary(d + 1).mean() for d in range(len(cycle))])


@given(tables(0, 30), HATCH, tables(0, 12), tables(1, 6))
def test_theorem_1_agrees_with_the_exact_law(eggs, hatch, lifetime, gap):
    hive = bp.Colony(eggs, hatch, lifetime, gap)
    law = hive.stationary()
    assert_allclose(hive.mean_size(), law.mean(), atol=1e-9)
    assert_allclose([hive.variance(), hive.covariance(4, 4)], law.var(), atol=1e-8)


@pytest.mark.parametrize("gap", [{1: 0.5, 2: 0.5}, {2: 1}, {2: 0.5, 4: 0.5}])
def test_the_stationary_law_is_that_of_a_random_late_day(gap):
    plain = {
        "eggs": [poisson_table(0.7)],
        "hatch": [0.5],
        "lifetime": [{1: 0.5, 2: 0.5}],
        "gap": gap,
    }
    hive = bp.Colony(stats.poisson(0.7), 0.5, plain["lifetime"][0], gap)
    even, odd = (enumerate_paths(plain, [day]) for day in (90, 91))
    assert_matches(hive.on_day(91), odd, 0)
    assert_matches(
        hive.stationary(), {k: (even.get(k, 0) + odd.get(k, 0)) / 2 for k in even | odd}, 0
    )
    assert_law(hive.sample_stationary(50_000, seed=1), hive.stationary())


@pytest.mark.parametrize(
    ("eggs", "thinned"),
    [
        (stats.nbinom(4, 4 / 1879), lambda p: stats.nbinom(4, 4 / (4 + 1875 * p))),
        (stats.geom(1 / 101, loc=-1), lambda p: stats.nbinom(1, 1 / (1 + 100 * p))),
        (stats.binom(2500, 0.75), lambda p: stats.binom(2500, 0.75 * p)),
        (1875, lambda p: stats.binom(1875, p)),
    ],
)
def test_full_size_laws_against_convolution(eggs, thinned):
    expected = np.ones(1)
    for age in range(LIFE.support()[1] + 1):
        batch = thinned(0.8 * LIFE.sf(age - 1))
        expected = signal.convolve(
            expected, batch.pmf(np.arange(batch.mean() + 40 * batch.std() + 40))
        )
    sizes = np.arange(len(expected))
    assert_allclose(
        bp.Colony(eggs, 0.8, LIFE).stationary().cdf(sizes), expected.cumsum(), atol=1e-11
    )


def test_a_lattice_law_is_within_the_stated_accuracy():
    law = bp.Colony(18_750, 1, 63, stats.geom(0.6)).stationary()  # each day has a batch or not
    batches = np.arange(65)
    assert_allclose(law.cdf(18_750 * batches + 9000), stats.binom.cdf(batches, 64, 0.6), atol=1e-9)


def test_renewal_ingredients():
    hive = bp.Colony(1, 1, 1, stats.geom(0.25))
    assert_allclose(hive.renewal_function([0, 1, 40]), [0, 0.25, 10])
    assert bp.total_variation(hive.stationary_delay(), stats.geom(0.25)) < 1e-12


@pytest.mark.parametrize("gap", [1, {1: 0.5, 2: 0.5}, {2: 0.9, 3: 0.1}])
def test_the_convergence_bound_holds(gap):
    hive = bp.Colony({0: 0.5, 1: 0.5}, 0.2, {1: 0.5, 6: 0.5}, gap)
    for day in [*range(1, 40), 400]:
        distance = bp.total_variation(hive.on_day(day), hive.stationary())
        assert distance <= hive.convergence_bound(day) + 1e-12
    assert hive.convergence_bound(400) < 0.2


@given(tables(0, 2), HATCH, tables(0, 6), tables(1, 5), st.integers(1, 30))
def test_the_repaired_bound_holds(eggs, hatch, lifetime, gap, day):
    assume(math.gcd(*gap) == 1)
    hive = bp.Colony(eggs, hatch, lifetime, gap)
    distance = bp.total_variation(hive.on_day(day), hive.stationary())
    assert distance <= hive.convergence_bound(day, repaired=True) + 1e-12


@pytest.mark.parametrize("day", [1, 2, 5, 9, 14])
def test_the_repaired_bound_term_by_term(day):
    gap, lifetime, hatched = {1: 0.5, 3: 0.5}, {1: 0.7, 4: 0.2, 8: 0.1}, 0.2
    step, pi = np.array([[0.5, 0, 0.5], [1, 0, 0], [0, 1, 0]]), np.array([2, 1, 1]) / 4
    waits = [step[0] @ np.linalg.matrix_power(step, m) for m in range(day + 1)]

    def survivors(born):
        batches = pi[0] + (waits[born - 1][0] if born > 0 else 0)
        return hatched * batches * sum(p for life, p in lifetime.items() if born + life >= day)

    expected = min(
        np.abs(waits[m] - pi).sum() / 2 + sum(map(survivors, range(-10, m + 1)))
        for m in range(day + 1)
    )
    hive = bp.Colony(1, hatched, lifetime, gap)
    assert hive.convergence_bound(day, repaired=True) == pytest.approx(expected)


def test_with_daily_laying_the_repair_changes_nothing():
    hive = bp.Colony(stats.poisson(1875), 0.8, LIFE)
    for day in 1, 60, 70, 200:
        assert_allclose(hive.convergence_bound(day, True), hive.convergence_bound(day), atol=1e-12)


@pytest.mark.parametrize("eggs", [stats.poisson(5), stats.nbinom(2, 2 / 7), 5])
@pytest.mark.parametrize(
    ("hatch", "lifetime", "mean"),
    [(0, 9, 0), (1, 0, 5), (1, stats.geom(1 / 40), 205), (1, 400, 2005)],
)
def test_edge_cases(eggs, hatch, lifetime, mean):
    hive, week = bp.Colony(eggs, hatch, lifetime), bp.SeasonalColony([eggs] * 7, hatch, lifetime)
    assert_allclose([hive.stationary().mean(), week.stationary(3).mean(), *week.mean_size()], mean)
    assert_law(week.simulate(2, 500, seed=1, start="stationary")[:, 1], hive.stationary())


@pytest.mark.parametrize("eggs", [stats.binom(9, 0.7), stats.nbinom(2, 0.3)])
def test_the_variance_with_batches_in_closed_form(eggs):
    hive = bp.Colony(eggs, 1, lifetime=4)  # five whole batches
    assert_allclose([hive.variance(), hive.covariance(1, 1)], 5 * eggs.var())


def test_a_covariance_is_not_lost_beside_a_huge_mean():
    assert bp.Colony(100_000, 1, 899, 3).covariance(1, 1) == pytest.approx(0, abs=1e-9)
    # 301 batches on one day in three, and otherwise 300.
    assert bp.Colony(100_000, 1, 900, 3).covariance(1, 1) == pytest.approx(2e10 / 9, rel=1e-12)


@pytest.mark.parametrize("day", [3, 4, 7, 8, 12, 13])
def test_the_papers_bound_term_by_term(day):
    gaps, lifetime, hatched = [1, 1, 1, 1, 1, 5], {1: 0.7, 4: 0.2, 15: 0.1}, 0.2
    batch, deadline = int(day / 2 / np.mean(gaps)), int(0.75 * day)
    old = hatched * sum(p * max(life + 1 - day, 0) for life, p in lifetime.items())
    expected = 1 + old
    if batch:
        rest = [sum(later) for later in product(gaps, repeat=batch - 1)]
        waits = [wait for gap in gaps for wait in range(1, gap + 1)]  # one for each day
        real, stationary = (np.add.outer(first, rest).ravel() for first in (gaps, waits))
        apart = sum(abs(np.mean(real == d) - np.mean(stationary == d)) for d in range(30)) / 2
        long_lived = sum(p for life, p in lifetime.items() if life >= day - deadline)
        expected = apart + np.mean(real > deadline) + (batch - 1) * hatched * long_lived + old
    hive = bp.Colony(1, hatched, lifetime, {1: 5 / 6, 5: 1 / 6})
    assert hive.convergence_bound(day) == pytest.approx(expected)


def test_no_eggs():
    for eggs in (0, stats.poisson(0)):
        hive = bp.Colony(eggs, 1, LIFE, gap={1: 0.5, 2: 0.5})
        assert hive.stationary().pmf(0) == 1
        assert not hive.simulate(5, 3, seed=1).any()


def test_the_limits_are_well_above_real_hives():
    hive = bp.Colony(stats.poisson(18_750), 0.8, 400, {1: 0.6, 2: 0.3, 3: 0.1})
    assert hive.on_day(36_500).var() == pytest.approx(hive.variance(), rel=1e-8)
