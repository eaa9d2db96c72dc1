import { type Command, InvalidArgumentError, Option } from "commander";
import type { Backend } from "../engine/index.js";
import { mostJobs } from "../run/options.js";
import type { ProjectOptions } from "../run/project/plan.js";

export interface Flags {
  readonly out?: string;
  readonly jobs?: number;
  readonly set?: Readonly<Record<string, string>>;
  readonly data?: Readonly<Record<string, string>>;
  readonly cache?: string | false;
  readonly backend?: Backend;
  readonly profile?: string;
  readonly executor?: "local" | "slurm";
  readonly wait?: boolean;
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

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

/** An unset shell variable must not stand for the working directory. */
export function nonEmpty(text: string): string {
  if (text === "") throw new InvalidArgumentError("Give a path.");
  return text;
}

export const filesArgument = ["[files...]", "scenario files (default: those in hamlet.yaml)"] as const;

/** The end of a command's help. */
export function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? "s" : ""}:\n${lines.map((line) => `  hamlet ${line}`).join("\n")}`;
}

/** The flags that change what a scenario means. */
export function addScenarioFlags(command: Command): Command {
  return command
    .option("--profile <name>", "replace the lets that this profile of hamlet.yaml names")
    .option("--set <name=value>", "replace a top-level let; may be repeated", assignment)
    .option("--data <name=path>", "read a data set from your own file; may be repeated", assignment);
}

export function addCacheFlags(command: Command): Command {
  return command
    .option("--cache <dir>", "the cache's folder (default: .hamlet, beside hamlet.yaml)", nonEmpty)
    .option("--no-cache", "neither read nor write the cache");
}

export function addPlaceFlags(command: Command): Command {
  return addCacheFlags(command.option("--out <dir>", "the folder for reports (default: reports)", nonEmpty));
}

export function backendOption(): Option {
  return new Option("--backend <name>", "what runs the models (default: wasm)").choices(["wasm", "reference"]);
}

/** The flags that say what does the work. */
export function addWorkFlags(command: Command): Command {
  return command
    .option("--jobs <n>", "the number of threads (default: one for each core)", wholeNumber(1, mostJobs))
    .addOption(backendOption())
    .addOption(new Option("--executor <name>", "where the work is done (default: local)").choices(["local", "slurm"]));
}

export function addRunFlags(command: Command): Command {
  return addWorkFlags(addPlaceFlags(addScenarioFlags(command)));
}

export function optionsOf({ json: _, ...options }: Flags): ProjectOptions {
  return options;
}
