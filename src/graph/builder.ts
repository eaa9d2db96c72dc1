import { limits } from "../language/limits.js";
import { fail } from "../language/problem.js";
import type { Operation } from "../math/operations.js";
import { operate } from "./compound.js";
import type { Compound, Graph, GraphNode, Law, NodeId } from "./graph.js";
import { NodeIndex } from "./node-index.js";

/**
 * Builds a graph in which equal expressions are one node and constants are folded. No rewrite changes more than
 * the sign of a zero, so a parameter gives the same path whether it is a constant or a sweep's open value.
 */
export class GraphBuilder implements Graph {
  readonly nodes: GraphNode[];
  readonly memories: { name: string; initial: NodeId; source: NodeId }[] = [];
  readonly parameters: string[] = [];
  readonly inputs: string[] = [];
  readonly #index: NodeIndex;

  /** Goes on from `graph`, whose node numbers stay valid. */
  constructor(graph?: Graph) {
    this.nodes = graph?.nodes.slice() ?? [];
    this.#index = new NodeIndex(this.nodes, graph instanceof GraphBuilder ? graph.#index : undefined);
    if (!graph) return;
    for (const memory of graph.memories) this.memories.push({ ...memory });
    for (const name of graph.parameters) this.parameters.push(name);
    for (const name of graph.inputs) this.inputs.push(name);
  }

  node(node: GraphNode): NodeId {
    if (this.nodes.length >= limits.graphSize)
      fail(
        "H105",
        `One step of this model takes more than ${limits.graphSize} operations.`,
        "Use smaller sets, or compute a sum that all agents need once, outside them.",
      );
    const id = this.#index.findOrAdd(node, this.nodes.length);
    if (id === this.nodes.length) this.nodes.push(node);
    return id;
  }

  constant(value: number): NodeId {
    return this.node({ kind: "constant", value });
  }

  time(): NodeId {
    return this.node({ kind: "time" });
  }

  age(): NodeId {
    return this.node({ kind: "time", age: true });
  }

  parameter(name: string): NodeId {
    return this.node({ kind: "parameter", index: this.positionIn(this.parameters, name) });
  }

  input(name: string): NodeId {
    return this.node({ kind: "input", index: this.positionIn(this.inputs, name) });
  }

  draw(stream: string, law: Law, once = false): NodeId {
    return this.node({ kind: "draw", stream, law, once });
  }

  /** A new memory. Its source may depend on its own past, so it is set afterwards, with `remember`. */
  memory(name: string, initial: NodeId): number {
    return this.memories.push({ name, initial, source: initial }) - 1;
  }

  remember(memory: number, source: NodeId): void {
    this.memories[memory].source = source;
  }

  past(memory: number, lag = 1): NodeId {
    return this.node({ kind: "past", memory, lag });
  }

  /** `source` as it was `lag` steps ago, and `initial` before the start. */
  delayed(name: string, source: NodeId, lag: number, initial: NodeId): NodeId {
    if (lag === 0) return source;
    const memory = this.memory(name, initial);
    this.remember(memory, source);
    return this.past(memory, lag);
  }

  constantValue(id: NodeId): number | undefined {
    const node = this.nodes[id];
    return node.kind === "constant" ? node.value : undefined;
  }

  apply(operation: Operation | Compound, ...args: NodeId[]): NodeId {
    const values = args.map((id) => this.constantValue(id));
    if (values.every((value) => value !== undefined)) return this.constant(operate(operation, values));
    return this.simplified(operation, args, values) ?? this.node({ kind: "operation", operation, args });
  }

  /** The terms, added from the left. */
  sum(terms: readonly NodeId[]): NodeId {
    return terms.reduce((total, term) => this.apply("add", total, term), this.constant(0));
  }

  private positionIn(names: string[], name: string): number {
    const position = names.indexOf(name);
    return position === -1 ? names.push(name) - 1 : position;
  }

  private simplified(
    operation: Operation | Compound,
    [a, b, c]: NodeId[],
    [left, right]: (number | undefined)[],
  ): NodeId | undefined {
    // Zero times anything else may be NaN, which has to show as a divergence.
    const isDraw = (id: NodeId) => this.nodes[id].kind === "draw";
    switch (operation) {
      case "add":
        return left === 0 ? b : right === 0 ? a : undefined;
      case "subtract":
        return right === 0 ? a : left === 0 ? this.apply("negate", b) : undefined;
      case "multiply":
        if ((left === 0 && isDraw(b)) || (right === 0 && isDraw(a))) return this.constant(0);
        return left === 1 ? b : right === 1 ? a : undefined;
      case "divide":
        return right === 1 ? a : undefined;
      case "negate": {
        const inner = this.nodes[a];
        return inner.kind === "operation" && inner.operation === "negate" ? inner.args[0] : undefined;
      }
      case "lessOrEqual":
        return left !== undefined && left <= 0 && this.nodes[b].kind === "time" ? this.constant(1) : undefined;
      case "and":
        return left === 0 || right === 0 ? this.constant(0) : undefined;
      case "or":
        return left || right ? this.constant(1) : undefined;
      case "select":
        return left !== undefined ? (left !== 0 ? b : c) : b === c ? b : undefined;
      default:
        return undefined;
    }
  }
}
