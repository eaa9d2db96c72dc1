import { identityOf } from "../../graph/compound.js";
import type { Compound, Loop, NodeId } from "../../graph/graph.js";
import type { Routine, Term, Value } from "../../math/arithmetic.js";
import type { Operation } from "../../math/operations.js";
import { Builder } from "./builder.js";
import { WasmFunction } from "./code.js";
import { vectorBytes } from "./heap.js";
import { emitTerm, type Inline, type Push } from "./instructions.js";
import type { Library } from "./library.js";
import { type Lowered, lowerOperation } from "./operations.js";

/** A longer round keeps its terms in memory, since a function's locals are limited. */
const mostLocals = 4000;

function inline(write: Inline<Library>["write"]): Inline<Library> {
  return { arity: 0, body: () => Number.NaN, write };
}

/** Takes the address of a block that holds a mask of the lanes that go on, and then the loop's arguments. */
function loopFunction({ nodes, next, again, limit }: Loop, library: Library): WasmFunction {
  const builder = new Builder();
  const offsets = new Map<Value, number>();
  const lowered: Lowered[] = [];
  for (const node of nodes)
    if (node.kind === "operation") lowered.push(lowerAny(builder, node.operation, node.args, lowered));
    else if (node.kind === "parameter") {
      const value = builder.m.given();
      offsets.set(value, (node.index + 1) * vectorBytes);
      lowered.push({ value });
    } else lowered.push({ value: node.kind === "constant" ? node.value : Number.NaN });
  const goesOn = lowered[again].mask ?? builder.m.notEqual(lowered[again].value, 0);
  const { terms } = builder.m;
  const target = new WasmFunction(["i32"]);
  const { code } = target;
  const [block, rounds] = [0, target.local("i32")];
  const first = target.local("v128", Math.min(terms.length, mostLocals) + 1);
  const spilled = library.reserve(Math.max(0, terms.length - mostLocals) * vectorBytes);
  const addressOf = ({ id }: Term) => spilled + (id - mostLocals) * vectorBytes;
  const push: Push = (value) => {
    if (typeof value !== "object") return code.loadAt(library.constants.addressOf(value));
    if (offsets.has(value)) return code.get(block).load(offsets.get(value));
    return value.id < mostLocals ? code.get(first + value.id) : code.loadAt(addressOf(value));
  };
  code.repeat(() => {
    for (const term of terms) {
      if (term.primitive === "given") continue;
      emitTerm(target, term, first + Math.min(term.id, mostLocals), push, library);
      if (term.id >= mostLocals)
        code
          .i32(0)
          .get(first + mostLocals)
          .store(addressOf(term));
    }
    // All of the new state is on the stack before any of the old is overwritten.
    for (const [position, id] of next.entries()) {
      code.get(block);
      push(lowered[id].value)
        .get(block)
        .load((position + 1) * vectorBytes);
      code.get(block).load().op("v128.bitselect");
    }
    code.get(block);
    push(goesOn).get(block).load().op("v128.and").store();
    for (let position = next.length; position > 0; position--) code.store(position * vectorBytes);
    code.get(block).load().op("v128.any_true");
    code.increase(rounds, 1).get(rounds).i32(limit).op("i32.lt_u").op("i32.and");
  });
  return target;
}

/** Gives the address of its block. Each place that calls it, and each vector there, has its own. */
function runner(loop: Loop): Routine {
  return inline(({ code, vectorLoop }, args, push, library) => {
    const first = library.reserve((vectorLoop?.count ?? 1) * args.length * vectorBytes);
    const block = () =>
      vectorLoop ? code.get(vectorLoop.local).i32(args.length).op("i32.mul").i32(first).op("i32.add") : code.i32(first);
    const index = library.once(loop, () => library.add(loopFunction(loop, library)));
    push(args[0])
      .op("v128.any_true")
      .when(() => {
        for (const [position, value] of args.entries()) {
          block();
          push(value).store(position * vectorBytes);
        }
        block().op("call", index);
      });
    block().op("f64.convert_i32_s").op("f64x2.splat");
  });
}

const reader = (output: number) =>
  inline((_, [block], push) => {
    push(block)
      .op("f64x2.extract_lane", 0)
      .op("i32.trunc_f64_s")
      .load((output + 1) * vectorBytes);
  });

/** The table is followed by a NaN, and its argument is a position in the two. */
const lookUp = (values: Float64Array) =>
  inline(({ code }, [position], push, library) => {
    const address = library.once(values, () => library.place(Float64Array.from([...values, Number.NaN])));
    for (const lane of [0, 1]) {
      push(position).op("f64x2.extract_lane", lane).op("i32.trunc_f64_s").i32(3).op("i32.shl");
      code.op("f64.load", 3, address);
      if (lane === 0) code.op("f64x2.splat");
      else code.op("f64x2.replace_lane", lane);
    }
  });

/** The loops that a builder has run, so that the outputs of one share its run. */
const runs = new WeakMap<Builder, Map<string, { go: Value; block: Value }>>();

/** Lowers an operation on nodes that have been lowered. */
export function lowerAny(
  builder: Builder,
  operation: Operation | Compound,
  ids: readonly NodeId[],
  lowered: readonly Lowered[],
): Lowered {
  const { m } = builder;
  const args = ids.map((id) => lowered[id]);
  if (typeof operation === "string") return lowerOperation(builder, operation, args);
  const [first, ...rest] = args.map(({ value }) => value);
  if (operation.kind === "table") {
    const { length } = operation.values;
    const position = m.select(m.and(m.lessOrEqual(0, first), m.less(first, length)), first, length);
    return { value: m.call(lookUp(operation.values), position) };
  }
  const known = runs.get(builder) ?? new Map<string, { go: Value; block: Value }>();
  runs.set(builder, known);
  const key = `${identityOf(operation)} ${ids}`;
  let run = known.get(key);
  if (!run) {
    const go = args[0].mask ?? m.notEqual(first, 0);
    run = { go, block: m.call(runner(operation.loop), go, ...rest) };
    known.set(key, run);
  }
  return { value: m.select(run.go, m.call(reader(operation.output), run.block), rest[operation.output]) };
}
