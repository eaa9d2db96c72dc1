import { log } from "../../math/index.js";
import type { Random } from "../../math/random.js";
import { Envelope, mostAbscissae } from "./envelope.js";

/** What a step needs to know of the line that it moves along. */
class Line {
  /** The ends of the support. */
  lower = Number.NaN;
  upper = Number.NaN;
  /** A guess at the density's centre and spread. For the draws to be exact, neither may depend on `current`. */
  centre = Number.NaN;
  spread = Number.NaN;
  current = Number.NaN;
  /** The log density at `current`, or NaN if that has to be asked for. */
  present = Number.NaN;
}

type Uniform = Pick<Random, "uniform">;

/** In spreads from the centre. */
const firstAbscissae = [-1.5, -0.45, 0.45, 1.5];
const clearance = 1.7;

/**
 * Adaptive rejection Metropolis sampling (Gilks, Best and Tan 1995), a step at a time. It asks for the log density at
 * `wanted` until it has decided, so that many chains can fill a kernel's lanes together.
 */
export class Arms {
  /** To be filled in before a step begins. */
  readonly line = new Line();
  readonly wanted = new Float64Array(firstAbscissae.length);
  /** How many of `wanted` count. It is 0 once the step is over. */
  asking = 0;
  /** Whether the step ended at the first point that was last asked for. Otherwise the chain stays. */
  moves = false;
  private readonly envelope = new Envelope();
  private isProposing = false;
  private rounds = 0;

  begin(): void {
    const { lower, upper, centre, spread } = this.line;
    const unit = Math.min(spread, (upper - lower) / (2 * clearance));
    const middle = Math.min(Math.max(centre, lower + clearance * unit), upper - clearance * unit);
    for (let i = 0; i < firstAbscissae.length; i++) this.wanted[i] = middle + firstAbscissae[i] * unit;
    this.asking = firstAbscissae.length;
    this.envelope.count = 0;
    this.rounds = 0;
    this.isProposing = false;
    this.moves = false;
  }

  /** Takes the log densities at `wanted`, which start at `values[from]`. */
  take(values: ArrayLike<number>, from: number, random: Uniform): void {
    const { envelope, line, wanted, asking } = this;
    this.asking = 0;
    if (this.isProposing && asking > 1) line.present = values[from + 1];
    if (this.isProposing && this.passes(values[from], random)) return;
    for (let i = 0; i < (this.isProposing ? 1 : asking); i++) envelope.insert(wanted[i], values[from + i]);
    if (++this.rounds + firstAbscissae.length > mostAbscissae) return;
    wanted[0] = this.isProposing ? Number.NaN : this.outwards();
    if (Number.isNaN(wanted[0]) && envelope.build(line.lower, line.upper)) {
      this.isProposing = true;
      wanted[0] = envelope.draw(random.uniform(), random.uniform());
    }
    // The first abscissae of a few chains fill a kernel, and their proposals leave room for the present points.
    wanted[1] = line.current;
    if (Number.isFinite(wanted[0])) this.asking = this.isProposing && Number.isNaN(line.present) ? 2 : 1;
  }

  /** The next abscissa while they all lie on one side of the mode, which the envelope would then miss; otherwise NaN. */
  private outwards(): number {
    const { abscissae, values, count } = this.envelope;
    const last = count - 1;
    const stride = abscissae[last] - abscissae[0];
    if (values[0] > values[1] && abscissae[0] - stride > this.line.lower) return abscissae[0] - stride;
    const rises = values[last] > values[last - 1] && abscissae[last] + stride < this.line.upper;
    return rises ? abscissae[last] + stride : Number.NaN;
  }

  /** The rejection step, and after it the Metropolis step that makes up for where the envelope lies below the density. */
  private passes(value: number, random: Uniform): boolean {
    const excess = value - this.envelope.drawnHeight;
    if (!(log(random.uniform()) <= excess)) return false;
    const presentExcess = this.line.present - this.envelope.heightAt(this.line.current);
    this.moves = !(presentExcess > 0) || log(random.uniform()) <= Math.max(excess, 0) - presentExcess;
    return true;
  }
}
