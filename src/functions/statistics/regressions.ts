import { fail } from "../../language/problem.js";
import { builtin, type Labelled } from "../../values/builtin.js";
import type { TableColumn } from "../../values/document.js";
import { formatNumber } from "../../values/format.js";
import { describe, type Fields, isKind, recordOf, tableOf, texts, type Value } from "../../values/value.js";

function requireRegression({ label, value }: Labelled<Value>): Fields {
  if (isKind(value, "record") && value.get("adjusted_r2") !== undefined) return value;
  return fail(
    "H601",
    `\`regressions\` takes results of \`regress\`, but \`${label}\` is ${describe(value)}.`,
    'Write `regressions("(1)": regress(y, a), "(2)": regress(y, a, b))`.',
  );
}

function termsOf(fit: Fields): readonly string[] {
  const coefficients = fit.get("coefficients");
  return isKind(coefficients, "record") ? coefficients.names() : [];
}

function numberOf(fit: Fields, field: string, term?: string): number {
  const whole = fit.get(field);
  const value = term !== undefined && isKind(whole, "record") ? whole.get(term) : whole;
  return typeof value === "number" ? value : Number.NaN;
}

const stars = (p: number) => (p < 0.01 ? "***" : p < 0.05 ? "**" : p < 0.1 ? "*" : "");

export const regressions = builtin({
  name: "regressions",
  about: "Several regressions in one table, a column each, as journals print them. Show it with `table`.",
  parameters: {
    fits: { kind: "any", about: 'the results of `regress`, each headed as in `"(1)": fit`', repeated: true },
    show: {
      kind: "text",
      about: "the figure in brackets under each coefficient",
      choices: ["se", "t", "p"],
      default: "se",
      named: true,
    },
    digits: {
      kind: "integer",
      about: "the number of decimal places; left out, four significant digits",
      min: 0,
      max: 15,
      optional: true,
      named: true,
    },
  },
  returns: "record",
  fields: [],
  run({ fits: labelled, show, digits }) {
    if (labelled.length === 0) fail("H602", "`regressions` has nothing to show.", "Give it results of `regress`.");
    const fits = labelled.map(requireRegression);
    const terms = [...new Set(fits.flatMap(termsOf))];
    const shared = (field: string) => new Set(fits.map((fit) => fit.get(field))).size === 1;
    const notes = Object.entries({ response: "Dependent variable", errors: "Standard errors" }).filter(
      ([field]) => !shared(field),
    );
    const cellsOf = (fit: Fields) => [
      ...terms.flatMap((term) =>
        termsOf(fit).includes(term)
          ? [
              formatNumber(numberOf(fit, "coefficients", term), digits) + stars(numberOf(fit, "p", term)),
              `(${formatNumber(numberOf(fit, show, term), { se: digits, t: 2, p: 3 }[show])})`,
            ]
          : ["", ""],
      ),
      formatNumber(numberOf(fit, "n")),
      ...["r2", "adjusted_r2"].map((field) => formatNumber(numberOf(fit, field), digits ?? 4)),
      ...notes.map(([field]) => String(fit.get(field))),
    ];
    const rows = [...terms.flatMap((term) => [term, ""]), "Observations", "R²", "Adjusted R²"];
    const columns = [
      { heading: "Term", cells: [...rows, ...notes.map(([, heading]) => heading)] },
      ...fits.map((fit, i) => ({ heading: labelled[i].label, cells: cellsOf(fit) })),
    ] satisfies TableColumn[];
    const title = shared("response") ? `Regressions of ${fits[0].get("response")}` : "Regressions";
    const bracketed = { se: "Standard errors", t: "t-statistics", p: "p-values" }[show];
    const errors = shared("errors") ? ` The errors are ${fits[0].get("errors")}.` : "";
    const caption = `${bracketed} in brackets.${errors} * p < 0.1, ** p < 0.05, *** p < 0.01.`;
    return recordOf("a table of regressions", [], {
      summary: () => [{ kind: "table", title, caption, columns }],
      table: () => tableOf(columns.map(({ heading, cells }) => [heading, texts(cells)])),
    });
  },
});
