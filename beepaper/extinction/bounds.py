"""Rigorous bounds on the chance that a colony falls below a threshold on some day."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import compress

import numpy as np

from beepaper.checks import Floats, Ints
from beepaper.engine.mixtures import MixedPopulation
from beepaper.engine.population import Population
from beepaper.extinction.conditioning import survivors_if_below
from beepaper.extinction.mixing import SmallSize, corner_bound
from beepaper.extinction.tabulating import UNRESOLVED
from beepaper.extinction.tails import HOPELESS, tails
from beepaper.extinction.windows import TooSmall
from beepaper.laws import NEGLIGIBLE, Law, Panjer, independent_sum

TINY = 1e-280  # below this a probability is too near underflow to work with
_MINOR_DAY = 1e-4  # of the worst day's risk
_IGNORED = 1e-9  # of the risk, without Poisson batches; each day's is no more accurate than that
_SET_ASIDE = 1e-3  # of a day's risk


@dataclass(frozen=True)
class Bounds:
    lower: float
    upper: float
    days: Ints  # the days that matter: the rest hold a negligible share of the risk
    risks: Floats  # on each of them, P(size < threshold)
    # Without daily Poisson batches, how to draw that event on each day, if it can be done on all.
    too_small: list[TooSmall] | None = None
    small_sizes: list[SmallSize] | None = None  # the same, if the size or the vigour is unknown


def extinction_bounds(population: Population, days: Ints, threshold: int) -> Bounds:
    """The riskiest day's risk below; above, the first day's plus the expected downward crossings.

    Crossings need Poisson batches. Without them the upper bound is the sum of the daily risks.
    """
    if isinstance(population, MixedPopulation):
        return _mixed_bounds(population, days, threshold)
    return (_poisson_bounds if population.poisson else _any_bounds)(population, days, threshold)


def _any_bounds(population: Population, days: Ints, threshold: int) -> Bounds:
    minor, in_cycle = _IGNORED / len(days), (population.cycle.index(days) + 1).tolist()
    if threshold == 0:
        return Bounds(0, TINY, days[:0], np.zeros(0))
    found = tails(
        {day: population.batch_sum(day) for day in sorted(set(in_cycle))},
        threshold - 1,
        minor,
        TINY,
    )
    least, most = np.transpose([found[day][:2] for day in in_cycle])
    lower = float(least.max())
    matters = most > np.where(least > 0, max(minor * lower, TINY), max(minor * lower, UNRESOLVED))
    events = [found[day].too_small for day in compress(in_cycle, matters)]
    too_small = [event for event in events if event]
    upper = float(min(np.maximum(most, TINY).sum(), 1))
    return Bounds(lower, upper, days[matters], most[matters], too_small if all(events) else None)


def _mixed_bounds(population: MixedPopulation, days: Ints, threshold: int) -> Bounds:
    sizes = [population.size_on(day) for day in days.tolist()]
    events = {size: SmallSize(size, threshold - 1) for size in sizes}  # later years repeat
    found = {size: (0.0, event.chernoff) for size, event in events.items()}
    minor, lower = _IGNORED / len(days), 0.0
    for size in sorted(events, key=lambda size: -events[size].chernoff):
        if events[size].chernoff > max(minor * lower, TINY):
            found[size] = events[size].bounds()
            lower = max(lower, found[size][0])
    most = np.array([found[size][1] for size in sizes])
    matters = most > max(minor * lower, TINY)
    upper = min(float(np.maximum(most, TINY).sum()), 1)
    if matters.any():
        upper = max(min(upper, corner_bound(sizes, threshold - 1)), lower)
    drawn = [events[size] for size in compress(sizes, matters)]
    can_draw = all(event.kept > HOPELESS for event in drawn)
    return Bounds(lower, upper, days[matters], most[matters], None, drawn if can_draw else None)


def _poisson_bounds(population: Population, days: Ints, threshold: int) -> Bounds:
    daily = _each(population, days, days, lambda _, day: _poisson_risk(population, day, threshold))
    lower = float(daily.max())
    matters = daily > max(lower * NEGLIGIBLE / len(days), TINY)
    ignored = np.maximum(daily[~matters], TINY).sum()
    days, risks = days[matters], daily[matters]
    entries = risks.copy()
    # A day's own risk bounds its crossing too, and will do on days that hardly count.
    later = 1 + np.flatnonzero(risks[1:] > _MINOR_DAY * lower)
    if lower < 1:
        crossings = _each(
            population, days[later - 1], days[later], partial(_crossing, population, threshold)
        )
        entries[later] = np.minimum(risks[later], crossings)
    return Bounds(lower, float(np.clip(entries.sum() + ignored, lower, 1)), days, risks)


def _each(
    population: Population, earlier: Ints, later: Ints, compute: Callable[[int, int], object]
) -> Floats:
    """Evaluate on pairs of days, only once for pairs that a stationary colony repeats."""
    shift = earlier - 1 - population.cycle.index(earlier) if population.origin is None else 0
    pairs = list(zip(earlier - shift, later - shift, strict=True))
    values = {pair: compute(*pair) for pair in set(pairs)}
    return np.array([values[pair] for pair in pairs])


def _poisson_risk(population: Population, day: int, threshold: int) -> float:
    return float(min(survivors_if_below(population, day, threshold)[1].sum(), 1))


def _crossing(population: Population, threshold: int, before: int, day: int) -> float:
    """P(M_before ≥ ν > M_day), or for a forecast a close upper bound on it.

    Split the bees into those `lasting` through both days, those `lost` in between and those `born`
    in between. If the lasting bees are s short of the threshold ν, a crossing has probability
    P(lost ≥ s) P(born < s). We average that over s.
    """
    shared = population.mean_new(before, day)
    gone = Panjer(max(population.mean_new(before, before) - shared, 0))
    born = Panjer(max(population.mean_new(day, day) - shared, 0))

    # The fewer counted bees survive, the more can have just died. So we set aside the unlikely
    # cases with very few survivors, as if they all crossed, and take the fewest of the rest. That
    # makes the lost independent of the lasting, and can only raise the result.
    survivors, joint = survivors_if_below(population, day, threshold)
    set_aside = np.cumsum(joint) < _SET_ASIDE * joint.sum()
    survivors = survivors[~set_aside]
    lost = independent_sum(gone, _counted_lost(population, before, day, survivors[0]))

    short = np.arange(1, max(min(threshold, lost.support()[1]), 1) + 1)
    # P(lasting = ν − s) for each s in `short`: the uncounted bees plus the counted survivors.
    uncounted = np.arange(threshold - short[-1] - survivors[-1], threshold - survivors[0])
    counted = population.survivors(day).pmf(survivors)
    lasting = np.convolve(Panjer(shared).pmf(uncounted), counted, "valid")[::-1]
    return float(lasting @ (lost.sf(short - 1) * born.cdf(short - 1)) + joint[set_aside].sum())


def _counted_lost(population: Population, before: int, day: int, survivors: int) -> Law:
    """The counted bees that die between two days, given how many are alive on the second."""
    then, now = population.still_alive(np.array([before, day]))
    just_died = (then - now) / (1 - now) if now < 1 else 0  # given that a bee is dead
    return Panjer((population.counted - survivors) * just_died, just_died)
