# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Theorem 1: how fast it converges
#
# How long does a new colony remember that it began empty? We prove that the law of its size $M_n$
# converges to [the stationary distribution](stationary_law.ipynb), that of $\mathscr M$, and find how
# fast. On the way we meet the one step of the paper's proofs that does not hold. The theorem
# survives, and the repair even improves it.
#
# <span id="theorem-1-how-fast-it-settles"></span>

# %% tags=["imports"]
from bisect import bisect_left

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_below,
    assert_close,
    draw_batch_days,
    measured,
    num,
    passed,
    share_error,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
eggs = 1875  # mean eggs in a batch (Poisson)
hatch = 0.8  # probability that an egg becomes a bee
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
gap_chances = [0.6, 0.3, 0.1]  # chances of a random gap of 1, 2, ... days
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "convergence",
    globals(),
    ["eggs", "hatch", "location", "scale", "slant", "gap_chances", "figure_dir"],
)

# %% tags=["remove-cell"]
if np.gcd.reduce(np.flatnonzero(gap_chances) + 1) > 1:
    raise ValueError(
        "parameter gap_chances allows only gaps with a common divisor: no limit"
    )

# %% [markdown]
# <a id="total-variation"></a>
#
# ## How far apart are two laws?
#
# Suppose that you count a hive once, and must guess whether it is new or stationary. A *distance*
# between the two laws of your count, from 0 to 1, measures how easy that is. For a queen who lays
# daily, we pick the day on which it is nearest to one half.

# %%
life = bp.skew_normal_lifetime(location, scale, slant)
K = life.support()[1]  # the longest lifetime
daily = bp.Colony(stats.poisson(eggs), hatch, life)


def distances(hive, days):
    """How far the law of the size is from the stationary law, on each day."""
    stationary = hive.stationary()
    return np.array([bp.total_variation(hive.on_day(n), stationary) for n in days])


days = np.arange(1, K + 2)
exact = distances(daily, days)
halfway = days[np.abs(exact - 0.5).round(6).argmin()]
print(f"Distance on day {halfway}: {exact[halfway - 1]:.2f}")

# %% [markdown]
# Here are the two laws on that day.

# %%
new, stationary = daily.on_day(halfway), daily.stationary()
k = np.arange(new.ppf(1e-4), stationary.ppf(1 - 1e-4) + 1)  # the likely sizes
overlap = np.minimum(new.pmf(k), stationary.pmf(k))

fig, ax = plt.subplots(figsize=(5.8, 3.6))
ax.plot(k, new.pmf(k), label="new")
ax.plot(k, stationary.pmf(k), label="stationary")
ax.fill_between(k, overlap, new.pmf(k), alpha=0.3)
ax.set(xlabel="Size (bees)", ylabel="Probability")
ax.locator_params(axis="x", nbins=5)
setting = f"Mean eggs in a batch: {eggs:,g}"
ax.set_title(f"A new colony on day {halfway} and a stationary one\n{setting}")
fig.legend(loc="outside lower center", ncols=2)

laws = {"size": k, "new": new.pmf(k), "settled": stationary.pmf(k)}
alt = "The two laws of the size; the part of one above the other is shaded."
chapter.show("total-variation", laws, alt)

# %% [markdown]
# **The distance between two laws** is the shaded area, where one exceeds the other. It is 0 for
# identical laws, and 1 for laws that do not overlap.
#
# This is the *total variation distance* $d_{TV}$: the most that two laws disagree on the
# probability of any event. The worst event is "the size is one at which the first curve is higher",
# which gives the shaded area.
#
# To bound such a distance, a *coupling* builds two random quantities side by side, sharing their
# luck in any way we like, so long as each alone has its proper law. Then
#
# <a id="eq-coupling"></a>
#
# $$
# d_{TV}(M_n, \mathscr M) \le P(M_n \ne \mathscr M).
# \tag{3.1}
# $$
#
# The reason is that an event can hold for one and fail for the other only when the two differ. So
# we seek a new and a stationary colony that are nearly always identical on day $n$. The best
# possible coupling achieves equality. It draws one common value from the overlap of the two curves,
# and only with the shaded probability draws two separate ones.
#
# ## The statement
#
# We write $O(1/n)$ for a quantity that is at most some constant times $1/n$, and likewise for
# other rates. We write $o(1/n)$, with a small o, for one that still tends to 0 when it is
# multiplied by $n$.

# %% [markdown] tags=["theorem"]
# <a id="theorem-rate"></a>
#
# **The paper's Theorem 1, continued**
#
# Let the assumptions of [Theorem 1](stationary_law.ipynb#theorem-stationary) hold. With a batch every
# day,
#
# <a id="eq-daily-bound"></a>
#
# $$
# \begin{aligned}
# & d_{TV}(M_n, \mathscr M) \\
# & \quad \le r \, E\zeta \; E \max(\eta + 1 - n, 0),
# \end{aligned}
# \tag{3.2}
# $$
#
# which is $O(1/n)$. With random gaps, the distance is $O(1/\sqrt n)$.

# %% [markdown]
# <a id="daily-rate"></a>
#
# ## A batch every day
#
# **Proof for daily laying.** Give both colonies the very same bees from day 1 on. The stationary
# colony also has its bees from day 0 and before, so the two differ on day $n$ only if one of those
# *old bees* is still alive.
#
# The chance of at least one old bee is at most their mean number, since a count that is not
# zero is at least 1. On day $n$ the old batches have ages $a = n, n + 1, \dots$ Each hatched
# $r \, E\zeta$ bees on average, of whom a share $P(\eta \ge a)$ live. So
#
# $$
# d_{TV}(M_n, \mathscr M) \le r \, E\zeta \sum_{a \ge n} P(\eta \ge a).
# $$
#
# The sum is the mean number of ages from $n$ up that one bee reaches. A bee with $\eta \ge n$
# reaches $\eta + 1 - n$ of them, and any other reaches none. That proves
# [(3.2)](convergence.ipynb#eq-daily-bound), which is the daily case of the paper's (A.8) and (A.9).
#
# **The rate.** If $\eta \ge n$, then $\eta + 1 - n \le \eta \le \eta^2 / n$. Taking means gives its
# (A.10):
#
# <a id="eq-tail"></a>
#
# $$
# \sum_{a \ge n} P(\eta \ge a) \le \frac{E\eta^2}{n}.
# \tag{3.3}
# $$
#
# This is $O(1/n)$ because the lifetime has a finite variance. And if no lifetime exceeds some
# number $K$, the sum is zero from day $K + 1$: the colony is then *exactly* stationary.
# $\blacksquare$
#
# How much do [(3.2)](convergence.ipynb#eq-daily-bound) and the looser
# [(3.3)](convergence.ipynb#eq-tail) give away?

# %%
eta = np.arange(K + 1)  # the possible lifetimes
ages_reached = np.maximum(eta + 1 - days[:, None], 0)  # a row for each day n
bound = hatch * eggs * (ages_reached @ life.pmf(eta))
looser_bound = hatch * eggs * (eta**2 @ life.pmf(eta)) / days

print(f"On day {halfway}")
print(f"  Exact distance: {exact[halfway - 1]:.2f}")
print(f"  The paper's bound: {num(bound[halfway - 1])}")
print(f"  The looser bound: {num(looser_bound[halfway - 1])}")

# %% [markdown]
# With the default values the paper's bound is hundreds of times too large on that day. But it falls
# so fast that this costs only a few days.

# %%
table(
    ["Distance", "First day below it", "First day by the paper's bound"],
    [
        [level, days[exact < level][0], days[bound < level][0]]
        for level in (0.5, 0.01, 1e-6)
    ],
)

# %% tags=["remove-cell"]
chapter.record(
    "daily_day",
    days[exact < 0.01][0],
    "with daily laying, the first day on which the exact distance is under 0.01",
)
chapter.record(
    "daily_bound_day",
    days[bound < 0.01][0],
    "the first day on which the paper's bound for daily laying is under 0.01",
)

# %%
fig, ax = plt.subplots()
ax.semilogy(days, exact, label="exact")
ax.semilogy(days, bound, label="the paper's bound")
ax.axhline(1, color="0.5", linewidth=1)
ax.set_ylim(1e-9, None)
ax.set(xlabel="Days since the hive was empty", ylabel="Distance (log scale)")
ax.set_title(f"Daily laying: distance from the stationary law\n{setting}")
fig.legend(loc="outside lower center", ncols=2)

curves = {"day": days, "exact": exact, "papers_bound": bound, "largest_possible": 1}
alt = "The exact distance and the paper's bound, by day, with a level line at 1."
chapter.show("daily-distance", curves, alt)

# %% [markdown]
# **The distance with daily laying, and the paper's bound on it.** No distance exceeds 1 (grey line),
# so the bound says nothing while it is above that.
#
# The bound lags because it counts every missing bee, although a few missing bees hardly change the
# law of a large colony.

# %% tags=["check"]
assert_close(
    bound,
    [daily.convergence_bound(n) for n in days],
    1e-6,
    claim="On every day, our bound is the package's",
)
assert_close(
    bound,
    [daily.mean_size() - daily.on_day(n).mean() for n in days],
    1e-6,
    claim="It is the mean number of bees that the new colony lacks",
)
assert_below(exact, bound, 1e-11, claim="The exact distance is at most the bound")
assert_below(bound, looser_bound, claim="The bound is at most the looser one")
passed("On every day, the exact distance is at most the paper's bound.")

# %% [markdown]
# <a id="random-rate"></a>
#
# ## Random gaps: the paper's argument
#
# With random gaps the two colonies also have different batch days, from an ordinary renewal process
# and a stationary one. The plan is to make these *meet*, with a batch on the same day. From a batch
# on, both obey the same rules, so we may give the two the same gaps and the same bees ever after.
# Once the bees from before the meeting are dead, the colonies are identical.
#
# <a id="batch-coupling"></a>
#
# The paper tries to make the processes meet at one chosen batch *number*. It takes
# $b = \lfloor n / (2 E\tau) \rfloor$, the batch that is due about halfway to day $n$, and couples
# its days $S_b$ and $\mathscr S_b$ as well as possible. (The brackets mean rounding down.) It also
# sets a deadline, day $m = \lfloor 3n/4 \rfloor$.
#
# <a id="four-cases"></a>
#
# The colonies can then differ on day $n$ in only four ways. The first three are the events of its
# (A.7).
#
# 1. **The processes do not meet.** In the best coupling this has probability
#    $d_{TV}(S_b, \mathscr S_b)$, as (A.6) says.
# 2. **They meet after the deadline,** with probability at most $P(S_b > m)$. The day $S_b$ is a sum
#    of $b$ gaps, so its mean is at most $n/2$ and its variance is $O(n)$. To be late it must exceed
#    its mean by $n/4$. Chebyshev's inequality bounds the chance of that by the variance divided by
#    $(n/4)^2$, which is $O(1/n)$. (This simple step is ours. The paper uses a normal approximation
#    here, and gets $O(1/\sqrt n)$.)
# 3. **A bee of the first $b - 1$ batches lives from the deadline to day $n$.** We give batch $i$
#    the same bees in both colonies, though its dates differ, so one count covers both. Their mean
#    number is at most $(b - 1) \, r E\zeta \, P(\eta \ge n - m)$. By Markov's inequality for
#    $\eta^2$, the last factor is at most $E\eta^2 / (n/4)^2$, so this is $O(1/n)$ too.
# 4. **A bee from before day 1 is still alive.** No day has more than one batch, so the bound
#    [(3.2)](convergence.ipynb#eq-daily-bound) for daily laying covers this.
#
# The paper gives only the order of the first two terms. `convergence_bound` computes all four, and
# adds them. We call this reconstruction of ours *the bound from the paper's proof*.
#
# Everything now rests on the first term. The days $S_b$
# and $\mathscr S_b$ differ only in the first wait, so each is the same long sum of gaps, shifted
# by a few days. A sum of $b$ gaps spreads over about $\sqrt b$ days. If its law is a smooth hump
# of that width, a shift of one day moves only about $1/\sqrt b$ of its probability. That gives
# the rate $O(1/\sqrt n)$, in (A.3) and (A.4). The paper says that, if the gaps are not all equal, this
# is ensured by the condition $d = 1$, that they have no common divisor above 1. With gaps of 1 or 2
# days the argument works, and $\sqrt n$ times its bound levels off.

# %%
mixed = bp.Colony(eggs=2, hatch=0.5, lifetime=3, gap={1: 0.5, 2: 0.5})
for n in 400, 1600, 6400:
    print(f"√n × bound on day {n:,}: {n**0.5 * mixed.convergence_bound(n):.2f}")

# %% [markdown]
# <a id="false-step"></a>
#
# ## A step that does not hold
#
# The condition $d = 1$ is not enough. Let the gap be 1 or 3 days, with equal chances. These have no
# common divisor, so the theorem applies. But both are odd. So in the ordinary process batch 1 comes
# on an odd day, batch 2 on an even day, and so on for ever. The law of $S_b$ is not a smooth hump
# but a comb, with every second tooth missing, and a shift of one day moves *all* of its
# probability.
#
# The stationary process has $\pi_1 = \frac12$, $\pi_2 = \frac14$ and $\pi_3 = \frac14$. With
# probability $\frac14$ its first wait is 2, and then each of its batches has the opposite parity to
# the ordinary batch of that number. No coupling can put those on one day, so
# $d_{TV}(S_b, \mathscr S_b) \ge \frac14$ for every $b$.
#
# <a id="calendars-meet"></a>
#
# On the book's site the next figure is live, and compares the paper's coupling with ours.

# %% tags=["hide-input", "live-coupling"]
pair = {"ordinary": [1, 4, 5, 8, 11, 12], "stationary": [2, 3, 6, 7, 8, 11, 12]}
fig, ax = plt.subplots(figsize=(5.8, 2.9))
draw_batch_days(ax, pair, days=13, numbered=True)
ax.axvspan(7.5, 13.6, color="C2", alpha=0.12, linewidth=0, zorder=0)
ax.text(10.5, -0.5, "the same from here on", ha="center", va="center", color="C2")
ax.set(title="Two renewal processes with gaps of 1 or 3 days", xlabel="Day")

batch_days = {"real_day": pair["ordinary"], "stationary_day": pair["stationary"]}
alt = "Numbered batches in two rows; batch 4 above and batch 5 below share day 8."
chapter.show("calendars-meet", batch_days, alt)

# %% [markdown]
# **The renewal processes meet, but under different numbers.** Each disc is a batch, with its
# number. After a first wait of 2, equal numbers stay an odd number of days apart. Yet both have a
# batch on day 8, and from there they can be given the same gaps.
#
# The paper's step needs the *differences* between the possible gaps to have no common divisor. The
# slip is easy to make, and touches none of the paper's examples, which all lay daily.
#
# We compare the bound with the exact distance for gaps of 1 or 3 days. The batches are small and the
# lives short, so that only the gaps matter.

# %%
odd = bp.Colony(eggs=2, hatch=0.5, lifetime=3, gap={1: 0.5, 3: 0.5})
some_days = [10, 20, 40, 400, 4000]
odd_distances = distances(odd, some_days)

rows = []
for n, distance in zip(some_days, odd_distances, strict=True):
    shown = distance if distance > 1e-9 else "under 10⁻⁹"
    rows.append([n, odd.convergence_bound(n), shown])
table(["Day", "Bound from the paper's proof", "Exact distance"], rows)

# %% tags=["check"]
assert_close(
    odd.convergence_bound(4000),
    1 / 4,
    1e-7,
    claim="On day 4,000, the bound from the paper's proof is still ¼",
)
assert_below(
    odd_distances[-2:].max().round(12),
    1e-9,
    slack=0,
    claim="On days 400 and 4,000, the exact distance is under 10⁻⁹",
)
passed("The bound from the paper's proof stops at ¼, although the law converges.")

# %% [markdown]
# <a id="repair"></a>
#
# ## The repair: couple the waits
#
# As [the last figure](convergence.ipynb#calendars-meet) shows, the numbers of the batches do not
# matter. It is enough that the processes share a *day*, and so have [the same
# wait](stationary_law.ipynb#delay-step) for the next batch. Recall that, in the ordinary process,
# $X_m$ is the wait on day $m$ and $h_t$ is the chance of a batch on day $t$.

# %% [markdown] tags=["proposition"]
# <a id="proposition-repaired"></a>
#
# **Proposition: the repaired bound**
#
# For every day $m$ from 0 to $n$,
#
# <a id="eq-repaired"></a>
#
# $$
# \begin{aligned}
# & d_{TV}(M_n, \mathscr M) \le d_{TV}(X_m, \pi) \\
# & \qquad + r \, E\zeta \sum_{1 \le t \le m} h_t \, P(\eta \ge n - t) \\
# & \qquad + \frac{r \, E\zeta}{E\tau} \sum_{t \le m} P(\eta \ge n - t).
# \end{aligned}
# \tag{3.4}
# $$

# %% [markdown]
# **Proof.** In the stationary process, the wait on day $m$ has the law $\pi$. Couple it with $X_m$
# as well as possible. If they agree, give both colonies the same batches and bees after day $m$.
# The sizes on day $n$ can then differ only if the waits disagree, or if a bee hatched by day $m$ is
# still alive in either colony.
#
# Count those bees as before. Day $t$ has a batch with probability $h_t$ in the ordinary process,
# which begins on day 1, and with probability $1/E\tau$ in the stationary one, which has no
# beginning. That gives the two sums, and [(3.1)](convergence.ipynb#eq-coupling) completes the
# proof. $\blacksquare$
#
# A late $m$ gives the processes time to meet, and an early one gives the bees time to die.
# `convergence_bound(n, repaired=True)` takes the best $m$. With daily laying that is $m = 0$, and
# we are back at [(3.2)](convergence.ipynb#eq-daily-bound).
#
# Take again the queen with gaps of 1 or 3 days. Her bees have lifetime 3, so with $m = n - 4$ both
# sums are 0, and only $d_{TV}(X_m, \pi)$ is left. The wait on day 0 is a whole gap, and then
# follows [its Markov chain](stationary_law.ipynb#delay-step). The distance between two laws is half
# the sum of the absolute differences of their probabilities.

# %%
gap_law = np.array([1 / 2, 0, 1 / 2])  # chances of 1, 2 and 3 days
odd_pi = np.array([1 / 2, 1 / 4, 1 / 4])
odd_step = np.array([gap_law, [1, 0, 0], [0, 1, 0]])  # a row for today's wait


def wait_law(m):
    """The chances that the wait on day m is 1, 2 and 3 days."""
    return gap_law @ np.linalg.matrix_power(odd_step, m)


def wait_distance(m):
    """The distance between that law and π."""
    return np.abs(wait_law(m) - odd_pi).sum() / 2


table(
    ["Day", "Exact distance", "Repaired bound"],
    [[n, distances(odd, [n])[0], wait_distance(n - 4)] for n in (10, 20, 40)],
)

# %% [markdown]
# Here are both bounds from day to day.


# %%
def plot_bounds(hive, days, last_day, title):
    """Draw the exact distance on `days`, and both bounds up to `last_day`."""
    exact = distances(hive, days)
    bound_days = np.unique(np.linspace(1, last_day, 200).astype(int))
    papers = [hive.convergence_bound(n) for n in bound_days]
    repaired = [hive.convergence_bound(n, repaired=True) for n in bound_days]

    fig, ax = plt.subplots()
    ax.semilogy(days, exact, label="exact")
    ax.semilogy(bound_days, papers, label="from the paper's proof")
    ax.semilogy(bound_days, repaired, label="repaired")
    ax.set(title=title, ylim=(1e-9, None))
    ax.set(xlabel="Days since the hive was empty", ylabel="Distance (log scale)")
    fig.legend(loc="outside lower center", ncols=3)

    bounds = {"bound_day": bound_days, "papers_proof": papers, "repaired": repaired}
    return {"exact_day": days, "exact": exact} | bounds


title = "A tiny colony with gaps of 1 or 3 days"
odd_curves = plot_bounds(odd, np.arange(1, 61), last_day=100, title=title)
alt = "The exact distance from the stationary law, and two bounds on it, by day."
chapter.show("odd-gaps-distance", odd_curves, alt)

# %% [markdown]
# **The two bounds, for gaps of 1 or 3 days.** The colony has 2 eggs a batch, half of which hatch,
# and lifetimes of 3 days.
#
# The repaired bound is far smaller even where the paper's argument is sound, as the next figure shows
# for the last chapter's gaps of 1, 2 or 3 days. That argument gives old bees only a quarter of the
# time to die, so it needs about four lifetimes to say anything.

# %%
gaps = dict(enumerate(gap_chances, start=1))
irregular = bp.Colony(stats.poisson(eggs), hatch, life, gaps)

title = f"Random gaps: distance from the stationary law\n{setting}"
spaced_days = np.unique(np.linspace(1, K + 30, 40).astype(int))
irregular_curves = plot_bounds(
    irregular, spaced_days, last_day=5 * K + 40, title=title
)
chapter.show("random-gaps-distance", irregular_curves, alt)

# %% [markdown]
# **The two bounds, for the gaps in `gap_chances`.** The solid curve is the exact distance.
#
# With the default values the repaired bound stays close behind the exact distance, and reaches 0.01
# in about [the longest life](lifetimes.ipynb#discretisation). It never rises, so we can find its
# first day under 0.01 by repeatedly halving a range of days.

# %%
LAST_TRIED = 20_000
TOO_LATE = f"over {LAST_TRIED:,}"


def converged_by(hive):
    """The first day on which the repaired bound is under 0.01."""
    tried = range(1, LAST_TRIED + 1)
    found = bisect_left(
        tried, True, key=lambda n: hive.convergence_bound(n, repaired=True) < 0.01
    )
    return tried[found] if found < len(tried) else TOO_LATE


converged_day = converged_by(irregular)
print(f"Days until the bound is 0.01: {converged_day}")
print(f"Mean lifetime, in days: {num(life.mean())}")
print(f"Longest lifetime, in days: {K}")

# %% tags=["remove-cell"]
chapter.record(
    "repaired_bound_day",
    None if converged_day == TOO_LATE else converged_day,
    "with random gaps, the first day on which the repaired bound is under 0.01; "
    f"empty if that takes {TOO_LATE} days",
)
chapter.record("mean_lifetime", life.mean(), "the mean lifetime, in days")
chapter.record("longest_life", K, "the longest lifetime, in days")

# %% tags=["check"]
assert_close(
    [wait_distance(n - 4) for n in (10, 20, 40)],
    [odd.convergence_bound(n, repaired=True) for n in (10, 20, 40)],
    claim="For gaps of 1 or 3 days, our repaired bound is the package's",
)
for name, hive, curves in (
    ("tiny", odd, odd_curves),
    ("second", irregular, irregular_curves),
):
    assert_below(
        curves["exact"],
        [hive.convergence_bound(n) for n in curves["exact_day"]],
        claim=f"The bound from the paper's proof holds for the {name} colony",
    )
    assert_below(
        curves["exact"],
        [hive.convergence_bound(n, repaired=True) for n in curves["exact_day"]],
        claim=f"The repaired bound holds for the {name} colony",
    )
passed("Neither bound is ever below the exact distance, for either colony.")

# %% [markdown]
# <a id="repaired-rate"></a>
#
# ## The rate of the repaired bound

# %% [markdown] tags=["theorem"]
# <a id="theorem-repaired"></a>
#
# **Theorem: the repaired rate**
#
# Under the assumptions of Theorem 1, $d_{TV}(M_n, \mathscr M) = o(1/n)$, for daily laying and
# for random gaps alike.

# %% [markdown]
# The paper's rate follows, and with it (A.5). No table can prove a limit, but with gaps of 1 or 3
# days and bounded lives, $n$ times the distance falls far faster than in [the worst
# case](convergence.ipynb#exercise-no-faster).

# %%
table(
    ["Day n", "n × exact distance", "n × repaired bound"],
    [
        [n, n * distances(odd, [n])[0], n * wait_distance(n - 4)]
        for n in (10, 20, 30, 40)
    ],
)

# %% [markdown]
# **Proof.** In [(3.4)](convergence.ipynb#eq-repaired), take
# $m = \lfloor n/2 \rfloor$. Both $h_t$ and $1/E\tau$ are at most 1, so by
# [(3.3)](convergence.ipynb#eq-tail) each of the two sums adds at most
# $r \, E\zeta \, E\eta^2 / (n - m)$. That is $O(1/n)$.
#
# For the first term, let an ordinary and a stationary renewal process run *independently*. Let $T$ be
# the first day on which both have a batch, and let them share their gaps from then on. Their waits
# agree on every day from $T$. So by the coupling inequality [(3.1)](convergence.ipynb#eq-coupling)
# and then Markov's inequality,
#
# <a id="eq-meeting"></a>
#
# $$
# d_{TV}(X_m, \pi) \le P(T > m) \le \frac{ET}{m}.
# \tag{3.5}
# $$
#
# This too is $O(1/n)$, provided that the mean meeting day $ET$ is finite. We prove that in three
# lemmas, and try each on the queen with gaps of 1 or 3 days.

# %% [markdown] tags=["lemma"]
# <a id="lemma-short-waits"></a>
#
# **Lemma: waits are short**
#
# On any day $m$, the mean wait $EX_m$ is at most $W = E\,\tau(\tau + 1)/2$.

# %% [markdown]
# **Proof.** The wait on day $m$ is $k$ if the last batch so far came on some day $t \le m$,
# counting day 0, and the next gap is $m + k - t$. So $P(X_m = k) = \sum_t h_t f_{m+k-t}$. Each
# $h_t$ is at most 1, and the gaps in the sum are all different and at least $k$. Hence
# $P(X_m = k) \le P(\tau \ge k)$, which holds for $\pi_k$ as well.
#
# Multiply by $k$ and add. The right side becomes the mean of $1 + 2 + \dots + \tau$, which is $W$.
# This is where the gaps need a finite variance, for otherwise $W$ is infinite. $\blacksquare$

# %%
lengths = np.array([1, 2, 3])  # of a gap or a wait
W = gap_law @ (lengths * (lengths + 1) / 2)
mean_waits = [wait_law(m) @ lengths for m in range(201)]
print(f"Largest mean wait to day 200: {max(mean_waits):.3g}")
print(f"The lemma's bound W: {W:.3g}")

# %% [markdown] tags=["lemma"]
# <a id="lemma-open-days"></a>
#
# **Lemma: no late day is ruled out**
#
# If $d = 1$, there are a number of days $n_0$ and a chance $c > 0$ such that $h_n \ge c$ for
# all $n \ge n_0$.

# %% [markdown]
# **Proof.** This is where $d = 1$ enters. By Euclid's algorithm, whole numbers with no common
# divisor can be added and subtracted to make 1. Put the added gaps on one side and the subtracted
# ones on the other. We get two sums of possible gaps that differ by one day, say $g$ and $g + 1$.
# (If one side is empty, add a gap to both.) Any $n \ge g^2$ can be made from these: take
# $\lfloor n/g \rfloor$ copies of $g$, and change as many to $g + 1$ as the remainder needs, which
# is fewer than $g$. So $h_n > 0$ for every $n \ge g^2$.
#
# Could these chances still dwindle to nothing? Let $w$ be a whole number of at least $2W$, and take
# $n \ge n_0 = g^2 + w$. Stand on day $n - n_0$. By the first lemma and Markov's inequality, a batch
# comes within $w$ days with probability at least $\frac12$. From that batch, between $g^2$ and
# $n_0$ days remain until day $n$. So $h_n$ is at least half of the smallest of
# $h_{g^2}, \dots, h_{n_0}$. That is a positive number that does not depend on $n$, and we call it
# $c$. $\blacksquare$
#
# For our queen $g = 1$, since 1 and $1 + 1$ are sums of her gaps.

# %%
n0 = 1 + int(np.ceil(2 * W))  # g² + w
# Day n has a batch if the wait on the day before is 1.
h = np.array([1] + [wait_law(n - 1)[0] for n in range(1, 201)])
c = h[1 : n0 + 1].min() / 2
print(f"Smallest h on days {n0} to 200: {h[n0:].min():.3f}")
print(f"The lemma's bound c: {c:.3f}")

# %% [markdown] tags=["lemma"]
# <a id="lemma-meeting"></a>
#
# **Lemma: the renewal processes meet soon**
#
# $ET \le (n_0 + W)(1 + 1/c)$.

# %% [markdown]
# **Proof.** We let the processes leapfrog. Call the one whose latest known batch is earlier the
# *chaser*; at first it is the ordinary one, which starts from day 0. The other's first batch after
# day $n_0$ is the first *target*. An attempt goes like this.
#
# 1. Run the chaser on from its latest known batch. The target is over $n_0$ days away, and the
#    chaser's coming gaps are independent of all that we have seen. So by the second lemma it has a
#    batch on the target day with probability at least $c$. If it does, the processes have met.
# 2. If not, run it on to its first batch more than $n_0$ days past the target. That is the new
#    target, and the processes swap roles.

# %% tags=["hide-input"]
pair = {"ordinary": [1, 4, 7, 8, 11, 14], "stationary": [2, 5, 6, 9, 10, 11, 12]}
targets = [(5, -1, "miss"), (8, 0, "miss"), (11, -1, "hit")]  # day, row, outcome
fig, ax = plt.subplots(figsize=(5.8, 3))
draw_batch_days(ax, pair, days=14, numbered=True)
ring = {"marker": "o", "linestyle": "", "fillstyle": "none", "color": "black"}
arrow = {"arrowstyle": "->", "shrinkA": 11, "shrinkB": 8}
for day, row, outcome in targets:
    ax.plot(day, row, markersize=21, **ring)
    ax.annotate("", (day, -1 - row), (day, row), arrowprops=arrow)
    ax.text(day + 0.15, -0.5, outcome, va="center")
ax.set(title="Leapfrog, with targets more than 2 days apart", xlabel="Day")

batch_days = {"real_day": pair["ordinary"], "stationary_day": pair["stationary"]}
batch_days["target_day"] = [day for day, _, _ in targets]
alt = "Targets alternate between two processes until one hits the other's batch."
chapter.show("leapfrog", batch_days, alt)

# %% [markdown]
# **Each attempt has a fair chance.** The rings are the targets. The ordinary process misses the
# first, and supplies the second. The stationary one misses that, and supplies the third, which the
# ordinary one hits. The gaps are 1 or 3 days.
#
# By the first lemma, the first target is at most $n_0 + W$ days away on average. Now imagine that
# every attempt runs the chaser on to a new target, hit or miss, which can only overstate $T$.
# Whatever came before the attempt, the first lemma says that this adds at most $n_0 + W$ days on
# average. Attempt $k$ is made only if all the earlier ones miss, which has probability at most
# $(1 - c)^{k-1}$, and these chances add up to $1/c$. So the attempts add at most $(n_0 + W)/c$
# days on average. $\blacksquare$
#
# The lemmas give the rate $O(1/n)$, and a little more is true. The proofs of
# [(3.3)](convergence.ipynb#eq-tail) and [(3.5)](convergence.ipynb#eq-meeting) used only the lives
# of at least $n$ days, and only the meetings after day $m$. Keeping that in the formulas,
#
# $$
# \begin{aligned}
# n \sum_{a \ge n} P(\eta \ge a) &\le E\bigl[\eta^2 \, \mathbf 1\{\eta \ge n\}\bigr], \\
# m \, P(T > m) &\le E\bigl[T \, \mathbf 1\{T > m\}\bigr].
# \end{aligned}
# $$
#
# Each right side is the tail of a finite sum, $E\eta^2$ or $ET$, and so tends to 0. Therefore all
# three terms of the repaired bound are $o(1/n)$, which proves the theorem. $\blacksquare$
#
# The method is not ours. Letting two renewal processes run until they meet, and turning the moments
# of the meeting day into a rate, is the classical coupling proof of the renewal theorem. The standard
# account is [Lindvall (1992)](https://openlibrary.org/isbn/0471540250), which the paper cites for its
# own coupling, and [Golomoziy (2016)](https://doi.org/10.15559/16-VMSTA68) bounds the mean meeting
# day in a wider setting.
#
# To try the third lemma, we run independent pairs of our queen's processes until they meet.

# %%
rng = np.random.default_rng(1)
ordinary = rng.choice([1, 3], (20_000, 60))  # the gaps of many processes
stationary = rng.choice([1, 3], ordinary.shape)
stationary[:, 0] = odd.stationary_delay().rvs(20_000, rng)  # a first wait from π

ordinary_days = ordinary.cumsum(axis=1).tolist()
stationary_days = stationary.cumsum(axis=1).tolist()
meeting = np.array(
    [
        min(set(one) & set(other), default=np.inf)  # the first day in common
        for one, other in zip(ordinary_days, stationary_days, strict=True)
    ]
)
meeting_bound = (n0 + W) * (1 + 1 / c)
print("Mean meeting day:", measured(meeting.mean(), stats.sem(meeting)))
print(f"The lemma's bound: {meeting_bound:.1f}")

# %% tags=["remove-cell"]
chapter.record(
    "meeting_day",
    meeting.mean(),
    "the mean day on which two renewal processes with gaps of 1 or 3 days meet",
    stats.sem(meeting),
)

# %% [markdown]
# The lemma's bound is loose, but need only be finite. Here are the three parts of
# [(3.5)](convergence.ipynb#eq-meeting), of which the last two are simulated.

# %%
rows = []
for m in 3, 5, 10, 15:
    not_met = meeting > m
    share = measured(not_met.mean(), share_error(not_met))
    rows.append([m, wait_distance(m), share, num(meeting.mean() / m, digits=2)])
table(["Day m", "Distance from π", "Share not yet met", "ET / m"], rows)

# %% tags=["check"]
assert_below(mean_waits, W, claim="Each mean wait up to day 200 is at most W")
assert_below(c, h[n0:].min(), claim="From day n₀ to day 200, h is at least c")
assert_below(
    meeting.mean(), meeting_bound, claim="The mean meeting day is within its bound"
)
assert_below(
    [wait_distance(m) for m in range(1, 16)],
    [np.mean(meeting > m) for m in range(1, 16)],
    claim="On each of days 1 to 15, the distance between the law of the wait and π "
    "is at most the share of simulated pairs that have not yet met",
)
passed("The three lemmas hold here, and the share not yet met bounds the distance.")

# %% [markdown]
# ## What it means for a colony
#
# The rate $1/n$ allows for a few enormously long lives or gaps. For bees, [the distance falls much
# faster](audit.ipynb#real-rate). A colony has two things to forget. Its old bees must die, which
# takes one lifetime, and its laying must lose the rhythm of its start. With daily laying or short
# gaps the second is quick. But with gaps of 7 or 8 days a nearly weekly beat remains, even after
# twice the longest life.

# %%
queens = {
    "1": 1,
    "1, 2 or 3": {1: 0.6, 2: 0.3, 3: 0.1},
    "7 or 8": {7: 0.5, 8: 0.5},
}
rows = []
for name, gap in queens.items():
    hive = bp.Colony(stats.poisson(eggs), hatch, life, gap)
    distance = distances(hive, [2 * K])[0]  # exact; K is the longest lifetime
    shown = f"{distance:.2g}" if distance > 1e-6 else "under 10⁻⁶"
    rows.append([name, shown, converged_by(hive)])  # by the repaired bound
table(["Gaps", f"Distance on day {2 * K}", "Days until our bound is 0.01"], rows)

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# <a id="exercise-every-second-day"></a>
#
# **Exercise: every second day**
#
# The theorem excludes a queen who lays exactly every second day. Which lemma fails, and what
# does her colony do?

# %% [markdown] tags=["solution"]
# **Solution.** Here $d = 2$ and $h_n = 0$ for every odd $n$, so the second lemma fails. Her renewal
# process never forgets whether the day is odd or even. On even days the batches have ages 0, 2, 4,
# …, and on odd days 1, 3, 5, …, so the mean is higher on even days, by $r \, E\zeta$ times the
# chance that a lifetime is even. Unless every lifetime is odd, the law swings for ever and has no
# limit. $\mathscr M$ is still the size on a *random* late day, and its mean lies halfway.

# %% tags=["solution"]
alternate = bp.Colony(stats.poisson(eggs), hatch, life, gap=2)
late = 2 * K + np.arange(2, 6)  # four days, long after the start
means = [alternate.on_day(n).mean() for n in late]
rows = [*zip(late, means, strict=True), ["Theorem 1", alternate.mean_size()]]
table(["Day", "Mean size (bees)"], rows)

# %% tags=["check", "solution"]
assert_close(
    np.mean(means),
    alternate.mean_size(),
    claim="The average of the means on odd and even days equals Theorem 1's mean",
)
passed("Theorem 1's mean lies halfway between those of odd and even days.")

# %% [markdown] tags=["exercise"]
# <a id="exercise-one-or-four"></a>
#
# **Exercise: gaps of 1 or 4 days**
#
# Let the gap be 1 or 4 days, with equal chances. One is odd and one is even, so parity is no
# obstacle. Does the paper's coupling work? Does ours? Predict the paper's chance of missing.
# You can test your answer in [the live figure](convergence.ipynb#calendars-meet), with the weights
# 1, 0, 0 and 1.

# %% [markdown] tags=["solution"]
# **Solution.** Both gaps leave the remainder 1 on division by 3. So in the ordinary process, batch
# $b$ comes on a day with the same remainder as $b$. In the stationary one it does so only if its
# first wait is 1 or 4. Here $E\tau = \frac52$, so $\pi_1 = \frac25$ and
# $\pi_2 = \pi_3 = \pi_4 = \frac15$. The paper's coupling therefore misses with probability at least
# $\pi_2 + \pi_3 = \frac25$, for every $b$.
#
# The best coupling misses no more often than that. Both $\pi_1$ and $\pi_4$ are below $\frac12$, so
# a stationary first wait of 1 or 4 can always be matched by an equal first gap. The processes are
# then joined from the start, and the chance of missing is exactly $\frac25$.
#
# Our coupling needs only $d = 1$, which holds. By [(3.5)](convergence.ipynb#eq-meeting) and the
# three lemmas, its chance of missing tends to 0.

# %% tags=["solution"]
f = np.array([0.5, 0, 0, 0.5])  # chances of 1, 2, 3 and 4 days
pi = np.array([0.4, 0.2, 0.2, 0.2])

batch_excess = f - pi  # the ordinary law less the stationary one, for batch 1
for _ in range(199):  # each further batch adds a gap
    batch_excess = np.convolve(batch_excess, f)

wait_step = np.vstack([f, np.eye(4)[:-1]])  # start a new gap, or count down
wait_excess = f @ np.linalg.matrix_power(wait_step, 20) - pi

misses = [np.abs(excess).sum() / 2 for excess in (batch_excess, wait_excess)]
table(
    ["Coupling", "Chance of missing"],
    zip(["The paper's, at batch 200", "Ours, on day 20"], misses, strict=True),
)

# %% tags=["check", "solution"]
one_or_four = bp.Colony(eggs=2, hatch=0.5, lifetime=3, gap={1: 0.5, 4: 0.5})
assert_close(
    [misses[0], one_or_four.convergence_bound(1000)],
    2 / 5,
    1e-7,
    claim="The paper's coupling misses with chance 2/5, and the bound from its proof "
    "is still 2/5 on day 1,000",
)
assert_below(
    round(one_or_four.convergence_bound(1000, repaired=True), 12),
    1e-9,
    slack=0,
    claim="On that day, the repaired bound is under 10⁻⁹",
)
passed("The bound from the paper's proof stops at 2/5, and ours does not.")

# %% [markdown] tags=["exercise"]
# <a id="exercise-no-faster"></a>
#
# **Exercise: no faster power**
#
# Let a Poisson batch hatch every day, and let $P(\eta \ge a) = a^{-2.1}$ for $a \ge 1$. This
# lifetime has a finite variance. Show that the distance falls only as $n^{-1.1}$, so that no
# better power than $1/n$ can hold for all colonies.

# %% [markdown] tags=["solution"]
# **Solution.** The mean number of old bees is $r \, E\zeta \sum_{a \ge n} a^{-2.1}$. Comparing
# the sum with an integral, that is close to a constant times $n^{-1.1}$. This bounds the
# distance from above.
#
# For a bound from below, take the event "the hive is empty". Both sizes are sums of independent,
# thinned Poisson batches, and [the next chapter](batch_laws.ipynb) shows that such a sum is
# Poisson. So the two chances of an empty hive are $e^{-EM_n}$ and $e^{-E\mathscr M}$. Since
# $e^x - 1 \ge x$, their difference is at least $e^{-E\mathscr M}(E\mathscr M - EM_n)$, a constant
# times the mean number of old bees. Replacing 2.1 by numbers ever closer to 2 rules out every
# power better than $1/n$.
