import type { Expression } from "../../language/expression.js";
import type { ModelOutline } from "../../language/outline.js";
import { typeset } from "./expression.js";
import type { Scope } from "./scope.js";
import { atom, binding, fenced, operand, product, type Tex } from "./tex.js";

type Switching = NonNullable<ModelOutline["switching"]>;

const isNumber = (expression: Expression | undefined, value: number) =>
  expression === undefined || (expression.kind === "number" && expression.value === value);

const of = (name: string, agent: string, time = "t") => `\\mathit{${name}}_{${time}}^{${agent}}`;

/** Three letters to stand for agents, which the model does not use itself. */
export function agentIndices({ parameters, variables }: Scope): string[] {
  const free = [..."abcijklmnuvwxyz"].filter((letter) => !parameters.has(letter) && !variables.has(letter));
  return [...free, "A", "B", "C"].slice(0, 3);
}

/** The rows of an `aligned` block that spell the rule out. */
export function switchingRows({ rule, args }: Switching, scope: Scope): string[] {
  const [a, b, c] = agentIndices(scope);
  const times = (factor: Expression | undefined, rest: Tex) =>
    factor && !isNumber(factor, 1) ? product(typeset(factor, scope), rest).tex : rest.tex;
  const lag = isNumber(args.lag, 0) ? undefined : typeset(args.lag, scope);
  const then = lag ? `t - ${operand(lag, binding.product)}` : "t";
  const anyActive = [...scope.tags.keys()].some((agent) => scope.variables.has(`${agent}.active`));
  const weight = (agent: string, advantage: Tex) =>
    `${anyActive ? `${of("active", agent)} \\cdot ` : ""}\\mathrm{exp}${fenced(times(args.intensity, advantage))}`;

  if (rule === "logit") {
    const own = (agent: string) => weight(agent, atom(of("fitness", agent, then)));
    const start = lag ? ` \\qquad \\text{(equal shares while } t \\lt ${lag.tex} \\text{)}` : "";
    return [`${of("share", a)} &= \\frac{${own(a)}}{\\sum_{${b}} ${own(b)}}${start}`];
  }
  const gain = { tex: `${of("fitness", b, then)} - ${of("fitness", a, then)}`, binds: binding.sum };
  const [pull, move] = ["pull", "move"].map((name) => (from: string, to: string) => of(name, `${from} \\to ${to}`));
  const flow = (from: string, to: string) => `${of("share", from, "t - 1")} \\cdot ${move(from, to)}`;
  return [
    `${of("share", a)} &= ${of("share", a, "t - 1")} + \\sum_{${b} \\ne ${a}} ${fenced(`${flow(b, a)} - ${flow(a, b)}`)}`,
    `${move(a, b)} &= \\frac{${pull(a, b)}}{\\mathrm{max}${fenced(`1,\\, \\sum_{${c} \\ne ${a}} ${pull(a, c)}`)}}`,
    `${pull(a, b)} &= ${times(args.rate, { tex: weight(b, gain), binds: binding.product })}`,
  ];
}
