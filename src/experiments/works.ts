import { ensembleWork } from "./ensemble.js";
import type { Work } from "./task.js";

/** Every kind of work, as a worker thread or a cluster job finds it by name. */
export const works: ReadonlyMap<string, Work> = new Map([ensembleWork].map((work) => [work.name, work as Work]));
