"""What an apiary report finds, with no words."""

from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd

from beepaper.apiary import Apiary, fit_apiary
from beepaper.apiary.backtests import backtest
from beepaper.apiary.outlooks import Notes, forecast_hives, last_round, next_round, weak_range
from beepaper.checks import caught_doubts
from beepaper.readers import read_inspections
from beepaper.readers.tables import columns_taken

EXAMPLE = Path(str(files("beepaper") / "examples/synthetic_three_years.csv"))
DEATHS_FOR_EACH_VANISHED = 4  # with fewer, the records say too little about deaths
VAGUE = 2 / 3  # a range for the number of weak hives that spans this share of them tells nothing
SAME_ORDER = 0.95  # a rank correlation


@dataclass(frozen=True)
class Outlook:
    """The forecasts for one date. `hives` has the most at risk first."""

    when: pd.Timestamp
    hives: pd.DataFrame
    left_out: Notes
    cautions: Notes

    @property
    def weak(self) -> tuple[int, int]:
        return weak_range(self.hives.risk.to_numpy(), self.hives.shared.to_numpy())

    @property
    def is_vague(self) -> bool:
        return len(self.hives) > 0 and self.weak[1] - self.weak[0] >= VAGUE * len(self.hives)

    @property
    def repeats_counts(self) -> bool:
        """Whether the ranking is that of the last counts, smallest first."""
        counts = self.hives["count"]
        return counts.nunique() > 1 and counts.rank().corr(counts.index.to_series()) >= SAME_ORDER


@dataclass(frozen=True)
class Results:
    visits: pd.DataFrame
    columns: str  # which took which role
    doubts: list[Warning]
    apiary: Apiary
    deaths: int
    knows_deaths: bool
    outlook: Outlook
    rehearsal: Outlook | None  # of the last round, if the next one cannot be forecast
    through_time: pd.DataFrame
    by_hive: pd.DataFrame


def find(
    file: str | Path,
    options: dict[str, Any],
    date: str,
    threshold: int,
    progress: bool,
    hemisphere: str | None,
) -> Results:
    with caught_doubts() as doubts, columns_taken() as taken:
        visits = read_inspections(file or EXAMPLE, **options)
        apiary = fit_apiary(visits, hemisphere)
    counts = visits.dropna(subset="adults")
    deaths = counts[counts.adults == 0].hive.nunique()
    knows_deaths = deaths >= max(DEATHS_FOR_EACH_VANISHED * len(apiary.vanished), 1)

    def outlook_on(when: pd.Timestamp) -> Outlook:
        hives, *notes = forecast_hives(apiary, visits, when, threshold, progress=progress)
        hives["risk"] = hives.weak if knows_deaths else hives.weak_if_alive
        ranked = hives.sort_values("risk", ascending=False, kind="stable", ignore_index=True)
        return Outlook(when, ranked, *notes)

    outlook = outlook_on(next_round(apiary, counts, date))
    rehearsal = outlook_on(last_round(counts)) if outlook.hives.empty and not date else None
    tests = (
        backtest(visits, leave_out, progress=progress, hemisphere=apiary.hemisphere)
        for leave_out in ("future", "hives")
    )
    return Results(
        visits, taken[0], doubts, apiary, deaths, knows_deaths, outlook, rehearsal, *tests
    )
