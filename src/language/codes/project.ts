import type { CodeTable } from "./entry.js";

export const projectCodes = {
  H701: {
    title: "A wrong command line",
    explanation: "`hamlet --help` lists the commands, and `hamlet COMMAND --help` their flags.",
  },
  H702: {
    title: "A file cannot be read or written",
    explanation: "The message gives the system's reason. Reports are replaced only once the new files are all on disk.",
  },
  H703: {
    title: "A wrong project or parameter file",
    explanation: "`hamlet.yaml` and parameter files are checked against the schemas that ship with Hamlet.",
  },
  H704: {
    title: "The cache cannot be written",
    explanation: "The run goes on and its results are right, but they will be computed again next time.",
    warning: true,
  },
} as const satisfies CodeTable;
