import { withCoordinate } from "../../estimate/optimize/search.js";
import { regionOf } from "../../estimate/region.js";
import { fail, type Problem } from "../../language/problem.js";
import { chiSquareQuantile } from "../../stats/distributions.js";
import type { Chart } from "../../values/chart.js";
import { coerce } from "../../values/coerce.js";
import { columnsOf } from "../../values/display.js";
import { formatNumber } from "../../values/format.js";
import type { Term } from "../../values/term.js";
import { type Fields, recordOf, type Series, series, tableOf } from "../../values/value.js";
import type { FreeParameter } from "../free.js";
import { type CheckContext, type StatementOf, statementsOf } from "../kind.js";
import { settingOf } from "../setup.js";
import { type Fit, freePositions, highest, type Job, landscapeOf, sameHeight, search, startOf } from "./fit.js";
import { intervalEnds } from "./interval.js";
import type { Ending, SearchSpec } from "./works.js";

export interface Profile {
  readonly name: string;
  readonly record: Fields;
  readonly chart: Chart;
  readonly warnings: readonly Problem[];
}

export const profileFields = ["values", "loglik", "best", "lower", "upper", "params", "chart"];

const gridPoints = 21;
const mostPoints = 10_000;

function evenly(low: number, high: number): Float64Array {
  return new Float64Array(gridPoints).map((_, i) =>
    i === gridPoints - 1 ? high : low + ((high - low) * i) / (gridPoints - 1),
  );
}

/** The values that a `vary` gives, if it gives any. */
export function writtenGrid(
  { values, range, span }: StatementOf<"vary">,
  { name, lower, upper }: FreeParameter,
  context: CheckContext,
) {
  const numbers = (term: Term) =>
    (
      coerce(
        context.evaluate(term),
        { kind: "sample", about: "the values of a profile" },
        `The profile of \`${name}\``,
      ) as Series
    ).values;
  const grid = values
    ? Float64Array.from(new Set(numbers(values))).sort()
    : range && evenly(numbers(range[0])[0], numbers(range[1])[0]).sort();
  if (grid && (grid.length < 2 || grid.length > mostPoints))
    fail("H403", `A profile takes from 2 to ${mostPoints} values.`, "Write, say, `linspace(0, 1, 21)`.", span);
  const outside = grid?.find((value) => value < lower || value > upper);
  if (outside !== undefined)
    fail(
      "H304",
      `\`${name}\` would be ${formatNumber(outside)}, outside its bounds [${lower}, ${upper}].`,
      "Choose values inside them, or widen them.",
      span,
    );
  return grid;
}

/** Four standard errors either way, or else the parameter's whole range. */
function gridAround(
  { name, lower, upper, span }: FreeParameter,
  estimate: number,
  standardError: number,
): Float64Array {
  const reach = Number.isNaN(standardError) ? Infinity : 4 * standardError;
  const [low, high] = [Math.max(lower, estimate - reach), Math.min(upper, estimate + reach)];
  if (Number.isFinite(high - low)) return evenly(low, high);
  return fail(
    "H403",
    `\`${name}\` has neither a standard error nor bounds to lay its profile over.`,
    `Write \`vary ${name} from … to …\`.`,
    span,
  );
}

/**
 * A maximum that was found at one value may carry on to the next, where no start led to it. So each value is searched again
 * from a higher neighbour, until nothing gains.
 */
async function continued(
  { panel, context }: Job,
  spec: SearchSpec,
  position: number,
  found: readonly Ending[],
  part: string,
): Promise<Ending[]> {
  const best = [...found];
  let moved = new Set(best.keys());
  for (let round = 1; moved.size > 0 && round <= best.length; round++) {
    const pairs = [...moved].flatMap((from) =>
      [from - 1, from + 1]
        .filter((to) => best[to]?.logLikelihood < best[from].logLikelihood)
        .map((to) => ({ from, to })),
    );
    if (pairs.length === 0) break;
    const starts = pairs.map(({ from, to }) => withCoordinate(best[from].point, position, best[to].point[position]));
    const endings = await search(
      { ...spec, starts, held: { position } },
      pairs.length,
      `${part}, round ${round}`,
      context,
    );
    moved = new Set();
    for (const [i, { to }] of pairs.entries()) {
      if (endings[i].logLikelihood > best[to].logLikelihood + sameHeight(panel)) moved.add(to);
      best[to] = highest([best[to], endings[i]]);
    }
  }
  return best;
}

/** The maximum between the ends of `values`, with the last of `free` let go. */
async function summitOf(
  { options, panel, context }: Job,
  peak: Ending,
  free: readonly number[],
  values: Float64Array,
  part: string,
): Promise<Ending> {
  const landscape = landscapeOf(panel, panel.members, peak.point, free);
  const position = free[free.length - 1];
  landscape.bounds.lower[position] = values[0];
  landscape.bounds.upper[position] = values[values.length - 1];
  const region = regionOf(
    panel.members.map(({ placed }) => placed),
    free,
  );
  const spec = { ...landscape, region, starts: [peak.point], seed: options.seed };
  return highest([peak, ...(await search(spec, 1, `${part}, summit`, context))]);
}

async function profileOf(job: Job, fit: Fit, vary: StatementOf<"vary">): Promise<Profile> {
  const { experiment, options, panel, context } = job;
  const { name } = settingOf(vary.target, context);
  const position = panel.coordinates.findIndex((coordinate) => coordinate.name === name);
  const coordinate = panel.coordinates[position];
  const values =
    writtenGrid(vary, coordinate, context) ?? gridAround(coordinate, fit.point[position], fit.standardErrors[position]);
  const free = freePositions(panel).filter((i) => !options.twoStage || panel.coordinates[i].owner === undefined);
  const given = startOf(panel).map((x, i) => (free.includes(i) ? x : fit.point[i]));
  const spec = {
    ...landscapeOf(panel, panel.members, fit.point, free),
    region: regionOf(
      panel.members.map(({ placed }) => placed),
      free.filter((i) => i !== position),
    ),
    starts: [fit.point, given],
    seed: options.seed,
    held: { position, values },
  };
  const isSlice = free.every((i) => i === position);
  const starts = options.starts === 1 || isSlice ? 1 : options.starts + 1;
  const part = `profile of ${name}`;
  const endings = await search(spec, values.length * starts, part, context);
  const found = Array.from(values, (_, k) =>
    highest(Array.from({ length: starts }, (_, start) => endings[start * values.length + k])),
  );
  const best = isSlice || starts === 1 ? found : await continued(job, spec, position, found, part);
  const heights = Float64Array.from(best, ({ logLikelihood }) =>
    logLikelihood > -Infinity ? logLikelihood : Number.NaN,
  );
  const fitted = fit.logLikelihoods.reduce((total, value) => total + value);
  const peak = highest(best);
  const own = { point: fit.point, logLikelihood: fitted };
  const beside = [-1, 1].flatMap((side) => best[best.indexOf(peak) + side] ?? []);
  const isCoarse = beside.some(({ logLikelihood }) => logLikelihood < peak.logLikelihood - 10 * sameHeight(panel));
  const summit = coordinate.held && isCoarse ? await summitOf(job, peak, [...free, position], values, part) : own;
  const top = Math.max(fitted, peak.logLikelihood, summit.logLikelihood);
  const level = top - chiSquareQuantile(0.95, 1) / 2;
  const [lower, upper] = await intervalEnds(
    { position, top, level, tolerance: sameHeight(panel) },
    best,
    summit,
    (from, round) =>
      search({ ...spec, starts: from, held: { position } }, from.length, `${part}, ends ${round}`, context),
  );
  const chart: Chart = {
    kind: "chart",
    title: `Profile likelihood of ${name}`,
    caption: `The highest log-likelihood at each value of ${name}. Values above the rule are not rejected at the 5% level.`,
    x: { label: name },
    y: { label: "Log-likelihood" },
    layers: [
      { mark: "rule", axis: "y", at: level, reference: true },
      { mark: "line", x: values, y: heights, label: "Profile" },
      {
        mark: "points",
        x: Float64Array.of(fit.point[position]),
        y: Float64Array.of(fitted),
        label: coordinate.held ? "Value used" : "Estimate",
      },
    ],
  };
  const loglik = series(heights, { whyMissing: "the likelihood is not finite at some values of the profile" });
  const others = free
    .filter((i) => panel.coordinates[i].owner === undefined)
    .map((i) => [panel.coordinates[i].name, series(best.map(({ point }) => point[i]))] as const);
  const table = tableOf([[name, series(values)], ["loglik", loglik], ...others.filter(([other]) => other !== name)]);
  const description = `the profile of \`${name}\``;
  const fields = {
    values: series(values),
    loglik,
    best: peak.point[position],
    lower,
    upper,
    params: recordOf(`the estimates along ${description}`, others, {
      summary: () => [{ kind: "table", title: `Estimates along the profile of ${name}`, columns: columnsOf(table) }],
      table: () => table,
    }),
    chart,
  };
  const record = recordOf(description, Object.entries(fields), {
    summary: () => [{ kind: "figure", chart }],
    table: () => table,
  });
  const rises =
    peak.logLikelihood > (coordinate.held ? fitted + chiSquareQuantile(0.95, 1) / 2 : fitted + sameHeight(panel));
  const warning: Problem = {
    code: "H417",
    message: `The profile of \`${name}\` reaches ${formatNumber(peak.logLikelihood, 2)} at ${formatNumber(peak.point[position])}, above the ${formatNumber(fitted, 2)} of \`${experiment.name}\`.`,
    help: coordinate.held
      ? `The data reject the value at which \`${name}\` is held.`
      : `Start the search there, with \`set ${name} = ${formatNumber(peak.point[position])}\`.`,
    span: vary.span,
  };
  return { name, record, chart, warnings: rises ? [warning] : [] };
}

export function profilesOf(job: Job, fit: Fit): Promise<Profile[]> {
  return Promise.all(statementsOf(job.experiment, "vary").map((vary) => profileOf(job, fit, vary)));
}
