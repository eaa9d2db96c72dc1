import type { ModelOutline } from "../language/outline.js";
import { toDot, toMermaid, toText } from "./diagram/text.js";
import { renderDiagramSvg } from "./figure.js";

const writers = { text: toText, dot: toDot, mermaid: toMermaid, svg: renderDiagramSvg };

export type GraphFormat = keyof typeof writers;

/** A model's dependency diagram, ending in a newline. */
export async function renderGraph(outline: ModelOutline, format: GraphFormat): Promise<string> {
  return writers[format](outline);
}
