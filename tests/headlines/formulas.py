"""The model with SciPy alone. Time is a straight line with no cycle, and every day is watched."""

import math
import re
from functools import cache

import numpy as np
from scipy import stats

JULY_TO_JULY = np.arange(183, 548)


@cache  # SciPy integrates for each age in the light tail, which takes up to a second in all
def survival(location, scale, slant):
    """P(η ≥ a) for a = 0, 1, ..."""
    ages = np.arange(math.ceil(location + 8 * scale) + 2)
    if scale == 0:
        return np.where(ages <= 1, 1.0, location > ages - 1)
    return np.where(ages <= 1, 1.0, stats.skewnorm.sf(ages - 1, slant, location, scale))


def lives(p):
    return survival(p.location, p.scale, p.slant)


def laying(peak_rate, winter_rate):
    def hatched(day):
        t = (day - 1) % 365 + 1
        rise, fall = 1 / (1 + 385 * np.exp(-t / 15)), 1 / (1 + 36 * np.exp(-(t - 155) / 15))
        return peak_rate * np.minimum(rise, 1 - fall) + winter_rate

    return hatched


def laying_of(p):
    """That of a chapter with the parameter `season`."""
    if not p.season:
        return laying(p.peak_rate, p.winter_rate)

    def hatched(day):
        before, onward = np.divmod((day - 1) % 365 * len(p.season), 365)
        values, weight = np.array([*p.season, p.season[0]]), onward / 365
        share = (1 - weight) * values[before] + weight * values[before + 1]
        return p.peak_rate * share + p.winter_rate

    return hatched


MONTHLY = [0, 0, 0.2, 0.7, 1, 1, 0.8, 0.5, 0.2, 0, 0, 0]
SOUTH = laying(1, 0)(np.arange(1, 366) + 182).tolist()  # the paper's season, half a year on


def by_age(hatched, alive, days):
    """The mean bees of each age, with a row for each day."""
    return hatched(np.asarray(days)[:, None] - np.arange(len(alive))) * alive


def sizes(hatched, alive, days):
    return np.convolve(hatched(np.arange(days[0] - len(alive) + 1, days[-1] + 1)), alive, "valid")


def assert_shown(text, before, value):
    """The number after the pattern `before` is `value`, to the digits printed."""
    shown = re.search(before + r"\s*\**([\d,]*\.?\d+)", text)[1].replace(",", "")
    unit = 10.0 ** -len(shown.partition(".")[2])
    assert abs(float(shown) - value) <= 0.51 * unit + 1e-6 * value, (before, shown, value)


def assert_fenced(risk, error, means, threshold):
    """A risk is at least the worst day's, and at most the sum over all days."""
    daily = stats.poisson.cdf(threshold - 1, means)
    assert 0.999 * daily.max() - 1e-250 <= risk + 5.5 * error, (risk, daily.max())
    assert risk - 5.5 * error <= 1.001 * daily.sum() + 1e-250, (risk, daily.sum())
