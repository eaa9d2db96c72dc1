import { labelOf } from "../../language/arguments.js";
import { priorLaws } from "../../language/beliefs.js";
import { compareNames, didYouMean } from "../../language/suggest.js";
import type { MemberOf } from "../../language/syntax.js";
import type { ModelGraph, Prior } from "../model-graph.js";
import { bind, type Cell, type Instance, type Lowering, leavesOf } from "./context.js";
import { distributionOf } from "./distributions.js";
import { slot } from "./names.js";

function priorOf(lowering: Lowering, cell: Cell, { indices, law, range, span }: MemberOf<"prior">): Prior | undefined {
  const { instance } = cell;
  const names = indices.map(({ variable }) => variable.text);
  const environment = { instance, locals: bind(instance.locals, names, cell.elements), mode: "fixed" } as const;
  const distribution = distributionOf(lowering, law, environment, priorLaws);
  const ends = range?.map((end) => lowering.structure(lowering.node(end, environment)));
  const [lower = -Infinity, upper = Infinity] = ends ?? [];
  if (range && !(lower < upper))
    lowering.reject("H334", "This range holds no values.", "Give the lower end first.", range[0].span);
  return distribution && { distribution, lower, upper, span };
}

function cellsUnder(lowering: Lowering, instance: Instance, { name }: MemberOf<"prior">): Cell[] {
  const { entries } = instance.scope;
  if (entries.get(name.text)?.kind === "param")
    return leavesOf(slot(lowering, instance, name.text)).flatMap((leaf) => (leaf.kind === "cell" ? [leaf.cell] : []));
  const parameters = [...entries].flatMap(([other, { kind }]) => (kind === "param" ? [other] : []));
  const otherwise = "A prior stands beside its `param`, in the same model or agent.";
  lowering.reject(
    "H334",
    `\`${name.text}\` is not a parameter here, so it takes no prior.`,
    entries.has(name.text) ? otherwise : didYouMean(name.text, parameters, otherwise),
    name.span,
  );
  return [];
}

/** What a model says of its parameters before any data are seen. A run ignores it. */
export function priorKnowledge(
  lowering: Lowering,
  instances: readonly Instance[],
): Pick<ModelGraph, "priors" | "restrictions"> {
  const priors = instances.flatMap((instance) =>
    instance.scope.priors.flatMap((line) =>
      cellsUnder(lowering, instance, line).flatMap((cell) => {
        const prior = priorOf(lowering, cell, line);
        return prior ? [[cell.name, prior] as const] : [];
      }),
    ),
  );
  const restrictions = instances.flatMap((instance) =>
    instance.scope.restrictions.map(({ condition }) => ({
      label: labelOf(condition),
      node: lowering.node(condition, { instance, locals: instance.locals, mode: "fixed" }),
      span: condition.span,
    })),
  );
  return {
    priors: new Map(priors.sort(([a], [b]) => compareNames(a, b))),
    restrictions: restrictions.sort((a, b) => compareNames(a.label, b.label)),
  };
}
