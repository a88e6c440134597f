"""Draws of many counts at once, one row a category and one column a run."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from beepaper.checks import Floats, Ints
from beepaper.engine.slots import PoissonSlots
from beepaper.laws import snapped

Counts: TypeAlias = NDArray[np.signedinteger[Any]]

_RARE = 0.25  # below this rate it is quicker to place bees one by one than to visit every run
_WIDE = 4000  # above this rate too many values are too rare to own a slot
_FEW_RUNS = 128  # fewer do not repay a table of slots


def shares_of(weights: Floats) -> Floats:
    """Each row over its sum. A row of zeros stays so."""
    return np.asarray(weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300))


def multinomial_counts(rng: np.random.Generator, totals: Ints, chances: Floats) -> Ints:
    """Share out each total; bees fall in no category with the probability that is left over."""
    chances = snapped(np.append(chances, max(1 - chances.sum(), 0)))
    order = np.argsort(-chances, kind="stable")  # NumPy stops once every bee is placed
    counts = np.empty((len(chances), len(totals)), dtype=np.int64)
    counts[order] = rng.multinomial(totals, chances[order] / chances.sum()).T
    return counts[:-1]


def shared_out(rng: np.random.Generator, totals: Ints, shares: Floats) -> Counts:
    """Multinomial counts for `shares` that sum to 1; quick for many categories and like totals.

    Independent Poisson counts are multinomial given their own total, and two multinomials with the
    same shares add up to a third. So we draw slightly too few bees as Poisson counts, and place
    the missing ones one by one.
    """
    spread = np.sqrt(totals.mean()) + totals.std()  # of a Poisson total around a wanted one
    busy_categories = np.count_nonzero(snapped(shares * totals.mean()) > _RARE)
    if busy_categories < 3 * spread + 2:  # then placing the missing bees would cost more
        return multinomial_counts(rng, totals, shares)
    counts = poisson_counts(rng, shares * max(totals.mean() - 2 * spread, 0), len(totals))
    overshot = counts.sum(axis=0) > totals
    counts[:, overshot] = multinomial_counts(rng, totals[overshot], shares)

    runs = _repeated(np.arange(len(totals)), totals - counts.sum(axis=0))  # of each missing bee
    # Shuffling a sorted sample is quicker than searching the shares for each bee.
    in_each = multinomial_counts(rng, np.array([len(runs)]), shares)[:, 0]
    _place(counts, rng.permutation(_repeated(np.arange(len(shares)), in_each)), runs)
    return counts


def poisson_counts(
    rng: np.random.Generator, rates: Floats, runs: int, vigours: Floats | None = None
) -> Counts:
    """Independent Poisson counts, each row by the quickest of three exact methods."""
    if vigours is not None:
        return _mixed_counts(rng, rates, vigours)
    rates = snapped(rates)
    counts = np.zeros((len(rates), runs), dtype=np.int32)

    # The bees of all runs together are Poisson too, and each belongs to a random run.
    rare = np.flatnonzero(rates < _RARE)
    rows = _repeated(rare, rng.poisson(rates[rare] * runs))
    _place(counts, rows, rng.integers(max(runs, 1), size=len(rows)))

    tabled = (rates >= _RARE) & (rates < _WIDE) & (runs >= _FEW_RUNS)
    if tabled.any():
        counts[tabled] = PoissonSlots(rates[tabled]).draw(rng, runs)

    direct = (rates >= _RARE) & ~tabled
    if direct.any():
        counts[direct] = rng.poisson(rates[direct, None], (direct.sum(), runs))
    return counts


def _mixed_counts(rng: np.random.Generator, rates: Floats, vigours: Floats) -> Counts:
    """Poisson counts whose rates are multiplied by each run's own vigour."""
    rates, runs, most = snapped(rates), len(vigours), vigours.max()
    counts = np.zeros((len(rates), runs), dtype=np.int32)

    # Place bees as if every run had the most vigour, and keep each run's share of them.
    is_rare = rates * most < _RARE
    rows = _repeated(np.flatnonzero(is_rare), rng.poisson(rates[is_rare] * most * runs))
    places = rng.integers(runs, size=len(rows))
    kept = rng.random(len(rows)) * most < vigours[places]
    _place(counts, rows[kept], places[kept])

    counts[~is_rare] = rng.poisson(np.outer(rates[~is_rare], vigours))
    return counts


def _repeated(values: Ints, times: Ints) -> Ints:
    """Draws have 64 bits everywhere, which `np.repeat` refuses on a 32-bit Python."""
    return np.repeat(values, times.astype(np.intp))


def _place(counts: Counts, rows: Ints, runs: Ints) -> None:
    """Add one bee at each of these places."""
    np.add.at(counts.ravel(), rows * counts.shape[1] + runs, np.int32(1))
