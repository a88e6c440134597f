# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Theorem 1: the stationary colony
#
# A queen who never stops laying does not fill the hive without end, because bees also die. How
# large is the colony in the long run, and how far does it stray? Theorem 1 of the paper answers
# both. This chapter derives its formulas, and [the next](convergence.ipynb) proves that a new
# colony converges to them.
#
# <span id="theorem-1-the-settled-colony"></span>

# %% tags=["imports"]
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    Chapter,
    assert_below,
    assert_close,
    assert_law,
    assert_mean,
    draw_batch_days,
    measured,
    num,
    passed,
    say,
    table,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
eggs = 1875  # mean eggs in a batch (Poisson)
hatch = 0.8  # probability that an egg becomes a bee
location = 63  # location of the skew normal lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
gap_chances = [0.6, 0.3, 0.1]  # chances of a gap of 1, 2, ... days
runs = 20_000  # simulated colonies in each check
seed = 1  # seed of the random draws
figure_dir = ""  # a folder to write the figures and their numbers to, if any

# %% tags=["remove-input"]
chapter = Chapter(
    "stationary_law",
    globals(),
    usual=["eggs", "hatch", "location", "scale", "slant", "gap_chances"]
    + ["runs", "seed", "figure_dir"],
)

# %% [markdown]
# <span id="colonies-settle"></span>
#
# ## Colonies in the long run
#
# Our example has the eggs of the paper's first worked example and [the main
# lifetime](model.ipynb#main-lifetime). The paper's queens all lay daily, but the theorem allows
# random gaps, so ours has gaps of 1, 2 or 3 days, with chances 0.6, 0.3 and 0.1. We start five such
# colonies from empty hives.

# %%
rng = np.random.default_rng(seed)
gap = bp.Law(dict(enumerate(gap_chances, 1)))  # chances of 1, 2, ... days
life = bp.skew_normal_lifetime(location, scale, slant)
hive = bp.Colony(eggs=stats.poisson(eggs), hatch=hatch, lifetime=life, gap=gap)

longest = life.support()[1]  # the longest lifetime
five = hive.simulate(days=3 * longest, runs=5, seed=rng)
print(f"Five sizes on day {3 * longest}")
print(*(f"  {size:,}" for size in five[:, -1]))

law = hive.stationary()  # exact, and found without Theorem 1's formulas
band = law.ppf([0.025, 0.975])
print("In the long run")
print("  Mean size:", num(law.mean()))
print(f"  95% band: {band[0]:,.0f} to {band[1]:,.0f}")

divisor = np.gcd.reduce(gap.values[gap.masses > 0])  # common to all possible gaps
if divisor > 1:
    say(f"""Every gap is a multiple of {divisor} days, so the law of the size need
        not have a limit, and may go round a cycle for ever.""")

# %% [markdown]
# <a id="five-colonies"></a>
#
# On the book's site the next figure is live: you can change its gaps, eggs and lifetime.

# %% tags=["hide-input", "live-settling"]
day = np.arange(1, 3 * longest + 1)

fig, ax = plt.subplots()
ax.axhspan(*band, color="C1", alpha=0.18, linewidth=0, label="95% band")
ax.plot(day, five.T, "-", color="C0", linewidth=0.8)
ax.axhline(law.mean(), color="C1", label="stationary mean")
ax.set(xlabel="Days since the hive was empty", ylabel="Size (bees)")
ax.set_title(f"Five colonies\nmean batch {eggs:,g}, mean gap {num(gap.mean())}")
fig.legend(loc="outside lower center", ncols=2)

levels = {"settled_mean": law.mean(), "band_low": band[0], "band_high": band[1]}
colonies = {f"colony_{i}": path for i, path in enumerate(five, 1)}
alt = "Five lines that start from an empty hive, with a level band and the mean."
chapter.show("five-colonies", {"day": day} | levels | colonies, alt)

# %% [markdown]
# **Five colonies grow from empty hives.** Each line is one colony. In the long run, the band holds
# the size on at least 95% of days.
#
# With the default values the colonies grow for about two months, until as many bees die as hatch. The
# size never stops moving, but its *law* converges: the chance of any given size is almost the same on
# one late day as on the next. The limit is called a *stationary distribution*, or stationary law. We
# write $\mathscr M$, a curly M, for a size drawn from it.
#
# The theorem has to exclude some queens. If the gap is always 2 days, bees hatch only on even days,
# so a late even day need not be like the odd day after it.
#
# <a id="stationary-calendar"></a>
#
# ## The statement
#
# A *stationary renewal process* begins with a wait drawn from the stationary delay $\pi$ of
# [(1.2)](model.ipynb#eq-delay), as if we had walked in on a queen who has always been laying. Its
# later gaps are ordinary ones. Curly letters belong to this process: $\mathscr S_i$ is the day of its
# batch $i$, and $\mathscr N_n$ is its number of batches on days 1 to $n$.

# %% [markdown] tags=["theorem"]
# <a id="theorem-stationary"></a>
#
# **The paper's Theorem 1**
#
# Let the eggs $\zeta$ have a finite mean, and the gap $\tau$ and the lifetime $\eta$ finite
# variances. Let $d$, the greatest common divisor of the possible gaps, be 1. Then the law of
# the size $M_n$ converges to that of
#
# <a id="eq-representation"></a>
#
# $$
# \mathscr M = \sum_{i \ge 1} \sum_{j=1}^{\xi_i} \mathbf 1\{\mathscr S_i \le \eta_{ij} + 1\}.
# \tag{2.1}
# $$
#
# Its mean is
#
# <a id="eq-mean"></a>
#
# $$
# E\mathscr M = \frac{r \, E\zeta \, (E\eta + 1)}{E\tau},
# \tag{2.2}
# $$
#
# and its variance is the paper's equation (1), which is [(2.5)](stationary_law.ipynb#eq-variance) below.

# %% [markdown]
# The mean is the *hatching rate*, $r \, E\zeta / E\tau$ bees a day, times a bee's mean stay of
# $E\eta + 1$ days. Formula [(2.1)](stationary_law.ipynb#eq-representation), the *representation*,
# is stranger, for it compares a batch's date with a lifetime. Step 3 explains it.
#
# **Proof of the three formulas.** This takes six steps. Equation numbers with a letter, such as
# (A.1), are those of the paper's appendices.
#
# <a id="thinning"></a>
#
# ## Step 1: from eggs to bees
#
# Keeping each of a random number of things with probability $r$ is called *thinning*. Given
# $\zeta$ eggs, the number $\xi$ that hatch is binomial, with mean $r\zeta$ and variance
# $r(1 - r)\zeta$.
#
# Averaging over $\zeta$ gives the mean of $\xi$. Its variance has two sources: the luck of each egg,
# which averages to $r(1 - r) E\zeta$, and the changing size of the batch, which gives the mean
# $r\zeta$ a variance of $r^2 \, \mathrm{Var}\,\zeta$. By the law of total variance they add, as in
# the paper's (A.1) and (A.2):
#
# <a id="eq-thinning"></a>
#
# $$
# \begin{aligned}
# E\xi &= r \, E\zeta, \\
# \mathrm{Var}\,\xi &= r(1 - r) E\zeta + r^2 \, \mathrm{Var}\,\zeta.
# \end{aligned}
# \tag{2.3}
# $$
#
# A Poisson count has a variance equal to its mean, which would hide a mix-up between the two. So
# we try this on an *erratic* queen, whose batches vary by nearly half of their mean.

# %%
erratic = stats.nbinom(5, 5 / (5 + eggs))  # the same mean, and a larger variance
mean_bees = hatch * erratic.mean()
var_bees = hatch * (1 - hatch) * erratic.mean() + hatch**2 * erratic.var()

laid = erratic.rvs(runs, random_state=rng)
hatched = rng.binomial(laid, hatch)
squares = (hatched - mean_bees) ** 2  # a variance is the mean of these
table(
    ["Bees in a batch", "Formula", "Simulated"],
    [
        ["Mean", mean_bees, measured(hatched.mean(), stats.sem(hatched))],
        ["Variance", var_bees, measured(squares.mean(), stats.sem(squares))],
    ],
)

# %% tags=["check"]
assert_mean(
    hatched, mean_bees, claim="The simulated batches have the formula's mean"
)
assert_mean(squares, var_bees, claim="They have its variance too")
passed("Simulated batches have the mean and the variance of Step 1.")

# %% [markdown]
# <a id="delay-step"></a>
#
# <span id="step-2-a-calendar-with-no-beginning"></span>
#
# ## Step 2: a renewal process with no beginning
#
# Let $X_n$ be the wait from day $n$ to the next batch after it. From one day to the next, the wait
# counts down: 3, 2, 1. A wait of 1 means that tomorrow has a batch, and tomorrow's wait is then a
# fresh gap. So tomorrow's wait depends on the past only through today's. Such a sequence is a
# *Markov chain*.
#
# Suppose that today's wait has the law $\pi$. Tomorrow's is $k$ in two ways: today's is 1 and
# the new gap is $k$, or today's is $k + 1$. By [(1.2)](model.ipynb#eq-delay), the total
# probability is
#
# $$
# \begin{aligned}
# \pi_1 f_k + \pi_{k+1} &= \frac{P(\tau = k) + P(\tau \ge k + 1)}{E\tau} \\
# &= \pi_k.
# \end{aligned}
# $$
#
# So a wait that starts with the law $\pi$ keeps it for ever: $\pi$ is the stationary distribution
# of this chain. The wait decides the law of everything that follows, and therefore **a stationary
# renewal process looks the same from every day**. In particular each day has a batch with the same
# probability, $\pi_1 = 1 / E\tau$, and $v$ days hold $E\mathscr N_v = v / E\tau$ batches on
# average.
#
# Multiplying a law by the chain's matrix, with a row for today's wait and a column for tomorrow's,
# moves it on by one day.

# %%
waits = np.arange(1, len(gap_chances) + 1)
pi = gap.sf(waits - 1) / gap.mean()  # sf(k - 1) is P(τ ≥ k)

one_day = np.eye(len(waits), k=-1)  # a wait counts down ...
one_day[0] = gap.pmf(waits)  # ... but a wait of 1 is followed by a fresh gap
tomorrow = pi @ one_day
table(
    ["Wait", "Chance today, π", "Chance tomorrow"],
    zip(waits, pi, tomorrow, strict=True),
)

# %% tags=["check"]
assert_close(tomorrow, pi, claim="Each wait is as likely tomorrow as today")
assert_close(
    hive.stationary_delay().pmf(waits), pi, claim="The package has the same π"
)
passed("A wait that has the law π today has it tomorrow too.")

# %% [markdown]
# <a id="reversal"></a>
#
# ## Step 3: looking back is like looking ahead
#
# To count today's bees we need the ages of past batches, but the model describes batches forwards.
# We will show that, in a stationary renewal process, a pattern of batch days and its mirror image
# are equally likely.

# %% tags=["hide-input"]
rows = {"batch days": [2, 3, 6], "mirror image": [5, 8, 9]}
arrow = {"arrowstyle": "<-", "color": "0.35", "shrinkA": 0, "shrinkB": 0}

fig, ax = plt.subplots(figsize=(5.8, 3))
draw_batch_days(ax, rows, days=10)
for row, (*_, last) in enumerate(rows.values()):
    ax.annotate("", (last, -row - 0.2), (11, -row - 0.2), arrowprops=arrow)
    label = f"at least {11 - last}"
    ax.text((last + 11) / 2, -row - 0.25, label, ha="center", va="top")
ax.set(xlabel="Day", xlim=(-0.2, 11.2))
ax.set_title("A pattern of batch days, and its mirror image")

discs = dict(zip(["calendar_day", "mirror_image_day"], rows.values(), strict=True))
alt = "Batches on days 2, 3 and 6 above, and on days 5, 8 and 9 below."
chapter.show("time-reversal", discs, alt)

# %% [markdown]
# **Time reversal.** Discs are batches, and arrows give the days waited. The mirror sends day 1 to
# day 10, day 2 to day 9, and so on.
#
# The upper pattern needs a first wait of 2, then gaps of 1 and 3, and then a gap of at least 5, so
# that no further batch comes by day 10. Since $\pi_2 = P(\tau \ge 2) / E\tau$, its probability is
#
# $$
# \frac{P(\tau \ge 2) \; f_1 \, f_3 \; P(\tau \ge 5)}{E\tau}.
# $$
#
# The mirror image needs a first wait of 5, gaps of 3 and 1, and then a gap of at least 2:
#
# $$
# \frac{P(\tau \ge 5) \; f_3 \, f_1 \; P(\tau \ge 2)}{E\tau}.
# $$
#
# Those are the same factors in the opposite order. Nothing here depended on the days chosen, and a
# pattern with no batch is its own mirror image. This is why the first wait has to follow $\pi$: it
# gives the beginning the same kind of factor as the end.
#
# We compute both, with gaps of up to six days so that neither is 0.

# %%
slow = bp.Law({1: 0.3, 2: 0.2, 3: 0.2, 4: 0.1, 5: 0.1, 6: 0.1})
slow_pi = slow.sf(np.arange(10)) / slow.mean()  # for waits of 1 to 10 days


def probability(batch_days):
    """That a stationary process has batches on just these of days 1 to 10."""
    if len(batch_days) == 0:
        return 0  # no wait is over six days
    first_wait = slow_pi[batch_days[0] - 1]
    between = slow.pmf(np.diff(batch_days)).prod()
    no_more = slow.sf(10 - batch_days[-1])  # the next gap ends after day 10
    return first_wait * between * no_more


table(
    ["Batch days", "Probability"],
    [[str(days), probability(days)] for days in ([2, 3, 6], [5, 8, 9])],
)

# %% [markdown]
# Ten days have only $2^{10}$ patterns, so we can try them all.

# %%
has_batch = np.array(list(product([0, 1], repeat=10)))  # a row for each pattern
patterns = [np.flatnonzero(row) + 1 for row in has_batch]  # its batch days
chances = np.array([probability(days) for days in patterns])
mirrored = np.array([probability(11 - days[::-1]) for days in patterns])

matches = np.isclose(chances, mirrored, atol=0)
print(f"Patterns: {len(patterns):,}")
print(f"Their total probability: {chances.sum():.6f}")
print(f"As likely as their mirror image: {matches.sum():,}")

# %% [markdown]
# <a id="last-batch"></a>
#
# The mirror also tells us the age of the latest batch, or *backward recurrence time*. The paper calls
# it $\mathscr B_n$, and gives $\mathscr B_n + 1$ the law $\pi$ of the first wait. That is [a harmless
# slip](../book/errata.md). The process begins on day 0, so a first wait of more than $n$ days gives
# $\mathscr B_n = n$, and the law is $\pi$ cut off at $n + 1$. Our list of patterns shows this on day
# $n = 3$.

# %%
latest = np.array([max(days[days <= 3], default=0) for days in patterns])
age_law = np.bincount(3 - latest, chances)  # adds up the chances for each age
cut_off = [*slow_pi[:3], slow_pi[3:].sum()]  # every longer wait counts as 4
table(
    ["k", "P(age + 1 = k)", "π, cut off at 4", "π"],
    zip([1, 2, 3, 4], age_law, cut_off, slow_pi[:4], strict=True),
)

# %% tags=["check"]
assert_close(chances.sum(), 1, claim="The chances of all ten-day patterns add to 1")
assert_close(mirrored, chances, claim="Each is as likely as its mirror image")
assert_close(
    age_law,
    cut_off,
    claim="On day 3, the latest batch's age plus 1 has the law π, cut off at 4",
)
passed("Every pattern matches its mirror image, and the age follows the cut-off π.")

# %% [markdown]
# Now give bees to the batches of a stationary renewal process from day 1 on, and count them on day
# $n$. The mirror sends day $t$ to day $n + 1 - t$. So we may as well suppose that the batches came
# on days $n + 1 - \mathscr S_1, \; n + 1 - \mathscr S_2, \dots$, most recent first. Their marks and
# lifetimes are independent and alike, so numbering them from the other end changes nothing.
#
# On day $n$, the $i$th most recent batch is then $\mathscr S_i - 1$ days old. One of its bees
# is alive if her lifetime is at least that age: $\eta_{ij} \ge \mathscr S_i - 1$. This is the
# condition in [(2.1)](stationary_law.ipynb#eq-representation). So the size on day $n$ has the law of
# that sum, cut short at the batches with $\mathscr S_i \le n$. As $n$ grows, the cut moves out
# of reach of every life, and the whole sum $\mathscr M$ remains.
#
# In words: **$\mathscr M$ is the size today of a colony that has always been there**. Since the
# stationary process looks the same from every day, we may start it as far back as we like. So from
# now on we also let it have batches on days $0, -1, -2, \dots$, each with probability $1 / E\tau$.
#
# <a id="mean-step"></a>
#
# ## Step 4: the mean
#
# Give one bee a lifetime $\eta$. By [(2.1)](stationary_law.ipynb#eq-representation) she counts if
# her batch has $\mathscr S_i \le \eta + 1$, that is, if it is among the first
# $\mathscr N_{\eta + 1}$. Each batch has $E\xi$ bees on average, whatever the batch days and the
# lifetimes. So
#
# $$
# \begin{aligned}
# E\mathscr M &= E\xi \sum_{i \ge 1} P(\mathscr S_i \le \eta + 1) \\
# &= E\xi \cdot E\mathscr N_{\eta + 1} = r \, E\zeta \cdot \frac{E\eta + 1}{E\tau}.
# \end{aligned}
# $$
#
# The last equality uses Steps 1 and 2, and proves [(2.2)](stationary_law.ipynb#eq-mean). We can
# also add up the first line, one batch at a time. Each batch's date is the last one's plus an
# independent gap. The law of such a sum is the *convolution* of the two laws.

# %%
dates = np.arange(1, longest + 2)  # no bee of a later batch can count
alive = life.sf(dates - 2)  # P(date ≤ η + 1), the chance that a bee counts
batch_date = gap.sf(dates - 1) / gap.mean()  # the first batch's date has the law π

summed_mean = 0
for _ in dates:  # these days hold at most one batch each
    summed_mean += mean_bees * (batch_date @ alive)
    batch_date = np.convolve(batch_date, [0, *gap_chances])[: len(dates)]

mean = hatch * eggs * (life.mean() + 1) / gap.mean()
print("Mean size")
print("  Summed over the batches:", num(summed_mean, digits=6))
print("  By the formula:", num(mean, digits=6))

# %% tags=["check"]
assert_close(summed_mean, mean, claim="The sum over the batches equals the formula")
assert_close(law.mean(), mean, 1e-6, claim="So does the mean of the exact law")
passed("The formula gives the mean size.")

# %% [markdown]
# <a id="moments"></a>
#
# ## Step 5: pairs of batches
#
# A variance needs the mean of a square, and the square of a count is a count of *ordered
# pairs*. We first count pairs of batches. For $u \le v$, the product
# $\mathscr N_u \mathscr N_v$ is the number of ways to pick one batch on a day $s \le u$ and one
# on a day $t \le v$. The same batch may be picked twice.
#
# When do days $s$ and $t$ both have a batch? The earlier has one with probability $1 / E\tau$. The
# process then starts afresh, and has another $|t - s|$ days later with
# [probability](model.ipynb#renewal-function) $h_{|t - s|}$. So $E\,\mathscr N_u \mathscr N_v$ is
# the sum of a table of these $h$, divided by $E\tau$.

# %% tags=["hide-input"]
day_s, day_t = np.transpose(list(product(range(1, 5), range(1, 8))))
side = 0.92  # of a square, so that a line of white surrounds it

fig, ax = plt.subplots(figsize=(5.8, 3.2))
for s, t in zip(day_s, day_t, strict=True):
    colour = "0.6" if s == t else "C4" if t < s else "C5"
    ax.bar(t, side, side, s - side / 2, color=colour, alpha=0.9 if s == 3 else 0.4)
    ax.text(t, s, "1" if s == t else f"$h_{abs(t - s)}$", ha="center", va="center")
ax.set(xlabel="Day t of the second batch", xticks=range(1, 8))
ax.set(ylabel="Day s of the first", yticks=range(1, 5), ylim=(4.6, 0.4))
ax.set_title("The pairs of days, for u = 4 and v = 7")
ax.grid(False)

cells = {"day_s": day_s, "day_t": day_t, "days_apart": abs(day_t - day_s)}
alt = "A table of four rows and seven columns, with ones on the diagonal."
chapter.show("pairs-of-days", cells | {"square_side": side}, alt)

# %% [markdown]
# **Counting pairs.** Each square holds the chance of a batch on the later of two days, given one on
# the earlier. The grey diagonal pairs a batch with itself. In row 3, the orange squares add up to
# $H(2)$ and the blue ones to $H(4)$.
#
# Add up row $s$. The diagonal gives 1. To its left stand $h_1 + \dots + h_{s-1}$, which is
# $H(s - 1)$ because the $h$ are the steps of $H$. To its right stand
# $h_1 + \dots + h_{v-s} = H(v - s)$. Adding the rows $s = 1, \dots, u$ gives the paper's (A.14), of
# which (A.13) is the case $u = v$:
#
# <a id="eq-pairs"></a>
#
# $$
# E\,\mathscr N_u \mathscr N_v
# = \frac{u + \sum_{k=1}^{u-1} H(k) + \sum_{k=v-u}^{v-1} H(k)}{E\tau}.
# \tag{2.4}
# $$
#
# Our list of ten-day patterns gives the left side without any theory.


# %%
def counted_pairs(u, v):
    """The left side: the product of two counts, averaged over all patterns."""
    return chances @ (has_batch[:, :u].sum(axis=1) * has_batch[:, :v].sum(axis=1))


def mean_pairs(u, v, gap):
    """The right side, for u ≤ v, which may be arrays."""
    queen = bp.Colony(eggs=1, hatch=1, lifetime=1, gap=gap)  # H needs only the gaps
    H = queen.renewal_function(np.arange(np.max(v)))
    below = np.append(0, np.cumsum(H))  # below[n] is the sum of H(k) over k < n
    return (u + below[u] + below[v] - below[v - u]) / gap.mean()


rows = [
    [u, v, num(counted_pairs(u, v), 6), num(mean_pairs(u, v, slow), 6)]
    for u, v in [(1, 1), (4, 7), (10, 10)]
]
table(["u", "v", "Pairs, counted", "Formula"], rows)

# %% tags=["check"]
windows = [(u, v) for v in range(1, 11) for u in range(1, v + 1)]
assert_close(
    [counted_pairs(u, v) for u, v in windows],
    mean_pairs(*np.transpose(windows), slow),
    claim="The mean number of pairs, counted over all patterns, equals the formula",
)
passed("The formula counts the pairs of batches, for every u ≤ v ≤ 10.")

# %% [markdown]
# <a id="pairs-of-bees"></a>
#
# ## Step 6: pairs of bees
#
# Now $\mathscr M^2$ is the number of ordered pairs of living bees. There are three kinds. Let
# $\eta$ and $\eta'$ be the independent lifetimes of two different bees.
#
# **A bee with herself.** There are $\mathscr M$ such pairs, with mean $E\mathscr M$.
#
# **Two bees of one batch.** A batch has $\xi(\xi - 1)$ such pairs. Both are alive if the
# shorter-lived one is, so a pair counts just as one bee with lifetime $\min(\eta, \eta')$
# would. By the argument of Step 4, these pairs have the mean $E\,\xi(\xi - 1) \cdot A$, where
#
# $$
# A = E\,\mathscr N_{\min(\eta, \eta') + 1} = \frac{E \min(\eta, \eta') + 1}{E\tau}.
# $$
#
# **Bees of two different batches.** Two batches are independent, so they make $(E\xi)^2$ pairs
# on average. A pair counts if the first bee's batch is among the first $\mathscr N_{\eta + 1}$
# and the second's among the first $\mathscr N_{\eta' + 1}$. That allows
# $\mathscr N_{\eta + 1} \mathscr N_{\eta' + 1}$ choices of the two batches. But it includes
# picking the same batch twice, which can be done in $A$ ways on average and must be taken out.
#
# <a id="mean-square"></a>
#
# Together these give the paper's (A.11), in fewer symbols:
#
# $$
# \begin{aligned}
# E\mathscr M^2 = {} & E\mathscr M + E\,\xi(\xi - 1) \, A \\
# & + (E\xi)^2 \bigl(E\,\mathscr N_{\eta + 1} \mathscr N_{\eta' + 1} - A\bigr).
# \end{aligned}
# $$
#
# Collect the two terms with $A$. Its factor is $E\xi^2 - E\xi - (E\xi)^2$, which is
# $\mathrm{Var}\,\xi - E\xi$, as in (A.12). By [(2.3)](stationary_law.ipynb#eq-thinning) that equals
# $r^2 (\mathrm{Var}\,\zeta - E\zeta)$. Write out the mean over the two lifetimes, with
# $q_u = P(\eta = u)$, and subtract $(E\mathscr M)^2$:
#
# <a id="eq-variance"></a>
#
# $$
# \begin{aligned}
# \mathrm{Var}\,\mathscr M
# = {} & E\mathscr M - (E\mathscr M)^2 \\
# & + r^2 (\mathrm{Var}\,\zeta - E\zeta) \, A \\
# & + (r E\zeta)^2 \sum_{u, v \ge 0} q_u q_v \, E\,\mathscr N_{u+1} \mathscr N_{v+1}.
# \end{aligned}
# \tag{2.5}
# $$
#
# In the last sum, [(2.4)](stationary_law.ipynb#eq-pairs) applies with the smaller count first.
# $\blacksquare$
#
# We evaluate [(2.5)](stationary_law.ipynb#eq-variance) line by line. Poisson batches make the
# second line 0, so we also try the erratic queen of Step 1.

# %%
q = life.masses  # the chance of each lifetime in life.values
shorter = np.minimum.outer(life.values, life.values)  # for each pair of lifetimes
longer = np.maximum.outer(life.values, life.values)
A = (q @ shorter @ q + 1) / gap.mean()
pairs = q @ mean_pairs(shorter + 1, longer + 1, gap) @ q  # the last sum


def variance(batch):
    """Of the stationary size, if the eggs in a batch have this law."""
    first = mean - mean**2
    second = hatch**2 * (batch.var() - batch.mean()) * A
    third = (hatch * batch.mean()) ** 2 * pairs
    return first + second + third


by_formula = [variance(stats.poisson(eggs)), variance(erratic)]
exact = [law.var(), bp.Colony(erratic, hatch, life, gap).stationary().var()]
table(
    ["Batches", "Standard deviation, by the formula", "From the exact law"],
    zip(["Poisson", "Erratic"], np.sqrt(by_formula), np.sqrt(exact), strict=True),
)

# %% tags=["check"]
assert_close(by_formula, exact, 1e-6, claim="The formula equals the exact variance")
assert_close(
    hive.variance(),
    by_formula[0],
    1e-6,
    claim="The paper's equation (1), as the package has it, gives the same value",
)
passed("The formula gives the variance of the size, for both queens.")

# %% [markdown]
# <a id="as-printed"></a>
#
# ### The variance as the paper prints it
#
# This is **the paper's equation (1)**, in which $\eta_{11} \wedge \eta_{12}$ is our
# $\min(\eta, \eta')$:
#
# $$
# \begin{aligned}
# & \mathrm{Var}(\mathscr M) = E\mathscr M - (E\mathscr M)^2 \\
# & \quad + r^2 (\mathrm{Var}(\zeta_1) - E\zeta_1) [E(\eta_{11} \wedge \eta_{12}) + 1] / E\tau_1 \\
# & \quad + \frac{(r E\zeta_1)^2}{E\tau_1} \sum_{v=0}^\infty \Bigl(2 \sum_{i=1}^{v} H(i) + v + 1\Bigr) q_v^2 \\
# & \quad + 2 \frac{(r E\zeta_1)^2}{E\tau_1} \sum_{0 \le v_1 < v_2} \Bigl(\sum_{i=1}^{v_1} H(i) + v_1 + 1 \\
# & \qquad\qquad + \sum_{i=v_2-v_1}^{v_2} H(i)\Bigr) q_{v_1} q_{v_2}.
# \end{aligned}
# $$
#
# Its first two lines are those of [(2.5)](stationary_law.ipynb#eq-variance). The rest is our last
# sum, with [(2.4)](stationary_law.ipynb#eq-pairs) written out: first for two equal lifetimes, and then
# for unequal ones, which can come in either order. `hive.variance()` follows it term by term. The
# variance is finite only if that of $\zeta$ is.
#
# <a id="side-by-side"></a>
#
# ## Formula, exact law and simulation
#
# Four routes now lead to $\mathscr M$: the two formulas; the whole law, which the package finds by
# [a different method](../book/methods.md); draws from the representation; and colonies grown from
# empty hives, each counted on a random late day.

# %%
direct = hive.sample_stationary(runs, seed=rng)  # from the representation

warm_up = longest + 60  # long after the first bees have died
paths = hive.simulate(days=warm_up + 120, runs=runs // 10, seed=rng)
late_day = warm_up + rng.integers(120, size=len(paths))
grown = paths[np.arange(len(paths)), late_day]


def summary(sample):
    """A sample's mean and standard deviation, with their standard errors."""
    mean, sd = sample.mean(), sample.std()
    variance_error = stats.sem((sample - mean) ** 2)
    sd_error = variance_error / (2 * sd) if sd else 0  # the slope of a square root
    return measured(mean, stats.sem(sample)), measured(sd, sd_error)


table(
    ["Route", "Mean (bees)", "Standard deviation"],
    [
        ["Theorem 1's formulas", hive.mean_size(), np.sqrt(hive.variance())],
        ["Exact law", law.mean(), law.std()],
        [f"{len(direct):,} draws from the representation", *summary(direct)],
        [f"{len(grown):,} colonies grown from empty", *summary(grown)],
    ],
)

# %% tags=["check"]
moments = [hive.mean_size(), hive.variance()]
assert_close(
    moments,
    [law.mean(), law.var()],
    1e-6,
    claim="Theorem 1's formulas give the mean and the variance of the exact law",
)
for name, sample in (
    ("Draws from the representation", direct),
    ("Grown sizes", grown),
):
    assert_law(sample, law, claim=f"{name} follow the exact law")
    assert_mean(
        np.transpose([sample, (sample - mean) ** 2]),
        moments,
        claim=f"{name} have the mean and the variance of Theorem 1",
    )
passed("The four routes meet.")

# %% [markdown]
# Three of them give the whole law.

# %%
low, high = law.ppf([1e-4, 1 - 1e-4])
edges = np.unique(np.linspace(low - 1, high, 41).round()) + 0.5  # between sizes
centres, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
shares = {
    "exact": np.diff(law.cdf(edges)),
    "representation": np.histogram(direct, edges)[0] / len(direct),
    "grown": np.histogram(grown, edges)[0] / len(grown),
}

fig, ax = plt.subplots()
bars = shares["representation"]
ax.bar(centres, bars, widths, color="C5", alpha=0.6, label="representation")
ax.plot(centres, shares["exact"], color="C0", label="exact law")
ax.plot(centres, shares["grown"], "o", color="C1", markersize=3.5, label="grown")
ax.set(xlabel="Size (bees)", ylabel="Probability of each bin")
setting = f"mean batch {eggs:,g}, mean gap {num(gap.mean())}"
ax.set_title(f"The stationary size\n{setting}")
ax.locator_params(axis="x", nbins=6)
fig.legend(loc="outside lower center", ncols=3)

bins = {"bin_centre": centres, "bin_width": widths}
alt = "The exact curve, with one simulated histogram as bars and another as dots."
chapter.show("settled-law", bins | shares, alt)

# %% [markdown]
# **One law, three ways.** The curve is exact. The bars are draws from Theorem 1's representation,
# and the dots are a tenth as many colonies grown from empty hives.
#
# ## What it means for a colony
#
# How much of the spread is due to the gaps? Suppose that the same total of eggs came evenly, as a
# Poisson batch every day. The mean would not change, and [the variance would equal
# it](stationary_law.ipynb#exercise-more-eggs).

# %%
print("Mean size:", num(law.mean()))
print("Standard deviation")
print("  With a batch every day:", num(np.sqrt(law.mean())))
print("  With the chapter's gaps:", num(law.std()))

# %% tags=["remove-cell"]
chapter.record("mean", law.mean(), "the mean of the stationary size, in bees")
chapter.record("variance", law.var(), "its variance")
chapter.record("band_low", band[0], "its 2.5th percentile")
chapter.record("band_high", band[1], "its 97.5th percentile")
chapter.record(
    "simulated_mean",
    grown.mean(),
    "the mean size of simulated colonies grown from empty",
    stats.sem(grown),
)

# %% [markdown]
# With the default values the colony typically strays from its mean by about 7%, some seventeen
# times as far as with daily laying, because a missed day removes a whole batch. The mean, in
# contrast, depends on the four ingredients only through their means. A disease that cuts the eggs,
# the hatch probability or the days in the hive by a tenth cuts the colony by a tenth.
#
# ## Exercises

# %% [markdown] tags=["exercise"]
# <a id="exercise-halving"></a>
#
# **Exercise: two diseases**
#
# A queen lays exactly 1,000 eggs a day. All hatch, and every bee stays 60 days. One disease
# halves the hatch probability, and another halves the days in the hive. Which lowers the mean
# more? Could repeated counts tell them apart?

# %% [markdown] tags=["solution"]
# **Solution.** Staying 60 days means $\eta = 59$, and staying 30 means $\eta = 29$. By
# [(2.2)](stationary_law.ipynb#eq-mean) the means are $\frac12 \cdot 1000 \cdot 60$ and
# $1000 \cdot 30$, which are equal. But under the second disease nothing is random, so the size is
# constant. Under the first, the size is the number of successes among 60,000 eggs, which is
# binomial.

# %% tags=["solution"]
half_hatched = bp.Colony(eggs=1000, hatch=0.5, lifetime=59).stationary()
half_days = bp.Colony(eggs=1000, hatch=1.0, lifetime=29).stationary()
table(
    ["Disease", "Mean", "Standard deviation"],
    [
        ["Half the eggs hatch", half_hatched.mean(), half_hatched.std()],
        ["Half the days", half_days.mean(), half_days.std()],
    ],
)

# %% [markdown] tags=["exercise"]
# <a id="exercise-more-eggs"></a>
#
# **Exercise: four times the eggs**
#
# A queen's Poisson batches grow from a mean of 500 eggs to 2,000. By what factor does the standard
# deviation of the stationary size grow if she lays daily? And if her gaps are 1, 2 or 3 days, with
# chances 0.6, 0.3 and 0.1? Predict both, or try them in [the live
# figure](stationary_law.ipynb#five-colonies), and explain the difference with
# [(2.5)](stationary_law.ipynb#eq-variance).

# %% [markdown] tags=["solution"]
# **Solution.** Poisson eggs have $\mathrm{Var}\,\zeta = E\zeta$, so the second line of
# [(2.5)](stationary_law.ipynb#eq-variance) is 0. By Step 4,
# $E\mathscr M = r \, E\zeta \cdot E\mathscr N_{\eta + 1}$. Taking its square together with the
# third line leaves
#
# $$
# \begin{aligned}
# \mathrm{Var}\,\mathscr M &= E\mathscr M + (r E\zeta)^2 \, C, \\
# C &= E\,\mathscr N_{\eta + 1} \mathscr N_{\eta' + 1} - (E\mathscr N_{\eta + 1})^2.
# \end{aligned}
# $$
#
# Since $C$ does not depend on the eggs, four times the eggs multiply the first term by 4, and the
# second by 16.
#
# With daily laying, $\mathscr N_{\eta + 1} = \eta + 1$. The two lifetimes are independent, so
# $C = 0$. The variance grows by 4, and the standard deviation by 2. With the random gaps, $C$ is
# positive, and batches of hundreds make the second term far larger than the first. The standard
# deviation then grows by nearly 4, as the mean does. More eggs average out the luck of single bees,
# but not the luck of the gaps, which whole batches share.

# %% tags=["solution"]
main_life = bp.skew_normal_lifetime(63, 10, -6)
rows = []
for name, gaps in ("1", 1), ("1, 2 or 3", {1: 0.6, 2: 0.3, 3: 0.1}):
    few = bp.Colony(stats.poisson(500), 0.8, main_life, gaps).stationary()
    many = bp.Colony(stats.poisson(2000), 0.8, main_life, gaps).stationary()
    rows.append([name, few.std(), many.std(), many.std() / few.std()])
table(["Gaps", "Standard deviation, 500 eggs", "2,000 eggs", "Factor"], rows)

# %% tags=["check", "solution"]
daily, random = (factor for *_, factor in rows)
assert_close(daily, 2, 1e-6, claim="With daily laying, the factor is 2")
assert_below(
    abs(random / 4 - 1), 0.01, claim="With the random gaps, it is within 1% of 4"
)
passed("The factors are 2 and nearly 4.")

# %% [markdown] tags=["exercise"]
# <a id="exercise-coin"></a>
#
# **Exercise: a queen who tosses a coin**
#
# A queen lays 100 eggs on each day with probability ½, independently. All hatch, and all have
# lifetime 9. Find $\mathrm{Var}\,\mathscr M$ directly, and then from
# [(2.5)](stationary_law.ipynb#eq-variance).

# %% [markdown] tags=["solution"]
# **Solution.** The size is 100 times the number of batches in the last ten days. That number is
# binomial with variance $10/4$, so the answer is $100^2 \cdot 2.5 = 25{,}000$.
#
# For the formula: a batch comes on half of the days, so $E\tau = 2$ and $H(k) = k/2$. So
# $E\mathscr M = 500$ and $A = 5$. By [(2.4)](stationary_law.ipynb#eq-pairs),
# $E\mathscr N_{10}^2 = (10 + 22.5 + 22.5)/2 = 27.5$. The three lines of
# [(2.5)](stationary_law.ipynb#eq-variance) are then $500 - 250{,}000$, and $-100 \cdot 5$, and
# $100^2 \cdot 27.5$. They add to 25,000.

# %% tags=["check", "solution"]
coin = bp.Colony(eggs=100, hatch=1, lifetime=9, gap=stats.geom(0.5))
assert_close(coin.variance(), 25_000, 1e-8, claim="Equation (1) gives 25,000")
passed("The package also finds a variance of 25,000.")

# %% [markdown] tags=["exercise"]
# <a id="exercise-no-mirror"></a>
#
# **Exercise: an ordinary renewal process has no mirror symmetry**
#
# Gaps are 1 or 2 days, with equal chances. Look at days 1 and 2 only. Compare "a batch on day 1 and
# none on day 2" with its mirror image, for an ordinary renewal process and for a stationary one.

# %% [markdown] tags=["solution"]
# **Solution.** The ordinary process has a batch on day 1 alone if its gaps are 1 and then 2:
# probability $\frac14$. It has a batch on day 2 alone if its first gap is 2: probability $\frac12$.
#
# Since $E\tau = \frac32$, the stationary process has $\pi_1 = \frac23$ and $\pi_2 = \frac13$. The
# two probabilities become $\frac23 \cdot \frac12$ and $\frac13$, which are equal. So Step 3 cannot
# be applied to an ordinary process, and [the next chapter](convergence.ipynb) has to bridge the
# difference.
