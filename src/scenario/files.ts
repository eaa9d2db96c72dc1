import { realpathSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { Diagnostics } from "../language/diagnostics.js";
import type { ExpressionOf } from "../language/expression.js";
import { limits } from "../language/limits.js";
import { parse } from "../language/parse.js";
import { fail } from "../language/problem.js";
import type { Source } from "../language/source.js";
import { cyclePath, didYouMean, listed } from "../language/suggest.js";
import type { SyntaxTree } from "../language/syntax.js";
import { packageRoot } from "./installation.js";
import { namesIn, openSource, type ReadText } from "./reading.js";

/** One parsed file, and the files that it uses. */
export interface Unit extends SyntaxTree {
  readonly uses: Unit[];
  /** For the parameter files that it names. */
  readonly read: ReadText;
}

const shippedModels = join(packageRoot, "scenarios", "models");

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
      const loop = cyclePath(open, known, (unit) => unit.source.name);
      fail("H204", `These files use each other: ${loop}.`, "Move what they share to a third file.");
    }
    if (!known && open.length > limits.importDepth)
      fail("H105", `Files use files more than ${limits.importDepth} deep.`, "Use them from the scenario itself.");
    return known ?? load(openSource(path, name, read, "H206"));
  }

  function load(next: Source): Unit {
    const unit: Unit = { ...parse(next, diagnostics), uses: [], read };
    const surplus = unit.declarations.filter((declaration) => "name" in declaration).at(limits.declarations);
    if (surplus) {
      const message = `This file has more than ${limits.declarations} declarations.`;
      diagnostics.report("H105", message, "Use lists and sweeps in place of many like lines.", surplus.name.span);
    }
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
