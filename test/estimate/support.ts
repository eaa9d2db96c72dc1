import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { expectSound, run } from "../support/scenario.js";

const fixture = (name) => JSON.parse(readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8"));

/** Written by fixtures/expected.py. */
export const expected = fixture("expected.json");
export const chiarella = fixture("chiarella.json");

/** Runs a scenario in which `d` is a data set with these columns. `null` is a gap. */
export function runWith(columns, text, options = {}) {
  const names = Object.keys(columns);
  const rows = columns[names[0]].map((_, i) => [i + 1, ...names.map((name) => columns[name][i] ?? "NA")]);
  const csv = [["row", ...names], ...rows].map((row) => row.join(",")).join("\n");
  return run(`${text}\ndata d from "d.csv"`, { files: { "d.csv": csv }, ...options });
}

export async function valuesWith(columns, text, options = {}) {
  return expectSound(await runWith(columns, text, options)).values;
}

export function expectClose(found, wanted, tolerance) {
  const [left, right] = [[found].flat(), [wanted].flat()];
  expect(left.length).toBe(right.length);
  const misses = left.flatMap((value, i) =>
    typeof value === "number" && Math.abs(value - right[i]) <= tolerance ? [] : [[i, value, right[i]]],
  );
  expect(misses).toEqual([]);
}

export const localLevel = `
model Level {
  param q = 0.5 in [0, 10]
  param s = 1 in [0, 10]
  process level = random_walk(start: normal(mean: 5, sd: 2), sd: q)
  shock error ~ normal(sd: s)
  y = level + error
}`;

/** Trend followers and fundamentalists, with a hidden value. */
export const market = `
model Market {
  param kappa = 0.2 in [-1, 1]
  param beta = 0.02 in [0, 1]
  param sigma_n = 0.04 in [0, 1]
  param sigma_v = 0.02 in [0, 1]
  param g = 0.002
  process v = random_walk(start: normal(sd: 0.1), drift: g, sd: sigma_v)
  init m = 0
  m[t+1] = 0.8 * m + 0.2 * (p - p[t-1])
  agent fundamentalists { demand = kappa * (v - p) }
  agent trend_followers { demand = beta * tanh(30 * m) }
  agent noise_traders { shock demand ~ normal(sd: sigma_n) }
  init p = 0
  p[t+1] = p + sum(a.demand for a in agents)
}`;

export const volatility = `
model Volatility {
  param phi = 0.9 in [0, 1]
  param eta = 0.5 in [0, 2]
  process h = ar(phi, sd: eta, start: normal(sd: 1))
  shock z ~ normal(sd: 1)
  y = exp(h / 2) * z
}`;
