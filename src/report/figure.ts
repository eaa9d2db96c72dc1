import type { ModelOutline } from "../language/outline.js";
import type { Chart } from "../values/chart.js";
import { type Captioned, captionOf } from "./caption.js";
import { describeChart } from "./charts/description.js";
import { describeDiagram } from "./diagram/text.js";
import { type Markup, scrolling, text } from "./markup.js";
import { embedded } from "./svg.js";

export type Remember = (source: unknown, compute: () => Promise<string>) => Promise<string>;

export interface Drawing extends Captioned {
  /** Names the file where there is no title. */
  readonly subject: string;
  readonly description: string;
  /** All that the picture depends on, as plain data. */
  readonly source: unknown;
  draw(): Promise<string>;
}

/** The picture alone: the title and caption are set by the page or paper around it. */
export async function renderChartSvg(chart: Chart): Promise<string> {
  return (await import("./charts/draw.js")).drawChart(chart);
}

/** The same picture in its light colours, at `scale` pixels to the SVG's one. */
export async function renderChartPng(chart: Chart, scale = 3): Promise<Uint8Array> {
  return (await import("./png.js")).rasterise(await renderChartSvg(chart), scale);
}

export async function renderDiagramSvg(outline: ModelOutline): Promise<string> {
  return (await import("./diagram/draw.js")).drawDiagram(outline);
}

export function chartDrawing(chart: Chart): Drawing {
  const { title, caption, ...source } = chart;
  const description = describeChart(chart);
  return { title, caption, source, description, subject: chart.y.label, draw: () => renderChartSvg(chart) };
}

export function diagramDrawing(outline: ModelOutline): Drawing {
  return {
    title: `What depends on what in ${outline.name}`,
    caption:
      "An arrow leads to each variable from those that its equation reads, and is dashed where it reads only their past. States, at t and at t + 1, have a heavy border, and random shocks round ends.",
    subject: outline.name,
    description: describeDiagram(outline),
    source: [
      outline.name,
      outline.dependencies,
      outline.groups.map(({ agent, lines }) => [agent, lines.map(({ name }) => name)]),
    ],
    draw: () => renderDiagramSvg(outline),
  };
}

function fileName(number: number, name: string): string {
  const words = name
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .match(/[a-z0-9]+/g) ?? ["figure"];
  const slug = words.reduce((head, word, i) =>
    words.slice(0, i + 1).join("-").length > 48 ? head : `${head}-${word}`,
  );
  return `figures/${String(number).padStart(2, "0")}-${slug.slice(0, 48)}.svg`;
}

export interface Figure extends Markup {
  readonly file: string;
  readonly svg: string;
  /** The Markdown's two halves. */
  readonly image: string;
  readonly caption: string;
}

export async function renderFigure(drawing: Drawing, number: number, remember?: Remember): Promise<Figure> {
  const svg = await (remember ? remember(drawing.source, drawing.draw) : drawing.draw());
  const file = fileName(number, drawing.title ?? drawing.subject);
  const caption = captionOf("Figure", number, drawing);
  const image = `![${text(drawing.description).markdown}](${file})`;
  return {
    file,
    svg,
    image,
    caption: caption.markdown,
    html: `<figure class="figure">${scrolling(embedded(svg, number))}<figcaption>${caption.html}</figcaption></figure>`,
    markdown: `${image}\n\n${caption.markdown}`,
  };
}

export function sideBySide(left: Figure, right: Figure): Markup {
  return {
    html: `<div class="pair">\n${left.html}\n${right.html}\n</div>`,
    markdown: `${left.image} ${right.image}\n\n${left.caption}\n\n${right.caption}`,
  };
}
