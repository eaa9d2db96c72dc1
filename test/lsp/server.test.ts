import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { TextDocument } from "vscode-languageserver-textdocument";
import { folderWith, writeFiles } from "../support/scenario.js";
import { startServer } from "./client.js";

let server: Awaited<ReturnType<typeof startServer>>;
beforeAll(async () => {
  server = await startServer();
});
afterEach(() => server.closeAll());
afterAll(async () => expect(await server.stop()).toBe(0));

const market = `# A small market.
model Market {
  param phi = 0.12 in [0, 5] "how *hard* they trade"
  role trader { demand = phi * (target - p) }
  agent slow extends trader { target = 0 }
  agent fast extends trader { target = p[t-1], param haste = 1 }
  init p = 1
  p[t+1] = p + fast.haste * sum(a.demand for a in agents)
  shock news at 5 { p += 1 }
}
fn twice(x) = 2 * x
`;
const runs = 'use "market.ham"\nsimulate runs of Market { steps: 9, measure spread = sd(p) }\n';
const editorWith = (files = {}) => server.editor(folderWith({ "market.ham": market, ...files }));
const range = (line, from, to) => ({ start: { line, character: from }, end: { line, character: to } });

describe("diagnostics", () => {
  test("follow typing, in UTF-16 columns of a file with CRLF", async () => {
    const editor = editorWith();
    editor.open("a.ham", 'let 𝜎 = 1\r\nlet b = ["😀", 𝜎, sigma]\r\n');
    await editor.diagnostics("a.ham", (found) =>
      expect(found).toMatchObject([{ code: "H201", severity: 1, range: range(1, 19, 24) }]),
    );
    editor.type("a.ham", range(1, 19, 24), "𝜎");
    await editor.diagnostics("a.ham", (found) => expect(found.filter(({ severity }) => severity === 1)).toEqual([]));
    server.closeAll();
    await editor.diagnostics("a.ham", (found) => expect(found).toEqual([]));
  });

  test("follow a used file, on the disk and unsaved", async () => {
    const folder = folderWith({ "market.ham": market });
    const editor = server.editor(folder);
    editor.open("a.ham", runs);
    await editor.diagnostics("a.ham", (found) => expect(found).toEqual([]));
    writeFiles(folder, { "market.ham": market.replace("phi *", "psi *") });
    await editor.diagnostics("a.ham", (found) =>
      expect(found).toMatchObject([
        { range: range(0, 4, 16), message: expect.stringMatching(/^In market.ham, line 4: Unknown name `psi`/) },
      ]),
    );
    editor.open("market.ham", market);
    await editor.diagnostics("a.ham", (found) => expect(found).toEqual([]));
  });

  test("survive a path that no file can have", async () => {
    const editor = editorWith();
    editor.open("a.ham", 'use "a\0b"');
    await editor.diagnostics("a.ham", (found) => expect(found).toMatchObject([{ code: "H206" }]));
  });

  test("read no data and run nothing, even in a file that was never saved", async () => {
    const editor = editorWith();
    const text =
      'data d from "absent.csv"\nmodel M { x = t }\nsimulate s of M { steps: 1e9, measure m = mean(x) }\ncheck "c": mean(d.x) > s.m';
    editor.open("untitled:1", text);
    await editor.diagnostics("untitled:1", (found) => expect(found).toEqual([]));
  });

  test("give up on a check that takes long, and go on answering", async () => {
    // No thread can even start in a millisecond.
    const hasty = await startServer({ checkSeconds: 0.001 });
    const editor = hasty.editor(folderWith());
    const ask = editor.open("a.ham", "model M { ‸x[k in 1..90000] = t + k }");
    await editor.diagnostics("a.ham", (found) =>
      expect(found).toMatchObject([{ severity: 3, message: expect.stringContaining("hamlet check") }]),
    );
    expect(await ask("hover")).not.toBeNull();
    expect(await hasty.stop()).toBe(0);
  });
});

test.each([
  ["simulate s of Market { set p‸hi = 1 }", /param phi = 0.12 in \[0, 5\][\s\S]*how \\\*hard\\\* they trade/],
  ["let x = Mar‸ket", /A small market\./],
  ["let x = hi‸ll(1)", /hill\(x, tail[\s\S]*tail index[\s\S]*`tail`: /],
  ["simulate s of Market { bu‸rn: 1 }", /`burn`: the number of transitions to make first.*default `0`/],
  ["model M { shock e ~ normal(s‸d: 1) }", /standard deviation/],
  ["model M { x = su‸m(1)\n y = ", /several values/],
  ['let x = "{{ runs[1].spr‸ead }}"', /measure spread = sd\(p\)/],
])("hover in %j", async (text, expected) => {
  expect((await editorWith().open("a.ham", runs + text)("hover")).contents.value).toMatch(expected);
});

test.each([
  ["‸", ["model", "simulate"], ["param", "mean"]],
  ["model M extends Market {\n  pa‸\n}", ["param", "agent"], ["simulate"]],
  ["model M extends Market {\n  x = 1 + ‸\n  y = 2\n", ["phi", "p", "y", "agents", "exp", "twice"], ["hill", "demand"]],
  ["model M extends Market {\n  x = exp(fast.‸\n}\nlet z = (", ["demand", "haste", "share"], ["p", "exp"]],
  ["model M extends Market {\n  x = sum(a.‸ for a in slow)\n}", ["demand", "target"], ["haste"]],
  ["model M extends Market {\n  x = if sum(a.‸\n}", ["demand"], ["p"]],
  ["model M extends Market { agent b extends ‸ }", ["trader"], ["slow"]],
  ["model M {\n  shock e ~ ‸\n}", ["normal", "student"], ["exp"]],
  ["model M {\n  process v = sde(drift: 1, ‸\n}", ["scheme:", "diffusion:"], ["drift:"]],
  ["model M {\n  process v = sde(scheme: ‸)\n}", ["euler", "milstein"], []],
  ["model M extends Market { agent b { ‸ } }", ["demand", "param"], ["phi"]],
  ['let x = rows(\n  "a": [twice(‸\n  "b": [2]\n)', ["runs"], []],
  ["simulate s of ‸", ["Market"], ["runs"]],
  ["sweep s of Market {\n  steps: 1\n  ‸\n}", ["design:", "vary", "measure"], ["steps:", "observe"]],
  ["sweep s of Market { design: ‸ }", ["sobol", "grid"], []],
  ["estimate e of Market {\n  method: ‸\n  free phi\n}", ["mle", "em"], []],
  ["estimate e of Market {\n  method: mle\n  free phi, ‸\n}", ["phi", "fast"], ["p"]],
  ["simulate s of Market {\n  set ‸\n}", ["phi", "runs"], ["p"]],
  ["simulate s of Market {\n  with ‸\n}", ["news"], ["phi"]],
  ["simulate s of Market {\n  measure m = mean(‸\n}", ["p", "fast", "hill"], []],
  ["let x = runs.‸", ["spread", "p", "diverged", "fast"], ["mean"]],
  ["let x = f(\n  runs[1].fast.‸", ["demand"], ["p"]],
  ["estimate e of Market { method: mle }\nlet x = e.params.‸", ["phi"], ["p", "loglik"]],
  ['data d from "d.csv" { ‸ }', ["from:", "sheet:"], []],
  ['report "R" {\n  ‸\n}', ["plot", "section"], ["param"]],
  ['report "R" {\n  text """It is {{ mean(runs.‸ """\n}', ["spread"], []],
  ['let x = "runs.‸"', [], ["spread"]],
  ["# runs.‸", [], ["spread", "model"]],
])("completion in %j", async (text, offered, withheld) => {
  const labels = (await editorWith().open("a.ham", runs + text)("completion")).map(({ label }) => label);
  expect(labels).toEqual(expect.arrayContaining(offered));
  expect(labels.filter((label) => withheld.includes(label))).toEqual([]);
});

test.each([
  ["let x = runs[1].‸p", ["market.ham:8:p"]],
  ["let x = runs.fast.dem‸and", ["market.ham:4:demand"]],
  ["let x = twi‸ce(1)", ["market.ham:11:twice"]],
  ["let p = 1\nlet x = (‸p)", ["a.ham:3:p"]],
  ['use "mar‸ket.ham"', ["market.ham:1:"]],
  ["let x = me‸an(1)", []],
])("definition in %j", async (text, expected) => {
  const editor = editorWith();
  expect((await editor.open("a.ham", runs + text)("definition")).map(editor.placeOf)).toEqual(expected);
});

test("references reach files that are not open", async () => {
  const editor = editorWith({ "b.ham": `${runs}let phi = runs.phi`, "other.ham": "model Market { param phi = 1 }" });
  const ask = editor.open("market.ham", market.replace("phi", "‸phi"));
  const places = async (includeDeclaration) =>
    (await ask("references", { context: { includeDeclaration } })).map(editor.placeOf);
  expect(await places(true)).toEqual(["b.ham:3:phi", "market.ham:3:phi", "market.ham:4:phi"]);
  expect(await places(false)).toEqual(["b.ham:3:phi", "market.ham:4:phi"]);
});

describe("rename", () => {
  // Each `§` is the name to be renamed, and every other `x` must stay.
  test.each([
    ["an agent's own", "model M { x = 1, agent a { § = 2, y = § }, agent b { y = x }, z = a.§ + x }"],
    ["the model's", "model M { § = 1, agent a { x = 2, y = x }, agent b { y = § }, z = a.x + (§) }"],
    ["through `agents`", "model M { agent a { § = 1 }, agent b { § = 2 }, x = sum(k.§ for k in agents) }"],
    [
      "through a role",
      "model M { role r { y = § }, agent a extends r { § = 1 }, agent b extends r { param § = 2 }, agent c { x = 1 } }",
    ],
    ["through a function", "fn f(k, x) = k.§ * x\nmodel M { agent a { § = 1 }, agent b { x = 1 }, y = f(a, x: b.x) }"],
    ["through `extends`", "model A { param § = 1, y = § }\nmodel B extends A { param § = 2 }\nmodel C { param x = 1 }"],
    [
      "a state",
      "model M { init § = 0, §[t+1] = §[t-1], shock x at 1 { § += 1 } }\nsweep s of M { vary init § in [1], with x, steps: 1 }\nlet x = s.init.§",
    ],
    [
      "a scheduled shock",
      "model M { init x = 0, x[t+1] = x, shock § at 1 { x += 1 } }\nimpulse s of M { with §, steps: 1 }",
    ],
    [
      "a parameter",
      'model M { param § = 1 }\nlet x = 2\nsweep s of M { set § = x, vary § in [x], steps: 1, measure m = § }\ncheck "x {{ s.§ }} {{ x }}": s[1].§ > x # x',
    ],
    [
      "in an estimate",
      "model M { param § = 1, y = § }\nmodel N { param § = 2 }\nestimate e of M { method: mle, observe y = [1], free § }\nsimulate s of N { set e.params, steps: 1 }\nlet x = e.se.§",
    ],
    [
      "in an impulse",
      "model M { § = t }\nimpulse s of M { steps: 1, measure m = max(shocked.§ - §) }\nlet x = s[1].baseline.§",
    ],
    [
      "among variants",
      "model A { § = 1 }\nmodel B { § = 2 }\nsweep s of A { vary model in [A, B], steps: 1, measure m = last(§) }",
    ],
    [
      "in a belief",
      "model V { param § = 1, y = § }\nmodel M { x = 1, belief b of V { observe y = x, set § = x, learn at 5 { method: mle, free § } }, z = b.§ }",
    ],
    [
      "a measure",
      "model M { y = t }\nsimulate s of M { steps: 1, measure § = max(y), measure m = 2 * § }\nsimulate u of M { steps: 1, measure x = 1 }\nlet x = s.§ + u.x",
    ],
    [
      "a `let`",
      'let § = 1\r\ndata d from "x.csv"\r\nfn f(x) = x\r\nmodel M { param a = § }\r\nlet y = ["😀", §, d.x, [x for x in 1..§]]',
    ],
    [
      "in an array measure",
      "model M { role r { § = t }, agent a extends r {}, agent b { x = 1 } }\nsimulate s of M { steps: 1, measure m[x in r] = last(x.§) }",
    ],
    ["a function's parameter", "fn f(§) = § + 1\nlet x = f(§: 1)"],
    ["a function", "fn §(x) = x\nlet x = §(1)"],
    ["an index", "model M { x = 1, agent a[§ in 1..2] extends r { z = § }, role r { y = § } }"],
  ])("%s", async (_, text) => {
    const editor = editorWith();
    for (const at of [text.indexOf("§"), text.lastIndexOf("§")]) {
      const ask = editor.open("a.ham", `${text.slice(0, at)}‸${text.slice(at)}`.replaceAll("§", "x"));
      expect(editor.applied(await ask("rename", { newName: "σ_2" }))).toEqual({ "a.ham": text.replaceAll("§", "σ_2") });
    }
  });

  test("an agent, in every file, with a word on its random draws", async () => {
    const other = `${runs}let y = runs.fast.share\r\n`;
    const editor = editorWith({ "b.ham": other });
    const edit = await editor.open("a.ham", `${runs}let x = runs.fa‸st.haste`)("rename", { newName: "quick" });
    expect(editor.applied(edit)).toEqual({
      "a.ham": `${runs}let x = runs.quick.haste`,
      "b.ham": other.replace("fast", "quick"),
      "market.ham": market.replaceAll("fast", "quick"),
    });
    expect(server.messages).toEqual([expect.stringContaining("Random draws are keyed by name")]);
  });

  test.each([
    ["let ‸x = 1\nlet y = 2", "y", /`y` is taken/],
    ["model M { ‸x = 1, agent a { y = 2, z = x } }", "y", /`y` is taken/],
    ["let y = 1\nmodel M { ‸x = y }", "y", /`y` is taken/],
    ["let ‸x = pi", "pi", /`pi` is taken/],
    ["fn ‸f(x) = x\nlet y = exp(1)", "exp", /`exp` is taken/],
    ["let x = runs.‸p", "diverged", /`diverged` is taken/],
    ["let x = runs.‸phi", "z", /`z` is taken/, { "b.ham": 'use "market.ham"\nmodel B extends Market { z = 1 }' }],
    ["simulate s of Market { steps: 1, measure ‸m = 1 }", "replicate", /would break|is taken/],
    ["let ‸x = 1", "if", /reserved/],
    ["let ‸x = 1", "a b", /not a name/],
    ["let x = ‸mean(1)", "y", /not declared in a scenario/],
    ["model M { agent a { ‸fitness = 1 } }", "y", /by that name/],
    ["model M { stop when t > 1, x = ‸stopped }", "y", /by that name/],
    ["model M { param ‸h = 1 }", "dt", /meaning of its own/],
    ['let x = runs.‸p\nlet y = runs[1]["p"]', "q", /line 4 of a.ham may or may not/],
    ["let x = runs.‸phi", "y", /b.ham has a syntax error/, { "b.ham": 'use "market.ham"\nlet = ' }],
    [
      'simulate s of Market { set "v.yaml", set ‸phi = 1 }',
      "y",
      /line 2 of v.yaml/,
      { "v.yaml": "version: 1\nphi: 2\n" },
    ],
    ["let ‸n = 1", "y", /line 3 of hamlet.yaml/, { "hamlet.yaml": "profiles:\n  quick:\n    n: 2\n" }],
    ["let ‸jobs = 1", "y", /line 4 of hamlet.yaml/, { "hamlet.yaml": "jobs: 1\nprofiles:\n  quick:\n    jobs: 2\n" }],
    ['use "hamlet:piecewise"\nlet x = ‸FourGroups', "Y", /installed package/],
  ])("refuses %j as %s", async (text, newName, reason, files = {}) => {
    await expect(editorWith(files).open("a.ham", runs + text)("rename", { newName })).rejects.toThrow(reason);
  });
});

test("the outline survives a block that is not closed", async () => {
  const text =
    'model M {\n  param a = 1\n  init x = 0\n  agent b { y = 1 }\n  z = (\nlet n = 1\nreport "R" { section "S" }';
  const names = (symbols) =>
    symbols.map(({ name, children }) => (children.length > 0 ? { [name]: names(children) } : name));
  expect(names(await editorWith().open("a.ham", text)("documentSymbol"))).toEqual([
    { M: ["a", { b: ["y"] }] },
    "n",
    { R: ["S"] },
  ]);
});

test("formatting keeps CRLF, and leaves a broken file alone", async () => {
  const editor = editorWith();
  const format = (text) => editor.open("a.ham", text)("formatting", { options: { tabSize: 8, insertSpaces: false } });
  const text = "# 😀\r\nmodel M{\r\nx=1}\r\nlet y = 2\r\n";
  const edits = await format(text);
  expect(TextDocument.applyEdits(TextDocument.create("", "", 0, text), edits)).toBe(
    "# 😀\r\nmodel M {\r\n  x = 1\r\n}\r\nlet y = 2\r\n",
  );
  expect(await format("let  x = (")).toEqual([]);
});
