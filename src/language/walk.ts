import type { Expression } from "./expression.js";

/** A copy of `expression` with `change` applied to each direct part. */
export function mapParts(expression: Expression, change: (part: Expression) => Expression): Expression {
  const e = expression;
  switch (e.kind) {
    case "member":
      return { ...e, target: change(e.target) };
    case "index":
      return { ...e, target: change(e.target), indices: e.indices.map(change) };
    case "call":
      return { ...e, args: e.args.map((argument) => ({ ...argument, value: change(argument.value) })) };
    case "unary":
      return { ...e, operand: change(e.operand) };
    case "binary":
      return { ...e, left: change(e.left), right: change(e.right) };
    case "if":
      return { ...e, condition: change(e.condition), whenTrue: change(e.whenTrue), whenFalse: change(e.whenFalse) };
    case "range":
      return { ...e, from: change(e.from), to: change(e.to) };
    case "near":
      return { ...e, left: change(e.left), right: change(e.right), tolerance: change(e.tolerance) };
    case "list":
      return { ...e, items: e.items.map(change) };
    case "generator":
      return { ...e, domain: change(e.domain), body: change(e.body), filter: e.filter && change(e.filter) };
    default:
      return e;
  }
}

export function partsOf(expression: Expression): Expression[] {
  const parts: Expression[] = [];
  mapParts(expression, (part) => {
    parts.push(part);
    return part;
  });
  return parts;
}

/** The expression and everything in it, outermost first. */
export function descendants(expression: Expression): Expression[] {
  const found = [expression];
  for (const next of found) for (const part of partsOf(next)) found.push(part);
  return found;
}

export type Step = { readonly name: string } | { readonly indices: readonly Expression[] };

/** `runs[1].early.share` as its root and the steps from there. */
export function accessChain(expression: Expression): {
  root: Expression;
  steps: (Step & { expression: Expression })[];
} {
  const steps = [];
  let root = expression;
  for (; root.kind === "member" || root.kind === "index"; root = root.target)
    steps.unshift(
      root.kind === "member" ? { name: root.name.text, expression: root } : { indices: root.indices, expression: root },
    );
  return { root, steps };
}

/** `trader[3].demand` without its indices: the name that all members of a family or an array share. */
export function patternOf(name: string): string {
  return name.replace(/\[[^\]]*\]/g, "");
}

/** `trader[3].phi[2]` as `trader[3].` and `phi[2]`. */
export function ownerAndOwn(name: string): [string, string] {
  const dot = name.replace(/\[[^\]]*\]/g, (indices) => " ".repeat(indices.length)).lastIndexOf(".");
  return [name.slice(0, dot + 1), name.slice(dot + 1)];
}

/** The names that stand for an element, from its own to that of its whole array in its whole family. */
export function namesFor(name: string): string[] {
  const [owner, own] = ownerAndOwn(name);
  return [name, owner + patternOf(own), patternOf(owner) + own, patternOf(name)];
}
