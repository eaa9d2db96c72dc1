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
  const onwards = new Map(nodes.map((node) => [node.name, new Set<string>()]));
  const backwards = new Set<DependencyEdge>();
  for (const edge of edges.toSorted((a, b) => Number(a.delayed) - Number(b.delayed))) {
    const reached = new Set([edge.to]);
    for (const name of reached) for (const next of onwards.get(name) ?? []) reached.add(next);
    if (reached.has(edge.from)) backwards.add(edge);
    else onwards.get(edge.from)?.add(edge.to);
  }
  return backwards;
}

/** Dagre aims at a box's centre, and so cuts through its wider neighbours. This leaves and enters a column level. */
function levelled(points: readonly Point[], from: Box, to: Box, boxes: readonly Box[]): Point[] {
  const reach = ({ x }: Point) => Math.max(...boxes.map((box) => (Math.abs(box.x - x) < 1 ? box.width / 2 : 0)));
  const inner = points.slice(1, -1).filter(({ x }) => boxes.some((box) => Math.abs(box.x - x) < 1));
  const towards = ({ y }: Box, other: Point) => y + Math.max(-9, Math.min(9, (other.y - y) / 8));
  const [leaves, enters] = [towards(from, inner[0] ?? to), towards(to, inner.at(-1) ?? from)];
  const across = (point: Point) => {
    const half = reach(point) + 6;
    return [-half, half].map((offset) => ({ x: point.x + offset, y: point.y }));
  };
  return [
    { x: from.x + from.width / 2, y: from.node.role === "shock" ? from.y : leaves },
    { x: from.x + reach(from) + 12, y: leaves },
    ...inner.flatMap(across),
    { x: to.x - reach(to) - 18, y: enters },
    { x: to.x - to.width / 2, y: enters },
  ];
}

export function arrange(nodes: readonly Vertex[], all: readonly DependencyEdge[], rankdir: "TB" | "LR"): Layout {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ rankdir, nodesep: 18, edgesep: 10, ranksep: rankdir === "LR" ? 56 : 42, marginx: 16, marginy: 26 });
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
  const boxes: Box[] = nodes.map((node, i) => ({ ...graph.node(`n${i}`), node, loops: loops.has(node.name) }));
  const boxAt = (identifier: string) => boxes[Number(identifier.slice(1))];
  return {
    width,
    height,
    boxes,
    arrows: links.map(({ key, reversed, delayed }) => {
      const route: Point[] = graph.edge(key).points;
      const points = rankdir === "LR" ? levelled(route, boxAt(key.v), boxAt(key.w), boxes) : route;
      // An arrow that runs back keeps clear of one that runs forwards between the same boxes.
      const aside = rankdir === "LR" ? 5 : 0;
      return { points: reversed ? points.toReversed().map(({ x, y }) => ({ x, y: y + aside })) : points, delayed };
    }),
  };
}
