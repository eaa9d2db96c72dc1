import { builtins } from "../functions/index.js";
import { intrinsics } from "../graph/lower/intrinsics.js";
import { namedConstants } from "../graph/lower/names.js";
import type { Diagnostics } from "../language/diagnostics.js";
import type { Expression } from "../language/expression.js";
import { limits } from "../language/limits.js";
import { reportDuplicate } from "../language/model.js";
import { cyclePath, didYouMean } from "../language/suggest.js";
import { partsOf } from "../language/walk.js";
import type { Fn, Namespace } from "./namespace.js";

/**
 * Checks every `fn` by itself, whether or not it is called: its names, and that writing its calls out comes to an end.
 * Gives those that are sound, and those that another calls.
 */
export function checkFunctions(namespace: Namespace, diagnostics: Diagnostics): { sound: Set<Fn>; called: Set<Fn> } {
  const sizes = new Map<Fn, number>();
  const called = new Set<Fn>();
  const open: Fn[] = [];

  function checkName(name: string, { span }: Expression, locals: readonly string[]): void {
    const values = namespace.values(span.source);
    if (locals.includes(name) || values.has(name) || namedConstants.has(name)) return;
    const help = didYouMean(
      name,
      [...locals, ...values.keys()],
      "A `fn` sees only its own parameters: pass the value in.",
    );
    diagnostics.report("H201", `Unknown name \`${name}\`.`, help, span);
  }

  function callSize(
    { callee: { text, span }, args }: Expression & { kind: "call" },
    locals: readonly string[],
  ): number {
    const functions = namespace.functions(span.source);
    const callee = functions.get(text);
    const { parameters = {} } = callee ? {} : (builtins.get(text) ?? intrinsics.get(text) ?? {});
    const choices = Object.values(parameters).flatMap((parameter) => parameter.choices ?? []);
    const size = args.reduce(
      (total, { value }) => total + (value.kind === "name" && choices.includes(value.name) ? 1 : sizeIn(value, locals)),
      1,
    );
    if (!callee && !builtins.has(text) && !intrinsics.has(text)) {
      const help = didYouMean(text, [...functions.keys(), ...builtins.keys()], `Define it with \`fn ${text}(x) = …\`.`);
      diagnostics.report("H202", `Unknown function \`${text}\`.`, help, span);
    }
    if (!callee) return size;
    called.add(callee);
    if (!open.includes(callee)) return size + sizeOf(callee);
    const loop = cyclePath(open, callee, ({ name }) => name.text);
    diagnostics.report(
      "H204",
      `A function cannot call itself: ${loop}.`,
      "Use `sum(… for …)`, or a state of a model.",
      span,
    );
    return Number.NaN;
  }

  function sizeIn(expression: Expression, locals: readonly string[]): number {
    if (expression.kind === "call") return callSize(expression, locals);
    if (expression.kind === "name") checkName(expression.name, expression, locals);
    const inner = (part: Expression) =>
      expression.kind === "generator" && part !== expression.domain ? [...locals, expression.variable.text] : locals;
    return partsOf(expression).reduce((total, part) => total + sizeIn(part, inner(part)), 1);
  }

  function sizeOf(fn: Fn): number {
    const known = sizes.get(fn);
    if (known !== undefined) return known;
    for (const parameter of fn.parameters) {
      const first = fn.parameters.find(({ text }) => text === parameter.text);
      if (first && first !== parameter) reportDuplicate(parameter, first, diagnostics);
    }
    const depth = open.push(fn) - 1;
    const size =
      diagnostics.attempt(fn.name.span, () =>
        sizeIn(
          fn.body,
          fn.parameters.map(({ text }) => text),
        ),
      ) ?? Number.NaN;
    open.length = depth;
    if (size > limits.graphSize) {
      const message = `With its calls written out, \`${fn.name.text}\` has more than ${limits.graphSize} operations.`;
      diagnostics.report("H105", message, "Call a function once, and pass its result on.", fn.name.span);
    }
    sizes.set(fn, size > limits.graphSize ? Number.NaN : size);
    return sizes.get(fn) as number;
  }

  const all = namespace.units.flatMap(({ declarations }) =>
    declarations.filter((declaration) => declaration.kind === "fn"),
  );
  return { sound: new Set(all.filter((fn) => !Number.isNaN(sizeOf(fn)))), called };
}
