import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { tokenize } from "../../grammar/lexer.js";
import { formatScenario } from "../../src/index.js";
import { Diagnostics } from "../../src/language/diagnostics.js";
import { isSameTree } from "../../src/language/format/tree.js";
import { parse } from "../../src/language/parse.js";
import { formatBytes } from "../../src/run/format.js";
import { corpus } from "../support/corpus.js";
import { folderWith, hamlet, slow } from "../support/scenario.js";

const sourceOf = (text) => ({ name: "test.ham", path: "test.ham", text });
const lexed = (text) => tokenize({ source: sourceOf(text), start: 0, end: text.length });

/** The tree without its places, or nothing after a syntax error. */
function treeOf(text) {
  const diagnostics = new Diagnostics();
  const { declarations } = parse(sourceOf(text), diagnostics);
  return diagnostics.errorCount > 0
    ? undefined
    : JSON.stringify(declarations, (key, value) => (key === "span" ? undefined : value));
}

function expectFaithful(text) {
  const formatted = formatScenario(text);
  const comments = (each) => lexed(each).comments.map(({ image }) => image.trimEnd());
  expect(formatted.diagnostics).toEqual([]);
  expect(treeOf(formatted.text)).toBe(treeOf(text));
  expect(comments(formatted.text)).toEqual(comments(text));
  expect(formatScenario(formatted.text).text).toBe(formatted.text);
}

describe("layout", () => {
  test.each([
    ["let x=-a*( b+c ) ^ -2/f (y , sd :1)", "let x = -a * (b + c)^-2 / f(y, sd: 1)"],
    ["let x=a+-b", "let x = a + -b"],
    ["let x=a~+ -1+-2", "let x = a ~ + -1 +- 2"],
    ["let x=[1 .. 3,1. .. 2,] [ n - 1 ] . y", "let x = [1..3, 1. ..2,][n-1].y"],
    ["let from=from -1-to (2)", "let from = from - 1 - to(2)"],
    [
      'model M{param a=1 in[-1,1]"a  b",x [ t + 1 ]=x[ t - max(1,k-1) ]}',
      'model M { param a = 1 in [-1, 1] "a  b", x[t+1] = x[t - max(1, k - 1)] }',
    ],
    [
      "model M{input [k in s]=1, shock s at(1){x-=1}, restrict-a<1}",
      "model M { input[k in s] = 1, shock s at (1) { x -= 1 }, restrict -a < 1 }",
    ],
    [
      "model M{stop when(x)<-1,solve p from-1 such that\np=1}",
      "model M {\n  stop when (x) < -1, solve p from -1 such that\n    p = 1\n}",
    ],
    ["sweep s of M{vary x from-1 to-(to)-1}", "sweep s of M { vary x from -1 to -(to) - 1 }"],
    ["model M\n\n{ a=1\n\n\n\tagent b {\n\n}\n\n}\n\n", "model M {\n  a = 1\n\n  agent b {}\n}"],
    ["let x=if a\nthen 1+\n# why\n2\nelse 3", "let x = if a\n  then 1 +\n  # why\n  2\n  else 3"],
    [
      'check "a":\nx>1\nlet y=f(\n1,[\n2\n]\n# end\n)',
      'check "a":\n  x > 1\nlet y = f(\n  1, [\n    2\n  ]\n  # end\n)',
    ],
    [
      "estimate e of M{ # note\nfree a,\nb,\nsteps:1,\nset a=1}",
      "estimate e of M {  # note\n  free a,\n    b,\n  steps: 1,\n  set a = 1\n}",
    ],
    [
      'report "R"{\nplot f(a,\nb){\ntitle:"x"}\ntext """\n a  {{x+1}} \n"""\n}',
      'report "R" {\n  plot f(a,\n    b) {\n    title: "x"\n  }\n  text """\n a  {{x+1}} \n"""\n}',
    ],
    [
      "let a=1     # one  \nlet bb=22   # two\nlet c=3 #three",
      "let a = 1    # one\nlet bb = 22  # two\nlet c = 3  #three",
    ],
  ])("%j", (text, expected) => {
    expect(formatScenario(text)).toEqual({ text: `${expected}\n`, diagnostics: [] });
    expectFaithful(text);
  });

  test("an empty file stays empty, and line ends follow the first line", () => {
    expect(formatScenario("\n \n").text).toBe("");
    expect(formatScenario("\uFEFFlet a=1\r\nlet b=2\n").text).toBe("\uFEFFlet a = 1\r\nlet b = 2\r\n");
  });

  test("the guard tells trees apart", () => {
    const same = (a, b) => isSameTree(...[a, b].map((text) => parse(sourceOf(`let x = ${text}`), new Diagnostics())));
    expect(same("(a)+b", "a + b")).toBe(true);
    for (const other of ["a - (b - c)", "a - b + c", "a - b - d", "a - b"])
      expect(same("a - b - c", other)).toBe(false);
  });
});

describe("meaning", () => {
  test.each(corpus)("$name keeps its tree and its comments", ({ text }) => expectFaithful(text));

  const name = fc.constantFrom("x", "φ", "from", "to", "set", "plot", "e1", "t");
  const { expression } = fc.letrec((tie) => {
    const e = tie("expression");
    const made = (...parts) =>
      fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.flat());
    return {
      expression: fc.oneof(
        { maxDepth: 4, depthSize: "small" },
        made(fc.oneof(name, fc.constantFrom("1", "2.", ".5", "1e-3", '"a # b"', '"""\n x\n"""', '""'))),
        made(e, fc.constantFrom("+", "-", "−", "*", "/", "^", "and", "<", "+-"), e),
        made(fc.constantFrom("-", "+"), e),
        made("(", e, fc.constantFrom(")", ") . y", ") [ t - 1 ]")),
        made("[", e, fc.constantFrom("..", ",", "for k in"), e, "]"),
        made("to", "(", e, ",", "sd", ":", e, ")"),
        made("(", e, "~", e, "+-", e, ")"),
        made("if", e, "then", e, "else", e),
      ),
    };
  });
  const frames = fc.constantFrom(
    "let a = @",
    'check "c" : @',
    "model M { x [ t + 1 ] = @ , shock s at 1 { x += @ \n y = 1 } \n agent a { param b = 1 in [ @ , 2 ] } }",
    "sweep s of M { vary x from @ to 2 \n steps : @ , free a , b }",
    'report "R" { plot @ { title : @ } }',
  );
  const gap = fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom("", " ", " ", "  \t") },
    fc.constantFrom("\n", "\n\n\n ", " # note\n", "\n  # own line \n"),
  );

  test("any spacing of any statement keeps its tree and its comments", () => {
    let parsed = 0;
    const runs = slow ? 5000 : 400;
    const property = fc.property(frames, expression, fc.infiniteStream(gap), (frame, tokens, gaps) => {
      let text = "";
      for (const token of frame.split(" ").flatMap((part) => (part === "@" ? tokens : part))) {
        const space = gaps.next().value;
        const mayBreak = /[-+*/^=,([{<]$/.test(text) || ["then", "else", "{", "}", ")"].includes(token);
        const fuses = /[\p{L}\d."]$/u.test(text) && /^[\p{L}\d."]/u.test(token);
        text += (space.includes("\n") && !mayBreak ? " " : space || (fuses ? " " : "")) + token;
      }
      if (treeOf(text) === undefined) return void expect(formatScenario(text).text).toBe(text);
      parsed++;
      return expectFaithful(text);
    });
    fc.assert(property, { seed: 1, numRuns: runs });
    expect(parsed).toBeGreaterThan(runs / 2);
  });
});

test.each([
  ["utf-8", true],
  ["utf-16le", true],
  ["utf-16le", false],
  ["utf-16be", true],
  ["utf-32le", true],
  ["windows-1252", false],
  ["windows-1251", false],
])("a file in %s (mark: %s) keeps its encoding and CRLF", (encoding, addBOM) => {
  const note = encoding === "windows-1251" ? "цена" : "é € “x”";
  const encoded = (text) => iconv.encode(text, encoding, { addBOM });
  const { bytes } = formatBytes(encoded(`# ${note}\r\nlet a="${note}"\r\n`), "a.ham");
  expect(Buffer.from(bytes)).toEqual(encoded(`# ${note}\r\nlet a = "${note}"\r\n`));
});

describe("the command", () => {
  const messy = "let a=1\n";
  const tidy = "let a = 1\n";

  test("checks, formats, and leaves a broken file alone", () => {
    const cwd = folderWith({ "a.ham": messy, "real.txt": messy, "in/b.ham": messy, "in/broken.ham": "let  = (" });
    const read = (name) => readFileSync(join(cwd, name), "utf8");
    chmodSync(join(cwd, "a.ham"), 0o640);
    symlinkSync("real.txt", join(cwd, "link.ham"));
    expect(hamlet(["fmt", "--check", "a.ham"], { cwd })).toMatchObject({ status: 1, stdout: "a.ham\n" });
    expect(read("a.ham")).toBe(messy);
    const { status, stderr } = hamlet(["fmt", "in", "absent.ham", "a.ham", "link.ham"], { cwd });
    expect(status).toBe(2);
    expect(stderr).toMatch(
      /broken.ham:1:\d+: error H103[\s\S]*absent.ham cannot be read[\s\S]*3 of 5 files changed; 2 could not/,
    );
    expect(["a.ham", "real.txt", "in/b.ham", "in/broken.ham"].map(read)).toEqual([tidy, tidy, tidy, "let  = ("]);
    expect(statSync(join(cwd, "a.ham")).mode & 0o777).toBe(0o640);
    expect(lstatSync(join(cwd, "link.ham")).isSymbolicLink()).toBe(true);
    expect(readdirSync(cwd).sort()).toEqual(["a.ham", "in", "link.ham", "real.txt"]);
    expect(hamlet(["fmt", "--check", "a.ham"], { cwd }).status).toBe(0);
  });

  test("takes the project's scenarios and its own files that they use", () => {
    const folder = folderWith({
      "outside.ham": messy,
      "p/hamlet.yaml": "version: 1\nscenarios: [a.ham]\n",
      "p/a.ham": 'use  "models/m.ham"\nuse "../outside.ham"\nuse "hamlet:piecewise"\n',
      "p/models/m.ham": messy,
      "p/unlisted.ham": messy,
    });
    expect(hamlet(["fmt", "--check"], { cwd: join(folder, "p") })).toMatchObject({
      status: 1,
      stdout: "a.ham\nmodels/m.ham\n",
    });
    expect(hamlet(["fmt"], { cwd: folder })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("no hamlet.yaml"),
    });
  });

  test("filters standard input", () => {
    expect(hamlet(["fmt", "-"], { input: messy })).toMatchObject({ status: 0, stdout: tidy });
  });
});
