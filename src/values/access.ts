import { limits } from "../language/limits.js";
import { fail } from "../language/problem.js";
import { didYouMean, listed } from "../language/suggest.js";
import { coerce, wrongKind } from "./coerce.js";
import { columnAt, columnNamed } from "./columns.js";
import { formatDate } from "./format.js";
import { type ColumnValue, describe, type Fields, isKind, series, texts, type Value } from "./value.js";

export type ValueStep = { readonly name: string } | { readonly indices: readonly Value[] };

const position = { kind: "integer", about: "a position, counted from 1" } as const;

export function requireLength(length: number): number {
  if (length <= limits.seriesLength) return length;
  return fail(
    "H105",
    `This would be ${length} values, and a series holds at most ${limits.seriesLength}.`,
    "Ask for fewer.",
  );
}

/** The elements at the given offsets. Dates stay while they still ascend, and a path's `t` while no step is left out. */
export function pickElements(column: ColumnValue, offsets: ArrayLike<number>): ColumnValue {
  const all = Array.from(offsets);
  const pick = (values: Float64Array) => Float64Array.from(all, (offset) => values[offset]);
  const dates =
    column.dates && all.every((offset, i) => i === 0 || offset > all[i - 1]) ? pick(column.dates) : undefined;
  if (column.kind === "dates") return { kind: "dates", values: pick(column.values), dates };
  if (column.kind === "texts") return { kind: "texts", values: all.map((offset) => column.values[offset]), dates };
  const start =
    column.start !== undefined && all.every((offset, i) => offset === all[0] + i)
      ? column.start + (all[0] ?? 0)
      : undefined;
  return { ...column, values: pick(column.values), dates, start };
}

export function elementOf(column: ColumnValue, offset: number): number | string {
  if (column.kind !== "dates" || Number.isNaN(column.values[offset])) return column.values[offset];
  return formatDate(column.values[offset]);
}

export function isColumn(value: Value | undefined): value is ColumnValue {
  return isKind(value, "series") || isKind(value, "texts") || isKind(value, "dates");
}

/** A lone number or text is a column of one. */
export function toColumn(value: Value, subject: string): ColumnValue {
  if (typeof value !== "object") return typeof value === "number" ? series([value]) : texts([value]);
  return isColumn(value) ? value : wrongKind(value, "a column of numbers, text or dates", subject);
}

function inColumn(column: ColumnValue, index: Value): Value {
  const { length } = column.values;
  const offsetOf = (at: number) => {
    if (Number.isInteger(at) && at >= 1 && at <= length) return at - 1;
    return fail(
      "H606",
      `There is no element ${at}: this has ${length}.`,
      `Elements are counted from 1 to ${length}. To pick by a condition, use \`subset(x, condition)\`.`,
    );
  };
  if (!isKind(index, "series")) return elementOf(column, offsetOf(coerce(index, position, "An index") as number));
  // A condition that holds throughout would pass for the position 1, over and over.
  if (length > 1 && index.values.length === length && index.values.every((at) => at === 1))
    fail("H606", "An index is a position, and cannot be a condition.", "Write `subset(x, condition)`.");
  return pickElements(column, index.values.map(offsetOf));
}

/** How a step reads as part of a flat name such as `trader[3].demand`. */
export function appendStep(name: string, step: ValueStep): string | undefined {
  if ("name" in step) return name ? `${name}.${step.name}` : step.name;
  if (step.indices.some((index) => typeof index === "object")) return undefined;
  return name
    ? `${name}[${step.indices.join(", ")}]`
    : typeof step.indices[0] === "string"
      ? step.indices[0]
      : undefined;
}

/** A record's names may hold dots and indices, so the longest run of steps that spells one is taken. */
function inRecord(record: Fields, steps: readonly ValueStep[]): [Value, used: number] {
  const names: string[] = [];
  for (const step of steps) {
    const name = appendStep(names.at(-1) ?? "", step);
    if (name === undefined) break;
    names.push(name);
  }
  for (let used = names.length; used > 0; used--) {
    const found = record.get(names[used - 1]);
    if (found !== undefined) return [found, used];
  }
  const [first] = steps;
  if ("indices" in first && names.length === 0 && record.element)
    return [record.element(coerce(first.indices[0], position, "A run's number") as number), 1];
  const wanted = names.at(-1) ?? "[…]";
  const help = didYouMean(wanted, record.names(), `It has ${listed(record.names())}.`);
  return fail("H606", `There is no \`${wanted}\` in ${record.description}.`, help);
}

function step(target: Value, next: ValueStep): Value {
  if ("name" in next) {
    if (isKind(target, "table")) return columnNamed(target, next.name);
    if (next.name === "date" && isKind(target, "series") && target.dates)
      return { kind: "dates", values: target.dates };
    return fail(
      "H606",
      `This is ${describe(target)}, so it has no \`${next.name}\`.`,
      "A dot follows a data set, an experiment or the result of a test.",
    );
  }
  const [index, ...others] = next.indices;
  if (others.length > 0)
    return fail(
      "H606",
      `This is ${describe(target)}, which takes one index.`,
      "For several elements, give a list: `x[[1, 5]]`.",
    );
  if (isKind(target, "table"))
    return typeof index === "string"
      ? columnNamed(target, index)
      : columnAt(target, coerce(index, position, "A column's number") as number);
  return isColumn(target)
    ? inColumn(target, index)
    : wrongKind(target, "a series or a table", "What stands before `[`");
}

/** `runs[1].early.share`, `d["Adj Close"]`, `x[2..10]`. */
export function access(target: Value, steps: readonly ValueStep[]): Value {
  let value = target;
  for (let done = 0; done < steps.length; ) {
    const [next, used] = isKind(value, "record") ? inRecord(value, steps.slice(done)) : [step(value, steps[done]), 1];
    value = next;
    done += used;
  }
  return value;
}

/** A list holds numbers or text. Series in it are laid end to end. */
export function concatenate(items: readonly Value[]): Value {
  if (items.length > 0 && items.every((item) => typeof item === "string" || isKind(item, "texts")))
    return texts(items.flatMap((item) => (typeof item === "string" ? [item] : item.values)));
  const parts = items.map((item) =>
    typeof item === "number"
      ? series([item])
      : isKind(item, "series")
        ? item
        : wrongKind(item, "a number or a series", "Each item of this list"),
  );
  const values = new Float64Array(requireLength(parts.reduce((length, part) => length + part.values.length, 0)));
  let filled = 0;
  for (const part of parts) {
    values.set(part.values, filled);
    filled += part.values.length;
  }
  if (values.includes(Infinity) || values.includes(-Infinity))
    fail("H602", "A list cannot hold `inf`.", "Use a large number instead.");
  return series(values, { whyMissing: parts.find((part) => part.whyMissing)?.whyMissing });
}
