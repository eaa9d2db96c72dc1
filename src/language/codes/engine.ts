import type { CodeTable } from "./entry.js";

export const engineCodes = {
  H451: {
    title: "A run needs more memory than a kernel has",
    explanation:
      "A kernel holds its lags and recorded paths in one WebAssembly memory, of at most 4 GB. Each takes 16 to 64 bytes a step.",
  },
} as const satisfies CodeTable;
