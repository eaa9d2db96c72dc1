import { labelOf } from "./arguments.js";
import type { Expression } from "./expression.js";
import type { Problem } from "./problem.js";
import { didYouMean } from "./suggest.js";
import type { Call } from "./syntax.js";

// What R, NumPy, MATLAB or Dynare read one way, and Hamlet would read another way or not at all.

export const comparisonOperators: readonly string[] = ["==", "!=", "<", "<=", ">", ">="];

const otherNames = new Map([
  ["var", "variance"],
  ["std", "sd"],
  ["length", "count"],
  ["len", "count"],
  ["cor", "correlation"],
  ["corr", "correlation"],
  ["cov", "covariance"],
  ["prod", "product"],
  ["lgamma", "log_gamma"],
  ["gammaln", "log_gamma"],
]);

export function unknownFunctionHelp({ callee: { text }, args }: Call, usable: readonly string[]): string {
  if (text === "ln") return "The natural logarithm is `log`.";
  const only = args.length === 1 ? args[0].value : undefined;
  if (only?.kind === "binary" && only.left.kind === "time" && only.right.kind === "number" && only.operator === "-")
    return `A lag stands in square brackets: \`${text}[t-${only.right.value}]\`.`;
  const ours = otherNames.get(text);
  return ours && usable.includes(ours)
    ? `Here it is called \`${ours}\`.`
    : didYouMean(text, usable, `Define it with \`fn ${text}(x) = …\`.`);
}

function isCondition(e: Expression): boolean {
  if (e.kind === "generator") return isCondition(e.body);
  if (e.kind === "unary") return e.operator === "not";
  return e.kind === "binary" && ["and", "or", ...comparisonOperators].includes(e.operator);
}

/** `count(x > 0)` would be the length of `x`. */
export function countedCondition({ callee, args }: Call): Problem | undefined {
  const { value } = args[0] ?? {};
  if (callee.text !== "count" || !value || !isCondition(value)) return undefined;
  return {
    code: "H205",
    message: "`count` gives the number of all values, whether a condition holds for them or not.",
    help: "Use `sum` for the number of those for which it holds, or `mean` for their share.",
    span: value.span,
  };
}

/** `x[x > 0]` would repeat the first element. */
export function conditionAsIndex(access: Expression, index: Expression): Problem | undefined {
  if (!isCondition(index)) return undefined;
  const target = access.kind === "index" && access.indices.includes(index) ? labelOf(access.target) : "x";
  return {
    code: "H606",
    message: "An index is a position, and cannot be a condition.",
    help: `Write \`subset(${target}, ${labelOf(index)})\`.`,
    span: index.span,
  };
}
