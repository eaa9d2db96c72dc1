import { fail } from "../../language/problem.js";
import { listed } from "../../language/suggest.js";
import { dot } from "../../stats/descriptive.js";
import { type Collinearity, leastSquares } from "../../stats/regression.js";
import { requireAligned } from "../../values/alignment.js";
import { builtin } from "../../values/builtin.js";
import type { Block } from "../../values/document.js";
import { counted, formatNumber } from "../../values/format.js";
import { type Fields, recordOf, series, tableOf, texts } from "../../values/value.js";
import { requireFinite, requireVarying, undefinedStatistic } from "./guards.js";
import { formatP } from "./results.js";

function explainCollinearity({ term, partners }: Collinearity, names: readonly string[], intercept: boolean): never {
  const quoted = (j: number) => (intercept && j === 0 ? "the intercept" : `\`${names[j]}\``);
  const constant = intercept && partners.length === 1 && partners[0] === 0;
  const reason =
    partners.length === 0
      ? "is zero throughout"
      : constant
        ? "is constant, like the intercept"
        : `is an exact linear combination of ${listed(partners.map(quoted), "and")}, so their effects cannot be told apart`;
  const other = intercept && partners.includes(0) ? ", or write `intercept: false`" : "";
  return undefinedStatistic("`regress`", `${quoted(term)} ${reason}`, `Leave ${quoted(term)} out${other}.`);
}

/** One number for each term, by name or by position. */
function byTerm(what: string, names: readonly string[], values: Float64Array): Fields {
  const element = (position: number) =>
    values[position - 1] ??
    fail("H606", `The regression has no term ${position}.`, `Its terms, counted from 1, are ${listed(names, "and")}.`);
  const entries = names.map((name, j) => [name, values[j]] as const);
  return recordOf(`the ${what} of a regression`, entries, { element });
}

export const regress = builtin({
  name: "regress",
  about:
    "Ordinary least squares of `y` on the regressors. `coefficients`, `se`, `t` and `p` hold one number for each term, by its name or its position; the intercept is first.",
  parameters: {
    y: { kind: "sample", about: "the series to explain" },
    x: {
      kind: "sample",
      about: 'the regressors, each named by its text or as in `"trend": m`; with none, the mean of `y` is tested',
      repeated: true,
      optional: true,
    },
    newey_west: {
      kind: "integer",
      about: "the lags of Newey-West (1987) standard errors, with 0 for White's; left out, the errors are classical",
      min: 0,
      optional: true,
      named: true,
    },
    intercept: { kind: "boolean", about: "whether there is a constant term", default: true, named: true },
  },
  returns: "record",
  fields: ["coefficients", "se", "t", "p", "r2", "adjusted_r2", "n", "fitted", "residuals", "response", "errors"],
  run({ y, x, newey_west: neweyWest, intercept }, context) {
    const names = [...(intercept ? ["intercept"] : []), ...x.map(({ label }) => label)];
    if (names.length === 0) fail("H602", "`regress` has no terms.", "Give a regressor, as in `regress(y, x)`.");
    const twice = names.find((name, j) => names.indexOf(name) < j);
    if (twice !== undefined)
      fail("H602", `\`regress\` has two terms named \`${twice}\`.`, 'Leave one out, or name it, as in `"other": x`.');
    const regressors = x.map(({ value }) => value);
    const dated = [y, ...regressors].find(({ dates }) => dates) ?? y;
    for (const other of [y, ...regressors]) requireAligned(dated, other);
    requireVarying("`regress`", y.values, Math.max(names.length, neweyWest ?? 0) + 1);
    const columns = regressors.map(({ values }) => values);
    for (const values of [y.values, ...columns]) requireFinite("`regress`", dot(values, values));
    const result = leastSquares(y.values, columns, { intercept, neweyWest });
    if ("partners" in result) return explainCollinearity(result, names, intercept);

    const { coefficients, standardErrors, tStatistics, pValues, residuals, rSquared, adjustedRSquared } = result;
    const response = context.label("y");
    const errors =
      neweyWest === undefined ? "classical" : neweyWest === 0 ? "White's" : `Newey-West (${counted(neweyWest, "lag")})`;
    const summary: Block = {
      kind: "table",
      title: `Regression of ${response}`,
      caption: `${counted(y.values.length, "observation")}; R² ${formatNumber(rSquared)}, adjusted ${formatNumber(adjustedRSquared)}. Standard errors are ${errors}.`,
      columns: [
        { heading: "Term", cells: names },
        { heading: "Coefficient", cells: [...coefficients] },
        { heading: "Standard error", cells: [...standardErrors] },
        { heading: "t", cells: [...tStatistics], digits: 2 },
        { heading: "p-value", cells: [...pValues], write: formatP },
      ],
    };
    const perTerm = Object.entries({ coefficient: coefficients, se: standardErrors, t: tStatistics, p: pValues });
    const place = { dates: dated.dates, start: y.start };
    const fields = {
      coefficients: byTerm("coefficients", names, coefficients),
      se: byTerm("standard errors", names, standardErrors),
      t: byTerm("t-statistics", names, tStatistics),
      p: byTerm("p-values", names, pValues),
      r2: rSquared,
      adjusted_r2: adjustedRSquared,
      n: y.values.length,
      fitted: series(
        y.values.map((value, t) => value - residuals[t]),
        place,
      ),
      residuals: series(residuals, place),
      response,
      errors,
    };
    return recordOf("the result of `regress`", Object.entries(fields), {
      summary: () => [summary],
      table: () =>
        tableOf([["term", texts(names)], ...perTerm.map(([name, values]) => [name, series(values)] as const)]),
    });
  },
});
