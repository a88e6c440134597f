import re

import numpy as np
import pytest
from scipy import stats

from headlines.forecast import Counted
from headlines.formulas import assert_shown, by_age, laying, sizes, survival
from headlines.printouts import stored_text

OTHER = (
    {"count": 10_000, "threshold": 3000, "location": 120},  # some November bees see February
    ["10,000 ± 2,500 bees", "under 3,000", "In the paper's colony a bee stays 56.6 days"],
)
CASES = {
    "only dead hives are too small": (
        {"threshold": 1, "location": 40},
        ["under 1 bees in February: 4", "still alive: 0"],
    ),
}
NOVEMBER, FEBRUARY = 308, 404  # the days of the last two rounds


def printed(pattern):
    """The numbers in the groups of each match, in what the book's own run showed."""
    text = stored_text("real_colonies").replace(",", "").replace("−", "-")
    found = [match.groups() for match in re.finditer(pattern, text)]
    assert found, pattern
    return np.array(found, dtype=float).squeeze()


def claims(results):
    assert 0.85 < results.small_alive / results.small_hives < 0.9
    assert printed(r"Not counted in November: (\d+)") == printed(r"dead by February: (\d+)")
    assert results.papers_inside <= 2
    assert results.papers_error > 10 * printed(r"width of the interval: (\d+)")
    real_sd, model_sd, stay = printed(r"\| (\d+) \((\d+)\) \| ([\d.]+)").T
    assert (real_sd > 30 * model_sd).all() and ((stay > 6) & (stay < 21)).all()
    claims_about_vigour(results)
    claims_about_the_fit(results)
    claims_about_the_winter(results)


def claims_about_vigour(results):
    sigma, assumed = printed(r"\| \w+ \| (0\.\d+) \| (0\.\d+) \|").T
    assert list(sigma) == [0.34, 0.52, 0.45, 0.97] and (sigma > assumed).all()
    assert (printed(r"ber: [\d.]+ \(([\d.]+) to") > 0.4).sum() == 3  # the spreads are unequal

    least, most = printed(r"\| [\d.]+ \(([\d.]+) to ([\d.]+)\) \|").T
    assert (results.lasting_correlations > most).all() and (least > 0).all()
    assert results.correlations == sorted(results.correlations, reverse=True)
    assert printed(r"the paper's model: ([\d.]+)") == 0
    ours = printed(r"with our vigour: ([\d.]+)")
    assert min(results.correlations) < ours < max(results.correlations)

    borrowed, own = printed(r"\| (\d+) of 136")
    assert results.papers_inside < own <= borrowed == results.vigour_inside < 136 / 2
    assert results.vigour_error > 0.9 * results.papers_error


def claims_about_the_fit(results):
    assert results.fitted_inside > 0.9 * 136
    no_change, ratio_rule = printed(r"\| (?:No change|Ratio rule) \| (0\.\d+) \|")
    assert 0.45 < no_change < 0.6 and 0.8 < ratio_rule < 1
    gains = printed(r"Regression \| 1\.\d+ \| (\S+) ± (\d+) \| (\S+) ± (\d+)")
    assert all(-error < gain < 0 for gain, error in gains.reshape(2, 2))


def claims_about_the_winter(results):
    assert results.alike_small / results.alike_hives > 0.85 and results.ends_small > 0.85
    assert printed(r"part of that: (\d+)%") < 100 * results.ends_small / 2
    assert printed(r"see February: under (\d+)%") == 1

    rows = printed(r"\| \d+ \| (?:under )?(\d+)% \| (\d+)% \| (\d+) of (\d+) \|")
    vigour, fitted, small, hives = rows.T
    assert (stats.binom.sf(small - 1, hives, vigour / 100) < 1e-6).all()
    assert (np.abs(fitted - 100 * small / hives) < 20).all()
    lean = sizes(laying(1500, 88), survival(63, 10, -6), [NOVEMBER, FEBRUARY])
    assert lean[-1] > lean[-2] and lean[-1] > 0.8 * lean[0]


def two_days(p, first, second):
    """The paper's colony: its mean size on each day, and the mean bees that see both."""
    bees = by_age(laying(1500, 100), survival(p.location, 10, -6), [first, second])
    return *bees.sum(axis=1), bees[1, second - first :].sum()


def papers_errors(p, pairs):
    """How far each count is from the mean of its forecast, and that forecast's SD."""
    for pair in pairs.itertuples():
        first, second = pair.start % 365 + 1, pair.start % 365 + 1 + pair.end - pair.start
        before, after, both = two_days(p, first, second)
        survivors = stats.binom(round(pair.before), both / before)
        newcomers = after - both
        yield pair.adults - survivors.mean() - newcomers, np.sqrt(survivors.var() + newcomers)


def chances_with_vigour(p, pairs, draws=4000):
    """The chance of a count below each real one, from simulated colonies with vigour."""
    rng = np.random.default_rng(1)
    for pair in pairs.itertuples():
        first, span = pair.start % 365 + 1, pair.end - pair.start
        alive = survival(p.location, 10, -6)
        colony = Counted(laying(1500, 100), alive, first, span, round(pair.before), 0.18, 0.15)
        before, after, both = two_days(p, first, first + span)
        true = rng.choice(colony.n, draws, p=colony.chances)
        vigours = rng.gamma(colony.k + true) / (colony.k + before)
        later = rng.binomial(true, both / before) + rng.poisson(vigours * (after - both))
        yield np.mean(later * rng.lognormal(0, 0.15, draws) < pair.adults)


def assert_vigour(p, results, found):
    from_middle = np.abs(np.array(list(chances_with_vigour(p, found.pairs))) - 0.5)
    slack = 4.5 * np.sqrt(0.05 * 0.95 / 4000)
    fewest, most = ((from_middle < 0.45 + side * slack).sum() for side in (-1, 1))
    assert fewest <= results.vigour_inside <= most

    # Taking the errors' variance off the diagonal leaves that of the true sizes.
    covariances = np.cov(found.logs.to_numpy().T[::-1])
    counted = np.sqrt(np.diag(covariances))
    true = np.sqrt(np.diag(covariances) - 0.15**2)
    scale = counted[0] * counted[1:]
    assert results.correlations == pytest.approx(covariances[0, 1:] / scale)
    assert results.lasting_correlations == pytest.approx(true[0] * true[1:] / scale)

    lean = laying(1500, 88), survival(63, 10, -6)  # the winter forecast's, whatever `location` is
    colony = Counted(*lean, NOVEMBER, FEBRUARY - NOVEMBER, found.outlook.count, 0.18, 0.15)
    assert found.outlook.on_day(FEBRUARY).mean() == pytest.approx(colony.means[-1], rel=1e-5)


def check(p, results, found, text):
    autumn, spring = found.winter.November, found.winter.February
    alike, small = autumn.between(0.75 * p.count, 1.25 * p.count), spring < p.threshold
    assert (results.small_hives, results.small_alive) == (small.sum(), (spring[small] > 0).sum())
    assert (results.alike_hives, results.alike_small) == (alike.sum(), (alike & small).sum())
    assert_shown(text, r"bees: \d+\s+under [\d,]+ in February:", results.alike_small)
    real_widths = found.adults.quantile(0.95) - found.adults.quantile(0.05)
    assert real_widths.min() > 10 * (found.high - found.low).max()
    assert found.coverage(found.papers.assign(inside=False))[1] > 0

    errors, spreads = np.abs(list(papers_errors(p, found.pairs))).T
    assert results.papers_error == pytest.approx(errors.mean(), abs=1)  # a median, not a mean
    assert (errors < 1.6 * spreads).sum() <= results.papers_inside <= (errors < 1.7 * spreads).sum()

    assert_vigour(p, results, found)

    assert (spring / autumn).median() < 0.5  # they lost most of their bees

    seen = found.ours.adults.to_numpy()
    low, median, high = np.stack(found.ours.quantiles).T[[4, 49, 94]]  # of the 99 percentiles
    assert results.fitted_inside == ((low <= seen) & (seen <= high)).sum()
    assert results.fitted_error == pytest.approx(np.abs(seen - median).mean())

    november, february, both = two_days(p, NOVEMBER, FEBRUARY)
    assert_shown(text, "the paper's model:", both / np.sqrt(november * february))
    if "see February: under 1%" in text:
        assert both / november < 0.01
    else:
        assert_shown(text, "see February:", 100 * both / november)
