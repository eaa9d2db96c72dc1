import { listed } from "../../language/suggest.js";
import type { Chart } from "../../values/chart.js";
import { formatDate, formatNumber } from "../../values/format.js";
import { extentOf, type Side } from "./extent.js";

const kinds = {
  line: "Line chart",
  band: "Chart with bands",
  points: "Scatter plot",
  bars: "Bar chart",
  intervals: "Chart of intervals",
  rule: "Chart",
  grid: "Heat map",
};

function describeAxis(chart: Chart, side: Side): string {
  const { label, scale, categories, domain } = chart[side];
  const extent = domain ?? extentOf(chart, side);
  const format = (value: number) => (scale === "date" ? formatDate(value) : formatNumber(value));
  const range = categories ? listed([...categories], "and") : extent ? extent.map(format).join(" to ") : "no data";
  return `${label || side} (${range}${scale === "log" ? ", logarithmic" : ""})`;
}

/** A chart's text alternative. */
export function describeChart(chart: Chart): string {
  const main = chart.layers.find((layer) => !layer.reference && layer.mark !== "rule");
  const labels = [...new Set(chart.layers.flatMap((layer) => layer.label || []))];
  const showing = labels.length > 0 ? `, showing ${listed(labels, "and")}` : "";
  return `${kinds[main?.mark ?? "rule"]} of ${describeAxis(chart, "y")} against ${describeAxis(chart, "x")}${showing}.`;
}
