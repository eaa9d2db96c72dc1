import { beliefPrefixes } from "../../../language/beliefs.js";
import type { Identifier } from "../../../language/expression.js";
import { type Belief, namesOf } from "../../../language/model.js";
import type { Span } from "../../../language/source.js";
import { didYouMean, listed } from "../../../language/suggest.js";
import { patternOf } from "../../../language/walk.js";
import type { Learner } from "../../belief.js";
import type { NodeId } from "../../graph.js";
import { reachable } from "../../traverse.js";
import { type Cell, type Instance, type Key, type Lowering, type Meaning, unknown } from "../context.js";
import { hold } from "./hold.js";

type BeliefMeaning = Extract<Meaning, { kind: "belief" }>;

interface Holding {
  /** By what follows the belief's name. There are none if it could not be lowered. */
  readonly cells: ReadonlyMap<string, Cell>;
  readonly learner?: Learner;
}

/** In the order in which they were completed, so that each comes after those that it reads. */
const holdings = new WeakMap<Lowering, Map<string, Holding | "busy">>();

function holdingOf(lowering: Lowering, instance: Instance, entry: Belief, span: Span): Holding {
  const name = instance.name ? `${instance.name}.${entry.name.text}` : entry.name.text;
  const all = holdings.get(lowering) ?? new Map<string, Holding | "busy">();
  holdings.set(lowering, all);
  const known = all.get(name);
  if (known === "busy") {
    const help = "Let it observe an earlier value, or a state, or find both together with `solve`.";
    lowering.reject("H204", `\`${name}\` is read by what it observes or is given at the same step.`, help, span);
    return { cells: new Map() };
  }
  if (known) return known;
  all.set(name, "busy");
  const whole = { pattern: patternOf(name), instance, entry, span: entry.name.span, elements: [], place: [] };
  const reader: Cell = { ...whole, name, values: {} };
  const environment = { instance, locals: instance.locals, mode: "step", reader } as const;
  const { believed } = entry;
  const held =
    believed && lowering.diagnostics.attempt(entry.name.span, () => hold(lowering, entry, believed, name, environment));
  const keys = [...(held?.outputs.keys() ?? [])];
  const arrays = new Map(keys.map((key): [string, string[]] => [patternOf(key), []]));
  const positions = keys.map((key) => (arrays.get(patternOf(key)) as string[]).push(key) - 1);
  const cells = new Map(
    Array.from(held?.outputs ?? [], ([key, step], i) => {
      const place = [{ position: positions[i], size: arrays.get(patternOf(key))?.length ?? 1 }];
      return [key, { ...whole, name: `${name}.${key}`, place, values: { step } }];
    }),
  );
  const holding = { cells, learner: held?.learner };
  all.delete(name);
  all.set(name, holding);
  return holding;
}

/** Everything that a belief gives, as variables of the market. */
export function cellsOfBelief(lowering: Lowering, { instance, entry }: BeliefMeaning): Cell[] {
  return [...holdingOf(lowering, instance, entry, entry.span).cells.values()];
}

/** The cells that share a name but for its indices, as lists within lists. */
function arrayOf(elements: readonly { keys: readonly Key[]; cell: Cell }[]): Meaning {
  if (elements[0].keys.length === 0) return { kind: "cell", cell: elements[0].cell };
  const firsts = [...new Set(elements.map(({ keys }) => keys[0]))];
  const items = firsts.map((first) =>
    arrayOf(elements.flatMap(({ keys, cell }) => (keys[0] === first ? [{ keys: keys.slice(1), cell }] : []))),
  );
  return { kind: "list", items, keys: new Map(firsts.map((key, position) => [key, position])) };
}

function keysIn(name: string): Key[] {
  const written = Array.from(name.matchAll(/\[([^\]]*)\]/g)).flatMap(([, indices]) => indices.split(", "));
  return written.map((key) => (String(Number(key)) === key ? Number(key) : key));
}

/** `view.trend`, and each further step of `view.filtered_sd.trend`. */
export function memberOfBelief(lowering: Lowering, belief: BeliefMeaning, { text, span }: Identifier): Meaning {
  const { cells } = holdingOf(lowering, belief.instance, belief.entry, span);
  const path = belief.path + text;
  const elements = [...cells].flatMap(([key, cell]) => (patternOf(key) === path ? [{ keys: keysIn(key), cell }] : []));
  if (elements.length > 0) return arrayOf(elements);
  const patterns = new Set(Array.from(cells.keys(), patternOf));
  const isPrefix = beliefPrefixes.some((prefix) => prefix === path);
  if (isPrefix || [...patterns].some((other) => other.startsWith(`${path}.`))) return { ...belief, path: `${path}.` };
  const { believed, name } = belief.entry;
  if (cells.size === 0 || !believed) return unknown;
  const siblings = [...patterns].flatMap((other) =>
    other.startsWith(belief.path) ? [other.slice(belief.path.length).split(".")[0]] : [],
  );
  const gives = `It gives ${listed(new Set(siblings)) || "nothing"} there.`;
  const help = namesOf(believed).has(text)
    ? `A filter follows what the observations bear on, where it is linear in what is hidden; \`next\` is for states. ${gives}`
    : didYouMean(text, siblings, gives);
  return lowering.reject("H332", `The belief \`${name.text}\` gives no \`${path}\`.`, help, span);
}

/** The beliefs that learn, each after those whose estimates it can see at the same date. Asked for when the graph is complete. */
export function learnersOf(lowering: Lowering): Learner[] {
  const { builder } = lowering;
  const learners = [...(holdings.get(lowering)?.values() ?? [])].flatMap((holding) => {
    const learner = holding === "busy" ? undefined : holding.learner;
    return learner ? [{ ...learner, recorded: learner.recorded.map((memory) => builder.memories[memory].source) }] : [];
  });
  for (const [i, { name, recorded, lessons }] of learners.entries()) {
    const unknowable = new Set(learners.slice(i).flatMap(({ channels }) => channels.map((key) => builder.input(key))));
    const isParcel = (id: NodeId) => {
      const node = builder.nodes[id];
      return unknowable.has(node.kind === "past" ? builder.memories[node.memory].source : id);
    };
    if (reachable(builder, recorded, false).some(isParcel))
      lowering.reject(
        "H333",
        `What \`${name}\` observes at a date depends on what is learnt at that date.`,
        "Let it observe the value of the step before.",
        lessons[0].span,
      );
  }
  return learners;
}
