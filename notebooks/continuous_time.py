# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Gaps that are not whole days
#
# The paper counts time in whole days. Its Discussion says that the proof adapts easily to other
# units, and to gaps of any length, and that the model is a *queue*. We work this out, and see the
# "+ 1" in the mean disappear.

# %% tags=["imports"]
import heapq
from functools import cache
from itertools import count, islice

import matplotlib.pyplot as plt
import numpy as np
from scipy import integrate, signal, special, stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_below,
    assert_close,
    assert_mean,
    measured,
    num,
    passed,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
eggs = 1875  # mean eggs in a batch (Poisson)
hatch = 0.8  # probability that an egg becomes a bee
mean_gap = 1.5  # mean days from one batch to the next
gap_shape = 2  # shape of the gamma gaps: 1 is exponential, and more is steadier
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
runs = 1000  # simulated sizes in the event-by-event check
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "continuous_time",
    globals(),
    usual=["eggs", "hatch", "location", "slant", "runs", "seed", "figure_dir"],
    mean_gap=(0.1, 30.0),
    gap_shape=(0.1, 100.0),
    scale=(1.0, 60.0),
)

# %% [markdown]
# ## A colony as a queue
#
# In an *infinite-server queue* with batch arrivals, customers arrive in batches at random times.
# Each is served at once, for there are as many servers as needed, and leaves when her service ends.
# Our customers are bees, a service is a life, and the number being served is the size. [Glynn and
# Whitt (1991)](https://www.stanford.edu/~glynn/papers/1991/GW91c.html) find Gaussian limits for
# very busy infinite-server queues whose service times take finitely many values.
#
# We take the gaps from a *gamma* law, which is set by its mean and its *shape*. Shape 1 is the
# exponential law, in which a batch is equally likely at every instant. Larger shapes give more
# regular gaps, and smaller ones give bursts. The lifetime $\eta$ is now the [skew normal
# value](lifetimes.ipynb) itself, not rounded, or 0 if that is negative. A bee is in the hive for a
# time of exactly $\eta$.
#
# We simulate the queue *event by event*: we keep a diary of the batches and deaths to come, and
# always jump to the earliest. Our tiny colony has two bees a batch on average.

# %%
rng = np.random.default_rng(seed)
gap_scale = mean_gap / gap_shape


def events(eggs):
    """Yield the time of each event, and the size just after it, for ever."""
    size, diary = 0, [(rng.gamma(gap_shape, gap_scale), "batch")]
    while True:
        now, event = heapq.heappop(diary)  # take out the earliest entry
        if event == "death":
            size -= 1
        else:  # enter each new bee's death in the diary, and then the next batch
            for _ in range(rng.binomial(rng.poisson(eggs), hatch)):
                # A skew normal lifetime, drawn faster than SciPy would.
                lopsided = slant * abs(rng.normal()) + rng.normal()
                life = location + scale * lopsided / (1 + slant**2) ** 0.5
                heapq.heappush(diary, (now + max(life, 0), "death"))
                size += 1
            heapq.heappush(diary, (now + rng.gamma(gap_shape, gap_scale), "batch"))
        yield now, size


few_eggs = 2 / hatch
tiny_colony = events(few_eggs)
history = list(islice(tiny_colony, 4))
table(["Time (days)", "Size (bees)"], history)

# %% [markdown]
# [The theorem below](continuous_time.ipynb#theorem-continuous) tells us how to draw from this
# colony's stationary law, by looking back from today. A random moment is more likely to fall in a
# long gap than in a short one, and for a gamma law that adds 1 to the shape. The latest batch's age
# is a uniform share of such a gap, and ordinary gaps lie behind it. Once the ages are known the
# size is Poisson, since each batch's survivors are.

# %%
gap = stats.gamma(gap_shape, scale=gap_scale)
lifetime = stats.skewnorm(slant, location, scale)
longest = lifetime.isf(1e-9)  # practically no life is longer


def survival(age):
    """P(η > age). Owen's T function gives it much faster than `lifetime.sf`."""
    z = (age - location) / scale
    return special.ndtr(-z) + 2 * special.owens_t(z, slant)


colonies, band_rng = 5000, np.random.default_rng([seed, 1])
age = band_rng.gamma(gap_shape + 1, gap_scale, colonies) * band_rng.random(colonies)
alive = np.zeros(colonies)  # the sum of P(η > age) over a colony's batches
while (recent := age < longest).any():
    alive[recent] += survival(age[recent])
    age += gap.rvs(colonies, band_rng)  # go back one batch
draws = np.sort(band_rng.poisson((hatch * few_eggs * alive).round(6)))

omitted = colonies // 40  # 2.5% at each end
low, high = draws[[omitted, -1 - omitted]]
level = hatch * few_eggs * integrate.quad(survival, 0, longest)[0] / mean_gap
print(f"Stationary mean, by the theorem: {num(level)}")
print("Simulated mean:", measured(draws.mean(), stats.sem(draws)))
print(f"Middle 95% of the sizes: {low:,} to {high:,}")

# %% [markdown]
# We draw the tiny colony over five of the longest lives.

# %%
while history[-1][0] <= 5 * longest:
    history.append(next(tiny_colony))
times, sizes = np.transpose([(0, 0), *history])

fig, ax = plt.subplots()
ax.axhspan(low, high, color="C1", alpha=0.18, linewidth=0, label="95% band")
ax.step(times, sizes, where="post", linewidth=1, label="one colony")
ax.axhline(level, color="C1", linestyle="--", label="stationary mean")
ax.set(xlabel="Days since the hive was empty", ylabel="Size (bees)")
ax.set_title(f"A tiny colony in continuous time\nMean gap in days: {mean_gap:g}")
fig.legend(loc="outside lower center", ncols=3)

path = {"time": times, "size": sizes, "settled_mean": level}
alt = "A staircase starts from zero. A level line and a shaded band lie behind it."
chapter.show("events", path | {"band_low": low, "band_high": high}, alt)

# %% [markdown]
# **The size keeps moving, but its law converges.** It jumps up at each batch, and down by one at each
# death. The dashed line is the stationary mean. The band holds at least 95% of simulated stationary
# colonies.
#
# One colony can still stay outside the band for days on end, since only a few of its bees are
# replaced each day.
#
# <a id="plus-one"></a>
#
# ## Other units, and where the "+ 1" goes
#
# First let all gaps and lifetimes be whole multiples of $\delta$ (delta) days, such as an hour. The
# possible times then form a *lattice*. The proof of [Theorem
# 1](stationary_law.ipynb#theorem-stationary) works in any unit. In the new one, the lifetime is
# $\eta/\delta$ and the gap is $\tau/\delta$, so [(2.2)](stationary_law.ipynb#eq-mean) gives
#
# <a id="eq-lattice"></a>
#
# $$
# E\mathscr M = r \, E\zeta \; \frac{E\eta/\delta + 1}{E\tau/\delta} = \frac{r \, E\zeta \, (E\eta + \delta)}{E\tau}.
# \tag{17.1}
# $$
#
# Theorem 1's condition $d = 1$ now means that $\delta$ is the largest unit that divides all the
# gaps. That is their *lattice span*, or *span*.
#
# So the "+ 1" is one span. We count at the lattice points, the very moments when bees hatch and
# die, and include both ends of a life, just as a fence has one more post than it has panels.
# Between two points the mean size is lower, by the hatching rate times $\delta$.
#
# ## The statement
#
# Gaps are *non-lattice* if no unit divides them all. Gamma gaps are an example. So are gaps of 1 or
# $\sqrt 2$ days, which have no density, so our proof must not need one. (The paper would call these
# last gaps lattice, because it allows any evenly spaced values, even if they are not multiples of
# the spacing. But only a common unit matters for convergence.)
#
# As before, the renewal function $H(y)$ is the mean number of batches within a time $y$ after a
# batch. We write $dH(y)$ for the mean number that come in a short interval $dy$ at time $y$; where
# $H$ jumps, it is the size of the jump. We also need
#
# $$
# C(y) = \int_0^\infty P(\eta > a) \, P(\eta > a + y) \, da.
# $$
#
# It is the mean time for which two bees are in the hive together, if one hatches $y$ days
# before the other.

# %% [markdown] tags=["theorem"]
# <a id="theorem-continuous"></a>
#
# **Theorem: the stationary colony in continuous time**
#
# Let the gaps be positive and non-lattice, and let the gaps, the eggs and the lifetimes have
# finite variances. Then the law of the size converges to a stationary distribution, the law of
# $\mathscr M = \sum_i \sum_{j \le \xi_i} \mathbf 1\{\mathscr S_i < \eta_{ij}\}$. Here
# $\mathscr S_i$ is the age of the $i$th latest batch. The first age, $\mathscr S_1$, has the
# density $P(\tau > a) / E\tau$, and each further age adds an *ordinary* gap, an independent draw
# of $\tau$. The mean and variance are
#
# <a id="eq-continuous-mean"></a>
#
# $$
# E\mathscr M = \frac{r \, E\zeta \; E\eta}{E\tau},
# \tag{17.2}
# $$
#
# <a id="eq-continuous-variance"></a>
#
# $$
# \begin{aligned}
# &\mathrm{Var}\,\mathscr M = E\mathscr M + \frac{r^2 \, E\,\zeta(\zeta - 1)}{E\tau} \, C(0) \\
# &\quad + \frac{2 (r E\zeta)^2}{E\tau} \int_0^\infty C(y) \Bigl(dH(y) - \frac{dy}{E\tau}\Bigr).
# \end{aligned}
# \tag{17.3}
# $$

# %% [markdown]
# The density of $\mathscr S_1$ is the continuous form of the stationary delay
# [(1.2)](model.ipynb#eq-delay). So the ages form a stationary renewal process. Queueing theory
# knows [(17.2)](continuous_time.ipynb#eq-continuous-mean) as *Little's law*: the mean number
# present is the rate of arrival times the mean stay.
#
# Our colony is a *random process with immigration*: a sum of independent copies of one random
# process, each started at an event of a renewal process. Each copy counts one batch's living bees.
# [Iksanov, Marynych and Meiners (2013)](https://arxiv.org/abs/1311.6923) study how such sums converge
# to stationary ones when the gaps are non-lattice, have a finite mean, and are independent of the
# copies. Their work seems to contain our theorem, though we have read only its abstract.
#
# ## The proof
#
# We use two standard results without proof. The *continuity theorem* says that laws converge when
# their generating functions do. The *key renewal theorem* says that long after the start, batches
# come at the even rate $1/E\tau$. It replaces [the coupling](convergence.ipynb#repair) of whole
# days.

# %% [markdown] tags=["theorem"]
# <a id="theorem-key-renewal"></a>
#
# **Theorem: the key renewal theorem**
#
# Let the gaps be non-lattice, with a finite mean. Let $w \ge 0$ be the difference of two bounded
# increasing functions, and let it lie below a decreasing function with a finite integral. Then, as
# $t$ grows,
#
# $$
# \int_0^t w(t - u) \, dH(u) \to \frac{1}{E\tau} \int_0^\infty w(y) \, dy.
# $$

# %% [markdown]
# Textbooks state it for the wider class of *directly Riemann integrable* functions $w$. The left side
# is the mean of the sum of $w(\text{age})$ over all batches laid by time $t$. With $w(y) = e^{-y}$
# and gaps of 1 or $\sqrt 2$ days, it converges slowly.

# %%
print(f"Right side: {2 / (1 + 2**0.5):.2f}")
for t in 10, 100, 1000:
    batch, long_gaps = np.mgrid[1 : t + 1, : t + 1]
    age = t - batch - long_gaps * (2**0.5 - 1)  # if so many of its gaps were long
    laid = age >= 0
    chances = stats.binom.pmf(long_gaps[laid], batch[laid], 0.5)
    print(f"Left side at t = {t:,}: {chances @ np.exp(-age[laid]):.2f}")

# %% [markdown]
# **Proof of our theorem.** Four steps give the convergence.
#
# **Step 1: only ages matter.** Fix a number $z$ from 0 to 1. As in [Corollary
# 2](batch_laws.ipynb#corollary-cf), the survivors of a batch of age $a$ have the generating function
#
# $$
# g(a) = \psi\bigl(1 + r \, P(\eta > a)(z - 1)\bigr).
# $$
#
# The value $g(a)$ lies between 0 and 1, and rises with $a$. Given their times, batches are
# independent. So $E z^{M_t}$ is the mean of the product of $g$ over the ages of all batches at time
# $t$. We will show that this tends to the same mean for the ages
# $\mathscr S_1, \mathscr S_2, \dots$ By the continuity theorem, that is enough.
#
# **Step 2: the latest $b$ batches.** For now, keep only these in the product. Take any batch, and
# let it have age $y$. The renewal process starts afresh from it, with gaps $\tau_1, \tau_2, \dots$
# Write $Y_k = \tau_1 + \dots + \tau_k$, with $Y_0 = 0$. This batch is the $b$th latest just when
# $Y_{b-1} \le y < Y_b$, and the latest $b$ then have the ages $y - Y_k$. So define
#
# $$
# w(y) = E\Bigl[\mathbf 1\{Y_{b-1} \le y < Y_b\} \prod_{k=0}^{b-1} g(y - Y_k)\Bigr].
# $$
#
# This is the mean of the product, counted only if this batch is the $b$th latest. Exactly one
# batch is, once $b$ have been laid, and that becomes certain as $t$ grows. So the mean that we
# want has the same limit as the mean sum of $w(\text{age})$ over all batches, which is the left
# side of the key renewal theorem.
#
# We check that theorem's two conditions. The first factor in $w$ equals
# $\mathbf 1\{Y_{b-1} \le y\} - \mathbf 1\{Y_b \le y\}$. Each of these two terms, multiplied by
# the product, is bounded and rises with $y$. So $w$ is a difference of bounded increasing
# functions. And $w(y) \le P(Y_b > y)$, which falls and has the integral $b \, E\tau$.
#
# **Step 3: read off the limit.** The limit is $\int w(y) \, dy / E\tau$. Hold the gaps fixed, and
# change the variable to $a = y - Y_{b-1}$, the age of the latest batch. The condition becomes
# $0 \le a < \tau_b$. The gap $\tau_b$ appears nowhere else, so averaging over it gives the factor
# $P(\tau > a)$. The limit is therefore
#
# $$
# \begin{aligned}
# \int_0^\infty \frac{P(\tau > a)}{E\tau} \; & E\bigl[g(a) \, g(a + \tau_{b-1}) \\
# & \cdots g(a + \tau_{b-1} + \dots + \tau_1)\bigr] \, da.
# \end{aligned}
# $$
#
# This describes a latest batch whose age has the density $P(\tau > a) / E\tau$, with ordinary
# gaps behind it. They are numbered backwards, but they are independent and alike, so that changes
# nothing. These are the ages $\mathscr S_1, \dots, \mathscr S_b$. The first has a density whether
# or not the gaps have one.
#
# **Step 4: the older batches do not matter.** Dropping all but the latest $b$ batches changes the
# size only if one of the others has a living bee. Choose a whole number of days $A$. If the size does
# change, then either more than $b$ batches have ages up to $A$, or a bee older than $A$ is alive.
#
# Any interval of $y$ days holds at most $1 + H(y)$ batches on average: its first, and those that
# follow within $y$ days. By Markov's inequality, the first event has a chance of at most
# $(1 + H(A)) / b$. The chance of the second is at most the mean number of bees older than $A$.
# Taking their ages one day at a time, that is at most
#
# $$
# r \, E\zeta \, \bigl(1 + H(1)\bigr) \sum_{k \ge A} P(\eta > k).
# $$
#
# That is the tail of a finite sum, since $E\eta$ is finite. So a large $A$, and then a large $b$,
# make both chances as small as we like. The same two bounds hold at every time $t$, and for the
# ages $\mathscr S_i$. Since $z$ to the power of a size lies between 0 and 1, its mean changes by
# at most the sum of the two chances. So the limit of Step 3 carries over to the whole product,
# which proves the convergence. Unlike Theorem 1, it gives no rate.
#
# **The mean.** The age $\mathscr S_i$ is $\mathscr S_1$ plus $i - 1$ gaps, whose sum we again call
# $Y_{i-1}$. Given that sum, its density at $a$ is $P(\tau > a - Y_{i-1}) / E\tau$, provided that
# $Y_{i-1} \le a$. Averaging gives $P(Y_{i-1} \le a < Y_i) / E\tau$. For each $a$, exactly one $i$
# meets that condition, so these densities add up to $1 / E\tau$. A short interval $da$ of ages
# therefore holds $da / E\tau$ batches on average, at every age.
#
# A batch has $r \, E\zeta$ bees on average, and each is alive with probability $P(\eta > a)$. Add
# over all ages, using $\int_0^\infty P(\eta > a) \, da = E\eta$, to get
# [(17.2)](continuous_time.ipynb#eq-continuous-mean). In whole days the same step was the sum
# $\sum_{a \ge 0} P(\eta \ge a) = E\eta + 1$.
#
# **The variance.** [Count ordered pairs](stationary_law.ipynb#pairs-of-bees) of living bees again, to get
# $E\mathscr M^2$.
#
# - *A bee with herself* gives $E\mathscr M$.
# - *Two bees of one batch.* A batch has $\zeta(\zeta - 1)$ pairs of eggs, and both of a pair
#   are living bees at age $a$ with probability $r^2 P(\eta > a)^2$. Adding over ages, with
#   batches at the rate $1/E\tau$, gives the term with $C(0)$.
# - *Bees of two batches.* The younger batch has some age $a$. Ordinary gaps lie behind it, so on
#   average $dH(y)$ older batches have the age $a + y$. Two batches make $(r E\zeta)^2$ pairs,
#   each alive with probability $P(\eta > a) P(\eta > a + y)$. Adding over $a$ gives
#   $C(y) / E\tau$. Either bee may be named first, so these pairs give
#   $2 (r E\zeta)^2 \int C(y) \, dH(y) / E\tau$.
#
# Finally subtract $(E\mathscr M)^2$. Since $(E\eta)^2$ is the integral of
# $P(\eta > a) P(\eta > a')$ over all pairs of ages, we can split it into two equal halves, by which
# age is larger. In the half with $a' > a$, put $a' = a + y$. Each half is $\int C(y) \, dy$, so
# $(E\mathscr M)^2$ is the term with $dy / E\tau$ in
# [(17.3)](continuous_time.ipynb#eq-continuous-variance). $\blacksquare$
#
# ## Computing the mean and variance
#
# For Poisson batches, $E\,\zeta(\zeta - 1) = (E\zeta)^2$. The function $H(y)$ adds up the chances
# that batch $k$ has come by time $y$, and that batch's time is gamma with $k$ times the shape. We
# integrate on a fine grid, for a full-size colony.


# %%
@cache  # we ask for some shapes twice
def moments(eggs=eggs, shape=gap_shape, points=4000):
    """The mean and the variance in the theorem."""
    y, step = np.linspace(0, longest, points + 1, retstep=True)
    alive = survival(y[:-1] + step / 2)  # in the middle of each step
    # For each shift y, `correlate` adds up alive(a) times alive(a + y).
    C = np.append(signal.correlate(alive, alive)[points - 1 :] * step, 0)

    H = np.zeros(len(y))
    for k in count(1):
        arrived = special.gammainc(k * shape, y * shape / mean_gap)  # batch k by y
        if arrived[-1] <= 1e-12:
            break
        H += arrived

    bees = hatch * eggs  # from one batch
    mean = bees * alive.sum() * step / mean_gap
    integral = (C[1:] + C[:-1]) / 2 @ np.diff(H - y / mean_gap)
    return mean, mean + bees**2 / mean_gap * (C[0] + 2 * integral)


mean, variance = moments(shape=gap_shape)
print(f"Mean size: {num(mean)}")
print(f"Standard deviation: {num(variance**0.5)}")

# %% tags=["remove-cell"]
chapter.record("mean", mean, "the mean of the stationary size, in bees")
chapter.record("variance", variance, "its variance")

# %% tags=["check"]
assert_close(
    np.divide(moments(points=2000), [mean, variance]),
    1,
    2e-3,
    claim="A grid with half as many points gives the same mean and variance: each "
    "ratio of the two results is 1",
)
passed("A grid with half as many points gives the same mean and variance.")

# %% [markdown]
# ## Three checks
#
# ### Simulation
#
# We count the tiny colony at moments so far apart that the counts are practically independent.

# %%
apart = longest + 5 * mean_gap * (1 + 1 / gap_shape)  # a life and several gaps
visits = np.cumsum(apart + rng.exponential(2 * mean_gap, runs + 1))

counts, tiny_colony = [], events(few_eggs)
next_time, next_size = 0, 0
for visit in visits:
    while next_time <= visit:  # let every event before the visit happen
        size = next_size
        next_time, next_size = next(tiny_colony)
    counts.append(size)
tiny_sizes = np.array(counts[1:])  # the first count is too soon after the start


def compare(name, sizes, mean, variance):
    """Show a mean and a variance beside their estimates from `sizes`."""
    rows = []
    for label, exact, sample in [
        ("Mean", mean, sizes),
        ("Variance", variance, (sizes - mean) ** 2),
    ]:
        rounded = num(float(f"{exact:.4g}"), digits=4)  # the grid is not exact
        rows.append([label, rounded, measured(sample.mean(), stats.sem(sample))])
    table([name, "Theorem", "Simulated"], rows)


tiny_moments = moments(few_eggs)
compare("Tiny colony", tiny_sizes, *tiny_moments)

# %% [markdown]
# A full-size colony has too many bees to follow, so we simulate only its batch times, from an empty
# start, and draw its Poisson size at one late moment.

# %%
usual = 5 * apart / mean_gap  # batches that take us well past any visit
batches = int(usual + 10 * np.sqrt(usual / gap_shape))  # with plenty to spare
queens = 4 * runs
batch_times = gap.rvs((queens, batches), rng).cumsum(axis=1)
batch_ages = rng.uniform(2 * apart, 4 * apart, (queens, 1)) - batch_times

recent = (batch_ages >= 0) & (batch_ages < longest)
chances = np.zeros(batch_ages.shape)  # that a bee of each batch is in the hive
chances[recent] = survival(batch_ages[recent])
full_sizes = rng.poisson((hatch * eggs * chances.sum(axis=1)).round(6))
compare("Full size", full_sizes, mean, variance)

# %% tags=["check"]
for name, sizes, (exact_mean, exact_variance) in [
    ("tiny", tiny_sizes, tiny_moments),
    ("full-size", full_sizes, (mean, variance)),
]:
    assert_mean(
        sizes, exact_mean, claim=f"The {name} colony has the theorem's mean"
    )
    assert_mean(
        (sizes - exact_mean) ** 2,
        exact_variance,
        claim=f"The {name} colony has the theorem's variance",
    )
passed("Both simulated colonies have the theorem's mean and variance.")

# %% [markdown]
# ### Exponential gaps
#
# With exponential gaps the batches form a *Poisson process*, and the size, a sum over a Poisson
# number of batches, is *compound Poisson*. [Daw and Pender
# (2018)](https://arxiv.org/abs/1805.02117) study such queues with batches. If customers come
# singly, their number is Poisson, even when the rate of arrival varies ([Eick, Massey and Whitt,
# 1993](https://doi.org/10.1287/opre.41.4.731)).
#
# Our batches come at a constant rate, so $H(y) = y / E\tau$, and the integral in
# [(17.3)](continuous_time.ipynb#eq-continuous-variance) vanishes. For Poisson batches that leaves
# the closed form
#
# <a id="eq-exponential"></a>
#
# $$
# \mathrm{Var}\,\mathscr M = E\mathscr M + \frac{(r E\zeta)^2}{E\tau} \, E\min(\eta, \eta'),
# \tag{17.4}
# $$
#
# where $\eta$ and $\eta'$ are two independent lifetimes. The shorter exceeds $a$ with chance
# $P(\eta > a)^2$, so its mean is $C(0)$. We compare this with the general formula at shape 1.


# %%
def mean_of_shortest(lives):
    """The mean of the shortest of this many lifetimes."""
    # Tell the integration where the survival falls steeply.
    steep = [x for x in (location - scale, location) if 0 < x < longest]
    return integrate.quad(
        lambda a: lifetime.sf(a) ** lives, 0, longest, points=steep
    )[0]


mean_life, shorter_life = mean_of_shortest(1), mean_of_shortest(2)
bees = hatch * eggs  # from one batch
closed_mean = bees * mean_life / mean_gap
exponential_sd = np.sqrt(closed_mean + bees**2 / mean_gap * shorter_life)
general_sd = np.sqrt(moments(shape=1)[1])

print("Standard deviation at shape 1")
print(f"  Closed form: {num(exponential_sd)}")
print(f"  General formula: {num(general_sd)}")

# %% tags=["remove-cell"]
chapter.record(
    "exponential_sd",
    exponential_sd,
    "the standard deviation of the size if the gaps are exponential",
)

# %% tags=["check"]
assert_close(
    general_sd,
    exponential_sd,
    1e-3,
    claim="At shape 1, the theorem and the closed form give the same standard deviation",
)
assert_close(
    mean,
    closed_mean,
    1e-3,
    claim="Our grid and SciPy's integration give the same mean size",
)
passed("With exponential gaps, the theorem agrees with the closed form.")

# %% [markdown]
# The general formula gives the spread at other shapes too.

# %%
shapes = sorted({0.25, 0.5, 1, 2, 4, 8, gap_shape})
spreads = [np.sqrt(moments(shape=shape)[1]) for shape in shapes]

fig, ax = plt.subplots()
ax.semilogx(shapes, spreads, marker=".", label="the theorem")
ax.plot(1, exponential_sd, "o", markersize=9, fillstyle="none", label="closed form")
ax.axhline(np.sqrt(mean), color="black", linestyle=":", label="Poisson")
ax.set(ylim=(0, None), xticks=shapes, xticklabels=[f"{x:g}" for x in shapes])
ax.minorticks_off()
ax.set(xlabel="Shape of the gaps (log scale)", ylabel="Standard deviation (bees)")
ax.set_title(
    "The spread of the size\n"
    f"Mean eggs in a batch: {eggs:,g}.  Mean gap in days: {mean_gap:g}."
)
fig.legend(loc="outside lower center", ncols=3)

row = {"mean": mean, "variance": variance}
row |= {f"sd_shape_{x:.15g}": sd for x, sd in zip(shapes, spreads, strict=True)}
row |= {"sd_closed_form": exponential_sd, "sd_poisson": np.sqrt(mean)}
alt = "The standard deviation at each shape, a ring at shape 1, and a dotted line."
chapter.show("moments", row, alt)

# %% [markdown]
# **The spread at each shape.** The mean size is the same at every shape, and the dotted line is the
# standard deviation of a Poisson count with that mean. The ring is the closed form.
#
# More regular gaps make the size less variable. With the default values it is still far more variable
# than a Poisson count, because one batch more or less is a great many bees.
#
# <span id="a-shrinking-tick"></span>
#
# ### A shrinking span
#
# As the span shrinks, the paper's formulas should approach ours. We round each gap to the nearest
# number of spans, but at least one. We round each lifetime down, so that a bee is counted at just
# those lattice points at which she is alive. That takes about half a span off the mean lifetime,
# and the "+ 1" adds a whole one. So her mean stay should exceed $E\eta$ by half a span.


# %%
def gaps_in(span):
    """The law of a gap, rounded to the nearest number of spans, but at least 1."""
    edges = np.arange(1.5, gap.isf(1e-9) / span + 2) * span
    return bp.Law.from_masses(1, np.diff(gap.cdf(edges), prepend=0))


def lives_in(span):
    """The law of a lifetime, rounded down to a whole number of spans."""
    reach = np.append(1, survival(np.arange(1, longest / span + 2) * span))
    return bp.Law.from_masses(0, np.maximum(-np.diff(reach), 0))


finest = max(gap.isf(1e-9) / 1990, longest / 4000)  # within the package's limits
spans = 2.0 ** np.ceil(np.log2(finest)) * np.array([32, 16, 8, 4, 2, 1])
span_means, span_sds = [], []
for span in spans:
    hive = bp.Colony(stats.poisson(eggs), hatch, lives_in(span), gaps_in(span))
    span_means.append(hive.mean_size())
    span_sds.append(np.sqrt(hive.variance()))

rows = list(zip(spans, span_means, span_sds, strict=True))
rows.append(["continuous", mean, np.sqrt(variance)])
table(["Span (days)", "Mean (bees)", "Standard deviation"], rows)

# %% tags=["remove-cell"]
chapter.record("ticks", spans, "the spans that are tried, in days")
chapter.record("tick_means", span_means, "the mean size with each span")
chapter.record("tick_sds", span_sds, "its standard deviation with each span")

# %% [markdown]
# By [(17.1)](continuous_time.ipynb#eq-lattice), a bee's mean stay is the mean size divided by the
# hatching rate. We look for the extra half span there.

# %%
span = spans[-1]
rounded_gap = gaps_in(span).mean() * span  # its mean, in days
mean_stay = span_means[-1] / (bees / rounded_gap)
print("At the finest span, in days")
print(f"  Mean lifetime: {mean_life:.3f}")
print(f"  With half a span more: {mean_life + span / 2:.3f}")
print(f"  Mean stay in the hive: {mean_stay:.3f}")

# %% tags=["check"]
assert_below(
    abs(mean_stay - mean_life - span / 2),
    span / 10 + span * lifetime.cdf(span),  # lives of length 0 gain a whole span
    claim="At the finest span, a bee's mean stay in the hive is her mean lifetime plus "
    "about half a span",
)
assert_below(
    abs(span_sds[-1] ** 2 / variance - 1),
    # What rounding does to the time that two bees share, and to the gaps' mean and spread.
    2 * span / shorter_life
    + 4 * abs(rounded_gap / mean_gap - 1)
    + (span / gap.std()) ** 2,
    claim="At the finest span, the variance differs from the one in continuous time by "
    "no more than the rounding explains",
)
passed(
    "At the finest span, the paper's formulas give ours, apart from the rounding."
)

# %% [markdown]
# ## What it means for a colony
#
# The paper's result carries over, but rounding many short gaps up to a day slows the laying. With
# the default values, a span of one day makes the mean about 8% too low.
#
# ## Exercise

# %% [markdown] tags=["exercise"]
# <a id="exercise-root-two"></a>
#
# **Exercise: gaps with no density**
#
# The gaps are 1 or $\sqrt 2$ days, with equal chances. Each batch is one bee, who lives exactly 3
# days. Find the mean and the variance of the stationary size.

# %% [markdown] tags=["solution"]
# **Solution.** The mean is $3 / E\tau$, with $E\tau = (1 + \sqrt 2)/2$. A batch has no pair of
# bees, and two bees that hatch $y$ days apart share $C(y) = 3 - y$ days, for $y$ up to 3. So
# $\int C(y) \, dy = 9/2$. Before 3 days, $H$ jumps only at the sums of one gap or two, and its jump
# at 3 adds nothing, since $C(3) = 0$. The code adds up $C$ times each jump, and also simulates
# colonies for 300 days.

# %% tags=["solution"]
root = np.sqrt(2)
jumps = {1: 1 / 2, root: 1 / 2, 2: 1 / 4, 1 + root: 1 / 2, 2 * root: 1 / 4}
per_day = 2 / (1 + root)  # 1 / Eτ
shared = sum((3 - y) * jump for y, jump in jumps.items())
by_hand = 3 * per_day, 3 * per_day + 2 * per_day * (shared - 9 / 2 * per_day)

hatch_times = rng.choice([1, root], (20_000, 300)).cumsum(axis=1)
present = ((hatch_times > 297) & (hatch_times <= 300)).sum(axis=1)
compare("Size", present, *by_hand)

# %% tags=["check", "solution"]
assert_mean(
    np.transpose([present, (present - by_hand[0]) ** 2]),
    by_hand,
    claim="The simulated mean and variance agree with those that we worked out",
)
passed("Simulated colonies with these gaps have the theorem's mean and variance.")
