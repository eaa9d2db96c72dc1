/** Where Hamlet refuses, at once and with a message. Each is far above real use; docs/limits.md lists them. */
export const limits = {
  /** Characters in one scenario file, or in one text. */
  sourceLength: 2_000_000,
  /** Brackets inside brackets. */
  nesting: 100,
  /** Files that `use` files. */
  importDepth: 32,
  /** Models, functions, values, data sets and experiments in one file. */
  declarations: 2000,
  /** Members of one set or family, and elements of one array over all the members that have it. */
  setSize: 100_000,
  /** Operations in one step of a model, and calls of `fn` in one scenario. */
  graphSize: 2_000_000,
  lag: 1_000_000,
  /** Elements of one series, which also bounds a recorded path and the runs of an experiment. */
  seriesLength: 50_000_000,
  /** The numbers that one task gives: for an experiment, its runs times one more than its measures. */
  results: 400_000_000,
  /** `burn` plus `steps`. */
  steps: 2_000_000_000,
  /** Messages shown for one scenario. */
  diagnostics: 200,
} as const;
