import { embed } from "../../graph/embed.js";
import { fixedValue } from "../../graph/fixed.js";
import type { Graph, NodeId } from "../../graph/graph.js";
import type { Distribution, Prior } from "../../graph/model-graph.js";
import { prune } from "../../graph/traverse.js";
import { fail } from "../../language/problem.js";
import type { Span } from "../../language/source.js";
import { namesFor, patternOf } from "../../language/walk.js";
import { exp } from "../../math/index.js";
import { Algebra } from "../algebra.js";
import { logDensity } from "../densities.js";
import { overPoints, type Placed, type Region, regionOf } from "../region.js";
import { parametersBehind } from "../state-space/dependence.js";

/** A coordinate that is sampled. */
export interface Unknown {
  readonly position: number;
  readonly law: Distribution;
  /** Its own log density, without regard to truncation. */
  readonly term: NodeId;
  /** The ends of what its bounds, its law and its truncation allow. */
  readonly lower: number;
  readonly upper: number;
  /** Whether those leave out a part of its law. */
  readonly truncated: boolean;
}

/** The product of the unknowns' densities, cut down to a region. It is plain data, and the graph's parameters are a point's coordinates. */
export interface JointPrior {
  readonly graph: Graph;
  readonly unknowns: readonly Unknown[];
  readonly region?: Region;
}

export interface FreeCoordinate {
  readonly position: number;
  readonly lower: number;
  readonly upper: number;
  readonly span?: Span;
}

function termOf(algebra: Algebra, { name, args }: Distribution, x: NodeId): NodeId {
  const { one } = algebra;
  const gamma = (at: NodeId, shape: NodeId, rate = one) =>
    logDensity(algebra, { name: "gamma", args: { shape, rate, scale: one } }, at);
  if (name === "inverse_gamma")
    return algebra.minus(
      gamma(algebra.over(one, x), args.shape, args.scale),
      algebra.scaled(2, algebra.apply("log", x)),
    );
  if (name !== "beta") return logDensity(algebra, { name, args }, x);
  const both = algebra.plus(gamma(x, args.a), gamma(algebra.minus(one, x), args.b));
  return algebra.minus(both, gamma(one, algebra.plus(args.a, args.b)));
}

function supportOf(algebra: Algebra, { name, args }: Distribution): [number, number] {
  if (name === "uniform")
    return [algebra.constantValue(args.min) ?? -Infinity, algebra.constantValue(args.max) ?? Infinity];
  return name === "normal" || name === "student" ? [-Infinity, Infinity] : [0, name === "beta" ? 1 : Infinity];
}

/** A name in a family, such as `trader.phi`, stands for one value that all its members share, and so has a prior for each. */
function priorsFor({ model, positions }: Placed, position: number): { name: string; priors: (Prior | undefined)[] } {
  const { graph, priors, parameters } = model;
  const index = positions.indexOf(position);
  const name = graph.parameters[index];
  const members = [...parameters.values()].filter((other) => {
    const node = graph.nodes[other.node];
    return node?.kind === "parameter" && node.index === index && namesFor(other.name).includes(name);
  });
  return { name, priors: members.length > 0 ? members.map((member) => priors.get(member.name)) : [priors.get(name)] };
}

function requireOwnPriors(
  { model: { graph, priors, parameters }, positions }: Placed,
  free: readonly FreeCoordinate[],
): void {
  const isFree = (index: number) => free.some(({ position }) => position === positions[index]);
  const isDerived = (node?: NodeId) =>
    node !== undefined && graph.nodes[node].kind === "operation" && parametersBehind(graph, [node]).some(isFree);
  for (const [name, { span }] of priors)
    if (isDerived(parameters.get(name)?.node))
      fail(
        "H334",
        `\`${name}\` follows from free parameters, so its prior cannot be used.`,
        `Free \`${name}\` itself, or give the prior to those parameters.`,
        span,
      );
}

export function jointPrior(parts: readonly Placed[], free: readonly FreeCoordinate[]): JointPrior {
  for (const part of parts) requireOwnPriors(part, free);
  const algebra = new Algebra();
  const unknowns = free.map(({ position, span, ...bounds }): Unknown => {
    const sharing = parts.filter(({ positions }) => positions.includes(position));
    const [{ name, prior, written }, ...others] = sharing.flatMap((part) => {
      const { name, priors } = priorsFor(part, position);
      return priors.map((prior) => {
        const args = Object.entries(prior?.distribution.args ?? {});
        const written = args.map(([key, id]) => [key, overPoints(algebra, part, [id])[0]] as const);
        return { name, prior, written };
      });
    });
    if (!prior && !(bounds.upper - bounds.lower < Infinity))
      fail(
        "H461",
        `\`${name}\` has no prior.`,
        `Add a line such as \`prior ${patternOf(name).split(".").at(-1)} ~ normal(sd: 1)\` beside its \`param\`, or give it two finite bounds for a uniform prior.`,
        span,
      );
    const isSame = (other: (typeof others)[number]) =>
      String([other.written, other.prior?.distribution.name, other.prior?.lower, other.prior?.upper]) ===
      String([written, prior?.distribution.name, prior?.lower, prior?.upper]);
    if (!others.every(isSame))
      fail(
        "H334",
        `The ${sharing.length > 1 ? "series" : "members"} share \`${name}\`, but give it different priors.`,
        `Let its prior read only what they share, or ${sharing.length > 1 ? `write \`free each ${name}\`` : "free each member's by its index"}.`,
        prior?.span,
      );
    const law = prior
      ? { name: prior.distribution.name, args: Object.fromEntries(written) }
      : { name: "uniform", args: { min: algebra.constant(bounds.lower), max: algebra.constant(bounds.upper) } };
    const support = supportOf(algebra, law);
    const lower = Math.max(bounds.lower, support[0], prior?.lower ?? -Infinity);
    const upper = Math.min(bounds.upper, support[1], prior?.upper ?? Infinity);
    if (!(lower < upper))
      fail("H334", `The prior of \`${name}\` and its bounds leave it no values.`, "Widen one of them.", prior?.span);
    const term = termOf(algebra, law, algebra.node({ kind: "parameter", index: position }));
    return { position, law, term, lower, upper, truncated: lower > support[0] || upper < support[1] };
  });
  const roots = unknowns.flatMap(({ law, term }) => [term, ...Object.values(law.args)]);
  const { graph, renumber } = prune(algebra, roots);
  const renumbered = unknowns.map(({ law: { name, args }, term, ...rest }) => ({
    ...rest,
    law: { name, args: Object.fromEntries(Object.entries(args).map(([key, id]) => [key, renumber(id)])) },
    term: renumber(term),
  }));
  const positions = free.map(({ position }) => position);
  return { graph, unknowns: renumbered, region: regionOf(parts, positions) };
}

/**
 * The log prior, which is −∞ at a point that is ruled out. With `moving`, it has only what changes with that coordinate: its own
 * density, unless `own` is false, those that it is a hyperparameter of, and the restrictions on it.
 */
export function logPriorIn(
  algebra: Algebra,
  { graph, unknowns, region }: JointPrior,
  moving?: number,
  own = true,
): NodeId {
  const counts = (within: Graph, id: NodeId) => moving === undefined || parametersBehind(within, [id]).includes(moving);
  const copy = (within: Graph, id: NodeId) =>
    embed(algebra, within, [id], "", (node) => (node.kind === "parameter" ? algebra.node(node) : undefined)).node(id);
  const less = (a: NodeId, b: NodeId) => algebra.apply("less", a, b);
  const terms = unknowns.filter(({ position, term }) => (position === moving ? own : counts(graph, term)));
  const total = algebra.sum(terms.map(({ term }) => copy(graph, term)));
  const conditions = [less(algebra.apply("abs", total), algebra.constant(Infinity))];
  for (const { position, lower, upper } of unknowns) {
    if (moving !== undefined && position !== moving) continue;
    const x = algebra.node({ kind: "parameter", index: position });
    conditions.push(less(algebra.constant(lower), x), less(x, algebra.constant(upper)));
  }
  if (region && counts(region.graph, region.allowed)) conditions.push(copy(region.graph, region.allowed));
  const isPossible = conditions.reduce((all, condition) => algebra.apply("and", all, condition));
  return algebra.when(isPossible, total, algebra.constant(-Infinity));
}

export function logPrior(prior: JointPrior): (point: Float64Array) => number {
  const algebra = new Algebra();
  return fixedValue(algebra, logPriorIn(algebra, prior));
}

const integrationPoints = 4000;

/** One unknown's own prior density, with any hyperparameters as in `point`. It heeds truncation, but no restriction. */
export function marginalPrior(
  { graph, unknowns }: JointPrior,
  unknown: number,
  point: Float64Array,
): (x: number) => number {
  const { position, term, lower, upper, truncated } = unknowns[unknown];
  const [at, moved] = [fixedValue(graph, term), point.slice()];
  const density = (x: number) => exp(at(moved.fill(x, position, position + 1)));
  if (!truncated) return density;
  // Cells that widen away from `point` reach an endless tail, and stay fine where the mass is.
  const [centre, unit] = [point[position], 1e-3 * (Math.abs(point[position]) || 1)];
  let mass = 0;
  for (const side of [-1, 1])
    for (let i = 0, from = centre; i < integrationPoints; i++) {
      const to = Math.min(Math.max(centre + side * unit * (exp((i + 1) / 100) - 1), lower), upper);
      if (to !== from) mass += Math.abs(to - from) * density((from + to) / 2);
      from = to;
    }
  return (x) => density(x) / mass;
}
