"""The date of each row: from dates, from days of the year, or from the days of a study."""

import calendar
import re
from collections import defaultdict
from datetime import date, timedelta

import pandas as pd

from beepaper import checks
from beepaper.readers.faults import Option
from beepaper.readers.grids import plain
from beepaper.readers.headings import DATE, DAY, DAY_OF_YEAR, NOT_DAYS, YEARLY
from beepaper.readers.spellings import A_YEAR, LEAP_YEAR, REAL_DATES, read_dates, read_whole_numbers
from beepaper.readers.tables import Table

LONGEST_STEP = 300  # days between rows without a year; more suggests that they are out of order
SAME_SEASON = 60  # days
START, YEAR = Option("start"), Option("year")


def row_dates(
    table: Table,
    dayfirst: bool | None,
    year: int | None,
    start: str | date | None,
    hives: dict[int, str] | None = None,
) -> dict[int, date]:
    """`hives` is given by a reader that needs true years, and not only the day of the year."""
    if dayfirst not in (None, True, False):
        raise TypeError(f"dayfirst must be True, False or None, got {dayfirst!r}")
    year = None if year is None else checks.whole("year", year, 1800, 2200)
    (index,) = table.roles["date"]
    first, years = plain(table.labels(index)[min(table.rows)]), {}
    for column in table.roles["year"]:
        if year or (start and len(set(table.labels(column).values())) > 1):
            raise table.column_error(column, "gives the years; omit", YEAR if year else START)
        if len(re.findall(r"\d+|[^\W\d]+", first)) < 3 and not re.match(r"\d{5}", first):
            years = read_whole_numbers(table, column, 1 if hives is None else 1800, 2200)

    if not re.fullmatch(r"-?\d{1,4}(\.0+)?" if year else r"-?\d{1,4}([.,]\d+)?", first):
        if start is not None:
            raise table.column_error(index, "holds dates, not days of a study; omit", START)
        dates = read_dates(table, index, dayfirst, yearless=bool(year or years))
        if not years:
            _warn_of_other_years(table, dates)
        years = _roll_over(table, dates, year, hives or {}) if year else years
        for row in years:
            if f"{dates[row]:%d%m}" == "2902" and not calendar.isleap(years[row]):
                raise table.error(row, f"the year {years[row]} has no 29 February")
        return {row: day.replace(year=years.get(row, day.year)) for row, day in dates.items()}

    days = _day_numbers(table, index)
    if start is not None:
        try:
            day_one = date.fromisoformat(str(start)[:10])
        except ValueError:
            raise ValueError(f"start must be a date like '2024-05-01', got {start!r}") from None
        return {row: day_one + timedelta(day - 1) for row, day in days.items()}
    _check_days_of_year(table, index, days, lacks_year=hives is not None and not (year or years))
    if year:
        in_year = {row: date(LEAP_YEAR, 1, 1) + timedelta(day - 1) for row, day in days.items()}
        years = _roll_over(table, in_year, year, hives or {})
    years = years or dict.fromkeys(days, LEAP_YEAR if 366 in days.values() else LEAP_YEAR + 1)
    for row, day in days.items():
        if day > 365 + calendar.isleap(years[row]):
            raise table.error(row, f"the year {years[row]} has no day {day}")
    return {row: date(years[row], 1, 1) + timedelta(day - 1) for row, day in days.items()}


def _warn_of_other_years(table: Table, dates: dict[int, date]) -> None:
    """A column of years may name a season, which starts or ends half a year outside its year."""
    for index in table.roles["year"]:
        for row, cell in table.labels(index).items():
            if not re.fullmatch(r"\d{4}", cell):
                continue
            day = dates[row]
            month = 12 * (day.year - int(cell)) + day.month  # January of the named year is 1
            if not -6 < month <= 18:
                cause = f"{table.headings[index]!r} and the date disagree, with {cell} and {day}"
                return table.warn(row, f"{cause}; a spreadsheet may have added the date's year")


def _day_numbers(table: Table, index: int) -> dict[int, int]:
    """Numbers under a heading for time are often no days at all."""
    words = table.words(index)
    if re.search(NOT_DAYS, words.replace("year", "")):
        raise table.column_error(index, "must be in days")
    days = read_whole_numbers(table, index, -1000, 20_000)
    for month in table.matching(r"\b(mon|month|monat|mois|mes)$") * (max(days.values()) <= 31):
        cause = "suggests that day and month are apart; join them in a 'date' column"
        table.warn_of(month, cause, refuse=table.words(month) in ("month", "monat", "mois", "mes"))
    for other in table.spare() if "date" not in table.columns else []:
        cells = set(table.column(other).values())
        if len(cells) > 1 and all(re.fullmatch(r"\d+([-/.])\w+\1\d+", cell) for cell in cells):
            cause = f"holds numbers, and {table.headings[other]!r} dates; to use those, pass"
            table.warn_of(index, cause, table.naming("date", table.headings[other]))
    if re.search(f"{DAY}|{DAY_OF_YEAR}", words):
        return days
    seen = sorted(set(days.values()))
    halves = [divmod(day, 100) for day in seen]
    for pairs in halves, [pair[::-1] for pair in halves]:
        if all(1 <= month <= 12 and 1 <= day <= 31 for month, day in pairs):
            cause = f"has {seen[-1]}, which may be a month and day run together; {REAL_DATES}"
            table.warn_of(index, cause, refuse=seen[-1] > 366 and bool(re.search(DATE, words)))
            break
    if len(seen) > 1 and seen[0] <= 1 and seen[-1] - seen[0] < min(len(seen), 60):
        table.warn_of(index, f"may number the visits or weeks, and not days; if so, {REAL_DATES}")
    return days


def _check_days_of_year(table: Table, index: int, days: dict[int, int], lacks_year: bool) -> None:
    if lacks_year:
        cause = f"holds numbers, and no dates; {REAL_DATES}. If it counts days, say from when with"
        raise table.column_error(index, cause, START, YEAR)
    advice = "for days of a study, give the date of day 1 with"
    for row, day in days.items():
        if not 1 <= day <= 366:
            cause = f"{day} under {table.headings[index]!r} is no day of the year, from 1 to 366"
            raise table.error(row, f"{cause}; {REAL_DATES}, or {advice}", START)
    if re.search(r"study|trial|experiment|after|since|post", table.words(index)):
        table.warn_of(index, f"is read as the day of the year; {advice}", START)


def _roll_over(
    table: Table, dates: dict[int, date], year: int, hives: dict[int, str]
) -> dict[int, int]:
    """The year of each day and month: the next one whenever a hive's dates go back."""
    in_year = pd.Series({row: day.timetuple().tm_yday - 1 for row, day in dates.items()})
    _check_restarts(table, in_year, pd.Series(hives or "", in_year.index))
    visits: dict[str | None, dict[int, int]] = defaultdict(dict)  # days since the first New Year
    for row, number in zip(dates, in_year, strict=True):
        earlier = visits[hives.get(row)]
        backwards = reversed(earlier.values())
        last = next(backwards, number)
        again = last // 366 > next(backwards, last) // 366
        if number < last % 366 and (again or (number - last) % 366 > LONGEST_STEP):
            cause = f"{dates[row]:%d %B} is before the hive's last row, or a year after"
            raise table.error(row, f"{cause}; name each hive, and sort the rows or write the years")
        earlier[row] = last + (number - last) % 366

    # A hive that joins after New Year goes in the year that keeps it closest to the fullest record.
    fullest = list(max(visits.values(), key=len).values())
    found: dict[int, int] = {}
    for numbers in visits.values():
        first, last = min(numbers.values()), max(numbers.values())
        spans = [max(last + s, fullest[-1]) - min(first + s, fullest[0]) for s in (0, 366)]
        found |= {row: year + n // 366 + (spans[1] < spans[0]) for row, n in numbers.items()}
    if fullest[-1] - fullest[0] > 2 * 366:
        cause = f"the dates of one hive run on for {max(found.values()) - year + 1} years"
        table.warn(None, f"{cause}; if they are of several hives, name each one's rows")
    return found


def _check_restarts(table: Table, in_year: pd.Series, hives: pd.Series) -> None:
    """Blocks of rows that each have their own label, and start in the same season, are hives."""
    elapsed = (in_year.groupby(hives).diff() % 366).groupby(hives).cumsum().fillna(0)
    for index in set(table.labelling()) - set(table.matching(YEARLY)):
        labels = pd.Series({row: cell or None for row, cell in table.labels(index).items()}).ffill()
        starts = ~pd.DataFrame({"hive": hives, "label": labels}).duplicated()
        changes = labels != labels.groupby(hives).shift()
        steps = elapsed[starts].groupby(hives).diff().dropna()
        restarts = steps[(steps - 366).abs() <= SAME_SEASON]
        are_years = labels.astype(str).str.fullmatch(A_YEAR).all()
        if starts.equals(changes) and 2 * len(restarts) > len(steps) and not are_years:
            row = restarts.index[0]
            cause = f"the dates start again where {table.headings[index]!r} changes"
            advice = "write the years, or if it names hives, say so with"
            raise table.error(row, f"{cause} to {labels[row]!r}; {advice}", *table.parting())
