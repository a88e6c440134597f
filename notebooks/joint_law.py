# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The year as a curve
#
# [Theorem 3](seasons.ipynb#theorem-seasons) gives the law of the size on each single day. The paper's
# Discussion wishes to treat a whole year of sizes as one random curve, or as "functional data" in the
# sense of [Ramsay and Silverman (1997)](https://doi.org/10.1007/978-1-4757-7107-7). We find the joint
# law of the sizes on any days, and use it to ask two questions. How wide is a band that holds a whole
# year? And when does a colony that is too small at midwinter begin to look different from the others?

# %% tags=["imports"]
from collections import Counter
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm
from scipy import special, stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_agree,
    assert_close,
    assert_mean,
    chance,
    date,
    measured,
    passed,
    say,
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
threshold = 5000  # a colony with fewer bees is extinct
runs = 4000  # simulated years
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "joint_law",
    globals(),
    usual=[
        "peak_rate",
        "season",
        "location",
        "scale",
        "slant",
        "threshold",
        "seed",
        "figure_dir",
    ],
    winter_rate=(0.0, 20_000.0),
    runs=(500, 40_000),
)

# %% [markdown]
# ## Five years
#
# Our default colony is that of the paper's Figure 5, without its swarms. It has a Poisson batch every
# day, and starts in its stationary law. Its years are too alike to tell apart on a plot, so we
# subtract the mean size.

# %%
rng = np.random.default_rng(seed)
days = np.arange(1, 366)
life = bp.skew_normal_lifetime(location, scale, slant)
hatched = peak_rate * bp.seas(days, values=season) + winter_rate
year = bp.SeasonalColony(stats.poisson(hatched), hatch=1, lifetime=life)

mean = year.mean_size()
sd = np.sqrt(mean)  # each day's size is Poisson
LEAD = 100  # days; a later section looks this far back from the year's lowest day
sizes = year.simulate(365 + LEAD, runs, rng, start="stationary")
deviations = sizes[:, :365] - mean  # a row for each simulated year
print(f"Highest mean: {mean.max():,.0f} bees")
print(f"Standard deviation on that day: {sd.max():,.0f}")

# %%
fig, ax = plt.subplots()
ax.fill_between(days, -1.96 * sd, 1.96 * sd, color="0.88")
ax.plot(days, deviations[:5].T, "-", linewidth=1)
ax.set(title="Five years of one model", ylabel="Size minus its mean (bees)")

curves = {f"year_{i}": curve for i, curve in enumerate(deviations[:5], 1)}
band = {"day": days, "band_low": -1.96 * sd, "band_high": 1.96 * sd}
alt = "Five wandering lines, over a grey band around zero."
chapter.show("five-years", band | curves, alt, months=True)

# %% [markdown]
# **Five simulated years.** Each line is one colony's size, less the mean size of that day. The grey
# *daily band* reaches 1.96 standard deviations to each side, which holds 95% of a normal law.
#
# A colony that is large today stays large for weeks, because most of today's bees are still there.
# Theorem 3 says nothing of this.
#
# <a id="two-days"></a>
#
# ## Two days at once
#
# The size is not a Markov chain, since tomorrow's size depends on the bees' ages as well as their
# number, and the past tells us about those. Suppose that a hive holds one bee. If it was empty
# yesterday, she has just hatched. If not, she may be old, and is likelier to be gone tomorrow.
#
# So we sort the bees into *groups*, by their hatch day and their last day.

# %% tags=["hide-input"]
groups = [(first, first + age) for first in range(1, 9) for age in range(5)]
hatch_day, last_day = np.transpose(groups)
on_5, on_7 = ((hatch_day <= day) & (day <= last_day) for day in (5, 7))
SIDE = 0.9  # of a square

fig, ax = plt.subplots()
for chosen, colour, name in [
    (on_5 & ~on_7, "C5", "alive on day 5 only"),
    (on_5 & on_7, "C2", "on both"),
    (~on_5 & on_7, "C4", "on day 7 only"),
    (~on_5 & ~on_7, "0.88", "on neither"),
]:
    bottoms = last_day[chosen] - SIDE / 2
    ax.bar(hatch_day[chosen], SIDE, SIDE, bottoms, color=colour, label=name)
ax.set(
    xlabel="Hatch day", ylabel="Last day", xticks=range(1, 9), yticks=range(1, 13)
)
ax.set_title("The groups of a colony whose lifetimes are at most 4 days")
ax.grid(False)
ax.legend(loc="upper left")

squares = {"hatch_day": hatch_day, "last_day": last_day, "side_of_square": SIDE}
chapter.show(
    "groups",
    squares | {"alive_on_day_5": on_5, "alive_on_day_7": on_7},
    "A diagonal band of squares, one for each group. The block of groups alive on "
    "day 5 overlaps the block alive on day 7.",
)

# %% [markdown]
# **Each day's size is a block of groups.** Each square is a group. Those alive on day 5 hatched by
# then and last at least until then, and likewise for day 7.
#
# When a Poisson number of things are sorted at random into classes, the classes hold *independent*
# Poisson numbers. (This is *Poisson splitting*. To see it, multiply the Poisson chance of the total by
# the chance of the split: the product falls into one Poisson factor for each class.) Different batches
# are independent anyway. So with daily Poisson batches, all groups are independent Poisson counts, and two
# days are related only through the groups that they share.
#
# <a id="any-days"></a>
#
# ## The joint law of any days
#
# For batches that need not be Poisson we turn to [generating functions](batch_laws.ipynb). Take a set
# $T$ of days, and a number $z_t$ for each of them. The *joint generating function* of their sizes is
# the mean of the product of the $z_t^{M_t}$. It fixes their joint law, because the chance that the
# sizes are $n_t$ is its coefficient of $\prod_t z_t^{n_t}$.
#
# As in Theorem 3, day $i$ has $\zeta_i$ eggs, with the generating function $\psi_i$ and the hatch
# probability $r_i$. Write $q_{i,k}$ for the chance that a bee of that day has the lifetime $k$.

# %% [markdown] tags=["proposition"]
# <a id="proposition-joint"></a>
#
# **Proposition: the joint generating function**
#
# Let there be a batch every day, and let the lifetimes be bounded. Then
#
# <a id="eq-joint"></a>
#
# $$
# \begin{aligned}
# E \prod_{t \in T} z_t^{M_t} &= \prod_i \psi_i(1 - r_i + r_i \, g_i), \\
# g_i &= \sum_k q_{i,k} \prod_{t \in T, \; i \le t \le i + k} z_t .
# \end{aligned}
# \tag{12.1}
# $$
#
# The product runs over the colony's days $i$, and all but finitely many of its factors are 1.

# %% [markdown]
# **Proof.** Each bee adds 1 to $M_t$ on every day $t$ of her life. So she multiplies the product of
# the $z_t^{M_t}$ by $z_t$, once for each day of $T$ on which she is alive. If she hatches on day $i$
# and has the lifetime $k$, those are the days from $i$ to $i + k$. Averaging over her lifetime, her
# factor has the mean $g_i$.
#
# An egg that fails to hatch has the factor 1. So one egg's factor has the mean $1 - r_i + r_i g_i$.
# Eggs are independent, so $\zeta_i$ of them give its $\zeta_i$th power, and averaging over $\zeta_i$
# gives $\psi_i$ of it. Batches are independent too, so these means multiply. A batch that is too early
# or too late to meet $T$ has $g_i = 1$, and so the factor $\psi_i(1) = 1$. $\blacksquare$
#
# Theorem 3 is the case of one day $n$. Write $p_{i,n}$ for the chance that an egg of day $i$ is a
# living bee on day $n$. Its factor is $z$ with that chance, and otherwise 1, so its mean is
# $1 + p_{i,n}(z - 1)$. That gives [(6.1)](seasons.ipynb#eq-seasonal).
#
# We test the proposition on a tiny colony that starts empty, and lays on three days, each with its
# own laws.

# %%
# For each of three days: the law of its eggs, of their hatching and of their lives.
egg_laws = [{0: 0.3, 2: 0.7}, {1: 0.5, 2: 0.5}, {0: 0.2, 1: 0.3, 2: 0.5}]
hatch_chances = [0.9, 0.5, 0.7]
lifetime_laws = [{0: 0.2, 1: 0.3, 2: 0.5}, {0: 0.6, 3: 0.4}, {1: 1.0}]
small = list(zip(egg_laws, hatch_chances, lifetime_laws, strict=True))


def by_formula(z):
    """The joint generating function of the sizes on days 1, 2 and 3."""
    total = 1
    for i, (eggs, r, lifetimes) in enumerate(small):
        g = sum(q * np.prod(z[i : i + k + 1]) for k, q in lifetimes.items())
        total *= sum(p * (1 - r + r * g) ** n for n, p in eggs.items())
    return total


print(f"By the formula: {by_formula([0.3, 0.8, 0.5]):.10f}")

# %% [markdown]
# Then we list every number of eggs and every fate of each egg, and count the bees.


# %%
def outcomes(day, eggs, r, lifetimes):
    """Yield each outcome of a batch: its bees' first and last days, and its chance."""
    fates = {None: 1 - r} | {(day, day + k): r * q for k, q in lifetimes.items()}
    for n, p in eggs.items():
        for each in product(fates, repeat=n):
            bees = [fate for fate in each if fate]
            yield bees, p * np.prod([fates[fate] for fate in each])


joint = Counter()  # the chance of each triple of sizes
batches = [list(outcomes(day, *laws)) for day, laws in enumerate(small, 1)]
for (a, p_a), (b, p_b), (c, p_c) in product(*batches):
    counts = [
        sum(first <= t <= last for first, last in a + b + c) for t in (1, 2, 3)
    ]
    joint[tuple(counts)] += p_a * p_b * p_c


def by_listing(z):
    return sum(p * np.prod(np.power(z, counts)) for counts, p in joint.items())


print(f"By listing:     {by_listing([0.3, 0.8, 0.5]):.10f}")

# %% tags=["check"]
# The sizes are at most 2, 4 and 6, so this many points fix the polynomial.
grid = list(product(*(np.linspace(0, 1, most + 1) for most in (2, 4, 6))))
assert_close(
    [by_formula(z) for z in grid],
    [by_listing(z) for z in grid],
    claim="The two agree on a grid that fixes every coefficient",
)
third_day = bp.SeasonalColony(egg_laws, hatch_chances, lifetime_laws).on_day(3)
assert_close(
    by_formula([1, 1, np.exp(0.7j)]),
    third_day.cf(0.7),
    claim="With z = 1 on the other days, it is the package's law of day 3",
)
passed("The formula gives the small colony's whole joint law.")

# %% [markdown]
# <a id="year-covariance"></a>
#
# ## The year's covariance
#
# The *covariance* of two sizes measures how they vary together. Independent parts contribute nothing
# to it. So with Poisson batches it is the variance of the groups that the two days share, which for a
# Poisson count is their mean. If the batches are not Poisson, there is one more term.

# %% [markdown] tags=["proposition"]
# <a id="proposition-covariance"></a>
#
# **Proposition: covariance**
#
# Let there be a batch every day. For days $s \le t$,
#
# <a id="eq-covariance"></a>
#
# $$
# \begin{aligned}
# &\mathrm{Cov}(M_s, M_t) = \sum_{i \le s} p_{i,t} \, E\zeta_i \\
# &\quad + \sum_{i \le s} p_{i,s} \, p_{i,t} (\mathrm{Var}\,\zeta_i - E\zeta_i).
# \end{aligned}
# \tag{12.2}
# $$

# %% [markdown]
# **Proof.** Batches are independent, so take one at a time. Only one laid on a day $i \le s$ affects
# both sizes. A bee alive on day $t$ was also alive on day $s$. So for one egg the covariance is
# $p_{i,t} - p_{i,s} \, p_{i,t}$, and for $\zeta_i$ eggs it is $\zeta_i$ times that. The batch's
# random size also moves both means, $\zeta_i p_{i,s}$ and $\zeta_i p_{i,t}$, together. That adds
# $p_{i,s} \, p_{i,t} \, \mathrm{Var}\,\zeta_i$. Averaging the first part and adding the second gives
# the term for day $i$. $\blacksquare$
#
# We test this on the day of the highest mean and a month later. To try the second sum, we add an
# uneven queen with the same means. Her batches are negative binomial, with a variance that exceeds
# the mean by a fiftieth of its square.

# %%
uneven = bp.SeasonalColony(stats.nbinom(50, 50 / (50 + hatched)), 1, life)
uneven_sizes = uneven.simulate(365 + 30, runs // 4, rng, start="stationary")

s = days[mean.round(6).argmax()]
t = s + 30
born = np.arange(s - life.support()[1], s + 1)  # the days i
eggs = hatched[(born - 1) % 365]  # their mean batches, since every egg hatches
p_s, p_t = life.sf(s - born - 1), life.sf(t - born - 1)
formulas = [p_t @ eggs, p_t @ eggs + (p_s * p_t) @ (eggs**2 / 50)]

rows, products = [], []
for paths, formula in zip([sizes, uneven_sizes], formulas, strict=True):
    both = (paths[:, s - 1] - mean[s - 1]) * (paths[:, t - 1] - mean[(t - 1) % 365])
    products.append(both)
    rows.append([formula, measured(both.mean(), stats.sem(both))])
table(
    [f"Covariance, days {s} and {t}", "Formula", "Simulated"],
    [["Poisson batches", *rows[0]], ["Uneven batches", *rows[1]]],
)

# %% tags=["check"]
assert_close(
    [year.covariance(s, t), uneven.covariance(s, t)],
    formulas,
    1e-7,
    claim="The package's covariances are the formula's",
)
assert_mean(
    products[0], formulas[0], claim="The Poisson colonies have that covariance"
)
assert_mean(products[1], formulas[1], claim="The uneven colonies have theirs")
passed("Simulated colonies have the proposition's covariance.")

# %% [markdown]
# The package's `covariance` takes arrays of days, so one call gives the whole year's matrix $C$.

# %%
C = year.covariance(days[:, None], days)

fig, ax = plt.subplots(figsize=(5.8, 4.6))
square_root = PowerNorm(0.5)  # a colour scale on which small covariances show too
image = ax.imshow(C, origin="lower", extent=(0.5, 365.5) * 2, norm=square_root)
ax.set(title="The covariance of the sizes on two days", xlabel="Day", ylabel="Day")
ax.grid(False)
fig.colorbar(image, label="Covariance (bees²)", format="{x:,.0f}")

matrix = pd.DataFrame(C, pd.Index(days, name="day"), days)
alt = "A square map of the year against itself, which is brightest on the diagonal."
chapter.show("year-covariance", matrix, alt)

# %% [markdown]
# **The year's covariance.** Each point is a pair of days, counted from 1 January. The diagonal holds
# the variances, which equal the mean sizes. The colour scale is stretched at its low end.
#
# With the default values it is a ridge, which is highest in summer and reaches about two months to each
# side. Days further apart than the longest life share no batch, and are independent. So in this model, a
# good spring says nothing at all about the autumn.
#
# <a id="principal-components"></a>
#
# ## How one year differs from another
#
# Functional data are usually summarised by their *principal components*. These are the eigenvectors
# $v_1, v_2, \dots$ of $C$, which are curves of length 1 at right angles to each other. A year's
# deviation from the mean is a sum of multiples of them. The multiples are uncorrelated, and that of
# $v_j$ has the eigenvalue $\lambda_j$ as its variance. The curves with the largest eigenvalues come
# first, and are the main ways in which years differ.

# %%
variances, components = np.linalg.eigh(C)
variances, components = variances[::-1], components[:, ::-1]  # the largest first
shares = variances / variances.sum()
needed = 1 + np.argmax(shares.cumsum() >= 0.9)

scores = deviations @ components[:, :3]  # each simulated year's three multiples
for j in range(3):
    seen = scores[:, j] ** 2 / variances.sum()
    simulated = measured(100 * seen.mean(), 100 * stats.sem(seen))
    print(f"Component {j + 1}: {shares[j]:.1%}, simulated {simulated}%")
print("Components that hold 90% of the variance:", needed)

# %% tags=["check"]
assert_mean(
    scores[:, :, None] * scores[:, None, :],
    np.diag(variances[:3]),
    claim="The three multiples are uncorrelated, with the eigenvalues as variances",
)
passed("Simulated years vary as the components say.")

# %%
typical = components[:, :3] * np.sqrt(variances[:3])  # a multiple of one sd
typical *= np.sign(days @ typical**3)  # an eigenvector's sign is ours to choose

fig, ax = plt.subplots()
for j in range(3):
    ax.plot(days, typical[:, j], label=f"{j + 1}: {shares[j]:.0%}")
ax.set(title="The first three principal components", ylabel="Change in size (bees)")
fig.legend(loc="outside lower center", ncols=3)

curves = {f"component_{j + 1}": typical[:, j] for j in range(3)}
alt = "Three smooth curves over the year."
chapter.show("principal-components", {"day": days} | curves, alt, months=True)

# %% [markdown]
# **Three ways in which years differ.** Each curve is what one standard deviation of a component adds to
# the size, and its negative is as likely. The legend gives its share of the year's variance.
#
# With the default values, the first is a larger or smaller summer. The second is a later or earlier
# summer, and the third a broader or narrower one. None of them touches the winter, where there are
# few bees and little variance, so they say almost nothing about extinction.
#
# The components depend on where the year is cut. Ours starts on 1 January, so a southern `season` puts
# halves of two different summers in it, and each half has its own components.
#
# <a id="gaussian-limit"></a>
#
# ## The Gaussian limit
#
# Each size is a sum over many bees, so we expect the curve to be nearly a *Gaussian process*, which
# means that every weighted sum of its values is normal. Such a process is fixed by its means and
# covariances alone.
#
# [Glynn and Whitt (1991)](https://www.stanford.edu/~glynn/papers/1991/GW91c.html) prove such limits
# for [infinite-server queues](continuous_time.ipynb) whose service times take finitely many values. A
# colony is such a queue, with lifetimes for service times.

# %% [markdown] tags=["proposition"]
# <a id="proposition-gaussian"></a>
#
# **Proposition: the Gaussian limit**
#
# Take a colony with daily Poisson batches and bounded lifetimes. Write $m_t$ for its mean sizes, and
# $C_{st}$ for their covariances. Now multiply every batch's mean by $c$. As $c$ grows, the joint law of
#
# $$
# Z_t = \frac{M_t - c \, m_t}{\sqrt c}
# $$
#
# on any finite set of days tends to the normal law with means 0 and covariances $C_{st}$.

# %% [markdown]
# **Proof.** Take any weights $u_t$, and let $Y = \sum_t u_t Z_t$. A bee of the group $G$ adds
# $U_G / \sqrt c$ to $Y$, where $U_G$ is the sum of the weights over the days of her life. The groups
# are independent Poisson counts, with means that we call $c \, \mu_G$. A Poisson count with mean $\mu$
# has the characteristic function $\exp(\mu (e^{\mathrm i x} - 1))$. Multiplying these, and allowing
# for the means that we subtracted,
#
# <a id="eq-gaussian"></a>
#
# $$
# \begin{aligned}
# \log E e^{\mathrm i Y} &= \sum_G c \, \mu_G \bigl(e^{\mathrm i x_G} - 1 - \mathrm i x_G\bigr), \\
# x_G &= U_G / \sqrt c .
# \end{aligned}
# \tag{12.3}
# $$
#
# The bracket differs from $-x_G^2 / 2$ by at most $|x_G|^3 / 6$. So the sum tends to
# $-\frac12 \sum_G \mu_G U_G^2$, with an error of order $1 / \sqrt c$. Writing out the square,
# $u_s u_t$ is multiplied by the mean of the groups that are alive on both days, which is $C_{st}$. The
# limit is therefore $-\frac12 \sum_{s,t} u_s u_t C_{st}$, as for the normal law. This holds for all
# weights, so the joint characteristic function converges, and with it the joint law. $\blacksquare$
#
# We evaluate [(12.3)](joint_law.ipynb#eq-gaussian) with the first component as the weights, scaled to
# give $Y$ the variance 1. The normal law then has $\log E e^{\mathrm i Y} = -\frac12$. Our own colony
# is $c = 1$.

# %%
u = typical[:, 0] / variances[0]
first = np.arange(1 - life.support()[1], 366)[:, None]  # a row for each hatch day
last = first + life.values  # and a column for each lifetime
mu = hatched[(first - 1) % 365] * life.masses

u_up_to = np.append(0, u.cumsum())
U = u_up_to[last.clip(0, 365)] - u_up_to[(first - 1).clip(0, 365)]
for c in 0.0001, 0.01, 1:
    x = U / np.sqrt(c)
    log_cf = np.sum(c * mu * (np.expm1(1j * x) - 1j * x))
    print(f"c = {c:g}: distance from −1/2 is {abs(log_cf + 0.5):.4f}")

# %% tags=["check"]
assert_close(np.sum(mu * U**2), 1, 1e-7, claim="The groups give Y the variance 1")
assert_close(
    log_cf,
    -0.5,
    np.sum(mu * np.abs(U) ** 3) / 6,
    claim="At c = 1, the distance is within the proof's bound",
)
passed("The exact law is as near to its Gaussian limit as the proof says.")

# %% [markdown]
# The distance falls like $1 / \sqrt c$, and is tiny for the default colony.
#
# <a id="whole-year-band"></a>
#
# ## A band that holds a whole year
#
# The daily band holds 95% of colonies on each day, but a year gives a colony many chances to leave
# it. A *simultaneous* band holds 95% of *whole years*, by reaching $k$ standard deviations to each
# side.
#
# To find $k$ we draw Gaussian years, and take the 95th percentile of their largest excursions, each
# in its own day's standard deviations. We test it on the simulated colonies, which owe nothing to the
# limit.


# %%
def gaussian_curves(correlations, number):
    """Draws with means 0, variances 1 and these correlations, one in each row."""
    values, vectors = np.linalg.eigh(correlations)
    root = vectors * np.sqrt(values.clip(0)) @ vectors.T  # its square is the matrix
    return rng.standard_normal((number, len(root))) @ root


has_bees = mean > 0
correlations = C[has_bees][:, has_bees] / np.outer(sd[has_bees], sd[has_bees])
largest = np.abs(gaussian_curves(correlations, 20_000)).max(axis=1)
k = np.quantile(largest, 0.95)
k_error = stats.sem(np.quantile(largest.reshape(20, -1), 0.95, axis=1))

bands = {"1.96": 1.96, measured(k, k_error): k}
inside = [
    (np.abs(deviations) <= reach * sd).all(axis=1) for reach in bands.values()
]
table(
    ["Standard deviations to each side", "Simulated years that stay inside (%)"],
    [
        [name, measured(100 * stays.mean(), 100 * share_error(stays))]
        for name, stays in zip(bands, inside, strict=True)
    ],
)

# %% tags=["hide-input"]
FEW_BEES = 100
if mean.min() < FEW_BEES:
    say(f"""
        **This colony's mean falls below {FEW_BEES} bees.** The Gaussian limit is poor on such
        days, so the wider band may hold fewer than 95% of its years.
    """)

# %% [markdown]
# With the default values the daily band holds fewer than one year in five. So to stray two standard
# deviations from the mean at some time is the rule, and no sign of trouble. The band for a whole year
# is about 1.7 times as wide, and holds about the intended share. Both shares are a little high in the
# default run, by chance, as a run with ten times the `runs` shows.
#
# <a id="early-warning"></a>
#
# ## When a small colony begins to look different
#
# Let $t$ be the day of the lowest mean, and suppose that a colony then has $n$ bees, one fewer than the
# threshold. What was its size on an earlier day $s$?
#
# The bees of day $s$ are of two kinds. Those that die before day $t$ are in other groups than the
# $n$, and so are independent of them. On average $C_{st}$ bees are alive on both days, so this kind
# has the mean $m_s - C_{st}$. The others are among the $n$. By Poisson splitting, each of the $n$ had
# already hatched by day $s$ with the chance $C_{st} / m_t$. Adding the two kinds gives an exact
# formula, with no Gaussian limit:
#
# <a id="eq-looking-back"></a>
#
# $$
# E(M_s \mid M_t = n) = m_s + \frac{C_{st}}{m_t} (n - m_t).
# \tag{12.4}
# $$
#
# The amount by which this is below $m_s$ is the mean *shortfall*. We measure it in standard
# deviations of day $s$, to compare it with the ordinary differences between colonies.

# %%
low_day = LEAD + 1 + np.roll(mean, -LEAD).round(6).argmin()
earlier = np.arange(low_day - LEAD, low_day + 1)  # the days s
usual = mean[(earlier - 1) % 365]
is_unusual = usual[-1] >= threshold

warning_days = {}
if is_unusual:
    already_there = year.covariance(earlier, low_day) / usual[-1]
    given_small = usual + already_there * (threshold - 1 - usual[-1])
    shortfall = (usual - given_small) / np.sqrt(usual)
    print(f"With {threshold - 1:,} bees on {date(low_day)}, a colony is")
    print(f"{shortfall[-1]:.1f} standard deviations short.")
    for level in 0.1, 0.5, 1, 2:
        if shortfall[0] >= level:
            print(f"Mean shortfall of {level}: {LEAD} or more days before")
        elif shortfall[-1] >= level:
            warning_days[level] = low_day - earlier[shortfall >= level][0]
            print(f"Mean shortfall of {level}: {warning_days[level]} days before")
else:
    print("Even the mean falls below the threshold,")
    print("so we draw no figure.")

# %%
if is_unusual:
    fig, ax = plt.subplots()
    ax.plot(earlier, shortfall)
    ax.set_ylabel("Mean shortfall (standard deviations)")
    ax.set_title(
        f"The past of a colony with {threshold - 1:,} bees on {date(low_day)}"
    )

    means = {"day": earlier, "mean": usual, "mean_given_the_size": given_small}
    alt = "A curve over the hundred days up to the lowest one."
    chapter.show("looking-back", means | {"shortfall": shortfall}, alt, months=True)

# %% [markdown]
# **Looking back from the lowest day.** The curve is how far such a colony was below the usual size, on
# average, in standard deviations of each day.
#
# With the default values, the colony that is too small on 31 December looked like any other in October.
# It is one standard deviation short only in the last month, and on any day about one colony in six is
# that short. Its bad luck lies in the bees that hatched in November and December, and no count can
# show it before they have hatched.

# %% tags=["check"]
if is_unusual:
    # Colonies of any size on that day must obey the formula, so we take the smallest.
    smallest = sizes[np.argsort(sizes[:, low_day - 1], kind="stable")[: runs // 10]]
    lacking = smallest[:, [low_day - 1]] - usual[-1]
    assert_mean(
        smallest[:, earlier - 1] - already_there * lacking,
        usual,
        claim="The smallest tenth of the colonies had these means on every earlier day",
    )
    passed(
        "Simulated colonies that end small have the past that the formula gives."
    )

# %% [markdown]
# <a id="gaussian-risk"></a>
#
# ## The Gaussian risk of extinction
#
# The paper hopes that the joint law will give the risk of extinction. We try the chance that the
# Gaussian curve falls below the threshold $\nu$ on some day that we watch. Sizes are whole numbers,
# so we put the line at $\nu - \frac12$.
#
# Plain simulation cannot find a small risk, so we draw only curves that dip, and weight them to make
# up for it. This is the sampler of [Owen, Maximov and Chertkov
# (2017)](https://arxiv.org/abs/1710.06965), which [the next chapter](rare_extinction.ipynb) derives.
# Its methods also give the true risk. We find both for the colony's [low
# season](winter.ipynb#figure-3).


# %%
def gaussian_risk(colony, watched, threshold, draws=10_000):
    """The Gaussian process's chance of a dip, and its standard error."""
    cov = colony.covariance(watched[:, None], watched)
    means = np.diag(cov)  # the variances, since the sizes are Poisson
    if means.min() == 0:  # the hive is sure to be empty on that day
        return 1.0, 0.0
    line = (threshold - 0.5 - means) / np.sqrt(means)  # in standard deviations
    log_daily = stats.norm.logcdf(line)
    correlations = cov / np.sqrt(np.outer(means, means))

    # Draw the chosen day's value below its line, and let the other days follow it.
    day = rng.choice(len(watched), draws, p=special.softmax(log_daily))
    value = special.ndtri_exp(np.log(rng.random(draws)) + log_daily[day])
    curves = gaussian_curves(correlations, draws)
    curves += (value - curves[np.arange(draws), day])[:, None] * correlations[day]

    scores = np.exp(log_daily).sum() / (curves < line).sum(axis=1).clip(1)
    error = max(stats.sem(scores), 1e-250)  # a risk that underflows is not 0
    return min(scores.mean(), 1), error


winter = bp.low_season(mean)
approximate, approximate_error = gaussian_risk(year, winter, threshold)
risk = bp.extinction_probability(year, winter, threshold, rel_error=0.02, seed=rng)
print("Gaussian risk:", chance(approximate, approximate_error))
print("True risk:    ", chance(risk))

# %% [markdown]
# For the default colony the two agree, so we try rarer dips: in a month of the paper's Figure 4, at
# three hatching rates, and in a winter of its Figure 3, as we read it.

# %%
month, main_life = np.arange(1, 31), bp.skew_normal_lifetime(63, 10, -6)
wide_life = bp.skew_normal_lifetime(63, 30, -6)
figure_3 = bp.SeasonalColony(
    stats.poisson(1500 * bp.seas(days) + 127), 1, wide_life
)
cases = {
    "Figure 4, 90 a day": (bp.Colony(stats.poisson(90), 1, main_life), month),
    "Figure 3": (figure_3, bp.low_season(figure_3.mean_size())),
    "Figure 4, 95 a day": (bp.Colony(stats.poisson(95), 1, main_life), month),
    "Figure 4, 100 a day": (bp.Colony(stats.poisson(100), 1, main_life), month),
}
rows, ratios, ratio_errors = [], [], []
for name, (colony, watched) in cases.items():
    value, error = gaussian_risk(colony, watched, 5000)
    true = bp.extinction_probability(
        colony, watched, 5000, rel_error=0.02, seed=rng
    )
    ratios.append(value / true.value)
    ratio_errors.append(
        ratios[-1] * np.hypot(error / value, true.stderr / true.value)
    )
    ratio = measured(ratios[-1], ratio_errors[-1])
    rows.append([name, chance(true), chance(value, error), ratio])
table(["Colony", "True risk", "Gaussian risk", "Ratio"], rows)

# %% tags=["check"]
common, watched = cases["Figure 4, 90 a day"]
cov = common.covariance(watched[:, None], watched)
curves = cov[0, 0] + np.sqrt(cov[0, 0]) * gaussian_curves(cov / cov[0, 0], 40_000)
dips = curves.min(axis=1) < 4999.5
value, error = gaussian_risk(common, watched, 5000)
assert_agree(
    value,
    dips.mean(),
    np.hypot(error, share_error(dips)),
    claim="At 90 bees a day, it is the share of plain Gaussian curves that dip",
)
passed("Where plain simulation can find the Gaussian risk, our estimate agrees.")

# %% tags=["remove-cell"]
chapter.record(
    "first_share",
    shares[0],
    "the share of the variance of days 1 to 365 in the first principal component",
)
chapter.record("components_needed", needed, "the components that hold 90% of it")
chapter.record(
    "band_multiplier",
    k,
    "the standard deviations to each side that hold 95% of Gaussian years",
    k_error,
)
for name, stays in zip(["daily", "whole_year"], inside, strict=True):
    chapter.record(
        f"{name}_band_holds",
        stays.mean(),
        f"the share of simulated years inside the {name.replace('_', '-')} band",
        share_error(stays),
    )
chapter.record(
    "warning_days",
    warning_days.get(1),
    "the days for which a colony that ends just too small has been one standard "
    "deviation short, on average",
)
chapter.record(
    "gaussian_risk",
    approximate,
    "the Gaussian limit's chance of extinction in the low season",
    approximate_error,
)
chapter.record("risk", risk, "the true chance")
chapter.record(
    "gaussian_ratios",
    ratios,
    "their ratio for the paper's four colonies",
    ratio_errors,
)

# %% [markdown]
# The Gaussian risk is good for common dips, but too large for rare ones. The limit describes the
# middle of the law, and a rare dip lies far out in its tail, where a Poisson law is thinner on the
# low side than a normal one. So small risks need the exact law.
#
# ## What it means for a colony
#
# All of this is the model's own noise: the luck of how many bees hatch, and of how long each bee
# lives. In summer the default colony's standard deviation is only a third of one percent of its size.
# [Real hives vary far more](real_colonies.ipynb), by tens of percent, and their differences last for
# longer than the model's bees live. So these bands are no test of whether a real hive is healthy.
#
# ## Exercise

# %% [markdown] tags=["exercise"]
# <a id="exercise-echo"></a>
#
# **Exercise: an echo**
#
# A stationary colony hatches a Poisson number of bees a day, with mean $\lambda$, and each stays exactly
# 60 days. Find the correlation of the sizes $j$ days apart. Then let $\Delta_t = M_t - M_{t-1}$ be the
# change in one day. On which other days is the change correlated with today's, and how strongly?

# %% [markdown] tags=["solution"]
# **Solution.** The size is the sum of the last 60 batches, so its variance is $60 \lambda$. Two days
# that are $j$ apart share $60 - j$ batches, so their correlation is $1 - j / 60$, and it is 0 from
# $j = 60$ on.
#
# On day $t$, the batch $\xi_t$ arrives and the batch $\xi_{t-60}$ goes. So
# $\Delta_t = \xi_t - \xi_{t-60}$, with variance $2 \lambda$. Only two other changes share a batch with
# it, those 60 days before and 60 days after, and there the batch has the opposite sign. Each has the
# covariance $-\lambda$, and so the correlation $-\frac12$. A good day comes back as a bad one, a
# lifetime later.

# %% tags=["solution"]
hive = bp.Colony(stats.poisson(100), hatch=1, lifetime=59)
watched = np.arange(1, 101)
of_sizes = hive.covariance(watched[:, None], watched)
of_changes = np.diff(np.diff(of_sizes, axis=0), axis=1)
echo = (of_changes[0] / of_changes[0, 0]).round(9)
for lag in np.flatnonzero(echo):
    print(f"Changes {lag} days apart: correlation {echo[lag]:g}")
