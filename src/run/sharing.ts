import { deserialize, serialize } from "node:v8";

/** A specification as threads are sent it: in memory that they share, so that a million cells are not copied for each. */
export interface Shared {
  readonly bytes: Uint8Array;
  /** The long arrays, each with the properties that lead to it. */
  readonly arrays: readonly (readonly [path: readonly string[], numbers: Float64Array])[];
}

type Plain = Record<string, unknown>;

const longFrom = 10_000;
const deepest = 3;

export function share(spec: object): Shared {
  const arrays: [string[], Float64Array][] = [];
  function lightened(value: unknown, path: string[]): unknown {
    if (value instanceof Float64Array && value.length >= longFrom) {
      const numbers = new Float64Array(new SharedArrayBuffer(value.byteLength));
      numbers.set(value);
      arrays.push([path, numbers]);
      return null;
    }
    if (path.length === deepest) return value;
    if (Array.isArray(value)) return value.map((item, i) => lightened(item, [...path, String(i)]));
    if (value?.constructor !== Object) return value;
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, lightened(field, [...path, key])]));
  }
  const rest = serialize(lightened(spec, []));
  const bytes = new Uint8Array(new SharedArrayBuffer(rest.length));
  bytes.set(rest);
  return { bytes, arrays };
}

export function received({ bytes, arrays }: Shared): object {
  const spec: Plain = deserialize(Buffer.from(bytes));
  for (const [path, numbers] of arrays)
    path.slice(0, -1).reduce((holder, key) => holder[key] as Plain, spec)[path[path.length - 1]] = numbers;
  return spec;
}
