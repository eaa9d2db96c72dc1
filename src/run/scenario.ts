import { Diagnostics } from "../language/diagnostics.js";
import { fail } from "../language/problem.js";
import { Cache } from "./cache.js";
import { cacheFolderOf, outFolderOf, type RunOptions, type ScenarioOptions, type ScenarioResult } from "./options.js";
import { listedReports, updateIndex } from "./project/overview.js";
import { record, replay } from "./replay.js";

export function replayed(file: string, options: ScenarioOptions): ScenarioResult | undefined {
  return replay(file, options, new Cache(cacheFolderOf(options)));
}

export async function performed(file: string, options: ScenarioOptions): Promise<ScenarioResult> {
  const cache = new Cache(cacheFolderOf(options));
  const { perform } = await import("./perform.js");
  const performance = await perform(file, options, cache);
  record(file, options, cache, performance);
  return performance.result;
}

function refuseProfile(options: RunOptions, instead: string): void {
  if (!("profile" in options) || options.profile === undefined) return;
  const help = `Call \`${instead}({ files: [file], profile })\`, or give the values in \`set\`.`;
  fail("H701", "`profile` needs hamlet.yaml, which this function does not read.", help);
}

/**
 * Runs one scenario and writes its report, with no regard to `hamlet.yaml`. What is wrong with the scenario or its data
 * is in the result, not thrown.
 */
export async function runScenario(file: string, options: RunOptions = {}): Promise<ScenarioResult> {
  refuseProfile(options, "runProject");
  const result = replayed(file, options) ?? (await performed(file, options));
  const { report } = result;
  if (!report || (options.write ?? true) !== true) return result;
  const out = outFolderOf(options);
  const diagnostics = new Diagnostics();
  try {
    const listed = listedReports(out);
    if (listed?.includes(report.name)) await updateIndex(out, listed, [result], true);
    return result;
  } catch (error) {
    diagnostics.absorb(error, undefined);
    return { ...result, diagnostics: [...result.diagnostics, ...diagnostics.list()], exitCode: 2 };
  }
}

/** Reports every error that can be found without running an experiment. It reads data, but downloads none. */
export async function checkScenario(file: string, options: ScenarioOptions = {}): Promise<ScenarioResult> {
  refuseProfile(options, "checkProject");
  const { OpenScenario } = await import("./open.js");
  const open = new OpenScenario(file, options);
  await open.prepare();
  return open.result();
}
