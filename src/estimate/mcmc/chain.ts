import { cachedStreamKey, Stream } from "../../engine/streams.js";
import { cholesky, type Rows, squareMatrix } from "../../stats/cholesky.js";

/** The most iterations of one chain, and so the distance between the tickets of two. */
const iterationRange = 2 ** 24;

/** What a chain's likelihood is of. */
export interface Evidence {
  readonly inputs: readonly Float64Array[];
  readonly length: number;
}

/** The log-likelihood at each point, on the evidence of the chain beside it. */
export type Evaluate = (points: readonly Float64Array[], chains: readonly Chain[]) => ArrayLike<number>;

export interface Identity {
  readonly seed: string;
  /** Tells it from the other chains with its seed. */
  readonly number: number;
  readonly evidence: Evidence;
}

export function stateSize(coordinates: number, unknowns: number): number {
  return 4 + coordinates + unknowns * (2 + unknowns);
}

/**
 * One Markov chain. Each iteration draws from streams of its own, keyed by the seed, the chain and the iteration, so the
 * count of iterations is all of its random state, and a chain that is saved and resumed makes the same draws.
 */
export class Chain {
  iteration: number;
  /** At `point`; NaN until it has been worked out. */
  logLikelihood: number;
  /** The logarithm of the factor on a proposal, and the sum of the acceptance rates since burn-in. */
  logReach: number;
  accepted: number;
  readonly point: Float64Array;
  /** Of the unknowns on their unbounded scales: the size of a step in each alone, and their recent mean and covariance. */
  readonly steps: Float64Array;
  readonly mean: Float64Array;
  private readonly covariance: Float64Array;
  private readonly uniforms: Stream;
  private readonly normals: Stream;
  private root?: Rows;

  constructor(
    readonly identity: Identity,
    private readonly state: Float64Array,
    private readonly size: number,
  ) {
    [this.iteration, this.logLikelihood, this.logReach, this.accepted] = state;
    const end = state.length - size * (2 + size);
    this.point = state.subarray(4, end);
    this.steps = state.subarray(end, end + size);
    this.mean = state.subarray(end + size, end + 2 * size);
    this.covariance = state.subarray(end + 2 * size);
    [this.uniforms, this.normals] = ["uniform", "normal"].map((law) =>
      new Stream(cachedStreamKey(identity.seed, `chain ${law}`)).start(this.ticket),
    );
  }

  static acceptedIn(state: ArrayLike<number>): number {
    return state[3];
  }

  /** A number that no other iteration of any chain with this seed has. */
  get ticket(): number {
    return this.identity.number * iterationRange + this.iteration;
  }

  saved(): Float64Array {
    this.state.set([this.iteration, this.logLikelihood, this.logReach, this.accepted]);
    return this.state;
  }

  advance(): void {
    this.iteration++;
    this.uniforms.start(this.ticket);
    this.normals.start(this.ticket);
  }

  uniform(): number {
    return this.uniforms.uniform();
  }

  normal(): number {
    return this.normals.normal();
  }

  /** Takes a position into the moments. Weights grow as the cube of the iteration, so that the start is forgotten. */
  observe(position: ArrayLike<number>): void {
    const { mean, covariance, size } = this;
    const weight = 4 / (this.iteration + 4);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++)
        covariance[i * size + j] =
          (1 - weight) * (covariance[i * size + j] + weight * (position[i] - mean[i]) * (position[j] - mean[j]));
    for (let i = 0; i < size; i++) mean[i] += weight * (position[i] - mean[i]);
    this.root = undefined;
  }

  /** The Cholesky factor of the covariance. After `seen` positions, `steps` still fill it out where those are few. */
  factor(seen: number): Rows {
    this.root ??= this.factored(seen);
    return this.root;
  }

  private factored(seen: number): Rows {
    const { covariance, size, steps } = this;
    const doubt = size / (size + seen);
    const entry = (i: number, j: number) =>
      i === j
        ? covariance[i * size + i] + (doubt * doubt * steps[i] * steps[i]) / 4
        : (1 - doubt * doubt) * covariance[i * size + j];
    const root = cholesky(squareMatrix(size, entry));
    return root.length < size ? squareMatrix(size, (i, j) => (i === j ? Math.sqrt(entry(i, i)) : 0)) : root;
  }
}
