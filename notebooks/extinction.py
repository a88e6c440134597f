# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The extinction cliff
#
# How many bees must hatch each day to carry a colony through a midwinter month? The paper's
# Figure 4 simulates the risk of extinction in that month. A few more bees a day take that risk
# from nearly 1 to nearly 0, so we call the curve a *cliff*. Why is it so steep?

# %% tags=["imports"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_mean,
    bounds,
    chance,
    num,
    passed,
    say,
    share_error,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
lowest_rate = 80  # smallest mean number of bees hatched a day
highest_rate = 95  # largest mean number of bees hatched a day
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
days = 30  # days to watch
threshold = 5000  # a colony with fewer bees is extinct
runs = 2000  # simulated colonies at each rate
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "extinction",
    globals(),
    usual=["location", "scale", "slant", "threshold", "runs", "seed", "figure_dir"],
    lowest_rate=(1.0, 20_000.0),
    highest_rate=(1.0, 20_000.0),
    days=(1, 365),
)
if highest_rate < lowest_rate:
    raise ValueError("parameter highest_rate must be at least lowest_rate")
if threshold > 90_000 * (
    bp.skew_normal_lifetime(location, scale, slant).mean() + 1
):
    raise ValueError(
        "parameter threshold needs over 90,000 bees a day, with lives as short as these"
    )

# %% [markdown]
# ## One month near the threshold
#
# Hatching hardly changes in midwinter, so let a Poisson number of bees hatch every day, with a
# constant mean, the *hatching rate*. The paper does not say how its colonies start. An empty hive
# would be below the threshold at once, so ours are stationary from the start.
#
# By [Corollary 2](batch_laws.ipynb#corollary-cf) the size is then Poisson. Its mean is the hatching
# rate times the days that a bee stays, and its standard deviation is the square root of that. We
# first put the mean about one standard deviation above the threshold, and watch some colonies.

# %%
rng = np.random.default_rng(seed)
life = bp.skew_normal_lifetime(location, scale, slant)
stay = life.mean() + 1  # the mean days that a bee is in the hive


def months(rate, runs):
    """The daily sizes of stationary colonies that hatch `rate` bees a day."""
    hive = bp.Colony(eggs=stats.poisson(rate), hatch=1, lifetime=life)
    return hive.simulate(days, runs, seed=rng, start="stationary")


rate = (threshold + np.sqrt(threshold)) / stay
few = months(rate, runs=12)  # a row for each colony, a column for each day
dips = few.min(axis=1) < threshold
print(f"Of {len(few)} colonies, too small")
print("  on some day:", dips.sum())
print("  on the last day:", np.sum(few[:, -1] < threshold))

# %%
day = np.arange(1, days + 1)

fig, ax = plt.subplots()
for path, is_lost in zip(few, dips, strict=True):
    colour, width = ("C1", 1.6) if is_lost else ("C0", 0.8)
    ax.plot(day, path, "-", color=colour, linewidth=width)
ax.axhline(threshold, color="black", linestyle=":", label="threshold")
ax.set(xlabel="Day", ylabel="Size (bees)")
ax.set_title(f"{len(few)} colonies that hatch {num(rate)} bees a day")
fig.legend(loc="outside lower center")

columns = {"day": day, "threshold": threshold}
columns |= {f"colony_{i}": path for i, path in enumerate(few, start=1)}
alt = "A line for each colony's size, in orange if it falls below the threshold."
chapter.show("month-near-the-threshold", columns, alt)

# %% [markdown]
# **Colonies near the threshold.** Each line is one simulated colony. A colony that dips below the
# dotted threshold counts as extinct, and is drawn thick and orange, even if it climbs back.
#
# With the default values, most of the extinct colonies are back above the threshold by the last day.
#
# <a id="lower-bound"></a>
#
# ## A lower bound
#
# Write $\nu$ (nu) for the threshold, and $M_t$ for the size on day $t$. A colony that is too small
# on the last day, $n$, has certainly been too small on some day. So, as the paper's Section 3
# notes,
#
# <a id="eq-lower-bound"></a>
#
# $$
# P\Bigl(\min_{t \le n} M_t < \nu\Bigr) \ge P(M_n < \nu).
# \tag{8.1}
# $$
#
# The left side is the risk of extinction. It depends on all the days together (it is a
# *first-passage* probability), and the paper leaves it to simulation. The right side is a Poisson
# probability, which we know exactly. But it misses every colony that dips and recovers.
#
# <span id="the-figure"></span>
#
# <span id="figure-4-the-risk-by-the-daily-hatch"></span>
#
# <a id="figure-4"></a>
#
# ## Figure 4: the risk by the hatching rate
#
# We simulate the left side of [(8.1)](extinction.ipynb#eq-lower-bound), and compute the right. The table
# shows every sixth of the rates that we try.

# %%
rates = np.linspace(lowest_rate, highest_rate, 31)

# Each has a row for each colony, and a column for each rate.
extinct = np.zeros((runs, len(rates)), dtype=bool)
ends_too_small = np.zeros_like(extinct)
for i, rate in enumerate(rates):
    too_small = months(rate, runs) < threshold
    extinct[:, i] = too_small.any(axis=1)
    ends_too_small[:, i] = too_small[:, -1]

risk, error = extinct.mean(axis=0), share_error(extinct)  # the left side
bound = stats.poisson.cdf(threshold - 1, rates * stay)  # the right side

rows = []
for i in range(0, len(rates), 6):
    at_least, _ = bounds(bound[i], 1)  # rounded down
    rows.append([f"{rates[i]:,g}", chance(risk[i], error[i]), at_least])
table(["Bees hatched a day", "Simulated risk", "Lower bound"], rows)

# %% tags=["check"]
assert_mean(
    ends_too_small,
    bound,
    claim="At every rate, the share too small on the last day is the Poisson one",
)
passed("The lower bound is the chance of being too small on the last day.")

# %% [markdown]
# The figure adds 95% confidence intervals: ranges of true risks that could well have led to our
# counts.

# %% tags=["excerpt-figure-4"]
counts = extinct.sum(axis=0)
low, high = np.transpose([stats.binomtest(k, runs).proportion_ci() for k in counts])
period = "1 day" if days == 1 else f"{days} days"

fig, ax = plt.subplots()
bars = [risk - low, high - risk]
ax.errorbar(rates, risk, bars, fmt="o-", markersize=3, lw=1, label="simulated")
ax.plot(rates, bound, "--", color="C1", label="the paper's lower bound")
ax.set(xlabel="Bees hatched a day, L", ylabel="Probability of extinction")
ax.set_ylim(-0.02, 1.02)
ax.set_title(
    f"The risk of falling below {threshold:,} bees within {period}\n"
    f"η ~ SN({location:g}, {scale:g}², {slant:g}),  ξᵢ ~ Pn(L)".replace("-", "−")
)
fig.legend(loc="outside lower center", ncols=2)

columns = {"rate": rates, "risk": risk, "low_95": low, "high_95": high}
alt = "The simulated risk at each hatching rate, and its dashed lower bound."
chapter.show("figure-4", columns | {"lower_bound": bound}, alt)

# %% [markdown]
# **The paper's Figure 4.** Each point is the share of simulated colonies that ever fall below the
# size in the title, with a 95% confidence interval. We have added the paper's lower bound (dashed),
# the chance of being that small on one given day.
#
# With the paper's values the bound has the shape of the cliff, but halfway down it is only about half
# of the risk. [Try Figure 4 in the explorer](../book/explorer.md#explore-figure-4).
#
# ## What it means for a colony
#
# How wide is the cliff? We call a colony *doomed* at a rate whose whole confidence interval is above 98%,
# and *safe* at one whose interval is below 2%.

# %%
doomed_rate = max(rates[low > 0.98], default=None)
safe_rate = min(rates[high < 0.02], default=None)

print("Among the rates tried, in bees a day")
print("  Highest doomed:", f"{doomed_rate:,g}" if doomed_rate else "none")
print("  Lowest safe:", f"{safe_rate:,g}" if safe_rate else "none")

# %% [markdown]
# Each further bee hatched a day raises the mean size by the number of days that a bee stays. The
# cliff stands near the rate at which that mean equals the threshold. There the size has a standard
# deviation of $\sqrt\nu$ bees.

# %%
threshold_rate = threshold / stay
rate_per_sd = np.sqrt(threshold) / stay

print(f"Days that a bee stays: {num(stay)}")
print(f"Standard deviation: {num(np.sqrt(threshold), 2)} bees")
print("Bees hatched a day")
print(f"  for a mean at the threshold: {num(threshold_rate)}")
print(f"  to add one standard deviation: {num(rate_per_sd, 2)}")

# %% tags=["remove-cell"]
spacing = rates[1] - rates[0]
if spacing > rate_per_sd:
    say(f"""
        The rates tried are {num(spacing)} bees a day apart, which can make the cliff look wider
        than it is. To see its shape, bring `lowest_rate` and `highest_rate` closer.
    """)
if not lowest_rate <= threshold_rate <= highest_rate:
    say(f"The rates tried do not include {num(threshold_rate)} bees a day.")

chapter.record("rates", rates, "the hatching rates tried, as a list")
chapter.record(
    "risks", risk, "the share of colonies extinct at each of them", error
)
chapter.record(
    "doomed_rate",
    doomed_rate,
    "the highest of them whose 95% interval is above 98%, if any",
)
chapter.record(
    "safe_rate",
    safe_rate,
    "the lowest of them whose 95% interval is below 2%, if any",
)
chapter.record(
    "threshold_rate",
    threshold_rate,
    "the hatching rate whose mean size is the threshold",
)
chapter.record(
    "rate_per_sd",
    rate_per_sd,
    "the rise in that rate that adds one standard deviation",
)

# %% [markdown]
# With the paper's values, little more than one bee a day raises the mean by a standard deviation, and the
# whole cliff is only a few times that wide.
#
# The cliff is so steep because Poisson batches vary so little. [A later
# chapter](rare_extinction.ipynb) tries more variable ones, and computes the tiny risks at the cliff's
# foot.
#
# These colonies stay at their lowest level all month. A colony with seasons and the same winter
# rate hatches a little more, and only passes through its low point, so its risk is smaller.
#
# ## Exercise

# %% [markdown] tags=["exercise"]
# <a id="exercise-steeper"></a>
#
# **Exercise: a higher threshold**
#
# The threshold is made four times as high. Roughly how do the position and the width of the
# cliff change, in bees hatched a day?

# %% [markdown] tags=["solution"]
# **Solution.** The cliff stands where the mean equals the threshold, at $\nu / (E\eta + 1)$
# bees a day, so its position is four times as high. It spans a few standard deviations of the size,
# each $\sqrt\nu$ bees, or $\sqrt\nu / (E\eta + 1)$ bees a day. So its width only doubles.
# Relative to its position it becomes twice as steep: chance matters less to larger colonies.
