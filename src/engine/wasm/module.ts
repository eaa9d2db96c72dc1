import { Code, type WasmFunction } from "./code.js";
import { opcodes, types } from "./opcodes.js";

type Bytes = readonly number[];

const sections = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const functionType = 0x60;
const functionKind = 0;
const memoryKind = 2;

const join = (parts: readonly Bytes[]) => ([] as number[]).concat(...parts);
const unsigned = (value: number) => new Code().unsigned(value).bytes;
const sized = (bytes: Bytes) => join([unsigned(bytes.length), bytes]);
const list = (items: readonly Bytes[]) => join([unsigned(items.length), ...items]);
const text = (name: string) => sized([...new TextEncoder().encode(name)]);

/** A module that imports its memory and exports every function under its position. */
export function compileModule(functions: readonly WasmFunction[]): WebAssembly.Module {
  const section = (id: number, items: readonly Bytes[]) => join([[id], sized(list(items))]);
  const signatures = functions.map(({ parameters, results }) =>
    join([[functionType], ...[parameters, results].map((side) => sized(side.map((type) => types[type])))]),
  );
  const bodies = functions.map(({ locals, prelude, code }) =>
    sized(
      join([
        unsigned(locals.length),
        locals.flatMap((type) => [1, types[type]]),
        prelude.bytes,
        code.bytes,
        [opcodes.end],
      ]),
    ),
  );
  const indices = functions.map((_, index) => unsigned(index));
  const exported = indices.map((bytes, index) => join([text(String(index)), [functionKind], bytes]));
  const bytes = join([
    header,
    section(sections.type, signatures),
    section(sections.import, [join([text("kernel"), text("memory"), [memoryKind, 0, 0]])]),
    section(sections.function, indices),
    section(sections.export, exported),
    section(sections.code, bodies),
  ]);
  return new WebAssembly.Module(new Uint8Array(bytes));
}

export type Exported = (...args: number[]) => number;

/** The module's functions, in order. */
export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Exported[] {
  return Object.values(new WebAssembly.Instance(module, { kernel: { memory } }).exports) as Exported[];
}
