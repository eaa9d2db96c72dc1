import type { Reduction } from "../../engine/index.js";
import { builtins } from "../../functions/index.js";
import { GraphBuilder } from "../../graph/builder.js";
import type { NodeId } from "../../graph/graph.js";
import { reductionNames } from "../../language/expression.js";
import { fail } from "../../language/problem.js";
import { didYouMean } from "../../language/suggest.js";
import { patternOf } from "../../language/walk.js";
import { type Operation, operationArity } from "../../math/operations.js";
import { tailCount } from "../../stats/tail.js";
import { appendStep, type ValueStep } from "../../values/access.js";
import { constantTerm, mapTerm, type Term, type TermOf } from "../../values/term.js";
import { describe, isKind, type Value } from "../../values/value.js";
import { liveIn, type Runnable } from "../runnable.js";
import { lyapunovTerm, readsEquations } from "./derived.js";

/** A series that the kernel can compute: a node's values, without the first `skip`. */
export interface Path {
  readonly node: NodeId;
  readonly skip: number;
}

interface Pointwise {
  readonly node: NodeId;
  /** Absent for one number. */
  readonly skip?: number;
  /** It may be non-finite where the evaluator has a missing value, so nothing that could hide that may read it. */
  readonly risky: boolean;
}

/** These carry a non-finite operand into their result. */
const revealing = new Set<Operation>(["add", "subtract", "multiply", "negate", "abs"]);
const partial = new Set<Operation>(["divide", "power", "sqrt", "exp", "expm1", "log", "log1p"]);

const neutrals = new Map([
  ["sum", 0],
  ["min", Infinity],
  ["max", -Infinity],
]);

const argumentOf = (call: TermOf<"call">, name: string) => call.args.find(({ parameter }) => parameter === name)?.term;
const knownValue = (term: Term | undefined) => (term?.kind === "constant" ? term.value : undefined);

/** Moves as much of a measure as it can into the kernel, without changing a bit of its value. */
export class Fusion {
  readonly builder: GraphBuilder;
  readonly paths: Path[] = [];
  readonly reductions: Reduction[] = [];
  /** The variables that the measures read. */
  readonly read = new Set<NodeId>();
  /** Where a run can stop early, whether it is still going. */
  readonly live?: NodeId;
  private readonly held = new Map<NodeId, NodeId>();
  private readonly places = new Map<string, Term>();
  private readonly delays = new Map<string, NodeId>();

  constructor(
    readonly runnable: Runnable,
    /** The number of values in a path. */
    readonly length: number,
    readonly burn: number,
  ) {
    this.builder = new GraphBuilder(runnable.graph);
    this.live = liveIn(this.builder, runnable);
    if (runnable.stop !== undefined) this.read.add(runnable.stop);
  }

  /** A local that stands for a reduction's number. */
  reduce(reduction: Reduction): Term {
    return this.local("reduction", this.reductions, { ...reduction, node: this.whileLive(reduction) });
  }

  /** The number of values in a path that lacks its first `skip`. */
  count(skip: number): Term {
    if (this.live === undefined) return constantTerm(this.length - skip);
    return this.reduce({ kind: "sum", node: this.builder.constant(1), skip });
  }

  /** A reduction's node, with what leaves its result alone in the steps after the run has stopped. */
  private whileLive({ kind, node }: Reduction): NodeId {
    const { builder, live, held } = this;
    if (live === undefined) return node;
    if (kind !== "last") return builder.apply("select", live, node, builder.constant(neutrals.get(kind) ?? Number.NaN));
    const known = held.get(node);
    if (known !== undefined) return known;
    const memory = builder.memory("last", builder.constant(0));
    const last = builder.apply("select", live, node, builder.past(memory));
    builder.remember(memory, last);
    held.set(node, last);
    return last;
  }

  /** `first_time`, as the least `t` at which its condition holds. */
  private passage(call: TermOf<"call">): Term | undefined {
    const holds = this.pointwise(argumentOf(call, "condition") as Term);
    if (holds?.skip === undefined || holds.risky) return undefined;
    const { builder } = this;
    const otherwise = argumentOf(call, "otherwise");
    const never = otherwise ? Number.MAX_VALUE : Infinity;
    const node = builder.apply("select", holds.node, builder.time(), builder.constant(never));
    const time = this.reduce({ kind: "min", node, skip: holds.skip });
    if (!otherwise) return time;
    const came: Term = { kind: "operation", operation: "less", args: [time, constantTerm(never)] };
    return { kind: "if", args: [came, time, this.fuse(otherwise)] };
  }

  /** A local that stands for a path's series. */
  record(path: Path): Term {
    return this.local("path", this.paths, path);
  }

  /** `term` with the kernel's results in place of the run. */
  fuse(term: Term): Term {
    if (term.kind === "constant") return this.portable(term);
    if (term.kind === "call" && readsEquations(term.name)) return lyapunovTerm(this, this.subjectOf(term), term.span);
    if (term.kind === "call") this.requireUnpooled(term);
    const reduced = term.kind === "call" ? this.reduced(term) : undefined;
    if (reduced) return reduced;
    const whole = this.pointwise(term);
    if (whole && !whole.risky) return this.termFor(whole);
    if (term.kind !== "access" || term.target.kind !== "subject") return mapTerm(term, (part) => this.fuse(part));
    const { found, used } = this.named(term);
    const rest = { ...term, target: constantTerm(0), steps: term.steps.slice(used) };
    return { ...(mapTerm(rest, (part) => this.fuse(part)) as typeof rest), target: this.termFor(found) };
  }

  /** In a model these words reduce over agents in each step. On a list of paths they would reduce over time as well. */
  private requireUnpooled({ name, args, span }: TermOf<"call">): void {
    if (!reductionNames.includes(name)) return;
    const isPath = (item: Term) => this.pointwise(item)?.skip !== undefined;
    if (args.some(({ term }) => term.kind === "list" && term.args.length > 1 && term.args.every(isPath)))
      fail(
        "H207",
        `In a measure each of these is a whole path, so \`${name}\` would run over time as well as over them.`,
        `For a value at each step, write it as a variable of the model. For one number, reduce each path first, as in \`${name}(last(a.x) for a in agents)\`.`,
        span,
      );
  }

  /** The variable that a call on the model's equations is about, if it names one. */
  private subjectOf(call: TermOf<"call">): NodeId | undefined {
    const given = argumentOf(call, "x");
    const found = given?.kind === "access" ? this.pointwise(given) : undefined;
    if (given && found?.skip === undefined)
      fail(
        "H601",
        `\`${call.name}\` takes one of the model's variables, or nothing.`,
        `Write \`${call.name}()\`.`,
        call.span,
      );
    return found?.node;
  }

  private termFor({ node, skip }: Pointwise): Term {
    return skip === undefined ? this.reduce({ kind: "first", node, skip: 0 }) : this.record({ node, skip });
  }

  private local<Item>(kind: string, list: Item[], item: Item): Term {
    const key = JSON.stringify(item);
    const term = this.places.get(key) ?? { kind: "local", name: `${kind} ${list.push(item) - 1}` };
    this.places.set(key, term);
    return term;
  }

  private portable(term: TermOf<"constant">): Term {
    const { value, span } = term;
    if (typeof value !== "object" || ["series", "texts", "dates"].includes(value.kind)) return term;
    return fail("H207", `A measure cannot take ${describe(value)}.`, "Give it numbers, text or series.", span);
  }

  /** The variable or parameter that the longest run of known steps spells. */
  private named({ steps, span }: TermOf<"access">): { found: Pointwise; used: number } {
    const { variables, parameters } = this.runnable;
    const names: string[] = [];
    for (const step of steps) {
      const indices = "name" in step ? [] : step.indices.map(knownValue);
      const known: ValueStep = "name" in step ? step : { indices: indices as Value[] };
      const name = indices.includes(undefined) ? undefined : appendStep(names.at(-1) ?? "", known);
      if (name === undefined) break;
      names.push(name);
    }
    for (let used = names.length; used > 0; used--) {
      const name = names[used - 1];
      const [variable, parameter] = [name === "t" ? this.builder.time() : variables.get(name), parameters.get(name)];
      if (variable !== undefined) this.read.add(variable);
      if (variable !== undefined) return { found: { node: variable, skip: 0, risky: false }, used };
      if (parameter !== undefined) return { found: { node: parameter, risky: false }, used };
    }
    const wanted = names.at(-1) ?? "";
    const all = [...variables.keys(), ...parameters.keys()];
    if (all.some((name) => name !== wanted && patternOf(name) === wanted))
      fail(
        "H606",
        `In \`${this.runnable.name}\`, \`${wanted}\` has several elements, and a measure reads one at a time.`,
        "Give indices that do not depend on the run, or write the expression as a variable of the model.",
        span,
      );
    const help = didYouMean(wanted, all, "Name one variable, with all of its indices; they cannot depend on the run.");
    return fail("H606", `\`${this.runnable.name}\` has no variable \`${wanted}\`.`, help, span);
  }

  private pointwise(term: Term): Pointwise | undefined {
    if (term.kind === "constant")
      return typeof term.value === "number" && Number.isFinite(term.value)
        ? { node: this.builder.constant(term.value), risky: false }
        : undefined;
    if (term.kind === "access" && term.target.kind === "subject") {
      const { found, used } = this.named(term);
      return used === term.steps.length ? found : undefined;
    }
    if (term.kind === "operation") return this.applied(term.operation, term.args);
    if (term.kind !== "call") return undefined;
    if (term.name === "diff" || term.name === "lag") return this.shifted(term);
    const operation = builtins.get(term.name)?.operation;
    // `min` and `max` have operations too, but of one series they are statistics.
    return operation && operationArity[operation] === 1 ? this.applied(operation, [term.args[0].term]) : undefined;
  }

  private applied(operation: Operation, args: readonly Term[]): Pointwise | undefined {
    const isSquare = operation === "power" && knownValue(args[1]) === 2;
    const parts: Pointwise[] = [];
    for (const argument of isSquare ? args.slice(0, 1) : args) {
      const part = this.pointwise(argument);
      if (!part) return undefined;
      parts.push(part);
    }
    const actual = isSquare ? "multiply" : operation;
    const skips = new Set(parts.flatMap(({ skip }) => skip ?? []));
    const risky = parts.some((part) => part.risky);
    if (skips.size > 1 || (risky && !revealing.has(actual))) return undefined;
    // The evaluator squares by multiplying, whatever gives it the 2.
    if (actual === "power" && knownValue(args[1]) === undefined) return undefined;
    const nodes = parts.map(({ node }) => node);
    const node = this.builder.apply(actual, ...nodes, ...(isSquare ? nodes : []));
    return { node, skip: [...skips][0], risky: risky || partial.has(actual) };
  }

  private shifted(call: TermOf<"call">): Pointwise | undefined {
    const distance = argumentOf(call, call.name === "diff" ? "lag" : "steps");
    const lag = distance ? knownValue(distance) : 1;
    const x = this.pointwise(argumentOf(call, "x") as Term);
    if (x?.skip === undefined || typeof lag !== "number" || !Number.isInteger(lag) || lag < 1) return undefined;
    if (x.skip + lag >= this.length) return undefined;
    const { builder, delays } = this;
    const key = `${x.node} ${lag}`;
    const earlier = delays.get(key) ?? builder.delayed("measured", x.node, lag, builder.constant(0));
    delays.set(key, earlier);
    const node = call.name === "diff" ? builder.apply("subtract", x.node, earlier) : earlier;
    return { node, skip: x.skip + lag, risky: x.risky };
  }

  private reduced(call: TermOf<"call">): Term | undefined {
    const { name, args } = call;
    if (name === "first_time") return this.passage(call);
    const setting = name === "acf" ? "k" : name === "hill" ? "tail" : undefined;
    const isPlain = ["sum", "mean", "count", "min", "max", "first", "last"].includes(name);
    if (args.length !== (setting ? 2 : isPlain ? 1 : -1)) return undefined;
    const x = this.pointwise((argumentOf(call, "x") ?? args[0].term) as Term);
    if (x?.skip === undefined || (x.risky && !["sum", "mean", "acf"].includes(name))) return undefined;
    const path = { node: x.node, skip: x.skip };
    const length = this.length - x.skip;
    // These depend on where a path ends, so a run that can stop records its path for them.
    if (this.live !== undefined && (setting || (name === "last" && x.skip > 0))) return undefined;
    if (name === "count") return this.count(x.skip);
    if (name === "mean")
      return {
        kind: "operation",
        operation: "divide",
        args: [this.reduce({ kind: "sum", ...path }), this.count(x.skip)],
      };
    if (!setting) return this.reduce({ kind: name as "sum", ...path });
    const given = knownValue(argumentOf(call, setting));
    const settings = typeof given === "number" ? [given] : isKind(given, "series") ? [...given.values] : [];
    const sizes = name === "acf" ? settings : settings.map((share) => tailCount(length, share));
    if (sizes.length === 0 || !sizes.every((size) => Number.isInteger(size) && size >= 1 && size < length))
      return undefined;
    const terms = sizes.map((size) =>
      this.reduce(
        name === "acf" ? { kind: "autocorrelation", lag: size, ...path } : { kind: "hill", count: size, ...path },
      ),
    );
    return typeof given === "number" ? terms[0] : { kind: "list", args: terms };
  }
}
