import { Graph, layout } from "@dagrejs/dagre";
import type { DependencyEdge, DependencyNode } from "../../language/outline.js";
import { textWidth } from "../svg.js";
import { ownName } from "./text.js";

export const nameSize = 13;
export const agentSize = 10.5;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Vertex extends DependencyNode {
  /** A variable of another panel, repeated where it is read. */
  readonly borrowed?: boolean;
}

export interface Box extends Point {
  readonly node: Vertex;
  readonly width: number;
  readonly height: number;
  /** Whether it reads its own earlier value. */
  readonly loops: boolean;
}

export interface Layout {
  readonly width: number;
  readonly height: number;
  readonly boxes: readonly Box[];
  readonly arrows: readonly { readonly points: readonly Point[]; readonly delayed: boolean }[];
}

/** One edge for each pair, delayed only if all of the pair's are. */
function merged(edges: readonly DependencyEdge[]): DependencyEdge[] {
  const pairs = new Map<string, DependencyEdge>();
  for (const edge of edges) {
    const key = `${edge.from} ${edge.to}`;
    if (edge.from !== edge.to && pairs.get(key)?.delayed !== false) pairs.set(key, edge);
  }
  return [...pairs.values()];
}

/** The edges that must point backwards. Those within a step are placed first, so the diagram reads in a step's order. */
function feedback(nodes: readonly Vertex[], edges: readonly DependencyEdge[]): Set<DependencyEdge> {
  const states = new Set(nodes.filter((node) => node.role === "state").map((node) => node.name));
  const lateness = ({ to, delayed }: DependencyEdge) => (delayed ? 2 : states.has(to) ? 1 : 0);
  const onwards = new Map(nodes.map((node) => [node.name, new Set<string>()]));
  const backwards = new Set<DependencyEdge>();
  for (const edge of edges.toSorted((a, b) => lateness(a) - lateness(b))) {
    const reached = new Set([edge.to]);
    for (const name of reached) for (const next of onwards.get(name) ?? []) reached.add(next);
    if (reached.has(edge.from)) backwards.add(edge);
    else onwards.get(edge.from)?.add(edge.to);
  }
  return backwards;
}

export function arrange(nodes: readonly Vertex[], all: readonly DependencyEdge[], rankdir: "TB" | "LR"): Layout {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ rankdir, nodesep: 18, edgesep: 10, ranksep: rankdir === "LR" ? 36 : 42, marginx: 16, marginy: 14 });
  // Dagre keys plain objects by identifier, so names such as `constructor` stay out of it.
  const identifiers = new Map(nodes.map((node, i) => [node.name, `n${i}`]));
  nodes.forEach((node, i) => {
    const width = Math.max(12, textWidth(ownName(node), nameSize), textWidth(node.agent ?? "", agentSize));
    graph.setNode(`n${i}`, { width: Math.ceil(width) + (node.borrowed ? 8 : 20), height: node.agent ? 36 : 28 });
  });
  const edges = merged(all);
  const backwards = feedback(nodes, edges);
  const links = edges.flatMap((edge, i) => {
    const [from, to, reversed] = [identifiers.get(edge.from), identifiers.get(edge.to), backwards.has(edge)];
    if (!from || !to) return [];
    const key = { v: reversed ? to : from, w: reversed ? from : to, name: `e${i}` };
    graph.setEdge(key, { weight: reversed ? 1 : 2 });
    return [{ key, reversed, delayed: edge.delayed }];
  });
  if (nodes.length > 0) layout(graph);
  const { width = 1, height = 1 } = graph.graph();
  const loops = new Set(all.filter(({ from, to }) => from === to).map(({ to }) => to));
  return {
    width,
    height,
    boxes: nodes.map((node, i) => ({ ...graph.node(`n${i}`), node, loops: loops.has(node.name) })),
    arrows: links.map(({ key, reversed, delayed }) => {
      const points: Point[] = graph.edge(key).points;
      return { points: reversed ? points.toReversed() : points, delayed };
    }),
  };
}
