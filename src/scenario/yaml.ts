import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import type { ErrorObject, ValidateFunction } from "ajv";
import type { Document, YAMLError } from "yaml";
import type { Diagnostics } from "../language/diagnostics.js";
import type { Source, Span } from "../language/source.js";
import { didYouMean, listed } from "../language/suggest.js";
import { packageRoot } from "./installation.js";

export type SchemaName = "hamlet" | "parameters";
export type KeyPath = readonly (string | number)[];

export interface YamlFile<Content> {
  readonly content: Content;
  /** The place of a key or its value, or else of the nearest that holds it. */
  spanOf(path: KeyPath, part: "key" | "value"): Span;
}

// Checking is synchronous, and most scenarios need neither package.
const load = createRequire(import.meta.url);
const yaml = () => load("yaml") as typeof import("yaml");
const validators = new Map<SchemaName, ValidateFunction>();

function validatorOf(name: SchemaName): ValidateFunction {
  const { Ajv } = load("ajv") as typeof import("ajv");
  const schema = () => JSON.parse(readFileSync(join(packageRoot, "schema", `${name}.schema.json`), "utf8"));
  const options = { allErrors: true, verbose: true, allowUnionTypes: true, validateSchema: false, meta: false };
  const validate = validators.get(name) ?? new Ajv(options).compile(schema());
  validators.set(name, validate);
  return validate;
}

function spanIn(document: Document, source: Source, path: KeyPath, part: "key" | "value"): Span {
  const { isMap, isNode, isSeq } = yaml();
  let [key, value]: unknown[] = [undefined, document.contents];
  for (const step of path) {
    const pair = isMap(value) ? value.items.find((item) => String(item.key) === String(step)) : undefined;
    if (pair) [key, value] = [pair.key, pair.value];
    else if (isSeq(value)) [key, value] = [undefined, value.items[Number(step)]];
    else break;
  }
  const ranges = (part === "key" ? [key, value] : [value, key]).map((node) => (isNode(node) ? node.range : undefined));
  const [start, end] = ranges.find((range) => range && range[1] > range[0]) ?? [0, 0];
  return { source, start, end };
}

const syntaxHelp = new Map([
  ["TAB_AS_INDENT", "Indent with spaces, not tabs."],
  ["DUPLICATE_KEY", "Keep one of the two."],
  ["BAD_DQ_ESCAPE", "Write a path with `/`, or put it in single quotes."],
  ["MULTIPLE_DOCS", "Remove the `---` and join the parts."],
]);

function reportSyntax({ code, message, pos }: YAMLError, source: Source, diagnostics: Diagnostics): void {
  const reason =
    code === "MULTIPLE_DOCS" ? "it holds several documents" : message.replace(/^\w/, (c) => c.toLowerCase());
  const isTabbed = /^ *\t/m.test(source.text) && code !== "DUPLICATE_KEY";
  const help =
    syntaxHelp.get(isTabbed ? "TAB_AS_INDENT" : code) ??
    "Write `name: value`, with a space after the colon, and indent evenly.";
  diagnostics.report("H703", `This is not valid YAML: ${reason}.`, help, { source, start: pos[0], end: pos[1] });
}

function helpFor(found: unknown, path: KeyPath): string {
  if (path.at(-1) === "version" && typeof found === "number" && found > 1) return "Install a later release of Hamlet.";
  if (found === null) return "Give it a value, or remove the line.";
  if (typeof found === "string" && /^[-+−]?\s?[\d.][\d\s.,_'’eE+−-]*%?$/.test(found.trim()))
    return "Write a number with a decimal point and no quotes or separators, like -1234.5 or 1e-3.";
  return "Change it, or remove the line.";
}

function reportFault(fault: ErrorObject, file: YamlFile<unknown>, name: string, diagnostics: Diagnostics): void {
  const { keyword, instancePath, params, parentSchema, data } = fault;
  const path = instancePath
    .split("/")
    .slice(1)
    .map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  if (keyword === "additionalProperties") {
    const key: string = params.additionalProperty;
    const known = Object.keys(parentSchema?.properties ?? {});
    const help = didYouMean(key, known, `The settings here are ${listed(known)}.`);
    diagnostics.report("H703", `There is no setting \`${key}\`.`, help, file.spanOf([...path, key], "key"));
  } else if (keyword !== "if") {
    const isItem = /^\d+$/.test(path.at(-1) ?? "");
    const label = `\`${(isItem ? path.slice(0, -1) : path).join(".")}\``;
    const subject = path.length === 0 ? `${name} must hold` : `${isItem ? `An item of ${label}` : label} must be`;
    diagnostics.report("H703", `${subject} ${parentSchema?.title}.`, helpFor(data, path), file.spanOf(path, "value"));
  }
}

/** A YAML file that meets its schema, or nothing once all its faults are reported. */
export function readYaml<Content>(
  source: Source,
  schema: SchemaName,
  diagnostics: Diagnostics,
): YamlFile<Content> | undefined {
  const { parseDocument, visit } = yaml();
  const errorsBefore = diagnostics.errorCount;
  // Text from a web page or a word processor has no-break spaces, which YAML would take for part of a name.
  const text = source.text.replace(/[\u00a0\u202f]/g, " ");
  const document = parseDocument(text, { prettyErrors: false, stringKeys: true, merge: true, logLevel: "error" });
  // After one slip of indentation, the parser's further complaints are its echoes.
  const errors = [...document.errors, ...document.warnings].sort((a, b) => a.pos[0] - b.pos[0]);
  for (const error of errors.filter(({ code }, i) => i === 0 || code === "DUPLICATE_KEY"))
    reportSyntax(error, source, diagnostics);
  visit(document, {
    Alias(_, alias, ancestors) {
      const target = alias.resolve(document);
      if (target && !ancestors.includes(target)) return;
      const [start, end] = alias.range ?? [0, 0];
      const help = 'YAML reads a leading `*` as a reference. Put a pattern in quotes: "*.ham".';
      diagnostics.report("H703", `\`*${alias.source}\` refers to nothing before it.`, help, { source, start, end });
    },
  });
  if (diagnostics.errorCount > errorsBefore) return undefined;
  const spanOf = (path: KeyPath, part: "key" | "value") => spanIn(document, source, path, part);
  let file: YamlFile<Content>;
  try {
    file = { content: document.toJS() ?? {}, spanOf };
  } catch {
    const message = "The references in this file cannot be followed, or are too many.";
    diagnostics.report("H703", message, "Write the values out.", spanOf([], "value"));
    return undefined;
  }
  const validate = validatorOf(schema);
  if (validate(file.content)) return file;
  for (const fault of validate.errors ?? []) reportFault(fault, file, basename(source.path), diagnostics);
  return undefined;
}
