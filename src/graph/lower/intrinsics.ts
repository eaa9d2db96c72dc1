import { type BoundArgument, labelOf } from "../../language/arguments.js";
import { byName, numberParameter as number } from "../../language/laws.js";
import type { Signature } from "../../language/signature.js";
import type { Span } from "../../language/source.js";
import type { Operation } from "../../math/operations.js";
import { differentiate } from "../differentiate.js";
import type { NodeId } from "../graph.js";
import { type Environment, isNode, type Lowering, type Meaning } from "./context.js";
import { interpolate } from "./interpolate.js";
import { chainParameters, nextState, stationaryState } from "./markov.js";
import { meanVariance } from "./portfolio.js";
import { markovFilter } from "./regime-filter.js";
import { windowIntrinsics } from "./windows.js";

/** A function that only a model has, or that means something of its own there. */
export interface Intrinsic extends Signature {
  lower(lowering: Lowering, args: readonly BoundArgument[], environment: Environment, span: Span): Meaning;
}

interface Term {
  readonly value: () => NodeId;
  readonly counts: NodeId;
}

function termsOf(lowering: Lowering, name: string, args: readonly BoundArgument[], environment: Environment): Term[] {
  const { builder } = lowering;
  const flatten = (meaning: Meaning, counts: NodeId, span: Span): Term[] =>
    meaning.kind === "list"
      ? meaning.items.flatMap((item, i) =>
          flatten(item, meaning.included ? builder.apply("and", counts, meaning.included[i]) : counts, span),
        )
      : [
          {
            value: () => lowering.nodeOf(meaning, environment, span),
            counts: meaning.kind === "unknown" ? lowering.unknown() : counts,
          },
        ];
  return args.flatMap(({ value }) => {
    const meaning = lowering.meaning(value, environment);
    // In a measure the same words reduce a path, which is what their author is likely to want here too.
    if (args.length === 1 && environment.instance && (meaning.kind === "cell" || meaning.kind === "node"))
      lowering.reject(
        "H207",
        `\`${labelOf(value)}\` is one number at each step, so \`${name}\` has nothing to reduce.`,
        "Over time, use a window such as `rolling_mean(x, 20)`, or a `measure`. Over agents, write `a.x for a in agents`.",
        value.span,
      );
    return flatten(meaning, builder.constant(1), value.span);
  });
}

function fold({ builder }: Lowering, terms: readonly Term[], operation: Operation, neutral: number): NodeId {
  const empty = builder.constant(neutral);
  const values = terms.map(({ value, counts }) => builder.apply("select", counts, value(), empty));
  return values.length === 0 ? empty : values.reduce((total, value) => builder.apply(operation, total, value));
}

function reduction(
  name: string,
  about: string,
  reduce: (lowering: Lowering, terms: readonly Term[]) => NodeId,
): Intrinsic {
  return {
    name,
    about: `${about} several values, an array, or a generator such as \`a.demand for a in agents if a.active\`.`,
    parameters: { values: { kind: "any", about: "the values", repeated: true } },
    lower: (lowering, args, environment) => isNode(reduce(lowering, termsOf(lowering, name, args, environment))),
  };
}

/** Each term's value is lowered once. */
function evaluated(terms: readonly Term[]): Term[] {
  return terms.map(({ value, counts }) => {
    const id = value();
    return { value: () => id, counts };
  });
}

function mean(lowering: Lowering, terms: readonly Term[]): NodeId {
  return lowering.builder.apply("divide", total(lowering, terms), count(lowering, terms));
}

function variance(lowering: Lowering, given: readonly Term[]): NodeId {
  const { builder } = lowering;
  const terms = evaluated(given);
  const centre = mean(lowering, terms);
  const squares = terms.map(({ value, counts }) => {
    const gap = builder.apply("subtract", value(), centre);
    return { value: () => builder.apply("multiply", gap, gap), counts };
  });
  const freedom = builder.apply("subtract", count(lowering, terms), builder.constant(1));
  return builder.apply("divide", total(lowering, squares), builder.apply("max", freedom, builder.constant(0)));
}

const total = (lowering: Lowering, terms: readonly Term[]) => fold(lowering, terms, "add", 0);
const count = ({ builder }: Lowering, terms: readonly Term[]) => builder.sum(terms.map(({ counts }) => counts));

export const intrinsics = byName<Intrinsic>([
  reduction("sum", "The sum of", total),
  reduction("product", "The product of", (lowering, terms) => fold(lowering, terms, "multiply", 1)),
  reduction("mean", "The mean of", mean),
  reduction("variance", "The variance, with the divisor n − 1, of", variance),
  reduction("sd", "The standard deviation, with the divisor n − 1, of", (lowering, terms) =>
    lowering.builder.apply("sqrt", variance(lowering, terms)),
  ),
  reduction("min", "The least of", (lowering, terms) => fold(lowering, terms, "min", Infinity)),
  reduction("max", "The greatest of", (lowering, terms) => fold(lowering, terms, "max", -Infinity)),
  reduction("count", "The number of", count),
  {
    name: "derivative",
    about: "The partial derivative of an expression by a variable, within one step.",
    parameters: { of: number("the expression"), by: number("the variable") },
    lower(lowering, args, environment) {
      const { builder } = lowering;
      const [of, by] = ["of", "by"]
        .flatMap((name) => args.filter(({ parameter }) => parameter === name))
        .map(({ value }) => value);
      const [result, variable] = [lowering.node(of, environment), lowering.node(by, environment)];
      if (variable !== lowering.unknown() && ["constant", "parameter"].includes(builder.nodes[variable].kind))
        return lowering.reject(
          "H205",
          "`derivative` is taken by a variable that changes with time.",
          "Write the derivative by a parameter out by hand.",
          by.span,
        );
      return isNode(differentiate(builder, [result], new Map([[variable, builder.constant(1)]]))[0]);
    },
  },
  {
    name: "next_state",
    about: "One step of a Markov chain on the states 1, 2, …, as the `markov` process takes it.",
    parameters: {
      state: number("the present state"),
      draw: number("a uniform shock"),
      ...chainParameters,
    },
    lower: nextState,
  },
  {
    name: "stationary_state",
    about: "A start drawn from a Markov chain's long-run distribution, as `markov(start: stationary, …)` draws it.",
    parameters: chainParameters,
    lower: stationaryState,
  },
  markovFilter,
  ...windowIntrinsics,
  meanVariance,
  interpolate,
]);
