import { expect, test } from "vitest";
import { createRandom } from "../../src/math/random.js";
import { scaleReduction, summarise } from "../../src/stats/mixing.js";

/** Stationary AR(1) chains with unit variance. */
function chains(rho, length, change = (x, _chain) => x) {
  const random = createRandom(`chains ${rho}`);
  return [0, 1, 2, 3].map((chain) => {
    let x = random.normal();
    return Float64Array.from({ length }, () => {
      x = rho * x + Math.sqrt(1 - rho * rho) * random.normal();
      return change(x, chain);
    });
  });
}

test.each([0, 0.5, 0.9, 0.98])("an AR(1) with root %d has its closed-form effective size", (rho) => {
  const exact = (200_000 * (1 - rho)) / (1 + rho);
  const [{ ess, mcse, rhat }] = summarise([chains(rho, 50_000)]);
  expect(Math.abs(ess / exact - 1)).toBeLessThan(0.2);
  expect(Math.abs(mcse * Math.sqrt(exact) - 1)).toBeLessThan(0.1);
  expect(rhat).toBeLessThan(1.01);
});

test("ranks make the effective size the same for any increasing function of the draws", () => {
  const [plain, skewed] = summarise([chains(0.5, 1000), chains(0.5, 1000, (x) => Math.exp(5 * x))]);
  expect(skewed.ess).toBeCloseTo(plain.ess, 6);
});

test("R-hat sees a chain with another centre or spread, and chains that never move", () => {
  const changes = [(x, chain) => x + Number(chain === 0), (x, chain) => (chain === 0 ? 3 * x : x), () => 1];
  for (const { rhat } of summarise(changes.map((change) => chains(0, 1000, change))))
    expect(rhat).toBeGreaterThan(1.05);
  // The halves have means 2 and 5, and variances 1.
  expect(scaleReduction([Float64Array.of(1, 2, 3, 4, 5, 6)])).toBeCloseTo(Math.sqrt(2 / 3 + 4.5), 12);
});
