# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The model meets real colonies
#
# The paper counts a colony as extinct below a "nominal" threshold of 5,000 bees. Is a real colony
# lost when it is so small? And does the paper's model foresee what a beekeeper will find at the next
# inspection? On counts of overwintering colonies the answer to both is no, and our own addition of
# [vigour](forecast.ipynb#vigour) does not rescue the forecast. So we build a model for real counts,
# and test it too. The paper fits no data, and does not claim to forecast a real hive.

# %% tags=["imports"]
from importlib.resources import files

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_agree,
    assert_below,
    assert_mean,
    chance,
    date,
    measured,
    num,
    passed,
    percent,
    share_error,
    table,
)
from beepaper.checks import caught_doubts
from beepaper.hives.apiary.backtests import (
    LEVELS,
    backtest,
    mean_by_hive,
    next_counts,
    score,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
count = 7000  # bees counted in early November, for the last question
threshold = 5000  # a colony with fewer bees counts as too small
location = 63  # location of the lifetime with which we forecast counts, in days
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "real_colonies",
    globals(),
    usual=["threshold", "figure_dir"],
    count=(1000, 20_000),
    location=(20.0, 120.0),
)

# %% [markdown]
# ## Most small colonies were still alive
#
# The counts are those of [Aurell et al. (2024)](https://doi.org/10.5281/zenodo.10612431), who
# published them under CC BY 4.0. At a *visit*, someone estimates a hive's adults and its *capped
# brood* from the area that they cover. Capped brood are the young in cells sealed with wax, who
# emerge as adults within 12 days. A *round* is one visit to all of the hives.

# %%
# The file gives no year, and none is needed: we pick one to put the dates in order.
file = files("beepaper") / "examples/aurell_2024.csv"
visits = bp.read_inspections(file, year=2020)


def day_of(dates):
    """The model's day numbers, which run on past New Year. 1 March is day 60."""
    return (dates - pd.Timestamp("2020-03-01")) // pd.Timedelta(days=1) + 60


counts = visits.dropna(subset="adults")
counts = counts.assign(month=counts.date.dt.month_name())  # one round a month
began = counts.groupby("month").date.min().sort_values()  # each round's first date
adults = counts.pivot(index="hive", columns="month", values="adults")[began.index]
print(f"Counts: {len(counts)}. Hives: {len(adults)}.")
print("Rounds:", ", ".join(began.dt.strftime("%b")))

# %% [markdown]
# Which hives ended the winter below the threshold, and were they dead?

# %%
winter = adults[["November", "February"]].dropna()
small = winter.February[winter.February < threshold]
print(f"Counted in November and February: {len(winter)}")
print(f"  under {threshold:,} bees in February: {len(small)}")
print(f"  of those, still alive: {(small > 0).sum()}")

skipped = adults[adults.November.isna()]
print(f"Not counted in November: {len(skipped)}")
print(f"  the largest in October: {skipped.October.max():,.0f} bees")
print(f"  dead by February: {(skipped.February == 0).sum()}")

# %% [markdown]
# With the paper's threshold, nearly nine in ten of the small hives were still alive, which does not
# contradict a threshold that is only "nominal". The records end too soon to show how many recovered.
# The few that were not counted in November were already small in October, and all died.

# %% [markdown] tags=["warning"]
# **These are not typical hives**
#
# They were in a trial of treatments against the *Varroa* mite, a parasite that shortens bees' lives.
# One study and one winter can show that a model fails, but say little about your own bees.

# %% [markdown]
# We compare the hives with *the paper's colony*, the middle curve of [its Figure
# 6c](seasons.ipynb#figure-6c) with our reading of its seasons. The parameter `location` changes its
# lifetime. A forecast's *90% interval*, or prediction interval, should contain nine counts in ten. We
# find it for a hive that starts at the median count.


# %%
def colony_with(lifetime, winter_rate):
    hatched = 1500 * bp.seas(range(1, 366)) + winter_rate
    return bp.SeasonalColony(stats.poisson(hatched), hatch=1, lifetime=lifetime)


def forecast_from(colony, day, bees, **spreads):
    with caught_doubts():  # most real counts surprise the model, as we shall see
        return bp.forecast(colony, day, round(bees), **spreads)


colony = colony_with(bp.skew_normal_lifetime(location, 10, -6), winter_rate=100)
start = adults.September.median()
days = np.linspace(day_of(began.September), day_of(began.February), 25).astype(int)
typical = forecast_from(colony, days[0], start)
low, high = np.transpose([typical.on_day(n).ppf([0.05, 0.95]) for n in days])
print(f"On {date(days[0])}: {start:,.0f} bees")
print(f"On {date(days[-1])}: {low[-1]:,.0f} to {high[-1]:,.0f} bees")

# %%
fig, ax = plt.subplots()
for _, hive in counts.groupby("hive"):
    ax.plot(day_of(hive.date), hive.adults, ".-", color="0.6", lw=0.6, markersize=3)
label = "90% interval of the paper's model"
ax.fill_between(days, low, high, color="C1", zorder=3, label=label)
ax.set_ylabel("Adult bees")
ax.set_title("Real colonies, and a forecast from the paper's model")
fig.legend(loc="outside lower center")

data = {
    "hive": counts.hive,
    "day of its count": day_of(counts.date),
    "adults": counts.adults,
    "day of the forecast": days,
    "forecast, 5%": low,
    "forecast, 95%": high,
}
alt = "Adult bees from September to February: a line for each hive, and one band."
chapter.show("real-counts", data, alt, months=True)

# %% [markdown]
# **Real counts and a forecast.** Each grey line joins the counts of one hive. The coloured band is the
# model's 90% interval for a hive that starts at the median count.
#
# With the paper's values the band is so narrow that it looks like a line.
#
# ## Where the paper's model fails as a forecast
#
# From each count of a living hive, we forecast the next count as if the hive were the paper's colony.
# One hive's misses may go together, so the standard error after ± treats each hive as one
# observation.

# %%
pairs = next_counts(visits)  # each count, with the count `before` and its date


def next_size(pair, **spreads):
    """The law of a hive's true size on the day of its next count."""
    outlook = forecast_from(colony, day_of(pair.since), pair.before, **spreads)
    return outlook.on_day(day_of(pair.date))


def scored(forecasts):
    """A row of scores for each count, given the 99 percentiles of its forecast."""
    rows = map(score, forecasts, pairs.adults)
    return pd.DataFrame(rows).assign(hive=pairs.hive.to_numpy())


papers = scored(next_size(pair).ppf(LEVELS) for pair in pairs.itertuples())
papers_error = mean_by_hive(papers.error, papers.hive)  # with its standard error
print(f"Counts in the 90% interval: {papers.inside.sum()} of {len(papers)}")
print(f"Mean width of the interval: {(papers.high - papers.low).mean():,.0f} bees")
print(f"Mean miss of the median: {measured(*papers_error)} bees")

# %% [markdown]
# With the paper's values, the mean miss is over ten times the intervals' width. Other laying rates
# would only move the band. The size would still be [Poisson](seasons.ipynb#theorem-seasons), with the
# square root of its mean for a standard deviation.
#
# ### The bees seem to live for days, not weeks
#
# [Theorem 1](stationary_law.ipynb) says that a stationary colony's mean size is the number of bees
# that emerge each day, times the days that each one stays in the hive. A twelfth of the capped cells
# yield a bee each day, so
#
# $$
# \text{days that a bee stays} = \frac{\text{adults}}{\text{capped cells} / 12}.
# $$
#
# For the living hives at each round, the table gives the median stay, and compares the standard
# deviation (SD) of the counts with the model's.

# %%
rows = []
for month, first_date in began.items():
    living = counts[(counts.month == month) & (counts.adults > 0)]
    mean, real_sd = living.adults.mean(), living.adults.std()
    spreads = f"{real_sd:,.0f} ({np.sqrt(mean):.0f})"  # the model's is Poisson
    with_brood = living[living.brood > 0]
    stay = (with_brood.adults / (with_brood.brood / 12)).median()
    rows.append([date(day_of(first_date)), spreads, num(stay, 2), mean])
table(["Round", "Real SD (model's SD)", "Stay (days)", "Mean adults"], rows)

papers_life = bp.skew_normal_lifetime(63, 10, -6)  # whatever `location` is
print(f"In the paper's colony a bee stays {papers_life.mean() + 1:.1f} days.")

# %% [markdown]
# The real SD is always over 30 times the model's. And a bee seems to stay for one to three weeks,
# where the paper's stay for eight.
#
# Workers do not really die so soon, for several errors make this answer too small. Foragers are out
# when the hive is opened, a patch of brood has empty cells in it, and mites kill some of the young.
# Nor are these colonies stationary: the stay seems short after a burst of brood, and longer once the
# queen slows down. The counts cannot tell these causes apart. So the paper's lifetime may be right
# for a bee, but not for counts like these. Any lifetime that we fit is an *effective* one, which
# makes the counted brood account for the counted adults.
#
# <a id="lasting-size"></a>
#
# ## Does vigour mend the forecast?
#
# We test [vigour](forecast.ipynb#vigour) in three ways, with the values of [the winter
# forecast](forecast.ipynb). Its spread of 0.18 is borrowed from another study. Its counting error,
# $\varepsilon = 0.15$, is inferred [below](real_colonies.ipynb#apiary-model) from these same hives.
#
# ### Vigour needs equal spreads
#
# With vigour, a count is very nearly the usual size for the date, times the hive's vigour, times an
# error. Its logarithm is then a sum of three terms. Only the last two differ between hives, and their
# spreads do not depend on the date. So the standard deviation $\sigma$ of the counts' logarithms must
# be *the same in every round*, and ours gives about $\sqrt{0.18^2 + 0.15^2}$. We compare the hives
# that lived until February.

# %%
VIGOUR_SD, COUNT_ERROR = 0.18, 0.15  # as in the winter forecast
our_sigma = np.hypot(VIGOUR_SD, COUNT_ERROR)

logs = np.log(adults[adults > 0].dropna())  # a column for each round
sigma = logs.std()
rows = [[month, f"{sigma[month]:.2f}", f"{our_sigma:.2f}"] for month in logs]
table(["Round", f"σ of {len(logs)} real hives", "σ with our vigour"], rows)

# %% [markdown]
# February's $\sigma$ is nearly three times September's. Could that be chance? Let $X$ and $Y$ be a
# hive's logarithms in an autumn round and in February. The covariance of $Y + X$ and $Y - X$ is the
# variance of $Y$ less that of $X$. So if the spreads are equal, this sum and this difference have a
# correlation of 0.


# %%
def with_interval(link):
    """A correlation, with its 95% confidence interval."""
    least, most = link.confidence_interval()
    return f"{link.statistic:.2f} ({least:.2f} to {most:.2f})"


autumn = ["November", "October", "September"]
print("Correlation of Y + X with Y − X")
for month in autumn:
    link = stats.pearsonr(logs.February + logs[month], logs.February - logs[month])
    print(f"  {month}: {with_interval(link)}")

# %% [markdown]
# All three 95% confidence intervals are far from 0, and that alone contradicts vigour.
#
# <span id="size-lasts-but-less-than-vigour-predicts"></span>
#
# ### Size lasts, but less than a fixed factor predicts
#
# A weaker idea is that each hive has *one lasting factor*, and that in each round the logarithm of
# the true size is some rising linear function of it. The hives then keep their order, but each round
# may have its own $\sigma$.
#
# In a round with the spread $\sigma_1$, the logarithms of the true sizes have the variance
# $\sigma_1^2 - \varepsilon^2$, and likewise in a second round. They are perfectly correlated, so
# their covariance is the product of their standard deviations. The errors add nothing to a
# covariance. Dividing by $\sigma_1 \sigma_2$ gives the correlation of the logarithms of the counts:
#
# <a id="eq-lasting"></a>
#
# $$
# \sqrt{1 - \frac{\varepsilon^2}{\sigma_1^2}} \; \sqrt{1 - \frac{\varepsilon^2}{\sigma_2^2}}.
# \tag{18.1}
# $$
#
# We compare it with each autumn round's real correlation with February.


# %%
def if_lasting(one_sigma, other_sigma, error=COUNT_ERROR):
    """The correlation of two rounds' log counts, if only miscounts lower it."""
    return np.sqrt((1 - error**2 / one_sigma**2) * (1 - error**2 / other_sigma**2))


links = [stats.pearsonr(logs[month], logs.February) for month in autumn]
predictions = [if_lasting(sigma[month], sigma.February) for month in autumn]

rows = []
for month, link, predicted in zip(autumn, links, predictions, strict=True):
    apart = (began.February - began[month]).days
    rows.append([apart, len(logs), with_interval(link), f"{predicted:.2f}"])
headings = ["Days apart", "Hives", "Correlation (95% interval)"]
table([*headings, "One lasting factor predicts"], rows)

# %% [markdown]
# **The prediction fails:** it is above the interval for all three pairs of rounds. For November and
# February, we also find the predictions of the paper's model, from [the bees that two counts
# share](joint_law.ipynb#two-days), and of our vigour, with its one small $\sigma$.

# %%
november, february = day_of(began.November), day_of(began.February)
uncounted = bp.forecast(colony, november, count=None)
spreads = uncounted.on_day(november).std() * uncounted.on_day(february).std()
by_shared_bees = uncounted.covariance(november, february) / spreads

print(f"Correlation of counts {february - november} days apart")
print(f"  the paper's model: {by_shared_bees:.2f}")
print(f"  with our vigour: {if_lasting(our_sigma, our_sigma):.2f}")
print(f"  real hives: {links[0].statistic:.2f}")

# %% [markdown]
# With the paper's lifetime its model predicts no link at all, yet a large hive does tend to stay
# large. Our vigour comes close only because two mistakes cancel: these hives differ more than we
# assumed, and their differences last less well.
#
# Even the real hives' link need not be due to the queen, since some winter bees live this long, and
# the hives had different treatments. In the studies of [Schmolke et al.
# (2020)](https://doi.org/10.1002/etc.4839), analysed outside this book, the median correlation over
# 75 to 120 days is only 0.30.
#
# <a id="vigour-backtest"></a>
#
# ### Its intervals are still too narrow
#
# We forecast each next count again, now with vigour, and with an error in both counts.
# In case the borrowed spread of 0.18 is to blame, we also try these hives' own spread in autumn.

# %%
midpoints = (np.arange(200) + 0.5) / 200  # a law's quantiles here stand in for it
miscounts = np.exp(COUNT_ERROR * stats.norm.ppf(midpoints))


def next_count(pair, vigour_sd):
    """The percentiles of the next count, which is a true size times a miscount."""
    size = next_size(pair, vigour_sd=vigour_sd, count_error=COUNT_ERROR)
    return np.quantile(np.outer(size.ppf(midpoints), miscounts), LEVELS)


own_sd = round(np.sqrt((sigma[autumn] ** 2).mean() - COUNT_ERROR**2), 2)
with_vigour = scored(next_count(pair, VIGOUR_SD) for pair in pairs.itertuples())
with_own_sd = scored(next_count(pair, own_sd) for pair in pairs.itertuples())

rows = []
for spread, scores in (VIGOUR_SD, with_vigour), (own_sd, with_own_sd):
    miss = measured(*mean_by_hive(scores.error, scores.hive))
    rows.append([spread, f"{scores.inside.sum()} of {len(scores)}", miss])
table(["Spread of vigour", "Counts in the 90% interval", "Mean miss (bees)"], rows)

# %% [markdown]
# With the paper's lifetime the intervals still hold fewer than half of the counts, because one count
# all but fixes the vigour for ever. Some misses are the fault of the paper's seasons, which were
# never meant for these hives, but the other two tests assumed no seasons. So a model for real counts
# needs both the apiary's own seasons and hives that can change.
#
# <a id="apiary-model"></a>
#
# ## A model for counts
#
# We keep one idea from the paper: a later size is today's survivors plus the bees that emerge in
# between. Let a hive have $A$ adults and $Q$ capped cells on day $s$. Write $p(u, t)$ for the
# chance that an adult who is alive on day $u$ is still alive on day $t$. The size that we expect
# on day $t$ is
#
# <a id="eq-apiary"></a>
#
# $$
# A \, p(s, t) + c \sum_{u = s + 1}^{t} e_u \, p(u, t).
# \tag{18.2}
# $$
#
# The first term is the survivors. In the second, $e_u$ cells empty on day $u$, a share $c$ of
# them yield a bee that would be counted, and she must then live until day $t$. `bp.fit_apiary`
# estimates, or *fits*, these quantities from the records of an *apiary*, a set of hives kept
# together.
#
# 1. **New bees come from the counted brood.** For the first 12 days, $e_u = Q / 12$. Later bees
#    come from cells that are not yet capped, so we use the apiary's usual brood for that time of
#    year. We scale it up for a hive that has, or has had, more adults or brood than the others.
#    The usual brood also replaces $Q$ if it was not recorded.
# 2. **The death rate follows the season.** A count does not give the bees' ages, so all adults
#    have the same daily death rate $\chi$ (chi). It has its own value in each *stretch*, the time
#    between two rounds. Within a stretch $p(u, t) = \exp(-\chi (t - u))$, and the effective
#    lifetime is $1 / \chi$. Different years share a rate on the same dates.
# 3. **Counts have errors.** A surprising count may be a real change or a miscount. So $A$ and $Q$
#    are weighted averages of the new count and of what we had expected, with fitted weights.
#
# At each visit we correct $A$ and $Q$ in this way, and apply [(18.2)](real_colonies.ipynb#eq-apiary)
# again. If the hive missed a round, we carry on with the values that we expected. All hives have the
# same weather, so we also multiply the formula by a fitted *weather factor* for each recorded
# stretch. Call the result $\hat M$, the *expected size*.
#
# Queens fail and colonies swarm, so counts stray from $\hat M$, and a whole hive may die. We learn
# from the records how large the errors are, and how often hives die. The fit chooses the values that
# best predict each next count. [The methods page](../book/apiary-methods.md#apiary-fit) has the
# formulas, and the starting guesses near which the fit stays if records are few.

# %%
apiary = bp.fit_apiary(visits)
print(f"Share c of cells that yield a bee: {apiary.traits.brood_counted:.1f}")
print(f"Error of a count: {apiary.traits.counting_error:.0%}")

# %% [markdown]
# No hive was counted twice in a day, so the error of a count is inferred from the visits that follow: a
# real change lasts until the next visit, and a miscount does not.
#
# The fitted share and death rates are not measurements. Many bees with short lives give much the same
# counts as fewer with long lives, so both values can be wrong while the forecast is right.
#
# <a id="backtest"></a>
#
# ## Does it work?
#
# A model can always explain the counts that it was fitted to. A *backtest*, here a form of
# cross-validation, is fairer. We hide every third hive, fit the model to the rest, and forecast
# each hidden count from that hive's earlier visits. We do this three times, to cover all the
# hives. For comparison we also use three simple rules, each with an interval taken from its own
# errors on the other hives.
#
# - **No change** says that the next count equals the last.
# - **The ratio rule** says that the hive changes in the same proportion as the median hive did over
#   the same dates.
# - **Regression** fits the square root of the next count as a linear function of the square roots
#   of adults and brood, using visits at the same time of year.
#
# We score the forecasts in two ways, and in both lower is better. The *mean error* is the mean
# distance from the forecast's median to the real count. The *CRPS*, or continuous ranked
# probability score, judges the whole forecast. If $V$ and $V'$ are independent draws from the
# forecast, and $y$ is the real count, then
#
# $$
# \text{CRPS} = E|V - y| - \tfrac12 E|V - V'|.
# $$
#
# For a forecast of one certain value, this is just its error. In the long run the true law scores
# best, so the CRPS penalises a forecast that is too narrow or too wide. We check the backtest's own
# CRPS against this formula, using each forecast's 99 percentiles.

# %%
results = backtest(visits)
methods = {
    name: scores.reset_index()
    for name, scores in results.groupby("method", sort=False)
}
ours = methods["Fitted model"]

draws = np.stack(ours.quantiles)  # each forecast's 99 percentiles stand for V
to_count = np.abs(draws - ours.adults.to_numpy()[:, None]).mean()  # E|V − y|
to_each_other = np.abs(draws[:, :, None] - draws[:, None, :]).mean()  # E|V − V′|
by_formula = to_count - to_each_other / 2
print(f"Mean CRPS of {len(ours)} forecasts")
print(f"  by the formula: {round(by_formula, -1):,.0f} bees")
print(f"  by the backtest: {round(ours.crps.mean(), -1):,.0f} bees")

# %% [markdown]
# Percentiles only approximate a law, so the two differ a little. Now we score every method on the
# same counts, with our earlier forecasts too.


# %%
def coverage(scores):
    """The percentage of counts in their intervals, and its standard error."""
    share, error = mean_by_hive(scores.inside.astype(float), scores.hive)
    # If every hive has the same share, as when all miss, that error is 0.
    return 100 * share, 100 * max(error, share_error(scores.inside))


methods["The paper's model, not fitted"] = papers
methods["The same, with vigour"] = with_vigour
rows = []
for name, scores in methods.items():
    error = measured(*mean_by_hive(scores.error, scores.hive))
    crps = measured(*mean_by_hive(scores.crps, scores.hive))
    rows.append([name, error, crps, measured(*coverage(scores))])
headings = ["Method", "Mean error (bees)", "CRPS (bees)"]
table([*headings, "Counts in the 90% interval (%)"], rows)

# %% tags=["check"]
assert_below(
    round(100 * abs(ours.crps.mean() / by_formula - 1)),
    3,  # both come from 99 quantiles, which leave out the farthest 2%
    claim="The backtest's CRPS is within 3% of the formula's",
)
held, held_error = coverage(ours)
assert_agree(
    held,
    90,
    held_error,
    claim="The fitted model's 90% intervals contain 90% of the counts",
)
passed(
    "The CRPS is close to its formula, and the fitted model's intervals hold 90% "
    "of the counts, within sampling error."
)

# %% [markdown]
# The fitted model's intervals are, if anything, a little too wide. Is it better than the simple
# rules? The *gain* is a rule's score less the model's, in bees, count by count, so a positive gain
# favours the model.

# %%
rows = []
for rule in "No change", "Ratio rule", "Regression":
    row = [rule, f"{ours.error.mean() / methods[rule].error.mean():.2f}"]
    for column in "error", "crps":
        gain = mean_by_hive(methods[rule][column] - ours[column], ours.hive)
        row.append(measured(*gain).replace("-", "−"))
    rows.append(row)
table(["Rule", "Our error ÷ its error", "Gain in error", "Gain in CRPS"], rows)

# %% [markdown]
# The fitted model nearly halves the error of assuming no change, and just beats the ratio rule. But
# regression won on both scores, although by less than a standard error.

# %% [markdown] tags=["warning"]
# **What this backtest cannot show**
#
# The hidden hives had the same weather, beekeepers and mites as the hives in the fit. So the fit
# knew how that season went, which nobody knows in advance. We had also seen these data when we
# chose the model's form.

# %% [markdown]
# <a id="new-season"></a>
#
# ## A season that has not happened
#
# A beekeeper asks about months that are not yet in the records. A hard winter affects all of the
# hives, so counting more hives does not average it away. Such a forecast is therefore
# [widened](../book/apiary-methods.md#apiary-fit) for the luck of the weather and the winter, and is
# averaged with the three simple rules.

# %% [markdown] tags=["warning"]
# **What real years showed**
#
# In [tests made outside this book](../book/apiary-methods.md#apiary-tests), forecasts were good
# within a season. Across winter, and on other records, assuming no change did better. The chance that
# a hive dies in a new season has not been tested on any real data.

# %% [markdown]
# <a id="real-winter"></a>
#
# ## Will 7,000 bees survive the winter?
#
# [The paper asks this](forecast.ipynb). We look at the real hives that had about that many bees in
# November, and ask the fitted model too.


# %%
def fitted_february(bees):
    """The law of the February count of a hive that is first seen in November."""
    history = {"hive": ["new"], "date": [began.November], "adults": [bees]}
    return apiary.forecast(pd.DataFrame(history), began.February)


def real_februaries(bees):
    """The February counts of hives that had `bees` in November, ± count / 4."""
    return winter.February[(winter.November - bees).abs() <= count / 4]


alike, fitted = real_februaries(count), fitted_february(count)
print(f"Real hives of {count:,} ± {count / 4:,.0f} bees: {len(alike)}")
print(f"  under {threshold:,} in February: {(alike < threshold).sum()}")
print(f"Fitted model, from {count:,} bees")
print(f"  under {threshold:,} in February: {chance(fitted.cdf(threshold - 1))}")
print(f"  dead, which is part of that: {chance(fitted.pmf(0))}")

# %% [markdown]
# From about 7,000 bees, nearly all of the real hives ended below 5,000, and the fitted model agrees.
# Next we ask both it and the paper's model about every November count. In the paper's model, each
# extra bee in November adds to February's mean size her chance of living that long.

# %%
sizes = np.linspace(2000, 21_000, 20)
quantiles = [fitted_february(bees).ppf([0.05, 0.5, 0.95]) for bees in sizes]
fitted_low, fitted_median, fitted_high = np.transpose(quantiles)
modelled = [
    forecast_from(colony, november, bees).on_day(february).mean() for bees in sizes
]

carried = (modelled[-1] - modelled[0]) / (sizes[-1] - sizes[0])
print(f"Model's bees that see February: {percent(carried)}")

# %%
fig, ax = plt.subplots()
ax.fill_between(sizes, fitted_low, fitted_high, color="C0", alpha=0.15, linewidth=0)
ax.plot(sizes, fitted_median, label="fitted median")
ax.plot(sizes, modelled, label="the paper's model")
ax.plot(winter.November, winter.February, "o", color="0.2", markersize=4)
ax.axhline(threshold, color="black", linestyle=":", label="threshold")
ax.set(xlabel="Adults in November", ylabel="Adults in February")
ax.locator_params(nbins=5)
ax.set_title(f"From {date(november)} to {date(february)}")
fig.legend(loc="outside lower center", ncols=3)

data = {
    "adults in November": sizes,
    "fitted, 5%": fitted_low,
    "fitted median": fitted_median,
    "fitted, 95%": fitted_high,
    "the paper's colony": modelled,
    "hive": winter.index,
    "its count in November": winter.November,
    "its count in February": winter.February,
    "threshold": threshold,
}
alt = "A dot for each hive, a line for each model, a band, and a dotted threshold."
chapter.show("real-winter", data, alt)

# %% [markdown]
# **One real winter.** Each dot is a hive. The solid line and the band are the fitted median and 90%
# interval for that winter, given only the November count. The dashed line is the mean size in the
# paper's model.
#
# With the paper's lifetime, hardly any of the model's November bees are alive in February, so its
# line is flat.
#
# <a id="two-answers"></a>
#
# ### Why the winter forecast gave another answer
#
# [The winter forecast](forecast.ipynb#survival-map) watched every day of a winter, but the real hives
# were seen on only one day in February. So we ask its colony, with vigour, about that day, given a
# count in November.

# %%
lean = colony_with(papers_life, winter_rate=88)  # the winter forecast's colony
allowances = {"vigour_sd": VIGOUR_SD, "count_error": COUNT_ERROR}

rows = []
for bees in count, round(1.5 * count):
    outlook = forecast_from(lean, november, bees, **allowances)
    laws = outlook.on_day(february), fitted_february(bees)
    ended = real_februaries(bees) < threshold
    fates = f"{ended.sum()} of {len(ended)}" if len(ended) else "no such hive"
    rows.append([bees, *(percent(law.cdf(threshold - 1)) for law in laws), fates])

print(f"Under {threshold:,} bees in February")
table(["Count", "With vigour", "Fitted model", "Real hives near that count"], rows)

# %% [markdown]
# With the default values, **the real hives side against vigour.** They had mites, and lost most of
# their bees, while our healthy colony is growing again by February. The fitted model comes nearer, but
# that is no test, since it was fitted to these very hives. Neither model gives the risk for your hive.
# For that, run [the apiary report](apiary_report.ipynb) on your own records.

# %% tags=["remove-cell"]
chapter.record(
    "small_hives", len(small), "the hives below the threshold in February"
)
chapter.record("small_alive", (small > 0).sum(), "those of them that were alive")
chapter.record(
    "papers_inside",
    papers.inside.sum(),
    "the counts in the 90% intervals of the paper's model",
)
mean, stderr = papers_error
chapter.record("papers_error", mean, "its mean error, in bees", stderr)
chapter.record(
    "alike_hives", len(alike), "the hives within 25% of the count in November"
)
chapter.record(
    "alike_small", (alike < threshold).sum(), "those of them that ended too small"
)
chapter.record(
    "vigour_inside",
    with_vigour.inside.sum(),
    "the counts in the 90% intervals with vigour",
)
mean, stderr = mean_by_hive(with_vigour.error, with_vigour.hive)
chapter.record("vigour_error", mean, "the mean error with vigour, in bees", stderr)
chapter.record(
    "correlations",
    [link.statistic for link in links],
    "those of February's log counts with November's, October's and September's",
)
chapter.record(
    "lasting_correlations",
    predictions,
    "the same, as any one lasting factor predicts them",
)
chapter.record(
    "fitted_inside",
    ours.inside.sum(),
    "the counts in the fitted model's 90% intervals",
)
for column, meaning in ("error", "its mean error"), ("crps", "its mean CRPS"):
    mean, stderr = mean_by_hive(ours[column], ours.hive)
    chapter.record(
        f"fitted_{column}", mean, f"{meaning} in the backtest, in bees", stderr
    )
chapter.record(
    "ends_small",
    fitted.cdf(threshold - 1),
    "its chance that a hive of this count is too small in February",
)

# %% [markdown]
# ## Exercise

# %% [markdown] tags=["exercise"]
# <a id="exercise-worse-counts"></a>
#
# **Exercise: could worse counting save vigour?**
#
# A defender of vigour says that queens never change, and that the counts are simply worse than we
# think. Allow each round its own spread, and use [(18.1)](real_colonies.ipynb#eq-lasting) to
# find the counting error $\varepsilon$ that
# would explain the correlation between September and February. What does that error predict for
# October and November? Compare the real counts, whose logarithms are in the data frame `logs`.

# %% [markdown] tags=["solution"]
# **Solution.** Formula [(18.1)](real_colonies.ipynb#eq-lasting) falls steadily from 1 to 0 as
# $\varepsilon$ rises from 0 to the smaller $\sigma$. So exactly one error gives the observed
# correlation $r$. Squaring, we need
#
# $$
# (\sigma_1^2 - \varepsilon^2)(\sigma_2^2 - \varepsilon^2) = r^2 \sigma_1^2 \sigma_2^2.
# $$
#
# This is a quadratic equation in $\varepsilon^2$, and we want its smaller root. We then put that
# error back into the formula, with the spreads of October and November.

# %% tags=["solution"]
variances = sigma[["September", "February"]] ** 2
r = logs.September.corr(logs.February)
roots = np.roots([1, -variances.sum(), (1 - r**2) * variances.prod()])
needed = np.sqrt(roots.min())
implied = if_lasting(sigma.October, sigma.November, needed)
observed = stats.pearsonr(logs.October, logs.November)
print(f"Counting error needed: {needed:.2f}")
print(f"It predicts for October and November: {implied:.2f}")
print(f"Observed: {with_interval(observed)}")

# %% [markdown] tags=["solution"]
# The defence fails. It needs about twice the error that we assumed, and counts as poor as that
# could not agree with one another as well as October's and November's do. An error that is drawn
# afresh at each visit lowers the correlation over three weeks just as it does over five months.
# The real correlation is high at first and then fades, so something changes in the months between:
# either the colonies themselves, or the way in which they are miscounted.

# %% tags=["check", "solution"]
rng = np.random.default_rng(1)
lasting, *errors = rng.standard_normal((5, 100_000))
in_sep, in_oct, in_nov, in_feb = (
    (np.sqrt(sd**2 - needed**2) * lasting + needed * error) / sd
    for sd, error in zip(sigma, errors, strict=True)
)
assert_mean(
    np.transpose([in_sep * in_feb, in_oct * in_nov]),
    [r, implied],
    claim="Simulated hives with one lasting factor and this error have the real "
    "correlation for September and February, and the predicted one for October "
    "and November",
)
assert_below(
    implied,
    observed.confidence_interval().low,
    claim="That prediction is below the interval for the real counts",
)
passed("Simulated hives bear out the prediction, and the real ones do not.")
