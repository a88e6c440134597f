# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Ten winters
#
# Overwintering takes enough bees to keep the hive warm and to rear the young. The paper sets a
# *threshold* of 5,000 bees, which it calls "nominal". A colony counts as *extinct*, or collapsed, once it
# has had fewer on any day. The paper's Figure 3 follows ten simulated colonies through their first
# winter, and reports that one of them collapses. How often does that happen in the model as stated?

# %% tags=["imports"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_agree,
    assert_below,
    assert_law,
    assert_mean,
    between,
    chance,
    date,
    measured,
    passed,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
peak_rate = 1500  # extra bees hatched a day at the height of the season
winter_rate = 127  # bees hatched a day all year round
season = []  # your own season, as 2 to 365 shares of the peak; empty for the paper's
location = 63  # location of the skew normal lifetime, in days
scale = 30  # its scale, in days
slant = -6  # its slant
threshold = 5000  # a colony with fewer bees is extinct
colonies = 10  # colonies in the figure
runs = 10_000  # simulated colonies in the check
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "winter",
    globals(),
    usual=["peak_rate", "season", "location", "scale", "slant", "threshold"]
    + ["runs", "seed", "figure_dir"],
    winter_rate=(0.0, 20_000.0),
    colonies=(1, 100),
)

# %% [markdown]
# <span id="the-figure"></span>
#
# <a id="figure-3"></a>
#
# ## Figure 3: ten colonies in their first winter
#
# We use the numbers in the paper's caption. The hatching follows [the paper's
# year](seasons.ipynb#season-function), and the [lifetime](lifetimes.ipynb) has a wide scale,
# so that many bees die young.
#
# The paper does not say which days it shows. We watch the colony's *low season*: the hundred days that
# begin 65 days before its lowest mean, and any other days on which it is nearly as small.
#
# Our colonies have always been laying. One that started empty in January would have the same law by
# its first winter, since no bee lives that long.

# %%
rng = np.random.default_rng(seed)
hatching_rate = peak_rate * bp.seas(range(1, 366), values=season) + winter_rate
life = bp.skew_normal_lifetime(location, scale, slant)
year = bp.SeasonalColony(stats.poisson(hatching_rate), hatch=1, lifetime=life)

winter = bp.low_season(year.mean_size())  # day numbers; day 366 is 1 January again
laws = [year.stationary(day) for day in winter]  # Theorem 3's law for each day
mean = np.array([law.mean() for law in laws])


def winters(how_many):
    """The size on each day of the low season, with a row for each colony."""
    sizes = year.simulate(winter[-1], how_many, rng, start="stationary")
    return sizes[:, winter - 1]


paths = winters(colonies)
collapses = (paths.min(axis=1) < threshold).sum()  # too small on at least one day
print(f"Low season: {date(winter[0])} to {date(winter[-1])}")
print(f"Colonies that collapse: {collapses} of {colonies}")

# %% tags=["excerpt-figure-3"]
seas = "season" if season else "seas"
fig, ax = plt.subplots()
lines = ax.plot(winter, paths.T, "-", color="C0", linewidth=0.8, alpha=0.6)
lines[0].set_label("colonies")
ax.plot(winter, mean, "-", color="C1", label="mean")
ax.axhline(threshold, color="black", linestyle=":", label="threshold")
ax.set_ylabel("Size (bees)")
ax.set_title(
    f"Colonies that fall below {threshold:,} bees: {collapses} of {colonies}\n"
    f"η ~ SN({location:g}, {scale:g}², {slant:g}),  "
    f"ξᵢ ~ Pn({peak_rate:g} × {seas}(i) + {winter_rate:g})".replace("-", "−")
)
fig.legend(loc="outside lower center", ncols=3)

curves = {f"colony_{i}": path for i, path in enumerate(paths, 1)}
alt = "A thin line for each colony, with their mean and a dotted threshold."
chapter.show("figure-3", {"day": winter, "mean": mean} | curves, alt, months=True)

# %% [markdown]
# **The paper's Figure 3.** Each thin line is one simulated colony, over the part of the year when it
# is smallest. The thick line is the exact mean size. A colony collapses, or is extinct, if it ever
# falls below the dotted threshold.
#
# With the paper's values our colonies pass close to the threshold, but none crosses it. The mean's slight
# kink at New Year comes from [the season function](seasons.ipynb#new-year).
# [Try Figure 3 in the explorer](../book/explorer.md#explore-figure-3).
#
# ## How surprising is one in ten?
#
# Ten colonies are too few to measure a risk. But by [Theorem 3](seasons.ipynb#theorem-seasons) the size
# on each day is Poisson, so its standard deviation is the square root of its mean. The *margin* is the
# number of standard deviations by which the lowest mean exceeds the threshold.

# %%
lowest = mean.round(6).argmin()  # rounded, so that a tie goes to the first day
lowest_day, lowest_mean = winter[lowest], mean[lowest]
spread = np.sqrt(lowest_mean)
print(f"Lowest mean: {lowest_mean:,.0f} bees, on {date(lowest_day)}")
print(f"Standard deviation: {spread:,.1f} bees")
if lowest_mean >= 1:  # an empty hive has no spread to divide by
    print(f"Margin: {(lowest_mean - threshold) / spread:z,.1f} standard deviations")

# %% [markdown]
# The Poisson law also gives the *daily risk*, the chance of being below the threshold on one given
# day. The daily risks bound the whole winter's risk of collapse.
#
# - The risk is at least the largest daily risk, since being too small on that day is one way to
#   collapse.
# - It is at most the sum of the daily risks, since that sum counts each collapsed colony once
#   for every day that it spends below the threshold. This is the *union bound*.

# %%
daily_risk = stats.poisson.cdf(threshold - 1, mean)  # one for each day
at_least, at_most = daily_risk.max(), min(daily_risk.sum(), 1)
print("Risk:", between(at_least, at_most))

# %% [markdown]
# To find the risk itself we use [a way of simulating rare events](rare_extinction.ipynb). A figure of
# ten independent colonies shows a collapse with probability $1 - (1 - \text{risk})^{10}$.

# %%
# Simulate until the standard error is under both 2% of the risk and 0.003.
risk = bp.extinction_probability(
    year, winter, threshold, rel_error=0.02, abs_error=0.003, seed=rng
)
in_ten = stats.binom.sf(0, 10, risk.value)  # the chance that any of ten collapses
error = 10 * (1 - risk.value) ** 9 * risk.stderr  # its standard error
print("Risk for one colony:", chance(risk))
print("Chance of a collapse among ten:", chance(in_ten, error))

# %% [markdown]
# With the paper's values and our season function, only about one such figure in 200 would show a
# collapse.
#
# As a test, we simulate 10,000 colonies in the ordinary way, and expect about five collapses, give or
# take a few.

# %%
many = winters(runs)
sizes = many[:, lowest]
collapsed = (many.min(axis=1) < threshold).sum()
print(f"Mean size on {date(lowest_day)}")
print(f"  Theorem 3: {lowest_mean:,.1f}")
print("  Simulated:", measured(sizes.mean(), stats.sem(sizes)))
print("Collapses")
print("  Estimated risk:", chance(risk))
print(f"  Simulated: {collapsed:,} of {runs:,}")

# %% tags=["check"]
assert_mean(many, mean, claim="On every day, the mean size is Theorem 3's")
assert_law(
    sizes,
    laws[lowest],
    claim="On the day of the lowest mean, the sizes follow its Poisson law",
)
fewest = stats.binom.ppf(1e-6, runs, max(risk.value - 5 * risk.stderr, at_least))
most = stats.binom.isf(1e-6, runs, min(risk.value + 5 * risk.stderr, at_most))
assert_below(
    [fewest, collapsed],
    [collapsed, most],
    claim="The collapses are neither too few nor too many for the risk",
)
passed("The simulated colonies obey Theorem 3, and bear out the estimated risk.")

# %% tags=["remove-cell"]
chapter.record("lowest_mean", lowest_mean, "the lowest mean size, in bees")
chapter.record("lowest_day", lowest_day, "its day; day 366 is 1 January again")
chapter.record("risk", risk, "the chance that a colony collapses in its low season")
chapter.record("any_of_ten", in_ten, "the chance that any of ten does", error)

# %% [markdown]
# ## What it means for a colony
#
# The paper's collapse is [unexplained, which is not to say
# wrong](../book/errata.md#figure-3-unexplained): it is one random outcome, and we lack the authors'
# image and season function. [The audit](audit.ipynb#figure-3-readings) tries small changes that would
# make it ordinary. The figure's point stands either way: among identical model colonies near the
# threshold, chance decides which survive.
#
# ## Exercise

# %% [markdown] tags=["exercise"]
# <a id="exercise-union-bound"></a>
#
# **Exercise: how loose is the union bound?**
#
# Show that the sum of the daily risks, divided by the risk of collapse, is the mean number of days
# that a collapsed colony spends below the threshold. (In the model its queen goes on laying, so it
# can rise again.) Then use this to estimate the risk for the paper's colony with a winter rate of 124
# in place of 127.

# %% [markdown] tags=["solution"]
# **Solution.** Let $N$ be the number of days on which a colony is below the threshold. Each day adds
# 1 to $N$ with that day's risk, and otherwise 0. Means add even though the days are not independent,
# so $EN$ is the sum of the daily risks. A colony collapses exactly when $N \ge 1$, and the others add
# nothing to the mean. Hence
#
# $$
# EN = P(N \ge 1) \; E(N \mid N \ge 1).
# $$
#
# Dividing by the risk, $P(N \ge 1)$, gives the result. $\blacksquare$
#
# So the union bound is close when dips below the threshold are brief, and loose when they last. For
# the estimate, we take the sum from the Poisson law, and simulate only the days spent below.

# %% tags=["solution"]
poorer = bp.SeasonalColony(
    stats.poisson(1500 * bp.seas(range(1, 366)) + 124),
    hatch=1,
    lifetime=bp.skew_normal_lifetime(63, 30, -6),
)
watched = bp.low_season(poorer.mean_size())
union_bound = sum(poorer.stationary(day).cdf(4999) for day in watched)

sizes = poorer.simulate(watched[-1], 4000, rng, start="stationary")[:, watched - 1]
days_below = (sizes < 5000).sum(axis=1)  # N, for each colony
dips = days_below[days_below > 0]  # N, for those that collapse

estimate = union_bound / dips.mean()
estimate_error = estimate * stats.sem(dips) / dips.mean()
print(f"Sum of the daily risks: {union_bound:.2f}")
print("Mean days below:", measured(dips.mean(), stats.sem(dips)))
print("Risk:", measured(estimate, estimate_error))

# %% tags=["check", "solution"]
direct = bp.extinction_probability(poorer, watched, 5000, rel_error=0.05, seed=rng)
assert_agree(
    estimate,
    direct.value,
    np.hypot(estimate_error, direct.stderr),
    claim="The union bound, divided by the mean days below, is the risk",
)
passed("This risk agrees with the package's separate estimate.")
