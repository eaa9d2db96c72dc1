import { expect, test } from "vitest";
import { check, valuesOf } from "../support/scenario.js";
import { places } from "./support.js";

const scenario = (more = "", keyword = "simulate") => `model M {
  param φ = 0 in [0, 5]
  agent a {
    param chi = 0
  }
  agent trader[i in 1..2] {
    param w = 0
  }
  init x = 0
  x[t+1] = x + φ + 10 * a.chi + 100 * trader[2].w
}
${keyword} runs of M {
  ${more}
  set "p/values.yaml"
  steps: 1
  measure final = last(x)
}
let finals = runs.final
`;
const withFile = (text) => ({ files: { "p/values.yaml": text } });
const finals = async (text, ...rest) => (await valuesOf(scenario(...rest), withFile(text))).finals;

test("a file sets parameters, an agent's, a family member's and starts", async () => {
  const nested = "version: 1\nφ: 1\na:\n  chi: 2\ntrader[2]: { w: 3 }\ninit:\n  x: 4e3\n";
  expect(await finals(nested)).toEqual([4321]);
  expect(await finals("φ: 1\na.chi: 2\ntrader[2].w: 3\ninit x: 4000\n")).toEqual([4321]);
  expect(await finals(Buffer.from(`\ufeff${nested.replaceAll("\n", "\r\n")}`, "utf16le"))).toEqual([4321]);
});

test("a stray byte in a comment garbles no name", async () => {
  expect(await finals(Buffer.concat([Buffer.from("φ: 1 # Zoë "), Buffer.from([0x92])]))).toEqual([1]);
});

test("a set of one name, and a vary, come before the file", async () => {
  expect(await finals("φ: 1\na.chi: 2", "set φ = 5")).toEqual([25]);
  expect(await finals("φ: 1\na.chi: 2", "vary φ in [2, 3]", "sweep")).toEqual([22, 23]);
});

test.each([
  ["a.chi: 1\nφ: 0,5", /^H703 2:4$/, "decimal point"],
  ["φ:", /^H703 1:1$/, "Give it a value"],
  ["φ: .nan", /^H703 1:4$/, "must be a number"],
  ["φ: 1\nφ: 2", /^H703 2:1$/, "Keep one"],
  ["a.chi: 1\na: { chi: 2 }", /^H203 2:6$/, "a.chi"],
  ["version: 2", /^H703 1:10$/, "later release"],
  ["a:\n\tchi: 1", /^H703 2:1$/, "spaces"],
  ["- 1", /^H703 1:1$/, "must hold values by name"],
  ["a: &a { chi: *a }", /^H703 1:14$/, "refers to nothing"],
  ["φ: 1\na.chy: 1", /^H\d+ 2:1$/, "a.chi"],
  ["__proto__: 1", /^H\d+ 1:1$/, "__proto__"],
  ["\nφ: 6", /^H\d+ 2:1$/, "5"],
])("%j is an error in the file", async (text, place, words) => {
  const { diagnostics } = await check(scenario(), withFile(text));
  expect(places(diagnostics)).toEqual([expect.stringMatching(place)]);
  expect(diagnostics[0].file).toMatch(/values\.yaml$/);
  expect(`${diagnostics[0].message} ${diagnostics[0].help}`).toContain(words);
});

test("a missing or empty file is an error in the scenario", async () => {
  expect((await check(scenario(), withFile(""))).diagnostics).toMatchObject([{ code: "H703", line: 14 }]);
  const { diagnostics } = await check(scenario(), { files: { "p/value.yaml": "" } });
  expect(diagnostics).toMatchObject([{ code: "H206", line: 14, help: "Did you mean `value.yaml`?" }]);
});
