# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Laying that depends on the foragers
#
# In the paper's model the queen lays the same whatever becomes of her colony. But the young must be
# fed, and the food is brought by *foragers*, the older workers. The paper's Discussion suggests
# letting the batch depend on them. This is *feedback*, or density dependence: fewer foragers mean
# fewer young, and so fewer foragers later.
#
# Feedback slows a colony's recovery from a loss, and can explain why a small colony dies, which the
# paper has to assume. Our forms of feedback are illustrations, not fitted to data.

# %% tags=["imports"]
from collections import deque

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_agree,
    assert_below,
    assert_close,
    assert_law,
    assert_mean,
    measured,
    num,
    passed,
    say,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
rate = 1500  # bees hatched a day when food is plentiful
half_foragers = 10_000  # the foragers that support half of that; 0 for no feedback
forage_age = 21  # the age at which a bee starts to forage, in days
delay = 21  # days from the laying of an egg to its hatching as an adult
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
runs = 200  # simulated colonies in each check
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "feedback",
    globals(),
    usual=["slant", "seed", "figure_dir"],
    rate=(1.0, 20_000.0),
    half_foragers=(0.0, 10_000_000.0),
    forage_age=(0, 200),
    delay=(0, 100),
    location=(1.0, 200.0),
    scale=(0.0, 30.0),
    runs=(100, 5000),
)

# %% tags=["remove-cell"]
if forage_age + delay == 0:
    raise ValueError(
        "parameter delay must be at least 1 if forage_age is 0, or a batch feeds itself"
    )
if bp.skew_normal_lifetime(location, scale, slant).sf(forage_age - 1) < 0.05:
    raise ValueError(
        "parameter forage_age is so high that under 5% of bees live to forage"
    )

# %% [markdown]
# ## The model
#
# A bee forages from a fixed age, the *forage age*, until she dies. Let $F_n$ be the number of
# foragers on day $n$. The bees that hatch on day $n$ were laid $\ell$ days
# earlier, and we call $\ell$ the *delay*. Given the past, their number is Poisson with mean
#
# <a id="eq-response"></a>
#
# $$
# \lambda_n = \Lambda \, \frac{F_{n-\ell}}{F_{n-\ell} + F_{1/2}}.
# \tag{16.1}
# $$
#
# Here $\lambda_n$ is the hatching rate, and $\Lambda$ (capital lambda) is the *full rate*, reached
# when food is plentiful. The fraction is the *response*. It is 0 with no foragers, one half with
# $F_{1/2}$ of them, and near 1 with very many. As $F_{1/2}$ goes to 0, we return to the paper's
# model.
#
# Batches are no longer independent, so the paper's theorems do not apply. A first approximation is
# the *mean-field* model, which replaces every random number by its mean. Here is one year of it, for
# a colony that has so far hatched bees at the full rate.

# %%
life = bp.skew_normal_lifetime(location, scale, slant)
ages = np.arange(life.support()[1] + 1)
survival = life.sf(ages - 1)  # P(η ≥ a), the chance of reaching each age a
forages = 1.0 * (ages >= forage_age)  # 1 at the foraging ages, and 0 before them

batches = np.full(delay + len(ages), float(rate))  # today's, yesterday's, ...
for _ in range(365):
    batches = np.r_[0, batches[:-1]]  # a new day begins
    # The foragers on the day when today's batch was laid.
    foragers = np.sum(batches[delay:] * survival * forages)
    batches[0] = rate * foragers / (foragers + half_foragers)

after_a_year = np.sum(batches[: len(ages)] * survival)
print(f"Size after a year: {after_a_year:,.0f}")

# %% [markdown]
# The random model can be simulated exactly. Given the past, a day's batch splits by lifetime into
# [independent Poisson groups](joint_law.ipynb#two-days). We draw each group, and count it on every
# day of its life. Here is one full batch, in both models.

# %%
rng = np.random.default_rng(seed)


def mean_batch(means, reach):
    """A batch's living bees, with a row for each age and a column for each colony.

    `means` has each colony's mean batch, and `reach` a bee's chance of each age.
    """
    return np.outer(reach, means)


def random_batch(means, reach):
    """The same, drawn at random."""
    last_age = -np.diff(reach, append=0)  # the chance that each age is her last
    # Rounding the means gives the same draws on all computers.
    groups = rng.poisson(np.outer(last_age, means).round(9))
    return np.cumsum(groups[::-1], axis=0)[::-1]  # all who last at least so long


expected, drawn = mean_batch([rate], survival), random_batch([rate], survival)
some_ages = np.unique([0, *life.ppf([0.1, 0.5, 0.9])]).astype(int)
table(
    ["Age", "Bees alive, mean field", "Bees alive, random"],
    [[age, expected[age, 0], drawn[age, 0]] for age in some_ages],
)

# %% [markdown]
# The function `grow` adds up such batches, day after day, for many colonies. Its `weights` and
# `swarm` are for later. We try it on the same year.


# %%
def grow(hatching, start, days, batch, weights=forages, swarm=False):
    """Sizes on days 1, 2, ..., with a column for each colony.

    `start` has each colony's hatching rate before day 1, and `hatching(foragers)`
    gives it from then on. With `swarm`, half of the bees leave on day 1.
    """
    past = len(ages) + delay  # row `past` of the records is day 1
    shape = past + days + len(ages), len(start)
    size, foragers = np.zeros(shape), np.zeros(shape)
    for row in range(past + days):
        if row < past:
            after_swarm = swarm & (row + ages >= past)
            alive = batch(start, survival * np.where(after_swarm, 0.5, 1))
        else:
            alive = batch(hatching(foragers[row - delay]), survival)
        size[row : row + len(ages)] += alive
        foragers[row : row + len(ages)] += weights[:, None] * alive
    return size[past : past + days]


def saturating(full_rate, half):
    """The model's mean batch, as a function of the foragers."""
    half = np.maximum(half, 1e-9)  # 0 would divide by zero in an empty hive
    return lambda foragers: full_rate * foragers / (foragers + half)


hatching = saturating(rate, half_foragers)
mean_year = grow(hatching, [rate], 365, mean_batch)
random_year = grow(hatching, [rate], 365, random_batch)
print(f"Mean-field size after a year: {mean_year[-1, 0]:,.0f}")
print(f"One random colony's: {random_year[-1, 0]:,.0f}")

# %% [markdown]
# <a id="mean-field"></a>
#
# <span id="where-the-colony-settles"></span>
#
# ## The stationary size
#
# A bee with lifetime $\eta$ reaches age $a$ with probability $P(\eta \ge a)$. So the mean number of
# days that she spends foraging is
#
# $$
# \varphi = \sum_{a \ge \text{forage age}} P(\eta \ge a).
# $$
#
# When foragers are very few, each supports $\Lambda / F_{1/2}$ new bees a day, and she never
# supports more. So over her $\varphi$ (phi) days, a bee rears at best
# $R = \Lambda\varphi / F_{1/2}$ others. Ecologists call $R$ the *basic reproduction number*. We call
# $R = 1$ the *tipping point*.

# %% [markdown] tags=["proposition"]
# <a id="proposition-mean-field"></a>
#
# **Proposition: the stationary size, and a tipping point**
#
# If $R > 1$, the mean-field colony is stationary, or unchanging, at the size
#
# <a id="eq-mean-field"></a>
#
# $$
# \Bigl(\Lambda - \frac{F_{1/2}}{\varphi}\Bigr)(E\eta + 1).
# \tag{16.2}
# $$
#
# If $R < 1$, its size tends to 0, however large it starts. So does the mean size in the random
# model.

# %% [markdown]
# **Proof.** If $\lambda$ bees hatch every day, there are $\lambda\varphi$ foragers. The colony is
# stationary if they support just $\lambda$ bees a day:
#
# $$
# \lambda = \Lambda \, \frac{\lambda\varphi}{\lambda\varphi + F_{1/2}}.
# $$
#
# One solution is $\lambda = 0$, the dead colony. Otherwise cancel $\lambda$, which leaves
# $\lambda\varphi + F_{1/2} = \Lambda\varphi$. So $\lambda = \Lambda - F_{1/2}/\varphi$, which is
# positive if $R > 1$. Each bee stays $E\eta + 1$ days on average, and multiplying gives the size.
#
# Now let $R < 1$. Dropping $F_{n-\ell}$ from the denominator of
# [(16.1)](feedback.ipynb#eq-response) can only increase the fraction, so in either model
# $E\lambda_n \le (\Lambda / F_{1/2}) \, E F_{n-\ell}$. Let $K$ be the longest lifetime. Those
# foragers hatched in the $K + \ell$ days before day $n$, so $E F_{n-\ell}$ is at most $\varphi$ times
# the largest mean batch of those days. Hence $E\lambda_n$ is at most $R$ times that batch. So every
# $K + \ell$ days, the largest mean batch shrinks by at least the factor $R$. It tends to 0, and the
# mean size with it. $\blacksquare$
#
# We evaluate [(16.2)](feedback.ipynb#eq-mean-field) for our colony.

# %%
phi = np.sum(survival * forages)  # the mean days of foraging
stay = life.mean() + 1  # the mean days in the hive
stationary = max(rate - half_foragers / phi, 0) * stay
print(f"Days of foraging: {phi:.3g}")
print(f"Full rate at the tipping point: {half_foragers / phi:,.0f}")
print(f"Stationary size: {stationary:,.0f}")

# %% [markdown]
# To test it, we follow the mean-field colony until it stays within half a bee of that size. Beside it
# run one with a twentieth of its bees, and many random ones.

# %%
field = grow(hatching, [rate], 30 * 365, mean_batch)[:, 0]
moving = np.flatnonzero(np.abs(field - stationary) > 0.5)
days = min(moving.max(initial=0) + 100, len(field))
if days == len(field):
    say("**The colony is still changing after 30 years,** where we stop.")

from_large = field[:days]
from_small = grow(hatching, [rate / 20], days, mean_batch)[:, 0]
paths = grow(hatching, np.full(runs, rate), days, random_batch)
simulated_mean, simulated_error = paths.mean(axis=1), stats.sem(paths[-1])

print(f"Stationary size, by formula: {stationary:,.0f}")
print(f"Size after {days:,} days")
print(f"  Mean field, large start: {from_large[-1]:,.0f}")
print(f"  Mean field, small start: {from_small[-1]:,.0f}")
print("  Random, on average:", measured(simulated_mean[-1], simulated_error))
print(f"  Of those, empty: {np.sum(paths[-1] == 0):,} of {runs:,}")

# %% tags=["remove-cell"]
chapter.record("foraging_days", phi, "the mean days that a bee spends foraging")
chapter.record(
    "settled_size", stationary, "the mean-field model's stationary size, in bees"
)
chapter.record(
    "simulated_size",
    simulated_mean[-1],
    "the mean size of the simulated colonies at the end",
    simulated_error,
)

# %% [markdown]
# The figure shows how they get there.

# %%
day = np.arange(1, days + 1)
dots = slice(None, None, days // 25)

fig, ax = plt.subplots()
ax.plot(day, from_large, label="from the full rate")
ax.plot(day, from_small, label="from a small colony")
ax.plot(day[dots], simulated_mean[dots], "oC0", markersize=3.5, label="simulated")
ax.axhline(stationary, color="black", linestyle=":", label="formula")
ax.set(xlabel="Day", ylabel="Mean size (bees)")
ax.set_title(f"Convergence under feedback\nFull rate: {rate:,g} a day")
fig.legend(loc="outside lower center", ncols=2)

curves = {"day": day, "mean": simulated_mean, "mean_field": from_large}
curves |= {"mean_field_from_small": from_small, "formula": stationary}
alt = "Two mean-field curves, dots for simulated means, and a level dotted line."
chapter.show("settling", curves, alt)

# %% [markdown]
# **A large start and a small one.** The curves are the two mean-field colonies, and the dots are
# the means of the random ones. The dotted line is the formula's size.
#
# With the default values both colonies head for the same size, about a fifth below that without
# feedback.
#
# The response is concave, so a random fall in foragers costs more than an equal rise gains (Jensen's
# inequality). The true mean is therefore never above the mean-field size, though in a large colony
# the simulation's own error hides the difference.

# %% tags=["check"]
assert_close(
    mean_year[-1, 0],
    after_a_year,
    1e-6,
    claim="After a year, the mean-field size is the one that our first loop found",
)
assert_below(
    simulated_mean[-1],
    from_large[-1] + 5.5 * (simulated_error + 1 / runs),
    claim="The simulated mean exceeds the mean-field size by no more than chance allows",
)
if stationary > max(5000, rate * stay / 10) and days < len(field):
    assert_mean(
        paths[-1], stationary, claim="The simulated mean agrees with the formula"
    )
    passed("The simulated mean agrees with the formula.")
else:
    passed(
        "Allowing for chance, the simulated mean is at most the mean-field size."
    )

# %% [markdown]
# We also simulate tiny colonies bee by bee.


# %% tags=["check"]
def bee_by_bee(full_rate, half, days):
    """Sizes on the last day, from every bee's hive, first day and last day."""
    hive, born, last_day = np.zeros((3, 0), dtype=int)
    recent = deque(maxlen=delay + 1)  # each hive's foragers, the earliest day first
    for day in range(1 - len(ages) - delay, days + 1):
        alive = last_day >= day
        hive, born, last_day = hive[alive], born[alive], last_day[alive]
        recent.append(np.bincount(hive[day - born >= forage_age], minlength=runs))

        response = recent[0] / (recent[0] + half) if day > 0 else np.ones(runs)
        hatched = rng.poisson((full_rate * response).round(9))
        hive = np.append(hive, np.repeat(np.arange(runs), hatched))
        born = np.append(born, np.full(hatched.sum(), day))
        last_day = np.append(last_day, day + life.rvs(hatched.sum(), rng))
        if forage_age == 0:  # today's batch forages too
            recent[-1] += hatched
    return np.bincount(hive, minlength=runs)


slow = bee_by_bee(8, 4 * phi, 150)
fast = grow(saturating(8, 4 * phi), np.full(runs, 8), 150, random_batch)[-1]
centre = np.mean([slow, fast])
moments = [np.transpose([sizes, (sizes - centre) ** 2]) for sizes in (slow, fast)]
assert_agree(
    *np.mean(moments, axis=1),
    np.hypot(*stats.sem(moments, axis=1)),
    claim="After 150 days, the two simulations have the same mean and variance",
)
passed("Simulating by groups agrees with following each bee.")

# %% [markdown]
# <a id="quasi-stationary"></a>
#
# ### Every random colony dies in the end
#
# The paper's queen goes on laying in an empty hive, so its colony always comes back. Here a hive with
# no bees and no young stays empty.

# %% [markdown] tags=["proposition"]
# <a id="proposition-certain-death"></a>
#
# **Proposition: the hive ends up empty**
#
# Let $F_{1/2} > 0$, and let no lifetime exceed $K$ days. For every $R$, the random colony becomes
# empty for ever, with probability 1.

# %% [markdown]
# **Proof.** *A long run of empty batches is always possible.* Whatever the past, a day's batch is
# Poisson with a mean of at most $\Lambda$, so it is empty with probability at least $e^{-\Lambda}$.
# Take a block of $K + \ell$ days in a row, and apply this to each day in turn. Whatever came before
# the block, nothing hatches in it with probability at least $\varepsilon = e^{-\Lambda(K + \ell)}$.
#
# *Such a block is fatal.* After its first $K$ days every earlier bee is dead, so its last $\ell$
# days have no foragers. The batch of the day after the block was laid on the first of those days, so
# by [(16.1)](feedback.ipynb#eq-response) it is empty. That day then has no foragers either, and the
# same argument applies to the next day, and so on for ever.
#
# *Sooner or later one occurs.* Cut time into blocks of $K + \ell$ days. A colony that has survived
# so far survives the next block with probability at most $1 - \varepsilon$. So it survives $k$ blocks
# with probability at most $(1 - \varepsilon)^k$. That tends to 0, however tiny $\varepsilon$ is.
# $\blacksquare$
#
# So the only stationary distribution is that of the empty hive. Yet with $R > 1$ the law of the
# size, *given that the colony is still alive*, can stop changing long before the end. Such a law is
# called a **quasi-stationary distribution**; [Méléard and Villemonais
# (2012)](https://arxiv.org/abs/1112.4732) survey the theory. Our simulated colonies seem to
# converge to one, but we have not proved it. By their stationary size we mean that of the
# mean-field model.
#
# How far off is the end? We can find out exactly if each bee is in the hive for just one day and
# forages on it, and the delay is one day. The size is then a Markov chain, since today's size fixes
# the law of tomorrow's. The mean time left from a given size is one day, plus the mean time left
# from tomorrow's size, which is 0 if the hive is then empty. That is one linear equation for each
# size, and we solve them together.


# %%
def days_left(stationary, R):
    """The mean days until a colony that starts at its stationary size is empty."""
    half = stationary / (R - 1)  # by the formula for the stationary size
    sizes = np.arange(1, 6 * stationary + 30)  # larger ones are too rare to matter
    tomorrow = R * half * sizes / (sizes + half)  # the mean, by today's size
    step = stats.poisson.pmf(sizes, tomorrow[:, None])  # from each size to each
    # Solve the equations left = 1 + step @ left.
    left = np.linalg.solve(np.eye(len(sizes)) - step, np.ones(len(sizes)))
    return left[stationary - 1]


small_sizes = [2, 4, 8, 16, 32]
near_tipping = [days_left(bees, R=1.25) for bees in small_sizes]
well_above = [days_left(bees, R=2) for bees in small_sizes]
rounded = [
    [float(f"{t:.2g}") for t in times] for times in (near_tipping, well_above)
]
table(
    ["Stationary size (bees)", "Mean days left, R = 1.25", "Mean days left, R = 2"],
    zip(small_sizes, *rounded, strict=True),
)

# %% [markdown]
# We test one entry by following many colonies of 4 bees, with $R = 2$, until all are empty.

# %%
tiny, lasted = np.full(20 * runs, 4), np.zeros(20 * runs)
while tiny.any():
    lasted += tiny > 0
    tiny = rng.poisson((8 * tiny / (tiny + 4)).round(9))  # Λ = 8, halved at 4
print(f"Mean days left, by the equations: {days_left(4, R=2):.1f}")
print("Simulated:", measured(lasted.mean(), stats.sem(lasted)))

# %% tags=["check"]
assert_mean(
    lasted,
    days_left(4, R=2),
    claim="Simulated colonies of 4 bees with R = 2 last as long as the table says",
)
passed("Simulated colonies of 4 bees all die out, in the table's mean time.")

# %% tags=["remove-cell"]
chapter.record(
    "days_left",
    well_above,
    "the simplest colony's mean days left at R = 2, by size",
)

# %% [markdown]
# At $R = 2$, doubling the colony roughly squares its mean time, and nearer the tipping point the time
# grows much more slowly. We have not computed it for longer lives. But a colony of thousands, with
# $R$ well above 1, seems very far from this end, so we ignore it from here on.
#
# ### The strength of the feedback
#
# We call $1/R$ the *strength* of the feedback. Strength 0 is the paper's model, and 1 the tipping
# point. By [(16.2)](feedback.ipynb#eq-mean-field), the stationary size is the share $1 - 1/R$ of that
# without feedback, and above strength 1 the colony dies out. A *generation* is the mean time from a
# bee's hatching to that of the bees she rears: the delay, plus a forager's mean age.

# %%
generation = delay + (ages * forages) @ survival / phi
print(f"Strength of our colony's feedback: {half_foragers / (rate * phi):.2f}")
print(f"Its generation, in days: {generation:.1f}")

# %% [markdown]
# To test [(16.2)](feedback.ipynb#eq-mean-field), we fix the full rate at 1,500, vary $F_{1/2}$, and
# simulate sixty generations.

# %%
strengths = np.array([0, 0.001, 0.2, 0.4, 0.6, 0.8, 1.25, 1.5])
each = 16  # colonies of each strength, all run side by side
halves = np.repeat(strengths, each) * 1500 * phi  # since 1/R = half / (Λφ)
start = np.full(len(halves), 1500)
long_run = grow(saturating(1500, halves), start, int(60 * generation), random_batch)

ends = long_run[-1].reshape(-1, each)  # a row for each strength
predicted = np.maximum(1 - strengths, 0) * 1500 * stay
means = map(measured, ends.mean(axis=1), stats.sem(ends, axis=1))
table(
    ["Strength", "Size by the formula", "Simulated mean size"],
    zip(strengths, predicted, means, strict=True),
)

# %% tags=["remove-cell"]
chapter.record("generation", generation, "the length of a generation, in days")

# %% tags=["check"]
assert_agree(
    ends.mean(axis=1),
    predicted,
    stats.sem(ends, axis=1) + 1 / each,  # not 0, even if all are empty
    claim="At strengths from 0 to 1.5, the mean size after sixty generations agrees with the formula",
)
assert_law(
    long_run[:: len(ages), :each].ravel(),  # a lifetime apart, so independent
    bp.Colony(stats.poisson(1500), 1, life).stationary(),
    claim="At strength 0, the simulated size has the paper's Poisson law",
)
passed("On both sides of the tipping point, simulated colonies obey the formula.")

# %% [markdown]
# <a id="critical-size"></a>
#
# ## A critical size
#
# So far, if $R > 1$, even a handful of foragers can rebuild a colony, since each does best when
# they are few. Real colonies are not like that, which is why the paper counts one of under 5,000
# bees as extinct. Of the two changes below, the second produces such a threshold.
#
# **Foragers differ.** The paper suggests that their efficiency depends on age. So we count a bee of
# age $a$ as the fraction $w_a$ of a forager. She learns for a week, is at her best for a week, and
# then loses 3% a day. This only changes $\varphi$, to $\sum_a w_a \, P(\eta \ge a)$.
#
# **Small colonies are inefficient.** A few bees cannot both keep the young warm and fetch their
# food. Ecologists call this an *Allee effect*. To model it we square both numbers in the response,
# which gives it an S shape that starts flat. A stationary colony with $F = \lambda\varphi$ foragers
# now needs
#
# $$
# F = \Lambda\varphi \, \frac{F^2}{F^2 + F_{1/2}^2}.
# $$
#
# Cancel $F$, multiply by the denominator, and write $\Lambda\varphi$ as $R F_{1/2}$. This leaves the
# quadratic $F^2 - R F_{1/2} F + F_{1/2}^2 = 0$. If $R > 2$ it has two solutions,
#
# <a id="eq-critical"></a>
#
# $$
# F = F_{1/2} \, \frac{R \pm \sqrt{R^2 - 4}}{2}.
# \tag{16.3}
# $$
#
# Between the two, the foragers rear more than their own replacements, and the colony grows.
# Elsewhere it shrinks. So it heads for the larger solution, unless it starts below the smaller one.
# The size at that smaller solution, with the stationary mix of ages, is the *critical size*. We now
# need $R > 2$ because a bee does best at $F = F_{1/2}$, where she rears only $R/2$ others.
#
# We turn both solutions of [(16.3)](feedback.ipynb#eq-critical) into sizes.

# %%
foraged = ages - forage_age + 1  # her days as a forager so far
efficiency = np.clip(foraged / 7, 0, 1) * 0.97 ** np.maximum(foraged - 14, 0)
phi_weighted = efficiency @ survival

half = half_foragers
if not 2.2 * half < rate * phi_weighted < 20 * half:
    half = rate * phi_weighted / 4
    say(f"""
        **This section does not use your `half_foragers`,** which would not show
        two clear solutions. It takes {num(half)} in place of {num(half_foragers)},
        so that R is 4.
    """)

R = rate * phi_weighted / half
stationary_foragers = half * (R + np.array([-1, 1]) * np.sqrt(R**2 - 4)) / 2
critical, large = stationary_foragers / phi_weighted  # bees hatched a day
critical_size, large_size = critical * stay, large * stay
print(f"Weighted days of foraging: {num(phi_weighted)}")
print(f"Critical size: {num(critical_size)}")
print(f"Stationary size: {num(large_size)}")

# %% tags=["remove-cell"]
chapter.record("critical_size", critical_size, "the critical size, in bees")
chapter.record(
    "allee_size", large_size, "the stationary size with the Allee effect"
)
chapter.record(
    "allee_half_foragers", half, "the value of half_foragers behind those two sizes"
)

# %% [markdown]
# Two mean-field colonies that start just below and just above the critical size should part for
# good. We follow them for ninety generations.


# %%
def s_shaped(foragers):
    """The mean batch with the Allee effect."""
    return rate * foragers**2 / (foragers**2 + half**2)


start = critical * np.array([0.999, 1.001])
fates = grow(s_shaped, start, int(90 * generation), mean_batch, efficiency)[-1]
table(
    ["Start", "Final size by the formula", "Final size in the mean field"],
    [
        ["0.1% below", 0, fates[0].round(3)],
        ["0.1% above", large_size, fates[1].round(3)],
    ],
)

# %% [markdown]
# A random colony's fate also depends on luck. Here are six.

# %%
factors = np.array([0.6, 0.8, 0.95, 1.05, 1.25, 1.6])
days = int(18 * generation)
day = np.arange(1, days + 1)
courses = grow(s_shaped, factors * critical, days, random_batch, efficiency)

fig, ax = plt.subplots()
for course in courses.T:
    ax.plot(day, course, "C0-" if course[-1] > critical_size else "C1--")
ax.axhline(critical_size, color="black", linestyle=":", label="critical size")
ax.set(yscale="log", ylim=(critical_size / 20, 1.5 * large_size))
ax.yaxis.set(major_formatter="{x:,.10g}", minor_formatter="")
ax.set(xlabel="Day", ylabel="Size (bees, log scale)")
ax.set_title("Six colonies that start near the critical size")
fig.legend(loc="outside lower center")

curves = {"day": day, "critical_size": critical_size}
curves |= {f"start_{x:g}": courses[:, i] for i, x in enumerate(factors)}
alt = "The sizes of six colonies, with a dotted line at the critical size."
chapter.show("critical-size", curves, alt)

# %% [markdown]
# **Near the critical size.** The six start at about 0.6 to 1.6 times that size. Those that end above
# it are solid and blue, and the others dashed.

# %% tags=["check"]
assert_close(
    fates,
    [0, large_size],
    1e-3,
    claim="A mean-field colony dies if it starts 0.1% below the critical size, "
    "and reaches the stationary size if it starts 0.1% above",
)
margin = 8 / np.sqrt(critical * phi_weighted)  # 8 standard deviations of foragers
if margin < 0.9:
    start = critical * np.repeat([1 - margin, 1 + margin], 20)
    lived = (
        grow(s_shaped, start, days, random_batch, efficiency)[-1] > critical_size
    )
    assert_below(
        lived[:20].sum() + (~lived[20:]).sum(),  # colonies with the wrong fate
        0,
        claim=f"All 20 simulated colonies that start {margin:.0%} below the critical "
        "size fail, and all 20 that start as far above it live",
    )
passed("A mean-field colony dies below the critical size, and lives above it.")

# %% [markdown]
# With the default values the critical size is near the paper's 5,000, but that is no confirmation,
# since other choices put it elsewhere. The point is that a threshold need not be assumed.
#
# [Khoury et al. (2011)](https://doi.org/10.1371/journal.pone.0018491) found a similar result with
# differential equations: a colony is stable until its foragers' death rate passes a critical value.
# Our $R = 1$ is such a point, since a higher death rate shortens $\varphi$.
# [Khoury et al. (2013)](https://doi.org/10.1371/journal.pone.0059084) add food that limits the young.
# Their bees also start foraging early when foragers are scarce, which hastens a collapse. Our model
# instead has chance and exact ages.
#
# <a id="feedback-recovery"></a>
#
# ## Recovery from a swarm
#
# We return to the response in [(16.1)](feedback.ipynb#eq-response). In a stationary colony, 1%
# fewer foragers mean $1/R$ per cent fewer young, as [an exercise](feedback.ipynb#exercise-strength)
# shows. So **each generation passes on the share $1/R$ of any small loss**.
#
# In [a swarm](swarming.ipynb) half of the bees leave, including half of the foragers. We follow the
# recovery in the mean-field model. To compare like with like, we raise $\Lambda$ along with
# $F_{1/2}$, so that the stationary hatching rate is always 1,500 bees a day.


# %%
def matched(strength):
    """A response of this strength, with a stationary hatching rate of 1,500."""
    full_rate = 1500 / (1 - strength)
    return saturating(full_rate, strength * full_rate * phi)


strengths, days = np.array([0, 0.2, 0.5, 0.8]), int(25 * generation)
swarmed = grow(matched(strengths), np.full(4, 1500), days, mean_batch, swarm=True)
share = swarmed / (1500 * stay)  # of the stationary size

# A recovery can pass 99% and fall back, so we find the last day below it.
last_low = [np.flatnonzero(curve < 0.99).max(initial=-1) + 1 for curve in share.T]
table(
    ["Strength", "Days to regain 99% of the size for good"],
    zip(strengths, last_low, strict=True),
)

# %% tags=["remove-cell"]
chapter.record(
    "recovery_days", last_low, "the days to recover from a swarm, at each strength"
)

# %% [markdown]
# We draw the first ten generations.

# %%
since_swarm = np.arange(int(10 * generation))
curves = {"days_since_swarm": since_swarm}

fig, ax = plt.subplots()
for strength, curve in zip(strengths, share[since_swarm].T, strict=True):
    ax.plot(since_swarm, 100 * curve, label=f"strength {strength:g}")
    curves[f"share_at_strength_{strength:g}"] = curve
ax.set(xlabel="Days since the swarm", ylabel="Share of the stationary size (%)")
ax.set_title("Recovery from a swarm, by the strength of the feedback")
fig.legend(loc="outside lower center", ncols=2)

alt = "Four curves, one for each strength, show the size after a swarm."
chapter.show("swarm-recovery", curves, alt)

# %% [markdown]
# **Recovery with feedback.** Each curve is a mean-field colony that loses half of its bees on
# day 0.
#
# Is the share passed on really $1/R$? We look at strength 0.8, once the loss has become small.

# %%
loss = np.maximum(1 - share[:, -1], 0)
earlier, later = np.interp([10 * generation, 11 * generation], range(days), loss)
print(f"Loss after ten generations: {earlier:.1%}")
print(f"  After eleven, predicted: {0.8 * earlier:.1%}")
print(f"  After eleven, found: {later:.1%}")

# %% tags=["check"]
start = np.full(runs // 2, 1500)
simulated = grow(matched(0.5), start, int(3 * generation), random_batch, swarm=True)
assert_mean(
    simulated.T[:, ::10],
    swarmed[: len(simulated) : 10, 2],
    claim="On every tenth day, the simulated mean is the mean-field size",
)
passed("At strength 0.5, simulated colonies follow the mean-field recovery.")

# %% [markdown]
# ## What it means for a colony
#
# With feedback a loss is handed down, and lasts longer near the tipping point. So the paper's quick
# recovery from a swarm describes a colony with foragers to spare.
#
# <span id="exercise"></span>
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# <a id="exercise-strength"></a>
#
# **Exercise: the share passed on**
#
# Show that, in a stationary colony, 1% fewer foragers mean about $1/R$ per cent fewer young.

# %% [markdown] tags=["solution"]
# **Solution.** With $F$ foragers, the logarithm of the mean batch is
# $\log\Lambda + \log F - \log(F + F_{1/2})$. Its derivative with respect to $\log F$ is the ratio
# of the two percentage changes, and equals $1 - F / (F + F_{1/2}) = F_{1/2} / (F + F_{1/2})$. In a
# stationary colony $F + F_{1/2} = \Lambda\varphi$, so the ratio is
# $F_{1/2} / (\Lambda\varphi) = 1/R$.

# %% [markdown] tags=["exercise"]
# <a id="exercise-forager-deaths"></a>
#
# **Exercise: a pesticide that kills foragers**
#
# A colony has a full rate of 1,500 bees a day, which is halved at 10,000 foragers. Its bees forage
# from age 21, and a pesticide cuts all their lifetimes to the same $\eta$ days. What is the shortest
# lifetime at which the mean-field colony lives? Compare its size with that in the paper's model, at
# this lifetime and at one day less.

# %% [markdown] tags=["solution"]
# **Solution.** A bee forages at ages 21 to $\eta$, so $\varphi = \eta - 20$, and $R$ is
# $0.15\,\varphi$. This exceeds 1 only if $\varphi$ is at least 7, so the shortest lifetime is 27
# days. By [(16.2)](feedback.ipynb#eq-mean-field), the hatching rate is then 1,500 − 10,000/7 bees a
# day. Each stays 28 days, which makes 2,000 bees. At a lifetime of 26, $R$ is 0.9 and the colony
# dies out.
#
# In the paper's model the hatching rate stays at 1,500, so the colony has 42,000 bees at a lifetime
# of 27, and 40,500 at 26. There a day of life is one of many days in the hive. With feedback it is
# also one of the few days of foraging that feed the next generation. The code follows both
# mean-field colonies for fifty years.


# %% tags=["solution"]
def size_after_fifty_years(lifetime, delay=21):
    """The exercise's mean-field colony, followed day by day from the full rate."""
    batches = [1500.0] * (delay + lifetime)
    for _ in range(50 * 365):
        # Those aged 21 or more on the day when the next batch was laid.
        foragers = sum(batches[-delay - lifetime : -delay - 20])
        batches.append(1500 * foragers / (foragers + 10_000))
    return sum(batches[-lifetime - 1 :])


final_sizes = [round(size_after_fifty_years(lifetime)) for lifetime in (26, 27)]
table(["Lifetime", "Size (bees)"], zip((26, 27), final_sizes, strict=True))

# %% tags=["check", "solution"]
assert_close(final_sizes, [0, 2000], claim="The sizes are those of the solution")
passed("The colony dies out at a lifetime of 26, and tends to 2,000 bees at 27.")
