import math
import re

import numpy as np
from scipy import stats

from headlines.formulas import assert_fenced, lives, survival
from headlines.printouts import chances_in, number_after, stored_text, table_in

OTHER = (  # lives so short beside the window that the close bounds part
    {"scale": 30, "threshold": 1000, "days": 20, "rel_error": 0.1, "runs": 500},
    ["below 1,000 bees within 20 days", "The close bounds have parted"],
)
CASES = {
    "a short window, in which each risk is close to its bounds": (
        {"days": 5, "location": 35, "dispersion": 2, "gap_chances": [1.0], "rel_error": 0.05},
        "sampler agrees with the close bounds",
    ),
    "gaps that outlast the bees, and too much work for the close bounds": (
        {"location": 3, "scale": 0, "gap_chances": [0.5, 0, 0, 0, 0, 0.5], "days": 20}
        | {"threshold": 1000, "rel_error": 0.1, "runs": 500},
        ["random gaps | not spanned by the rates tried", "The close bounds were not computed"],
    ),
}
# Figure 4's close bounds, computed independently of this project.
FIGURE_4 = {90: (0.238293, 0.238623), 95: (7.52611e-7, 7.56804e-7), 100: (2.02922e-18, 2.04952e-18)}


def claims(results):
    text = stored_text("rare_extinction")
    assert (
        results.example_upper < 1e-6 and 11.5 < results.example_upper / results.example_lower < 13
    )
    assert results.example_risk > 0.6 * results.example_upper
    plain_runs = results.example_risk / results.example_risk_stderr**2  # for the same error
    assert 0.5e9 < plain_runs < 5e9
    assert (np.divide(results.marked_upper, results.marked_lower) < 1.015).all()
    (lower,), (upper,) = map(chances_in, table_in(text, "| Days | Mean visitors")[-1][2:])
    assert 4.5 < upper / lower < 6

    # The rarer the dip, the further the paper's bound falls short.
    means = np.multiply(results.marked_rates, survival(63, 10, -6).sum())
    multiples = results.marked_lower / stats.poisson.cdf(4999, means)
    assert (np.diff(multiples) > 0).all() and round(multiples[-1]) == 17
    assert number_after(text, "Upper bound ÷ risk:") < 1.2

    assert 1e-12 < results.poisson_risk < 5e-12 and 0.22 < results.gaps_risk < 0.27
    width = {queen: float(bees) for queen, bees in table_in(text, "Width of the cliff")}
    assert round(width["random gaps"] / width["Poisson"]) == 7
    per_sd = {queen: width[queen] / float(sd) for queen, _, sd in table_in(text, "Risk with")}
    in_step = [per_sd[queen] for queen in ("Poisson", "variance × 3", "variance × 10")]
    assert max(in_step) < 1.15 * min(in_step)
    assert min(per_sd["a few days off"], per_sd["random gaps"]) > 1.15 * max(in_step)


def risk_by_transform(throughout, last_seen, hatched, threshold):
    """The risk with no visitors, by another road than the chapter's table of two counts.

    The lowest size is the last size less its height above the lowest, and that height is a random
    walk held at 0. Weighting each hatched bee by x gives E x^lowest, which is inverted on a circle.
    """
    means = throughout + last_seen.sum() + np.cumsum([0, *(hatched - last_seen)])
    if stats.poisson.sf(threshold - 1, means.min()) < 1e-7:
        return 1.0
    sd = math.sqrt(threshold)
    tilt, points = max(math.log(means.min() / threshold), 3 / sd), round(30 * sd)
    radius, most = math.exp(-tilt), max(*last_seen, *hatched)
    daily = np.arange(int(most + 14 * math.sqrt(most) + 40))
    ups = stats.poisson.pmf(daily, radius * hatched[:, None])
    downs = stats.poisson.pmf(daily[::-1], last_seen[:, None])
    highest = int(np.ptp(means) + 15 * math.sqrt(last_seen.sum() + hatched.sum()) + 40)
    terms = []
    for angle in 2 * np.pi * np.arange(70) / points:  # the later terms are negligible
        log_x, height = -tilt + 1j * angle, np.ones(1)
        for up, down in zip(ups * np.exp(1j * angle * daily), downs, strict=True):
            moved = np.convolve(height, np.convolve(up, down))
            height = np.r_[moved[: len(daily)].sum(), moved[len(daily) :][:highest]]
        x = np.exp(log_x)
        scale = throughout * (x - 1) + hatched.sum() * (radius - 1) - (threshold - 1) * log_x
        terms.append(height @ np.exp(scale - log_x * np.arange(len(height))) / (1 - x))
    return (2 * sum(terms) - terms[0]).real / points


def bounds_by_transform(rate, alive, days, threshold):
    born, lived = np.meshgrid(np.arange(1 - len(alive), days + 1), np.arange(len(alive)))
    bees, last = rate * -np.diff(alive, append=0)[lived], born + lived
    throughout = bees[(born <= 1) & (last >= days)].sum()
    last_seen = np.array([bees[(born <= 1) & (last == day)].sum() for day in range(1, days)])
    return [
        risk_by_transform(
            throughout,
            last_seen,
            np.array([bees[(born == day) & counted].sum() for day in range(2, days + 1)]),
            threshold,
        )
        for counted in (True, last >= days)
    ]


def check_close_bounds(p, results, found, text):
    assert abs(found.enumerated - 0.223711090530) < 1e-12
    figure_3 = bounds_by_transform(127, survival(63, 30, -6), 14, 5000)
    np.testing.assert_allclose(found.parting[14], figure_3, 1e-5)

    is_figure_4 = (p.location, p.scale, p.slant, p.days, p.threshold) == (63, 10, -6, 30, 5000)
    at_rate = results.exact_lower, results.exact_upper
    columns = results.marked_rates, results.marked_lower, results.marked_upper
    if "close bounds were not computed" in text:
        assert not is_figure_4 and all(result is None for result in (*at_rate, *columns))
        return
    marked = {rate: (lower, upper) for rate, lower, upper in zip(*columns, strict=True)}
    assert marked[results.rate] == at_rate
    for rate, bounds in marked.items():
        expected = bounds_by_transform(rate, lives(p), p.days, p.threshold)
        np.testing.assert_allclose(bounds, expected, 1e-5)
    parted = any(upper > 1.1 * lower for lower, upper in marked.values())
    assert ("close bounds have parted" in text) == parted
    assert ("sampler agrees with the close bounds" in text) == (not parted)
    if is_figure_4:
        np.testing.assert_allclose([marked[rate] for rate in FIGURE_4], [*FIGURE_4.values()], 3e-6)


def assert_printed_in_order(lower, risk, upper):
    (least,), (most,) = chances_in(lower), chances_in(upper)
    if risk == "over 99%":
        assert most > 0.99, (risk, upper)
    else:
        assert least <= min(chances_in(risk)) <= max(chances_in(risk)) <= most, (lower, risk, upper)


def check_printed_bounds(found, text):
    """No printed risk is outside the bounds beside it, and those are still bounds."""
    ours = re.search(r"Lower bound: (.*)\nOur sampler: (.*)\nUpper bound: (.*)", text)
    assert_printed_in_order(*ours.groups())
    printed = [(ours[1], ours[3], found.one_day, found.at_most)]
    rows = table_in(text, "The paper's lower bound")
    for (_, shown, lower, upper), risk in zip(rows, found.risks[1::2], strict=True):
        assert_printed_in_order(lower, shown, upper)
        printed.append((lower, upper, risk.lower, risk.upper))
    for heading, close in ("| Days | Mean", found.parting), ("| Bees a day | Mean", found.close):
        if close:
            pairs = zip(table_in(text, heading), close.values(), strict=True)
            printed += [(*row[2:], *bounds) for row, bounds in pairs]
    for lower, upper, least, most in printed:
        assert chances_in(lower)[0] <= least * (1 + 1e-9), (lower, least)
        assert chances_in(upper)[0] >= most * (1 - 1e-9), (upper, most)


def check(p, results, found, text):
    def means(rate):
        return np.full(p.days, rate * lives(p).sum())

    check_close_bounds(p, results, found, text)
    check_printed_bounds(found, text)
    assert found.estimate(np.full(250, 0.125)).stderr > 0  # though all of the scores agree
    for rate, risk in zip(found.rates, found.risks, strict=True):
        assert_fenced(risk.value, risk.stderr, means(rate), p.threshold)
    assert_fenced(
        results.poisson_risk, results.poisson_risk_stderr, means(results.same_rate), p.threshold
    )
    daily = stats.poisson.cdf(p.threshold - 1, means(results.example_rate))
    assert math.isclose(results.example_lower, daily[0], rel_tol=1e-5)
    assert daily[0] < results.example_upper < 1.001 * daily.sum()
    doubt = 5.5 * results.example_risk_stderr
    assert daily[0] - doubt <= results.example_risk <= 1.001 * results.example_upper + doubt

    # Negative binomial survivors of one batch are negative binomial, so one day is a convolution.
    shape, law = results.same_rate / (p.dispersion - 1), np.eye(1, p.threshold)[0]
    for alive in lives(p)[lives(p) > 1e-12]:
        batch = stats.nbinom.pmf(
            np.arange(p.threshold), shape, 1 / (1 + (p.dispersion - 1) * alive)
        )
        law = np.convolve(law, np.trim_zeros(batch * (batch > 1e-60), "b"))[: p.threshold]
    risk = found.at_same_rate[f"variance × {p.dispersion:g}"]
    assert math.isclose(risk.lower, law.sum(), rel_tol=1e-5)
    assert risk.lower <= results.dispersed_risk <= 1.001 * p.days * law.sum()
    assert results.dispersed_risk_stderr <= 0.05 * results.dispersed_risk
    # Long lives and windows can meet the work limit just short of the half point asked for.
    assert risk.converged or re.search(rf"× {p.dispersion:g} \|.*± .*%", text)
    assert ("work limit came first" in text) == any(not r.converged for r in found.drawn)
