import { type Primitive, type Routine, type Term, trace, type Value } from "./arithmetic.js";
import { exponent, halfPower, roundToEven, scale, scramble, significand } from "./bits.js";

type Scalar = (...args: number[]) => number;

const helpers = { exponent, halfPower, roundToEven, scale, scramble, significand };

const spellings: Record<Primitive, (...args: string[]) => string> = {
  add: (a, b) => `${a} + ${b}`,
  subtract: (a, b) => `${a} - ${b}`,
  multiply: (a, b) => `${a} * ${b}`,
  divide: (a, b) => `${a} / ${b}`,
  min: (a, b) => `Math.min(${a}, ${b})`,
  max: (a, b) => `Math.max(${a}, ${b})`,
  atMost: (a, limit) => `${limit} < ${a} ? ${limit} : ${a}`,
  atLeast: (a, limit) => `${a} < ${limit} ? ${limit} : ${a}`,
  negate: (a) => `-${a}`,
  abs: (a) => `Math.abs(${a})`,
  withSignOf: (x, magnitude) => `${x} < 0 || Object.is(${x}, -0) ? -${magnitude} : ${magnitude}`,
  sqrt: (a) => `Math.sqrt(${a})`,
  floor: (a) => `Math.floor(${a})`,
  ceil: (a) => `Math.ceil(${a})`,
  round: (a) => `roundToEven(${a})`,
  less: (a, b) => `${a} < ${b}`,
  lessOrEqual: (a, b) => `${a} <= ${b}`,
  equal: (a, b) => `${a} === ${b}`,
  notEqual: (a, b) => `${a} !== ${b}`,
  and: (a, b) => `${a} && ${b}`,
  or: (a, b) => `${a} || ${b}`,
  not: (a) => `!${a}`,
  select: (a, b, mask) => `${mask} ? ${a} : ${b}`,
  keep: (a, mask) => `${mask} ? ${a} : 0`,
  scale: (a, shifted) => `scale(${a}, ${shifted})`,
  halfPower: (shifted) => `halfPower(${shifted})`,
  exponent: (a) => `exponent(${a})`,
  significand: (a) => `significand(${a})`,
  scramble: (a) => `scramble(${a})`,
};

export function numberText(value: number): string {
  return Object.is(value, -0) ? "(-0)" : `(${value})`;
}

function spell(value: Value): string {
  return typeof value === "number" ? numberText(value) : `v${value.id}`;
}

/** Their spellings hold an operand twice. */
const repeating: readonly unknown[] = ["atMost", "atLeast", "withSignOf"];

/** How often each value stands in the text. Those in `named` count as more than once. */
function readsOf(terms: readonly Term[], named: readonly Value[]): Map<Value, number> {
  const reads = new Map(named.map((value) => [value, 2]));
  for (const { primitive, args } of terms)
    for (const arg of args) reads.set(arg, (reads.get(arg) ?? 0) + (repeating.includes(primitive) ? 2 : 1));
  return reads;
}

/** A routine as a plain function. Its text comes from Hamlet's own routines alone, never from a scenario. */
export function toJavaScript(routine: Routine): Scalar {
  const { terms, result, loop } = trace(routine);
  const scope = new Map<string, Scalar>(Object.entries(helpers));
  const parameters = terms.slice(0, routine.arity).map(spell);
  const lines: string[] = [];
  const reads = readsOf(terms, loop ? [result, loop.done, ...loop.next] : [result]);
  // A term that is read once stands where it is read, so a branch that is not taken is not computed.
  const inlined = new Map<Value, string>();
  for (const term of terms) {
    if (term.primitive === "given") continue;
    const args = term.args.map((arg) => inlined.get(arg) ?? spell(arg));
    if (term.routine) scope.set(`call${term.id}`, toJavaScript(term.routine));
    let text: string;
    if (term.primitive === "call") text = `call${term.id}(${args})`;
    else if (term.primitive === "callWhere") text = `${args[0]} ? call${term.id}(${args.slice(1)}) : 0`;
    else text = spellings[term.primitive](...args);
    if (reads.get(term) === 1) inlined.set(term, `(${text})`);
    else lines.push(`const ${spell(term)} = ${text};`);
  }
  const finish = `return ${spell(result)};`;
  const again = loop?.next.map((value, i) => `const n${i} = ${spell(value)};`).join("");
  const assign = parameters.map((name, i) => `${name} = n${i};`).join("");
  const body = loop
    ? `for (;;) { ${lines.join("\n")} if (${spell(loop.done)}) ${finish} ${again} ${assign} }`
    : `${lines.join("\n")} ${finish}`;
  return new Function(...scope.keys(), `"use strict"; return (${parameters}) => { ${body} };`)(...scope.values());
}
