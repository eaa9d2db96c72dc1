import { Graph, layout } from "@dagrejs/dagre";
import type { DependencyNode, ModelOutline } from "../../language/outline.js";
import { textWidth } from "../svg.js";
import { ownName } from "./text.js";

export const nameSize = 13;
export const agentSize = 10.5;
const pageWidth = 720;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Point {
  readonly node: DependencyNode;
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

function arrange({ nodes, edges }: ModelOutline["dependencies"], rankdir: "TB" | "LR"): Layout {
  const graph = new Graph({ multigraph: true });
  graph.setGraph({ rankdir, nodesep: 18, edgesep: 9, ranksep: 38, marginx: 16, marginy: 16 });
  // Dagre keys plain objects by identifier, so names such as `constructor` stay out of it.
  const identifiers = new Map(nodes.map((node, i) => [node.name, `n${i}`]));
  nodes.forEach((node, i) => {
    const width = Math.max(18, textWidth(ownName(node), nameSize), textWidth(node.agent ?? "", agentSize));
    graph.setNode(`n${i}`, { width: Math.ceil(width) + 20, height: node.agent ? 38 : 28 });
  });
  const links = edges.flatMap(({ from, to, delayed }, i) => {
    const [source, target] = [identifiers.get(from), identifiers.get(to)];
    if (!source || !target || source === target) return [];
    const key = { v: source, w: target, name: `e${i}` };
    graph.setEdge(key, { weight: delayed ? 1 : 2 });
    return [{ key, delayed }];
  });
  if (nodes.length > 0) layout(graph);
  const { width = 1, height = 1 } = graph.graph();
  return {
    width,
    height,
    boxes: nodes.map((node, i) => ({
      ...graph.node(`n${i}`),
      node,
      loops: edges.some(({ from, to }) => from === node.name && to === node.name),
    })),
    arrows: links.map(({ key, delayed }) => ({ points: graph.edge(key).points, delayed })),
  };
}

/** Across the page if it fits, and otherwise whichever way is narrower. */
export function layOut({ dependencies }: ModelOutline): Layout {
  const across = arrange(dependencies, "LR");
  const down = arrange(dependencies, "TB");
  if (Math.max(across.width, down.width) <= pageWidth) return across.height <= down.height ? across : down;
  return across.width <= down.width ? across : down;
}
