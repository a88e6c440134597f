"""Estimate a risk: choose a sampler with a pilot run, then sample until it is precise enough."""

import math
from dataclasses import dataclass

import numpy as np

from beepaper import checks
from beepaper.engine.mixtures import MixedPopulation
from beepaper.engine.population import Population
from beepaper.estimates import Risk
from beepaper.extinction.bounds import Bounds
from beepaper.extinction.samplers import ImportanceSampler, PlainSampler, RemainderSampler, Tally

Sampler = PlainSampler | ImportanceSampler

_WORK = 2_000_000_000  # about a minute, in units of half a Poisson cell
_RUN_OVERHEAD = 100  # in the same units
_PILOT_RUNS = 400
_COMMON = 0.3  # above this one-day risk, importance sampling never pays
_COMMON_IF_MIXED = 0.03  # the same, against a RemainderSampler
_MIXED_COST = 2  # of a cell with its own rate in each run
_IMPORTANCE_COST = 2  # of a run, in plain runs
_MARGIN = 1.25  # on the runs that the pilot predicts, so that a top-up is seldom needed
_TOP_UP = 1.1
_BOUNDS_MEET = 1e-6  # relative to the lower one


@dataclass(frozen=True)
class Precision:
    """The largest acceptable standard error, as a share of the risk and outright."""

    relative: float
    absolute: float = 1.0

    def share_of(self, risk: float) -> float:
        return min(self.relative, self.absolute / max(risk, self.absolute))

    def fewest_runs(self) -> int:
        """Enough to show an outcome that is rare, but common enough to matter."""
        return math.ceil(10 / self.relative)


def estimate(
    population: Population,
    bounds: Bounds,
    threshold: int,
    precision: Precision,
    rng: np.random.Generator,
    max_runs: int | None = None,
) -> Risk:
    if settled := _from_bounds(population, bounds, precision):
        return settled
    sampler = _first_choice(population, bounds, threshold)
    limit = max_runs or _affordable_runs(population, bounds, sampler)

    pilot = Tally()
    sampler.draw(min(_PILOT_RUNS, max(limit // 4, 2), precision.fewest_runs()), rng, pilot)
    if isinstance(sampler, PlainSampler) and not max_runs and bounds.upper * limit <= 0.1:
        return _report(sampler, pilot, bounds, precision)  # the whole budget would see nothing
    guess, variance = _value(sampler, pilot, bounds), pilot.relative_variance()
    cost = {ImportanceSampler: _IMPORTANCE_COST, RemainderSampler: 1}.get(type(sampler))
    if cost and (1 - guess) / guess < cost * variance:
        sampler, variance = PlainSampler(population, bounds, threshold), (1 - guess) / guess
        limit = max_runs or _affordable_runs(population, bounds, sampler)

    tally = Tally()  # without the pilot, whose luck chose the sampler and the number of runs
    while tally.runs < limit:
        predicted = _MARGIN * variance / precision.share_of(guess) ** 2
        wanted = max(predicted, _TOP_UP * tally.runs, precision.fewest_runs())
        sampler.draw(math.ceil(min(wanted, limit)) - tally.runs, rng, tally)
        guess, variance = _value(sampler, tally, bounds), tally.relative_variance()
        if tally.total > 0 and sampler.unit * tally.stderr() <= precision.share_of(guess) * guess:
            break
    return _report(sampler, tally, bounds, precision)


def _from_bounds(population: Population, bounds: Bounds, precision: Precision) -> Risk | None:
    """The answer, if the bounds leave nothing to simulate."""
    lower, upper = bounds.lower, bounds.upper
    if len(bounds.days) == 0:
        note = f"extinction is impossible, or rarer than {upper:.0e}"
        return Risk(lower, upper, lower, upper, (lower, upper), "bounds", 0, False, note)
    # Plain simulation of a small risk is too slow to improve on bounds that are already close.
    slow = lower < 0.5 and not (population.poisson or bounds.too_small)
    if upper - lower > min(precision.share_of(upper), 1 if slow else _BOUNDS_MEET) * lower:
        return None
    middle, note = (lower + upper) / 2, "the bounds meet, so nothing was simulated"
    return Risk(middle, upper - middle, lower, upper, (lower, upper), "bounds", 0, True, note)


def _cells(population: Population, bounds: Bounds) -> int:
    """The counts drawn for one path. Only Poisson batches from before the window can be pooled."""
    longest = population.cycle.longest
    batches = len(bounds.days) + (0 if population.poisson else longest)
    return batches * min(longest + 1, len(bounds.days))


def _affordable_runs(population: Population, bounds: Bounds, sampler: Sampler) -> int:
    cost = 2 * _cells(population, bounds) + _RUN_OVERHEAD
    if isinstance(population, MixedPopulation):
        cost *= _MIXED_COST
    if isinstance(sampler, ImportanceSampler) and bounds.too_small:
        cost += int(np.dot(sampler.day_chances, [event.work for event in bounds.too_small]))
    return max(_WORK // cost, 8)


def _first_choice(population: Population, bounds: Bounds, threshold: int) -> Sampler:
    fits = _cells(population, bounds) < checks.MAX_TABLE // 4
    if isinstance(population, MixedPopulation):
        if fits and bounds.small_sizes and bounds.lower < _COMMON_IF_MIXED:
            return ImportanceSampler(population, bounds, threshold)
        return RemainderSampler(population, bounds, threshold)
    possible = fits if population.poisson else bool(bounds.too_small)
    rare = possible and bounds.lower < _COMMON
    return (ImportanceSampler if rare else PlainSampler)(population, bounds, threshold)


def _value(sampler: Sampler, tally: Tally, bounds: Bounds) -> float:
    return float(np.clip(sampler.unit * tally.mean(), bounds.lower, bounds.upper))


def _report(sampler: Sampler, tally: Tally, bounds: Bounds, precision: Precision) -> Risk:
    value, lower, upper = _value(sampler, tally, bounds), bounds.lower, bounds.upper
    stderr = min(sampler.unit * tally.stderr(), upper - lower)
    converged = bool(tally.total > 0 and stderr <= precision.share_of(value) * value)
    low, high = np.clip(sampler.interval(tally), lower, upper).tolist()
    if low == high:  # the sample and the bounds disagree, and the bounds are certain
        low, high = lower, upper
    note = ""
    if tally.total == 0:
        note = f"no extinction was seen in {tally.runs:,} runs, so rely on the interval"
    elif not converged:
        note = f"the work limit of {tally.runs:,} runs came before the precision asked for"
    return Risk(
        value, stderr, lower, upper, (low, high), sampler.method, tally.runs, converged, note
    )
