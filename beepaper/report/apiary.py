"""What the apiary report says. The command and the book's notebook both show these parts."""

import calendar
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from beepaper.apiary import fit_apiary
from beepaper.apiary.backtests import OURS, backtest
from beepaper.apiary.outlooks import forecast_hives, last_round, next_round, weak_range
from beepaper.chapter.figures import figure
from beepaper.chapter.numbers import percent
from beepaper.chapter.prose import literal, say, table
from beepaper.checks import caught_doubts
from beepaper.readers import read_inspections
from beepaper.readers.tables import columns_taken
from beepaper.report.scores import as_used, draw_calibration, show_scores, verdict

EXAMPLE = Path(str(files("beepaper") / "examples/synthetic_three_years.csv"))
MOST_DRAWN, MOST_LISTED = 30, 8  # hives in the figure; names in a sentence
DEATHS_FOR_EACH_VANISHED = 4  # with fewer, the records say too little about deaths


class ApiaryReport:
    """Does all the work when it is made. `options` are those of `read_inspections`."""

    def __init__(
        self,
        file: str | Path,
        options: dict[str, Any],
        date: str,
        threshold: int,
        progress: bool = False,
        hemisphere: str | None = None,
    ) -> None:
        self.file, self.options, self.threshold = file, options, threshold
        with caught_doubts() as self.doubts, columns_taken() as taken:
            self.visits = visits = read_inspections(file or EXAMPLE, **options)
            with tqdm(total=1, desc="Fitting", disable=not progress, leave=False):
                self.apiary = fit_apiary(visits, hemisphere)
        (self.columns,) = taken
        self.hemisphere_given = hemisphere is not None
        self.counts = visits.dropna(subset="adults")
        self.deaths = self.counts[self.counts.adults == 0].hive.nunique()
        self.knows_deaths = DEATHS_FOR_EACH_VANISHED * len(self.apiary.vanished) <= self.deaths

        self.rehearsal = ""
        self._forecast(next_round(self.apiary, self.counts, date), progress)
        if self.hives.empty and not date:
            reason = max(self.left_out, key=lambda reason: len(self.left_out[reason]))
            self.rehearsal = f"""
                **No hive can be forecast for {in_full(self.when)},** the next usual round:
                {literal(reason)}. Add a count from a season that the records cover, and they can
                forecast from there. Meanwhile, what follows is a **rehearsal**: a forecast of your
                last round of visits, whose counts you already know.
            """
            self._forecast(last_round(self.counts), progress)
        self.through_time, self.by_hive = (
            backtest(visits, leave_out, progress=progress, hemisphere=self.apiary.hemisphere)
            for leave_out in ("future", "hives")
        )

    def _forecast(self, when: pd.Timestamp, progress: bool) -> None:
        self.when = when
        hives, self.left_out, self.cautions = forecast_hives(
            self.apiary, self.visits, when, self.threshold, progress=progress
        )
        hives["risk"] = hives.weak if self.knows_deaths else hives.weak_if_alive
        self.hives = hives.sort_values("risk", ascending=False, kind="stable", ignore_index=True)

    def show(self) -> None:
        say("# A report on your apiary")
        self.introduce()
        say("## The answer")
        self.answer()
        say("## How well such forecasts did")
        self.test()

    def introduce(self) -> None:
        """What was read, whether hives vanish, and how the forecasts did when tested."""
        visits, counts, broods = self.visits, self.counts, self.visits.brood.dropna()
        brood = "no counts of brood"
        if len(broods):
            brood = f"{len(broods):,} counts of brood, up to {broods.max():,.0f} capped cells"
            brood += " (young bees sealed in the comb)"
        frames = "".join(
            f" A frame was taken as {self.options[f'{unit}_per_frame']:,g} {unit}."
            for unit in ("bees", "cells")
            if self.options.get(f"{unit}_per_frame")
        )
        say(f"""
            **Read from {literal(Path(self.file).name) or "a made-up example"}:**
            {visits.hive.nunique():,} hives, from {in_full(visits.date.min())} to
            {in_full(visits.date.max())}. There are {len(counts):,} counts of adults, up to
            {counts.adults.max():,.0f} bees, and {brood}.{frames} A count of 0 means that a hive
            has died, and the records show {self.deaths:,} such
            {"hive" if self.deaths == 1 else "hives"}. {literal(self.columns)}
        """)
        for doubt in self.doubts:
            say(f"**Check the file.** {literal(doubt)}")
        self._say_when_winter_is()
        self._warn_of_vanished()
        say(as_used(self.through_time))

    def _say_when_winter_is(self) -> None:
        if not (hemisphere := self.apiary.hemisphere):
            say("""
                **These records do not show when your winter is.** So the forecasts allow for a
                winter's luck in both halves of the year, which makes a summer's too wide. The tests
                assume a northern winter, from November to February. Run the report again with its
                `hemisphere` set to `north` or `south`.
            """)
            return
        months = "November to February" if hemisphere == "north" else "May to August"
        source = "as you chose" if self.hemisphere_given else "as the summer counts show"
        say(f"The apiary is in the {hemisphere}ern hemisphere, {source}, so winter is {months}.")

    def _warn_of_vanished(self) -> None:
        vanished = self.apiary.vanished
        if not vanished:
            if not self.deaths:
                say("""
                    **The records show no dead hive.** If any died, give them a count of 0, or the
                    risks will be too low.
                """)
            return
        effect = "The chances of death below leave them out, and so may be a little too low."
        if not self.knows_deaths:
            effect = """So **this report gives no chance of death**, and every figure in it is for a
                hive that lives. The true risks may be far higher."""
        say(f"""
            **Hives vanish from these records: {len(vanished):,} of
            {self.visits.hive.nunique():,}.** They were last seen alive, and are missing from later
            visits to the others. We cannot tell whether they died. {effect} Give each hive that
            died a count of 0, and run the report again.
        """)
        _name_hives("Vanished", vanished, "never counted again, and not recorded as dead")

    def answer(self) -> None:
        if self.rehearsal:
            say(self.rehearsal)
        if self.hives.empty:
            say(f"""
                **No hive can be forecast for {in_full(self.when)}.** A forecast needs earlier
                records of the same time of year. The reasons are below.
            """)
        else:
            self._summarise()
            self._tabulate()
            self._draw()
        for reason, names in self.cautions.items():
            if len(names) == len(self.hives) > 1:
                say(f"**Take care with all of these:** {literal(reason)}.")
            else:
                _name_hives("Take care with", names, reason)
        for reason, names in self.left_out.items():
            _name_hives("No forecast for", names, reason)

    def _summarise(self) -> None:
        hives, worst = self.hives, self.hives.iloc[0]
        fewest, most = weak_range(hives.risk.to_numpy(), hives.shared.to_numpy())
        number = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
        dead = ", or to be dead" if self.knows_deaths else ", even if all of them live"
        luck = "That range should be right nine times in ten"
        if hives.shared.max() > 0:
            luck += ". It allows for a good or bad season, which would affect all of the hives"
        say(f"""
            On **{in_full(self.when)}**, expect **{number} of {len(hives):,}** hives to have fewer
            than {self.threshold:,} bees{dead}. {luck}. The hive most at risk is
            **{literal(worst.hive)}**, for which the chance is {percent(worst.risk)}.
        """)
        if self.when <= self.counts.date.max():
            say("""
                **This date is not after your last visit.** Each forecast starts from the hive's
                earlier counts, but the model has learnt from the later ones too. So these forecasts
                look better than real ones would.
            """)

    def _tabulate(self) -> None:
        hives = self.hives
        columns = {
            "Hive": [f"{rank}\\. {literal(name)}" for rank, name in enumerate(hives.hive, 1)],
            f"Chance of under {self.threshold:,} bees": hives.risk.map(percent),
            "Chance of death": hives.dead.map(percent),
            "Bees if it lives (90% interval)": [
                f"{bees(median)} ({bees(low)} to {bees(high)})"
                for median, low, high in hives[["median", "low_if_alive", "high_if_alive"]].values
            ],
            "Last count": [
                f"{count:,.0f} on {date.day}\u00a0{date:%b}"
                for count, date in zip(hives["count"], hives.date, strict=True)
            ],
        }
        meaning = "includes the chance that the hive dies"
        if not self.knows_deaths:
            del columns["Chance of death"]
            meaning = "also assumes that the hive lives"
        table(list(columns), zip(*columns.values(), strict=True))
        say(f"""
            If a hive lives, its count is as likely to be above the forecast number of bees as below
            it. The range in brackets should contain the count nine times in ten. The chance of
            under {self.threshold:,} bees {meaning}.
        """)

    def _draw(self) -> None:
        shown = self.hives.head(MOST_DRAWN)
        which = "The hives" if len(shown) == len(self.hives) else f"The first {len(shown)} hives"
        reaching = (shown.low_if_alive < self.threshold).sum()
        with figure(
            f"Forecasts for {in_full(self.when)}",
            "Adult bees",
            "Hive",
            alt=f"A bar for the likely range of each of {len(shown)} hives, with its forecast and "
            f"last count. The forecasts run from {bees(shown['median'].min())} to "
            f"{bees(shown['median'].max())} bees.",
            caption=f"**{reaching} of these {len(shown)} hives could well have fewer than "
            f"{self.threshold:,} bees,** since their bars reach that line. Each bar is the 90% "
            "interval for a hive that lives. "
            f"{which} are in the table's order, with the most at risk on top.",
            height=2 + 0.22 * len(shown),
        ) as ax:
            ax.hlines(shown.index, shown.low_if_alive, shown.high_if_alive, lw=5, alpha=0.35)
            ax.plot(shown["median"], shown.index, "o", label="forecast")
            ax.plot(shown["count"], shown.index, "x", label="last count")
            ax.axvline(self.threshold, color="black", linestyle=":", label="threshold")
            labels = [_drawable(name, rank) for rank, name in enumerate(shown.hive, 1)]
            ax.set_yticks(shown.index, labels, parse_math=False)
            ax.set_xlim(left=0)
            ax.locator_params(axis="x", nbins=5)
            ax.invert_yaxis()

    def test(self) -> None:
        """The backtests in full, and what none of them can show."""
        say("""
            We hid some counts, and forecast each from that hive's earlier visits. We compared our
            *fitted model*, which made the forecasts above, with three simple rules.

            - *No change* repeats the hive's last count.
            - The *ratio rule* assumes that the hive grows or shrinks in the same proportion as a
              typical hive did at that time of year.
            - *Regression* uses a straight-line formula in the last counts of adults and brood.

            The *mean error* is the number of bees by which a forecast missed, on average. The
            *CRPS* (continuous ranked probability score) is like it, but also penalises a range
            that is too narrow or too wide. For both, lower is better. The number after ± is the
            score's standard error, or typical uncertainty. It does not allow for a good or bad
            season. We tested only forecasts of the next visit, and later dates are less certain.
        """)
        future = self.through_time
        if len(future):
            title = "**Forecasting each round of visits from the earlier ones.**"
            self._show_test(title, future, independent=False)
            if len(winter := future.dropna(subset="winter")):
                winter.attrs = {}
                title = "**The same test, for only the forecasts across a winter.**"
                self._show_test(title, winter, independent=False)
        if len(self.by_hive):
            title = """**Hiding a third of the hives at a time.** The model then knows how the
                season went for the other hives, so this test is easier than real use."""
            self._show_test(title, self.by_hive, independent=True)
        else:
            say("**Not tested:** there are too few hives to hide some of them.")
        if len(tested := future if len(future) else self.by_hive):
            draw_calibration(tested[tested.method == OURS])
        say("""
            **What this report does not know.** It sees only counts. It knows nothing of food,
            mites, queens or what you will do. Use it to choose which hives to open first. It is no
            substitute for opening them.
        """)

    def _show_test(self, title: str, results: pd.DataFrame, independent: bool) -> None:
        tried = results[results.method == OURS]
        months = ", ".join(calendar.month_name[month] for month in sorted({*tried.date.dt.month}))
        dead = (tried.adults == 0).sum()
        other_season = (tried.date.dt.month - self.when.month + 1).mod(12).min() > 2
        say(f"""
            {title} {verdict(results, independent=independent)} The tested counts were made in
            {months}. {f"In {dead} of them the hive had died" if dead else "No hive had died"}.
            {"**None was from the time of year of your forecast.**" if other_season else ""}
        """)
        show_scores(results)


def _name_hives(label: str, names: list[str], reason: str) -> None:
    """A long list is folded away."""
    listed = ", ".join(map(literal, names))
    if len(names) <= MOST_LISTED:
        say(f"**{label}** {listed}: {literal(reason)}.")
    else:
        summary = f"<strong>{label}</strong> {len(names):,} hives: {literal(reason)}."
        say(f"<details><summary>{summary}</summary><p>{listed}</p></details>")


def _drawable(name: str, rank: int) -> str:
    """The figure's font has Latin, Greek and Cyrillic letters, and little room."""
    fits = name.isprintable() and max(name) < "\u0460" and len(name) <= 20
    return name if fits else f"rank {rank}"


def bees(count: float) -> str:
    """To two digits, and never finer than hundreds."""
    return f"{float(f'{round(count, -2):.2g}'):,.0f}"


def in_full(date: pd.Timestamp) -> str:
    return f"{date.day}\u00a0{date:%B %Y}"
