import { inline, type Markup, strong, text } from "./markup.js";

export interface Captioned {
  readonly title?: string;
  readonly caption?: string;
}

/** A title with a full stop, unless it ends in a mark of its own. */
export function stopped(title: string): string {
  return title.trim().replace(/(?<![.?!:])$/, ".");
}

/** "**Figure 2. Returns.** Daily, in per cent." */
export function captionOf(kind: "Figure" | "Table", number: number, { title, caption }: Captioned): Markup {
  const name = title?.trim() ? ` ${stopped(title)}` : "";
  const lead = strong(text(`${kind} ${number}.${name}`));
  return caption ? inline([lead, text(caption)], " ") : lead;
}
