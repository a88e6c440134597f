# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # What-if studies
#
# Which helps a colony more in winter: a few more bees hatching each day, or a few more days of
# life for each bee? To answer such a question, we compute the same risk for many different
# colonies. `bp.sweep` does that and returns a table, and this chapter shows how to use it for a
# question of your own. Our example has no long-lived winter bees, so it describes the paper's model
# and not a real hive.

# %% tags=["imports"]
import numpy as np
from scipy import stats

import beepaper as bp
from beepaper.chapter import (
    assert_below,
    chance,
    check_parameters,
    figure,
    low_season,
    num,
    say,
)

# %% tags=["parameters"]
# This chapter's parameters. Change them, and then run all cells.
peak_rate = 1500  # extra bees hatched a day at the height of the season
winter_rates = [84, 88, 92, 96, 100]  # bees hatched a day all year round
locations = [59, 61, 63, 65, 67]  # locations of the lifetime, in days
scale = 10  # its scale, in days
slant = -6  # its slant
threshold = 5000  # a colony with fewer bees is extinct
rel_error = 0.05  # relative standard error of each risk
seed = 1  # seed of the random draws

# %% tags=["remove-cell"]
check_parameters(
    globals(),
    "peak_rate",
    "scale",
    "slant",
    "threshold",
    "rel_error",
    "seed",
    winter_rates=[(1.0, 20_000.0)],
    locations=[(1.0, 400.0)],
)

# %% [markdown]
# ## A map of the winter risk
#
# First write a function that answers the question for one colony. Ours follows [the paper's
# year](seasons.ipynb#season-function), and has two inputs. The *winter rate* is the number of bees
# that hatch each day in winter. The *location* [sets how long they
# live](model.ipynb#main-lifetime). The function
# returns the risk that the colony falls below the threshold size on any day of its [low
# season](winter.ipynb#figure-3), the months in which it is smallest.
#
# Then list the values to try. `bp.sweep` calls the function for every combination. If the function
# takes a `seed` for its random draws, each call gets a different one.


# %%
def colony(winter_rate, location):
    hatched = stats.poisson(peak_rate * bp.seas(range(1, 366)) + winter_rate)
    life = bp.skew_normal_lifetime(location, scale, slant)
    return bp.SeasonalColony(hatched, hatch=1, lifetime=life)


def winter_risk(winter_rate, location, seed):
    year = colony(winter_rate, location)
    winter = low_season(year.mean_size())
    # Simulate until the error is small beside the risk, and at most half a point.
    return bp.extinction_probability(
        year, winter, threshold, rel_error, seed, abs_error=0.005
    )


# Try every winter rate with every location.
grid = {
    "winter_rate": sorted(set(winter_rates)),
    "location": sorted(set(locations)),
}
study = bp.sweep(winter_risk, grid, seed=seed, progress=False)
print("Rows:", len(study))
print("First columns:", *study.columns[:4])

# %% [markdown]
# The result is a pandas table. Its column `value` holds the risk, and `stderr` holds its standard
# error. If a call fails, the column `error` gives the reason.

# %% tags=["check"]
assert study.error.isna().all(), study.error.dropna().iloc[0]
risk, stderr = (
    study.pivot(index="winter_rate", columns="location", values=column)
    for column in ("value", "stderr")
)
lowest, highest = (risk - 5.5 * stderr).values, (risk + 5.5 * stderr).values
before = np.r_[highest[:-1].ravel(), highest[:, :-1].ravel()]
after = np.r_[lowest[1:].ravel(), lowest[:, 1:].ravel()]
if (in_doubt := (before > 1e-200) & (before < 1)).any():
    assert_below(
        after[in_doubt] / before[in_doubt],
        1,
        claim="Between neighbouring colonies in the table, more hatching or a longer life never "
        "raises the risk by more than the simulation's error",
    )

# %% tags=["hide-input"]
lives = [
    bp.skew_normal_lifetime(value, scale, slant).mean() for value in risk.columns
]
doomed, safe = risk.values > 0.9, risk.values < 0.1
if doomed.all() or safe.all():
    finding = f"The risk is {'over 90%' if doomed.all() else 'under 10%'} all over this map"
elif doomed.any() and safe.any():
    finding = "More hatching and longer lives take the risk from over 90% (dark) to under 10% (light)"
else:
    finding = "Some colonies on this map have a risk between 10% and 90%"
with figure(
    f"The risk of falling below {threshold:,} bees in winter",
    "Location of the lifetime (and its mean), in days",
    "Bees hatched a day in winter",
    alt=f"A grid of risks by winter hatching and lifetime. {finding}.",
    caption=f"**{finding}.** Each square is one colony. Very small risks all have the same "
    "colour, and are labelled as probabilities: 1×10⁻⁵ means 1 in 100,000, or 0.001%.",
) as ax:
    mesh = ax.pcolormesh(100 * risk.values, vmin=0, vmax=100, cmap="cividis_r")
    ax.figure.colorbar(mesh, label="Risk (%)")
    for (i, j), value in np.ndenumerate(risk.values):
        ax.text(
            j + 0.5,
            i + 0.5,
            chance(value, stderr.values[i, j]).replace("\xa0", ""),
            color="black" if value < 0.45 else "white",
            ha="center",
            va="center",
            fontsize=9,
        )
    labels = [
        f"{value:g}\n({num(mean)})" for value, mean in zip(risk, lives, strict=True)
    ]
    ax.set_xticks(np.arange(risk.shape[1]) + 0.5, labels)
    ax.set_yticks(np.arange(risk.shape[0]) + 0.5, risk.index)
    ax.grid(False)

# %% [markdown]
# ## What it means for a colony

# %% tags=["remove-input"]
rate, location = np.median(winter_rates), np.median(locations)
low, more_bees, longer_lives = (
    colony(*setting).mean_size().min()
    for setting in [(rate, location), (rate + 1, location), (rate, location + 1)]
)
say(f"""
    The risk depends mainly on the colony's lowest mean size of the year. In the middle of the map,
    with {num(rate)} bees hatching a day and a location of {num(location)} days, that size is
    {num(low)} bees. Adding a day to the location raises it by
    {num(round(longer_lives - low, 2))} bees. Hatching one more bee each day raises it by
    {num(more_bees - low)} bees. So one more day of life helps as much as hatching
    {num(round((longer_lives - low) / (more_bees - low), 3), 2)} more bees each day.
""")

# %% [markdown]
# A large study can be [shared among processor cores or machines](../book/speed.md#sharing). To get a
# whole chapter for each scenario instead of one row, run [a papermill batch](../book/rerun.md#batch).
