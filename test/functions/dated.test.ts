import { describe, expect, test } from "vitest";
import { run, valuesOf } from "../support/scenario.js";

// 30 January 2020 is a Thursday.
const files = {
  "a.csv": "Date,x\n2020-01-30,1\n2020-01-31,2\n2020-02-03,4\n2020-02-04,3\n2020-04-01,8\n2021-01-04,16\n",
  "b.csv": "Date,y\n2020-01-30,10\n2020-02-03,20\n2020-02-04,\n2020-02-05,40\n2020-04-01,0\n2021-01-04,60\n",
  "monthly.csv": "Date,z\n2020-01-15,5\n2020-02-15,6\n2020-03-15,7\n2020-04-15,8\n",
};
const head = 'data a from "a.csv"\ndata b from "b.csv"\ndata m from "monthly.csv"\n';
const lets = (text) => valuesOf(head + text, { files });
const plain = (values) => Array.from(values, (value) => (Number.isNaN(value) ? null : value));
const valueFor = async (expression) => plain((await lets(`let v = ${expression}`)).v);
const said = async (expression) => {
  const { diagnostics } = await run(`${head}let v = ${expression}`, { files });
  return diagnostics.map(({ severity, code, message, help }) => `${severity} ${code}: ${message} ${help}`).join("\n");
};

describe("resample", () => {
  test.each([
    ['resample(a.x, to: "week")', [2, 3, 8, 16]],
    ['resample(a, to: "week").date', ["2020-01-27", "2020-02-03", "2020-03-30", "2021-01-04"]],
    ['resample(dropna(a), to: "year").Date', ["2020-01-01", "2021-01-01"]],
    ['resample(a, to: "quarter").date', ["2020-01-01", "2020-04-01", "2021-01-01"]],
    ['resample(a.x, to: "month", using: "mean")', [1.5, 3.5, 8, 16]],
    ['resample(a.x, to: "month", using: "first")', [1, 4, 8, 16]],
    ['resample(a.x, to: "month", using: "min")', [1, 3, 8, 16]],
    ['resample(a.x, to: "quarter", using: "max")', [4, 8, 16]],
    ['resample(a.x, to: "year", using: "sum")', [18, 16]],
    ['resample(b.y, to: "month", using: "max")', [10, null, 0, 60]],
    ['resample(dropna(b.y), to: "month", using: "mean")', [10, 30, 0, 60]],
  ])("%s", async (expression, expected) => {
    expect(await valueFor(expression)).toEqual(expected);
  });

  test("makes up no values, and points out periods that have none", async () => {
    expect(await said('resample(m.z, to: "week")')).toMatch(/error H602.*less than one value a week/);
    expect(await said('resample(m.z, to: "day")')).toMatch(/error H602.*less than one value a day/);
    expect(await said('resample(a.x, to: "month")')).toMatch(/warning H608.*9 months.*2020-03-01/);
    expect(await said('resample([1, 2], to: "month")')).toMatch(/error H514/);
  });
});

test.each([
  ["carry_forward(b.y)", [10, 20, 20, 40, 0, 60]],
  ['carry_forward(between(b, from: "2020-02-04", to: "2020-02").y)', [null, 40]],
  ['carry_forward(between(b, to: "2020-02"), calendar: "weekdays").y', [10, 10, 20, 20, 40]],
  ['carry_forward(between(b.y, to: "2020-02"), calendar: "days")', [10, 10, 10, 10, 20, 20, 40]],
])("%s", async (expression, expected) => {
  expect(await valueFor(expression)).toEqual(expected);
});

describe("ranges", () => {
  test.each([
    ['between(a.x, from: "2020-01-31", to: "2020-02")', [2, 4, 3]],
    ['between(a, from: "2020-Q2").x', [8, 16]],
    ['exclude(a.x, from: "2020-02", to: "2020")', [1, 2, 16]],
    ['exclude(diff(a.x), from: "2020-02-03", to: "2020-02-03")', [1, -1, 5, 8]],
    ["year(a)", [2020, 2020, 2020, 2020, 2020, 2021]],
    ["month(a.date)", [1, 1, 2, 2, 4, 1]],
  ])("%s", async (expression, expected) => {
    expect(await valueFor(expression)).toEqual(expected);
  });

  test.each([
    ['between(a.x, from: "2030")', /error H513.*2020-01-30 to 2021-01-04/],
    ['between(a.x, from: "2021", to: "2020")', /error H513.*Swap/],
    ['between(a.x, from: "01/02/2020")', /error H507.*year first/],
    ['exclude(a.x, from: "2030")', /warning H608/],
  ])("%s", async (expression, message) => {
    expect(await said(expression)).toMatch(message);
  });
});

describe("joining", () => {
  test.each([
    ['join("p": a.x, "q": b.y).p', [1, 4, 3, 8, 16]],
    ['join("p": a.x, "q": b.y).q', [10, 20, null, 0, 60]],
    ['join("p": a.x, "q": dropna(b.y), "r": diff(a.x)).date', ["2020-02-03", "2020-04-01", "2021-01-04"]],
    ['join("p": a.x, "q": b.y, keep: "all").p', [1, 2, 4, 3, null, 8, 16]],
    ['join(a, b)["b.y"]', [10, 20, null, 0, 60]],
    ['join("p": resample(a.x, to: "month"), "q": resample(m.z, to: "month")).q', [5, 6, 8]],
    ["undated(a.x) + undated(b.y)", [11, 22, null, 43, 8, 76]],
  ])("%s", async (expression, expected) => {
    expect(await valueFor(expression)).toEqual(expected);
  });

  test("series that share no date", async () => {
    expect(await said("join(a.x, m.z)")).toMatch(/error H513.*resample/);
  });

  test.each([
    "a.x - b.y",
    "log(a.x) / abs(b.y)",
    "if a.x > 2 then b.y else 0",
    "a.x - diff(a.x)",
    "max(a.x, b.y)",
    "subset(a.x, month(b) > 1)",
    'correlation(a.x, between(b, to: "2020-02-03").y)',
    "mean(a.x, by: month(b))",
  ])("%s is never computed by position", async (expression) => {
    expect(await said(expression)).toMatch(/error H604.*do not line up.*join/);
  });
});

test("a price of zero under `log` is pointed out, with its date", async () => {
  expect(await said("log(b.y)")).toMatch(/warning H607.*zero or negative.*2020-04-01.*missing: 0/);
});

test("a joined table's own dates may be missing", async () => {
  const joined = 'let j = join("a": a, "m": m, keep: "all")\nlet v = j["m.Date"][1..2]\nreport "Both" { table j }';
  expect(plain((await lets(joined)).v)).toEqual(["2020-01-15", null]);
});

test("a named condition that always holds is not taken for positions", async () => {
  expect(await said("a.x[up]\nlet up = a.x > 0")).toMatch(/error H606.*subset/);
});

test.each(['Expiry == "2020-03-20"', "month(Expiry) == 3"])(
  "`where:` joins %s with other conditions",
  async (expiry) => {
    const rows = ["02,2020-03-20,100,1", "02,2020-03-20,110,2", "02,2020-06-19,100,3", "03,2020-06-19,100,4"];
    const options = `Date,Expiry,Strike,Price\n${rows.map((row) => `2020-01-${row}\n`).join("")}`;
    const text = `data d from "o.csv" { where: ${expiry} and Strike == 110 and Expiry > date }\nlet v = d.Price`;
    expect(plain((await valuesOf(text, { files: { "o.csv": options } })).v)).toEqual([2]);
  },
);

test.each([
  ["<=", [1, 2]],
  ["==", [2]],
  [">", [3]],
])("times are %s a date in quotes by their day", async (comparison, expected) => {
  const bars = "Date,x\n2020-01-02 09:30,1\n2020-01-03 09:30,2\n2020-01-06 09:30,3\n2020-01-06 10:30,\n";
  const text = `data d from "i.csv" { where: date ${comparison} "2020-01-03" }\nlet v = dropna(d.x)`;
  expect(plain((await valuesOf(text, { files: { "i.csv": bars } })).v)).toEqual(expected);
});

describe("a column of dates", () => {
  test.each([
    'columns("date": b.date, "x": a.x)',
    "line(a.x, x: b.date)",
    "scatter(b.date, a.x)",
    "bars(b.date, a.x)",
    "mean(a.x, by: b.date)",
  ])("is not paired with a series of other dates in %s", async (expression) => {
    expect(await said(expression)).toMatch(/H604.*do not line up/);
    expect(await said(expression.replace("b.date", "a.date"))).not.toContain("error");
    expect(await said(expression.replace("a.x", "undated(a.x)"))).not.toContain("error");
  });

  test("goes with the rows of its own table, whatever dates it holds", async () => {
    const files = { "r.csv": "date,x,released\n2020-01-01,1,2020-02-07\n2020-02-01,2,2020-03-06\n" };
    const text = `data r from "r.csv"
      let late = between(r, from: "2020-02")
      let all = columns("on": r.released[1..2], "x": r.x).on
      let some = columns("on": late.released, "x": late.x).on`;
    expect(await valuesOf(text, { files })).toMatchObject({ all: ["2020-02-07", "2020-03-06"], some: ["2020-03-06"] });
  });
});

test("carrying a month's close back to its first days is pointed out, and `lag` is the way out", async () => {
  const monthly = 'resample(m.z, to: "month")';
  expect(await said(`carry_forward(${monthly}, calendar: "days")`)).toMatch(/warning H608.*not known until.*`lag/);
  const lagged = `carry_forward(lag(${monthly}), calendar: "days")`;
  expect(await said(lagged)).not.toContain("H608");
  expect(await valueFor(`between(${lagged}, from: "2020-02-29", to: "2020-03-01")`)).toEqual([5, 6]);
});

test("a comparison of numbers with text says what to do with the quotes", async () => {
  expect(await said('a.x == "1"')).toMatch(/H601.*Drop the quotes: write 1\./);
  expect(await said('["7", "A"] == 7')).toMatch(/H601.*Put the number in quotes: write "7"\./);
});
