import { pick } from "../../data/calendar.js";
import { fail } from "../../language/problem.js";
import { mean, present, quantileOfSorted } from "../../stats/descriptive.js";
import { requireAligned } from "../../values/alignment.js";
import { builtin } from "../../values/builtin.js";
import type { Layer } from "../../values/chart.js";
import { formatNumber } from "../../values/format.js";
import { type Coordinates, coordinatesOf, distinctNames, keysOf, placesOf, rowsByKey } from "./coordinates.js";
import { joined, namesOf, titleAlong } from "./labels.js";
import { dropDiverged, missingNote } from "./missing.js";
import { chartOptions, finish } from "./options.js";

const mostGroups = 24;

interface Summary {
  readonly summary: string;
  readonly coverage: number;
  readonly drop_diverged: boolean;
}

function groupsOf(by: Coordinates | undefined): { name?: string; rows?: number[] }[] {
  if (!by) return [{}];
  const groups = rowsByKey(by.values);
  if (groups.length > mostGroups)
    fail(
      "H602",
      `\`by\` of \`line\` has ${groups.length} different values, and a reader can follow at most ${mostGroups} lines.`,
      "Draw `heatmap(x, by, y)` instead.",
    );
  const names = distinctNames(
    by.axis,
    groups.map(([key]) => key),
  );
  const prefix = by.axis.categories ? "" : `${by.axis.label.split(".").at(-1)} = `;
  return groups.map(([, rows], i) => ({ name: prefix + names[i], rows }));
}

/** The middle and the band of the values at each `x`, or nothing if no `x` repeats. */
function summarised(x: Float64Array, y: Float64Array, { summary, coverage, drop_diverged }: Summary) {
  const cells = rowsByKey(x).filter(([place]) => !Number.isNaN(place));
  if (summary === "none" || cells.every(([, rows]) => rows.length === 1)) return undefined;
  const samples = cells.map(([, rows]) => {
    const sample = present(pick(y, rows)).sort();
    return drop_diverged || sample.length === rows.length ? sample : new Float64Array();
  });
  const at = (level: number) => Float64Array.from(samples, (sample) => quantileOfSorted(sample, level));
  return {
    x: Float64Array.from(cells, ([place]) => place),
    middle: summary === "mean" ? Float64Array.from(samples, (sample) => mean(sample)) : at(0.5),
    lower: at((1 - coverage) / 2),
    upper: at((1 + coverage) / 2),
  };
}

/** Puts a gap into any column of a curve, wherever `y` moves by more than `jump`. */
function cutAtJumps(y: Float64Array, jump: number | undefined): (column: Float64Array) => Float64Array {
  if (jump === undefined) return (column) => column;
  const rows = [...y.keys()].flatMap((i) => (Math.abs(y[i] - y[i - 1]) > jump ? [-1, i] : i));
  return (column) => Float64Array.from(rows, (row) => column[row] ?? Number.NaN);
}

export const line = builtin({
  name: "line",
  about:
    "A line chart of one or more series. Where `x` repeats, as in a sweep's table, it draws the median at each value with a band around it.",
  parameters: {
    y: { kind: "series", repeated: true, about: "the series to draw" },
    x: {
      kind: "any",
      named: true,
      optional: true,
      about: "what to draw them against; left out, their dates, `t` or positions",
    },
    by: { kind: "any", named: true, optional: true, about: "a column with one line for each of its values" },
    summary: {
      kind: "text",
      named: true,
      default: "median",
      choices: ["median", "mean", "none"],
      about: 'what to draw where `x` repeats; "none" joins the points in their order',
    },
    coverage: {
      kind: "number",
      named: true,
      default: 0.9,
      min: 0,
      max: 1,
      about: "the share of the values inside the band",
    },
    jump: {
      kind: "number",
      named: true,
      optional: true,
      min: 0,
      about: "the largest rise or fall between neighbouring points that is joined, for a curve with jumps",
    },
    drop_diverged: dropDiverged,
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const names = namesOf(args.y, "line");
    const x = args.x === undefined ? undefined : coordinatesOf(args.x, context.label("x"), "`x` of `line`");
    const by = args.by === undefined ? undefined : keysOf(args.by, context.label("by"), "`by` of `line`");
    const { axis, places } = placesOf(
      args.y.map(({ value }) => value),
      x,
    );
    const groups = groupsOf(by);
    const [bands, lines, notes]: [Layer[], Layer[], string[]] = [[], [], []];
    args.y.forEach(({ value }, i) => {
      if (by) requireAligned(by, value);
      const before = bands.length;
      for (const { name, rows } of groups) {
        const label = joined(names.legend[i], name);
        const [across, up] = [places[i], value.values].map((values) => (rows ? pick(values, rows) : values));
        const cells = x && summarised(across, up, args);
        const [along, middle] = [cells?.x ?? across, cells?.middle ?? up];
        const cut = cutAtJumps(middle, args.jump);
        if (cells) bands.push({ mark: "band", label, x: cut(along), lower: cut(cells.lower), upper: cut(cells.upper) });
        lines.push({ mark: "line", label, x: cut(along), y: cut(middle) });
      }
      const summarises = bands.length > before;
      const outcome = summarises && args.drop_diverged ? "they are left out" : "the line has a gap at each";
      if (summarises || value.whyMissing) notes.push(...missingNote(value, names.labels[i], outcome));
    });
    const spread = args.coverage > 0 ? `, and the band holds the middle ${formatNumber(100 * args.coverage)}%` : "";
    if (bands.length > 0) notes.unshift(`The line is the ${args.summary} at each value${spread}.`);
    const layers = args.coverage > 0 ? [...bands, ...lines] : lines;
    const title = titleAlong(names.together, axis, x !== undefined, args);
    return finish({ title, x: axis, y: { label: names.axis }, layers, notes }, args, context);
  },
});
