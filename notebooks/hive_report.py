# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A report on your hive
#
# Would your colony stay strong enough over the coming months, if it followed [the paper's
# model](model.ipynb)? The report uses your records of egg laying, one count of the adults, and a
# *life table*, which says how many bees live to each age. Real hives [differ greatly from that
# model](real_colonies.ipynb). If you have inspected several hives, [the apiary
# report](apiary_report.ipynb) gives forecasts that have been tested.

# %% tags=["remove-cell"]
import calendar
import datetime
from importlib.resources import files
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import beepaper as bp
from beepaper.apiary.visits import day_number
from beepaper.chapter import (
    POINT,
    assert_mean,
    check_parameters,
    date,
    figure,
    literal,
    look_past_horizon,
    num,
    percent,
    say,
)
from beepaper.checks import caught_doubts
from beepaper.hemispheres import hemisphere_shown
from beepaper.readers.tables import columns_taken

# %% tags=["parameters"]
laying_file = ""  # your file of eggs a day; empty for the synthetic example
life_table_file = ""  # your life table; empty for the synthetic example
count = 12_000  # adult bees counted
count_date = "2026-10-27"  # date of the count, as year-month-day
hatch = 0.8  # probability that an egg becomes an adult
development = 21  # days from egg to adult, and before help takes effect
horizon = 150  # days to look ahead
threshold = 5000  # a colony with fewer bees is counted as lost
survival = 0.9  # the probability of survival to aim for
laying_options = {}  # options of read_laying, such as column or fill
life_table_options = {}  # options of read_life_table, such as last_age
winter_life_table_file = ""  # a life table for winter bees; empty for none
winter_life_table_options = {}  # options of read_life_table for that file
winter_months = []  # the months in which winter bees emerge; empty for autumn
hemisphere = ""  # north or south; empty if the laying records are to show it
seed = 1  # seed of the random draws

# %% tags=["remove-cell"]
check_parameters(
    globals(),
    *("hatch", "threshold", "seed"),
    laying_file=str,
    life_table_file=str,
    count=(0, 1_000_000),
    count_date=str,
    development=(0, 60),
    horizon=(10, 365),
    survival=(0.01, 0.999),
    laying_options=dict,
    life_table_options=dict,
    winter_life_table_file=str,
    winter_life_table_options=dict,
    winter_months=[(1, 12)] if winter_months != [] else list,
    hemisphere={"", "north", "south"},
)
try:
    when = datetime.date.fromisoformat(count_date)
except ValueError:
    raise ValueError(
        f"parameter count_date must be like 2026-10-27, got {count_date!r}"
    ) from None
day = day_number(when) % 365 + 1  # the model's year has no leap day
ahead = np.arange(day, day + horizon + 1)

# %% tags=["remove-cell"]
examples = files("beepaper") / "examples"


def read_eggs(**changes):
    eggs = bp.read_laying(
        laying_file or examples / "synthetic_laying.csv", **laying_options | changes
    )
    # The made-up records are of a northern year.
    return np.roll(eggs, 182) if hemisphere == "south" and not laying_file else eggs


with caught_doubts() as doubts, columns_taken() as taken:
    eggs = read_eggs()
    life = winter_life = bp.read_life_table(
        life_table_file or examples / "synthetic_life_table.csv",
        **life_table_options,
    )
    if winter_life_table_file:
        winter_life = bp.read_life_table(
            winter_life_table_file, **winter_life_table_options
        )
AUTUMN = {"north": [9, 10, 11], "south": [3, 4, 5]}
shown = hemisphere_shown(eggs)
autumn = AUTUMN[hemisphere or shown or "north"]
months = winter_months or autumn
in_winter = pd.date_range("2001-01-01", periods=365).month.isin(months)


def stretched(life, factor):
    ages = np.arange(life.support()[1] + 2)
    new_ages = np.arange(int(factor * ages[-1]) + 2)
    alive = np.interp(new_ages / factor, ages, life.sf(ages - 1))
    return bp.Law.from_masses(0, np.maximum(-np.diff(alive), 0))


def colony(laying=1.0, lives=1.0, eggs=eggs):
    """The colony, with its laying and the length of every life multiplied by these factors."""
    lifetime = stretched(life, lives)
    if winter_life_table_file:
        longer = stretched(winter_life, lives)
        lifetime = [longer if winter else lifetime for winter in in_winter]
    return bp.SeasonalColony(
        stats.poisson(laying * np.roll(eggs, development)), hatch, lifetime
    )


rng = np.random.default_rng(seed)
with caught_doubts() as surprises:
    outlook = bp.forecast(colony(), day, count)
risk = bp.extinction_probability(
    outlook, ahead, threshold, 0.1, rng, abs_error=POINT
)


def risk_of(case):
    return bp.extinction_probability(
        case, ahead, threshold, 0.1, rng, abs_error=POINT
    )


def course(case):
    return np.array([case.on_day(t).mean() for t in ahead[::3]])


SAFE, DOOMED = 0.1, 0.5  # a range that passes both of these risks settles nothing
MATTERS = 0.05  # the share of the colony from which a guess is worth a mention
fill, by_fill, guessed = laying_options.get("fill"), {}, 0.0
# The report says in its own words what these calls warn of.
with caught_doubts():
    corners = [
        bp.forecast(colony(a, b), day, count)
        for a in (0.9, 1.1)
        for b in (0.9, 1.1)
    ]
    possible = [risk, *map(risk_of, corners)]
    if fill is not None:
        for other in fill / 3, max(3 * fill, 100):
            by_fill[other] = bp.forecast(
                colony(eggs=read_eggs(fill=other)), day, count
            )
        fewer, more = map(course, by_fill.values())
        guessed = np.max(1 - fewer / np.maximum(more, 1))
    fill_risks = {
        other: risk_of(case) for other, case in by_fill.items() if guessed > MATTERS
    }
    best, *_, worst = sorted(
        [*possible, *fill_risks.values()], key=lambda risk: risk.value
    )
    undecided = best.value < SAFE and worst.value > DOOMED
    if not undecided:
        extra, at_worst = (
            bp.extra_bees_needed(
                case, ahead, survival, development, threshold=threshold, seed=rng
            )
            for case in (outlook, corners[0])
        )

# %% [markdown]
# ## The answer


# %% tags=["remove-input"]
def about(bees):
    """Rounded up, since less would miss the target."""
    return num(np.ceil(bees))


def advice():
    aim = f"a {100 * survival:g}% chance of survival"
    if count < threshold:
        return "**The count is already below the threshold,** so the model counts the colony as lost."
    if np.isinf(extra):
        return (
            f"In the model, **no amount of extra laying can help in time** to reach {aim}: new eggs "
            f"take {development} days to become adults."
        )
    text = f"**No extra bees are needed** in the model for {aim}."
    if extra > 0:
        text = (
            f"For {aim} in the model, **about {about(extra)} more bees** must emerge each day from "
            f"{date(day + development + 1)}. As not all eggs become adults, that takes "
            f"{about(np.ceil(extra) / hatch)} more eggs a day, starting the day after the count."
        )
    if np.isinf(at_worst):
        text += " If laying and lifetime are both 10% lower, no amount would help in time."
    elif extra < at_worst:
        text += f" With laying and lifetime both 10% lower, the colony needs {about(at_worst)} more bees a day."
    return text


given = {"laying records": laying_file, "lifetimes": life_table_file}
if made_up := [what for what, file in given.items() if not file]:
    say(
        f"*The {' and '.join(made_up)} in this report are made up, from no real hive.*"
    )
if not (laying_file or hemisphere):
    say(
        "*The made-up laying is that of a northern year. In the south, set `hemisphere`.*"
    )
if hemisphere and shown not in (None, hemisphere):
    say(f"""
        **Check `hemisphere`.** You gave the {hemisphere}, but your queen lays most in its winter.
    """)
if winter_life_table_file and not (winter_months or hemisphere or shown):
    say("""
        **This report assumes that you are in the north,** with winter bees that emerge from
        September to November. Your laying records do not show it. If not, set `hemisphere`.
    """)
elif winter_life_table_file and (hemisphere or shown) and not {*months} & {*autumn}:
    say(
        f"**Check `winter_months`.** None of them is in the {hemisphere or shown}ern autumn."
    )
if laying_options.get("unit") == "capped cells" and hatch < 0.9:
    say(f"""
        **Check `hatch`.** It is {hatch:g}, but capped cells already leave out the eggs that died
        young, so it should be near 1.
    """)
question = f"the risk of falling below {threshold:,} bees by {date(ahead[-1])}"
wrong = (
    "laying and lifetime are each wrong by up to 10%"
    + bool(fill_risks) * ", or your guess for the unrecorded days is wrong"
)
span = f"anything from **{percent(best)}** to **{percent(worst)}**"
if percent(best) == percent(worst):
    span = "much the same"
if undecided:
    say(f"""
        **These records cannot tell whether the colony will stay strong enough.** If {wrong}, {question}
        could be {span}. So this report gives no advice.

        You counted {count:,} bees on {date(day)}. If the records were exact, the risk would be
        {percent(risk)}.
    """)
else:
    say(f"""
        You counted {count:,} bees on {date(day)}. In the model, {question} is
        **{percent(risk)}**. If {wrong}, it could be {span}.

        {advice()}
    """)
if len({percent(one) for one in (risk, *fill_risks.values())}) > 1:
    others = ", and ".join(
        f"{percent(r)} with {num(other)} eggs a day"
        for other, r in fill_risks.items()
        if other != fill
    )
    say(f"""
        **This answer depends on your guess for the days with no laying records.** You set `fill` to
        {num(fill)} eggs a day. The risk would be {others}.
    """)
elif fill_risks:
    say(
        "**The sizes below depend on `fill`,** your guess for the days with no laying records. "
        "The risk was the same with the other guesses that we tried."
    )
look_past_horizon(outlook, ahead[-1])
for doubt in doubts:
    say(f"**Check the file.** {literal(doubt)}")
if (
    surprises and abs(count - outlook.expected.mean()) > 0.2 * count
):  # beyond a miscount
    say(f"""
        **Your count does not fit your records.** Your laying records and life table would give
        {num(outlook.expected.mean())} bees on that day. The forecast starts from your count, but
        moves back towards the size that the records give as the counted bees die. Check the
        records, and `hatch`, the share of eggs that become adults.
    """)

# %% [markdown] tags=["warning"]
# **How far to trust this**
#
# Rely on the range of risks more than on the single number, though even the range covers only
# some errors in your records. The model knows nothing of food stores, mites or weather, and its
# queen does not lay less when the colony weakens. Real colonies [vary far
# more](forecast.ipynb#trust) than it allows. It has long-lived winter bees only if you give a
# life table for them. This report is no substitute for inspecting the hive.

# %% [markdown]
# ## The forecast

# %% tags=["hide-input"]
laws = [outlook.on_day(t) for t in ahead]
means = np.array([law.mean() for law in laws])
with figure(
    f"Forecast from {count:,} bees on {date(day)}",
    "Month",
    "Size (bees)",
    alt="The forecast number of bees by date, with a narrow band for chance, a wide band for "
    "errors in the records, and a dotted line at the threshold.",
    caption=f"**The forecast is lowest on {date(ahead[means.round(6).argmin()])}, at "
    f"{num(means.min())} bees.** If the records are exact, each day's size has a 95% chance of "
    "being in the dark band. The light band shows how far the forecast moves if laying and "
    f"lifetime are wrong by 10%. The dotted line is at {threshold:,} bees.",
    months=True,
) as ax:
    others = [course(corner) for corner in corners]
    ax.fill_between(
        ahead[::3],
        np.min(others, 0),
        np.max(others, 0),
        color="C5",
        alpha=0.3,
        lw=0,
    )
    band = np.transpose([law.ppf([0.025, 0.975]) for law in laws])
    ax.fill_between(ahead, *band, color="C0", alpha=0.5, linewidth=0)
    ax.plot(ahead, means, linewidth=1, label="forecast")
    ax.axhline(threshold, color="black", linestyle=":", label="threshold")

# %% tags=["check"]
assert_mean(
    outlook.simulate(horizon, 1000, rng),
    means[1:],
    claim="On every day, the average size of 1,000 simulated colonies agrees with the forecast",
)

# %% [markdown]
# ## Your colony's usual year

# %% tags=["hide-input"]
usual, year = colony().mean_size(), np.arange(1, 366)
with figure(
    f"A year by your records, if {hatch:.0%} of eggs become adults",
    "Month",
    "Eggs a day",
    "Size (bees)",
    alt="Two curves over one year: the eggs laid each day, and below it the expected number of "
    "bees, with a dot for your count.",
    caption=f"**By the records, the colony has between {num(usual.min())} bees, on "
    f"{date(usual.argmin() + 1)}, and {num(usual.max())}, on {date(usual.argmax() + 1)}.** The upper "
    "curve is the eggs laid each day, and the lower one is the size that they lead to. If your "
    "count is far from the lower curve, the records do not describe this hive.",
    months=True,
) as (above, below):
    above.plot(year, eggs, color="C2")
    below.plot(year, usual, label="expected")
    below.plot(day, count, "o", label="your count")


laying_source, life_source, winter_source = (
    literal(Path(name).name) if name else "a made-up example"
    for name in (laying_file, life_table_file, winter_life_table_file)
)
winter_bees = bool(winter_life_table_file) * (
    f"Winter bees emerge in {', '.join(calendar.month_name[month] for month in months)}, "
    f"and live {num(winter_life.mean() + 1)} days on average, according to {winter_source}. "
    f"{literal(taken[-1])}"
)
say(f"""
    The laying records come from {laying_source}, and peak at {num(eggs.max())} eggs a day.
    {literal(taken[0])}

    The life table comes from {life_source}, in which an adult lives {num(life.mean() + 1)} days on
    average. {literal(taken[1])}

    {winter_bees}
""")

# %% [markdown] tags=["instructions"]
# ## Run it on your hive
#
# [Install the package](../book/rerun.md) first. You need the number of eggs laid a day, on dates
# through the year. If you have no life table, leave it out, and the made-up one is used.
#
# ```bash
# papermill notebooks/hive_report.ipynb report.ipynb \
#   -p laying_file eggs.csv -p life_table_file cohort.csv \
#   -p count 9000 -p count_date 2026-10-27
# python -m beepaper.report report.ipynb
# ```
#
# The second command writes `report.html`, one file that you can print or send. For long-lived
# winter bees, add `-p winter_life_table_file winter.csv` to the first, and in the south
# `-p hemisphere south`. To look 200 days ahead,
# add `-p horizon 200`. [Your own files](../book/files.md) describes the formats. If a file needs
# an option, add it as in `-y "laying_options: {columns: {eggs: Hive 2}, fill: 100}"`.
