import type { CheckContext } from "../experiments/kind.js";
import { placed } from "../language/problem.js";
import { allTrue, numeric } from "../values/arithmetic.js";
import { inWords } from "../values/display.js";
import type { Verdict } from "../values/document.js";
import { formatNumber } from "../values/format.js";
import { constantTerm, type Term } from "../values/term.js";
import { isKind, type Value } from "../values/value.js";

export interface Trial {
  readonly kind: Verdict["kind"];
  readonly label: Term;
  readonly condition: Term;
  /** The condition as it is written. */
  readonly text: string;
}

const comparisons = ["less", "lessOrEqual", "equal", "notEqual"];
const mostShown = 8;

const exponentOf = (value: number) => Number(value.toExponential().split("e")[1]);

/** With enough digits to see a difference of `gap`. */
function shown(value: Value, gap = 0): string {
  if (isKind(value, "series") && value.values.length <= mostShown)
    return `[${Array.from(value.values, (element) => shown(element, gap)).join(", ")}]`;
  if (typeof value !== "number") return typeof value === "string" ? `"${value}"` : `[${inWords(value, mostShown)}]`;
  const digits = Number.isFinite(value + gap) && gap > 0 && value !== 0 ? exponentOf(value) - exponentOf(gap) + 2 : 0;
  return digits > 4 ? String(Number(value.toPrecision(Math.min(digits, 17)))) : formatNumber(value);
}

/** A condition's value, and the numbers that it compared. Each part is evaluated once. */
function weigh(term: Term, context: CheckContext): { value: Value; evidence: string } {
  const from = (values: readonly Value[]) => context.evaluate({ ...term, args: values.map(constantTerm) } as Term);
  if (term.kind === "near") {
    const values = term.args.map((part) => context.evaluate(part));
    const [left, right, tolerance] = values;
    const gap = typeof tolerance === "number" ? tolerance : 0;
    return { value: from(values), evidence: `${shown(left, gap)} against ${shown(right, gap)} ± ${shown(tolerance)}` };
  }
  if (term.kind === "operation" && (term.operation === "and" || term.operation === "or")) {
    const parts = term.args.map((part) => weigh(part, context));
    return { value: from(parts.map(({ value }) => value)), evidence: parts.map(({ evidence }) => evidence).join("; ") };
  }
  if (term.kind !== "operation" || !comparisons.includes(term.operation)) {
    const value = context.evaluate(term);
    return { value, evidence: value === 1 ? "true" : value === 0 ? "false" : shown(numeric(value, "A condition")) };
  }
  const values = term.args.map((part) => context.evaluate(part));
  const isSwapped = (term.args[0].span?.start ?? 0) > (term.args[1].span?.start ?? 0);
  const [left, right] = isSwapped ? values.toReversed() : values;
  const gap = typeof left === "number" && typeof right === "number" ? Math.abs(left - right) : 0;
  return { value: from(values), evidence: `${shown(left, gap)} against ${shown(right, gap)}` };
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
