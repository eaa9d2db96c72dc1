import { ensembleWork } from "./ensemble.js";
import { curvatureWork, searchWork } from "./likelihood/works.js";
import { bootstrapWork } from "./msm/bootstrap.js";
import { momentSearchWork, momentsWork } from "./msm/works.js";
import type { Work } from "./task.js";

/** Every kind of work, as a worker thread or a cluster job finds it by name. */
export const works: ReadonlyMap<string, Work> = new Map(
  [ensembleWork, searchWork, curvatureWork, bootstrapWork, momentSearchWork, momentsWork].map((work) => [
    work.name,
    work as Work,
  ]),
);
