"""The yearly rhythm of laying."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import expit

from beepaper import checks

YEAR = 365


def seas(
    day: ArrayLike,
    *,
    x1: float = 385,
    x2: float = 30,
    x3: float = 36,
    x4: float = 155,
    x5: float = 30,
) -> Any:
    """The share of peak laying on a day of the year; day 1 is 1 January and years repeat.

    The year is a northern one, with its peak at the end of May. In the south, use ``day + 182``.

    The paper cites Schmickl and Crailsheim (2007) without printing the function. This is one minus
    their season function, with the constants that BEEHAVE's source quotes from them::

        1 − max(1 − 1 / (1 + x1 exp(−2t / x2)), 1 / (1 + x3 exp(−2 (t − x4) / x5)))

    Parameters
    ----------
    day
        One day or an array of days.
    x1, x2
        The lateness and the length of the spring rise. BEEHAVE itself uses ``x2=25``.
    x3, x4, x5
        The lateness, the starting day and the length of the autumn fall.

    Examples
    --------
    >>> seas([1, 150, 250]).round(3)
    array([0.003, 0.98 , 0.06 ])
    """
    t = (checks.numbers("day", day) - 1) % YEAR + 1
    for name, value in {"x1": x1, "x2": x2, "x3": x3, "x5": x5}.items():
        if checks.number(name, value) <= 0:
            raise ValueError(f"{name} must be above 0, got {value}")
    rise = expit(2 * t / x2 - np.log(x1))
    fall = expit(np.log(x3) - 2 * (t - checks.number("x4", x4)) / x5)
    return np.minimum(rise, fall)
