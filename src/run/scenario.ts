import { Cache } from "./cache.js";
import { cacheFolderOf, type ScenarioOptions, type ScenarioResult } from "./options.js";
import { record, replay } from "./replay.js";

/** Runs one scenario and writes its report. What is wrong with the scenario or its data is in the result, not thrown. */
export async function runScenario(file: string, options: ScenarioOptions = {}): Promise<ScenarioResult> {
  const cache = new Cache(cacheFolderOf(options));
  const replayed = replay(file, options, cache);
  if (replayed) return replayed;
  const { perform } = await import("./perform.js");
  const performance = await perform(file, options, cache);
  record(file, options, cache, performance);
  return performance.result;
}

/** Reports every error that can be found without running an experiment. It reads data, but downloads none. */
export async function checkScenario(file: string, options: ScenarioOptions = {}): Promise<ScenarioResult> {
  const { OpenScenario } = await import("./open.js");
  const open = new OpenScenario(file, options);
  await open.prepare();
  return open.result();
}
