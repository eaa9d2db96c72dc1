import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { exportScenario } from "../../src/index.js";
import { expectSound, folderWith } from "../support/scenario.js";
import { contentsOf, decay, filesIn } from "./support.js";

const files = {
  "a.ham": `${decay}data d from "d.csv"
simulate one of Decay { steps: 2 }
sweep grid of Decay {
  vary level in [1, -2]
  steps: 2
  measure final = last(x)
}
report "R" {
  equations Decay
  plot line(one[1].x, title: "Path")
  table d
}`,
  "d.csv": 'date,=name,y\n2020-01-02,=1+2,-1.5\n2020-01-03,"@a,""b""",\n2020-01-06,plain,0.1\n',
};
const exported = (options, folder = folderWith(files)) =>
  exportScenario(join(folder, "a.ham"), { project: false, cache: false, jobs: 1, ...options });
const textOf = async (expression, format) => String(expectSound(await exported({ expression, format })).content);

test.each([
  ["1 / 3", "1 / 3\n0.3333333333333333\n"],
  ["one[1].x", "t,one[1].x\n0,0\n1,1\n2,1.5\n"],
  ["one[1]", "t,x\n0,0\n1,1\n2,1.5\n"],
  ["grid.x", "run,level,t,x\n1,1,0,0\n1,1,1,1\n1,1,2,1.5\n2,-2,0,0\n2,-2,1,-2\n2,-2,2,-3\n"],
  ["d", `date,"'=name",y\n2020-01-02,"'=1+2",-1.5\n2020-01-03,"'@a,""b""",\n2020-01-06,plain,0.1\n`],
])("%s as CSV", async (expression, expected) => {
  expect(await textOf(expression)).toBe(expected);
});

test.each([
  ["mean(grid.final)", -0.75],
  ["grid.final", [1.5, -3]],
  [
    "grid",
    [
      { level: 1, final: 1.5 },
      { level: -2, final: -3 },
    ],
  ],
  ["d", [{ date: "2020-01-02", "=name": "=1+2", y: -1.5 }, { y: null }, { y: 0.1 }]],
])("%s as JSON", async (expression, expected) => {
  expect({ found: JSON.parse(await textOf(expression, "json")) }).toMatchObject({ found: expected });
});

test("a table as LaTeX, and a chart as SVG", async () => {
  expect(await textOf("d", "latex")).toMatch(/\\begin\{tabular\}\{llr\}.*2020-01-06 & plain & 0\.1/s);
  expect(await textOf("line(one[1].x)")).toMatch(/^<svg/);
});

test("only what the expression reads is run", async () => {
  const tasks = new Set();
  await exported({ expression: "d.y", onProgress: ({ task }) => tasks.add(task) });
  expect([...tasks]).toEqual([]);
  await exported({ expression: "grid.final", onProgress: ({ task }) => tasks.add(task) });
  expect([...tasks]).toEqual(["grid"]);
});

test("a report's figures and tables share a folder, under their numbers", async () => {
  const out = folderWith({ "mine.png": "" });
  for (const format of ["png", "latex"]) expectSound(await exported({ format, out }));
  const names = filesIn(out).filter((name) => !name.startsWith("."));
  expect(names).toEqual([
    "figure-01-what-depends-on-what-in-decay.png",
    "figure-02-path.png",
    "mine.png",
    "table-02.tex",
  ]);
  expect(readFileSync(join(out, names[1]), "latin1").slice(1, 4)).toBe("PNG");
});

test.each([
  [{ expression: "grid.finale" }, "Did you mean `final`?"],
  [{ expression: "grid", format: "png" }, "Export a chart"],
  [{ expression: "line(one[1].x)", format: "csv" }, "Choose svg or png."],
  [{ expression: "grid", out: "d.csv" }, "Choose another"],
  [{ expression: "line(one[1].x)", out: "path.pdf" }, ".svg or .png"],
])("%j is an error", async (options, help) => {
  const folder = folderWith(files);
  const result = await exported({ ...options, out: options.out && join(folder, options.out) }, folder);
  expect(result).toMatchObject({ exitCode: 2, diagnostics: [{ help: expect.stringContaining(help) }] });
});

test.each(["b.ham", "hamlet.yaml", "values.yml", "d.csv", "to-b.csv", "to-d.csv"])(
  "%s is not exported over",
  async (out) => {
    const folder = folderWith({ ...files, "b.ham": "let n = 1", "hamlet.yaml": "version: 1", "values.yml": "rho: 1" });
    symlinkSync("b.ham", join(folder, "to-b.csv"));
    symlinkSync("d.csv", join(folder, "to-d.csv"));
    const before = contentsOf(folder);
    const { diagnostics } = await exported({ expression: "1", out: join(folder, out) }, folder);
    expect([diagnostics, contentsOf(folder)]).toMatchObject([[{ code: "H702" }], before]);
  },
);

test("one scenario's export does not take the place of another's", async () => {
  const folder = folderWith({ ...files, "b.ham": 'report "B" { table [1, 2] }' });
  const options = { project: false, cache: false, format: "csv", out: join(folder, "tables") };
  for (const _ of ["first", "again"]) expectSound(await exportScenario(join(folder, "a.ham"), options));
  const before = contentsOf(options.out);
  const { diagnostics } = await exportScenario(join(folder, "b.ham"), options);
  expect(diagnostics).toMatchObject([{ code: "H702", message: expect.stringContaining("the export of a.ham") }]);
  expect(contentsOf(options.out)).toEqual(before);
});

test("a negative number among texts is still a number in CSV", async () => {
  const expression = 'rows("a": [-1.5], "b": ["-1+2"], "c": [-2e-7], headings: ["n", "u"])';
  expect(await textOf(expression)).toBe(`n,u\na,-1.5\nb,"'-1+2"\nc,-2e-7\n`);
});

test("a title that ends in a mark gets no full stop in LaTeX", async () => {
  const folder = folderWith({ "a.ham": 'report "R" { table [1] { title: "Why?", caption: "So." } }' });
  const { files: tables } = await exported({ format: "latex" }, folder);
  expect(tables.get("table-01.tex")).toContain("\\caption{Why? So.}");
});

test("one run of an impulse has a row for each step", async () => {
  const text = `model M { param a = 0.5, init x = 1, x[t+1] = a * x, shock kick at 1 { x += 1 } }
impulse r of M { steps: 2, with kick }`;
  const options = { project: false, cache: false, expression: "r[1]" };
  const { content } = await exportScenario(join(folderWith({ "a.ham": text }), "a.ham"), options);
  expect(String(content)).toBe("t,shocked.x,baseline.x,x\n0,1,1,0\n1,1.5,0.5,1\n2,0.75,0.25,0.5\n");
});
