import { fail } from "../../language/problem.js";
import { exp, log } from "../../math/index.js";
import { mean, present } from "../../stats/descriptive.js";
import { requireAligned } from "../../values/alignment.js";
import { builtin } from "../../values/builtin.js";
import { isKind } from "../../values/value.js";
import { type Coordinates, coordinatesOf, distinctNames, keysOf, rowsByKey } from "./coordinates.js";
import { dropDiverged, missingNote } from "./missing.js";
import { chartOptions, finish } from "./options.js";

const mostCategories = 40;
const mostCells = 4_200_000;

const distinct = (values: Float64Array) => Float64Array.from(new Set(present(values))).sort();

/** The centres of an axis's cells, and each row's cell: one for each value, or `most` even bins if those are fewer. */
function cellsAlong({ values, axis }: Coordinates, centres: Float64Array, most: number, logarithmic: boolean) {
  if (centres.length <= most || axis.categories) {
    const places = new Map(Array.from(centres, (centre, i) => [centre, i]));
    return { centres, cells: values.map((value) => places.get(value) ?? 0) };
  }
  const [along, back] = logarithmic && centres[0] > 0 ? [log, exp] : [Number, Number];
  const [low, high] = [along(centres[0]), along(centres[centres.length - 1])];
  return {
    centres: Float64Array.from({ length: most }, (_, i) => back(low + ((high - low) * (i + 0.5)) / most)),
    cells: values.map((value) => Math.min(most - 1, Math.floor(((along(value) - low) / (high - low)) * most))),
  };
}

/** Each cell that has values, with them in the order of their rows. A counting sort, since there may be millions. */
function* samplesByCell(cells: Float64Array, values: Float64Array, size: number): Generator<[number, Float64Array]> {
  const starts = new Uint32Array(size + 1);
  for (const cell of cells) starts[cell]++;
  for (let cell = 1; cell <= size; cell++) starts[cell] += starts[cell - 1];
  const sorted = new Float64Array(values.length);
  for (let row = cells.length - 1; row >= 0; row--) sorted[--starts[cells[row]]] = values[row];
  for (let cell = 0; cell < size; cell++)
    if (starts[cell + 1] > starts[cell]) yield [cell, sorted.subarray(starts[cell], starts[cell + 1])];
}

/** The lowest, in a tie. */
function commonest(values: Float64Array): number {
  return rowsByKey(values).reduce((best, group) => (group[1].length > best[1].length ? group : best))[0];
}

export const heatmap = builtin({
  name: "heatmap",
  about:
    "A heat map from three columns of a long table. Rows in the same cell are averaged, and points that lie on no grid are binned.",
  parameters: {
    x: { kind: "any", about: "each row's horizontal place: numbers, dates or texts" },
    y: { kind: "any", about: "each row's vertical place" },
    value: { kind: "any", about: "each row's number, or its category as text" },
    discrete: {
      kind: "boolean",
      named: true,
      default: false,
      about: "whether the numbers are categories, such as periods; a cell then shows its commonest",
    },
    label: { kind: "text", named: true, optional: true, about: "the name of the colour scale" },
    drop_diverged: dropDiverged,
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const [x, y] = (["x", "y"] as const).map((name) =>
      keysOf(args[name], context.label(name), `\`${name}\` of \`heatmap\``),
    );
    const value = coordinatesOf(args.value, args.label ?? context.label("value"), "`value` of `heatmap`");
    requireAligned(x, value);
    requireAligned(y, value);
    const count = value.values.length;
    const [xs, ys] = [distinct(x.values), distinct(y.values)];
    const scattered = xs.length * ys.length > Math.max(4 * count, 64);
    const most = scattered ? Math.max(2, Math.min(100, Math.floor(Math.sqrt(count / 4)))) : Infinity;
    const [across, up] = [cellsAlong(x, xs, most, args.log_x), cellsAlong(y, ys, most, args.log_y)];
    const size = across.centres.length * up.centres.length;
    if (size > mostCells)
      fail("H602", `This heat map would have ${size} cells.`, "Use a grid of at most 2000 by 2000.");

    const kinds = args.discrete || value.axis.categories ? [...distinct(value.values)] : undefined;
    if (kinds && kinds.length > mostCategories)
      fail(
        "H602",
        `\`value\` of \`heatmap\` has ${kinds.length} different values, too many to tell apart as categories.`,
        "Leave out `discrete`, or merge the rare ones, as `min(period, 12)` does.",
      );
    const values = new Float64Array(size).fill(Number.NaN);
    const cells = across.cells.map((column, i) => up.cells[i] * across.centres.length + column);
    let filled = 0;
    for (const [cell, all] of samplesByCell(cells, value.values, size)) {
      filled++;
      const sample = all.includes(Number.NaN) ? (args.drop_diverged ? present(all) : undefined) : all;
      if (sample?.length) values[cell] = kinds ? kinds.indexOf(commonest(sample)) : mean(sample);
    }

    const outcome = args.drop_diverged ? "they are left out" : "a cell with any is shown as missing";
    const notes = [
      ...(scattered
        ? [`The points lie on no grid, and are binned ${across.centres.length} by ${up.centres.length}.`]
        : []),
      ...(filled < count ? [`Each cell shows the ${kinds ? "commonest" : "mean"} of its values.`] : []),
      ...(isKind(args.value, "series") ? missingNote(args.value, value.axis.label, outcome) : []),
    ];
    const categories = kinds && distinctNames(value.axis, kinds);
    const grid = {
      mark: "grid",
      label: value.axis.label,
      x: across.centres,
      y: up.centres,
      values,
      categories,
    } as const;
    const title = `${value.axis.label} by ${args.x_label ?? x.axis.label} and ${args.y_label ?? y.axis.label}`;
    return finish({ title, x: x.axis, y: y.axis, layers: count > 0 ? [grid] : [], notes }, args, context);
  },
});
