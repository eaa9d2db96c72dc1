import { log } from "../../math/index.js";
import { Envelope, mostAbscissae } from "./envelope.js";

export interface Line {
  /** The ends of the support. */
  readonly lower: number;
  readonly upper: number;
  /** A guess at the density's centre and spread. For the draws to be exact, neither may depend on the present value. */
  readonly centre: number;
  readonly spread: number;
}

/** In spreads from the centre. */
const firstAbscissae = [-1.5, -0.45, 0.45, 1.5];
const clearance = 1.7;

/**
 * Adaptive rejection Metropolis sampling (Gilks, Best and Tan 1995), a step at a time. It asks for the log density at
 * `wanted` until it has decided, so that many chains can fill a kernel's lanes together.
 */
export class Arms {
  readonly wanted = new Float64Array(firstAbscissae.length + 1);
  /** How many of `wanted` count. It is 0 once the step is over. */
  asking = 0;
  /** Whether the step ended at the last point that was asked for. Otherwise the chain stays. */
  moves = false;
  private readonly envelope = new Envelope();
  private line: Line = { lower: 0, upper: 0, centre: 0, spread: 0 };
  private uniform = () => Number.NaN;
  private current = Number.NaN;
  private present = Number.NaN;
  private isProposing = false;
  private rounds = 0;

  /** `present` is the log density at `current`, or NaN if that has to be asked for. */
  begin(line: Line, current: number, present: number, uniform: () => number): void {
    const { lower, upper, centre, spread } = line;
    const unit = Math.min(spread, (upper - lower) / (2 * clearance));
    const middle = Math.min(Math.max(centre, lower + clearance * unit), upper - clearance * unit);
    for (let i = 0; i < firstAbscissae.length; i++) this.wanted[i] = middle + firstAbscissae[i] * unit;
    this.wanted[firstAbscissae.length] = current;
    this.asking = firstAbscissae.length + Number(Number.isNaN(present));
    this.line = line;
    this.uniform = uniform;
    this.current = current;
    this.present = present;
    this.envelope.count = 0;
    this.rounds = 0;
    this.isProposing = false;
    this.moves = false;
  }

  /** Takes the log densities at `wanted`, which start at `values[from]`. */
  take(values: ArrayLike<number>, from: number): void {
    const { envelope, wanted, asking } = this;
    this.asking = 0;
    if (this.isProposing && this.passes(values[from])) return;
    for (let i = 0; i < asking; i++)
      if (i < firstAbscissae.length) envelope.insert(wanted[i], values[from + i]);
      else this.present = values[from + i];
    if (++this.rounds + firstAbscissae.length > mostAbscissae) return;
    wanted[0] = this.isProposing ? Number.NaN : this.outwards();
    if (Number.isNaN(wanted[0]) && envelope.build(this.line.lower, this.line.upper)) {
      this.isProposing = true;
      wanted[0] = envelope.draw(this.uniform(), this.uniform());
    }
    this.asking = Number(Number.isFinite(wanted[0]));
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
  private passes(value: number): boolean {
    const excess = value - this.envelope.heightAt(this.wanted[0]);
    if (!(log(this.uniform()) <= excess)) return false;
    const presentExcess = this.present - this.envelope.heightAt(this.current);
    this.moves = !(presentExcess > 0) || log(this.uniform()) <= Math.max(excess, 0) - presentExcess;
    return true;
  }
}
