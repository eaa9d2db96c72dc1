import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

/** `HAMLET`, a zero, and the version of the format. The checksum and the payload follow. */
const magic = Buffer.from("HAMLET\0\x01", "latin1");
const headerLength = magic.length + 32;

/** It covers the entry's name too, so that a file in the wrong place counts as damaged. */
function checksum(name: string, payload: Uint8Array): Buffer {
  return createHash("sha256").update(`${name}\0`).update(payload).digest();
}

/** Writes a cache entry whole or not at all: a rename is atomic, on NFS as well. */
export function writeEntry(path: string, name: string, payload: Uint8Array): void {
  const partial = `${path}.${randomUUID()}.partial`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(partial, Buffer.concat([magic, checksum(name, payload), payload]));
    renameSync(partial, path);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** An entry's payload, or nothing if it is absent or damaged. */
export function readEntry(path: string, name: string): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const payload = bytes.subarray(headerLength);
    return bytes.subarray(0, headerLength).equals(Buffer.concat([magic, checksum(name, payload)]))
      ? payload
      : undefined;
  } catch {
    return undefined;
  }
}

export function bytesOf(numbers: Float64Array): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength);
}

export function numbersOf(bytes: Uint8Array): Float64Array {
  return new Float64Array(new Uint8Array(bytes).buffer, 0, bytes.length >>> 3);
}

export function textOf(bytes: Uint8Array | undefined): string | undefined {
  return bytes && new TextDecoder().decode(bytes);
}
