/** The kinds of value that an argument or option can ask for. */
export type ParameterKind =
  | "number"
  /** A whole number. */
  | "integer"
  | "boolean"
  | "text"
  /** Numbers, some of which may be missing. One number counts as a series of one. */
  | "series"
  /** A series in which a missing value is an error. */
  | "sample"
  /** One number or a series of them, passed on as it came. */
  | "numeric"
  | "table"
  /** A model variable in every replicate of an experiment: `runs.p`. */
  | "paths"
  | "any";

export interface Parameter {
  readonly kind: ParameterKind;
  readonly about: string;
  readonly default?: number | string | boolean;
  readonly optional?: true;
  /** Must be written `name: value`. */
  readonly named?: true;
  /** Takes every further positional argument, and every one with a quoted name. */
  readonly repeated?: true;
  /** The texts that are allowed. */
  readonly choices?: readonly string[];
  /** The range of a number, or of every element; both ends are allowed. */
  readonly min?: number;
  readonly max?: number;
}

/** In positional order. */
export type Parameters = Readonly<Record<string, Parameter>>;

export type ResultKind = "number" | "series" | "numeric" | "text" | "table" | "record" | "chart" | "section" | "any";

/** What the checker and the manual know of a function, a distribution, a process or a switching rule. */
export interface Signature<P extends Parameters = Parameters> {
  readonly name: string;
  /** One or two sentences, with the method's author and year where it has one. */
  readonly about: string;
  readonly parameters: P;
}
