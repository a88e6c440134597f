"""The law of a count, held as a table of probabilities."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from beepaper import checks
from beepaper.checks import Floats, Ints, Seed
from beepaper.laws.parsing import NEGLIGIBLE as NEGLIGIBLE
from beepaper.laws.parsing import ClosedForm, Table, parse, trimmed
from beepaper.laws.rounding import running_sum

LawLike: TypeAlias = Any  # a Law, a discrete SciPy distribution, a mapping or a whole number

# A running sum that falls short of a level by this share of its tail is taken to reach it.
_TABLE_ERROR = 1e-12  # covers the error in the masses
_LAST_BITS = 3e-16  # covers only the rounding of their sum


class Law:
    """The law of a count, with SciPy's method names and broadcasting.

    Parameters
    ----------
    law
        A ``{value: probability}`` mapping, a discrete SciPy distribution (frozen, or a newer
        random variable), a whole number (a constant) or another `Law`.

    Examples
    --------
    >>> gap = Law({1: 0.5, 2: 0.25, 4: 0.25})
    >>> gap.mean(), gap.support()
    (2.0, (1, 4))
    >>> gap.cdf([1, 2, 3])
    array([0.5 , 0.75, 0.75])
    """

    _table: Table
    closed_form: ClosedForm | None = None  # so that Law(poisson(5)) is still known to be Poisson
    # `Panjer`, which sets this itself: it is a subclass, so this module cannot import it.
    _closed_family: ClassVar[Callable[[float, float], Law]]

    def __init__(self, law: LawLike) -> None:
        if isinstance(law, Law):
            self.closed_form, self._table = law.closed_form, (law.support()[0], law.masses)
        elif isinstance(parsed := parse(law, "law"), ClosedForm):
            self.closed_form, self._table = parsed, parsed.table()
        else:
            self._table = parsed

    @staticmethod
    def from_masses(first: int, masses: ArrayLike) -> Law:
        """The law with probabilities proportional to `masses` on first, first + 1, ..."""
        first = checks.whole("first", first)
        masses = checks.numbers("masses", masses, 0)
        if masses.ndim != 1 or not 0 < masses.sum() < math.inf:
            raise ValueError(
                f"masses must be a row of numbers with a sum above 0, got {reprlib.repr(masses)}"
            )
        law: Law = Law.__new__(Law)
        law._table = trimmed(first, masses)
        return law

    @property
    def values(self) -> Ints:
        """Every whole number of the support."""
        return self._table[0] + np.arange(len(self.masses))

    @property
    def masses(self) -> Floats:
        """The probability of each of `values`."""
        return self._table[1]

    def unwrapped(self) -> Law:
        """The same law, in its closed form if it was made from one."""
        return Law._closed_family(*self.closed_form) if self.closed_form else self

    def __repr__(self) -> str:
        return f"<Law with mean {self.mean():.6g} and standard deviation {self.std():.6g}>"

    def support(self) -> tuple[int, int]:
        """The smallest and largest value that the law's table holds."""
        first, masses = self._table
        return first, first + len(masses) - 1

    def pmf(self, k: ArrayLike) -> Any:
        """P(X = k)."""
        masses = self._look_up(np.concatenate([[0], self.masses, [0]]), k)
        is_fraction = np.floor(k) < np.asarray(k)
        return np.where(is_fraction, 0.0, masses)[()]

    def cdf(self, k: ArrayLike) -> Any:
        """P(X ≤ k)."""
        return self._look_up(self._cdf, k)

    def sf(self, k: ArrayLike) -> Any:
        """P(X > k), summed from the right so that small values stay accurate."""
        return self._look_up(self._sf, k)

    def ppf(self, q: ArrayLike) -> Any:
        """The smallest k with P(X ≤ k) ≥ q; NaN, as in SciPy, for q outside [0, 1]."""
        return self._quantile(np.asarray(q, dtype=float), _TABLE_ERROR)

    def median(self) -> float:
        """The smallest k with P(X ≤ k) ≥ ½."""
        return float(self.ppf(0.5))

    def interval(self, confidence: ArrayLike) -> tuple[Any, Any]:
        """The ends of a range that holds at least this probability, with equal tails left out."""
        held = checks.numbers("confidence", confidence, 0, 1)
        # As in SciPy, the lower tail is taken as it is computed: 1 − 0.95 is just over 0.05.
        return self._quantile((1 - held) / 2, _LAST_BITS), self.ppf((1 + held) / 2)

    def mean(self) -> float:
        """E X."""
        return float(self.values @ self.masses)

    def var(self) -> float:
        """Var X."""
        return float((self.values - self.mean()) ** 2 @ self.masses)

    def std(self) -> float:
        """The standard deviation."""
        return math.sqrt(self.var())

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        random_state: Seed = None,
        *,
        seed: Seed = None,
    ) -> Any:
        """Independent draws. `seed` is another name for SciPy's `random_state`."""
        if size is not None:
            size = tuple(checks.whole("size", n) for n in np.atleast_1d(size))
            checks.whole("size", math.prod(size), 0, checks.MAX_RESULT)
        return self._draw(checks.generator(seed if random_state is None else random_state), size)

    def cf(self, u: ArrayLike) -> Any:
        """The characteristic function E exp(iuX)."""
        return np.exp(self.log_pgf(special.expm1(1j * np.asarray(u, dtype=float))))[()]

    def _draw(self, rng: np.random.Generator, size: Any) -> Any:
        return self._table[0] + np.searchsorted(self._steps, rng.random(size), side="right")

    def _quantile(self, q: Floats, margin: float) -> Any:
        first, last = self.support()
        level = np.clip(q, 0, 1)
        # The margin keeps rounding from skipping a value whose cdf is exactly q.
        level = np.nextafter(level - margin * np.minimum(level, 1 - level), 0)
        k = np.where(q == 1, last, first + np.searchsorted(self._cdf[1:], level) - (q == 0))
        return np.where((q >= 0) & (q <= 1), k, np.nan)[()]

    def log_pgf(self, w: NDArray[Any]) -> NDArray[Any]:
        """log E (1 + w)^X. Taking the step w from 1 keeps the digits that matter near 1."""
        starts, blocks = self._blocks
        step = np.ravel(w)
        logs = np.empty_like(step)
        chunk = 2**20 // sum(blocks.shape)
        for at in range(0, len(step), chunk):
            part = step[at : at + chunk]
            powers = np.vander(1 + part, blocks.shape[1], increasing=True)
            inner = powers.real @ blocks.T
            if np.iscomplexobj(powers):  # by parts, or the whole table would be made complex
                inner = inner + 1j * (powers.imag @ blocks.T)
            outer = starts * special.log1p(np.where(part == -1, -1 + 1e-16, part))[:, None]
            top = outer.real.max(axis=1)  # factored out against overflow
            with np.errstate(divide="ignore"):
                total = (inner * np.exp(outer - top[:, None])).sum(axis=1)
                logs[at : at + chunk] = top + np.log(total)
        return logs.reshape(np.shape(w))

    def envelope(self, w: NDArray[Any]) -> Floats:
        """A bound on log |E (1 + w)^X| that falls along w = p (exp(iu) − 1), 0 ≤ u ≤ π."""
        roughness = np.abs(np.diff(self.masses, prepend=0, append=0)).sum()
        with np.errstate(divide="ignore"):
            by_parts = np.log(roughness / np.abs(w))  # Abel summation; sharp for smooth tables
        return np.asarray(np.minimum(self.log_pgf(np.abs(1 + w) - 1), by_parts))

    @cached_property
    def _blocks(self) -> tuple[Floats, Floats]:
        """The table in rows, so that a matrix product evaluates the generating function."""
        first, masses = self._table
        width = min(math.isqrt(np.count_nonzero(masses)), 256)
        rows = np.pad(masses, (0, -len(masses) % width)).reshape(-1, width)
        used = np.flatnonzero(rows.any(axis=1))
        return first + float(width) * used, rows[used]

    @cached_property
    def _steps(self) -> Floats:
        """Where a uniform draw passes from one value to the next. A plain sum is close enough."""
        return np.cumsum(self.masses[:-1])

    @cached_property
    def _cdf(self) -> Floats:
        """Each half is summed from its own end, so that both tails are accurate."""
        middle = np.searchsorted(np.cumsum(self.masses), 0.5)
        below, above = running_sum(self.masses[:middle]), running_sum(self.masses[:middle:-1])
        return np.maximum.accumulate(np.concatenate([[0], below, 1 - above[::-1], [1]]))

    @cached_property
    def _sf(self) -> Floats:
        return np.concatenate([[1], np.minimum(np.cumsum(self.masses[:0:-1]), 1)[::-1], [0]])

    def _look_up(self, column: Floats, k: ArrayLike) -> Any:
        """Read a column that starts one below the support; its end values hold beyond it."""
        if isinstance(k, np.ndarray) and k.dtype == np.int64:  # the common case, and much quicker
            return column.take(k - (self._table[0] - 1), mode="clip")
        row = np.clip(np.floor(np.asarray(k, dtype=float)) - self._table[0] + 1, 0, len(column) - 1)
        unknown = np.isnan(row)
        return np.where(unknown, np.nan, column[np.where(unknown, 0, row).astype(int)])[()]
