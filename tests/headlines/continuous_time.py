import math

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from headlines.printouts import number_after, stored_text

OTHER = (
    {"eggs": 10, "hatch": 0.5, "mean_gap": 2.5, "gap_shape": 1, "location": 30, "scale": 1}
    | {"slant": 0, "runs": 500},
    ["Mean size: 60\n"],
)
CASES = {
    "a mean under one bee": (
        {"eggs": 1, "hatch": 0.05, "location": 6, "scale": 1, "slant": 0, "runs": 500},
        "Mean size: 0.2\n",
    ),
    "lives that mostly end at once": (
        {"location": 15, "scale": 60, "slant": -27, "eggs": 7, "mean_gap": 29, "gap_shape": 34}
        | {"runs": 500},
        "no more than the rounding explains",
    ),
}


def claims(results):
    mean_life = results.mean * 1.5 / 1500
    assert 5 / mean_life < 0.1  # the share of the bees that five days replace
    text = stored_text("continuous_time")
    lefts = [number_after(text, f"t = {t:,}:") for t in (10, 100, 1000)]
    apart = np.abs(np.subtract(lefts, number_after(text, "Right side:")))
    assert apart[0] > apart[1] > apart[2] and apart[2] < 0.015
    assert 100 * results.mean < results.variance < results.exponential_sd**2
    assert results.ticks[0] == 1 and round(1 - results.tick_means[0] / results.mean, 2) == 0.08
    assert results.tick_means[-2:] == pytest.approx([results.mean] * 2, rel=1e-3)
    assert results.tick_sds[-2:] == pytest.approx([results.variance**0.5] * 2, rel=1e-3)


def check(p, results, found, text):
    life = stats.skewnorm(p.slant, p.location, p.scale)
    ages = np.linspace(0, p.location + 8 * p.scale, 20_001)
    stay = integrate.simpson(ages * life.pdf(ages), x=ages)
    bees = p.eggs * p.hatch
    mean = bees * stay / p.mean_gap
    assert results.mean == pytest.approx(mean, rel=1e-4)

    shorter_life = integrate.simpson(life.sf(ages[::10]) ** 2, x=ages[::10])
    exponential = mean + bees**2 / p.mean_gap * shorter_life
    assert results.exponential_sd**2 == pytest.approx(exponential, rel=1e-3)
    assert (np.diff(found.spreads) < 0).all()
    assert results.variance == pytest.approx(found.spreads[found.shapes.index(p.gap_shape)] ** 2)


def check_files():
    shorter_life = 30 - math.pi**-0.5  # the mean of the smaller of two normal draws
    variance = 60 + 5**2 / 2.5 * shorter_life
    (row,) = pd.read_csv("out/moments.csv").to_dict("records")
    assert [row["mean"], row["variance"]] == pytest.approx([60, variance], rel=1e-5)
    assert [row["sd_shape_1"], row["sd_closed_form"]] == pytest.approx(
        [variance**0.5] * 2, rel=1e-5
    )
