import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { builtins } from "../../src/functions/index.js";
import { Diagnostics } from "../../src/language/diagnostics.js";
import { renderDiagnostic } from "../../src/language/render.js";
import { checkSource } from "../../src/scenario/check.js";
import { root, run, slow } from "../support/scenario.js";

const seed = Number(process.env.HAMLET_FUZZ_SEED ?? 1);
const runs = (usual) => ({ seed, numRuns: usual * Number(process.env.HAMLET_FUZZ_SCALE ?? (slow ? 5 : 1)) });

const programs = ["test/acceptance", "test/language/corpus", "scenarios/models"].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith(".ham"))
    .sort()
    .map((name) => readFileSync(join(root, folder, name), "utf8").replace(/#.*\n/g, "\n")),
);
const tokensOf = (text) => text.match(/"[^"\n]*"|[\p{L}_][\p{L}\d_]*|\d+(?:\.\d+)?|\s+|\.\.|./gsu);
const vocabulary = [
  ...new Set(programs.flatMap(tokensOf)),
  "__proto__",
  "constructor",
  "inf",
  "1e308",
  '"""',
  "{{",
  "}}",
];

function expectAnswer(diagnostics) {
  for (const diagnostic of diagnostics) {
    expect(diagnostic).toMatchObject({ code: expect.stringMatching(/^H\d{3}$/), help: expect.stringMatching(/\S/) });
    expect(renderDiagnostic(diagnostic)).not.toMatch(/\[object |`undefined`/);
  }
}

function checked(text) {
  const diagnostics = new Diagnostics();
  const read = () => {
    throw Object.assign(new Error(), { code: "ENOENT" });
  };
  const scenario = checkSource({ name: "fuzz.ham", path: "/nowhere/fuzz.ham", text }, { read }, diagnostics);
  expect(scenario !== undefined || diagnostics.errorCount > 0).toBe(true);
  expectAnswer(diagnostics.list());
}

test("any text gives a scenario or a diagnostic", () => {
  const soup = fc.array(fc.constantFrom(...vocabulary), { maxLength: 40 }).map((tokens) => tokens.join(" "));
  fc.assert(fc.property(fc.oneof(fc.string({ unit: "binary" }), soup), checked), runs(300));
});

test("so does a real program with a few tokens changed", () => {
  const kindOf = (token) => (/^[\p{L}_]/u.test(token) ? "word" : /^\d/.test(token) ? "number" : "sign");
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.constantFrom("like", "like", "like", "any", "drop")), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.property(fc.constantFrom(...programs), edits, (program, changes) => {
    const tokens = tokensOf(program);
    const places = [...tokens.keys()].filter((i) => tokens[i].trim());
    for (const [where, which, how] of changes) {
      const at = places[where % places.length];
      const choices =
        how === "like"
          ? [...tokens, "0", "1e308", "inf"].filter((token) => kindOf(token) === kindOf(tokens[at]))
          : vocabulary;
      tokens[at] = how === "drop" ? "" : choices[which % choices.length];
    }
    checked(tokens.join(""));
  });
  fc.assert(property, runs(400));
});

test("any function on any values gives a result or a diagnostic", async () => {
  const prelude = `
    data d from "d.csv"
    model M { param a = 0.5
      shock e ~ normal(sd: 1)
      init x = 0
      x[t+1] = a * x + e }
    simulate runs of M { steps: 60, replicates: 3, measure m = mean(x) }
    sweep grid of M { vary a in [0.1, 1e200], steps: 9, measure m = last(x) }
    let none = subset([1], [0])`;
  const files = { "d.csv": "date,x,y,name\n2020-01-01,1,,a\n2020-01-02,2,5,b\n2020-01-06,0,7,a\n" };
  const values = [
    "0",
    "1",
    "-1",
    "2",
    "0.5",
    "1e308",
    "inf",
    "log(0)",
    "none",
    "[3, 3, 3, 3]",
    "[1e308, -1e308, 1e308]",
    "1..3",
    '"a"',
    '""',
    '["a", "b"]',
    "d",
    "d.x",
    "d.y",
    "d.date",
    "d.name",
    "M",
    "runs",
    "runs[1]",
    "runs.x",
    "runs[1].x",
    "runs[2].x",
    "runs.m",
    "grid",
    "grid.x",
    "grid.m",
    "grid.a",
  ];
  const value = fc.oneof(fc.constantFrom(...values), fc.constantFrom("runs[1].x", "runs[2].x", "2"));
  const calls = fc.constantFrom(...builtins.values()).chain(({ name, parameters }) => {
    const written = Object.entries(parameters).map(([key, { choices, optional, default: usual }]) => {
      const given = (choices ? fc.constantFrom(...choices.map((choice) => `"${choice}"`)) : value).map((text) => [
        `${key}: ${text}`,
      ]);
      const isOptional = optional || usual !== undefined;
      return isOptional
        ? fc.oneof(
            { weight: Object.keys(parameters).length, arbitrary: fc.constant([]) },
            { weight: 1, arbitrary: given },
          )
        : given;
    });
    return fc.tuple(...written).map((args) => `${name}(${args.flat().join(", ")})`);
  });
  const property = fc.asyncProperty(calls, async (call) => {
    const result = await run(`${prelude}\nreport "R" { ${call} }`, { files, write: "verify", backend: "reference" });
    expect(result.report !== undefined || result.exitCode === 2).toBe(true);
    expectAnswer(result.diagnostics);
  });
  await fc.assert(property, runs(200));
});
