import type { Parameter, Signature } from "./signature.js";

export function numberParameter(about: string, rest: Partial<Parameter> = {}): Parameter {
  return { kind: "number", about, ...rest };
}

export function byName<S extends Signature>(signatures: readonly S[]): ReadonlyMap<string, S> {
  return new Map(signatures.map((signature) => [signature.name, signature]));
}

const number = numberParameter;
const positive = { min: Number.MIN_VALUE };

/** The distributions of `shock x ~ …` and `init x ~ …`. */
export const laws = byName([
  {
    name: "normal",
    about: "The normal distribution.",
    parameters: {
      mean: number("its mean", { default: 0 }),
      sd: number("its standard deviation", { named: true, min: 0 }),
    },
  },
  {
    name: "uniform",
    about: "The uniform distribution between two ends.",
    parameters: { min: number("its lower end", { default: 0 }), max: number("its upper end", { default: 1 }) },
  },
  {
    name: "student",
    about: "Student's t. Its variance is scale² df / (df − 2).",
    parameters: {
      df: number("its degrees of freedom", positive),
      mean: number("its centre", { default: 0, named: true }),
      scale: number("the factor on a standard t", { default: 1, named: true, min: 0 }),
    },
  },
  {
    name: "bernoulli",
    about: "1 with probability p, and otherwise 0.",
    parameters: { p: number("the probability of 1", { min: 0, max: 1 }) },
  },
  {
    name: "binomial",
    about: "The number of successes in n independent trials.",
    parameters: {
      n: number("the number of trials, a whole number", { min: 0 }),
      p: number("each trial's probability of success", { min: 0, max: 1 }),
    },
  },
  {
    name: "exponential",
    about: "The exponential distribution, with mean 1 / rate.",
    parameters: { rate: number("its rate", { default: 1, ...positive }) },
  },
  {
    name: "gamma",
    about:
      "The gamma distribution, with mean shape × scale / rate. Papers differ, so the second argument is always named.",
    parameters: {
      shape: number("its shape", positive),
      rate: number("its rate", { default: 1, named: true, ...positive }),
      scale: number("its scale", { default: 1, named: true, min: 0 }),
    },
  },
  { name: "poisson", about: "The Poisson distribution.", parameters: { rate: number("its mean", { min: 0 }) } },
]);

export const discreteLaws: ReadonlySet<string> = new Set(["bernoulli", "binomial", "poisson"]);

const intensity = number("the intensity of choice", { default: 1 });

export const switchingRules = byName([
  {
    name: "logit",
    about:
      "Each share is the softmax of intensity × fitness[t − lag], over the active agents. Shares are equal while t < lag.",
    parameters: { intensity, lag: number("the age of the fitness that counts", { kind: "integer", default: 0 }) },
  },
  {
    name: "transition",
    about:
      "In each step the part rate × exp(intensity × (fitness of j − fitness of i)[t − lag]) of agent i's share moves to agent j, scaled down where those parts pass 1. Shares start equal, or at each agent's `init share`.",
    parameters: {
      rate: number("the probability of a switch between equally fit agents", { min: 0 }),
      intensity,
      lag: number("the age of the fitness that counts", { kind: "integer", default: 1 }),
    },
  },
]);

export const matrixParameter = (about: string) => ({ kind: "any", about, optional: true, named: true }) as const;
