# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Scorecard
#
# Nearly all of the paper's statements hold, including every theorem. This chapter tests each one, and
# ends with [a count of the verdicts](scorecard.ipynb#verdict-count).

# %% tags=["imports"]
import warnings
from collections import Counter
from itertools import product

import numpy as np
from scipy import special, stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    chance,
    date,
    measured,
    num,
    say,
    share_error,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
rel_error = 0.03  # relative standard error of each extinction probability
runs = 20_000  # simulated colonies in each comparison
seed = 1  # seed of the random draws

# %% tags=["remove-input"]
chapter = Chapter(
    "scorecard", globals(), usual=["rel_error", "seed"], runs=(10_000, 200_000)
)

# %% [markdown] tags=["warning"]
# **What a verdict means**
#
# We worked from the paper's text, without its images or the authors' code, so our figures **were not
# compared with the printed images**. Passing our tests shows that the paper is right about its model,
# and not that the model is right about bees.

# %% [markdown]
# ## How we test
#
# Each test gives `score` the paper's statement, which it prints in italics, our numbers, and the
# condition under which the statement `holds`. [The map](../book/paper.md) explains the verdicts'
# marks.
#
# - Two exact numbers are the `same` if they agree to about eight digits.
# - A sample `agrees` with an exact mean if its `average` is within 5.5 standard errors of it.
# - A sample `fits` an exact law if a chi-square test of the whole law gives a `p_value` above one in
#   a million. A small p-value means that the law would seldom give such a sample.
#
# A *distance* is the total variation distance between two laws, and a `tiny` one prints as "under
# 10⁻¹⁰". The sign § marks a section of the paper.

# %% tags=["hide-input"]
# The words for a test that passes, and the mark and words for one that fails.
CLAIM = "Reproduced", "✗ Not reproduced"
STEP = "Step holds", "✗ Step is false"
RANDOM_OUTCOME = "Reproduced", "? Unexplained"
PHRASE = "Exact", "Inexact wording"
outcomes, verdicts = {}, {}  # by statement: in short, and as the page shows them


def score(says, finding, holds, assuming="", words=CLAIM):
    """Print one statement of the paper, our verdict on it, and what we found."""
    if holds:
        outcomes[says] = f"{'≈' if assuming else '✓'} {words[0]}"
        verdict = f"**{outcomes[says]}**"
    else:
        outcomes[says] = words[1]
        colour = "" if words[1].startswith("✗") else ' class="mild"'
        verdict = f"<mark{colour}>**{outcomes[says]}**</mark>"
    verdicts[says] = f"{verdict}, assuming {assuming}" if assuming else verdict
    say(f"*{says}* {verdicts[says]}. {finding}")


def same(found, expected):
    return np.allclose(found, expected, rtol=1e-8, atol=1e-10)


def average(sample):
    return measured(np.mean(sample), stats.sem(sample))


def agrees(sample, expected):
    return abs(np.mean(sample) - expected) < 5.5 * stats.sem(sample)


def p_value(sample, law):
    """The p-value of a chi-square test of the whole law, on up to 20 bins."""
    edges = np.unique(law.ppf(np.linspace(0.01, 0.99, 19)))
    edges = edges[law.sf(edges) > 1e-3]
    seen = np.bincount(np.searchsorted(edges, sample), minlength=len(edges) + 1)
    expected = len(sample) * np.diff([0, *law.cdf(edges), 1])
    return stats.chisquare(seen, expected).pvalue


def fits(sample, law):
    return p_value(sample, law) > 1e-6


def tiny(value):
    return num(value, 2) if value > 1e-10 else "under 10⁻¹⁰"


# %% [markdown]
# ### Two colonies to test on
#
# A formula is most likely to fail on irregular inputs, so many tests use the *awkward colony* below. The
# *full-size* colony has the paper's [main lifetime](model.ipynb#main-lifetime).

# %%
clumped = bp.Law({0: 0.5, 1: 0.2, 9: 0.3})  # eggs in a batch, with their chances
short = bp.Law({0: 0.3, 2: 0.3, 7: 0.4})  # days of life
gap = bp.Law({1: 0.5, 3: 0.5})  # days between batches
awkward = bp.Colony(clumped, hatch=0.7, lifetime=short, gap=gap)

SN = bp.skew_normal_lifetime  # takes the location, the scale and the slant
life = SN(63, 10, -6)
K = life.support()[1]  # the longest lifetime
full_size = bp.Colony(stats.poisson(1875), hatch=0.8, lifetime=life)
print(f"Mean size, awkward: {awkward.mean_size():.1f}")
print(f"Mean size, full-size: {full_size.mean_size():,.0f}")

# %% [markdown]
# <a id="bee-by-bee"></a>
#
# ### A simulator that knows no formula
#
# The package is built on the paper's theorems, so it could share a mistake with them. This simulator
# knows only the rules of the model, and gives every bee a lifetime of her own. Its `cycle` lists the
# eggs, the hatch probability and the lifetime for each day of a repeating cycle.

# %%
rng = np.random.default_rng(seed)


def bee_by_bee(cycle, gap, day):
    """The size on `day` of each of `runs` hives, which all start empty."""
    size = np.zeros(runs, dtype=int)
    due = gap.rvs(runs, rng)  # the day of each hive's next batch
    for today in range(1, day + 1):
        eggs, hatch, lifetime = cycle[(today - 1) % len(cycle)]
        laying = np.flatnonzero(due == today)  # the hives that lay today
        due[laying] += gap.rvs(len(laying), rng)
        if today + lifetime.support()[1] < day:
            continue  # none of today's bees can live long enough to count

        hatched = rng.binomial(eggs.rvs(len(laying), rng), hatch)
        home = np.repeat(laying, hatched)  # the hive of each new bee
        last_day = today + lifetime.rvs(len(home), rng)
        size += np.bincount(home[last_day >= day], minlength=runs)
    return size


grown = bee_by_bee([(clumped, 0.7, short)], gap, day=80)
print("Ten awkward colonies on day 80:")
print(grown[:10])

# %% [markdown]
# ## Theorems and formulas
#
# ### Theorem 1
#
# **[The wait for a batch](stationary_law.ipynb#delay-step)** is a Markov chain, so the 5,000th power
# of its matrix gives its law on day 5,000.


# %% tags=["scorecard"]
def wait_distance(gaps):
    """How far the wait on day 5,000 is from stationary, for equally likely gaps."""
    f = np.isin(np.arange(1, max(gaps) + 1), gaps) / len(gaps)  # P(gap = k)
    moves = np.vstack([f, np.eye(len(f))[:-1]])  # a new gap, or one day less
    stationary = np.cumsum(f[::-1])[::-1] / np.mean(gaps)  # P(gap ≥ k) / mean
    return np.abs(f @ np.linalg.matrix_power(moves, 5000) - stationary).sum() / 2


worst = max(wait_distance(gaps) for gaps in ([1, 3], [2, 5], [6, 10, 15]))
score(
    "§2: if the gaps have no common divisor, the wait for a batch converges to "
    "the stated law.",
    f"For three such sets of gaps the distance is {tiny(worst)}.",
    holds=worst < 1e-10,
)
score(
    "§2: with a common divisor it does not converge.",
    f"For gaps of 2 or 4 days the distance is {tiny(wait_distance([2, 4]))}.",
    holds=wait_distance([2, 4]) > 0.4,
)

# %% [markdown]
# **[Gaps of zero days](model.ipynb#zero-gaps).** Our queens lay one egg at a time, and half of their
# gaps are 0. Merging each day's eggs should give geometric batches.

# %% tags=["scorecard"]
eager = bp.Law({0: 0.5, 1: 0.25, 3: 0.25})  # days between eggs
due, unmerged = eager.rvs(runs, rng), np.zeros(runs, dtype=int)
while (due <= 80).any():  # each pass lays one more egg in every hive
    hatches = rng.random(runs) < 0.7
    unmerged += hatches & (due <= 80) & (due + short.rvs(runs, rng) >= 80)
    due += eager.rvs(runs, rng)

merged = bp.Colony(stats.geom(0.5), 0.7, short, gap).stationary()
score(
    "§2: gaps of zero days can be removed by redefining the batches.",
    f"The mean is {average(unmerged)} simulated, and {num(merged.mean())} merged. "
    f"The p-value is {p_value(unmerged, merged):.2g}.",
    holds=agrees(unmerged, merged.mean()) and fits(unmerged, merged),
)

# %% [markdown]
# **[The stationary size](stationary_law.ipynb#side-by-side).** The colonies that we grew bee by bee
# should fit its exact law, and so should draws from the theorem's random sum.

# %% tags=["scorecard"]
law, drawn = awkward.stationary(), awkward.sample_stationary(runs, rng)
score(
    "The size converges to the representation.",
    f"The p-value is {p_value(grown, law):.2g} for the simulated colonies, "
    f"and {p_value(drawn, law):.2g} for the representation.",
    holds=fits(grown, law) and fits(drawn, law),
)
mean, variance = awkward.mean_size(), awkward.variance()  # the paper's formulas
score(
    "The formula for the mean.",
    f"The formula gives {mean:.3f}, the exact law {law.mean():.3f}, "
    f"and simulation {average(grown)}.",
    holds=same(mean, law.mean()) and agrees(grown, mean),
)
squares = (grown - law.mean()) ** 2
score(
    "Equation (1), the formula for the variance.",
    f"The formula gives {variance:.2f}, the exact law {law.var():.2f}, "
    f"and simulation {average(squares)}.",
    holds=same(variance, law.var()) and agrees(squares, variance),
)

# %% [markdown]
# **[The renewal equation](model.ipynb#renewal-function).** We list every sequence of ten gaps.

# %% tags=["scorecard"]
H = [0]
for n in range(1, 11):
    H.append(gap.cdf(n) + sum(H[n - k] * gap.pmf(k) for k in range(1, n + 1)))

batch_days = np.cumsum(list(product([1, 3], repeat=10)), axis=1)  # equally likely
counted = [(batch_days <= n).sum(axis=1).mean() for n in range(11)]
score(
    "Equation (2), the renewal equation for the mean number of batches.",
    f"For ten days the equation gives {H[10]:.4f}, and counting {counted[10]:.4f}.",
    holds=same(H, counted),
)

# %% [markdown]
# **[The rate, for daily laying](convergence.ipynb#daily-rate).** We compare the exact distance with
# the bound on every day, at full size and in a nearly empty hive, where the bound has the least to
# spare.


# %% tags=["scorecard"]
def distance(hive, day):
    """How far a hive that started empty is from its stationary law."""
    return bp.total_variation(hive.on_day(day), hive.stationary())


exceeded = sum(
    distance(full_size, n) > full_size.convergence_bound(n) + 1e-12
    for n in range(1, K + 1)
)
sparse = bp.Colony(stats.poisson(0.001), 0.8, short)
closest = max(
    distance(sparse, n) / sparse.convergence_bound(n) for n in range(1, 8)
)
score(
    "The bound on the distance from the stationary law, for daily laying.",
    f"At full size it is exceeded on {exceeded} days. In the nearly empty hive "
    f"the distance reaches {closest:.1%} of the bound.",
    holds=exceeded == 0 and closest <= 1,
)

# %% [markdown]
# [Very long lives test that bound hardest](convergence.ipynb#exercise-no-faster). If the chance of
# reaching age $k$ is $k^{-2.1}$, their variance is barely finite, and $n$ times the bound should
# fall. With $k^{-1.9}$ the variance is infinite, which the paper excludes, and it should rise.

# %% tags=["scorecard"]
n = np.array([100, 10_000, 1_000_000])
finite = n * special.zeta(2.1, n)  # zeta is the sum of k ** -2.1 over all k ≥ n
infinite = n * special.zeta(1.9, n)
score(
    "That bound falls at least as fast as 1/n on day n.",
    f"From day 100 to day 1,000,000, n times the bound goes from {finite[0]:.2f} "
    f"to {finite[-1]:.2f}. With an infinite variance it goes from "
    f"{infinite[0]:.1f} to {infinite[-1]:.1f}.",
    holds=all(np.diff(finite) < 0) and all(np.diff(infinite) > 0),
)

# %% [markdown]
# **[The rate, for random gaps](convergence.ipynb#repaired-rate).** We check our bound against the
# awkward colony's exact distance, and then try it on a few enormously long gaps and lives. It should
# fall faster than $1/n$, which implies the paper's rate.


# %% tags=["scorecard"]
def heavy_tailed(values):
    """A law whose variance would be barely finite if its values never ended."""
    weights = values**-3.1
    return dict(zip(values, weights / weights.sum(), strict=True))


long_lives = heavy_tailed(np.arange(1.0, 20_000))
odd_gaps = heavy_tailed(np.arange(1.0, 2000, 2))
heavy = bp.Colony(eggs=1, hatch=1, lifetime=long_lives, gap=odd_gaps)
scaled = [
    n * heavy.convergence_bound(n, repaired=True) for n in (50, 100, 200, 400)
]
is_a_bound = all(
    distance(awkward, n) <= awkward.convergence_bound(n, repaired=True)
    for n in (9, 20, 40)
)
score(
    "With random gaps the distance falls at least as fast as 1/√n.",
    f"From day 50 to day 400, n times our bound goes from {scaled[0]:.2f} "
    f"to {scaled[-1]:.2f}.",
    holds=is_a_bound and all(np.diff(scaled) < 0),
)

# %% [markdown]
# ### Corollary 2
#
# At five points $z$, we compare [the corollary's product](batch_laws.ipynb#corollary-cf) with the
# mean of $z^{\text{size}}$ over colonies grown bee by bee from the awkward batches.


# %% tags=["scorecard"]
def papers_product(cycle, day, z):
    """The mean of z ** size, by Corollary 2 or, for a longer cycle, Theorem 3."""
    total = 1
    for i in range(day - 20, day + 1):  # no older bee is alive
        eggs, hatch, lifetime = cycle[(i - 1) % len(cycle)]
        alive = hatch * lifetime.sf(day - i - 1)  # the chance for each egg
        k = np.arange(eggs.support()[1] + 1)
        total = total * ((1 + alive * (z[:, None] - 1)) ** k @ eggs.pmf(k))
    return total


def compare_with_product(sizes, cycle, day):
    """The largest difference from the product, and whether chance explains it."""
    z = np.exp(1j * np.array([0.05, 0.15, 0.4, 1, np.pi]))
    errors = z ** sizes[:, None] - papers_product(cycle, day, z)
    parts = [*errors.real.T, *errors.imag.T[:-1]]  # the last z is real
    return np.abs(errors.mean(axis=0)).max(), all(agrees(x, 0) for x in parts)


daily, cycle = bp.Law(1), [(clumped, 0.7, short)]
apart, by_chance = compare_with_product(bee_by_bee(cycle, daily, 9), cycle, 9)
score(
    "Equation (3), the characteristic function.",
    f"Simulation differs from it by at most {apart:.3f}.",
    holds=by_chance,
)

# %% [markdown]
# **[Poisson batches](batch_laws.ipynb#poisson-case).** The product at $z = 0$ should be
# $e^{-\text{mean}}$, which gives us the mean.


# %% tags=["scorecard"]
def score_poisson(says, cycle, day):
    mean = -np.log(papers_product(cycle, day, np.zeros(1))[0])
    sizes, law = bee_by_bee(cycle, daily, day), stats.poisson(mean)
    squares = (sizes - mean) ** 2
    score(
        says,
        f"The mean is {average(sizes)} and the variance "
        f"{average(squares)}; both should be {num(mean)}. "
        f"The p-value is {p_value(sizes, law):.2g}.",
        holds=fits(sizes, law) and agrees(squares, mean),
    )


cycle = [(bp.Law(stats.poisson(2)), 0.7, short)]
score_poisson("Poisson batches give a Poisson size.", cycle, 9)

# %% [markdown]
# **[A constant gap](audit.ipynb#constant-gap).** We try gaps of one day and of two.

# %% tags=["scorecard"]
survivors = 1500 * life.sf(np.arange(K + 1) - 1)  # of a batch of each age
even, odd = survivors[0::2].sum(), survivors[1::2].sum()

# Given as a plain table, the batches hide from the package that they are Poisson.
as_table = dict(enumerate(stats.poisson.pmf(np.arange(2400), 1875)))
distances = []
for days_apart, means in (1, [even + odd, even + odd]), (2, [even, odd]):
    hive = bp.Colony(as_table, 0.8, life, days_apart)
    for day, mean in zip([200, 201], means, strict=True):
        distances.append(bp.total_variation(hive.on_day(day), stats.poisson(mean)))
score(
    "The corollary applies when the gap is constant.",
    f"With a gap of 1 the mean is always {num(even + odd)}. With a gap of 2 "
    f"it is {num(even)} and {num(odd)} on alternate days.",
    holds=max(distances) < 1e-7,
    assuming="a gap of one day, as Theorem 1 requires",
)

# %% [markdown]
# ### Theorem 3
#
# We test [this theorem](seasons.ipynb) on a cycle of three different days, with lifetimes of at most
# 7 days.

# %% tags=["scorecard"]
batches = [clumped, bp.Law(2), bp.Law({0: 0.9, 20: 0.1})]
hatches = [0.9, 0.5, 0.7]
lives = [short, bp.Law({1: 0.5, 7: 0.5}), bp.Law({3: 0.9, 7: 0.1})]
toy = bp.SeasonalColony(batches, hatches, lives)

on_day_7, *from_day_8 = (
    bp.total_variation(toy.on_day(n), toy.on_day(n + 3)) for n in range(7, 14)
)
score(
    "The law repeats with the cycle, once the longest life has passed.",
    f"The distance from the law three days later is {tiny(on_day_7)} on day 7, "
    f"and {tiny(max(from_day_8))} on days 8 to 13.",
    holds=max(from_day_8) < 1e-9,
)

# %% [markdown]
# On day 8 we test its formulas as we did the corollary's.

# %% tags=["scorecard"]
cycle = list(zip(batches, hatches, lives, strict=True))
sizes = bee_by_bee(cycle, daily, 8)
apart, by_chance = compare_with_product(sizes, cycle, 8)

mean = 0
for i in range(1, 9):  # add the mean survivors of day i
    eggs, hatch, lifetime = cycle[(i - 1) % 3]
    mean += eggs.mean() * hatch * lifetime.sf(8 - i - 1)
score(
    "The characteristic function and the mean.",
    f"Simulation differs from the function by at most {apart:.3f}. The mean "
    f"is {average(sizes)} simulated, and {num(mean)} by the formula.",
    holds=by_chance and agrees(sizes, mean),
)

poissons = [bp.Law(stats.poisson(rate)) for rate in (4, 0.2, 1)]
cycle = list(zip(poissons, hatches, lives, strict=True))
score_poisson("With seasons too, Poisson batches give a Poisson size.", cycle, 8)

# %% [markdown]
# ## Steps of the proofs
#
# A true statement can have a faulty proof, so we test the appendices too.
#
# **[Hatching](stationary_law.ipynb#thinning).** Summing over the number of eggs gives the law of an
# awkward batch after hatching.

# %% tags=["scorecard"]
k, hatch = np.arange(10), 0.7
hatched = stats.binom.pmf(k[:, None], k, hatch) @ clumped.pmf(k)  # P(k hatch)
mean = hatched @ k
variance = hatched @ (k - mean) ** 2
formula = hatch * (1 - hatch) * clumped.mean() + hatch**2 * clumped.var()
score(
    "(A.1) and (A.2): the mean and variance of a batch after hatching.",
    f"The variance is {formula:.4f} by the formula, and {variance:.4f} directly.",
    holds=same([mean, variance], [hatch * clumped.mean(), formula]),
    words=STEP,
)

z = np.exp(1j * np.linspace(0, np.pi, 12))[:, None]
direct, formula = z**k @ hatched, (1 + hatch * (z - 1)) ** k @ clumped.pmf(k)
score(
    "(B.2): how hatching changes a batch's generating function.",
    f"At 12 points the error is {tiny(max(abs(direct - formula)))}.",
    holds=same(direct, formula),
    words=STEP,
)

# %% [markdown]
# **[A shift of one day](convergence.ipynb#false-step).** We compare the sum of 1,000 gaps of 1 or 3
# days, which is always even, with that sum plus one.

# %% tags=["scorecard"]
total = np.ones(1)  # the law of the sum, to which we add one gap at a time
for _ in range(1000):
    total = np.convolve(total, gap.pmf(np.arange(4)))
shifted = np.abs(np.r_[total, 0] - np.r_[0, total]).sum() / 2

FALSE_STEP = (
    "Before (A.3): if gaps have no common divisor, adding one day hardly changes "
    "the law of a long sum of them."
)
score(
    FALSE_STEP,
    f"The distance is {num(shifted)}. On day 10,000, our reconstruction of the "
    f"proof's bound is still {num(awkward.convergence_bound(10_000))}.",
    holds=shifted < 0.5,
    words=STEP,
)

# %% [markdown]
# **[Time reversal](stationary_law.ipynb#reversal).** With the same gaps, we list every pattern of
# batch days in ten days.

# %% tags=["scorecard"]
waits = np.array(list(product([1, 2, 3], *[[1, 3]] * 9)))  # a first wait, 9 gaps
weights = gap.sf(waits[:, 0] - 1) / gap.mean() / 2**9  # the chance of each row
patterns = np.array([np.isin(range(1, 11), row.cumsum()) for row in waits])

chance_of = Counter()  # rows that differ only after day 10 give one pattern
for pattern, weight in zip(patterns, weights, strict=True):
    chance_of[tuple(pattern)] += weight
matches = sum(same(p, chance_of[days[::-1]]) for days, p in chance_of.items())
score(
    "Appendix A: a stationary renewal process can be read backwards.",
    f"Of {len(chance_of)} possible patterns, {matches} match their mirror images.",
    holds=matches == len(chance_of),
    words=STEP,
)

# %% [markdown]
# The same list gives the mean number of batches by any day, and [the mean product of two such
# counts](stationary_law.ipynb#moments).

# %% tags=["scorecard"]
N = patterns.cumsum(axis=1)  # the batches so far, on each day of each pattern
score(
    "Appendix A: a stationary renewal process's mean number of batches is the "
    "days divided by the mean gap.",
    f"Ten days average {num(weights @ N[:, 9])} batches, "
    f"and the mean gap is {num(gap.mean())}.",
    holds=same(weights @ N, np.arange(1, 11) / gap.mean()),
    words=STEP,
)

pairs = [(u, v) for v in range(1, 11) for u in range(1, v + 1)]
direct = np.array([weights @ (N[:, u - 1] * N[:, v - 1]) for u, v in pairs])
formula = [(u + sum(H[:u]) + sum(H[v - u : v])) / gap.mean() for u, v in pairs]
score(
    "(A.13) and (A.14): the mean product of two counts of batches.",
    f"For {len(pairs)} pairs of days the error is {tiny(max(abs(direct - formula)))}.",
    holds=same(direct, formula),
    words=STEP,
)

# %% [markdown]
# ## Numbers
#
# **[The worked examples](lifetimes.ipynb#worked-examples).** Only the mean lifetime should matter, so
# half of our bees live 0 days, and half twice the mean.

# %% tags=["scorecard"]
for eggs, hatch, mean_life, printed in [
    (1875, 0.8, 63, 96_000),
    (1600, 0.75, 63, 76_800),
    (1600, 0.75, 50, 61_200),
]:
    law = bp.Colony(eggs, hatch, {0: 0.5, 2 * mean_life: 0.5}).stationary()
    score(
        f"§4: {eggs:,} eggs a day, hatch probability {hatch} and mean lifetime "
        f"{mean_life} give {printed:,} bees.",
        f"The exact law has mean {num(law.mean())}.",
        holds=same(law.mean(), printed),
    )

# %% [markdown]
# **[The skew normal law](lifetimes.ipynb#figure-1).** We integrate the paper's density at scale 50,
# negative values included. A left skew means that the mean cubed deviation from the mean is negative.

# %% tags=["scorecard"]
y = np.linspace(-500, 200, 14_001)
standard = (y - 63) / 50
density = 2 / 50 * stats.norm.pdf(standard) * stats.norm.cdf(-6 * standard)
formula = 63 + 50 * -6 / np.sqrt(1 + 6**2) * np.sqrt(2 / np.pi)  # for the mean

area, mean = np.trapezoid(density, y), np.trapezoid(y * density, y)
skews_left = np.trapezoid((y - mean) ** 3 * density, y) < 0
narrow = stats.skewnorm.std(-6, 63, 0.001)
score(
    "§4: the skew normal's density, its mean, its left skew, and that scale 0 "
    "gives a constant.",
    f"The area is {num(area)}. The mean is {num(mean)}, and the formula gives "
    f"{num(formula)}. At scale 0.001 the standard deviation is {num(narrow)}.",
    holds=same([area, mean], [1, formula]) and skews_left and narrow < 0.001,
)

# %% [markdown]
# **[The summer colony](audit.ipynb#ninety-thousand).** The paper prints no *season function*, which
# says how laying varies through the year, so [ours](seasons.ipynb#season-function) is an assumption.

# %% tags=["scorecard"]
SEAS, days = "our season function", np.arange(1, 366)


def year(winter_rate, lifetime=life, peak_rate=1500):
    hatched = peak_rate * bp.seas(days) + winter_rate
    return bp.SeasonalColony(stats.poisson(hatched), 1.0, lifetime)


usual = year(100).mean_size()  # on each day of the year
score(
    "§6: the model explains a summer colony of around 90,000.",
    f"The seasonal peak is {num(usual.max())}.",
    holds=abs(usual.max() / 90_000 - 1) < 0.1,
    assuming=f"{SEAS}, and “around” as within a tenth",
)

# %% [markdown]
# **[The bound of 80 days](audit.ipynb#eighty-days).** The paper relies on it only for the main
# lifetime. The slowest colony to become stationary is one in which every life is 80 days.

# %% tags=["scorecard"]
longest = {"2": SN(80, 10, -6), "6a": SN(63, 50, -6), "6b": SN(63, 10, 0)}
others = [f"{chance(law.sf(80))} in Figure {name}" for name, law in longest.items()]
score(
    "§3 and §5: 80 days is a reasonable bound on a lifetime.",
    f"The share of longer lives is {tiny(life.sf(80))} for the main lifetime. "
    f"It reaches {', '.join(others)}.",
    holds=life.sf(80) < 1e-12,
    assuming="the main lifetime",
)
eighty = bp.Colony(stats.poisson(1875), 0.8, lifetime=80)
score(
    "§3 and §5: if no life exceeds 80 days, daily laying gives a stationary "
    "size from day 81.",
    f"The distance is {tiny(distance(eighty, 80))} on day 80, "
    f"and {tiny(distance(eighty, 81))} on day 81.",
    holds=distance(eighty, 81) < 1e-12,
)

# %% [markdown]
# **[Eighty days after a swarm](audit.ipynb#swarm-recovery).** We compare 1,000 of Figure 5's colonies
# with the exact law of one that never swarms. With another season function, a second swarm could
# spoil the match.

# %% tags=["scorecard"]
paths, swarmed = year(90).simulate(
    450, 1000, rng, swarm_above=80_000, return_swarms=True
)
swarm_day = int(np.median(swarmed.argmax(axis=1))) + 1
sizes, law = paths[:, swarm_day + 80 - 1], year(90).on_day(swarm_day + 80)
score(
    "§5: in Figure 5, 80 days after a swarm leaves, the size is "
    "“as if swarming never happened”.",
    f"The mean is {average(sizes)}, against {num(law.mean())} without a swarm. "
    f"The p-value is {p_value(sizes, law):.2g}.",
    holds=agrees(sizes, law.mean()) and fits(sizes, law),
    assuming=SEAS,
)

# %% [markdown]
# ## Figures
#
# A figure is reproduced when our version shows what the paper describes. For [Figure
# 1](lifetimes.ipynb#figure-1), a larger scale should give more deaths by every age up to 45 days.

# %% tags=["scorecard"]
ages = np.arange(1, 46)
dead = [stats.skewnorm.cdf(ages, -6, 63, scale) for scale in (10, 20, 30, 40)]
score(
    "Figure 1: a larger scale gives more early deaths.",
    f"From scale 10 to 40, the share dying by 30 days goes from "
    f"{chance(dead[0][29])} to {chance(dead[-1][29])}.",
    holds=(np.diff(dead, axis=0) > 0).all(),
)

# %% [markdown]
# For Figures 2 and 6, we check the order of the mean sizes on every day of our year. If one batch's
# survivors are in that order at every age, [the order holds for any season
# function](seasons.ipynb#any-season). Only in Figure 6a are they not, since a larger scale also
# lengthens a few lives.


# %% tags=["scorecard"]
def score_order(says, settings, sign):
    """Each colony should exceed the last if `sign` is 1, or fall short if -1."""
    means = np.array([year(100, law, rate).mean_size() for law, rate in settings])
    alive = [rate * law.sf(np.arange(365) - 1) for law, rate in settings]  # by age
    at_every_age = (sign * np.diff(alive, axis=0) > -1e-9).all()
    score(
        says,
        f"The peak goes from {num(means[0].max())} to {num(means[-1].max())} bees.",
        holds=(sign * np.diff(means, axis=0) > 0).all(),
        assuming="" if at_every_age else SEAS,
    )


# Each setting is a lifetime and a peak rate.
by_location = [(SN(location, 10, -6), 1500) for location in (50, 60, 70, 80)]
by_scale = [(SN(63, scale, -6), 1500) for scale in (0, 10, 30, 50)]
by_slant = [(SN(63, 10, slant), 1500) for slant in (-20, -6, -1, 0)]
by_eggs = [(life, peak_rate) for peak_rate in (1200, 1500, 1800)]
score_order("Figure 2: a larger location gives a larger colony.", by_location, 1)
score_order("Figure 6a: a larger scale gives a smaller colony.", by_scale, -1)
score_order("Figure 6b: the slant changes the size.", by_slant, 1)
score_order("Figure 6c: more eggs give a larger colony.", by_eggs, 1)

# %% [markdown]
# The *risk* is the chance of ever having fewer than 5,000 bees. [Figure 3](winter.ipynb#figure-3) is
# one random outcome, which no test can refute. We call it reproduced if more than one such figure in
# twenty shows a collapse, and otherwise unexplained.


# %% tags=["scorecard"]
def risk_of(colony, watched):
    return bp.extinction_probability(
        colony, watched, 5000, rel_error, seed, abs_error=0.001
    )


wide = SN(63, 30, -6)
winter = bp.low_season(year(127, wide).mean_size())
stated = risk_of(year(127, wide), winter)
in_ten = 1 - (1 - stated.value) ** 10  # the chance that any of ten collapses

FIGURE_3 = "Figure 3: one of ten colonies collapses."
score(
    FIGURE_3,
    f"One colony's risk is {chance(stated)}, so a collapse would show in "
    f"{chance(in_ten, 10 * stated.stderr)} of such figures.",
    holds=in_ten > 0.05,
    assuming=SEAS,
    words=RANDOM_OUTCOME,
)

# %% [markdown]
# For [Figure 4](extinction.ipynb#figure-4), we ask for a risk above 95% at 85 new bees a day, and
# below 5% at 95. For Figure 5, each colony simulated above should swarm once, and match the unswarmed
# mean on day 450. The recovery [holds for any season function](swarming.ipynb#recovery) that brings
# no second swarm, and the paper claims it only "in the right conditions".

# %% tags=["scorecard"]
cliff = {
    rate: risk_of(bp.Colony(stats.poisson(rate), 1, life), range(1, 31))
    for rate in (85, 90, 95)
}
score(
    "Figure 4: a small change in laying takes the risk from zero to one.",
    f"The risk is {chance(cliff[85])} at 85 new bees a day, "
    f"{chance(cliff[90])} at 90 and {chance(cliff[95])} at 95.",
    holds=cliff[85].lower > 0.95 and cliff[95].upper < 0.05,
    assuming="that the colony starts stationary",
)
once, unswarmed = swarmed.sum(axis=1) == 1, year(90).on_day(450).mean()
score(
    "Figure 5: half of the bees leave in a swarm when the size passes 80,000, "
    "and the colony recovers.",
    f"Of 1,000 colonies, {once.sum():,} swarm once, around {date(swarm_day)}. "
    f"Their final mean is {average(paths[:, -1])}, against {num(unswarmed)}.",
    holds=once.all() and agrees(paths[:, -1], unswarmed),
)

# %% [markdown]
# <a id="remarks"></a>
#
# ## Remarks
#
# **[Yesterday's size](joint_law.ipynb#two-days)** would add nothing to today's in predicting
# tomorrow's, if the size were a Markov chain. We try a tiny colony in which a bee hatches on each day
# with probability one half, and is counted on that day and the next.

# %% tags=["scorecard"]
pair = bp.Colony(eggs={0: 0.5, 1: 0.5}, hatch=1, lifetime=1)
yesterday, today, tomorrow = pair.simulate(3, runs, rng, "stationary").T
after_none = tomorrow[(yesterday == 0) & (today == 1)] == 0  # empty tomorrow?
after_two = tomorrow[(yesterday == 2) & (today == 1)] == 0
error = np.hypot(share_error(after_none), share_error(after_two))
score(
    "§1: today's size is not enough to predict tomorrow's; the size is not a "
    "Markov chain.",
    f"With one bee today, the share of hives empty tomorrow is "
    f"{after_none.mean():.1f} if they had none yesterday, "
    f"and {after_two.mean():.1f} if they had two.",
    holds=after_two.mean() - after_none.mean() > 5.5 * error,
)

# %% [markdown]
# **[The lower bound on the risk](extinction.ipynb#lower-bound)** is hardest to meet over a short
# time, so we watch for just two days.

# %% tags=["scorecard"]
ninety = bp.Colony(stats.poisson(90), 1, life)
one_day = ninety.stationary().cdf(4999)
died = ninety.simulate(2, 5 * runs, rng, "stationary").min(axis=1) < 5000
score(
    "§3: one day's risk is a lower bound on the risk of extinction.",
    f"At 90 new bees a day, one day's risk is {chance(one_day)}. Over two days, "
    f"{chance(died.mean(), share_error(died))} of simulated colonies collapse.",
    holds=died.mean() - 5.5 * share_error(died) > one_day,
)

# %% [markdown]
# **[Recovery from halving](swarming.ipynb#recovery).** We halve the full-size colony and the one
# whose lives are all 80 days, and find their exact laws 81 days later.

# %% tags=["scorecard"]
distances = []
for hive in full_size, eighty:
    with warnings.catch_warnings(action="ignore"):  # that so few are unlikely
        halved = bp.forecast(hive, day=1, count=round(hive.mean_size() / 2))
    distances.append(bp.total_variation(halved.on_day(82), hive.stationary()))
score(
    "§3: a colony without seasons recovers from being halved, with no other "
    "mechanism.",
    f"The larger distance from the stationary law is {tiny(max(distances))}.",
    holds=max(distances) < 1e-12,
)

# %% [markdown]
# **Midwinter.** We compare Figure 4's range, of 80 to 95 bees a day, with the seasonal figures'
# hatching on 31 December.

# %% tags=["scorecard"]
midwinter = 1500 * bp.seas(365) + np.array([90, 100, 127])
score(
    "§5, of the daily laying in Figure 4: “This number corresponds to mid-winter "
    "in our model.”",
    f"Figure 5 hatches {midwinter[0]:.0f} bees a day, and the other figures "
    f"{midwinter[1]:.0f} or {midwinter[2]:.0f}.",
    holds=80 <= midwinter[0] <= 95,
    assuming="that it means the hatching rate of Figure 5",
)

# %% [markdown]
# ## Wording
#
# We test [three phrases](../book/errata.md#three-phrases) as they stand, though their meaning is
# clear from the context. For the first, we compare rounding up with
# [truncating](audit.ipynb#truncation).

# %% tags=["scorecard"]
rounded, truncated = SN(63, 50, -6), SN(63, 50, -6, truncate=True)
main_apart = bp.total_variation(life, SN(63, 10, -6, truncate=True))
score(
    "§4: the lifetime, with negative values rounded up to one, is "
    "“truncated at zero”.",
    f"At scale 50 the mean is {num(rounded.mean())} days if rounded up, and "
    f"{num(truncated.mean())} if truncated. For the main lifetime the distance "
    f"is {tiny(main_apart)}.",
    holds=bp.total_variation(rounded, truncated) < 1e-6,
    words=PHRASE,
)

# %% [markdown]
# The other two cite Corollary 2. It has no seasons, so for the sizes over a year we give it the
# year's average laying.

# %% tags=["scorecard"]
score(
    "Figure 4's caption: “The simulated extinction probability as a function of "
    "the mean number of eggs laid per day obtained in Corollary 2.”",
    f"At 90 bees a day the corollary gives {chance(one_day)}, "
    f"and the 30-day risk is {chance(cliff[90])}.",
    holds=abs(cliff[90].value - one_day) < 5.5 * cliff[90].stderr,
    words=PHRASE,
)
average_rate = np.mean(1500 * bp.seas(days) + 100)
steady = bp.Colony(stats.poisson(average_rate), 1, life).mean_size()
score(
    "§6, of the sizes over a year: “Corollary 2 examines the marginal "
    "distributions of this quantity.”",
    f"The corollary's mean is always {num(steady)}, while the theorem's runs "
    f"from {num(usual.min())} to {num(usual.max())}.",
    holds=same(usual, steady),
    words=PHRASE,
)

# %% [markdown]
# <a id="not-scored"></a>
#
# ## Not scored
#
# The model cannot test the Introduction's facts about real bees. Nor can it decide whether the
# stationary size "in many ways is an upper bound", or whether swarming makes it likelier that one of
# the two colonies survives. [The map](../book/paper.md) marks all that has no verdict.
#
# <a id="verdict-count"></a>
#
# ## The verdicts, counted

# %% tags=["hide-input", "excerpt-tally"]
tally = Counter(outcomes.values())
as_written, assumed = tally["✓ Reproduced"], tally["≈ Reproduced"]
unexplained, inexact = tally["? Unexplained"], tally["Inexact wording"]
true_steps, false_steps = tally["✓ Step holds"], tally["✗ Step is false"]

# The words below name the exceptions, so any change must stop the book.
failures = {says for says in outcomes if outcomes[says][0] not in "✓≈"}
phrases = {says for says in outcomes if outcomes[says].endswith(PHRASE)}
changed = failures ^ {FIGURE_3, FALSE_STEP, *phrases}
assert not changed, f"these verdicts have changed: {sorted(changed)}"

say(f"""
    - We tested {as_written + assumed + unexplained} of the paper's statements. Of these,
      **{as_written} hold** as written, and {assumed} hold
      under an assumption of ours, such as how egg laying varies through the year.
    - The other **{unexplained} is unexplained**: a simulated collapse in winter, which is rare if
      laying varies as we assume.
    - We tested {true_steps + false_steps} steps of the proofs, and **{false_steps} is false**. Its
      theorem is true all the same, and we repair the proof.
    - We found {inexact} inexact phrases, which change no result.
""")

# %% tags=["remove-cell"]
chapter.record("verdicts", verdicts, "each statement with its verdict, as Markdown")
chapter.record("hold_as_written", as_written, "the statements that hold as written")
chapter.record(
    "hold_if_assumed", assumed, "those that hold under an assumption of ours"
)
chapter.record("not_reproduced", unexplained, "those that we cannot explain")
chapter.record("false_steps", false_steps, "the steps of the proofs that are false")
chapter.record("inexact_phrases", inexact, "the phrases that are inexact")
chapter.record("figure_3_risk", stated, "the risk of one colony of Figure 3")
