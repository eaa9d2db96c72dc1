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

/** A cell's text, or its number with the way to write it at the table's `digits`. */
type Entry = string | { readonly value: number; write(value: number, digits: number | undefined): string };

function written(entry: Entry, digits: number | undefined): string {
  return typeof entry === "string" ? entry : entry.write(entry.value, digits);
}

function figuresOf(fit: Fields, terms: readonly string[], show: "se" | "t" | "p"): Entry[] {
  const ofTerm = (term: string): Entry[] => [
    {
      value: numberOf(fit, "coefficients", term),
      write: (value, digits) => formatNumber(value, digits) + stars(numberOf(fit, "p", term)),
    },
    {
      value: numberOf(fit, show, term),
      write: (value, digits) => `(${formatNumber(value, { se: digits, t: 2, p: 3 }[show])})`,
    },
  ];
  return [
    ...terms.flatMap((term) => (termsOf(fit).includes(term) ? ofTerm(term) : ["", ""])),
    { value: numberOf(fit, "n"), write: (value) => formatNumber(value) },
    ...["r2", "adjusted_r2"].map(
      (field): Entry => ({ value: numberOf(fit, field), write: (value, digits) => formatNumber(value, digits ?? 4) }),
    ),
  ];
}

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
  run({ fits: labelled, show, digits }) {
    if (labelled.length === 0) fail("H602", "`regressions` has nothing to show.", "Give it results of `regress`.");
    const fits = labelled.map(requireRegression);
    const terms = [...new Set(fits.flatMap(termsOf))];
    const shared = (field: string) => new Set(fits.map((fit) => fit.get(field))).size === 1;
    const notes = Object.entries({ response: "Dependent variable", errors: "Standard errors" }).filter(
      ([field]) => !shared(field),
    );
    const entriesOf = (fit: Fields) => [
      ...figuresOf(fit, terms, show),
      ...notes.map(([field]) => String(fit.get(field))),
    ];
    const rows = [...terms.flatMap((term) => [term, ""]), "Observations", "R²", "Adjusted R²"];
    const body: { heading: string; entries: Entry[] }[] = [
      { heading: "Term", entries: [...rows, ...notes.map(([, heading]) => heading)] },
      ...fits.map((fit, i) => ({ heading: labelled[i].label, entries: entriesOf(fit) })),
    ];
    const columns = body.map(
      ({ heading, entries }): TableColumn => ({
        heading,
        cells: entries.map((entry) => (typeof entry === "string" ? entry : entry.value)),
        digits,
        write: (_, row, places) => written(entries[row], places),
      }),
    );
    const title = shared("response") ? `Regressions of ${fits[0].get("response")}` : "Regressions";
    const bracketed = { se: "Standard errors", t: "t-statistics", p: "p-values" }[show];
    const errors = shared("errors") ? ` The errors are ${fits[0].get("errors")}.` : "";
    const caption = `${bracketed} in brackets.${errors} * p < 0.1, ** p < 0.05, *** p < 0.01.`;
    return recordOf("a table of regressions", [], {
      summary: () => [{ kind: "table", title, caption, columns }],
      table: () =>
        tableOf(body.map(({ heading, entries }) => [heading, texts(entries.map((entry) => written(entry, digits)))])),
    });
  },
});
