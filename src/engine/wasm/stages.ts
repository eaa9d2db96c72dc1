import type { Term, Value } from "../../math/arithmetic.js";
import type { Part, Place, Program, Store } from "./program.js";

/** Counted in loads. */
const storeCost = 1.5;

/** Of a stage that is a loop over the vectors: the loop itself, and each cycle that each term waits for the longest chain. */
const [loopCost, waitCost] = [10, 0.02];
/** V8 loads all that a stage reads at its start, and spills what finds no register. */
const [registers, spillCost] = [12, 2];
/** In cycles, where it is not 2. */
const latencies: Partial<Record<Term["primitive"], number>> = {
  multiply: 3,
  select: 4,
  scale: 8,
  min: 12,
  divide: 13,
  max: 14,
  sqrt: 20,
};

/**
 * The ends of the stages, chosen by dynamic programming so that the fewest values pass through memory. A looped stage also
 * pays for a long chain, whose waiting terms keep the processor from starting on the next vector.
 */
function stageEnds(terms: readonly Term[], longest: number, isLooped: boolean): number[] {
  // Values are numbered, the step's own terms first, because the search below is too hot for maps.
  const numbers = new Map<Value, number>();
  for (const term of terms) numbers.set(term, numbers.size);
  const numberOf = (term: Value) => numbers.get(term) ?? numbers.set(term, numbers.size).size - 1;
  const operands = terms.map(({ args }) => args.filter((arg) => typeof arg !== "number").map(numberOf));
  const waits = terms.map(({ primitive }) => latencies[primitive] ?? 2);
  const lastUse = new Int32Array(numbers.size);
  for (let position = 0; position < terms.length; position++)
    for (const operand of operands[position]) lastUse[operand] = position;
  // For a value that the stage up to `end` loads: that `end`, and the length of the longest chain that waits for it.
  const loadedFor = new Int32Array(numbers.size);
  const chains = new Int32Array(numbers.size);
  const costs = [0];
  const starts = [0];
  for (let end = 1; end <= terms.length; end++) {
    let loaded = 0;
    let stored = 0;
    let depth = 0;
    costs[end] = Infinity;
    for (let start = end - 1; start >= Math.max(0, end - longest); start--) {
      const isRead = loadedFor[start] === end;
      const chain = (isRead ? chains[start] : 0) + waits[start];
      depth = Math.max(depth, chain);
      if (isRead) loaded--;
      for (const operand of operands[start]) {
        const isNew = loadedFor[operand] !== end;
        if (isNew) loaded++;
        if (isNew || chain > chains[operand]) chains[operand] = chain;
        loadedFor[operand] = end;
      }
      if (lastUse[start] >= end) stored++;
      const looping = isLooped
        ? loopCost + waitCost * depth * (end - start) + spillCost * Math.max(0, loaded - registers)
        : 0;
      const cost = costs[start] + loaded + storeCost * stored + looping;
      if (cost > costs[end]) continue;
      costs[end] = cost;
      starts[end] = start;
    }
  }
  const ends = [terms.length];
  while (starts[ends[0]] > 0) ends.unshift(starts[ends[0]]);
  return ends;
}

/**
 * Moves a term up to its latest operand if it is the only reader of one. No more values wait than before, and its other
 * operands are read while they are still at hand.
 */
function drawnTogether(terms: readonly Term[], stores: readonly Store[]): Term[] {
  const readers = new Map<Value, number>();
  const read = (value: Value) => readers.set(value, (readers.get(value) ?? 0) + 1);
  for (const { args } of terms) args.forEach(read);
  for (const { value } of stores) read(value);
  const places = new Map<Value, number>();
  for (const term of terms) {
    const computed = term.args.filter((arg) => places.has(arg));
    const moves = computed.some((arg) => readers.get(arg) === 1);
    places.set(term, moves ? Math.max(...computed.map((arg) => places.get(arg) as number)) : term.id);
  }
  return terms.toSorted((a, b) => (places.get(a) as number) - (places.get(b) as number));
}

/**
 * Cuts a step into short stages, each to be run for one vector after another. A stage fits in registers, and the
 * processor overlaps its vectors by itself. A store comes as soon as its value is known and the old one is finished with.
 */
export function stagesOf({ step, sources }: Program, longest: number, isLooped: boolean): Part[] {
  const terms = drawnTogether(
    step.terms.filter((term) => !sources.has(term)),
    step.stores,
  );
  const ends = stageEnds(terms, longest, isLooped);
  const stages = ends.map((end, i) => ({ terms: terms.slice(ends[i - 1] ?? 0, end), stores: [] as Store[] }));
  const last = stages.length - 1;
  const computedIn = new Map<Value, number>();
  const lastRead = new Map<Place | "time" | undefined, number>();
  const read = (value: Value, stage: number) => typeof value === "number" || lastRead.set(sources.get(value), stage);
  for (const [stage, { terms }] of stages.entries())
    for (const term of terms) {
      computedIn.set(term, stage);
      for (const arg of term.args) read(arg, stage);
    }
  for (const { value } of step.stores) read(value, last);
  for (const store of step.stores)
    stages[Math.max(computedIn.get(store.value) ?? last, lastRead.get(store.place) ?? 0)].stores.push(store);
  return stages;
}

/**
 * The stores to slots that need not wait for the end of a stage, each with the term that it can follow: its value is known by
 * then, and the old one has been read. Such a store frees a register.
 */
export function earlyStores({ terms, stores }: Part, { sources }: Program): Map<Store, Term> {
  const readsOf = (place: Place) => (value: Value) => typeof value !== "number" && sources.get(value) === place;
  const early = new Map<Store, Term>();
  for (const store of stores) {
    const isOld = readsOf(store.place);
    const computed = terms.indexOf(store.value as Term);
    if (store.place.kind !== "slot" || computed < 0 || stores.some(({ value }) => isOld(value))) continue;
    const read = terms.findLastIndex(({ args }) => args.some(isOld));
    early.set(store, terms[Math.max(computed, read)]);
  }
  return early;
}
