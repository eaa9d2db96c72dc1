import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectSound, folderWith, hamlet, run, slow, valuesOf } from "../../support/scenario.js";
import { estimate, expectNear, truth } from "./support.js";

const data = truth(["rho = 0.6", "sigma = 2"]);
const exact = ["free rho, sigma", "moments: [acf(y, 1), sd(y)]"];
const blocks = "weights: block_bootstrap(length: 25, draws: 1000)";

describe("an autoregression", () => {
  test.each(["nelder_mead", "cma_es"])(
    "%s finds the Yule-Walker estimates, with their textbook errors",
    async (optimizer) => {
      const { values, diagnostics } = expectSound(
        await run(`${data}${estimate([...exact, blocks, `optimizer: ${optimizer}`])}
        let walker = [acf(series, 1), sd(series) * sqrt(1 - acf(series, 1)^2)]
        let found = [fit.params.rho, fit.params.sigma]
        let errors = [fit.se.rho, fit.se.sigma]
        let rest = [fit.J, fit.converged, fit.df, is_missing(fit.p)]`),
      );
      const errors = [Math.sqrt((1 - 0.36) / 2000), 2 / Math.sqrt(2 * 2000)];
      for (const [i, error] of errors.entries()) {
        // The simulation is ten times as long as the data, so it has a tenth of their variance.
        expect(Math.abs(values.found[i] - values.walker[i])).toBeLessThan(4 * error * Math.sqrt(0.1));
        expect(Math.abs(values.found[i] - [0.6, 2][i])).toBeLessThan(4 * error);
      }
      // 80 blocks give an error to about 8%.
      expectNear(
        values.errors,
        errors.map((error) => error * Math.sqrt(1.1)),
        0.25,
      );
      expect(values.rest[0]).toBeLessThan(0.02);
      expect([...values.rest.slice(1), ...diagnostics]).toEqual([1, 0, 1]);
    },
  );

  test("J is the weighted distance to a plain simulation, and the median seed is reported", async () => {
    const weights = [
      [4, 1],
      [1, 3],
    ];
    const found = await valuesOf(`${data}
      ${estimate(["moments: [acf(y, 1), sd(y)]", `weights: ${JSON.stringify(weights)}`, "bootstrap: day_bootstrap(draws: 50)", "steps: 500", "burn: 7", "seeds: 6", "replicates: 3"])}
      simulate runs of AR {
        steps: 500
        burn: 7
        replicates: 18
        measure a = acf(y, 1) - acf(series, 1)
        measure b = sd(y) - sd(series)
      }
      let a = mean(runs.a, by: ceil(runs.replicate / 3))
      let b = mean(runs.b, by: ceil(runs.replicate / 3))
      let wanted = 4 * a^2 + 2 * a * b + 3 * b^2
      let losses = fit.seeds.J
      let reported = [fit.J, fit.seed]`);
    expectNear(found.losses, found.wanted, 1e-12);
    const third = found.losses.toSorted((a, b) => a - b)[2];
    expect(found.reported).toEqual([third, found.losses.indexOf(third) + 1]);
  });

  test("named weights are the identity and the inverse variances, and errors do not depend on them if J can reach 0", async () => {
    const bootstrap = "bootstrap: block_bootstrap(length: 25, draws: 300)";
    const found = await valuesOf(`${data}
      ${["identity", "diagonal", "[5, 2]"].map((weights, i) => estimate([...exact, `weights: ${weights}`, bootstrap], { name: `f${i}` })).join("")}
      let weights = [f0.weights, f1.weights * repeat(1, 4), f2.weights]
      let precisions = 1 / f1.moments.se^2
      let errors = [f0.se.rho, f1.se.rho, f2.se.rho]`);
    const [a, b] = found.precisions;
    const wanted = [1, 0, 0, 1, a, 0, 0, b, 5, 0, 0, 2];
    for (const [i, weight] of wanted.entries()) expect(found.weights[i]).toBeCloseTo(weight, 8);
    expectNear(found.errors, Array(3).fill(found.errors[0]), 0.01);
  });

  test("the p-value follows χ², and rejects a model that lacks a lag", async () => {
    const lines = ["free rho, sigma", "moments: [acf(y, 1..3), sd(y)]", blocks];
    const found = await valuesOf(`${data}
      let other = series[3..2000] + 0.8 * undated(series[1..1998])
      ${estimate(lines)}${estimate(lines, { name: "wrong", observe: "y = other" })}
      let right = [fit.J, fit.p, fit.df]
      let rejected = wrong.p`);
    const [J, p, df] = found.right;
    expect(df).toBe(2);
    expect(Math.abs(p - Math.exp(-J / 1.1 / 2))).toBeLessThan(0.06);
    expect(found.rejected).toBe(0);
  });

  test("coverage, slices and `set fit.params` describe the estimate", async () => {
    const found = await valuesOf(`${data}${estimate([...exact, blocks, "set level = 3"])}
      simulate again of AR {
        set fit.params
        steps: 20000
        measure spread = sd(y)
        measure centre = mean(y)
      }
      let coverage = [fit.moments.coverage, fit.p_runs]
      let fitted = [again.spread, fit.moments.fitted[2], again.centre]
      let slice = fit.slice.rho.J
      let at = [fit.slice.rho.value[11], fit.params.rho, fit.J]`);
    // The model is true and its moments are matched, so each band holds about 95% of the runs.
    for (const share of found.coverage) expect(share).toBeGreaterThan(0.85);
    expect(found.fitted[0]).toBe(found.fitted[1]);
    expectNear(found.fitted[2], 3, 0.05);
    expect([found.at[0], found.slice[10], Math.min(...found.slice)]).toEqual([found.at[1], found.at[2], found.at[2]]);
  });

  test.skipIf(!slow)("95% intervals hold the truth about that often", async () => {
    const count = 100;
    const fits = Array.from({ length: count }, (_, i) =>
      estimate([...exact, "weights: block_bootstrap(length: 20, draws: 200)", "steps: 2000", `seed: ${i}`], {
        name: `f${i}`,
        observe: `y = samples[${i + 1}].y`,
      }),
    );
    const { scores } = await valuesOf(`${data}
      simulate samples of AR {
        set rho = 0.6
        steps: 1999
        replicates: ${count}
        seed: "samples"
      }
      ${fits.join("")}
      let scores = sd([${fits.map((_, i) => `(f${i}.params.rho - 0.6) / f${i}.se.rho`)}])`);
    expectNear(scores, 1, 3 / Math.sqrt(2 * count));
  });
});

describe("a herding model's parameters are recovered from its own returns", () => {
  const wanted = { sigma_f: 0.6, sigma_c: 2.6, alpha_0: -0.2 };
  const names = Object.keys(wanted);
  const settings = (values) => names.map((name, i) => `set ${name} = ${values[i]}`);
  const common = [
    `free ${names}`,
    "moments: [mean(abs(r)), mean(r^2), hill(abs(r), tail: 0.05), acf(abs(r), [1, 10, 50])]",
    "weights: block_bootstrap(length: 1000, draws: 200)",
    "steps: 100000",
  ];
  const search = (lines) =>
    valuesOf(`use "hamlet:franke-westerhoff"
      simulate truth of FW {
        ${settings(Object.values(wanted)).join("\n")}
        steps: 40000
        seed: "truth"
      }
      ${estimate([...common, ...lines], { model: "FW", observe: "r = truth[1].r" })}
      let found = [${names.map((name) => `fit.params.${name}`)}]
      let errors = [${names.map((name) => `fit.se.${name}`)}]
      let p = fit.p`);

  /** In standard errors. */
  const distance = (point, errors) =>
    Math.max(...names.map((name, i) => Math.abs(point[i] - wanted[name]) / errors[i]));

  test("by Nelder-Mead, from the published values", async () => {
    const { found, errors } = await search(["seeds: 3"]);
    expect(distance([0.758, 2.087, -0.327], errors)).toBeGreaterThan(6);
    expect(distance(found, errors)).toBeLessThan(3);
  });

  test.skipIf(!slow)("by CMA-ES, from a start that leads Nelder-Mead to a false minimum", async () => {
    const far = settings([1, 1.5, 0.3]);
    const [local, global] = [await search(far), await search([...far, "optimizer: cma_es"])];
    expect(local.p).toBeLessThan(0.01);
    expect(global.p).toBeGreaterThan(0.01);
    expect(distance(global.found, global.errors)).toBeLessThan(3);
  });
});

test("matches functions of two observed series, with a fed input and agents' parameters", async () => {
  const found = await valuesOf(`
    model Pair {
      input u
      agent leader { param gain = 0.2 in [0, 5]
        shock e ~ normal(sd: 1)
        order = gain * u + e }
      param echo = 0.1 in [-2, 2]
      shock f ~ normal(sd: 1)
      init z = 0
      z[t+1] = echo * leader.order + f
    }
    let drive = 2 * sin(1..3000)
    simulate truth of Pair {
      set leader.gain = 1.5
      set echo = -0.7
      feed u = drive
      steps: 2999
      seed: "truth"
    }
    fn slope(a, b) = mean(diff(a) * lag(b)) / variance(b)
    fn both(a, b) = [slope(a, b), [quantile(b, q) for q in [0.1, 0.9]], ccf(a, b, 1)]
    ${estimate(["observe leader.order = truth[1].leader.order", "feed u = drive", "free leader.gain, echo", "moments: both(z, leader.order)", "weights: day_bootstrap(draws: 200)", "replicates: 4"], { model: "Pair", observe: "z = truth[1].z" })}
    let found = [fit.params.leader.gain, fit.params.echo]
    let labels = fit.moments.moment`);
  expectNear(found.found, [1.5, -0.7], 0.06);
  expect(found.labels).toEqual([
    "mean(diff(z) * lag(leader.order)) / variance(leader.order)",
    "quantile(leader.order, 0.1)",
    "quantile(leader.order, 0.9)",
    "ccf(z, leader.order, 1)",
  ]);
});

describe("results", () => {
  const text = `${truth(["rho = 0.6"], 300)}let seeds = 3
    ${estimate([...exact, "weights: day_bootstrap(draws: 50)", "steps: 400", "seeds: seeds"])}
    let found = [fit.seeds.J, fit.estimates.rho, fit.se.rho, fit.coverage]
    let first = fit.seeds.J[1..3]`;

  test("are the same on both back ends", async () => {
    expect(await valuesOf(text, { backend: "reference" })).toEqual(await valuesOf(text));
  });

  test("are cached, and a seed's do not depend on the others", async () => {
    const cache = folderWith();
    const few = await run(text, { cache });
    expect((await run(text, { cache })).tasks.map(({ status }) => status)).toEqual(["cached", "cached"]);
    const totals = new Map();
    const more = await run(text, {
      cache,
      set: { seeds: 20 },
      onProgress: ({ task, total }) => totals.set(task, total),
    });
    expect([totals.get("fit (seeds)"), totals.has("fit (bootstrap)")]).toEqual([17, false]);
    expect(more.values).toEqual(await valuesOf(text, { set: { seeds: 20 } }));
    expect(more.values.first).toEqual(few.values.first);
  });

  test.skipIf(!slow)("are the same on any number of threads", () => {
    const folder = folderWith({ "a.ham": text.replace("steps: 400", "steps: 20000") });
    const [one, three] = [1, 3].map((jobs) => {
      const flags = ["--jobs", `${jobs}`, "--set", "seeds=40", "--no-cache", "--json", "--out", join(folder, "out")];
      return JSON.parse(hamlet(["run", "a.ham", ...flags], { cwd: folder }).stdout).values;
    });
    expect(one.found).toHaveLength(82);
    expect(three).toEqual(one);
  });
});
