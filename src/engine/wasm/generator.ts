import type { Law } from "../../graph/graph.js";
import { layerEdges, layerHeights, layers, normalOf } from "../../math/ziggurat.js";
import { Constants } from "./constants.js";
import { type Heap, vectorBytes } from "./heap.js";
import { Library } from "./library.js";
import { compileModule, type Exported, instantiate } from "./module.js";
import { abscissas, fillFunction, noteBytes, seedFunction, tables } from "./sampling.js";

/** SFC64's four words. */
const laneBytes = 32;
export const stateBytes = 2 * laneBytes;
export const keyBytes = 24;

function compileGenerator() {
  let next = tables.constants - vectorBytes;
  const constants = new Constants(() => (next += vectorBytes));
  const library = new Library(constants);
  const fills = (law: Law) => [false, true].map((both) => library.add(fillFunction(law, both, library)));
  const positions = { seed: library.add(seedFunction()), normal: fills("normal"), uniform: fills("uniform") };
  return { ...positions, constants, module: compileModule(library.functions) };
}

function writeTables({ floats, integers }: Heap): void {
  const edges = layerEdges();
  floats.set(edges, tables.edges / 8);
  floats.set(layerHeights(), tables.heights / 8);
  for (let i = 0; i < layers; i++) {
    floats[tables.scales / 8 + i] = edges[i] / abscissas;
    // Only the high half is set, which leaves a margin far beyond any rounding.
    const reach = ((edges[i + 1] / edges[i]) * abscissas) / 4294967296;
    integers[tables.reaches / 4 + 2 * i + 1] = Math.max(0, Math.floor(reach) - 1);
  }
}

let compiled: ReturnType<typeof compileGenerator> | undefined;

/** Draws for the two lanes of a vector. Twins, which have the same replicate, are drawn once. */
export class Generator {
  readonly #seed: Exported;
  /** For one lane, and for twins. */
  readonly #normals: readonly Exported[];
  readonly #uniforms: readonly Exported[];
  readonly #heap: Heap;

  constructor(heap: Heap) {
    compiled ??= compileGenerator();
    const functions = instantiate(compiled.module, heap.memory);
    this.#seed = functions[compiled.seed];
    this.#normals = compiled.normal.map((position) => functions[position]);
    this.#uniforms = compiled.uniform.map((position) => functions[position]);
    this.#heap = heap;
    writeTables(heap);
    compiled.constants.writeTo(heap);
  }

  seed(state: number, key: number, first: number, second: number): void {
    this.#seed(state, key, first);
    if (second !== first) this.#seed(state + laneBytes, key, second);
  }

  /** Writes from 1 to `longestFill` steps of a stream. */
  fill(law: Law, state: number, twins: boolean, address: number, steps: number): void {
    const fill = (law === "normal" ? this.#normals : this.#uniforms)[twins ? 1 : 0];
    for (let lane = 0; lane < (twins ? 1 : 2); lane++) {
      const from = address + 8 * lane;
      const end = fill(state + lane * laneBytes, from, from + steps * vectorBytes);
      if (end > tables.notes) this.#drawTails(end, twins);
    }
  }

  #drawTails(end: number, twins: boolean): void {
    const { floats, integers } = this.#heap;
    for (let note = tables.notes >> 2; note < end >> 2; note += noteBytes >> 2) {
      const position = integers[note + 2] >>> 3;
      floats[position] = normalOf(integers[note + 1], integers[note]);
      if (twins) floats[position + 1] = floats[position];
    }
  }
}
