export { type BfgsOptions, bfgs } from "./bfgs.js";
export { type CmaEsOptions, cmaEs } from "./cma-es.js";
export { type Curvature, hessian } from "./hessian.js";
export { type NelderMeadOptions, nelderMead } from "./nelder-mead.js";
export type { Bounds, Optimum, Search, SearchOptions } from "./search.js";
export { runAlone, runTogether } from "./together.js";
