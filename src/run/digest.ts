import { createHash, type Hash } from "node:crypto";

export { sha256 } from "../values/hash.js";

const flushAt = 1 << 16;

function feed(hash: Hash, root: unknown): void {
  let text = "";
  const flush = () => {
    hash.update(text);
    text = "";
  };
  function add(value: unknown): void {
    if (text.length > flushAt) flush();
    if (typeof value === "function") throw new TypeError("A function cannot be part of a key.");
    if (typeof value === "string") text += JSON.stringify(value);
    else if (typeof value !== "object" || value === null) text += Object.is(value, -0) ? "-0," : `${value},`;
    else if (ArrayBuffer.isView(value)) {
      text += `<${value.constructor.name} ${value.byteLength}>`;
      flush();
      hash.update(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    } else if (Symbol.iterator in value) {
      text += "[";
      for (const item of value as Iterable<unknown>) add(item);
      text += "]";
    } else {
      text += "{";
      for (const key of Object.keys(value).sort()) {
        const field = (value as Record<string, unknown>)[key];
        if (field === undefined) continue;
        add(key);
        add(field);
      }
      text += "}";
    }
  }
  add(root);
  flush();
}

/** The SHA-256 of plain data, whatever the order of its properties. */
export function digest(value: unknown): string {
  const hash = createHash("sha256");
  feed(hash, value);
  return hash.digest("hex");
}
