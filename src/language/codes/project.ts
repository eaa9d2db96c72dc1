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
  H705: {
    title: "The index page cannot be written",
    explanation:
      "With several scenarios, `index.html` and `README.md` in the output folder list the reports. Hamlet leaves files of those names alone unless it wrote them.",
    warning: true,
  },
  H706: {
    title: "A project writes outside its folder",
    explanation:
      "A project may come from anyone, so its reports and its cache stay inside its folder, links included. `--out` and `--cache` may name any folder.",
  },
  H707: {
    title: "Slurm cannot be reached, or refuses a job",
    explanation:
      "`--executor slurm` needs `sbatch`, `squeue`, `scancel` and `scontrol`, and a cache that the compute nodes share. The settings are under `slurm:` in `hamlet.yaml`.",
  },
  H708: {
    title: "A cluster job keeps failing",
    explanation:
      "Work whose job was lost, pre-empted or timed out is submitted again, up to `retries` times. What the jobs finished is in the cache, and the next run goes on from there.",
  },
} as const satisfies CodeTable;
