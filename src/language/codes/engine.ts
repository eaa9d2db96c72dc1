import type { CodeTable } from "./entry.js";

export const engineCodes = {
  H451: {
    title: "A run needs more memory than a kernel has",
    explanation:
      "A kernel holds its lags and recorded paths in one WebAssembly memory, of at most 4 GB. Each takes at least 16 bytes a step.",
  },
  H452: {
    title: "There is no address space for a kernel",
    explanation:
      "Node reserves about 10 GB of addresses around each WebAssembly memory, so that it need not check bounds. Some clusters limit a job's virtual memory to less. With NODE_OPTIONS=--disable-wasm-trap-handler it checks bounds instead, and gives the same results more slowly.",
  },
} as const satisfies CodeTable;
