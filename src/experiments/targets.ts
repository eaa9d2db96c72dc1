import type { Setting } from "../graph/model-graph.js";
import { fail } from "../language/problem.js";
import { namesFor, ownerAndOwn, patternOf } from "../language/walk.js";

/** Finds the one of `settings` that names a whole array or family of which `name` is a part. */
export function wholeAmong(settings: readonly Setting[]): (name: string) => string | undefined {
  const names = new Set(settings.map(({ name }) => name));
  return (name) => namesFor(name).find((whole) => whole !== name && names.has(whole));
}

/** Whether two names share an element, and `wide` leaves open an index that `narrow` gives. */
export function overrides(wide: string, narrow: string): boolean {
  const [wider, narrower] = [wide, narrow].map(ownerAndOwn);
  const covers = (a: string, b: string) => a === b || a === patternOf(b);
  const overlaps = wider.every((part, i) => covers(part, narrower[i]) || covers(narrower[i], part));
  return overlaps && wider.some((part, i) => !covers(narrower[i], part));
}

/** Two targets that are written differently, such as `x[1]` and `x[k]`, may turn out to be one. */
export function requireDistinct(settings: readonly Setting[], verb: string): void {
  const seen = new Set<string>();
  for (const { name, span } of settings) {
    if (seen.has(name)) fail("H203", `\`${name}\` is ${verb} twice.`, "Remove one of them.", span);
    seen.add(name);
  }
}
