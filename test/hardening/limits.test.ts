import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { limits } from "../../src/language/limits.js";
import { folderWith, hamlet, root } from "../support/scenario.js";

const repeated = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join("\n");
const model = "model M {\nparam a = 1\nparam b = 1\nx = a + b + t\n}\n";

const excesses = {
  "a long file": "#".repeat(limits.sourceLength + 1),
  "deep brackets": `let a = ${"(".repeat(100_000)}1${")".repeat(100_000)}`,
  "a chain of minuses": `let a = ${"-".repeat(200_000)}1`,
  "a chain of sums": `let a = ${"1 + ".repeat(200_000)}1`,
  "a chain of powers in a model": `model M { x = ${"t^".repeat(100_000)}1 }`,
  "a chain of lets": `${repeated(40_000, (i) => `let a${i} = a${i + 1} + 1`)}\nlet a40000 = 0`,
  "a chain of equations": `model M {\n${repeated(40_000, (i) => `a${i} = a${i + 1} + 1`)}\na40000 = t\n}`,
  "a chain of models": `${repeated(20_000, (i) => `model M${i} extends M${i + 1} {}`)}\nmodel M20000 { x = 1 }`,
  "functions that double": `fn f0(x) = x\n${repeated(80, (i) => `fn f${i + 1}(x) = f${i}(x) + f${i}(x + 1)`)}\nlet a = f80(1)\nmodel M { x = f80(t) }`,
  "measures that double": `${model}simulate r of M {\nsteps: 1\nmeasure m0 = last(x)\n${repeated(80, (i) => `measure m${i + 1} = m${i} + m${i}`)}\n}`,
  "texts that double": `let a0 = "xx"\n${repeated(60, (i) => `let a${i + 1} = "{{ a${i} }}{{ a${i} }}"`)}`,
  "a huge range": "let a = 1..1e12",
  "a huge family": "model M { agent a[i in 1..1e9] { x = i } }",
  "a huge array": "model M { x[i in 1..50000, j in 1..50000] = i * j * t }",
  "a huge lag": "model M {\ninit x = 0\nx[t+1] = x[t-1e12]\n}",
  "too many steps": `${model}simulate r of M { steps: 1e12 }`,
  "too many replicates": `${model}simulate r of M { steps: 1, replicates: 1e12 }`,
  "too many cells": `${model}sweep r of M { vary a in 1..100000, vary b in 1..100000, steps: 1 }`,
  "too many results": `${model}simulate r of M {\nsteps: 1\nreplicates: 5e7\n${repeated(200, (i) => `measure m${i} = last(x) + ${i}`)}\n}`,
  "too long a path for a measure": `${model}simulate r of M { steps: 1e9, measure m = median(x) }`,
};

/** With a small heap, and a time limit that only a hang would reach. */
function capped(files) {
  const options = { cwd: folderWith(files), env: { NODE_OPTIONS: "--max-old-space-size=512" }, timeout: 300_000 };
  return hamlet(["run", "a.ham", "--no-cache", "--jobs", "1"], options);
}

function expectRefusal({ status, stderr }) {
  expect(stderr).toMatch(/\.ham:\d+:\d+: error H(105|306|602)/);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
}

describe("past a limit, Hamlet refuses with a message", () => {
  test.each(Object.keys(excesses))("%s", (name) => expectRefusal(capped({ "a.ham": excesses[name] })));

  test("files that use files", () => {
    const chain = Array.from({ length: 50 }, (_, i) => [`f${i}.ham`, `use "f${i + 1}.ham"`]);
    expectRefusal(capped({ "a.ham": 'use "f0.ham"', ...Object.fromEntries(chain), "f50.ham": "" }));
  });
});

test("the manual gives every limit", () => {
  const page = readFileSync(join(root, "docs", "limits.md"), "utf8");
  for (const limit of Object.values(limits)) expect(page).toContain(` ${limit.toLocaleString("en-US")} `);
});

describe("a stranger's scenario", () => {
  test("writes nothing outside the report's folder, whatever its titles say", () => {
    const text =
      'report "../../escaped" {\nplot line(1..3, title: "../../../escaped")\nplot line(1..3, title: "/tmp/escaped\\\\x")\n}';
    const top = folderWith({ "project/a.ham": text });
    expect(hamlet(["run", "a.ham", "--no-cache"], { cwd: join(top, "project") }).status).toBe(0);
    const outside = readdirSync(top, { recursive: true }).filter(
      (name) => !name.startsWith(join("project", "reports", "a")),
    );
    expect(outside.sort()).toEqual(["project", join("project", "a.ham"), join("project", "reports")]);
  });

  test.each(["reports/a", "reports/a/figures"])("does not write through a link at %s", (link) => {
    const top = folderWith({
      "project/a.ham": 'report "R" { plot line(1..3) }',
      [`project/${link}/../keep`]: "",
      "elsewhere/keep": "",
    });
    symlinkSync(join(top, "elsewhere"), join(top, "project", link));
    expect(hamlet(["run", "a.ham", "--no-cache"], { cwd: join(top, "project") }).status).toBe(2);
    expect(readdirSync(join(top, "elsewhere"))).toEqual(["keep"]);
  });

  test("cannot reach JavaScript through a name", () => {
    const cwd = folderWith({
      "a.ham": 'let a = constructor("return process")\nlet b = "x".constructor\nlet c = [1].__proto__',
    });
    const { status, stdout } = hamlet(["run", "a.ham", "--json", "--no-cache"], { cwd });
    expect([status, JSON.parse(stdout).values, existsSync(join(cwd, "reports"))]).toEqual([2, {}, false]);
  });
});
