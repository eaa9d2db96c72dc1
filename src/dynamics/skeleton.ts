import { GraphBuilder } from "../graph/builder.js";
import { fixedValues } from "../graph/fixed.js";
import type { NodeId } from "../graph/graph.js";
import type { ModelGraph } from "../graph/model-graph.js";
import { substitute } from "../graph/substitute.js";
import { reachable } from "../graph/traverse.js";
import { fail } from "../language/problem.js";
import { dynamicAmong, requireNoLearning, type State, stateOf } from "./state.js";
import { tangentStep } from "./tangent.js";

/**
 * A model without noise, as a map. A point gives each moving memory one value, which it has at every lag: that is
 * all there is to a fixed point, or to the state of a map in one dimension.
 */
export interface Skeleton {
  /** The name of each of a point's elements. */
  readonly names: readonly string[];
  readonly start: Float64Array;
  /** The states whose next value is always their present one. They stay at their starts. */
  readonly held: readonly string[];
  /** For each dimension of the state, lags included, the element of a point that it is a lag of. */
  readonly owners: readonly number[];
  next(point: Float64Array): Float64Array;
  /** The same, but that no exponential or logit share is so small as to be lost in rounding. */
  nextUnsaturated(point: Float64Array): Float64Array;
  /** The derivatives of `next`, by rows. */
  slopes(point: Float64Array): number[][];
  /** The Jacobian of the whole state, by rows. */
  jacobian(point: Float64Array): number[][];
  /** The model's variables, in its order; NaN for one that reads `t`, an input or a running log-likelihood. */
  variables(point: Float64Array): Float64Array;
}

function requireAutonomous(builder: GraphBuilder, roots: readonly NodeId[], name: string): void {
  for (const node of reachable(builder, roots, false).map((id) => builder.nodes[id]))
    if (node.kind === "time")
      fail(
        "H481",
        `The equations of \`${name}\` change with \`t\`.`,
        "To freeze them at one step, add `at: 100`, say.",
      );
    else if (node.kind === "input")
      fail(
        "H481",
        `The equations of \`${name}\` change with the input \`${builder.inputs[node.index]}\`.`,
        `Make it a \`param\` in a model that extends \`${name}\`.`,
      );
}

const leastWeight = 1e-10;

function unsaturated(builder: GraphBuilder, roots: readonly NodeId[]): NodeId[] {
  return substitute(builder, roots, (_, node, copyOf) =>
    node.kind === "operation" && (node.operation === "exp" || node.operation === "logistic")
      ? builder.apply("max", builder.apply(node.operation, copyOf(node.args[0])), builder.constant(leastWeight))
      : undefined,
  );
}

/** The matrix whose columns are what `column` makes of 0, 1, … */
function byColumns(size: number, column: (position: number) => ArrayLike<number>): number[][] {
  const columns = Array.from({ length: size }, (_, position) => column(position));
  return columns.map((_, row) => columns.map((values) => values[row]));
}

/** `model` is lowered without noise. `at` is the value of `t`, for one whose equations read it. */
export function skeletonOf(model: ModelGraph, at?: number): Skeleton {
  const builder = new GraphBuilder(model.graph);
  const variables = Array.from(model.variables.values(), ({ node }) => node);
  requireNoLearning(builder, variables, model.learners);
  const whole = stateOf(builder, dynamicAmong(builder, variables));
  const nameOf = (memory: number) => builder.memories[memory].name.replace(/\[t\+1\]$| for switching$/, "");
  const stopped = substitute(
    builder,
    whole.memories.map((memory) => builder.memories[memory].source),
    (id) => (id === builder.time() && at !== undefined ? builder.constant(at) : undefined),
  );
  const constant = whole.memories.filter((memory, i) => stopped[i] === builder.past(memory));
  const free = whole.memories.filter((memory) => !whole.remainders.has(memory));
  const held = constant.length < free.length ? constant : [];
  const moving = free.filter((memory) => !held.includes(memory));
  const state: State = { ...whole, coordinates: whole.coordinates.filter(({ memory }) => moving.includes(memory)) };

  const values = new Map(moving.map((memory) => [memory, builder.parameter(`value ${memory}`)]));
  const direction = state.coordinates.map((_, i) => builder.parameter(`direction ${i}`));
  for (const memory of held) values.set(memory, builder.memories[memory].initial);
  for (const memory of whole.spent) values.set(memory, builder.constant(0));
  for (const [last, others] of state.remainders) {
    const taken = builder.sum(others.flatMap((memory) => values.get(memory) ?? []));
    values.set(last, builder.apply("subtract", builder.constant(1), taken));
  }
  const clocks = at === undefined ? [builder.age(), builder.time()] : [builder.age()];
  const [zero, one] = [0, 1].map((value) => builder.constant(value));
  // What only sets the first step apart is settled from then on.
  const settled = new Map(
    clocks.flatMap((clock) => [
      [builder.apply("equal", clock, zero), zero],
      [builder.apply("lessOrEqual", one, clock), one],
      [builder.apply("less", zero, clock), one],
    ]),
  );
  const frozen = (roots: readonly NodeId[]): NodeId[] =>
    substitute(builder, roots, (id, node) => {
      if (settled.has(id)) return settled.get(id);
      if (node.kind === "past") return values.get(node.memory);
      if (node.kind === "time" && at !== undefined) return builder.constant(at);
      const isSettled = node.kind === "operation" && node.operation === "select" && clocks.includes(node.args[0]);
      return isSettled ? frozen([node.args[1]])[0] : undefined;
    });
  const sources = moving.map((memory) => builder.memories[memory].source);
  requireAutonomous(builder, frozen(sources), model.name);

  const given = new Float64Array(moving.length + direction.length);
  const compiled = (roots: readonly NodeId[]) => {
    const known = substitute(builder, frozen(roots), (_, { kind }) =>
      kind === "time" || kind === "input" || kind === "past" ? builder.constant(Number.NaN) : undefined,
    );
    const evaluate = fixedValues(builder, known);
    return (point: Float64Array, along: ArrayLike<number> = []) => {
      given.set(point);
      given.set(along, moving.length);
      return evaluate(given);
    };
  };
  const owners = state.coordinates.map(({ memory }) => moving.indexOf(memory));
  const changes = compiled(tangentStep(builder, state, direction));
  const firstLags = moving.map((memory) => ({ memory, lag: 1 }));
  const nextChanges = compiled(tangentStep(builder, state, direction, firstLags));
  return {
    names: moving.map(nameOf),
    start: compiled(moving.map((memory) => builder.memories[memory].initial))(new Float64Array(0)),
    held: held.map(nameOf),
    owners,
    next: compiled(sources),
    nextUnsaturated: compiled(unsaturated(builder, sources)),
    slopes: (point) =>
      byColumns(moving.length, (element) =>
        nextChanges(
          point,
          owners.map((owner) => Number(owner === element)),
        ),
      ),
    jacobian: (point) =>
      byColumns(owners.length, (column) =>
        changes(
          point,
          owners.map((_, i) => Number(i === column)),
        ),
      ),
    variables: compiled(variables),
  };
}
