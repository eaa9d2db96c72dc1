import { log } from "../math/index.js";
import { fitLine, isConstant, mean } from "./descriptive.js";

export type HurstMethod = "rescaled_range" | "dfa";

/** Hurst (1951): the range of the summed deviations, over their standard deviation. */
function rescaledRange(block: Float64Array): number {
  if (isConstant(block)) return Number.NaN;
  const centre = mean(block);
  let [position, low, high, squares] = [0, 0, 0, 0];
  for (let t = 0; t < block.length; t++) {
    const deviation = block[t] - centre;
    position += deviation;
    squares += deviation * deviation;
    low = Math.min(low, position);
    high = Math.max(high, position);
  }
  return (high - low) / Math.sqrt(squares / block.length);
}

/** Peng and others (1994): the mean square of the summed series about its own straight line. */
function detrendedSquare(block: Float64Array): number {
  if (isConstant(block)) return 0;
  const n = block.length;
  const centre = mean(block);
  let [position, total, moment, squares] = [0, 0, 0, 0];
  for (let t = 0; t < n; t++) {
    position += block[t] - centre;
    total += position;
    moment += position * (t - (n - 1) / 2);
    squares += position * position;
  }
  return (squares - (total * total) / n - (12 * moment * moment) / (n * (n * n - 1))) / n;
}

/** The mean over blocks that do not overlap, of those where the measure is defined. */
function overBlocks(values: Float64Array, window: number, measure: (block: Float64Array) => number): number {
  const blocks = new Float64Array(Math.floor(values.length / window));
  const measures = blocks.map((_, i) => measure(values.subarray(i * window, (i + 1) * window)));
  return mean(measures.filter((result) => !Number.isNaN(result)));
}

/** The slope of log fluctuation on log window, over windows that double from `shortest` up to `longest`. */
export function hurstExponent(
  values: Float64Array,
  method: HurstMethod,
  shortest = 16,
  longest = values.length / 4,
): number {
  const windows: number[] = [];
  for (let window = shortest; window <= Math.min(longest, values.length); window *= 2) windows.push(window);
  const logFluctuation = (window: number) =>
    method === "dfa"
      ? log(overBlocks(values, window, detrendedSquare)) / 2
      : log(overBlocks(values, window, rescaledRange));
  return fitLine(Float64Array.from(windows, log), Float64Array.from(windows, logFluctuation)).slope;
}
