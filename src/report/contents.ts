import { link, type Markup, text } from "./markup.js";

/** Hands out a report's anchors and its figure and table numbers, in reading order. */
export class Contents {
  private readonly entries: { level: number; title: string; anchor: string }[] = [];
  private readonly anchors = new Set<string>();
  private readonly counts = { Figure: 0, Table: 0 };

  /** The anchor that GitHub gives the same heading, so that one link serves both forms. */
  anchor(title: string): string {
    const slug =
      title
        .trim()
        .toLowerCase()
        .replace(/[^\p{L}\p{M}\p{N}_ -]/gu, "")
        .replaceAll(" ", "-") || "section";
    let anchor = slug;
    for (let repeat = 1; this.anchors.has(anchor); repeat++) anchor = `${slug}-${repeat}`;
    this.anchors.add(anchor);
    return anchor;
  }

  /** Enters a heading in the list, and gives its anchor. */
  enter(level: number, title: string): string {
    const anchor = this.anchor(title);
    if (level <= 3) this.entries.push({ level, title, anchor });
    return anchor;
  }

  heading(level: number, title: string): Markup {
    const { html, markdown } = text(title);
    return {
      html: `<h${level} id="${this.enter(level, title)}">${html}</h${level}>`,
      markdown: `${"#".repeat(level)} ${markdown}`,
    };
  }

  /** The anchor of the last heading. */
  get latest(): string {
    return this.entries.at(-1)?.anchor ?? "";
  }

  next(kind: "Figure" | "Table"): number {
    return ++this.counts[kind];
  }

  /** GitHub makes its own list from the headings, so the Markdown has none. */
  list(): Markup {
    const items = this.entries.map(
      ({ level, title, anchor }) => `<li class="level-${level}">${link(text(title), `#${anchor}`).html}</li>`,
    );
    return { html: `<nav aria-label="Contents"><p>Contents</p><ul>\n${items.join("\n")}\n</ul></nav>`, markdown: "" };
  }
}
