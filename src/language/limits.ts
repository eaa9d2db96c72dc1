/** Where Hamlet refuses, at once and with a message. Each is far above real use; docs/limits.md lists them. */
export const limits = {
  /** Characters in one scenario file. */
  sourceLength: 2_000_000,
  /** Brackets inside brackets. */
  nesting: 100,
  /** Files that `use` files. */
  importDepth: 32,
  /** Members of one set or family. */
  setSize: 100_000,
  /** Operations in one step of a model, and calls of `fn` in one scenario. */
  graphSize: 2_000_000,
  lag: 1_000_000,
  /** Elements of one series, which also bounds a recorded path and the runs of an experiment. */
  seriesLength: 50_000_000,
  /** `burn` plus `steps`. */
  steps: 2_000_000_000,
  /** Messages shown for one scenario. */
  diagnostics: 200,
} as const;
