import type { NodeId } from "../../graph/graph.js";
import type { Value } from "../../math/arithmetic.js";
import type { Reduction } from "../kernel.js";
import type { Builder } from "./builder.js";
import type { Accumulator, Program, Sample, Slot } from "./program.js";

const starts = { sum: 0, min: Infinity, max: -Infinity, first: Number.NaN, last: Number.NaN };

/** Fuses the reductions into the step. Those of the same node and `skip` share their sum and their recording. */
export function lowerReductions(
  builder: Builder,
  reductions: readonly Reduction[],
  valueAt: (node: NodeId) => Value,
): Pick<Program, "accumulators" | "samples" | "results"> {
  const { m } = builder;
  const accumulators = new Map<string, Accumulator>();
  const samples = new Map<string, Sample>();

  function accumulate(kind: keyof typeof starts, { node, skip }: Reduction): Slot {
    const key = `${kind} ${node} ${skip}`;
    let accumulator = accumulators.get(key);
    if (!accumulator) {
      const slot = builder.slot();
      const combine = kind === "sum" ? m.add : kind === "min" || kind === "max" ? m[kind] : undefined;
      builder.write(slot, combine ? combine(builder.read(slot), valueAt(node)) : valueAt(node));
      accumulator = { slot, skip, start: starts[kind], first: kind === "first" ? builder.slot() : undefined };
      accumulators.set(key, accumulator);
    }
    return accumulator.first ?? accumulator.slot;
  }

  function sampleOf(value: Value, skip: number): Sample {
    const key = `${typeof value === "number" ? `is ${value}` : value.id} ${skip}`;
    let sample = samples.get(key);
    if (!sample) {
      sample = { column: builder.column(), skip, autocorrelations: [], hills: [] };
      builder.write(sample.column, value);
      samples.set(key, sample);
    }
    return sample;
  }

  const results = reductions.map((reduction) => {
    if (reduction.kind !== "autocorrelation" && reduction.kind !== "hill") return accumulate(reduction.kind, reduction);
    const value = valueAt(reduction.node);
    const isAbsolute = typeof value !== "number" && value.primitive === "abs";
    const { hills, autocorrelations } = sampleOf(isAbsolute ? value.args[0] : value, reduction.skip);
    const result = builder.slot();
    if (reduction.kind === "hill") hills.push({ isAbsolute, count: reduction.count, result });
    else {
      const lag = { lag: reduction.lag, result };
      const known = autocorrelations.find((each) => each.isAbsolute === isAbsolute);
      if (known) known.lags.push(lag);
      else autocorrelations.push({ isAbsolute, total: accumulate("sum", reduction), lags: [lag] });
    }
    return result;
  });
  return { accumulators: [...accumulators.values()], samples: [...samples.values()], results };
}
