import { escapeHtml, oneLine } from "./markup.js";
import { darkFigureRules, fontFamily, paper } from "./theme.js";

/** To a tenth of a pixel, which also hides any last-bit difference between machines. */
export function rounded(coordinate: number): number {
  return Math.round(coordinate * 10) / 10 + 0;
}

/** `content` is markup. */
export function element(tag: string, attributes: Record<string, string | number | undefined>, content = ""): string {
  const written = Object.entries(attributes).map(([name, value]) =>
    value === undefined ? "" : ` ${name}="${typeof value === "number" ? rounded(value) : escapeHtml(oneLine(value))}"`,
  );
  return `<${tag}${written.join("")}${content ? `>${content}</${tag}>` : "/>"}`;
}

export function label(content: string, attributes: Record<string, string | number>): string {
  return element("text", attributes, escapeHtml(oneLine(content)));
}

/** An estimate for Helvetica. Real measurements would depend on the machine's fonts. */
export function textWidth(content: string, fontSize: number): number {
  let ems = 0;
  for (const character of content) {
    if (/[ijlft.,:;'|!()[\] Ir]/.test(character)) ems += 0.3;
    else if (/[mwMW%@]/.test(character)) ems += 0.87;
    else if (/[A-Z&]/.test(character)) ems += 0.69;
    else ems += character > "\u2e7f" ? 1 : 0.56;
  }
  return ems * fontSize;
}

/** `content`, cut short with an ellipsis if it is wider than `width`. */
export function fitted(content: string, fontSize: number, width: number): string {
  const characters = [...oneLine(content)].slice(0, 400);
  if (textWidth(characters.join(""), fontSize) <= width) return characters.join("");
  while (characters.length > 0 && textWidth(`${characters.join("")}…`, fontSize) > width) characters.pop();
  return `${characters.join("")}…`;
}

const style = `<style>${darkFigureRules}</style>`;

export interface Canvas {
  readonly width: number;
  readonly height: number;
  readonly className: string;
  /** The text alternative. */
  readonly description: string;
}

/** A file that carries its own background, and so is legible on a page of any colour. */
export function svgDocument({ width, height, className, description }: Canvas, content: string): string {
  const size = { width: Math.ceil(width), height: Math.ceil(height) };
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    class: `hamlet ${className}`,
    ...size,
    viewBox: `0 0 ${size.width} ${size.height}`,
    "font-family": fontFamily,
    role: "img",
    "aria-label": description,
  };
  return `${element("svg", attributes, style + element("rect", { ...size, fill: paper }) + content)}\n`;
}

/** The same figure inside a page, which has the style sheet already and needs identifiers to be unique. */
export function embedded(svg: string, number: number): string {
  return svg
    .replace(style, "")
    .replace(/(<clipPath id="|<g [^<>]*?clip-path="url\(#)/g, `$1figure.${number}.`)
    .trimEnd();
}
