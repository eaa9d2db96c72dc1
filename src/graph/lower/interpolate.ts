import type { Expression } from "../../language/expression.js";
import { fail } from "../../language/problem.js";
import { listed } from "../../language/suggest.js";
import { log } from "../../math/index.js";
import type { GraphBuilder } from "../builder.js";
import type { NodeId } from "../graph.js";
import { type SplineMethod, splineMethods, splinePieces } from "../spline.js";
import { isNode, type Key, type Meaning, type TableColumn, unknown } from "./context.js";
import { argument, choiceOf } from "./given.js";
import type { Intrinsic } from "./intrinsics.js";
import { keyOf, unknownKey } from "./names.js";

const scales = ["linear", "log"] as const;
const extensions = ["diverge", "flat", "tangent"] as const;

interface Style {
  readonly method: SplineMethod;
  readonly scale: (typeof scales)[number];
  readonly outside: (typeof extensions)[number];
}

function curveOf([axis, heights]: readonly TableColumn[], rows: readonly number[], { scale }: Style) {
  const numbers = ({ name, values }: TableColumn) =>
    rows.map((row) => {
      const value = values[row];
      if (typeof value === "number" && Number.isFinite(value)) return value;
      return fail(
        "H315",
        `Row ${row + 1} of the column \`${name}\` is not a number.`,
        "Give the coordinates in the order of the table's columns, and leave out incomplete rows with `dropna`.",
      );
    });
  const ys = numbers(heights);
  const points = numbers(axis)
    .map((x, i) => [x, ys[i]])
    .sort(([a], [b]) => a - b);
  const repeated = points.find(([x], i) => i > 0 && x === points[i - 1][0]);
  if (repeated)
    fail(
      "H315",
      `The table has several rows with \`${axis.name}\` = ${repeated[0]}.`,
      "Give a coordinate for each column before the values, or average the rows with `tabulate`.",
    );
  if (points.length < 2)
    fail("H315", `The table has fewer than two values of \`${axis.name}\`.`, "Add points to its grid.");
  if (scale === "log" && points[0][0] <= 0)
    fail("H315", `\`${axis.name}\` is ${points[0][0]} in the table, which has no logarithm.`, "Use `scale: linear`.");
  return { knots: points.map(([x]) => (scale === "log" ? log(x) : x)), values: points.map(([, y]) => y) };
}

const storedKnots = new WeakMap<GraphBuilder, Map<string, Float64Array>>();

function spline(builder: GraphBuilder, knots: number[], values: number[], at: NodeId, style: Style): NodeId {
  const op = builder.apply.bind(builder);
  const number = builder.constant.bind(builder);
  // Equal tables are one table, so curves on one grid share their search.
  const tables = storedKnots.get(builder) ?? new Map<string, Float64Array>();
  storedKnots.set(builder, tables);
  const read = (entries: readonly number[], position: NodeId) => {
    const stored = tables.get(String(entries)) ?? Float64Array.from(entries);
    tables.set(String(entries), stored);
    return op({ kind: "table", values: stored }, position);
  };
  const x = style.scale === "log" ? op("log", at) : at;
  const inside = op("min", op("max", x, number(knots[0])), number(knots[knots.length - 1]));
  // A binary search. Past the last knot the table gives NaN, which no value reaches.
  let piece = number(0);
  for (let stride = 1 << (31 - Math.clz32(knots.length - 1)); stride >= 1; stride /= 2) {
    const further = op("add", piece, number(stride));
    piece = op("select", op("lessOrEqual", read(knots, further), inside), further, piece);
  }
  const pieces = splinePieces(knots, values, style.method);
  const [level, slope, ...bends] = [0, 1, 2, 3].map((power) =>
    read(
      pieces.map((each) => each[power]),
      piece,
    ),
  );
  const distance = op("subtract", inside, read(knots, piece));
  const value = [level, slope, ...(style.method === "linear" ? [] : bends)].reduceRight((higher, coefficient) =>
    op("add", coefficient, op("multiply", higher, distance)),
  );
  if (style.outside === "flat") return value;
  if (style.outside === "tangent") return op("add", value, op("multiply", slope, op("subtract", x, inside)));
  return op("select", op("equal", x, inside), value, number(Number.NaN));
}

const choice = (about: string, choices: readonly string[]) =>
  ({ kind: "text", about, choices, default: choices[0], named: true }) as const;

export const interpolate: Intrinsic = {
  name: "interpolate",
  about:
    "A table's value at a point. Its first columns are the coordinates and the next holds the values. The last coordinate is read through a spline, and the others must match exactly.",
  parameters: {
    table: { kind: "table", about: "the name of a table: a data set, or a `let` such as the result of `tabulate`" },
    at: { kind: "number", about: "the coordinates", repeated: true },
    method: choice("the spline: Fritsch and Butland's (1984), Akima's (1970) or straight lines", splineMethods),
    scale: choice("whether the spline is in the last coordinate or in its logarithm", scales),
    outside: choice("what happens beyond the grid: the run ends, or the curve goes on flat or straight", extensions),
  },
  lower(lowering, args, environment, span) {
    const name = argument(args, "table") as Expression;
    const coordinates = args.filter(({ parameter }) => parameter === "at").map(({ value }) => value);
    const keys = coordinates.slice(0, -1).map((value) => {
      const meaning = lowering.meaning(value, environment);
      const key = keyOf(lowering, meaning, environment, value.span);
      return { key, span: value.span, node: key === undefined ? lowering.nodeOf(meaning, environment, value.span) : 0 };
    });
    const at = lowering.node(coordinates[coordinates.length - 1], environment);
    const method = choiceOf(lowering, argument(args, "method"), splineMethods);
    const scale = choiceOf(lowering, argument(args, "scale"), scales);
    const outside = choiceOf(lowering, argument(args, "outside"), extensions);
    const found = lowering.diagnostics.attempt(name.span, (): Meaning => {
      const count = coordinates.length + 1;
      const columns = name.kind === "name" && lowering.surroundings.table({ text: name.name, span: name.span }, count);
      if (!columns)
        fail("H315", "This is not the name of a table.", "Name one outside the model: `let curve = tabulate(…)`.");
      if (columns === "unknown" || !method || !scale || !outside || environment.dead) return unknown;
      if (columns.length < count)
        fail(
          "H315",
          `With ${count - 1} coordinates the table needs ${count} columns, but has ${columns.length}.`,
          "Give one coordinate for each column before the values.",
          span,
        );
      const descend = (rows: readonly number[], depth: number): Meaning => {
        if (depth === keys.length) {
          const { knots, values } = curveOf(columns.slice(depth), rows, { method, scale, outside });
          return isNode(spline(lowering.builder, knots, values, at, { method, scale, outside }));
        }
        const { key, node, span } = keys[depth];
        const { name, values } = columns[depth];
        const present = [...new Set(rows.map((row) => values[row]))];
        const within = (wanted: Key) =>
          descend(
            rows.filter((row) => values[row] === wanted),
            depth + 1,
          );
        if (key === unknownKey) return unknown;
        if (key !== undefined && present.includes(key)) return within(key);
        if (key === undefined && present.every((each) => typeof each === "number"))
          return { kind: "choice", selector: node, options: present.map((each) => [each, within(each)]) };
        return fail(
          "H315",
          `The table has no row with \`${name}\` = ${key ?? "a number"}.`,
          `It has ${listed(present.map(String))}.`,
          span,
        );
      };
      return descend([...columns[0].values.keys()], 0);
    });
    return found ?? unknown;
  },
};
