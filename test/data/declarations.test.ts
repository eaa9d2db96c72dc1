import { createHash } from "node:crypto";
import { join } from "node:path";
import { Command } from "commander";
import iconv from "iconv-lite";
import { describe, expect, test, vi } from "vitest";
import { addDataCommand } from "../../src/cli/data.js";
import { folderWith, run, valuesOf } from "../support/scenario.js";
import { workbook } from "./support.js";

const long =
  "Date,Country,Exchange rate,Code\n2020-01,Japan,109,1\n2020-02,Japan,110,1\n2020-01,Côte d'Ivoire,591,2\n2020-02,Côte d'Ivoire,601,2\n";
const files = {
  "fx.csv": long,
  "prices.csv": "Title\n\nDate;Close\n14.01.2020;0\n13.01.2020;1,5\n03.02.2020;2,5\n",
  "book.xlsx": workbook({ A: [["x"], [1]], B: [["x"], [2]] }),
};
const rates = async (options, more = "") => [
  ...(await valuesOf(`data fx from "fx.csv" {\n${options}\n}\nlet v = fx["exchange rate"]\n${more}`, { files })).v,
];
const said = async (text, options = {}) =>
  (await run(text, { files, ...options })).diagnostics
    .map(({ code, line, message, help }) => `${line} ${code}: ${message} ${help}`)
    .join("\n");

describe("where:", () => {
  test.each([
    ['Country == "Japan"', [109, 110]],
    ['country != "Japan"', [591, 601]],
    ['"Japan" == Country', [109, 110]],
    ['Code == 2 and date >= "2020-02-01"', [601]],
    ['Code == 1 and Date < "2020-02-01"', [109]],
    ['"Exchange rate" > 200', [591, 601]],
    ['not (Country == "Japan") and month(date) == 1', [591]],
  ])("%s", async (condition, expected) => {
    expect(await rates(`where: ${condition}`)).toEqual(expected);
  });

  test("compares with the scenario's own names, even one that a column has too", async () => {
    expect(await rates("where: country == wanted", 'let wanted = "Japan"\nlet country = 1')).toEqual([109, 110]);
    expect(await rates("where: Country == country", 'let country = "Japan"')).toEqual([109, 110]);
  });

  test.each([
    ["", /1 H512: fx.csv, line 4.*where: Country == "Japan"/],
    ['{ where: Country == "japan" }', /1 H513.*"Japan" and "Côte d'Ivoire"/],
    ['{ where: Land == "Japan" }', /1 H606.*"Country"/],
    ["{ where: Country == Japan }", /1 H606.*no column "Japan"/],
    ['{ where: "Japan" }', /1 H601/],
    ['{ where: Code == "1" }', /1 H601/],
  ])("%s is explained", async (options, message) => {
    expect(await said(`data fx from "fx.csv" ${options}\nlet v = fx.Code`)).toMatch(message);
  });
});

describe("declarations", () => {
  test("options, columns and dates", async () => {
    const text = `data p from "prices.csv" { missing: [0, -1]\n to: "2020-01" }
      data w from "book.xlsx" { sheet: "B" }
      let close = column(p, 2)
      let days = p.date
      let x = first(w.x)`;
    const { close, days, x } = await valuesOf(text, { files });
    expect([close[0], Number.isFinite(close[1]), days, x]).toEqual([1.5, false, ["2020-01-13", "2020-01-14"], 2]);
  });

  test("a missing value stops a statistic, and its line is given", async () => {
    expect(await said('data p from "prices.csv" { missing: 0 }\nlet v = mean(p.Close)')).toMatch(/^2 .*line 4.*dropna/);
  });

  test("the user's own file stands in for a pinned one", async () => {
    const own = join(folderWith(files), "prices.csv");
    const text = `data p from "https://example.org/p.csv" { sha256: "${"0".repeat(64)}" }\nlet v = last(p.Close)`;
    expect((await valuesOf(text, { data: { p: own }, offline: true })).v).toBe(2.5);
    expect(await said(text, { data: { q: own }, offline: true })).toMatch(/`q`|"q"/);
  });

  test.each(["utf8", "utf16le", "win1252"])("a scenario saved on Windows in %s", async (encoding) => {
    const text = `data fx from ".\\\\fx.csv" {\r\n  where: Country == "Côte d'Ivoire"\r\n}\r\nlet v = last(column(fx, 3))\r\n`;
    expect((await valuesOf(iconv.encode(text, encoding, { addBOM: true }), { files })).v).toBe(601);
  });
});

test("signs pasted from a PDF are accepted, or named", async () => {
  const text = "data fx from “fx.csv” { where: Code ≤ 1 }\nlet v = −1.5\u00a0× first(column(fx, 3))";
  expect((await valuesOf(text, { files })).v).toBe(-163.5);
  expect(await said("data fx from ‘fx.csv’")).toMatch(/U\+2018/);
});

describe("hamlet data", () => {
  async function shown(file, ...flags) {
    const folder = folderWith(files);
    const write = vi.spyOn(process.stdout, "write").mockImplementation(() => true);
    try {
      const program = new Command();
      addDataCommand(program);
      await program.parseAsync(["data", join(folder, file), ...flags], { from: "user" });
      return write.mock.calls.map(([text]) => text).join("");
    } finally {
      write.mockRestore();
    }
  }

  test("lists the series of a long table", async () => {
    expect(await shown("fx.csv")).toMatch(/2020-02-01, monthly.*by "Country": "Japan" and "Côte d'Ivoire"/s);
  });

  test("shows what was understood", async () => {
    const text = await shown("prices.csv");
    for (const fact of [
      /separator: semicolon/,
      /Header +line 3/,
      /day first/,
      /2020-01-13 to 2020-02-03, daily/,
      /Gaps +1: 2020-01-14 to 2020-02-03/,
      /Skipped +line 1 \(1 row\): title/,
      /2 +Close +numbers +3 +0 +1 +1.5 +2.5/,
      createHash("sha256").update(files["prices.csv"]).digest("hex"),
    ])
      expect(text).toMatch(fact);
  });

  test.each([
    [["fx.csv"], "column(fx, 3)", 110],
    [["prices.csv", "--missing", "0", "--missing", "2.5", "--from", "2020"], "dropna(prices.Close)", 1.5],
    [["book.xlsx", "--sheet", "2"], "book.x", 2],
  ])("prints a declaration that runs: %s", async ([file, ...flags], series, expected) => {
    const { declaration } = JSON.parse(await shown(file, ...flags, "--json"));
    expect((await valuesOf(`${declaration}\nlet v = last(${series})`)).v).toBe(expected);
  });
});
