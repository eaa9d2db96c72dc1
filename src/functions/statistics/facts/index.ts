import { fail } from "../../../language/problem.js";
import type { FactSettings } from "../../../stats/facts.js";
import { builtin } from "../../../values/builtin.js";
import { wrongKind } from "../../../values/coerce.js";
import type { Block } from "../../../values/document.js";
import { counted, formatNumber } from "../../../values/format.js";
import { isKind, type Value } from "../../../values/value.js";
import { runLength, runSize } from "../market.js";
import { factCharts } from "./charts.js";
import { measurePaths, measureSeries, type Side } from "./measure.js";
import { factTable } from "./table.js";

function measure(label: string, returns: Value, volume: Value | undefined, settings: FactSettings): Side {
  const volumeSubject = `The volume of "${label}" in \`stylized_facts\``;
  if (isKind(returns, "paths"))
    return volume === undefined || isKind(volume, "paths")
      ? measurePaths(label, returns, volume, settings)
      : wrongKind(volume, "a model variable in every run, as its returns are", volumeSubject);
  if (!isKind(returns, "series"))
    return wrongKind(returns, "a series of returns, or those of every run", `"${label}" in \`stylized_facts\``);
  return volume === undefined || isKind(volume, "series")
    ? measureSeries(label, returns, volume, settings)
    : wrongKind(volume, "a series, as its returns are", volumeSubject);
}

function divergenceNotices({ label, returns, volume }: Side): Block[] {
  const lost = returns.runs - Math.min(returns.used, volume?.used ?? Infinity);
  const text = `${label}: ${lost} of ${counted(returns.runs, "run")} diverged. The figures below describe the others.`;
  return lost > 0 ? [{ kind: "notice", text }] : [];
}

export const stylizedFacts = builtin({
  name: "stylized_facts",
  about:
    "A table and charts that set a model beside a market: unit root, autocorrelation, fat tails, volatility clustering, long memory, aggregation, extreme runs and, given volumes, price impact. For many runs it shows the median and the 5% to 95% range.",
  parameters: {
    model: { kind: "any", about: "the model's log returns: one series, or those of every run, as in `runs.r`" },
    market: { kind: "any", about: "the market's log returns in the same units, or another model's", optional: true },
    volume: { kind: "any", about: "the model's volume in the period of each return", optional: true, named: true },
    market_volume: { kind: "any", about: "the market's volume, likewise", optional: true, named: true },
    model_label: { kind: "text", about: "the model's name in the table and legends", default: "Model", named: true },
    market_label: { kind: "text", about: "the market's name", default: "Market", named: true },
    lags: {
      kind: "integer",
      about: "the longest lag of autocorrelation",
      min: 3,
      max: 5000,
      default: 100,
      named: true,
    },
    tail: { kind: "number", about: "the share of values in Hill's tail", min: 0, max: 1, default: 0.05, named: true },
    run_length: runLength,
    run_size: runSize,
  },
  returns: "section",
  run(args, context) {
    if (args.market === undefined && args.market_volume !== undefined)
      fail("H602", "`stylized_facts` has a `market_volume` but no market.", "Give the market's returns second.");
    const settings = { lags: args.lags, tail: args.tail, runLength: args.run_length, runSize: args.run_size };
    // The market is quick to measure, so a fault in it shows before the model's runs are made.
    const market =
      args.market === undefined ? [] : [measure(args.market_label, args.market, args.market_volume, settings)];
    const sides = [measure(args.model_label, args.model, args.volume, settings), ...market];
    const ratio = sides[0].returns.middle.sd / sides[sides.length - 1].returns.middle.sd;
    if (ratio > 20 || ratio < 1 / 20)
      context.warn({
        code: "H608",
        message: `The model's returns are ${formatNumber(ratio)} times the size of the market's.`,
        help: "One may be in per cent and the other a fraction. Put them in the same units.",
      });
    const figures = factCharts(sides, settings.lags).map((chart): Block => ({ kind: "figure", chart }));
    return { kind: "section", blocks: [...sides.flatMap(divergenceNotices), factTable(sides, settings), ...figures] };
  },
});
