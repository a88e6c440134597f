"""The one calendar: years of 365 days, in which 29 February counts as the 28th."""

import datetime
from typing import Any, SupportsInt

import numpy as np
import pandas as pd

from beepaper.seasons import YEAR


def day_numbers(dates: Any) -> Any:
    """Days since the year 0, for a timestamp or a column's `.dt`."""
    leap_day_passed = dates.is_leap_year & (dates.day_of_year >= 60)
    return np.asarray(YEAR * dates.year + dates.day_of_year - 1 - leap_day_passed, dtype=int)


def day_number(date: Any) -> int:
    try:
        if not isinstance(date, datetime.date | np.datetime64):
            date = datetime.datetime.fromisoformat(date)  # which never guesses day or month
        return int(day_numbers(pd.Timestamp(date)))
    except (TypeError, ValueError):
        raise ValueError(f"date must be a date such as '2025-03-20', got {date!r}") from None


def day_of_year(day: SupportsInt) -> str:
    date = datetime.date(2001, 1, 1) + datetime.timedelta(int(day) % YEAR)
    return f"{date.day} {date:%B}"
