import type { Builtin } from "../../values/builtin.js";
import { extremeFunctions } from "./extremes.js";
import { groups } from "./groups.js";
import { positionFunctions } from "./positions.js";
import { summaryFunctions } from "./summaries.js";

export const statisticFunctions: Builtin[] = [...positionFunctions, ...summaryFunctions, ...extremeFunctions, groups];
