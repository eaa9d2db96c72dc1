import type { BoundArgument } from "../../language/arguments.js";
import type { Expression } from "../../language/expression.js";
import { matrixParameter } from "../../language/laws.js";
import type { Span } from "../../language/source.js";
import type { GraphBuilder } from "../builder.js";
import type { NodeId } from "../graph.js";
import { solveLinear } from "../solve/linear.js";
import { isFixed } from "../traverse.js";
import { type Environment, isNode, type Lowering, type Meaning, unknown } from "./context.js";
import { noteLimit, onlyIf, roundingSlack } from "./ranges.js";

export const chainParameters = {
  probabilities: matrixParameter("the transition probabilities, one row for each state"),
  rates: matrixParameter("the transition rates, one row for each state"),
  dt: {
    kind: "number",
    about: "the length of a step, with rates; the model's `dt` unless given",
    named: true,
    optional: true,
  },
} as const;

export function squareMatrix(
  lowering: Lowering,
  expression: Expression,
  environment: Environment,
  noun = "state",
): NodeId[][] | undefined {
  const meaning = lowering.meaning(expression, environment);
  if (meaning.kind === "unknown") return undefined;
  const rows = meaning.kind === "list" ? meaning.items.map((row) => (row.kind === "list" ? row.items : [])) : [];
  if (rows.length > 0 && rows.every((row) => row.length === rows.length))
    return rows.map((row) => row.map((entry) => lowering.nodeOf(entry, environment, expression.span)));
  if (lowering.awaitsStructure()) return undefined;
  lowering.reject(
    "H205",
    "This is not a square matrix.",
    `Give one row for each ${noun}, as in \`[[0.9, 0.1], [0.2, 0.8]]\`.`,
    expression.span,
  );
  return undefined;
}

/** The chain leaves its state with probability 1 − exp(−q dt), for another in proportion to the rates. */
function fromRates({ builder }: Lowering, rates: NodeId[][], timeStep: NodeId): NodeId[][] {
  const op = builder.apply.bind(builder);
  return rates.map((row, from) => {
    const out = builder.sum(row.filter((_, to) => to !== from));
    const stay = op("exp", op("negate", op("multiply", out, timeStep)));
    const leave = op("subtract", builder.constant(1), stay);
    return row.map((rate, to) =>
      to === from ? stay : op("select", out, op("multiply", leave, op("divide", rate, out)), builder.constant(0)),
    );
  });
}

const changesWithTime = (builder: GraphBuilder, row: readonly NodeId[]) =>
  row.some((entry) => !isFixed(builder, entry));

/** A row that changes with time is NaN while it is impossible. Rates have a `diagonal`, which is ignored, and any sum. */
function guardedRow(builder: GraphBuilder, row: NodeId[], diagonal?: number): NodeId[] {
  if (!changesWithTime(builder, row)) return row;
  const op = builder.apply.bind(builder);
  const tests = row.flatMap((entry, to) =>
    to === diagonal ? [] : [op("lessOrEqual", builder.constant(-roundingSlack), entry)],
  );
  if (diagonal === undefined) {
    const excess = op("subtract", builder.sum(row), builder.constant(1));
    tests.push(op("lessOrEqual", op("abs", excess), builder.constant(roundingSlack)));
  }
  const valid = tests.reduce((all, test) => op("and", all, test), builder.constant(1));
  return row.map((entry) => onlyIf(builder, valid, entry));
}

function noteRows(lowering: Lowering, rows: readonly NodeId[][], areRates: boolean, span: Span): void {
  const { builder } = lowering;
  for (const [from, row] of rows.entries()) {
    for (const [to, entry] of row.entries())
      if (!areRates || to !== from)
        noteLimit(lowering, builder.constant(0), entry, { label: `entry [${from + 1}, ${to + 1}] >= 0`, span });
    if (areRates) continue;
    const gap = builder.apply("abs", builder.apply("subtract", builder.sum(row), builder.constant(1)));
    noteLimit(lowering, gap, builder.constant(1e-6), { label: `row ${from + 1} sums to 1`, span, isSum: true });
  }
}

/** The transition probabilities that `probabilities:`, or `rates:` and `dt:`, describe. */
export function transitionMatrix(
  lowering: Lowering,
  args: readonly BoundArgument[],
  environment: Environment,
  span: Span,
): NodeId[][] | undefined {
  const { builder } = lowering;
  const [probabilities, rates, timeStep] = ["probabilities", "rates", "dt"].map(
    (name) => args.find(({ parameter }) => parameter === name)?.value,
  );
  const given = probabilities ?? rates;
  if (!given || (probabilities && rates)) {
    lowering.reject(
      "H205",
      "A Markov chain needs either `probabilities:` or `rates:`.",
      "Give one of them, with one row for each state.",
      span,
    );
    return undefined;
  }
  const rows = squareMatrix(lowering, given, environment);
  for (const [from, row] of (rows ?? []).entries()) {
    const sum = builder.constantValue(builder.sum(row));
    if (row.some((entry, to) => (builder.constantValue(entry) ?? 0) < 0 && (probabilities || to !== from)))
      lowering.reject(
        "H205",
        `Row ${from + 1} has a negative entry.`,
        "Probabilities and rates are at least 0.",
        given.span,
      );
    else if (probabilities && sum !== undefined && !(Math.abs(sum - 1) <= roundingSlack))
      lowering.reject(
        "H205",
        `Row ${from + 1} sums to ${Number(sum.toPrecision(12))}, not 1.`,
        "Row i holds the probabilities of moving from state i to each state.",
        given.span,
      );
  }
  if (rows && !environment.dead) noteRows(lowering, rows, !!rates, given.span);
  const guarded = rows?.map((row, from) => guardedRow(builder, row, rates ? from : undefined));
  if (!guarded || !rates) return guarded;
  const inMarket = { ...environment, instance: lowering.market, locals: new Map() };
  const step = timeStep
    ? lowering.node(timeStep, environment)
    : lowering.node({ kind: "name", name: "dt", span }, inMarket);
  return fromRates(lowering, guarded, step);
}

export function nextState(
  lowering: Lowering,
  args: readonly BoundArgument[],
  environment: Environment,
  span: Span,
): Meaning {
  const { builder } = lowering;
  const [state, draw] = ["state", "draw"]
    .flatMap((name) => args.filter(({ parameter }) => parameter === name))
    .map(({ value }) => lowering.node(value, environment));
  const rows = transitionMatrix(lowering, args, environment, span);
  if (!rows) return unknown;
  const options = rows.map((row, from) => [from + 1, isNode(stateAt(builder, row, draw))] as const);
  return { kind: "choice", selector: state, options };
}

/** The state, from 1, that a uniform draw picks. */
function stateAt(builder: GraphBuilder, probabilities: readonly NodeId[], draw: NodeId): NodeId {
  const thresholds = probabilities.slice(1).map((_, to) => builder.sum(probabilities.slice(0, to + 1)));
  const [first] = thresholds;
  // The form that `thresholdsAmong` looks for.
  if (thresholds.length > 0 && changesWithTime(builder, probabilities))
    thresholds[0] = onlyIf(builder, builder.apply("equal", first, first), first);
  return builder.sum([builder.constant(1), ...thresholds.map((threshold) => builder.apply("less", threshold, draw))]);
}

export function stationaryState(
  lowering: Lowering,
  args: readonly BoundArgument[],
  environment: Environment,
  span: Span,
): Meaning {
  const { builder, settings } = lowering;
  const rows = transitionMatrix(lowering, args, environment, span);
  if (!rows || environment.dead) return unknown;
  if (environment.mode !== "start" || !environment.reader)
    return lowering.reject("H207", "`stationary_state` draws a start.", "Use it in an `init`.", span);
  const [zero, one] = [0, 1].map((value) => builder.constant(value));
  // One of the balance equations follows from the others, and gives way to the sum.
  const balance = rows.map((_, to) =>
    rows.map((row, from) => (to === 0 ? one : from === to ? builder.apply("subtract", row[to], one) : row[to])),
  );
  const shares = solveLinear(
    builder,
    balance,
    rows.map((_, to) => (to === 0 ? one : zero)),
  );
  if (shares.some((share) => !Number.isFinite(builder.constantValue(share) ?? 0)))
    return lowering.reject(
      "H312",
      "This chain has no single long-run distribution.",
      "Give it a `start:` of its own.",
      span,
    );
  const draw =
    settings.noise === false ? builder.constant(0.5) : builder.draw(`init ${environment.reader.name}`, "uniform", true);
  return isNode(stateAt(builder, shares, draw));
}
