import { Code, type WasmFunction } from "./code.js";
import { opcodes, type Type, types } from "./opcodes.js";

const sections = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const header = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const functionType = 0x60;
const functionKind = 0;
const memoryKind = 2;

const text = (name: string) => Buffer.from(name);

/** Neighbours of one type are declared together. */
function declarations(locals: readonly Type[]): Code {
  const runs: { type: Type; count: number }[] = [];
  for (const type of locals) {
    const last = runs.at(-1);
    if (last?.type === type) last.count++;
    else runs.push({ type, count: 1 });
  }
  const code = new Code().unsigned(runs.length);
  for (const { type, count } of runs) code.unsigned(count).byte(types[type]);
  return code;
}

/** A module that imports its memory and exports every function under its position. */
export function compileModule(functions: readonly WasmFunction[]): WebAssembly.Module {
  const module = new Code().append(header);
  function section<Item>(id: number, items: readonly Item[], write: (into: Code, item: Item, index: number) => void) {
    const content = new Code().unsigned(items.length);
    for (const [index, item] of items.entries()) write(content, item, index);
    module.byte(id).sized(content.bytes);
  }
  section(sections.type, functions, (into, { parameters, results }) => {
    into.byte(functionType);
    for (const side of [parameters, results]) into.sized(side.map((type) => types[type]));
  });
  section(sections.import, ["memory"], (into, name) =>
    into.sized(text("kernel")).sized(text(name)).append([memoryKind, 0, 0]),
  );
  section(sections.function, functions, (into, _, index) => into.unsigned(index));
  section(sections.export, functions, (into, _, index) =>
    into
      .sized(text(String(index)))
      .byte(functionKind)
      .unsigned(index),
  );
  section(sections.code, functions, (into, { locals, prelude, code }) =>
    into.sized(declarations(locals).append(prelude.bytes).append(code.bytes).byte(opcodes.end).bytes),
  );
  return new WebAssembly.Module(module.bytes);
}

export type Exported = (...args: number[]) => number;

/** The module's functions, in order. */
export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Exported[] {
  return Object.values(new WebAssembly.Instance(module, { kernel: { memory } }).exports) as Exported[];
}
