import { GraphBuilder } from "../graph/builder.js";
import type { NodeId } from "../graph/graph.js";
import { substitute } from "../graph/substitute.js";
import type { Operation } from "../math/operations.js";

export type Vector = readonly NodeId[];
/** As its rows. */
export type Matrix = readonly Vector[];

/** A pivot below this share of its diagonal entry is what rounding has left of a zero. */
const leastPivot = 1e-13;

/** Linear algebra on nodes. A zero that is known when the graph is built costs nothing when it runs. */
export class Algebra extends GraphBuilder {
  readonly zero = this.constant(0);
  readonly one = this.constant(1);

  override apply(operation: Operation, ...args: NodeId[]): NodeId {
    const isZero = (id: NodeId) => this.constantValue(id) === 0;
    if (operation === "multiply" && args.some(isZero)) return this.zero;
    if (operation === "divide" && isZero(args[0]) && !isZero(args[1])) return this.zero;
    const result = super.apply(operation, ...args);
    return isZero(result) ? this.zero : result;
  }

  plus(a: NodeId, b: NodeId): NodeId {
    return this.apply("add", Math.min(a, b), Math.max(a, b));
  }

  minus(a: NodeId, b: NodeId): NodeId {
    return a === b ? this.zero : this.apply("subtract", a, b);
  }

  times(a: NodeId, b: NodeId): NodeId {
    return this.apply("multiply", Math.min(a, b), Math.max(a, b));
  }

  over(a: NodeId, b: NodeId): NodeId {
    return this.apply("divide", a, b);
  }

  scaled(factor: number, a: NodeId): NodeId {
    return this.times(this.constant(factor), a);
  }

  /** `value` where the condition holds, and otherwise 0, whatever `value` is there. */
  when(condition: NodeId, value: NodeId, otherwise = this.zero): NodeId {
    return this.apply("select", condition, value, otherwise);
  }

  /** The shorter vector ends in zeros. */
  dot(a: Vector, b: Vector): NodeId {
    let total = this.zero;
    for (let i = 0; i < a.length && i < b.length; i++)
      if (a[i] !== this.zero && b[i] !== this.zero) total = this.apply("add", total, this.times(a[i], b[i]));
    return total;
  }

  transform(matrix: Matrix, vector: Vector): NodeId[] {
    return matrix.map((row) => this.dot(row, vector));
  }

  transpose(matrix: Matrix, columns: number): Matrix {
    return Array.from({ length: columns }, (_, j) => matrix.map((row) => row[j] ?? this.zero));
  }

  /** Asks for the lower triangle alone, so that rounding cannot break the symmetry. */
  symmetric(size: number, entry: (row: number, column: number) => NodeId): Matrix {
    const lower = Array.from({ length: size }, (_, i) => Array.from({ length: i + 1 }, (_, j) => entry(i, j)));
    return lower.map((_, i) => lower.map((_, j) => (j <= i ? lower[i][j] : lower[j][i])));
  }

  identity(size: number): Matrix {
    return this.symmetric(size, (i, j) => (i === j ? this.one : this.zero));
  }

  /** The two symmetric matrices along the diagonal. */
  blocks(first: Matrix, second: Matrix): Matrix {
    const { length } = first;
    return this.symmetric(length + second.length, (i, j) =>
      i < length ? first[i][j] : j < length ? this.zero : second[i - length][j - length],
    );
  }

  /** outer × inner × outerᵀ, for a symmetric `inner`. */
  sandwich(outer: Matrix, inner: Matrix): Matrix {
    const half = outer.map((row) => this.transform(inner, row));
    return this.symmetric(outer.length, (i, j) => this.dot(half[i], outer[j]));
  }

  /** The lower factor of a covariance that may be singular, and the inverses of its diagonal: 0 where a column is empty. */
  cholesky(matrix: Matrix): { factor: Matrix; inverses: Vector } {
    const factor: NodeId[][] = [];
    const inverses: NodeId[] = [];
    for (const [i, entries] of matrix.entries()) {
      const row: NodeId[] = [];
      for (let j = 0; j < i; j++) row.push(this.times(this.minus(entries[j], this.dot(row, factor[j])), inverses[j]));
      const pivot = this.minus(entries[i], this.dot(row, row));
      const empty = this.apply("lessOrEqual", pivot, this.scaled(leastPivot, this.apply("abs", entries[i])));
      const root = this.apply("sqrt", pivot);
      inverses.push(this.when(empty, this.zero, this.over(this.one, root)));
      factor.push([...row, this.when(empty, this.zero, root)]);
    }
    return { factor, inverses };
  }

  /** `roots` with `values` in the place of `leaves`. */
  at(roots: Vector, leaves: Vector, values: Vector): NodeId[] {
    const replacements = new Map(leaves.map((leaf, i) => [leaf, values[i]]));
    return substitute(this, roots, (id) => replacements.get(id));
  }

  /** A symmetric matrix that one step hands to the next. */
  carried(name: string, initial: Matrix): { value: Matrix; set(next: Matrix): void } {
    const memories = this.symmetric(initial.length, (i, j) => this.memory(`${name}[${i}, ${j}]`, initial[i][j]));
    return {
      value: memories.map((row) => row.map((memory) => this.past(memory))),
      set: (next) => {
        for (const [i, row] of memories.entries()) for (let j = 0; j <= i; j++) this.remember(row[j], next[i][j]);
      },
    };
  }

  carriedVector(name: string, initial: Vector): { value: Vector; set(next: Vector): void } {
    const memories = initial.map((start, i) => this.memory(`${name}[${i}]`, start));
    return {
      value: memories.map((memory) => this.past(memory)),
      set: (next) => {
        for (const [i, memory] of memories.entries()) this.remember(memory, next[i]);
      },
    };
  }
}
