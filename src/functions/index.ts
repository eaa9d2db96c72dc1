import { byName } from "../language/laws.js";
import { chartFunctions } from "./charts/index.js";
import { datedFunctions } from "./dated.js";
import { dynamicsFunctions } from "./dynamics/index.js";
import { elementwiseFunctions } from "./elementwise.js";
import { estimateFunctions } from "./estimates.js";
import { firstTime, logspace, tabulate } from "./expectations.js";
import { pathFunctions } from "./paths.js";
import { seriesFunctions } from "./series.js";
import { statisticFunctions } from "./statistics/index.js";
import { tableFunctions } from "./tables.js";
import { weightFunctions } from "./weights.js";

/** Every built-in function, under the heading that the manual gives it. */
export const functionGroups = new Map([
  ["Element by element", elementwiseFunctions],
  ["Series", [...seriesFunctions, firstTime, logspace]],
  ["Dated series", datedFunctions],
  ["Statistics", statisticFunctions],
  ["Across runs", [...pathFunctions, tabulate]],
  ["Dynamics", dynamicsFunctions],
  ["Estimates", [...estimateFunctions, ...weightFunctions]],
  ["Tables and text", tableFunctions],
  ["Charts", chartFunctions],
]);

export const builtins = byName([...functionGroups.values()].flat());
