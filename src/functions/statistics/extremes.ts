import { fail } from "../../language/problem.js";
import { maximum, minimum } from "../../stats/descriptive.js";
import { requireAligned } from "../../values/alignment.js";
import { type Builtin, builtin } from "../../values/builtin.js";
import { requireComplete } from "../../values/coerce.js";
import { type Series, series } from "../../values/value.js";
import { by, reduce } from "./groups.js";
import { listOf, requireLength } from "./guards.js";

function pairwise(a: number | Series, b: number | Series, choose: (a: number, b: number) => number): number | Series {
  if (typeof a === "number") return typeof b === "number" ? choose(a, b) : pairwise(b, a, choose);
  if (typeof b === "number") return { ...a, values: a.values.map((value) => choose(value, b)) };
  requireAligned(a, b);
  return series(
    a.values.map((value, i) => choose(value, b.values[i])),
    { dates: a.dates ?? b.dates, start: a.start ?? b.start, whyMissing: a.whyMissing ?? b.whyMissing },
  );
}

function extreme(name: "min" | "max", adjective: string, statistic: (values: Float64Array) => number): Builtin {
  return builtin({
    name,
    about: `The ${adjective} value of one series. Given two or more arguments, the ${adjective} of them, element by element.`,
    parameters: { x: { kind: "numeric", about: "one series, or several numbers or series", repeated: true }, by },
    returns: "numeric",
    operation: name,
    run(args) {
      const operands = args.x.map(({ value }) => value);
      if (operands.length === 0)
        fail("H602", `\`${name}\` has nothing to compare.`, `Write \`${name}(x)\` or \`${name}(a, b)\`.`);
      if (operands.length > 1) {
        if (args.by !== undefined)
          fail("H602", `\`${name}\` takes \`by\` only with one series.`, `Write \`${name}(${name}(a, b), by: …)\`.`);
        return operands.reduce((a, b) => pairwise(a, b, Math[name]));
      }
      const x = typeof operands[0] === "number" ? series(listOf(operands[0])) : operands[0];
      return reduce(name, requireComplete(x, `\`${args.x[0].label}\` in \`${name}\``), args.by, (values, subject) => {
        requireLength(subject, values, 1);
        return statistic(values);
      });
    },
  });
}

export const extremeFunctions: Builtin[] = [extreme("min", "smallest", minimum), extreme("max", "largest", maximum)];
