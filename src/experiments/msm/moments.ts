import { builtins } from "../../functions/index.js";
import type { Setting } from "../../graph/model-graph.js";
import { fail, HamletError, type Problem } from "../../language/problem.js";
import { appendStep } from "../../values/access.js";
import { constantTerm, someTerm, type Term } from "../../values/term.js";
import { describe, type Fields, isKind, recordOf, series, type Value } from "../../values/value.js";
import type { CheckContext, Experiment } from "../kind.js";
import { specialise } from "../measures/specialise.js";
import { spelled, writtenAs } from "./labels.js";

/** One expression of `moments:`. It nearly always gives one number. */
export interface Moment {
  readonly label: string;
  readonly term: Term;
}

/** The observed series by the names of their variables. All have one length. */
export type Sample = ReadonlyMap<string, Float64Array>;

const mostMoments = 500;

export const readsSample = (term: Term) => someTerm(term, ({ kind }) => kind === "subject");

/** Lists are opened, and a statistic of a list of lags or levels becomes one for each. */
function split(term: Term): Term[] {
  if (term.kind === "list") return term.args.flatMap(split);
  if (term.kind !== "call" || term.args.some(({ parameter }) => parameter === "by")) return [term];
  const declared = builtins.get(term.name)?.parameters;
  if (declared?.x?.kind !== "sample") return [term];
  for (const listed of term.args) {
    const value = listed.term.kind === "constant" ? listed.term.value : undefined;
    if (declared[listed.parameter].kind !== "numeric" || !isKind(value, "series")) continue;
    return Array.from(value.values, (one) => ({
      ...term,
      args: term.args.map((argument) => (argument === listed ? { ...argument, term: constantTerm(one) } : argument)),
    }));
  }
  return [term];
}

function requireObserved({ label, term }: Moment, observed: readonly Setting[]): void {
  if (!readsSample(term))
    fail(
      "H431",
      `The moment \`${label}\` reads no variable of the model.`,
      `Write it in terms of \`${observed[0].name}\`, not of the data.`,
      term.span,
    );
  someTerm(term, (part) => {
    if (part.kind !== "access" || part.target.kind !== "subject") return false;
    let name = "";
    for (const step of part.steps) {
      const indices =
        "name" in step ? [] : step.indices.map((index) => (index.kind === "constant" ? index.value : "?"));
      name = appendStep(name, "name" in step ? step : { indices }) ?? name;
      if (observed.some((setting) => setting.name === name)) return false;
    }
    return fail(
      "H431",
      `The moment \`${label}\` reads \`${name}\`, which is not observed.`,
      `A moment must have a value in the data too. Write it in terms of what is observed, or add \`observe ${name} = …\`.`,
      part.span,
    );
  });
}

export function momentsOf(experiment: Experiment, observed: readonly Setting[], context: CheckContext): Moment[] {
  const given = experiment.options.find(({ parameter }) => parameter === "moments")?.term as Term;
  const moments = (given.kind === "list" ? given.args : [given]).flatMap((item) => {
    const parts = split(specialise(item, context.evaluate, () => false));
    return parts.map((term) => ({
      label: parts.length === 1 ? writtenAs(item) : spelled(term),
      term: { ...term, span: item.span },
    }));
  });
  if (moments.length === 0)
    fail("H431", "There are no moments.", `List some, as in \`moments: [sd(${observed[0].name})]\`.`, given.span);
  if (moments.length > mostMoments)
    fail(
      "H105",
      `There are ${moments.length} moments, and an estimate takes at most ${mostMoments}.`,
      "Ask for fewer.",
      given.span,
    );
  for (const moment of moments) requireObserved(moment, observed);
  return moments;
}

export function sampleRecord(sample: Sample, dates?: Float64Array): Fields {
  return recordOf(
    "the observations",
    Array.from(sample, ([name, values]) => [name, series(values, { dates })]),
  );
}

/** Lays the terms' values end to end. A term that gives another number of them than it did on the data is undefined. */
export function writeMoments(row: Float64Array, sizes: readonly number[], read: (term: number) => Value): void {
  for (let term = 0, at = 0; term < sizes.length; at += sizes[term++]) {
    const value = read(term);
    if (typeof value === "number" && sizes[term] === 1) row[at] = value;
    else if (isKind(value, "series") && value.values.length === sizes[term]) row.set(value.values, at);
    else row.fill(Number.NaN, at, at + sizes[term]);
  }
}

export interface Observed {
  readonly values: Float64Array;
  readonly labels: readonly string[];
  /** How many of them each term gives. */
  readonly sizes: readonly number[];
  /** The first that doubles when the sample does. */
  readonly growing?: Moment;
}

function valuesIn({ label, term }: Moment, record: Fields, context: CheckContext): Float64Array {
  const warnings: Problem[] = [];
  const value = context.evaluate(term, record, (problem) => warnings.push(problem));
  if (typeof value !== "number" && !isKind(value, "series"))
    fail(
      "H431",
      `The moment \`${label}\` is ${describe(value)}, not a number.`,
      "Pick one of its numbers, as in `power_law(x).alpha`.",
      term.span,
    );
  const values = typeof value === "number" ? Float64Array.of(value) : value.values;
  if (values.length > 0 && values.every(Number.isFinite)) return values;
  const cause = warnings.length > 0 ? ` ${warnings[0].message}` : "";
  return fail(
    "H431",
    `The moment \`${label}\` has no value in the data.${cause}`,
    "Change it, or remove it.",
    term.span,
  );
}

export function observedMoments(moments: readonly Moment[], sample: Sample, context: CheckContext): Observed {
  const twice = new Map(Array.from(sample, ([name, values]) => [name, Float64Array.from([...values, ...values])]));
  const parts = moments.map((moment) => {
    const values = valuesIn(moment, sampleRecord(sample), context);
    let doubled = values;
    try {
      doubled = valuesIn(moment, sampleRecord(twice), context);
    } catch (error) {
      if (!(error instanceof HamletError)) throw error;
    }
    if (doubled.length !== values.length || values.length > mostMoments)
      fail(
        "H431",
        `The moment \`${moment.label}\` is a whole series, of ${values.length} values.`,
        "Reduce it with `mean`, `sd`, `acf` or the like.",
        moment.term.span,
      );
    return { moment, values, grows: values.some((value, i) => Math.abs(doubled[i] / value - 2) < 0.02) };
  });
  return {
    values: Float64Array.from(parts.flatMap(({ values }) => [...values])),
    labels: parts.flatMap(({ moment: { label }, values }) =>
      Array.from(values, (_, i) => (values.length === 1 ? label : `(${label})[${i + 1}]`)),
    ),
    sizes: parts.map(({ values }) => values.length),
    growing: parts.find(({ grows }) => grows)?.moment,
  };
}
