import type { GraphBuilder } from "./builder.js";
import type { NodeId } from "./graph.js";

export interface Windows {
  count(window: number): NodeId;
  sum(x: NodeId, window: number): NodeId;
  /** Divides by one less than the count, and is 0 for a single value. */
  covariance(x: NodeId, y: NodeId, window: number): NodeId;
}

/** `x` as it was `lag` steps ago, and 0 before the start. */
function historian(builder: GraphBuilder): (x: NodeId, lag: number) => NodeId {
  const histories = new Map<NodeId, number>();
  return (x, lag) => {
    if (lag === 0) return x;
    const memory = histories.get(x) ?? builder.memory("rolling window", builder.constant(0));
    histories.set(x, memory);
    builder.remember(memory, x);
    return builder.past(memory, lag);
  };
}

/** Full windows, summed anew in each step. A map's eigenvalues are then those of the model, and of no running total. */
export function plainWindows(builder: GraphBuilder): Windows {
  const op = builder.apply.bind(builder);
  const lagged = historian(builder);
  const values = (x: NodeId, length: number) => Array.from({ length }, (_, lag) => lagged(x, lag));
  const count = (window: number) => builder.constant(window);
  const sum = (x: NodeId, window: number) => builder.sum(values(x, window));
  return {
    count,
    sum,
    covariance(x, y, window) {
      const [a, b] = [x, y].map((series) => {
        const mean = op("divide", sum(series, window), count(window));
        return values(series, window).map((value) => op("subtract", value, mean));
      });
      return op("divide", builder.sum(a.map((value, i) => op("multiply", value, b[i]))), count(window - 1));
    },
  };
}

/**
 * Statistics of the last `window` values, or of all so far, at a cost that does not grow with the window. Each is updated
 * by what enters and leaves, and replaced every `window` steps by one begun afresh, so rounding errors cannot pile up.
 */
export class RollingWindows implements Windows {
  private readonly known = new Map<string, NodeId[]>();
  private readonly leaving: (x: NodeId, window: number) => NodeId;

  constructor(private readonly builder: GraphBuilder) {
    this.leaving = historian(builder);
  }

  count(window: number): NodeId {
    const { builder } = this;
    return builder.apply("min", builder.apply("add", builder.age(), builder.constant(1)), builder.constant(window));
  }

  sum(x: NodeId, window: number): NodeId {
    return this.sums(x, window)[0];
  }

  covariance(x: NodeId, y: NodeId, window: number): NodeId {
    const { builder } = this;
    const op = builder.apply.bind(builder);
    const [one, size] = [1, window].map((value) => builder.constant(value));
    // Welford's (1962) updates, in a form that rounds alike whichever series comes first.
    const [products] = this.accumulated(`rolling products ${Math.min(x, y)} ${Math.max(x, y)}`, window, (position) => {
      const earlier = op("subtract", position, one);
      const [a, b] = [x, y].map((series) => {
        const [, , slidingBefore, freshBefore] = this.sums(series, window);
        const mean = op("divide", slidingBefore, size);
        return {
          entering: op("subtract", series, mean),
          leaving: op("subtract", this.leaving(series, window), mean),
          fresh: op("subtract", series, op("divide", freshBefore, op("max", earlier, one))),
        };
      });
      const [shiftA, shiftB] = [a, b].map(({ entering, leaving }) => op("subtract", entering, leaving));
      const exchanged = op("subtract", op("multiply", a.entering, b.entering), op("multiply", a.leaving, b.leaving));
      return {
        sliding: op("subtract", exchanged, op("divide", op("multiply", shiftA, shiftB), size)),
        fresh: op("multiply", op("multiply", a.fresh, b.fresh), op("divide", earlier, position)),
      };
    });
    const covariance = op("divide", products, op("max", op("subtract", this.count(window), one), one));
    return x === y ? op("max", covariance, builder.constant(0)) : covariance;
  }

  private sums(x: NodeId, window: number): NodeId[] {
    return this.accumulated(`rolling sum ${x}`, window, () => ({
      sliding: this.builder.apply("subtract", x, this.leaving(x, window)),
      fresh: x,
    }));
  }

  /** The total over the window and that since the last restart, then both as they were before this step. */
  private accumulated(name: string, window: number, gains: (position: NodeId) => { sliding: NodeId; fresh: NodeId }) {
    const key = `${name} ${window}`;
    const known = this.known.get(key);
    if (known) return known;
    const { builder } = this;
    const op = builder.apply.bind(builder);
    const [zero, one, size] = [0, 1, window].map((value) => builder.constant(value));
    const laps = op("floor", op("divide", builder.age(), size));
    const position = op("add", op("subtract", builder.age(), op("multiply", laps, size)), one);
    const isFull = op("equal", position, size);
    const memories = ["rolling total", "rolling restart"].map((part) => builder.memory(part, zero));
    const [slidingBefore, freshBefore] = memories.map((memory) => builder.past(memory));
    const gained = gains(position);
    const fresh = op("add", freshBefore, gained.fresh);
    const isFresh = op("or", isFull, op("equal", laps, zero));
    const total = op("select", isFresh, fresh, op("add", slidingBefore, gained.sliding));
    builder.remember(memories[0], total);
    builder.remember(memories[1], op("select", isFull, zero, fresh));
    const made = [total, fresh, slidingBefore, freshBefore];
    this.known.set(key, made);
    return made;
  }
}
