import { expect, test } from "vitest";
import { expected, localLevel, market, runWith, volatility } from "../../estimate/support.js";
import { check } from "../../support/scenario.js";

const models = `${localLevel}${market}${volatility}
model Cubic extends Market { agent fundamentalists { demand = kappa * (v - p)^3 } }
model Heavy extends Level { shock error ~ student(4, scale: s) }
model Sign extends Heavy { y = sign(level + error) }
model Censored extends Level { y = max(0, level + error) }
model Twins extends Level { twice = 2 * y }
model Lagged extends Level {
  param k = 1
  y = level[t-k] + error
}`;

const errorsOf = ({ diagnostics }) =>
  diagnostics
    .filter(({ severity }) => severity === "error")
    .map(({ code, message, help, excerpt }) => `${code} ${message} ${help} @ ${excerpt?.trim()}`);
const estimate = (model, lines) =>
  `${models}\nestimate fit of ${model} {\n${lines.includes("method") ? "" : "method: mle\n"}${lines.replaceAll("; ", "\n")}\n}`;

test.each([
  [
    "Cubic",
    "observe p = x; filter: kalman",
    /H413 .*`fundamentalists.demand` is not linear in `v`.*`filter: unscented`.* @ model Cubic/,
  ],
  ["Cubic", "method: em; observe p = x", /H413 .*`method: mle`.*`filter: unscented`/],
  ["Volatility", "observe y = x", /H413 .*`h` is hidden and sets only the size of the noise.*`filter: particle`/],
  ["Censored", "observe y = x", /H413 No filter is exact here.*`method: msm`/],
  ["Heavy", "observe y = x", /H413 .*`error` is not normal.*`filter: particle`/],
  ["Sign", "observe y = x; filter: particle", /H413 .*`y` cannot be solved for a shock.*`method: msm`/],
  ["Level", "observe y = x; diffuse: level; filter: particle", /H413 .*`level` is diffuse.*`filter: kalman`/],
  ["Level", "observe y = x; diffuse: error", /H411 .*`error` cannot be diffuse/],
  ["Level", "observe y = x; diffuse: 3", /H411 .*names of hidden states/],
  ["Level", "observe yy = x", /H411 .*no variable `yy`.*Did you mean `y`/],
  ["Level", "observe q = x", /H411 `q` is a parameter/],
  ["Level", "free q", /H411 `fit` observes nothing/],
  ["Level", "observe y = x; free level", /H401 `level` is a variable/],
  ["Level", "observe y = x; free each q", /H411 `free each`/],
  ["Level", "observe y = x; panel: two_stage", /H411 Only a panel/],
  ["Level", "series loglik { observe y = x }", /H411 `loglik` is the name/],
  ["Level", "observe y = x; particles: 100", /H411 `particles:` belongs/],
  ["Level", "observe y = x; vary q in [-1, 1]", /H304 `q` would be -1/],
  ["Level", "observe y = [1, 2]; free q, s", /H414 `fit` has 2 observations/],
  ["Level", "observe level = x; free s", /H411 The likelihood does not depend on `s`/],
  ["Level", "observe y = x; set q = 0; set s = 0", /H412 `y` is driven by no shock/],
  ["Level", "observe y = x; observe level = [1, 2]", /H604/],
  ["Twins", "observe y = x; observe twice = x", /H412 No noise reaches `twice`/],
  ["Lagged", "observe y = x; free k", /H411 `k` fixes a lag/],
])("checking refuses %s with %s", async (model, lines, message) => {
  const result = await check(`${estimate(model, lines)}\nlet x = [1, 3, 2, 5, 4]`);
  expect(errorsOf(result)).toEqual([expect.stringMatching(message)]);
});

const other = (lines) => `\nestimate other of Level {\nmethod: mle\n${lines}\n}\n`;

test.each([
  [
    estimate("Market", "observe p = d.y; filter: kalman"),
    /H413 .*`trend_followers.demand` is not linear in `m`.*The gaps in `p`/,
  ],
  [`model G { process y = gbm(sd: 1) }${estimate("G", "observe y = [1, 2, -1, 3]")}`, /H415 .*from observation 3 on/],
  [
    `${estimate("Level", "observe y = d.y; filter: particle; particles: 8")}\nlet v = fit.smoothed.level`,
    /H413 The particle filter has no smoother/,
  ],
  [
    `${estimate("Level", "observe y = d.y")}${other("observe y = 2 * d.y\nfree q")}let p = likelihood_ratio(fit, other).p`,
    /H421 .*not likelihoods of the same data/,
  ],
  [
    `${estimate("Level", "observe y = [1, 2, 4]")}${other("observe y = [4, 2, 1]")}let p = compare_fits(fit, other)`,
    /H421 .*not likelihoods of the same data/,
  ],
  [
    `${estimate("Level", "observe y = d.y")}${other("observe y = d.y\nfree q")}let p = likelihood_ratio(other, fit).p`,
    /H421 .*smaller model first/,
  ],
])("running refuses case %#", async (text, message) => {
  expect(errorsOf(await runWith({ y: expected.local_level.y }, text))).toEqual([expect.stringMatching(message)]);
});
