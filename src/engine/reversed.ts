import type { Batch } from "./kernel.js";

/** The plain statement of `Batch.reversed`: a batch without it, whose lanes have its paths as their inputs. */
export function withPathsAsInputs({ reversed, ...batch }: Batch, inputs: readonly string[]): Batch {
  if (!reversed) return batch;
  const lanes = batch.lanes.map((lane, i) => ({
    ...lane,
    inputs: inputs.map((_, index) => reversed.path(i, index).reverse()),
  }));
  return { ...batch, lanes };
}
