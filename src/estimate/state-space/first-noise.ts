import { fixedValues } from "../../graph/fixed.js";
import type { Graph, GraphNode, NodeId } from "../../graph/graph.js";
import { reachable } from "../../graph/traverse.js";
import { Algebra } from "../algebra.js";
import { jacobian } from "../filters/linearise.js";
import { drawsIn } from "./dependence.js";
import type { HiddenState } from "./state-space.js";

/** What is made of these, and vanishes at a point with no meaning, vanishes everywhere. */
const smooth: readonly unknown[] = ["add", "subtract", "negate", "multiply", "divide", "power", "sqrt", "exp"];

/** Lags share their start, so it drops out of `x - x[t-1]` at t = 0. */
function startsCancel(graph: Graph, hidden: readonly HiddenState[], expression: NodeId): boolean {
  const draws = drawsIn(graph, [expression]);
  const states = hidden.filter(({ node, diffuse }) => draws.includes(node) && !diffuse);
  if (states.length < draws.length) return false;
  const algebra = new Algebra(graph);
  const random = states.filter(({ start }) => drawsIn(algebra, [start]).length > 0);
  const [slopes] = jacobian(
    algebra,
    [expression],
    random.map(({ node }) => node),
  );
  const isSmooth = (node: GraphNode) =>
    node.kind === "operation" ? smooth.includes(node.operation) : node.kind === "constant" || node.kind === "parameter";
  if (!reachable(algebra, slopes, false).every((id) => isSmooth(algebra.nodes[id]))) return false;
  const values = fixedValues(algebra, slopes)(algebra.parameters.map((_, i) => 1 / (Math.SQRT2 + i)));
  return random.every(({ start }) => {
    const own = values.filter((_, i) => random[i].start === start);
    const size = own.reduce((total, slope) => total + Math.abs(slope), 0);
    return Math.abs(own.reduce((total, slope) => total + slope)) < 1e-13 * size;
  });
}

/** The first step at which noise reaches `expression`, if it ever does. */
export function firstRandomStep(graph: Graph, hidden: readonly HiddenState[], expression: NodeId): number | undefined {
  let fixed = hidden.filter(({ start, diffuse }) => !diffuse && drawsIn(graph, [start]).length === 0);
  for (let step = 0; step <= hidden.length; step++) {
    const leaves = new Set(fixed.map(({ node }) => node));
    const isFixed = (id: NodeId) => drawsIn(graph, [id]).every((draw) => leaves.has(draw));
    if (!isFixed(expression) && !(step === 0 && startsCancel(graph, hidden, expression))) return step;
    fixed = hidden.filter(({ next }) => isFixed(next));
  }
  return undefined;
}
