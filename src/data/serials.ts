import { day } from "./calendar.js";
import { type Stamp, stamp } from "./stamp.js";

/** A way of writing dates as plain numbers. */
export interface Numbering {
  readonly about: string;
  read(text: string): Stamp | undefined;
}

function instant(milliseconds: number): Stamp {
  const date = new Date(milliseconds);
  const time = milliseconds - Math.floor(milliseconds / day) * day;
  return stamp("day", date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate(), time);
}

function matching(about: string, pattern: RegExp, make: (a: number, b: number, c: number) => Stamp): Numbering {
  return {
    about,
    read(text) {
      const match = pattern.exec(text);
      return match ? make(Number(match[1]), Number(match[2]), Number(match[3])) : undefined;
    },
  };
}

const year = "(1[2-9]\\d\\d|2[01]\\d\\d)";
const yearThen = (rest: string) => new RegExp(`^${year}${rest}$`);
const fraction = (text: string) => Number(text.replace(",", "."));

function excel(about: string, unixEpoch: number, pattern: RegExp): Numbering {
  const read = (text: string) => {
    const serial = fraction(text);
    // Excel counts a 29 February 1900 that never was.
    const days = serial - unixEpoch + Number(unixEpoch === 25_569 && serial < 60);
    return pattern.test(text) ? instant(1000 * Math.round(86_400 * days)) : undefined;
  };
  return { about, read };
}

/** Seconds, milliseconds, microseconds or nanoseconds, whichever gives a date before the year 2160. */
function unix(pattern: RegExp): Numbering {
  const read = (text: string) => {
    if (!pattern.test(text)) return undefined;
    const value = Number(text);
    const size = Math.abs(value);
    return instant(
      Math.round(size < 6e9 ? value * 1e3 : size < 6e12 ? value : size < 6e15 ? value / 1e3 : value / 1e6),
    );
  };
  return { about: "Unix time", read };
}

export const years = matching("years", yearThen("(?:[.,]0+)?"), (y) => stamp("year", y));
export const compactDays = matching("YYYYMMDD", yearThen("([01]\\d)([0-3]\\d)(?:\\.0)?"), (y, m, d) =>
  stamp("day", y, m, d),
);
export const compactMonths = matching("YYYYMM", yearThen("(0[1-9]|1[0-2])(?:\\.0)?"), (y, m) => stamp("month", y, m));
export const compactTimes: Numbering = {
  about: "YYYYMMDDhhmmss",
  read(text) {
    const match = /^((?:19|20)\d\d)([01]\d)([0-3]\d)([01]\d|2[0-3])([0-5]\d)([0-5]\d)?$/.exec(text);
    const [, y, m, d, hours, minutes, seconds] = match?.map((part) => Number(part ?? 0)) ?? [];
    return match ? stamp("day", y, m, d, 1000 * (3600 * hours + 60 * minutes + seconds)) : undefined;
  },
};
export const pointQuarters = matching("quarters as 1947.1", yearThen("[.,]([1-4])"), (y, q) =>
  stamp("quarter", y, 3 * q - 2),
);
export const pointMonths: Numbering = {
  about: "months as 1871.01, where 1871.1 is October",
  read(text) {
    const match = /^(1[2-9]\d\d|2[01]\d\d)[.,](0[1-9]|1[0-2]?)0*$/.exec(text);
    return match ? stamp("month", Number(match[1]), Number(match[2].padEnd(2, "0"))) : undefined;
  },
};
const unpaddedMonths = matching("months as 1990.1 to 1990.12", yearThen("[.,]([1-9]|1[0-2])"), (y, m) =>
  stamp("month", y, m),
);
const lateYears = matching("months as 01.1990", new RegExp(`^(0?[1-9]|1[0-2])\\.${year}$`), (m, y) =>
  stamp("month", y, m),
);
const decimalPattern = yearThen("(?:[.,]\\d+)?");

/** A month's start or middle as a fraction of the year, rounded to two places or more. */
const decimalYears: Numbering = {
  about: "decimal years",
  read(text) {
    const halves = 24 * (fraction(text) % 1);
    if (!decimalPattern.test(text) || Math.abs(halves - Math.round(halves)) > 0.125) return undefined;
    return stamp("month", Math.floor(fraction(text)), Math.floor(Math.round(halves) / 2) + 1);
  },
};
export const unixTimes = unix(/^-?(?:\d{9,19}(?:\.\d+)?|0|\d{3,6}00)$/);
const serial = /^\d{1,6}(?:[.,]\d+)?$/;
export const excelDays = excel("Excel serial dates", 25_569, /^(?:[3-9]\d{3}|[1-7]\d{4})(?:[.,]\d+)?$/);

/** In the order in which they are tried on a whole column. */
export const numberings: readonly Numbering[] = [
  years,
  compactMonths,
  compactDays,
  compactTimes,
  pointQuarters,
  pointMonths,
  unpaddedMonths,
  decimalYears,
  lateYears,
  excelDays,
  unixTimes,
];

/** Three numbers run together, in an order that `dates:` settles. A spreadsheet drops a leading zero. */
function runTogether(yearFirst: boolean): Numbering {
  const read = (text: string) => {
    if (!/^\d{3,8}$/.test(text)) return undefined;
    const digits = text.padStart(text.length > 6 ? 8 : 6, "0");
    const cut = yearFirst ? digits.length - 4 : 2;
    const [a, b, c] = [digits.slice(0, cut), digits.slice(cut, cut + 2), digits.slice(cut + 2)].map(Number);
    return yearFirst ? stamp("day", a, b, c) : stamp("slashed", c, b, a);
  };
  return { about: "digits run together", read };
}

/** What each value of `dates:` allows a number to be. */
export const numberingsFor = {
  dmy: [runTogether(false)],
  mdy: [runTogether(false)],
  ymd: [runTogether(true), compactTimes],
  ym: [compactMonths, pointMonths, unpaddedMonths, matching("YYMM", /^(\d\d)(\d\d)$/, (y, m) => stamp("month", y, m))],
  my: [lateYears, matching("MMYYYY", /^(\d\d?)(\d{4})$/, (m, y) => stamp("month", y, m))],
  yq: [pointQuarters, matching("YYYYQ", yearThen("0?([1-4])"), (y, q) => stamp("quarter", y, 3 * q - 2))],
  y: [matching("years", /^(\d{2,4})$/, (y) => stamp("year", y)), decimalYears],
  excel: [excel("Excel serial dates", 25_569, serial)],
  excel1904: [excel("Excel serial dates from 1904", 24_107, serial)],
  unix: [unix(/^-?\d{1,19}(?:\.\d+)?$/)],
} satisfies Record<string, readonly Numbering[]>;

export type DateLayout = keyof typeof numberingsFor;
