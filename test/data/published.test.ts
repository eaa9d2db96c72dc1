import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { runScenario } from "../../src/index.js";
import { columnNamed } from "../../src/values/columns.js";
import { expectSound, root } from "../support/scenario.js";
import { read, refusal } from "./support.js";

const folder = process.env.HAMLET_DATA?.split(delimiter).find((one) => existsSync(join(one, "wild/expected.json")));
const file = (name) => readFileSync(join(folder, name));
const ends = ({ dates, values }) => {
  const present = values.flatMap((value, i) => (Number.isNaN(value) ? [] : [[dates[i], value]]));
  return { valid: present.length, first: present[0], last: present.at(-1) };
};

describe.skipIf(!folder)("files as providers publish them (needs HAMLET_DATA)", () => {
  test("each gives its expected values with no options and no warning", async () => {
    const cases = JSON.parse(file("wild/expected.json").toString());
    expect(cases.length).toBeGreaterThan(0);
    for (const { file: name, column, ...expected } of cases) {
      const result = await read(file(`wild/${name}`), column);
      expect({ name, ...ends(result), warnings: result.warnings }).toEqual({ name, ...expected, warnings: [] });
    }
  });

  test("the long table of exchange rates needs `where:`", async () => {
    expect(await refusal(read(file("fx_monthly.csv"), 3))).toMatch(/H512.*where: Country == "Australia"/);
    const where = (table) => Float64Array.from(columnNamed(table, "country").values, (name) => +(name === "Australia"));
    expect(ends(await read(file("fx_monthly.csv"), "exchange rate", { where })).first).toEqual(["1971-01-01", 0.8944]);
  });

  test("the World Bank's workbook", async () => {
    const gold = await read(file("worldbank_pinksheet_monthly.xlsx"), "Gold", { sheet: "Monthly Prices" });
    expect(gold.warnings).toEqual([]);
    // As openpyxl reads them.
    expect(ends(gold)).toEqual({ valid: 798, first: ["1960-01-01", 35], last: ["2026-06-01", 4228] });
    expect(columnNamed(gold.table, "Crude oil, WTI").values[0]).toBeNaN();
  });

  test("Shiller's zeros are missing once the user says so", async () => {
    expect(ends(await read(file("shiller_monthly.csv"), "PE10", { missing: 0 })).first[0]).toBe("1881-01-01");
  });

  test("a file with neither header nor dates", async () => {
    const { values, dates } = await read(file("kim_nelson_clark1989.csv"), 1);
    expect([values.length, values[0], values.at(-1), dates]).toEqual([195, 1239.5, 5544.600098, undefined]);
  });
});

test.skipIf(!folder)(
  "the DAX and FTSE MIB give the statistics that pandas and SciPy give (needs HAMLET_DATA)",
  async () => {
    const scenario = join(root, "scenarios/european-indices.ham");
    const { values } = expectSound(await runScenario(scenario, { jobs: 1, cache: false, write: false, offline: true }));
    const expected = {
      our_mib: [-0.086, 0.1087, 1.0357, 8.2138, 3.1919],
      our_dax: [-0.0887, 0.108, 1.1339, 7.1519, 3.0654],
      traded_mib: [-0.086, 0.1087, 1.0496, 8.108, 3.1815],
      traded_dax: [-0.0887, 0.108, 1.1639, 6.974, 3.042],
    };
    for (const [name, figures] of Object.entries(expected))
      expect(values[name].slice(0, 5)).toEqual(figures.map((figure) => expect.closeTo(figure, 4)));
  },
);
