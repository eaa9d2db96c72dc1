import { beliefOptions, beliefPrefixes } from "../../../language/beliefs.js";
import { limits } from "../../../language/limits.js";
import type { Belief, Model } from "../../../language/model.js";
import { fail } from "../../../language/problem.js";
import { didYouMean, listed } from "../../../language/suggest.js";
import { type BeliefFilter, type Believed, clockInput, type Learner } from "../../belief.js";
import { embed } from "../../embed.js";
import type { Graph, GraphNode, NodeId } from "../../graph.js";
import type { ModelGraph } from "../../model-graph.js";
import { isFixed, reachable } from "../../traverse.js";
import type { Environment, Lowering } from "../context.js";
import { type Binding, bindingsOf } from "./bindings.js";
import { optionsIn, requireKinds, targetName } from "./clauses.js";
import { install, Parcels, withEveryLag } from "./install.js";
import { leastGap, lessonOf, type NamedLesson, requireNoFollowers } from "./lessons.js";

/** A belief that is part of the market's graph. Its learner's `recorded` are memories, whose sources `solve` may yet change. */
export interface Held {
  readonly outputs: ReadonlyMap<string, NodeId>;
  readonly learner?: Learner;
}

function requireFitting(plain: ModelGraph, { name }: Belief, observed: readonly Binding[], fed: readonly Binding[]) {
  const { variables, graph, learners } = plain;
  if (observed.length === 0)
    fail("H331", `\`${name.text}\` observes nothing.`, "Add a line such as `observe y = p`.", name.span);
  const stray = observed.find((binding) => !variables.has(binding.name));
  if (stray) {
    const help = didYouMean(stray.name, variables.keys(), `Its variables are ${listed(variables.keys())}.`);
    fail("H331", `\`${plain.name}\` has no variable \`${stray.name}\`.`, help, stray.span);
  }
  if (learners.length > 0)
    fail("H331", `\`${plain.name}\` learns, so it cannot be filtered.`, "Remove its `learn`.", name.span);
  const [unfed] = graph.inputs.slice(fed.length);
  if (unfed !== undefined)
    fail("H331", `The input \`${unfed}\` is not fed.`, `Add \`feed ${unfed} = …\` to this belief.`, name.span);
}

/** An estimate takes each parameter to be one number, so with learning only a start may read one that moves. */
function requireSteady(lowering: Lowering, { graph, outputs }: BeliefFilter, open: readonly Binding[]): void {
  const roots = [...outputs.values(), ...graph.memories.map(({ source }) => source)];
  for (const id of reachable(graph, roots, false)) {
    const node = graph.nodes[id];
    const { name, span, node: value } = node.kind === "parameter" ? open[node.index] : { name: "", span: undefined };
    if (value !== undefined && !isFixed(lowering.builder, value))
      fail(
        "H333",
        `\`${name}\` changes with time, but a belief that learns takes it to be fixed.`,
        `Make it an \`input\` of the believed model, and write \`feed ${name} = …\`.`,
        span,
      );
  }
}

function numberOf({ graph, parameters }: ModelGraph, name: string): number {
  const node = graph.nodes[parameters.get(name)?.node ?? -1];
  return node?.kind === "constant" ? node.value : Number.NaN;
}

/** Lowers the believed model, derives its filter, and puts that into the market. Nothing if an error has been reported. */
export function hold(lowering: Lowering, belief: Belief, model: Model, name: string, environment: Environment) {
  const { builder, surroundings, diagnostics } = lowering;
  const errorsBefore = diagnostics.errorCount;
  const failed = () => diagnostics.errorCount > errorsBefore;
  requireKinds(belief.clauses, ["observe", "set", "feed", "learn"], "belief");
  const options = optionsIn(lowering, beliefOptions, belief.clauses, belief.name.span);
  const bound = bindingsOf(lowering, belief, name, environment, (settings) => surroundings.believed(model, settings));
  if (!bound) return undefined;
  const { observed, fed, set } = bound;
  const lower = (bindings: readonly Binding[], learned: readonly string[] = []) => {
    const values = bindings.map((binding) => ({ ...binding, value: builder.constantValue(binding.node) }));
    const fixed = values.flatMap(({ value, ...setting }) => (value === undefined ? [] : [{ ...setting, value }]));
    const open = values.filter(({ name, value }) => value === undefined || learned.includes(name));
    return { open, lowered: surroundings.believed(model, { fixed, open, fed, opensLate: learned.length > 0 }) };
  };
  const { lowered: plain, open: moving } = lower([...set.values()]);
  // A value that shapes the believed model shapes the market too.
  for (const { name, node } of moving) if (plain.structural.has(name)) lowering.structure(node);
  const shaping = moving.find(({ name, node }) => plain.structural.has(name) && !isFixed(builder, node));
  if (shaping)
    fail("H305", `\`${shaping.name}\` fixes a lag or the size of a set.`, "Give it one number.", shaping.span);
  if (!options || failed() || plain.structural.size > 0) return undefined;
  requireFitting(plain, belief, observed, fed);

  const valuesIn = (inner: ModelGraph, given: ReadonlyMap<string, NodeId>) => {
    const roots = Array.from(inner.parameters.values(), ({ node }) => node);
    const { node } = embed(builder, inner.graph, roots, name, boundBy(inner.graph, given, lowering.unknown()));
    return new Map(Array.from(inner.parameters, ([key, parameter]) => [key, node(parameter.node)]));
  };
  const before = valuesIn(plain, new Map(moving.map(({ name, node }) => [name, node])));
  const lessons = belief.clauses.flatMap((clause): NamedLesson[] => {
    const lesson = clause.kind === "learn" ? lessonOf(lowering, clause, plain, environment) : undefined;
    return lesson ? [lesson] : [];
  });
  const learned = [...new Set(lessons.flatMap(({ free }) => free))];
  for (const lesson of lessons) {
    if (lesson.free.length === learned.length) continue;
    const own = lesson.free.map((key) => ({ name: key, node: before.get(key) as NodeId }));
    const others = [...set.values()].filter((binding) => !lesson.free.includes(binding.name));
    requireNoFollowers(lower([...others, ...own], lesson.free).lowered, lesson, learned);
  }
  for (const key of learned) set.set(key, { ...set.get(key), name: key, node: before.get(key) as NodeId });
  const states = observed.filter(({ name }) => plain.variables.get(name)?.role === "state");
  for (const { name, node } of states) set.set(`init ${name}`, { name: `init ${name}`, node });
  const isPlain = learned.length === 0 && states.length === 0;
  const { open, lowered } = isPlain ? { open: moving, lowered: plain } : lower([...set.values()], learned);
  if (failed()) return undefined;
  if (lowered.structural.size > 0) {
    const message = `${listed(Array.from(lowered.structural, (key) => `\`${key}\``))} cannot be learnt: it fixes a lag or the size of a set.`;
    fail("H333", message, "Leave it out of `free`.", lessons[0]?.span);
  }

  const wide = options.given.get("diffuse");
  const diffuse = (wide?.kind === "list" ? wide.items : wide ? [wide] : []).map((item) =>
    targetName(lowering, item, environment),
  );
  const believed: Believed = {
    model: lowered,
    observed: observed.map(({ name }) => name),
    filter: options.choice("filter"),
    diffuse,
  };
  const whole = withEveryLag(surroundings.filterOf(believed));
  const { filter, carried } = whole;
  const given = new Map([...observed, ...fed, ...open].map(({ name, node }) => [name, node]));
  given.set(clockInput, builder.time());
  const dates = lessons.flatMap((lesson) => lesson.dates);
  let [parcels, learner]: [Parcels?, Learner?] = [];
  if (dates.length > 0) {
    // A model is checked with all its shocks on, though no experiment may use them.
    if (lowering.settings.shocks !== "all" || lowering.shockStarts.size === 0) requireSteady(lowering, filter, open);
    const written = surroundings.believed(model, { fed });
    const count = Math.ceil((learned.length + carried.length) / leastGap(dates));
    const channels = Array.from({ length: count }, (_, i) => `learnt by ${name} ${i}`);
    const positions = (names: readonly string[]) => names.map((key) => filter.graph.parameters.indexOf(key));
    learner = {
      name,
      believed,
      filter,
      lessons: lessons.map((lesson) => ({ ...lesson, free: positions(lesson.free) })),
      learned: positions(learned),
      written: learned.map((key) => numberOf(written, key)),
      carried,
      channels,
      recorded: [...filter.graph.inputs, ...filter.graph.parameters].map((key) => {
        const memory = builder.memory(`${name} records ${key}`, builder.constant(0));
        builder.remember(memory, given.get(key) as NodeId);
        return memory;
      }),
    };
    parcels = new Parcels(builder, channels, dates);
    for (const key of learned) given.set(key, parcels.held(`${name}.${key}`, given.get(key) as NodeId));
  }
  const outputs = install(builder, whole, boundBy(filter.graph, given, lowering.unknown()), name, parcels);
  return { outputs: inOrderOfSets([...outputs, ...valuesIn(lowered, given)], lowered), learner } satisfies Held;
}

/** An array that is read whole goes by position, so its elements keep the order that they have in the believed model. */
function inOrderOfSets(outputs: readonly [string, NodeId][], { variables, parameters }: ModelGraph) {
  const rank = (key: string) => {
    const prefix = beliefPrefixes.find((word) => key.startsWith(`${word}.`));
    const own = variables.get(key) ?? parameters.get(key) ?? variables.get(key.slice(`${prefix}.`.length));
    const { inArray = { position: 0 }, inFamily = { position: 0 } } = own?.places ?? {};
    return inFamily.position * limits.setSize + inArray.position;
  };
  return new Map(outputs.toSorted(([a], [b]) => rank(a) - rank(b)));
}

/** The market's node for each parameter and input of `graph`. One without a name awaits data. */
function boundBy({ parameters, inputs }: Graph, given: ReadonlyMap<string, NodeId>, unknown: NodeId) {
  return (node: GraphNode) =>
    node.kind === "parameter" || node.kind === "input"
      ? (given.get((node.kind === "input" ? inputs : parameters)[node.index]) ?? unknown)
      : undefined;
}
