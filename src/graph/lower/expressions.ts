import { labelOf } from "../../language/arguments.js";
import type { Expression, ExpressionOf } from "../../language/expression.js";
import { limits } from "../../language/limits.js";
import type { Span } from "../../language/source.js";
import { binaryOperations } from "../../math/operators.js";
import { clockInput } from "../belief.js";
import type { GraphBuilder } from "../builder.js";
import type { NodeId } from "../graph.js";
import { indexed, member } from "./access.js";
import { call } from "./calls.js";
import { bind, type Environment, isNode, type Lowering, type Meaning, noteDependency, unknown } from "./context.js";
import { rangedArgument } from "./distributions.js";
import { listOf, lookUp } from "./names.js";
import { structuralNumber } from "./scheduled.js";

/** Only an exponent written as a number becomes a product, so that a parameter rounds alike whether set or swept. */
function power(builder: GraphBuilder, base: NodeId, exponent: number): NodeId {
  if (exponent === 0.5) return builder.apply("sqrt", base);
  if (exponent === 1) return base;
  if (!Number.isInteger(exponent) || exponent < 2 || exponent > 8)
    return builder.apply("power", base, builder.constant(exponent));
  const half = power(builder, base, Math.floor(exponent / 2));
  const square = builder.apply("multiply", half, half);
  return exponent % 2 === 0 ? square : builder.apply("multiply", square, base);
}

function binary(
  lowering: Lowering,
  { operator, left, right }: ExpressionOf<"binary">,
  environment: Environment,
): NodeId {
  const { builder } = lowering;
  if (operator === "^" && right.kind === "number") return power(builder, lowering.node(left, environment), right.value);
  const meanings = [lowering.meaning(left, environment)];
  const first =
    operator === "and" || operator === "or"
      ? builder.constantValue(lowering.nodeOf(meanings[0], environment, left.span))
      : undefined;
  const settled = first !== undefined && (first !== 0) === (operator === "or");
  const rightEnvironment = settled ? { ...environment, dead: true } : environment;
  meanings.push(lowering.meaning(right, rightEnvironment));
  const names = meanings.map((meaning) =>
    meaning.kind === "label" ? meaning.text : meaning.kind === "agent" ? meaning.instance.name : undefined,
  );
  if ((operator === "==" || operator === "!=") && names.some((name) => name !== undefined)) {
    if (meanings.some(({ kind }) => kind === "unknown")) return lowering.unknown();
    if (!names.includes(undefined)) return builder.constant(Number((names[0] === names[1]) === (operator === "==")));
  }
  const { operation, swapped } = binaryOperations[operator];
  const args = [
    lowering.nodeOf(meanings[0], environment, left.span),
    lowering.nodeOf(meanings[1], rightEnvironment, right.span),
  ];
  return builder.apply(operation, ...(swapped ? args.reverse() : args));
}

function conditional(lowering: Lowering, expression: ExpressionOf<"if">, environment: Environment): Meaning {
  const condition = lowering.node(expression.condition, environment);
  const known = lowering.builder.constantValue(condition);
  const branches = [expression.whenTrue, expression.whenFalse];
  if (known === undefined) {
    const inner = condition === lowering.unknown() ? { ...environment, dead: true } : environment;
    return isNode(
      lowering.builder.apply("select", condition, ...branches.map((branch) => lowering.node(branch, inner))),
    );
  }
  const [taken, skipped] = known !== 0 ? branches : branches.reverse();
  lowering.meaning(skipped, { ...environment, dead: true });
  return lowering.meaning(taken, environment);
}

function range(lowering: Lowering, expression: ExpressionOf<"range">, environment: Environment): Meaning {
  const [from, to] = [expression.from, expression.to].map((end) => structuralNumber(lowering, end, environment));
  if (from === undefined || to === undefined) return unknown;
  if (!Number.isInteger(from) || !Number.isInteger(to))
    return lowering.reject(
      "H306",
      `A range runs between whole numbers, but this is ${from}..${to}.`,
      "Use whole numbers, or `round` them.",
      expression.span,
    );
  if (to - from >= limits.setSize)
    return lowering.reject(
      "H105",
      `This range has more than ${limits.setSize} members.`,
      "Let one agent stand for many alike, with a `share`.",
      expression.span,
    );
  return {
    kind: "list",
    items: Array.from({ length: Math.max(0, to - from + 1) }, (_, i) => isNode(lowering.builder.constant(from + i))),
  };
}

function generate(
  lowering: Lowering,
  { body, variable, domain, filter }: ExpressionOf<"generator">,
  environment: Environment,
): Meaning {
  const set = lowering.meaning(domain, environment);
  const { items: elements, included: given } = listOf(lowering, set, domain.span);
  const items: Meaning[] = [];
  const included: NodeId[] = [];
  for (const [position, element] of elements.entries()) {
    const inner = { ...environment, locals: bind(environment.locals, [variable.text], [element]) };
    const own = filter ? lowering.node(filter, inner) : lowering.builder.constant(1);
    const counts = given ? lowering.builder.apply("and", given[position], own) : own;
    if (lowering.builder.constantValue(counts) === 0) continue;
    items.push(lowering.meaning(body, inner));
    included.push(counts);
  }
  if (items.length === 0)
    lowering.meaning(body, {
      ...environment,
      locals: bind(environment.locals, [variable.text], [unknown]),
      dead: true,
    });
  const varies = included.some((counts) => lowering.builder.constantValue(counts) === undefined);
  return set.kind === "unknown" ? unknown : { kind: "list", items, included: varies ? included : undefined };
}

export function meaningOf(lowering: Lowering, expression: Expression, environment: Environment): Meaning {
  const { builder } = lowering;
  const node = (part: Expression) => lowering.node(part, environment);
  const e = expression;
  lowering.spend(1);
  if (e.spreadOf) return isNode(rangedArgument(lowering, e.spreadOf, "sd", { ...e, spreadOf: undefined }, environment));
  switch (e.kind) {
    case "number":
      return isNode(builder.constant(e.value));
    case "text":
      return { kind: "label", text: e.value };
    case "name":
      return lookUp(lowering, { text: e.name, span: e.span }, environment);
    case "time":
      if (environment.mode === "step") return isNode(builder.time());
      if (environment.mode === "start")
        return isNode(lowering.settings.opensLate ? builder.parameter(clockInput) : builder.constant(0));
      return lowering.reject(
        "H305",
        "`t` changes with time, but this must be fixed before the run.",
        "Define a variable instead: `x = …`, without `param`.",
        e.span,
      );
    case "member":
      return member(lowering, e, environment);
    case "index":
      return indexed(lowering, e, environment);
    case "call":
      return call(lowering, e, environment);
    case "unary":
      return isNode(builder.apply(e.operator === "-" ? "negate" : "not", node(e.operand)));
    case "binary": {
      const id = binary(lowering, e, environment);
      // Milstein's correction has mean 0, so a skeleton is left with the drift alone.
      return isNode(e.isSquaredNoise && builder.constantValue(id) === 0 ? builder.constant(1) : id);
    }
    case "if":
      return conditional(lowering, e, environment);
    case "near":
      return isNode(
        builder.apply(
          "lessOrEqual",
          builder.apply("abs", builder.apply("subtract", node(e.left), node(e.right))),
          node(e.tolerance),
        ),
      );
    case "range":
      return range(lowering, e, environment);
    case "list":
      if (e.items.length === 1 && e.items[0].kind === "generator") return generate(lowering, e.items[0], environment);
      return { kind: "list", items: e.items.map((item) => lowering.meaning(item, environment)) };
    case "generator":
      return generate(lowering, e, environment);
    case "invalid":
      return unknown;
  }
}

/** The one number that a meaning must be. */
export function nodeOf(lowering: Lowering, meaning: Meaning, environment: Environment, span: Span): NodeId {
  const { builder } = lowering;
  switch (meaning.kind) {
    case "node":
      return meaning.id;
    case "cell": {
      if (environment.dead) return lowering.unknown();
      const before = environment.mode === "step" ? environment.before?.(meaning.cell) : undefined;
      if (before !== undefined) return before;
      noteDependency(lowering, meaning.cell, environment.mode === "step" ? environment.reader : undefined, false);
      return lowering.value(meaning.cell, environment.mode, span);
    }
    case "choice":
      return meaning.options.reduceRight(
        (otherwise, [key, option]) =>
          builder.apply(
            "select",
            builder.apply("equal", meaning.selector, builder.constant(key)),
            nodeOf(lowering, option, environment, span),
            otherwise,
          ),
        builder.constant(Number.NaN),
      );
    case "unknown":
      return lowering.unknown();
    default: {
      const text = labelOf({ span });
      const [what, help] = {
        label: ["text", "A model computes with numbers; text only names the elements of a set."],
        belief: ["a belief", `Name a variable of its model, as in \`${text}.level\`.`],
        agent: ["an agent", `Name one of its variables, as in \`${text}.demand\`.`],
        list: [
          "several values",
          `Pick one, as in \`${text}[1]\`, or reduce them with \`sum\`, \`mean\`, \`min\` or \`max\`.`,
        ],
      }[meaning.kind];
      lowering.reject("H306", `\`${text}\` is ${what}, but one number is needed here.`, help, span);
      return lowering.unknown();
    }
  }
}
