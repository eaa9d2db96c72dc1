import { ensembleWork } from "./ensemble.js";
import { learningWork } from "./learning/work.js";
import { curvatureWork, searchWork } from "./likelihood/works.js";
import { segmentWork } from "./mcmc/work.js";
import { bootstrapWork } from "./msm/bootstrap.js";
import { momentSearchWork, momentsWork } from "./msm/works.js";
import type { Work } from "./task.js";

/** Every kind of work, as a worker thread or a cluster job finds it by name. */
export const works: ReadonlyMap<string, Work> = new Map(
  [
    ensembleWork,
    searchWork,
    curvatureWork,
    bootstrapWork,
    momentSearchWork,
    momentsWork,
    segmentWork,
    learningWork,
  ].map((work) => [work.name, work as Work]),
);
