export type { Backend } from "./engine/index.js";
export type { Diagnostic } from "./language/diagnostics.js";
export { HamletError, type Problem } from "./language/problem.js";
export { renderDiagnostic } from "./language/render.js";
export type { LetValue, PlainValue, RunOptions, ScenarioResult } from "./run/options.js";
export { checkScenario, runScenario } from "./run/scenario.js";
export type { Progress } from "./run/tasks.js";
export { version } from "./scenario/installation.js";
export type { Verdict } from "./values/document.js";
