"""Ways to draw scores whose mean, times `unit`, is the risk."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import stats

from beepaper.checks import Flags, Floats, Ints
from beepaper.engine.draws import multinomial_counts
from beepaper.engine.mixtures import MixedPopulation
from beepaper.engine.population import Population
from beepaper.engine.simulation import paths
from beepaper.extinction.bounds import Bounds
from beepaper.extinction.completing import CompletedPaths
from beepaper.extinction.conditioning import ConditionedPaths
from beepaper.extinction.mixing import MixedPaths

_SIZES_AT_ONCE = 2**23  # these two limit the memory in use
_CELLS_AT_ONCE = 2**21


@dataclass
class Tally:
    """Running totals of scores."""

    runs: int = 0
    total: float = 0.0
    squares: float = 0.0

    def add(self, scores: Floats) -> None:
        self.runs += len(scores)
        self.total += float(scores.sum())
        self.squares += float(scores @ scores)

    def mean(self) -> float:
        return self.total / self.runs

    def variance(self) -> float:
        """Of one score. Half a run at each extreme keeps it above 0 when all scores agree."""
        mean = (self.total + 0.5) / (self.runs + 1)
        return (self.squares + 0.5) / (self.runs + 1) - mean**2

    def relative_variance(self) -> float:
        return self.variance() / max(self.mean(), 1 / self.runs) ** 2

    def stderr(self) -> float:
        return math.sqrt(self.variance() / self.runs)


class PlainSampler:
    """Simulate a colony, and score 1 if it dies out."""

    method = "plain simulation"
    unit = 1.0

    def __init__(self, population: Population, bounds: Bounds, threshold: int) -> None:
        self.population, self.days, self.threshold = population, bounds.days, threshold

    def draw(self, runs: int, rng: np.random.Generator, tally: Tally) -> None:
        for batch in _batches(runs, _SIZES_AT_ONCE // len(self.days)):
            sizes, _ = paths(self.population, self.days, batch, rng)
            tally.add(self._scores(sizes < self.threshold))

    def _scores(self, too_small: Flags) -> Floats:
        return np.asarray(too_small.any(axis=1), dtype=float)

    def interval(self, tally: Tally) -> tuple[float, float]:
        low, high = stats.binomtest(int(tally.total), tally.runs).proportion_ci()
        return low, high


class RemainderSampler(PlainSampler):
    """The worst day's risk is known, so simulate only the deaths that this day misses.

    When colonies differ, one that dies out is usually too small on that day, and few are left.
    """

    def __init__(self, population: Population, bounds: Bounds, threshold: int) -> None:
        super().__init__(population, bounds, threshold)
        self.worst = int(bounds.risks.round(9).argmax())
        self.known = float(bounds.risks[self.worst])

    def _scores(self, too_small: Flags) -> Floats:
        return np.asarray(self.known + (too_small.any(axis=1) & ~too_small[:, self.worst]))

    def interval(self, tally: Tally) -> tuple[float, float]:
        missed = round(tally.total - self.known * tally.runs)
        low, high = stats.binomtest(missed, tally.runs).proportion_ci()
        return self.known + low, self.known + high


class ImportanceSampler:
    """Pick a day by its own risk, make it fail, and score 1 / (the number of days that fail)."""

    method = "importance sampling"

    def __init__(self, population: Population, bounds: Bounds, threshold: int) -> None:
        self.unit = float(bounds.risks.sum())
        self.day_chances = bounds.risks / self.unit
        self.threshold = threshold
        self.paths: CompletedPaths | MixedPaths | ConditionedPaths
        if bounds.too_small:
            self.paths = CompletedPaths(population, bounds.days, bounds.too_small)
        elif isinstance(population, MixedPopulation) and bounds.small_sizes:
            self.paths = MixedPaths(population, bounds.days, bounds.small_sizes)
        else:
            self.paths = ConditionedPaths(population, bounds.days, threshold)

    def draw(self, runs: int, rng: np.random.Generator, tally: Tally) -> None:
        picks = multinomial_counts(rng, np.array([runs]), self.day_chances)[:, 0]
        for sizes in self._sizes(picks, rng):
            tally.add(1 / (sizes < self.threshold).sum(axis=0))

    def _sizes(self, picks: Ints, rng: np.random.Generator) -> Iterator[Ints]:
        """Blocks of paths, of which `picks` says how many are made to fail on each day."""
        if isinstance(self.paths, CompletedPaths):
            days = np.repeat(np.arange(len(picks)), picks.astype(np.intp))
            blocks = math.ceil(len(days) * len(self.paths.born) / _CELLS_AT_ONCE)
            for block in np.array_split(days, min(blocks, len(days))):
                yield self.paths.draw(block, rng)
            return
        cells = len(self.paths.rates) + len(picks)
        for day, picked in enumerate(picks):
            for batch in _batches(picked, _CELLS_AT_ONCE // cells):
                yield self.paths.draw(day, batch, rng)

    def interval(self, tally: Tally) -> tuple[float, float]:
        margin = stats.t.ppf(0.975, tally.runs - 1) * tally.stderr()
        return self.unit * (tally.mean() - margin), self.unit * (tally.mean() + margin)


def _batches(runs: int, most: int) -> list[int]:
    most = max(most, 1)
    return [min(most, runs - done) for done in range(0, runs, most)]
