import { fail } from "../../language/problem.js";
import type { Parameter } from "../../language/signature.js";
import { exp } from "../../math/index.js";
import { isConstant, mean, minimum, standardDeviation } from "../../stats/descriptive.js";
import { normalDensity } from "../../stats/distributions.js";
import type { Labelled } from "../../values/builtin.js";
import type { Layer } from "../../values/chart.js";
import type { Series } from "../../values/value.js";
import { joined } from "./labels.js";
import type { ChartOptions } from "./options.js";

export const overlayParameter = {
  kind: "text",
  named: true,
  default: "none",
  choices: ["none", "normal", "exponential"],
  about: "a law to compare with: a normal with the sample's mean and sd, or an exponential with its mean",
} as const satisfies Parameter;

export function requireSample({ label, value }: Labelled<Series>, { log_x }: ChartOptions): void {
  if (value.values.length === 0) fail("H605", `\`${label}\` is empty.`, "A distribution needs at least one value.");
  if (log_x && minimum(value.values) <= 0)
    fail("H602", `\`${label}\` has values at zero or below, which \`log_x\` cannot show.`, "Use `log_y` alone.");
}

export function requireSpread({ label, value }: Labelled<Series>, lacking: string): void {
  if (isConstant(value.values))
    fail("H605", `\`${label}\` has fewer than two different values, so it has no ${lacking}.`, "Draw it with `line`.");
}

function lawOf(sample: Labelled<Series>, law: string): (x: number) => number {
  const { values } = sample.value;
  requireSpread(sample, `fitted ${law}`);
  const [centre, spread] = [mean(values), standardDeviation(values)];
  if (law === "normal") return (x) => normalDensity((x - centre) / spread) / spread;
  if (minimum(values) < 0)
    fail("H602", `\`${sample.label}\` has negative values, which an exponential never has.`, "Take `abs` of it first.");
  return (x) => (x < 0 ? Number.NaN : exp(-x / centre) / centre);
}

/** The curve ends at `floor`, or on a logarithmic axis a normal's tails would squash the data into the top. */
export function overlay(
  sample: Labelled<Series>,
  law: string,
  x: Float64Array,
  floor: number,
  group?: string,
): Layer[] {
  if (law === "none") return [];
  const y = x.map(lawOf(sample, law)).map((density) => (density < floor ? Number.NaN : density));
  return [{ mark: "line", label: joined(group, law), group, reference: group === undefined, dashed: true, x, y }];
}
