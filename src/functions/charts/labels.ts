import { fail } from "../../language/problem.js";
import { listed } from "../../language/suggest.js";
import type { Labelled } from "../../values/builtin.js";
import type { Axis } from "../../values/chart.js";
import type { ChartOptions } from "./options.js";

/** One series is named by its axis, and several by the legend. No two get the same name, as they would share a colour. */
export function namesOf(all: readonly Labelled<unknown>[], chart: string) {
  if (all.length === 0)
    fail("H601", `\`${chart}\` has nothing to draw.`, `Give it at least one series: \`${chart}(x)\`.`);
  const labels = all.map(({ label }, i) => {
    const earlier = all.slice(0, i).filter((other) => other.label === label).length;
    return earlier > 0 ? `${label} (${earlier + 1})` : label;
  });

  return {
    axis: all.length === 1 ? labels[0] : "value",
    together: listed(labels, "and", 4),
    legend: all.length === 1 ? [undefined] : labels,
    labels,
  };
}

/** A legend's entry from those of its parts that there are. */
export function joined(...parts: (string | undefined)[]): string | undefined {
  return parts.filter(Boolean).join(", ") || undefined;
}

/** The title of series drawn along `x`, which is time unless the author gave another. */
export function titleAlong(subject: string, x: Axis, isGiven: boolean, labels: ChartOptions): string {
  const name = labels.y_label ?? subject;
  if (isGiven) return `${name} against ${labels.x_label ?? x.label}`;
  return x.scale === "date" || x.label === "t" ? `${name} over time` : name;
}
