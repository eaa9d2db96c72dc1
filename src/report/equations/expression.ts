import { type Expression, type ExpressionOf, reductionNames } from "../../language/expression.js";
import type { OutlineIndex } from "../../language/outline.js";
import { numeralToTex, textToTex } from "../maths.js";
import { resolveBelieved } from "./believed.js";
import { callToTex } from "./functions.js";
import { isTime, type Reference, resolveMember, resolveName, type Scope } from "./scope.js";
import { symbolFor, symbolToTex, word } from "./symbols.js";
import { atom, binding, fenced, operand, product, rows, type Tex } from "./tex.js";

const relations = { "<": "\\lt", "<=": "\\le", ">": "\\gt", ">=": "\\ge", "==": "=", "!=": "\\ne" };

export function referenceToTex({ symbol, moves }: Reference, time: string, indices: readonly string[] = []): Tex {
  const tex = symbolToTex({ ...symbol, below: [...symbol.below, ...indices, ...(moves ? [time] : [])] });
  return { tex, binds: symbol.above.length > 0 ? binding.power : binding.atom };
}

function resolve(expression: Expression, scope: Scope): Reference | undefined {
  if (expression.kind === "name") return resolveName(expression.name, scope);
  if (expression.kind !== "member") return undefined;
  const believed = resolveBelieved(expression, scope);
  if (believed) return believed;
  const { target, name } = expression;
  const owner = target.kind === "index" ? target.target : target;
  const members = target.kind === "index" ? target.indices.map((index) => typeset(index, scope).tex) : [];
  if (
    owner.kind === "name" &&
    name.text === "noise" &&
    !scope.tags.has(owner.name) &&
    !scope.locals.includes(owner.name)
  )
    return resolveName(`${owner.name}.noise`, scope);
  return owner.kind === "name" ? resolveMember(owner.name, members, name.text, scope) : undefined;
}

function indexed({ target, indices }: ExpressionOf<"index">, scope: Scope): Tex {
  const written = indices.map((index) => typeset(index, scope).tex);
  const reference = resolve(target, scope);
  if (!reference) return atom(`{${operand(typeset(target, scope), binding.atom)}}_{${written.join(",")}}`);
  return referenceToTex({ ...reference, moves: reference.moves && !indices.some(isTime) }, scope.now, written);
}

/** A comparison that is used as a number is an indicator. */
export function numeric(expression: Expression, scope: Scope): Tex {
  const result = typeset(expression, scope);
  const isTruth = result.binds >= binding.or && result.binds <= binding.comparison;
  return isTruth ? atom(`\\mathbf{1}${fenced(result.tex, "[", "]")}`) : result;
}

function binary({ operator, left, right }: ExpressionOf<"binary">, scope: Scope): Tex {
  if (operator === "and" || operator === "or") {
    // Few readers know that `and` binds tighter, so a mixture is always bracketed.
    const side = (tex: Tex) => operand(tex, tex.binds === binding[operator] ? tex.binds : binding.comparison);
    const tex = `${side(typeset(left, scope))} \\text{ ${operator} } ${side(typeset(right, scope))}`;
    return { tex, binds: binding[operator] };
  }
  const [a, b] = [numeric(left, scope), numeric(right, scope)];
  switch (operator) {
    case "+":
    case "-": {
      const least = operator === "-" || b.tex.startsWith("-") ? binding.product : binding.sum;
      return { tex: `${operand(a, binding.sum)} ${operator} ${operand(b, least)}`, binds: binding.sum };
    }
    case "*":
      return product(a, b);
    case "/":
      return { tex: `\\frac{${a.tex}}{${b.tex}}`, binds: binding.power };
    case "^":
      return { tex: `${operand(a, binding.atom)}^{${b.tex}}`, binds: binding.power };
    default: {
      const tex = `${operand(a, binding.sum)} ${relations[operator]} ${operand(b, binding.sum)}`;
      return { tex, binds: binding.comparison };
    }
  }
}

function cases(expression: Expression, scope: Scope): Tex {
  const lines: string[] = [];
  let rest = expression;
  for (; rest.kind === "if"; rest = rest.whenFalse)
    lines.push(`${numeric(rest.whenTrue, scope).tex} & \\text{if } ${typeset(rest.condition, scope).tex}`);
  lines.push(`${numeric(rest, scope).tex} & \\text{otherwise}`);
  return { tex: rows("cases", lines), binds: binding.loose };
}

/** A set by its name, or with its members in braces. */
export function setToTex(set: Expression, scope: Scope): string {
  if (set.kind === "name") return word(set.name);
  if (set.kind !== "list") return typeset(set, scope).tex;
  return `\\lbrace ${set.items.map((item) => typeset(item, scope).tex).join(",\\; ")} \\rbrace`;
}

/** The `k ∈ assets` of each index that names its set. */
export function membershipsOf(indices: readonly OutlineIndex[], scope: Scope): string {
  return indices
    .flatMap(({ name, domain }) => (domain ? `${symbolToTex(symbolFor(name))} \\in ${setToTex(domain, scope)}` : []))
    .join(",\\; ");
}

function list({ items }: ExpressionOf<"list">, scope: Scope): Tex {
  const written = (cells: readonly Expression[]) => cells.map((cell) => typeset(cell, scope).tex);
  const lines = items.flatMap((item) => (item.kind === "list" ? written(item.items).join(" & ") : []));
  const isMatrix = lines.length > 1 && lines.length === items.length;
  return atom(fenced(isMatrix ? rows("matrix", lines) : written(items).join(",\\; "), "[", "]"));
}

/** The body, and the `a ∈ agents` that stands under a Σ. */
function generator({ body, variable, domain, filter }: ExpressionOf<"generator">, scope: Scope) {
  const inner = { ...scope, locals: [...scope.locals, variable.text] };
  const index = symbolToTex(symbolFor(variable.text));
  const set = setToTex(domain, scope);
  const condition = filter ? `,\\; ${typeset(filter, inner).tex}` : "";
  const limits =
    domain.kind === "range"
      ? `_{${index} = ${typeset(domain.from, scope).tex}${condition}}^{${typeset(domain.to, scope).tex}}`
      : undefined;
  return { body: numeric(body, inner), over: `${index} \\in ${set}${condition}`, limits };
}

function call({ callee, args }: ExpressionOf<"call">, scope: Scope): Tex {
  const only = args.length === 1 ? args[0].value : undefined;
  if (only?.kind !== "generator" || !reductionNames.includes(callee.text))
    return callToTex(
      callee.text,
      args.map(({ name, value }) => ({ name: name?.text, value: numeric(value, scope) })),
    );
  const { body, over, limits = `_{${over}}` } = generator(only, scope);
  const sign =
    callee.text === "sum"
      ? `\\sum${limits}`
      : callee.text === "product"
        ? `\\prod${limits}`
        : `\\underset{${over}}{\\mathrm{${callee.text}}}\\;`;
  return { tex: `${sign} ${operand(body, binding.product)}`, binds: binding.product, open: true };
}

function number(value: number): Tex {
  const tex = Number.isFinite(value) ? numeralToTex(String(value)) : `${value < 0 ? "-" : ""}\\infty`;
  if (value < 0) return { tex, binds: binding.sum, negated: true };
  return { tex, binds: tex.includes("^") ? binding.product : binding.atom };
}

export function typeset(expression: Expression, scope: Scope): Tex {
  const of = (part: Expression) => typeset(part, scope);
  switch (expression.kind) {
    case "number":
      return number(expression.value);
    case "text":
      return atom(textToTex(`“${expression.value}”`));
    case "time":
      return atom(scope.now);
    case "name":
      return referenceToTex(resolveName(expression.name, scope), scope.now);
    case "member": {
      const reference = resolve(expression, scope);
      if (reference) return referenceToTex(reference, scope.now);
      return atom(`${operand(of(expression.target), binding.power)}.${word(expression.name.text)}`);
    }
    case "index":
      return indexed(expression, scope);
    case "call":
      return call(expression, scope);
    case "unary": {
      if (expression.operator === "not")
        return { tex: `\\text{not } ${operand(of(expression.operand), binding.sum)}`, binds: binding.comparison };
      const inner = numeric(expression.operand, scope);
      return { tex: `-${operand(inner, binding.product)}`, binds: binding.sum, negated: true, open: inner.open };
    }
    case "binary":
      return binary(expression, scope);
    case "if":
      return cases(expression, scope);
    case "range":
      return atom(`\\lbrace ${of(expression.from).tex}, \\dots, ${of(expression.to).tex} \\rbrace`);
    case "near": {
      const { left, right, tolerance } = expression;
      return { tex: `${of(left).tex} = ${of(right).tex} \\pm ${of(tolerance).tex}`, binds: binding.comparison };
    }
    case "list":
      return list(expression, scope);
    case "generator": {
      const { body, over } = generator(expression, scope);
      return { tex: `${body.tex} : ${over}`, binds: binding.loose };
    }
    case "invalid":
      return atom("?");
  }
}
