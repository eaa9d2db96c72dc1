import { element } from "../svg.js";
import type { Row, Shape } from "./marks.js";

/** In whole tenths of a pixel from the plot's top left corner, so that rounding errors do not add up along a path. */
type Vertex = readonly [number, number];

const numeral = (tenths: number) => String(tenths / 10).replace(/^(-?)0\./, "$1.");

/** In steps from vertex to vertex, which halves its size. A lone vertex is a stroke of no length. */
function stroke(vertices: readonly Vertex[]): string {
  const [start, ...steps] = vertices.map(([x, y], i) => {
    const [fromX, fromY] = vertices[i - 1] ?? [0, 0];
    return `${numeral(x - fromX)} ${numeral(y - fromY)}`;
  });
  return `M${start}${steps.length > 0 ? `l${steps.join(" ")}` : "h0"}`.replaceAll(" -", "-");
}

function stretchesOf(rows: readonly Row[], height: number) {
  const vertex = (x: number, y: number): Vertex => [Math.round(x * 10), Math.round((height - y) * 10)];
  const stretches: { upper: Vertex[]; lower: Vertex[] }[] = [];
  rows.forEach(({ x, y, y2 }, i) => {
    if (y === null) return;
    if (i === 0 || rows[i - 1].y === null) stretches.push({ upper: [], lower: [] });
    const { upper, lower } = stretches[stretches.length - 1];
    upper.push(vertex(x, y));
    if (y2 !== undefined) lower.push(vertex(x, y2));
  });
  return stretches;
}

export function drawShape({ type, rows, style }: Shape, height: number): string {
  const stretches = stretchesOf(rows, height);
  const opacity = style.opacity === 1 ? undefined : String(style.opacity);
  if (type === "area") {
    const d = stretches.map(({ upper, lower }) => `${stroke(upper.concat(lower.toReversed()))}z`).join("");
    return element("path", { d, fill: style.color, opacity });
  }
  return element("path", {
    d: stretches.map(({ upper }) => stroke(upper)).join(""),
    stroke: style.color,
    opacity,
    "stroke-width": style.strokeWidth,
    "stroke-dasharray": style.strokeDash?.join(" "),
    "stroke-linecap": style.strokeCap,
  });
}
