import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { runScenario } from "../../src/index.js";
import { expectSound, folderWith, hamlet, root, valuesOf } from "../support/scenario.js";

const options = { jobs: 1, cache: false, write: false };

describe.each(["timing", "sweeps", "piecewise"])("%s.ham", (name) => {
  test("holds on both back ends, with the same values", async () => {
    const file = join(import.meta.dirname, `${name}.ham`);
    const wasm = expectSound(await runScenario(file, options));
    const reference = expectSound(await runScenario(file, { ...options, backend: "reference" }));
    expect(wasm.checks).toHaveLength(5);
    expect(wasm.diagnostics).toEqual([]);
    expect(reference.values).toEqual(wasm.values);
    expect(reference.checks).toEqual(wasm.checks);
  });
});

describe("the market with entry thresholds", () => {
  const use = 'use "hamlet:piecewise"';

  test("its four agents give equation 8", async () => {
    const groups = {
      chartists_1: [0.01, 0.9, 0.02, 0.7],
      fundamentalists_1: [0.004, 0.2, 0.03, 0.1],
      chartists_2: [0.05, 0.3, 0.01, 0.2],
      fundamentalists_2: [0.3, 1.4, 0.2, 1.9],
    };
    const settings = Object.entries(groups).flatMap(([agent, values]) =>
      values.map((value, i) => `set ${agent}.${"abcd"[i]} = ${value}`),
    );
    const { from, to } = await valuesOf(`${use}
      sweep map of FourGroups {
        ${settings.join("\n")}
        vary init P in [linspace(-1, 1, 41), -0.2, 0.2]
        steps: 1
        measure next = last(P)
      }
      let from = map.init.P
      let to = map.next`);
    const [c1, f1, c2, f2] = Object.values(groups);
    const [m1, s1, m2, s2] = [c1[0] - f1[0], c1[1] - f1[1], f1[2] - c1[2], c1[3] - f1[3]];
    const [m3, s3, m4, s4] = [c2[0] - f2[0], c2[1] - f2[1], f2[2] - c2[2], c2[3] - f2[3]];
    const equation8 = (P) =>
      P >= 0.2
        ? m1 + m3 + (1 + s1 + s3) * P
        : P >= 0
          ? m1 + (1 + s1) * P
          : P > -0.2
            ? m2 + (1 + s2) * P
            : m2 + m4 + (1 + s2 + s4) * P;
    expect(to).toHaveLength(43);
    for (const [i, P] of from.entries()) expect(to[i]).toBeCloseTo(equation8(P), 13);
  });

  test("its stochastic version has the mean and variance of equations 13 and 14", async () => {
    const n = 40_000;
    const { means, variances } = await valuesOf(`${use}
      sweep map of StochasticMarket {
        vary init P in [-0.5, 0.1, 0.5]
        steps: 1
        replicates: ${n}
        measure next = last(P)
      }
      let means = mean(map.next, by: map.init.P)
      let variances = variance(map.next, by: map.init.P)`);
    const outer = 0.005 ** 2 + 0.002 ** 2 + (0.06 ** 2 + 0.03 ** 2) * 0.25;
    const expected = [
      [-0.5 * 0.98, outer],
      [0.1 * 1.004, 0.005 ** 2 + 0.06 ** 2 * 0.01],
      [0.5 * 0.992, outer],
    ];
    for (const [i, [mean, variance]] of expected.entries()) {
      expect(Math.abs(means[i] - mean)).toBeLessThan(4 * Math.sqrt(variance / n));
      expect(Math.abs(variances[i] / variance - 1)).toBeLessThan(4 * Math.sqrt(2 / n));
    }
  });

  test("its report is the committed one, byte for byte", () => {
    const out = folderWith();
    const { status, stderr } = hamlet(["run", "scenarios/piecewise-market.ham", "--no-cache", "--out", out], {
      cwd: root,
    });
    expect(status, stderr).toBe(0);
    for (const name of ["index.html", "README.md"]) {
      const [fresh, committed] = [out, join(root, "reports")].map((folder) =>
        readFileSync(join(folder, "piecewise-market", name)),
      );
      expect(fresh.equals(committed), name).toBe(true);
    }
  });
});
