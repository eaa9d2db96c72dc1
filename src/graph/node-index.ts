import { identityOf } from "./compound.js";
import type { GraphNode, NodeId } from "./graph.js";

const float = new Float64Array(1);
const halves = new Int32Array(float.buffer);

const mixed = (hash: number, word: number) => Math.imul(((hash << 5) | (hash >>> 27)) ^ word, 0x9e3779b1);

function hashOfText(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = mixed(hash, text.charCodeAt(i));
  return hash;
}

function hashOf(node: GraphNode): number {
  switch (node.kind) {
    case "constant":
      float[0] = node.value;
      return Number.isNaN(node.value) ? 1 : mixed(mixed(2, halves[0]), halves[1]);
    case "operation": {
      const { operation, args } = node;
      const own = typeof operation === "string" ? hashOfText(operation) : identityOf(operation);
      return args.reduce(mixed, own);
    }
    case "past":
      return mixed(mixed(3, node.memory), node.lag);
    case "draw":
      return hashOfText(node.stream);
    case "time":
      return 4;
    default:
      return mixed(node.kind.length, node.index);
  }
}

function isSame(a: GraphNode, b: GraphNode): boolean {
  if (a.kind === "constant") return b.kind === "constant" && Object.is(a.value, b.value);
  if (a.kind === "past") return b.kind === "past" && a.memory === b.memory && a.lag === b.lag;
  if (a.kind === "draw") return b.kind === "draw" && a.stream === b.stream && a.law === b.law && a.once === b.once;
  if (a.kind === "time") return b.kind === "time" && a.age === b.age;
  if (a.kind !== "operation") return b.kind === a.kind && a.index === b.index;
  if (b.kind !== "operation" || !a.args.every((argument, position) => argument === b.args[position])) return false;
  const [x, y] = [a.operation, b.operation];
  if (typeof x === "string" || typeof y === "string") return x === y;
  return x.kind === "loop"
    ? y.kind === "loop" && x.loop === y.loop && x.output === y.output
    : identityOf(x) === identityOf(y);
}

/**
 * Finds a node by what it is. Keys of text took a third of the time of compiling a large family, so this is an open
 * hash table of numbers. No result depends on the hashes.
 */
export class NodeIndex {
  /** Pairs of a node's number plus 1, or 0 where there is none, and its hash. */
  private slots: Int32Array;
  private size: number;

  /** Starts as a copy of `other`, if that indexes the same nodes. */
  constructor(
    private readonly nodes: readonly GraphNode[],
    other?: NodeIndex,
  ) {
    this.slots = other?.slots.slice() ?? new Int32Array(64);
    this.size = other?.size ?? 0;
    if (!other) for (const [id, node] of nodes.entries()) this.findOrAdd(node, id);
  }

  /** The number of an equal node. If there is none, `id` becomes that number. */
  findOrAdd(node: GraphNode, id: NodeId): NodeId {
    const hash = hashOf(node);
    const { slots } = this;
    let at = this.home(hash);
    for (; slots[at] !== 0; at = (at + 2) & (slots.length - 1))
      if (slots[at + 1] === hash && isSame(node, this.nodes[slots[at] - 1])) return slots[at] - 1;
    slots[at] = id + 1;
    slots[at + 1] = hash;
    if (4 * ++this.size > slots.length) this.grow();
    return id;
  }

  private home(hash: number): number {
    return ((hash ^ (hash >>> 15)) << 1) & (this.slots.length - 1);
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    this.slots = slots;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from] === 0) continue;
      let at = this.home(old[from + 1]);
      while (slots[at] !== 0) at = (at + 2) & (slots.length - 1);
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
  }
}
