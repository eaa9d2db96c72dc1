import type { DependencyNode, ModelOutline } from "../../language/outline.js";
import { counted } from "../../values/format.js";

/** A node's name without its agent's. */
export function ownName({ name, agent }: DependencyNode): string {
  return agent === undefined ? name : name.slice(name.indexOf(".") + 1);
}

function readBy(name: string, { dependencies }: ModelOutline): string[] {
  return dependencies.edges
    .filter((edge) => edge.to === name)
    .map(({ from, delayed }) => (delayed ? `${from} (earlier)` : from));
}

export function describeDiagram({ name, dependencies: { nodes, edges } }: ModelOutline): string {
  return `Diagram of the ${counted(nodes.length, "variable")} of ${name} and the ${counted(edges.length, "dependency", "dependencies")} among them, as the equations give them.`;
}

export function toText(outline: ModelOutline): string {
  const { nodes } = outline.dependencies;
  const width = nodes.reduce((most, node) => Math.max(most, node.name.length), 0);
  const lines = nodes.map(({ name, role }) => {
    const sources = readBy(name, outline);
    return `  ${role.padEnd(8)}  ${name.padEnd(width)}${sources.length > 0 ? `  <- ${sources.join(", ")}` : ""}`.trimEnd();
  });
  return `${[`model ${outline.name}`, ...lines].join("\n")}\n`;
}

/** Each agent's nodes go between `open` and `close`. */
function clustered(
  nodes: readonly DependencyNode[],
  write: (node: DependencyNode) => string,
  open: (agent: string, position: number) => string,
  close: string,
): string[] {
  return [...new Set(nodes.map((node) => node.agent))].flatMap((agent, position) => {
    const members = nodes.filter((node) => node.agent === agent).map((node) => `  ${write(node)}`);
    if (agent === undefined) return members;
    return [`  ${open(agent, position)}`, ...members.map((member) => `  ${member}`), `  ${close}`];
  });
}

const dotStyles = { state: ", penwidth=2", variable: "", shock: ", shape=ellipse", input: ", style=dotted" };

export function toDot({ name, dependencies: { nodes, edges } }: ModelOutline): string {
  const quote = (content: string) => JSON.stringify(content);
  return [
    `digraph ${quote(name)} {`,
    "  node [shape=box];",
    ...clustered(
      nodes,
      (node) => `${quote(node.name)} [label=${quote(ownName(node))}${dotStyles[node.role]}];`,
      (agent, position) => `subgraph cluster_${position} { label=${quote(agent)};`,
      "}",
    ),
    ...edges.map(({ from, to, delayed }) => `  ${quote(from)} -> ${quote(to)}${delayed ? " [style=dashed]" : ""};`),
    "}\n",
  ].join("\n");
}

const mermaidShapes = { state: ["[[", "]]"], variable: ["[", "]"], shock: ["([", "])"], input: ["[/", "/]"] };

export function toMermaid({ dependencies: { nodes, edges } }: ModelOutline): string {
  // Names are only ever labels, as some (`end`, `class`) are Mermaid's keywords.
  const identifiers = new Map(nodes.map((node, i) => [node.name, `n${i + 1}`]));
  const quote = (content: string) => `"${content.replace(/["#&<>`]/g, (sign) => `#${sign.charCodeAt(0)};`)}"`;
  const lines = [
    "flowchart TD",
    ...clustered(
      nodes,
      (node) => identifiers.get(node.name) + mermaidShapes[node.role].join(quote(ownName(node))),
      (agent, position) => `subgraph agent${position} [${quote(agent)}]`,
      "end",
    ),
    ...edges.map(
      ({ from, to, delayed }) => `  ${identifiers.get(from)} ${delayed ? "-.->" : "-->"} ${identifiers.get(to)}`,
    ),
  ];
  return `${lines.join("\n")}\n`;
}
