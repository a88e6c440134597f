"""The explorer's model, run in Chromium, against the package."""

import numpy as np
import pandas as pd
import pytest
from exploring import LIMITS, ROOT, START, SWARMS_BY_CHANCE, colony_of
from oracles import assert_same_joint_law
from scipy import stats

import beepaper as bp
from beepaper.chapter import assert_law, assert_mean, share_error

pytestmark = pytest.mark.usefixtures("faultless")


def drawn(seed):
    """A colony whose threshold leaves its winter in doubt."""
    rng = np.random.default_rng(seed)
    ranges = {"peak_rate": 3000, "winter_rate": 200, "location": 120, "scale": 40, "slant": 12}
    changes = {name: round(rng.uniform(1, most), 2) for name, most in ranges.items()}
    changes |= {"slant": changes["slant"] - 8, "vigour_sd": [0, 0, 0.05, 0.5][seed % 4]}
    low = colony_of(START | changes).mean_size().min()
    return changes | {"threshold": round(low - rng.uniform(0, 3) * low**0.5)}


def uncounted(p):
    """From the last day of a year, so that day 366 is the explorer's day 1."""
    return bp.forecast(colony_of(p), 365, None, vigour_sd=p["vigour_sd"])


@pytest.fixture(scope="module")
def script(context):
    """Evaluate `code` for a `colony` in a blank page. Its bees stay `longer` days too long."""
    page = context.new_page()
    for name in "chance", "model", "risk":
        page.add_script_tag(path=ROOT / f"book/static/explorer/{name}.js")

    def evaluate(code, p, longer=0):
        return page.evaluate(
            f"""([settings, longer]) => {{
                const chance = makeChance(), model = makeModel(chance);
                const risk = makeRisk(chance, model), draws = new chance.Draws(1, 1);
                const alive = [...Array(longer).fill(1), ...model.survival(settings)];
                const colony = new model.Colony(settings, alive), winter = colony.winter();
                return {code};
            }}""",
            [p, longer],
        )

    yield evaluate
    page.close()


def check_means(script, p, longer=0):
    means, winter = script("[colony.means, winter]", p, longer)
    exact = colony_of(p).mean_size()
    np.testing.assert_allclose(means, exact, rtol=1e-7)
    assert winter == bp.low_season(exact).tolist()


def simulated(script, p, first, last, runs, longer=0):
    code = f"Array({runs}).fill(risk.sampler(colony, {first}, {last})).map(draw => draw(draws))"
    return np.array(script(f"{code}.map(path => [0, 1, 20, -1].map(i => path.at(i)))", p, longer))


def check_sizes(script, p, longer=0):
    sizes, outlook = simulated(script, p, 340, 380, 2000, longer), uncounted(p)
    days = 365 + np.array([340, 341, 360, 380])
    laws = [outlook.on_day(day) for day in days]
    assert_law(sizes, laws)
    deviations = sizes - [law.mean() for law in laws]
    assert_mean(deviations * deviations[:, :1], [outlook.covariance(days[0], day) for day in days])


def check_risk(script, p, longer=0):
    ours, winter = script("[[...risk.estimates(colony, 0.005, 1)].at(-1), winter]", p, longer)
    asked = uncounted(p) if p["vigour_sd"] else colony_of(p)
    risk = bp.extinction_probability(
        asked, 365 + np.array(winter), p["threshold"], 0.05, 1, abs_error=0.005
    )
    assert abs(ours["value"] - risk.value) <= 4.5 * np.hypot(ours["error"], risk.stderr)
    assert ours["lower"] == pytest.approx(risk.lower, rel=1e-4, abs=1e-250)
    assert ours["upper"] >= risk.value - 4.5 * risk.stderr and ours["error"] <= 0.005


@pytest.mark.parametrize("corner", range(2 ** len(LIMITS)))
def test_the_means_and_the_winter_at_each_corner(script, corner):
    ends = {name: ends[corner >> bit & 1] for bit, (name, ends) in enumerate(LIMITS.items())}
    check_means(script, START | ends)


CASES = [
    *map(drawn, range(8)),
    {"winter_rate": 88},
    {"winter_rate": 127, "scale": 30},
    {"winter_rate": 100},
    {"peak_rate": 0, "winter_rate": 1, "location": 1, "scale": 0.01, "threshold": 1},
    {"peak_rate": 20_000, "winter_rate": 20_000, "location": 4, "scale": 0, "threshold": 99_900},
    {"winter_rate": 1, "location": 200, "scale": 60, "slant": -50, "threshold": 1650},
]


@pytest.mark.parametrize("changes", CASES)
def test_means_sizes_and_risks_are_the_packages(script, changes):
    for check in check_means, check_sizes, check_risk:
        check(script, START | changes)


@pytest.mark.parametrize("check", [check_means, check_sizes, check_risk])
def test_a_lifetime_that_is_off_by_one_day_is_noticed(script, check):
    with pytest.raises(AssertionError):
        check(script, START | {"winter_rate": 88}, longer=1)


@pytest.mark.parametrize("vigour_sd", [0, 0.2])
def test_swarms_are_the_packages_and_can_reach_the_winter(script, vigour_sd):
    p = START | {"swarm_above": 60_000, "location": 150, "vigour_sd": vigour_sd}
    winter = bp.low_season(colony_of(p).mean_size())
    theirs = uncounted(p).simulate(winter[-1], 1500, 1, swarm_above=p["swarm_above"])
    sizes = simulated(script, p, 150, 230, 1500)
    assert_same_joint_law(sizes[:, [0, 2, 3]], theirs[:, [149, 169, 229]], bins=3)
    lows = theirs[:, winter - 1].min(axis=1)
    p["threshold"] = int(np.median(lows))
    ours = script("[...risk.estimates(colony, 0.02, 1)].at(-1)", p)
    lost = lows < p["threshold"]
    assert abs(ours["value"] - lost.mean()) < 4.5 * np.hypot(ours["error"], stats.sem(lost))
    assert ours["lower"] < lost.mean() < ours["upper"]


def check_risk_with_swarms(script, p):
    """Compare with the package's colonies. Return if swarms were simulated, and if they show."""
    ours, winter, matter, without = script(
        """[[...risk.estimates(colony, 0.015, 1)].at(-1), winter, risk.swarmsMatter(colony),
            risk.bounds(new model.Colony({ ...settings, swarm_above: Infinity })).upper]""",
        p,
    )
    sizes = uncounted(p).simulate(winter[-1], 1000, 1, swarm_above=p["swarm_above"])
    lost = (sizes[:, np.array(winter) - 1] < p["threshold"]).any(axis=1)
    error = share_error(lost)
    assert abs(ours["value"] - lost.mean()) < 4.5 * np.hypot(ours["error"], error)
    assert ours["lower"] - 4.5 * error < lost.mean() < ours["upper"] + 4.5 * error
    return matter, lost.mean() > without + 4.5 * error


@pytest.mark.parametrize(
    ("life", "vigour_sd", "is_simulated", "is_felt"),
    [(166, 0, False, False), (167, 0, True, False), (196, 0, True, True), (199, 0.01, True, True)],
)
def test_a_swarm_that_is_only_just_forgotten_or_remembered(
    script, life, vigour_sd, is_simulated, is_felt
):
    """One swarm leaves near the peak, and the bees that saw it die just before or after the low."""
    p = START | {"location": life, "scale": 0, "days": 1, "vigour_sd": vigour_sd}
    means = colony_of(p).mean_size()
    p |= {"threshold": round(means.min() - 100), "swarm_above": round(means.max() - 1500)}
    assert check_risk_with_swarms(script, p) == (is_simulated, is_felt)


@pytest.mark.parametrize(("swarm_above", "is_felt"), [(25_500, True), (26_000, False)])
def test_a_swarm_in_the_winter_that_is_only_just_possible(script, swarm_above, is_felt):
    p = START | SWARMS_BY_CHANCE | {"swarm_above": swarm_above}
    assert check_risk_with_swarms(script, p) == (is_felt, is_felt)


@pytest.mark.parametrize(("swarm_above", "vigour_sd"), [(60_000, 0), (32_000, 0), (60_000, 0.18)])
def test_a_forgotten_swarm_adds_little_work_and_no_risk(script, swarm_above, vigour_sd):
    counting = """(() => {
        let days = 0;
        colony.simulate = (groups, ...rest) => {
            days += groups.length;
            return model.Colony.prototype.simulate.call(colony, groups, ...rest);
        };
        return { ...[...risk.estimates(colony, 0.003, 1)].at(-1), days };
    })()"""
    plain = START | {"vigour_sd": vigour_sd}
    ours, without = (script(counting, p) for p in (plain | {"swarm_above": swarm_above}, plain))
    assert 0 < ours["days"] < 1.5 * without["days"]
    assert abs(ours["value"] - without["value"]) < 4.5 * np.hypot(ours["error"], without["error"])


def test_the_default_colony_needs_its_swarms_simulated_below_32000(script):
    for limit in 31_000, 32_000:
        assert script("risk.swarmsMatter(colony)", START | {"swarm_above": limit}) == (
            limit < 32_000
        )


@pytest.mark.parametrize("sd", [0, 0.01, 0.5])
@pytest.mark.parametrize("mean", [300, 24_000, 24_900, 30_000])
def test_the_bound_on_a_swarms_chance_holds_and_is_close(script, mean, sd):
    size = stats.nbinom(sd**-2, 1 / (1 + mean * sd**2)) if sd else stats.poisson(mean)
    bound = script(f"chance.boundAbove(25000, {mean}, {sd})", START)
    assert size.sf(25_000) <= bound <= 1000 * size.sf(25_000)


def test_the_errors_of_the_risk_are_honest(script):
    p = START | {"peak_rate": 0, "winter_rate": 30, "location": 1, "scale": 0, "days": 2}
    p["threshold"] = 58
    seeds = "model.range(1, 200).map(stream => [...risk.estimates(colony, 0.003, stream)].at(-1))"
    found = pd.DataFrame(script(seeds, p))
    shared = np.arange(200)  # the bees that are there on both days
    exact = 1 - stats.poisson.pmf(shared, 30) @ stats.poisson.sf(57 - shared, 30) ** 2
    z = (found.value - exact) / found.error
    assert abs(z.mean()) < 4.5 / 200**0.5 and abs(z.std() - 1) < 4.5 / 400**0.5
