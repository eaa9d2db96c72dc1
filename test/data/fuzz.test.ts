import fc from "fast-check";
import { expect, test } from "vitest";
import { describeSource } from "../../src/data/describe.js";
import { readTable } from "../../src/data/index.js";
import { HamletError } from "../../src/language/problem.js";
import { bytesOf, read, workbook } from "./support.js";

const settings = { seed: 1, numRuns: process.env.HAMLET_SLOW ? 6000 : 300 };

function diagnosed(error) {
  if (!(error instanceof HamletError)) throw error;
  expect(error.problem.message + error.problem.help).not.toMatch(/undefined|\[object|\p{Cc}/u);
}

/** A table whose dates ascend and whose columns are of one length, or a diagnostic. */
async function survives(file, options = {}) {
  const bytes = bytesOf(file);
  await describeSource({ bytes, name: "f", sha256: "" }, "f", options).catch(diagnosed);
  const result = await readTable(bytes, "f", options).catch(diagnosed);
  if (!result) return;
  const { dates, columns } = result.table;
  expect(dates?.every((date, i) => Number.isFinite(date) && !(date <= dates[i - 1])) ?? true).toBe(true);
  for (const column of columns.slice(0, 20))
    try {
      const { values } = column.read();
      expect([values.length, values.includes(Infinity as never)]).toEqual([result.summary.rows, false]);
    } catch (error) {
      diagnosed(error);
    }
}

const cell = fc.constantFrom(
  ...'Date|Year|Month|Time|Close|__proto__|||1|2|12|2019|2020|2021|201912|20200113|1.5|1,5|1.234|-999|1e999|NA|#|####|Total|Jan|"|\u001b[2J|09:30|2020-01-13|2020-01-14|2020-02-30|01/02/03|13/01/2020|2020Q1|2020M01|2020-W53|Jan-20|0000-00-00|9999-12-31 23:59-12:00|43843|1578873600|99999999999999999|5%|$1'.split(
    "|",
  ),
);
const options = fc.record(
  {
    dates: fc.constantFrom("dmy", "ymd", "ym", "my", "yq", "y", "excel", "unix", "none"),
    header: fc.integer({ min: 0, max: 4 }),
    table: fc.integer({ min: 1, max: 3 }),
    date_column: fc.constantFrom(1, 2, 0.5, "Date"),
    duplicates: fc.constantFrom("first", "last"),
    from: fc.constant("2020"),
  },
  { requiredKeys: [] },
);
const someOptions = fc.oneof(fc.constant({}), options);
const grid = fc.array(fc.array(cell, { maxLength: 5 }), { maxLength: 8 });

test("any bytes", () =>
  fc.assert(
    fc.asyncProperty(fc.uint8Array({ maxLength: 200, size: "max" }), (bytes) => survives(bytes)),
    settings,
  ));

test("any grid of likely cells, under any options", () =>
  fc.assert(
    fc.asyncProperty(grid, fc.constantFrom(",", ";", "\t", " "), someOptions, (rows, separator, given) =>
      survives(rows.map((row) => row.join(separator)).join("\n"), given),
    ),
    { ...settings, numRuns: 2 * settings.numRuns },
  ));

test("any JSON", () => {
  const records = fc.array(fc.dictionary(cell, fc.oneof(cell, fc.double()), { maxKeys: 3 }));
  const json = fc.oneof(
    fc.jsonValue({ maxDepth: 4 }),
    grid,
    records,
    fc.dictionary(cell, fc.oneof(grid, records, fc.array(cell))),
  );
  return fc.assert(
    fc.asyncProperty(json, someOptions, (value, given) => survives(JSON.stringify(value), given)),
    settings,
  );
});

test("damaged files", () => {
  const files = [
    workbook({
      A: [
        ["Date", "x"],
        [{ serial: 43843 }, 1.5],
        [{ serial: 1e12 }, 2],
      ],
    }),
    bytesOf('Title\n\nDate;Close\n13.01.2020;"1.234,5"\n14.01.2020;2,5\n15.01.2020;.\n\nYear;x\n2019;1\n'),
  ];
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 });
  return fc.assert(
    fc.asyncProperty(fc.constantFrom(...files), damage, (file, changes) => {
      const bytes = Uint8Array.from(file);
      for (const [position, byte] of changes) bytes[position % bytes.length] = byte;
      return survives(bytes);
    }),
    settings,
  );
});

test.each([
  ["one long number", "1".repeat(300_000)],
  ["one long line", "1,".repeat(20_000)],
  ["spaces", `a${" ".repeat(300_000)}b\n1\n`],
  ["quotes", '"'.repeat(300_001)],
  ["brackets", "[".repeat(100_000) + "]".repeat(100_000)],
  ["titles", `${"A title,and more\n".repeat(20_000)}Date,x\n2020-01-13,1\n`],
  [
    "tables without numbers",
    `Date,x\n2020-01-13,1\n`.replace("1\n", "\n") + "\nDay,y\n2020-01-13,\n\nDate,z\n2020-01-14,\n".repeat(300),
  ],
])("%s without end", (_, file) => survives(file));

test("a table is read back exactly or refused, however it is spelled", () => {
  const two = (number) => String(number).padStart(2, "0");
  const spellings = [
    (y, m, d) => `${y}-${two(m)}-${two(d)}`,
    (y, m, d) => `${d}/${m}/${y}`,
    (y, m, d) => `${m}/${d}/${y}`,
    (y, m, d) => `${two(d)}.${two(m)}.${two(y % 100)}`,
    (y, m, d) => `${m}/${d}/${two(y % 100)}`,
    (y, m, d) => `${two(d)}/${two(m)}/${two(y % 100)}`,
    (y, m, d) => `${two(y % 100)}/${two(m)}/${two(d)}`,
    (y, m, d) => `${y}${two(m)}${two(d)}`,
  ];
  const table = fc.record({
    start: fc.nat(20_000),
    step: fc.constantFrom(1, 7, 30, 91),
    cents: fc.array(fc.integer({ min: -90_000, max: 200_000_000 }), { minLength: 3, maxLength: 40 }),
    spelling: fc.nat(spellings.length - 1),
    marks: fc.constantFrom(["", "."], [",", "."], ["", ","], [".", ","], [" ", ","]),
    separator: fc.constantFrom(",", ";", "\t"),
    newestFirst: fc.boolean(),
  });
  return fc.assert(
    fc.asyncProperty(table, async ({ start, step, cents, spelling, marks, separator, newestFirst }) => {
      const dates = cents.map((_, i) => new Date(86_400_000 * (start + i * step)).toISOString().slice(0, 10));
      const rows = cents.map((amount, i) => {
        const [whole, fraction] = (amount / 100).toFixed(2).split(".");
        const number = whole.replace(/\B(?=(\d{3})+$)/g, marks[0]) + marks[1] + fraction;
        const [y, m, d] = dates[i].split("-").map(Number);
        return `${spellings[spelling](y, m, d)}${separator}${number.includes(separator) ? `"${number}"` : number}\n`;
      });
      const file = `Date${separator}x\n${(newestFirst ? rows.reverse() : rows).join("")}`;
      const result = await read(file, "x").catch((error) => void expect(error.problem.code).toBe("H510"));
      if (result) expect([result.dates, result.values], file).toEqual([dates, cents.map((amount) => amount / 100)]);
    }),
    settings,
  );
});
