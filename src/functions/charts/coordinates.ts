import { toColumn } from "../../values/access.js";
import { pairingDates, requireAligned } from "../../values/alignment.js";
import type { Axis } from "../../values/chart.js";
import { requireComplete } from "../../values/coerce.js";
import { formatDate, formatNumber } from "../../values/format.js";
import { isKind, type Series, series, type Value } from "../../values/value.js";

/** A column as places on an axis. */
export interface Coordinates {
  readonly values: Float64Array;
  readonly dates?: Float64Array;
  readonly axis: Axis;
}

/** Texts become categories, in the order in which they first appear. */
export function coordinatesOf(value: Value, label: string, subject: string): Coordinates {
  const column = toColumn(value, subject);
  if (column.kind === "series") return { values: column.values, dates: column.dates, axis: { label } };
  if (column.kind === "dates")
    return { values: column.values, dates: pairingDates(column), axis: { label, scale: "date" } };
  const categories = [...new Set(column.values)].filter(Boolean);
  const places = new Map(categories.map((name, i) => [name, i]));
  const values = Float64Array.from(column.values, (name) => places.get(name) ?? Number.NaN);
  return { values, dates: column.dates, axis: { label, categories } };
}

/** The same, for a column that sorts rows into groups and so may miss none. */
export function keysOf(value: Value, label: string, subject: string): Coordinates {
  const keys = coordinatesOf(value, label, subject);
  requireComplete(isKind(value, "series") ? value : series(keys.values), subject);
  return keys;
}

export function nameAt({ categories, scale }: Axis, place: number): string {
  return categories?.[place] ?? (scale === "date" ? formatDate(place) : formatNumber(place));
}

/** Names for different places, with more digits where the usual four would not tell them apart. */
export function distinctNames(axis: Axis, places: readonly number[]): string[] {
  const names = places.map((place) => nameAt(axis, place));
  return new Set(names).size === names.length ? names : places.map(String);
}

/** The rows that have each key, by ascending key. */
export function rowsByKey(keys: Float64Array, rows: Iterable<number> = keys.keys()): [number, number[]][] {
  const groups = new Map<number, number[]>();
  for (const row of rows) {
    const group = groups.get(keys[row]);
    if (group) group.push(row);
    else groups.set(keys[row], [row]);
  }
  return [...groups].sort(([a], [b]) => a - b);
}

/** Where each series stands along the horizontal axis: at `x`, or else at its dates, its `t` or its positions. */
export function placesOf(all: readonly Series[], x?: Coordinates): { axis: Axis; places: Float64Array[] } {
  if (x) {
    for (const each of all) requireAligned(x, each);
    return { axis: x.axis, places: all.map(() => x.values) };
  }
  const dates = all.flatMap((each) => (each.dates ? [each.dates] : []));
  if (dates.length === all.length) return { axis: { label: "date", scale: "date" }, places: dates };
  return {
    axis: { label: all.some(({ start }) => start !== undefined) ? "t" : "position" },
    places: all.map(({ values, start = 1 }) => values.map((_, i) => start + i)),
  };
}
