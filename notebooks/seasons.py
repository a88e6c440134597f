# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Theorem 3: the seasons
#
# A real queen lays over a thousand eggs a day in June and few in December, so her colony is never
# stationary. Does it converge to one yearly pattern? Theorem 3 says that it does, and gives the law of
# the size on every day of the year.

# %% tags=["imports"]
from calendar import month_abbr

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.ticker import LogLocator
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_below,
    assert_close,
    assert_law,
    assert_mean,
    date,
    measured,
    num,
    passed,
    say,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
peak_rate = 1500  # extra bees hatched a day at the height of the season
winter_rate = 100  # bees hatched a day all year round
season = []  # your own season, as 2 to 365 shares of the peak; empty for the paper's
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
locations = [50, 60, 70, 80]  # locations compared in Figure 2
scales = [0, 10, 30, 50]  # scales compared in Figure 6a
slants = [-20, -6, -1, 0]  # slants compared in Figure 6b
peak_rates = [1200, 1500, 1800]  # peak rates compared in Figure 6c
winter_location = 150  # location of the lifetime of a winter bee, in days
runs = 500  # simulated colonies in each check
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "seasons",
    globals(),
    usual=["peak_rate", "season", "location", "scale", "slant"]
    + ["runs", "seed", "figure_dir"],
    winter_rate=(0.0, 20_000.0),
    locations=[(1.0, 400.0)],
    scales=[(0.0, 60.0)],
    slants=[(-50.0, 50.0)],
    peak_rates=[(0.0, 20_000.0)],
    winter_location=(1.0, 400.0),
)

# %% [markdown]
# ## A year in miniature
#
# Let a "year" be a week. Ten bees hatch every day, except on its fourth and fifth days. Every
# bee has lifetime 2, so she is in the hive on three days. The size on a day is then the number
# hatched on that day and the two before. The hive starts empty.

# %%
week = [10, 10, 10, 0, 0, 10, 10]  # bees hatched on each day
miniature = bp.SeasonalColony(eggs=week, hatch=1, lifetime=2)
sizes = miniature.simulate(days=21)[0]  # nothing is random here
print("Sizes on days 1 to 10:", sizes[:10])

# %% tags=["hide-input"]
three_weeks, pattern = range(1, 22), np.tile(sizes[-7:], 3)

fig, (above, below) = plt.subplots(2, sharex=True)
above.bar(three_weeks, 3 * week, color="C5")
above.bar([-1, 0], week[-2:], fill=False, edgecolor="0.35", linestyle=":")
for day in 1, 8, 15:
    above.axvspan(day - 2.5, day + 0.5, color="C1", alpha=0.2, lw=0, zorder=0)
    above.text(day - 1, 11, f"day {day}", ha="center")
above.set(ylabel="Bees hatched", ylim=(0, 13.5), yticks=[0, 10])
above.set_title("Three weeks from an empty hive,\nwith bees that stay three days")
below.plot(three_weeks, sizes, "o-", markersize=4, label="from an empty hive")
below.plot(three_weeks, pattern, label="repeating pattern")
below.set(
    xlabel="Day", xticks=[1, 3, 8, 15, 21], ylabel="Size (bees)", ylim=(0, 34)
)
fig.legend(loc="outside lower center", ncols=2)

columns = {"day": three_weeks, "hatched": 3 * week, "size": sizes}
columns |= {"repeating_pattern": pattern}
columns |= {"day_before_start": [-1, 0], "hatched_before_start": week[-2:]}
alt = (
    "Above, bars of the bees hatched repeat every week, and windows of three days "
    "end on days 1, 8 and 15. Below, the size starts under the repeating pattern "
    "and joins it on day 3."
)
chapter.show("year-in-miniature", columns, alt)

# %% [markdown]
# **A week that repeats.** The size on a day adds up the bars in a window of three days. The windows for
# days 8 and 15 hold the same bars. The window for day 1 reaches back before the start, so it lacks the
# two hollow bars.
#
# After two days the size repeats every week. Theorem 3 extends this to random batches and lifetimes.
#
# ## The statement
#
# Let there be a batch every day, so that batch $i$ is the batch of day $i$. Each day has its own law
# for the eggs $\zeta_i$, with [generating function](batch_laws.ipynb) $\psi_i$, its own hatch
# probability $r_i$, and its own law for the lifetime $\eta_i$. All three repeat every $D$ days, and
# for a year $D = 365$.
#
# An egg of day $i$ is a living bee on a day $n \ge i$ with probability
#
# $$
# p_{i,n} = r_i \, P(\eta_i \ge n - i).
# $$

# %% [markdown] tags=["theorem"]
# <a id="theorem-seasons"></a>
#
# **The paper's Theorem 3**
#
# If no lifetime exceeds $K$ days, then from day $K + 1$ on the law of the size $M_n$ repeats
# every $D$ days. Its generating function and its mean are
#
# <a id="eq-seasonal"></a>
#
# $$
# \begin{aligned}
# E z^{M_n} &= \prod_{i=n-K}^{n} \psi_i\bigl(1 + p_{i,n}(z - 1)\bigr), \\
# E M_n &= \sum_{i=n-K}^{n} p_{i,n} \, E\zeta_i .
# \end{aligned}
# \tag{6.1}
# $$
#
# If every batch is Poisson, so is $M_n$.

# %% [markdown]
# The paper calls the day $n + lD$, and writes $1 - F_{\eta,i}(n + lD - i - 1)$ for the chance of
# living until then. It uses [the characteristic function](batch_laws.ipynb#corollary-cf), with
# $z = e^{\mathrm i t}$, and its proof is in Appendix C. The Poisson case has a counterpart in
# continuous time, the *infinite-server queue*, whose customers arrive at a varying rate and, like
# bees, stay for independent times ([Eick, Massey and Whitt,
# 1993](https://doi.org/10.1287/opre.41.4.731)).
#
# <a id="seasons-proof"></a>
#
# ## The proof
#
# **Only a window matters.** A bee hatched before day $n - K$ would be more than $K$ days old on
# day $n$, so she is dead. The size is therefore the sum of the survivors of the batches of days
# $n - K$ to $n$. If $n \ge K + 1$, all of those days come after day 0. The empty start then
# plays no part.
#
# **One batch.** Each egg of day $i$ counts on day $n$ with probability $p_{i,n}$, independently. [As
# in the proof of Corollary 2](batch_laws.ipynb#corollary-cf), the survivors therefore have the
# generating function $\psi_i\bigl(1 + p_{i,n}(z - 1)\bigr)$, and the mean $p_{i,n} E\zeta_i$.
#
# **All batches.** Different days are independent, so their generating functions multiply, and
# their means add. That is [(6.1)](seasons.ipynb#eq-seasonal). Nothing so far used the
# repetition, and the formulas hold for any way in which the days differ.
#
# **The repetition.** Move on to day $n + D$. Its window is the old one shifted by $D$ days. Day
# $i + D$ has the same laws as day $i$, and its bees have the same age on day $n + D$ as those
# of day $i$ had on day $n$. So $\psi_{i+D} = \psi_i$ and $p_{i+D,n+D} = p_{i,n}$. The product
# has the same factors, and a generating function fixes a law.
#
# **Poisson batches.** With $\psi_i(z) = e^{\lambda_i(z - 1)}$, where $\lambda_i$ is the mean
# batch, the factor of day $i$ is $e^{\lambda_i p_{i,n}(z - 1)}$. The product is
# $e^{(z - 1) E M_n}$, which is the generating function of a Poisson law. $\blacksquare$
#
# It is the *law* that repeats: a colony does not have the same size every 1 June, only the same
# chances. This seasonal form of a stationary distribution is called *periodic stationarity*.
#
# <a id="season-function"></a>
#
# ## The paper's year
#
# The paper lets only the hatching vary. On day $i$ a Poisson number of bees hatch. From here on
# $\lambda_i$ stands for their mean, the *hatching rate*
#
# $$
# \lambda_i = \text{peak rate} \times \mathrm{seas}(i) + \text{winter rate}.
# $$
#
# The *season function* $\mathrm{seas}$ runs from near 0 in winter to near 1 in early summer.
# So the *winter rate* is the bees hatched a day all year round, and the *peak rate* is the extra
# bees a day at the height of the season. The paper usually takes 100 and 1,500.
#
# For $\mathrm{seas}$ the paper cites [Schmickl and Crailsheim
# (2007)](https://doi.org/10.1016/j.ecolmodel.2007.01.001), without printing it. Their function is
# high in winter, so we use one minus it, with the constants quoted in the source of the colony
# simulator BEEHAVE, by [Becher et al. (2014)](https://doi.org/10.1111/1365-2664.12222). With $t$
# the day of the year, ours is the smaller of a spring rise and an autumn fall:
#
# <a id="eq-seas"></a>
#
# $$
# \begin{aligned}
# \mathrm{seas}(t) = \min\Bigl(& \frac{1}{1 + 385 \, e^{-2t/30}}, \\
# & 1 - \frac{1}{1 + 36 \, e^{-2(t - 155)/30}} \Bigr).
# \end{aligned}
# \tag{6.2}
# $$
#
# This formula is our assumption, and every seasonal figure [depends on it](audit.ipynb#beehave-constant).
# The parameter `season` puts your own in its place.

# %%
days = np.arange(1, 366)
rise = 1 / (1 + 385 * np.exp(-2 * days / 30))
fall = 1 - 1 / (1 + 36 * np.exp(-2 * (days - 155) / 30))
papers_season = np.minimum(rise, fall)

tried = np.array([1, 100, 177, 300])  # a day of each season
rows = [[date(day), papers_season[day - 1], bp.seas(day)] for day in tried]
table(["Day", "Our formula", "The package"], rows)

# %% [markdown]
# We can now compute the mean in [(6.1)](seasons.ipynb#eq-seasonal) for every day of the year.


# %%
def mean_size(peak_rate=peak_rate, location=location, scale=scale, slant=slant):
    """The mean size on each day of the year."""
    life = bp.skew_normal_lifetime(location, scale, slant)
    ages = np.arange(life.support()[1] + 1)  # 0 to K
    hatch_day = days[:, None] - ages  # a row for each day, a column for each age
    rate = peak_rate * bp.seas(hatch_day, values=season) + winter_rate
    alive = life.sf(ages - 1)  # P(η ≥ age)
    return rate @ alive  # their product, added over the ages


def extreme_days(curve):
    """The day of a year's highest value, and the next day of its lowest."""
    curve = curve.round(6)  # so that equal days tie
    high = curve.argmax()
    return days[high], np.roll(days, -high)[np.roll(curve, -high).argmin()]


mean = mean_size()
highest_day, lowest_day = extreme_days(mean)
print(f"Size, averaged over the year: {mean.mean():,.0f}")

# %% tags=["hide-input", "excerpt-answer"]
say(f"""
    The average colony has **{num(mean.max())} adult bees** at its largest, on
    {date(highest_day)}. It is smallest on {date(lowest_day)}, with {mean.min():,.0f} bees.
""")

# %% [markdown]
# <a id="new-year"></a>
#
# The two ends of [(6.2)](seasons.ipynb#eq-seas) do not meet, so the hatching rate jumps at New Year.

# %%
shares = bp.seas(days, values=season)
hatching_rate = peak_rate * shares + winter_rate
print(f"Hatching rate on 31 December: {hatching_rate[-1]:,.2f}")
print(f"Hatching rate on 1 January: {hatching_rate[0]:,.2f}")

# %% [markdown]
# With the paper's values the jump is small. But hatching and deaths then nearly balance, so it turns
# the mean upwards. That is why many of this book's lows fall on 31 December, a date that says nothing
# about real bees.
#
# <a id="seasons-check"></a>
#
# To test the theorem we grow colonies from empty hives, and follow a year once the start is
# forgotten.

# %%
rng = np.random.default_rng(seed)


def a_late_year(colony, longest_life):
    """Simulated sizes, with a row for each colony and a column for each day."""
    warm_up = 365 * int(np.ceil(longest_life / 365))
    return colony.simulate(warm_up + 365, runs, seed=rng)[:, warm_up:]


life = bp.skew_normal_lifetime(location, scale, slant)
year = bp.SeasonalColony(stats.poisson(hatching_rate), hatch=1, lifetime=life)
paths = a_late_year(year, longest_life=life.support()[1])

rows = []
for day in tried:
    sizes = paths[:, day - 1]
    simulated = measured(sizes.mean(), stats.sem(sizes))
    rows.append([date(day), mean[day - 1], simulated])
table(["Day", "Theorem 3's mean size", "Simulated mean size"], rows)

# %% tags=["check"]
assert_close(
    bp.seas(days), papers_season, claim="The package's season function is ours"
)
assert_mean(paths, mean, claim="On every day, the mean size is Theorem 3's")
assert_law(
    paths[:, tried - 1],
    [stats.poisson(mean[day - 1]) for day in tried],
    claim="On a day of each season, the sizes follow the theorem's Poisson law",
)
passed("Simulated colonies have Theorem 3's mean size, and its Poisson law.")

# %% tags=["excerpt-year"]
fig, (above, below) = plt.subplots(2, sharex=True, figsize=(5.8, 5))
above.plot(days, hatching_rate, color="C2")
above.set_ylabel("Bees hatched a day")
above.set_title(
    "The year of a colony whose bees\n"
    f"stay in it {num(life.mean() + 1, 2)} days on average"
)
below.plot(days, mean, label="average colony")
below.plot(days[::10], paths[0, ::10], "o", markersize=3.5, label="one colony")
below.set_ylabel("Size (bees)")
fig.legend(loc="outside lower center", ncols=2)

columns = {"day": days, "hatched": hatching_rate}
columns |= {"mean": mean, "one_colony": paths[0]}
alt = "Above, the hatching rate. Below, the mean size, with dots for one colony."
chapter.show("colony-year", columns, alt, months=True)

# %% [markdown]
# **A colony's year.** Above is the hatching rate, the mean number of new adult bees a day. Below is the
# colony's size, which counts all that are still alive. The line is the average colony, and the dots are
# one simulated colony.
#
# With the paper's values the size peaks four weeks after the hatching rate does. To see why, let $A$ be
# the age of a bee in a stationary colony, so that $P(A = a) = P(\eta \ge a) / (E\eta + 1)$. Written as a
# sum over ages, the mean in [(6.1)](seasons.ipynb#eq-seasonal) is
#
# $$
# E M_n = \sum_{a \ge 0} \lambda_{n-a} \, P(\eta \ge a) = (E\eta + 1) \, E\lambda_{n-A}.
# $$
#
# That is the days that a bee stays, times the hatching rate averaged over her age. Near a rounded peak on
# day $m$ the rate is about a parabola, $\lambda_i = c - b(i - m)^2$, and then
# $E\lambda_{n-A} = c - b(n - EA - m)^2 - b \operatorname{Var} A$. This is highest at $n = m + EA$, so the
# lag is about the mean age. Eick, Massey and Whitt find such a lag in their queue.

# %%
busiest_day, _ = extreme_days(hatching_rate)
ages = np.arange(life.support()[1] + 1)
mean_age = np.average(ages, weights=life.sf(ages - 1))

print(f"Highest hatching rate: {hatching_rate.max():,.0f}, on {date(busiest_day)}")
print(f"Days from then to the highest size: {(highest_day - busiest_day) % 365}")
print(f"Mean age of a bee: {mean_age:.2f} days")

# %% [markdown]
# <a id="figure-2"></a>
#
# ## Longer lives
#
# The paper's next figures change one parameter at a time, beginning with the location of [the
# lifetime](model.ipynb#main-lifetime). Under each title are the laws as its captions write them, with
# Pn for Poisson. Our Figure 6 is its Figure D.6.


# %%
def list_extremes(parameter, curves, dated=False):
    """Show a table of each curve's highest and lowest values."""
    rows = []
    for value, curve in curves.items():
        ends = [
            f"{curve[day - 1]:,.0f}" + (f" on {date(day)}" if dated else "")
            for day in extreme_days(curve)
        ]
        rows.append([f"{value:,}".replace("-", "−"), *ends])
    table([parameter, "Highest mean size", "Lowest mean size"], rows)


curves = {value: mean_size(location=value) for value in locations}
list_extremes("Location", curves, dated=True)

# %% [markdown]
# The next four figures are drawn by one function, which adds a close-up of the low.

# %% tags=["excerpt-figure-2"]
month_starts = [1, 32, 60, 91, 121, 152, 182, 213, 244, 274, 305, 335]
near_low = lowest_day + np.arange(-30, 33)
seas = "season" if season else "seas"


def draw(curves, name, symbol, lifetime, peak):
    """Draw a curve for each value of the parameter with this name and symbol."""
    fig, (whole, close_up) = plt.subplots(
        2, figsize=(5.8, 6.6), height_ratios=(4, 3)
    )
    for value, curve in curves.items():
        whole.plot(days, curve, label=f"{symbol} = {value:,}".replace("-", "−"))
        close_up.plot(near_low, curve[(near_low - 1) % 365])
    close_up.axhline(5000, color="black", linestyle=":", label="5,000 bees")
    close_up.set(title="Close-up of the low", ylabel="Mean size (bees)")
    whole.set(
        xlim=(1, 365), ylim=(0, None), xlabel="Month", ylabel="Mean size (bees)"
    )
    whole.set_xticks(month_starts, month_abbr[1:], fontsize=10)
    laws = f"η ~ SN({lifetime}),  ξᵢ ~ Pn({peak} × {seas}(i) + {winter_rate:g})"
    title = f"The mean size through the year, by {name} {symbol}\n{laws}"
    whole.set_title(title.replace("-", "−"))
    fig.legend(loc="outside lower center", ncols=3)


draw(curves, "location", "Ξ", f"Ξ, {scale:g}², {slant:g}", f"{peak_rate:g}")
columns = {f"mean_location_{value:.15g}": curves[value] for value in curves}
alt = "A curve for each location, and below them a close-up of the low."
chapter.show("figure-2", {"day": days} | columns, alt, months=True)

# %% [markdown]
# **The paper's Figure 2.** Each curve is a colony's mean size through the year, at one *location* of
# the lifetime, which sets how many days bees live. In our added close-up, the black dotted line is the
# paper's threshold: a colony with fewer bees counts as extinct.
#
# With the paper's values, a higher location gives a larger colony all year. At location 50 even the
# average colony falls below the threshold in winter.
# [Try Figure 2 in the explorer](../book/explorer.md#explore-figure-2).
#
# Longer lives also delay the peak, and can delay the low, because the bees of spring and autumn die
# later.
#
# <a id="figure-6a"></a>
#
# ## More early deaths
#
# Scale 0 gives every bee the same life, and [Figure 1](lifetimes.ipynb#figure-1) showed larger scales.

# %%
curves = {value: mean_size(scale=value) for value in scales}
list_extremes("Scale", curves)

# %% tags=["excerpt-figure-6a"]
draw(curves, "scale", "ω", f"{location:g}, ω², {slant:g}", f"{peak_rate:g}")
columns = {f"mean_scale_{value:.15g}": curves[value] for value in curves}
alt = "A curve for each scale, and below them a close-up of the low."
chapter.show("figure-6a", {"day": days} | columns, alt, months=True)

# %% [markdown]
# **The paper's Figure 6a.** As in Figure 2, but each curve has one *scale*, which sets how widely the
# lifetimes are spread, in days.
#
# With the paper's slant the deaths spread mostly towards younger ages, so a higher scale gives a smaller
# colony all year. At scales 30 and 50 the average colony falls below the threshold.
# [Try Figure 6a in the explorer](../book/explorer.md#explore-figure-6).
#
# <a id="figure-6b"></a>
#
# ## Less skew
#
# As the slant rises to 0, the mean lifetime rises to about the location.

# %%
curves = {value: mean_size(slant=value) for value in slants}
list_extremes("Slant", curves)

# %% tags=["excerpt-figure-6b"]
draw(curves, "slant", "α", f"{location:g}, {scale:g}², α", f"{peak_rate:g}")
columns = {f"mean_slant_{value:.15g}": curves[value] for value in curves}
alt = "A curve for each slant, and below them a close-up of the low."
chapter.show("figure-6b", {"day": days} | columns, alt, months=True)

# %% [markdown]
# **The paper's Figure 6b.** As in Figure 2, but each curve has one *slant*. Below 0, the lifetimes
# spread towards early death.
#
# With the paper's values, a higher slant gives a larger colony all year. The curves for −20 and −6 almost
# coincide, since at both the law is nearly the left half of a normal curve.
# [Try Figure 6b in the explorer](../book/explorer.md#explore-figure-6b).
#
# <a id="figure-6c"></a>
#
# ## A more prolific queen
#
# Last, we change the peak rate, which the paper calls $L$ here.

# %%
curves = {value: mean_size(peak_rate=value) for value in peak_rates}
list_extremes("Peak rate", curves)

# %% tags=["excerpt-figure-6c"]
draw(curves, "peak rate", "L", f"{location:g}, {scale:g}², {slant:g}", "L")
columns = {f"mean_peak_rate_{value:.15g}": curves[value] for value in curves}
alt = "A curve for each peak rate, and below them a close-up of the low."
chapter.show("figure-6c", {"day": days} | columns, alt, months=True)

# %% [markdown]
# **The paper's Figure 6c.** As in Figure 2, but each curve has one *peak rate*, the extra bees
# hatched a day at the height of the season.
#
# The peak rate multiplies $\mathrm{seas}$, which is nearly 0 in
# winter, so with the paper's short lives it hardly changes the winter size.
# [Try Figure 6c in the explorer](../book/explorer.md#explore-figure-6c).


# %% tags=["check"]
def by_the_package(
    peak_rate=peak_rate, location=location, scale=scale, slant=slant
):
    life = bp.skew_normal_lifetime(location, scale, slant)
    eggs = stats.poisson(peak_rate * shares + winter_rate)
    return bp.SeasonalColony(eggs, hatch=1, lifetime=life).mean_size()


lists = dict(location=locations, scale=scales, slant=slants, peak_rate=peak_rates)
changes = [{name: value} for name in lists for value in lists[name]]
assert_close(
    [mean_size(**change) for change in changes],
    [by_the_package(**change) for change in changes],
    claim="On every day of every curve, our mean size is the package's",
)
passed("The package gives the same curves as our code in all four figures.")

# %% [markdown]
# <a id="hatch-probabilities"></a>
#
# The paper's text gives Figure 6c several laws for the eggs, and varying hatch probabilities. Its
# caption gives only the hatching rate $r_i \, E\zeta_i$, which is all that the mean in
# [(6.1)](seasons.ipynb#eq-seasonal) needs.
#
# <a id="any-season"></a>
#
# ## The same order in any season
#
# With any season function, a higher location, slant or peak rate gives a mean size at least as large
# on every day, as in Figures 2, 6b and 6c.
#
# **Proof.** The mean is $\sum_a \lambda_{n-a} P(\eta \ge a)$, in which no factor is negative. A higher
# peak rate lowers no $\lambda_i$. A higher location shifts the lifetimes up, and a higher slant raises
# [their density](lifetimes.ipynb#eq-skew-normal) above the location and lowers it below. So neither
# lowers any $P(\eta \ge a)$. $\blacksquare$
#
# For location and slant the order is strict if the scale and the winter rate are positive, as the
# paper's are. For the peak rate it is strict if the season function is positive on some day whose bees
# may still be alive.
#
# Figure 6a's order does not follow in this way. A larger scale brings more early deaths, but also lets a
# few bees live further beyond the location. Once a stop in laying has lasted longer than the location,
# only those few are left, and the order is reversed.

# %% tags=["check"]
for name in "location", "slant", "peak_rate":
    rising = np.array([mean_size(**{name: value}) for value in sorted(lists[name])])
    assert_below(
        np.maximum.accumulate(rising),
        rising,
        slack=1e-6,
        claim=f"No mean size falls as the {name.replace('_', ' ')} rises",
    )
passed("The curves of Figures 2, 6b and 6c are in this order on every day.")

# %% [markdown]
# <a id="winter-bees"></a>
#
# ## Overwintering with winter bees
#
# A real colony survives the winter, or *overwinters*, on *winter bees*, which emerge in autumn and
# live for months. The paper's figures have none, but its theorem allows them. In this example of
# ours, bees hatched from mid-August to the end of November get a long life. With your own `season`,
# these dates move with its midwinter.
#
# The theorem also lets us hatch fewer eggs in the cold, and use [negative binomial
# batches](batch_laws.ipynb#five-queens), which vary more than Poisson ones.

# %%
_, midwinter = extreme_days(mean_size(1500, 63, 10, -6))
days_to_go = (midwinter - days) % 365
autumn = (days_to_go >= 31) & (days_to_go <= 138)  # by default, 15 Aug to 30 Nov
winter_life = bp.skew_normal_lifetime(winter_location, scale, slant)
lives = [winter_life if long_lived else life for long_lived in autumn]

hatch_probability = 0.6 + 0.3 * shares  # from 60% in winter to 90% in summer
eggs = hatching_rate / 0.9  # the mean batch, which keeps the summer's rate
batches = stats.nbinom(50, 50 / (50 + eggs))

with_them = bp.SeasonalColony(batches, hatch_probability, lives)
without = bp.SeasonalColony(batches, hatch_probability, life)
curves = {"with winter bees": with_them.mean_size(), "without": without.mean_size()}
rows = [
    [name, f"{curve.min():,.0f}", date(extreme_days(curve)[1])]
    for name, curve in curves.items()
]
table(["Colony", "Lowest mean size (bees)", "Date of that low"], rows)

# %% [markdown]
# The size is no longer Poisson, so this colony also tests the product in
# [(6.1)](seasons.ipynb#eq-seasonal). Its batches have
# $\psi_i(z) = (1 - (z - 1) E\zeta_i / 50)^{-50}$. At one complex $z$, we find $E z^{M_n}$ for 1
# January in three ways.

# %%
K = max(life.support()[1], winter_life.support()[1])
law = with_them.stationary(day=1)
angle = 1 / max(law.std(), 1)  # at a much larger angle, the product is nearly 0
z = np.exp(1j * angle)

product = 1
for age in range(K + 1):
    i = -age % 365  # the index of the hatch day, which is 0 for 1 January
    p = hatch_probability[i] * lives[i].sf(age - 1)
    product *= (1 - p * (z - 1) * eggs[i] / 50) ** -50

paths = a_late_year(with_them, longest_life=K)
powers = z ** paths[:, 0]
exact = law.cf(angle)
simulated = [measured(x.mean(), stats.sem(x)) for x in (powers.real, powers.imag)]
rows = [
    ["The product", f"{product.real:z.3f}", f"{product.imag:z.3f}"],
    ["The exact law", f"{exact.real:z.3f}", f"{exact.imag:z.3f}"],
    ["Simulation", *simulated],
]
table(["From", "Real part", "Imaginary part"], rows)

# %% tags=["check"]
assert_close(
    exact, product, 1e-6, claim="At our z, the exact law gives the product"
)
assert_mean((powers / product).real, 1, claim="So do the simulated colonies")
assert_mean(
    paths,
    curves["with winter bees"],
    claim="On every day, their mean size is Theorem 3's",
)
assert_law(
    paths[:, tried - 1],
    [with_them.stationary(day) for day in tried],
    claim="On a day of each season, their sizes follow the exact law",
)
passed("Colonies with winter bees obey Theorem 3 too.")

# %% [markdown]
# We draw the two colonies from one summer to the next.

# %%
shown = midwinter + np.arange(-183, 182)
index = (shown - 1) % 365
seen = paths.mean(axis=0)[index]
low, high = np.min(list(curves.values())), np.max(list(curves.values()))

fig, ax = plt.subplots()
for name, curve in curves.items():
    ax.semilogy(shown, curve[index], label=name)
ax.plot(shown[::14], seen[::14], "o", color="C0", ms=3.5, label="simulated")
ax.axvspan(*shown[autumn[index]][[0, -1]], color="C4", alpha=0.15, lw=0)
ax.set_ylim(max(0.85 * low, high / 10_000), 1.15 * high)  # a log scale has no 0
ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
ax.yaxis.set(major_formatter="{x:,.10g}", minor_formatter="")
ax.set_ylabel("Mean size (bees, log scale)")
ax.set_title(f"With and without winter bees of location {winter_location:g} days")
fig.legend(loc="outside lower center", ncols=3)

columns = {
    "day": shown,
    "mean_with_winter_bees": curves["with winter bees"][index],
    "mean_without": curves["without"][index],
    "simulated_with_winter_bees": seen,
    "winter_bees_hatch": autumn[index],
}
alt = "Two mean sizes through a year, with dots for the simulated means of one."
chapter.show("winter-bees", columns, alt, months=True)

# %% [markdown]
# **Winter bees.** The curves are two colonies' mean sizes. They differ only in that one hatches
# winter bees in the shaded months, and the dots are its simulated means.
#
# With the default values, the winter bees more than double the year's lowest mean. Their colony even
# grows in late autumn, because few of them are yet old enough to die, while the paper's winter rate
# keeps adding bees. In a cold climate a real queen then lays little or nothing, and her colony
# shrinks until about the end of winter.
#
# ## What it means for a colony
#
# With one short lifetime all year, no summer bee lives to see the winter. The winter size is then
# about the winter rate times the days that a bee stays, however good the summer was. Overwintering
# depends on the autumn only if some bees live long.

# %% tags=["remove-cell"]
chapter.record("average_size", mean.mean(), "the mean size, averaged over the year")
chapter.record("highest_mean", mean.max(), "the highest mean size, in bees")
chapter.record("highest_day", highest_day, "its day; day 1 is 1 January")
chapter.record("lowest_mean", mean.min(), "the lowest mean size, in bees")
chapter.record("lowest_day", lowest_day, "its day")
chapter.record(
    "new_year_jump",
    hatching_rate[0] - hatching_rate[-1],
    "the rise in the hatching rate on 1 January, in bees a day",
)
chapter.record(
    "lowest_with_winter_bees",
    curves["with winter bees"].min(),
    "the lowest mean in the example of winter bees",
)
chapter.record(
    "lowest_without_winter_bees", curves["without"].min(), "the same without them"
)

# %% [markdown]
# ## Exercises

# %% [markdown] tags=["exercise"]
# <a id="exercise-year-average"></a>
#
# **Exercise: the yearly average**
#
# Let the lifetime be the same all year. Show that the mean size, averaged over the year, is the
# average hatching rate times $E\eta + 1$, as in Theorem 1.

# %% [markdown] tags=["solution"]
# **Solution.** The mean is $\sum_a \lambda_{n-a} P(\eta \ge a)$. As $n$ runs through a year, so does
# $n - a$. So the yearly average of the term for age $a$ is the average hatching rate times
# $P(\eta \ge a)$. Finally, $\sum_{a \ge 0} P(\eta \ge a)$ is the mean number of
# ages that a bee reaches, which is $E\eta + 1$. $\blacksquare$

# %% tags=["solution"]
by_theorem_1 = hatching_rate.mean() * (life.mean() + 1)
print(f"Yearly average of the mean size: {mean.mean():,.0f}")
print(f"Average hatching rate × (Eη + 1): {by_theorem_1:,.0f}")

# %% tags=["check", "solution"]
assert_close(mean.mean(), by_theorem_1, claim="The yearly average is that product")
passed("The yearly average is the average hatching rate times a bee's stay.")

# %% [markdown] tags=["exercise"]
# <a id="exercise-turning-point"></a>
#
# **Exercise: when does the colony peak?**
#
# Let every bee stay exactly 60 days. Show that the mean size grows exactly when the hatching
# rate is higher than it was 60 days ago. What does that say about the date of its peak?

# %% [markdown] tags=["solution"]
# **Solution.** The mean on day $n$ is $\lambda_{n-59} + \dots + \lambda_n$, which exceeds the day
# before's by $\lambda_n - \lambda_{n-60}$. So the colony goes on growing after the hatching rate has
# peaked, until the rate has fallen back to its level of 60 days before. For a symmetric season that is
# 30 days after its peak. The paper's season is nearly symmetric, so we expect about the same of it.

# %% tags=["solution"]
papers_rate = 1500 * papers_season + 100
sixty = bp.SeasonalColony(stats.poisson(papers_rate), 1, lifetime=59).mean_size()
print("Days from the peak of the hatching rate")
print("to the peak of the size:", sixty.argmax() - papers_rate.argmax())

# %% tags=["check", "solution"]
assert_close(
    sixty - np.roll(sixty, 1),
    papers_rate - np.roll(papers_rate, 60),
    1e-6,
    claim="The growth of the mean size is the difference of the two rates",
)
passed("Each day's growth is its hatching rate minus that of 60 days before.")

# %% [markdown] tags=["exercise"]
# <a id="exercise-unbounded"></a>
#
# **Exercise: lifetimes with no bound**
#
# A skew normal lifetime has no bound $K$. Show that, if the lifetime is the same all year and has
# a finite mean, the law of $M_n$ still comes ever closer to repeating.

# %% [markdown] tags=["solution"]
# **Solution.** Imagine a colony that has always been laying. Its size is a sum over all past
# days, whose mean is finite because $\sum_a P(\eta \ge a)$ is. Its law repeats exactly, by the
# same shift as above. Give the new colony the same bees from day 1 on. [As with Theorem
# 1](convergence.ipynb#daily-rate), the two then differ on day $n$ with probability at most the
# mean number of older bees alive, $\sum_{i \le 0} p_{i,n} E\zeta_i$. This is at most the
# largest hatching rate times $\sum_{a \ge n} P(\eta \ge a)$, the tail of a finite sum, so it
# tends to 0. $\blacksquare$
