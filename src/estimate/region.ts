import { embed } from "../graph/embed.js";
import { Fixed, fixedValue } from "../graph/fixed.js";
import type { Graph, NodeId } from "../graph/graph.js";
import type { ModelGraph, Restriction } from "../graph/model-graph.js";
import { prune } from "../graph/traverse.js";
import { fail } from "../language/problem.js";
import { Algebra } from "./algebra.js";
import { jacobian } from "./filters/linearise.js";
import { restrictionsOf } from "./limits.js";
import type { Bounds, Search } from "./optimize/index.js";
import { firstNonlinear, parametersBehind } from "./state-space/dependence.js";

/** A model with open parameters, and where in a point each of them stands. */
export interface Placed {
  readonly model: ModelGraph;
  readonly positions: readonly number[];
}

/** Given the other coordinates, a restriction asks that `intercept + slope × point[position]` be positive. */
interface Edge {
  readonly position: number;
  readonly intercept: NodeId;
  readonly slope: NodeId;
  /** No earlier free coordinate has a part in it. */
  readonly leads: boolean;
}

/** The points that meet a model's restrictions, as plain data. The graph's parameters are a point's coordinates. */
export interface Region {
  readonly graph: Graph;
  readonly allowed: NodeId;
  readonly edges: readonly Edge[];
}

/** Copies nodes of a model into a graph whose parameters are a point's coordinates. */
export function overPoints(algebra: Algebra, { model, positions }: Placed, roots: readonly NodeId[]): NodeId[] {
  const { node } = embed(algebra, model.graph, roots, "", (leaf) =>
    leaf.kind === "parameter" ? algebra.node({ kind: "parameter", index: positions[leaf.index] ?? -1 }) : undefined,
  );
  return roots.map(node);
}

function conjuncts(graph: Graph, id: NodeId): NodeId[] {
  const node = graph.nodes[id];
  return node.kind === "operation" && node.operation === "and"
    ? node.args.flatMap((part) => conjuncts(graph, part))
    : [id];
}

/** What an inequality asks to be positive. */
function slacksOf(algebra: Algebra, id: NodeId): NodeId[] {
  const node = algebra.nodes[id];
  if (node.kind !== "operation" || (node.operation !== "less" && node.operation !== "lessOrEqual")) return [];
  const [low, high] = node.args;
  const inner = algebra.nodes[low];
  if (inner.kind !== "operation" || inner.operation !== "abs") return [algebra.minus(high, low)];
  return [algebra.minus(high, inner.args[0]), algebra.plus(high, inner.args[0])];
}

/** The conditions that bear on a `free` coordinate, each with the restriction that it is part of. */
function conditionsOf(algebra: Algebra, parts: readonly Placed[], free: readonly number[]): Restriction[] {
  return parts.flatMap((part) =>
    restrictionsOf(part.model).flatMap((restriction) =>
      conjuncts(algebra, overPoints(algebra, part, [restriction.node])[0])
        .filter((node) => parametersBehind(algebra, [node]).some((position) => free.includes(position)))
        .map((node) => ({ ...restriction, node })),
    ),
  );
}

/** Nothing if no restriction bears on a `free` coordinate. */
export function regionOf(parts: readonly Placed[], free: readonly number[]): Region | undefined {
  const algebra = new Algebra();
  const conditions = [...new Set(conditionsOf(algebra, parts, free).map(({ node }) => node))];
  if (conditions.length === 0) return undefined;
  const edges = conditions
    .flatMap((condition) => slacksOf(algebra, condition))
    .flatMap((slack) => {
      const read = parametersBehind(algebra, [slack]).filter((position) => free.includes(position));
      return read.flatMap((position): Edge[] => {
        const leaf = [algebra.node({ kind: "parameter", index: position })];
        if (firstNonlinear(algebra, [slack], leaf) !== undefined) return [];
        const [[intercept], [[slope]]] = [algebra.at([slack], leaf, [algebra.zero]), jacobian(algebra, [slack], leaf)];
        return [{ position, intercept, slope, leads: position === Math.min(...read) }];
      });
    });
  const allowed = conditions.reduce((all, condition) => algebra.apply("and", all, condition));
  const { graph, renumber } = prune(algebra, [allowed, ...edges.flatMap(({ intercept, slope }) => [intercept, slope])]);
  return {
    graph,
    allowed: renumber(allowed),
    edges: edges.map((edge) => ({ ...edge, intercept: renumber(edge.intercept), slope: renumber(edge.slope) })),
  };
}

/** Fails unless `start` meets every restriction on the `free` coordinates. */
export function requireAllowed(parts: readonly Placed[], free: readonly number[], start: Float64Array): void {
  const algebra = new Algebra();
  const broken = conditionsOf(algebra, parts, free).find(({ node }) => !fixedValue(algebra, node)(start));
  if (broken)
    fail(
      "H462",
      `The parameters' starting values do not meet \`${broken.label}\`.`,
      "Give them values that do, in the model or with `set`.",
      broken.span,
    );
}

export function allowedBy(region: Region | undefined): (point: Float64Array) => boolean {
  const value = region && fixedValue(region.graph, region.allowed);
  return (point) => value?.(point) !== 0;
}

/** The two ends between which one coordinate may lie, given the others, as far as `ends` and the edges that `counts` say. */
export function intervalOf(
  region: Region | undefined,
  ends: readonly number[],
  position: number,
  counts = (_: Edge) => true,
): Fixed {
  const algebra = new Algebra(region?.graph);
  const { zero } = algebra;
  let [lower, upper] = ends.map((end) => algebra.constant(end));
  for (const edge of region?.edges ?? []) {
    if (edge.position !== position || !counts(edge)) continue;
    const root = algebra.over(algebra.apply("negate", edge.intercept), edge.slope);
    lower = algebra.when(algebra.apply("less", zero, edge.slope), algebra.apply("max", lower, root), lower);
    upper = algebra.when(algebra.apply("less", edge.slope, zero), algebra.apply("min", upper, root), upper);
  }
  return new Fixed(algebra, [lower, upper]);
}

/** How far inside a strict inequality a search stays. */
const margin = 1e-9;

/** The coordinates that have a part in a restriction that is linear in them, and all but binds at `point`. */
export function onEdges(region: Region | undefined, point: Float64Array): number[] {
  const binding = (region?.edges ?? []).filter(({ position, intercept, slope }) => {
    const [offset, rate] = [intercept, slope].map((id) => fixedValue((region as Region).graph, id)(point));
    return Math.abs(offset / rate + point[position]) < 100 * margin * Math.max(1, Math.abs(point[position]));
  });
  return [...new Set(binding.map(({ position }) => position))];
}

/** Those of `coordinates` that cannot move by their `reach` without breaking a restriction, of whatever form. */
export function nearEdges(
  region: Region | undefined,
  point: Float64Array,
  coordinates: readonly number[],
  reach = (i: number) => 100 * margin * Math.max(1, Math.abs(point[i])),
): number[] {
  const allowed = allowedBy(region);
  return coordinates.filter((i) => [-1, 1].some((side) => !allowed(point.with(i, point[i] + side * reach(i)))));
}

/**
 * Lets a search within bounds keep to a region. A coordinate that leads an edge is replaced by its place in the interval that
 * the later ones leave it, so that the edge becomes a bound; for an AR(2), that gives the partial autocorrelations.
 * Beyond any other restriction, points are bad.
 */
export function* confined<Result extends { readonly point: Float64Array }>(
  region: Region | undefined,
  start: Float64Array,
  bounds: Bounds,
  search: (start: Float64Array, bounds: Bounds, replaced: readonly number[]) => Search<Result>,
): Search<Result> {
  if (!region) return yield* search(start, bounds, []);
  const allowed = allowedBy(region);
  const [inner, lower, upper] = [start, bounds.lower, bounds.upper].map((values) => Float64Array.from(values));
  const leaders = [...start.keys()].reverse().flatMap((position) => {
    const interval = intervalOf(region, [lower[position], upper[position]], position, ({ leads }) => leads);
    const [low, high] = interval.at(start);
    const leads = region.edges.some((edge) => edge.leads && edge.position === position);
    if (!leads || !(lower[position] < upper[position]) || (low === -Infinity && high === Infinity)) return [];
    const frame = (point: Float64Array) => {
      const [from, to] = interval.at(point);
      return low === -Infinity ? [to, -1] : [from, high === Infinity ? 1 : to - from];
    };
    const [origin, unit] = frame(start);
    [lower[position], upper[position]] = [margin, high - low < Infinity ? 1 - margin : Infinity];
    inner[position] = Math.min(Math.max((start[position] - origin) / unit, lower[position]), upper[position]);
    return [{ position, frame }];
  });
  const outer = (point: Float64Array) => {
    const moved = point.slice();
    for (const { position, frame } of leaders) {
      const [origin, unit] = frame(moved);
      moved[position] = origin + point[position] * unit;
    }
    return moved;
  };
  const isInside = (point: Float64Array) =>
    allowed(point) && point.every((x, i) => x >= bounds.lower[i] && x <= bounds.upper[i]);

  const running = search(
    inner,
    { lower, upper },
    leaders.map(({ position }) => position),
  );
  let step = running.next([]);
  while (!step.done) {
    const points = step.value.map(outer);
    const inside = points.map(isInside);
    const values = (yield points.filter((_, i) => inside[i])).reverse();
    step = running.next(inside.map((counts) => (counts ? (values.pop() as number) : Infinity)));
  }
  return { ...step.value, point: outer(step.value.point) };
}
