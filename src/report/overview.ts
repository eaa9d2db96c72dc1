import type { Verdict } from "../values/document.js";
import { counted } from "../values/format.js";
import { code, encodeSegment, inline, link, paragraph, text } from "./markup.js";
import { type Files, pageFiles } from "./page.js";
import { tally, verdictTables } from "./verdicts.js";

export interface IndexEntry {
  /** The report's folder. */
  readonly name: string;
  readonly title: string;
  readonly verdicts: readonly Verdict[];
}

/** The page above several reports. */
export function renderIndex(entries: readonly IndexEntry[]): Files {
  const sections = entries.flatMap(({ name, title, verdicts }) => {
    const folder = name.split("/").filter(Boolean).map(encodeSegment).join("/");
    const { html, markdown } = link(text(title || name), `${folder}/index.html`, `${folder}/README.md`);
    return [
      { html: `<h2>${html}</h2>`, markdown: `## ${markdown}` },
      paragraph(inline([code(name), tally(verdicts) || "no checks or claims"], " · "), "tally"),
      ...verdictTables(verdicts),
    ];
  });
  const summary = [counted(entries.length, "report"), tally(entries.flatMap((entry) => entry.verdicts))];
  return pageFiles("Reports", [paragraph(inline(summary.filter(Boolean), " · "), "tally"), ...sections]);
}
