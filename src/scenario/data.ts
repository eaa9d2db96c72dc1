import { dirname } from "node:path";
import { dataOptions, type ReadOptions } from "../data/options.js";
import { checkLocation, type Source as Fetched, isAddress, type SourceRequest } from "../data/source.js";
import type { CheckContext } from "../experiments/kind.js";
import { bindOptions } from "../language/arguments.js";
import type { Expression } from "../language/expression.js";
import { fail, HamletError, placed } from "../language/problem.js";
import { comparisonOperators } from "../language/slips.js";
import type { Span } from "../language/source.js";
import type { DeclarationOf } from "../language/syntax.js";
import { mapParts } from "../language/walk.js";
import { coerce } from "../values/coerce.js";
import type { Provenance } from "../values/document.js";
import { argumentValues } from "../values/evaluate.js";
import { someTerm, type Term, type TermArgument } from "../values/term.js";
import { isKind, type Table } from "../values/value.js";
import { type Resolver, type Subject, subjectField } from "./resolve.js";

export interface DataSet {
  readonly name: string;
  readonly span: Span;
  readonly location: Term;
  readonly options: readonly TermArgument[];
  readonly where?: Term;
}

export interface DataServices {
  /** The user's own files, by the name of the data set that each replaces. */
  readonly replacements: ReadonlyMap<string, string>;
  fetch(request: Pick<SourceRequest, "location" | "baseFolder" | "sha256">): Promise<Fetched>;
}

/** In `where:`, a column is any name that the scenario does not declare, and a name or text that a comparison starts with. */
function resolveWhere(condition: Expression, resolver: Resolver): Term {
  const columns = new Set<Span>();
  const isFree = (part: Expression) =>
    part.kind === "name" && !resolver.namespace.find({ text: part.name, span: part.span });
  const mark = (part: Expression): Expression => {
    if (part.kind !== "binary" || !comparisonOperators.includes(part.operator) || isFree(part.right))
      return mapParts(part, mark);
    const { left } = part;
    columns.add(left.span);
    return { ...part, left: left.kind === "text" ? { kind: "name", name: left.value, span: left.span } : left };
  };
  const subject: Subject = {
    names: [],
    isRun: false,
    find: (name) =>
      columns.has(name.span) || !resolver.namespace.find(name) ? subjectField(name.text, name.span) : undefined,
  };
  return resolver.whole(mark(condition), { subject });
}

export function resolveData(
  { name, location, options }: DeclarationOf<"data">,
  resolver: Resolver,
): DataSet | undefined {
  const bound = bindOptions(
    { name: name.text, about: "", parameters: dataOptions },
    options,
    name.span,
    resolver.diagnostics,
  );
  const where = bound?.find(({ parameter }) => parameter === "where");
  const place = resolver.whole(location);
  if (!bound) return undefined;
  const rest = resolver.arguments(bound.filter((option) => option !== where));
  return {
    name: name.text,
    span: location.span,
    location: place,
    options: rest,
    where: where && resolveWhere(where.value, resolver),
  };
}

/** A bare word that a column of text is compared with, and that is no column itself, was meant as text. */
function requireQuotes(where: Term, table: Table, context: CheckContext): void {
  const columnOf = (term: Term) =>
    term.kind === "access" && term.target.kind === "subject" && "name" in term.steps[0]
      ? term.steps[0].name
      : undefined;
  const read = (term: Term) => {
    try {
      return context.evaluate(term, table);
    } catch (error) {
      if (error instanceof HamletError) return undefined;
      throw error;
    }
  };
  someTerm(where, (part) => {
    if (part.kind !== "operation" || (part.operation !== "equal" && part.operation !== "notEqual")) return false;
    const [column, word] = part.args.map(columnOf);
    if (!column || !word || !isKind(read(part.args[0]), "texts") || read(part.args[1]) !== undefined) return false;
    const help = `Text stands in quotes: \`${column} ${part.operation === "equal" ? "==" : "!="} "${word}"\`.`;
    return fail("H606", `${table.origin ?? "The table"} has no column "${word}".`, help, part.args[1].span);
  });
}

function rowsWhere(where: Term, table: Table, context: CheckContext): Float64Array {
  requireQuotes(where, table, context);
  const holds = context.evaluate(where, table);
  if (isKind(holds, "series")) return holds.values;
  return fail(
    "H601",
    "`where` must be a condition on the columns.",
    'Write it like `where: Country == "Japan"`.',
    where.span,
  );
}

/** Where the data are and how to read them. */
export function requestOf({ name, span, location, options, where }: DataSet, context: CheckContext) {
  const given = argumentValues(name, dataOptions, options, (term) => context.evaluate(term));
  try {
    const place = coerce(
      context.evaluate(location),
      { kind: "text", about: "a path" },
      "What follows `from`",
    ) as string;
    checkLocation(place, given.sha256);
    const read: ReadOptions = { ...given, where: where && ((table) => rowsWhere(where, table, context)) };
    return { location: place, options: read };
  } catch (error) {
    throw placed(error, span);
  }
}

export async function loadData(data: DataSet, context: CheckContext, services: DataServices) {
  const { name, span } = data;
  const { location, options } = requestOf(data, context);
  const own = services.replacements.get(name);
  const request =
    own === undefined
      ? { location, baseFolder: dirname(span.source.path), sha256: options.sha256 }
      : { location: own, baseFolder: process.cwd() };
  const [fetched, { readTable }] = await Promise.all([services.fetch(request), import("../data/index.js")]);
  const { table, warnings } = await readTable(fetched.bytes, fetched.name, options);
  for (const warning of warnings) context.report({ ...warning, span: warning.span ?? span });
  // An address may hold a key after its `?`, and a report is for publishing.
  const source = isAddress(request.location) ? request.location.replace(/[?#].*/s, "") : fetched.name;
  return { table, provenance: { name, source, sha256: fetched.sha256 } satisfies Provenance["data"][number] };
}
