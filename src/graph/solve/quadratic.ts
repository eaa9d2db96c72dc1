import type { GraphBuilder } from "../builder.js";
import type { NodeId } from "../graph.js";
import { iterate } from "../iterate.js";
import { solveLinear } from "./linear.js";

type Matrix = readonly (readonly NodeId[])[];

/** Whether every pivot of a symmetric matrix is positive. */
export function isPositiveDefinite(builder: GraphBuilder, matrix: Matrix): NodeId {
  const op = builder.apply.bind(builder);
  if (matrix.length === 0) return builder.constant(1);
  const [[pivot, ...top], ...below] = matrix;
  const rest = below.map(([first, ...row]) =>
    row.map((entry, j) => op("subtract", entry, op("multiply", op("divide", first, pivot), top[j]))),
  );
  return op("and", op("less", builder.constant(0), pivot), isPositiveDefinite(builder, rest));
}

/**
 * The w ≥ 0 with Σ w ≤ `budget` that maximises gains · w − w · curvature · w / 2, by the primal active-set method
 * (Nocedal and Wright 2006, 16.5) from w = 0. The curvature is symmetric; unless it is positive definite, w is NaN.
 */
export function longOnlyOptimum(
  builder: GraphBuilder,
  gains: readonly NodeId[],
  curvature: Matrix,
  budget: NodeId,
): NodeId[] {
  const op = builder.apply.bind(builder);
  const [zero, one, lowest] = [0, 1, -Infinity].map((value) => builder.constant(value));
  const choose = (condition: NodeId, a: NodeId, b: NodeId) => op("select", condition, a, b);
  const extreme = (operation: "min" | "max", values: readonly NodeId[]) => values.reduce((a, b) => op(operation, a, b));
  const size = gains.length;

  /** The optimum where only the `free` weights may leave 0, and the budget's shadow price if it is to be spent. */
  function restricted(free: readonly NodeId[], spends: NodeId) {
    const matrix = curvature.map((row, i) =>
      row.map((entry, j) => (i === j ? choose(free[i], entry, one) : choose(op("and", free[i], free[j]), entry, zero))),
    );
    const [wanted, given] = [gains.map((gain, i) => choose(free[i], gain, zero)), free].map((right) =>
      solveLinear(builder, matrix, right, false),
    );
    const price = choose(spends, op("divide", op("subtract", builder.sum(wanted), budget), builder.sum(given)), zero);
    return { price, weights: wanted.map((weight, i) => op("subtract", weight, op("multiply", price, given[i]))) };
  }

  const tolerance = op(
    "multiply",
    builder.constant(1e-12),
    extreme(
      "max",
      gains.map((gain) => op("abs", gain)),
    ),
  );
  const bestGain = extreme("max", gains);
  const invests = op("less", zero, bestGain);
  const [unfinished, spends, ...ended] = iterate(builder, {
    start: [
      invests,
      zero,
      ...gains.map((gain) => op("and", invests, op("equal", gain, bestGain))),
      ...gains.map(() => zero),
    ],
    go: invests,
    limit: 20 + 10 * size,
    round([, spent, ...rest]) {
      const [free, weights] = [rest.slice(0, size), rest.slice(size)];
      const { price, weights: target } = restricted(free, spent);
      const [used, needed] = [builder.sum(weights), builder.sum(target)];
      const overdraws = op("and", op("not", spent), op("less", budget, needed));
      const crosses = [overdraws, ...target.map((weight) => op("less", weight, zero))];
      const shares = [
        op("divide", op("subtract", budget, used), op("subtract", needed, used)),
        ...weights.map((weight, i) => op("divide", weight, op("subtract", weight, target[i]))),
      ].map((share, i) => choose(crosses[i], share, one));
      const length = extreme("min", shares);
      const [hitsBudget, ...hitsZero] = shares.map((share, i) => op("and", crosses[i], op("equal", share, length)));
      const isBlocked = extreme("max", crosses);

      const slopes = gains.map((gain, i) => {
        const risk = builder.sum(curvature[i].map((entry, j) => op("multiply", entry, target[j])));
        return choose(free[i], lowest, op("subtract", op("subtract", gain, risk), price));
      });
      const pulls = [choose(spent, op("negate", price), lowest), ...slopes];
      const strongest = extreme("max", pulls);
      const releases = op("and", op("not", isBlocked), op("less", tolerance, strongest));
      const [leavesBudget, ...leavesZero] = pulls.map((pull) => op("and", releases, op("equal", pull, strongest)));
      const again = op("or", isBlocked, releases);
      const moved = weights.map((weight, i) =>
        op("add", weight, op("multiply", length, op("subtract", target[i], weight))),
      );
      return {
        next: [
          again,
          op("or", hitsBudget, op("and", spent, op("not", leavesBudget))),
          ...free.map((isFree, i) => op("or", leavesZero[i], op("and", isFree, op("not", hitsZero[i])))),
          ...moved.map((weight, i) => choose(hitsZero[i], zero, op("max", weight, zero))),
        ],
        again,
      };
    },
  });
  const isPosed = op("and", isPositiveDefinite(builder, curvature), op("less", zero, budget));
  const isSound = op("and", op("and", isPosed, op("not", unfinished)), op("equal", bestGain, bestGain));
  return restricted(ended.slice(0, size), spends).weights.map((weight) =>
    choose(isSound, op("max", weight, zero), builder.constant(Number.NaN)),
  );
}
