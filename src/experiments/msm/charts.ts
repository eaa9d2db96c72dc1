import { maximum, minimum, quantileOfSorted } from "../../stats/descriptive.js";
import type { Chart, Layer } from "../../values/chart.js";
import { counted } from "../../values/format.js";
import type { Findings } from "./findings.js";

const curvePoints = 200;
const mostSlices = 24;

function momentsChart({ estimation: { observed }, surroundings: { fitted }, fitness: { bands } }: Findings): Chart {
  const x = fitted.map((_, i) => i);
  const standardised = (values: Float64Array) =>
    values.map((value, i) => (bands.se[i] > 0 ? (value - observed.values[i]) / bands.se[i] : Number.NaN));
  const [lower, upper] = [bands.lower, bands.upper].map(standardised);
  return {
    kind: "chart",
    title: "Fitted moments against the data",
    caption: "The moments are numbered as in the table.",
    width: "half",
    x: { label: "Moment", categories: Array.from(x, (i) => String(i + 1)) },
    y: { label: "Fitted less observed, in standard errors" },
    layers: [
      { mark: "intervals", x, lower, upper, label: "95% band", reference: true },
      { mark: "rule", axis: "y", at: 0, reference: true },
      { mark: "points", x, y: standardised(fitted), label: "Fitted" },
    ],
  };
}

/** The share of all the losses, finite or not, that are at most each value up to `end`. */
function distribution(label: string, ascending: Float64Array, end: number): Layer {
  const x = new Float64Array(curvePoints + 1).map((_, i) => (i * end) / curvePoints);
  return {
    mark: "line",
    label,
    x,
    y: x.map((J) => (ascending.findLastIndex((other) => other <= J) + 1) / ascending.length),
  };
}

function fitnessChart({ fitness: { ofRuns, ofResamples, critical } }: Findings): Chart {
  const end = Math.max(1.5 * critical, Math.min(10 * critical, quantileOfSorted(ofRuns, 0.9) || Infinity)) || 1;
  return {
    kind: "chart",
    title: "J in samples of the data's length",
    caption: "The vertical line is the critical J, below which 95% of the resamples lie.",
    width: "half",
    x: { label: "J" },
    y: { label: "Share at or below", domain: [0, 1] },
    layers: [
      distribution("Resamples of the data", ofResamples, end),
      distribution("Runs of the model", ofRuns, end),
      { mark: "rule", axis: "x", at: critical, reference: true },
    ],
  };
}

function seedsChart({ fit: { endings, median } }: Findings): Chart[] {
  const losses = Float64Array.from(endings, ({ J }) => J).filter(Number.isFinite);
  const [least, most] = [minimum(losses), maximum(losses)];
  if (!(least < most)) return [];
  const bins = Math.ceil(Math.min(40, 1.5 * Math.sqrt(losses.length)));
  const edges = new Float64Array(bins + 1).map((_, i) => least + ((most - least) * i) / bins);
  const counts = new Float64Array(bins);
  for (const J of losses) counts[Math.min(bins - 1, Math.floor((bins * (J - least)) / (most - least)))]++;
  return [
    {
      kind: "chart",
      title: `J across ${counted(losses.length, "seed")}`,
      caption: "The vertical line marks the seed that is reported.",
      width: "half",
      x: { label: "J" },
      y: { label: "Seeds" },
      layers: [
        { mark: "bars", from: edges.slice(0, -1), to: edges.slice(1), y: counts },
        { mark: "rule", axis: "x", at: median.J, reference: true },
      ],
    },
  ];
}

function sliceCharts({ estimation: { free }, surroundings: { slices }, fit: { median } }: Findings): Chart[] {
  const note =
    "The other parameters stay at their estimates, and the draws are those of the reported seed. The vertical line marks the estimate.";
  const rest = slices.length > mostSlices ? ` Only the first ${mostSlices} parameters are drawn.` : "";
  return slices.slice(0, mostSlices).map(({ values, losses }, axis) => ({
    kind: "chart",
    title: `J along ${free[axis].name}`,
    caption: axis === 0 ? note + rest : undefined,
    width: "half",
    x: { label: free[axis].name },
    y: { label: "J" },
    layers: [
      { mark: "line", x: values, y: losses },
      { mark: "rule", axis: "x", at: median.point[axis], reference: true },
    ],
  }));
}

export function chartsOf(findings: Findings): Chart[] {
  return [momentsChart(findings), fitnessChart(findings), ...seedsChart(findings), ...sliceCharts(findings)];
}
