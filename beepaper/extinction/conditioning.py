"""Paths of a Poisson colony, drawn given that it is too small on one chosen day."""

import numpy as np
from scipy import sparse

from beepaper.checks import Flags, Floats, Ints
from beepaper.engine.draws import multinomial_counts, poisson_counts, shared_out, shares_of
from beepaper.engine.population import Population, last_seen
from beepaper.engine.simulation import poisson_rates
from beepaper.laws import Panjer, snapped


def survivors_if_below(population: Population, day: int, threshold: int) -> tuple[Ints, Floats]:
    """Each number k of counted bees, and P(k of them are alive and the size is too small)."""
    survivors = population.survivors(day)
    k = survivors.values[survivors.values < threshold]
    new = Panjer(population.mean_new(day, day))
    return k, survivors.pmf(k) * new.cdf(threshold - 1 - k)


class ConditionedPaths:
    """Sort the bees into cells by the first and the last of `days` that see them.

    The cells are independent Poisson counts. Given the size on one day, the cells alive that day
    are multinomial and the others are unchanged.
    """

    def __init__(self, population: Population, days: Ints, threshold: int) -> None:
        self.population, self.days, self.threshold = population, days, threshold
        rows = list(poisson_rates(population, days))
        rates = snapped(np.concatenate([[], *(row for _, row in rows)]))
        first = np.repeat([first for first, _ in rows], [len(row) for _, row in rows]).astype(int)
        last = first + np.arange(len(first)) - np.searchsorted(first, first)
        self.rates, self.first, self.last = (column[rates > 0] for column in (rates, first, last))
        shape, cells = (len(days) + 1, len(self.rates)), np.arange(len(self.rates))
        enter, leave = (
            sparse.csc_array((np.ones_like(cells), (day, cells)), shape)
            for day in (self.first, self.last + 1)
        )
        self.changes = (enter - leave)[:-1]

    def draw(self, index: int, runs: int, rng: np.random.Generator) -> Ints:
        """Sizes of shape (days, runs), given that the size on `days[index]` is too small."""
        k, joint = survivors_if_below(self.population, self.days[index], self.threshold)
        survivors = rng.choice(k, runs, p=joint / joint.sum())
        new = Panjer(self.rates[self._alive(index)].sum())
        room = self.threshold - 1 - survivors
        bees = new.ppf((1 - rng.random(runs)) * new.cdf(room)).astype(int).clip(0, room)

        sizes = self.newcomers(index, bees, rng)
        if self.population.counted:
            sizes += self.counted(index, self.population.counted, survivors, rng)
        return sizes

    def newcomers(
        self, index: int, bees: Ints, rng: np.random.Generator, vigours: Floats | None = None
    ) -> Ints:
        """The uncounted bees alive on each day, given how many are alive on `days[index]`."""
        alive = self._alive(index)
        counts = poisson_counts(rng, self.rates * ~alive, len(bees), vigours)
        counts[alive] = shared_out(rng, bees, shares_of(self.rates[alive]))
        return np.asarray(self.changes @ counts).cumsum(axis=0)

    def counted(
        self, index: int, counted: int | Ints, survivors: Ints, rng: np.random.Generator
    ) -> Ints:
        """The counted bees alive on each day, given how many are alive on `days[index]`."""
        # The first category is of the bees that are never seen.
        chances = last_seen(np.append(1, self.population.still_alive(self.days)))
        dead = counted - survivors
        leaving = np.vstack(
            [
                multinomial_counts(rng, dead, shares_of(chances[: index + 1])),
                multinomial_counts(rng, survivors, shares_of(chances[index + 1 :])),
            ]
        )
        return np.asarray(counted - np.cumsum(leaving[:-1], axis=0))

    def _alive(self, index: int) -> Flags:
        return np.asarray((self.first <= index) & (index <= self.last))
