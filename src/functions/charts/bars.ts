import { fail } from "../../language/problem.js";
import { requireAligned } from "../../values/alignment.js";
import { builtin } from "../../values/builtin.js";
import type { Layer } from "../../values/chart.js";
import { requireInterval } from "./band.js";
import { keysOf, nameAt } from "./coordinates.js";
import { namesOf } from "./labels.js";
import { missingNote } from "./missing.js";
import { chartOptions, finish } from "./options.js";

const mostBars = 1000;
/** The share of a category's room that its bars fill. */
const filled = 0.72;

export const bars = builtin({
  name: "bars",
  about: "A bar for each label, with error bars if their ends are given. Several series stand side by side.",
  parameters: {
    labels: { kind: "any", about: "the bars' names: texts, numbers or dates" },
    values: { kind: "series", repeated: true, about: "the bars' heights" },
    lower: { kind: "series", named: true, optional: true, about: "the lower end of each bar's interval" },
    upper: { kind: "series", named: true, optional: true, about: "the upper end of each bar's interval" },
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const names = namesOf(args.values, "bars");
    const keys = keysOf(args.labels, context.label("labels"), "`labels` of `bars`");
    if (keys.values.length > mostBars)
      fail("H602", `\`bars\` draws at most ${mostBars} bars, not ${keys.values.length}.`, "Use `line` or `histogram`.");
    const x = keys.values.map((_, i) => i);
    const width = filled / args.values.length;
    const layers = args.values.map(({ value }, i): Layer => {
      requireAligned(keys, value);
      const edge = (bar: number) => x.map((place) => place - filled / 2 + bar * width);
      return { mark: "bars", label: names.legend[i], from: edge(i), to: edge(i + 1), y: value.values };
    });
    const { lower, upper } = args;
    if (lower || upper) {
      if (!lower || !upper || args.values.length > 1)
        fail(
          "H602",
          "Intervals need both `lower` and `upper`, and one series of bars.",
          "Write `bars(labels, values, lower: a, upper: b)`.",
        );
      requireInterval(args.values[0].value, lower, upper, "bars");
      layers.push({ mark: "intervals", reference: true, x, lower: lower.values, upper: upper.values });
    }
    const categories = Array.from(keys.values, (key) => nameAt(keys.axis, key));
    // A list written out in the call says no more than the names under the bars.
    const label = keys.axis.label.startsWith("[") ? "" : keys.axis.label;
    const notes = args.values.flatMap(({ value }, i) => missingNote(value, names.labels[i], "each has no bar"));
    return finish(
      { title: names.together, x: { label, categories }, y: { label: names.axis }, layers, notes },
      args,
      context,
    );
  },
});
