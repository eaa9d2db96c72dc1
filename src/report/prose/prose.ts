import type { ProsePart } from "../../values/document.js";
import type { Contents } from "../contents.js";
import { code, escapeHtml, escapeMarkdown, fenceFor, inline, link, type Markup, paragraph, stack } from "../markup.js";
import { displayMaths, inlineMaths } from "../maths.js";
import { table } from "../table.js";
import { parser } from "./parser.js";
import { type Node, treeOf } from "./tree.js";
import { Values } from "./values.js";

const emphasisMarks = new Map([
  ["em", "*"],
  ["strong", "**"],
  ["s", "~~"],
]);

/** Both forms are written from the parsed tree, so GitHub is given nothing that the page would not show. */
class ProseWriter {
  constructor(
    private readonly values: Values,
    private readonly contents: Contents,
  ) {}

  blocks(nodes: readonly Node[]): Markup {
    return stack(nodes.map((node) => this.block(node)));
  }

  private block(node: Node): Markup {
    const { type, token, children } = node;
    switch (type) {
      case "heading": {
        const level = Math.max(2, Number(token.tag.slice(1)));
        const anchor = this.contents.enter(level, this.plain(children));
        const { html, markdown } = this.spans(children);
        return {
          html: `<h${level} id="${anchor}">${html}</h${level}>`,
          markdown: `${"#".repeat(level)} ${markdown.replaceAll("\n", " ")}`,
        };
      }
      case "blockquote": {
        const { html, markdown } = this.blocks(children);
        return { html: `<blockquote>${html}</blockquote>`, markdown: markdown.replace(/^/gm, "> ") };
      }
      case "bullet_list":
      case "ordered_list":
        return this.list(node);
      case "fence":
        return this.fence(token.info.trim(), token.content);
      case "table":
        return this.table(children.flatMap((section) => section.children));
      case "hr":
        return { html: "<hr>", markdown: "***" };
      default: {
        const { html, markdown } = this.spans(children);
        const content = { html, markdown: markdown.replace(/^ +/gm, "") };
        return token.hidden ? content : paragraph(content);
      }
    }
  }

  private list({ token, children }: Node): Markup {
    const start = Number(token.attrGet("start") ?? 1);
    const tight = children.every((item) =>
      item.children.every((child) => child.type !== "paragraph" || child.token.hidden),
    );
    const items = children.map((item, i) => {
      const marker = `${token.tag === "ol" ? start + i : ""}${token.markup} `;
      const blocks = item.children.map((child) => this.block(child));
      const { html, markdown } = tight ? inline(blocks, "\n") : stack(blocks);
      const indented = markdown.replace(/\n(?=.)/g, `\n${" ".repeat(marker.length)}`);
      return { html: `<li>${html}</li>`, markdown: marker + indented };
    });
    const { html, markdown } = tight ? inline(items, "\n") : stack(items);
    return { html: `<${token.tag}${start === 1 ? "" : ` start="${start}"`}>${html}</${token.tag}>`, markdown };
  }

  private fence(language: string, source: string): Markup {
    if (language === "math") return displayMaths(this.values.inMaths(source));
    const content = this.values.inText(source).replace(/\n$/, "");
    const fence = fenceFor(content, 3);
    // GitHub draws some languages, which would turn a value into a diagram's markup.
    const tag = /^\w+$/.test(language) && content === source.replace(/\n$/, "") ? language : "";
    return { html: `<pre><code>${escapeHtml(content)}</code></pre>`, markdown: `${fence}${tag}\n${content}\n${fence}` };
  }

  private table([head, ...rows]: readonly Node[]): Markup {
    return table(
      head.children.map((cell, i) => ({
        heading: this.spans(cell.children),
        cells: rows.map((row) => this.spans(row.children[i].children)),
        numeric: cell.token.attrGet("style") === "text-align:right",
      })),
    );
  }

  private plain(nodes: readonly Node[]): string {
    return nodes
      .map(({ token, children }) => (children.length > 0 ? this.plain(children) : this.values.inText(token.content)))
      .join("");
  }

  private spans(nodes: readonly Node[]): Markup {
    return inline(nodes.map((node) => this.span(node)));
  }

  private span({ type, token, children }: Node): Markup {
    const mark = emphasisMarks.get(type);
    if (mark) {
      const { html, markdown } = this.spans(children);
      return { html: `<${type}>${html}</${type}>`, markdown: markdown.trim() && mark + markdown.trim() + mark };
    }
    switch (type) {
      case "code_inline":
        return code(this.values.inText(token.content));
      case "maths":
        return inlineMaths(this.values.inMaths(token.content));
      case "softbreak":
        return inline(["\n"]);
      case "hardbreak":
        return { html: "<br>", markdown: "\\\n" };
      // A report loads nothing, so an image becomes a link to it.
      case "image":
      case "link": {
        const address = this.values.inAddress(String(token.attrGet(type === "link" ? "href" : "src")));
        const label = children.length > 0 ? this.spans(children) : inline([type]);
        return address ? link(label, address, address.replace(/[()&]/g, "\\$&")) : label;
      }
      default: {
        const content = this.values.inText(token.content);
        return { html: escapeHtml(content), markdown: escapeMarkdown(content) };
      }
    }
  }
}

export function renderProse(parts: readonly ProsePart[], contents: Contents): Markup {
  const values = new Values(parts);
  return new ProseWriter(values, contents).blocks(treeOf(parser.parse(values.source, {})));
}
