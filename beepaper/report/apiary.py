"""What the apiary report says. The command and the book's notebook both show these parts."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

from beepaper.apiary.backtests import OURS
from beepaper.chapter.backtests import draw_calibration, verdict
from beepaper.chapter.figures import figure
from beepaper.chapter.numbers import percent
from beepaper.chapter.outlooks import bees, in_full
from beepaper.chapter.prose import literal, say, table
from beepaper.report.results import Outlook, find
from beepaper.report.scores import as_used

MOST_DRAWN, MOST_LISTED = 30, 8  # hives in the figure; names in a sentence


class ApiaryReport:
    """Words for the `results` of a file. `options` are those of `read_inspections`."""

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
        self.results = find(file, options, date, threshold, progress, hemisphere)

    def __getattr__(self, name: str) -> Any:
        """The results, and the forecasts that are shown, are attributes too."""
        results = super().__getattribute__("results")
        return getattr(
            results if hasattr(results, name) else results.rehearsal or results.outlook, name
        )

    def show(self, spell: Callable[[Warning], str] = str) -> None:
        say("# A report on your apiary")
        self.introduce(spell)
        say("## The answer")
        self.answer()
        say("## How well such forecasts did")
        self.test()

    def introduce(self, spell: Callable[[Warning], str] = str) -> None:
        """What the records cannot tell, what was read, and what may be wrong with it."""
        found, outlook = self.results, self.results.outlook
        if outlook.hives.empty or outlook.is_vague:
            cannot = "These records cannot tell how many of your hives will be weak"
            why = " Almost any number is possible." if outlook.is_vague else ""
            say(f"**{cannot} on {in_full(outlook.when)}.**{why}")
        if outlook.repeats_counts:
            say("**The ranking below only repeats your last counts,** with the smallest first.")
        self._describe_file()
        for doubt in found.doubts:
            say(f"**Check the file.** {literal(spell(doubt))}")
        if hemisphere := found.apiary.hemisphere:
            months = "November to February" if hemisphere == "north" else "May to August"
            say(f"We take the apiary to be in the {hemisphere}, so winter is {months}.")
        else:
            say("""
                **These records do not show when your winter is.** So the forecasts allow for one in
                both halves of the year, and the tests assume a northern one. Run the report again
                with its `hemisphere` set to `north` or `south`.
            """)
        self._warn_of_deaths()

    def _describe_file(self) -> None:
        visits = self.results.visits
        counts, broods = visits.adults.dropna(), visits.brood.dropna()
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
            {counts.max():,.0f} bees, and {brood}.{frames} Hives that died (counted as 0):
            {self.results.deaths:,}. {literal(self.results.columns)}
        """)

    def _warn_of_deaths(self) -> None:
        vanished, hives = self.results.apiary.vanished, self.results.visits.hive.nunique()
        cause = "**The records show no dead hive.**"
        if vanished:
            cause = f"""**Hives vanish from these records: {len(vanished):,} of {hives:,}.** They
                were last seen alive, and we cannot tell whether they died."""
        effect = "The chances of death leave them out, and so may be a little too low."
        if not self.results.knows_deaths:
            effect = """So **this report gives no chance of death**, and every figure in it is for a
                hive that lives. The true risks may be far higher."""
        if vanished or not self.results.deaths:
            say(f"{cause} {effect} Give any hive that died a count of 0, and run the report again.")
        if vanished:
            _name_hives("Vanished", vanished, "never counted again, and not recorded as dead")

    def answer(self) -> None:
        self._give(self.results.outlook)
        if rehearsal := self.results.rehearsal:
            say("## A rehearsal")
            say("This is a forecast of your last round of visits, whose counts you already know.")
            self._give(rehearsal)

    def _give(self, outlook: Outlook) -> None:
        if outlook.hives.empty:
            say(f"""
                **No hive can be forecast for {in_full(outlook.when)}.** A forecast needs earlier
                records of the same time of year.
            """)
        else:
            self._summarise(outlook)
            self._tabulate(outlook)
            self._draw(outlook)
        for reason, names in outlook.cautions.items():
            _name_hives("Take care with", names, reason)
        for reason, names in outlook.left_out.items():
            _name_hives("No forecast for", names, reason)

    def _summarise(self, outlook: Outlook) -> None:
        worst, (fewest, most) = outlook.hives.iloc[0], outlook.weak
        weak = f"fewer than {self.threshold:,} bees"
        weak += ", or to be dead" if self.results.knows_deaths else ", even if all of them live"
        if outlook.is_vague:
            say(f"For **{in_full(outlook.when)}**, we cannot say how many hives will be weak.")
        else:
            number = f"{fewest:,}" if fewest == most else f"{fewest:,} to {most:,}"
            say(f"""
                On **{in_full(outlook.when)}**, expect **{number} of {len(outlook.hives):,}** hives
                to have {weak}. That should be right nine times in ten.
            """)
        chance = self._chance(worst.risk)
        say(f"The hive most at risk is **{literal(worst.hive)}**, with a chance of {chance}.")
        if outlook.when <= self.results.visits.dropna(subset="adults").date.max():
            say("""
                **This date is not after your last visit.** The model has learnt from later counts
                too, so these forecasts look better than real ones would.
            """)

    def _tabulate(self, outlook: Outlook) -> None:
        hives = outlook.hives
        columns = {
            "Hive": hives.hive.map(literal),
            f"Chance of under {self.threshold:,} bees": hives.risk.map(self._chance),
            "Chance of death": hives.dead.map(self._chance),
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
        if not self.results.knows_deaths:
            del columns["Chance of death"]
            meaning = "also assumes that the hive lives"
        table(list(columns), zip(*columns.values(), strict=True))
        say(f"""
            If a hive lives, its count is as likely to be above the forecast number of bees as below
            it. The range in brackets should contain the count nine times in ten. The chance of
            under {self.threshold:,} bees {meaning}.
        """)

    def _draw(self, outlook: Outlook) -> None:
        shown = outlook.hives.head(MOST_DRAWN)
        reaching = (shown.low_if_alive < self.threshold).sum()
        with figure(
            f"Forecasts for {in_full(outlook.when)}",
            "Adult bees",
            "Hive",
            alt=f"A bar for the likely range of each of {len(shown)} hives, with its forecast and "
            f"last count. The forecasts run from {bees(shown['median'].min())} to "
            f"{bees(shown['median'].max())} bees.",
            caption=f"**{reaching} of the table's first {len(shown)} hives could well have fewer "
            f"than {self.threshold:,} bees,** since their bars reach that line. Each bar is the "
            "90% interval for a hive that lives.",
            height=2 + 0.22 * len(shown),
        ) as ax:
            ax.hlines(shown.index, shown.low_if_alive, shown.high_if_alive, lw=5, alpha=0.35)
            ax.plot(shown["median"], shown.index, "o", label="forecast")
            ax.plot(shown["count"], shown.index, "x", label="last count")
            ax.axvline(self.threshold, color="black", linestyle=":", label="threshold")
            labels = [_drawable(name, row) for row, name in enumerate(shown.hive, 1)]
            ax.set_yticks(shown.index, labels, parse_math=False)
            ax.set_xlim(left=0)
            ax.locator_params(axis="x", nbins=5)
            ax.invert_yaxis()

    def test(self) -> None:
        """The backtests, and what none of them can show."""
        future, by_hive = self.results.through_time, self.results.by_hive
        say("""
            A *90% interval* should contain nine counts in ten. The *mean error* is the bees by
            which a forecast missed, and the *CRPS* also penalises a range that is too narrow or too
            wide. We compare our *fitted model* with three simple rules: no change, growing as the
            typical hive did (the *ratio rule*), and a straight-line formula (*regression*).
        """)
        say(as_used(future))
        if len(by_hive):
            say(f"""
                **An easier test: hiding a third of the hives at a time.** The model then knows how
                the season went for the others, which you cannot. {verdict(by_hive)}
            """)
        if len(tested := future if len(future) else by_hive):
            draw_calibration(tested[tested.method == OURS])
        say("""
            **What this report does not know.** It sees only counts. It knows nothing of food,
            mites, queens or what you will do. In the one test on several real years, no change was
            a better guess across winter. The report is no substitute for opening your hives.
        """)

    def _chance(self, chance: float) -> str:
        """Records of n hives cannot show that deaths are rarer than one in n."""
        least = math.ceil(100 / self.results.visits.hive.nunique())
        is_too_fine = self.results.knows_deaths and 100 * chance < least
        return f"under {least}%" if is_too_fine else percent(chance)


def _name_hives(label: str, names: list[str], reason: str) -> None:
    """A long list is folded away."""
    listed = ", ".join(map(literal, names))
    if len(names) <= MOST_LISTED:
        say(f"**{label}** {listed}: {literal(reason)}.")
    else:
        summary = f"<strong>{label}</strong> {len(names):,} hives: {literal(reason)}."
        say(f"<details><summary>{summary}</summary><p>{listed}</p></details>")


def _drawable(name: str, row: int) -> str:
    """The figure's font has Latin, Greek and Cyrillic letters, and little room."""
    fits = name.isprintable() and max(name) < "\u0460" and len(name) <= 20
    return name if fits else f"row {row}"
