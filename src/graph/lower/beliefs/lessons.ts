import { learnOptions } from "../../../language/beliefs.js";
import type { Expression } from "../../../language/expression.js";
import { fail } from "../../../language/problem.js";
import { didYouMean, listed } from "../../../language/suggest.js";
import type { Learn } from "../../../language/syntax.js";
import { namesFor, ownerAndOwn } from "../../../language/walk.js";
import type { Dates, Lesson } from "../../belief.js";
import type { NodeId } from "../../graph.js";
import type { ModelGraph } from "../../model-graph.js";
import { parametersRead } from "../../traverse.js";
import { type Environment, type Lowering, leavesOf } from "../context.js";
import { optionsIn, requireKinds, targetName, wholeNumber } from "./clauses.js";

/** A lesson before the filter's parameters have their positions. */
export type NamedLesson = Omit<Lesson, "free"> & { readonly free: readonly string[] };

const counts = ["window", "starts", "draws", "burn", "chains"] as const;

function datesOf(lowering: Lowering, { dates }: Learn, environment: Environment): Dates[] {
  const fixed = { ...environment, mode: "fixed" } as const;
  const step = (value: Expression | number, { span }: Expression, subject = "A date") =>
    wholeNumber(lowering, value, { subject, span, min: 1 }, fixed);
  if ("at" in dates)
    return leavesOf(lowering.meaning(dates.at, fixed)).flatMap((leaf) => {
      const date = step(lowering.nodeOf(leaf, fixed, dates.at.span), dates.at);
      return date === undefined ? [] : [{ from: date, every: 1, to: date }];
    });
  const every = step(dates.every, dates.every, "The time between two dates");
  const from = dates.from ? step(dates.from, dates.from) : every;
  const to = dates.to ? step(dates.to, dates.to) : Infinity;
  if (every === undefined || from === undefined || to === undefined) return [];
  if (to < from) fail("H333", "This ends before it begins.", "Give the first date first.", dates.to?.span);
  return [{ from, every, to: to - (to < Infinity ? (to - from) % every : 0) }];
}

function freeIn(lowering: Lowering, learn: Learn, { name, parameters }: ModelGraph, environment: Environment) {
  const targets = learn.clauses.flatMap((clause) => (clause.kind === "free" ? clause.targets : []));
  if (targets.length === 0)
    fail("H333", "This `learn` frees no parameter.", "Add a line such as `free rho, sigma`.", learn.word.span);
  const free = targets.flatMap((target) => {
    const wanted = targetName(lowering, target, environment);
    const found = [...parameters.keys()].filter((other) => namesFor(other).includes(wanted));
    const stranger = found.find((other) => ownerAndOwn(other)[0] !== ownerAndOwn(found[0])[0]);
    if (stranger)
      fail(
        "H333",
        `\`${wanted}\` belongs to each member of a family, and \`learn\` cannot tie their values together.`,
        `Let them all read one \`param\` of \`${name}\` and free that, or name each: \`free ${found[0]}, ${stranger}\`.`,
        target.span,
      );
    if (found.length > 0) return found;
    const help = didYouMean(wanted, parameters.keys(), `It has ${listed(parameters.keys()) || "none"}.`);
    return fail("H333", `\`${name}\` has no parameter \`${wanted}\`.`, help, target.span);
  });
  return [...new Set(free)];
}

/** Nothing if an error has been reported. */
export function lessonOf(
  lowering: Lowering,
  learn: Learn,
  believed: ModelGraph,
  environment: Environment,
): NamedLesson | undefined {
  const { span } = learn.word;
  requireKinds(learn.clauses, ["free"], "learn");
  const found = optionsIn(lowering, learnOptions, learn.clauses, span);
  if (!found) return undefined;
  const method = found.choice("method") as Lesson["method"];
  for (const name of method === "mle" ? ["sampler", "draws", "burn", "chains"] : ["starts"])
    if (found.given.has(name))
      fail(
        "H333",
        `\`${name}:\` does not belong to \`method: ${method}\`.`,
        "Remove this line, or change the method.",
        found.given.get(name)?.span,
      );
  const options = Object.fromEntries(
    counts.flatMap((name) => {
      const value = found.given.get(name);
      const what = value && { ...learnOptions.parameters[name], subject: `\`${name}:\``, span: value.span };
      return value && what ? [[name, wholeNumber(lowering, value, what, environment)]] : [];
    }),
  );
  const [dates, free] = [datesOf(lowering, learn, environment), freeIn(lowering, learn, believed, environment)];
  return { dates, free, method, options, sampler: found.choice("sampler") as Lesson["sampler"], span };
}

/** What any lesson frees is held at its own value from the start, so it cannot follow what another lesson frees. */
export function requireNoFollowers(opened: ModelGraph, { free, span }: NamedLesson, learned: readonly string[]): void {
  for (const key of learned.filter((other) => !free.includes(other))) {
    const read = [...parametersRead(opened.graph, opened.parameters.get(key)?.node as NodeId)];
    const leader = free.find((other) => read.includes(other));
    if (leader)
      fail(
        "H333",
        `\`${key}\` follows from \`${leader}\` here, but another \`learn\` frees it.`,
        `Free \`${key}\` in each \`learn\` that frees \`${leader}\`, or \`set\` it to a number in the belief.`,
        span,
      );
  }
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

/** No two dates that differ are closer than this, and none is closer to t = −1. */
export function leastGap(all: readonly Dates[]): number {
  const sorted = all.toSorted((a, b) => a.from - b.from);
  const gaps = sorted.flatMap((dates, i) => [
    dates.from + 1,
    dates.to > dates.from ? dates.every : Infinity,
    ...sorted.slice(i + 1, dates.to > dates.from ? undefined : i + 2).map((later) => {
      if (later.from > dates.to) return later.from - dates.to;
      const unit = greatestDivisor(dates.every, later.to > later.from ? later.every : 0);
      const offset = (later.from - dates.from) % unit;
      return offset === 0 ? unit : Math.min(offset, unit - offset);
    }),
  ]);
  return gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
}
