"""Numbers and dates as people spell them.

A column is read under every convention (decimal point or comma, day or month first), and each
cell rules out those that it does not fit. If the survivors disagree, the caller must choose.
"""

import math
import re
import reprlib
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from typing import TypeVar

from beepaper.readers.faults import Option
from beepaper.readers.grids import Number, is_blank, plain
from beepaper.readers.tables import Table

Convention = TypeVar("Convention")
Value = TypeVar("Value")

MONTHS = "january february march april may june july august september october november december"
A_YEAR = r"(19|20)\d\d([-/]\d+)?"  # or a season, such as 2023/24
LEAP_YEAR = 2000  # stands in for a missing year
REAL_DATES = "write real dates, like 2024-03-31"
DAY_ORDERS = Option("dayfirst", True), Option("dayfirst", False)
NUMBERS = {
    mark: re.compile(
        rf"[-+]?(?=[{mark}]?\d)(\d*|[1-9]\d?\d?([{group} '’]\d\d\d)+)([{mark}]\d*)?([eE][-+]?\d+)?"
    )
    for mark, group in (".,", ",.")
}
WEEKDAY_OR_TIME = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*"
    r"|( at |[t ])\d\d?:\d\d[-+\d:. ]*([ap]m ?)?([a-z]{1,4}|[a-z]+/[a-z_]+)?([-+][\d:]+)?$"
)


def read_amounts(table: Table, index: int, limit: float, percent: bool = False) -> dict[int, float]:
    amounts = read_numbers(table, index, percent)
    for row, amount in amounts.items():
        if not 0 <= amount <= limit:
            fault = "negative" if amount < 0 else f"over the limit of {limit:,.0f}"
            raise table.error(row, f"{amount:,.15g} under {table.headings[index]!r} is {fault}")
    return amounts


def read_whole_numbers(table: Table, index: int, low: int, high: int) -> dict[int, int]:
    numbers = read_numbers(table, index)
    for row, cell in table.column(index).items():
        if row not in numbers or numbers[row] % 1 or not low <= numbers[row] <= high:
            allowed = f"a whole number from {low} to {high}"
            raise table.error(row, f"{table.headings[index]!r} must be {allowed}, got {cell!r}")
    return {row: int(number) for row, number in numbers.items()}


def in_percent(table: Table, index: int) -> bool:
    return any("%" in plain(cell) for cell in table.column(index).values())


def read_numbers(table: Table, index: int, percent: bool = False) -> dict[int, float]:
    """The numbers in a column by row, without its blanks. `percent` expects % signs."""
    cells = {row: plain(cell) for row, cell in table.column(index).items() if not is_blank(cell)}
    kind, decimal = "a percentage" if percent else "a number", table.decimal
    if decimal:
        kind += f" with the decimal mark {decimal!r}"
    parse = _percentage if percent else number_in
    readings = _readings(table, cells, parse, [decimal] if decimal else [".", ","], kind)
    if row := _first_doubt(readings):
        (other_mark,) = set(".,") - set(cells[row])
        if not _groups_thousands(table, cells, other_mark):
            cause = f"{cells[row]!r} may be {readings['.'][row]:g} or {readings[','][row]:g}"
            raise table.error(row, f"{cause}; give the decimal mark with", Option("decimal"))
        return readings[other_mark]
    return readings.popitem()[1]


def read_dates(table: Table, index: int, dayfirst: bool | None, yearless: bool) -> dict[int, date]:
    """The dates in a column, by row. Those without a year fall in `LEAP_YEAR`."""
    cells = {row: plain(cell) for row, cell in table.labels(index).items()}
    kind = "a date with day, month and year, such as 2024-03-31"
    orders = [True, False] if dayfirst is None else [dayfirst]
    parse = _day_and_month if yearless else partial(_date, serial_zero=table.serial_zero)
    if yearless:
        kind = "a day and month, such as 18-Sep, as it must be when the year is given apart"
    elif any(all(_day_and_month(cell, order) for cell in cells.values()) for order in orders):
        cause = f"{cells[min(cells)]!r} is not a date. If these are days and months, pass"
        raise table.error(min(cells), cause, Option("year"))
    if dayfirst is not None:
        kind += f", with the {'day' if dayfirst else 'month'} first"
    readings = _readings(table, cells, parse, orders, kind)
    if row := _first_doubt(readings):
        cause = f"{cells[row]!r} is {readings[True][row]:%d %B} or {readings[False][row]:%d %B}"
        raise table.error(row, f"{cause}; say which, with", *DAY_ORDERS)
    dates = readings.popitem()[1]
    if yearless:
        return dates
    _check_swaps(table, cells, dates)
    if dayfirst is None and _may_start_with_year(cells, dates):
        cause = f"{cells[min(cells)]!r} may start with its year; write years in full, or pass"
        raise table.error(min(cells), cause, *DAY_ORDERS)
    return dates


def _check_swaps(table: Table, cells: dict[int, str], dates: dict[int, date]) -> None:
    """A spreadsheet that expects the other order swaps the dates it can, and leaves the rest."""
    made = [dates[row] for row, cell in cells.items() if re.match(r"\d{4}", cell)]
    if all(day.day <= 12 for day in made) and any(day.day != day.month for day in made):
        for row, cell in cells.items():
            if _date(cell, True) != _date(cell, False):
                cause = "is text among dates whose day and month a spreadsheet may have swapped"
                raise table.error(row, f"{cell!r} {cause}; check them all, and {REAL_DATES}")


def _may_start_with_year(cells: dict[int, str], dates: dict[int, date]) -> bool:
    """Whether dates like 24-03-14 make as much sense with the year first."""
    short = [re.match(r"(\d\d)\W\w+\W(\d\d)\b", cell) for cell in cells.values()]
    if not all(short):
        return False
    firsts, lasts = ({match[end] for match in short if match} for end in (1, 2))
    other = [day for cell in cells.values() if (day := _date(f"20{cell}", True))]
    in_order = [sorted(days) in (days, days[::-1]) for days in (other, list(dates.values()))]
    # Years vary less than days, and records are kept in order.
    return len(firsts) <= len(lasts) or (len(other) == len(cells) and in_order == [True, False])


def _readings(
    table: Table,
    cells: dict[int, str],
    parse: Callable[[str, Convention], Value | None],
    conventions: list[Convention],
    kind: str,
) -> dict[Convention, dict[int, Value]]:
    """The column under each convention that fits all of it."""
    readings: dict[Convention, dict[int, Value]] = {convention: {} for convention in conventions}
    decided_by = 0
    for row, cell in cells.items():
        for convention in list(readings):
            if (value := parse(cell, convention)) is not None:
                readings[convention][row] = value
            else:
                del readings[convention]
                decided_by = decided_by or row
        if not readings:
            if all(parse(cell, convention) is None for convention in conventions):
                raise table.error(row, f"{reprlib.repr(cell)} is not {kind}")
            raise table.error(
                row, f"{cell!r} is not written like {cells[decided_by]!r} in row {decided_by}"
            )
    return readings


def _first_doubt(readings: dict[Convention, dict[int, Value]]) -> int | None:
    one, *others = readings.values()
    return next((row for other in others for row in one if one[row] != other[row]), None)


def _groups_thousands(table: Table, cells: dict[int, str], other_mark: str) -> bool:
    """Whether the file shows that the likes of 1,234 in a column are whole numbers.

    Other columns cannot show the opposite: their 14.30 may be a time, and their 1.2 a label.
    """
    texts = " ".join(f"{c.value:g}" if isinstance(c, Number) else c for c in cells.values())
    # A program that wrote 1.8 as 1.800 would not write a bare 115, so the mark groups thousands.
    if re.search(r"[.,]\d\d0\b", texts) and re.search(r"(?<!\S)[1-9]\d?\d?(?!\S)", texts):
        return True
    spelt = {plain(c) for row in table.rows.values() for c in row if not isinstance(c, Number)}
    fits = ([mark for mark in ".," if number_in(cell, mark) is not None] for cell in spelt)
    return {marks[0] for marks in fits if len(marks) == 1} == {other_mark}


def number_in(cell: str, mark: str) -> float | None:
    if isinstance(cell, Number):
        value = cell.value
    elif NUMBERS[mark].fullmatch(cell):
        value = float(re.sub(rf"[^-+\deE{mark}]", "", cell).replace(",", "."))
    else:
        return None
    return value if math.isfinite(value) else None


def _percentage(cell: str, mark: str) -> float | None:
    value = number_in(cell.rstrip(" %"), mark)
    # Without its sign, 0.5 might be a half or half of one per cent.
    return value if value == 0 or (value and value < 1000 and cell.endswith("%")) else None


def _day_and_month(cell: str, dayfirst: bool) -> date | None:
    text = WEEKDAY_OR_TIME.sub("", cell.lower())
    # A workbook's number 1.1 may have been typed as 1.10.
    return _date(f"{text} {LEAP_YEAR}", dayfirst) if not isinstance(cell, Number) else None


def _date(cell: str, dayfirst: bool, serial_zero: date = Table.serial_zero) -> date | None:
    text = WEEKDAY_OR_TIME.sub("", cell.lower())
    if serial := re.fullmatch(r"([1-7]\d{4})([.,]\d+)?", text):
        return serial_zero + timedelta(int(serial[1]))
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)(\.0)?$", r"\1-\2-\3", text)
    parts = re.findall(
        r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b|[年月日]", " ", text)
    )
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        year, month, day = parts
    elif parts[1].isalpha() or (dayfirst and parts[0].isdigit()):
        day, month, year = parts
    else:
        month, day, year = parts
    named = [n for n, name in enumerate(MONTHS.split(), 1) if name.startswith(month)]
    try:
        century = 0 if len(year) != 2 else 2000 if int(year) < 69 else 1900
        found = date(century + int(year), named[0] if len(named) == 1 else int(month), int(day))
    except (ValueError, OverflowError):
        return None
    return found if 1800 <= found.year <= 2200 else None
