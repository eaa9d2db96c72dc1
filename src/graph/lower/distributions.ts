import { argumentMap, bindArguments } from "../../language/arguments.js";
import type { Expression } from "../../language/expression.js";
import { laws } from "../../language/laws.js";
import type { Signature } from "../../language/signature.js";
import { didYouMean, listed } from "../../language/suggest.js";
import type { Call } from "../../language/syntax.js";
import type { GraphBuilder } from "../builder.js";
import type { NodeId } from "../graph.js";
import type { Distribution } from "../model-graph.js";
import type { Environment, Lowering } from "./context.js";
import { keptWithin, onlyIf } from "./ranges.js";

/** A call's arguments, where its name is one of `signatures`. Nothing if it is not, or they are wrong. */
export function argumentsOf(
  lowering: Lowering,
  call: Call,
  signatures: ReadonlyMap<string, Signature>,
  noun: string,
  environment: Environment,
) {
  const { text, span } = call.callee;
  const signature = signatures.get(text);
  const bound = signature && bindArguments(signature, call.args, call.span, lowering.diagnostics);
  if (!signature)
    lowering.reject(
      "H202",
      `There is no ${noun} \`${text}\`.`,
      didYouMean(text, signatures.keys(), `Choose ${listed(signatures.keys(), "or")}.`),
      span,
    );
  if (!bound) for (const { value } of call.args) lowering.meaning(value, { ...environment, dead: true });
  return signature && bound && { signature, given: argumentMap(signature, bound, call.span) };
}

/** An argument as a node. A constant is checked against its range; any other is NaN while it lies outside. */
export function rangedArgument(
  lowering: Lowering,
  signature: Signature,
  name: string,
  value: Expression,
  environment: Environment,
): NodeId {
  const meaning = lowering.meaning(value, environment);
  const id = lowering.nodeOf(meaning, environment, value.span);
  const known = lowering.builder.constantValue(id);
  const { min = -Infinity, max = Infinity, about } = signature.parameters[name];
  if (meaning.kind === "cell" && min === 0 && !environment.dead)
    meaning.cell.possible = [0, Math.min(max, meaning.cell.possible?.[1] ?? max)];
  // A prior's density sees to its own arguments, and a skeleton makes no use of a spread.
  const isExempt = environment.mode === "fixed" || (name === "sd" && lowering.settings.noise === false);
  if (known === undefined) return isExempt ? id : keptWithin(lowering.builder, id, min, max);
  if (known >= min && known <= max && Number.isFinite(known)) return id;
  const range =
    max < Infinity ? `from ${min} to ${max}` : min > 0 ? "positive" : min > -Infinity ? `at least ${min}` : "finite";
  lowering.reject(
    "H205",
    `\`${name}\` of \`${signature.name}\` must be ${range}, but is ${known}.`,
    `It is ${about}.`,
    value.span,
  );
  return lowering.unknown();
}

export function distributionOf(
  lowering: Lowering,
  call: Call,
  environment: Environment,
  among: ReadonlyMap<string, Signature> = laws,
): Distribution | undefined {
  const found = argumentsOf(lowering, call, among, "distribution", environment);
  if (!found) return undefined;
  const { signature, given } = found;
  const args = Object.fromEntries(
    [...given].map(([name, value]) => [name, rangedArgument(lowering, signature, name, value, environment)]),
  );
  if (signature.name === "uniform") {
    const { builder } = lowering;
    const isBackwards = builder.apply("less", args.max, args.min);
    if (builder.constantValue(isBackwards) === 1)
      lowering.reject(
        "H205",
        "The ends of this `uniform` are the wrong way round.",
        "Give the lower end first.",
        call.span,
      );
    else if (environment.mode !== "fixed") args.max = onlyIf(builder, builder.apply("not", isBackwards), args.max);
  }
  const trials = signature.name === "binomial" ? lowering.builder.constantValue(args.n) : undefined;
  if (trials !== undefined && !Number.isInteger(trials))
    lowering.reject(
      "H205",
      `\`n\` of \`binomial\` must be a whole number, but is ${trials}.`,
      "`round` it.",
      call.span,
    );
  return { name: signature.name, args };
}

/** A draw, made from the stream's standard numbers so that a change of parameter leaves those alone. */
export function sample(builder: GraphBuilder, { name, args }: Distribution, stream: string, once: boolean): NodeId {
  const op = builder.apply.bind(builder);
  const uniform = (part = "") => builder.draw(stream + part, "uniform", once);
  const shifted = (centre: NodeId, spread: NodeId, standard: NodeId) =>
    op("add", centre, op("multiply", spread, standard));

  const isPositive = (id: NodeId) => op("less", builder.constant(0), id);
  switch (name) {
    case "normal":
      return shifted(args.mean, args.sd, builder.draw(stream, "normal", once));
    case "uniform":
      return shifted(args.min, op("subtract", args.max, args.min), uniform());
    case "student": {
      // Bailey (1994), in the form that rejects nothing.
      const squaredRadius = op(
        "multiply",
        args.df,
        op("expm1", op("multiply", op("divide", builder.constant(-2), args.df), op("log", uniform()))),
      );
      const direction = op("cos", op("multiply", builder.constant(Math.PI), uniform(" angle")));
      return onlyIf(
        builder,
        isPositive(args.df),
        shifted(args.mean, args.scale, op("multiply", op("sqrt", squaredRadius), direction)),
      );
    }
    case "bernoulli":
      return onlyIf(builder, op("equal", args.p, args.p), op("less", uniform(), args.p));
    case "binomial":
      return op("binomialVariate", uniform(), args.n, args.p);
    case "exponential":
      return onlyIf(builder, isPositive(args.rate), op("divide", op("negate", op("log", uniform())), args.rate));
    case "gamma":
      return onlyIf(
        builder,
        isPositive(args.rate),
        op("multiply", op("gammaVariate", uniform(), args.shape), op("divide", args.scale, args.rate)),
      );
    default:
      return op("poissonVariate", uniform(), args.rate);
  }
}

/** What stands in for a draw in a model's skeleton. */
export function meanOf(builder: GraphBuilder, { name, args }: Distribution): NodeId {
  const op = builder.apply.bind(builder);
  switch (name) {
    case "uniform":
      return op("divide", op("add", args.min, args.max), builder.constant(2));
    case "bernoulli":
      return args.p;
    case "binomial":
      return op("multiply", args.n, args.p);
    case "exponential":
      return op("divide", builder.constant(1), args.rate);
    case "gamma":
      return op("multiply", args.shape, op("divide", args.scale, args.rate));
    case "poisson":
      return args.rate;
    default:
      return args.mean;
  }
}
