import type { Setting } from "../graph/model-graph.js";
import { fail } from "../language/problem.js";
import { patternOf } from "../language/walk.js";

/** `trader[3].phi[2]` as `trader[3].` and `phi[2]`. */
export function ownerAndOwn(name: string): [string, string] {
  const dot = name.replace(/\[[^\]]*\]/g, (indices) => " ".repeat(indices.length)).lastIndexOf(".");
  return [name.slice(0, dot + 1), name.slice(dot + 1)];
}

/** Finds the one of `settings` that names a whole array or family of which `name` is a part. */
export function wholeAmong(settings: readonly Setting[]): (name: string) => string | undefined {
  const names = new Set(settings.map(({ name }) => name));
  return (name) => {
    const [owner, own] = ownerAndOwn(name);
    const wholes = [owner + patternOf(own), patternOf(owner) + own, patternOf(name)];
    return wholes.find((whole) => whole !== name && names.has(whole));
  };
}

/** Two targets that are written differently, such as `x[1]` and `x[k]`, may turn out to be one. */
export function requireDistinct(settings: readonly Setting[], verb: string): void {
  const seen = new Set<string>();
  for (const { name, span } of settings) {
    if (seen.has(name)) fail("H203", `\`${name}\` is ${verb} twice.`, "Remove one of them.", span);
    seen.add(name);
  }
}
