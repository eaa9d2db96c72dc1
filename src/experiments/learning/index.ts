import { believedSpace } from "../../estimate/belief.js";
import type { Method } from "../../estimate/learning.js";
import { jointPrior } from "../../estimate/mcmc/prior.js";
import { requireHybridFits } from "../../estimate/mcmc/sampler.js";
import { regionOf } from "../../estimate/region.js";
import { parametersBehind } from "../../estimate/state-space/dependence.js";
import { datesUpTo, type Learner, type Lesson } from "../../graph/belief.js";
import { prune } from "../../graph/traverse.js";
import { limits } from "../../language/limits.js";
import { fail, type Problem } from "../../language/problem.js";
import type { Span } from "../../language/source.js";
import { counted } from "../../values/format.js";
import type { Cells } from "../ensemble.js";
import type { RunContext } from "../kind.js";
import type { Runnable } from "../runnable.js";
import type { Runs } from "../runs/runs.js";
import { type Learnt, status, type Timeline } from "./timeline.js";
import { type LearningSpec, learningWork, type Pupil } from "./work.js";

const mostDates = 100_000;

function methodOf(
  { believed, filter }: Learner,
  lesson: Lesson,
  { space, options }: ReturnType<typeof believedSpace>,
): Method {
  const { span, sampler = "metropolis" } = lesson;
  const { window = Infinity, starts = 1, draws = 1000, burn = 500, chains = 1 } = lesson.options;
  const { model, observed } = believed;
  const read = parametersBehind(filter.graph, [filter.outputs.get("loglik") as number]);
  const free = lesson.free.map((position) => {
    const name = filter.graph.parameters[position];
    if (!read.includes(position))
      fail("H333", `The likelihood does not depend on \`${name}\`.`, "Leave it out of `free`.", span);
    const { lower = -Infinity, upper = Infinity } = model.parameters.get(name) ?? {};
    return { position, lower, upper, span };
  });
  const parts = [{ model, positions: [...filter.graph.parameters.keys()] }];
  if (lesson.method === "mcmc") {
    if (sampler === "hybrid") requireHybridFits([space], options, span);
    return { method: "mcmc", sampler, prior: jointPrior(parts, free), burn, draws, chains };
  }
  const count = observed.length * lesson.dates.reduce((least, { from }) => Math.min(least, from), window);
  if (count <= free.length)
    fail(
      "H333",
      `This \`learn\` has ${counted(count, "observation")} at first, and ${counted(free.length, "free parameter")}.`,
      "Begin later, with `from`, or widen the window.",
      span,
    );
  return {
    method: "mle",
    free: free.map(({ span: _, ...rest }) => rest),
    region: regionOf(parts, lesson.free),
    starts,
  };
}

function timelineOf({ learners, graph }: Runnable, lastStep: number): Timeline {
  const routes = learners.map(({ channels, learned, carried }) => ({
    channels: channels.map((channel) => graph.inputs.indexOf(channel)),
    size: learned.length + carried.length,
  }));
  const all = learners.flatMap(({ lessons }, learner) =>
    lessons.flatMap(({ dates, span }, lesson) => {
      if (dates.some(({ from, every, to }) => (Math.min(to, lastStep) - from) / every > mostDates))
        fail("H105", `This would be more than ${mostDates} estimates in each run.`, "Learn less often.", span);
      return datesUpTo(dates, lastStep).map((date) => ({ date, learner, lesson }));
    }),
  );
  all.sort((a, b) => a.date - b.date || a.learner - b.learner);
  let width = 0;
  const occasions = all.map((occasion, i) => {
    const { date, learner, lesson } = occasion;
    if (all[i - 1]?.date === date && all[i - 1].learner === learner)
      fail(
        "H333",
        `\`${learners[learner].name}\` learns twice at t = ${date}.`,
        "Move one of the dates.",
        learners[learner].lessons[lesson].span,
      );
    const column = width;
    width += 1 + routes[learner].size;
    return { ...occasion, column };
  });
  return { occasions, routes, width };
}

/** All that a model's learning needs of the model. It fails on whatever is wrong with a `learn`, so it is also their check. */
export function learningPlan(
  runnable: Runnable,
  lastStep: number,
): Pick<LearningSpec, "model" | "beliefs" | "timeline"> {
  const { graph: model, renumber } = prune(
    runnable.graph,
    runnable.learners.flatMap(({ recorded }) => recorded),
  );
  const beliefs = runnable.learners.map((learner): Pupil => {
    const { name, recorded, filter, carried, learned, written } = learner;
    const derived = believedSpace(learner.believed);
    const lessons = learner.lessons.map((lesson) => ({
      method: methodOf(learner, lesson, derived),
      free: lesson.free,
      window: lesson.options.window,
    }));
    return {
      name,
      recorded: recorded.map(renumber),
      filter: filter.graph,
      carried,
      learned,
      written,
      lessons,
      ...derived,
    };
  });
  return { model, beliefs, timeline: timelineOf(runnable, lastStep) };
}

/** A guess at the nanoseconds that one run's learning takes. */
function costOf({ beliefs, timeline }: LearningSpec): number {
  return timeline.occasions.reduce((total, { date, learner, lesson }) => {
    const { method, free, window = date } = beliefs[learner].lessons[lesson];
    const rounds = method.method === "mle" ? 200 * method.starts : method.chains * (method.burn + method.draws);
    return total + 50 * date + rounds * free.length * (1000 + 20 * Math.min(window, date));
  }, 0);
}

/** Makes the estimates of every run of a group. They are a task of their own, so that another measure does not repeat them. */
export async function learn(
  { runnable, cells, label }: { runnable: Runnable; cells: Cells; label?: string },
  extent: { seed: string; lastStep: number; replicates: number; feeds: readonly Float64Array[] },
  context: RunContext,
): Promise<Learnt | undefined> {
  if (runnable.learners.length === 0) return undefined;
  const { seed, lastStep, replicates, feeds } = extent;
  const spec = { ...learningPlan(runnable, lastStep), seed, cells, feeds };
  const { timeline } = spec;
  const [items, { width }] = [cells.count * replicates, timeline];
  if (items * width > limits.results)
    fail("H105", `What these runs learn would be more than ${limits.results} numbers.`, "Ask for fewer runs or dates.");
  if (width === 0) return { timeline, rows: new Float64Array() };
  const fillsLanes = spec.beliefs.some(({ lessons }) => lessons.some(({ method }) => method.method === "mcmc"));
  const task = { work: learningWork, spec, items, width, cost: costOf(spec), grain: fillsLanes ? 8 : 1 };
  return { timeline, rows: await context.run(task, label === undefined ? "learning" : `${label}, learning`) };
}

/** A warning for each `learn` whose estimates fell short in some runs. */
export function learningWarnings(runs: Runs, experiment: string): Problem[] {
  const tallies = new Map<string, { lesson: Lesson; ending: number; runs: Set<number>; first: string }>();
  if (!runs.groups.some(({ spec }) => spec.learnt)) return [];
  const learning = (span: Span) =>
    runs.groups
      .filter(({ runnable }) => runnable.learners.some(({ lessons }) => lessons.some((lesson) => lesson.span === span)))
      .reduce((count, { cells }) => count + cells.count * runs.extent.replicates, 0);
  for (let run = 0; run < runs.count; run++) {
    const { group, position, replicate } = runs.place(run);
    const { learnt } = group.spec;
    if (!learnt) continue;
    for (const { date, learner, lesson: index, column } of learnt.timeline.occasions) {
      const ending = learnt.rows[(replicate * group.cells.count + position) * learnt.timeline.width + column];
      if (ending !== status.doubtful && ending !== status.failed) continue;
      const lesson = group.runnable.learners[learner].lessons[index];
      const key = `${lesson.span.start} ${ending}`;
      const tally = tallies.get(key) ?? { lesson, ending, runs: new Set(), first: `${runs.label(run)}, t = ${date}` };
      tallies.set(key, tally);
      tally.runs.add(run);
    }
  }
  return Array.from(tallies.values(), ({ lesson: { method, span }, ending, runs: affected, first }) => {
    const [what, help] =
      ending === status.failed
        ? [
            "no estimate could be made",
            "The parameters that it starts from must meet the priors and restrictions, and give a finite likelihood.",
          ]
        : method === "mle"
          ? [
              "the search stopped before it converged",
              "The agent went on with the best that it had found. Raise `starts:`, or widen the window.",
            ]
          : ["the chains had not mixed", "The agent went on with their mean. Raise `draws:` and `burn:`."];
    const message = `In \`${experiment}\`, ${what} in ${affected.size} of ${counted(learning(span), "run")} with this \`learn\`; the first: ${first}.`;
    return { code: "H465", message, help, span };
  });
}
