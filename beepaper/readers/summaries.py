"""Rows that total or average the others. A label such as Mean is not enough: values must fit."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from beepaper.readers.grids import is_blank, plain
from beepaper.readers.spellings import WEEKDAY_OR_TIME, number_in, read_numbers
from beepaper.readers.tables import Table

STATISTICS: dict[str, Callable[..., Any]] = {
    r"(grand |sub)?totals?|sum": pd.Series.sum,
    r"mean|average": pd.Series.mean,
    r"median": pd.Series.median,
    r"s\.?d|std|stdev|standard": pd.Series.std,
    r"s\.?e(\.?m)?|std|standard": pd.Series.sem,
    r"cv": lambda values: values.std() / values.mean(),
    r"n|count": pd.Series.count,
    r"min": pd.Series.min,
    r"max": pd.Series.max,
}
STATISTIC = re.compile(rf"({'|'.join(STATISTICS)})\b\D*", re.IGNORECASE)


def unexplained(
    table: Table, labels: dict[int, str], what: list[int], keys: Iterable[int]
) -> list[int]:
    """The rows in `labels` whose values in the columns `what` are not that statistic.

    It may be of the rows just above, of all others, or of those that agree in one of the `keys`.
    """
    others = table.keep(row for row in table.rows if row not in labels)
    values = pd.DataFrame(
        {i: pd.Series(read_numbers(others, i), dtype=float) for i in what}
    ).sort_index()
    names = [
        pd.Series(table.labels(index)).str.lower().replace(WEEKDAY_OR_TIME, "", regex=True)
        for index in keys
    ]
    blocks = pd.Series([row in labels for row in table.rows], list(table.rows)).cumsum()

    def is_shown(row: int) -> bool:
        groups = [blocks == blocks[values.index[values.index < row]].max(), blocks >= 0]
        groups += [name == name[row] for name in names]
        cells = {i: cell for i in what if not is_blank(cell := table.keep([row]).column(i)[row])}
        return any(
            all(_rounds_to(statistic(values[i][group]), cell) for i, cell in cells.items())
            for pattern, statistic in STATISTICS.items()
            if re.match(rf"(?i)({pattern})\b", labels[row])
            for group in groups
        )

    return [row for row in labels if not is_shown(row)]


def _rounds_to(value: float, cell: str) -> bool:
    text = plain(cell)
    places = len(re.sub(r"^[^.,]*[.,]?", "", text))
    readings = (number_in(text, mark) for mark in ".,")
    return any(abs(value - shown) <= 0.51 * 10**-places for shown in readings if shown is not None)
