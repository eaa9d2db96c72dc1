import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { valuesOf } from "../../support/scenario.js";

// From an independent Python implementation, to 11 significant digits.
const { path } = JSON.parse(readFileSync(new URL("../fixtures/fx-horizons.json", import.meta.url), "utf8"));
const { inputs, expected } = path;
const rules = ["short", "medium", "long"];

function replay(psi, variables, more = "", options = {}) {
  return valuesOf(
    `use "hamlet:fx-horizons"
    simulate run of Wrong {
      set entry = 0
      ${Object.entries(psi)
        .map(([name, value]) => `set medium.view.${name} = ${value}`)
        .join("\n")}
      ${more}
      feed news = [${inputs.news_noise}]
      feed prices = [${inputs.ppp_noise}]
      steps: 60
    }
    ${variables.map((name, i) => `let x${i} = run[1].${name}`).join("\n")}`,
    options,
  ).then((values) => variables.map((_, i) => values[`x${i}`]));
}

function expectPath(found, wanted) {
  expect(found).toHaveLength(wanted.length);
  expect(Math.max(...found.map((value, t) => Math.abs(value - wanted[t])))).toBeLessThan(1e-9);
}

test.each(["wasm", "reference"])("the three-rule market replays on the %s back end", async (backend) => {
  const own = { forecast: "forecast", profit: "profit", risk: "risk", share: "weight" };
  const wanted = [
    ["s", expected.s],
    ["ppp", expected.ppp],
    ["medium.view.trend", expected.anchor],
    ...rules.flatMap((rule, i) =>
      Object.entries(own).map(([name, key]) => [`${rule}.${name}`, expected[key].map((row) => row[i])]),
    ),
  ];
  const found = await replay(
    inputs.psi,
    wanted.map(([name]) => name),
    "",
    { backend },
  );
  for (const [i, [, values]] of wanted.entries()) expectPath(found[i], values);
});

test("the filter ends with the reference's mean and variances", async () => {
  const states = ["trend", "slope", "cycle", "echo"];
  const found = await replay(
    inputs.psi,
    ["", "filtered_sd."].flatMap((prefix) => states.map((state) => `medium.view.${prefix}${state}`)),
  );
  expectPath(
    found.map((values) => values.at(-1)),
    [...expected.final_filter_mean, ...expected.final_filter_cov.map((row, i) => Math.sqrt(row[i]))],
  );
});

test("wrong traders and market clearing replay", async () => {
  const [s, anchor] = await replay({}, ["s", "medium.view.trend"]);
  expectPath(s, path.wrong_psi.s);
  expectPath(anchor, path.wrong_psi.anchor);
  expectPath((await replay(inputs.psi, ["s"], "set clearing = 1"))[0], path.market_clearing.s);
});
