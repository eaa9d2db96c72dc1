import { limits } from "../language/limits.js";
import { fail } from "../language/problem.js";
import { exp, log } from "../math/index.js";
import { mean, standardDeviation } from "../stats/descriptive.js";
import { studentQuantile } from "../stats/distributions.js";
import { elementOf, pickElements, toColumn } from "../values/access.js";
import { type Builtin, builtin } from "../values/builtin.js";
import { series, tableOf } from "../values/value.js";
import { evenlySpaced } from "./series.js";
import { grouping } from "./statistics/groups.js";

const positive = (about: string) => ({ kind: "number", about, min: Number.MIN_VALUE, max: Number.MAX_VALUE }) as const;

export const firstTime = builtin({
  name: "first_time",
  about:
    "When a condition first holds: the `t` of a path, the date of a dated series, and otherwise the position from 1.",
  parameters: {
    condition: { kind: "sample", about: "a series of truth values" },
    otherwise: { kind: "number", about: "the result if it never holds", named: true, optional: true },
  },
  returns: "any",
  run({ condition: { values, dates, start = 1 }, otherwise }, { label }) {
    const offset = values.findIndex((holds) => holds !== 0);
    if (offset >= 0) return dates ? elementOf({ kind: "dates", values: dates }, offset) : start + offset;
    return otherwise ?? fail("H605", `\`${label("condition")}\` never holds.`, "Give `first_time` an `otherwise:`.");
  },
});

export const logspace = builtin({
  name: "logspace",
  about: "Numbers in a constant ratio, both ends included. The ends are the numbers themselves, not their logarithms.",
  parameters: {
    from: positive("the first value"),
    to: positive("the last value"),
    points: { kind: "integer", about: "the number of values", min: 1, max: limits.seriesLength },
  },
  returns: "series",
  run: ({ from, to, points }) =>
    series(evenlySpaced(log(from), log(to), points).map((x, i) => (i === 0 ? from : i === points - 1 ? to : exp(x)))),
});

export const tabulate: Builtin = builtin({
  name: "tabulate",
  about:
    "A Monte Carlo expectation on a grid: a row for each combination of the `by` columns, with the `mean` of x there, its `se`, the `lower` and `upper` ends of Student's interval, and the `count`.",
  parameters: {
    x: { kind: "sample", about: "a measure of a sweep" },
    by: { kind: "any", about: "the columns that the sweep varies, each perhaps with a quoted name", repeated: true },
    level: { kind: "number", about: "the intervals' coverage", named: true, default: 0.95, min: 0.5, max: 0.9999 },
  },
  returns: "table",
  run({ x, by, level }) {
    const keys = by.map(({ label, value }) => ({ label, column: toColumn(value, `\`${label}\``) }));
    let cells: (readonly number[])[] = [[...x.values.keys()]];
    for (const { column } of keys) {
      grouping("tabulate", column, x);
      cells = cells.flatMap((rows) =>
        grouping("tabulate", pickElements(column, rows)).members.map((members) => members.map((i) => rows[i])),
      );
    }
    const samples = cells.map((rows) => Float64Array.from(rows, (row) => x.values[row]));
    const means = samples.map(mean);
    const errors = samples.map((sample) =>
      sample.length > 1 ? standardDeviation(sample) / Math.sqrt(sample.length) : Number.NaN,
    );
    const margins = samples.map(({ length }, i) =>
      length > 1 ? errors[i] * studentQuantile((1 + level) / 2, length - 1) : Number.NaN,
    );
    const whyMissing = errors.some(Number.isNaN) ? "a cell with one run has no standard error" : undefined;
    const firsts = cells.map(([row]) => row);
    return tableOf([
      ...keys.map(({ label, column }) => [label, pickElements(column, firsts)] as const),
      ["mean", series(means)],
      ["se", series(errors, { whyMissing })],
      [
        "lower",
        series(
          means.map((centre, i) => centre - margins[i]),
          { whyMissing },
        ),
      ],
      [
        "upper",
        series(
          means.map((centre, i) => centre + margins[i]),
          { whyMissing },
        ),
      ],
      ["count", series(samples.map(({ length }) => length))],
    ]);
  },
});
