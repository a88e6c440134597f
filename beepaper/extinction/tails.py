"""Each day's risk for any batches and gaps, with its relative accuracy, by the better method."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from beepaper import checks
from beepaper.engine.inversion import BatchSum, TooLarge
from beepaper.extinction import tabulating
from beepaper.extinction.tilting import Tilted
from beepaper.extinction.windows import TooSmall

_QUICK, HOPELESS = 0.005, 1e-5  # shares of the tilted histories that are kept
_TABLE_STEPS = 1e11  # for all days together: about a quarter of a minute


class Tail(NamedTuple):
    least: float
    most: float
    too_small: TooSmall | None = None  # None if its histories cannot be drawn


def tails(days: Mapping[int, BatchSum], largest: int, minor: float, tiny: float) -> dict[int, Tail]:
    """Bounds on P(size ≤ largest) for each day.

    Chernoff's bound will do where it is `tiny`, or under the share `minor` of the worst day's risk.
    """
    found = {day: Tail(0, batches.chernoff(largest)) for day, batches in days.items()}
    worst, steps_left = 0.0, _TABLE_STEPS
    for day in sorted(days, key=lambda day: -found[day].most):
        if found[day].most <= max(minor * worst, tiny):
            break
        batches, kept = days[day], 0.0
        with suppress(TooLarge):  # then the tables or Chernoff's bound must serve
            tilted = Tilted(batches, largest)
            kept = tilted.kept
            found[day] = Tail(tilted.least, tilted.most, tilted if kept > HOPELESS else None)
        if kept < _QUICK and len(batches.eggs) * largest < checks.MAX_TABLE:
            steps = tabulating.steps(batches, largest)
            if steps < steps_left:
                table = tabulating.Tabulated(batches, largest)
                found[day] = Tail(table.least, min(table.most, found[day].most), table)
                steps_left -= steps
        worst = max(worst, found[day].least)
    return found
