"""Survival from a table with one row for each age, which counts the survivors or the deaths."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from beepaper.checks import MAX_LIFETIME, Floats
from beepaper.readers import doubts
from beepaper.readers.bees import kaplan_meier
from beepaper.readers.grids import is_blank
from beepaper.readers.headings import CENSORED, DEATHS, PLAIN_SURVIVORS, SURVIVORS, matching
from beepaper.readers.roles import only
from beepaper.readers.spellings import in_percent, read_amounts, read_numbers, read_whole_numbers
from beepaper.readers.tables import Table

MOST_BEES = 1_000_000
COUNTS = {"survivors": SURVIVORS, "deaths": DEATHS}


def kind_by_heading(table: Table, index: int) -> str:
    says = _kinds(table, index)
    if len(says) != 1:
        calls = (table.naming(kind, table.headings[index]) for kind in COUNTS)
        raise table.column_error(index, "may hold survivors or deaths; say which, with", *calls)
    return says[0]


def counted(table: Table) -> int:
    """The column that the law comes from."""
    return table.roles[_kind(table)][0]


def _kind(table: Table) -> str:
    """Survivors are preferred to deaths, but they fall by the censored bees too."""
    has_both = table.roles.get("deaths") and table.roles.get("survivors")
    use_deaths = any(_losses(table).values()) if has_both else table.roles.get("deaths")
    return "deaths" if use_deaths else "survivors"


def with_losses(table: Table) -> Table:
    """Add the censored bees, and the deaths that are needed beside them."""
    if "censored" not in table.roles:
        table = replace(table, roles=table.roles | {"censored": _censored_columns(table)})
    deaths = table.matching(DEATHS)
    if "deaths" not in table.roles and deaths and any(_losses(table).values()):
        return replace(table, roles=table.roles | {"deaths": [only(table, deaths, "deaths")]})
    return table


def survival(table: Table, sure: bool) -> tuple[list[int], Floats]:
    """Ages, and the bees alive at each, in any unit."""
    kind, what = _kind(table), counted(table)
    _check_heading(table, what, kind)
    every_age = read_whole_numbers(table, table.roles["age"][0], 0, MAX_LIFETIME)
    amounts = read_amounts(table, what, 1e15, in_percent(table, what))
    record = doubts.record_of(table, kind, every_age, amounts)
    if not record.value.any():
        raise table.error(max(table.rows), f"no bees: {table.headings[what]!r} is 0 throughout")
    doubts.warn_of_mixed_hives(table, record, by_values=False)
    rows, values = {every_age[row]: row for row in record.index}, record.value.to_numpy()
    if kind == "deaths":
        return _from_deaths(table, what, rows, values, sure)
    _check_survivors(table, rows, amounts)
    lost = sum(_losses(table).values())
    if lost and lost != values[0] - values[-1]:  # or the "lost" are the dead
        are_shares = in_percent(table, what) or values[0] == 1  # which may allow for them already
        cause = "counts censored bees; give the 'deaths' too"
        table.warn_of(table.roles["censored"][0], cause, refuse=not are_shares)
    return list(rows), values


def _from_deaths(
    table: Table, what: int, rows: dict[int, int], deaths: Floats, sure: bool
) -> tuple[list[int], Floats]:
    ages, losses, percent = list(rows), _losses(table), in_percent(table, what)
    gone = np.array([losses[row] for row in rows.values()])
    censored = any(losses.values())
    _check_deaths(table, what, rows, deaths, sure or censored)
    if censored and _listed_after(table, rows, deaths + gone):
        deaths, gone = np.roll([deaths, gone], -1, axis=1)
    present = np.cumsum([_left_alive(table, what, deaths + gone, percent), *(deaths + gone)[::-1]])
    shares = dict(zip(rows.values(), present[::-1] / present[-1], strict=False))
    _check_agreement(table, shares, censored)
    end = 2 * ages[-1] - ages[-2] if len(ages) > 1 else ages[-1] + 1
    if not censored:
        return [*ages, end], present[::-1]
    counts = np.concatenate([deaths, gone])
    if percent or (counts % 1).any() or counts.sum() > MOST_BEES:
        raise table.column_error(what, f"must count up to {MOST_BEES:,} bees, as some are censored")
    each = np.repeat([ages * 2, [1] * len(ages) + [0] * len(ages)], counts.astype(int), axis=1)
    return [*ages, end], kaplan_meier(each[0], each[1], np.array(ages))


def _losses(table: Table) -> dict[int, float]:
    columns = [read_amounts(table, index, MOST_BEES) for index in table.roles.get("censored", [])]
    return {row: sum(column.get(row, 0) for column in columns) for row in table.rows}


def _kinds(table: Table, index: int) -> list[str]:
    return [kind for kind, pattern in COUNTS.items() if matching([table.headings[index]], pattern)]


def _check_heading(table: Table, index: int, kind: str) -> None:
    if _kinds(table, index) and kind not in _kinds(table, index):
        raise table.column_error(index, f"does not hold {kind}, by its heading")
    not_deaths = r"\b(cum|accum|total|running|so far|to date|rate|hazard)"
    if matching([table.headings[index]], not_deaths if kind == "deaths" else r"\b(daily|per day)"):
        cause = "must hold the survivors at each age or the deaths in each step"
        raise table.column_error(index, f"{cause}, not rates or running totals")


def _censored_columns(table: Table) -> list[int]:
    """Those that belong with the chosen column: not another cage's, and not "food removed"."""

    def subject(index: int, kind: str) -> list[str]:
        words = table.words(index)
        return re.sub(rf"{kind}|\b(n|no|number|of|bees)\b", "", words).split()

    what, others = counted(table), table.spare()
    for index in others:
        if re.search("'(censored|escaped)'", str(table.column(index)).lower()):
            raise table.column_error(index, "marks censored bees; count them in their own column")
    kinds = rf"({SURVIVORS})\w*|{DEATHS}"
    cages = [subject(index, kinds) for index in others]
    found = []
    for index in set(table.matching(CENSORED)) & set(others):
        about = subject(index, CENSORED)
        unmistakable = "censor" in table.headings[index].lower() and about not in cages
        found += [index] * (about in ([], subject(what, kinds)) or unmistakable)
    return found


def _listed_after(table: Table, rows: dict[int, int], losses: Floats) -> bool:
    """Whether the survivors show that each row's losses came in the step before its age."""
    for index in table.roles.get("survivors") or table.matching(PLAIN_SURVIVORS):
        alive = [table.column(index)[row] for row in rows.values()]
        counts = pd.to_numeric(pd.Series(alive), errors="coerce")
        return bool(losses[0] == 0 and (-counts.diff()[1:] == losses[1:]).all())
    return False


def _check_deaths(
    table: Table, index: int, rows: dict[int, int], deaths: Floats, sure: bool
) -> None:
    """Deaths add up, so neither a blank nor a repeated row can be passed over."""
    if unused := table.rows.keys() - rows.values():
        row = min(unused)
        if is_blank(table.column(index)[row]):
            raise table.error(row, f"{table.headings[index]!r} is blank; write 0 if no bee died")
        raise table.error(row, "the same day as an earlier row; add up the deaths, or pass where=")
    words = table.words(index).split()
    if len(deaths) > 3 and deaths[0] < deaths[-1] and (np.diff(deaths) >= 0).all() and not sure:
        cause = "looks like a running total; give each step's deaths, or if these are they, pass"
        ends_as_total = "dead" in words or deaths[-1] in (100, deaths[-2])
        table.warn_of(index, f"{cause} holds='deaths'", refuse=ends_as_total)
    elif set(deaths) <= {0, 1} and {"dead", "died"} & set(words) and not sure:
        table.warn_of(index, "is read by age; for one row a bee, holds='death flags'")


def _check_agreement(table: Table, shares: dict[int, float], censored: bool) -> None:
    """The shares that the deaths leave alive must fit a column of survivors, if there is any."""
    fault = None
    for index in table.roles.get("survivors") or table.matching(PLAIN_SURVIVORS):
        alive = read_numbers(table, index, percent := in_percent(table, index))
        if censored and (percent or max(alive.values(), default=0) <= 1):
            continue  # an estimate, which may allow for the censored bees
        cohort = next((alive[r] / shares[r] for r in shares if r in alive and shares[r]), 0)
        wrong = [row for row in alive if abs(alive[row] - cohort * shares[row]) > cohort / 100]
        if not wrong:
            return
        row, heading = wrong[0], table.headings[index]
        cause = f"the deaths leave {cohort * shares[row]:g} alive at this age, but {heading!r} has"
        remedy = "count those left at the end as censored" if censored else "name it as 'survivors'"
        fault = table.error(row, f"{cause} {alive[row]:g}; {remedy}")
    if fault:
        raise fault


def _check_survivors(table: Table, rows: dict[int, int], alive: dict[int, float]) -> None:
    if 0 not in rows:
        cause = f"survivors start at age {min(rows)}; add a row for age 0 with the whole cohort"
        raise table.error(rows[min(rows)], cause)
    for earlier, row in pairwise(rows.values()):
        if alive[row] > alive[earlier]:
            cause = f"survivors rise from {alive[earlier]:g} to {alive[row]:g}"
            advice = "" if alive[earlier] else "; where nothing was counted, leave the cell blank"
            raise table.error(row, cause + advice)


def _left_alive(table: Table, index: int, deaths: Floats, percent: bool) -> float:
    """How far the deaths fall short of the whole cohort, in their own unit."""
    heading, total = table.words(index), float(deaths.sum())
    if percent or re.search(r"%|per ?cent|\bpct", heading):
        whole = 100
    elif per := re.search(r"\b(per|out of) (thousand|mille|1( ?0){2,})\b(?! days)", heading):
        whole = int(per[2].replace(" ", "")) if per[3] else 1000
    elif re.search(r"share|fraction|proportion|probability", heading):
        whole = 1
    elif re.search(r"\b(count|number)", heading) or not (deaths % 1).any() or total > 101:
        return 0
    else:  # fractions of a bee
        whole = 1 if total <= 1.01 else 100
    digits = next((n for n in range(9) if np.allclose(deaths, deaths.round(n), 0, 1e-12)), 9)
    rounding = min(np.count_nonzero(deaths) * 10.0**-digits / 2, whole / 100) + 1e-9
    if total > whole + rounding:
        cause = f"the deaths add to {100 * total / whole:.4g}%; give each step's part of the cohort"
        raise table.error(max(table.rows), cause)
    return whole - total if total < whole - rounding else 0
