import type { CodeEntry } from "../language/codes/entry.js";
import { codes } from "../language/codes/index.js";
import { fail } from "../language/problem.js";

export interface Explanation extends CodeEntry {
  readonly code: string;
}

/** Every code, in order. */
export function explanations(): Explanation[] {
  return Object.entries(codes)
    .map(([code, entry]) => ({ code, ...entry }))
    .sort((a, b) => (a.code < b.code ? -1 : 1));
}

/** What `hamlet explain` prints. `h201` and `201` will do for `H201`. */
export function explain(code: string): Explanation {
  const wanted = `H${code.trim().replace(/^h/i, "")}`;
  const found = explanations().find((entry) => entry.code === wanted);
  return found ?? fail("H701", `There is no code ${code}.`, "`hamlet explain` lists them all.");
}
