import { expect, test } from "vitest";
import { HamletError, runProject } from "../../src/index.js";
import { check, folderWith, run, valuesOf } from "../support/scenario.js";

test.each([
  [{ set: { n: null } }, "`n` the value null"],
  [{ set: { n: undefined } }, "`n` the value undefined"],
  [{ set: { n: NaN } }, "`n` the value NaN"],
  [{ set: { n: [1, null] } }, "`n` the value [ 1, null ]"],
  [{ cache: true }, "a folder or false, not true"],
])("%o is refused", async (options, words) => {
  const problem = { code: "H701", message: expect.stringContaining(words) };
  await expect(run("let n = 1", options)).rejects.toMatchObject({ problem });
  const project = folderWith({ "hamlet.yaml": "scenarios: [a.ham]", "a.ham": "let n = 1" });
  expect(await runProject({ project, ...options })).toMatchObject({ exitCode: 2, diagnostics: [problem] });
});

test.each([run, check])("a function that reads no project refuses a profile", async (call) => {
  await expect(call("let n = 1", { profile: "quick" })).rejects.toThrow(HamletError);
});

test("`set` takes infinities and typed arrays", async () => {
  const text = "let n = 1\nlet xs = [1]\nlet low = min(n, 7)\nlet high = max(xs)";
  const set = { n: Infinity, xs: Float64Array.of(-1, 2) };
  expect(await valuesOf(text, { set })).toMatchObject({ low: 7, high: 2 });
});
