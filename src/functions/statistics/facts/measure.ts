import { fail } from "../../../language/problem.js";
import { quantileOfSorted } from "../../../stats/descriptive.js";
import {
  type FactSettings,
  type Facts,
  type ReturnFacts,
  returnFacts,
  type VolumeFacts,
  volumeFacts,
} from "../../../stats/facts.js";
import { requireAligned } from "../../../values/alignment.js";
import { requireComplete } from "../../../values/coerce.js";
import type { Paths, Series } from "../../../values/value.js";
import { requireLength, requireVarying } from "../guards.js";
import { requireVolumes } from "../market.js";

/** Facts of one series, or their medians across runs. */
export interface Measured<F extends Facts> {
  readonly middle: F;
  /** Across runs: the 5% and 95% points, and the number of runs in which each fact is defined. */
  readonly spread?: { readonly lower: F; readonly upper: F; readonly defined: F };
  /** The runs that did not diverge, of how many. */
  readonly used: number;
  readonly runs: number;
}

export interface Side {
  readonly label: string;
  readonly returns: Measured<ReturnFacts>;
  readonly volume?: Measured<VolumeFacts>;
}

const subject = "`stylized_facts`";

/** The most volumes held at once while they wait for their runs' returns: 64 MB. */
const heldValues = 8_000_000;

const complete = ({ values }: Series) => !values.some(Number.isNaN);
const shortest = (settings: FactSettings) => Math.max(settings.lags + 1, 30);

function flattened(facts: Facts): Float64Array {
  return Float64Array.from(Object.values(facts).flatMap((fact) => (typeof fact === "number" ? [fact] : [...fact])));
}

/** Facts shaped like `template`, from what `flattened` made of others. */
function restored<F extends Facts>(template: F, flat: Float64Array): F {
  let at = 0;
  const entries = Object.entries(template).map(([name, fact]) => {
    if (typeof fact === "number") return [name, flat[at++]];
    at += fact.length;
    return [name, flat.slice(at - fact.length, at)];
  });
  return Object.fromEntries(entries);
}

function acrossRuns<F extends Facts>(
  paths: Paths,
  key: string,
  template: F,
  measureAll: (keep: (facts: F) => void) => void,
): Measured<F> {
  const size = flattened(template).length;
  const stored = paths.remember(`stylized facts 1: ${key}`, () => {
    const rows: Float64Array[] = [];
    measureAll((facts) => rows.push(flattened(facts)));
    const summary = new Float64Array(4 * size + 1);
    for (let i = 0; i < size; i++) {
      const ascending = Float64Array.from(rows, (row) => row[i])
        .filter(Number.isFinite)
        .sort();
      for (const [k, level] of [0.5, 0.05, 0.95].entries()) summary[k * size + i] = quantileOfSorted(ascending, level);
      summary[3 * size + i] = ascending.length;
    }
    summary[4 * size] = rows.length;
    return summary;
  });
  const [middle, lower, upper, defined] = [0, 1, 2, 3].map((k) => restored(template, stored.subarray(k * size)));
  const used = stored[4 * size];
  if (used === 0)
    fail(
      "H603",
      `${subject} has no complete path of \`${paths.variable}\`: every run diverged.`,
      `Plot one run, as in \`line(runs[1].${paths.variable})\`, to see where it goes wrong.`,
    );
  return { middle, spread: { lower, upper, defined }, used, runs: paths.runs };
}

/** Tells these paths from any others in another computation's cache key: two 32-bit multiplicative hashes. */
function fingerprint(paths: Paths): string {
  const hash = paths.remember("fingerprint 1", () => {
    let [a, b] = [1, 2];
    paths.forEach(({ values }) => {
      // NaN has many bit patterns.
      const words = new Int32Array(values.map((value) => (Number.isNaN(value) ? Infinity : value)).buffer);
      for (let i = 0; i < words.length; i++) {
        a = Math.imul(a ^ (a >>> 15) ^ words[i], 0x2c1b3c6d);
        b = Math.imul(b ^ (b >>> 13) ^ words[i], 0x297a2d39);
      }
    });
    return Float64Array.of(a, b);
  });
  return hash.join(" ");
}

/** Paths come one at a time, so the volumes of as many runs as fit are held for each pass over the returns. */
function forEachPair(returns: Paths, volumes: Paths, visit: (returns: Series, volumes: Series) => void): void {
  const batch = Math.max(1, Math.floor(heldValues / volumes.length));
  for (let from = 0; from < volumes.runs; from += batch) {
    const held: Series[] = [];
    let [seen, paired] = [0, 0];
    volumes.forEach((path) => {
      if (seen++ >= from && held.length < batch) held.push({ ...path, values: path.values.slice() });
    });
    returns.forEach((path) => {
      const partner = held[paired++ - from];
      if (partner) visit(path, partner);
    });
  }
}

export function measurePaths(label: string, paths: Paths, volumes: Paths | undefined, settings: FactSettings): Side {
  requireLength(subject, { length: paths.length }, shortest(settings));
  if (volumes && (volumes.runs !== paths.runs || volumes.length !== paths.length))
    fail(
      "H604",
      `The returns are ${paths.runs} paths of ${paths.length} values, but the volumes ${volumes.runs} of ${volumes.length}.`,
      "Take both from the same experiment.",
    );
  const blank = new Float64Array(shortest(settings));
  const returns = acrossRuns(paths, JSON.stringify(settings), returnFacts(blank, settings), (keep) =>
    paths.forEach((path) => {
      if (complete(path)) keep(returnFacts(path.values, settings));
    }),
  );
  if (!volumes) return { label, returns };
  const volume = acrossRuns(paths, `volume ${fingerprint(volumes)}`, volumeFacts(blank, blank), (keep) =>
    forEachPair(paths, volumes, (path, traded) => {
      if (!complete(path) || !complete(traded)) return;
      requireVolumes("stylized_facts", traded.values);
      keep(volumeFacts(path.values, traded.values));
    }),
  );
  return { label, returns, volume };
}

export function measureSeries(label: string, path: Series, volumes: Series | undefined, settings: FactSettings): Side {
  requireComplete(path, `The series "${label}" of ${subject}`);
  requireVarying(subject, path.values, shortest(settings));
  const returns = { middle: returnFacts(path.values, settings), used: 1, runs: 1 };
  if (!volumes) return { label, returns };
  requireAligned(path, requireComplete(volumes, `The volume of "${label}" in ${subject}`));
  requireVolumes("stylized_facts", volumes.values);
  return { label, returns, volume: { middle: volumeFacts(path.values, volumes.values), used: 1, runs: 1 } };
}
