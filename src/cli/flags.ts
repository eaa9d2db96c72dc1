import { type Command, InvalidArgumentError, Option } from "commander";
import type { Backend } from "../engine/index.js";
import { mostJobs, type RunOptions } from "../run/options.js";

export interface Flags {
  readonly out?: string;
  readonly jobs?: number;
  readonly set?: Readonly<Record<string, string>>;
  readonly data?: Readonly<Record<string, string>>;
  readonly cache?: string | false;
  readonly backend?: Backend;
  readonly json?: boolean;
}

function assignment(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const at = text.indexOf("=");
  if (at < 1 || at === text.length - 1) throw new InvalidArgumentError("Write it as name=value.");
  return Object.fromEntries([
    ...Object.entries(earlier),
    [text.slice(0, at).trim().normalize("NFC"), text.slice(at + 1)],
  ]);
}

function jobCount(text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= mostJobs) return Number(text);
  throw new InvalidArgumentError(`Give a whole number from 1 to ${mostJobs}.`);
}

/** The flags that change what a scenario means. */
export function addScenarioFlags(command: Command): Command {
  return command
    .option("--set <name=value>", "replace a top-level let; may be repeated", assignment)
    .option("--data <name=path>", "read a data set from your own file; may be repeated", assignment);
}

/** The flags that say how it is run. */
export function addRunFlags(command: Command): Command {
  return addScenarioFlags(command)
    .option("--out <dir>", "the folder for reports (default: reports)")
    .option("--jobs <n>", "the number of threads (default: one for each core)", jobCount)
    .option("--cache <dir>", "the cache's folder (default: .hamlet)")
    .option("--no-cache", "neither read nor write the cache")
    .addOption(new Option("--backend <name>", "what runs the models (default: wasm)").choices(["wasm", "reference"]));
}

export function optionsOf({ json: _, ...options }: Flags): RunOptions {
  return options;
}
