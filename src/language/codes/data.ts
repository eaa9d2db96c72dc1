import type { CodeTable } from "./entry.js";

export const dataCodes = {
  H501: { title: "A data file cannot be read", explanation: "A path is relative to the scenario file that names it." },
} as const satisfies CodeTable;
