import type { Statement } from "../experiments/kind.js";
import type { Diagnostics } from "../language/diagnostics.js";
import type { ExpressionOf } from "../language/expression.js";
import { reportDuplicate } from "../language/model.js";
import type { Span } from "../language/source.js";
import { recordOf, series } from "../values/value.js";
import { locate } from "./files.js";
import { openSource, type ReadText } from "./reading.js";
import { readYaml } from "./yaml.js";

type Leaf = number | boolean | readonly number[];

interface Values {
  readonly [name: string]: Leaf | Values;
}

function leavesOf(values: Values, above: readonly string[] = []): { path: string[]; value: Leaf }[] {
  return Object.entries(values).flatMap(([key, value]) =>
    typeof value === "object" && !Array.isArray(value)
      ? leavesOf(value as Values, [...above, key])
      : [{ path: [...above, key], value: value as Leaf }],
  );
}

function nameOf(path: readonly string[]): string {
  const name = path[0] === "init" ? `init ${path.slice(1).join(".")}` : path.join(".");
  return name.normalize("NFC").replace(/,\s*/g, ", ");
}

/** `set "file.yaml"`, as one statement for each value, so that a wrong name or value is shown in the file. */
export function parameterFile(written: ExpressionOf<"text">, read: ReadText, diagnostics: Diagnostics): Statement[] {
  const { path, name } = locate(written.value, written.span.source);
  const file = diagnostics.attempt(written.span, () =>
    readYaml<Values>(openSource(path, name, read, "H206"), "parameters", diagnostics),
  );
  if (!file) return [];
  const { version: _, ...values } = file.content;
  const seen = new Map<string, Span>();
  const leaves = leavesOf(values);
  // A script that failed to write the file must not leave the model's own values to pass for its results.
  if (leaves.length === 0)
    diagnostics.report("H703", `${name} sets nothing.`, "Fill it, or remove this line.", written.span);
  return leaves.map((leaf) => {
    const text = nameOf(leaf.path);
    const span = file.spanOf(leaf.path, "key");
    const earlier = seen.get(text);
    if (earlier) reportDuplicate({ text, span }, { text, span: earlier }, diagnostics);
    seen.set(text, span);
    const value = recordOf(name, [[text, typeof leaf.value === "object" ? series(leaf.value) : Number(leaf.value)]]);
    return { kind: "setAll", value: { kind: "constant", value }, span };
  });
}
