import { describe, expect, it } from "vitest";
import { bfgs, cmaEs, hessian, nelderMead, runAlone, runTogether } from "../../../src/estimate/optimize/index.js";

// Every optimum and derivative here is known in closed form.
const box = (n, lower = -Infinity, upper = Infinity) => ({ lower: Array(n).fill(lower), upper: Array(n).fill(upper) });
const rosenbrock = (x) => x.slice(1).reduce((sum, y, i) => sum + 100 * (y - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0);
const rastrigin = (x) => x.reduce((sum, y) => sum + 10 + y * y - 10 * Math.cos(2 * Math.PI * y), 0);

/** Minus a normal log-likelihood of 2000 values with mean 5 and standard deviation 0.001. */
const likelihood = ([mean, sd]) => 2000 * (Math.log(sd) + (1e-6 + (mean - 5) ** 2) / (2 * sd * sd));

function within(search, bounds, objective) {
  let calls = 0;
  const result = runAlone(search, (point) => {
    calls++;
    if (!point.every((x, i) => x >= bounds.lower[i] && x <= bounds.upper[i])) throw new Error(`${point} is outside`);
    return objective(point);
  });
  expect(result.evaluations).toBe(calls);
  return result;
}

function expectPoint(result, expected, tolerance) {
  expect(result.converged).toBe(true);
  for (const [i, x] of expected.entries())
    expect(Math.abs(result.point[i] - x)).toBeLessThanOrEqual(tolerance * (Math.abs(x) || 1));
}

describe.each([
  ["nelderMead", nelderMead],
  ["cmaEs", (start, bounds, options) => cmaEs(start, bounds, { restarts: 1, ...options })],
  ["bfgs", bfgs],
])("%s", (_, optimizer) => {
  const solve = (objective, start, bounds, options) => within(optimizer(start, bounds, options), bounds, objective);

  it.each([2, 3, 9])("follows Rosenbrock's valley in %i dimensions", (n) => {
    const start = n === 2 ? [-1.2, 1] : Array(n).fill(0);
    expectPoint(solve(rosenbrock, start, box(n)), Array(n).fill(1), 1e-5);
  });

  it("lands exactly on a bound that binds", () => {
    const result = solve(rosenbrock, [-1.2, 1], { lower: [-2, -2], upper: [0.5, 2] });
    expectPoint(result, [0.5, 0.25], 1e-6);
    expect(result.point[0]).toBe(0.5);
  });

  it("finds a corner, and leaves one", () => {
    expect([...solve(([x, y]) => 3 + x - y, [0.3, 0.6], box(2, 0, 1)).point]).toEqual([0, 1]);
    expectPoint(solve(rosenbrock, [0, 0], box(2, 0, 5)), [1, 1], 1e-5);
  });

  it("tells an optimum near a bound from one on it", () => {
    expectPoint(
      solve(([x]) => (x - 0.001) ** 2, [0], box(1, 0, 10)),
      [0.001],
      1e-4,
    );
  });

  it("is indifferent to units", () => {
    const scaled = ([a, b, c]) => 3000 + rosenbrock([a / 0.001, b / 5, c / 200]);
    expectPoint(solve(scaled, [0.0005, 8, 100], box(3, 0)), [0.001, 5, 200], 1e-4);
    expectPoint(solve(likelihood, [4, 0.05], { lower: [-Infinity, 0], upper: [Infinity, 1] }), [5, 0.001], 1e-5);
  });

  it.each([Number.NaN, Infinity, -Infinity])("steers round points whose value is %d", (bad) => {
    const objective = (x) => (x[0] > 1.05 || x[1] < -0.1 ? bad : rosenbrock(x));
    expectPoint(solve(objective, [-1.2, 1], box(2)), [1, 1], 1e-5);
  });

  it("leaves a ridge where the gradient is zero", () => {
    expectPoint(
      solve(([x, sd]) => 7 + (x - 2) ** 2 + (sd * sd - 1) ** 2, [2, 0], box(2, 0, 10)),
      [2, 1],
      1e-5,
    );
  });

  it("holds a coordinate whose bounds meet", () => {
    expectPoint(solve(rosenbrock, [0, 0], { lower: [2, -9], upper: [2, 9] }), [2, 4], 1e-6);
    expect(solve(() => 4, [], box(0))).toMatchObject({ value: 4, converged: true });
  });

  it("does not claim to have converged when it has not", () => {
    expect(solve(() => Number.NaN, [1, 2], box(2))).toMatchObject({ value: Infinity, converged: false });
    expect(solve(([x, y]) => x + y, [1, 2], box(2), { maxEvaluations: 3000 }).converged).toBe(false);
    const cut = solve(rosenbrock, [-1.2, 1], box(2), { maxEvaluations: 30 });
    expect(cut.converged).toBe(false);
    expect(cut.evaluations).toBeLessThan(60);
  });
});

it("nelderMead finds its way out of a bad start", () => {
  const result = runAlone(nelderMead([3, 3], box(2)), (x) => (x[0] > 2 ? Number.NaN : rosenbrock(x)));
  expectPoint(result, [1, 1], 1e-5);
});

it.each(["1", "2", "3", "4", "5"])("cmaEs finds the least of Rastrigin's 1331 minima with seed %s", (seed) => {
  const bounds = box(3, -5.12, 5.12);
  expectPoint(within(cmaEs([3, -4, 2], bounds, { seed, restarts: 5 }), bounds, rastrigin), [0, 0, 0], 1e-6);
});

describe("hessian", () => {
  function expectRows(rows, expected, tolerance) {
    for (const [i, row] of expected.entries())
      for (const [j, entry] of row.entries())
        expect(Math.abs(rows[i][j] - entry) / Math.sqrt(expected[i][i] * expected[j][j])).toBeLessThan(tolerance);
  }
  const atOptimum = [
    [802, -400],
    [-400, 200],
  ];

  it("matches Rosenbrock's, inside and in a corner", () => {
    expectRows(within(hessian([1, 1], box(2)), box(2), rosenbrock).hessian, atOptimum, 1e-7);
    expectRows(within(hessian([1, 1], box(2, 1, 2)), box(2, 1, 2), rosenbrock).hessian, atOptimum, 1e-4);
  });

  it("chooses steps by curvature, not by a parameter's size", () => {
    const information = [
      [2e9, 0],
      [0, 4e9],
    ];
    expectRows(runAlone(hessian([5, 0.001], box(2)), likelihood).hessian, information, 1e-5);
    expectRows(runAlone(hessian([1e-7], box(1)), ([x]) => 3000 + Math.cosh(x)).hessian, [[1]], 1e-4);
  });

  it("takes bad points on one side for a bound, and gives NaN among them", () => {
    expectRows(runAlone(hessian([0], box(1)), ([x]) => (x < 0 ? Number.NaN : Math.exp(x))).hessian, [[1]], 1e-3);
    expect(runAlone(hessian([0], box(1)), ([x]) => (x === 0 ? 1 : Number.NaN)).hessian[0][0]).toBeNaN();
  });
});

describe("runTogether", () => {
  function run(width) {
    const searches = [nelderMead, bfgs, nelderMead, cmaEs, bfgs, nelderMead].map((optimizer) =>
      optimizer([0.5, 0.5], box(2, -9, 9), { maxEvaluations: 1500 }),
    );
    const [sizes, ended] = [[], []];
    const results = runTogether(
      searches,
      width,
      (points, owners) => {
        sizes.push(points.length);
        return points.map(([x, y], i) => (x - owners[i]) ** 2 + (y + x) ** 2);
      },
      (_, owner) => ended.push(owner),
    );
    return { results, sizes, ended };
  }

  it("gives each search its own values, at any width", () => {
    const { results } = run(1);
    for (const [owner, result] of results.entries()) expectPoint(result, [owner, -owner], 1e-6);
    for (const width of [2, 3, 8, 64]) expect(run(width).results).toEqual(results);
  });

  it("fills the lanes and reports each end once", () => {
    const { sizes, ended } = run(4);
    expect(Math.max(...sizes)).toBe(4);
    expect(sizes.slice(0, 100)).toEqual(Array(100).fill(4));
    expect(ended.toSorted()).toEqual([0, 1, 2, 3, 4, 5]);
  });
});
