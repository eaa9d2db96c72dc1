import { describe, expect, it } from "vitest";
import { expectClose } from "../support/paths.js";
import { check, run, valuesOf } from "../support/scenario.js";

const messagesOf = ({ diagnostics }) => diagnostics.map(({ code, message }) => `${code} ${message}`).join("\n");

describe("stop when", () => {
  const countdown = `model M {
    param n = 3
    init x = n
    x[t+1] = x - 1
    root = sqrt(x)
    shock kick at 1 { x -= 1 }
    stop when x <= 0
  }`;

  it.each(["wasm", "reference"])("ends each run's measures and paths at its own step (%s)", async (backend) => {
    const values = await valuesOf(
      `${countdown}
       sweep s of M {
         vary n in [4, 1, 9000]
         steps: 5000
         measure end = last(t)
         measure size = count(x)
         measure average = mean(x)
         measure least = min(root)
         measure middle = median(x)
         measure change = last(diff(x^2))
         measure ended = last(stopped)
       }
       let found = [s.end, s.size, s.average, s.least^2, s.middle, s.change, s.ended, s.diverged]
       let path = s[1].x`,
      { backend },
    );
    const expected = [
      [4, 1, 5000],
      [5, 2, 5001],
      [2, 0.5, 6500],
      [0, 0, 4000],
      [2, 0.5, 6500],
      [-1, -1, -8001],
      [1, 1, 0],
      [0, 0, 0],
    ];
    expectClose(values.found, expected.flat());
    expect(values.path).toEqual([4, 3, 2, 1, 0]);
  });

  it("still reports a divergence that comes first", async () => {
    const result = await run(
      "model M { y = 1 / (t - 2)\nstop when t == 2 }\nsimulate s of M { steps: 9, measure m = sum(y) }",
    );
    expect(messagesOf(result)).toContain("t = 2, in y");
  });

  it("says why a run has no measure, and why there is no mean path", async () => {
    const early = await run(`${countdown}\nsimulate s of M { burn: 5, steps: 5, measure m = sum(x) }`);
    expect(messagesOf(early)).toContain("stopped during its burn-in");
    const across = await run(`${countdown}\nsimulate s of M { steps: 5 }\nlet m = mean_path(s.x)`);
    expect(messagesOf(across)).toContain("replicate 1 stopped at t = 3");
  });

  it("ends an impulse response with the shorter run", async () => {
    const { path } = await valuesOf(`${countdown}\nimpulse s of M { steps: 9, with kick }\nlet path = s[1].x`);
    expect(path).toEqual([0, -1, -1]);
  });

  it("gives the gambler's ruin its chance and its duration", async () => {
    const { wins, duration, error } = await valuesOf(`model M {
        shock heads ~ bernoulli(0.5)
        init x = 3
        x[t+1] = x + 2 * heads - 1
        stop when x == 0 or x == 10
      }
      simulate s of M { steps: 1000000, replicates: 4000, measure wins = last(x) == 10, measure end = last(t) }
      let wins = mean(s.wins)
      let duration = mean(s.end)
      let error = sd(s.end) / sqrt(4000)`);
    expect(Math.abs(wins - 0.3)).toBeLessThan(4 * Math.sqrt(0.21 / 4000));
    expect(Math.abs(duration - 21)).toBeLessThan(4 * error);
  });

  it("holds in the simulations of an estimate", async () => {
    const { n } = await valuesOf(`model M {
        param n = 2 in [1, 20]
        shock e ~ normal(sd: 0.01)
        y = sqrt(5 - t)^2 + n + e
        stop when t == 4
      }
      estimate fit of M { method: msm, observe y = [7 + sin(i) for i in 1..60], moments: [mean(y)], steps: 100, weights: identity
        free n }
      let n = fit.params.n`);
    expectClose([n], [4], 0.02);
  });

  it("cannot stand in an agent", async () => {
    expect(messagesOf(await check("model M { agent a { stop when t > 1 } }"))).toContain("H207");
  });
});

describe("first_time", () => {
  const scenario = `model M { x = t^2 }
    simulate s of M {
      burn: 2, steps: 8
      measure fused = first_time(x > 20)
      measure recorded = first_time(cumsum(x) > 20)
      measure at_once = first_time(diff(x) > 0)
      measure censored = first_time(x > 500, otherwise: last(t) + 1)
    }`;

  it("counts in t, in a kernel and on a path alike", async () => {
    const { found } = await valuesOf(`${scenario}
      let found = [s.fused, s.recorded, s.at_once, s.censored, first_time(s[1].x > 20), first_time([0, 0, 1])]`);
    expect(found).toEqual([5, 4, 3, 11, 5, 3]);
  });

  it("is missing, with the reason, where the condition never holds", async () => {
    const result = await run("model M { x = t }\nsimulate s of M { steps: 3, measure m = first_time(x > 5) }");
    expect(messagesOf(result)).toMatch(/H405.*`x > 5` never holds/);
  });
});

describe("measures over sets", () => {
  const model = `model M {
    param size = 2
    set assets = 1..size
    price[k in assets] = k * t
    role holder { holding[k in assets] = price[k] + bonus }
    agent bank extends holder { bonus = 100 }
    agent fund[n in 1..2] extends holder { bonus = 10 * n }
  }`;

  it("have an element for each member, and read one another", async () => {
    const values = await valuesOf(`${model}
      simulate s of M {
        steps: 3
        measure held[i in holder, k in assets] = last(i.holding[k])
        measure total[i in agents] = sum(held[i, k] for k in assets)
        measure leads[i in agents] = total[i] == max(total)
        measure others = sum(total[i] for i in holder if i != bank)
        measure funds = mean(last(i.bonus) for i in fund)
        measure lagged[n in [1, 3]] = last(lag(price[2], n))
      }
      let found = [s.held["fund[2]", 1], [s[1].total[i] for i in s.holder], s.leads["bank"], s.others, s.funds, s.lagged[3]]`);
    expect(values.found).toEqual([23, 209, 29, 49, 1, 78, 15, 0]);
  });

  it("follow a set whose size is swept, unless they are an array over it", async () => {
    const sweep = (measure) => `${model}\nsweep s of M { vary size in 1..3\nsteps: 1\nmeasure ${measure} }`;
    expect((await valuesOf(`${sweep("m = sum(last(price[k]) for k in assets)")}\nlet m = s.m`)).m).toEqual([1, 3, 6]);
    expect(messagesOf(await run(sweep("m[k in assets] = last(price[k])")))).toContain("H316 `m[2]`");
  });

  it.each([
    ["measure m[k] = 1", "H104"],
    ["measure m[k in price[1]] = 1", "H316"],
    ["measure m[k in assets] = 1\nmeasure n = m[3]", "H606"],
    ["measure m[i in holder] = last(i.nothing)", "H606"],
  ])("refuse %s", async (lines, code) => {
    expect(messagesOf(await check(`${model}\nsimulate s of M { steps: 1\n${lines} }`))).toContain(code);
  });
});

it("tabulates means with Student's intervals", async () => {
  const { found, grid } =
    await valuesOf(`let table = tabulate([5, 1, 9, 3, 7, 7], [2, 1, 2, 1, 1, 1], [0, 0, 0, 0, 4, 4])
    let found = [column(table, 1), column(table, 2), table.mean, table.se, table.upper]
    let grid = logspace(0.01, 100, 5)`);
  // With one degree of freedom Student's t is Cauchy's distribution.
  const quantile = Math.tan(0.475 * Math.PI);
  expectClose(found, [1, 1, 2, 0, 4, 0, 2, 7, 7, 1, 0, 2, 2 + quantile, 7, 7 + 2 * quantile], 1e-10);
  expectClose(grid, [0.01, 0.1, 1, 10, 100]);
});
