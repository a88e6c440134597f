"""The posterior law, given a count, of a colony's true size N on that day and of its vigour G.

G is gamma with mean 1 and shape k = 1 / sd², and N is Poisson with mean G m, for a usual size m. So
N is negative binomial, and given N = n, G is gamma with shape k + n and rate k + m. The count is
N exp(error · Z), and says nothing more about G once N is known.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import special

from beepaper import checks
from beepaper.checks import Floats, Ints
from beepaper.laws import Law, Panjer, snapped

LOG_IGNORED = -50  # of a size's chance, over that of the likeliest size
_LOG_TINY = -680
_DEVIATIONS = 10  # of the counting error, beyond which a size has such a chance


@dataclass(frozen=True)
class Posterior:
    """N has the law `size`. Given N, G is `scale` times a gamma of shape `shape` + N.

    A scale of 0 stands for queens that are all alike, with G = 1. With no count, this is the prior.
    """

    size: Law
    shape: float = 0.0
    scale: float = 0.0

    @classmethod
    def given(cls, size: Law, usual: float, vigour_sd: float) -> "Posterior":
        spread = vigour_sd**2
        if spread < 1e-100:  # whose inverse would overflow in the formulas
            return cls(size)
        return cls(size, 1 / spread, spread / (1 + spread * usual))

    @cached_property
    def log_masses(self) -> Floats:
        return np.asarray(special.xlogy(1, self.size.masses))  # log, with no warning at 0

    @cached_property
    def mean_size(self) -> float:
        return self.size.mean()

    @property
    def source_of_spread(self) -> str:
        """The arguments to blame for a law that is too wide."""
        return "vigour_sd and count_error" if self.scale else "count and count_error"

    def mean_vigour(self, size: float) -> float:
        """E[G | N = size]. Its variance is `scale` times this."""
        return self.scale * (self.shape + size) if self.scale else 1.0

    def log_mgf(self, x: Any) -> tuple[Any, Any]:
        """log E[exp(x G) | N], as its value at N = 0 and what each bee adds."""
        each = -special.log1p(-self.scale * x)
        at_zero = self.shape * each if self.scale else x
        return at_zero, each

    def draw(self, runs: int, rng: np.random.Generator) -> tuple[Ints, Floats | None]:
        """Sizes, and vigours unless all are 1."""
        sizes = self.size.rvs(runs, rng)
        if not self.scale:
            return sizes, None
        return sizes, snapped(self.scale * rng.gamma(self.shape + sizes))


def size_before_count(usual: float, vigour_sd: float) -> Panjer:
    """Negative binomial with mean m and variance m + (m · sd)², or Poisson if sd is 0."""
    excess = usual * vigour_sd**2
    law = Panjer(usual, -excess if excess > 1e-6 else 0)  # any less would be lost in its draws
    if law.reach > checks.MAX_TABLE:
        raise ValueError(
            f"vigour_sd of {vigour_sd:g} spreads a colony of {usual:,.0f} bees over more than the "
            f"limit of {checks.MAX_TABLE:,} values"
        )
    return law


def size_after_count(before: Panjer, count: int, error: float) -> Law:
    """Bayes' rule, in logarithms, since the count may be far out in the tail of `before`."""
    if count == 0 or error * count < 1e-3:  # no factor turns bees into none, or none into bees
        return Law.from_masses(count, np.ones(1))
    # Above both the count and the usual size the likelihood falls, and the prior, whose logarithm
    # is concave, falls at least as fast as it does from its mean.
    top, theta = max(count, before.mean()), before.theta
    last = math.ceil(min(top * math.exp(_DEVIATIONS * error), top + before.reach))
    causes = "count and count_error, with vigour_sd," if theta else "count and count_error"
    checks.whole(f"the largest size that {causes} allow", last, 1, checks.MAX_TABLE)
    n = np.arange(1, last + 1)
    log_prior = np.cumsum(np.log((before.mean() - theta * (n - 1)) / (n * (1 - theta))))
    logs = log_prior - np.log(count / n) ** 2 / (2 * error**2)
    # The lower tail is kept as far as a float can go, since tiny risks come from it.
    logs -= logs.max()
    end = np.flatnonzero(logs > LOG_IGNORED)[-1] + 1
    return Law.from_masses(1, np.where(logs[:end] > _LOG_TINY, np.exp(logs[:end]), 0))


def count_tails(before: Law, count: int, error: float) -> tuple[float, float]:
    """The chances, before counting, of a count this low or lower, and this high or higher."""
    if count == 0 or error == 0:
        return before.cdf(count), before.sf(count - 1)
    # Larger sizes all but surely give a higher count, and a wide law has millions of them.
    first, last = before.support()
    sizes = np.arange(first, min(last, int(count * math.exp(_DEVIATIONS * error))) + 1)
    with np.errstate(divide="ignore", over="ignore"):  # an empty hive always gives a lower count
        z = np.log(count / sizes) / error
    masses, larger = np.split(before.masses, [len(sizes)])
    return masses @ special.ndtr(z), masses @ special.ndtr(-z) + larger.sum()
