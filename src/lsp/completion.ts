import { tokenMatcher } from "chevrotain";
import { type CompletionItem, CompletionItemKind as Kind } from "vscode-languageserver";
import { tokenize } from "../../grammar/lexer.js";
import { startingWords } from "../../grammar/rules.js";
import * as T from "../../grammar/tokens.js";
import { nodesOf } from "../language/format/tree.js";
import { describeMeaning } from "./hover.js";
import { linksOf } from "./names/index.js";
import { type Meaning, words } from "./names/meaning.js";
import type { Cursor } from "./navigation.js";
import { readerOf } from "./paths.js";
import { unitsOf } from "./recovery.js";
import { rangeOf } from "./workspace.js";

/** Stands in for the word that is being typed. What it could have meant is what is offered. */
const probe = "ʘʘ";

const kinds = new Map<string, Kind>([
  ["keyword", Kind.Keyword],
  ["option", Kind.Property],
  ["choice", Kind.EnumMember],
  ["function", Kind.Function],
  ["fn", Kind.Function],
  ["field", Kind.Field],
  ["measure", Kind.Field],
  ["param", Kind.Constant],
  ["constant", Kind.Constant],
  ["model", Kind.Class],
  ["role", Kind.Interface],
  ["agent", Kind.Module],
  ["experiment", Kind.Struct],
  ["data", Kind.Struct],
  ["scheduled", Kind.Event],
]);

/** What a statement that breaks off at the cursor may still lack. */
const endings = [
  "",
  ",",
  " = 0",
  ": 0",
  "()",
  " {}",
  "..0 {}",
  " else 0",
  " then 0 else 0",
  " +- 0",
  " to 0",
  " such that 0 = 0",
];

/** What closes the brackets that a line leaves open. */
function closersOf(line: string): string {
  const open: string[] = [];
  for (const character of line.replace(/"[^"]*"/g, ""))
    if (character === "(" || character === "[") open.push(character === "(" ? ")" : "]");
    else if (character === ")" || character === "]") open.pop();
  return open.reverse().join("");
}

/** Ways to go on after the cursor so that its statement parses, those that keep the most text first. */
function continuations(before: string, after: string, inText: boolean): string[] {
  const line = before.slice(Math.max(before.lastIndexOf("\n") + 1, inText ? before.lastIndexOf("{{") : 0));
  const closers = closersOf(line);
  if (inText) return [after, closers + after, `${closers} }}${after}`];
  const rest = /^[^\n#{}]*/.exec(after)?.[0] ?? "";
  const below = after.slice(rest.length);
  const shortened = endings.flatMap((ending) => [closers + ending + below, ending + closers + below]);
  const unfinished = [")", "]", ")]", "))"].map((further) => closers + further + below);
  return [
    ...new Set([
      after,
      rest + closersOf(line + rest) + below,
      ...endings.map((ending) => ending + after),
      ...shortened,
      ...unfinished,
    ]),
  ];
}

function meaningsAt({ workspace, source }: Cursor, start: number, end: number): Meaning[] {
  const [before, after] = [source.text.slice(0, start), source.text.slice(end)];
  const { tokens, comments } = tokenize({ source, start: 0, end: source.text.length });
  if (comments.some(({ startOffset, image }) => startOffset < start && start <= startOffset + image.length)) return [];
  const earlier = tokens.filter(({ startOffset }) => startOffset < start);
  const last = earlier.at(-1);
  const inText = !!last && tokenMatcher(last, T.Text) && start < last.startOffset + last.image.length;
  if (inText && before.lastIndexOf("{{") <= Math.max(before.lastIndexOf("}}"), last.startOffset)) return [];
  const count = (type: unknown) => earlier.filter(({ tokenType }) => tokenType === type).length;
  const startsDeclaration = !last || (last.tokenType === T.Newline && earlier.at(-2)?.tokenType !== T.Colon);
  if (startsDeclaration && count(T.OpenBrace) <= count(T.CloseBrace))
    return [...words("keyword", startingWords("declaration")).values()];
  const read = readerOf(workspace.unsaved());
  // `set x` parses as it stands, but is more often the start of `set x = 1` than of `set fit.params`.
  const isSet = /(^|[\s{,])set\s+[\p{L}\d_.[\]]*$/u.test(before.slice(-200)) && /^[ \t]*($|[\n}#])/.test(after);
  const found: Meaning[] = [];
  for (const continuation of [...(isSet ? [` = 0${after}`] : []), ...continuations(before, after, inText)]) {
    const { units } = unitsOf({ ...source, text: before + probe + continuation }, read);
    const isRead =
      inText || nodesOf(units[0].declarations).some(([, { name, text }]) => name === probe || text === probe);
    const occurrence = isRead ? linksOf(units).find(source.path, start + 1) : undefined;
    if (occurrence?.text !== probe) continue;
    found.push(...occurrence.offers.flatMap((offer) => offer().flatMap((table) => [...table.values()])));
    if (!isSet || continuation === after) break;
  }
  return found;
}

export function completionsAt(cursor: Cursor): CompletionItem[] {
  const { source, offset } = cursor;
  const typed = /[\p{L}\p{Nd}\p{M}_₀-₉]*$/u.exec(source.text.slice(Math.max(0, offset - 200), offset))?.[0] ?? "";
  const [start, rest] = [offset - typed.length, /^[\p{L}\p{Nd}\p{M}_₀-₉]*/u.exec(source.text.slice(offset))?.[0] ?? ""];
  if (/^\d/.test(typed)) return [];
  const range = rangeOf({ source, start, end: offset });
  const hasColon = /^\s*:/.test(source.text.slice(offset + rest.length));
  const items = new Map<string, CompletionItem>();
  for (const meaning of meaningsAt(cursor, start, offset + rest.length)) {
    const { name } = meaning;
    const kind = kinds.get(meaning.kind) ?? Kind.Variable;
    // Functions and options have namespaces of their own.
    const key = `${name} ${kind === Kind.Function || kind === Kind.Property ? kind : ""}`;
    if (name === probe || items.has(key)) continue;
    const about = describeMeaning(meaning);
    items.set(key, {
      label: kind === Kind.Property ? `${name}:` : name,
      kind,
      sortText: String(items.size).padStart(5, "0"),
      documentation: about === undefined ? undefined : { kind: "markdown", value: about },
      textEdit: { range, newText: kind === Kind.Property && !hasColon ? `${name}: ` : name },
    });
  }
  return [...items.values()];
}
