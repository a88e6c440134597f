# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Eight closer looks
#
# This chapter experiments where the paper's text allows two readings, or where our numbers differ from
# its words. We do not have the authors' code, so any cause that we suggest is a hypothesis.

# %% tags=["imports"]
import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_agree,
    assert_below,
    assert_close,
    assert_mean,
    chance,
    date,
    measured,
    passed,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
rel_error = 0.03  # relative standard error of each extinction probability
colonies = 10  # ordinary colonies drawn in each panel of winters
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "audit", globals(), usual=["rel_error", "seed", "figure_dir"], colonies=(1, 100)
)

# %% [markdown]
# Most sections use [the paper's year](seasons.ipynb#season-function), with a peak rate of 1,500 bees a
# day. A colony's *risk* is its chance of collapse in [Figure 3's low season](winter.ipynb#figure-3).

# %%
SN = bp.skew_normal_lifetime  # takes the location, the scale and the slant
main = SN(63, 10, -6)  # the paper's main lifetime
days = np.arange(1, 366)


def year(winter_rate, lifetime, **constants):
    hatched = 1500 * bp.seas(days, **constants) + winter_rate  # each day's mean
    return bp.SeasonalColony(stats.poisson(hatched), 1.0, lifetime)


def winter_risk(colony):
    # The standard error is at most 0.001, so that whole percentages are known.
    return bp.extinction_probability(
        colony, winter, 5000, rel_error, seed, abs_error=0.001
    )


stated = SN(63, 30, -6)  # the lifetime in Figure 3, whose winter rate is 127
winter = bp.low_season(year(127, stated).mean_size())
print(f"Figure 3's low season: {date(winter[0])} to {date(winter[-1])}")

# %% [markdown]
# <a id="figure-3-readings"></a>
#
# ## Figure 3: one collapse in ten
#
# [The stated model](winter.ipynb) rarely collapses. Could another reading of the lifetime explain
# the paper's one collapse in ten? The paper rounds each lifetime up to a whole day, and counts a
# bee on both her first day and her last. We try three other readings that a program might use.

# %%
lengths = range(1, stated.support()[1] + 1)
readings = {
    "as stated": stated,
    "counted for one day less": bp.Law({k - 1: stated.pmf(k) for k in lengths}),
    "rounded to the nearest day": SN(62.5, 30, -6),
    "truncated at zero": SN(63, 30, -6, truncate=True),  # see the next section
}
risks = {name: winter_risk(year(127, life)) for name, life in readings.items()}
print("Risk, as stated:", chance(risks["as stated"]))

# %% [markdown]
# The chance of exactly one collapse in ten is $10 \times \text{risk} \times (1 - \text{risk})^9$.


# %%
def exactly_one(risk):
    """The chance of exactly one collapse in ten, and its standard error."""
    value, nearby = stats.binom.pmf(1, 10, [risk.value, risk.value + risk.stderr])
    return value, abs(nearby - value)


headings = [
    "Reading of the lifetime",
    "Chance of exactly one collapse in ten",
    "Risk for one colony",
    "Mean days in the hive",
]
rows = [
    [name, chance(*exactly_one(risk)), chance(risk), readings[name].mean() + 1]
    for name, risk in risks.items()
]
table(headings, rows)

# %% [markdown]
# Counting each bee for **one day less** fits the paper's result best. To see why a day matters so much,
# we compare 3,000 winters under that reading and the stated one.

# %%
compared = "as stated", "counted for one day less"
winters, lost = {}, {}  # all the simulated colonies, and those that collapse
for name in compared:
    colony = year(127, readings[name])
    winters[name] = colony.simulate(winter[-1], 3000, seed)[:, winter - 1]
    lost[name] = winters[name][winters[name].min(axis=1) < 5000]

for name in compared:
    lowest = year(127, readings[name]).mean_size().min()
    print(f"Lifetime {name}")
    print(f"  Lowest mean: {lowest:,.0f}")
    print(f"  Standard deviation: {np.sqrt(lowest):.0f}")  # the size is Poisson
    print(f"  Collapses: {len(lost[name])} of 3,000")

low, high = (risks[name] for name in compared)
ratio = high.value / low.value
ratio_error = ratio * np.hypot(low.stderr / low.value, high.stderr / high.value)
print("Ratio of the computed risks:", measured(ratio, ratio_error))

# %% tags=["check"]
assert_mean(
    np.transpose([paths.min(axis=1) < 5000 for paths in winters.values()]),
    [low.value, high.value],
    claim="Under each reading, the share of colonies that collapse is the risk",
)
passed("The simulated winters match the computed risks of both readings.")

# %% [markdown]
# One day less removes the bees hatched in a day, at least 127 on average. That is nearly two standard
# deviations of the size in midwinter.

# %%
fig, axes = plt.subplots(2, sharex=True, figsize=(5.8, 5.6))
fig.suptitle("Every collapse in 3,000 winters, under two readings")
drawn = {"day": winter, "threshold": 5000}
for ax, name in zip(axes, compared, strict=True):
    ordinary, collapsed = winters[name][:colonies], lost[name]
    opacity = max(0.2, 0.97 ** len(collapsed))  # fainter when there are many
    ax.plot(winter, collapsed.T, "-", color="C1", linewidth=0.8, alpha=opacity)
    ax.plot(winter, ordinary.T, "-", color="C0", linewidth=0.6)
    ax.axhline(5000, color="black", linestyle=":")
    ax.set(ylim=(4800, 5800), ylabel="Size (bees)")
    ax.set_title(f"{name}: {len(collapsed)} of 3,000 collapse")

    prefix = name.replace(" ", "_")
    for kind, paths in ("colony", ordinary), ("collapse", collapsed):
        drawn |= {f"{prefix}_{kind}_{i}": path for i, path in enumerate(paths, 1)}

alt = "Two panels of colony sizes through the winter, each with a dotted threshold."
chapter.show("collapses-under-two-readings", drawn, alt, months=True)

# %% [markdown]
# **Winters under two readings.** Orange lines are all the colonies that fall below the dotted
# threshold of 5,000 bees. Blue lines are the first colonies of the 3,000, whatever their fate.
#
# A difference of one day arises easily in code, but the paper's formulas and worked examples all
# count a bee on $\eta + 1$ days, so we keep that. The collapse could also be luck, or come from
# [another season function](audit.ipynb#beehave-constant).
#
# <a id="truncation"></a>
#
# ## "Truncated at zero" or "rounded up to one"?
#
# *Truncating* a skew normal law discards its negative lifetimes, and shares their probability among
# the rest. *Rounding up* turns them into one day. The paper [names
# both](../book/errata.md#three-phrases), so we compare their means at three scales of Figure 6a.

# %%
scales = 10, 30, 50
rounded = [SN(63, scale, -6) for scale in scales]
truncated = [SN(63, scale, -6, truncate=True) for scale in scales]
negative = stats.skewnorm.cdf(0, -6, 63, scales)  # the share below zero

columns = {
    "Scale": scales,
    "Mean lifetime, rounded up": [life.mean() for life in rounded],
    "Mean lifetime, truncated": [life.mean() for life in truncated],
    "Share negative": [chance(share) for share in negative],
}
table(list(columns), zip(*columns.values(), strict=True))

# %% [markdown]
# The choice hardly matters at the main lifetime's scale of 10, but moves the mean by a week at scale 50.
# Figure 6a's message, that a larger scale gives a smaller colony, survives either way.

# %% tags=["check"]
assert_close(
    [life.mean() for life in rounded],
    negative + (1 - negative) * [life.mean() for life in truncated],
    claim="The rounded-up mean is a weighted average of 1 and the truncated mean",
)
means = np.array(
    [[year(100, life).mean_size() for life in way] for way in (rounded, truncated)]
)
assert_below(
    means[:, 1:],
    means[:, :-1],
    claim="On each day, the mean size is at most that at the scale before",
)
passed("Under either reading, a larger scale never raises a day's mean size.")

# %% [markdown]
# <a id="eighty-days"></a>
#
# ## Does no bee live beyond 80 days?
#
# The paper finds it reasonable to bound lifetimes by 80 days, and concludes that the colony of Figure 5
# is stationary after 81. For six lifetimes we start an empty hive that hatches 1,500 bees a day, and find
# its distance from the stationary law on day 81, and the mean number of bees that it still lacks.

# %%
shapes = [(63, 10, -6), (70, 10, -6), (80, 10, -6)]  # location, scale and slant
shapes += [(63, 30, -6), (63, 50, -6), (63, 10, 0)]
rows = []
for shape in shapes:
    life = SN(*shape)
    hive = bp.Colony(stats.poisson(1500), 1, life)
    distance = bp.total_variation(hive.on_day(81), hive.stationary())
    lacking = hive.convergence_bound(81)  # the mean number of bees older than 80
    label = ", ".join(map(str, shape)).replace("-", "−")
    values = distance, lacking, life.sf(80)
    rows.append([label, *(x if x > 1e-9 else "under 10⁻⁹" for x in values)])

headings = ["Location, scale, slant", "Distance on day 81", "Bees lacking"]
table([*headings, "Share of lives over 80 days"], rows)

# %% tags=["check"]
assert_close(
    [SN(*shape).sf(80) for shape in shapes],
    [stats.skewnorm.sf(80, slant, place, scale) for place, scale, slant in shapes],
    claim="Each share of lives over 80 days is SciPy's",
)
passed("The shares of lives over 80 days match SciPy's skew normal law.")

# %% [markdown]
# The first row is Figure 5's lifetime, for which the error is negligible. The rest come from other
# figures.
#
# Theorem 1 needs no bound on the lifetime, and by [(3.2)](convergence.ipynb#eq-daily-bound) the
# distance is at most the mean number of bees lacking, which soon becomes negligible. [The same
# argument](seasons.ipynb#exercise-unbounded) frees Theorem 3 from its bound.
#
# The paper adds "as long as the number of eggs laid is sufficiently large". That is presumably to keep
# the colony alive, since with daily laying any colony is stationary once its longest life has passed.
#
# <a id="ninety-thousand"></a>
#
# ## A lifetime of 63, and 90,000 bees
#
# The paper uses 63 days both as [a *mean* and as a *location*](lifetimes.ipynb) of the lifetime. Its
# Discussion says that the results "explain why a typical colony size in summer is around 90,000
# bees". We try both lifetimes.

# %%
rows = []
for name, life in ("always 63 days", bp.Law(63)), ("location 63", main):
    peak = year(100, life).mean_size().max()
    steady = bp.Colony(eggs=1500, hatch=1, lifetime=life).mean_size()
    rows.append([name, peak, steady, life.mean()])

headings = ["Lifetime", "Size at the summer peak", "Size at a steady 1,500 a day"]
table([*headings, "Mean lifetime"], rows)

# %% [markdown]
# All four sizes are near 90,000, but they follow directly from the chosen hatching rate and
# lifetime. So the model is consistent with such a colony, and does not predict it independently.
#
# <a id="real-rate"></a>
#
# ## The real rate of convergence
#
# If $d = 1$, and lifetimes and gaps are bounded as for real bees, [our repaired
# bound](convergence.ipynb#repaired-rate) falls *geometrically*: it shrinks by at least a fixed factor
# every so many days.
#
# **Proof.** If no lifetime exceeds $K$ days, take $m = n - K - 1$ in the repaired bound
# [(3.4)](convergence.ipynb#eq-repaired). No bee hatched by day $m$ is alive on day $n$, so both
# sums vanish. What remains is the distance of the wait $X_m$ from its stationary law $\pi$. That
# is at most the chance that two independent renewal processes have not yet met. They make [repeated
# attempts](convergence.ipynb#lemma-meeting) to do so, and each succeeds with at least some fixed
# chance $c > 0$. With bounded gaps, the first attempt starts by some fixed day, and none lasts
# more than some fixed number of days, which we call a block. So the chance of no meeting in $k$
# further blocks is at most $(1 - c)^k$. $\blacksquare$
#
# [The figure for gaps of 1 or 3 days](convergence.ipynb#repair) shows this fall, as a straight line on a
# logarithmic axis.
#
# <a id="constant-gap"></a>
#
# ## Corollary 2 with a longer gap
#
# [The corollary](batch_laws.ipynb#corollary-cf) assumes a constant gap, and takes the batch days of the
# stationary renewal process as constants too. That is right for a gap of one day. What if it is [two
# days](convergence.ipynb#exercise-every-second-day)? The batch days are then random, because the first
# wait is 1 or 2, and the batches' ages are all even or all odd. With Poisson batches, each case gives a
# Poisson size, by the corollary's argument. Our batches average 1,500 bees.

# %%
ages = np.arange(main.support()[1] + 1)
alive = 1500 * main.sf(ages - 1)  # the mean survivors of a batch of each age
even, odd = alive[0::2].sum(), alive[1::2].sum()
print(f"Mean on the day of a batch: {even:,.0f}")
print(f"Mean on other days: {odd:,.0f}")

# %% [markdown]
# A day chosen at random is equally likely to be of either kind. So the exact law of its size should be
# the average of two Poisson laws.

# %%
hive = bp.Colony(stats.poisson(1875), 0.8, main, gap=2)  # 1,500 hatch in a batch
k = np.arange(41_000, 44_000)
exact = hive.stationary().cdf(k)
averaged = (stats.poisson.cdf(k, even) + stats.poisson.cdf(k, odd)) / 2

shown = np.isin(k, [42_000, 42_500, 43_000])
rows = zip(k[shown], exact[shown], averaged[shown], strict=True)
table(["k", "P(size ≤ k), exact", "Average of the two Poisson laws"], rows)

# %% tags=["check"]
assert_close(
    exact, averaged, 1e-6, claim="The two distribution functions are equal"
)
passed("The exact law on a random day is the average of the two Poisson laws.")

# %% [markdown]
# For a longer gap, then, the corollary holds only separately for each number of days since the
# last batch.
#
# <a id="swarm-recovery"></a>
#
# ## Eighty days after a swarm
#
# Of Figure 5, the paper says that "80 days after the colony splits, the number of bees in the hive is
# as if swarming never happened". Formula [(9.1)](swarming.ipynb#eq-swarm-loss) gives the mean number
# of bees still missing then, and a simulation also counts those lost to any later swarm. We try that
# colony, at location 63, and a variant of ours with the longest lives of Figure 2.

# %%
rows, predicted, missing, swarms = [], {}, {}, {}
for location in 63, 80:
    life = SN(location, 10, -6)
    colony = year(90, life)
    mean = colony.mean_size()  # with no swarms
    s = np.argmax(mean > 80_000) + 1  # the usual day of the first swarm
    n = s + 80

    born = np.arange(s - 100, s + 1)  # no older bee is alive
    predicted[location] = life.sf(n - born - 1) @ (1500 * bp.seas(born) + 90) / 2

    paths, swarmed = colony.simulate(
        n, 500, seed, "stationary", swarm_above=80_000, return_swarms=True
    )
    missing[location] = mean[n - 1] - paths[:, -1]  # one for each colony
    swarms[location] = round(swarmed.sum(axis=1).mean())
    simulated = measured(missing[location].mean(), stats.sem(missing[location]))
    rows.append([location, simulated, round(predicted[location]), swarms[location]])

headings = ["Bees missing, simulated", "Due to the first swarm, by formula"]
table(["Location", *headings, "Swarms per colony"], rows)

# %% tags=["check"]
assert_mean(
    missing[63],
    predicted[63],
    claim="At location 63, the simulated loss is that of the formula",
)
assert_close([swarms[63], swarms[80]], [1, 2], claim="They swarm once and twice")
assert_below(
    [1, predicted[80]],
    [predicted[80], 0.05 * missing[80].mean()],
    claim="At 80, the first swarm costs over a bee, but under 5% of the loss",
)
passed("Figure 5's colony matches the formula, and the variant loses far more.")

# %% [markdown]
# The paper is right about its own colony. In the variant a few bees of the first swarm would still be
# alive, but nearly all of the loss is due to a second swarm. So the statement needs two conditions:
# lifetimes of under 80 days, and no second swarm.
#
# <a id="beehave-constant"></a>
#
# ## The unprinted season function
#
# Our season function [(6.2)](seasons.ipynb#eq-seas) is an assumption. Its constants come from the BEEHAVE
# simulator of [Becher et al. (2014)](https://doi.org/10.1111/1365-2664.12222), whose code quotes them and
# then replaces the 30 in the spring term by 25. The paper cites BEEHAVE too, so its authors may have used
# either.

# %%
columns, by_constant = [], {}
for x2 in 30, 25:  # the name of that constant in `seas`
    mean = year(100, main, x2=x2).mean_size()
    by_constant[x2] = risk = winter_risk(year(127, stated, x2=x2))
    swarm = np.argmax(year(90, main, x2=x2).mean_size() > 80_000) + 1
    columns.append([mean.max(), mean[90], mean.min(), chance(risk), date(swarm)])

names = ["Peak size", "Size on 1 April", "Lowest size"]
names += ["Figure 3's risk", "Figure 5's swarm"]
headings = ["Quantity", "Constant 30 (this book)", "Constant 25"]
table(headings, zip(names, *columns, strict=True))

# %% tags=["check"]
assert_agree(
    by_constant[25].value / by_constant[30].value,
    1,
    np.hypot(by_constant[25].stderr, by_constant[30].stderr)
    / by_constant[30].value,
    claim="The ratio of the two risks is 1",
)
passed("The two constants give the same risk, to within simulation error.")

# %% [markdown]
# The constant 25 brings the spring forward and leaves the winter alone, so it does not explain
# Figure 3. Could *any* season function? The harshest one is zero throughout, so that bees hatch only
# at the winter rate.

# %%
flat = winter_risk(bp.Colony(stats.poisson(127), 1, stated))
in_ten = 1 - (1 - flat.value) ** 10  # the chance that any of ten collapses
error = 10 * (1 - flat.value) ** 9 * flat.stderr  # its standard error
print("Risk for one colony:", chance(flat))
print("Chance of a collapse among ten:", chance(in_ten, error))

# %% [markdown]
# With that season the paper's result would still be unusual, but would pass [the scorecard's
# test](scorecard.ipynb) of one in twenty.

# %% tags=["remove-cell"]
for result, name in {
    "risk_as_stated": "as stated",
    "risk_one_day_less": "counted for one day less",
    "risk_nearest_day": "rounded to the nearest day",
    "risk_truncated": "truncated at zero",
}.items():
    chapter.record(
        result, risks[name], f"Figure 3's risk, with the lifetime {name}"
    )
chapter.record(
    "risk_ratio", ratio, "the factor by which one day less raises it", ratio_error
)
chapter.record(
    "risk_constant_25",
    by_constant[25],
    "Figure 3's risk, with BEEHAVE's constant of 25",
)
chapter.record("risk_no_season", flat, "Figure 3's risk, with only the winter rate")
