import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { expectSound, folderWith, run } from "../support/scenario.js";

it("sets a role's equations once, and shows what is solved for and when a run stops", async () => {
  const out = folderWith();
  const model = `model M {
    role trader { demand = 77 * (aim - p), fee = 55 }
    agent a extends trader { aim = 1 }
    agent b extends trader { aim = 2 }
    agent c extends trader { aim = 3, fee = 33 }
    solve p in [0, 9] such that sum(i.demand for i in trader) = 0
    stop when p > 8
  }`;
  expectSound(await run(`${model}\nreport "R" { equations M }`, { out, write: true }));
  const page = readFileSync(join(out, "test", "README.md"), "utf8");
  for (const number of ["77", "55", "33"]) expect(page.split(new RegExp(`= ${number}`))).toHaveLength(2);
  expect(page).toMatch(/Role trader.* is a, b or c/);
  expect(page).toMatch(/Role trader.* is a or b/);
  expect(page).toContain("\\in [0, 9] &\\text{ solves }");
  expect(page).toContain("\\text{stop} &\\text{ when }");
});
