import type { Term } from "../../math/arithmetic.js";
import type { Part, Store } from "./program.js";

/** In terms or stores. V8's optimising compiler takes more than linear time in the size of a function. */
const longestPiece = 250;
const shortestPiece = 100;

/**
 * Cuts where a hash of the last sixteen kinds is least. A run of like agents is then cut at the same point of an agent
 * each time, so that its pieces compile to one function.
 */
function cut<T>(items: readonly T[], kindOf: (item: T) => unknown): T[][] {
  const codes = new Map<unknown, number>();
  let hash = 0;
  const hashes = Int32Array.from(items, (item) => {
    const kind = kindOf(item);
    const code = codes.get(kind) ?? Math.imul(codes.size + 1, 0x9e3779b9);
    codes.set(kind, code);
    hash = ((hash << 2) + code) | 0;
    return hash;
  });
  const pieces: T[][] = [];
  for (let start = 0, end = 0; start < items.length; start = end) {
    end = Math.min(items.length, start + longestPiece);
    if (end < items.length)
      for (let earlier = end - 1; earlier >= start + shortestPiece; earlier--)
        if (hashes[earlier] < hashes[end]) end = earlier;
    pieces.push(items.slice(start, end));
  }
  return pieces;
}

/** A part as functions' worth of terms, and then of stores. */
export function piecesOf({ terms, stores }: Part): Part[] {
  if (terms.length + stores.length <= longestPiece) return [{ terms, stores }];
  return [
    ...cut<Term>(terms, (term) => term.routine ?? term.primitive).map((piece) => ({ terms: piece, stores: [] })),
    ...cut<Store>(stores, ({ place }) => place.kind).map((piece) => ({ terms: [], stores: piece })),
  ];
}
