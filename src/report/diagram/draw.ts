import type { ModelOutline } from "../../language/outline.js";
import { element, label, rounded, svgDocument } from "../svg.js";
import { grey, ink, muted, palette, paper } from "../theme.js";
import { agentSize, type Box, nameSize, type Point } from "./layout.js";
import { pageWidth, panelsOf } from "./panels.js";
import { describeDiagram, ownName } from "./text.js";

const at = ({ x, y }: Point) => `${rounded(x)},${rounded(y)}`;
const between = (a: Point, b: Point) => ({ x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 });

function arrow(points: readonly Point[], delayed: boolean): string {
  const [before, tip] = points.slice(-2);
  const [dx, dy] = [tip.x - before.x, tip.y - before.y];
  const length = Math.sqrt(dx * dx + dy * dy) || 1;
  const behind = (back: number, side: number) => ({
    x: tip.x - (back * dx + side * dy) / length,
    y: tip.y - (back * dy - side * dx) / length,
  });
  const bends = points.slice(1, -1);
  const curves = bends.map(
    (bend, i) => `Q${at(bend)} ${at(i + 1 < bends.length ? between(bend, bends[i + 1]) : behind(6, 0))}`,
  );
  const d = `M${at(points[0])}${curves.join("") || `L${at(tip)}`}`;
  return (
    element("path", { d, fill: "none", stroke: muted, "stroke-dasharray": delayed ? "4 3" : undefined }) +
    element("path", { d: `M${at(tip)}L${at(behind(7, 3))}L${at(behind(7, -3))}Z`, fill: muted })
  );
}

/** Round the top right corner, where it takes no room from the layout. */
function loop({ x, y, width, height }: Box): string {
  const [right, top] = [x + width / 2, y - height / 2];
  const path = [
    [-9, 0],
    [-9, -13],
    [15, -13],
    [15, 7],
    [0, 7],
  ];
  return arrow(
    path.map(([dx, dy]) => ({ x: right + dx, y: top + dy })),
    true,
  );
}

function box({ node, x, y, width, height }: Box, colour: string): string {
  const shape = { x: x - width / 2, y: y - height / 2, width, height, rx: node.role === "shock" ? height / 2 : 3 };
  const centred = { x, "text-anchor": "middle" };
  const outline = element("rect", {
    ...shape,
    fill: colour,
    "fill-opacity": "0.13",
    stroke: colour,
    "stroke-width": node.role === "state" ? 2.5 : 1,
    "stroke-dasharray": node.role === "input" ? "1.5 2" : undefined,
  });
  return [
    node.borrowed ? "" : element("rect", { ...shape, fill: paper }) + outline,
    node.agent ? label(node.agent, { ...centred, y: y - 4, "font-size": agentSize, fill: muted }) : "",
    label(ownName(node), {
      ...centred,
      y: y + (node.agent ? 11 : 4.5),
      "font-size": nameSize,
      fill: node.borrowed ? muted : ink,
    }),
  ].join("");
}

export function drawDiagram(outline: ModelOutline): string {
  const agents = outline.groups.flatMap(({ agent }) => agent ?? []);
  const colourOf = ({ node }: Box) => palette[agents.indexOf(node.agent ?? "") % palette.length] ?? grey;
  const panels = panelsOf(outline);
  const width = Math.max(...panels.map((panel) => (panel.title ? Math.max(panel.width, pageWidth) : panel.width)));
  let top = 0;
  const drawn = panels.map(({ title, boxes, arrows, height }) => {
    const heading = title
      ? element("path", { d: `M0,${rounded(top + 0.5)}h${rounded(width)}`, stroke: grey, opacity: "0.4" }) +
        label(title, { x: 2, y: top + 18, "font-size": nameSize, "font-weight": "bold", fill: ink })
      : "";
    const transform = `translate(0,${rounded(top + (title ? 18 : 0))})`;
    top += height + (title ? 18 : 0);
    const content = [
      ...arrows.map(({ points, delayed }) => arrow(points, delayed)),
      ...boxes.map((each) => (each.loops ? loop(each) : "") + box(each, colourOf(each))),
    ];
    return heading + element("g", { transform }, content.join("\n"));
  });
  return svgDocument(
    { width, height: top, className: "diagram", description: describeDiagram(outline) },
    drawn.join("\n"),
  );
}
