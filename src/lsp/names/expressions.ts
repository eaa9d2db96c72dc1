import { builtins } from "../../functions/index.js";
import { intrinsics } from "../../graph/lower/intrinsics.js";
import { namedConstants } from "../../graph/lower/names.js";
import { signatureOfFunction } from "../../language/arguments.js";
import type { Diagnostics } from "../../language/diagnostics.js";
import type { Expression, ExpressionOf, Identifier } from "../../language/expression.js";
import { childrenOf, type Node } from "../../language/format/tree.js";
import { laws } from "../../language/laws.js";
import { limits } from "../../language/limits.js";
import { parseTemplate } from "../../language/parse.js";
import { fail } from "../../language/problem.js";
import { processes } from "../../language/processes.js";
import type { Parameter, Signature } from "../../language/signature.js";
import type { Source } from "../../language/source.js";
import type { Head, MemberOf } from "../../language/syntax.js";
import type { Fn, Namespace } from "../../scenario/namespace.js";
import { choiceAsWritten, describeSignature } from "../reference.js";
import type { Links } from "./links.js";
import {
  declaredAs,
  local,
  type Meaning,
  membersOf,
  type Owner,
  once,
  optionsOf,
  type Table,
  tableOf,
  words,
} from "./meaning.js";

/** The names that come before the file's own. */
export interface Scope {
  readonly tables: readonly Table[];
  /** Set in a model, where only an agent has members. */
  readonly agents?: () => readonly Owner[];
}

export const outside: Scope = { tables: [] };

export function within(scope: Scope, table: Table): Scope {
  return { ...scope, tables: [table, ...scope.tables] };
}

type Signatures = ReadonlyMap<string, Signature & { readonly fields?: readonly string[] }>;

const constants = words("constant", namedConstants.keys());
const inModels: Signatures = new Map<string, Signature>([
  ...[...builtins].filter(([, { operation, formula }]) => operation ?? formula),
  ...intrinsics,
]);
const anywhere: Signatures = new Map([...laws, ...builtins]);
const callables = new Map<Signatures, Table>();

function tableOfSignatures(signatures: Signatures): Table {
  const table =
    callables.get(signatures) ??
    tableOf([...signatures].map(([name, each]) => ({ name, kind: "function", about: () => describeSignature(each) })));
  callables.set(signatures, table);
  return table;
}

/** Reads expressions: notes what each name stands for, and follows agents and results to what owns a member. */
export abstract class ExpressionReader {
  protected readonly called = new Set<Fn>();
  private readonly calls = new Map<string, readonly Owner[]>();
  private work = 0;
  private readonly ids = new Map<unknown, number>();
  private readonly functions = new Map<Source, Table>();

  constructor(
    readonly namespace: Namespace,
    readonly links: Links,
    readonly diagnostics: Diagnostics,
  ) {}

  abstract globals(source: Source): Table;

  /** What may follow a belief's name. */
  abstract believed(belief: MemberOf<"belief">): readonly Owner[];

  abstract belief(belief: MemberOf<"belief">, scope: Scope): void;

  read(e: Expression, scope: Scope, offers: readonly Table[] = []): readonly Owner[] {
    if (++this.work > limits.graphSize)
      fail("H105", "This is too large to follow.", "Give its parts names of their own.");
    switch (e.kind) {
      case "name": {
        const { source } = e.span;
        const tables = [...scope.tables, this.globals(source), constants];
        const functions = () => [this.functionsOf(source), tableOfSignatures(scope.agents ? inModels : builtins)];
        const name = { text: e.name, span: e.span };
        return this.links.resolve(name, tables, () => [...offers, ...tables, ...functions()])?.holds?.() ?? [];
      }
      case "member":
        return this.member(this.read(e.target, scope), e.name, scope);
      case "index": {
        const owners = this.read(e.target, scope);
        for (const index of e.indices) this.read(index, scope);
        if (!scope.agents && !owners.some(({ isData }) => isData)) this.suspect(e.indices);
        return owners.map((owner) => owner.element ?? owner);
      }
      case "call":
        return this.call(e, scope);
      case "text":
        if (!e.value.includes("{{")) return [];
        for (const part of parseTemplate(e, this.diagnostics)) if (typeof part !== "string") this.read(part, scope);
        return [];
      case "generator": {
        const variable = tableOf([local(e.variable, this.read(e.domain, scope))]);
        this.links.resolve(e.variable, [variable], () => []);
        if (e.filter) this.read(e.filter, within(scope, variable));
        return this.read(e.body, within(scope, variable));
      }
      case "list":
      case "if":
        return [...new Set(this.parts(e, scope))];
      default:
        this.parts(e, scope);
        return [];
    }
  }

  /** `body` with the indices of a line or a family, whose sets are read in `around`. */
  indexed({ indices }: Pick<Head, "indices">, around: Scope, body = around): Scope {
    const locals: Meaning[] = [];
    for (const { variable, domain } of indices)
      locals.push(local(variable, domain && this.read(domain, within(around, tableOf(locals)))));
    const table = tableOf(locals);
    for (const { variable } of indices) this.links.resolve(variable, [table], () => []);
    return within(body, table);
  }

  /** Reads the expressions in any node, apart from those in the fields `except`. */
  parts(node: object, scope: Scope, ...except: readonly string[]): Owner[] {
    const part = (child: Node) =>
      child.kind && child.span ? this.read(child as Expression, scope) : this.parts(child, scope);
    return childrenOf(node).flatMap(([field, child]) => (except.includes(field) ? [] : part(child)));
  }

  member(owners: readonly Owner[], name: Identifier, scope: Scope): readonly Owner[] {
    const meaning = this.links.resolve(name, [membersOf(owners.length > 0 ? owners : (scope.agents?.() ?? []))]);
    if (!meaning && !scope.agents && !owners.some(({ isData }) => isData)) this.links.at(name).doubtful = true;
    return meaning?.holds?.() ?? [];
  }

  /** An option's or an argument's value, which may be one of its choices without quotes. */
  value(e: Expression, parameter: Parameter | undefined, scope: Scope, offers: readonly Table[] = []) {
    const written = parameter?.kind === "boolean" ? ["true", "false"] : (parameter?.choices ?? []).map(choiceAsWritten);
    const choices = words("choice", written);
    if (e.kind !== "name" || !choices.has(e.name)) return this.read(e, scope, [choices, ...offers]);
    this.links.resolve({ text: e.name, span: e.span }, [choices]);
    return [];
  }

  /** `signatures` are what may be called here, where that is no function: the distributions, say. */
  call({ callee, args }: ExpressionOf<"call">, scope: Scope, signatures?: Signatures): readonly Owner[] {
    const { source } = callee.span;
    const fn = signatures ? undefined : this.namespace.functions(source).get(callee.text);
    const usable = signatures ?? (scope.agents ? inModels : builtins);
    const offered = [...(signatures ? [] : [this.functionsOf(source)]), tableOfSignatures(usable)];
    this.links.resolve(callee, [...offered, tableOfSignatures(anywhere)], () => offered);
    const builtin = fn ? undefined : (usable.get(callee.text) ?? anywhere.get(callee.text));
    const { parameters = {} } = builtin ?? (fn ? signatureOfFunction(callee.text, fn.parameters) : {});
    const declared = new Map(Object.entries(parameters));
    const unused = optionsOf(
      Object.fromEntries(
        [...declared].filter(([key, { repeated }]) => !repeated && !args.some(({ name }) => name?.text === key)),
      ),
    );
    const positional = [...declared].flatMap(([key, { named }]) => (named ? [] : key));
    const given = new Map<string | undefined, readonly Owner[]>();
    for (const { name, value } of args) {
      const key = name ? name.text : positional.shift();
      if (name && !name.quoted)
        this.links.resolve(name, [fn ? tableOf(fn.parameters.map((each) => local(each))) : optionsOf(parameters)]);
      const parameter = declared.get(key ?? "");
      // Such a start is a number, or this one word.
      const mayBeStationary = key === "start" && !!processes.get(builtin?.name ?? "")?.stationary;
      given.set(
        key,
        this.value(
          value,
          parameter && mayBeStationary ? { ...parameter, choices: ["stationary"] } : parameter,
          scope,
          name ? [] : [unused],
        ),
      );
    }
    if (fn) return this.apply(fn, given, scope);
    const isText = (name = "") => /label|title|caption|heading/.test(name);
    if (!scope.agents && [...given.values()].flat().some(({ isData }) => !isData))
      this.suspect(args.flatMap(({ name, value }) => (isText(name?.text) ? [] : value)));
    return builtin?.fields ? [{ members: once(() => words("field", builtin.fields ?? [])) }] : [];
  }

  /** A function is read again for each kind of argument, since `a.demand` in it names what it is given. */
  protected apply(fn: Fn, given: ReadonlyMap<string | undefined, readonly Owner[]>, { agents }: Scope) {
    const idOf = (thing: unknown) => this.ids.get(thing) ?? this.ids.set(thing, this.ids.size).size - 1;
    const owners = fn.parameters.map(({ text }) => given.get(text) ?? []);
    const key = JSON.stringify([idOf(fn), idOf(agents), owners.map((each) => each.map(idOf))]);
    const known = this.calls.get(key);
    if (known) return known;
    this.calls.set(key, []);
    this.called.add(fn);
    const parameters = tableOf(fn.parameters.map((name, i) => local(name, owners[i])));
    for (const name of fn.parameters) this.links.resolve(name, [parameters], () => []);
    const result = this.read(fn.body, { tables: [parameters], agents });
    this.calls.set(key, result);
    return result;
  }

  protected functionsOf(source: Source): Table {
    const table =
      this.functions.get(source) ?? tableOf([...this.namespace.functions(source).values()].map((fn) => declaredAs(fn)));
    this.functions.set(source, table);
    return table;
  }

  /** Text that may name a variable, as in `runs["p"]`. */
  private suspect(expressions: readonly Expression[]): void {
    for (const e of expressions.flatMap((each) => (each.kind === "list" ? each.items : each)))
      if (e.kind === "text" && !e.value.includes("{{")) this.links.at({ text: e.value, span: e.span }).doubtful = true;
  }
}
