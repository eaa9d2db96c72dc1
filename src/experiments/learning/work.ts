import { type Backend, compileKernel } from "../../engine/index.js";
import type { StepOptions } from "../../estimate/filters/step.js";
import { type Answer, compileEstimator, type Method, type Problem } from "../../estimate/learning.js";
import type { StateSpace } from "../../estimate/state-space/state-space.js";
import type { Graph, NodeId } from "../../graph/graph.js";
import { type Cells, parametersOf } from "../ensemble.js";
import type { Work } from "../task.js";
import { inputsOf, type Occasion, status, type Timeline } from "./timeline.js";

/** A learner as plain data. The filter and the state space have the same parameters and inputs. */
export interface Pupil {
  readonly name: string;
  readonly recorded: readonly NodeId[];
  readonly filter: Graph;
  readonly carried: readonly NodeId[];
  readonly space: StateSpace;
  readonly options: StepOptions;
  readonly learned: readonly number[];
  readonly written: readonly number[];
  readonly lessons: readonly { readonly method: Method; readonly free: readonly number[]; readonly window?: number }[];
}

export interface LearningSpec {
  /** As much of the market as its learners observe. */
  readonly model: Graph;
  readonly beliefs: readonly Pupil[];
  readonly timeline: Timeline;
  readonly seed: string;
  readonly cells: Cells;
  readonly feeds: readonly Float64Array[];
}

/** Enough runs to fill a sampler's lanes. */
const runsAtOnce = 16;

/** What a run has shown its learner up to a date: the filter's inputs, and the path of each of its parameters as it is set. */
interface History {
  readonly replicate: number;
  readonly inputs: readonly Float64Array[];
  readonly settings: readonly Float64Array[];
}

function openPupil({ model, seed, cells, feeds, timeline }: LearningSpec, pupil: Pupil, backend: Backend) {
  const { name, recorded, filter, carried, space, options, learned, written, lessons } = pupil;
  const market = compileKernel({ graph: model, paths: recorded, reductions: [], watched: [] }, { backend });
  const reductions = carried.map((node) => ({ kind: "last", node, skip: 0 }) as const);
  const replay = compileKernel({ graph: filter, paths: [], reductions, watched: [] }, { backend, lanes: 1 });
  const estimators = lessons.map(({ method }) => compileEstimator(space, options, method, backend));

  /** Draws are keyed by seed, replicate and step, so a run that is made again with its parcels so far is the same run. */
  function historiesAt(date: number, first: number, rows: Float64Array): History[] {
    const count = rows.length / timeline.width;
    const histories: History[] = [];
    while (histories.length < count) {
      const lanes = Array.from({ length: Math.min(market.width, count - histories.length) }, (_, lane) => {
        const item = first + histories.length + lane;
        return {
          parameters: parametersOf(cells, item % cells.count),
          replicate: Math.floor(item / cells.count) + 1,
          inputs: inputsOf(feeds, { timeline, rows }, item - first, date),
        };
      });
      const result = market.run({ seed, burn: 0, steps: date, lanes });
      for (const [lane, { replicate }] of lanes.entries()) {
        const paths = recorded.map((_, i) => result.path(lane, i));
        histories.push({
          replicate,
          inputs: paths.slice(0, filter.inputs.length),
          settings: paths.slice(filter.inputs.length),
        });
      }
    }
    return histories;
  }

  return ({ date, learner, lesson, column }: Occasion, first: number, rows: Float64Array) => {
    const { free, window = date } = lessons[lesson];
    const opening = Math.max(0, date - window);
    const earlier = timeline.occasions.findLast((other) => other.learner === learner && other.date < date);
    const histories = historiesAt(date, first, rows);
    const problems = new Map<number, Problem>();
    for (const [i, { replicate, inputs, settings }] of histories.entries()) {
      const held = Float64Array.from(settings, (path) => path[opening]);
      if (earlier)
        for (const [k, position] of learned.entries())
          held[position] = rows[i * timeline.width + earlier.column + 1 + k];
      const fallback = held.map((value, position) =>
        free.includes(position) ? written[learned.indexOf(position)] : value,
      );
      const evidence = { inputs: inputs.map((path) => path.subarray(opening)), length: date - opening + 1 };
      if ([held, ...inputs].every((values) => values.every(Number.isFinite)))
        problems.set(i, { replicate, evidence, starts: [held, fallback] });
    }
    const found = estimators[lesson]([...problems.values()], `${seed} ${name} learns at ${date}`);
    const answers = new Map<number, Answer>(Array.from(problems.keys(), (i, k) => [i, found[k]]));
    for (const [i, { inputs, settings }] of histories.entries()) {
      const [answer, at] = [answers.get(i), i * timeline.width + column];
      if (!answer) {
        rows[at] = answers.has(i) ? status.failed : status.tooLate;
        continue;
      }
      // The agent reads its whole history again in the light of what it has learnt.
      const parameters = answer.point.map((value, position) =>
        learned.includes(position) ? value : settings[position][0],
      );
      const result = replay.run({ seed, burn: 0, steps: date, lanes: [{ parameters, inputs, replicate: 1 }] });
      const parcel = [
        ...learned.map((position) => parameters[position]),
        ...carried.map((_, k) => result.reduction(0, k)),
      ];
      rows.set([answer.sound ? status.sound : status.doubtful, ...parcel], at);
    }
  };
}

/** An item is one run, in the order of an ensemble's. Its row holds a status and a parcel for each occasion. */
export const learningWork: Work<LearningSpec> = {
  name: "learning",
  version: 1,
  open(spec, backend) {
    const { occasions, width } = spec.timeline;
    const pupils = spec.beliefs.map((pupil) => openPupil(spec, pupil, backend));
    return (from, to) => {
      const rows = new Float64Array((to - from) * width).fill(Number.NaN);
      for (let first = from; first < to; first += runsAtOnce) {
        const own = rows.subarray((first - from) * width, (Math.min(to, first + runsAtOnce) - from) * width);
        for (const occasion of occasions) pupils[occasion.learner](occasion, first, own);
      }
      return rows;
    };
  },
};
