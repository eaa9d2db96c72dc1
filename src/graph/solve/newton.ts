import type { GraphBuilder } from "../builder.js";
import { differentiate } from "../differentiate.js";
import type { NodeId } from "../graph.js";
import { iterate } from "../iterate.js";
import { substitute } from "../substitute.js";
import { solveLinear } from "./linear.js";

/** `residual` is to be 0. It reads the leaf `unknown`, which lies from `lower` to `upper`. */
export interface Equation {
  readonly unknown: NodeId;
  readonly residual: NodeId;
  readonly lower: NodeId;
  readonly upper: NodeId;
  readonly guess: NodeId;
}

const mostRounds = 400;
/** A step this small ends the search. Taking it then squares the error. */
const tolerance = 1e-10;
/** What is accepted where rounding in the residual keeps the steps from getting smaller. */
const looseTolerance = 1e-6;
/** Steps are small beside a pole too, but the residual is not. At a root it is at most this many times the least so far. */
const mostRise = 1e3;

export function jacobianOf(builder: GraphBuilder, equations: readonly Equation[]): NodeId[][] {
  const residuals = equations.map(({ residual }) => residual);
  const columns = equations.map(({ unknown }) =>
    differentiate(builder, residuals, new Map([[unknown, builder.constant(1)]])),
  );
  return residuals.map((_, row) => columns.map((column) => column[row]));
}

function toolsFor(builder: GraphBuilder, equations: readonly Equation[]) {
  const op = builder.apply.bind(builder);
  const number = builder.constant.bind(builder);
  const residuals = equations.map(({ residual }) => residual);
  const jacobian = jacobianOf(builder, equations);
  const all = (conditions: readonly NodeId[]) => conditions.reduce((a, b) => op("and", a, b));
  const isReal = (x: NodeId) => op("less", op("abs", x), number(Infinity));
  const at = (roots: readonly NodeId[], point: readonly NodeId[]) => {
    const values = new Map(equations.map(({ unknown }, j) => [unknown, point[j]]));
    return substitute(builder, roots, (id) => values.get(id));
  };
  const clamp = (x: NodeId, j: number) => op("min", op("max", x, equations[j].lower), equations[j].upper);
  const start = equations.map(({ guess }, j) => clamp(guess, j));
  const scales = start.map((x) => op("select", x, op("abs", x), number(1)));
  const isZero = (values: readonly NodeId[]) => all(values.map((value) => op("equal", value, number(0))));

  /** The residuals at a point, and what Newton's method would take away from it. */
  function probe(point: readonly NodeId[]) {
    const found = at([...residuals, ...jacobian.flat()], point);
    const size = point.length;
    const values = found.slice(0, size);
    const slopes = values.map((_, row) => found.slice(size * (row + 1), size * (row + 2)));
    const steps = solveLinear(builder, slopes, values);
    // An infinite slope gives a step of 0 anywhere.
    const isSound = isReal(builder.sum([...slopes.flat(), ...steps]));
    const isWithin = (share: number) =>
      all([
        isSound,
        ...steps.map((step, j) => {
          const size = op("add", op("abs", point[j]), op("multiply", number(1e-5), scales[j]));
          return op("lessOrEqual", op("abs", step), op("multiply", number(share), size));
        }),
      ]);
    return { values, steps, isSound, isWithin };
  }

  /** A loop has no derivative. The last step is taken outside it, and so carries that of the implicit function. */
  function finish(point: readonly NodeId[], isFound: NodeId): NodeId[] {
    const { steps, isWithin } = probe(point);
    return point.map((x, j) => {
      const polished = op("select", isWithin(looseTolerance), clamp(op("subtract", x, steps[j]), j), x);
      return op("select", isFound, polished, number(Number.NaN));
    });
  }
  const isSolved = isZero(at(residuals, start));
  return { op, number, all, isZero, clamp, start, scales, isSolved, probe, finish };
}

/**
 * One unknown. Newton's steps are halved until they help, and give way to ever wider trials where none does. Once the
 * residual has had both signs, a step that leaves the bracket or shrinks too slowly is replaced by bisection.
 */
function scalarRoot(builder: GraphBuilder, equation: Equation): NodeId[] {
  const { op, number, all, isZero, clamp, start, scales, isSolved, probe, finish } = toolsFor(builder, [equation]);
  const [zero, half, none, infinity] = [0, 0.5, Number.NaN, Infinity].map(number);
  const choose = (condition: NodeId, a: NodeId, b: NodeId) => op("select", condition, a, b);
  const [root, found] = iterate(builder, {
    start: [start[0], isSolved, none, none, start[0], infinity, none, zero, scales[0], infinity],
    go: op("not", isSolved),
    limit: mostRounds,
    round([x, , negativeBefore, positiveBefore, bestBefore, leastBefore, tried, failuresBefore, reach, moved]) {
      const { values, steps, isSound, isWithin } = probe([x]);
      const size = op("abs", values[0]);
      const helps = op("less", size, leastBefore);
      // A trial that went astray is no end for a bracket, since a pole may lie between it and the best point.
      const counts = (otherEnd: NodeId) => op("or", helps, op("equal", otherEnd, otherEnd));
      const negative = choose(op("and", op("less", values[0], zero), counts(positiveBefore)), x, negativeBefore);
      const positive = choose(op("and", op("less", zero, values[0]), counts(negativeBefore)), x, positiveBefore);
      const [low, high] = [op("min", negative, positive), op("max", negative, positive)];
      const isBracketed = op("lessOrEqual", low, high);
      const middle = op("add", op("multiply", half, low), op("multiply", half, high));
      const newton = op("subtract", x, steps[0]);
      const isQuick = op("lessOrEqual", op("abs", steps[0]), op("multiply", half, moved));
      const inner = choose(all([op("less", low, newton), op("less", newton, high), isQuick]), newton, middle);

      const best = choose(helps, x, bestBefore);
      const fresh = choose(isSound, op("subtract", clamp(newton, 0), x), none);
      const step = choose(helps, fresh, op("multiply", half, tried));
      const failures = choose(helps, zero, op("add", failuresBefore, number(1)));
      const descends = op("and", op("less", zero, op("abs", step)), op("less", failures, number(30)));
      const outer = choose(descends, op("add", best, step), clamp(op("add", start[0], reach), 0));

      const isNarrowest = all([isBracketed, op("or", op("equal", middle, low), op("equal", middle, high))]);
      const isLow = op("lessOrEqual", size, op("multiply", number(mostRise), leastBefore));
      const isClose = op("or", isWithin(tolerance), op("and", isNarrowest, isWithin(looseTolerance)));
      const isFound = op("or", isZero(values), op("and", isLow, isClose));
      const next = choose(isFound, choose(isWithin(tolerance), clamp(newton, 0), x), choose(isBracketed, inner, outer));
      return {
        next: [
          next,
          isFound,
          negative,
          positive,
          best,
          choose(helps, size, leastBefore),
          step,
          failures,
          choose(descends, reach, op("multiply", reach, number(-1.5))),
          choose(isBracketed, op("abs", op("subtract", next, x)), infinity),
        ],
        again: op("not", op("or", isFound, isNarrowest)),
      };
    },
  });
  return finish([root], found);
}

/** Several unknowns. A step is halved until the sum of squared residuals falls. */
function vectorRoot(builder: GraphBuilder, equations: readonly Equation[]): NodeId[] {
  const { op, number, isZero, clamp, start, isSolved, probe, finish } = toolsFor(builder, equations);
  const size = equations.length;
  const [found, , , , ...ended] = iterate(builder, {
    start: [isSolved, number(Infinity), number(1), number(0), ...start, ...start, ...start.map(() => number(0))],
    go: op("not", isSolved),
    limit: mostRounds,
    round([, least, lengthBefore, wasClose, ...rest]) {
      const [point, bestBefore, tried] = [0, 1, 2].map((part) => rest.slice(part * size, (part + 1) * size));
      const { values, steps, isSound, isWithin } = probe(point);
      const squares = builder.sum(values.map((value) => op("multiply", value, value)));
      const helps = op("and", isSound, op("less", squares, least));
      const keep = (now: NodeId, before: NodeId) => op("select", helps, now, before);
      const length = keep(number(1), op("multiply", number(0.5), lengthBefore));
      const best = point.map((x, j) => keep(x, bestBefore[j]));
      const direction = steps.map((step, j) => keep(step, tried[j]));
      const isClose = keep(isWithin(looseTolerance), wasClose);
      const isStuck = op("less", length, number(1e-12));
      const isLow = op("lessOrEqual", squares, op("multiply", number(mostRise * mostRise), least));
      const isHere = op("or", isZero(values), op("and", isLow, isWithin(tolerance)));
      const next = best.map((x, j) =>
        clamp(
          op(
            "select",
            isHere,
            op("subtract", point[j], op("select", isSound, steps[j], number(0))),
            op("subtract", x, op("multiply", length, direction[j])),
          ),
          j,
        ),
      );
      const isFound = op("or", isHere, op("and", isStuck, isClose));
      return {
        next: [isFound, keep(squares, least), length, isClose, ...next, ...best, ...direction],
        again: op("not", op("or", isHere, isStuck)),
      };
    },
  });
  return finish(ended.slice(0, size), found);
}

/** A root by safeguarded Newton's method, or NaN where none is found. */
export function newtonRoot(builder: GraphBuilder, equations: readonly Equation[]): NodeId[] {
  return equations.length === 1 ? scalarRoot(builder, equations[0]) : vectorRoot(builder, equations);
}
