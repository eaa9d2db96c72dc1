import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, resolve } from "node:path";
import { decodeSource } from "../data/text.js";
import type { Diagnostics } from "../language/diagnostics.js";
import type { ExpressionOf } from "../language/expression.js";
import { limits } from "../language/limits.js";
import { parse } from "../language/parse.js";
import { fail } from "../language/problem.js";
import type { Source } from "../language/source.js";
import { didYouMean, listed } from "../language/suggest.js";
import type { SyntaxTree } from "../language/syntax.js";
import { systemReason } from "../language/system.js";
import { packageRoot } from "./installation.js";

/** One parsed file, and the files that it uses. */
export interface Unit extends SyntaxTree {
  readonly uses: Unit[];
}

/** Gives the text of a scenario or parameter file. An editor has its own, for files that are not saved. */
export type ReadText = (path: string) => string;

const shippedModels = join(packageRoot, "scenarios", "models");

/** A regular file's bytes. A device or a pipe could be read for ever. */
export function readSourceBytes(path: string): Uint8Array {
  const status = statSync(path);
  if (!status.isFile() && !status.isDirectory())
    fail("H702", `${basename(path)} is a device, pipe or socket.`, "Give the path of an ordinary file.");
  if (status.size > 4 * limits.sourceLength)
    fail(
      "H105",
      `${basename(path)} is longer than ${limits.sourceLength} characters.`,
      "Keep data in a file of its own and read it with `data`.",
    );
  return readFileSync(path);
}

export const readText: ReadText = (path) => decodeSource(readSourceBytes(path));

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** The file at `path`, under the name that messages give it. */
export function openSource(path: string, name: string, read: ReadText, code: "H206" | "H702"): Source {
  try {
    return { name, path, text: read(path) };
  } catch (error) {
    const otherwise = code === "H206" ? "A path is relative to the file that it stands in." : "Check the path.";
    const others = namesIn(dirname(path)).filter((other) => other !== basename(path));
    return fail(code, `${name} cannot be read: ${systemReason(error)}.`, didYouMean(basename(path), others, otherwise));
  }
}

/** Where a path that is written in `from` leads, and what to call it. A scenario from Windows runs elsewhere too. */
export function locate(written: string, from: Source): { path: string; name: string } {
  const relative = written.replaceAll("\\", "/");
  return {
    path: resolve(dirname(from.path), relative),
    name: isAbsolute(relative) ? relative : join(dirname(from.name), relative),
  };
}

function locateUsed({ value, span }: ExpressionOf<"text">): { path: string; name: string } {
  if (!value.startsWith("hamlet:")) return locate(value, span.source);
  const names = namesIn(shippedModels).flatMap((file) =>
    file.endsWith(".ham") ? [`hamlet:${file.slice(0, -4)}`] : [],
  );
  if (!names.includes(value))
    fail(
      "H206",
      `No model file "${value}" ships with Hamlet.`,
      didYouMean(value, names, `There are ${listed(names)}.`),
    );
  return { path: join(shippedModels, `${value.slice("hamlet:".length)}.ham`), name: value };
}

function identity(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return path;
  }
}

/** The scenario's own file first, then every file that it uses, each once. */
export function loadUnits(source: Source, read: ReadText, diagnostics: Diagnostics): Unit[] {
  const units = new Map<string, Unit>();
  const open: Unit[] = [];

  function use(written: ExpressionOf<"text">): Unit {
    const { path, name } = locateUsed(written);
    const known = units.get(identity(path));
    if (known && open.includes(known)) {
      const loop = [...open.slice(open.indexOf(known)), known].map((unit) => unit.source.name).join(" → ");
      fail("H204", `These files use each other: ${loop}.`, "Move what they share to a third file.");
    }
    if (!known && open.length > limits.importDepth)
      fail("H105", `Files use files more than ${limits.importDepth} deep.`, "Use them from the scenario itself.");
    return known ?? load(openSource(path, name, read, "H206"));
  }

  function load(next: Source): Unit {
    const unit: Unit = { ...parse(next, diagnostics), uses: [] };
    units.set(identity(next.path), unit);
    open.push(unit);
    for (const declaration of unit.declarations)
      if (declaration.kind === "use")
        diagnostics.attempt(declaration.path.span, () => unit.uses.push(use(declaration.path)));
    open.pop();
    return unit;
  }

  load(source);
  return [...units.values()];
}
