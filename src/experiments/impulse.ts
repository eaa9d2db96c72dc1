import { GraphBuilder } from "../graph/builder.js";
import { embed } from "../graph/embed.js";
import type { NodeId } from "../graph/graph.js";
import type { Settings } from "../graph/model-graph.js";
import { fail } from "../language/problem.js";
import { type CheckContext, type Experiment, type ExperimentKind, statementsOf } from "./kind.js";
import { type Runnable, runnableOf } from "./runnable.js";
import { checkRuns, descriptionOf, launch } from "./runs/launch.js";
import { singleCell } from "./runs/layout.js";
import { modelNames, runsShape } from "./runs/record.js";
import { knownOptions, optionsOf, requireFed, runOptions, settingsOf } from "./setup.js";

const sides = ["shocked", "baseline"];

/** Both runs of a pair in one graph, on the same random numbers. A variable's own name stands for their difference. */
function paired(experiment: Experiment, settings: Settings, context: CheckContext): Runnable | undefined {
  const { model, span } = experiment;
  if (!settings.shocks?.length)
    fail(
      "H401",
      "An impulse response needs a shock.",
      "Add `with NAME`, naming one of the model's scheduled shocks.",
      span,
    );
  const both = [settings, { ...settings, shocks: [] }].map((side) => context.lower(model, side));
  requireFed(both[0], settings, span);
  if (both[0].structural.size > 0) return undefined;
  const builder = new GraphBuilder();
  const [shocked, baseline] = both
    .map(runnableOf)
    .map(({ graph, variables, parameters, states, learners, stop }, i) => {
      // Each side learns from its own history.
      const own = (channel: string) => `${sides[i]} ${channel}`;
      const inputs = graph.inputs.map((name) =>
        learners.some(({ channels }) => channels.includes(name)) ? own(name) : name,
      );
      for (const name of inputs) builder.input(name);
      const roots = [...variables.values(), ...parameters.values(), ...learners.flatMap(({ recorded }) => recorded)];
      const { node } = embed(builder, { ...graph, inputs }, roots, `${sides[i]}.`);
      const copied = (named: ReadonlyMap<string, NodeId>) =>
        new Map(Array.from(named, ([name, id]) => [name, node(id)]));
      return {
        variables: copied(variables),
        parameters: copied(parameters),
        states: states.map(node),
        stops: stop === undefined ? [] : [node(stop)],
        learners: learners.map((learner) => ({
          ...learner,
          channels: learner.channels.map(own),
          recorded: learner.recorded.map(node),
        })),
      };
    });
  const variables = new Map<string, NodeId>();
  for (const [name, after] of shocked.variables) {
    const before = baseline.variables.get(name) as NodeId;
    const twin = sides.map((side) => `${side}.${name}`).find((other) => shocked.variables.has(other));
    if (twin)
      fail(
        "H203",
        `In an impulse, \`${twin}\` would name both an agent's variable and one side's \`${name}\`.`,
        "Rename that agent.",
        span,
      );
    variables.set(`shocked.${name}`, after).set(`baseline.${name}`, before);
    variables.set(name, builder.apply("subtract", after, before));
  }
  const states = [...shocked.states, ...baseline.states];
  // A difference ends with the shorter of its two runs.
  const stop = shocked.stops.length > 0 ? builder.apply("or", shocked.stops[0], baseline.stops[0]) : undefined;
  return {
    name: model.name,
    graph: builder,
    variables,
    parameters: shocked.parameters,
    states,
    learners: [...shocked.learners, ...baseline.learners],
    sets: both[0].sets,
    schedule: both[0].schedule,
    stop,
  };
}

export const impulse: ExperimentKind = {
  about: "Runs each replicate with and without scheduled shocks, on the same random numbers, and takes the difference.",
  options: runOptions,
  clauses: ["set", "setAll", "with", "feed", "measure"],
  prefixes: sides,
  shape(experiment) {
    const { variables, parameters } = modelNames([experiment.model]);
    const all = [...variables, ...sides.flatMap((side) => variables.map((name) => `${side}.${name}`))];
    const measures = statementsOf(experiment, "measure").map(({ name }) => name);
    return runsShape(descriptionOf(experiment), { variables: all, parameters }, measures);
  },
  check(experiment, context) {
    const options = knownOptions(experiment, runOptions, context);
    const runnable = context.attempt(experiment.span, () =>
      paired(experiment, settingsOf(experiment, context, true), context),
    );
    checkRuns(experiment, options, runnable ? [runnable] : [], context);
  },
  run(experiment, context) {
    const options = optionsOf(experiment, runOptions, context);
    const runnable = paired(experiment, { ...settingsOf(experiment, context), noise: options.noise }, context);
    return launch(experiment, singleCell(runnable as Runnable), options, context);
  },
};
