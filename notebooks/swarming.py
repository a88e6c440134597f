# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Swarming
#
# When a hive grows crowded, about half its bees leave together to found another. This is a
# *swarm*. How does the colony that stays recover? The paper's answer is that it needs no
# special mechanism. In the model the queen keeps laying, and the bees that left would have died
# within weeks anyway.

# %% tags=["imports"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_below,
    assert_law,
    assert_mean,
    date,
    measured,
    passed,
    share_error,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
peak_rate = 1500  # extra bees hatched a day at the height of the season
winter_rate = 90  # bees hatched a day all year round
season = []  # your own season, as 2 to 365 shares of the peak; empty for the paper's
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
swarm_above = 80_000  # half the bees leave when there are more than this
days = 450  # days to follow
runs = 1000  # simulated colonies in the check
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "swarming",
    globals(),
    usual=["season", "location", "scale", "slant", "runs", "seed", "figure_dir"],
    peak_rate=(0.0, 4000.0),
    winter_rate=(0.0, 1000.0),
    swarm_above=(25_000, 1_000_000),
    days=(100, 1100),
)

# %% [markdown]
# <span id="the-figure"></span>
#
# <a id="figure-5"></a>
#
# ## Figure 5: a year with a swarm
#
# We take [the paper's year](seasons.ipynb#season-function) and add one rule: on a day when the
# size exceeds a limit, half the bees leave. The paper does not say which bees go. We choose
# them at random, whatever their age. For comparison,
# [Theorem 3](seasons.ipynb#theorem-seasons) gives the exact mean of the same colony without swarms.
#
# Our hive starts empty on 1 January or, with your own `season`, just after the colony's low. We do not
# count that as extinction: [the threshold](winter.ipynb) is meant for an established colony, and the empty
# start is only a warm-up, forgotten after one lifetime.

# %%
life = bp.skew_normal_lifetime(location, scale, slant)
hatching_rate = peak_rate * bp.seas(range(1, 366), values=season) + winter_rate

skipped = 0  # the days of the year before the hive starts
if season:
    mean = bp.SeasonalColony(stats.poisson(hatching_rate), 1, life).mean_size()
    skipped = (mean.round(6).argmin() + 1) % 365
    hatching_rate = np.roll(hatching_rate, -skipped)
year = bp.SeasonalColony(stats.poisson(hatching_rate), hatch=1, lifetime=life)

day = np.arange(1, days + 1)  # counted from the hive's start
unswarmed = np.array([year.on_day(n).mean() for n in day])  # mean with no swarms

# For each colony and each day: its size, and whether it swarmed.
paths, swarmed = year.simulate(
    days, runs, seed, swarm_above=swarm_above, return_swarms=True
)
ever_swarms = swarmed.any(axis=1)
print(f"Colonies that swarm: {ever_swarms.sum():,} of {runs:,}")

# %% tags=["excerpt-figure-5"]
seas = "season" if season else "seas"
dates = skipped + day

fig, ax = plt.subplots()
ax.plot(dates, paths[0], label="with swarming")
ax.plot(dates, unswarmed, label="mean without swarming")
ax.axhline(swarm_above, color="black", linestyle=":", label="limit")
ax.set_ylabel("Size (bees)")
ax.set_title(
    f"A colony that swarms if it passes {swarm_above:,} bees\n"
    f"η ~ SN({location:g}, {scale:g}², {slant:g}),  "
    f"ξᵢ ~ Pn({peak_rate:g} × {seas}(i) + {winter_rate:g})".replace("-", "−")
)
fig.legend(loc="outside lower center", ncols=3)

curves = {"day": dates, "size": paths[0], "mean_without_swarming": unswarmed}
alt = "The size of one simulated colony, with a dashed mean and a dotted limit."
chapter.show("figure-5", curves | {"limit": swarm_above}, alt, months=True)

# %% [markdown]
# **The paper's Figure 5.** The solid line is one simulated colony, which loses half of its bees
# as a swarm whenever it passes the dotted limit. We have added the dashed curve, which is the
# mean size without swarming.
#
# With the paper's values the colony swarms once, early in June. Two months later it is back on the dashed
# curve.
# [Try Figure 5 in the explorer](../book/explorer.md#explore-figure-5).
#
# <a id="recovery"></a>
#
# ## Why the recovery is complete
#
# Once the longest lifetime has passed, a swarm leaves no trace on the size. This holds for every season
# function and every bounded lifetime.
#
# **Proof.** Imagine two hives with the very same eggs and the very same lifetimes, of which only one
# swarms. They differ by just the bees that left and are still alive.
# The youngest bee that can leave hatched on the day of the swarm. If no lifetime exceeds $K$ days,
# she is dead $K + 1$ days later. From then on the two hives hold the same bees, unless there
# has been another swarm. $\blacksquare$
#
# Call a day *clear* if none of our colonies swarmed on it or in the $K$ days before it. On clear days
# they must obey Theorem 3.

# %%
K = life.support()[1]  # the longest lifetime
is_clear = np.ones(days, dtype=bool)
for swarm_day in day[swarmed.any(axis=0)]:
    is_clear[(day >= swarm_day) & (day <= swarm_day + K)] = False

last_clear = day[is_clear][-1]
law, sizes = year.on_day(last_clear), paths[:, last_clear - 1]
print(f"Mean size on day {last_clear} of the run")
print(f"  Theorem 3, with no swarms: {law.mean():,.0f}")
print("  Simulated colonies:", measured(sizes.mean(), stats.sem(sizes)))

# %% tags=["check"]
assert_below(paths.max(), swarm_above, claim="No colony ends a day above the limit")
assert_mean(
    paths[:, is_clear],
    unswarmed[is_clear],
    claim="On every clear day, the mean size is that of a colony that never swarms",
)
assert_law(sizes, law, claim="On the last clear day, so is the whole law")
passed("On clear days, the simulated colonies obey Theorem 3.")

# %% [markdown]
# ## How fast the colony recovers
#
# Let the swarm leave on day $s$. Every bee then alive is equally likely to go, so the swarm takes
# half of each age, on average. On a later day $n$ the colony therefore lacks half of the bees
# that hatched by day $s$ and would still be alive:
#
# <a id="eq-swarm-loss"></a>
#
# $$
# \text{mean loss on day } n = \frac12 \sum_{i \le s} p_{i,n} \, E\zeta_i .
# \tag{9.1}
# $$
#
# As in Theorem 3, $E\zeta_i$ is the mean batch of day $i$, and $p_{i,n}$ is the chance that one of
# its eggs is a living bee on day $n$. Colonies first swarm on slightly different days, so we take the
# commonest as $s$. We follow those that first swarm on it until they have recovered, or one swarms
# again.

# %%
s = None
if ever_swarms.any():
    first_swarm = np.where(ever_swarms, swarmed.argmax(axis=1) + 1, 0)
    s = np.bincount(first_swarm[ever_swarms]).argmax()
    followed = first_swarm == s
    swarm_again = day[swarmed[followed].any(axis=0) & (day > s)]
    empty = day[(unswarmed < 1) & (day > s)]
    end = min([*swarm_again, *empty, days + 1, s + K + 15])
    after = np.arange(s, end)  # the days n
    print(f"{followed.sum():,} colonies first swarm on {date(skipped + s)}.")
else:
    print("No colony swarms, so there is no recovery to follow.")

# %% [markdown]
# By [(9.1)](swarming.ipynb#eq-swarm-loss), how soon does the colony regain most of the size that it would
# have had?

# %%
days_to_reach = {}
if s:
    hatch_days = np.arange(1, s + 1)  # the days i ≤ s
    alive = life.sf(after[:, None] - hatch_days - 1)  # P(η ≥ n − i), by n and i
    survivors = alive @ hatching_rate[(hatch_days - 1) % 365]  # the formula's sum
    predicted = 1 - survivors / 2 / unswarmed[after - 1]
    simulated = paths[followed][:, after - 1].mean(axis=0) / unswarmed[after - 1]

    rows = []
    for percent in 75, 90, 99:
        reached = after[predicted >= percent / 100]
        if len(reached):
            days_to_reach[percent] = reached[0] - s
        wait = days_to_reach.get(percent, f"over {after[-1] - s}")
        rows.append([f"{percent}%", wait])
    table(["Share of an unswarmed colony's size", "Days to reach it"], rows)

# %%
if s:
    since = after - s
    fig, ax = plt.subplots()
    ax.plot(since, 100 * predicted, label="predicted")
    ax.plot(since[::4], 100 * simulated[::4], "o", markersize=4, label="simulated")
    ax.set_xlabel("Days since the swarm")
    ax.set_ylabel("Size (% of an unswarmed colony's)")
    ax.set_title(f"Recovery from a swarm on {date(skipped + s)}")
    ax.legend()

    shares = {"predicted_share": predicted, "simulated_share": simulated}
    alt = "A curve that starts from 50%, with dots for the simulated means."
    chapter.show("recovery-from-a-swarm", {"days_since_swarm": since} | shares, alt)

# %% [markdown]
# **The recovery.** The curve is the predicted size, and the dots are the mean size of the simulated
# colonies that we follow.
#
# With the paper's values the colony regains nearly one percentage point a day.

# %% tags=["check"]
if s:
    # These colonies were picked for swarming on day s, so they began a little larger or
    # smaller than average. We start from their own size, and allow for their ages being
    # skewed by that choice, by at most one standard deviation of the survivors.
    full = unswarmed[after - 1]
    staying = paths[followed, s - 1].mean() * survivors / survivors[0]
    assert_below(
        np.abs(simulated * full - (full - survivors + staying)),
        5.5 * np.sqrt(full / followed.sum()) + np.sqrt(survivors),
        claim="Each day's mean size is within chance of the prediction",
    )
    passed("The simulated colonies recover as the formula predicts.")

# %% tags=["remove-cell"]
chapter.record(
    "share_swarming",
    ever_swarms.mean(),
    "the share of colonies that swarm",
    share_error(ever_swarms),
)
chapter.record(
    "swarm_day",
    s and skipped + s,
    "the most common day of their first swarm, if any; day 1 is 1 January",
)
for percent in 75, 90, 99:
    chapter.record(
        f"days_to_{percent}",
        days_to_reach.get(percent),
        f"the days from then to {percent}% of an unswarmed size, if reached while we follow",
    )

# %% [markdown]
# ## What it means for a colony
#
# The colony recovers only to the size it *would have had*, which in late summer is already falling. In
# this model a swarm costs nothing by winter. A real one does more harm: the old queen leaves with it, and
# laying stops until a new queen has mated.
#
# ## Exercise

# %% [markdown] tags=["exercise"]
# <a id="exercise-oldest-leave"></a>
#
# **Exercise: who leaves?**
#
# A stationary colony hatches 1,000 bees a day, and each stays exactly 60 days. How long does the
# recovery take if the swarm is the older half of the bees? And if it is the younger half?

# %% [markdown] tags=["solution"]
# **Solution.** The older half have ages 30 to 59, and would have died at 1,000 a day over the
# next 30 days. So the loss shrinks at once, and is gone after 30 days. The younger half have
# ages 0 to 29, and none of them would have died for 30 days. So the colony stays at half its
# size for 30 days, and is whole after 60.
