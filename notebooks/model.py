# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The model
#
# Many food crops depend on honey bees, which face mites, diseases, pesticides and poor forage. A
# colony that shrinks too far cannot keep warm or feed its young, and dies. So what sets its size,
# and how much harm does a given pressure do?
#
# Detailed simulators give answers, but have so many parts that it is hard to see the reasons. [Xia
# et al. (2016)](https://arxiv.org/abs/1604.00051), "the paper" from here on, go the other way. They
# keep four ingredients: when the queen lays, how many eggs she lays, how many of them hatch, and
# how long a bee lives. That is few enough to solve exactly, and gives a baseline.
#
# You need only a first course in probability: means, variances, independence, and the binomial and
# Poisson distributions. We say *law* for a probability distribution, and write $P$ for a
# probability and $E$ for a mean. [The glossary](../book/glossary.md) lists the main terms and
# symbols.

# %% tags=["imports"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_close,
    assert_law,
    assert_mean,
    measured,
    passed,
    share_error,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
eggs = 4  # mean eggs in a batch (Poisson)
hatch = 0.8  # probability that an egg becomes a bee
longest_life = 8  # lifetimes are uniform on 1..longest_life days
gap_chances = [0.5, 0.3, 0.2]  # chances of a gap of 1, 2, ... days
days = 18  # days to follow
runs = 4000  # simulated colonies in each check
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "model",
    globals(),
    usual=["hatch", "gap_chances", "runs", "seed", "figure_dir"],
    eggs=(1.0, 20.0),
    longest_life=(1, 30),
    days=(8, 60),
)

# %% [markdown]
# ## A toy colony
#
# A colony has one queen. She lays eggs in *batches*, usually one a day. Some eggs become adult
# worker bees, who live for a while and die. The colony's *size* is the number of adults alive.
#
# We begin with a toy that fits in one picture. The function below is the whole model: it draws the
# batch days, each batch's bees and each bee's lifetime, and counts. Here the gaps between batches are
# 1, 2 or 3 days. Names such as `eggs` and `days` are the chapter's *parameters*, which you can change
# in its notebook.

# %%
rng = np.random.default_rng(seed)
gaps = np.arange(1, len(gap_chances) + 1)  # the possible gaps
day = np.arange(1, days + 1)


def one_colony():
    """Each bee's first and last day, and the size on days 1, 2, ..."""
    batch_days = np.cumsum(rng.choice(gaps, days, p=gap_chances))
    batch_days = batch_days[batch_days <= days]
    laid = rng.poisson(eggs, len(batch_days))  # the eggs of each batch
    hatched = rng.binomial(laid, hatch).astype(int)  # those that become bees
    first = np.repeat(batch_days, hatched)  # one entry for each bee
    last = first + rng.integers(1, longest_life + 1, len(first))
    alive = (first <= day[:, None]) & (day[:, None] <= last)  # a row for each day
    return first, last, alive.sum(axis=1)


first, last, size = one_colony()
print("Bees hatched:", len(first))
print(f"Size on day {days}:", size[-1])

# %% [markdown]
# We plot this colony. The book's `chapter.show` stands for `plt.show()`, and can also save a figure.

# %%
bee = np.arange(1, len(first) + 1)

fig, (above, below) = plt.subplots(
    2, sharex=True, height_ratios=[2, 1], figsize=(5.8, 5)
)
above.hlines(bee, first - 0.4, last + 0.4)
above.plot(first, bee, "o", color="C1", markersize=3, label="hatch day")
above.set_ylabel("Bee number")
above.set_title(f"A toy colony\nmean batch {eggs:g}, longest life {longest_life}")
below.bar(day, size)
below.set(xlabel="Day", ylabel="Size (bees)", xlim=(0.4, days + 0.6))
for ax in above, below:
    ax.locator_params(integer=True)
fig.legend(loc="outside lower center")

lives = {"bee": bee, "first_day": first, "last_day": last}
alt = "Above, a level line for each bee's life; below, how many cover each day."
chapter.show("toy-colony", lives | {"day": day, "size": size}, alt)

# %% [markdown]
# **The model in one picture.** Above, each line is one bee's life, and lines that start together
# are a batch. Below, the colony's size on a day is the number of lines that cover that day.
#
# <a id="ingredients"></a>
#
# ## The four ingredients
#
# The letters are those of the paper's Section 2.
#
# | Symbol | Meaning, and name in the code |
# |---|---|
# | $\tau$ (tau) | The *gap*, or inter-arrival time: days from one batch to the next, at least 1 (`gap`) |
# | $\zeta$ (zeta) | The eggs in a batch (`eggs`) |
# | $r$ | The *hatch probability*: the chance that an egg becomes a bee (`hatch`) |
# | $\eta$ (eta) | A bee's lifetime, in whole days (`lifetime`) |
#
# The gaps, the batches, the fate of each egg and the lifetimes are all independent. We write
# $f_k = P(\tau = k)$ for the law of a gap and $q_k = P(\eta = k)$ for that of a lifetime.
#
# The hive is empty on day 0. Batch number $i$ comes on day $S_i = \tau_1 + \dots + \tau_i$. Such
# sums of independent gaps, all with one law, form a **renewal process**. It is "renewed" at each
# batch, when the queen starts afresh with no memory of earlier gaps.
#
# Each batch has a *mark*: the number $\xi_i$ (xi) of its eggs that hatch. These bees have the
# lifetimes $\eta_{i1}, \eta_{i2}, \dots$ The batch days and their marks are the **marked renewal
# process** of the paper's title, a name that it also uses for the size.
#
# Bee $j$ of batch $i$ is in the hive from day $S_i$ to day $S_i + \eta_{ij}$. Write
# $\mathbf 1\{\dots\}$ for 1 if the condition in the braces holds, and 0 if not. The size on day $n$
# is
#
# <a id="eq-size"></a>
#
# $$
# M_n = \sum_{i \ge 1} \sum_{j=1}^{\xi_i} \mathbf 1\{S_i \le n \le S_i + \eta_{ij}\}.
# \tag{1.1}
# $$
#
# Two conventions matter later.
#
# - To "hatch" is to emerge as an adult. A real egg needs three weeks for that, but a fixed delay
#   only shifts the batch days, so the paper sets it to zero. Thus $r$ covers every death before
#   adulthood, and $\eta$ is an adult life.
# - Both ends of a life count. **A bee with lifetime $\eta$ is in the hive on $\eta + 1$ days**, at
#   ages $0, 1, \dots, \eta$. This is why so many formulas have $\eta + 1$.
#
# <a id="zero-gaps"></a>
#
# The paper rules out gaps of 0 days, and remarks that nothing is lost. If the queen could lay
# several batches on one day, we would merge them into one larger batch. She starts afresh after
# every batch, so the merged batches are again independent of each other and of the positive gaps
# between them. That is the same model, with other laws for $\zeta$ and $\tau$. Only batches on day
# 0 itself are left over, and they stop mattering once their bees have died.
#
# The book's package, `bp` in the code, finds the law of $M_n$ without simulating. Here it is on the
# toy colony's last day.

# %%
gap = dict(zip(gaps, gap_chances, strict=True))  # {days: probability}
lifetime = stats.randint(1, longest_life + 1)  # all lengths equally likely
hive = bp.Colony(stats.poisson(eggs), hatch, lifetime, gap)

law = hive.on_day(days)
print(f"Mean size: {law.mean():.3g}")
print(f"Chance of an empty hive: {law.pmf(0):.6f}")

# %% [markdown]
# To test this, we run `one_colony` thousands of times. Throughout, a number after ± is one *standard
# error*: the typical error of a simulated estimate. The book's `measured` prints an estimate in that
# form, and its `num` and `chance` round other numbers and probabilities.

# %%
sizes = np.array([one_colony()[2] for _ in range(runs)])  # a row for each colony
final = sizes[:, -1]

rows = [["Mean size", law.mean(), measured(final.mean(), stats.sem(final))]]
for k in np.unique(law.ppf([0.1, 0.5, 0.9])):
    at_most = final <= k
    share = measured(at_most.mean(), share_error(at_most))
    rows.append([f"P(size ≤ {k:.0f})", law.cdf(k), share])
table([f"On day {days}", "Exact", "Simulated"], rows)

# %% [markdown]
# A *check* makes such a comparison in full, and reports in a line that begins with ✓. The book
# cannot be built if one fails. Checks of a simulation allow for chance, by a margin that a correct
# formula would exceed about once in a million tries. Unfold a check's code on the site to see how
# close it came.

# %% tags=["check"]
assert_law(
    sizes,
    [hive.on_day(n) for n in day],
    claim="On each day, the simulated sizes follow the exact law",
)
passed(f"Colonies simulated bee by bee follow the exact law on all {days} days.")

# %% [markdown]
# <a id="main-lifetime"></a>
#
# ## A realistic lifetime
#
# A worker is fairly safe while she works indoors, and dies soon after she starts to fly out for
# food. So most lives end at much the same age, and a few end early. The paper uses a *skew normal*
# law, a bell curve with one side stretched, with three parameters:
#
# - the **location** places the curve along the axis;
# - the **scale** sets its width;
# - the **slant** sets how lopsided it is. At 0 it is the ordinary bell curve, centred on the
#   location. When the slant is strongly negative, nearly all lives fall short of the location.
#
# Most of the paper's figures use location 63 days, scale 10 days and slant −6. We call this the
# *main lifetime*. [A later chapter](lifetimes.ipynb) has the formulas.

# %%
main_life = bp.skew_normal_lifetime(location=63, scale=10, slant=-6)
print(f"Mean lifetime: {main_life.mean():.1f} days")
print(f"Chance of outliving the location: {main_life.sf(63):.1%}")

lengths = np.arange(20, 76)
fig, ax = plt.subplots(figsize=(5.8, 3.3))
ax.bar(lengths, main_life.pmf(lengths), color="C5")
ax.axvline(main_life.mean(), color="C1", label="mean")
ax.axvline(63, color="black", linestyle=":", label="location")
ax.set(xlabel="Lifetime (days)", ylabel="Probability")
ax.set_title("The main lifetime\nlocation 63, scale 10, slant −6")
ax.legend(loc="upper left")

bars = {"lifetime": lengths, "probability": main_life.pmf(lengths)}
lines = {"mean": main_life.mean(), "location": 63}
alt = "A hump that rises slowly and ends abruptly, with its mean and location."
chapter.show("main-lifetime", bars | lines, alt)

# %% [markdown]
# **The main lifetime.** Each bar is the chance of one lifetime. The solid line is the mean, and the
# dotted one is the location.
#
# Few bees pass the location, and the mean falls about a week short of it.
#
# <a id="renewal"></a>
#
# ## Two tools from renewal theory
#
# The theorems need two more tools if the gaps are random.
#
# ### The wait for the next batch
#
# Open the hive on a random day, after that day's laying if there was any. How long until the next
# batch? We call this the *wait*, and renewal theory the *residual waiting time* or *forward
# recurrence time*.
#
# A gap of 3 days holds three days, with waits of 3, 2 and 1. In general a wait of $k$ occurs
# exactly once in every gap of $k$ days or more, and never in a shorter one.
#
# Now take a great many gaps. A share $P(\tau \ge k)$ of them hold a day with wait $k$, and on
# average a gap holds $E\tau$ days in all. So the share of *days* with wait $k$ is
#
# <a id="eq-delay"></a>
#
# $$
# \pi_k = \frac{P(\tau \ge k)}{E\tau}, \qquad k \ge 1.
# \tag{1.2}
# $$
#
# This law, $\pi$, is called the *stationary delay*. It is not the law of a gap.
#
# Nor is the gap that we walk in on a typical one. A gap of $k$ days holds $k$ of the days that we
# might pick, so we land in a gap of that length with probability $k f_k / E\tau$. This is the
# *size-biased* law of a gap. It favours long gaps, so unless all gaps are equal, the one that we
# inspect is on average longer than $E\tau$. That is the **inspection paradox**.
#
# We visit many queens, each on one random day, and record the waits.

# %%
batch_days = np.cumsum(rng.choice(gaps, (runs, 200), p=gap_chances), axis=1)
d = np.gcd.reduce(gaps[np.flatnonzero(gap_chances)])
window = 120 - 120 % d  # a whole number of cycles, if the gaps share a divisor
visit = rng.integers(60, 60 + window, (runs, 1))  # one day for each queen
next_batch = np.where(batch_days > visit, batch_days, np.inf).min(axis=1)
waited = next_batch[:, None] - visit == gaps  # a column for each possible wait
simulated = map(measured, waited.mean(axis=0), share_error(waited))

mean_gap = gaps @ gap_chances
at_least = np.cumsum(gap_chances[::-1])[::-1]  # P(τ ≥ k), summed from the longest
pi = at_least / mean_gap
table(
    ["Days", "Share of waits, simulated", "π", "Share of gaps"],
    zip(gaps, simulated, pi, gap_chances, strict=True),
)

# %% [markdown]
# With the default values, nearly three waits in five last one day, against half of the gaps. To see
# the paradox, we measure the gap that each visit fell in.

# %%
last_batch = np.where(batch_days <= visit, batch_days, 0).max(axis=1)
inspected = next_batch - last_batch
size_biased = gaps * gap_chances / mean_gap

print(f"Mean of all gaps: {mean_gap:.3f}")
print("Mean of the gap that we walk in on")
print(f"  Size-biased law: {gaps @ size_biased:.3f}")
print("  Simulated:", measured(inspected.mean(), stats.sem(inspected)))

# %% tags=["check"]
assert_mean(waited, pi, claim="The share of waits of each length agrees with π")
assert_close(
    hive.stationary_delay().pmf(gaps), pi, claim="The package has the same π"
)
assert_mean(
    inspected[:, None] == gaps,
    size_biased,
    claim="The share of inspected gaps of each length is the size-biased one",
)
passed("The waits follow π, and the gaps that we walk in on are size-biased.")

# %% [markdown]
# <a id="time-origin"></a>
#
# The paper calls its origin of time arbitrary, so that we usually begin to watch part of the way
# through a gap. It writes the first wait as $\tilde\tau_1 = \tau_1 - u$, where $u$ is the number of
# days since the last batch. Here $\tau_1$ must be read as the gap that we walk in on, which is
# size-biased, and then the first wait has the law $\pi$.
#
# A renewal process that begins with such a wait is called *stationary*. The one in
# [(1.1)](model.ipynb#eq-size), like the paper's, is *ordinary*: it begins with a whole gap. If the
# gaps have no common divisor, the colony [forgets which kind it began
# with](convergence.ipynb#repaired-rate).
#
# <a id="renewal-function"></a>
#
# ### The renewal function
#
# Let $N_n$ be the number of batches on days 1 to $n$. Its mean $H(n) = E N_n$ is the *renewal
# function*. Day 0 behaves like the day of a batch, so $H(n)$ is also the mean number of batches
# in the $n$ days after any batch.
#
# The first gap is $k$ with probability $f_k$. If $k > n$ there is no batch in time. Otherwise we
# count one batch, and the process starts afresh with $n - k$ days left. So $H(0) = 0$ and
#
# <a id="eq-renewal"></a>
#
# $$
# H(n) = \sum_{k=1}^{n} f_k \, \bigl(1 + H(n - k)\bigr).
# \tag{1.3}
# $$
#
# This *renewal equation* gives each value from the earlier ones. It is **the paper's equation
# (2)**, which writes $F(n)$ for the sum $f_1 + \dots + f_n$. We solve it, and compare it with our
# simulated queens.

# %%
H = [0]
for n in day:
    H.append(sum(f * (1 + H[n - k]) for k, f in gap.items() if k <= n))

N = [(batch_days <= n).sum(axis=1) for n in range(days + 1)]  # for each queen
table(
    ["n", "H(n)", "Mean batches, simulated"],
    [[n, H[n], measured(N[n].mean(), stats.sem(N[n]))] for n in (2, 3, 4, days)],
)

# %% tags=["check"]
assert_mean(
    np.transpose(N),
    H,
    claim=f"For each n up to {days}, the mean number of batches agrees with H(n)",
)
assert_close(
    hive.renewal_function(np.arange(days + 1)),
    H,
    claim="The package has the same renewal function",
)
passed("The renewal equation gives the mean number of batches.")

# %% tags=["remove-cell"]
chapter.record("mean_size", law.mean(), "the mean size on the last day, in bees")
chapter.record(
    "empty_chance",
    law.pmf(0) if law.pmf(0) > 1e-8 else None,  # smaller ones are lost in rounding
    "the chance of an empty hive on that day, if it is over 10⁻⁸",
)
chapter.record(
    "wait_chances", pi, "the exact chances π of a wait of 1, 2, ... days"
)
chapter.record(
    "simulated_waits",
    waited.mean(axis=0),
    "the simulated shares of those waits",
    share_error(waited),
)
chapter.record(
    "mean_batches", H[1:], "the renewal function H(1), H(2), ... up to the last day"
)

# %% [markdown]
# A day has at most one batch. So the step $h_n = H(n) - H(n - 1)$ is the *probability of a
# batch exactly $n$ days after a batch*. We put $h_0 = 1$.
#
# ## What the model leaves out
#
# Nothing here responds to anything else. The queen lays the same whether the hive is starving
# or overflowing, and no mite, frost or disease strikes many bees at once. That is what makes
# exact answers possible. It is also why real colonies [vary far more](forecast.ipynb#trust)
# than these do.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# <a id="exercise-by-hand"></a>
#
# **Exercise: counting by hand**
#
# The first gaps are 2, 1 and 4 days. The first batch gives two bees, with lifetimes 0 and 3.
# The second gives one, with lifetime 2. Find the size on days 1 to 6.

# %% [markdown] tags=["solution"]
# **Solution.** The batches come on days 2, 3 and 7. The first bee is there on day 2 only, the
# second on days 2 to 5, and the third on days 3 to 5. So the sizes are 0, 2, 2, 2, 2, 0. They
# add up to 8, which is the sum of $\eta + 1$ over the three bees.

# %% [markdown] tags=["exercise"]
# <a id="exercise-long-waits"></a>
#
# **Exercise: waiting longer than a gap**
#
# A queen's gap is 1 day with probability 0.9, and 11 days otherwise. Compare the mean gap with
# the mean wait from a random day.

# %% [markdown] tags=["solution"]
# **Solution.** The mean gap is $0.9 + 1.1 = 2$. By [(1.2)](model.ipynb#eq-delay), $\pi_1 = 1/2$,
# and $\pi_k = 1/20$ for $k = 2, \dots, 11$. The mean wait is $1/2 + (2 + \dots + 11)/20 = 3.75$. So
# even the wait, which is only part of a gap, exceeds the mean gap. This is the inspection paradox:
# a tenth of the gaps hold over half of the days.

# %% tags=["check", "solution"]
resting = bp.Colony(eggs=1, hatch=1, lifetime=1, gap={1: 0.9, 11: 0.1})
assert_close(resting.stationary_delay().mean(), 3.75, claim="The mean of π is 3.75")
passed("The package also finds a mean wait of 3.75 days.")
