import { type Diagnostic, Diagnostics } from "../diagnostics.js";
import { parse } from "../parse.js";
import { layOut } from "./layout.js";
import { piecesOf } from "./pieces.js";
import { isSameTree } from "./tree.js";

export interface Formatted {
  /** The text as it came, if there are diagnostics. */
  readonly text: string;
  readonly diagnostics: readonly Diagnostic[];
}

export function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

/** A scenario in the standard layout, with the line ends of its first line. `name` is what messages call it. */
export function formatScenario(text: string, name = "scenario.ham"): Formatted {
  const diagnostics = new Diagnostics();
  const source = { name, path: name, text: withLineFeeds(text).replace(/^\uFEFF/, "") };
  const tree = parse(source, diagnostics);
  if (diagnostics.errorCount > 0) return { text, diagnostics: diagnostics.list() };
  const formatted = layOut(piecesOf(tree), source.text);
  if (formatted !== source.text && !isSameTree(tree, parse({ ...source, text: formatted }, new Diagnostics()))) {
    const message = `${name} is left as it is, because it would not read the same once formatted.`;
    diagnostics.report("H105", message, "If it is near a limit, split it. If not, please report this.", undefined);
    return { text, diagnostics: diagnostics.list() };
  }
  const mark = text.startsWith("\uFEFF") ? "\uFEFF" : "";
  return { text: mark + formatted.replaceAll("\n", /\r\n?|\n/.exec(text)?.[0] ?? "\n"), diagnostics: [] };
}
