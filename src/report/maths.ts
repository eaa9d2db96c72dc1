import temml from "temml";
import { code, escapeHtml, fenceFor, type Markup, oneLine, scrolling } from "./markup.js";

/** Characters that have no escape in both of TeX's modes, and those that look like them. */
const lookalikes: Readonly<Record<string, string>> = { "\\": "∖", "^": "ˆ", "~": "∼", "`": "ˋ", "<": "＜", ">": "＞" };

/** A number as JavaScript writes it. */
export function numeralToTex(numeral: string): string {
  const [mantissa, exponent] = numeral.split("e");
  if (exponent === undefined) return numeral;
  return `${mantissa === "1" ? "" : `${mantissa} \\times `}10^{${Number(exponent)}}`;
}

/** TeX that shows `content` and can do nothing else. */
export function textToTex(content: string): string {
  return oneLine(content)
    .replace(/[\\^~`<>]/g, (character) => lookalikes[character])
    .replace(/([%&#$_{}])|[^%&#$_{}]+/g, (run, special) => (special ? `\\${special}` : `\\text{${run}}`));
}

function toMathml(tex: string, displayMode: boolean): string {
  try {
    // `\ref` and `\label` would put links and identifiers of the author's choosing into the page.
    const macros = { "\\ref": "\\text", "\\eqref": "\\text" };
    return temml.renderToString(tex, { displayMode, macros, throwOnError: true, trust: false, maxSize: [20, 200] });
  } catch (error) {
    const reason = error instanceof Error ? error.message.trim().split("\n")[0] : "";
    return `<code class="unreadable" title="${escapeHtml(oneLine(reason))}">${escapeHtml(tex)}</code>`;
  }
}

export function inlineMaths(tex: string): Markup {
  // GitHub's backtick form keeps Markdown from reading underscores and backslashes.
  return { html: toMathml(tex, false), markdown: `$${code(tex.replace(/\s+/g, " ")).markdown}$` };
}

export function displayMaths(tex: string): Markup {
  const fence = fenceFor(tex, 3);
  return { html: scrolling(toMathml(tex, true)), markdown: `${fence}math\n${tex.trim()}\n${fence}` };
}
