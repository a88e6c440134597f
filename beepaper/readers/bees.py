"""Survival from one row for each bee, some of whom may be censored: lost, or still alive."""

import re
from collections import Counter
from dataclasses import replace
from itertools import takewhile

import numpy as np
import pandas as pd
from scipy import stats

from beepaper.checks import MAX_LIFETIME, Floats
from beepaper.readers import doubts, slips
from beepaper.readers.faults import Option
from beepaper.readers.headings import CAGES, DIED, FLAGS, LIFESPANS, LIVED
from beepaper.readers.rows import NOT_DATA, warn_of_dropped
from beepaper.readers.spellings import in_percent, read_amounts, read_numbers
from beepaper.readers.summaries import STATISTIC, unexplained
from beepaper.readers.tables import Table

TALLIES = r"^(n|no|count|number|freq\w*|bees|workers|percent\w*|%|proportion)\b"
YES = {"1", "1.0", "1.00", "true", "t", "yes", "y", "x", "ja"}
NO = {"0", "0.0", "0.00", "false", "f", "no", "n", "nein"}
AVERAGE = r"(?i)mean|average|median"
ASK = "Say whether 1 means that she died, with"
WEEK = 7


def kaplan_meier(ages: Floats, died: Floats, at: Floats) -> Floats:
    """1, and then the share that outlives each age in `at`, as a bee censored at it does."""
    sample = stats.CensoredData.right_censored(ages, died == 0)
    return np.append(1, stats.ecdf(sample).sf.evaluate(at))


def has_a_row_for_each_bee(table: Table, when: int, what: int) -> bool:
    """Counts of 0 and 1 look like flags, so something else must show that the rows are bees."""
    ids = table.roles["bee"]
    if ids and table.words(ids[0]) != "id" and not _repeat(table, ids[0]):
        return True
    counts = re.search("deaths|survivors", table.words(what))
    other_signs = ids or table.matching(LIFESPANS) or _repeat(table, when)
    return _look_like_flags(table, what) and not counts and bool(other_signs)


def bee_rows(table: Table) -> Table:
    """Drop notes and statistics. A bee may have a label like SD, and then her value shows it."""
    slips.check_widths(table)
    own = [table.column(index) for index in table.roles["lifetime"] + table.roles["bee"]]
    table = table.keep(
        row
        for row, cells in table.rows.items()
        if re.search(r"\d", "".join(cells)) and (len(own) == 1 or any(some[row] for some in own))
    )
    labels = table.column(0)
    unique = [label for label, times in Counter(labels.values()).items() if times == 1]
    statistics = set(filter(STATISTIC.fullmatch, unique))
    footer = set(takewhile(lambda row: labels[row] in statistics, reversed(labels)))
    start = min((row for row in footer if re.match(AVERAGE, labels[row])), default=np.inf)
    no_bees = {row for row, label in labels.items() if row >= start or NOT_DATA.fullmatch(label)}
    if {label.isdigit() for row, label in labels.items() if row not in footer} == {True}:
        no_bees |= footer  # the bees have numbers
    suspects = {row: labels[row] for row in sorted(no_bees | footer)}
    doubtful = set(unexplained(table, suspects, table.roles["lifetime"], table.matching(CAGES)))
    warn_of_dropped(table, sorted(doubtful & no_bees))
    return table.keep(sorted(labels.keys() - no_bees - (footer - doubtful)))


def with_flags(table: Table, sure: bool) -> Table:
    """Give each column of flags the role `died` or `censored`, and query any other like them."""
    flags = {role: list(table.roles.get(role, [])) for role in ("died", "censored")}
    told = flags.keys() & table.roles.keys()
    options = [table.naming(role) for role in flags]
    for index in table.spare():
        words = table.words(index).removeprefix("is ")
        role = "censored" if re.fullmatch(f"{LIVED}|cens|censor", words) else "died"
        if not re.search(FLAGS, words) or table.columns.get(role, "") is None:
            continue
        says = re.fullmatch(f"{DIED}|{LIVED}|event observed|dea(th|d) flag", words)
        if not says and set(map(str.lower, table.column(index).values())) & (YES | NO):
            raise table.column_error(index, f"does not say what 1 means. {ASK}", *options)
        if not told & table.columns.keys() or _look_like_flags(table, index):
            flags[role].append(index)
    table = replace(table, roles=table.roles | flags)
    suspects = [index for index in table.matching(f"cens|{LIVED}") if index in table.spare()]
    if not any(flags.values()):  # a column that never changes tells no bees apart
        suspects += [i for i in table.spare() if len(set(table.column(i).values())) > 1]
    suspects = [index for index in sorted(set(suspects)) if _look_like_flags(table, index)]
    if suspects and not (sure or told):
        cause = f"may flag censored bees; if not, name None as 'censored'. {ASK}"
        _query(table, suspects, cause, *options)
    return table


def survival(table: Table, sure: bool) -> tuple[list[int], Floats]:
    """Ages, and the share alive at each."""
    (when,) = table.roles["lifetime"]
    lengths = read_amounts(table, when, MAX_LIFETIME)
    if blank := table.rows.keys() - lengths.keys():
        raise table.error(min(blank), "no age; give the last at which she was seen, and a flag")
    for row in filter(None, (_repeat(table, ids) for ids in table.roles["bee"])):
        raise table.error(row, "the same bee as an earlier row; keep only her last")
    if not sure:
        _check_rows_are_bees(table, when, pd.Series(lengths))
    _warn_of_unlikely_lives(table, pd.Series(lengths))
    died = np.ones(len(lengths))
    for role in "died", "censored":
        for index in table.roles[role]:
            died *= _died(table, index, role)
    if not died.any():
        raise table.error(table.header_row, "no bee died, so there is nothing to estimate")
    ages = np.floor(list(lengths.values()))
    last = int(ages.max() + died[ages == ages.max()].any())  # the last age whose share is known
    return list(range(last + 1)), kaplan_meier(ages, died, np.arange(last, dtype=float))


def _check_rows_are_bees(table: Table, when: int, lengths: pd.Series) -> None:
    if re.search(r"\b(at|first)\b(?! (death|last))", table.words(when)):
        _query(table, [when], "is no lifetime; pass", table.naming("lifetime"))
    counts = [index for index in table.matching(TALLIES) if index in table.spare()]
    if not any(table.words(ids) != "id" for ids in table.roles["bee"]):
        counts += [index for index in table.spare() if _counts_a_cage(table, index, lengths)]
    if counts:
        cause = "may count bees. If a row is an age, say which column holds survivors or deaths"
        options = Option("columns"), Option("holds", "lifetimes")
        _query(table, sorted(set(counts)), f"{cause}, or else that it is a bee, with", *options)


def _counts_a_cage(table: Table, index: int, ages: pd.Series) -> bool:
    """Whether a column only falls with age, as survivors do, or the ages are those of a census."""
    try:
        values = pd.Series(read_numbers(table, index, in_percent(table, index)), dtype=float)
    except ValueError:
        return False
    turns = ages.groupby(ages).cumcount()  # each cage may list the ages again
    steps = values.reindex(ages.sort_values().index).dropna().groupby(turns).diff().dropna()
    apart = np.diff(np.unique(ages))
    is_even = len(apart) > 1 and len(set(apart)) == 1 and ages.value_counts().nunique() == 1
    from_start = len(apart) > 1 and ages.min() <= 1
    falls = (steps < 0).sum() * (steps <= 0).all()
    if falls and (is_even or from_start or falls >= max(4, len(steps) / 2)):
        return True
    return bool(is_even and from_start and steps.any() and not _look_like_flags(table, index))


def _warn_of_unlikely_lives(table: Table, lengths: pd.Series) -> None:
    """A formula that subtracts dates gives 0 for a missing one, and adds a mistyped year."""
    zeros, others = lengths[lengths == 0], lengths[lengths > 0].sort_values()
    if len(zeros) > 2 and others.min() > WEEK:
        cause = f"{len(zeros)} bees have a lifetime of 0, and the next is {others.min():g} days"
        table.warn(zeros.index[0], f"{cause}; remove any that were not followed")
    for row in others.index[others.diff() > doubts.NEARLY_A_YEAR][:1]:
        table.warn(row, f"{others[row]:,g} days is far beyond the others; check its dates")
    if table.filters.keys() & {*table.roles["hive"], *table.matching("^cage")}:
        doubts.warn_of_mixed_hives(table, lengths.to_frame().assign(hive=""), by_values=False)


def _query(table: Table, indices: list[int], cause: str, *options: Option) -> None:
    """A guess that is in doubt is refused. The caller's own word gets a warning."""
    cause = f"{' or '.join(map(repr, table.listed(indices)))} {cause}"
    if "lifetime" not in table.columns:
        raise table.error(table.header_row, cause, *options)
    table.warn(table.header_row, cause, *options)


def _look_like_flags(table: Table, index: int) -> bool:
    values = {cell.lower() for cell in table.column(index).values()} - {""}
    words = any(re.search(rf"\b(dead|died|{LIVED})\b", text) for text in values)
    return words or (bool(values) and values <= YES | NO and values != {"f"})  # F may be her sex


def _repeat(table: Table, index: int) -> int | None:
    """The first row that repeats a value of this column within one cage or hive."""
    cages = [*table.matching(CAGES), *table.roles["hive"], *table.filters]
    keys = zip(*(table.labels(i).values() for i in (index, *cages)), strict=True)
    first: dict[object, int] = {}
    rows = zip(table.rows, keys, strict=True)
    return next((row for row, key in rows if key[0] and first.setdefault(key, row) < row), None)


def _died(table: Table, index: int, role: str) -> list[bool]:
    found = []
    for row, cell in table.column(index).items():
        value = cell.lower() or ("0" if role == "censored" else "")
        if re.fullmatch(rf"dead|died|death|{LIVED}", value):
            found.append(value.startswith("d"))
        elif value in YES | NO:
            found.append((value in YES) == (role == "died"))
        else:
            raise table.error(row, f"{cell!r} is no flag; write 1 or 0, or 'dead' or 'censored'")
    return found
