import type { Builtin } from "../../values/builtin.js";
import { attractor, basins } from "./basins.js";
import { bifurcation } from "./bifurcation.js";
import { cobweb } from "./cobweb.js";
import { fixedPointsFunction } from "./fixed-points.js";
import { lyapunov, period } from "./measures.js";
import { phase } from "./phase.js";

export const dynamicsFunctions: Builtin[] = [
  lyapunov,
  period,
  fixedPointsFunction,
  attractor,
  bifurcation,
  cobweb,
  phase,
  basins,
];
