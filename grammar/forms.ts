import { didYouMean, listed } from "../src/language/suggest.js";
import type { FormOf } from "./base.js";

/** The way out of a syntax error: an example of the statement that was being read. */
function formsOf(examples: Record<string, string>, otherwise?: string, assigning?: (word: string) => string): FormOf {
  const forms = new Map(Object.entries(examples));
  const starts = `A statement here starts with ${listed(
    [...forms.keys()].map((word) => `\`${word}\``),
    "or",
    20,
  )}`;
  const fallback = otherwise ? `${starts}, or is ${otherwise}.` : `${starts}.`;
  return (word, next) => {
    if (assigning && (next === "=" || next === "[")) return assigning(word);
    if (forms.has(word)) return `Write it like this: ${forms.get(word)}`;
    return didYouMean(word, word.length > 2 ? forms.keys() : [], fallback);
  };
}

export const declarationForms = formsOf(
  {
    model: "model Market { … }",
    use: 'use "models/market.ham"',
    fn: "fn g(x) = 0.5 + atan(x) / pi",
    let: "let n = 1000",
    data: 'data prices from "prices.csv" { from: "1980-01-02" }',
    simulate: "simulate runs of Market { steps: 1000 }",
    sweep: "sweep grid of Market { … }",
    impulse: "impulse response of Market { … }",
    estimate: "estimate fit of Market { … }",
    check: 'check "tails are fat": kurtosis(r) > 3',
    claim: 'claim "tails are fat": kurtosis(r) > 3',
    report: 'report "Title" { … }',
  },
  undefined,
  (word) => `Outside a model, write \`let ${word} = …\`.`,
);

export const memberForms = formsOf(
  {
    param: 'param phi = 0.12 in [0, 5] "what it means"',
    init: "init p = 0, or init p ~ normal(sd: 1)",
    shock: "shock e ~ normal(sd: 1), or shock news at 500 { p += 1 }",
    process: "process value = random_walk(start: 0, sd: 0.01)",
    input: "input dividends",
    agent: "agent chartists { … }, or agent trader[i in 1..100] { … }",
    role: "role investor { … }",
    switching: "switching logit(intensity: 1, lag: 1)",
    set: "set assets = 1..2",
    stop: "stop when survivors <= 1",
    solve: "solve p such that demand = supply, or solve p in [0, 10] from p[t-1] such that demand = supply",
    belief: "belief view of Trend { observe y = p }",
    prior: "prior rho ~ normal(mean: 0.5, sd: 0.2) in [0, 1]",
    restrict: "restrict alpha + beta < 1",
  },
  "an equation such as `x = …` or `x[t+1] = …`",
  () => "An equation is `x = …` or `x[t+1] = …`. Look for a missing or doubled operator: a product needs its `*`.",
);

export const clauseForms = formsOf(
  {
    set: "set phi = 0.5, set init p = 1, or set fit.params",
    measure: "measure volatility = mean(abs(r)), or measure level[k in assets] = mean(price[k])",
    with: "with bad_news",
    feed: "feed u = series",
    vary: "vary chi in linspace(0, 3, 31), or vary chi from 0 to 3",
    observe: "observe p = prices",
    free: "free phi, chi",
    series: "series us { observe p = prices }",
  },
  "an option such as `steps: 1000`",
  (word) => `Write \`${word}: …\` for an option, or \`set ${word} = …\` for a parameter.`,
);

export const beliefForms = formsOf(
  {
    observe: "observe y = p",
    set: "set rho = 0.9",
    feed: "feed u = dividend",
    learn: "learn at 5000 { … }, or learn every 250 from 1000 { … }",
  },
  "an option such as `filter: kalman`",
);

export const learnForms = formsOf({ free: "free rho, sigma" }, "an option such as `method: mle`");

export const itemForms = formsOf({
  text: 'text """The mean is {{ mean(x) }}."""',
  section: 'section "Results"',
  equations: "equations Market",
  plot: "plot line(runs[1].p)",
  table: 'table fit { title: "Estimates" }',
});

export const optionForm: FormOf = () => "An option is written `name: value`.";

export const changeForm: FormOf = () => "A change is written like `x += 1` or `kappa = 0`.";
