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
# The paper's Discussion asks a beekeeper's question about overwintering. You count 7,000 bees.
# What would make it 90% likely that the colony survives, and does it need feeding? The paper
# makes no such forecast, so the answers here are ours.

# %% tags=["remove-cell"]
from functools import cache
from itertools import product

import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    POINT,
    assert_agree,
    assert_below,
    assert_close,
    assert_law,
    chance,
    check_parameters,
    date,
    figure,
    look_past_horizon,
    num,
    percent,
    say,
    table,
)
from beepaper.checks import caught_doubts

# %% tags=["parameters"]
count = 7000  # bees counted
day = 300  # day of the year of the count
horizon = 100  # days to look ahead
peak_rate = 1500  # extra bees hatched a day at the height of the season
winter_rate = 88  # bees hatched a day all year round
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
threshold = 5000  # a colony with fewer bees is extinct
survival = 0.9  # the probability of survival to aim for
delay = 21  # days before feeding yields adult bees
runs = 500  # sets the number of simulated colonies in the checks
seed = 1  # seed of the random draws

# %% tags=["remove-cell"]
check_parameters(
    globals(),
    *(
        "peak_rate",
        "winter_rate",
        "location",
        "scale",
        "slant",
        "threshold",
        "runs",
        "seed",
    ),
    count=(100, 200_000),
    day=(1, 365),
    horizon=(10, 365),
    survival=(0.01, 0.999),
    delay=(0, 365),
)

# %% tags=["remove-cell"]
rng = np.random.default_rng(seed)
ahead = np.arange(day + 1, day + horizon + 1)


def outlook_for(count=count, winter_rate=winter_rate, laying=1.0, lives=1.0):
    hatched = laying * (peak_rate * bp.seas(range(1, 366)) + winter_rate)
    life = bp.skew_normal_lifetime(lives * location, lives * scale, slant)
    colony = bp.SeasonalColony(stats.poisson(hatched), 1, life)
    with caught_doubts() as doubts:  # we try other counts and colonies on purpose
        return bp.forecast(colony, day, count), doubts


@cache
def risk_for(count=count, winter_rate=winter_rate, laying=1.0, lives=1.0):
    """Remembered, so that one colony shows the same risk all over the page."""
    outlook, _ = outlook_for(count, winter_rate, laying, lives)
    return bp.extinction_probability(
        outlook, ahead, threshold, 0.05, rng, abs_error=POINT
    )


(outlook, doubts), risk = outlook_for(), risk_for(count, winter_rate)
factors = {"−10%": 0.9, "as given": 1.0, "+10%": 1.1}
uncertain = {
    (laying, lives): risk
    if laying == lives == 1
    else risk_for(laying=laying, lives=lives)
    for laying, lives in product(factors.values(), repeat=2)
}
with caught_doubts():  # the text says when nothing can help
    needed = {
        wait: bp.extra_bees_needed(
            outlook, ahead, survival, wait, threshold=threshold, seed=rng
        )
        for wait in sorted({0, delay})
    }

# %% [markdown]
# ## The answer

# %% tags=["remove-input"]
if needed[delay] == 0:
    advice = "no extra bees are needed"
elif np.isinf(needed[delay]):
    advice = "no amount can help in time"
else:
    advice = (
        f"**about {num(np.ceil(needed[delay]))} more bees** must hatch each day"
    )
best, *_, worst = sorted(uncertain.values(), key=lambda risk: risk.value)
span = f"could be anything from **{percent(best)}** to **{percent(worst)}**"
if percent(best) == percent(worst):
    span = "is much the same, but their errors could be larger than that"
say(f"""
    Take a model colony with {count:,} bees on {date(day)}, in which {winter_rate:g} bees a day
    hatch (emerge as adults) through the winter. Its risk of falling below {threshold:,} bees by
    {date(ahead[-1])} is **{chance(risk)}**. Suppose that feeding takes {delay} days to yield adult
    bees. For a {100 * survival:g}% chance of survival, {advice}.

    **Do not act on these numbers.** If the laying and the lifetime are each wrong by 10%, the
    risk {span}. Nobody knows a real hive so well. The model also has no food, mites or
    weather, and [real colonies vary far more](forecast.ipynb#trust) than it allows.
""")
for doubt in doubts:
    say(f"**The count does not fit this colony:** {doubt}.")
look_past_horizon(outlook, ahead[-1])

# %% tags=["hide-input"]
laws = [outlook.on_day(t) for t in ahead]
paths = outlook.simulate(horizon, 5 * runs, rng)
means = np.array([law.mean() for law in laws])
with figure(
    f"Forecast from {count:,} bees on {date(day)}, with {winter_rate:g} hatched a day in winter",
    "Month",
    "Size (bees)",
    alt="The mean forecast size by date, inside three nested bands, with one simulated colony "
    "and a dotted line at the threshold.",
    caption=f"**The mean forecast is lowest on {date(ahead[means.round(6).argmin()])}, at "
    f"{num(means.min())} bees.** From dark to light, the bands contain each day's size with "
    "probability 50%, 90% and 99%. A colony is lost if it is below the dotted line on any day.",
    months=True,
) as ax:
    for tail in 0.25, 0.05, 0.005:
        band = np.transpose([law.ppf([tail, 1 - tail]) for law in laws])
        ax.fill_between(ahead, *band, color="C0", alpha=0.22, linewidth=0)
    ax.plot(ahead, means, label="mean")
    ax.plot(ahead, paths[0], "-", linewidth=1, label="one colony")
    ax.axhline(threshold, color="black", linestyle=":", label="threshold")

# %% [markdown]
# The colony follows [the paper's year](seasons.ipynb#season-function). We chose its *winter
# rate*, the bees that hatch each day in winter, a little below the paper's, so that survival is
# in doubt. The table repeats the forecast with the paper's rates. At those rates a colony usually
# has more bees than we counted. So these risks are higher than those in [the what-if
# studies](what_if.ipynb), where no count is given.

# %% tags=["hide-input"]
theirs = {"Figure 5": 90, "Figures 2 and 6": 100}
table(
    [
        "Winter rate",
        "Risk",
        f"Usual size on {date(day)}",
        "Where the paper uses it",
    ],
    [
        [
            rate,
            chance(risk_for(count, rate)),
            round(outlook_for(count, rate)[0].expected.mean()),
            name,
        ]
        for name, rate in theirs.items()
    ],
)

# %% [markdown]
# <a id="survival-map"></a>
#
# ## What would make survival likely?
#
# We now vary both the count and the winter rate.

# %% tags=["hide-input"]
counts = [round(count * factor) for factor in (0.75, 0.875, 1, 1.25)]
winter_rates = [winter_rate + step * winter_rate // 88 for step in (-2, 0, 2, 4)]
winter_rates = sorted({max(rate, 1) for rate in winter_rates})
risks = [[risk_for(bees, rate) for bees in counts] for rate in winter_rates]
at_our_rate = [percent(risk) for risk in risks[winter_rates.index(winter_rate)]]
finding = (
    f"At our winter rate, the risk is {at_our_rate[2]} for all of these counts"
)
if len(set(at_our_rate)) > 1:
    finding = (
        f"At our winter rate, the risk is {at_our_rate[0]} with {counts[0]:,} bees, "
        f"{at_our_rate[2]} with {count:,}, and {at_our_rate[3]} with {counts[3]:,}"
    )
with figure(
    f"The risk of losing the colony within {horizon} days of {date(day)}",
    "Bees counted",
    "Bees hatched a day in winter",
    alt=f"A grid of risks, with the count across and the winter rate upwards. {finding}.",
    caption=f"**{finding}.** Each square gives the risk of falling below {threshold:,} bees, to "
    "within about one percentage point. Bold type marks a chance of survival of at least "
    f"{survival:.0%}, and the frame marks our colony.",
) as ax:
    shares = np.array([[risk.value for risk in row] for row in risks])
    mesh = ax.pcolormesh(100 * shares, vmin=0, vmax=100, cmap="cividis_r")
    ax.figure.colorbar(mesh, label="Risk (%)")
    for (i, j), share in np.ndenumerate(shares):
        ax.text(
            *(
                j + 0.5,
                i + 0.5,
                percent(risks[i][j]),
            ),
            weight="bold" if share <= 1 - survival else "normal",
            **{
                "color": "black" if share < 0.45 else "white",
                "ha": "center",
                "va": "center",
            },
            fontsize=10,
        )
    ours = counts.index(count) + 0.5, winter_rates.index(winter_rate)
    ax.bar(ours[0], 1, 1, ours[1], fill=False, edgecolor="C1", linewidth=2.5)
    ax.set_xticks(np.arange(len(counts)) + 0.5, map(num, counts))
    ax.set_yticks(np.arange(len(winter_rates)) + 0.5, map(num, winter_rates))
    ax.grid(False)

# %% [markdown]
# A low count can take a colony below the threshold within weeks, at any of these winter rates.
# But once there are enough bees to last the autumn, more hardly help, because they die before the
# winter's low point. Survival then depends on the winter rate.
#
# <a id="feeding"></a>
#
# ## Is feeding needed?
#
# The model can only say how many more bees must hatch each day, and not whether feeding would
# yield them. An egg takes about three weeks to become an adult, and the later the extra bees
# begin to hatch, the more are needed.

# %% tags=["hide-input"]
table(
    ["Days until extra bees hatch", "Extra bees needed a day, rounded up"],
    [
        [
            wait,
            "no amount can help in time" if np.isinf(x) else np.ceil(x),
        ]
        for wait, x in needed.items()
    ],
)

# %% tags=["check"]
for wait, extra in needed.items():
    if np.isinf(extra):
        continue
    helped = outlook.with_extra_bees(extra, wait).simulate(horizon, 10 * runs, rng)
    lost = (helped.min(axis=1) < threshold).mean()
    # The search is good to about a fiftieth of the risk, as a standard error.
    error = np.hypot(
        0.02 * (1 - survival), np.sqrt(survival * (1 - survival) / len(helped))
    )
    start = f"after {wait} days" if wait else "at once"
    if extra > 0:
        assert_agree(
            *(100 * lost, 100 * (1 - survival), 100 * error),
            claim=f"With just the extra bees needed (not rounded up) starting {start}, "
            "simulated colonies have the target risk",
            values="Their risk is {}%, and the target is {}%",
        )
    else:
        assert_below(
            lost,
            1 - survival + 5.5 * error,
            claim="With no extra bees, simulated colonies have at most the target risk, within "
            "sampling error",
        )

# %% [markdown]
# <a id="trust"></a>
#
# ## How far to trust it
#
# The only randomness in the forecast is that of single bees hatching and dying. Real colonies
# vary far more, as the data of [Minucci et al. (2021)](https://github.com/JeffreyMinucci/bee_neonic_abc)
# show.

# %% tags=["remove-input"]
real_mean, real_spread = (
    17_182,
    4_068,
)  # untreated colonies, in the study's published data
say(f"""
    In their study of a pesticide, 24 untreated colonies had a mean of {real_mean:,} adults in July, with
    a standard deviation of {real_spread:,}. The model gives colonies of that size a standard
    deviation of {real_mean**0.5:.0f}. The real one is
    **{real_spread / real_mean**0.5:.0f} times** as large.
""")

# %% [markdown]
# The real figure includes differences between colonies and errors of counting, and the model has
# neither. The model also assumes that we know the laying and the lifetime exactly. The table
# gives the risk when either or both are wrong by 10%.

# %% tags=["hide-input"]
table(
    ["Risk", *(f"Lifetime {name}" for name in factors)],
    [
        [
            f"Laying {name}",
            *(chance(uncertain[laying, lives]) for lives in factors.values()),
        ]
        for name, laying in factors.items()
    ],
)

# %% [markdown]
# For a colony near the threshold, small errors in the inputs matter far more than the model's own
# randomness. The model's colony also depends on the bees that hatch in winter. Real colonies rear
# few bees then, and overwinter on [long-lived autumn bees](seasons.ipynb#winter-bees), so their
# autumn size matters far more. [A later chapter](real_colonies.ipynb#real-winter) shows what real
# colonies of this size did. To try the model on your own records, run [the hive
# report](hive_report.ipynb).
#
# ## How the forecast is made
#
# The rest of this chapter is for readers who have followed the proofs. Given a count on day $s$,
# we want the law of the size on a later day $t$. As in [Theorem
# 3](seasons.ipynb#theorem-seasons), the batch of day $i$ has a Poisson number of eggs with mean
# $\lambda_i$ (lambda), and $p_{i,t}$ is the chance that one of those eggs is a living bee on day
# $t$.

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
# \tag{13.1}
# $$

# %% [markdown]
# **Proof.** Every bee of day $t$ either was counted on day $s$ or has hatched since.
#
# *The newcomers* come from batches after day $s$. Those batches are independent of the earlier
# ones, and so of both the count and the survivors. By Theorem 3, the number of newcomers is
# Poisson, with mean $\sum_{s < i \le t} \lambda_i p_{i,t}$.
#
# *The survivors.* A count gives the number of bees but not their ages. Before counting, split the
# bees of day $s$ into those who will be alive on day $t$ and those who will not. The bees that
# share a first and a last day form a group, and [the groups' sizes are independent Poisson
# counts](rare_extinction.ipynb#two-days). No group is in both parts, so the two parts are
# independent Poisson counts too. The first has mean $\sum_{i \le s} \lambda_i p_{i,t}$, and their
# total has mean $\sum_{i \le s} \lambda_i p_{i,s}$. Given the total of two independent Poisson
# counts, the first is binomial, and its chance is its mean divided by the mean of the total. That
# is the binomial in [(13.1)](forecast.ipynb#eq-forecast). $\blacksquare$
#
# If the batches are not Poisson, the groups are not independent, and `bp.forecast` refuses the
# colony.

# %%
life = bp.skew_normal_lifetime(location, scale, slant)


def mean_alive(first, last, t):
    """The mean number of bees that hatch on days first to last and live to day t."""
    born = np.arange(first, last + 1)
    hatched = peak_rate * bp.seas(born) + winter_rate
    return np.sum(hatched * life.sf(t - born - 1))


oldest = day - life.support()[1]  # no counted bee hatched before this day
later = range(day + 1, day + horizon + 1)

# A counted bee's chance of living to each later day is the fraction in (13.1).
lasts = np.array([mean_alive(oldest, day, t) for t in later])
lasts /= mean_alive(oldest, day, day)
survivors = count * lasts
newcomers = np.array([mean_alive(day + 1, t, t) for t in later])

rows = list(
    zip(map(date, later), survivors.round(), newcomers.round(), strict=True)
)
step = horizon // 4  # show four of the days
table(["Date", "Mean survivors", "Mean newcomers"], rows[step - 1 :: step])

# %% tags=["check"]
assert_close(
    [[law.mean(), law.var()] for law in laws],
    np.transpose([survivors + newcomers, survivors * (1 - lasts) + newcomers]),
    1e-8,
    claim="On every day, the mean and variance from `bp.forecast` equal those of the proposition",
)
assert_law(
    paths,
    laws,
    claim="On every day, the sizes of simulated colonies follow the law from `bp.forecast`",
)

# %% [markdown]
# The risk of falling below the threshold on any day comes from [the previous
# chapter's](rare_extinction.ipynb) method. `bp.extra_bees_needed` then searches for the extra
# hatching that brings this risk down to the target.
#
# ## Exercise

# %% [markdown] tags=["exercise"]
# <a id="exercise-more-counted"></a>
#
# **Exercise: what is a counted bee worth?**
#
# Every bee stays exactly 60 days, and the hatching is steady. You count 1,200 bees more than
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
