import { counted } from "../../values/format.js";
import type { ExperimentKind } from "../kind.js";
import { knownOptions } from "../setup.js";
import { findingsOf } from "./findings.js";
import { momentsOption, valueOptions } from "./options.js";
import { estimateRecord, shapeOf } from "./record.js";
import { estimationOf, outlineOf } from "./setup.js";
import { schemeOf } from "./weights.js";

export const simulatedMoments: ExperimentKind = {
  about: "Finds the parameters at which statistics of a simulation come closest to those of the data.",
  options: { ...momentsOption, ...valueOptions },
  measuring: ["moments"],
  clauses: ["set", "setAll", "with", "feed", "observe", "free"],
  shape: shapeOf,
  check(experiment, context) {
    knownOptions(experiment, valueOptions, context);
    context.attempt(experiment.span, () => {
      outlineOf(experiment, context, true);
      schemeOf(estimationOf(experiment, context));
    });
  },
  async run(experiment, context) {
    const estimation = estimationOf(experiment, context);
    const findings = await findingsOf(estimation, context);
    for (const warning of findings.warnings) context.report(warning);
    const { seed, steps, replicates } = estimation.simulation;
    const runs = replicates > 1 ? `${counted(replicates, "replicate")} of ` : "";
    const size = `${counted(estimation.length, "observation")}, ${counted(estimation.options.seeds, "seed")} of ${runs}${counted(steps, "step")}`;
    return { value: estimateRecord(findings, context), seed, size };
  },
};
