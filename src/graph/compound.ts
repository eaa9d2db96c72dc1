import { scalarOperations } from "../math/index.js";
import type { Operation } from "../math/operations.js";
import type { Compound, Loop } from "./graph.js";

function runLoop({ nodes, next, again, limit }: Loop, [go, ...given]: readonly number[]): number[] {
  const values = new Float64Array(nodes.length);
  for (let round = 0, goesOn = go !== 0; goesOn && round < limit; round++) {
    for (const [id, node] of nodes.entries())
      if (node.kind === "constant") values[id] = node.value;
      else if (node.kind === "parameter") values[id] = given[node.index];
      else if (node.kind === "operation")
        values[id] = operate(
          node.operation,
          node.args.map((argument) => values[argument]),
        );
    for (const [position, id] of next.entries()) given[position] = values[id];
    goesOn = values[again] !== 0;
  }
  return given;
}

/** A loop's outputs are asked for one after another, with the same arguments. */
const lastRuns = new WeakMap<Loop, { args: readonly number[]; outputs: readonly number[] }>();

/** The plain statement of what any operation gives. */
export function operate(operation: Operation | Compound, args: readonly number[]): number {
  if (typeof operation === "string") return scalarOperations[operation](args[0], args[1], args[2]);
  if (operation.kind === "table")
    return args[0] >= 0 ? (operation.values[Math.floor(args[0])] ?? Number.NaN) : Number.NaN;
  let run = lastRuns.get(operation.loop);
  if (!run?.args.every((value, position) => Object.is(value, args[position]))) {
    run = { args, outputs: runLoop(operation.loop, args) };
    lastRuns.set(operation.loop, run);
  }
  return run.outputs[operation.output];
}

const identities = new WeakMap<object, number>();
let identified = 0;

/** Tells one loop or table from another within this thread. No result may depend on the number. */
export function identityOf(operation: Compound): number {
  const shared = operation.kind === "loop" ? operation.loop : operation.values;
  const identity = identities.get(shared) ?? identified++;
  identities.set(shared, identity);
  return identity;
}

export function operationName(operation: Operation | Compound): string {
  if (typeof operation === "string") return operation;
  return operation.kind === "table" ? "table" : `loop.${operation.output}`;
}
