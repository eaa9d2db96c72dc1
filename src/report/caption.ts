import { inline, type Markup, strong, text } from "./markup.js";

export interface Captioned {
  readonly title?: string;
  readonly caption?: string;
}

/** "**Figure 2. Returns.** Daily, in per cent." */
export function captionOf(kind: "Figure" | "Table", number: number, { title, caption }: Captioned): Markup {
  const name = title?.trim() ? ` ${title.trim().replace(/(?<![.?!:])$/, ".")}` : "";
  const lead = strong(text(`${kind} ${number}.${name}`));
  return caption ? inline([lead, text(caption)], " ") : lead;
}
