import { listed } from "../language/suggest.js";

/** The parts of a task's key whose names are not the user's words for them. */
const words = new Map([
  ["cells", "parameter values"],
  ["engine", "version of Hamlet"],
  ["feeds", "data"],
  ["first seed", "seed"],
  ["held", "profiled values"],
  ["learnt", "agents' learning"],
  ["observed", "observed moments"],
  ["point", "estimates"],
  ["points", "parameter values"],
  ["region", "restrictions"],
  ["samples", "model or data"],
  ["sampling", "priors or sampler"],
  ["search", "search settings"],
  ["start", "starting values"],
  ["starts", "starting values"],
  ["states", "earlier draws"],
  ["timeline", "dates of learning"],
]);

export function changeOf(aspects: readonly string[]): string {
  return `its ${listed([...new Set(aspects.map((name) => words.get(name) ?? name))])} changed`;
}
