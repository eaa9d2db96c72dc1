import { fail } from "../../language/problem.js";
import { toColumn } from "../../values/access.js";
import { type Builtin, builtin } from "../../values/builtin.js";
import { formatDate } from "../../values/format.js";
import { type ColumnValue, isKind, series, type Value } from "../../values/value.js";
import { by, datesOf, grouping } from "./groups.js";
import { requireLength } from "./guards.js";

const column = { kind: "any", about: "a column of numbers, text or dates" } as const;

const count = builtin({
  name: "count",
  about: "The number of elements, missing ones included, or of a table's rows.",
  parameters: { x: { kind: "any", about: "a column of numbers, text or dates, or a table" }, by },
  returns: "numeric",
  run(args) {
    const rows = isKind(args.x, "table") ? args.x.dates && series(args.x.dates) : undefined;
    const counted = rows ?? (isKind(args.x, "table") ? (args.x.columns[0]?.read() ?? series([])) : args.x);
    const x = toColumn(counted, "`x` of `count`");
    if (args.by === undefined) return x.values.length;
    const groups = grouping("count", args.by, x);
    return series(
      groups.members.map((positions) => positions.length),
      { dates: datesOf(groups) },
    );
  },
});

function pick(name: string, x: ColumnValue, positions: readonly number[], dates?: Float64Array): ColumnValue {
  const missing = positions.find((i) => x.values[i] === "" || Number.isNaN(x.values[i]));
  if (missing !== undefined) {
    const why = x.kind === "series" && x.whyMissing ? `: ${x.whyMissing}` : "";
    fail(
      "H603",
      `\`${name}\` asks for element ${missing + 1}, which is missing${why}.`,
      `For the ${name} value that is not missing, wrap the series in \`dropna(…)\`.`,
    );
  }
  if (x.kind === "texts") return { kind: "texts", values: positions.map((i) => x.values[i]), dates };
  const values = Float64Array.from(positions, (i) => x.values[i]);
  return x.kind === "dates" ? { kind: "dates", values } : series(values, { dates });
}

function end(name: "first" | "last"): Builtin {
  const position = (length: number) => (name === "first" ? 0 : length - 1);
  return builtin({
    name,
    about: `The ${name} element; a date comes as text, such as "1980-01-02". Other elements may be missing.`,
    parameters: { x: column, by },
    returns: "any",
    run(args): Value {
      const x = toColumn(args.x, `\`x\` of \`${name}\``);
      if (args.by !== undefined) {
        const groups = grouping(name, args.by, x);
        const positions = groups.members.map((members) => members[position(members.length)]);
        return pick(name, x, positions, datesOf(groups));
      }
      requireLength(`\`${name}\``, x.values, 1);
      const picked = pick(name, x, [position(x.values.length)]);
      return picked.kind === "dates" ? formatDate(picked.values[0]) : picked.values[0];
    },
  });
}

export const positionFunctions: Builtin[] = [count, end("first"), end("last")];
