import { distance } from "fastest-levenshtein";

/** The candidate that `name` is most likely a misspelling of. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  const letters = [...wanted].sort().join("");
  let best: string | undefined;
  let bestScore = Math.max(1, Math.floor(name.length / 3)) + 0.75;
  for (const candidate of candidates) {
    const folded = candidate.toLowerCase();
    let score = distance(wanted, folded);
    if (score === 2 && [...folded].sort().join("") === letters) score = 0.9;
    if (score >= Math.max(wanted.length, folded.length)) continue;
    if (score < bestScore) [best, bestScore] = [candidate, score];
  }
  return best;
}

/** "a, b and c", cut short past `most` names. */
export function listed(names: Iterable<string>, conjunction = "and", most = 12): string {
  const all = [...names];
  if (all.length > most) return `${all.slice(0, most).join(", ")} ${conjunction} ${all.length - most} more`;
  return all.length < 2 ? all.join("") : `${all.slice(0, -1).join(", ")} ${conjunction} ${all.at(-1)}`;
}

/** "Did you mean …?" where a candidate is close, and `otherwise` where none is. */
export function didYouMean(name: string, candidates: Iterable<string>, otherwise: string): string {
  const guess = closest(name, candidates);
  return guess === undefined ? otherwise : `Did you mean \`${guess}\`?`;
}

/** An order that no locale changes. */
export function compareNames(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** "a → b → a": the cycle that closes when `again` is reached while it is still `open`. A long one is cut short. */
export function cyclePath<Item>(open: readonly Item[], again: Item, nameOf: (item: Item) => string): string {
  const names = [...open.slice(open.lastIndexOf(again)), again].map(nameOf);
  return (names.length > 12 ? [...names.slice(0, 6), "…", ...names.slice(-5)] : names).join(" → ");
}
