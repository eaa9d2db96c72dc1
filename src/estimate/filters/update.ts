import type { NodeId } from "../../graph/graph.js";
import type { Algebra, Matrix, Vector } from "../algebra.js";
import { logTwoPi, normalLogDensity } from "../densities.js";
import { type Direction, observeDiffuse } from "./diffuse.js";
import type { Gaussian } from "./linearise.js";

/** A Gaussian whose covariance is `covariance` + κ times that along `directions`, as κ grows without bound. */
export interface Belief extends Gaussian {
  readonly directions: readonly Direction[];
  /** For a smoother: what later observations leave of that second part, to within rounding. */
  readonly unexplained?: Matrix;
}

/** One observation's update, with all that a smoother needs of it. */
export interface Update {
  readonly name: string;
  readonly slope: Vector;
  readonly innovation: NodeId;
  readonly innovationVariance: NodeId;
  readonly gain: Vector;
  /** One of these is 1 where there is an observation: it is spent on a diffuse start, or it is an ordinary one. */
  readonly isDiffuse: NodeId;
  readonly isOrdinary: NodeId;
  /** The part of the innovation's variance that grows with κ, and the part of the gain that falls with it. */
  readonly diffuseVariance: NodeId;
  readonly fadingGain: Vector;
  readonly logDensity: NodeId;
}

/** A variance that has shrunk to this share of what it was is the rounding of a zero. */
const roundingShare = 1e-13;

/**
 * Conditions a belief on one number, so that no matrix is ever inverted, and a diffuse start is exact (Koopman and
 * Durbin 2000). `first` is the belief before this step's other observations.
 */
export function update(
  algebra: Algebra,
  belief: Belief,
  first: Belief,
  { name, slope, innovation, active }: Pick<Update, "name" | "slope" | "innovation"> & { active: NodeId },
): { belief: Belief; update: Update } {
  const { zero } = algebra;
  const shared = algebra.transform(belief.covariance, slope);
  const variance = algebra.dot(shared, slope);
  const unbounded = observeDiffuse(algebra, belief.directions, slope, active);
  const { shared: diffuseShared, variance: diffuseVariance, left: directions } = unbounded;
  const isDiffuse = algebra.apply("less", zero, diffuseVariance);
  const isOrdinary = algebra.minus(active, isDiffuse);
  // Dividing by infinity makes every gain 0 at a gap, with one test for them all.
  const divisor = algebra.when(active, variance, algebra.constant(Infinity));
  // One division serves all the gains, but for that of the observed quantity itself, which has to be exactly 1.
  const share = (entry: NodeId) =>
    entry === variance ? algebra.over(entry, divisor) : algebra.times(entry, algebra.over(algebra.one, divisor));
  const gain = shared.map((entry, i) =>
    algebra.when(isDiffuse, algebra.over(diffuseShared[i], diffuseVariance), share(entry)),
  );
  const surprise = algebra.when(active, innovation);
  const excess = shared.map((entry, i) =>
    algebra.when(isDiffuse, algebra.minus(entry, algebra.times(gain[i], variance))),
  );
  const covariance = algebra.symmetric(slope.length, (i, j) =>
    algebra.minus(
      algebra.minus(belief.covariance[i][j], algebra.times(gain[i], shared[j])),
      algebra.times(excess[i], gain[j]),
    ),
  );
  const floor = algebra.scaled(roundingShare, algebra.sandwich([slope], first.covariance)[0][0]);
  const trusted = belief === first ? variance : algebra.when(algebra.apply("less", floor, variance), variance, zero);
  const diffuseDensity = algebra.scaled(
    -0.5,
    algebra.plus(algebra.constant(logTwoPi), algebra.apply("log", diffuseVariance)),
  );
  return {
    belief: {
      mean: belief.mean.map((entry, i) => algebra.plus(entry, algebra.times(gain[i], surprise))),
      covariance,
      directions,
    },
    update: {
      name,
      slope,
      innovation: surprise,
      innovationVariance: variance,
      gain,
      isDiffuse,
      isOrdinary,
      diffuseVariance,
      fadingGain: excess.map((entry) => algebra.when(isDiffuse, algebra.over(entry, diffuseVariance))),
      logDensity: algebra.when(isDiffuse, diffuseDensity, normalLogDensity(algebra, innovation, trusted)),
    },
  };
}
