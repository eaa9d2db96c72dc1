import { join } from "node:path";
import { HamletError, type Problem } from "../../language/problem.js";
import type { IndexEntry } from "../../report/overview.js";
import type { Verdict } from "../../values/document.js";
import type { ScenarioResult } from "../options.js";
import { aboutFolder, differences, requireOwn, withManifest, writeFolder } from "../output.js";

// Each report's manifest holds its title and verdicts, so the index can be drawn again after any one of them has run.

export interface IndexResult {
  readonly folder: string;
  /** The files that "verify" found to differ. */
  readonly stale: readonly string[];
  readonly problem?: Problem;
}

const fieldsOf = (value: unknown): Record<string, unknown> => Object(value);

function isVerdict(value: unknown): value is Verdict {
  const { kind, holds, label, condition, evidence } = fieldsOf(value);
  const hasTexts = [label, condition, evidence].every((text) => typeof text === "string");
  return (kind === "check" || kind === "claim") && typeof holds === "boolean" && hasTexts;
}

function entryOnDisk(out: string, name: string): IndexEntry[] {
  const { title, verdicts } = fieldsOf(aboutFolder(join(out, name)));
  const isSound = typeof title === "string" && Array.isArray(verdicts) && verdicts.every(isVerdict);
  return isSound ? [{ name, title, verdicts }] : [];
}

/** The reports that the index in `out` lists, if there is one. */
export function listedReports(out: string): string[] | undefined {
  const { reports } = fieldsOf(aboutFolder(out));
  return Array.isArray(reports) ? reports.filter((name) => typeof name === "string" && !/[/\\]/.test(name)) : undefined;
}

/** Writes or verifies the page that lists those of `names` that have a report, among `results` or else on the disk. */
export async function updateIndex(
  out: string,
  names: readonly string[],
  results: readonly ScenarioResult[],
  write: true | "verify",
): Promise<IndexResult | undefined> {
  const entries = names.flatMap((name) => {
    const fresh = results.find(({ report }) => report?.name === name);
    return fresh?.report ? [{ name, title: fresh.report.title, verdicts: fresh.checks }] : entryOnDisk(out, name);
  });
  if (entries.length === 0) return undefined;
  const { renderIndex } = await import("../../report/overview.js");
  const files = withManifest(renderIndex(entries), { reports: entries.map(({ name }) => name) });
  const { changed } = differences(out, files);
  try {
    if (write === "verify") requireOwn(out, changed);
    else if (changed.length > 0) await writeFolder(out, files);
    return { folder: out, stale: write === "verify" ? changed.map((name) => join(out, name)) : [] };
  } catch (error) {
    if (!(error instanceof HamletError)) throw error;
    const message = `There is no index of the reports. ${error.message}`;
    return { folder: out, stale: [], problem: { ...error.problem, code: "H705", message } };
  }
}
