import MarkdownIt, { type StateBlock, type StateInline } from "markdown-it";

/** Pandoc's rule, which leaves "from $5 to $10" alone: no space inside either dollar, and no digit after the last. */
const inlinePattern =
  /\$\$((?:\\[\s\S]|[^\\$])+)\$\$|\$`([^`]+)`\$|\$(?!\s)((?:\\[\s\S]|[^\\$`])+)(?<!\s)\$(?![\d\ufdd0])/y;

function inlineMathsRule(state: StateInline, silent: boolean): boolean {
  inlinePattern.lastIndex = state.pos;
  const match = inlinePattern.exec(state.src);
  if (!match || inlinePattern.lastIndex > state.posMax) return false;
  if (!silent)
    state.push("maths", "math", 0).content = match[1] ? `\\displaystyle ${match[1]}` : (match[2] ?? match[3]);
  state.pos += match[0].length;
  return true;
}

function displayMathsRule(state: StateBlock, first: number, end: number, silent: boolean): boolean {
  const line = (number: number) => state.src.slice(state.bMarks[number] + state.tShift[number], state.eMarks[number]);
  if (!line(first).startsWith("$$")) return false;
  const lines: string[] = [];
  for (let last = first; last < end && !state.isEmpty(last); last++) {
    const content = line(last)
      .slice(last === first ? 2 : 0)
      .trimEnd();
    lines.push(content);
    if (!content.includes("$$")) continue;
    if (content.indexOf("$$") !== content.length - 2) return false;
    if (silent) return true;
    const token = state.push("fence", "code", 0);
    token.info = "math";
    token.content = lines.join("\n").slice(0, -2);
    state.line = last + 1;
    return true;
  }
  return false;
}

/** CommonMark with tables and maths. Without indented code, prose may be indented with the scenario around it. */
export const parser = new MarkdownIt({ html: false }).disable("code");
parser.inline.ruler.before("escape", "maths", inlineMathsRule);
parser.block.ruler.before("fence", "maths", displayMathsRule, { alt: ["paragraph", "blockquote", "list"] });
