import { bitsOf } from "./heap.js";
import { type Opcode, opcodes, type Type, vectorPrefix } from "./opcodes.js";

const noResult = 0x40;
const { "local.get": localGet, "local.set": localSet, "local.tee": localTee } = opcodes;

/** A growing run of instructions. */
export class Code {
  #buffer = new Uint8Array(64);
  #length = 0;

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.#buffer.subarray(0, this.#length);
  }

  #reserve(more: number): void {
    if (this.#length + more <= this.#buffer.length) return;
    const larger = new Uint8Array(4 * this.#buffer.length + more);
    larger.set(this.#buffer);
    this.#buffer = larger;
  }

  byte(value: number): this {
    this.#reserve(1);
    this.#buffer[this.#length++] = value;
    return this;
  }

  append(bytes: ArrayLike<number>): this {
    this.#reserve(bytes.length);
    this.#buffer.set(bytes, this.#length);
    this.#length += bytes.length;
    return this;
  }

  /** Appends `bytes` after their number. */
  sized(bytes: ArrayLike<number>): this {
    return this.unsigned(bytes.length).append(bytes);
  }

  unsigned(value: number): this {
    let rest = value;
    for (; rest > 0x7f; rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    this.byte(rest);
    return this;
  }

  /** The immediates are indices, lanes, or an alignment and an offset. */
  op(name: Opcode, ...immediates: number[]): this {
    const opcode = opcodes[name];
    if (opcode < vectorPrefix) this.byte(opcode);
    else {
      this.byte(vectorPrefix >> 8);
      this.unsigned(opcode - vectorPrefix);
    }
    for (const immediate of immediates) this.unsigned(immediate);
    return this;
  }

  // These three are most of a module, so they skip the look-up by name.
  get = (local: number) => this.byte(localGet).unsigned(local);
  set = (local: number) => this.byte(localSet).unsigned(local);
  tee = (local: number) => this.byte(localTee).unsigned(local);
  load = (offset = 0) => this.op("v128.load", 4, offset);
  store = (offset = 0) => this.op("v128.store", 4, offset);
  loadAt = (address: number) => this.i32(0).load(address);
  shiftLeft = (bits: number) => this.i32(bits).op("i64x2.shl");
  shiftRight = (bits: number) => this.i32(bits).op("i64x2.shr_u");
  increase = (local: number, amount: number) => this.get(local).i32(amount).op("i32.add").set(local);

  i32(value: number): this {
    return value >= 0 && value < 0x40 ? this.op("i32.const", value) : this.op("i32.const").#signed(BigInt(value | 0));
  }

  i64(value: bigint): this {
    return this.op("i64.const").#signed(BigInt.asIntN(64, value));
  }

  f64(value: number): this {
    return this.i64(bitsOf(value)).op("f64.reinterpret_i64");
  }

  /** Runs `body`, and again whenever it branches to the loop. */
  loop(body: () => void): this {
    this.op("loop", noResult);
    body();
    return this.op("end");
  }

  /** Runs `body`, and again for as long as it leaves a true value. */
  repeat(body: () => void): this {
    return this.loop(() => {
      body();
      this.op("br_if", 0);
    });
  }

  /** Runs `body` for as long as `condition` leaves a true value. */
  whileTrue(condition: () => void, body: () => void): this {
    condition();
    return this.when(() =>
      this.repeat(() => {
        body();
        condition();
      }),
    );
  }

  /** Runs `body` if the value on the stack is true. */
  when(body: () => void, otherwise?: () => void): this {
    this.op("if", noResult);
    body();
    if (otherwise) this.op("else");
    otherwise?.();
    return this.op("end");
  }

  #signed(value: bigint): this {
    let rest = value;
    for (; rest >= 0x40n || rest < -0x40n; rest >>= 7n) this.byte(Number(rest & 0x7fn) | 0x80);
    this.byte(Number(rest & 0x7fn));
    return this;
  }
}

export class WasmFunction {
  readonly locals: Type[] = [];
  /** Runs before `code`, and may be added to after it. */
  readonly prelude = new Code();
  readonly code = new Code();
  /** Where the code loops over vectors: their number, and the local with the present one's place in a row, in bytes. */
  vectorLoop?: { readonly count: number; readonly local: number };

  constructor(
    readonly parameters: readonly Type[],
    readonly results: readonly Type[] = [],
  ) {}

  /** Declares `count` adjacent locals, which start at zero, and gives the first. */
  local(type: Type, count = 1): number {
    for (let i = 0; i < count; i++) this.locals.push(type);
    return this.parameters.length + this.locals.length - count;
  }
}
