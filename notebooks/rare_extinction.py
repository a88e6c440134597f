# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The probability of extinction
#
# The paper bounds the risk of extinction from below, and calls the risk itself beyond its scope. For
# its Figure 4, a recursion gives close bounds on the risk with no simulation. For any batches and
# gaps, importance sampling estimates it, even when it is too small for a plain simulation to see.
# Both tools are standard, and we only apply them to this model.
#
# As in [Figure 4](extinction.ipynb), a stationary colony is watched for a month. It is extinct if it
# has fewer than $\nu$ bees, the threshold, on at least one day. In this chapter $M_t$ is its size
# on day $t$ of the month, and its batches go back before day 1.

# %% tags=["imports"]
from itertools import product, takewhile

import matplotlib.pyplot as plt
import numpy as np
from matplotlib import markers
from scipy import optimize, special, stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_agree,
    assert_below,
    assert_close,
    assert_mean,
    between,
    bounds,
    chance,
    measured,
    num,
    passed,
    say,
    share_error,
    table,
)
from beepaper.chapter.numbers import power_of_ten

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
days = 30  # days to watch
threshold = 5000  # a colony with fewer bees is extinct
dispersion = 10  # variance of an overdispersed batch, as a multiple of its mean
gap_chances = [0.6, 0.3, 0.1]  # chances of a random gap of 1, 2, ... days
rel_error = 0.01  # relative standard error to reach
runs = 2000  # simulated colonies in each check
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "rare_extinction",
    globals(),
    usual=["location", "scale", "slant", "gap_chances"]
    + ["rel_error", "runs", "seed", "figure_dir"],
    days=(2, 365),
    threshold=(1000, 20_000),
    dispersion=(1.1, 100.0),
)

# %% [markdown]
# <span id="two-days"></span><span id="two-days-at-once"></span>
# <span id="proposition-covariance"></span><span id="equation-eq-covariance"></span>
#
# From the last chapter we need only [Two days at once](joint_law.ipynb#two-days): with Poisson batches,
# the *groups* of bees that share a hatch day and a last day are independent Poisson counts.
#
# ## Bounds from both sides
#
# The paper's lower bound [(8.1)](extinction.ipynb#eq-lower-bound) holds for any day, so we may take
# the worst one. For an upper bound, we count the days on which a colony *crosses* the threshold
# downwards.

# %% [markdown] tags=["proposition"]
# <a id="proposition-bounds"></a>
#
# **Proposition: bounds on the risk**
#
# <a id="eq-bounds"></a>
#
# $$
# \begin{aligned}
# &\max_t P(M_t < \nu) \le P(\text{extinction}) \\
# &\quad \le P(M_1 < \nu) \\
# &\qquad + \sum_{t \ge 2} P(M_{t-1} \ge \nu > M_t).
# \end{aligned}
# \tag{13.1}
# $$

# %% [markdown]
# **Proof.** A colony that is too small on any one day is extinct, which gives the lower bound. A
# colony that dies out is either too small on the first day, or crosses downwards on some later day.
# By [the union bound](winter.ipynb#exercise-union-bound), the chance of one of these events is at
# most the sum of their chances, which gives the upper bound. $\blacksquare$
#
# A crossing involves three blocks of [groups](joint_law.ipynb#two-days): the bees alive on *both* days,
# those that have just *died*, and those just *hatched*. They are independent Poisson counts. If
# $k$ bees are alive on both days, a crossing needs at least $\nu - k$ to have died and fewer than
# $\nu - k$ to have hatched. In a stationary colony deaths balance hatching, so the last two both have
# the hatching rate as their mean. The mean of the first is the mean size minus that rate.
#
# The *edge* is the hatching rate that puts the mean size on the threshold. A Poisson size there has
# the standard deviation $\sqrt\nu$, and we put our colony's mean about five of those higher.

# %%
rng = np.random.default_rng(seed)
life = bp.skew_normal_lifetime(location, scale, slant)
ages = np.arange(life.support()[1] + 1)  # every age that a bee can reach
edge = threshold / (life.mean() + 1)


def rate_with_margin(sds):
    """The hatching rate that puts the mean `sds` standard deviations above ν."""
    return edge * (1 + sds / threshold**0.5)


rate = round(rate_with_margin(5.4), 1)
mean = rate * (life.mean() + 1)
print(f"The edge: {edge:.1f} bees a day")
print(f"Our colony: {rate:.1f} a day, mean size {mean:,.0f}")

# %% [markdown]
# In a stationary colony all the days in [(13.1)](rare_extinction.ipynb#eq-bounds) are alike, and so
# are all the crossings.

# %%
one_day = stats.poisson.cdf(threshold - 1, mean)  # the lower bound

k = np.arange(threshold)  # bees alive on both days
enough_died = stats.poisson.sf(threshold - k - 1, rate)
too_few_hatched = stats.poisson.cdf(threshold - k - 1, rate)
crossing = stats.poisson.pmf(k, mean - rate) @ (enough_died * too_few_hatched)

at_most = one_day + (days - 1) * crossing  # the upper bound
print("Risk:", between(one_day, at_most))

# %% [markdown]
# With the default values one bound is about twelve times the other.
#
# <a id="exact-risk"></a>
#
# <span id="the-risk-with-no-simulation"></span>
#
# ## Close bounds, with no simulation
#
# Closer bounds are hard to find, because a colony remembers the ages of all its bees. But in Figure
# 4 a bee lives for about two months, and we watch for only one. Hardly any bee both hatches and
# dies while we watch, so two counts are enough.
#
# Call the days that we watch, 1 to $n$, the *window*. Sort the bees that are alive in it by whether
# they are there on its first day, and on its last.
#
# - *Stayers* are there on both. Call their number $A$.
# - *Leavers* are there on the first day, but not the last. Let $Q_t$ of them *quit* after day $t$, their last.
# - *Newcomers* are there on the last day, but not the first. Let $J_t$ of them *join* by hatching on day $t$.
# - *Visitors* are there on neither: they hatch after day 1, and are gone before day $n$.

# %% tags=["hide-input"]
SHOWN = np.arange(1, 6)  # the window of the picture
KINDS = {  # each bee's first and last day in it
    "stayers": [(1, 5), (1, 5)],
    "leavers": [(1, 1), (1, 2), (1, 2), (1, 4)],
    "newcomers": [(3, 5), (4, 5), (4, 5), (5, 5)],
    "visitors": [(2, 2), (3, 4)],
}
pictured = [(kind, *stay) for kind, stays in KINDS.items() for stay in stays]
kind_of, comes, goes = map(np.array, zip(*pictured, strict=True))
days_there = goes - comes + 1
has_come, has_gone = comes[:, None] <= SHOWN, goes[:, None] < SHOWN
visits = (kind_of == "visitors")[:, None]
three_sizes = {
    "visitors kept": (has_come & (~has_gone | visits)).sum(axis=0),
    "true size": (has_come & ~has_gone).sum(axis=0),
    "visitors left out": (has_come & ~has_gone & ~visits).sum(axis=0),
}

fig, (above, below) = plt.subplots(2, sharex=True, figsize=(5.8, 5.2))
rows = -np.arange(len(pictured)) - np.cumsum(kind_of != np.roll(kind_of, 1))
for kind, colour in zip(KINDS, ["0.5", "C4", "C5", "C3"], strict=True):
    own = kind_of == kind
    above.barh(rows[own], days_there[own], 0.7, comes[own] - 0.5, color=colour)
above.set_yticks([rows[kind_of == kind].mean() for kind in KINDS], list(KINDS))
above.set_title("Twelve bees in a window of five days")
above.grid(False)
for (name, sizes), marker in zip(three_sizes.items(), "^ov", strict=True):
    below.plot(SHOWN, sizes, marker=marker, label=name)
below.set(xticks=SHOWN, yticks=range(4, 9), xlabel="Day", ylabel="Size (bees)")
fig.legend(loc="outside lower center", ncols=3)

bars = {"kind": kind_of, "first_day": comes, "days_there": days_there}
chapter.show(
    "four-kinds",
    bars | {"day": SHOWN} | three_sizes,
    "Above, a bar for each bee covers the days on which she is alive. Stayers span the "
    "window, leavers touch only its start, newcomers only its end, and visitors neither. "
    "Below, the true size runs between the sizes with the visitors kept and left out.",
)

# %% [markdown]
# **Four kinds of bee.** Above, each bar is one bee's days in the window. Below, the colony's size
# lies between its sizes with the visitors kept to the end, and with them left out.
#
# Leave the visitors out for now. The size on a day is then the stayers, the leavers who have not
# yet gone, and the newcomers who have already hatched. We carry two counts through the window:
#
# - $V_t$, the newcomers who have *arrived* by day $t$;
# - $W_t$, the *worst* size up to day $t$, not counting the bees that have been there on every one of
#   those $t$ days.
#
# On the last day, the bees not counted are just the stayers. So the lowest size will be $A + W_n$.

# %% [markdown] tags=["proposition"]
# <a id="proposition-exact"></a>
#
# **Proposition: the lowest size**
#
# Let there be a Poisson batch every day. Start from $V_1 = W_1 = 0$, and for $t < n$ put
#
# <a id="eq-lowest"></a>
#
# $$
# \begin{aligned}
# V_{t+1} &= V_t + J_{t+1}, \\
# W_{t+1} &= \min(W_t + Q_t, \; V_{t+1}).
# \end{aligned}
# \tag{13.2}
# $$
#
# 1. The counts $A$, $Q_1, \dots, Q_{n-1}$ and $J_2, \dots, J_n$ are independent and Poisson.
# 2. With no visitors, the lowest size is $A + W_n$, so the risk of extinction is $P(A + W_n < \nu)$.
# 3. With visitors, that probability is an upper bound on the risk. It is a lower bound if we count
#    each visitor as a newcomer.

# %% [markdown]
# **Proof.** *Part 1.* A bee's kind depends only on her first day and her last. So each of these counts
# is a sum of [groups](joint_law.ipynb#two-days), and no group is in two of them. The groups are
# independent Poisson counts, and a sum of independent Poisson counts is Poisson.
#
# *Part 2.* Take two days $s \le t$. A bee that is alive on day $s$ is in one of three positions. She
# may be there on all of days 1 to $t$; call the number of such bees $A_t$. She may be a leaver whose
# last day is one of $s, \dots, t - 1$. Or she may be one of the $V_s$ newcomers so far, none of whom
# dies in the window. So
#
# $$
# M_s = A_t + (Q_s + \dots + Q_{t-1}) + V_s,
# $$
#
# where the bracket is 0 if $s = t$. The first term is the same for every $s$. So the lowest size up to
# day $t$ is $A_t + W_t$, where $W_t$ is the least of the $t$ *candidates*
# $(Q_s + \dots + Q_{t-1}) + V_s$, one for each $s \le t$.
#
# It remains to show that this $W_t$ follows [(13.2)](rare_extinction.ipynb#eq-lowest). On day 1 the
# only candidate is $V_1 = 0$. From $t$ to $t + 1$, every old candidate gains the same term $Q_t$,
# so the least of them becomes $W_t + Q_t$. The one new candidate, for $s = t + 1$, is $V_{t+1}$,
# and $W_{t+1}$ is the smaller of these two numbers. Finally $A_n = A$, so the lowest size in the
# whole window is $A + W_n$.
#
# *Part 3.* Leaving the visitors out makes no day's size larger. So the colony without them is
# extinct whenever the real one is. Counting a visitor as a newcomer keeps her alive to day $n$,
# which makes no day's size smaller. So that colony is extinct only if the real one is. Neither
# altered colony has visitors, and the counts of each are still sums of separate groups. So parts 1
# and 2 give both risks. $\blacksquare$
#
# This is a known recursion in another form. The difference $V_t - W_t$ is the height of the size above
# its lowest so far. Subtracting the second line of [(13.2)](rare_extinction.ipynb#eq-lowest) from the first gives
#
# $$
# \begin{aligned}
# &V_{t+1} - W_{t+1} \\
# &\quad = \max(0, \; V_t - W_t + J_{t+1} - Q_t).
# \end{aligned}
# $$
#
# That is *Lindley's recursion* for the waiting times in a queue ([Lindley,
# 1952](https://doi.org/10.1017/S0305004100027638)).
#
# We run our form on the bees in the picture, without the visitors.

# %%
A = 2  # stayers
Q = {1: 1, 2: 2, 3: 0, 4: 1}  # leavers, by their last day
J = {2: 0, 3: 1, 4: 2, 5: 1}  # newcomers, by their hatch day

V = W = 0
M = [A + sum(Q.values())]  # the size on each day so far
worked = [[1, M[0], V, W]]
for t in range(1, 5):
    V += J[t + 1]
    choice = f"min({W} + {Q[t]}, {V})"
    W = min(W + Q[t], V)
    M.append(M[-1] - Q[t] + J[t + 1])
    worked.append([t + 1, M[-1], V, f"{choice} = {W}"])
table(["Day", "Size", "*V*", "*W*"], worked)
print(f"Lowest size: {min(M)}.  A + W: {A + W}.")

# %% tags=["check"]
assert_close(
    M,
    three_sizes["visitors left out"],
    claim="These sizes are those of the picture's bottom curve",
)
assert_close(
    A + W, min(M), claim="The stayers and the last *W* add up to the lowest"
)
passed("The recursion finds the lowest point of the picture's bottom curve.")

# %% [markdown]
# **The means.** Let $\lambda$ bees hatch a day on average. A bee with lifetime $\eta$ who hatches
# on day $i$ has her last day on $i + \eta$.
#
# - A newcomer of day $t$ must last until day $n$. So $E J_t = \lambda \, P(\eta \ge n - t)$. If the visitors
#   count as newcomers, then every bee of that day is one, and $E J_t = \lambda$.
# - A leaver with last day $t$ hatched on a day $i \le 1$, and has the lifetime $t - i$. Adding
#   $\lambda \, P(\eta = t - i)$ over those days gives $E Q_t = \lambda \, P(\eta \ge t - 1)$.
# - A stayer hatched on a day $i \le 1$, and has a lifetime of at least $n - i$. So $EA$ is the sum of
#   $\lambda \, P(\eta \ge a)$ over all $a \ge n - 1$.
#
# Our small trial colony hatches 1.5 bees a day, is watched for three days, and is extinct with
# fewer than four bees. Its bees live too long to be visitors.


# %%
def mean_counts(rate, life, days):
    """The means of A, of Q_1 ... Q_(n-1), and of J_2 ... J_n."""
    ages = np.arange(life.support()[1] + days)
    reach = rate * life.sf(ages - 1)  # λ P(η ≥ a), for each age a
    stayers, leavers = reach[days - 1 :].sum(), reach[: days - 1]
    newcomers = leavers[::-1]  # the same means, in the opposite order
    return stayers, leavers, newcomers


long_lived = bp.Law({2: 0.25, 3: 0.25, 4: 0.5})
stayers, leavers, newcomers = mean_counts(1.5, long_lived, days=3)
print(f"Mean stayers: {stayers:g}")
print("Mean leavers, days 1 and 2:", leavers)
print("Mean newcomers, days 2 and 3:", newcomers)

# %% [markdown]
# **From one colony to all of them.** Keep a table of the chances $P(W_t = w, V_t = v)$, with a row for each
# $w$ and a column for each $v$. The pair is made from earlier counts only, so by part 1 the next two
# counts, $Q_t$ and $J_{t+1}$, are independent of it. Adding an independent count to another *convolves*
# their laws: the chance of a total is the sum, over all ways to split it, of the product of two chances.
# So a day takes three moves. Convolve each column with the law of $Q_t$. Convolve each row with the law of
# $J_{t+1}$. Then take the minimum, by moving the chance in each cell with $w > v$ to the cell $(v, v)$.
#
# Here is the move from day 1, if each of the two counts is 0 or 1 at the toss of a coin.


# %%
def next_day(chances, leave, join):
    """Tomorrow's table of P(W = w, V = v), from today's and the laws of Q and J."""
    # W gains the leavers, and V gains the newcomers.
    chances = np.array([np.convolve(column, leave) for column in chances.T]).T
    chances = np.array([np.convolve(row, join) for row in chances])
    # The minimum: whatever has W > V moves up its column, to W = V.
    too_high = np.tril(chances, -1).sum(axis=0)
    return np.triu(chances) + np.diag(too_high)


DAY_1 = np.ones((1, 1))  # W = V = 0 for certain
print(next_day(DAY_1, leave=[0.5, 0.5], join=[0.5, 0.5]))

# %% [markdown]
# The bottom row is for $W_2 = 1$. That needs both a leaver and a newcomer, so its chance is a
# quarter.
#
# We repeat this for each day of the window, with Poisson counts.
# At the end, the sums of the rows are the law of $W_n$. The stayers are independent of it, so
#
# $$
# \begin{aligned}
# &P(A + W_n < \nu) \\
# &\quad = \sum_w P(W_n = w) \, P(A < \nu - w).
# \end{aligned}
# $$
#
# No chance is ever subtracted from another, so even a tiny risk keeps its digits. To keep the table
# small, we drop the counts at either end whose chance is under $10^{-12}$ of one day's risk. That
# risk is at most the answer, which even a million such counts would change by only a millionth of
# itself.


# %%
def risk_without_visitors(stayers, leavers, newcomers, threshold):
    """P(A + W_n < ν), from the means of the counts."""
    tiny = 1e-12 * stats.poisson.cdf(threshold - 1, stayers + leavers.sum())
    counts = np.arange(2 * max(*leavers, *newcomers) + 200)  # ample for one day
    chances = DAY_1
    least = 0  # the count that the first row and column stand for
    for leaving, joining in zip(leavers, newcomers, strict=True):
        leave = stats.poisson.pmf(counts, leaving)
        join = stats.poisson.pmf(counts, joining)
        end = np.flatnonzero(leave + join > tiny)[-1] + 1
        chances = next_day(chances, leave[:end], join[:end])

        # Keep only the rows and columns that matter.
        matter = np.flatnonzero(chances.sum(axis=0) + chances.sum(axis=1) > tiny)
        kept = slice(matter[0], matter[-1] + 1)
        chances, least = chances[kept, kept], least + matter[0]

    w = least + np.arange(len(chances))
    return chances.sum(axis=1) @ stats.poisson.cdf(threshold - 1 - w, stayers)


small_risk = risk_without_visitors(stayers, leavers, newcomers, threshold=4)
print(f"The small colony's risk: {small_risk:.10f}")

# %% [markdown]
# To check this by brute force, we list every way to fill the colony's groups with bees, and add up
# the chances of those that leave some day too small.


# %%
def enumerated_risk(rate, life, days, threshold):
    window, longest = range(1, days + 1), life.support()[1]
    means = {}  # of the bees that are alive on just the same days of the window
    for born, lived in product(range(1 - longest, days + 1), range(longest + 1)):
        seen = tuple(born <= day <= born + lived for day in window)
        if any(seen):
            means[seen] = means.get(seen, 0) + rate * life.pmf(lived)

    # A row for each way. The highest count stands for itself or more, since its
    # days are safe either way.
    ways = np.array([*product(range(threshold + 1), repeat=len(means))])
    counts = stats.poisson(list(means.values()))
    chances = np.where(ways < threshold, counts.pmf(ways), counts.sf(threshold - 1))
    sizes = ways @ np.array(list(means))  # a column for each day
    return chances.prod(axis=1)[sizes.min(axis=1) < threshold].sum()


small = {"rate": 1.5, "days": 3, "threshold": 4}
enumerated = enumerated_risk(life=long_lived, **small)
print(f"By brute force: {enumerated:.10f}")

# %% [markdown]
# With visitors, part 3 gives two bounds. We call them the *close bounds*, since they nearly meet
# when visitors are rare. To try them, we give a quarter of the small colony's bees lifetime 0.


# %%
def close_bounds(rate, life, days, threshold):
    """The risk with the visitors kept to the end, and with them left out."""
    stayers, leavers, newcomers = mean_counts(rate, life, days)
    everyone = np.full(days - 1, rate)
    lower = risk_without_visitors(stayers, leavers, everyone, threshold)
    upper = risk_without_visitors(stayers, leavers, newcomers, threshold)
    return lower, upper


short_lived = bp.Law({0: 0.25, 3: 0.25, 4: 0.5})
if_kept, if_left_out = close_bounds(life=short_lived, **small)
in_between = enumerated_risk(life=short_lived, **small)
print(f"Visitors kept:     {if_kept:.3f}")
print(f"By brute force:    {in_between:.3f}")
print(f"Visitors left out: {if_left_out:.3f}")

# %% tags=["check"]
assert_close(
    close_bounds(life=long_lived, **small),
    enumerated,
    1e-11,
    claim="With no visitors, both close bounds equal the enumerated risk",
)
assert_below(
    [if_kept, in_between],
    [in_between, if_left_out],
    claim="With visitors, the enumerated risk lies between them",
)
passed("Brute force bears out the recursion, with visitors and without.")

# %% [markdown]
# Now for the full-sized colony, at three hatching rates. The folded cell skips these bounds if your
# values would make them too slow.

# %% tags=["hide-input"]
MOST_STEPS = 6e10  # for one bound; a few times what the book's own run takes


def steps_for(rate, life, days):
    """Roughly how many multiplications one bound takes."""
    reach = 12  # standard deviations that matter, on either side of a mean
    _, leavers, newcomers = mean_counts(rate, life, days)
    hatched = rate * np.arange(1, days)
    lag = hatched - np.minimum(leavers, newcomers).cumsum()  # of W behind V
    side, one_law = 2 * reach * hatched**0.5 + lag, rate + reach * rate**0.5
    return np.sum(2 * (side + one_law) ** 2 * one_law)


def four_digits(bound, outwards):
    """Rounded by `np.floor` or `np.ceil`, so that it is still a bound."""
    unit = 10 ** (np.floor(np.log10(bound)) - 3)
    digits, _, exponent = f"{outwards(bound / unit) * unit:#.4g}".partition("e")
    return (
        f"{digits}\u00a0×\u00a0{power_of_ten(int(exponent))}"
        if exponent
        else digits
    )


steps = steps_for(round(rate_with_margin(9.4), 1), life, days)
is_within_reach = steps <= MOST_STEPS
if not is_within_reach:
    say(f"""
        **The close bounds were not computed.** With these parameters one would take about
        {num(steps / 1e9, 2)} billion steps, and this chapter allows {num(MOST_STEPS / 1e9)}
        billion. Fewer days or a lower threshold take fewer. The sampler below does not need them.
    """)


# %%
def mean_visitors(rate, life, days):
    _, _, newcomers = mean_counts(rate, life, days)
    return np.sum(rate - newcomers)  # who hatch after day 1, and do not last


HEADINGS = ["Mean visitors", "The risk is at least", "and at most"]
fewer, more = round(rate_with_margin(1.4), 1), round(rate_with_margin(9.4), 1)
close, rows = {}, []
if is_within_reach:
    for its_rate in fewer, rate, more:
        close[its_rate] = low, high = close_bounds(its_rate, life, days, threshold)
        visitors = num(mean_visitors(its_rate, life, days), 2)
        shown = four_digits(low, np.floor), four_digits(high, np.ceil)
        rows.append([f"{its_rate:g}", visitors, *shown])
    table(["Bees a day", *HEADINGS], rows)

widest_ratio = max((high / low for low, high in close.values()), default=np.inf)
are_close = widest_ratio <= 1.1
if close and not are_close:
    say(f"""
        **The close bounds have parted.** The upper is up to {num(widest_ratio)} times the
        lower, because lives are short beside the window. They still hold, but the
        risk itself needs the sampler below.
    """)

# %% tags=["remove-cell"]
close_lower, close_upper = close.get(rate, (None, None))
chapter.record("rate", rate, "the bees hatched a day for the close bounds")
chapter.record("exact_lower", close_lower, "the close lower bound at that rate")
chapter.record("exact_upper", close_upper, "the close upper bound at that rate")
marked_lower = [low for low, _ in close.values()]
marked_upper = [high for _, high in close.values()]
chapter.record("marked_rates", [*close] or None, "the rates marked on the curve")
chapter.record("marked_lower", marked_lower or None, "their close lower bounds")
chapter.record("marked_upper", marked_upper or None, "their close upper bounds")

# %% [markdown]
# With the paper's values the bounds are within about 1% of each other, even at the smallest of these
# risks.
#
# <a id="where-exact-stops"></a>
#
# ### Where it stops
#
# The bounds part when visitors are common, as in [Figure 3](winter.ipynb#figure-3), where many bees
# die young. We take its lifetime, threshold and winter hatching rate, and watch for longer and
# longer.

# %%
figure_3 = {"rate": 127, "life": bp.skew_normal_lifetime(63, 30, -6)}
parting = {n: close_bounds(**figure_3, days=n, threshold=5000) for n in (3, 7, 14)}

rows = []
for n, (low, high) in parting.items():
    rows.append([n, num(mean_visitors(**figure_3, days=n), 2), *bounds(low, high)])
table(["Days", *HEADINGS], rows)

# %% [markdown]
# After only two weeks, one bound is five times the other. The recursion also needs Poisson batches, to
# make its counts independent. So a whole winter, or another queen, needs another method.
#
# ## Importance sampling: making the rare event happen
#
# To know a probability to 1%, plain simulation must see the event
# about 10,000 times, which in our example would take billions of colonies.
#
# The standard remedy is *importance sampling*. It simulates from a *proposal*, a law under which the
# event is common. It then weights each outcome by its *likelihood ratio*: its probability in the model
# divided by that in the proposal. We use the sampler that [Owen et al.
# (2017)](https://arxiv.org/abs/1710.06965) analyse for a union of rare events. Let
# $U = \sum_t P(M_t < \nu)$ be the sum of the daily risks.
#
# 1. Choose a day $t$, with probability $P(M_t < \nu) / U$.
# 2. Simulate a colony *given* that it is too small on that day.
# 3. Count its bad days, those below the threshold. Call their number $B$; it is at least 1.
# 4. Score $U / B$.
#
# The groups make the second step easy. Draw the size on day $t$ from the part of its Poisson law
# below $\nu$. Given their total, independent Poisson counts are *multinomial*: each bee picks a
# group, with chances proportional to the groups' means. The groups that are not alive on day $t$
# know nothing of the condition, and are drawn as usual.

# %% [markdown] tags=["proposition"]
# <a id="proposition-unbiased"></a>
#
# **Proposition: the score is right on average**
#
# <a id="eq-unbiased"></a>
#
# $$
# E\Bigl[\frac{U}{B}\Bigr] = P(\text{extinction}).
# \tag{13.3}
# $$

# %% [markdown]
# **Proof.** The mean here is over the proposal, which is steps 1 and 2.
# Take any one history of the colony that has $B \ge 1$
# bad days, and let its probability in the real model be $p$. The proposal can produce it by
# choosing any of those days. For a day $t$, that has probability
#
# $$
# \frac{P(M_t < \nu)}{U} \cdot \frac{p}{P(M_t < \nu)} = \frac{p}{U}.
# $$
#
# So it turns up with probability $B \, p / U$ in all, and its score $U / B$ is its likelihood ratio. Its contribution
# to the mean score is exactly $p$. Adding over all such histories gives the probability of
# extinction. $\blacksquare$
#
# Since $B$ lies between 1 and the number of days, all scores are within that factor of one another,
# *however rare the event*. So the number of scores needed has a fixed limit, which [an
# exercise](rare_extinction.ipynb#exercise-how-many-runs) finds.
#
# To run the method, we list the groups and add up their bees for each day, counting days from 0. As a
# test, the groups' means should add up to the mean size.

# %%
# A row for each lifetime, and a column for each hatch day.
first, lifetime = np.meshgrid(np.arange(-ages[-1], days), ages)
last = first + lifetime
group_mean = (rate * life.pmf(lifetime)).round(9)  # so all computers draw alike


def sizes_from(bees):
    """The size on each day, from the bees in each group."""
    arrive = np.bincount(first.clip(0).ravel(), bees.ravel(), days)
    leave = np.bincount((last + 1).clip(0).ravel(), bees.ravel(), days)[:days]
    return np.cumsum(arrive - leave)


print(f"Mean size from the groups: {sizes_from(group_mean)[-1]:,.1f}")
print(f"From the mean lifetime:    {mean:,.1f}")

# %% [markdown]
# In a stationary colony all days are equally risky, so step 1 picks one at random, and $U$ is one
# day's risk times the number of days.

# %%
U = days * one_day
too_small = stats.poisson.pmf(k, mean) / one_day  # the size's law, given M < ν


def score():
    day = rng.integers(days)  # step 1

    # Step 2: draw every group as usual, and then redraw those alive on that day.
    bees = rng.poisson(group_mean)
    alive = (first <= day) & (day <= last)
    size = rng.choice(threshold, p=too_small)
    bees[alive] = rng.multinomial(size, group_mean[alive] / group_mean[alive].sum())

    bad_days = np.sum(sizes_from(bees) < threshold)  # step 3
    return U / bad_days  # step 4


scores = np.array([score() for _ in range(runs // 2)])
print("Bad days in the first ten colonies:")
print(np.rint(U / scores[:10]).astype(int))

# %% [markdown]
# The mean score estimates the risk, and should lie between the bounds of
# [(13.1)](rare_extinction.ipynb#eq-bounds).


# %%
def estimate(scores, lower=0, upper=1):
    # Even if all the scores agree, a rare one may have been missed.
    error = max(stats.sem(scores), scores.mean() / len(scores))
    value = np.clip(scores.mean(), lower, upper)  # the truth is within its bounds
    interval = np.clip([value - 1.96 * error, value + 1.96 * error], lower, upper)
    details = tuple(interval), "importance sampling", len(scores), True
    return bp.Risk(value, error, lower, upper, *details)


ours = estimate(scores, one_day, at_most)
at_least, no_more = bounds(one_day, at_most)
print("Lower bound:", at_least)
print("Our sampler:", chance(ours))
print("Upper bound:", no_more)
print(f"Standard error: {num(100 * ours.stderr / ours.value, 1)}% of the risk")

# %% tags=["remove-cell"]
chapter.record(
    "example_rate", rate, "the bees hatched a day in the Poisson example"
)
chapter.record("example_risk", scores.mean(), "its risk", ours.stderr)
chapter.record("example_lower", one_day, "the paper's lower bound on that risk")
chapter.record("example_upper", at_most, "our upper bound on it")

# %% [markdown]
# With the default values, a thousand colonies from the proposal have done the work of a billion or so
# plain ones.
#
# `bp.extinction_probability` does the same for any seasons, to the precision asked for. When
# extinction is common it simulates plainly, which is then cheaper.


# %%
def poisson_queen(rate):
    return bp.Colony(stats.poisson(rate), 1, life)


def risk_of(hive, rel_error=rel_error, abs_error=0.003, max_runs=None):
    """By default, a large risk is also good to about a percentage point."""
    window = range(1, days + 1)
    limits = {"rel_error": rel_error, "abs_error": abs_error, "max_runs": max_runs}
    return bp.extinction_probability(hive, window, threshold, seed=rng, **limits)


def ratio_of(value, error, risk):
    """An estimate divided by the package's, and the error of their difference."""
    return value / risk.value, np.hypot(error, risk.stderr) / risk.value


packages = risk_of(poisson_queen(rate))
our_ratio, our_error = ratio_of(scores.mean(), ours.stderr, packages)
print("Ours ÷ the package:", measured(our_ratio, our_error))

# %% [markdown]
# We also check it against plain simulation, at a rate where that can see the risk.


# %%
def simulate_plainly(hive):
    """The share of many colonies that are ever too small, and its error."""
    paths = hive.simulate(days, 10 * runs, rng, start="stationary")
    died = paths.min(axis=1) < threshold
    return died.mean(), share_error(died)


weaker = poisson_queen(rate_with_margin(2))
weaker_risk = risk_of(weaker)
plain_ratio, plain_error = ratio_of(*simulate_plainly(weaker), weaker_risk)
print(f"Risk with {rate_with_margin(2):.1f} bees a day: {chance(weaker_risk)}")
print("Plain ÷ the package:", measured(plain_ratio, plain_error))

# %% tags=["check"]
assert_close(
    [packages.lower / one_day, packages.upper / at_most],
    1,
    1e-6,
    claim="The package's lower and upper bounds equal the two that we computed",
)
assert_agree(
    our_ratio,
    1,
    our_error,
    claim="Our estimate of the risk agrees with the package's",
)
assert_agree(
    plain_ratio,
    1,
    plain_error,
    claim="With fewer bees a day, plain simulation agrees with the package's risk",
)
passed("The package agrees with our own code, and with plain simulation.")

# %% [markdown]
# <a id="judging-the-sampler"></a>
#
# ### Judging the sampler
#
# At tiny risks we run the package's sampler four times as precisely as usual, and check it against
# the [close bounds](rare_extinction.ipynb#exact-risk), which share no code with it. An estimate
# passes if it is within 5.5 standard errors of some value between them. An estimate that misses the
# true risk by more than the last column is sure to fail.

# %%
judged, rows = {}, []
if are_close:
    for its_rate in rate, more:
        risk = risk_of(poisson_queen(its_rate), rel_error / 4, abs_error=1)
        judged[its_rate] = risk
        low, high = close[its_rate]
        ratio = measured(risk.value / low, risk.stderr / low)
        sure_to_fail = (high - low + 5.5 * risk.stderr) / low
        sharpness = f"{high / low:.3f}", f"{sure_to_fail:.1%}"
        rows.append([f"{its_rate:g}", ratio, *sharpness])
    ratios = ["Sampler ÷ close lower bound", "Upper ÷ lower"]
    table(["Bees a day", *ratios, "Fails if off by"], rows)
else:
    print("No bounds are close enough to judge by.")

# %% tags=["check"]
if judged:
    DROPPED = 1e-6  # of a bound, by the counts that the recursion leaves out
    estimates, errors = np.transpose([(x.value, x.stderr) for x in judged.values()])
    floor, ceiling = np.transpose([close[its_rate] for its_rate in judged])
    assert_agree(
        estimates / floor,
        estimates.clip(floor, ceiling) / floor,
        np.maximum(errors / floor, DROPPED),
        claim="At both rates, the package's estimate is within chance of the close bounds",
    )
    assert_agree(
        scores.mean() / close_lower,
        scores.mean().clip(close_lower, close_upper) / close_lower,
        ours.stderr / close_lower,
        claim="So is our own, at the first of them",
    )
    passed("Each sampler agrees with the close bounds.")

# %% [markdown]
# <a id="how-far"></a>
#
# ## Figure 4, all the way down
#
# We continue the paper's curve to risks that its simulation cannot see. The table shows every
# second rate.

# %%
rates = rate_with_margin(np.linspace(-2.5, 9.5, 16))
rates = np.unique(rates.round(0 if edge > 50 else 1))
risks = [risk_of(poisson_queen(its_rate)) for its_rate in rates]

rows = [
    [its_rate, chance(risk), *bounds(risk.lower, risk.upper)]
    for its_rate, risk in zip(rates, risks, strict=True)
]
table(["Bees a day", "Risk", "The paper's lower bound", "Upper bound"], rows[1::2])

# %% tags=["check"]
assert_below(
    [risk.stderr / risk.value for risk in risks],
    rel_error,
    claim=f"The standard error of each of these risks is at most {100 * rel_error:g}% of the risk, as we asked",
)
passed("Every risk is as precise as we asked.")

# %% [markdown]
# How good are the two bounds?

# %%
value, error, lower, upper = np.transpose(
    [(risk.value, risk.stderr, risk.lower, risk.upper) for risk in risks]
)
ratios = {"lower_over_risk": lower / value, "upper_over_risk": upper / value}

multiple = measured(value[-1] / lower[-1], error[-1] / lower[-1])
print(f"At the far end, with {rates[-1]:g} bees a day")
print("  Risk ÷ the paper's bound:", multiple)
print(f"  Upper bound ÷ risk: {upper[-1] / value[-1]:.1f}")

# %% [markdown]
# Here is the whole curve.

# %%
fig, (above, below) = plt.subplots(2, sharex=True, figsize=(5.8, 5.4))
above.semilogy(rates, value, "o-", markersize=3, label="risk")
above.semilogy(rates, lower, label="paper's bound")
above.semilogy(rates, upper, label="upper bound")
lows, highs = np.reshape(list(close.values()), (-1, 2)).T
if close:  # these two markers have their tips on the value
    up, down = markers.CARETUP, markers.CARETDOWN
    above.plot(list(close), lows, "k", ls="", marker=up, label="close bounds")
    above.plot(list(close), highs, "k", ls="", marker=down)
above.set_title(f"The risk of falling below {threshold:,} bees within {days} days")
above.set_ylabel("Probability (log scale)")

below.axhline(1, color="C0")
below.plot(rates, lower / value, "C1--", rates, upper / value, "C2-.")
below.set(xlabel="Bees hatched a day", ylabel="Bound ÷ risk", ylim=(0, None))
fig.legend(loc="outside lower center", ncols=2)

data = {"rate": rates, "risk": value, "risk_stderr": error}
data |= {"lower_bound": lower, "upper_bound": upper} | ratios
data |= {"marked_rate": list(close), "exact_lower": lows, "exact_upper": highs}
alt = (
    "Above, the risk and its two bounds on a logarithmic axis. Below, bound ÷ risk."
)
chapter.show("tiny-risks", data, alt)

# %% [markdown]
# **The paper's Figure 4, continued to tiny risks.** Above are the risk and its two bounds, with any
# close bounds at the tips of the triangles. Below, each bound is divided by the risk.
#
# With the paper's values, the upper bound closes in once the risk is small, while the paper's lower
# bound falls ever further short. The rarer a dip, the briefer it is, and the more the 30 days act
# as separate chances to die. The paper's bound counts only one of them.
#
# <a id="any-queen"></a>
#
# ## Any queen: tilting
#
# Real laying is far more variable than Poisson, and the theorems allow any batches. We compare three
# queens who all hatch at the edge on average: the Poisson queen, one with more variable (negative
# binomial) batches, and one who skips days.

# %%
gap = bp.Law(dict(enumerate(gap_chances, 1)))


def uneven_queen(rate, dispersion=dispersion):
    batch = stats.nbinom(rate / (dispersion - 1), 1 / dispersion)
    return bp.Colony(batch, 1, life)


def skipping_queen(rate, gap=gap):
    return bp.Colony(stats.poisson(rate * gap.mean()), 1, life, gap)


queens = {
    "Poisson": poisson_queen,
    "negative binomial": uneven_queen,
    "random gaps": skipping_queen,
}
sd_at_edge = {name: queen(edge).variance() ** 0.5 for name, queen in queens.items()}
table(["Queen", "Standard deviation at the edge"], sd_at_edge.items())

# %% tags=["check"]
covariances = {
    name: queen(edge).covariance(1, np.arange(1, days + 1))
    for name, queen in queens.items()
}
now, then = life.sf(ages - 1), life.sf(ages + np.arange(days)[:, None] - 1)
assert_close(
    covariances["negative binomial"],
    edge * then @ (1 + (dispersion - 1) * now),
    1e-7,  # the smallest covariances feel the rounding of the largest
    claim="For the negative binomial queen, the package's covariances of day 1 with each day equal the formula's",
)
assert_close(
    [covariances[name][0] ** 0.5 for name in queens],
    list(sd_at_edge.values()),
    1e-6,
    claim="Each day's covariance with itself is Theorem 1's variance",
)
deviations = [
    queen(edge).simulate(days, runs, rng, start="stationary") - threshold
    for queen in queens.values()
]
assert_mean(
    np.hstack([paths[:, :1] * paths for paths in deviations]),
    np.hstack(list(covariances.values())),
    claim="For all three queens, the covariances of simulated colonies agree with the package's",
)
passed("Simulated colonies have these variances, and the package's covariances.")

# %% [markdown]
# The proof that $U / B$ is right on average never used Poisson batches. Only step 2 did, to draw a
# colony given that it is too small on day $t$. The other two queens have no independent groups, and
# need another way.
#
# **Tilt the model.** Choose a number $\theta > 0$ (theta). Multiply the probability of every
# history by $e^{-\theta M_t}$, which favours those with a small size on day $t$. Then divide by
# $Z = E e^{-\theta M_t}$, so that the probabilities add up to 1 again. This is *exponential
# tilting*.
#
# **The tilted model is easy to simulate.** The factor is $e^{-\theta}$ for each bee that is alive on
# day $t$, so it splits up by egg. An egg of age $a$ is such a bee with probability $p_a$, and so its
# mean factor is
#
# $$
# g_a = 1 - p_a + p_a \, e^{-\theta}.
# $$
#
# The batches therefore stay independent. A batch of $k$ eggs becomes $g_a^k$ times as likely as it
# was, and within it every lifetime that reaches day $t$ becomes $e^{-\theta}$ times as likely. By
# [(4.1)](batch_laws.ipynb#eq-cf), $Z$ is the product of $\psi(g_a)$ over all ages.
#
# **Undo the tilt.** Draw a tilted history. Discard it if $M_t \ge \nu$, and otherwise keep it with
# probability $e^{\theta (M_t - \nu + 1)}$, which is at most 1. Take a history that is too small on
# day $t$, and has the real probability $p$. It is drawn and then kept with probability
#
# <a id="eq-tilting"></a>
#
# $$
# \begin{aligned}
# \frac{p \, e^{-\theta M_t}}{Z} \cdot e^{\theta (M_t - \nu + 1)} &= \frac{p}{c}, \\
# \text{where } c &= Z \, e^{\theta (\nu - 1)}.
# \end{aligned}
# \tag{13.4}
# $$
#
# The number $c$ is the same for every history. So **the kept histories have just the law that step 2
# asks for**. Adding over them, the share that we keep is $P(M_t < \nu) / c$. To keep as many as
# possible, we choose the $\theta$ that makes $c$ least.
#
# We try this on the negative binomial queen. Her chance of $k$ eggs is proportional to
# $\binom{k + b - 1}{k} q^k$, for a *shape* $b$ and a number $q$ between 0 and 1. So her tilted batches
# are negative binomial again, with $q \, g_a$ in place of $q$. Her generating function is
# $\psi(z) = \bigl((1 - q) / (1 - q z)\bigr)^b$.
#
# We put her mean size well above the threshold.

# %%
spread = sd_at_edge["negative binomial"] / threshold
uneven_rate = edge * np.exp(4.5 * min(spread, 0.15))
shape, q = uneven_rate / (dispersion - 1), 1 - 1 / dispersion

sd = uneven_queen(uneven_rate).covariance(1, 1) ** 0.5
margin = (uneven_rate * (life.mean() + 1) - threshold) / sd
print(f"Bees a day: {num(uneven_rate)}")
print(f"Margin: {margin:.1f} standard deviations")
print(f"Shape b: {num(shape)}.  q: {num(q)}.")

# %% [markdown]
# Next we find the $\theta$ that makes $c$ least.


# %%
def log_c(theta):
    p = life.sf(ages - 1)  # the chance of being alive at each age
    g = 1 - p + p * np.exp(-theta)
    return shape * np.log((1 - q) / (1 - q * g)).sum() + theta * (threshold - 1)


theta = optimize.minimize_scalar(log_c, bounds=(0, 1)).x.round(4)
c = np.exp(log_c(theta))
print(f"Best θ: {theta:g}.  Its c: {num(c, 2)}.")

# %% [markdown]
# Tossing a coin to keep a history has the same mean as multiplying its score by the chance of
# keeping it, so we multiply. That chance, counted as 0 for a discarded history, has the mean
# $P(M_t < \nu) / c$. So we never need the daily risk itself: in place of $U$, we multiply by $c$
# times the number of days.

# %%
untilted = life.pmf(lifetime)  # each group's share of its batch


def tilted_score():
    day = rng.integers(days)
    alive = (first <= day) & (day <= last)

    # Tilt the lifetimes, and then the batches. Each column is one batch.
    fates = (untilted * np.exp(-theta * alive)).round(9)
    g = fates.sum(axis=0)
    eggs = rng.negative_binomial(round(shape, 9), (1 - q * g).round(9))
    sizes = sizes_from(rng.multinomial(eggs, (fates / g).T).T)

    if sizes[day] >= threshold:  # discard the history
        return 0
    keep = np.exp(theta * (sizes[day] - threshold + 1))
    return keep * days * c / np.sum(sizes < threshold)


tilted = estimate(np.array([tilted_score() for _ in range(2 * runs)]))
uneven_risk = risk_of(uneven_queen(uneven_rate), rel_error=0.03)
tilted_ratio, tilted_error = ratio_of(tilted.value, tilted.stderr, uneven_risk)
print("Our tilted sampler:", chance(tilted))
print("  ÷ the package:", measured(tilted_ratio, tilted_error))

# %% [markdown]
# A discarded history scores 0, so this estimate is rough, and can be two or three standard errors
# out.
#
# With random gaps the renewal process of batch days is tilted too.
# A tilt can fail if the risk comes from one freak event,
# such as a very rare long pause, because almost nothing is then kept. The package notices that, and
# draws step 2 from exact tables instead. [The methods page](../book/methods.md) has both ways, and their
# limits.

# %% tags=["check"]
assert_agree(
    tilted_ratio,
    1,
    tilted_error,
    claim="Our tilted estimate of the risk agrees with the package's",
)
for name in "negative binomial", "random gaps":
    spread = sd_at_edge[name] / threshold
    hive = queens[name](edge * np.exp(2.5 * min(spread, 0.08)))
    risk = risk_of(hive, rel_error=0.03)
    share, its_error = simulate_plainly(hive)
    assert_agree(
        share,
        risk.value,
        np.hypot(risk.stderr, its_error),
        claim=f"For the {name} queen, with fewer bees a day, "
        "plain simulation agrees with the package's risk",
    )
passed(
    "For these queens too, the package agrees with our sampler and with plain simulation."
)

# %% [markdown]
# <a id="flatter-cliff"></a>
#
# ## A less regular queen
#
# To the three queens above we add two milder ones. One takes a few days off: her gap is 2 days one
# time in twenty. The other has negative binomial batches with three times the Poisson variance. All
# five get the same hatching rate.

# %%
five = {
    "Poisson": poisson_queen,
    "variance × 3": lambda rate: uneven_queen(rate, dispersion=3),
    f"variance × {dispersion:g}": uneven_queen,
    "a few days off": lambda rate: skipping_queen(rate, bp.Law({1: 0.95, 2: 0.05})),
    "random gaps": skipping_queen,
}
same_rate = rate_with_margin(7.5)  # ample for the Poisson queen

at_same_rate, rows = {}, []
for name, queen in five.items():
    hive = queen(same_rate)
    at_same_rate[name] = risk_of(hive, rel_error=0.05, abs_error=0.005)
    rows.append([name, chance(at_same_rate[name]), hive.covariance(1, 1) ** 0.5])
heading = f"Risk with {num(same_rate)} bees a day"
table(["Queen", heading, "Standard deviation of the size"], rows)

# %% tags=["remove-cell"]
chapter.record(
    "same_rate", same_rate, "the bees a day at which the queens are compared"
)
for result, name, whose in [
    ("poisson_risk", "Poisson", "the Poisson queen"),
    ("dispersed_risk", f"variance × {dispersion:g}", "the negative binomial queen"),
    ("gaps_risk", "random gaps", "the queen with random gaps"),
]:
    chapter.record(result, at_same_rate[name], f"the risk at that rate for {whose}")

# %% [markdown]
# We vary the rate to trace each queen's *cliff*, finding each risk to about a tenth of itself.

# %%
margins = np.array([-1, 0, 0.7, 1.4, 2.1, 3, 4.2, 5.6, 7.2, 9, 12])  # in sds
# With long lives and many days, each of some fifty points could take a minute.
most_runs = max(20_000_000 // (days * (days + ages[-1])), 200)

cliffs, drawn = {}, []
for name, queen in five.items():
    spread = queen(edge).covariance(1, 1) ** 0.5 / threshold
    tried = edge * np.exp(min(spread, 0.15) * margins)
    tried = tried[tried * gap.mean() < 100_000]  # the package's limit on a batch
    every = (risk_of(queen(its_rate), 0.1, 0.01, most_runs) for its_rate in tried)
    visible = list(takewhile(lambda risk: risk.value > 1e-22, every))
    values, errors = np.transpose([(risk.value, risk.stderr) for risk in visible])
    cliffs[name] = tried[: len(visible)], values, errors
    drawn += visible

print(f"Risks estimated: {len(drawn)}")
if rough := sum(not risk.converged for risk in drawn):
    say(f"""
        They are as precise as we asked, but for {rough} at which the work limit
        came first.
    """)

# %% [markdown]
# We draw them on the paper's ordinary axis, and on a logarithmic one.

# %%
fig, (above, below) = plt.subplots(2, sharex=True, figsize=(5.8, 5.8))
data = {}
for name, (tried, values, errors) in cliffs.items():
    above.plot(tried, values, marker=".", label=name)
    below.semilogy(tried, values, marker=".")
    data |= {f"{name}: rate": tried, f"{name}: risk": values}
    data[f"{name}: stderr"] = errors
for ax in above, below:
    ax.axvline(same_rate, color="0.6", linewidth=1, linestyle="-", zorder=0)
above.set_title(
    f"The risk of falling below {threshold:,} bees, for {len(five)} queens"
)
above.set_ylabel("Risk")
below.set(ylabel="Risk (log scale)", ylim=(1e-15, 3))
below.set_xlabel("Bees hatched a day, on average")
fig.legend(loc="outside lower center", ncols=3)

alt = "A curve of the risk for each queen, on an ordinary and a logarithmic axis."
chapter.show("queens", data | {"same_rate": same_rate}, alt)

# %% [markdown]
# **Each queen's cliff.** Both panels show the same risks. The grey line is the rate in the table
# above.
#
# The *width* of a cliff is the extra bees a day that take the risk from one half to one in a
# million.

# %%
rows = []
for name, (tried, values, _) in cliffs.items():
    if values[0] > 0.5 and values[-1] < 1e-6:
        # On the scale of normal quantiles a cliff is nearly straight.
        safety = -special.ndtri(values.clip(1e-100, 1 - 1e-9))
        top, foot = np.interp(-special.ndtri([0.5, 1e-6]), safety, tried)
        rows.append([name, num(foot - top, 2)])
    else:
        rows.append([name, "not spanned by the rates tried"])
table(["Queen", "Width of the cliff (bees a day)"], rows)

# %% [markdown]
# ## What it means for a colony
#
# With the default values, random gaps make the cliff about seven times as wide as the Poisson one. A
# cliff's width grows roughly in step with the standard deviation of the size. That changes a small
# risk out of all proportion, because a margin of seven standard deviations for the Poisson queen is
# only about two for an erratic one. Days off widen the cliff still more than their standard deviation
# suggests: each removes a whole batch, so the size strays further downwards than upwards.
#
# So a risk like $10^{-18}$ is a fact about the Poisson model and not about bees. The next
# chapter shows that real colonies [vary far more](forecast.ipynb#trust) than that model allows.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# <a id="exercise-two-days"></a>
#
# **Exercise: two days**
#
# Watch only two days. Why is the upper bound in [(13.1)](rare_extinction.ipynb#eq-bounds) then exact?
# Check it for bees with lifetime 0, ten of which hatch a day on average, and a threshold of 6.

# %% [markdown] tags=["solution"]
# **Solution.** Being too small on day 1 and crossing on day 2 cannot both happen, for a crossing
# starts at or above the threshold. So the sum counts nothing twice. With lifetime 0 each day's size
# is that day's batch, so the days are independent, and the risk is $1 - P(M_1 \ge 6)^2$.

# %% tags=["check", "solution"]
mayflies = bp.Colony(stats.poisson(10), hatch=1, lifetime=0)
risk = bp.extinction_probability(mayflies, [1, 2], threshold=6, seed=seed)
assert_close(
    risk.upper,
    1 - stats.poisson.sf(5, 10) ** 2,
    claim="The package's upper bound equals that exact risk",
)
passed("Over two days, the upper bound is the risk itself.")

# %% [markdown] tags=["exercise"]
# <a id="exercise-empty-hive"></a>
#
# **Exercise: an empty hive**
#
# A Poisson number of bees hatch each day, with mean $\lambda$, and every bee has lifetime 2. Use
# [(13.2)](rare_extinction.ipynb#eq-lowest) to find the exact chance that the hive is empty on
# at least one of three days. Write it in terms of $q = e^{-\lambda}$, the chance that no bee hatches on a
# given day. How does it compare with the paper's bound when $\lambda$ is large?

# %% [markdown] tags=["solution"]
# **Solution.** Here $n = 3$ and $\nu = 1$. Every bee is there for three days, so there are no visitors. Each of
# $Q_1$, $Q_2$, $A$, $J_2$ and $J_3$ counts the bees hatched on one day, from day $-1$ to day 3,
# and so is 0 with chance $q$.
# The recursion gives $W_2 = \min(Q_1, J_2)$, and then
#
# $$
# W_3 = \min(W_2 + Q_2, \; J_2 + J_3).
# $$
#
# The hive is empty on some day just when $A = 0$ and $W_3 = 0$. There are two ways to have $W_3 = 0$.
#
# - If $J_2 = 0$, which has chance $q$, then $W_3 = \min(Q_2, J_3)$. That is 0 unless both are positive, so with
#   chance $1 - (1 - q)^2 = 2q - q^2$.
# - If $J_2 > 0$, which has chance $1 - q$, we need $W_2 + Q_2 = 0$. So $Q_1 = Q_2 = 0$, which has chance $q^2$.
#
# Together these give $q (2q - q^2) + (1 - q) \, q^2 = 3q^2 - 2q^3$. Multiplying by $P(A = 0) = q$, the risk is
# $3q^3 - 2q^4$. The paper's bound is the chance that one day is empty, which takes three empty batches and so
# is $q^3$. The risk is $3 - 2q$ times that. When $\lambda$ is large the factor is nearly 3: the three days act as
# separate chances to die.

# %% tags=["check", "solution"]
for_rates = np.array([0.5, 2, 8])
none_hatch = np.exp(-for_rates)
by_recursion = [close_bounds(each, bp.Law({2: 1}), 3, 1) for each in for_rates]
assert_close(
    np.transpose(by_recursion) / (3 * none_hatch**3 - 2 * none_hatch**4),
    1,
    claim="At three rates, both close bounds equal this formula",
)
passed("The recursion gives $3q^3 - 2q^4$.")

# %% [markdown] tags=["exercise"]
# <a id="exercise-how-many-runs"></a>
#
# **Exercise: how many runs?**
#
# Show that, for 30 days, 300,000 scores always give a standard error of at most 1% of the risk,
# however small it is.

# %% [markdown] tags=["solution"]
# **Solution.** Call the risk $p$. No score exceeds $U$, so the mean square of a score is at
# most $U$ times its mean, $Up$. Each daily risk is at most $p$, so $U \le 30 \, p$. A score's
# variance is therefore at most $30 \, p^2$. The mean of 300,000 scores has a variance of at
# most $p^2 / 10{,}000$, and so a standard error of at most $p / 100$. $\blacksquare$
#
# That is the worst case. The variance of our own scores says how many our colony needs.

# %% tags=["solution"]
needed = scores.var(ddof=1) / (0.01 * scores.mean()) ** 2
roughly = float(f"{needed:.1g}")
print(f"Scores for an error of 1%: about {roughly:,.0f}")
