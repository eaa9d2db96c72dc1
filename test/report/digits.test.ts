import { join } from "node:path";
import { expect, test } from "vitest";
import { exportScenario } from "../../src/index.js";
import { expectSound, folderWith } from "../support/scenario.js";

async function exported(item, format) {
  const file = join(folderWith({ "a.ham": `report "R" {\n  ${item}\n}` }), "a.ham");
  const { files } = expectSound(await exportScenario(file, { project: false, cache: false, jobs: 1, format }));
  return String([...files.values()][0]);
}

test("a table's `digits` reach a table of regressions", async () => {
  // The mean is 3, with variance 2.5/5.
  const latex = await exported("table regressions(regress([1, 3, 2, 5, 4])) { digits: 2 }", "latex");
  expect(latex).toMatch(/intercept & 3\.00\{.*& \(0\.71\).*Observations & 5 /s);
});

test("`digits` leave a column of whole numbers whole", async () => {
  const latex = await exported(
    'table columns("Year": [1968, 1969], "Mean": [1, 0.5], "Share": [1, 0]) { digits: 3 }',
    "latex",
  );
  expect(latex).toContain("1968 & 1.000 & 1.000");
});

test("a p-value is rounded for a reader, and exported in full", async () => {
  // t is 2 with one degree of freedom, which is Cauchy's distribution.
  const item = "table regress([1, 3])";
  const p = (await exported(item, "csv")).trim().split(",").at(-1);
  expect(Number(p)).toBeCloseTo(1 - (2 * Math.atan(2)) / Math.PI, 12);
  expect(await exported(item, "latex")).toContain("& 0.295 ");
});
