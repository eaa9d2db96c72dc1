import {
  Alternation,
  Alternative,
  type IProduction,
  NonTerminal,
  Option,
  Repetition,
  type Rule,
  Terminal,
} from "chevrotain";
import { HamletParser } from "./parser.js";
import * as T from "./tokens.js";

let recorded: ReadonlyMap<string, Rule> | undefined;

/** The grammar as data, as the parser itself has recorded it. */
export function rules(): ReadonlyMap<string, Rule> {
  recorded ??= new Map(Object.entries(new HamletParser().getGAstProductions()));
  return recorded;
}

function firstWords([first, ...rest]: readonly IProduction[]): string[] {
  if (first instanceof Terminal)
    return Object.entries(T.keyword).flatMap(([word, type]) => (type === first.terminalType ? [word] : []));
  if (first instanceof Alternation) return first.definition.flatMap((each) => firstWords([each]));
  if (first instanceof Option || first instanceof Repetition)
    return [...firstWords(first.definition), ...firstWords(rest)];
  return first instanceof NonTerminal || first instanceof Alternative ? firstWords(first.definition) : [];
}

/** The keywords that a statement of this kind can start with. */
export function startingWords(rule: "declaration" | "member" | "clause" | "beliefClause" | "reportItem"): string[] {
  return [...new Set(firstWords(rules().get(rule)?.definition ?? []))];
}
