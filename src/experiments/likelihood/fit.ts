import { covarianceFrom } from "../../estimate/covariance.js";
import { parametersOf } from "../../estimate/likelihood.js";
import { nearEdges, regionOf } from "../../estimate/region.js";
import { filteredPaths } from "../../estimate/states.js";
import { fail, type Problem } from "../../language/problem.js";
import { listed } from "../../language/suggest.js";
import { squareMatrix } from "../../stats/cholesky.js";
import { formatDate, formatNumber } from "../../values/format.js";
import { boundWarnings, edgeWarnings } from "../free.js";
import type { Experiment, RunContext } from "../kind.js";
import type { Options } from "./options.js";
import type { Coordinate, Member, Panel } from "./panel.js";
import {
  curvatureWork,
  type Ending,
  endingsIn,
  endingWidth,
  type Landscape,
  type SearchSpec,
  searchWork,
} from "./works.js";

export interface Job {
  readonly experiment: Experiment;
  readonly options: Options;
  readonly panel: Panel;
  readonly context: RunContext;
}

export interface Fit {
  readonly point: Float64Array;
  /** NaN where there is none. */
  readonly standardErrors: Float64Array;
  /** One for each member. */
  readonly logLikelihoods: Float64Array;
  readonly monteCarloError: number;
  /** Where each search ended, and the highest of them. Without free parameters there are none. */
  readonly endings: readonly Ending[];
  readonly best?: Ending;
  readonly warnings: readonly Problem[];
}

/** Log-likelihoods closer than this are taken for the same maximum. */
export function sameHeight({ filter }: Panel): number {
  return filter.filter === "particle" ? 1 : 0.01;
}

export function labelOf({ name, owner }: Coordinate): string {
  return owner === undefined ? name : `${owner}.${name}`;
}

export function startOf({ coordinates }: Panel): Float64Array {
  return Float64Array.from(coordinates, ({ start }) => start);
}

/** The likelihood of `members`, with every coordinate that is not `free` held at `point`. */
export function landscapeOf(
  { coordinates, filter }: Panel,
  members: readonly Member[],
  point: Float64Array,
  free: readonly number[],
): Landscape {
  const end = (side: "lower" | "upper") => point.map((x, i) => (free.includes(i) ? coordinates[i][side] : x));
  return { samples: members.map(({ sample }) => sample), filter, bounds: { lower: end("lower"), upper: end("upper") } };
}

/** A guess at the nanoseconds of one evaluation. */
function costOf({ samples, filter }: Landscape): number {
  const steps = samples.reduce((total, { length }) => total + length, 0);
  return 30 * steps * (filter.filter === "particle" ? filter.particles : 1);
}

export async function search(spec: SearchSpec, items: number, part: string, context: RunContext): Promise<Ending[]> {
  const { bounds, held, iterations, filter } = spec;
  const size = bounds.lower.filter((lower, i) => lower < bounds.upper[i] && i !== held?.position).length;
  const cost = costOf(spec) * (1 + (iterations ? 5000 : 100) * size);
  // A gradient in four or more parameters fills the lanes by itself.
  const grain = size >= 4 || iterations || filter.filter === "particle" ? 1 : 8;
  return endingsIn(
    await context.run({ work: searchWork, spec, items, width: endingWidth(spec), cost, grain }, part),
    spec,
  );
}

export function highest(endings: readonly Ending[]): Ending {
  return endings.reduce((best, ending) => (ending.logLikelihood > best.logLikelihood + 1e-6 ? ending : best));
}

function failNotFinite(
  { experiment, panel, context }: Job,
  { name, sample, data }: Member,
  point: Float64Array,
): never {
  const [terms] = filteredPaths(sample, parametersOf(sample, point), panel.filter, [], context.backend);
  const element =
    data.offset +
    sample.space.lead +
    Math.max(
      0,
      terms.findIndex((term) => !Number.isFinite(term)),
    );
  const date = data.frame.dates ? ` (${formatDate(data.frame.dates[element])})` : "";
  return fail(
    "H415",
    `The likelihood of \`${name ?? experiment.name}\` is not finite at the given parameters, from observation ${element + 1}${date} on.`,
    "Look for a standard deviation of 0, an equation that gives no number there, or a value that the model cannot produce. `set` gives a free parameter another start.",
    experiment.span,
  );
}

function searchWarnings(
  { experiment: { span }, options, panel }: Job,
  endings: readonly Ending[],
  subject: string,
): Problem[] {
  if (endings.length === 0) return [];
  const best = highest(endings);
  const lower = endings.filter(
    ({ logLikelihood }) => logLikelihood > -Infinity && logLikelihood < best.logLikelihood - sameHeight(panel),
  );
  const warnings: Problem[] = [];
  if (!endings.some((ending) => ending.converged && ending.logLikelihood >= best.logLikelihood - sameHeight(panel)))
    warnings.push({
      code: "H416",
      message: `The search of ${subject} stopped before it converged.`,
      help:
        options.method === "em"
          ? "Raise `iterations:`, or use `method: mle`."
          : "Start it elsewhere with `set`, raise `starts:`, or give the parameters bounds.",
      span,
    });
  // A stray random start is mentioned in the table's caption, and needs no warning.
  if (lower.includes(endings[0]) || 4 * lower.length > endings.length)
    warnings.push({
      code: "H417",
      message: `The starts of ${subject} disagree: ${endings.length - lower.length} of ${endings.length} reached a log-likelihood of ${formatNumber(best.logLikelihood, 2)}, and the next best ended at ${formatNumber(highest(lower).logLikelihood, 2)}.`,
      help: "Raise `starts:`, or add `vary NAME` to see a parameter's profile.",
      span,
    });
  return warnings;
}

/** Maximises the likelihood of `members` over the coordinates in `free`, from `start`. */
async function maximise(
  job: Job,
  members: readonly Member[],
  start: Float64Array,
  free: readonly number[],
  stage?: string,
): Promise<Fit> {
  const { experiment, options, panel, context } = job;
  const { span } = experiment;
  const part = (name: string) => (stage === undefined ? name : `${stage}, ${name}`);
  const landscape = landscapeOf(panel, members, start, free);
  const region = regionOf(
    members.map(({ placed }) => placed),
    free,
  );
  const spec = { ...landscape, region, starts: [start], seed: options.seed, iterations: options.iterations };
  const endings = free.length === 0 ? [] : await search(spec, options.starts, part("search"), context);
  const best = free.length === 0 ? undefined : highest(endings);
  const point = best?.point ?? start;

  const size = point.length;
  const edge = nearEdges(region, point, free);
  const inside = free.filter(
    (i) => !edge.includes(i) && point[i] > landscape.bounds.lower[i] && point[i] < landscape.bounds.upper[i],
  );
  const around = { ...landscapeOf(panel, members, point, inside), point };
  const cost = costOf(around) * (1 + 2 * size * size);
  const row = await context.run(
    { work: curvatureWork, spec: around, items: 1, width: 1 + members.length + size * size, cost },
    part("curvature"),
  );
  const logLikelihoods = row.slice(1, 1 + members.length);
  const failed = logLikelihoods.findIndex((value) => !Number.isFinite(value));
  if (failed !== -1) failNotFinite(job, members[failed], point);
  const { covariance, unidentified } = covarianceFrom(
    squareMatrix(size, (i, j) => row[1 + members.length + i * size + j]),
    inside,
  );

  const subject = `\`${experiment.name}\`${stage === undefined ? "" : ` (${stage})`}`;
  const named = free.map((i) => ({ ...panel.coordinates[i], name: labelOf(panel.coordinates[i]) }));
  const warnings = [
    ...searchWarnings(job, endings, subject),
    ...boundWarnings(
      named,
      free.map((i) => point[i]),
    ).map((warning) => (stage === undefined ? warning : { ...warning, message: `In ${subject}: ${warning.message}` })),
  ];
  warnings.push(
    ...edgeWarnings(
      subject,
      edge.map((i) => labelOf(panel.coordinates[i])),
      span,
    ),
  );
  if (unidentified.length > 0)
    warnings.push({
      code: "H418",
      message: `The Hessian of ${subject} is singular or indefinite: the data do not determine ${listed(unidentified.map((i) => `\`${labelOf(panel.coordinates[i])}\``))}${unidentified.length > 1 ? " separately" : ""}.`,
      help: "Fix a parameter with `set`, and leave it out of `free`.",
      span,
    });
  if (!(row[0] <= 1))
    warnings.push({
      code: "H420",
      message: `The log-likelihood of ${subject} has a Monte Carlo error of ${formatNumber(Number.isNaN(row[0]) ? Infinity : row[0], 1)}.`,
      help: "Raise `particles:`. Four times as many halve the error.",
      span,
    });
  const standardErrors = point.map((_, i) => Math.sqrt(covariance[i][i]));
  return { point, standardErrors, logLikelihoods, monteCarloError: row[0], endings, best, warnings };
}

export function freePositions({ coordinates }: Panel): number[] {
  return [...coordinates.keys()].filter((i) => !coordinates[i].held);
}

/** Each series alone, with all its parameters free; then the shared parameters, with each series' own held there. */
async function inTwoStages(job: Job): Promise<Fit> {
  const { members, coordinates } = job.panel;
  const [start, free] = [startOf(job.panel), freePositions(job.panel)];
  const alone = await Promise.all(
    members.map((member) =>
      maximise(
        job,
        [member],
        start,
        free.filter((i) => member.sample.positions.includes(i)),
        `${member.name} alone`,
      ),
    ),
  );
  const firstStageOf = (i: number): Fit | undefined =>
    alone[members.findIndex(({ name }) => name === coordinates[i].owner)];
  const shared = free.filter((i) => coordinates[i].owner === undefined);
  const second = await maximise(
    job,
    members,
    start.map((x, i) => firstStageOf(i)?.point[i] ?? x),
    shared,
    "shared parameters",
  );
  return {
    ...second,
    standardErrors: second.standardErrors.map((error, i) => firstStageOf(i)?.standardErrors[i] ?? error),
    warnings: [...alone, second].flatMap(({ warnings }) => warnings),
  };
}

export function fitOf(job: Job): Promise<Fit> {
  const { panel, options } = job;
  return options.twoStage ? inTwoStages(job) : maximise(job, panel.members, startOf(panel), freePositions(panel));
}
