import { fail } from "../../language/problem.js";
import { correlogram as autocorrelationsUpTo, lagRange } from "../../stats/autocorrelation.js";
import { normalQuantile } from "../../stats/distributions.js";
import { builtin } from "../../values/builtin.js";
import type { Layer } from "../../values/chart.js";
import { namesOf } from "./labels.js";
import { chartOptions, finish } from "./options.js";
import { requireSpread } from "./overlay.js";

export const correlogram = builtin({
  name: "correlogram",
  about: "Autocorrelations from lag 1, with the band that holds 95% of those of white noise (Bartlett, 1946).",
  parameters: {
    x: { kind: "sample", repeated: true, about: "the series" },
    lags: {
      kind: "integer",
      named: true,
      optional: true,
      min: 1,
      max: 10_000,
      about: "the last lag; left out, 100 or a quarter of the shortest series, whichever is less",
    },
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const names = namesOf(args.x, "correlogram");
    for (const sample of args.x) requireSpread(sample, "autocorrelations");
    const lengths = args.x.map(({ value }) => value.values.length);
    const shortest = Math.min(...lengths);
    const lags = args.lags ?? Math.min(100, Math.ceil(shortest / 4));
    if (lags >= shortest)
      fail(
        "H602",
        `\`lags\` of \`correlogram\` is ${lags}, but a series has only ${shortest} values.`,
        "Ask for fewer lags.",
      );
    const x = lagRange(1, lags);
    const bound = normalQuantile(0.975) / Math.sqrt(shortest);
    const edge = (height: number) => Float64Array.of(height, height);
    const [lower, upper] = [edge(-bound), edge(bound)];
    const layers: Layer[] = args.log_y
      ? [{ mark: "rule", axis: "y", at: bound, label: "95% bound of white noise", reference: true }]
      : [
          {
            mark: "band",
            label: "95% band of white noise",
            reference: true,
            x: Float64Array.of(1, lags),
            lower,
            upper,
          },
          { mark: "rule", axis: "y", at: 0 },
        ];
    args.x.forEach(({ value }, i) => {
      const curve = { label: names.labels[i], x, y: autocorrelationsUpTo(value.values, lags) };
      layers.push({ mark: "line", ...curve });
      if (lags <= 25) layers.push({ mark: "points", ...curve });
    });
    const notes = Math.max(...lengths) > 1.05 * shortest ? ["The band is that of the shortest series."] : [];
    const title = `Autocorrelations of ${names.together}`;
    return finish({ title, x: { label: "lag" }, y: { label: "autocorrelation" }, layers, notes }, args, context);
  },
});
