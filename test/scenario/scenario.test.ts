import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { HamletParser } from "../../grammar/parser.js";
import { check, expectSound, run, valuesOf } from "../support/scenario.js";

const codesOf = ({ diagnostics }) => diagnostics.map(({ code }) => code);

test("the grammar passes Chevrotain's own checks", () => {
  expect(() => new HamletParser(true)).not.toThrow();
});

describe("values", () => {
  test("declarations may stand in any order, and statements go on after an operator or a comma", async () => {
    const values = await valuesOf(
      "let c = a +\n  b\nlet a = sum([1,\n 2]) # three\nlet b = twice(\n4)\nfn twice(x) = 2 * x",
    );
    expect(values).toEqual({ c: 11, a: 3, b: 8 });
  });

  test("missing is null, and a date is text", async () => {
    const files = { "d.csv": "Date,Close\n1980-01-02,1\n1980-01-03,\n" };
    const values = await valuesOf(
      'data d from "d.csv"\nlet close = d.Close\nlet days = d.date\nlet start = first(d.date)',
      { files },
    );
    expect(values).toEqual({ close: [1, null], days: ["1980-01-02", "1980-01-03"], start: "1980-01-02" });
  });

  test("ranges, generators and texts", async () => {
    const values = await valuesOf(
      'let a = 2..4\nlet b = [x^2 for x in a if x != 3]\nlet c = "{{ b }} and \\{{ x }}"\nlet d = a[2]',
    );
    expect(values).toEqual({ a: [2, 3, 4], b: [4, 16], c: "4, 16 and {{ x }}", d: 3 });
  });

  test("a function of the user's comes before a built-in one", async () => {
    expect(await valuesOf("fn mean(x) = 7\nlet a = mean([1, 2])")).toEqual({ a: 7 });
  });

  test("a quoted name in a function stays as it is written", async () => {
    expect(await valuesOf('fn f(m) = columns("m": m)\nlet a = f(1..2).m')).toEqual({ a: [1, 2] });
  });

  test("set replaces a let, and all that follows from it", async () => {
    const text = 'let n = 1\nlet name = "a"\nlet day = "1980"\nlet list = [1]\nlet m = 2 * n';
    const set = { n: "3 + 1", name: "b c", day: "1990-01-02", list: [2, 3] };
    expect(await valuesOf(text, { set })).toEqual({ n: 4, name: "b c", day: "1990-01-02", list: [2, 3], m: 8 });
    expect(codesOf(await run(text, { set: { nn: 2 } }))).toEqual(["H701"]);
  });
});

describe("use and extends", () => {
  const files = {
    "models/base.ham":
      'use "maths.ham"\nlet size = 3\nmodel Base {\nparam a = size\nparam b = 10\nx = g(a) + b\n}\nsimulate ignored of Base { steps: 1 }',
    "models/maths.ham": "fn g(x) = 100 * x",
  };

  test("a used file brings its models and functions, and keeps its lets to itself", async () => {
    const result = await run(
      'use "models/base.ham"\nlet size = g(1)\nsimulate runs of Base { steps: 0 }\nlet x = runs[1].x',
      { files },
    );
    expect(expectSound(result).values).toEqual({ size: 100, x: [310] });
    expect(result.tasks).toEqual([{ name: "runs", status: "ran" }]);
  });

  test("a model that extends another adds and replaces by name", async () => {
    const text =
      'use "models/base.ham"\nuse "models/maths.ham"\nmodel B extends Base {\nb = t\ny = 2 * x\n}\nsimulate runs of B { steps: 1 }\nlet y = runs[1].y';
    expect(await valuesOf(text, { files })).toEqual({ y: [600, 602] });
  });

  test("a model may read a let that comes from data or from another experiment", async () => {
    const text = `
      data d from "d.csv"
      let level = mean(d.x)
      let doubled = first(one.end)
      model A { x = level }
      model B { param a = doubled in [0, 100]
        y = a + 1 }
      simulate two of B { steps: 0 }
      simulate one of A { steps: 0, measure end = 2 * last(x) }
      let y = two[1].y`;
    expect((await valuesOf(text, { files: { "d.csv": "x\n1\n3\n" } })).y).toEqual([5]);
  });
});

describe("verdicts", () => {
  test("a check that fails gives status 1, and a claim never does", async () => {
    expect((await run('check "a": 1 > 2')).exitCode).toBe(1);
    const result = await run('claim "a": 1 > 2\ncheck "b": [1, 2] ~ [1.1, 1.9] +- 0.11');
    expect(result.exitCode).toBe(0);
    expect(result.checks).toMatchObject([
      { kind: "claim", holds: false, evidence: "1 against 2" },
      { kind: "check", holds: true },
    ]);
  });

  test.each(["[1, 5] ~ [1, 2] +- 1", "[1, 5] < 3", "log(-1) < 3", "not (log(-1) < 3)", "subset([1], [0]) > 0"])(
    "%s does not hold",
    async (condition) => {
      expect((await run(`check "a": ${condition}`)).checks).toMatchObject([{ holds: false }]);
    },
  );

  test("the evidence shows enough digits to see the difference", async () => {
    const { checks } = await run('check "a": 3059.51149 ~ 3059.51148 +- 1e-6');
    expect(checks[0].evidence).toBe("3059.51149 against 3059.51148 ± 1e-6");
  });
});

describe("checking", () => {
  test("runs nothing", async () => {
    const result = await check("model M { x = t }\nsimulate runs of M { steps: 2000000000, replicates: 1000000 }");
    expect(result).toMatchObject({ exitCode: 0, tasks: [], diagnostics: [] });
  });

  test("a wrong column is found before any experiment runs", async () => {
    const text =
      'data d from "d.csv"\nmodel M { x = t }\nsimulate runs of M { steps: 1 }\nreport "R" { plot line(d.Clsoe) }';
    const result = await run(text, { files: { "d.csv": "Close\n1\n2\n" } });
    expect(result).toMatchObject({
      exitCode: 2,
      tasks: [],
      diagnostics: [{ code: "H606", line: 4, help: 'Did you mean "Close"?' }],
    });
  });
});

test("a scenario without a report gets one of its models, experiments and values", async () => {
  const { report } = expectSound(
    await run("model M { x = t }\nsimulate runs of M { steps: 4, measure level = mean(x) }\nlet answer = 42", {
      write: true,
    }),
  );
  const markdown = readFileSync(join(report.folder, "README.md"), "utf8");
  expect(markdown).toMatch(/\| *level *\| *2 *\|/);
  expect(markdown).toMatch(/\| *answer *\| *42 *\|/);
});
