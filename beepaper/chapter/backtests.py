"""A backtest's results in words, tables and a figure, and the backtest's own names."""

from collections import defaultdict

import numpy as np
import pandas as pd

from beepaper.apiary.backtests import (
    FOLDS,
    LEVELS,
    MOST,
    OURS,
    backtest,
    mean_by_hive,
    next_counts,
    score,
)
from beepaper.apiary.rules import NEAR, RULES
from beepaper.chapter.figures import figure
from beepaper.chapter.numbers import measured
from beepaper.chapter.prose import table
from beepaper.checks import Floats

__all__ = [
    "FOLDS",
    "LEVELS",
    "MOST",
    "NEAR",
    "OURS",
    "RULES",
    "backtest",
    "draw_calibration",
    "mean_by_hive",
    "next_counts",
    "score",
    "show_scores",
    "verdict",
]

_IN_WORDS = dict(zip(RULES, ["The no-change rule", "The ratio rule", "Regression"], strict=True))
_TOO_FEW = 0.85  # of the counts inside 90% intervals


def show_scores(results: pd.DataFrame) -> None:
    """A table of each method's mean scores."""
    lines = []
    for name, rows in results.groupby("method", sort=False):
        scores = rows.error, rows.crps, 100 * rows.inside
        lines.append([name, *(measured(*mean_by_hive(x, rows.hive)) for x in scores)])
    table(["Method", "Mean error (bees)", "CRPS (bees)", "Counts in the 90% interval (%)"], lines)


def verdict(results: pd.DataFrame, *, independent: bool = True) -> str:
    """Whether the intervals held, and whether a simple rule did better.

    Chance can be judged only if the hives' errors are `independent`. In a new season they are not.
    """
    methods = {name: rows.reset_index() for name, rows in results.groupby("method", sort=False)}
    ours = methods.pop(OURS)
    held = ours.inside.mean()
    text = f"The fitted model's 90% intervals contained **{held:.0%}** of {len(ours):,} counts"
    text += ", so **they were too narrow**. " if held < _TOO_FEW else ". "
    ratios = [ours.error.mean() / max(methods[rule].error.mean(), 1) for rule in RULES]
    text += (
        "Its mean error was {:.2f} times that of the no-change rule, {:.2f} times that of the "
        "ratio rule, and {:.2f} times that of regression."
    ).format(*ratios)
    wins = defaultdict(list)
    for column, name in ("error", "mean error"), ("crps", "CRPS"):
        best = RULES[np.argmin([methods[rule][column].mean() for rule in RULES])]
        lead, error = mean_by_hive(ours[column] - methods[best][column], ours.hive)
        if lead > 0:
            wins[best, "more" if lead > 2 * error and independent else "no more"].append(name)
    for (rule, margin), scores in wins.items():
        text += f" {_IN_WORDS[rule]} did better on the {' and the '.join(scores)}"
        text += f", **by {margin} than chance could explain**." if independent else "."
    if refused := results.attrs.get("refused"):
        text += f" The fit had too few records to forecast another {refused:,} counts."
    return text


def draw_calibration(results: pd.DataFrame) -> None:
    """How often the count fell below each quantile of its forecast."""
    lower = {
        method: np.mean(rows.adults.to_numpy()[:, None] < np.stack(rows.quantiles.tolist()), axis=0)
        for method, rows in results.groupby("method", sort=False)
    }
    findings = " ".join(_worst_miss(str(method), shares) for method, shares in lower.items())
    with figure(
        "Forecast chances against what happened",
        "Forecast chance of a count below some size (%)",
        "Counts that were below that size (%)",
        alt="A calibration plot of how often counts were low against the forecast chance of that, "
        f"with a dotted diagonal for perfect forecasts. {findings.replace('**', '')}",
        caption=f"{findings} Perfect forecasts would follow the diagonal. A flatter curve means "
        "that the intervals were too narrow. A curve above the diagonal means that the forecasts "
        "were too high, and one below it that they were too low.",
    ) as ax:
        for method, shares in lower.items():
            ax.plot(100 * LEVELS, 100 * shares, label=method)
        ax.plot([0, 100], [0, 100], ":", color="black", linewidth=1, label="Perfect")


def _worst_miss(method: str, shares: Floats) -> str:
    """The point of a calibration curve that is farthest from the diagonal."""
    at = np.abs(shares - LEVELS).round(9).argmax()
    name = "the fitted model" if method == OURS else method.lower()
    events = f"events that {name} gave a {LEVELS[at]:.0%} chance"
    return f"**At worst, {events} happened {shares[at]:.0%} of the time.**"
