import type { Identifier } from "../../language/expression.js";
import type { Parameters } from "../../language/signature.js";
import type { Span } from "../../language/source.js";
import { describeParameter } from "../reference.js";

/** A line of a scenario that gives a name its meaning. */
export interface Declared {
  readonly name: Identifier;
  /** The statement's kind, or `local` for an index, a generator's variable or a function's parameter. */
  readonly kind: string;
  readonly span: Span;
  /** The model, agent or experiment that it stands in. */
  readonly owner?: string;
  readonly description?: string;
}

/** What a name stands for in one scope. */
export interface Meaning {
  readonly name: string;
  readonly kind: string;
  /** None for what is built in. */
  readonly declarations?: readonly Declared[];
  /** Markdown. */
  readonly about?: () => string;
  /** What it may be, as far as that decides what can follow a dot. */
  readonly holds?: () => readonly Owner[];
}

export type Table = ReadonlyMap<string, Meaning>;

/** Something with members: an agent, a model, an experiment's results. */
export interface Owner {
  readonly members: () => Table;
  /** What an index gives, if not more of the same. */
  readonly element?: Owner;
  /** Its members are a file's columns, which the scenario does not name. */
  readonly isData?: true;
}

/** Whether a statement has its keyword in place of a name, as `switching` does. Only an equation starts with its name. */
export function isUnnamed({ kind, name, span }: { kind?: unknown; name: Identifier; span: Span }): boolean {
  return name.span.start === span.start && kind !== "definition" && kind !== "transition";
}

/** Whether a statement only adds to what another declares, as `init x` does. */
export function isSecondary({ kind }: { readonly kind?: unknown }): boolean {
  return kind === "start" || kind === "randomStart" || kind === "prior";
}

export function once<Result>(make: () => Result): () => Result {
  let made: { result: Result } | undefined;
  return () => {
    made ??= { result: make() };
    return made.result;
  };
}

/** Meanings of one name become one, so that `init x` and `x[t+1]` are the same `x`. */
export function tableOf(meanings: Iterable<Meaning>): Table {
  const table = new Map<string, Meaning>();
  for (const next of meanings) {
    const first = table.get(next.name);
    table.set(next.name, first ? merged(first, next) : next);
  }
  return table;
}

function merged(first: Meaning, next: Meaning): Meaning {
  return {
    ...first,
    declarations: [...new Set([...(first.declarations ?? []), ...(next.declarations ?? [])])],
    holds: () => [...new Set([...(first.holds?.() ?? []), ...(next.holds?.() ?? [])])],
  };
}

/** Several scopes as one, in which an earlier scope hides a later one's names. */
export function layered(...tables: readonly Table[]): Table {
  const all = new Map<string, Meaning>();
  for (const [name, meaning] of tables.flatMap((table) => [...table])) if (!all.has(name)) all.set(name, meaning);
  return all;
}

export function membersOf(owners: readonly Owner[]): Table {
  return owners.length === 1 ? owners[0].members() : tableOf(owners.flatMap(({ members }) => [...members().values()]));
}

export function declaredAs(declared: Declared, holds?: Meaning["holds"]): Meaning {
  return { name: declared.name.text, kind: declared.kind, declarations: [declared], holds };
}

export function local(name: Identifier, owners: readonly Owner[] = []): Meaning {
  return declaredAs({ name, kind: "local", span: name.span }, () => owners);
}

export function words(kind: string, names: Iterable<string>): Table {
  return tableOf(Array.from(names, (name) => ({ name, kind })));
}

export function optionsOf(parameters: Parameters): Table {
  return tableOf(
    Object.entries(parameters).map(([name, parameter]) => ({
      name,
      kind: "option",
      about: () => describeParameter(name, parameter),
    })),
  );
}
