"""When winter is, and whether a year of records shows it."""

import numpy as np

from beepaper.checks import Floats

WINTER_DAYS = 120
WINTER_STARTS = {"north": 304, "south": 120}  # 1 November and 1 May, as days of the year from 0
_CLEARLY = 1.5  # how many times as much brood a summer must have as a winter


def hemisphere_shown(brood: Floats, recorded: Floats | None = None) -> str | None:
    """The hemisphere whose summer clearly has more brood, if that summer was `recorded`.

    Both arrays go by day of the year. Counts in spring and autumn alone show nothing.
    """
    north, south = (np.arange(day, day + WINTER_DAYS) for day in WINTER_STARTS.values())
    for hemisphere, winter, summer in ("north", north, south), ("south", south, north):
        in_winter, in_summer = (brood.take(days, mode="wrap").sum() for days in (winter, summer))
        was_seen = recorded is None or recorded.take(summer, mode="wrap").any()
        if was_seen and in_summer > _CLEARLY * in_winter:
            return hemisphere
    return None
