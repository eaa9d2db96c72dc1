import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fail } from "../../language/problem.js";
import { systemReason } from "../../language/system.js";
import { starterFiles } from "./starter.js";

export interface InitResult {
  readonly written: readonly string[];
  /** The files that were there already, and are as they were. */
  readonly kept: readonly string[];
}

/** What `hamlet init` does. It never overwrites. */
export function initProject(folder = "."): InitResult {
  const [written, kept]: string[][] = [[], []];
  for (const [name, content] of starterFiles()) {
    const path = join(folder, name);
    try {
      mkdirSync(dirname(path), { recursive: true });
      const exists = lstatSync(path, { throwIfNoEntry: false }) !== undefined;
      if (!exists) writeFileSync(path, content, { flag: "wx" });
      (exists ? kept : written).push(path);
    } catch (error) {
      fail("H702", `${path} cannot be written: ${systemReason(error)}.`, "Choose another folder.");
    }
  }
  return { written, kept };
}
