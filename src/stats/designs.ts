import { fail } from "../language/problem.js";
import { createRandom } from "../math/random.js";
import { joeKuoDirections } from "./sobol-directions.js";

// Every design is row-major in the unit cube: coordinate j of point i is `design[i * dimensions + j]`.

export const mostSobolDimensions = joeKuoDirections.length + 1;

const bits = 31;
const cells = 0x8000_0000;

/** Each of `points` equal slices of each axis holds one point (McKay, Beckman and Conover 1979). */
export function latinHypercube(points: number, dimensions: number, seed: string): Float64Array {
  const random = createRandom(seed);
  const design = new Float64Array(points * dimensions);
  // An axis at a time, so that adding one leaves the others as they were.
  for (let axis = 0; axis < dimensions; axis++)
    for (let i = 0; i < points; i++) {
      const other = random.below(i + 1);
      design[i * dimensions + axis] = design[other * dimensions + axis];
      design[other * dimensions + axis] = (i + random.uniform()) / points;
    }
  return design;
}

function directionNumbers(axis: number): Int32Array {
  const numbers = new Int32Array(bits);
  if (axis === 0) return numbers.map((_, k) => 1 << (bits - 1 - k));
  const [coefficients, ...initial] = joeKuoDirections[axis - 1];
  const degree = initial.length;
  for (let k = 0; k < bits; k++) {
    numbers[k] = k < degree ? initial[k] << (bits - 1 - k) : numbers[k - degree] >> degree;
    for (let back = 1; k >= degree && back <= degree; back++)
      if ((coefficients >> (degree - back)) & 1) numbers[k] ^= numbers[k - back];
  }
  return numbers;
}

function requireDimensions(dimensions: number, most: number, design: string): void {
  if (dimensions <= most) return;
  fail("H602", `${design} can vary at most ${most} quantities, not ${dimensions}.`, "Hold some of them fixed.");
}

/** Sobol's (1967) sequence, unscrambled, in Gray-code order from the origin. It is most even at a power of two. */
export function sobolPoints(points: number, dimensions: number): Float64Array {
  requireDimensions(dimensions, mostSobolDimensions, "A Sobol design");
  const design = new Float64Array(points * dimensions);
  for (let axis = 0; axis < dimensions; axis++) {
    const numbers = directionNumbers(axis);
    for (let i = 1, cell = 0; i < points; i++) {
      cell ^= numbers[31 - Math.clz32(i & -i)];
      design[i * dimensions + axis] = cell / cells;
    }
  }
  return design;
}

/**
 * The `points * (dimensions + 2)` rows that Sobol indices need (Saltelli and others 2010). Each base point gives a
 * row A, then A with each coordinate in turn taken from a second row B, then B.
 */
export function saltelliDesign(points: number, dimensions: number): Float64Array {
  requireDimensions(dimensions, mostSobolDimensions / 2, "A sensitivity analysis");
  // Centring the points in their cells keeps them off the faces of the cube, where a model is often degenerate.
  const halfCell = 0.5 / (1 << (32 - Math.clz32(points - 1)));
  const pairs = sobolPoints(points, 2 * dimensions);
  const design = new Float64Array(points * (dimensions + 2) * dimensions);
  for (let i = 0, at = 0; i < points; i++)
    for (let row = 0; row < dimensions + 2; row++)
      for (let axis = 0; axis < dimensions; axis++) {
        const second = row === axis + 1 || row === dimensions + 1;
        design[at++] = pairs[(2 * i + Number(second)) * dimensions + axis] + halfCell;
      }
  return design;
}
