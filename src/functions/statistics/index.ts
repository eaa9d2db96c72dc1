import type { Builtin } from "../../values/builtin.js";
import { associationFunctions } from "./association.js";
import { extremeFunctions } from "./extremes.js";
import { stylizedFacts } from "./facts/index.js";
import { groups } from "./groups.js";
import { hypothesisFunctions } from "./hypotheses.js";
import { marketFunctions } from "./market.js";
import { modalityFunctions } from "./modality.js";
import { positionFunctions } from "./positions.js";
import { regress } from "./regress.js";
import { regressions } from "./regressions.js";
import { scalingFunctions } from "./scaling.js";
import { summaryFunctions } from "./summaries.js";
import { transformFunctions } from "./transforms.js";

export const statisticFunctions: Builtin[] = [
  ...positionFunctions,
  ...summaryFunctions,
  ...extremeFunctions,
  groups,
  ...associationFunctions,
  ...transformFunctions,
  ...hypothesisFunctions,
  ...scalingFunctions,
  ...marketFunctions,
  ...modalityFunctions,
  regress,
  regressions,
  stylizedFacts,
];
