"""What the tests of the explorer share."""

from pathlib import Path

import numpy as np
from oracles import DAYS
from playwright.sync_api import expect
from scipy import stats

import beepaper as bp

ROOT = Path(__file__).parents[1]
# The risk takes far longer than the rest of the page, and its curve longer still. So the curve is
# left out unless a test sets `wantsCurve`, and with `holdsRisk` the risk waits until it is read.
SPARE_THE_WORKER = """{
    const post = Worker.prototype.postMessage;
    let held = null;
    globalThis.releaseRisk = () => {
        held?.();
        [held, globalThis.holdsRisk] = [null, false];
    };
    Worker.prototype.postMessage = function (job) {
        if (!job.points || globalThis.wantsCurve) return post.call(this, job);
        held = () => post.call(this, { ...job, points: [] });
        if (!globalThis.holdsRisk) releaseRisk();
    };
}"""
# The page pauses before it shows a fault or takes back "Copied.". `endPauses()` spares the wait.
# Playwright's own clock would also fake the frames, on which the tests of the layout rely.
SKIPPABLE_PAUSES = """{
    const [set, clear, pending] = [setTimeout, clearTimeout, new Map()];
    globalThis.clearTimeout = (timer) => {
        pending.delete(timer);
        clear(timer);
    };
    globalThis.setTimeout = (act, delay, ...given) => {
        const end = () => {
            clearTimeout(timer);
            act(...given);
        };
        const timer = set(end, delay);
        pending.set(timer, end);
        return timer;
    };
    globalThis.endPauses = () => [...pending.values()].forEach((end) => end());
}"""
EXPLORER = (ROOT / "_build/html/book/explorer.html").as_uri()
START = {"peak_rate": 1500, "winter_rate": 90, "location": 63, "scale": 10, "slant": -6}
START |= {"threshold": 5000, "vigour_sd": 0, "swarm_above": np.inf, "days": np.inf, "seed": 1}
# A steady 25,000 bees, which fall below the threshold only if they swarm.
SWARMS_BY_CHANCE = {"peak_rate": 0, "winter_rate": 5000, "location": 4, "scale": 0, "days": 365}
SWARMS_BY_CHANCE |= {"threshold": 20_000, "swarm_above": 25_500}
LIMITS = {"peak_rate": (0, 20_000), "winter_rate": (1, 20_000), "location": (1, 400)}
LIMITS |= {"scale": (0, 60), "slant": (-50, 50)}


def colony_of(p):
    life = bp.skew_normal_lifetime(p["location"], p["scale"], p["slant"])
    return bp.SeasonalColony(
        stats.poisson(p["peak_rate"] * bp.seas(DAYS) + p["winter_rate"]), 1, life
    )


def shown(page, name):
    if name == "risk":
        page.evaluate("releaseRisk()")
    output = page.locator(f"output[name={name}]")
    expect(output).not_to_have_attribute("aria-busy", "true")
    return output.inner_text().replace("\xa0", " ")


def finished(page):
    """Wait for the risk's curve, in a page that `wantsCurve`."""
    expect(page.locator("#cliff-plot")).to_have_attribute("aria-busy", "false")


def reopen(page, explore):
    """Leave for another colony and follow the address back, which is quicker than a reload."""
    link = page.url.partition("#")[2]
    explore("winter_rate=500")
    explore(link)


def copied(page, what):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name=f"Copy {what}").click()
    expect(page.locator("output[name=copied]")).to_have_text("Copied.")
    return page.evaluate("navigator.clipboard.readText()")
