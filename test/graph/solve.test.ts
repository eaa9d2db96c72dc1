import { describe, expect, it } from "vitest";
import { expectClose, paths } from "../support/paths.js";
import { check, run, valuesOf } from "../support/scenario.js";

const times = [0, 1, 2, 3];

describe("a linear equation", () => {
  it("clears a market whose agents read the price", async () => {
    const [p, demand] = await paths(
      `agent bulls { demand = 2 * (t + 3 - p) }
       agent bears { demand = p[t-1] - p }
       init p = 1
       solve p such that sum(a.demand for a in agents) = 1`,
      ["p", "bulls.demand"],
    );
    expectClose(p, [2, 3, 4, 5]);
    expectClose(demand, [2, 2, 2, 2]);
  });

  it("pivots, and joins statements that read each other", async () => {
    const found = await paths(
      `solve x such that t * x + y + z = 5 + t
       solve y such that x + z == 4
       solve z such that
         x + y + t * z = 3 + 3 * t + 2 * t * (x - 1)`,
      ["x", "y", "z"],
      0,
    );
    expectClose(found.flat(), [1, 2, 3]);
  });

  it("solves for an array, and serves an `init`", async () => {
    const found = await paths(
      `set places = 1..5
       solve x[k in places] such that x[k] = k + sum(x[j] for j in places) / (10 + t)
       init y = x[2]
       y[t+1] = x[1]`,
      ["x[3]", "y"],
    );
    expectClose(
      found[0],
      times.map((t) => 3 + 15 / (5 + t)),
    );
    expectClose(found[1].slice(0, 2), [5, 4]);
  });
});

describe("a nonlinear equation", () => {
  it.each([
    ["x such that x^2 = t + 2", (t) => Math.sqrt(t + 2)],
    ["x in [-9, 0] such that x^2 = t + 2", (t) => -Math.sqrt(t + 2)],
    ["x from 0 such that x^3 = t + 2", (t) => Math.cbrt(t + 2)],
    ["x from 50 such that atan(x - t) = 0", (t) => t],
    ["x from 30 such that log(x) = -t", (t) => Math.exp(-t)],
    ["x such that exp(x) = 1e30 * (t + 1)", (t) => Math.log(1e30 * (t + 1))],
    ["x such that clamp(x - 40, -1, 1) = t / 4", (t) => 40 + t / 4],
    ["x in [0, inf] such that (t + 1) / x = 1000", (t) => (t + 1) / 1000],
    ["x in [0, 100] such that 10 + t / 7 - 1.1 * x + sqrt(max(0, 5 - x)) = 0", (t) => (10 + t / 7) / 1.1],
    ["x in [0, 100] such that 10 + t / 7 - 1.1 * x + max(0, 5 - x)^0.5 = 0", (t) => (10 + t / 7) / 1.1],
  ])("solves %s", async (statement, root) => {
    expectClose((await paths(`solve ${statement}`, ["x"]))[0], times.map(root));
  });

  it("solves a system, with the same bits on both back ends", async () => {
    const lines =
      "solve x from 3 such that x^2 + y^2 = 25 * (t + 1)^2\nsolve y from 1 such that x * y = 12 * (t + 1)^2";
    const found = await paths(lines, ["x", "y"]);
    expectClose(found.flat(), [4, 8, 12, 16, 3, 6, 9, 12]);
    expect(await paths(lines, ["x", "y"], 3, { backend: "reference" })).toEqual(found);
  });

  it("does not take the edge of a pole for the root of a system", async () => {
    const [p] = await paths(
      `solve p in [1e-12, 1e4] such that (t + 1) / p + 0.1 * q / p = 1
       solve q in [1e-12, 1e4] such that 2 * (t + 1) / q + 0.1 * p / q = 1`,
      ["p"],
    );
    expectClose(
      p,
      times.map((t) => (1.2 / 0.99) * (t + 1)),
    );
  });

  it("brackets one unknown around others that are linear", async () => {
    const [h] = await paths("solve h in [0, 1] such that y = 2 + t\nsolve y such that h * y = 1 + h", ["h"]);
    expectClose(h, [1, 1 / 2, 1 / 3, 1 / 4]);
  });
});

it("solves the other equations while a shock pegs one unknown", async () => {
  const { p, q } = await valuesOf(`model M {
      solve p such that p = 1 + 0.5 * q
      solve q such that q = 2 - 0.3 * p
      shock peg during 1..2 { p = 5 }
    }
    simulate runs of M { steps: 3, with peg }
    let p = runs[1].p
    let q = runs[1].q`);
  expectClose(p, [2 / 1.15, 5, 5, 2 / 1.15]);
  expectClose(q, [1.7 / 1.15, 0.5, 0.5, 1.7 / 1.15]);
});

it("solves a linear system whose equations and unknowns differ vastly in their units", async () => {
  const found = await paths(
    `solve x such that 1e-20 * (x + 1e15 * y + z) = 6e-20 * (t + 1)
     solve y such that 1e20 * (x - 1e15 * y + 2 * z) = 5e20 * (t + 1)
     solve z such that 2 * x + 1e15 * y - z = t + 1`,
    ["x", "z"],
  );
  expectClose(found.flat(), [1, 2, 3, 4, 3, 6, 9, 12]);
});

it("differentiates a root as the implicit function", async () => {
  const { exponent } = await valuesOf(`model M {
      init x = 8
      solve y in [0, inf] such that y^3 + y = x + 2 * tanh(x - 8) + 512
      x[t+1] = y
    }
    simulate runs of M { steps: 200, measure exponent = lyapunov() }
    let exponent = runs[1].exponent`);
  expectClose([exponent], [Math.log(3 / (3 * 64 + 1))], 1e-12);
});

it("clears a market whose round is too long for a function's locals", async () => {
  const [p] = await paths(
    "agent trader[i in 1..1200] { demand = (i + t) / (p * p) }\nsolve p in [0, inf] such that sum(trader.demand) = 1200",
    ["p"],
  );
  expectClose(
    p,
    times.map((t) => Math.sqrt(600.5 + t)),
  );
});

describe("no solution", () => {
  it.each(["x^2 = 2.5 - t", "(3 - t) * x = 1", "(if t < 3 then x else sign(x - 0.3)) = 0.5", "1 / (x - 0.3) = 3 - t"])(
    "ends the run at the step in which %s has none",
    async (equation) => {
      const { diagnostics } = await run(
        `model M { solve x such that ${equation} }\nsimulate runs of M { steps: 5, measure m = mean(x) }`,
      );
      expect(diagnostics.map(({ message }) => message).join()).toContain(
        "t = 3, in x, for which `solve` found no value",
      );
    },
  );

  it.each([
    ["solve x such that x^2 = -1", "H312"],
    ["solve x in [0, 1] such that x = 2", "H312"],
    ["solve x such that x = 0.7 * x + 0.2 * x + 0.1 * x + 1", "H312"],
    ["solve x such that 0.1 * x + 0.7 * y = 1\nsolve y such that 0.3 * x + 2.1 * y = 2", "H312"],
    [
      `solve a such that 0.3 * (b - a) + 0.1 * (c - a) = 1
       solve b such that 0.3 * (a - b) + 0.7 * (c - b) = -0.4
       solve c such that 0.1 * (a - c) + 0.7 * (b - c) = -0.6`,
      "H312",
    ],
    ["init x = 0\nsolve x such that x[t-1] = 1", "H311"],
    ["solve x from x such that x^2 = t", "H311"],
    ["solve x in [1, 0] such that x = t", "H311"],
    ["solve x such that x + y = 1", "H201"],
  ])("refuses %s", async (lines, code) => {
    const { diagnostics } = await check(`model M {\n${lines}\n}`);
    expect(diagnostics.map((diagnostic) => diagnostic.code)).toEqual([code]);
  });
});
