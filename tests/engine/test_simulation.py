"""Every way of simulating against the bee-by-bee simulator, on the joint law of several days."""

import numpy as np
import pytest
from oracles import (
    LIFE,
    assert_same_joint_law,
    bee_by_bee,
    paper_year,
    poisson_table,
)
from scipy import stats

import beepaper as bp
from beepaper.chapter import assert_law
from beepaper.engine import sharing
from beepaper.engine.draws import poisson_counts, shared_out

LIFETIME = {0: 0.01, 1: 0.19, 3: 0.5, 4: 0.29, 6: 0.01}
TABLE, GAPS = {0: 0.3, 4: 0.3, 12: 0.4}, {1: 0.5, 2: 0.3, 5: 0.2}
RUNS = 20_000


def steady(eggs, table, gap):
    plain = {"eggs": [table], "hatch": [0.8], "lifetime": [LIFETIME], "gap": gap}
    return bp.Colony(eggs, 0.8, LIFETIME, gap), plain


def seasonal(eggs, tables):
    hatch, lifetime = [1, 0.5, 0.8], [LIFETIME, {2: 1}, {0: 0.5, 7: 0.5}]
    plain = {"eggs": tables, "hatch": hatch, "lifetime": lifetime, "gap": {1: 1}}
    return bp.SeasonalColony(eggs, hatch, lifetime), plain


HIVES = {
    "Poisson": steady(stats.poisson(8), poisson_table(8), {1: 1}),
    "Poisson with gaps": steady(stats.poisson(8), poisson_table(8), GAPS),
    "table with gaps": steady(TABLE, TABLE, GAPS),
    "Poisson seasons": seasonal(stats.poisson([9, 0, 5]), [poisson_table(m) for m in (9, 0, 5)]),
    "mixed seasons": seasonal([TABLE, 3, stats.poisson(5)], [TABLE, {3: 1}, poisson_table(5)]),
}


@pytest.mark.parametrize("name", HIVES)
@pytest.mark.parametrize(
    ("start", "swarm_above"), [("empty", None), ("stationary", None), ("stationary", 20)]
)
def test_paths_have_the_right_joint_law(name, start, swarm_above):
    hive, plain = HIVES[name]
    fast = hive.simulate(7, RUNS, seed=1, start=start, swarm_above=swarm_above)
    slow = bee_by_bee(plain, 7, RUNS, 2, 30 * (start == "stationary"), swarm_above)
    assert_same_joint_law(fast[:, [0, 2, 3, 6]], slow[:, [0, 2, 3, 6]])


def test_a_few_runs_at_a_time_have_the_same_law():
    hive, plain = HIVES["Poisson"]
    rng = np.random.default_rng(1)
    fast = np.vstack([hive.simulate(6, 100, seed=rng) for _ in range(200)])
    assert_same_joint_law(fast[:, [1, 3, 5]], bee_by_bee(plain, 6, RUNS, 2)[:, [1, 3, 5]])


def test_the_comparison_notices_days_that_are_wrongly_independent():
    paths = HIVES["Poisson"][0].simulate(7, RUNS, seed=1)[:, [3, 6]]
    with pytest.raises(AssertionError):
        assert_same_joint_law(paths, np.random.default_rng(1).permuted(paths, axis=0))


def test_the_papers_lifetime_against_bee_by_bee():
    rate = 1500 * bp.seas(1) + 100
    eggs, lifetime = poisson_table(rate), {day: LIFE.pmf(day) for day in range(80)}
    plain = {"eggs": [eggs], "hatch": [1], "lifetime": [lifetime], "gap": {1: 1}}
    slow = bee_by_bee(plain, 70, 600, 2)[:, [29, 59, 69]]
    for batch in eggs, stats.poisson(rate):  # the multinomial path, and the Poisson one
        fast = bp.Colony(batch, 1, LIFE).simulate(70, 5000, seed=1)
        assert_same_joint_law(fast[:, [29, 59, 69]], slow, bins=3)


def test_a_full_size_year_against_the_exact_laws():
    year = paper_year(100)
    paths = year.simulate(365, 3000, seed=1)
    for day in (40, 177, 365):
        assert_law(paths[:, day - 1], year.on_day(day))
    change = paths[:, 199] - paths[:, 179]
    variance = year.covariance(200, 200) + year.covariance(180, 180) - 2 * year.covariance(180, 200)
    assert abs(change.var() / variance - 1) < 5 * np.sqrt(2 / len(change))


def test_poisson_draws_are_right_into_the_tails():
    rates, runs = np.array([0.01, 0.25, 3.7, 110, 3999, 20_000]), 1_000_000
    for rate, counts in zip(
        rates, poisson_counts(np.random.default_rng(1), rates, runs), strict=True
    ):
        law = stats.poisson(rate)
        edges = np.unique(law.ppf([3e-5, 3e-4, *np.linspace(0.002, 0.998, 200), 0.9997]))
        seen = np.bincount(np.searchsorted(edges, counts), minlength=len(edges) + 1)
        expected = runs * np.diff([0, *law.cdf(edges), 1])
        assert stats.chisquare(seen, expected).pvalue > 1e-6


def test_sharing_out_among_many_categories_is_multinomial():
    rng, shares = np.random.default_rng(1), np.arange(1, 201) / 20_100
    totals = rng.integers(398, 403, RUNS)
    fast, slow = shared_out(rng, totals, shares).T, rng.multinomial(totals, shares)
    assert (fast.sum(axis=1) == totals).all()
    assert_same_joint_law(*(np.add.reduceat(c, [0, 20, 120, 199], axis=1) for c in (fast, slow)))


def test_a_swarm_takes_half_rounded_down_only_above_the_limit():
    paths = bp.Colony(3, 1, 100).simulate(6, seed=1, swarm_above=6)
    assert paths.tolist() == [[3, 6, 5, 4, 4, 4]]


def test_swarm_days_are_reported():
    sizes, swarms = bp.Colony(3, 1, 100).simulate(4, swarm_above=6, return_swarms=True)
    assert (sizes.tolist(), swarms.tolist()) == ([[3, 6, 5, 4]], [[False, False, True, True]])
    outlook = bp.forecast(bp.Colony(stats.poisson(9), 1, 0), day=1, count=9)
    sizes, swarms = outlook.simulate(3, 5000, 1, swarm_above=9, return_swarms=True)
    assert sizes[swarms].min() == 5
    assert stats.binomtest(swarms.sum(), swarms.size, stats.poisson.sf(9, 9)).pvalue > 1e-6
    assert not outlook.simulate(3, return_swarms=True)[1].any()


def test_a_seed_repeats_and_the_result_is_whole_numbers():
    year = paper_year(100)
    first, again, other = (year.simulate(20, 3, seed=seed) for seed in (5, 5, 6))
    assert first.shape == (3, 20) and first.dtype == np.int64
    assert (first == again).all() and (first != other).any()


@pytest.mark.parametrize("total", [0, 3, 40, 900, 5000])  # the last is beyond the tables
def test_shared_out_batches_are_multinomial(total):
    shares, runs, rng = (
        np.array([0.5, 0, 0.3, 0.001, 0.198, 0.001]),
        40_000,
        np.random.default_rng(1),
    )
    totals = np.where(np.arange(2 * runs) % 2, total, 200)  # beside batches of another level
    counts = sharing.Sharer(shares, largest=1000).draw(rng, totals)
    assert counts.sum(axis=0).tolist() == totals.tolist() and not counts[1].any()
    for count, share in zip(counts[:, 1::2], shares, strict=True):
        assert_law(count, bp.Law(stats.binom(total, share)))
    assert_law(counts[0, 1::2] + counts[2, 1::2], bp.Law(stats.binom(total, 0.8)))


@pytest.mark.parametrize("start", ["empty", "stationary"])
def test_tables_for_uneven_batches_against_bee_by_bee(start, monkeypatch):
    eggs, gap = {0: 0.2, 4: 0.5, 30: 0.3}, {1: 0.7, 2: 0.3}
    lifetime = dict.fromkeys(range(16), 1 / 16)
    plain = {"eggs": [eggs], "hatch": [0.8], "lifetime": [lifetime], "gap": gap}
    made, sharer = [], sharing.Sharer
    monkeypatch.setattr(sharing, "Sharer", lambda *given: made.append(1) or sharer(*given))
    ours = bp.Colony(eggs, 0.8, lifetime, gap).simulate(24, 20_000, 1, start)
    theirs = bee_by_bee(plain, 24, 20_000, 2, burn_in=30 * (start == "stationary"))
    assert made
    assert_same_joint_law(ours[:, [3, 15, 23]], theirs[:, [3, 15, 23]])
    assert_same_joint_law(np.diff(ours)[:, [0, 16, 22]], np.diff(theirs)[:, [0, 16, 22]])
