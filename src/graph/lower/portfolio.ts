import type { Expression } from "../../language/expression.js";
import { numberParameter as number } from "../../language/laws.js";
import { isPositiveDefinite, longOnlyOptimum } from "../solve/quadratic.js";
import { type Meaning, unknown } from "./context.js";
import { rangedArgument } from "./distributions.js";
import { argument, vectorOf } from "./given.js";
import type { Intrinsic } from "./intrinsics.js";
import { squareMatrix } from "./markov.js";

const positive = { named: true, min: Number.MIN_VALUE } as const;
const solved = new WeakMap<object, Map<string, number[]>>();

/** Whether two arrays have one label at different positions. */
function areShuffled(lists: readonly Meaning[]): boolean {
  const labels = lists.flatMap((list) => (list.kind === "list" ? [...(list.keys ?? [])] : []));
  const positions = new Map(labels);
  return labels.some(([key, position]) => typeof key === "string" && positions.get(key) !== position);
}

export const meanVariance: Intrinsic = {
  name: "mean_variance",
  about:
    "The long-only weights w, with Σ w ≤ budget, that maximise excess · w − risk_aversion × w · covariance · w / 2 (Markowitz 1952). Cash takes the rest.",
  parameters: {
    excess: { kind: "any", about: "each asset's expected return, less that of cash" },
    covariance: { kind: "any", about: "the covariance matrix of returns, positive definite" },
    risk_aversion: number("the weight on risk", positive),
    budget: number("the most that the weights may sum to", { ...positive, default: 1 }),
  },
  lower(lowering, args, environment) {
    const { builder } = lowering;
    const op = builder.apply.bind(builder);
    const written = argument(args, "covariance") as Expression;
    const covariance = squareMatrix(lowering, written, environment, "asset");
    const excess = vectorOf(lowering, argument(args, "excess") as Expression, environment, covariance?.length);
    const [aversion, budget] = ["risk_aversion", "budget"].map((name) => {
      const value = argument(args, name);
      return value ? rangedArgument(lowering, meanVariance, name, value, environment) : builder.constant(1);
    });
    if (!covariance || !excess) return unknown;
    const table = lowering.meaning(written, environment);
    const lists = [excess.like(excess.nodes), table, ...(table.kind === "list" ? table.items : [])];
    if (areShuffled(lists))
      return lowering.reject(
        "H314",
        "The returns and the covariance do not have their assets in the same order.",
        "Declare both over one set.",
        written.span,
      );
    // Only a matrix's symmetric part counts in a quadratic form.
    const symmetric = (i: number, j: number) =>
      covariance[i][j] === covariance[j][i]
        ? covariance[i][j]
        : op("multiply", builder.constant(0.5), op("add", covariance[i][j], covariance[j][i]));
    const curvature = covariance.map((row, i) =>
      row.map((_, j) => op("multiply", aversion, symmetric(Math.min(i, j), Math.max(i, j)))),
    );
    if (builder.constantValue(isPositiveDefinite(builder, curvature)) === 0)
      return lowering.reject(
        "H314",
        "This covariance matrix is not positive definite.",
        "Check its entries. If two assets move as one, add a little to its diagonal.",
        written.span,
      );
    // Each element of an array of weights asks for the same program.
    const programs = solved.get(builder) ?? new Map<string, number[]>();
    const key = `${excess.nodes} ${curvature} ${budget}`;
    const weights = programs.get(key) ?? longOnlyOptimum(builder, excess.nodes, curvature, budget);
    solved.set(builder, programs.set(key, weights));
    return excess.like(weights);
  },
};
