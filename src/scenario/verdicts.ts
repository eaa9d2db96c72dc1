import type { CheckContext } from "../experiments/kind.js";
import { placed } from "../language/problem.js";
import type { Span } from "../language/source.js";
import { listed } from "../language/suggest.js";
import { allTrue, numeric } from "../values/arithmetic.js";
import { inWords } from "../values/display.js";
import type { Verdict } from "../values/document.js";
import { formatNumber, powerOf } from "../values/format.js";
import { constantTerm, type Term } from "../values/term.js";
import { isKind, type Value } from "../values/value.js";

export interface Trial {
  readonly kind: Verdict["kind"];
  readonly label: Term;
  readonly condition: Term;
  /** The condition as it is written. */
  readonly text: string;
}

const mostShown = 8;

/** With enough digits to see a difference of `gap`. */
function shown(value: Value, gap = 0): string {
  if (isKind(value, "series") && value.values.length <= mostShown)
    return `[${Array.from(value.values, (element) => shown(element, gap)).join(", ")}]`;
  if (typeof value !== "number") return typeof value === "string" ? `"${value}"` : `[${inWords(value, mostShown)}]`;
  const digits = Number.isFinite(value + gap) && gap > 0 && value !== 0 ? powerOf(value) - powerOf(gap) + 2 : 0;
  return digits > 4 ? String(Number(value.toPrecision(Math.min(digits, 17)))) : formatNumber(value);
}

type Weighed = { value: Value; evidence: string; chain?: readonly Link[] };
/** One side of a comparison. */
type Link = { readonly span?: Span; readonly text: string };

/** How far an element is from meeting a comparison. */
const shortfalls = new Map<string, (left: number, right: number, tolerance: number) => number>([
  ["less", (left, right) => left - right],
  ["lessOrEqual", (left, right) => left - right],
  ["equal", (left, right) => Math.abs(left - right)],
  ["notEqual", (left, right) => -Math.abs(left - right)],
  ["near", (left, right, tolerance) => Math.abs(left - right) - tolerance],
]);

/** Series that are too long to show are stood for by the element that fares worst. */
function worstOf(values: readonly Value[], comparison: string): { values: readonly Value[]; note: string } {
  const shortfall = shortfalls.get(comparison);
  const count = Math.max(...values.map((value) => (isKind(value, "series") ? value.values.length : 0)));
  const isNumeric = values.every((value) => typeof value === "number" || isKind(value, "series"));
  if (!shortfall || count <= mostShown || !isNumeric) return { values, note: "" };
  const at = (i: number) => values.map((value) => (isKind(value, "series") ? value.values[i] : (value as number)));
  let [worst, most] = [0, -Infinity];
  for (let i = 0; i < count && !Number.isNaN(most); i++) {
    const [left, right, tolerance] = at(i);
    const by = shortfall(left, right, tolerance);
    if (!(by <= most)) [worst, most] = [i, by];
  }
  return { values: at(worst), note: ` at element ${worst + 1}, the worst of ${count}` };
}

/** In `a < b < c`, both comparisons have the one `b`. */
function chained([first, second]: readonly Weighed[]): Link[] | undefined {
  const [end, start] = [first.chain?.at(-1), second.chain?.[0]];
  if (!first.chain || !second.chain || !end?.span || !start || end.span.start !== start.span?.start) return undefined;
  return [...first.chain.slice(0, -1), end.text.length > start.text.length ? end : start, ...second.chain.slice(1)];
}

/** A condition's value, and the numbers that it compared. Each part is evaluated once. */
function weigh(term: Term, context: CheckContext, isWhole = true): Weighed {
  const from = (values: readonly Value[]) => context.evaluate({ ...term, args: values.map(constantTerm) } as Term);
  if (term.kind === "near") {
    const values = term.args.map((part) => context.evaluate(part));
    const value = from(values);
    const {
      values: [left, right, tolerance],
      note,
    } = worstOf(values, "near");
    const gap = typeof tolerance === "number" ? tolerance : 0;
    return { value, evidence: `${shown(left, gap)} against ${shown(right, gap)} ± ${shown(tolerance)}${note}` };
  }
  if (term.kind === "operation" && (term.operation === "and" || term.operation === "or")) {
    // Conditions that must all hold throughout need not line up with each other.
    const areWhole = isWhole && term.operation === "and";
    const parts = term.args.map((part) => weigh(part, context, areWhole));
    const value = from(parts.map(({ value }) => (areWhole ? allTrue(numeric(value, "A condition")) : value)));
    const chain = chained(parts);
    if (!chain) return { value, evidence: parts.map(({ evidence }) => evidence).join("; ") };
    const texts = chain.map(({ text }) => text);
    return { value, chain, evidence: `${listed(texts.slice(1, -1))} against ${texts[0]} and ${texts.at(-1)}` };
  }
  if (term.kind !== "operation" || !shortfalls.has(term.operation)) {
    const value = context.evaluate(term);
    return { value, evidence: value === 1 ? "true" : value === 0 ? "false" : shown(numeric(value, "A condition")) };
  }
  const values = term.args.map((part) => context.evaluate(part));
  const value = from(values);
  const { values: pair, note } = worstOf(values, term.operation);
  const [left, right] = pair;
  const gap = typeof left === "number" && typeof right === "number" ? Math.abs(left - right) : 0;
  const chain = term.args
    .map(({ span }, i) => ({ span, text: shown(pair[i], gap) }))
    .sort((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0));
  return { value, evidence: `${chain[0].text} against ${chain[1].text}${note}`, chain: note ? undefined : chain };
}

/** A condition on a series holds if it does for every element. One that is missing or empty does not hold. */
export function judge({ kind, label, condition, text }: Trial, context: CheckContext): Verdict {
  try {
    const { value, evidence } = weigh(condition, context);
    const holds = allTrue(numeric(value, "A condition")) === 1;
    return { kind, label: inWords(context.evaluate(label)), holds, condition: text, evidence };
  } catch (error) {
    throw placed(error, condition.span);
  }
}
