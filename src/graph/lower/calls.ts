import { type BoundArgument, bindArguments, signatureOfFunction } from "../../language/arguments.js";
import { laws } from "../../language/laws.js";
import { processes } from "../../language/processes.js";
import { countedCondition, unknownFunctionHelp } from "../../language/slips.js";
import type { Call, DeclarationOf } from "../../language/syntax.js";
import type { Callable } from "../formula.js";
import { bind, type Environment, isNode, type Lowering, type Meaning, unknown } from "./context.js";
import { intrinsics } from "./intrinsics.js";

/** Arguments are passed as they are, so a function can lag a variable, or take an array or an agent. */
function expand(
  lowering: Lowering,
  declaration: DeclarationOf<"fn">,
  bound: readonly BoundArgument[],
  environment: Environment,
): Meaning {
  const calls = environment.calls ?? [];
  // The check of functions has reported the recursion.
  if (calls.includes(declaration)) return unknown;
  const locals = bind(
    new Map(),
    bound.map(({ parameter }) => parameter),
    bound.map(({ value }) => lowering.meaning(value, environment)),
  );
  return lowering.meaning(declaration.body, {
    ...environment,
    instance: undefined,
    locals,
    calls: [...calls, declaration],
  });
}

function elementwise(
  lowering: Lowering,
  builtin: Callable,
  bound: readonly BoundArgument[],
  environment: Environment,
): Meaning {
  const { builder } = lowering;
  const args = Object.keys(builtin.parameters).flatMap((name) =>
    bound.filter(({ parameter }) => parameter === name).map(({ value }) => lowering.node(value, environment)),
  );
  if (builtin.operation) return isNode(builder.apply(builtin.operation, ...args));
  return builtin.formula
    ? isNode(builtin.formula(args, builder.apply.bind(builder), builder.constant.bind(builder)))
    : unknown;
}

function refuse(lowering: Lowering, expression: Call, usable: readonly string[]): Meaning {
  const { text, span } = expression.callee;
  if (laws.has(text))
    return lowering.reject(
      "H207",
      `\`${text}\` is a distribution, not a function.`,
      `Draw from it with \`shock e ~ ${text}(…)\`, and use \`e\` here.`,
      span,
    );
  if (processes.has(text))
    return lowering.reject(
      "H207",
      `\`${text}\` is a process, not a function.`,
      `Write \`process x = ${text}(…)\`.`,
      span,
    );
  if (lowering.surroundings.builtins.has(text))
    return lowering.reject(
      "H207",
      `\`${text}\` works on whole series, and a model sees one step at a time.`,
      "Use it in a `measure`, where a variable is its whole path. Across agents, a model has `sum`, `mean`, `sd`, `min` and `max`.",
      span,
    );
  const help = unknownFunctionHelp(expression, usable);
  return lowering.reject("H202", `Unknown function \`${text}\`.`, help, span);
}

/** A user's `fn` comes first, so that a function added to Hamlet later cannot break a scenario. */
export function call(lowering: Lowering, expression: Call, environment: Environment): Meaning {
  const { callee, args, span } = expression;
  const { surroundings, diagnostics } = lowering;
  const functions = surroundings.functionsFor(callee);
  const declaration = functions.get(callee.text);
  const intrinsic = intrinsics.get(callee.text);
  const builtin = surroundings.builtins.get(callee.text);
  const isElementwise = (candidate?: Callable) => !!(candidate?.operation ?? candidate?.formula);
  const signature = declaration
    ? signatureOfFunction(callee.text, declaration.parameters)
    : (intrinsic ?? (isElementwise(builtin) ? builtin : undefined));
  if (declaration) lowering.used.add(declaration);
  const bound = signature && bindArguments(signature, args, span, diagnostics);
  if (!bound) {
    for (const { value } of args) lowering.meaning(value, { ...environment, dead: true });
    const usable = [...surroundings.builtins.values()].filter(isElementwise).map(({ name }) => name);
    return signature ? unknown : refuse(lowering, expression, [...functions.keys(), ...intrinsics.keys(), ...usable]);
  }
  if (declaration) return expand(lowering, declaration, bound, environment);
  const slip = countedCondition(expression);
  if (slip) return lowering.reject(slip.code, slip.message, slip.help, slip.span);
  return intrinsic
    ? intrinsic.lower(lowering, bound, environment, span)
    : elementwise(lowering, builtin as Callable, bound, environment);
}
