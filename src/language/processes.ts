import { argumentMap, bindArguments } from "./arguments.js";
import type { Diagnostics } from "./diagnostics.js";
import type { Expression } from "./expression.js";
import { byName, laws, matrixParameter, numberParameter as number } from "./laws.js";
import { parseExpression } from "./parse.js";
import { fail } from "./problem.js";
import type { Signature } from "./signature.js";
import type { Span } from "./source.js";
import { didYouMean, listed } from "./suggest.js";
import type { Call, Member, MemberOf } from "./syntax.js";
import { mapParts } from "./walk.js";

type Given = Map<string, Expression>;

export interface Process extends Signature {
  /** The next value, in Hamlet's own syntax. `x` is the process and `noise` its random shock. */
  next(given: Given): string;
  readonly noise?: "uniform";
  /** What `start: stationary` stands for. */
  stationary?(given: Given): string;
}

const named = { named: true } as const;
const sd = number("the standard deviation of its noise per unit of time", { ...named, min: 0 });
const start = (value?: number) =>
  number(
    `its value at t = 0, or a distribution${value === undefined ? "; its mean unless given" : ""}`,
    value === undefined ? { optional: true } : { default: value },
  );
const reverting = {
  start: start(),
  mean: number("its long-run level", named),
  speed: number("its speed of mean reversion", named),
  sd,
};
const floor = number("its least value", { ...named, default: 0 });

function autoregression(given: Given): string {
  const coefficients = given.get("coefficients") as Expression;
  const terms = (coefficients.kind === "list" ? coefficients.items : [coefficients]).map((coefficient, lag) => {
    given.set(`a${lag}`, coefficient);
    return `a${lag} * (${lag === 0 ? "x" : `x[t-${lag}]`} - mean)`;
  });
  return ["mean", ...terms, "sd * noise"].join(" + ");
}

function stationaryAutoregression(given: Given): string {
  if (given.has("a1"))
    fail(
      "H205",
      "The lags of a process share one start, so only an `ar` with one coefficient can start stationary.",
      "In a simulation, let it settle during `burn:`. In an estimate, leave out the first terms with `skip:`.",
      given.get("start")?.span,
    );
  return "normal(mean: mean, sd: sd / sqrt(1 - a0^2))";
}

function diffusion(given: Given): string {
  const scheme = given.get("scheme") as Expression;
  if (scheme.kind !== "text" || !["euler", "milstein"].includes(scheme.value))
    fail("H205", "This is not a scheme.", "Choose `euler` or `milstein`.", scheme.span);
  const euler = "x + drift * dt + diffusion * sqrt(dt) * noise";
  return scheme.value === "euler" ? euler : `${euler} + diffusion * derivative(diffusion, x) * dt * (noise^2 - 1) / 2`;
}

function chainArguments(given: Given): string {
  if (given.has("probabilities") === given.has("rates"))
    fail(
      "H205",
      "`markov` needs either `probabilities:` or `rates:`.",
      "Write, say, `markov(probabilities: [[0.9, 0.1], [0.2, 0.8]])`.",
    );
  return given.has("rates") ? "rates: rates, dt: dt" : "probabilities: probabilities";
}

/** The ready-made states. Where `start` has no default, it is the mean. */
export const processes = byName<Process>([
  {
    name: "random_walk",
    about: "A random walk with drift.",
    parameters: { start: start(0), drift: number("its mean change per unit of time", { ...named, default: 0 }), sd },
    next: () => "x + drift * dt + sd * sqrt(dt) * noise",
  },
  {
    name: "ar",
    about: "An autoregression around a mean. It counts in steps, whatever `dt` is.",
    parameters: {
      coefficients: { kind: "numeric", about: "the coefficient of the last value, or a list with one for each lag" },
      mean: number("its long-run level", { ...named, default: 0 }),
      sd: number("the standard deviation of its innovations", { ...named, min: 0 }),
      start: {
        ...start(),
        ...named,
        about: "its value at t = 0, a distribution, or `stationary`; its mean unless given",
      },
    },
    next: autoregression,
    stationary: stationaryAutoregression,
  },
  {
    name: "gbm",
    about: "Geometric Brownian motion, stepped exactly.",
    parameters: { start: start(1), drift: number("its expected growth rate", { ...named, default: 0 }), sd },
    next: () => "x * exp((drift - sd^2 / 2) * dt + sd * sqrt(dt) * noise)",
  },
  {
    name: "ou",
    about: "The Ornstein-Uhlenbeck process, stepped exactly.",
    parameters: reverting,
    next: () => "mean + (x - mean) * exp(-speed * dt) + sd * sqrt(dt * exprel(-2 * speed * dt)) * noise",
  },
  {
    name: "cir",
    about: "The square-root process of Cox, Ingersoll and Ross (1985), by Milstein's scheme.",
    parameters: { ...reverting, floor },
    next: () => "max(floor, x + speed * (mean - x) * dt + sd * sqrt(x * dt) * noise + sd^2 * dt * (noise^2 - 1) / 4)",
  },
  {
    name: "geometric_ou",
    about: "Mean reversion whose drift and noise are both in proportion to the level, by Milstein's scheme.",
    parameters: { ...reverting, floor },
    next: () =>
      "max(floor, x + speed * (mean - x) * x * dt + sd * x * sqrt(dt) * noise + sd^2 * x * dt * (noise^2 - 1) / 2)",
  },
  {
    name: "sde",
    about: "dx = drift dt + diffusion dW. Both may read any variable, the process among them.",
    parameters: {
      start: start(0),
      drift: number("the coefficient of dt", named),
      diffusion: number("the coefficient of dW", { ...named, default: 0 }),
      scheme: {
        kind: "text",
        about: "the discretisation",
        choices: ["euler", "milstein"],
        default: "euler",
        named: true,
      },
    },
    next: diffusion,
  },
  {
    name: "markov",
    about:
      "A Markov chain on the states 1, 2, …. With rates, it stays with probability exp(−q dt), where q sums the rates out of its state.",
    parameters: {
      start: { ...start(1), about: "its state at t = 0, or `stationary` to draw it from the long-run distribution" },
      probabilities: matrixParameter("one row for each state, with the probabilities of the next"),
      rates: matrixParameter("one row for each state, with the rates of moving to each other one"),
    },
    next: (given) => `next_state(x, noise, ${chainArguments(given)})`,
    noise: "uniform",
    stationary: (given) => `stationary_state(${chainArguments(given)})`,
  },
]);

const isNumber = (expression: Expression, value: number) => expression.kind === "number" && expression.value === value;

/** Drops what a default of 0, or a `dt` of 1, leaves behind, since reports print these equations. */
function tidy(e: Expression): Expression {
  if (e.kind === "call" && e.callee.text === "sqrt" && isNumber(e.args[0].value, 1)) return e.args[0].value;
  if (e.kind !== "binary") return e;
  const { operator, left, right } = e;
  if (operator === "*") return isNumber(left, 0) || isNumber(right, 1) ? left : isNumber(left, 1) ? right : e;
  if ((operator === "+" || operator === "-") && isNumber(right, 0)) return left;
  return operator === "+" && isNumber(left, 0) ? right : e;
}

/** Function names keep the template's own source, so that a user's `fn exp` cannot capture them. */
function fill(template: string, given: Given, span: Span, diagnostics: Diagnostics): Expression {
  const source = { name: "", path: "", text: template };
  const substitute = (e: Expression): Expression => {
    if (e.kind === "name") return given.get(e.name) as Expression;
    const filled = mapParts(e, substitute);
    const flat =
      filled.kind === "index" && filled.target.kind === "index"
        ? { ...filled.target, indices: [...filled.target.indices, ...filled.indices] }
        : filled;
    const isSquaredNoise =
      e.kind === "binary" && e.operator === "^" && e.left.kind === "name" && e.left.name === "noise";
    return tidy({ ...flat, span, ...(isSquaredNoise && { isSquaredNoise }) });
  };
  return substitute(parseExpression({ source, start: 0, end: template.length }, diagnostics));
}

/** A process as ordinary equations: its `init`, its shock `NAME.noise` and its next value. */
export function expandProcess(
  member: MemberOf<"process">,
  hasTimeStep: boolean,
  diagnostics: Diagnostics,
): Member[] | undefined {
  const { name, indices, law, span } = member;
  const process = processes.get(law.callee.text);
  if (!process) {
    const help = didYouMean(law.callee.text, processes.keys(), `The processes are ${listed(processes.keys())}.`);
    return fail("H202", `There is no process \`${law.callee.text}\`.`, help, law.callee.span);
  }
  const bound = bindArguments(process, law.args, law.span, diagnostics);
  if (!bound) return undefined;
  const given = argumentMap(process, bound, law.span);
  const element = (text: string): Expression => {
    const target: Expression = { kind: "name", name: text, span };
    const subscripts = indices.map(({ variable }): Expression => ({ kind: "name", name: variable.text, span }));
    return indices.length === 0 ? target : { kind: "index", target, indices: subscripts, span };
  };
  const spread = given.get("sd");
  if (spread) given.set("sd", { ...spread, spreadOf: process });
  const noise = { ...name, text: `${name.text}.noise` };
  given.set("x", element(name.text)).set("noise", element(noise.text));
  given.set("dt", hasTimeStep ? { kind: "name", name: "dt", span } : { kind: "number", value: 1, span });
  const value = fill(process.next(given), given, law.span, diagnostics);
  const written = (given.get("start") ?? given.get("mean")) as Expression;
  const stationary = written.kind === "name" && written.name === "stationary" && process.stationary?.(given);
  const first = stationary ? fill(stationary, given, law.span, diagnostics) : written;
  const head = { name, indices, span };
  const random = first.kind === "call" && laws.has(first.callee.text);
  return [
    random ? { kind: "randomStart", ...head, law: first } : { kind: "start", ...head, value: first },
    {
      kind: "shock",
      ...head,
      name: noise,
      law: fill(process.noise ? "uniform(min: 0, max: 1)" : "normal(sd: 1)", given, span, diagnostics) as Call,
    },
    { kind: "transition", ...head, value },
  ];
}
