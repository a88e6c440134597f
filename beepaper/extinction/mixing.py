"""Small sizes in a forecast whose true size N and vigour G are unknown.

This is the method of `tilting.py`. Weighting by exp(−θ M) keeps the form of the model: it weights
each N by a power, shrinks the scale of G, and thins the survivors and the newcomers.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import special

from beepaper.checks import Floats, Ints
from beepaper.engine.beliefs import LOG_IGNORED, Belief
from beepaper.engine.inversion import ACCURACY
from beepaper.engine.mixtures import MixedPopulation, MixedSize
from beepaper.extinction.conditioning import ConditionedPaths
from beepaper.extinction.tilting import tilted_law
from beepaper.laws import Law, Panjer, snapped

_TILTS = np.append(0, np.geomspace(1e-7, 30, 40))
_FINER = np.geomspace(0.65, 1 / 0.65, 21)  # from one of those tilts to the next
_TRIES_AT_ONCE = 2**20
_DEVIATIONS = np.append(np.arange(-3, 8, 0.25), np.arange(8, 37))  # below the mean, for corners


class SmallSize:
    """The event that one day's size is at most `largest`, and Chernoff's bound on its chance."""

    def __init__(self, size: MixedSize, largest: int) -> None:
        self.size, self.largest = size, largest
        self.theta = self._best(self._best(_TILTS) * _FINER)
        fewest = size.belief.size.support()[0] if size.lasts == 1 else 0
        log_bound = self._tilted()[1] + self.theta * largest
        self.chernoff = math.exp(min(log_bound, 0)) if fewest <= largest else 0.0

    @cached_property
    def kept(self) -> float:
        """The share of tilted colonies that are kept, which is the chance over `chernoff`."""
        law = self._tilted()[0].law()
        return float(law.masses @ self._chance_of_keeping(law.values))

    def bounds(self) -> tuple[float, float]:
        least, most = np.clip(self.kept + 2 * ACCURACY * np.array([-1, 1]), 0, 1)
        return self.chernoff * least, self.chernoff * most

    def draw(self, runs: int, rng: np.random.Generator) -> tuple[Ints, Floats]:
        """Given the event: rows of N, survivors, usual newcomers and extra bees; and each G."""
        tilted, found, vigours, missing = self._tilted()[0], [], [], runs
        while missing > 0:
            enough = (missing + 2 * math.sqrt(missing)) / float(f"{self.kept:.2g}")
            tries = int(min(enough, _TRIES_AT_ONCE))
            counted, vigour = tilted.belief.draw(tries, rng)
            vigour = np.ones(tries) if vigour is None else vigour
            bees = [
                rng.binomial(counted, snapped(tilted.lasts)),
                rng.poisson(vigour * snapped(tilted.usual)),
                rng.poisson(snapped(tilted.extra), tries),
            ]
            keep = np.flatnonzero(rng.random(tries) < self._chance_of_keeping(np.sum(bees, 0)))
            found.append(np.array([counted, *bees])[:, keep[:missing]])
            vigours.append(vigour[keep[:missing]])
            missing -= len(keep)
        return np.hstack(found), np.concatenate(vigours)

    def _best(self, tilts: Floats) -> float:
        logs = self.size.log_pgf(np.expm1(-tilts)) + tilts * self.largest
        return float(tilts[logs.round(6).argmin()])  # rounded, so that processors agree

    def _tilted(self) -> tuple[MixedSize, float]:
        """The size under the tilt, and log E exp(−θ M). Its table is too large to keep."""
        size, belief = self.size, self.size.belief
        s, w = math.exp(-self.theta), math.expm1(-self.theta)
        weight = 1 - size.lasts + size.lasts * s  # of one counted bee
        vigour, each = belief.log_mgf(size.usual * w)
        counted, log_mean = _tilted_size(belief, math.log(weight) + each)
        log_z = log_mean + vigour + size.extra * w
        belief = replace(belief, size=counted, scale=belief.scale * math.exp(each))
        return MixedSize(belief, size.lasts * s / weight, size.usual * s, size.extra * s), log_z

    def _chance_of_keeping(self, sizes: Ints) -> Floats:
        short = self.largest - sizes
        return np.where(short >= 0, np.exp(-self.theta * short.clip(0)), 0)


def _tilted_size(belief: Belief, log_s: float) -> tuple[Law, float]:
    """As `tilted_law`, but a table loses the ends that no longer matter."""
    if isinstance(belief.size, Panjer):
        return tilted_law(belief.size, log_s)
    logs = belief.log_masses + log_s * belief.size.values
    first, last = np.flatnonzero(logs > logs.max() + LOG_IGNORED)[[0, -1]]
    masses = np.exp(logs[first : last + 1] - logs.max())
    tilted = Law.from_masses(belief.size.support()[0] + first, masses)
    return tilted, logs.max() + math.log(masses.sum())


class MixedPaths:
    """Paths drawn given that the colony is too small on one chosen day."""

    def __init__(self, population: MixedPopulation, days: Ints, events: list[SmallSize]) -> None:
        self.events, self.threshold = events, events[0].largest + 1
        self.usual = ConditionedPaths(population.usual, days, self.threshold)
        self.fed = ConditionedPaths(population.fed, days, self.threshold)
        self.rates = self.usual.rates

    def draw(self, index: int, runs: int, rng: np.random.Generator) -> Ints:
        """Sizes of shape (days, runs), given that the size on day number `index` is too small."""
        (counted, survivors, usual, extra), vigour = self.events[index].draw(runs, rng)
        sizes = self.usual.counted(index, counted, survivors, rng)
        differ = self.events[index].size.belief.scale > 0
        sizes += self.usual.newcomers(index, usual, rng, vigour if differ else None)
        if len(self.fed.rates):
            sizes += self.fed.newcomers(index, extra, rng)
        return sizes


def corner_bound(sizes: list[MixedSize], largest: int) -> float:
    """An upper bound on the chance that any of these days' sizes is at most `largest`.

    More bees or vigour never harm. So for any corner (n, g) the chance is at most P(N < n), plus
    P(G < g | N = n), plus the daily risks of a colony with just n and g. For those we take
    Chernoff's bound for a Poisson size, which also holds with binomial survivors.
    """
    belief, best = sizes[0].belief, 1.0
    lasts, usual, extra = np.transpose([(day.lasts, day.usual, day.extra) for day in sizes])
    for n in np.unique(belief.size.ppf(special.ndtr(-_DEVIATIONS))):
        vigours, weaker = np.ones(1), np.zeros(1)
        if belief.scale:
            shape = belief.shape + n
            gammas = shape * np.exp(-_DEVIATIONS / math.sqrt(shape))
            vigours, weaker = belief.scale * gammas, special.gammainc(shape, gammas)
        means = n * lasts + np.outer(vigours, usual) + extra
        daily = np.exp(-special.kl_div(largest, np.maximum(means, largest)))
        best = min(best, belief.size.cdf(n - 1) + (weaker + daily.sum(axis=1)).min())
    return float(best)
