import { scaleLinear, scaleUtc } from "d3-scale";
import { powerOf } from "../../values/format.js";

export interface Tick {
  readonly value: number;
  readonly label: string;
}

export type Domain = readonly [number, number];

const superscript = (power: number) =>
  String(power).replace(/./g, (sign) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(sign)]);

function scientific(value: number, digits = 11): string {
  if (value === 0) return "0";
  const [mantissa, power] = value.toExponential(digits).split("e").map(Number);
  return `${mantissa === 1 ? "" : `${mantissa}×`}10${superscript(power)}`;
}

function labelled(values: readonly number[], format: (value: number) => string): Tick[] {
  return values.map((value) => ({ value, label: format(value).replace(/^-/, "−") }));
}

export function linearTicks(domain: Domain, count: number, whole = false): Tick[] {
  const span = domain[1] - domain[0];
  // A path that explodes or dies away can reach sizes at which round steps overflow.
  if (!(span > 1e-300 && span < 1e307)) return labelled(domain, (end) => scientific(end, 2));
  const all = scaleLinear().domain(domain).ticks(count);
  const values = all.map((value) => Number(value.toPrecision(14))).filter((value) => !whole || Number.isInteger(value));
  const largest = Math.max(...values.map(Math.abs));
  if (largest >= 1e7 || largest < 1e-4) return labelled(values, scientific);
  const digits = Math.max(
    ...values.map(
      (value) =>
        value
          .toFixed(14 - Math.max(0, powerOf(largest)))
          .replace(/0*$/, "")
          .split(".")[1].length,
    ),
  );
  const grouped = (numeral: string) =>
    largest < 1e4 || digits > 0 ? numeral : numeral.replace(/\B(?=(\d{3})+$)/g, ",");
  return labelled(values, (value) => grouped(value.toFixed(digits)));
}

/** Powers of ten, with 2 and 5 between them where there is room. */
export function logTicks([low, high]: Domain, count: number): Tick[] {
  if (high / low < 8) return linearTicks([low, high], count);
  const [first, last] = [powerOf(low), powerOf(high)];
  const within = (mantissas: readonly number[], stride: number) =>
    Array.from({ length: last - first + 1 }, (_, i) => first + i)
      .filter((power) => power % stride === 0)
      .flatMap((power) => mantissas.map((mantissa) => Number(`${mantissa}e${power}`)))
      .filter((value) => value >= low && value <= high);
  const values =
    [within([1, 2, 5], 1), within([1, 3], 1)].find((option) => option.length <= count + 1) ??
    within([1], Math.ceil((last - first) / (count + 1)));
  const plain = values.every((value) => value >= 1e-3 && value <= 1e5);
  return labelled(values, plain ? String : scientific);
}

const months = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** In UTC, and no finer than the ticks need. */
export function dateTicks(domain: Domain, count: number): Tick[] {
  const dates = scaleUtc().domain(domain).ticks(count);
  const allEndIn = (ending: string) => dates.every((date) => date.toISOString().endsWith(`${ending}.000Z`));
  const format = (date: Date) => {
    const [day, month, year] = [date.getUTCDate(), months[date.getUTCMonth()], date.getUTCFullYear()];
    if (allEndIn("-01-01T00:00:00")) return String(year);
    if (allEndIn("-01T00:00:00")) return `${month} ${year}`;
    if (allEndIn("T00:00:00")) return `${day} ${month} ${year}`;
    const time = date.toISOString().split("T")[1];
    return allEndIn(":00") ? `${day} ${month} ${time.slice(0, 5)}` : time.slice(0, allEndIn("") ? 8 : 12);
  };
  return dates.map((date) => ({ value: date.getTime(), label: format(date) }));
}
