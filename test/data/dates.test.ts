import { describe, expect, test } from "vitest";
import { read, refusal } from "./support.js";

const file = (cells, name = "Date") =>
  `${name};x\n${cells
    .split("|")
    .map((cell, i) => `${cell};${i + 1}\n`)
    .join("")}`;
const datesOf = async (cells, options = {}) => (await read(file(cells), "x", options)).dates?.join(" ");

describe("spellings of a day", () => {
  test.each([
    "1999-12-31|2000-01-03",
    "1999/12/31|2000/1/3",
    "1999.12.31|2000.01.03",
    "19991231|20000103",
    "1999-12-31T00:00:00Z|2000-01-03T00:00:00Z",
    "1999-12-31 23:30:00-05:00|2000-01-03 23:30:00-05:00",
    "1999-12-31T00:00:00.000+0900|2000-01-03T00:00:00.000+0900",
    "12/31/1999 4:00 PM|1/3/2000 1:00 PM",
    "31/12/1999|03/01/2000",
    "12/31/1999|1/3/2000",
    "31.12.1999|3.1.2000",
    "31-12-1999|03-01-2000",
    "31.12.99|03.01.00",
    "12/31/99|01/03/00",
    "31/12/99|03/01/00",
    "31-Dec-99|03-Jan-00",
    "31DEC1999|03JAN2000",
    "Dec 31, 1999|Jan 3, 2000",
    "Friday, December 31, 1999|Monday, January 3, 2000",
    "31st December 1999|3rd January 2000",
    "31. Dezember 1999|3. Januar 2000",
    "31 déc. 1999|3 janv. 2000",
    "31 de diciembre de 1999|3 de enero de 2000",
    "1999年12月31日|2000年1月3日",
    "1999. 12. 31.|2000. 1. 3.",
    "36525|36528",
    "946598400|946857600",
    "946598400000|946857600000",
    "'1999-12-31|'2000-01-03",
    "1999–12–31|2000–01–03",
    "Fri, 31 Dec 1999 00:00:00 GMT|Mon, 03 Jan 2000 00:00:00 GMT",
    "Fri Dec 31 00:00:00 EST 1999|Mon Jan 03 00:00:00 EST 2000",
    "Fri Dec 31 1999 00:00:00 GMT+0100 (Central European Time)|Mon Jan 03 2000 00:00:00 GMT+0100 (Central European Time)",
    "1999-12-31 16:00:00 America/New_York|2000-01-03 16:00:00 America/New_York",
  ])("%s", async (cells) => {
    expect(await datesOf(cells)).toBe("1999-12-31 2000-01-03");
  });
});

describe("longer periods, dated by their first day", () => {
  test.each([
    "1999-12|2000-01",
    "199912|200001",
    "1999M12|2000M01",
    "1999m12|2000m1",
    "12/1999|1/2000",
    "Dec-99|Jan-00",
    "December 1999|January 2000",
    "1999 DEC|2000 JAN",
    "1999.12|2000.01",
    "12.1999|01.2000",
    "1999:12|2000:01",
    "1999-M12|2000-M01",
    "Dez 99|Jan 00",
    "1999.9167|2000",
  ])("%s", async (cells) => {
    expect(await datesOf(cells)).toBe("1999-12-01 2000-01-01");
  });

  test.each([
    "1999Q4|2000Q1",
    "1999-Q4|2000-Q1",
    "Q4 1999|Q1 2000",
    "4Q99|1Q00",
    "1999 q4|2000 q1",
    "1999.4|2000.1",
    "1999:IV|2000:I",
    "1999.75|2000.00",
  ])("%s", async (cells) => {
    expect(await datesOf(cells)).toBe("1999-10-01 2000-01-01");
  });

  test("years and ISO weeks", async () => {
    expect(await datesOf("1999|2000")).toBe("1999-01-01 2000-01-01");
    expect(await datesOf("2020-W53|2021-W01")).toBe("2020-12-28 2021-01-04");
  });
});

describe("deciding from the whole column", () => {
  test("one day past the 12th settles the order, however late it comes", async () => {
    const early = Array.from({ length: 1500 }, (_, i) => `02/01/${1500 + i}`);
    expect((await datesOf([...early, "13/01/3000"].join("|"))).slice(0, 10)).toBe("1500-01-02");
  });

  test("the first of every month for over a year is monthly", async () => {
    const months = Array.from({ length: 14 }, (_, i) => `01/${(i % 12) + 1}/${2000 + Math.floor(i / 12)}`);
    expect((await datesOf(months.join("|"))).slice(0, 21)).toBe("2000-01-01 2000-02-01");
  });

  test("two-digit years run on from the twenties of the last century", async () => {
    const years = Array.from({ length: 95 }, (_, i) => `31-Dec-${String((26 + i) % 100).padStart(2, "0")}`);
    const dates = (await datesOf(years.join("|"))).split(" ");
    expect([dates[0], dates[94]]).toEqual(["1926-12-31", "2020-12-31"]);
  });

  test("more than a century of two-digit years is never folded onto itself", async () => {
    const years = Array.from({ length: 120 }, (_, i) => `31-Dec-${String(i % 100).padStart(2, "0")}`);
    expect(await refusal(datesOf(years.join("|")))).toMatch(/H510.*century/);
  });

  const monthly = (from, to) =>
    Array.from({ length: to - from + 1 }, (_, i) => String(from + i).slice(2))
      .flatMap((year) => [`Jan-${year}`, `Jul-${year}`])
      .join("|");

  test.each([
    [2000, 2028],
    [1975, 2024],
    [1926, 1960],
    [1871, 1960],
  ])("two-digit years from %i to %i show their century", async (from, to) => {
    expect(await datesOf(monthly(from, to))).toMatch(new RegExp(`^${from}-01-01 .* ${to}-07-01$`));
  });

  test.each([
    [1926, 1935],
    [2020, 2030],
    [1871, 1939],
  ])("two-digit years from %i to %i may be history or a forecast", async (from, to) => {
    expect(await refusal(datesOf(monthly(from, to)))).toMatch(/H510.*line 2.*first_year/);
    expect(await datesOf(monthly(from, to), { first_year: from })).toMatch(
      new RegExp(`^${from}-01-01 .* ${to}-07-01$`),
    );
  });

  /** 400 days from New Year, on these weekdays (0 is Sunday), as ISO dates. */
  const trading = (year, weekdays) =>
    Array.from({ length: 400 }, (_, i) => new Date(Date.UTC(year, 0, 1 + i)))
      .filter((date) => weekdays.includes(date.getUTCDay()))
      .map((date) => date.toISOString().slice(0, 10));
  const spelled = (dates, pattern) => dates.map((date) => date.replace(/..(..)-(..)-(..)/, pattern)).join("|");

  test.each([
    [2015, [0, 1, 2, 3, 4]],
    [2015, [0]],
    [1915, [1, 2, 3, 4, 5, 6]],
    [1930, [6]],
  ])("weekdays do not settle the century of %i on %j", async (year, weekdays) => {
    const dates = trading(year, weekdays);
    expect(await refusal(datesOf(spelled(dates, "$3/$2/$1")))).toMatch(/H510.*first_year/);
    expect(await datesOf(spelled(dates, "$3/$2/$1"), { first_year: year })).toBe(dates.join(" "));
  });

  test.each([
    [2030, "$3/$2/$1"],
    [2023, "$1.$2.$3"],
    [2023, "$3.$2.$1"],
  ])("working days of %i written %s", async (year, pattern) => {
    const dates = trading(year, [1, 2, 3, 4, 5]);
    expect(await datesOf(spelled(dates, pattern))).toBe(dates.join(" "));
  });

  test("with points, year ends are day first, and a week that skips may be year first", async () => {
    expect(await datesOf("31.12.19|31.12.20|31.12.21")).toBe("2019-12-31 2020-12-31 2021-12-31");
    expect(await refusal(datesOf("24.01.04|24.01.05|24.01.08|24.01.09"))).toMatch(/H510.*dates: "ymd"/);
  });

  test.each([
    ["930", "1600", "09:30:00"],
    ["93000", "160000", "09:30:00"],
    ["930", "160000", "00:09:30"],
  ])("the time %s before %s is %s", async (first, second, time) => {
    const { dates } = await read(`Date,Time,x\n20200102,${first},1\n20200102,${second},2\n`, "x");
    expect(dates).toEqual([`2020-01-02T${time}Z`, "2020-01-02T16:00:00Z"]);
  });

  test("`dates:` and `first_year:` hold for other columns of dates too", async () => {
    const options = { dates: "dmy", first_year: 2000 };
    const { values } = await read("Date,Expiry,x\n02/01/20,03/04/40,1\n03/01/20,03/05/40,2\n", "Expiry", options);
    expect(values).toEqual([Date.UTC(2040, 3, 3), Date.UTC(2040, 4, 3)]);
  });

  test("times within a day are kept, in UTC", async () => {
    expect(await datesOf("2020-01-13 09:30:00-05:00|2020-01-13 09:31:00-05:00")).toBe(
      "2020-01-13T14:30:00Z 2020-01-13T14:31:00Z",
    );
  });

  test.each([
    ["01/02/2024|01/03/2024", /H510: prices.csv, line 2: "01\/02\/2024" may be 2024-02-01 or 2024-01-02.*dates: "dmy"/],
    ["23/01/01|23/04/02|23/07/02", /H510.*dates: "ymd"/],
    ["13/01/2024|01/14/2024", /H509: prices.csv, line 3/],
    ["2023-02-28|2023-02-29|2023-03-01", /H509: prices.csv, line 3: "2023-02-29"/],
    ["2023-02-27|yesterday|2023-03-01", /H509: prices.csv, line 3/],
    ["2023-02-27||2023-03-01", /H509: prices.csv, line 3.*no date/],
    ["2023-02-27|2023-02-28|2023-03-0x", /H509: prices.csv, line 4/],
    ["2023-02-27|2023-02-28|########", /H509: prices.csv, line 4/],
    ["########|2023-02-27|2023-02-28", /H509: prices.csv, line 2/],
    ["2019-11|2019-12|2019Q4", /H509: prices.csv, line 4/],
    ["2019:3|2019:4|2020:1", /H510.*a month or a quarter/],
    ["31-Jan-40|28-Feb-41", /H510.*first_year/],
    ["2020-01-13|2020-01-14|2020-01-13", /H512: prices.csv, line 4.*also on line 2.*where:/],
    ["13 sty 2020|14 sty 2020", /H509: prices.csv, line 2/],
    ["13 January|14 January", /H509: prices.csv, line 2/],
  ])("refuses %s", async (cells, message) => {
    expect(await refusal(read(file(cells), "x"))).toMatch(message);
  });

  test.each([
    ["01/02/2024|01/03/2024", { dates: "dmy" }, "2024-02-01 2024-03-01"],
    ["01/02/2024|01/03/2024", { dates: "MM/DD/YYYY" }, "2024-01-02 2024-01-03"],
    ["24/01/02|24/01/03", { dates: "ymd" }, "2024-01-02 2024-01-03"],
    ["2019:4|2020:1", { dates: "yq" }, "2019-10-01 2020-01-01"],
    ["31-Jan-40|28-Feb-41", { first_year: 1926 }, "1940-01-31 1941-02-28"],
    ["35063|35066", { dates: "excel1904" }, "1999-12-31 2000-01-03"],
    ["31121999|3012000", { dates: "dmy" }, "1999-12-31 2000-01-03"],
    ["2020-01-13|2020-01-13", { dates: "none" }, undefined],
    ["2019-12-31|2020-01-01|2020-12-31|2021-01-01", { from: "2020", to: "2020" }, "2020-01-01 2020-12-31"],
  ])("%s with %o", async (cells, options, expected) => {
    expect(await datesOf(cells, options)).toBe(expected);
  });

  test("dates under any name are found, or their absence is pointed out", async () => {
    expect((await read(file("2020-01-14|2020-01-13", "Päivä"), "x")).values).toEqual([2, 1]);
    const { warnings } = await read(file("14 sty 2020|13 sty 2020", "Dzień"), "x");
    expect(warnings[0]?.message).toMatch(/"14 sty 2020".*file's order/);
  });

  test("financial years are not taken for months", async () => {
    expect(await refusal(datesOf("2009-10|2010-11|2011-12"))).toMatch(/H510.*financial year/);
    expect(await datesOf("2011-12|2012-13", { dates: "y" })).toBe("2011-01-01 2012-01-01");
  });

  test("a market's midnights in UTC are pointed out", async () => {
    const eves = [12, 13, 14, 15, 16, 19].map((day) => `2020-01-${day}T23:00:00Z`);
    expect((await read(file(eves.join("|")), "x")).warnings[0].message).toMatch(/a day early/);
  });

  test("a change of day or zone within a run of times is noticed", async () => {
    expect(await datesOf("3/13/2020 11:59 PM EST|3/13/2020 1:00 PM EDT|3/14/2020 1:00 PM EDT")).toBe(
      "2020-03-13T17:00:00Z 2020-03-14T04:59:00Z 2020-03-14T17:00:00Z",
    );
  });

  test("a zone that does not tell its offset is left as written, and never mixed with one that does", async () => {
    expect(await datesOf("2020-03-06 09:30 PST|2020-03-06 09:31 PST|2020-03-09 09:30 PDT")).toBe(
      "2020-03-06T17:30:00Z 2020-03-06T17:31:00Z 2020-03-09T16:30:00Z",
    );
    expect(await datesOf("2020-03-06 09:30 CST|2020-03-06 09:31 CST|2020-03-09 09:30 CDT")).toBe(
      "2020-03-06T09:30:00Z 2020-03-06T09:31:00Z 2020-03-09T09:30:00Z",
    );
    expect(await refusal(datesOf("2020-03-27 09:30 GMT|2020-03-27 09:31 GMT|2020-03-30 09:30 IST"))).toMatch(
      /H510.*line 4.*offset/,
    );
  });

  test("prices near 2000 are not years", async () => {
    expect((await read("Gold,Silver\n1999,24\n2003,25\n2001,23\n", "Gold")).pairs).toBe("1999 2003 2001");
    expect((await read("1999.1,24\n1999.3,25\n2001.2,23\n", 1)).pairs).toBe("1999.1 1999.3 2001.2");
  });
});

describe("the clock", () => {
  const sydney = file("2024-01-29 10:00+11:00|2024-01-29 12:00+11:00");

  test.each([
    ["written", "2024-01-29T10:00:00Z=1 2024-01-29T12:00:00Z=2"],
    ["utc", "2024-01-28T23:00:00Z=1 2024-01-29T01:00:00Z=2"],
  ])("can be %s", async (clock, pairs) => {
    expect(await read(sydney, "x", { clock })).toMatchObject({ pairs, warnings: [] });
  });

  test("is asked for only where UTC moves a row to another day", async () => {
    const [{ message, help }] = (await read(sydney, "x")).warnings;
    expect(message + help).toMatch(/line 2: .*2024-01-29 falls on 2024-01-28.*clock: "written"/);
    expect((await read(file("2024-01-29 10:00-05:00|2024-01-29 16:00-05:00"), "x")).warnings).toEqual([]);
  });

  test("as written does not shuffle the hour that comes twice", async () => {
    const autumn = file("2023-11-05 01:40-04:00|2023-11-05 01:10-05:00");
    expect(await refusal(read(autumn, "x", { clock: "written" }))).toMatch(/H507.*line 3: the clock was put back/);
  });
});

test("six digits that wrap from 04 to 01 may be quarters", async () => {
  const cells = "199003|199004|199101|199102";
  for (const name of ["quarter", "Date", ""])
    expect(await refusal(read(file(cells, name), "x"))).toMatch(/H510.*a month or a quarter/);
  expect(await datesOf(cells, { dates: "yq" })).toBe("1990-07-01 1990-10-01 1991-01-01 1991-04-01");
});
