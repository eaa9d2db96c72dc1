import { isUtf8 } from "node:buffer";
import { analyse } from "chardet";
import { fail } from "../language/problem.js";
import type { Notes } from "./grid.js";
import { decodeAs, markedEncoding, quote } from "./text.js";

function known(label: string): string | undefined {
  const standard = label
    .replace(/^cp-?932$/i, "shift_jis")
    .replace(/^cp-?949$/i, "euc-kr")
    .replace(/^latin-1$/i, "latin1");
  try {
    return new TextDecoder(standard).encoding;
  } catch {
    return undefined;
  }
}

/** The words with bytes outside ASCII, which in a file of numbers are too few to be noticed among the rest. */
function foreignWords(bytes: Uint8Array): string[] {
  const head = Buffer.from(bytes.buffer, bytes.byteOffset, Math.min(bytes.length, 1_000_000)).toString("latin1");
  return [...new Set(head.split(/[\s\d,;."]+/).filter((word) => /[\x80-\xff]/.test(word)))];
}

/** Western text has an accent here and there; other scripts have whole words outside ASCII. */
function guess(bytes: Uint8Array): string {
  const words = foreignWords(bytes);
  if (!words.some((word) => /[\x80-\xff]{3}|^[\x81-\xff]{2}$/.test(word))) return "windows-1252";
  const sample = Buffer.from(`${words.join(" ")} `.repeat(20).slice(0, 50_000), "latin1");
  const guesses = analyse(sample).flatMap(({ name }) => (name.startsWith("UTF") ? [] : (known(name) ?? [])));
  return guesses[0] ?? "windows-1252";
}

export function decodeData(
  bytes: Uint8Array,
  name: string,
  option: string | undefined,
  notes: Notes,
): { text: string; encoding: string } {
  const chosen = option === undefined ? undefined : known(option);
  if (option !== undefined && chosen === undefined)
    fail(
      "H507",
      `There is no encoding ${quote(option)}.`,
      'Some usual ones are "utf-8", "windows-1252", "windows-1250", "windows-1251", "shift_jis", "gbk" and "euc-kr".',
    );
  const certain = markedEncoding(bytes) ?? chosen ?? (isUtf8(bytes) ? "utf-8" : undefined);
  const encoding = certain ?? guess(bytes);
  if (!certain && encoding !== "windows-1252")
    notes.warn(
      `${name} does not say how its text is encoded, and was read as ${encoding}.`,
      `If its names look right, confirm that with \`encoding: "${encoding}"\`; if not, give the right one.`,
    );
  return { text: decodeAs(bytes, encoding), encoding };
}
