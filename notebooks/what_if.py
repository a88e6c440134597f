# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What-if studies
#
# Which helps a colony more in winter: a few more bees hatching each day, or a few more days of life
# for each bee? Our example has no long-lived winter bees, so it describes the paper's model and not a
# real hive.

# %% tags=["imports"]
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_below,
    chance,
    date,
    measured,
    num,
    passed,
    say,
    share_error,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
peak_rate = 1500  # extra bees hatched a day at the height of the season
winter_rates = [84, 88, 92, 96, 100]  # bees hatched a day all year round
season = []  # your own season, as 2 to 365 shares of the peak; empty for the paper's
locations = [59, 61, 63, 65, 67]  # locations of the lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
threshold = 5000  # a colony with fewer bees is extinct
rel_error = 0.05  # relative standard error of each risk on the map
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "what_if",
    globals(),
    usual=[
        "peak_rate",
        "season",
        "scale",
        "slant",
        "threshold",
        "rel_error",
        "seed",
        "figure_dir",
    ],
    winter_rates=[(0.0, 20_000.0)],
    locations=[(1.0, 400.0)],
)

# %% [markdown]
# ## A map of the winter risk
#
# First write a function that answers the question for one colony. Ours follows [the paper's
# year](seasons.ipynb#season-function), and returns the risk of falling below the threshold in its
# [low season](winter.ipynb#figure-3). We vary the winter rate of hatching, and [the lifetime's
# location](model.ipynb#main-lifetime).
#
# `bp.sweep` calls the function for every combination of the values that you list, each time with a
# different `seed`.


# %%
def colony(winter_rate, location, peak_rate=peak_rate, scale=scale, slant=slant):
    hatched = peak_rate * bp.seas(range(1, 366), values=season) + winter_rate
    life = bp.skew_normal_lifetime(location, scale, slant)
    return bp.SeasonalColony(stats.poisson(hatched), hatch=1, lifetime=life)


def winter_risk(seed, **inputs):
    year = colony(**inputs)
    winter = bp.low_season(year.mean_size())
    # Simulate until the error is small beside the risk, and at most half a point.
    return bp.extinction_probability(
        year, winter, threshold, rel_error, seed, abs_error=0.005
    )


# Try every winter rate with every location.
grid = {
    "winter_rate": sorted(set(winter_rates)),
    "location": sorted(set(locations)),
}
study = bp.sweep(winter_risk, grid, seed=seed, progress=False)
print("Rows:", len(study))
print("First columns:", *study.columns[:3])

# %% [markdown]
# [The result](../book/api.md) is a pandas table, with a row for each colony, whose column `value`
# holds the risk.

# %%
as_map = partial(study.pivot, index="winter_rate", columns="location")
risk, stderr = as_map(values="value").to_numpy(), as_map(values="stderr").to_numpy()
mean_life = {x: bp.skew_normal_lifetime(x, scale, slant).mean() for x in locations}

fig, ax = plt.subplots()
image = ax.imshow(
    100 * risk, "cividis_r", vmin=0, vmax=100, origin="lower", aspect="auto"
)
fig.colorbar(image, label="Risk (%)")
for (i, j), value in np.ndenumerate(risk):
    label = chance(value, stderr[i, j]).replace("\xa0", "")  # no spaces, to fit
    ink = "black" if value < 0.45 else "white"
    ax.text(j, i, label, color=ink, ha="center", va="center", fontsize=9)
columns = [f"{x:g}\n({num(mean_life[x])})" for x in grid["location"]]
ax.set_xticks(range(len(columns)), columns)
ax.set_yticks(range(len(risk)), grid["winter_rate"])
ax.set_xlabel("Location of the lifetime (and its mean), in days")
ax.set_ylabel("Bees hatched a day in winter")
ax.set_title(f"The risk of falling below {threshold:,} bees in winter")
ax.grid(False)

data = study[list(grid)].assign(
    mean_lifetime=study.location.map(mean_life),
    risk=study.value,
    risk_stderr=study.stderr,
)
alt = "A grid of shaded squares by hatching and lifetime, each with its risk."
chapter.show("map-of-winter-risk", data, alt)

# %% [markdown]
# **The map.** Each square is one colony, and a darker one has a higher risk. Very small risks all have
# the same colour, and are labelled as probabilities: 1×10⁻⁵ means 1 in 100,000, or 0.001%.
#
# More hatching and longer lives only add bees, so neither can ever raise the risk.

# %% tags=["check"]
assert study.error.isna().all(), study.error.dropna().iloc[0]
least, most = risk - 5.5 * stderr, risk + 5.5 * stderr
before = np.r_[most[:-1].ravel(), most[:, :-1].ravel()]
after = np.r_[least[1:].ravel(), least[:, 1:].ravel()]  # a step up, or to the right
in_doubt = (before > 1e-200) & (before < 1)
if in_doubt.any():
    assert_below(
        after[in_doubt] / before[in_doubt],
        1,
        claim="No step up or to the right raises the risk by more than the simulation's error",
    )
    passed("On the map, more hatching or a longer life never raises the risk.")

# %% [markdown]
# ## Which input matters most?
#
# One more bee a day cannot be compared directly with one more day of life. So we raise each input in
# turn by 1% of its own value. That comparison does not depend on the units, but it does not say which
# change is easier to bring about, or which input is less well known.
#
# We start from the middle of the map. Besides the map's two inputs, we try the peak rate, the
# lifetime's scale and slant, and the threshold. A negative slant becomes 1% more negative. The
# *winter low* is the year's lowest mean size.
#
# The map's standard errors, of up to 5% of a risk, could hide a real effect, so here we ask for 1%.
# To save time, we leave out the days with under a hundred-thousandth of the worst day's risk, which
# together add far less than that error.

# %%
rng = np.random.default_rng(seed)


def precise_risk(threshold=threshold, **inputs):
    year = colony(**inputs)
    mean = year.mean_size()
    winter = bp.low_season(mean)
    daily = stats.poisson.cdf(threshold - 1, mean[(winter - 1) % 365])
    risky = winter[daily >= 1e-5 * daily.max()]
    return bp.extinction_probability(
        year, risky, threshold, min(rel_error, 0.01), rng, abs_error=0.005
    )


def lowest_mean(**inputs):
    return colony(**inputs).mean_size().min()


middle = {name: np.median(values) for name, values in grid.items()}
middle |= {"peak_rate": peak_rate, "scale": scale, "slant": slant}
low, middle_risk = lowest_mean(**middle), precise_risk(**middle)
print(f"Winter rate {middle['winter_rate']:g}, location {middle['location']:g}")
print(f"Winter low: {low:,.0f} bees")
print("Risk:", chance(middle_risk))

# %% [markdown]
# The changes in the winter low are exact.

# %%
gains, risks = {}, {}
for name, value in middle.items():
    raised = middle | {name: 1.01 * value}
    gains[name] = lowest_mean(**raised) - low
    risks[name] = precise_risk(**raised)
risks["threshold"] = precise_risk(threshold=1.01 * threshold, **middle)

print("Change in the winter low, in bees")
for name, gain in gains.items():
    print(f"  With {name} 1% higher:", num(round(gain, 1)))

# %% [markdown]
# The table gives each risk as a multiple of the first. The risks are simulated, so a multiple within
# three standard errors of 1 may be no change at all. The last column is the exact multiple for the
# risk on the worst single day.


# %%
def multiple(new, old, new_error=0, old_error=0):
    if min(new, old) == 0:
        return "too small to compare"
    ratio = new / old
    if not 0.001 <= ratio <= 1000:
        return "under 0.001" if ratio < 1 else "over 1,000"
    error = ratio * np.hypot(new_error / new, old_error / old)
    return measured(ratio, round(error, 6))


rows = [["none", chance(middle_risk), 1, 1]]
for name, new in risks.items():
    whole_winter = multiple(
        new.value, middle_risk.value, new.stderr, middle_risk.stderr
    )
    worst_day = multiple(new.lower, middle_risk.lower)  # a risk's lower bound
    rows.append([name.replace("_", " "), chance(new), whole_winter, worst_day])
table(["Input raised by 1%", "Risk", "Multiple", "Worst day"], rows)

notes = {one.note for one in [middle_risk, *risks.values()] if one.note}
for note in sorted(notes):
    say(f"**A note on these risks:** {note}.")

# %% [markdown]
# With the default values, **the location of the lifetime moves the low most, and the winter rate almost
# as much.** Raising either by 1% adds about 1% to the winter low, and divides the risk by more than
# ten. Raising the threshold by 1% multiplies the risk several times, so a risk is no better known than
# the threshold that we assume.
#
# The slant is negative, so a wider scale shortens the mean life. That takes only a few bees from the
# low, but so rare a risk is sensitive to a few bees. The slant itself hardly matters. Nor does the
# peak rate, because the summer's bees are dead by midwinter.
#
# The location leads only because it is longer than the mean life, so that adding 1% to it adds more
# than 1% to that mean. To stretch every life by just 1%, we raise the location and the scale
# together.

# %%
stretched = middle | {name: 1.01 * middle[name] for name in ("location", "scale")}
gain_if_stretched = lowest_mean(**stretched) - low
print("Change in the winter low, in bees")
print("  Every life 1% longer:", num(round(gain_if_stretched, 1)))
print("  Winter rate 1% higher:", num(round(gains["winter_rate"], 1)))

# %% [markdown]
# With the default values that is nearly a tie, since the low is close to the hatching rate times the days
# that a bee stays.
#
# ## When does a colony collapse?
#
# We take the square of the map whose risk is nearest to one half, and simulate colonies from their
# summer peak, noting when each first falls below the threshold.

# %%
square = study.loc[(study.value - 0.5).abs().idxmin()]
at_risk = colony(square.winter_rate, square.location)
mean = at_risk.mean_size().round(6)  # so that rounding errors break no tie
year = 1 + mean.argmax() + np.arange(365)  # the days from one peak to the next
days = year[year <= bp.low_season(mean)[-1]]

sizes = at_risk.simulate(days[-1], runs=2000, seed=rng, start="stationary")
below = sizes[:, days - 1] < threshold  # a row for each colony
first_days = days[below.argmax(axis=1)][below.any(axis=1)]  # of those that collapse

print(f"Winter rate {square.winter_rate:g}, location {square.location:g}")
print(f"Colonies that collapse: {len(first_days):,} of {len(sizes):,}")
if below[:, 0].any():
    say(f"""
        **Some colonies are already below the threshold on {date(days[0])},** when
        we start to watch. They count as collapsing on that day.
    """)

# %% [markdown]
# Here are the dates by which 10%, 50% and 90% of those collapses have come. Their standard errors
# show how the dates vary over 200 new samples, drawn from our own with replacement.

# %%
shares = [0.1, 0.5, 0.9]
dates = date_errors = None
if len(first_days) >= 100:
    dates_of = partial(np.quantile, q=shares, axis=-1, method="inverted_cdf")
    dates = dates_of(first_days)
    resampled = rng.choice(first_days, (200, len(first_days)))
    date_errors = dates_of(resampled).std(axis=1, ddof=1)
    for share, day, error in zip(shares, dates, date_errors, strict=True):
        print(f"{share:.0%} by {date(day)} (± {error:.1f} days)")

    lowest_day = year[mean[(year - 1) % 365].argmin()]
    early = first_days < lowest_day
    print("Winter low reached on", date(lowest_day))
    print("Collapses before then:", chance(early.mean(), share_error(early)))
else:
    say("""
        **Too few colonies collapse to say when they do.** We ask for 100 collapses.
        Add a lower winter rate or location to the map, or raise `threshold`.
    """)

# %% [markdown]
# With the default values, **most colonies that collapse do so before the mean size is lowest.** The mean
# stays close to its low for weeks, and the first unlucky day in those weeks is enough.
#
# ## What it means for a colony
#
# Each day's size is Poisson, so its risk depends only on its mean. The winter's risk therefore rests
# mainly on the low, and we can answer our opening question by what each change adds to that.

# %%
rate, location = middle["winter_rate"], middle["location"]
gain_per_day = lowest_mean(winter_rate=rate, location=location + 1) - low
gain_per_bee = lowest_mean(winter_rate=rate + 1, location=location) - low
worth_of_a_day = gain_per_day / gain_per_bee

print("Bees added to the winter low")
print("  By one more day of life:", num(round(gain_per_day, 2)))
print("  By one more bee hatched a day:", num(gain_per_bee))
print("Ratio of the two:", num(round(worth_of_a_day, 3), 2))

# %% tags=["remove-cell"]
for name, new in risks.items():
    chapter.record(
        f"risk_with_higher_{name}", new, f"the risk with {name} 1% higher"
    )
for name in middle:
    meaning = f"the change in the winter low with {name} 1% higher"
    chapter.record(f"gain_with_higher_{name}", gains[name], meaning)
chapter.record("middle_risk", middle_risk, "the risk in the middle of the map")

meaning = "the winter rate of the colonies whose collapses are dated"
chapter.record("collapse_winter_rate", square.winter_rate, meaning)
chapter.record("collapse_location", square.location, "their location")
chapter.record("collapses", len(first_days), "how many of 2,000 collapse")
meaning = (
    "the days by which 10%, 50% and 90% of them have come; day 366 is 1 January"
)
chapter.record("collapse_days", dates, meaning)
chapter.record("collapse_days_stderr", date_errors, "their standard errors")

meaning = "the risk at the lowest winter rate and location"
chapter.record("highest_risk", risk[0, 0], meaning, stderr[0, 0])
meaning = "the risk at the highest of both"
chapter.record("lowest_risk", risk[-1, -1], meaning, stderr[-1, -1])
chapter.record("lowest_mean", low, "the lowest mean size in the middle of the map")
meaning = "the bees that a day more of location adds to it"
chapter.record("gain_per_day", gain_per_day, meaning)
meaning = "the bees that one more hatched a day adds to it"
chapter.record("gain_per_bee", gain_per_bee, meaning)
chapter.record(
    "worth_of_a_day", worth_of_a_day, "the first gain divided by the second"
)

# %% [markdown]
# With the default values, one more day of life is worth nearly two more bees hatched each day.
#
# A large study can be [shared among processor cores or machines](../book/speed.md#sharing). To get a
# whole chapter for each scenario instead of one row, run [a papermill batch](../book/rerun.md#batch).
