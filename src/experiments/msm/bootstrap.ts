import { type Daily, Resample } from "../../estimate/msm/resampling.js";
import { elementwiseFunctions } from "../../functions/elementwise.js";
import { builtins } from "../../functions/index.js";
import { HamletError } from "../../language/problem.js";
import { mean, standardDeviation } from "../../stats/descriptive.js";
import type { Builtin } from "../../values/builtin.js";
import { type Bindings, evaluate } from "../../values/evaluate.js";
import { bareTerm, constantTerm, mapTerm, someTerm, type Term } from "../../values/term.js";
import { isKind, type Series, series, type Value } from "../../values/value.js";
import { isUndefinedHere } from "../measures/read.js";
import type { Work } from "../task.js";
import { readsSample, type Sample, sampleRecord, writeMoments } from "./moments.js";

// A series stays in the sample's order, with the number of each day as its date, until a statistic takes it. Only then
// are the drawn days picked out. So `diff(p)` never spans two days that were not neighbours.

/** These give a value for a day, from that day and those before it. */
const daily = new Set(
  "diff lag cumsum dropna is_missing subset every aggregate rolling_mean rolling_sd ema".split(" "),
);

/** These need no more of the days' order than each day's own lags. */
const orderless = new Set(
  `sum count mean median sd variance skewness kurtosis quantile min max hill power_law correlation covariance
   regress jarque_bera price_impact all any standardize acf ccf sort`.split(/\s+/),
);

const elementwise = new Set(elementwiseFunctions.map(({ name }) => name));

const isDated = (value: unknown): value is Series & { dates: Float64Array } =>
  isKind(value as Value, "series") && (value as Series).dates !== undefined;
const dailyOf = ({ values, dates }: Series & { dates: Float64Array }): Daily => ({ values, days: dates });

function isStatistic(term: Term): boolean {
  if (term.kind !== "call" || daily.has(term.name) || elementwise.has(term.name)) return false;
  // Of several arguments, these work element by element.
  return !(["min", "max"].includes(term.name) && term.args.length > 1);
}

function resampling(builtin: Builtin, resample: Resample): Builtin["run"] {
  const picked = (argument: unknown): unknown =>
    Array.isArray(argument)
      ? argument.map((repeated) => ({ ...repeated, value: picked(repeated.value) }))
      : isDated(argument)
        ? series(resample.pick(dailyOf(argument)))
        : argument;
  return (args, context) => {
    const { x, y = x, k } = args as Record<string, unknown>;
    if (builtin.name === "standardize" && isDated(x)) {
      const drawn = resample.pick(dailyOf(x));
      const [centre, spread] = [mean(drawn), standardDeviation(drawn)];
      return { ...x, values: x.values.map((value) => (value - centre) / spread) };
    }
    if (["acf", "ccf"].includes(builtin.name) && isDated(x) && isDated(y)) {
      const lags = typeof k === "number" ? Float64Array.of(k) : (k as Series).values;
      const found = resample.correlations(dailyOf(x), dailyOf(y), lags);
      return typeof k === "number" ? found[0] : series(found);
    }
    const drawn = Object.fromEntries(Object.entries(args).map(([name, argument]) => [name, picked(argument)]));
    return builtin.run(drawn as typeof args, context);
  };
}

/** The reason why a term's days cannot be followed through it. */
class Obstacle extends Error {}

/** Evaluates moments on resamples of one sample. */
export class Resampler {
  readonly resample: Resample;
  private readonly bindings: Bindings;
  private readonly fixed = new Map<string, Value>();

  constructor(
    private readonly sample: Sample,
    private readonly block: number,
  ) {
    const [{ length }] = sample.values();
    this.resample = new Resample(length, block);
    const wrapped = Array.from(builtins.values(), (builtin): [string, Builtin] => [
      `drawn ${builtin.name}`,
      { ...builtin, run: resampling(builtin, this.resample) },
    ]);
    const days = new Float64Array(length).map((_, day) => day);
    const subject = sampleRecord(sample, days);
    this.bindings = { builtins: new Map([...builtins, ...wrapped]), subject, global: () => Number.NaN, warn() {} };
  }

  /** `term` with its statistics taken of the drawn days, and with what is the same in every resample worked out. */
  private followed(term: Term): Term {
    if (!readsSample(term)) return term;
    if (!someTerm(term, isStatistic)) {
      const key = JSON.stringify(bareTerm(term));
      const value = this.fixed.get(key) ?? evaluate(term, this.bindings);
      this.fixed.set(key, value);
      if (!isDated(value)) throw new Obstacle("it takes values out of their days");
      return constantTerm(value);
    }
    if (term.kind === "generator") throw new Obstacle("it takes values out of their days");
    const inner = mapTerm(term, (part) => this.followed(part));
    if (inner.kind !== "call" || !isStatistic(inner)) return inner;
    const isGrouped = inner.name === "acf" && inner.args.some(({ parameter }) => parameter === "by");
    const isScalar = ["number", "numeric", "record"].includes(builtins.get(inner.name)?.returns ?? "");
    if (isGrouped || !(orderless.has(inner.name) || (this.block > 1 && isScalar)))
      throw new Obstacle(`\`${inner.name}\` depends on the order of the days`);
    return { ...inner, name: `drawn ${inner.name}` };
  }

  /** A term fit for `bindings`, or why there is none. */
  prepare(term: Term): Term | string {
    try {
      const followed = this.followed(term);
      evaluate(followed, this.bindings);
      return followed;
    } catch (error) {
      if (error instanceof Obstacle) return error.message;
      if (error instanceof HamletError) return "it pairs different days by their position, and not with `lag` or `acf`";
      throw error;
    }
  }

  /** Gives a term's value in the current resample. Where its days cannot be followed, it reads the blocks end to end. */
  reader(term: Term): () => Value {
    const prepared = this.prepare(term);
    const { bindings, resample, sample } = this;
    const pasted = () =>
      sampleRecord(new Map(Array.from(sample, ([name, values]) => [name, resample.pick({ values, days: values })])));
    return () => {
      try {
        return typeof prepared === "string"
          ? evaluate(term, { ...bindings, subject: pasted() })
          : evaluate(prepared, bindings);
      } catch (error) {
        if (isUndefinedHere(error)) return Number.NaN;
        throw error;
      }
    };
  }
}

interface BootstrapSpec {
  readonly moments: { readonly terms: readonly Term[]; readonly sizes: readonly number[] };
  readonly data: Sample;
  readonly "block length": number;
  readonly seed: string;
}

/** An item is the moments of one resample. */
export const bootstrapWork: Work<BootstrapSpec> = {
  name: "moment bootstrap",
  version: 1,
  open(spec) {
    const { terms, sizes } = spec.moments;
    const resampler = new Resampler(spec.data, spec["block length"]);
    const readers = terms.map((term) => resampler.reader(term));
    const width = sizes.reduce((total, size) => total + size);
    return (from, to) => {
      const rows = new Float64Array((to - from) * width);
      for (let draw = from; draw < to; draw++) {
        resampler.resample.draw(spec.seed, draw + 1);
        writeMoments(rows.subarray((draw - from) * width), sizes, (term) => readers[term]());
      }
      return rows;
    };
  },
};
