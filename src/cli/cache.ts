import { type Command, InvalidArgumentError } from "commander";
import type { Amount, CacheSize, PruneOptions } from "../run/prune.js";
import { counted } from "../values/format.js";
import { examples, nonEmpty } from "./flags.js";
import { print, printJson } from "./print.js";

type CacheFlags = PruneOptions & { readonly json?: boolean };

const units = ["B", "kB", "MB", "GB", "TB"];

function bytesIn(text: string): number {
  const [, number, prefix] = /^(\d+(?:\.\d+)?) ?([kmgt]?)b?$/i.exec(text) ?? [];
  if (number === undefined) throw new InvalidArgumentError("Write a size like 500MB or 2GB.");
  return Number(`${number}e${3 * (prefix ? "kmgt".indexOf(prefix.toLowerCase()) + 1 : 0)}`);
}

function daysIn(text: string): number {
  if (/^\d+(?:\.\d+)?d?$/.test(text)) return Number.parseFloat(text);
  throw new InvalidArgumentError("Give a number of days.");
}

function inWords({ bytes, files }: Amount): string {
  const unit = Math.min(Math.floor((String(bytes).length - 1) / 3), units.length - 1);
  return `${Number(Number(`${bytes}e-${3 * unit}`).toPrecision(3))} ${units[unit]} in ${counted(files, "file")}`;
}

function describe(size: CacheSize): string {
  const parts = Object.entries(size.parts).filter(([, { files }]) => files > 0);
  return [`${size.folder}: ${inWords(size)}`, ...parts.map(([name, part]) => `  ${name}: ${inWords(part)}`)].join("\n");
}

export function addCacheCommand(program: Command): void {
  const cache = program
    .command("cache")
    .description("show the cache's size, or prune it")
    .addHelpText("after", examples("cache", "cache prune", "cache prune --max-size 2GB", "cache prune --all"));
  const withFlags = (command: Command) =>
    command
      .option("--cache <dir>", "the cache's folder (default: .hamlet)", nonEmpty)
      .option("--json", "print one JSON object");
  withFlags(cache.command("size", { isDefault: true }))
    .description("show what the cache holds")
    .action(async (flags: CacheFlags) => {
      const size = (await import("../run/prune.js")).cacheSize(flags);
      if (flags.json) printJson(size);
      else print(describe(size));
    });
  withFlags(cache.command("prune"))
    .description("remove what has not been used for 30 days, and only ever what Hamlet wrote")
    .option("--older-than <days>", "remove what has not been used for this long", daysIn)
    .option("--max-size <size>", "remove what was used longest ago, until this much is left", bytesIn)
    .option("--all", "remove everything")
    .option("--downloads", "let downloaded data go too")
    .action(async (flags: CacheFlags) => {
      const pruned = (await import("../run/prune.js")).pruneCache(flags);
      if (flags.json) printJson(pruned);
      else print(`Removed ${inWords(pruned.removed)}.\n${describe(pruned.left)}`);
    });
}
