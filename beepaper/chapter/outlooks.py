"""How the two reports write a number of bees and a date, and released names of `apiary`."""

import pandas as pd

from beepaper.apiary.outlooks import forecast_hives, last_round, next_round  # noqa: F401
from beepaper.chapter import numbers


def bees(count: float) -> str:
    """To two digits, and never finer than hundreds."""
    return f"{float(f'{round(count, -2):.2g}'):,.0f}"


def in_full(date: pd.Timestamp) -> str:
    return f"{date.day}\u00a0{date:%B %Y}"


def percent(chance: float) -> str:
    """Not a plain import, since the released argument is named `chance`."""
    return numbers.percent(chance)
