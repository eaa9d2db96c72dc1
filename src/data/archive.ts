import { gunzipSync, inflateRawSync } from "node:zlib";
import { fail } from "../language/problem.js";
import { dataLimits, requireWithinLimit } from "./limits.js";
import { oneLine } from "./text.js";

export interface Entry {
  readonly name: string;
  read(): Uint8Array;
}

export function damaged(name: string): never {
  return fail("H506", `${name} is damaged, cut short or locked with a password.`, "Download or save it again.");
}

function unpacked(name: string, unpack: (limit: { maxOutputLength: number }) => Uint8Array): Uint8Array {
  try {
    return unpack({ maxOutputLength: dataLimits.byte });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") requireWithinLimit(name, Infinity, "byte");
    return damaged(name);
  }
}

export function gunzip(bytes: Uint8Array, name: string): Uint8Array {
  return unpacked(name, (limit) => gunzipSync(bytes, limit));
}

/** The files in a zip's central directory. Their sizes are checked before anything is unpacked. */
export function zipEntries(bytes: Uint8Array, name: string): Entry[] {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const end = zip.lastIndexOf("PK\x05\x06", undefined, "latin1");
  if (end < 0 || end + 22 > zip.length) return damaged(name);
  const entries: Entry[] = [];
  let total = 0;
  for (let next = zip.readUInt32LE(end + 16); next + 46 <= end && zip.readUInt32LE(next) === 0x02014b50; ) {
    const [method, nameLength, extraLength, commentLength] = [10, 28, 30, 32].map((i) => zip.readUInt16LE(next + i));
    const [packedSize, size, local] = [20, 24, 42].map((i) => zip.readUInt32LE(next + i));
    const read = () =>
      unpacked(name, (limit) => {
        const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
        const packed = zip.subarray(start, start + packedSize);
        return method === 0 ? packed : inflateRawSync(packed, limit);
      });
    entries.push({ name: oneLine(zip.toString("utf8", next + 46, next + 46 + nameLength)), read });
    // The largest value says only that the true size is in a Zip64 field.
    if (size < 0xffffffff) total += size;
    next += 46 + nameLength + extraLength + commentLength;
  }
  requireWithinLimit(`${name}, unpacked,`, total, "byte");
  return entries.filter((entry) => !/\/$|^__MACOSX\//.test(entry.name));
}
