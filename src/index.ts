export type { Backend } from "./engine/index.js";
export type { Diagnostic } from "./language/diagnostics.js";
export { type Formatted, formatScenario } from "./language/format/index.js";
export { HamletError, type Problem } from "./language/problem.js";
export { renderDiagnostic } from "./language/render.js";
export { type Explanation, explain, explanations } from "./run/explain.js";
export type { ExportFormat } from "./run/export/formats.js";
export { type ExportOptions, type ExportResult, exportScenario } from "./run/export/index.js";
export { type GraphOptions, graphScenario } from "./run/graphs.js";
export type { LetValue, PlainValue, RunOptions, ScenarioResult, SlurmSettings } from "./run/options.js";
export { type InitResult, initProject } from "./run/project/init.js";
export type { ProjectOptions } from "./run/project/plan.js";
export {
  checkProject,
  type ProjectResult,
  type ProjectRunOptions,
  runProject,
  verifyProject,
} from "./run/project/run.js";
export { type CacheOptions, type CacheSize, cacheSize, type PruneOptions, pruneCache } from "./run/prune.js";
export { checkScenario, runScenario } from "./run/scenario.js";
export { projectStatus, type ScenarioStatus, type TaskStatus } from "./run/status.js";
export type { Progress } from "./run/tasks.js";
export { type Watcher, type WatchOptions, watchProject } from "./run/watch/index.js";
export { version } from "./scenario/installation.js";
export type { Verdict } from "./values/document.js";
