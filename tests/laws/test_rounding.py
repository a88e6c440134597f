"""Processors differ in the last bits of what they compute. Seeded draws must not notice."""

import numpy as np
import pytest
from oracles import DAYS
from scipy import stats

import beepaper as bp


def life(nudge, scale=10):
    return bp.skew_normal_lifetime(63, nudge(scale), -6)


def year(nudge, winter=90):
    return bp.SeasonalColony(stats.poisson(nudge(1500 * bp.seas(DAYS) + winter)), 1, life(nudge))


def risk(colony, days):
    return bp.extinction_probability(colony, days, rel_error=0.05, seed=1).value


def on_the_edges(nudge, eggs):
    """Chances and rates at which NumPy's samplers change their method, and ties."""
    lifetime = {0: nudge(0.25), 1: 0.25, 3: nudge(0.5)}
    return bp.Colony(eggs, nudge(0.5), lifetime, {1: nudge(0.5), 2: 0.5})


RESULTS = {
    "paths": lambda n: year(n).simulate(200, 130, 1, swarm_above=80_000),
    "a few paths": lambda n: year(n).simulate(30, 3, 1, "stationary"),
    "Poisson edges": lambda n: on_the_edges(n, stats.poisson(n(80))).simulate(9, 50, 1),
    "rare edges": lambda n: on_the_edges(n, stats.poisson(n(2))).simulate(9, 200, 1),
    "binomial edges": lambda n: on_the_edges(n, stats.binom(60, n(0.5))).simulate(9, 50, 1),
    "other batches": lambda n: bp.Colony(stats.nbinom(n(1), n(0.01)), 1, life(n)).simulate(
        70, 9, 1
    ),
    "tables for other batches": lambda n: bp.Colony(
        stats.nbinom(n(9), n(0.1)), 1, life(n)
    ).simulate(200, 200, 1),
    "tilted risk": lambda n: risk(
        bp.Colony(stats.nbinom(n(20), n(0.1)), 1, life(n), {1: n(0.5), 2: 0.5}), range(1, 31)
    ),
    "tilted table": lambda n: risk(bp.Colony({90: n(0.5), 110: 0.5}, n(0.5), 110), range(1, 9)),
    "tabulated risk": lambda n: risk(
        bp.Colony(stats.poisson(n(110)), 1, life(n), {1: 1, 60: n(1e-12)}), range(1, 31)
    ),
    "representation": lambda n: on_the_edges(n, stats.poisson(n(10))).sample_stationary(99, 1),
    "common risk": lambda n: risk(bp.Colony(stats.poisson(88), 1, life(n)), range(1, 31)),
    "rare risk": lambda n: risk(bp.Colony(stats.poisson(90), 1, life(n)), range(1, 31)),
    "winter risk": lambda n: risk(year(n, 93), range(340, 380)),
    "forecast": lambda n: risk(bp.forecast(year(n), 300, 7000), range(301, 361)),
    "help for a doomed colony": lambda n: bp.extra_bees_needed(
        bp.forecast(bp.Colony(stats.poisson(n(70)), 1, life(n)), 1, 7000), [70, 75, 80], seed=1
    ),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_few_ulps_change_no_seeded_result(name):
    first, *others = (
        RESULTS[name](lambda value, ulps=ulps: value * (1 + ulps * np.finfo(float).eps))
        for ulps in (0, 1, -2, 3)
    )
    for other in others:
        np.testing.assert_allclose(other, first, rtol=1e-8)
