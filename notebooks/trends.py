# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Decline and disease
#
# The paper's Discussion asks what happens under a long-term trend, or when disease strikes. Neither
# needs new theory. Our two examples are illustrations, not fitted to data.

# %% tags=["imports"]
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper import checks
from beepaper.chapter import (
    Chapter,
    assert_agree,
    assert_below,
    assert_close,
    assert_mean,
    chance,
    date,
    num,
    passed,
    percent,
    say,
    share_error,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
peak_rate = 1500  # extra bees hatched a day at the height of the season
winter_rate = 100  # bees hatched a day all year round, before any decline
decline = 0.02  # the share by which laying, or the lifetime, shrinks each year
years = 8  # winters to follow
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
threshold = 5000  # a colony with fewer bees is extinct
episode_day = 150  # the first day of the episode of disease
episode_days = 14  # the days that it lasts
episode_deaths = 0.03  # the extra chance of dying on each of them
winter_location = 190  # location of the lifetime of a winter bee, in days
runs = 500  # simulated colonies in each check; at most 5,000 are used
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "trends",
    globals(),
    usual=[
        "peak_rate",
        "winter_rate",
        "location",
        "scale",
        "slant",
        "threshold",
        "runs",
        "seed",
        "figure_dir",
    ],
    decline=(0.0, 0.9),
    years=(1, 40),
    episode_day=(1, 365),
    episode_days=(1, 120),
    episode_deaths=(0.0, 0.9),
    winter_location=(1.0, 250.0),
)

# %% tags=["remove-cell"]
# "Three colonies" makes up for short-lived winter bees by hatching more, which has a limit.
if winter_location < location:
    summer = peak_rate * bp.seas(range(1, 366))
    life = bp.skew_normal_lifetime(location, scale, slant)
    winter_life = bp.skew_normal_lifetime(winter_location, scale, slant)
    lives = [winter_life if 227 <= day <= 334 else life for day in range(1, 366)]
    most_hatched = summer - summer.max() + checks.MAX_EGGS
    largest = bp.SeasonalColony(stats.poisson(most_hatched), 1, lives)
    healthy = bp.SeasonalColony(stats.poisson(summer + winter_rate), 1, life)
    if largest.mean_size().min() < healthy.mean_size().min():
        raise ValueError(
            "parameter winter_location is so low that a colony with such winter bees "
            f"cannot reach the usual winter low with the limit of {checks.MAX_EGGS:,} bees a day"
        )

# %% [markdown]
# ## A slow decline
#
# Take [the paper's year](seasons.ipynb#season-function), and let the laying shrink smoothly by a
# fixed share each year, from 1 January of the first. We call this case *fewer eggs*. With *shorter
# lives*, the lifetimes shrink instead. *Winter* $k$ is the [low season](winter.ipynb#figure-3) after
# summer $k$, and its smallest mean size is the *winter low*.
#
# The formulas of [Theorem 3](seasons.ipynb#theorem-seasons) do not need the years to repeat, so each
# day's size is still Poisson, with the mean in [(6.1)](seasons.ipynb#eq-seasonal). The package
# expects a cycle, so we give it one as long as the whole study.

# %%
life = bp.skew_normal_lifetime(location, scale, slant)
K = life.support()[1]  # the longest life
midsummer = 183  # 2 July parts one winter from the next
last_day = midsummer + 365 * years - 1
# A cycle wraps round, so we put the days before the decline at its end.
days = np.r_[1 : last_day + 1, -K:1]

usual = peak_rate * bp.seas(days) + winter_rate  # bees a day, with no decline
left = (1 - decline) ** (days.clip(0) / 365)  # the share not yet lost
shrunken = [bp.skew_normal_lifetime(x * location, x * scale, slant) for x in left]
colonies = {
    "fewer eggs": bp.SeasonalColony(stats.poisson(usual * left), 1, life),
    "shorter lives": bp.SeasonalColony(stats.poisson(usual), 1, shrunken),
}

lows = {}
for name, colony in colonies.items():
    by_winter = colony.mean_size()[midsummer - 1 : last_day].reshape(years, 365)
    lows[name] = by_winter.min(axis=1)
table(
    ["Decline", "First winter low (bees)", "Last winter low (bees)"],
    [[name, low[0], low[-1]] for name, low in lows.items()],
)

# %%
day = days[:last_day]
mean = colonies["fewer eggs"].mean_size()[:last_day]

fig, (whole, close) = plt.subplots(2, sharex=True, figsize=(5.8, 5))
for ax in whole, close:
    ax.plot(day / 365, mean)
    ax.axhline(threshold, color="black", linestyle=":")
    ax.set_ylabel("Mean size (bees)")
whole.set_title(f"A colony whose laying shrinks by {100 * decline:g}% a year")
close.set_title("Close-up of the winter lows", fontsize=10)
close.set_xlabel("Years since the decline began")
in_view = [*lows["fewer eggs"], threshold]
close.set_ylim(0.9 * min(in_view), 1.2 * max(in_view))

curve = {"day": day, "years": day / 365, "mean": mean, "threshold": threshold}
alt = "The mean size through the years, above a close view of the winter lows."
chapter.show("decline", curve, alt)

# %% [markdown]
# **A slow decline.** The curve is the mean size with fewer eggs, and the dotted line is the threshold
# of extinction.
#
# With the default values, the mean size first falls below the threshold in winter 7.
#
# <a id="independent-winters"></a>
#
# ## Winters are independent
#
# A colony can fall below the threshold, or *collapse*, by chance while its mean is still above it.
# Does its luck in one winter say anything about the next?

# %% [markdown] tags=["proposition"]
# <a id="proposition-winters"></a>
#
# **Proposition: winters are independent**
#
# Let a batch be laid every day, as in Theorem 3. Let no lifetime exceed $K$ days, and let each winter
# begin more than $K$ days after the last one ends. Let $\rho_k$ (rho) be the risk of falling below the
# threshold in winter $k$, whatever happened earlier. The chance of surviving the first $k$ winters is
#
# <a id="eq-winters"></a>
#
# $$
# (1 - \rho_1)(1 - \rho_2) \cdots (1 - \rho_k),
# \tag{15.1}
# $$
#
# and the chance of collapsing first in winter $k$ is $\rho_k$ times that of surviving the earlier
# ones.

# %% [markdown]
# **Proof.** The size on a day depends only on the batches of that day and of the $K$ days before it.
# So no batch affects two winters. With daily laying, the batch days are fixed, and their eggs and
# lifetimes are independent. So the winters are independent too, and their probabilities
# multiply. $\blacksquare$
#
# With random gaps the proof would fail, since one batch day tells us something about later ones. Our
# colonies lay daily, but are their winters more than $K$ days apart?


# %%
def winters_of(colony):
    """The days of each low season."""
    mean = colony.mean_size()
    return [bp.low_season(mean, k, start=midsummer) for k in range(1, years + 1)]


def gaps_between(winters):
    pairs = pairwise(winters)
    return np.array([later[0] - earlier[-1] for earlier, later in pairs])


gaps = np.concatenate([gaps_between(winters_of(one)) for one in colonies.values()])
print("Longest life, in days:", K)
if years > 1:
    print("Fewest days between winters:", gaps.min())

# %% [markdown]
# With the default values the winters are far enough apart. If they were not, we would simulate whole
# colonies.

# %% tags=["hide-input"]
FOLLOWED = 2000  # colonies


def simulated_survival(colony, winters, threshold):
    """The share of colonies alive after each winter, and its standard error."""
    paths = colony.simulate(last_day, FOLLOWED, rng, start="stationary")
    lasted = [paths[:, winter - 1].min(axis=1) >= threshold for winter in winters]
    alive = np.cumprod(lasted, axis=0).T  # a row for each colony
    return alive.mean(axis=0), share_error(alive)


if (gaps <= K).any():
    say(f"""
        **The proposition's condition is not met in this run,** since a bee can live from one
        low season into the next. Where that could matter, the chances of survival come from
        {FOLLOWED:,} simulated colonies, and not from the product.
    """)
if location * left.min() < 1:
    say(f"""
        **The shorter lives meet a limit.** Their location shrinks to {num(location * left.min())}
        of a day, but the model gives every bee a lifetime of at least 1 day. So this colony
        declines by less than `decline` asks.
    """)

# %% [markdown]
# We estimate each $\rho_k$ by [the method for rare extinctions](rare_extinction.ipynb), and
# multiply as in [(15.1)](trends.ipynb#eq-winters).

# %%
rng = np.random.default_rng(seed)


def fate(colony, threshold, rel_error=0.05, abs_error=0.005):
    """Each winter's own risk, and the chance of being alive after it, with its error."""
    winters = winters_of(colony)
    risks = [
        bp.extinction_probability(
            colony, winter, threshold, rel_error, rng, abs_error=abs_error
        )
        for winter in winters
    ]
    rho, error = np.transpose([(risk.value, risk.stderr) for risk in risks])
    # Independent or not, the risk so far is between the worst winter's and the sum.
    doubt = rho.cumsum().clip(max=1) - np.maximum.accumulate(rho)
    if (gaps_between(winters) <= K).any() and doubt.max() >= abs_error:
        return risks, *simulated_survival(colony, winters, threshold)
    alive = np.cumprod(1 - rho)  # the proposition
    variance = np.cumprod((1 - rho) ** 2 + error**2) - alive**2  # of that estimate
    return risks, alive, np.sqrt(variance.clip(0))


risks, alive, error = {}, {}, {}
print(f"Chance of being alive after winter {years}")
for name, colony in colonies.items():
    risks[name], alive[name], error[name] = fate(colony, threshold)
    print(f"  With {name}:", percent(alive[name][-1], error[name][-1]))

# %% [markdown]
# Here is each winter in turn, with fewer eggs.

# %%
number = np.arange(1, years + 1)  # of each winter
collapse = {name: -np.diff(alive[name], prepend=1) for name in colonies}

name = "fewer eggs"
so_far = map(percent, alive[name], error[name])
rows = zip(number, map(chance, risks[name]), so_far, strict=True)
table(["Winter", "Risk in that winter", "Survival so far"], rows)

if decline > 0 and alive[name][-1] > 0.05:
    say(f"""
        **The colony is still declining after winter {years},** the last that we
        follow. Later winters are worse, so raise `years` to see its end.
    """)

# %%
fig, (above, below) = plt.subplots(2, sharex=True, figsize=(5.8, 5))
for name, shift in ("fewer eggs", -0.2), ("shorter lives", 0.2):
    (line,) = above.plot(number, 100 * alive[name], marker="o", label=name)
    below.bar(number + shift, 100 * collapse[name], 0.4, color=line.get_color())
above.set_title(f"The fate of a colony that declines by {100 * decline:g}% a year")
above.set(ylabel="Still alive (%)", ylim=(-5, 105))
below.set(xlabel="Winter", ylabel="First collapse (%)")
below.locator_params(axis="x", integer=True, min_n_ticks=1)
fig.legend(loc="outside lower center", ncols=2)

data = {"winter": number}
for name, suffix in ("fewer eggs", ""), ("shorter lives", "_with_shorter_lives"):
    data[f"survival{suffix}"] = alive[name]
    data[f"survival{suffix}_stderr"] = error[name]
    data[f"first_collapse{suffix}"] = collapse[name]
alt = "Two lines of survival by winter, above pairs of bars for the first collapse."
chapter.show("trend", data, alt)

# %% [markdown]
# **The fate of a declining colony.** The lines give the chance of surviving every winter so far, and
# the bars that of first collapsing in each.
#
# With the default values the decline is almost harmless for four winters, and then usually kills
# within three more. Shorter lives act almost alike, because the winter size is nearly the hatching
# rate times the lifetime. The summer gives no warning, since its peak falls by the same share every
# year.
#
# To test the proposition, we scale down the colony and its threshold, and simulate every bee with
# `bee_by_bee`, which assumes neither Poisson sizes nor independent winters.

# %% tags=["hide-input"]
MOST_RUNS = 5000  # following each bee is slow
if runs > MOST_RUNS:
    say(
        f"**The checks use {MOST_RUNS:,} colonies,** their limit, though `runs` is {runs:,}."
    )
hives = min(runs, MOST_RUNS)


def bee_by_bee(hatched, stretch, threshold):
    """Whether one colony is alive after each winter. `stretch` scales each day's lifetimes."""
    batch = np.repeat(np.arange(len(days)), rng.poisson(hatched).astype(int))
    lopsided, symmetric = rng.standard_normal((2, len(batch)))
    skewed = (slant * np.abs(lopsided) + symmetric) / np.hypot(1, slant)
    lifetime = np.ceil(stretch[batch] * (location + scale * skewed)).clip(1)
    arrive, leave = (
        np.bincount(day.clip(0), minlength=last_day + 1)[: last_day + 1]
        for day in (days[batch], days[batch] + lifetime.astype(int) + 1)
    )
    by_winter = np.cumsum(arrive - leave)[midsummer:].reshape(years, 365)
    return np.cumprod(by_winter.min(axis=1) >= threshold)


# %% [markdown]
# The table shows every second winter, with fewer eggs.

# %%
small = min(2 / winter_rate, 30 / (peak_rate + 1))  # leaves a few bees a day
# The threshold shrinks a little more, since chance counts for more in a small colony.
small_threshold = max(round(0.85 * small * threshold), 1)

predicted, doubt, seen = {}, {}, {}
for name, hatched, stretch, lives in [
    ("fewer eggs", small * usual * left, np.ones(len(days)), life),
    ("shorter lives", small * usual, left, shrunken),
]:
    colony = bp.SeasonalColony(stats.poisson(hatched), 1, lives)
    _, predicted[name], doubt[name] = fate(
        colony, small_threshold, rel_error=0.3, abs_error=0.01
    )
    seen[name] = [
        bee_by_bee(hatched, stretch, small_threshold) for _ in range(hives)
    ]

name = "fewer eggs"
share, spread = np.mean(seen[name], axis=0), share_error(seen[name])
rows = []
for k in reversed(range(years - 1, -1, -2)):
    by_formula = percent(predicted[name][k], doubt[name][k])
    rows.append([k + 1, by_formula, percent(share[k], spread[k])])
table(["Winter", "Predicted survival", "Simulated survival"], rows)

# %% tags=["check"]
for name, share in predicted.items():
    assert_agree(
        np.mean(seen[name], axis=0),
        share,
        np.sqrt(doubt[name] ** 2 + (share * (1 - share) + 4 / hives) / hives),
        claim=f"With {name}, the share of simulated colonies alive after each winter matches the predicted chance",
    )
passed("Under both declines, the simulated colonies survive as often as predicted.")

# %% tags=["remove-cell"]
name = "fewer eggs"
chapter.record(
    "winter_lows", lows[name], "each winter's lowest mean size, with fewer eggs"
)
chapter.record(
    "winter_risks", risks[name], "each winter's own risk, with fewer eggs"
)
meaning = "the chance of surviving them all, with fewer eggs"
chapter.record("survival", alive[name][-1], meaning, error[name][-1])

# %% [markdown]
# <a id="episode"></a>
#
# ## An episode of disease
#
# Go back to the paper's year, with no decline. On each day of an *episode* of disease or poisoning,
# let every bee that hatched before that day die with an extra chance $\mu$ (mu), independently of the
# others. The paper fixes a bee's lifetime when she hatches, but if the episode's dates are fixed too,
# we need no new model.

# %% [markdown] tags=["proposition"]
# <a id="proposition-episode"></a>
#
# **Proposition: an episode is a change of lifetimes**
#
# Take a colony of [Theorem 3](seasons.ipynb#theorem-seasons), and let an episode strike it on the same
# dates every year. Let $\eta$ be a bee's natural lifetime, and $x_{i,n}$ the number of days of episodes
# after day $i$ and up to day $n$. Then Theorem 3 still applies, if the bees that
# hatch on day $i$ are given a lifetime $\eta_i$ with
#
# <a id="eq-episode"></a>
#
# $$
# P(\eta_i \ge n - i) = P(\eta \ge n - i) \, (1 - \mu)^{x_{i,n}}.
# \tag{15.2}
# $$

# %% [markdown]
# **Proof.** When a bee hatches, toss a coin for each later day of the episode, to decide whether the
# disease would kill her then. Her lifetime is now fixed at hatching. She is alive on day $n$ if her
# natural life lasts to age $n - i$, and she wins all $x_{i,n}$ tosses. These events are independent,
# which gives [(15.2)](trends.ipynb#eq-episode). Each bee has her own coins, so different bees still
# have independent lifetimes. No life has become longer, and since the episode repeats every year, so
# does the law of $\eta_i$. Theorem 3 requires no more. $\blacksquare$
#
# With Poisson batches the size is still Poisson. We find its mean on the episode's last day by
# [(15.2)](trends.ipynb#eq-episode).

# %%
end = episode_day + episode_days - 1  # n, the episode's last day
ages = np.arange(K + 1)
born = end - ages  # i, counting back from day n
in_episode = (born - episode_day) % 365 < episode_days
tosses = np.cumsum(in_episode) - in_episode  # x, without her own hatch day
still_alive = life.sf(ages - 1) * (1 - episode_deaths) ** tosses  # the formula
by_hand = np.sum((peak_rate * bp.seas(born) + winter_rate) * still_alive)
print(f"Mean size on {date(end)}: {by_hand:,.0f} bees")

# %% [markdown]
# The method `with_episode` does this for every day, and returns a colony.

# %%
day_of_year = np.arange(1, 366)
summer = peak_rate * bp.seas(day_of_year)
healthy = bp.SeasonalColony(stats.poisson(summer + winter_rate), 1, life)
ill = healthy.with_episode(episode_day, episode_days, deaths=episode_deaths)

print(f"By with_episode: {ill.stationary(end).mean():,.0f} bees")
print(f"With no episode: {healthy.stationary(end).mean():,.0f} bees")

# %% tags=["check"]
assert_close(
    ill.stationary(end).mean(),
    by_hand,
    claim="The method's mean size on the episode's last day is the formula's",
)
passed("The method gives the same mean size as the formula.")

# %% [markdown]
# The method's episode comes back every year. If no bee lives to meet two, the twelve months from the
# start of one are just as after a single episode. A disease may also kill the *brood*, the young that
# have not yet hatched. For that, `hatching=0.5` halves the hatch probability on the episode's days.
#
# ### Three colonies
#
# Real colonies rear long-lived [winter bees](seasons.ipynb#winter-bees) in autumn, so we compare
# three colonies.
#
# - *No winter bees* is the colony above.
# - *Winter bees added* hatches just as many bees, but those that hatch from mid-August to the end of
#   November live for about half a year by default.
# - *Relies on winter bees* has those same lifetimes, but a lower winter rate, at which its winter low
#   equals the first colony's. Like a real colony, it depends on the bees that it rears in autumn.
#
# Each day's mean size is linear in the winter rate, so we can solve for the third colony's rate.


# %%
def colony_of(hatched, lives):
    return bp.SeasonalColony(stats.poisson(hatched), 1, lives)


winter_life = bp.skew_normal_lifetime(winter_location, scale, slant)
long_lived = [winter_life if 227 <= day <= 334 else life for day in day_of_year]

# The least winter rate that keeps every day's mean at or above the first colony's low.
lacking = healthy.mean_size().min() - colony_of(summer, long_lived).mean_size()
per_bee = colony_of(np.ones(365), long_lived).mean_size()  # from one more bee a day
needed = np.max(lacking / per_bee)

ordinary = "no winter bees"
added = "winter bees added"
reliant = "relies on winter bees"
rates = {ordinary: winter_rate, added: winter_rate, reliant: max(needed, 0)}
lifetimes = {ordinary: [life] * 365, added: long_lived, reliant: long_lived}
kinds = {name: colony_of(summer + rates[name], lifetimes[name]) for name in rates}
low_of = {name: colony.mean_size().min() for name, colony in kinds.items()}
table(
    ["Colony", "Winter rate (bees a day)", "Winter low (bees)"],
    [[name, rates[name], low_of[name]] for name in kinds],
)

# %% tags=["hide-input"]
if needed < 0:
    say(f"""
        **The two winter lows cannot be made equal.** Even at a winter rate of 0, which we use,
        the colony that relies on winter bees has a low of {num(low_of[reliant])} bees, against
        {num(low_of[ordinary])} with no winter bees. So in the tables and figures below, these two
        colonies differ in their bees to spare, as well as in their winter bees.
    """)

NEGLIGIBLE = 1e-6
# She must hatch before one episode's last day, and reach the next one's first.
age_to_meet_two = 365 - episode_days + 2
lives_that_long = max(law.sf(age_to_meet_two - 1) for law in (life, winter_life))
if episode_deaths > 0 and lives_that_long > NEGLIGIBLE:
    say(f"""
        **These lifetimes are long enough for a bee to meet two episodes.** She needs to reach
        the age of {age_to_meet_two} days, and for the longest-lived kind of bee the chance of a
        natural life that long is {chance(lives_that_long)}. So this run describes an episode that
        strikes every year, and may overstate the harm of a single one.
    """)

# %% tags=["remove-cell"]
chapter.record(
    "added_winter_bees_low", low_of[added], "the winter low with winter bees added"
)
chapter.record(
    "winter_bees_low",
    low_of[reliant],
    "the winter low of the colony that relies on winter bees",
)

# %% [markdown]
# ### The dip and the recovery
#
# The *dip* is the day on which the mean size lacks the largest share of its healthy value. We count
# the days from the episode's end until the colony stays within 1% of that value.


# %%
def mean_on(colony, days):
    return colony.mean_size()[(days - 1) % 365]


# Follow the colony until every bee that met the episode is dead, or the next begins.
longest = max(K, winter_life.support()[1])
after = np.arange(episode_day - 1, min(end + longest + 2, episode_day + 365))

sick, well, at_dip, recovery, rows = {}, {}, {}, {}, []
for name, colony in kinds.items():
    ill = colony.with_episode(episode_day, episode_days, deaths=episode_deaths)
    sick[name], well[name] = mean_on(ill, after), mean_on(colony, after)
    lost = (1 - sick[name] / well[name]).round(9)
    at_dip[name] = sick[name][lost.argmax()]
    if lost[-1] > 0.01:
        recovery[name], wait = None, "not before the next episode"
    else:
        recovered = max([end - 1, *after[lost > 0.01]]) + 1
        recovery[name] = wait = recovered - end
    rows.append([name, at_dip[name], percent(lost.max()), wait])
table(["Colony", "Size at the dip", "Share lost", "Days to recover"], rows)

# %%
fig, ax = plt.subplots()
ax.plot(after, sick[ordinary], label="with the episode")
ax.plot(after, well[ordinary], label="without")
ax.axvspan(episode_day - 1, end, color="0.5", alpha=0.2, linewidth=0)
ax.set(ylabel="Mean size (bees)", ylim=(0, None))
ax.set_title(
    f"An episode from {date(episode_day)} to {date(end)}\n"
    f"with {100 * episode_deaths:g}% extra deaths a day"
)
fig.legend(loc="outside lower center", ncols=2)

data = {
    "day": after,
    "mean": sick[ordinary],
    "mean_without_episode": well[ordinary],
    "episode_first_day": episode_day,
    "episode_last_day": end,
}
alt = "The mean size with and without the episode, whose days are shaded."
chapter.show("episode", data, alt, months=True)

# %% [markdown]
# **An episode.** The curves are the mean size of the colony with no winter bees, with the episode and
# without it. The episode's days are shaded.
#
# With the default values the colony loses nearly a third of its bees, and recovers in under two
# months. The loss lasts only as long as the dead bees would have lived.
#
# To check the proposition, we simulate small colonies in which the disease kills day by day.


# %% tags=["check"]
def day_by_day(hatched, lives, watched):
    """The size of every colony on each of the `watched` days."""
    # For each living bee: her colony, and the last day of her natural life.
    hive = last = np.zeros(0, dtype=int)
    for day in range(episode_day - longest, watched[-1] + 1):
        stays = last >= day
        if (day - episode_day) % 365 < episode_days:
            stays &= rng.random(len(last)) >= episode_deaths
        today = (day - 1) % 365
        new = np.repeat(
            np.arange(hives), rng.poisson(hatched[today], hives).astype(int)
        )
        hive = np.append(hive[stays], new)
        last = np.append(last[stays], day + lives[today].rvs(len(new), rng))
        if day in watched:
            yield np.bincount(hive, minlength=hives)


watched = end + np.array([0, 11, 31])
observed, expected = [], []
for name, lives in lifetimes.items():
    hatched = small / 4 * (summer + rates[name])
    sizes = np.transpose(list(day_by_day(hatched, lives, watched)))
    ill = colony_of(hatched, lives).with_episode(
        episode_day, episode_days, episode_deaths
    )
    exact = mean_on(ill, watched)
    observed += [sizes, (sizes - exact) ** 2]
    expected += [exact, exact]
assert_mean(
    np.hstack(observed),
    np.hstack(expected),
    claim="On each day and in each colony, the sizes' mean and variance both equal the predicted mean",
)
passed(
    "In all three colonies, the simulated sizes have the predicted Poisson mean and variance."
)

# %% [markdown]
# ### When does an episode kill?
#
# We start the same episode on dates a fortnight apart, and find the year's risk of collapse, over a
# low season that we find afresh for each date. That risk lies between the worst day's risk and [the
# sum of the daily risks](winter.ipynb#exercise-union-bound), and we simulate only where these are
# more than 0.001 apart.


# %%
def risk_of(colony):
    """The year's risk of collapse, and its error."""
    mean = colony.mean_size()
    daily = stats.poisson.cdf(threshold - 1, mean)
    least, most = daily.max(), min(daily.sum(), 1)
    if most - least <= 0.001:
        return least, most - least
    winter = bp.low_season(mean)
    risk = bp.extinction_probability(
        colony, winter, threshold, rel_error=0.3, seed=rng, abs_error=0.01
    )
    return risk.value, risk.stderr


starts = 185 + 14 * np.arange(26)  # from 4 July to the next 19 June
by_date, errors = {}, {}
for name, colony in kinds.items():
    estimates = [
        risk_of(colony.with_episode(first_day, episode_days, episode_deaths))
        for first_day in (starts - 1) % 365 + 1
    ]
    by_date[name], errors[name] = np.transpose(estimates)

largest_error = max(error.max() for error in errors.values())
points = max(np.ceil(1000 * largest_error) / 10, 0.1)  # rounded up to a tenth
print(f"No error is over {points:.1f} percentage points")

# %% [markdown]
# An episode only removes bees, and so saves no colony. Hence the chance of collapsing *because of* it
# is the risk with it less the risk without. We call a date *fatal* if that is over one half. The
# table gives the first and last such dates, in a year that begins in July.

# %%
without, fatal, too_close, rows = {}, {}, 0, []
for name, colony in kinds.items():
    without[name] = usual_risk, usual_error = risk_of(colony)
    added_risk = by_date[name] - usual_risk
    fatal[name] = starts[added_risk > 0.5]
    too_close += np.sum(
        abs(added_risk - 0.5) < 5 * np.hypot(errors[name], usual_error)
    )

    count = f"{len(fatal[name])} of {len(starts)}"
    ends = map(date, fatal[name][[0, -1]]) if len(fatal[name]) else ["none", "none"]
    rows.append([name, percent(usual_risk, usual_error), count, *ends])
table(
    ["Colony", "Risk with no episode", "Fatal dates", "First from July", "Last"],
    rows,
)

if too_close:
    say(f"""
        **The table's counts are not certain.** Added risks within five standard
        errors of one half: {too_close} of {len(kinds) * len(starts)}.
    """)

# %%
fig, ax = plt.subplots()
for name in kinds:
    ax.plot(starts, 100 * by_date[name], marker="o", markersize=4, label=name)
ax.set(ylabel="Risk of collapse (%)", ylim=(-5, 105))
ax.set_title("The year's risk, by the date on which the episode starts")
fig.legend(loc="outside lower center", ncols=2)

data = {"first_day": starts}
for name, column in [
    (ordinary, "risk"),
    (reliant, "risk_with_winter_bees"),
    (added, "risk_with_winter_bees_added"),
]:
    data |= {column: by_date[name], f"{column}_stderr": errors[name]}
alt = "A line for each of three colonies, of risk against the starting date."
chapter.show("episode-risk", data, alt, months=True)

# %% [markdown]
# **When an episode kills.** Each point is a colony's risk of collapse if the episode starts on that date.

# %% tags=["remove-cell"]
meaning = "the mean size at the dip, with no winter bees"
chapter.record("size_at_dip", at_dip[ordinary], meaning)
meaning = "the days to recover, with no winter bees"
chapter.record("recovery_days", recovery[ordinary], meaning)
for result, name in [
    ("fatal_dates", ordinary),
    ("added_winter_bees_fatal_dates", added),
    ("winter_bees_fatal_dates", reliant),
]:
    chapter.record(result, len(fatal[name]), f"the number of fatal dates ({name})")

# %% [markdown]
# ## What it means for a colony
#
# An episode is dangerous if it kills bees that would have been alive while the colony has few to
# spare. With the default values, an episode in June kills tens of thousands, but they would all have
# died before winter anyway. In December it kills far fewer, and that can be fatal. The danger does
# not end at the winter low, because the colony grows only slowly at first.
#
# Whatever its date, an episode spares each bee with a chance of at least $(1 - \mu)^d$, where $d$ is
# its length in days. So it leaves at least that share of the winter low.

# %%
spared = (1 - episode_deaths) ** episode_days
print("A bee's chance of being spared:", chance(spared))
print("That share of the winter low, in bees")
for name in kinds:
    print(f"  {name.capitalize()}: {spared * low_of[name]:,.0f}")

# %% [markdown]
# **Winter bees protect a colony by giving it bees to spare.** With the default values, the colony
# with winter bees added keeps a mean size of at least 8,000, though a harsher episode could still
# kill it.
#
# **Relying on them makes the dangerous season begin earlier,** at the end of August and not in
# October. Such a colony has no more bees to spare than the one with no winter bees, and hatches too
# few in winter to replace any that it loses in autumn.
#
# Our disease does not spread from bee to bee, and the queen lays as usual however many bees have
# died. [The next chapter](feedback.ipynb) lets her respond.
#
# <span id="exercise"></span>
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# <a id="exercise-lost-brood"></a>
#
# **Exercise: dead bees or lost brood?**
#
# A colony hatches a mean of 100 bees a day all year, and every bee stays exactly 60 days, at the ages
# 0 to 59. Compare two episodes of 14 days. A poisoning kills with the extra chance $\mu = 0.03$ a
# day. A brood disease kills no adult, but stops all hatching. Find the mean size on the last day of
# each. Which colony is the larger 30 days later? Check your answers with `with_episode`.

# %% [markdown] tags=["solution"]
# **Solution.** Write $q = 1 - \mu$. On the poisoning's last day, a bee of age $a$ has faced $a$ tosses
# if $a < 14$, and all 14 otherwise. There are 46 ages from 14 to 59. So by
# [(15.2)](trends.ipynb#eq-episode), the mean size is
#
# $$
# \begin{aligned}
# & 100 \, (1 + q + \dots + q^{13} + 46 q^{14}) \\
# & \quad = 100 \left( \frac{1 - q^{14}}{\mu} + 46 q^{14} \right).
# \end{aligned}
# $$
#
# The brood disease removes 14 of the 60 batches and leaves the rest whole, so its mean is
# $100 \times 46$.
#
# Thirty days later, the 30 oldest batches have died of age, and 30 healthy ones have hatched. In the
# poisoned colony, those oldest batches had faced all 14 tosses. So it has exchanged 30 thinned batches
# for 30 whole ones, and gained $100 \times 30 \, (1 - q^{14})$ bees. The other colony has exchanged
# whole batches for whole ones, and gained nothing. Its missing batches would now be 30 to 43 days old,
# so they are still missed. The poisoning does more harm at first, but the order is now reversed.

# %% tags=["solution"]
steady = bp.SeasonalColony(stats.poisson([100] * 365), hatch=1, lifetime=59)
poisoned = steady.with_episode(first_day=1, days=14, deaths=0.03)
broodless = steady.with_episode(first_day=1, days=14, hatching=0)
sizes_on = {
    day: [colony.stationary(day).mean() for colony in (poisoned, broodless)]
    for day in (14, 44)
}
table(
    ["Day", "Mean size, with poisoning", "Mean size, with brood disease"],
    [[day, *sizes] for day, sizes in sizes_on.items()],
)

# %% tags=["check", "solution"]
q = 1 - 0.03
on_last_day = 100 * ((1 - q**14) / 0.03 + 46 * q**14)
a_month_later = on_last_day + 100 * 30 * (1 - q**14)
assert_close(
    [sizes_on[14], sizes_on[44]],
    [[on_last_day, 100 * 46], [a_month_later, 100 * 46]],
    claim="The method's mean sizes equal the solution's",
)
assert_below(
    [on_last_day, 100 * 46],
    [100 * 46, a_month_later],
    claim="The poisoned colony is the smaller on day 14, and the larger on day 44",
)
passed(
    "The four mean sizes equal the solution's, and the two colonies change places."
)

# %% [markdown] tags=["exercise"]
# <a id="exercise-foragers"></a>
#
# **Exercise: a poison that kills only foragers**
#
# A poison sprayed on a crop mostly kills *foragers*, the older bees that fly out for food. Take the
# paper's year, with $1500 \, \mathrm{seas}(i) + 100$ bees hatched on day $i$, and its lifetime, with
# location 63, scale 10 and slant $-6$. On days 150 to 163, let every bee aged 21 days or more die with
# the extra chance $\mu = 0.03$. What takes the place of $x_{i,n}$ in
# [(15.2)](trends.ipynb#eq-episode)? Find the mean size on days 163 and 190, and check it with the argument
# `min_age` of `with_episode`. Compare the loss with that from a poison that kills at every age. Why does
# it fade sooner?

# %% [markdown] tags=["solution"]
# **Solution.** A bee that hatches on day $i$ is 21 days old on day $i + 21$. So her first toss is on that
# day or on day 150, whichever is later. By day $n$, her last toss is on day $n$ or on day 163, whichever
# is earlier. We count the days from the first to the last:
#
# $$
# \begin{aligned}
# x_{i,n} = {} & \min(n, 163) \\
# & - \max(i + 21, 150) + 1,
# \end{aligned}
# $$
#
# or 0 if that is negative. These dates are still fixed when she hatches, so the proposition's proof holds
# as it stands. For a poison that kills at every age we put 1 in place of 21, since no bee faces a toss on
# her hatch day. We then add up the survivors as before.

# %% tags=["solution"]
papers_life = bp.skew_normal_lifetime(63, 10, -6)
papers_year = colony_of(1500 * bp.seas(day_of_year) + 100, papers_life)

rows = []
for n in 163, 190:
    born = np.arange(1, n + 1)  # the hatch days i; no earlier bee is still alive
    unharmed = (1500 * bp.seas(born) + 100) * papers_life.sf(n - born - 1)
    for min_age in 21, 1:
        tosses = (min(n, 163) - np.maximum(born + min_age, 150) + 1).clip(0)
        by_formula = np.sum(unharmed * (1 - 0.03) ** tosses)
        sprayed = papers_year.with_episode(150, 14, deaths=0.03, min_age=min_age)
        by_method = sprayed.stationary(n).mean()
        loss = unharmed.sum() - by_formula
        rows.append([n, min_age, by_formula, by_method, loss])
table(["Day", "Kills from age", "Mean by formula", "Mean by method", "Loss"], rows)

# %% [markdown] tags=["solution"]
# The foragers' poison costs over half as many bees as the other on day 163, but only a fifth as many
# on day 190, because foragers have less of their lives left. The youngest killed would then be 48
# days old, near the end of a mean life of 56 days. The other poison also killed bees that would be
# only 28 days old.

# %% tags=["check", "solution"]
_, _, by_formula, by_method, _ = np.transpose(rows)
assert_close(
    by_method, by_formula, claim="The method's mean sizes equal the formula's"
)
passed("With `min_age`, the method counts the tosses as the solution does.")
