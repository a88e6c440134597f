# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Will 7,000 bees survive the winter?
#
# The paper's Discussion asks a beekeeper's question about overwintering. You count 7,000 bees in
# autumn. What would make their survival 90% likely, and do they need feeding? We answer first in the
# paper's model, where all queens are alike and a count is exact. Letting queens differ and counts err
# gives [a second answer](forecast.ipynb#survival-map). [Real hives do not bear
# out](forecast.ipynb#beside-real-hives) that extension of ours, but it shows how much rests on those
# two assumptions.

# %% tags=["imports"]
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
from scipy import special, stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_agree,
    assert_below,
    assert_close,
    assert_law,
    chance,
    date,
    look_past_horizon,
    num,
    passed,
    percent,
    say,
    table,
)
from beepaper.checks import caught_doubts

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
count = 7000  # bees counted
day = 300  # day of the year of the count
horizon = 100  # days to look ahead
peak_rate = 1500  # extra bees hatched a day at the height of the season
winter_rate = 88  # bees hatched a day all year round
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
threshold = 5000  # a colony with fewer bees is extinct
vigour_sd = 0.18  # standard deviation of the vigour of queens, from 0.01
count_error = 0.15  # standard deviation of a count's logarithm, from 0.01
survival = 0.9  # the probability of survival to aim for
delay = 21  # days before feeding yields adult bees
runs = 500  # sets the number of simulated colonies in the checks
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "forecast",
    globals(),
    usual=["peak_rate", "winter_rate", "location", "scale", "slant"]
    + ["threshold", "runs", "seed", "figure_dir"],
    count=(100, 200_000),
    day=(1, 365),
    horizon=(10, 365),
    vigour_sd=(0.01, 0.5),
    count_error=(0.01, 0.5),
    survival=(0.01, 0.999),
    delay=(0, 365),
)

# %% [markdown]
# <a id="forecast-assumptions"></a>
#
# ## What we assume
#
# The paper does not say which colony was counted, or when. Ours follows [the paper's
# year](seasons.ipynb#season-function), is counted in late October, and is watched for 100 days.
# As in the paper, it is lost if it ever has fewer than 5,000 bees. Every result below also depends
# on three numbers of our own choosing.
#
# - **In winter, 88 bees hatch a day** (`winter_rate`). The paper's colony has 100, and in the
#   paper's model it is then almost sure to survive. We lowered the rate on purpose, until the
#   colony's lowest mean size is almost exactly the threshold, so that its survival is in doubt. A
#   risk near one half is therefore our doing, and is no discovery about colonies of 7,000 bees.
# - **A count is typically wrong by 15%** (`count_error` is 0.15). That is about what we infer from
#   [one study's counts](real_colonies.ipynb#apiary-model).
# - **Queens typically differ by 18%** in how many bees they produce (`vigour_sd` is 0.18). Together
#   with that counting error, this matches the spread of the colonies in
#   [a second study](forecast.ipynb#trust).
#
# In the paper's model the last two are 0.
#
# ## In the paper's model
#
# Suppose that we count the bees on day $s$, and want the law of the size on a later day $t$. The bees
# of day $t$ are of two kinds. The *survivors* were already in the hive when we counted, and the
# *newcomers* have hatched since.
#
# As in [Theorem 3](seasons.ipynb#theorem-seasons), the batch of day $i$ has a Poisson number of eggs
# with mean $\lambda_i$ (lambda), and $p_{i,t}$ is the chance that one of those eggs is a living bee
# on day $t$.

# %% [markdown] tags=["proposition"]
# <a id="proposition-forecast"></a>
#
# **Proposition: the forecast**
#
# With daily Poisson batches, and given the count on day $s$, the size on a later day $t$ is the
# sum of two independent numbers, the survivors and the newcomers:
#
# <a id="eq-forecast"></a>
#
# $$
# \begin{aligned}
# &\mathrm{Binomial}\Bigl(\text{count}, \;
# \frac{\sum_{i \le s} \lambda_i p_{i,t}}{\sum_{i \le s} \lambda_i p_{i,s}}\Bigr) \\
# &\quad + \mathrm{Poisson}\Bigl(\sum_{s < i \le t} \lambda_i p_{i,t}\Bigr).
# \end{aligned}
# \tag{14.1}
# $$

# %% [markdown]
# **Proof.** Every bee of day $t$ either was counted on day $s$ or has hatched since.
#
# *The newcomers* come from batches after day $s$. Those batches are independent of the earlier
# ones, and so of both the count and the survivors. By Theorem 3, the number of newcomers is
# Poisson, with mean $\sum_{s < i \le t} \lambda_i p_{i,t}$.
#
# *The survivors.* A count gives the number of bees but not their ages. Before counting, split the
# bees of day $s$ into those who will be alive on day $t$ and those who will not. No [group of
# bees](joint_law.ipynb#two-days) is in both parts, and the groups are independent Poisson counts, so
# the two parts are independent Poisson counts too. The first has mean
# $\sum_{i \le s} \lambda_i p_{i,t}$, and their total has mean $\sum_{i \le s} \lambda_i p_{i,s}$.
# Given the total of two independent Poisson counts, the first is binomial, and its chance is its mean
# divided by the mean of the total. That is the binomial in [(14.1)](forecast.ipynb#eq-forecast).
# $\blacksquare$
#
# The fraction in the binomial is the share of the counted bees that we expect to live until day
# $t$. It falls to 0 within one lifetime, and from then on the count is forgotten.
#
# `bp.forecast` applies the proposition. We print its doubts, if it finds the count unlikely.

# %%
rng = np.random.default_rng(seed)
season = peak_rate * bp.seas(range(1, 366))
hatched = season + winter_rate  # the hatching rate on each day of the year
life = bp.skew_normal_lifetime(location, scale, slant)
year = bp.SeasonalColony(stats.poisson(hatched), hatch=1, lifetime=life)

with caught_doubts() as doubts:
    alike = bp.forecast(year, day, count)  # all queens are alike
print(f"Usual size on {date(day)}: {alike.expected.mean():,.0f}")
print(f"Counted: {count:,}", *doubts, sep="\n")

# %% [markdown]
# The table sets the mean ± the standard deviation of [(14.1)](forecast.ipynb#eq-forecast) beside the
# package's.


# %%
def mean_alive(first, last, t):
    """The mean number of bees that hatch on days first to last and live to day t."""
    born = np.arange(first, last + 1)
    return hatched[(born - 1) % 365] @ life.sf(t - born - 1)


watched = range(day, day + horizon + 1)
oldest = day - life.support()[1]  # no counted bee hatched before this day
usual_size = mean_alive(oldest, day, day)
lasts = np.array([mean_alive(oldest, day, t) for t in watched]) / usual_size
newcomers = np.array([mean_alive(day + 1, t, t) for t in watched])

mean = count * lasts + newcomers  # of the binomial plus the Poisson
variance = count * lasts * (1 - lasts) + newcomers
alike_laws = [alike.on_day(t) for t in watched]

rows = []
for ahead in horizon // 10, horizon // 3, horizon:
    law = alike_laws[ahead]
    ours = f"{mean[ahead]:,.0f} ± {variance[ahead] ** 0.5:,.0f}"
    packages = f"{law.mean():,.0f} ± {law.std():,.0f}"
    rows.append([ahead, f"{lasts[ahead]:.0%}", ours, packages])
table(["Days ahead", "Counted bees alive", "Formula", "Package"], rows)

# %% tags=["check"]
assert_close(
    [[law.mean(), law.var()] for law in alike_laws],
    np.transpose([mean, variance]),
    1e-8,
    claim="On every day, the mean and variance from `bp.forecast` equal those of the proposition",
)
passed("On every day, `bp.forecast` has the proposition's mean and variance.")

# %% [markdown]
# The *risk* is the chance that the colony is lost on a day that we watch. We estimate it by [the
# previous chapter's method](rare_extinction.ipynb), and watch the day of the count too, since a
# colony may be too small already.


# %%
def risk_of(outlook, error=0.005, days=watched):
    """A standard error of 0.005 is the most that leaves a whole percentage known."""
    return bp.extinction_probability(
        outlook, days, threshold, rel_error=0.1, abs_error=error, seed=rng
    )


risk_alike = risk_of(alike, error=0.003)
print("Risk in the paper's model:", chance(risk_alike))
if risk_alike.note:
    print(risk_alike.note)

# %% [markdown]
# <a id="trust"></a>
#
# In the paper's model, the counts of colonies kept alike would be Poisson. The 24 untreated colonies
# of [Minucci et al. (2021)](https://github.com/JeffreyMinucci/bee_neonic_abc), in July, vary far
# more.

# %%
real_mean, real_sd = 17_182, 4_068  # adults, from the study's published data
poisson_sd = real_mean**0.5
print(f"Mean size: {real_mean:,}")
print(f"Standard deviation, real: {real_sd:,}")
print(f"  in the paper's model: {poisson_sd:.0f}")
print(f"  ratio: {real_sd / poisson_sd:.0f}")

# %% [markdown]
# <a id="vigour"></a>
#
# ## Colonies that differ, and counts that err
#
# We add two sources of variation to the paper's model. First, each colony has a *vigour* $G$, which
# multiplies its hatching rate on every day. It stands for the queen's quality, and is a *gamma random
# effect*: it is drawn once for each colony, from a gamma law, and never changes. A gamma law with
# *shape* $a$ and *rate* $b$ has a density proportional to $g^{a-1} e^{-bg}$, and the mean $a / b$. We
# give the shape and the rate the same value $k$. The mean vigour is then 1, and its standard
# deviation, `vigour_sd`, is $1 / \sqrt k$.
#
# Second, a beekeeper counts by eye, and errs by more in a larger hive. So let the count be the true size
# $N$ times $e^{\varepsilon Z}$, where $Z$ is standard normal and $\varepsilon$ (epsilon) is `count_error`.
#
# A high count may now mean a good queen, who will still be laying when the counted bees are dead. So the
# count tells us about the newcomers as well as the survivors. Bayes' rule says how much. It turns the
# *prior*, the law of $N$ and $G$ before the count, into the *posterior*, their law given the count.

# %% [markdown] tags=["proposition"]
# <a id="proposition-vigour"></a>
#
# **Proposition: the forecast with vigour**
#
# Let a colony have daily Poisson batches and a gamma vigour $G$, and let $m > 0$ be its *usual size*
# on day $s$, which is its mean size if $G = 1$. Let $\varepsilon \ge 0$, and let $Z$ be independent of
# the vigour and of all the colony's eggs and lifetimes. Given a count $c > 0$ on day $s$:
#
# 1. If $\varepsilon = 0$, the true size $N$ is $c$. Otherwise it is at least 1, and for $n \ge 1$ the
#    chance that $N = n$ is proportional to
#
#    $$
#    \frac{\Gamma(k + n)}{n!} \Bigl(\frac{m}{k + m}\Bigr)^n e^{-(\log c - \log n)^2 / 2\varepsilon^2}.
#    $$
#
# 2. Given also that $N = n$, the vigour is gamma with shape $k + n$ and rate $k + m$.
# 3. Given both $N$ and $G$, [(14.1)](forecast.ipynb#eq-forecast) holds with $N$ in place of the
#    count, and with the Poisson mean multiplied by $G$.

# %% [markdown]
# Here $\Gamma$ is the gamma function, $\Gamma(a) = \int_0^\infty x^{a-1} e^{-x} \, dx$.
#
# **Proof.** We first suppose that we know the true size, and bring in the count at the end.
#
# *The forecast, given the size and the vigour.* Given $G = g$, we have the paper's colony with every
# $\lambda_i$ multiplied by $g$, so [(14.1)](forecast.ipynb#eq-forecast) applies. The factor $g$
# cancels between the top and the bottom of the binomial's chance, and it stays in the Poisson mean.
# This is part 3.
#
# *The vigour, given the size.* Given $G = g$, the size on day $s$ is Poisson with mean $gm$, so it
# equals $n$ with chance $e^{-gm} (gm)^n / n!$. Multiply this by the density of the vigour, which is
# proportional to $g^{k-1} e^{-kg}$. Apart from a constant that involves neither $n$ nor $g$, the
# joint law of the size and the vigour is
#
# $$
# \frac{m^n}{n!} \times g^{k + n - 1} e^{-(k + m) g}.
# $$
#
# Once $n$ is known, only the factor after the $\times$ varies. It is proportional to the gamma
# density with shape $k + n$ and rate $k + m$. This is part 2.
#
# *The size, before the count.* To find the chance that $N = n$ whatever the vigour, we integrate
# the joint law over $g$. The factor after the $\times$ is not itself a density, since it has not
# been scaled to have an integral of 1. Substituting $x = (k + m) g$ gives
#
# $$
# \int_0^\infty g^{k + n - 1} e^{-(k + m) g} \, dg = \frac{\Gamma(k + n)}{(k + m)^{k + n}}.
# $$
#
# Multiply by $m^n / n!$, and drop $(k + m)^{-k}$, which is the same for every $n$. What remains is
# the first two factors of part 1. They are those of a *negative binomial* law.
#
# *The count.* If $\varepsilon = 0$, the count is the size, and we are done. So let $\varepsilon > 0$.
# An empty hive gives a count of 0, so $c > 0$ rules out $n = 0$. Given $N = n \ge 1$,
# the logarithm of the count is $\log n + \varepsilon Z$. Since $Z$ is independent of the colony, this
# is normal with mean $\log n$ and standard deviation $\varepsilon$. By Bayes' rule we multiply the
# chance of $n$ by that normal density at $\log c$, which gives the last factor of part 1. This
# factor involves neither the vigour nor the later sizes. So once $N$ is known the count adds
# nothing, and parts 2 and 3 still hold. $\blacksquare$
#
# To forecast, we average the law in part 3 over the posterior of parts 1 and 2. `bp.forecast` does
# this when it is given the two spreads, `vigour_sd` and `count_error`. From here on we carry both
# models.

# %%
DIFFER, PAPERS = "colonies differ", "the paper's model"
LARGEST = 500_000  # bees
peak_size = max(alike.population.mean(t) for t in range(day, day + 365))
too_large = peak_size > LARGEST

spreads = {"vigour_sd": vigour_sd, "count_error": count_error}
models = {PAPERS: {}} if too_large else {DIFFER: spreads, PAPERS: {}}
with caught_doubts() as doubts:
    outlook = alike if too_large else bp.forecast(year, day, count, **spreads)
laws = [outlook.on_day(t) for t in watched]
means = np.array([law.mean() for law in laws])

today = laws[0]  # the law of the true size, N
print(f"Mean true size: {today.mean():,.0f}")
print(f"Its standard deviation: {today.std():,.0f}")

# %% [markdown]
# Here is the proposition, part by part, for the mean size.

# %%
if not too_large:
    k, m = vigour_sd**-2, usual_size

    # Part 1. We add logarithms, since the factors themselves would overflow.
    n = np.arange(1, 2 * today.support()[1])
    logs = special.gammaln(k + n) - special.gammaln(n + 1) + n * np.log(m / (k + m))
    logs -= np.log(count / n) ** 2 / (2 * count_error**2)
    mean_size = n @ special.softmax(logs)  # which makes chances that add up to 1

    mean_vigour = (k + mean_size) / (k + m)  # part 2: the shape over the rate
    mean_with_vigour = mean_size * lasts + mean_vigour * newcomers  # part 3

    print(f"Mean vigour: {mean_vigour:.3f}")
    rows = [[t, mean_with_vigour[t], means[t]] for t in (0, horizon // 3, horizon)]
    table(["Days ahead", "Mean size, by the formula", "Package"], rows)

# %% tags=["check"]
if not too_large:
    assert_close(
        means,
        mean_with_vigour,
        1e-7,
        claim="On every day, the mean from `bp.forecast` equals that of this proposition",
    )
paths = outlook.simulate(horizon, 5 * runs, rng)
assert_law(paths, laws[1:], claim="Simulated colonies follow each day's law")
passed("The forecast agrees with its formula, and with simulated colonies.")

# %% [markdown]
# What does our count, or a count half as large again, teach us about the true size?

# %%
larger_count = round(1.5 * count)
if not too_large:
    with caught_doubts():  # this count is ours, not the reader's
        larger = bp.forecast(year, day, larger_count, **spreads)
    true_size = {
        "prior": outlook.expected,
        f"posterior, given {count:,}": today,
        f"posterior, given {larger_count:,}": larger.on_day(day),
    }
    ends = [law.ppf([1e-4, 1 - 1e-4]) for law in true_size.values()]
    sizes = np.unique([np.linspace(*pair, 150, dtype=int) for pair in ends])
    chances = {name: law.pmf(sizes) for name, law in true_size.items()}

    fig, ax = plt.subplots()
    for name, style in zip(chances, ["k:", "C0-", "C2--"], strict=True):
        ax.plot(sizes, chances[name], style, label=name)
    for counted, style in (count, "C0^"), (larger_count, "C2^"):
        ax.plot(counted, 0, style, clip_on=False, zorder=3)
    ax.set(xlabel="True size (bees)", ylabel="Probability of each size")
    ax.set_ylim(bottom=0)
    ax.set_title(f"The true size on {date(day)}")
    to_vigour_and_back = (lambda n: (k + n) / (k + m), lambda g: g * (k + m) - k)
    ax.secondary_xaxis("top", to_vigour_and_back).set_xlabel("Mean vigour")
    fig.legend(loc="outside lower center", ncols=2)

    when = [
        "before counting",
        *(f"after counting {c:,}" for c in (count, larger_count)),
    ]
    data = {"true size": sizes} | dict(zip(when, chances.values(), strict=True))
    data["counts"] = [count, larger_count]
    alt = (
        "Three curves of the chance of each true size: a prior and two posteriors."
    )
    chapter.show("belief", data, alt)

# %% [markdown]
# **The prior and two posteriors.** Each curve is a law of the true size, and the triangles mark the two
# counts. The upper scale turns a true size into a mean vigour, by part 2 of the proposition.
#
# With the default values, a posterior is narrower than the prior, and moves only part of the way to the
# count, since the count may be wrong.
#
# <a id="survival-map"></a>
#
# ## The answer
#
# With an uncertain true size, the risk includes the chance that the colony is too small already.

# %%
risks = {PAPERS: risk_alike}
if not too_large:
    risks[DIFFER] = risk_of(outlook, error=0.001)
already_lost = today.cdf(threshold - 1)

print(f"Counted: {count:,} bees on {date(day)}")
print(f"Risk of under {threshold:,} within {horizon} days")
for model in models:
    print(f"  {model}: {chance(risks[model])}")
print("Too small already:", percent(already_lost))

# %% [markdown]
# With the default values the colony is more likely than not to be lost, in either model, so its 7,000
# bees are far from enough for a 90% chance. Any warning about your own values appears here.

# %% tags=["hide-input"]
if too_large:
    say(f"""
        **This colony is too large to forecast with vigour.** Its mean size reaches
        {num(peak_size)} bees, and this chapter's limit is {LARGEST:,}. Its curves and results for
        colonies that differ are left out. Its sizes, risks and feeding are those of the
        paper's model, which has no `vigour_sd` or `count_error`. The last figure has small
        colonies of its own.
    """)
fewest, most = today.ppf([0.05, 0.95])
if not fewest <= count <= most:
    remedy = (
        "If you trust the count, lower `count_error`."
        if count_error > 0.01
        else "`count_error` can go no lower, so if you trust the count, change the laying or the "
        "lifetime to bring the usual size nearer to it."
    )
    say(f"""
        **The model overrules the count.** It weighs the {count:,} against the usual size of
        {num(outlook.expected.mean())}, and takes the true size for {num(today.mean())}. Its 90%
        interval, from {fewest:,.0f} to {most:,.0f}, leaves the count out, and the risk rests on
        that posterior. {remedy}
    """)
for doubt in doubts:
    say(f"**The count does not fit this colony:** {doubt}.")
look_past_horizon(outlook, watched[-1])

# %% [markdown]
# Nobody knows a real colony's laying or lifetime exactly. So we make each of them a tenth too high or too
# low, in all four combinations.


# %%
def outlook_if(count=count, winter_rate=winter_rate, laying=1, lives=1, **spreads):
    """The forecast with some things changed. With no spreads, it is the paper's."""
    batches = stats.poisson(laying * (season + winter_rate))
    lifetime = bp.skew_normal_lifetime(lives * location, lives * scale, slant)
    colony = bp.SeasonalColony(batches, 1, lifetime)
    with caught_doubts():  # these counts and colonies are ours, not the reader's
        return bp.forecast(colony, day, count, **spreads)


errors = list(product([0.9, 1.1], repeat=2))
rows = [[f"× {laying}", f"× {lives}"] for laying, lives in errors]
for its_spreads in models.values():
    for row, (laying, lives) in zip(rows, errors, strict=True):
        wrong = outlook_if(laying=laying, lives=lives, **its_spreads)
        row.append(percent(risk_of(wrong)))
table(["Laying", "Lifetime", *(f"Risk, {model}" for model in models)], rows)

# %% [markdown]
# With the default values, such errors swing the paper's model from near safety to near certain loss,
# because it knows each day's size almost exactly. With vigour the doubt is about which colony we
# have, and the risk moves by only about 15 points. The range that holds each day's size with
# probability 90% shows the difference.

# %%
laws_in = {DIFFER: laws, PAPERS: alike_laws}
bands = {}
print("Mean width of the 90% range")
for model in models:
    low, high = np.transpose([law.ppf([0.05, 0.95]) for law in laws_in[model]])
    bands[model] = low, high
    print(f"  {model}: {np.mean(high - low):,.0f} bees")

lowest_mean, lowest_day = means.min(), watched[means.round(3).argmin()]
print(f"Lowest mean size: {num(lowest_mean)}, on {date(lowest_day)}")

# %%
# The upper band is opaque, so that the two do not mix into a third colour.
FILLS = {DIFFER: {"color": "C0", "alpha": 0.25}, PAPERS: {"color": "C1"}}
mean_label = f"mean in {PAPERS}" if too_large else f"mean when {DIFFER}"
data = {"day": watched, mean_label: means, "threshold": threshold}

fig, ax = plt.subplots()
for model, (low, high) in bands.items():
    ax.fill_between(watched, low, high, linewidth=0, label=model, **FILLS[model])
    data |= {f"{model}, 5%": low, f"{model}, 95%": high}
ax.plot(watched, means, label=mean_label)
ax.axhline(threshold, color="black", linestyle=":", label="threshold")
ax.set_ylabel("Size (bees)")
ax.set_title(f"Forecast from a count of {count:,} bees on {date(day)}")
fig.legend(loc="outside lower center", ncols=2)

alt = "The mean size by date, with a band for each model and a dotted threshold."
chapter.show("forecast", data, alt, months=True)

# %% [markdown]
# **The forecast.** The solid line is the mean size, and each band holds a day's size with probability 90%.
#
# ### What if the count had been different?
#
# We change only the number that was counted, and also find which counts are plausible in the paper's
# model.

# %%
counts = [round(count * eighths / 8) for eighths in (5, 6, 7, 8, 9, 10, 12)]
by_count = {}
for model, its_spreads in models.items():
    by_count[model] = [
        risks[model] if n == count else risk_of(outlook_if(n, **its_spreads))
        for n in counts
    ]
columns = [map(percent, column) for column in by_count.values()]
headings = ["Bees counted", *(f"Risk, {model}" for model in models)]
table(headings, zip([f"{n:,}" for n in counts], *columns, strict=True))

plausible = alike.expected.ppf([1e-6, 1 - 1e-6])
print("Plausible counts in the paper's model:")
print(f"  {plausible[0]:,.0f} to {plausible[1]:,.0f}")


# %%
def columns_of(model, risks):
    """The risks on one curve, and their errors, for the figure's file."""
    return {
        f"risk, {model}": [risk.value for risk in risks],
        f"risk, {model}, standard error": [risk.stderr for risk in risks],
    }


STYLES = {DIFFER: "C0o-", PAPERS: "C1o--"}
data = {"bees counted": counts}

fig, ax = plt.subplots()
for model, curve in by_count.items():
    percentages = [100 * risk.value for risk in curve]
    ax.plot(counts, percentages, STYLES[model], label=model)
    data |= columns_of(model, curve)
ax.axvspan(*plausible, color="0.85", zorder=0, label=f"plausible in {PAPERS}")
ax.set(xlabel="Bees counted", ylabel="Risk (%)", ylim=(-3, 103))
ax.set_title(f"The risk within {horizon} days of a count on {date(day)}")
fig.legend(loc="outside lower center", ncols=2)

data["plausible counts in the paper's model, from and to"] = plausible
alt = "The risk against the count, with a curve for each model and a grey strip."
chapter.show("risk-by-count", data, alt)

# %% [markdown]
# **The risk for each count.** There is a curve for each model. In the paper's model, a count beyond
# either end of the grey strip has a chance of at most one in a million.
#
# With the default values, a low count is fatal in the paper's model, but a high one hardly helps,
# because spare bees are nearly all dead by the winter's low point. Only one of these counts is inside
# the strip, however. A beekeeper who made another should doubt that model's laying or lifetime.
#
# With vigour, spare bees are evidence of a good queen, so the risk keeps falling as the count rises.
# Above the usual size, nearly all of that fall comes from our assumption that vigour lasts.
#
# <a id="feeding"></a>
#
# ### Is feeding needed?
#
# The model has no food in it, so it cannot say how many more bees a feed would yield. It can say how
# many would be needed. We search for the smallest addition to every day's hatching rate that meets
# the target of 90% survival.
#
# An egg takes about three weeks to become an adult, and a colony may be lost before then. So we
# search with and without that delay.


# %%
def extra_needed(outlook, wait):
    with caught_doubts():  # if nothing can help, the answer is infinite
        return bp.extra_bees_needed(
            outlook, watched, survival, wait, threshold=threshold, seed=rng
        )


def amount(extra):
    return "no amount can help" if np.isinf(extra) else num(extra, digits=2)


waits = sorted({0, delay})
starts = {delay: f"after {delay} days", 1: "after a day", 0: "at once"}
needed = {wait: extra_needed(outlook, wait) for wait in waits}
print(f"Extra bees a day for {100 * survival:g}% survival")
for wait in waits:
    print(f"  {starts[wait]}: {amount(needed[wait])}")

# %% [markdown]
# Those answers are for colonies that differ, some of which are lost before help comes.

# %%
before_help = {wait: risk_of(outlook, 0.003, watched[: wait + 1]) for wait in waits}
print("Lost before help, if extra bees hatch")
for wait in waits:
    print(f"  {starts[wait]}: {percent(before_help[wait])}")

# %% [markdown]
# With the default values, a fifth more than the winter's 88 bees a day would be enough, if they hatched
# at once. But over a fifth of the colonies are lost within the three weeks, and our target allows only a
# tenth. What does the paper's model need?

# %%
needed_alike = needed[delay] if too_large else extra_needed(alike, delay)
print("Extra bees a day in the paper's model")
print(f"  {starts[delay]}: {amount(needed_alike)}")

# %% [markdown]
# With the default values, that model asks very little, since it is sure that the colony will last until
# help comes. To check the first search, we simulate colonies with the extra bees that it found.

# %% tags=["remove-cell"]
# A colony that is too large lacks the results for colonies that differ.
chapter.record(
    "risk",
    risks.get(DIFFER),
    "the chance of being below the threshold on any day from the count to the horizon",
    np.nan,
)
chapter.record("risk_alike", risk_alike, "the same in the paper's model")
chapter.record(
    "true_size",
    None if too_large else today.mean(),
    "the mean true size on the day of the count",
)
chapter.record(
    "lowest_mean",
    None if too_large else lowest_mean,
    "the lowest mean size, in bees",
)
chapter.record(
    "extra_at_once",
    None if too_large else needed[0],
    "the extra bees needed a day, by a random search; empty if none can help",
)
chapter.record(
    "extra_after_delay",
    None if too_large else needed[delay],
    "the same if they start after the delay",
)
chapter.record(
    "extra_alike", needed_alike, "the same, after the delay, in the paper's model"
)
chapter.record(
    "risk_before_help",
    None if too_large else before_help[delay],
    "the risk that remains with any number of extra bees after the delay",
    np.nan,
)

# %% tags=["check"]
target = 1 - survival
for wait, extra in needed.items():
    if np.isinf(extra):
        continue
    helped = outlook.with_extra_bees(extra, wait).simulate(horizon, 10 * runs, rng)
    lost = (helped.min(axis=1) < threshold).mean()
    # The search is good to about a fiftieth of the risk, as a standard error.
    error = np.hypot(0.02 * target, np.sqrt(survival * target / len(helped)))
    if extra > 0:
        # The paths begin after the count, whose day adds at most `already_lost`.
        assert_agree(
            np.clip(target, lost, lost + already_lost),
            target,
            error,
            claim=f"With the extra bees needed {starts[wait]}, simulated colonies have the target "
            "risk, allowing for those that are too small when counted",
        )
    else:
        assert_below(
            lost,
            target + 5.5 * error,
            claim="With no extra bees, simulated colonies have at most the target risk",
        )
if np.isfinite(needed[0]):
    passed("Simulated colonies that get the extra bees needed meet the target.")

# %% [markdown]
# <a id="our-choices"></a>
#
# ## How much rests on our choices
#
# None of [our three numbers](forecast.ipynb#forecast-assumptions) is known for your hive. So we lower
# and raise each in turn. The *early risk* is the chance that the colony is lost during the delay.


# %%
def lower_and_higher(spread):
    others = np.clip([spread / 3, 2 * spread], 0.01, 0.5).round(2)
    return [other for other in others if other != spread]


STEP = 12  # bees a day, which takes our winter rate to the paper's
leaner, richer = max(winter_rate - STEP, winter_rate / 2), winter_rate + STEP
changes = [
    *({"vigour_sd": other} for other in lower_and_higher(vigour_sd)),
    *({"count_error": other} for other in lower_and_higher(count_error)),
    {"winter_rate": leaner},
    {"winter_rate": richer},
    {"winter_rate": richer, "vigour_sd": lower_and_higher(vigour_sd)[0]},
]

if not too_large:
    answers = []
    rows = [["None", percent(risks[DIFFER]), percent(before_help[delay])]]
    for change in changes:
        changed = outlook_if(**spreads | change)
        whole, early = risk_of(changed), risk_of(changed, days=watched[: delay + 1])
        answers.append((whole, early))
        label = " and ".join(
            f"`{name}` {value:g}" for name, value in change.items()
        )
        rows.append([label, percent(whole), percent(early)])
    table(["Change", "Risk", "Early risk"], rows)

# %% [markdown]
# **The winter rate, which we chose, moves the risk most.** With the default values the risk hardly moves
# with `vigour_sd`, but only because we put the mean at the threshold, where about half of the colonies
# fall short whatever their spread. At the paper's winter rate, in the last two rows, the spread matters
# greatly.
#
# **"No amount can help" is a verdict on our assumptions, and not on feeding.** If the count is more
# careful, or queens are more alike, the early risk is under a tenth, and extra bees can come in time.
#
# <a id="slope"></a>
#
# ## The cliff becomes a slope
#
# [The paper's Figure 4](extinction.ipynb#figure-4) is a cliff because all colonies with one rate have
# almost the same size. We repeat it, at the paper's lifetime and threshold, for colonies that differ.
# The risk is then roughly the share of queens who are too weak to keep a colony above the threshold.

# %%
papers_life = bp.skew_normal_lifetime(63, 10, -6)


def months_risk(rate, vigour_sd):
    hive = bp.Colony(stats.poisson(rate), 1, papers_life)
    uncounted = bp.forecast(hive, day=1, count=None, vigour_sd=vigour_sd)
    return bp.extinction_probability(
        uncounted, range(1, 31), 5000, rel_error=0.1, abs_error=0.005, seed=rng
    )


slope = {rate: months_risk(rate, vigour_sd) for rate in range(60, 141, 10)}
cliff = {rate: months_risk(rate, 0) for rate in (60, *range(86, 94), 140)}
for model, curve, rates in (DIFFER, slope, (70, 130)), (PAPERS, cliff, (88, 91)):
    print(f"Risk, {model}")
    for rate in rates:
        print(f"  {rate} bees a day: {percent(curve[rate])}")

# %%
fig, ax = plt.subplots()
data = {}
for model, curve in (DIFFER, slope), (PAPERS, cliff):
    percentages = [100 * risk.value for risk in curve.values()]
    ax.plot(list(curve), percentages, marker=".", label=model)
    data[f"bees a day, {model}"] = list(curve)
    data |= columns_of(model, curve.values())
ax.set(xlabel="Bees hatched a day, at vigour 1", ylabel="Risk (%)")
ax.set_title("The risk of falling below 5,000 bees within 30 days")
fig.legend(loc="outside lower center", ncols=2)

alt = "Two curves of the risk against the hatching rate, with and without vigour."
chapter.show("cliff-and-slope", data, alt)

# %% [markdown]
# **The paper's Figure 4, with and without vigour.** Each dot is a month's risk for a colony that nobody
# has counted.
#
# With the default spread it takes dozens more bees a day to remove most of the risk, where the
# paper's model needs three.
#
# <a id="beside-real-hives"></a>
#
# ## Do real hives bear it out?
#
# They do not. With vigour and the default values, a colony counted at 10,500 bees is nearly safe. Yet
# in one study, [most hives of about that size](real_colonies.ipynb#two-answers) in November were
# below the threshold by February. They had mites, and all shared one winter.

# %% [markdown] tags=["warning"]
# **How far to trust it**
#
# Vigour fails [three tests](real_colonies.ipynb#lasting-size) on that study, so this is no forecast
# for a real hive. What survives is that colonies differ widely, and that a larger one in autumn tends
# to be larger in February.
#
# The model still has no mites, stores, bad winters or [winter bees](seasons.ipynb#winter-bees),
# though [the hive report](hive_report.ipynb) can add the last.

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# <a id="exercise-more-counted"></a>
#
# **Exercise: what is a counted bee worth?**
#
# In the paper's model, every bee stays exactly 60 days, and the hatching is steady. You count 1,200 bees more than
# you expected. By how much does that raise the mean forecast for 20 days later, and for 60?

# %% [markdown] tags=["solution"]
# **Solution.** All ages from 0 to 59 are equally likely. A counted bee is alive 20 days later if
# her age is under 40, which has probability $\frac23$. So the forecast rises by
# $\frac23 \times 1{,}200 = 800$ bees. After 60 days every counted bee is dead, and the count makes
# no difference.

# %% tags=["check", "solution"]
steady = bp.Colony(stats.poisson(2000), hatch=1, lifetime=59)
usual, more = (bp.forecast(steady, 1, bees) for bees in (120_000, 121_200))
assert_close(
    [more.on_day(1 + n).mean() - usual.on_day(1 + n).mean() for n in (20, 60)],
    [800, 0],
    1e-5,
    claim="The forecasts from `bp.forecast` rise by 800 bees after 20 days, and by none after 60",
)
passed("The package's forecasts rise by those amounts.")

# %% [markdown] tags=["exercise"]
# <a id="exercise-good-queen"></a>
#
# **Exercise: a count that is never forgotten**
#
# At vigour 1, a colony hatches 100 bees a day all year, and every bee stays exactly 60 days. Queens
# differ, with a `vigour_sd` of 0.2. You count 7,200 bees with no error, so $\varepsilon = 0$. What is the
# colony's mean vigour now? What is its mean size 60 days later, and a year later? Compare the
# paper's model, and say which answer you would believe.

# %% [markdown] tags=["solution"]
# **Solution.** The usual size is $m = 100 \times 60 = 6{,}000$, and $k = 1 / 0.2^2 = 25$. By part 1 of
# [the proposition](forecast.ipynb#proposition-vigour), $N = 7{,}200$. By part 2, the vigour's posterior
# is then gamma, and its mean is its
# shape over its rate:
#
# $$
# \frac{k + n}{k + m} = \frac{7{,}225}{6{,}025} \approx 1.199.
# $$
#
# This is almost $n / m = 1.2$. The prior counts for only $k = 25$ bees, against the
# thousands that we have seen.
#
# After 60 days there are no survivors. By part 3 the newcomers have mean $6{,}000 \, G$, which
# averages to about 7,195 bees. A year later the answer is the same, because the vigour never
# changes. The paper's model puts the 1,200 spare bees down to luck, and forecasts 6,000 on both
# days. So one model forgets the count entirely, and the other never forgets any of it. Neither is
# to be believed: [real hives](real_colonies.ipynb#lasting-size) lie between the two.

# %% tags=["check", "solution"]
small = bp.Colony(stats.poisson(100), hatch=1, lifetime=59)
with caught_doubts():  # the paper's model finds this count all but impossible
    both = [bp.forecast(small, 1, 7200, vigour_sd=spread) for spread in (0.2, 0)]
assert_close(
    [[model.on_day(1 + n).mean() for n in (60, 365)] for model in both],
    [2 * [6000 * 7225 / 6025], [6000, 6000]],
    1e-7,
    claim="On both days, `bp.forecast` gives a mean of 7,195 bees with vigour, and 6,000 without",
)
passed("The package gives both models' answers.")
