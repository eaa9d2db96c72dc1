import type { DependencyEdge, DependencyNode, ModelOutline } from "../../language/outline.js";
import { arrange, type Layout, type Vertex } from "./layout.js";
import { ownName } from "./text.js";

export const pageWidth = 720;
/** A diagram may be this much wider than the page and still be read when it is shrunk to fit. */
const widest = 1.12 * pageWidth;
const tallest = 800;
const mostArrows = 40;

type Dependencies = ModelOutline["dependencies"];

export interface Panel extends Layout {
  readonly title?: string;
}

function fitting(nodes: readonly Vertex[], edges: readonly DependencyEdge[], force = false): Layout | undefined {
  if (edges.length > mostArrows && !force) return undefined;
  const across = arrange(nodes, edges, "LR");
  if (across.width <= widest && across.height <= tallest / 2) return across;
  const fits = [across, arrange(nodes, edges, "TB")].filter(
    ({ width, height }) => width <= widest && height <= tallest,
  );
  return fits.sort((a, b) => a.height - b.height)[0] ?? (force ? across : undefined);
}

/** What `own` reads from outside. Three or more agents' variables of one name, read alike, stand as one. */
function borrowedBy(own: readonly DependencyNode[], { nodes, edges }: Dependencies) {
  const inside = new Set(own.map((node) => node.name));
  const incoming = edges.filter((edge) => inside.has(edge.to));
  const alike = new Map<string, DependencyNode[]>();
  for (const node of nodes) {
    const reads = incoming.filter((edge) => edge.from === node.name).map(({ to, delayed }) => `${to} ${delayed}`);
    if (inside.has(node.name) || reads.length === 0) continue;
    const key = JSON.stringify([node.agent === undefined, ownName(node), reads.sort()]);
    alike.set(key, [...(alike.get(key) ?? []), node]);
  }
  const agents = new Set(nodes.flatMap((node) => node.agent ?? [])).size;
  const borrowed = [...alike.values()].flatMap((group): Vertex[] => {
    const others = own[0].agent === undefined ? 0 : 1;
    if (group.length < 3 || group.length !== agents - others) return group.map((node) => ({ ...node, borrowed: true }));
    return [{ ...group[0], agent: others ? "all others" : "all agents", borrowed: true }];
  });
  const shown = new Set([...inside, ...borrowed.map((node) => node.name)]);
  return { borrowed, edges: incoming.filter((edge) => shown.has(edge.from)) };
}

function split(title: string, own: readonly DependencyNode[], dependencies: Dependencies): Panel[] {
  const { borrowed, edges } = borrowedBy(own, dependencies);
  const layout = fitting([...borrowed, ...own], edges, own.length === 1);
  if (layout) return [{ ...layout, title }];
  const half = Math.ceil(own.length / 2);
  const continued = `${title.replace(/, continued$/, "")}, continued`;
  return [...split(title, own.slice(0, half), dependencies), ...split(continued, own.slice(half), dependencies)];
}

const next = "[t+1]";

/** A state stands once where it is read and once where its next value is made, so that a step reads one way. */
function unrolled({ nodes, edges }: Dependencies): Dependencies {
  const states = new Set(nodes.flatMap(({ name, role }) => (role === "state" ? name : [])));
  const read = new Set(edges.map(({ from }) => from));
  return {
    nodes: nodes.flatMap((node) =>
      states.has(node.name) ? [...(read.has(node.name) ? [node] : []), { ...node, name: node.name + next }] : node,
    ),
    edges: edges.map((edge) => (states.has(edge.to) ? { ...edge, to: edge.to + next } : edge)),
  };
}

/** One diagram where that is legible, and otherwise one for each agent and the market, halved until each fits. */
export function panelsOf(outline: ModelOutline): Panel[] {
  const dependencies = unrolled(outline.dependencies);
  const whole = fitting(dependencies.nodes, dependencies.edges);
  if (whole) return [whole];
  const nodes = dependencies.nodes.filter(({ name, role }) => role !== "state" || name.endsWith(next));
  const agents = [...new Set([...outline.groups, ...nodes].flatMap(({ agent }) => agent ?? []))];
  return [...agents, undefined].flatMap((agent) => {
    const written = outline.groups.find((group) => group.agent === agent)?.lines ?? [];
    const place = (node: DependencyNode) =>
      written.findLastIndex(({ name }) => name === ownName(node).replace(next, ""));
    const own = nodes.filter((node) => node.agent === agent).sort((a, b) => place(a) - place(b));
    return own.length > 0 ? split(agent ?? (agents.length > 0 ? "Market" : outline.name), own, dependencies) : [];
  });
}
