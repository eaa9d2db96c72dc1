import type { Expression } from "../../language/expression.js";
import { predictRegimes, updateRegimes } from "../regimes.js";
import { unknown } from "./context.js";
import { argument, choiceOf, vectorOf } from "./given.js";
import type { Intrinsic } from "./intrinsics.js";
import { chainParameters, transitionMatrix } from "./markov.js";

const orders = ["predict_first", "update_first"] as const;

export const markovFilter: Intrinsic = {
  name: "markov_filter",
  about:
    "One step of the filter for a hidden Markov chain (Hamilton 1989): the probability of each state after one more observation.",
  parameters: {
    belief: { kind: "any", about: "the probability of each state a step ago" },
    log_likelihood: {
      kind: "any",
      about: "the observation's log density in each state, up to a constant",
      named: true,
    },
    ...chainParameters,
    order: {
      kind: "text",
      about: "`predict_first` if the observation depends on the new state, `update_first` if on the old one",
      choices: orders,
      default: orders[0],
      named: true,
    },
  },
  lower(lowering, args, environment, span) {
    const { builder } = lowering;
    const transitions = transitionMatrix(lowering, args, environment, span);
    const [before, logs] = ["belief", "log_likelihood"].map((name) =>
      vectorOf(lowering, argument(args, name) as Expression, environment, transitions?.length),
    );
    const order = choiceOf(lowering, argument(args, "order"), orders);
    if (!transitions || !before || !logs || !order) return unknown;
    const predict = (belief: readonly number[]) => predictRegimes(builder, belief, transitions);
    const update = (belief: readonly number[]) => updateRegimes(builder, belief, logs.nodes).belief;
    return before.like(order === "predict_first" ? update(predict(before.nodes)) : predict(update(before.nodes)));
  },
};
