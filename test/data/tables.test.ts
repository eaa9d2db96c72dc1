import { gzipSync } from "node:zlib";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { dataLimits } from "../../src/data/limits.js";
import { decodeSource } from "../../src/data/text.js";
import { read, refusal, workbook, zipped } from "./support.js";

const expected = "2020-01-13=1234.5 2020-01-14=-0.25 2020-01-15=NaN 2020-01-16=7";
const plain = "Date,Close\n2020-01-13,1234.5\n2020-01-14,-0.25\n2020-01-15,\n2020-01-16,7\n";
const column = (cells) => `Date\tx\n${cells.map((cell, i) => `2020-01-${13 + i}\t${cell}\n`).join("")}`;

describe("one table, saved in every way", () => {
  const encodings = [
    ["utf8", false],
    ["utf8", true],
    ["utf16le", false],
    ["utf16le", true],
    ["utf16be", false],
    ["utf16be", true],
    ["win1252", false],
  ] as const;
  const spellings = [(d) => `2020-01-${d}`, (d) => `${d}.01.2020`, (d) => `1/${d}/20`, (d) => `Jan ${d}, 2020`];
  const numbers = [
    ["1234.5", "-0.25", "", "7"],
    ["1.234,50", "-0,25", "#NV", "7,00"],
    ["€1,234.50", "(€0.25)", "n/a", "€7"],
  ];

  test.each(encodings)("%s, with a mark: %s", async (encoding, addBOM) => {
    let turn = 0;
    for (const separator of [",", ";", "\t"])
      for (const spell of spellings)
        for (const cells of numbers) {
          const rows = [["Date", " Clôture € "], ...cells.map((cell, i) => [spell(13 + i), cell])];
          const line = (row) => row.map((cell) => (cell.includes(separator) ? `"${cell}"` : cell)).join(separator);
          const text = rows.map(line).join(["\n", "\r\n", "\r", "\r\r\n"][turn++ % 4]);
          const { pairs, warnings } = await read(iconv.encode(text, encoding, { addBOM }), "CLÔTURE €");
          expect({ text, pairs, warnings }).toEqual({ text, pairs: expected, warnings: [] });
        }
  });

  test.each([
    ["win1251", "Дата", "Цена закрытия"],
    ["shift_jis", "日付", "終値の調整後"],
    ["gbk", "日期", "收盘价"],
  ])("%s is a guess, which is said, and `encoding:` settles", async (encoding, date, close) => {
    const bytes = iconv.encode(plain.replace("Date,Close", `${date},${close}`), encoding);
    const guessed = await read(bytes, 2);
    expect([guessed.pairs, guessed.warnings[0]?.help]).toEqual([expected, expect.stringContaining("encoding:")]);
    expect((await read(bytes, close, { encoding: encoding.replace("win", "windows-") })).warnings).toEqual([]);
  });

  test.each([
    ["titles", `Daily prices\nSource: an exchange, 2020\n\n${plain}`],
    ["a dated title", `2020-02-01\n\n${plain}`],
    ["a dated title, padded", `2020-02-01,\n,\n${plain}`],
    ["a title with a number", `Rows,4\n${plain}`],
    ["comments", `# it's "raw\n${plain}# end\n`],
    ["a units row", plain.replace("\n", "\n,USD\n")],
    ["blank rows", plain.replaceAll("\n", "\n\n,\n")],
    ["a footer", `${plain}\nSource: an exchange\n1) Provisional, see note 2\n`],
    ["a total", `${plain}Total,1241.25\n`],
    ["a second table", `${plain}\nYearly\nDate,Close\n2019,5\n2020,6\n`],
    ["a repeated header", plain.replace("2020-01-15", "Date,Close\n2020-01-15")],
    ["a short row", plain.replace("15,", "15")],
    ["trailing separators", plain.replaceAll("\n", ",,\n")],
    ["an empty first column", plain.replace(/^(?=.)/gm, ",")],
    ["Excel's sep line", `sep=;\n${plain.replaceAll(",", ";")}`],
    ["whole lines in quotes", plain.replace(/^.+$/gm, '"$&"')],
    ["rows in no order", "Date,Close\n2020-01-16,7\n2020-01-13,1234.5\n2020-01-15,\n2020-01-14,-0.25"],
    ["gzip", gzipSync(plain)],
    ["zip", zipped({ "prices.csv": plain })],
  ])("with %s", async (_, file) => {
    expect((await read(file, "close")).pairs).toBe(expected);
  });

  test("with no header, the first row is data", async () => {
    expect((await read(plain.replace("Date,Close\n", ""), 2)).pairs).toBe(expected);
    expect((await read(",0\n1.5,0\n2.5,1\n", 1)).pairs).toBe("NaN 1.5 2.5");
    expect((await read(",0\n0,1.5\n1,2.5\n", 2)).pairs).toBe("1.5 2.5");
    expect((await read("1.5\n2.5\n", 1)).values).toEqual([1.5, 2.5]);
  });

  test("`table:` reads the second table, and the summary says what was skipped", async () => {
    const file = `Title\n${plain}\nDate,Close\n2019,5\n2020,6\n`;
    expect((await read(file, "Close", { table: 2 })).pairs).toBe("2019-01-01=5 2020-01-01=6");
    expect((await read(file, "Close")).summary.skipped).toEqual([
      { place: "line 1", rows: 1, why: "title" },
      { place: "line 8 to line 10", rows: 3, why: "another table, which `table: 2` reads" },
    ]);
  });

  test("years, quarters and months in one column are three tables under one header", async () => {
    const file = "Title,CPI\nUnit,%\n2018,1\n2019,2\n2018 Q4,3\n2019 Q1,4\n2018 DEC,5\n2019 JAN,6\n";
    expect((await read(file, "CPI")).warnings[0].help).toContain("table: 2");
    const tables = await Promise.all([1, 2, 3].map((table) => read(file, "CPI", { table })));
    expect(tables.map(({ pairs }) => pairs)).toEqual([
      "2018-01-01=1 2019-01-01=2",
      "2018-10-01=3 2019-01-01=4",
      "2018-12-01=5 2019-01-01=6",
    ]);
    expect(tables.flatMap(({ warnings }) => warnings)).toEqual([]);
  });

  test.each([
    [
      "a note that looks like a header",
      plain.replace("2020-01-15", "\nNote,rebased\n2020-01-15"),
      /line 4: another table/,
    ],
    ["a first row without a date", plain.replace("2020-01-13", ""), /line 2: the row "1234.5" is not part/],
    ["a first row with words for a date", plain.replace("2020-01-13", "today"), /line 2: the row "today 1234.5"/],
    ["a last row without a date", plain.replace("2020-01-16", "today"), /line 5: the row "today 7" is not part/],
  ])("rows are not lost unsaid after %s", async (_, file, message) => {
    expect((await read(file, "Close")).warnings[0].message).toMatch(message);
  });

  test("currencies are names under a title", async () => {
    expect((await read("Source,A bank\nDate,USD\n2020-01-13,1.1\n", "USD")).values).toEqual([1.1]);
  });

  test("without dates, a missing value keeps its place", async () => {
    expect((await read("x\n1.5\n\n2.5\nNA\n3\n", "x")).pairs).toBe("1.5 NaN 2.5 NaN 3");
    expect((await read("x,y\n1.5,1\n,\n2.5,2\n3,3\n", "x")).warnings[0].message).toMatch(/line 3: an empty row/);
    expect((await read("Kurs\n1,5\n2,25\n", "Kurs")).values).toEqual([1.5, 2.25]);
  });
});

describe("numbers", () => {
  test.each([
    [
      ["1 234,5", "1\u202f000"],
      [1234.5, 1000],
    ],
    [
      ["1'234.5", "1’000"],
      [1234.5, 1000],
    ],
    [
      ["1.234", "1.234.567"],
      [1234, 1234567],
    ],
    [
      ["1,234", "0,5"],
      [1.234, 0.5],
    ],
    [
      ["−1.5", "2.5-", "+3"],
      [-1.5, -2.5, 3],
    ],
    [
      ["1.5%", "-0.25 %"],
      [1.5, -0.25],
    ],
    [
      ["1.5K", "2M", "1.1B"],
      [1500, 2e6, 1.1e9],
    ],
    [
      ["1,5E-03", "2E+2"],
      [0.0015, 200],
    ],
    [
      ["-$1.50", "$-2"],
      [-1.5, -2],
    ],
    [
      ["1455.219970703125", "0.30000000000000004"],
      [1455.219970703125, 0.30000000000000004],
    ],
    [
      ["1", "NA", "null", ".", "…", "#N/A", "-", "NaN"],
      [1, ...Array(7).fill(Number.NaN)],
    ],
  ])("%j", async (cells, values) => {
    expect((await read(column(cells), "x")).values).toEqual(values);
  });

  test.each([
    [["1.234", "2.345"], /H510: prices.csv, line 2: "1.234".*may be 1.234 or 1234.*decimal:/],
    [["1.5", "2,5"], /H511: prices.csv, line 3: "2,5"/],
    [["1.5", "closed", "2"], /H511: prices.csv, line 3.*missing: "closed"/],
    [["1.5", "01. Feb", "2"], /H511: prices.csv, line 3/],
    [["1.5", "0x10", "2"], /H511/],
    [["1.5", "inf", "2"], /H511/],
    [["1.5", "1e999", "2"], /H511/],
    [["$1.5", "€2.5"], /H511.*one unit/],
    [["1.5%", "0.02"], /H511.*one unit/],
    [["1.5", "-999", "2"], /H510: prices.csv, line 3.*missing: -999/],
  ])("refuses %j", async (cells, message) => {
    expect(await refusal(read(column(cells), "x"))).toMatch(message);
  });

  test("`decimal:` and `missing:` settle them", async () => {
    expect((await read(column(["1.234"]), "x", { decimal: "," })).values).toEqual([1234]);
    expect((await read(column(["1.5", "Closed"]), "x", { missing: "closed" })).values).toEqual([1.5, Number.NaN]);
    expect((await read(column(["1.5", "0.0"]), "x", { missing: 0 })).values).toEqual([1.5, Number.NaN]);
  });
});

describe("workbooks", () => {
  const rows = [
    ["Prices"],
    [],
    ["Date", "Close"],
    [{ serial: 43843 }, 1234.5],
    [{ serial: 43844 }, -0.25],
    [{ serial: 43845 }, { error: "#N/A" }],
    [{ serial: 43846 }, "7"],
  ];

  test("the sheet with the data is found", async () => {
    const { pairs, warnings } = await read(workbook({ Notes: [["Read me"]], Prices: rows }), "Close");
    expect([pairs, warnings]).toEqual([expected, []]);
  });

  test("dates that count from 1904", async () => {
    const file = workbook(
      {
        Mac: [
          ["Date", "x"],
          [{ serial: 43843 - 1462 }, 1],
        ],
      },
      { from1904: true },
    );
    expect((await read(file, "x")).pairs).toBe("2020-01-13=1");
  });

  test("several sheets", async () => {
    const file = workbook({ Old: rows, New: [...rows.slice(0, 3), ["2021-01-13", 5], ["2021-01-14", 6]] });
    expect((await read(file, "Close")).warnings[0].message).toContain('"Old" was read, and not "New"');
    for (const sheet of ["new ", 2]) expect((await read(file, "Close", { sheet })).values).toEqual([5, 6]);
    expect(await refusal(read(file, 1, { sheet: "Newer" }))).toMatch(/H507.*"Old" and "New"/);
  });

  test("a message gives the sheet's own row number", async () => {
    const file = workbook({ Prices: [[], ...rows, [{ serial: 43847 }, "oops"]] });
    expect(await refusal(read(file, "Close"))).toMatch(/H511: prices.csv, row 9: "oops"/);
  });
});

describe("refusals", () => {
  test.each([
    ["an unquoted thousands comma", plain.replace("1234.5", "1,234.5"), /H508: prices.csv, line 2/],
    ["unquoted decimal commas", "Date,Close\n2020-01-13,1,5\n2020-01-14,2,5\n", /H508: prices.csv, line 2/],
    ["unquoted decimal commas without dates", "Open,Close\n1,5,7\n2,5,9\n3,5,9\n", /H508: prices.csv, line 2/],
    ["an open quote", plain.replace("-0.25", '"-0.25'), /H508: prices.csv, line 3/],
    ["a wrong name", plain.replace("Close", "Last"), /H606.*"Date" and "Last"/],
    ["a name twice", "Date,Close,Close\n2020-01-13,1,2\n", /H606.*2 columns/],
    [
      "series with their own dates",
      "Date,Open,Date,Close\n2020-01-13,1,2020-01-14,2\n2020-01-14,1,2020-01-15,2\n",
      /H509.*date_column: 3/,
    ],
    [
      "series with their own dates under other names",
      "DAX date,Open,MIB date,Close\n2020-01-13,1,2020-01-13,2\n2020-01-14,1,2020-01-15,2\n",
      /H509.*date_column: 3/,
    ],
    ["a dividend among the prices", "Date,Close\n2020-01-14,5\n2020-01-14,0.77 Dividend\n", /H512: prices.csv, line 3/],
    ["nothing", " \n", /H506.*empty/],
    ["only a header", "Date,Close\n", /H506.*no rows/],
    ["a web page", "<!DOCTYPE html><html>", /H506.*web page/],
    ["an old workbook", Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0xa1), /H506.*\.xlsx/],
    ["half a workbook", workbook({ A: [[1]] }).subarray(0, 300), /H506.*damaged/],
    ["broken JSON", '[{"date": "2020-01-13",\n"close" 1}]', /H506: prices.csv, line 2/],
    ["too many bytes", new Uint8Array(dataLimits.byte + 1), /H505.*250,000,000 bytes/],
    ["too many lines", "1\n".repeat(dataLimits.line + 1), /H505.*5,000,000 lines/],
  ])("%s", async (_, file, message) => {
    expect(await refusal(read(file, "Close"))).toMatch(message);
  });

  test("a row that lacks a cell is pointed out", async () => {
    const { warnings } = await read("Date,Open,Close\n2020-01-13,1,2\n2020-01-14,3\n2020-01-15,4,5\n", "Open");
    expect(warnings[0].message).toMatch(/line 3: the row has only 2 of 3 cells/);
  });

  test("`duplicates:` keeps one row of a date", async () => {
    const file = "Date,x\n2020-01-13,1\n2020-01-13,2\n2020-01-14,3\n";
    expect((await read(file, "x", { duplicates: "first" })).values).toEqual([1, 3]);
    expect((await read(file, "x", { duplicates: "last" })).values).toEqual([2, 3]);
  });
});

test.each(["utf8", "utf16le", "utf16be", "win1252"])("a scenario saved on Windows in %s reads the same", (encoding) => {
  const text = 'let café = 1\nlet price = "€"\n';
  for (const addBOM of [true, false])
    expect(decodeSource(iconv.encode(text.replaceAll("\n", "\r\n"), encoding, { addBOM }))).toBe(text);
});

describe("codes and labels", () => {
  const file = (code) => `Date;x\n2020-01-02;1,5\n2020-01-03;${code}\n2020-01-06;0\n`;

  test("a code with a decimal comma is missing when `missing:` spells it so", async () => {
    expect((await read(file("-99,9"), "x", { missing: "-99,9" })).values).toEqual([1.5, Number.NaN, 0]);
    expect((await read(file("2"), "x", { missing: " " })).values).toEqual([1.5, 2, 0]);
  });

  test("listing one code does not vouch for another", async () => {
    expect(await refusal(read(file("-999"), "x", { missing: 0 }))).toMatch(/H510.*\[0, -999\].*\["0", ""\]/);
    const missing = { kind: "texts", values: ["0", ""] };
    expect((await read(file("-999"), "x", { missing })).values).toEqual([1.5, -999, Number.NaN]);
  });

  test("maturities are text, and millions are numbers", async () => {
    const text = "Date,Tenor,Volume\n2020-01-02,1M,1M\n2020-01-03,3M,3M\n2020-01-06,10Y,10K\n";
    expect((await read(text, "Tenor")).values).toEqual(["1M", "3M", "10Y"]);
    expect((await read(text, "Volume")).values).toEqual([1e6, 3e6, 1e4]);
    const months = "Date,Tenor,Volume\n2020-01-02,1M,1M\n2020-01-03,3M,3M\n2020-01-06,18M,17M\n";
    expect((await read(months, "Tenor")).values).toEqual(["1M", "3M", "18M"]);
    expect((await read(months, "Volume")).values).toEqual([1e6, 3e6, 17e6]);
  });
});

test("CRSP's codes are not taken for returns", async () => {
  const returns = column(["-66.0", "0.01", "-99.0", "-0.02"]);
  expect(await refusal(read(returns, "x"))).toMatch(/H510.*line 4.*`missing: \[-99, -66\]`/);
  expect((await read(returns, "x", { missing: "" })).values).toEqual([-66, 0.01, -99, -0.02]);
  expect((await read(column(["-66", "12", "-30"]), "x")).values).toEqual([-66, 12, -30]);
});

test("a CUSIP is text, although it may look like a power of ten", async () => {
  for (const codes of [["29273E10"], ["59491810", "29273E10"], ["594918104", "38259P508"]])
    expect((await read(column(codes), "x")).values).toEqual(codes);
  expect((await read(column(["59491810", "1.25E+10"]), "x")).values).toEqual([59491810, 1.25e10]);
});

test("a header of ranks starts another table", async () => {
  const months = Array.from({ length: 24 }, (_, i) => 192701 + 100 * Math.floor(i / 12) + (i % 12));
  const table = (title, x) => `${title}\n,Lo 10,2,3,Hi 10\n${months.map((m) => `${m},0.5,${x},1.5,2.5\n`).join("")}\n`;
  const file = table("Value weighted", 1.5) + table("Equal weighted", 2.5);
  expect((await read(file, "2")).values).toEqual(months.map(() => 1.5));
  expect((await read(file, "2", { table: 2 })).values).toEqual(months.map(() => 2.5));
});

test("a dividend's row is not another series", async () => {
  const file =
    "Date,Open,Close\n2024-02-12,8.4,7.1\n2024-02-09,0.24 Dividend,\n2024-02-09,8.6,8.8\n2024-02-08,9.3,8.3\n";
  const said = await refusal(read(file, "Open"));
  expect(said).toMatch(/H512.*"last" drops line 3/);
  expect(said).not.toContain("Open ==");
  expect((await read(file, "Open", { duplicates: "last" })).values).toEqual([9.3, 8.6, 8.4]);
});
