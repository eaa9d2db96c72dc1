import type { ResultKind } from "../language/signature.js";

/** What is known of a value before anything runs. */
export type Shape = { readonly kind: Exclude<ResultKind, "record"> | "model" | "paths" } | RecordShape;

export interface RecordShape {
  readonly kind: "record";
  /** For messages: "the simulation `runs`". */
  readonly description: string;
  /** By name without indices; a name may hold dots. */
  readonly fields: ReadonlyMap<string, Shape>;
  /** The shape of `runs[1]`. */
  readonly element?: Shape;
}

export const anyShape: Shape = { kind: "any" };

/** Fields that all have one shape. */
export function fieldsOf(names: Iterable<string>, shape: Shape = anyShape): [string, Shape][] {
  return Array.from(names, (name) => [name, shape]);
}

export function recordShape(
  description: string,
  fields: Iterable<readonly [string, Shape]>,
  element?: Shape,
): RecordShape {
  return { kind: "record", description, fields: new Map(fields), element };
}
