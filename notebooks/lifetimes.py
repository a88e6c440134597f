# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Lifetimes
#
# Two of the paper's worked examples give a bee a lifetime of 63 days, and so do most of its figures.
# But one 63 is a mean and the other is a *location*. To find how many bees that costs, we follow the
# paper's Section 4 from [the skew normal law](model.ipynb#main-lifetime) to whole days.

# %% tags=["imports"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import integrate, stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_close,
    assert_law,
    chance,
    measured,
    passed,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
location = 63  # location of the skew normal lifetime, in days
scales = [10, 20, 30, 40]  # scales to compare, in days
slant = -6  # slant
runs = 100_000  # simulated lifetimes in each check
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "lifetimes",
    globals(),
    usual=["location", "slant", "runs", "seed", "figure_dir"],
    scales=[(1.0, 60.0)],
)

# %% [markdown]
# <a id="figure-1"></a>
#
# ## The skew normal law
#
# Take two independent draws $Z$ and $Z'$ from the standard normal law, the bell curve with mean 0
# and standard deviation 1. The density of the absolute value $|Z|$ is the right half of a bell,
# so it is lopsided, or *skewed*. A skew normal quantity $Y$ is a weighted sum of the lopsided
# $|Z|$ and the symmetric $Z'$:
#
# <a id="eq-mixture"></a>
#
# $$
# Y = \Xi + \omega \, \frac{\alpha |Z| + Z'}{\sqrt{1 + \alpha^2}}.
# \tag{5.1}
# $$
#
# - The **slant** $\alpha$ (alpha) is the weight of the lopsided part, and is also called the
#   shape parameter. At 0, $Y$ is normal. At −6, $Y$ is nearly $\Xi - \omega |Z|$.
# - The **location** $\Xi$ (capital xi) shifts all values alike.
# - The **scale** $\omega$ (omega) stretches them. At scale 0 every value is $\Xi$.
#
# The paper writes this law as $SN(\Xi, \omega^2, \alpha)$, and takes it from [Azzalini
# (2013)](https://doi.org/10.1017/CBO9781139248891). The usual definition is by the density at
# $y$, which is a bell curve times a factor that shrinks one side of it:
#
# <a id="eq-skew-normal"></a>
#
# $$
# \frac{2}{\omega} \; \mathrm{bell}\Bigl(\frac{y - \Xi}{\omega}\Bigr) \;
# P\Bigl(Z \le \alpha \, \frac{y - \Xi}{\omega}\Bigr),
# \tag{5.2}
# $$
#
# where "bell" is the density of $Z$. From [(5.1)](lifetimes.ipynb#eq-mixture), the mean is
# $\Xi + \omega \, E|Z| \, \alpha / \sqrt{1 + \alpha^2}$, in which $E|Z|$ is about 0.8. If the two
# definitions agree, integrating $y$ times the density must give the same mean, at each scale of the
# paper's Figure 1.


# %%
def density(y, scale):
    """The skew normal density at y."""
    z = (y - location) / scale
    return 2 / scale * stats.norm.pdf(z) * stats.norm.cdf(slant * z)


lopsided = slant / np.sqrt(1 + slant**2)  # the weight of |Z|
means = location + np.array(scales) * stats.halfnorm.mean() * lopsided

integrals, rows = [], []
for scale, mean in zip(scales, means, strict=True):
    y = location + scale * np.linspace(-8, 8, 4001)  # nearly all values of Y
    integral = integrate.trapezoid(y * density(y, scale), y)
    integrals.append(integral)
    rows.append([scale, f"{mean:z.2f}", f"{integral:z.2f}"])
table(["Scale (days)", "Mean of Y, by the formula", "By integration"], rows)

# %% tags=["check"]
assert_close(integrals, means, claim="The two definitions give the same means")
assert_close(
    means, stats.skewnorm.mean(slant, location, scales), claim="So does SciPy"
)
grid = location + np.outer(np.linspace(-3, 3, 1201), scales)
assert_close(
    density(grid, np.array(scales)),
    stats.skewnorm.pdf(grid, slant, location, scales),
    claim="Our density is SciPy's skew normal density at every scale",
)
passed("Our formulas for the density and the mean agree with SciPy's.")

# %% tags=["excerpt-figure-1"]
y = location + max(scales) * np.linspace(-3, 3, 1201)
curves = {scale: density(y, scale) for scale in scales}
visible = y[np.max(list(curves.values()), axis=0) > 3e-4]  # where a curve shows

fig, ax = plt.subplots()
for scale, curve in curves.items():
    ax.plot(y, curve, label=f"scale ω = {scale:g}")
if visible[0] < 0:
    ax.axvspan(-10, 0, color="0.9", zorder=0, label="counted as 1 day")
ax.set_xlim(max(visible[0], -10), visible[-1])
ax.set(xlabel="Lifetime (days)", ylabel="Density (per day)")
ax.set_title(
    "The density of a bee's lifetime, by its scale\n"
    f"η ~ SN({location:g}, ω², {slant:g})".replace("-", "−")
)
fig.legend(loc="outside lower center", ncols=3)

columns = {f"density_scale_{scale:.15g}": curves[scale] for scale in curves}
alt = "A hump for each scale. The larger the scale, the lower and wider the hump."
chapter.show("figure-1", {"lifetime": y} | columns, alt)

# %% [markdown]
# **The paper's Figure 1.** Each curve shows how long a bee lives, at one *scale*, which sets how widely
# the lifetimes are spread. Negative values count as lifetimes of 1 day. If the curves reach below zero,
# the axis is shaded there and stops at −10.
#
# With the paper's values, a larger scale spreads the deaths out to mostly younger ages, and so it
# lowers the mean. [Try Figure 1 in the explorer](../book/explorer.md#explore-figure-1).
#
# <a id="discretisation"></a>
#
# ## From a density to whole days
#
# The model needs a whole number of days, and $Y$ can be fractional or even negative. The paper rounds
# it up, and moves anything negative to one day. So the lifetime is $\eta = \max(\lceil Y \rceil, 1)$,
# where the brackets mean rounding up. We follow this rule. The paper also says "truncated at zero",
# but that means discarding the negative values, which gives [a different
# law](audit.ipynb#truncation).
#
# Lifetimes simulated from [(5.1)](lifetimes.ipynb#eq-mixture) and this rule should follow the exact law,
# `bp.skew_normal_lifetime`.

# %%
rng = np.random.default_rng(seed)
Z, Z_prime = rng.standard_normal((2, runs, 1))
mixed = (slant * np.abs(Z) + Z_prime) / np.sqrt(1 + slant**2)
Y = location + np.array(scales) * mixed  # a column for each scale
eta = np.maximum(np.ceil(Y), 1)  # round up, to at least one day

lives = [bp.skew_normal_lifetime(location, scale, slant) for scale in scales]
rows = []
for scale, life, draws in zip(scales, lives, eta.T, strict=True):
    simulated = measured(draws.mean(), stats.sem(draws))
    rows.append([scale, f"{life.mean():.2f}", simulated, chance(life.pmf(1))])
headings = ["Scale (days)", "Exact mean of η", "Simulated mean", "Chance of η = 1"]
table(headings, rows)

# %% tags=["check"]
assert_law(eta, lives, claim="At every scale, the sample follows the exact law")
passed("The simulated lifetimes follow the package's exact law.")

# %% [markdown]
# The same draws serve for every scale, so the simulated means tend to err together. The means of
# $\eta$ exceed those of $Y$, because rounding up adds about half a day, and moving any negative
# values to one day adds more.
#
# A skew normal law has no longest value, so we cut it where less than $10^{-15}$ of the probability
# remains. That cut-off is what this book calls the longest life $K$. (The paper instead [takes 80
# days](audit.ipynb#eighty-days) as a bound on all lives.)
#
# <a id="worked-examples"></a>
#
# ## The paper's three examples
#
# The paper applies the mean formula [(2.2)](stationary_law.ipynb#eq-mean) to a healthy colony,
# then to one with fewer eggs and a lower hatch probability, then to one whose bees also die
# sooner. That formula uses only the mean of the lifetime, so we give every bee the same lifetime.

# %%
examples = [  # eggs a day, hatch probability, lifetime, the size in the paper
    (1875, 0.8, 63, 96_000),
    (1600, 0.75, 63, 76_800),
    (1600, 0.75, 50, 61_200),
]
hives, rows = [], []
for eggs, hatch, lifetime, papers_size in examples:
    hive = bp.Colony(stats.poisson(eggs), hatch, lifetime)
    hives.append(hive)
    formula = f"{eggs:,} × {hatch} × ({lifetime} + 1)"
    rows.append([formula, hive.mean_size(), papers_size])
headings = [
    "Eggs × hatch probability × (lifetime + 1)",
    "Our mean size",
    "The paper's",
]
table(headings, rows)

# %% tags=["check"]
assert_close(
    [hive.stationary().mean() for hive in hives],
    [papers_size for *_, papers_size in examples],
    claim="The means of the exact laws are the sizes that the paper prints",
)
passed("The paper's three sizes are right.")

# %% [markdown]
# These numbers confirm that the paper counts a bee on $\eta + 1$ days.
#
# ## What it means for a colony
#
# We give the first example's colony the skew normal lifetime at the first of our scales.

# %%
mean_lifetime = lives[0].mean()
mean_size = bp.Colony(stats.poisson(1875), 0.8, lives[0]).mean_size()

print(f"With location {location:g} and scale {scales[0]:g}")
print(f"  Mean lifetime: {mean_lifetime:.1f} days")
print(f"  Mean size: {mean_size:,.0f} bees")
print("With a mean lifetime of 63 days")
print(f"  Mean size: {hives[0].mean_size():,.0f} bees")

# %% [markdown]
# With the paper's values the *mean* is about a week short of the *location*. Each day of mean
# lifetime adds one day's hatch of 1,500 bees, so the colony is about 11,000 bees smaller.

# %% tags=["remove-cell"]
chapter.record(
    "mean_lifetime", mean_lifetime, "the mean lifetime at the first scale, in days"
)
chapter.record(
    "mean_size",
    mean_size,
    "the mean size of the first example's colony with that lifetime",
)
chapter.record(
    "unrounded_means",
    means,
    "the mean of the skew normal value at each scale, in days",
)
chapter.record(
    "exact_means",
    [life.mean() for life in lives],
    "the mean lifetime at each scale, once made a whole number of days",
)
chapter.record(
    "simulated_means", eta.mean(axis=0), "the same, simulated", stats.sem(eta)
)

# %% [markdown]
# ## Exercise

# %% [markdown] tags=["exercise"]
# <a id="exercise-mean-of-63"></a>
#
# **Exercise: a mean of 63 days**
#
# Keep the scale at 10 and the slant at −6. Which location gives the bees a *mean* lifetime of 63 days,
# as in the paper's first example? Use the same method at scale 50. Will the mean lifetime then be
# too high, too low, or right?

# %% [markdown] tags=["solution"]
# **Solution.** In [(5.1)](lifetimes.ipynb#eq-mixture) the weight of $|Z|$ is $-6/\sqrt{37}$, or
# −0.986, and $E|Z|$ is 0.798. So the mean of $Y$ lies 0.787 scales below the location, which is 7.87
# days. Rounding up gives half a day back. The location must therefore be 63 + 7.87 − 0.5, or about
# 70.4 days.
#
# At scale 50 the same method gives 63 + 39.35 − 0.5, or about 101.9 days. But 0 is now only two scales
# below the location, so about 4% of the values of $Y$ are negative. The paper's rule raises each of
# them to one day, which our method ignored. The mean lifetime is therefore too high: it is 63.8 days.

# %% tags=["solution"]
narrow = bp.skew_normal_lifetime(70.4, 10, -6)
wide = bp.skew_normal_lifetime(101.9, 50, -6)
print(f"Exact mean at scale 10: {narrow.mean():.1f} days")
print(f"Exact mean at scale 50: {wide.mean():.1f} days")

# %% tags=["check", "solution"]
assert_close(
    np.round([narrow.mean(), wide.mean()], 1),
    [63.0, 63.8],
    claim="To one decimal place, the exact means are 63.0 and 63.8 days",
)
passed("The exact means are those of the solution.")
