# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Corollary 2: the whole law
#
# A mean and a variance cannot tell us the chance of a dangerously small colony. That takes the whole
# law of the stationary size, which the paper's Corollary 2 gives for daily batches of any law.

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
    num,
    passed,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
eggs = 1875  # mean eggs in a batch
hatch = 0.8  # probability that an egg becomes a bee
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
dispersion = 10  # variance of an overdispersed batch, as a multiple of its mean
runs = 5000  # simulated colonies in each check
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "batch_laws",
    globals(),
    usual=["hatch", "location", "scale", "slant", "runs", "seed", "figure_dir"],
    eggs=(2, 20_000),
    dispersion=(1.1, 1000.0),
)

# %% [markdown]
# ## A colony is a sum of batches
#
# With daily laying, a stationary colony holds one batch of each age $a = 0, 1, 2, \dots$ An egg of
# the batch of age $a$ is a living bee today if it hatched and has lasted that long, which has
# probability
#
# $$
# p_a = r \, P(\eta \ge a).
# $$
#
# By default we take [the main lifetime](model.ipynb#main-lifetime). The mean numbers of bees of each
# age should add up to the mean size [(2.2)](stationary_law.ipynb#eq-mean).

# %%
life = bp.skew_normal_lifetime(location, scale, slant)
ages = np.arange(life.support()[1] + 1)  # up to the longest life
p = hatch * life.sf(ages - 1)  # sf(a - 1) is P(η ≥ a)

mean = eggs * p.sum()
print("Mean size")
print("  All ages together:", num(mean))
print("  By Theorem 1:", num(hatch * eggs * (life.mean() + 1)))

# %% [markdown]
# Here is how those bees are shared among the ages.

# %%
fig, ax = plt.subplots(figsize=(5.8, 3.2))
ax.bar(ages, eggs * p, color="C5")
ax.set(xlabel="Age (days)", ylabel="Mean number of bees")
ax.set_title(f"The ages in a stationary colony\n{eggs:,} eggs a day")

alt = "A bar for each age, from the newly hatched bees to the last survivors."
chapter.show("settled-ages", {"age": ages, "mean_bees": eggs * p}, alt)

# %% [markdown]
# **Each bar is what remains of one day's batch**, on average.
#
# The size adds up the survivors of independent batches, so we need a tool for such sums.
#
# ## Generating functions
#
# The *probability generating function* of a count $V$, or generating function for short, is the
# mean of $z^V$, as a function of $z$:
#
# $$
# \begin{aligned}
# E z^V = {} & P(V = 0) + P(V = 1) \, z \\
# & + P(V = 2) \, z^2 + \dots
# \end{aligned}
# $$
#
# It is the law written as a power series, so knowing it is knowing the law. We need three
# facts.
#
# - **Independent counts multiply.** As $z^{V + V'} = z^V z^{V'}$, the generating function of an
#   independent sum is the product of the parts' generating functions.
# - **One egg.** A count that is 1 with probability $p$, and otherwise 0, has $1 + p(z - 1)$.
# - **A Poisson count** with mean $\lambda$ has
#   $\sum_k e^{-\lambda} (\lambda z)^k / k! = e^{\lambda(z - 1)}$.
#
# Write $\psi(z) = E z^\zeta$ for the generating function of the eggs in a batch.
#
# ## The statement

# %% [markdown] tags=["corollary"]
# <a id="corollary-cf"></a>
#
# **The paper's Corollary 2, for daily laying**
#
# The stationary size has the generating function
#
# <a id="eq-cf"></a>
#
# $$
# E z^{\mathscr M} = \prod_{a \ge 0} \psi\bigl(1 + p_a (z - 1)\bigr).
# \tag{4.1}
# $$
#
# If batches are Poisson with mean $\lambda$, then $\mathscr M$ is Poisson with mean
# $\lambda \sum_a p_a$.

# %% [markdown]
# **The paper's equation (3)** says the same in other notation. It takes $z = e^{\mathrm i \theta}$, a complex
# number on the unit circle at angle $\theta$, and the result is then called the *characteristic
# function*. It also numbers the batches by $\mathscr S_i = a + 1$, so that its
# $1 - F_\eta(\mathscr S_i - 2)$ is our $P(\eta \ge a)$. And it states the corollary
# for a constant gap, which under Theorem 1's assumptions can only be one day. Longer gaps [need
# care](audit.ipynb#constant-gap).
#
# <a id="corollary-proof"></a>
#
# ## The proof
#
# The paper's Appendix B takes two steps: (B.1) goes from bees to survivors, and (B.2) from eggs to
# bees. Since $p_a$ includes the hatch probability, we take both at once.
#
# **One batch.** Suppose that the batch of age $a$ had $\zeta$ eggs. Each is a living bee with
# probability $p_a$, independently. By the first two facts, its survivors have the generating
# function $\bigl(1 + p_a(z - 1)\bigr)^\zeta$.
#
# **A batch of random size.** Now average over $\zeta$. The mean of "something to the power
# $\zeta$" is by definition $\psi$ of that something. So the survivors have
# $\psi\bigl(1 + p_a(z - 1)\bigr)$.
#
# **All batches.** They are independent, so their generating functions multiply. That is
# [(4.1)](batch_laws.ipynb#eq-cf).
#
# **Poisson batches.** Put $\psi(z) = e^{\lambda(z - 1)}$. The factor for age $a$ becomes
# $e^{\lambda p_a (z - 1)}$, which is Poisson again, with mean $\lambda p_a$: *thinning a Poisson
# count leaves it Poisson*. Multiplying exponentials adds their exponents, so the product is
# $e^{\lambda (p_0 + p_1 + \dots)(z - 1)}$. By the third fact, that is the Poisson law of the
# corollary. $\blacksquare$
#
# <a id="five-queens"></a>
#
# ## Five queens
#
# Five queens lay equally many eggs on average. The *negative binomial* law is the usual choice for
# counts that are *overdispersed*, meaning more variable than Poisson counts. Its variance here is
# `dispersion` times its mean. The last queen lays about a tenth more or a tenth fewer than the
# mean, by the toss of a coin.

# %%
shape = eggs / (dispersion - 1)  # gives the negative binomial the right mean
swing = eggs // 10 + 1
batches = {
    "constant": eggs,
    "binomial": stats.binom(2 * eggs, 0.5),
    "Poisson": stats.poisson(eggs),
    "negative binomial": stats.nbinom(shape, 1 / dispersion),
    "good and bad days": {eggs - swing: 0.5, eggs + swing: 0.5},
}

hives = {name: bp.Colony(batch, hatch, life) for name, batch in batches.items()}
laws = {name: hive.stationary() for name, hive in hives.items()}
table(
    ["Batch", "Standard deviation of the size", "Mean size", "1st percentile"],
    [[name, law.std(), law.mean(), law.ppf(0.01)] for name, law in laws.items()],
)

# %% [markdown]
# The 1st percentile is the size that a colony falls short of on at most one day in a hundred.

# %%
styles = {  # a colour and a line, which each queen keeps throughout the book
    "constant": "C6:",
    "binomial": "C4-.",
    "Poisson": "C0-",
    "negative binomial": "C1--",
    "good and bad days": "C3-",
}
widest = max(laws.values(), key=lambda law: law.std())
size = np.unique(np.linspace(*widest.ppf([0.005, 0.995]), 600).round())

fig, ax = plt.subplots()
for name, law in laws.items():
    ax.plot(size, law.pmf(size), styles[name], label=name)
ax.set(xlabel="Size (bees)", ylabel="Probability")
ax.set_title(f"The stationary size for five queens\n{eggs:,} eggs a day")
ax.locator_params(axis="x", nbins=5)
fig.legend(loc="outside lower center", ncols=3)

column = {name: name.lower().replace(" ", "_") for name in laws}
curves = {column[name]: law.pmf(size) for name, law in laws.items()}
alt = "The exact law of the size, as one curve for each of the five queens."
chapter.show("five-queens", {"size": size} | curves, alt)

# %% [markdown]
# **One mean, five laws.** Each curve is the exact law of the stationary size for one queen.
#
# The law of a batch sets the spread, and not the mean. With the default values the widest law is
# over seven times as wide as the narrowest. Even constant batches leave some spread, from the luck
# of which eggs hatch and how long the bees live.
#
# To test the corollary, we write down each queen's $\psi$ and evaluate
# [(4.1)](batch_laws.ipynb#eq-cf) at points $z$ on the unit circle. By definition it should be the
# average of $z^{\text{size}}$ over many simulated colonies. Both are complex numbers, in which
# Python writes `j` for $\mathrm i$.

# %%
psi = {
    "constant": lambda z: z**eggs,
    "binomial": lambda z: ((1 + z) / 2) ** (2 * eggs),
    "Poisson": lambda z: np.exp(eggs * (z - 1)),
    "negative binomial": lambda z: (1 + (dispersion - 1) * (1 - z)) ** -shape,
    "good and bad days": lambda z: (z ** (eggs - swing) + z ** (eggs + swing)) / 2,
}
widest_angle = min(5 / np.sqrt(mean), np.pi)  # a large colony needs small angles
angles = widest_angle * np.linspace(0, 1, 36) ** 2  # closer together near 0
z = np.exp(1j * angles)

rng = np.random.default_rng(seed)
formula, sizes, average, rows = {}, {}, {}, []
at = 12  # the point to print
for name, hive in hives.items():
    factors = psi[name](1 + np.outer(p, z - 1))  # a row for each age
    formula[name] = factors.prod(axis=0)
    sizes[name] = hive.simulate(1, runs, rng, start="stationary")
    average[name] = (z ** sizes[name]).mean(axis=0)
    rows.append([name, f"{formula[name][at]:z.2f}", f"{average[name][at]:z.2f}"])
table([f"At angle {num(angles[at])}", "Formula", "Simulated"], rows)
print(f"Standard errors: at most {1 / np.sqrt(runs):.3f}")

# %% [markdown]
# To see all the points at once, we draw the absolute value of each side.

# %%
heights = {column[name]: abs(formula[name]) for name in hives}
dots = {column[name]: abs(average[name][::2]) for name in hives}

fig, ax = plt.subplots()
for name, style in styles.items():
    (line,) = ax.plot(angles, heights[column[name]], style, label=name)
    ax.plot(angles[::2], dots[column[name]], "o", color=line.get_color(), ms=3)
ax.set(xlabel="Angle (radians)", ylabel="Absolute value")
ax.set_title(f"The characteristic function for five queens\n{eggs:,} eggs a day")
ax.locator_params(axis="x", nbins=6)
fig.legend(loc="outside lower center", ncols=3)

curves = {"angle": angles} | heights | {"simulated_angle": angles[::2]}
curves |= {f"simulated_{name}": values for name, values in dots.items()}
alt = "Five curves that start from 1, each with its simulated dots."
chapter.show("characteristic-functions", curves, alt)

# %% [markdown]
# **The corollary (lines) against simulated colonies (dots).** Each colony gives a point on the unit
# circle, turned through its size times the angle. The height is the distance of their average from 0.
#
# The more the sizes vary, the sooner those points spread round the circle, and the sooner the curve
# falls. Where a curve is near 0 its dots tend to lie above it, because simulation error can only add
# to so short a distance.

# %% tags=["check"]
waves = np.hstack([z**sample for sample in sizes.values()])
products = np.hstack(list(formula.values()))
assert_mean(
    np.hstack([waves.real, waves.imag]),
    np.hstack([products.real, products.imag]),
    claim="The averages agree with the formula, in their real and imaginary parts",
)
assert_close(
    np.hstack([law.cf(angles) for law in laws.values()]),
    products,
    1e-6,
    claim="The package's exact laws have the corollary's generating functions",
)
assert_law(
    np.hstack(list(sizes.values())),
    list(laws.values()),
    claim="For each queen, the simulated sizes follow the exact law",
)
assert_close(
    [law.mean() for law in laws.values()],
    mean,
    1e-6,
    claim="Each exact law has the same mean, the sum over the ages",
)
passed(
    "For all five queens, the corollary, the exact law and the simulation agree."
)

# %% [markdown]
# <a id="poisson-case"></a>
#
# ## The Poisson case, checked
#
# The package has a shortcut for Poisson batches, which would test nothing. So we hand it the batch as
# a plain table of probabilities, and it has to take the long way round.

# %%
counts = np.arange(2 * eggs + 60)  # larger batches are too rare to matter
as_table = dict(zip(counts, stats.poisson.pmf(counts, eggs), strict=True))
long_way = bp.Colony(as_table, hatch, life).stationary()
poisson = stats.poisson(mean)  # what the corollary says

rows = [
    [k, f"{long_way.cdf(k):.6f}", f"{poisson.cdf(k):.6f}"]
    for k in np.unique(poisson.ppf([0.01, 0.5, 0.99]))
]
table(["k", "P(size ≤ k), the long way", "Poisson law"], rows)

# %% tags=["check"]
likely = np.arange(long_way.ppf(1e-6), long_way.ppf(1 - 1e-6) + 1)
assert_close(
    long_way.cdf(likely),
    poisson.cdf(likely),
    1e-6,
    claim="For every likely size k, the chance of at most k bees is SciPy's",
)
passed("Poisson batches give a Poisson colony.")

# %% [markdown]
# ## What it means for a colony
#
# A Poisson law's standard deviation is the square root of its mean, which is very little for a
# large colony.

# %%
poisson_sd = laws["Poisson"].std()
overdispersed_sd = laws["negative binomial"].std()
print("Square root of the mean size:", num(np.sqrt(mean)))
print("Standard deviation of the size")
print("  Poisson batches:", num(poisson_sd))
print(f"  {dispersion:g} times their variance:", num(overdispersed_sd))

# %% tags=["remove-cell"]
chapter.record("mean_size", mean, "the mean of the stationary size, in bees")
chapter.record(
    "poisson_sd", poisson_sd, "its standard deviation with Poisson batches"
)
chapter.record(
    "overdispersed_sd", overdispersed_sd, "the same with negative binomial batches"
)
chapter.record(
    "sds",
    [law.std() for law in laws.values()],
    "the same for each of the five queens, in the table's order",
)
chapter.record(
    "first_percentiles",
    [law.ppf(0.01) for law in laws.values()],
    "the 1st percentile of the size for each of the five queens",
)

# %% [markdown]
# The paper's simulations all use Poisson batches, which describe a very steady queen. That matters
# greatly for [the risk of extinction](rare_extinction.ipynb#flatter-cliff).
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# <a id="exercise-two-ages"></a>
#
# **Exercise: a colony with two ages**
#
# A queen lays exactly one egg a day. It hatches with probability ½, and the bee's lifetime is 0
# or 1 with equal chances. Find the whole law of $\mathscr M$.

# %% [markdown] tags=["solution"]
# **Solution.** Here $\psi(z) = z$, $p_0 = \frac12$ and $p_1 = \frac14$. The product
# [(4.1)](batch_laws.ipynb#eq-cf) is
# $(\frac12 + \frac12 z)(\frac34 + \frac14 z) = \frac38 + \frac12 z + \frac18 z^2$. So the hive
# holds 0, 1 or 2 bees with probabilities $\frac38$, $\frac12$ and $\frac18$.

# %% tags=["check", "solution"]
tiny = bp.Colony(eggs=1, hatch=0.5, lifetime={0: 0.5, 1: 0.5}).stationary()
assert_close(
    tiny.pmf([0, 1, 2]), [3 / 8, 1 / 2, 1 / 8], claim="The law is 3/8, 1/2 and 1/8"
)
passed("The package finds the same three probabilities.")

# %% [markdown] tags=["exercise"]
# <a id="exercise-daily-variance"></a>
#
# **Exercise: the variance with daily laying**
#
# Use the independence of batches to show that
# $\mathrm{Var}\,\mathscr M = E\mathscr M + (\mathrm{Var}\,\zeta - E\zeta) \sum_a p_a^2$.

# %% [markdown] tags=["solution"]
# **Solution.** The survivors of age $a$ are a batch thinned with probability $p_a$. By
# [(2.3)](stationary_law.ipynb#eq-thinning) their variance is
# $p_a(1 - p_a) E\zeta + p_a^2 \, \mathrm{Var}\,\zeta$. Regroup this as
# $p_a E\zeta + p_a^2 (\mathrm{Var}\,\zeta - E\zeta)$. Variances of independent counts add, and the
# first terms add up to $E\mathscr M$.

# %% tags=["solution"]
variances, rows = [], []
for name, batch in batches.items():
    variance = mean + (bp.Law(batch).var() - eggs) * np.sum(p**2)
    sd = np.sqrt(max(variance, 0))  # rounding can take a variance of 0 below 0
    variances.append(variance)
    rows.append([name, f"{sd:,.1f}", f"{laws[name].std():,.1f}"])
table(["Batch", "Standard deviation, by the formula", "From the exact law"], rows)

# %% tags=["check", "solution"]
assert_close(
    [law.var() for law in laws.values()],
    variances,
    1e-5,
    claim="The variance of each exact law equals the formula",
)
passed("The formula gives the variance for all five queens.")
