// The colony on the page, to take away: as a table, as Python, and as a papermill command.
globalThis.Exports = (() => {
  /** One row for each point of each curve. */
  function csv(curves) {
    const rows = Object.entries(curves).flatMap(([plot, lines]) =>
      Object.entries(lines).flatMap(([kind, some]) =>
        some.flatMap(({ name, x, y }) => x.map((at, i) => [plot, name ?? kind, at, y[i]])),
      ),
    );
    return `plot,curve,x,y\n${rows.map((row) => `${row.join(",")}\n`).join("")}`;
  }

  function python(settings, winter) {
    const { peak_rate, winter_rate, location, scale, slant } = settings;
    const { threshold, swarm_above, vigour_sd, seed } = settings;
    const lines = [
      "import numpy as np",
      "from scipy import stats",
      "import beepaper as bp",
      "",
      `hatched = ${peak_rate} * bp.seas(range(1, 366)) + ${winter_rate}`,
      `life = bp.skew_normal_lifetime(location=${location}, scale=${scale}, slant=${slant})`,
      "colony = bp.SeasonalColony(stats.poisson(hatched), hatch=1, lifetime=life)",
      "peak, trough = colony.mean_size().max(), colony.mean_size().min()",
      `winter = np.arange(${winter[0]}, ${winter.at(-1) + 1})  # day 366 is 1 January again`,
    ];
    const swarms = Number.isFinite(swarm_above);
    if (vigour_sd || swarms) {
      lines.push(`colony = bp.forecast(colony, day=365, count=None, vigour_sd=${vigour_sd})`);
    }
    if (swarms) {
      lines.push(
        `sizes = colony.simulate(winter[-1], runs=4000, seed=${seed}, swarm_above=${swarm_above})`,
        `risk = (sizes[:, winter - 1] < ${threshold}).any(axis=1).mean()`,
      );
    } else {
      const days = vigour_sd ? "365 + winter" : "winter";
      lines.push(
        `risk = bp.extinction_probability(colony, ${days}, ${threshold}, 0.02, seed=${seed})`,
      );
    }
    return [...lines, "print(round(peak), round(trough), risk)"].join("\n");
  }

  /** The chapter on ten winters, which is the paper's and so lacks some of the settings. */
  function papermill(settings) {
    const taken = ["peak_rate", "winter_rate", "location", "scale", "slant", "threshold", "seed"];
    const options = taken.map((name) => `-p ${name} ${settings[name]}`);
    const command = `papermill notebooks/winter.ipynb out.ipynb ${options.join(" ")}`;
    const lacking = Object.keys(settings).filter(
      (name) => !taken.includes(name) && settings[name] !== Settings.ALL[name].start,
    );
    if (lacking.length === 0) return command;
    return `# This chapter has no ${lacking.join(" or ")}, so only the Python repeats your risk.\n${command}`;
  }

  return { csv, papermill, python };
})();
