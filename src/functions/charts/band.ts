import { fail } from "../../language/problem.js";
import { requireAligned } from "../../values/alignment.js";
import { builtin } from "../../values/builtin.js";
import type { Layer } from "../../values/chart.js";
import type { Series } from "../../values/value.js";
import { coordinatesOf, placesOf } from "./coordinates.js";
import { namesOf, titleAlong } from "./labels.js";
import { chartOptions, finish } from "./options.js";

export function requireInterval(middle: Series, lower: Series, upper: Series, chart: string): void {
  requireAligned(middle, lower);
  requireAligned(middle, upper);
  requireAligned(lower, upper);
  const crossed = lower.values.findIndex((value, i) => value > upper.values[i]);
  if (crossed >= 0)
    fail(
      "H602",
      `\`lower\` of \`${chart}\` is above \`upper\` at element ${crossed + 1}.`,
      "Give the lower end first.",
    );
}

export const band = builtin({
  name: "band",
  about: "A line inside a shaded band, such as a smoothed state and its uncertainty, with other series beside it.",
  parameters: {
    middle: { kind: "series", about: "the line" },
    lower: { kind: "series", about: "the band's lower edge" },
    upper: { kind: "series", about: "the band's upper edge" },
    others: { kind: "series", repeated: true, optional: true, about: "further series to draw as lines" },
    x: {
      kind: "any",
      named: true,
      optional: true,
      about: "what to draw them against; left out, their dates, `t` or positions",
    },
    label: { kind: "text", named: true, optional: true, about: "the name of the line and its band" },
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const { middle, lower, upper } = args;
    requireInterval(middle, lower, upper, "band");
    const all = [{ label: args.label ?? context.label("middle"), value: middle }, ...args.others];
    const names = namesOf(all, "band");
    const x = args.x === undefined ? undefined : coordinatesOf(args.x, context.label("x"), "`x` of `band`");
    const { axis, places } = placesOf(
      all.map(({ value }) => value),
      x,
    );
    const layers: Layer[] = [
      { mark: "band", label: names.legend[0], x: places[0], lower: lower.values, upper: upper.values },
      ...all.map(({ value }, i): Layer => ({ mark: "line", label: names.legend[i], x: places[i], y: value.values })),
    ];
    const title = titleAlong(names.together, axis, x !== undefined, args);
    return finish({ title, x: axis, y: { label: names.axis }, layers }, args, context);
  },
});
