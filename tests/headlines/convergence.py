import numpy as np
import pytest
from scipy import stats

import beepaper as bp
from headlines.formulas import lives
from headlines.printouts import number_after, stored_text

OTHER = (
    {"eggs": 30, "location": 12, "scale": 3, "gap_chances": [0] * 6 + [0.5] * 2},
    ["eggs in a batch: 30"],
)
CASES = {
    "one egg, one day and odd gaps": (
        {"eggs": 1, "location": 1, "scale": 0, "gap_chances": [0.2, 0, 0.8, 0]},
        "Mean lifetime, in days: 1\nLongest lifetime, in days: 1\n",
    ),
}
CLOSE = 0.01


def claims(results):
    life = bp.skew_normal_lifetime(63, 10, -6)
    daily, irregular, weekly = (
        bp.Colony(stats.poisson(1875), 0.8, life, gap)
        for gap in (1, {1: 0.6, 2: 0.3, 3: 0.1}, {7: 0.5, 8: 0.5})
    )

    def distance(day):
        return bp.total_variation(daily.on_day(day), daily.stationary())

    assert distance(57) > 0.99 and distance(results.longest_life + 1) < 1e-9
    assert 1 / 3 < distance(63) < 0.4 and 200 < daily.convergence_bound(63) / distance(63) < 1000
    assert 0 < results.daily_bound_day - results.daily_day <= 5
    assert daily.convergence_bound(results.daily_day - 1) > 5  # missing bees that hardly matter

    assert abs(results.repaired_bound_day - results.longest_life) <= 5
    assert {round(day / 7) for day in (results.daily_bound_day, results.repaired_bound_day)} == {10}
    assert irregular.convergence_bound(4 * round(results.mean_lifetime)) > 1
    assert weekly.convergence_bound(411, True) < CLOSE <= weekly.convergence_bound(410, True)

    # A shift of a day moves a bell's height. The first waits differ with the chance 1/6, and the
    # sum has n/3 gaps, each with the variance 1/4.
    limit = 1 / 6 / np.sqrt(2 * np.pi / 12)
    level = number_after(stored_text("convergence"), "bound on day 6,400:")
    assert level == pytest.approx(limit, abs=0.006)


def mean_meeting_day():
    """For gaps of 1 or 3 days, from the chain of the two processes' waits for their next batch."""
    step = np.array([[0.5, 0, 0.5], [1, 0, 0], [0, 1, 0]])
    unmet = np.kron(step, step)
    unmet[0] = 0  # both wait one day, and so they meet
    start = np.kron(step[0], [1 / 2, 1 / 4, 1 / 4])
    return start @ np.linalg.solve(np.eye(9) - unmet, np.ones(9))


def check(p, results, found, text):
    assert abs(results.meeting_day - mean_meeting_day()) < 5.5 * results.meeting_day_stderr
    assert found.odd_curves["repaired"][-1] < 1e-9
    assert (found.W, found.n0, found.c, found.meeting_bound) == (3.5, 8, 1 / 8, 103.5)  # by hand
    n = np.array([10, 20, 30, 40])
    assert (np.diff(n * found.odd_curves["exact"][n - 1]) < 0).all()
    assert found.odd_curves["papers_proof"][-1] == pytest.approx(1 / 4, abs=1e-3)
    assert results.mean_lifetime == pytest.approx(lives(p).sum() - 1)

    means = p.eggs * p.hatch * lives(p).cumsum()  # on days 1, 2, ...
    k = np.arange(means[-1] + 10 * means[-1] ** 0.5 + 20)

    def distance(day):
        new = stats.poisson.pmf(k, means[day - 1])
        return np.abs(new - stats.poisson.pmf(k, means[-1])).sum() / 2

    assert distance(results.daily_day) < CLOSE
    assert results.daily_day == 1 or distance(results.daily_day - 1) >= CLOSE
    assert results.daily_bound_day == 1 + np.argmax(means[-1] - means < CLOSE)

    if results.repaired_bound_day is not None:
        step = np.vstack([p.gap_chances, np.eye(len(p.gap_chances))[:-1]])
        wait = step[0] @ np.linalg.matrix_power(step, results.repaired_bound_day)
        pi = np.cumsum(step[0][::-1])[::-1]
        assert np.abs(wait - pi / pi.sum()).sum() / 2 < CLOSE
