import { Argument, type Command, InvalidArgumentError } from "commander";
import { fail } from "../language/problem.js";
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
  program
    .command("cache")
    .description("show the cache's size, or prune what has not been used for 30 days")
    .addArgument(new Argument("[action]").choices(["size", "prune"]).default("size"))
    .option("--older-than <days>", "prune what has not been used for this long", daysIn)
    .option("--max-size <size>", "prune what was used longest ago, until this much is left", bytesIn)
    .option("--all", "prune everything that Hamlet computed")
    .option("--downloads", "let downloaded data be pruned too")
    .option("--cache <dir>", "the cache's folder (default: .hamlet, beside hamlet.yaml)", nonEmpty)
    .option("--json", "print one JSON object")
    .addHelpText("after", examples("cache", "cache prune", "cache prune --max-size 2GB", "cache prune --all"))
    .action(async (action: string, { json, cache, ...rules }: CacheFlags) => {
      if (action === "size" && Object.keys(rules).length > 0)
        fail("H701", "These flags say what to prune.", "Write `hamlet cache prune` before them.");
      const { cacheSize, pruneCache } = await import("../run/prune.js");
      const result = action === "prune" ? pruneCache({ cache, ...rules }) : cacheSize({ cache });
      if (json) printJson(result);
      else
        print("removed" in result ? `Removed ${inWords(result.removed)}.\n${describe(result.left)}` : describe(result));
    });
}
