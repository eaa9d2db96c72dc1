import { chooseFilter, type FilterName } from "../../estimate/filters/choice.js";
import { asInput, type FilterOptions, type Sample } from "../../estimate/likelihood.js";
import { type Placed, regionOf, requireAllowed } from "../../estimate/region.js";
import { stateSpaceOf } from "../../estimate/state-space/analyse.js";
import { dataInput, type StateSpace } from "../../estimate/state-space/state-space.js";
import type { ModelGraph, Settings } from "../../graph/model-graph.js";
import { reachable } from "../../graph/traverse.js";
import { fail, HamletError } from "../../language/problem.js";
import type { Span } from "../../language/source.js";
import { didYouMean, listed } from "../../language/suggest.js";
import { type FreeParameter, freeParameters, requireContinuous } from "../free.js";
import { type CheckContext, type Experiment, type Statement, statementsOf } from "../kind.js";
import { combine, failShort, requireFed, settingOf, settingsOf } from "../setup.js";
import { requireIdentifiable } from "./identifiable.js";
import { isState, type Observations, observationsOf } from "./observations.js";
import type { Options } from "./options.js";

/** One series of a panel, with the statements that it shares with the others. An estimate without `series` has one, with no name. */
export interface Block {
  readonly name?: string;
  readonly span: Span;
  readonly statements: readonly Statement[];
  readonly own: readonly Statement[];
}

/** One number of the points that are searched. */
export interface Coordinate extends FreeParameter {
  /** The series that it belongs to, unless all share it. */
  readonly owner?: string;
  /** It is open only for the sake of a profile. */
  readonly held: boolean;
}

export interface Member {
  readonly name?: string;
  /** Without the start that an observed state takes from its data. */
  readonly settings: Settings;
  readonly data: Observations;
  readonly sample: Sample;
  /** The model behind the sample, for its priors and restrictions. */
  readonly placed: Placed;
  /** The number of observations that count in the likelihood. */
  readonly count: number;
}

export interface Panel {
  readonly members: readonly Member[];
  readonly coordinates: readonly Coordinate[];
  readonly filter: FilterOptions;
}

export function blocksOf(experiment: Experiment): Block[] {
  const common = experiment.statements.filter(({ kind }) => kind !== "series");
  const panel = statementsOf(experiment, "series");
  const [observe] = statementsOf(experiment, "observe");
  if (panel.length > 0 && observe)
    fail(
      "H411",
      "In a panel, each `series` has its own observations.",
      "Move this line into a `series`.",
      observe.span,
    );
  const each = statementsOf(experiment, "free").find((free) => free.each);
  if (panel.length === 0 && each)
    fail(
      "H411",
      "`free each` gives every `series` its own value, but this estimate has none.",
      "Leave out `each`, or add `series NAME { observe … }`.",
      each.span,
    );
  const blocks: Block[] =
    panel.length === 0
      ? [{ span: experiment.span, statements: common, own: [] }]
      : panel.map(({ name, span, statements }) => ({
          name,
          span,
          statements: [...common, ...statements],
          own: statements,
        }));
  for (const block of blocks) {
    if (statementsOf(block, "observe").length === 0)
      fail(
        "H411",
        `\`${block.name ?? experiment.name}\` observes nothing.`,
        "Add a line such as `observe p = prices`.",
        block.span,
      );
    const vary = block.own.find(({ kind }) => kind === "vary");
    if (vary) fail("H207", "This cannot stand inside `series`.", "Move it to the estimate itself.", vary.span);
  }
  return blocks;
}

/** The parameters that a series' graph leaves open: the free ones, and those that a profile varies. */
export function coordinatesOf(
  experiment: Experiment,
  block: Block,
  settings: Settings,
  context: CheckContext,
): Coordinate[] {
  const frees = statementsOf(block, "free");
  const owned = new Set(
    frees
      .filter((free) => free.each || block.own.includes(free))
      .flatMap(({ targets }) => targets.map(({ span }) => span)),
  );
  const free = freeParameters(
    frees.flatMap(({ targets }) => targets),
    experiment.model,
    settings,
    context,
  );
  const varied = statementsOf(experiment, "vary").flatMap(({ target }) => {
    if (target.pattern.startsWith("init "))
      fail("H411", "A profile is over a parameter.", "Give the start a `param`, and vary that.", target.span);
    const found = freeParameters([target], experiment.model, settings, context);
    if (found.length > 1 || owned.has(free.find(({ name }) => name === found[0].name)?.span as Span))
      fail(
        "H411",
        `A profile is over one number, but \`${target.pattern}\` stands for several.`,
        "Vary one element, or a parameter that all series share.",
        target.span,
      );
    return free.some(({ name }) => name === found[0].name) ? [] : found;
  });
  return [
    ...free.map((parameter) => ({
      ...parameter,
      held: false,
      owner: owned.has(parameter.span) ? block.name : undefined,
    })),
    ...varied.map((parameter) => ({ ...parameter, held: true })),
  ];
}

/** Fails unless every `observe` names a variable of the model. */
export function requireObservable(
  block: Block,
  { name: model, variables, parameters }: ModelGraph,
  context: CheckContext,
): void {
  for (const { target } of statementsOf(block, "observe")) {
    const { name, span } = settingOf(target, context);
    const message = parameters.has(name)
      ? `\`${name}\` is a parameter, and only a variable can be observed.`
      : `\`${model}\` has no variable \`${name}\`.`;
    if (!variables.has(name))
      fail("H411", message, didYouMean(name, variables.keys(), `Its variables are ${listed(variables.keys())}.`), span);
  }
}

/** Lowers the model for a series, and finds its state space and its filter. A variable without `values` is taken to have no gaps. */
export function analyse(
  experiment: Experiment,
  settings: Settings,
  open: readonly Coordinate[],
  observed: readonly { name: string; gaps: boolean; values?: Float64Array }[],
  options: Options,
  context: CheckContext,
): { space: StateSpace; filter: FilterName; lowered: ModelGraph } {
  const plain = context.lower(experiment.model, settings);
  const fixed = observed.flatMap(({ name, values: [value] = [1] }) =>
    isState(plain, name) && !Number.isNaN(value) ? [{ name: `init ${name}`, value }] : [],
  );
  const lowered = context.lower(experiment.model, combine(settings, { fixed, open }));
  requireFed(lowered, settings, experiment.span);
  requireContinuous(lowered, open);
  const space = stateSpaceOf(lowered, observed, { diffuse: options.diffuse, mayLead: true });
  try {
    return {
      space,
      lowered,
      filter: chooseFilter(space, lowered, options.method === "em" ? "kalman" : options.filter),
    };
  } catch (error) {
    if (!(error instanceof HamletError)) throw error;
    const gaps = observed.filter(({ gaps }) => gaps).map(({ name }) => `\`${name}\``);
    const help = [
      ...(options.method === "em" ? ["EM needs the Kalman filter, so change to `method: mle`."] : []),
      error.problem.help,
      ...(gaps.length > 0 ? [`The gaps in ${listed(gaps)} leave hidden whatever would follow from the data.`] : []),
    ];
    throw new HamletError({ ...error.problem, help: help.join(" ") });
  }
}

function inputsOf(space: StateSpace, { observed, feeds, length, offset }: Observations): Float64Array[] {
  const { graph, observations } = space;
  const readNow = reachable(
    graph,
    observations.flatMap(({ expression, value }) => [expression, value]),
    false,
  ).map((id) => graph.nodes[id]);
  return graph.inputs.map((input, index) => {
    const data = observed.find(({ name }) => dataInput(name) === input);
    if (data) return asInput(space, data.values);
    const { values, short } = feeds[index];
    if (short && !space.lead && readNow.some((node) => node.kind === "input" && node.index === index))
      failShort(short, offset + length - 1, offset + length - 1);
    return values;
  });
}

function filterOptions(filters: readonly FilterName[], { skip, particles, sigmaPoints, seed }: Options): FilterOptions {
  const filter = filters.find((name) => name !== "kalman") ?? "kalman";
  return filter === "particle" ? { filter, skip, particles, seed } : { filter, skip, sigmaPoints };
}

export function countOf(members: readonly Member[]): number {
  return members.reduce((total, { count }) => total + count, 0);
}

/** All that an estimate's likelihood is made of. */
export function panelOf(experiment: Experiment, options: Options, context: CheckContext): Panel {
  const coordinates: Coordinate[] = [];
  const filters: FilterName[] = [];
  const members = blocksOf(experiment).map((block): Member => {
    const settings = settingsOf(block, context);
    const model = context.lower(experiment.model, settings);
    requireObservable(block, model, context);
    const open = coordinatesOf(experiment, block, settings, context);
    const data = observationsOf(block, model, context);
    const { space, filter, lowered } = analyse(experiment, settings, open, data.observed, options, context);
    filters.push(filter);
    const positions = open.map((coordinate) => {
      const known = coordinates.findIndex(({ name, owner }) => name === coordinate.name && owner === coordinate.owner);
      if (known === -1) return coordinates.push(coordinate) - 1;
      const { lower, upper } = coordinates[known];
      const shared = { lower: Math.max(lower, coordinate.lower), upper: Math.min(upper, coordinate.upper) };
      coordinates[known] = { ...coordinates[known], ...shared };
      return known;
    });
    const counts = space.observations.map(({ name, from }) => {
      const values = data.observed.find((observed) => observed.name === name)?.values ?? new Float64Array();
      return values.subarray(Math.max(from + space.lead, options.skip)).filter((value) => !Number.isNaN(value)).length;
    });
    const sample = { space, inputs: inputsOf(space, data), length: data.length, positions };
    return {
      name: block.name,
      settings,
      data,
      sample,
      placed: { model: lowered, positions },
      count: counts.reduce((total, count) => total + count),
    };
  });
  const parts = members.map(({ placed }) => placed);
  const free = [...coordinates.keys()].filter((i) => !coordinates[i].held);
  const start = Float64Array.from(coordinates, (coordinate) => coordinate.start);
  if (!start.includes(Number.NaN)) requireAllowed(parts, free, start);
  requireIdentifiable(experiment, options, members, coordinates, countOf(members));
  if (options.method === "em" && regionOf(parts, free))
    fail(
      "H334",
      "EM cannot keep to a `restrict`, or to a bound that ties parameters together.",
      "Use `method: mle`.",
      experiment.span,
    );
  return { members, coordinates, filter: filterOptions(filters, options) };
}
