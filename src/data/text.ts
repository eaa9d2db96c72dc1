import { isUtf8 } from "node:buffer";
import { printable } from "../language/render.js";

const marks: readonly (readonly [string, readonly number[]])[] = [
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

export function startsWith(bytes: Uint8Array, signature: readonly number[]): boolean {
  return signature.every((byte, i) => bytes[i] === byte);
}

/** The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 betray. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const marked = marks.find(([, mark]) => startsWith(bytes, mark));
  if (marked) return marked[0];
  const length = Math.min(bytes.length, 4096);
  const zeros = [0, 0];
  for (let i = 0; i < length; i++) if (bytes[i] === 0) zeros[i % 2]++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) < length / 8 || Math.min(even, odd) * 8 >= Math.max(even, odd)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return Array.from({ length: bytes.length >> 2 }, (_, i) => {
    const point = view.getUint32(4 * i, littleEndian);
    return String.fromCodePoint(point > 0x10ffff ? 0xfffd : point);
  }).join("");
}

function decode(bytes: Uint8Array, encoding: string): string {
  if (encoding.startsWith("utf-32")) return decodeUtf32(bytes, encoding.endsWith("le"));
  const decoder = new TextDecoder(encoding);
  if (decoder.encoding === "utf-8") return decoder.decode(bytes);
  // Without `stream`, some Node releases read Windows-1252 as Latin-1 and lose € and curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** Text with no byte-order mark, and with LF line ends. */
export function decodeAs(bytes: Uint8Array, encoding: string): string {
  const text = decode(bytes, encoding).replace(/^\uFEFF+/, "");
  return text.includes("\r") ? text.replace(/\r\r?\n|\r/g, "\n") : text;
}

/** One stray byte in UTF-8 must not garble every other accent. A code page's accents are hardly ever valid UTF-8. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  if (isUtf8(bytes)) return true;
  const beyondAscii = new TextDecoder().decode(bytes).match(/\P{ASCII}/gu) ?? [];
  return 2 * beyondAscii.filter((character) => character === "\ufffd").length < beyondAscii.length;
}

/** A scenario or project file, however an editor saved it. */
export function decodeSource(bytes: Uint8Array): string {
  return decodeAs(bytes, markedEncoding(bytes) ?? (isMostlyUtf8(bytes) ? "utf-8" : "windows-1252"));
}

/** A name or cell from a file, fit to stand within a line of a message. */
export function oneLine(text: string): string {
  return printable(text.replace(/[\n\u2028\u2029]/g, " "));
}

/** A cell as a message quotes it. */
export function quote(cell: string | number): string {
  const text = String(cell).trim();
  return `"${oneLine(text.length > 60 ? `${text.slice(0, 59)}…` : text)}"`;
}
