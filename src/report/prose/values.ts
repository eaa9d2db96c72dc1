import type { ProsePart } from "../../values/document.js";
import { encodeSegment, oneLine } from "../markup.js";
import { numeralToTex, textToTex } from "../maths.js";

/**
 * Values never meet the Markdown parser. Each is parsed as its number between two of Unicode's noncharacters, and
 * filled in afterwards with the escapes of wherever it turned out to stand.
 */
export class Values {
  readonly source: string;
  private readonly values: string[] = [];

  constructor(parts: readonly ProsePart[]) {
    const pieces = parts.map((part) =>
      "value" in part
        ? `\ufdd0${this.values.push(oneLine(part.value)) - 1}\ufdd1`
        : part.markdown.replace(/[\ufdd0\ufdd1]/g, ""),
    );
    this.source = withoutIndent(pieces.join(""));
  }

  inText(content: string, write = (value: string) => value): string {
    return content.replace(/\ufdd0(\d+)\ufdd1/g, (_, position) => write(this.values[Number(position)] ?? ""));
  }

  inMaths(tex: string): string {
    const isNumeral = (value: string) => /^-?\d+(\.\d+)?(e[-+]?\d+)?$/.test(value);
    return this.inText(tex, (value) => `{${isNumeral(value) ? numeralToTex(value) : textToTex(value)}}`);
  }

  /** The address, if it is a web page, a mail address or a relative path. A value cannot add a scheme, host or folder. */
  inAddress(address: string): string | undefined {
    const filled = address.replace(/%EF%B7%90(\d+)%EF%B7%91/g, (_, position) =>
      encodeSegment(this.values[Number(position)] ?? ""),
    );
    return /^(?!https?:|mailto:)[^/?#]*:/i.test(filled) ? undefined : filled;
  }
}

/** The first line follows the opening quotes, so it says nothing of the indentation. */
function withoutIndent(source: string): string {
  const [first, ...rest] = source.split(/\r?\n/);
  const indent = rest.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return [first.trimStart(), ...rest.map((line) => line.slice(indent))].join("\n");
}
