import type { GraphBuilder } from "../graph/builder.js";
import type { NodeId } from "../graph/graph.js";
import type { State } from "./state.js";
import { tangentStep } from "./tangent.js";

/** log 2⁻⁵², which stands for −∞: at this rate one step shrinks a difference to less than rounding error. */
export const leastExponent = -52 * Math.LN2;

/** Low enough to pull the mean of any run below `leastExponent`, and no sum of it overflows. */
const collapse = -1e30;

/** A unit vector with no symmetry that a model might share, since that could hide its fastest direction. */
function genericDirection(size: number): number[] {
  const golden = (Math.sqrt(5) - 1) / 2;
  const raw = Array.from({ length: size }, (_, i) => (((i + 1) * golden) % 1) - 0.25);
  const length = raw.reduce((total, element) => total + Math.abs(element), 0);
  return raw.map((element) => element / length);
}

/**
 * Adds a tangent vector that is carried along the run and rescaled in each step (Benettin and others 1980). Gives the
 * logarithm of its growth in the step that led to `t`, whose mean is the largest Lyapunov exponent.
 */
export function logGrowth(builder: GraphBuilder, state: State, burn: number): NodeId {
  const op = builder.apply.bind(builder);
  const zero = builder.constant(0);
  const first = genericDirection(state.coordinates.length).map((element) => builder.constant(element));
  const memories = first.map((element) => builder.memory("tangent", element));
  const direction = memories.map((memory) => builder.past(memory));
  const next = tangentStep(builder, state, direction);
  const length = builder.sum(next.map((element) => op("abs", element)));
  // A vector that vanishes or overflows starts afresh, so that what happens during burn-in leaves no mark.
  const isUsable = op("and", op("less", zero, length), op("less", length, builder.constant(Infinity)));
  // So does a part of it that vanishes there, since a trace of each is put back.
  const trace = op("select", op("less", builder.age(), builder.constant(burn)), builder.constant(2 ** -50), zero);
  for (const [i, memory] of memories.entries()) {
    const kept = op(
      "add",
      op("divide", next[i], length),
      burn > 0 && first.length > 1 ? op("multiply", trace, first[i]) : zero,
    );
    builder.remember(memory, op("select", isUsable, kept, first[i]));
  }
  const growth = op("select", op("equal", length, zero), builder.constant(collapse), op("log", length));
  return builder.delayed("growth", growth, 1, zero);
}
