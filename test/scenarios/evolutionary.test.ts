import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { expectClose, pathsIn } from "../support/paths.js";
import { slow, valuesOf } from "../support/scenario.js";

const reference = JSON.parse(readFileSync(new URL("fixtures/evolutionary.json", import.meta.url), "utf8"));
const { path } = reference;
const use = 'use "hamlet:evolutionary"';
const four = ["naive", "sophisticated", "fundamentalist", "trend"];
const assets = [1, 2];
const list = JSON.stringify;
const each = (name) => assets.map((k) => `${name}[${k}]`);
const of = (investors, ...names) => investors.flatMap((investor) => names.map((name) => `${investor}.${name}`));
const high = assets.map((k) => `p[${k}, 1]`);

const geometric = `
  process d[k in assets] = geometric_ou(start: high[k], mean: mu[k, regime[k]], speed: alpha[regime[k]], sd: beta)
  drift[k in assets, s in regimes] = alpha[s] * (mu[k, s] - d[k, t-1]) * d[k, t-1] * dt
  variance[k in assets] = (beta * d[k, t-1])^2 * dt`;

/** Each table has a row for each step, and a column for each of its names. */
async function replay({ base = "Market", lines = "", settings, steps = path.delta.keys() }, tables) {
  const feeds = assets.map(
    (k) => `feed regime[${k}] = ${list(path.regime.map((row) => row[k - 1] + 1))}
            feed d.noise[${k}] = ${list(path.z.map((row) => row[k - 1]))}`,
  );
  const found = await pathsIn(
    `${use}
     model Replay extends ${base} { input regime[k in assets]\n${lines} }
     simulate runs of Replay { steps: 60\n${[...settings.map((each) => `set ${each}`), ...feeds].join("\n")} }`,
    tables.flatMap(([names]) => names),
  );
  const wanted = [...steps];
  for (const [names, rows] of tables) {
    const columns = found.splice(0, names.length);
    expectClose(
      wanted.flatMap((t) => columns.map((column) => column[t])),
      rows.flat(2),
      1e-9,
    );
  }
}

describe("the reference paths", () => {
  const settings = ["a_TF = 1", "L = 10"];

  it("of four investors", () =>
    replay({ settings: [...settings, "m = 0.7"] }, [
      [each("d"), path.delta],
      [high, path.p_high_A],
      [each("FV"), path.fundamental_value],
      [of(four, ...each("lambda")), path.allocation],
      [each("S"), path.price],
      [of(four, "V"), path.wealth],
      [["money"], path.total_cash],
    ]));

  it("of both filters and both processes", async () => {
    const { delta, p_high_A, p_high_B } = reference.path_geometric_ou;
    await replay({ base: "Dividends", settings: ["order = 2"] }, [[high, path.p_high_B]]);
    await replay({ base: "Dividends", lines: geometric, settings: [] }, [
      [each("d"), delta],
      [high, p_high_A],
    ]);
    await replay({ base: "Dividends", lines: geometric, settings: ["order = 2"] }, [[high, p_high_B]]);
  });

  it("of six investors", () => {
    const six = reference.path_six_investors;
    const more = [
      "m = 0.36",
      "markowitz.window = 10",
      "markowitz.gamma = 50",
      "markowitz.opening = 0.33",
      "equal.opening = 0.33",
    ];
    return replay({ base: "SixInvestors", settings: [...settings, ...more], steps: six.steps }, [
      [each("markowitz.lambda"), six.allocation_MV],
      [each("S"), six.price],
      [of([...four, "equal", "markowitz"], "V"), six.wealth],
    ]);
  });
});

describe.each(reference.bankruptcy)("a step with $name", ({ input, ...outcomes }) => {
  const models = { loss_sharing: "Market", early_removal: "EarlyRemoval", exact_time: "ExactTime" };
  it.each(Object.keys(models).filter((key) => key in outcomes))("is settled by %s", async (procedure) => {
    const { wealth, price, holdings, cash, h } = outcomes[procedure];
    const agents = four.map(
      (name, i) => `agent ${name} extends investor {
        init V = ${input.wealth[i]}
        param opening[k in assets] = ${list(input.allocation[i])}
        target[k in assets] = ${list(input.allocation_next[i])}
      }`,
    );
    const found = await pathsIn(
      `${use}
       model Step extends ${models[procedure]} {
         init d[k in assets] = ${list(input.delta)}
         d[k in assets, t+1] = ${list(input.delta_next)}
         ${agents.join("\n")}
       }
       simulate runs of Step { steps: 1 }`,
      [...of(four, "V"), ...each("S"), ...of(four, ...each("theta")), ...of(four, "cash"), ...(h ? ["h[1]"] : [])],
    );
    expectClose(
      found.map(([, after]) => after),
      [wealth, price, holdings, cash, h ?? []].flat(2),
      1e-9,
    );
  });
});

describe("present values", () => {
  const { assets: cir } = reference.cir_value;

  it("of CIR dividends are solved for exactly", async () => {
    const names = [...assets.flatMap((k) => [`A[${k}, 1]`, `A[${k}, 2]`]), "B[1]", "B[2]"];
    for (const [key, setting] of [
      ["discrete", ""],
      ["discrete_no_switching", "set q = 1e-300"],
    ]) {
      const found = await pathsIn(`${use}\nsimulate runs of Market { steps: 0\n${setting} }`, names);
      expectClose(found.flat(), [...cir[0][key].A, ...cir[1][key].A, ...cir[0][key].B], 1e-9);
    }
  });

  /** Tabulates the first asset's value, and reads it between the grid's points. */
  async function tabulated(lines, points) {
    const { found, se } = await valuesOf(`${use}
      model Cycle extends Dividends {\n${lines}\n}
      sweep grid of Cycle {
        vary init regime in 1..2
        vary init d in logspace(0.1, 4, 7)
        steps: 9000
        replicates: 100
        measure value = sum(exp(-r * t * dt) * (t > 0) * d[1] * dt)
      }
      let worth = tabulate(grid.value, grid.init.regime, grid.init.d)
      model Reader {
        input s
        input x
        value = interpolate(worth, s, x, method: akima, scale: log)
      }
      simulate runs of Reader {
        steps: ${points.length - 1}
        feed s = ${list(points.map(({ regime }) => regime + 1))}
        feed x = ${list(points.map(({ delta }) => delta))}
      }
      let found = runs[1].value
      let se = max(worth.se)`);
    expect(se).toBeLessThan(0.12);
    for (const [i, { value }] of points.entries()) expect(Math.abs(found[i] - value)).toBeLessThan(4 * se);
  }

  it("of CIR dividends are tabulated within four standard errors", () => tabulated("", cir[0].checks));

  it("of geometric OU dividends are too", () =>
    tabulated(
      geometric,
      reference.geometric_ou_value.points.filter((point) => point.asset_index === 0 && point.delta > 0.1),
    ));
});

it("keeps the market's accounts, whatever the parameters and the procedure", async () => {
  const gaps = `
    cash = sum(i.cash for i in investor)
    shares = max(abs(sum(i.theta[k] for i in investor) - (survivors > 0)) for k in assets)
    wealth = max(abs(i.V - i.cash - sum(i.theta[k] * S[k] for k in assets)) for i in investor)
    total = abs(sum(i.V for i in investor) - cash - sum(S))
    init cash = sum(i.cash for i in investor)
    nobody_fails = survivors == sum(i.V[t-1] > 0 for i in investor)
    walras = abs(cash - cash[t-1] - elapsed * (r * cash[t-1] + sum(d) - sum(i.C for i in investor)))
    prices = max(abs(S[k] - sum(i.lambda[k] * i.V for i in investor)) for k in assets)
    signs = -min(min(i.theta, i.cash, i.lambda, 1 - sum(i.lambda)) for i in investor)
    bounds = max(max(FB[k, 2] - FV[k], FV[k] - FB[k, 1]) for k in assets)`;
  const settings = fc.record({
    base: fc.constantFrom("Market", "SixInvestors", "EarlyRemoval", "ExactTime"),
    seed: fc.nat(),
    c: fc.integer({ min: 20, max: 60 }),
    onset: fc.integer({ min: 50, max: 400 }),
    L: fc.integer({ min: 5, max: 200 }),
  });
  const examples = ["Market", "SixInvestors", "EarlyRemoval", "ExactTime"].map((base) => [
    { base, seed: 1, c: 33, onset: 400, L: 200 },
  ]);
  const holds = fc.asyncProperty(settings, async ({ base, seed, c, onset, L }) => {
    const conserves = base.endsWith("Removal") || base === "ExactTime" ? "nobody_fails" : "orderly";
    const { worst, failures } = await valuesOf(`${use}
      model Audit extends ${base} {
        ${gaps}
        gap = max(shares, wealth, total, ${conserves} * walras, nobody_fails * prices, signs, bounds)
      }
      simulate runs of Audit {
        set c = ${c / 100}, set onset = ${onset}, set L = ${L}
        with recession
        steps: 1000, replicates: 20, seed: ${seed}
        measure worst = max(gap)
        measure failures = sum(1 - nobody_fails)
      }
      let worst = max(runs.worst)
      let failures = min(runs.failures)`);
    expect(worst).toBeLessThan(1e-9);
    expect(failures).toBeGreaterThan(0);
  });
  await fc.assert(holds, { seed: 1, numRuns: slow ? 20 : 5, examples, endOnFailure: true });
});

// Nobody fails; then who survives and who wins, in the order of `four`. Each is from 400 runs of the independent implementation.
it.each([
  ["with calm", 0.91, [1, 1, 1, 0.91], [1, 0, 0, 0]],
  ["with dips", 0.82, [1, 1, 1, 0.82], [0.93, 0, 0.07, 0]],
  ["with calm, recession", 0, [0, 0, 0.05, 0.95], [0, 0, 0.05, 0.95]],
  ["with calm, recession\nset recovery = 600", 0, [0.72, 0.13, 0.87, 0.13], [0.4, 0, 0.47, 0.13]],
  ["with calm, recession\nset recovery = 575", 0, [0.98, 0.52, 1, 0], [0.72, 0, 0.28, 0]],
  ["with calm, recession\nset recovery = 625", 0, [0.32, 0.01, 0.46, 0.54], [0.11, 0, 0.36, 0.54]],
  // The second survival is 0.98 in those 400 runs. It is 0.956 in 20,000 of bench/peers/evolutionary.py, and tested as that.
  ["", 0.31, [0.99, 0.956, 0.99, 0.32], [0.68, 0, 0.32, 0.01]],
])("gives the frequencies of %j", async (script, ...frequencies) => {
  const { found } = await valuesOf(`${use}
    simulate runs of Market {
      ${script}
      steps: 1000, replicates: 400
      measure lives[i in investor] = last(i.solvent)
      measure wins[i in investor] = lives[i] and last(i.V) == max(last(j.V) for j in investor)
      measure whole = min(lives)
    }
    let four = ${list(four)}
    let found = [mean(runs.whole), [mean(runs.lives[i]) for i in four], [mean(runs.wins[i]) for i in four]]`);
  for (const [i, x] of frequencies.flat().entries())
    expect(Math.abs(found[i] - x)).toBeLessThanOrEqual(Math.max(0.02, 3 * Math.sqrt((x * (1 - x)) / 200)) + 1e-12);
});
