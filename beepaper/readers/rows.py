"""Which rows hold data, which of them the caller chose, and of which hive each is."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise
from numbers import Real
from typing import TypeAlias

from beepaper.readers import slips
from beepaper.readers.faults import Option
from beepaper.readers.grids import BLANKS, Number, as_cell, is_blank, plain
from beepaper.readers.headings import named
from beepaper.readers.summaries import unexplained
from beepaper.readers.tables import Table

Hive: TypeAlias = str | int | Mapping[str, str | int] | None  # a name, or {heading: name}

NOT_DATA = re.compile(r"((grand |sub)?totals?|sum|mean|average)\b", re.IGNORECASE)
RAISED_OR_LOWERED = re.compile("[¹²³⁰-ₜ]")
GARBLED = re.compile("[À-ÿ]{3}|[ÂÃ][^ -~]|\ufffd")
MOST_LISTED = 50  # names in an error


def data_rows(table: Table, when: int, what: list[int]) -> Table:
    """Drop notes and totals, and check that no value has slipped into another column."""
    kept: list[int] = []
    totals = {}
    columns = [table.column(index) for index in what]
    names = [table.labels(index) for index in table.roles["hive"]]
    several = any(
        len(_spellings(some).keys() - {(blank,) for blank in BLANKS}) > 1 for some in names
    )
    for row, time in table.labels(when).items():
        values, label = [column[row] for column in columns], time or table.rows[row][0]
        of_no_hive = several and all(is_blank(some[row]) for some in names)
        is_note = all(map(is_blank, values)) and (of_no_hive or not time[:1].isdigit())
        if is_note or (label.lower() == "initial" and not kept):  # BeePop+'s state before day 1
            continue
        as_hives = [some[row] for some in names if NOT_DATA.fullmatch(some[row])]
        if NOT_DATA.match(label) or as_hives:
            totals[row] = [*as_hives, label][0]
        elif not re.search(r"\d", time + "".join(values)):
            text = next(value for value in values if not is_blank(value))
            advice = "move any second table away" if kept else "units belong in the row of headings"
            raise table.error(row, f"{text!r} is not a number; {advice}")
        kept.append(row)
    data = _with_some_value(table.keep(row for row in kept if row not in totals), what)
    slips.check_widths(data)
    for index in what:
        slips.check_thousands(data, index)
        slips.check_short_rows(data, index)
    if totals:
        keys = [when, *table.roles["hive"]]
        warn_of_dropped(table, unexplained(table.keep(kept), totals, what, keys))
    return data


def warn_of_dropped(table: Table, rows: list[int]) -> None:
    if rows:
        cause = f"rows {rows[:MOST_LISTED]} are labelled as totals or statistics, and were left out"
        table.warn(rows[0], f"{cause}. They do not fit the others; rename any that are data")


def chosen_rows(table: Table, what: list[int], hive: Hive = None) -> Table:
    """Apply `where=` and `hive=`, before any row is judged."""
    for index, wanted in table.filters.items():
        table = _with_values(table, index, wanted, what)
    return _with_some_value(table if hive is None else _of_hive(table, hive, what), what)


def _with_some_value(table: Table, what: list[int]) -> Table:
    if all(is_blank(cell) for index in what for cell in table.column(index).values()):
        raise table.column_error(what[0], "has no values" + " in these rows" * bool(table.filters))
    return table


def _with_values(table: Table, index: int, wanted: list[object], what: list[int]) -> Table:
    is_hive = index in table.roles["hive"]
    cells = _filled(table.labels(index)) if is_hive else table.labels(index)
    with_data = {row for i in what for row, cell in table.column(i).items() if not is_blank(cell)}
    data = [row for row in sorted(with_data) if not any(map(NOT_DATA.fullmatch, table.rows[row]))]
    if (blank := [row for row in data if not cells[row]]) and all(map(as_cell, wanted)):
        cause = f"{table.headings[index]!r} is blank"
        if cells[data[0]] and not any(cells[one] and cells[two] for one, two in pairwise(data)):
            raise table.error(blank[0], f"{cause}; fill it in on every row")  # it heads its blocks
        if is_hive:
            table.warn(blank[0], f"{cause}, so rows {blank[:MOST_LISTED]} were left out")
    # A stray separator may have pushed a wanted row's value into the next column.
    texts = set(map(as_cell, wanted))
    slips.check_widths(table.keep(row for row in data if texts & {*table.rows[row][index:][:2]}))
    found = [(value, _rows_of(cells, value)) for value in wanted]
    for value in [value for value, rows in found if not rows] if wanted else [wanted]:
        known = list(dict.fromkeys(cells.values()))[:MOST_LISTED]
        raise table.column_error(index, f"has no {value!r} in these rows, but has {known}")
    return table.keep(sorted({row for _, rows in found for row in rows}))


def _of_hive(table: Table, hive: Hive, what: list[int]) -> Table:
    """A name may stand in any column of hives."""
    indices = table.roles["hive"]
    if isinstance(hive, Mapping) and len(hive) == 1:
        ((heading, hive),) = hive.items()
        indices = named(table.headings, str(heading))
    if not isinstance(hive, str | int):
        raise TypeError(f"hive must be a name, got {hive!r}; where= chooses by several columns")
    if not indices:
        cause = f"no column of hives among {table.headings}; in place of hive=, pass"
        raise table.error(table.header_row, cause, Option("where", {"its heading": hive}))
    index = next((i for i in indices if _rows_of(table.labels(i), hive)), indices[-1])
    table = _with_values(table, index, [hive], what)
    return replace(table, filters=table.filters | {index: [hive]})


def _key(name: str) -> tuple[str, ...]:
    """Case and the width of characters make no other name, but A¹ is not A²."""
    return plain(name).casefold(), *RAISED_OR_LOWERED.findall(name)


def _composed(name: str) -> str:
    """With an accent and its letter as one character. A `Number` is ASCII, and keeps its type."""
    return name if name.isascii() else unicodedata.normalize("NFC", name)


def _spellings(labels: dict[int, str]) -> dict[tuple[str, ...], str]:
    """Each hive's name, as first spelt."""
    names = reversed(dict.fromkeys(labels.values()))
    return {_key(name): _composed(name) for name in names if name and not NOT_DATA.fullmatch(name)}


def _filled(labels: dict[int, str]) -> dict[int, str]:
    """A blank can only mean the one hive of the file."""
    spelt = _spellings(labels)
    blank = next(iter(spelt.values())) if len(spelt) == 1 else ""
    return {row: spelt.get(_key(name), name or blank) for row, name in labels.items()}


def _rows_of(cells: dict[int, str], value: object) -> list[int]:
    """The rows with this value as written. Failing that, 7 finds the one name like 007 or 7.0."""
    text = as_cell(value)
    wanted = {cell for cell in set(cells.values()) if _key(cell) == _key(text)}
    if not wanted:
        numbers = {
            cell
            for cell in cells.values()
            if isinstance(cell, Number) or isinstance(value, Real)
            if re.fullmatch(r"\d+(\.\d+)?", cell) and f"{float(cell):.15g}" == text
        }
        wanted = numbers if len(numbers) == 1 else set()
    return [row for row, cell in cells.items() if cell in wanted]


def hive_names(table: Table, index: int) -> dict[int, str]:
    """Each row's hive."""
    names = _filled(table.labels(index))
    for row in [row for row in names if GARBLED.search(names[row])][:1]:
        table.warn(row, f"{names[row]!r} looks garbled; set", Option("encoding"))
    first, *later = table.labels(index).values()
    if len(later) > 1 and set(later) == {"NA"} != {first}:
        cause = f"has 'NA', which is read as a hive's name; if it only repeats {first!r}, pass"
        table.warn_of(index, cause, table.naming("hive", None))
    known = set(names.values())
    if len(known) > 1 and (blank := [row for row in names if not names[row]]):
        raise table.error(blank[0], f"{table.headings[index]!r} is blank; name each row's hive")
    for name in sorted(name for name in known if name[-1:] in ".,;:" and name[:-1] in known - {""}):
        table.warn_of(index, f"has both {name[:-1]!r} and {name!r}, which are read as two hives")
    return names


def check_one_hive(table: Table) -> None:
    known = {i: list(dict.fromkeys(hive_names(table, i).values())) for i in table.roles["hive"]}
    if mixed := [index for index, names in known.items() if len(names) > 1]:
        listed = ", and ".join(f"{table.headings[i]!r} has {known[i][:MOST_LISTED]}" for i in mixed)
        raise table.error(table.header_row, f"{listed}; choose one hive with", Option("where"))
