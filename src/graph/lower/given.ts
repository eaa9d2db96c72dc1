import { type BoundArgument, labelOf } from "../../language/arguments.js";
import type { Expression } from "../../language/expression.js";
import type { NodeId } from "../graph.js";
import { type Environment, isNode, type Lowering, type Meaning } from "./context.js";

/** The argument of an intrinsic that was given under a name. */
export function argument(args: readonly BoundArgument[], name: string): Expression | undefined {
  return args.find(({ parameter }) => parameter === name)?.value;
}

/** One of a parameter's choices, the first being its default. Nothing if it is none of them. */
export function choiceOf<const Choice extends string>(
  lowering: Lowering,
  given: Expression | undefined,
  choices: readonly Choice[],
): Choice | undefined {
  const choice = given ? choices.find((text) => given.kind === "text" && given.value === text) : choices[0];
  if (given && !choice)
    lowering.reject(
      "H205",
      `\`${labelOf(given)}\` is not a choice here.`,
      `Choose ${choices.join(" or ")}.`,
      given.span,
    );
  return choice;
}

/** A list or an array of numbers, of `size` if that is given. Nothing if it is unknown or wrong. */
export function vectorOf(
  lowering: Lowering,
  expression: Expression,
  environment: Environment,
  size?: number,
): { nodes: NodeId[]; like(nodes: readonly NodeId[]): Meaning } | undefined {
  const meaning = lowering.meaning(expression, environment);
  if (meaning.kind === "unknown") return undefined;
  const length = meaning.kind === "list" && !meaning.included ? meaning.items.length : 0;
  if (meaning.kind === "list" && length > 0 && length === (size ?? length))
    return {
      nodes: meaning.items.map((item) => lowering.nodeOf(item, environment, expression.span)),
      like: (nodes) => ({ ...meaning, items: nodes.map(isNode) }),
    };
  // A set whose size is not known yet has one element.
  if (lowering.awaitsStructure()) return undefined;
  lowering.reject(
    "H314",
    `\`${labelOf(expression)}\` has to be a list of ${size ?? "some"} numbers${length > 0 ? `, but has ${length}` : ""}.`,
    "Give an array with one index, or a list such as `[x[k] for k in assets]`.",
    expression.span,
  );
  return undefined;
}
