import {
  type FactSettings,
  type Facts,
  horizons,
  ljungBoxLags,
  type ReturnFacts,
  unitRootLags,
  type VolumeFacts,
} from "../../../stats/facts.js";
import type { Block, TableColumn } from "../../../values/document.js";
import { counted, formatNumber } from "../../../values/format.js";
import { formatP } from "../results.js";
import type { Measured, Side } from "./measure.js";

type Row<F> = readonly [label: string, read: (facts: F) => number];

function returnRows({ lags, tail, runLength, runSize }: FactSettings): Row<ReturnFacts>[] {
  const shownLags = [...new Set([1, 10, 50, lags])].filter((lag) => lag <= lags);
  return [
    ["Standard deviation of r", (facts) => facts.sd],
    ["Mean of |r|", (facts) => facts.meanSize],
    [`Unit root in the price, p-value (trend, ${unitRootLags} lags)`, (facts) => facts.unitRootP],
    ["Autocorrelation of r at lag 1", (facts) => facts.correlations[0]],
    [`Ljung-Box on r, p-value (${ljungBoxLags} lags)`, (facts) => facts.ljungBoxP],
    ["Skewness", (facts) => facts.skewness],
    ...Array.from(
      horizons,
      (periods, i): Row<ReturnFacts> => [
        `Excess kurtosis over ${counted(periods, "period")}`,
        (facts) => facts.excessKurtosis[i],
      ],
    ),
    ["Jarque-Bera, p-value", (facts) => facts.jarqueBeraP],
    [`Hill index of |r| (top ${formatNumber(100 * tail)}%)`, (facts) => facts.hill],
    ["Power-law exponent of the density of |r|", (facts) => facts.powerLaw],
    ...shownLags.map(
      (lag): Row<ReturnFacts> => [`Autocorrelation of |r| at lag ${lag}`, (facts) => facts.sizeCorrelations[lag - 1]],
    ),
    [`Ljung-Box on |r|, p-value (${ljungBoxLags} lags)`, (facts) => facts.sizeLjungBoxP],
    ["Decay exponent of that autocorrelation", (facts) => facts.decay],
    ["Hurst exponent of |r| (rescaled range)", (facts) => facts.hurst],
    [
      `Runs of ${runLength} moves one way${runSize > 0 ? ` totalling over ${runSize}` : ""}, per 1,000 periods`,
      (facts) => facts.runRate,
    ],
  ];
}

const volumeRows: Row<VolumeFacts>[] = [
  ["Correlation of volume with |r|", (facts) => facts.withSize],
  ["Correlation of volume with r²", (facts) => facts.withSquare],
  ["Price-impact exponent", (facts) => facts.impactExponent],
  ["Power-law exponent of the density of volume", (facts) => facts.powerLaw],
];

/** With its trailing zeros, so that 1.00 does not pass for an exact 1. */
function threeDigits(value: number): string {
  return value === 0 || Math.abs(value) >= 999.5 || Math.abs(value) < 1e-4
    ? formatNumber(Number(value.toPrecision(3)))
    : value.toPrecision(3);
}

const writerFor = (label: string) => (label.includes("p-value") ? formatP : threeDigits);

/** The middle and the range of one fact. */
function cells<F extends Facts>(measured: Measured<F> | undefined, [label, read]: Row<F>): [number | string, string] {
  if (!measured) return ["", ""];
  if (!Number.isFinite(read(measured.middle))) return ["not defined", ""];
  const format = (facts: F) => writerFor(label)(read(facts));
  const { middle, spread, used } = measured;
  if (!spread) return [read(middle), ""];
  const [lower, upper, defined] = [format(spread.lower), format(spread.upper), read(spread.defined)];
  const some = defined < used ? ` (defined in ${counted(defined, "run")})` : "";
  return [read(middle), (lower === upper ? lower : `${lower} to ${upper}`) + some];
}

export function factTable(sides: readonly Side[], settings: FactSettings): Block {
  const ofReturns = returnRows(settings);
  const ofVolume = sides.some(({ volume }) => volume) ? volumeRows : [];
  const labels = [...ofReturns, ...ofVolume].map(([label]) => label);
  const write = (value: number, row: number) => writerFor(labels[row])(value);
  const columns = sides.flatMap(({ label, returns, volume }): TableColumn[] => {
    const pairs = [...ofReturns.map((row) => cells(returns, row)), ...ofVolume.map((row) => cells(volume, row))];
    const middle = { heading: label, cells: pairs.map(([value]) => value), write };
    return returns.spread ? [middle, { heading: "5% to 95%", cells: pairs.map(([, range]) => range) }] : [middle];
  });
  const medians = sides
    .filter(({ returns }) => returns.spread)
    .map(({ label, returns }) => ` ${label}: the median and range across ${counted(returns.used, "run")}.`);
  return {
    kind: "table",
    title: "Stylized facts",
    caption: `r is the return, and the price is the sum of returns.${medians.join("")}`,
    columns: [{ heading: "Statistic", cells: labels }, ...columns],
  };
}
