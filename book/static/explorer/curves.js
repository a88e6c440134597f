// What the plots show of one colony, as lists of points.
globalThis.makeCurves = ({ below, Draws }, { Colony, range, YEAR }, { sampler }) => {
  const COLONIES = 10;
  const BOUND_POINTS = 40;
  const CLIFF_STEPS = [-2, -1, -0.4, 0.2, 0.8, 1.4, 2, 2.7, 3.5]; // in standard deviations
  const DAYS = range(1, YEAR);

  const level = (days, height) => ({ x: [days[0], days.at(-1)], y: [height, height] });

  function lifetimes({ alive }, name) {
    const ages = range(
      1,
      Math.max(
        alive.findLastIndex((share) => share > 1e-4),
        1,
      ),
    );
    const chances = ages.map((age) => alive[age] - (alive[age + 1] ?? 0));
    return { name, x: [0, ...ages, ages.length + 1], y: [0, ...chances, 0] };
  }

  /** A function that gives the ten colonies of a seed, each with the day it collapses, or −1. */
  function tens(colony) {
    const days = colony.winter();
    const draw = sampler(colony, days[0], days.at(-1));
    return (seed) =>
      range(1, COLONIES).map((number) => {
        const y = draw(new Draws(seed, number));
        const collapse = y.findIndex((size) => size < colony.settings.threshold);
        return { name: `colony ${number}`, x: days, y, collapse };
      });
  }

  function winter(colony) {
    const ten = tens(colony)(colony.settings.seed);
    const collapsed = ten.filter(({ collapse }) => collapse >= 0);
    return {
      threshold: [level(ten[0].x, colony.settings.threshold)],
      survived: ten.filter(({ collapse }) => collapse < 0),
      collapsed,
      cross: collapsed.map(({ name, x, y, collapse }) => ({
        name: `collapse of ${name}`,
        x: [x[collapse]],
        y: [y[collapse]],
      })),
    };
  }

  function year(colony, papers) {
    const { threshold, swarm_above, seed } = colony.settings;
    const lines = {
      paper: papers.map(({ name, means }) => ({ name, x: DAYS, y: means })),
      threshold: [level(DAYS, threshold)],
      main: [{ name: "mean", x: DAYS, y: colony.means }],
    };
    if (!Number.isFinite(swarm_above)) return lines;
    const y = colony.simulate(colony.groups(1, YEAR), 1, new Draws(seed, 0));
    return { ...lines, swarming: [{ name: "a swarming colony", x: DAYS, y }] };
  }

  /** Each further bee a day in winter adds `stay` bees to the mean on every day. */
  function lowPoint(colony) {
    const stay = colony.alive.reduce((sum, share) => sum + share);
    return { stay, fromSummer: Math.min(...colony.means) - stay * colony.settings.winter_rate };
  }

  /** Winter rates that span the fall in risk, and reach this colony's own. */
  function cliffRates(colony) {
    const { threshold, vigour_sd, winter_rate } = colony.settings;
    const { stay, fromSummer } = lowPoint(colony);
    const spread = Math.min(Math.hypot(threshold ** -0.5, vigour_sd), 0.4);
    const rates = CLIFF_STEPS.map(
      (step) => (threshold * Math.exp(step * spread) - fromSummer) / stay,
    );
    const [low, high] = [Math.min(rates[0], winter_rate), Math.max(rates.at(-1), winter_rate)];
    const margin = Math.max((high - low) / 4, 1);
    const all = [low - margin, ...rates, high + margin].map((rate) => Math.max(rate, 0.01));
    return [...new Set(all)];
  }

  /** The paper's lower bound, the worst day's risk, at and between these winter rates. */
  function lowerBound(colony, rates) {
    const { threshold, vigour_sd } = colony.settings;
    const { stay, fromSummer } = lowPoint(colony);
    const between = range(1, BOUND_POINTS).map(
      (i) => rates[0] + ((rates.at(-1) - rates[0]) * i) / BOUND_POINTS,
    );
    const x = [...rates, ...between].sort((a, b) => a - b);
    const y = x.map((rate) => below(threshold, fromSummer + stay * rate, vigour_sd));
    return { name: "lower bound", x, y };
  }

  /** The colonies of a printed figure, each named for the setting that it changes. */
  function papers(settings, others = []) {
    return others.map((change) => {
      const name = `the paper's ${Object.entries(change).flat().join(" ")}`;
      return Object.assign(new Colony({ ...settings, ...change }), { name });
    });
  }

  return { cliffRates, lifetimes, lowerBound, papers, tens, winter, year };
};
