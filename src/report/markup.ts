/** One piece of a report in both of its forms, so that the two cannot drift apart. */
export interface Markup {
  readonly html: string;
  readonly markdown: string;
}

const entities: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Text on one line, without the characters that XML forbids or that reorder their neighbours. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069\ufffe\uffff]+/gu, " ");
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => entities[character]);
}

/** Escapes what CommonMark or GitHub would read as markup, and no more, so that the file reads well as it is. */
export function escapeMarkdown(text: string): string {
  return text
    .replace(
      /[\\`*[\]<|~$]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=www)\.|!$|#(?= *$)/giu,
      "\\$&",
    )
    .replace(/^( *)([#>=]|[-+](?![\d.]))/, "$1\\$2")
    .replace(/^( *\d+)([.)])(?= |$)/, "$1\\$2");
}

/** A run of backticks longer than any in `content`. */
export function fenceFor(content: string, least: number): string {
  return "`".repeat((content.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

export function text(content: string): Markup {
  const line = oneLine(content).trim();
  return { html: escapeHtml(line), markdown: escapeMarkdown(line) };
}

export function code(content: string): Markup {
  const line = oneLine(content).trim();
  if (line === "") return text("");
  const fence = fenceFor(line, 1);
  const gap = fence.length > 1 ? " " : "";
  return { html: `<code>${escapeHtml(line)}</code>`, markdown: fence + gap + line + gap + fence };
}

export function strong({ html, markdown }: Markup): Markup {
  return { html: `<strong>${html}</strong>`, markdown: `**${markdown}**` };
}

/** Each target is an address that is already percent-encoded. */
export function link(label: Markup, htmlTarget: string, markdownTarget = htmlTarget): Markup {
  return {
    html: `<a href="${escapeHtml(htmlTarget)}">${label.html}</a>`,
    markdown: `[${label.markdown}](${markdownTarget})`,
  };
}

/** Percent-encodes all but letters, digits and `-._`. */
export function encodeSegment(segment: string): string {
  return encodeURIComponent(oneLine(segment)).replace(
    /[!'()*~]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

/** A plain string among the pieces is our own wording, which is the same in both forms. */
export function inline(pieces: readonly (Markup | string)[], separator = ""): Markup {
  const form = (name: keyof Markup) =>
    pieces.map((piece) => (typeof piece === "string" ? piece : piece[name])).join(separator);
  return { html: form("html"), markdown: form("markdown") };
}

export function paragraph({ html, markdown }: Markup, className?: string): Markup {
  return { html: `<p${className ? ` class="${className}"` : ""}>${html}</p>`, markdown };
}

export function stack(blocks: readonly Markup[]): Markup {
  const form = (name: keyof Markup) => blocks.map((block) => block[name]).filter(Boolean);
  return { html: form("html").join("\n"), markdown: form("markdown").join("\n\n") };
}

/** A box that scrolls by itself where the page is too narrow for its content. */
export function scrolling(html: string): string {
  return `<div class="scroll">${html}</div>`;
}
