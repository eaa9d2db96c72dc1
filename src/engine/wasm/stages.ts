import type { Term, Value } from "../../math/arithmetic.js";
import type { Part, Place, Program, Store } from "./program.js";

/** Counted in loads. */
const storeCost = 1.5;

/** The ends of the stages, chosen by dynamic programming so that the fewest values pass through memory. */
function stageEnds(terms: readonly Term[], longest: number): number[] {
  const positions = new Map<Value, number>(terms.map((term, position) => [term, position]));
  const lastUse = terms.map((_, position) => position);
  for (const [position, { args }] of terms.entries())
    for (const arg of args) {
      const used = positions.get(arg);
      if (used !== undefined) lastUse[used] = position;
    }
  const costs = [0];
  const starts = [0];
  for (let end = 1; end <= terms.length; end++) {
    const loaded = new Set<Term>();
    let stored = 0;
    costs[end] = Infinity;
    for (let start = end - 1; start >= Math.max(0, end - longest); start--) {
      loaded.delete(terms[start]);
      for (const arg of terms[start].args) if (typeof arg !== "number") loaded.add(arg);
      if (lastUse[start] >= end) stored++;
      const cost = costs[start] + loaded.size + storeCost * stored;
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
 * Cuts a step into short stages, each to be run for one vector after another. A stage fits in registers, and the
 * processor overlaps its vectors by itself. A store comes as soon as its value is known and the old one is finished with.
 */
export function stagesOf({ step, sources }: Program, longest: number): Part[] {
  const terms = step.terms.filter((term) => !sources.has(term));
  const ends = stageEnds(terms, longest);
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
