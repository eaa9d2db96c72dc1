import { texts } from "../../src/values/value.js";
import { chart } from "../support/charts.js";
import { documentOf, prose } from "./support.js";

export const hostileTexts = [
  "</title></text></svg><script>alert(1)</script>",
  '"><img src=x onerror=alert(1)>',
  "[a](javascript:alert(1)) ![b](b.png) **c** _d_ `e` ~~f~~",
  "a | b \\| c \\",
  "$\\href{x}{y}$ &amp; &#60; ]]> $& $1",
  "# one\n\n- two\n```\n<!--",
  '<clipPath id="plot"> __proto__',
];

/** A report with `text` in every place that a user or a data file can fill. */
export function documentFilledWith(text) {
  const named = { title: text, caption: text, x_label: text, y_label: text };
  const charts = [
    chart("bars", { labels: texts([text, "b"]), values: { [text]: [1, 2], other: [2, 3] }, ...named }),
    chart("heatmap", { x: [1, 2], y: texts([text, "b"]), value: texts([text, "b"]), label: text, ...named }),
  ];
  return documentOf(
    [
      { kind: "heading", level: 2, text },
      prose`${text}\n\nIn *${text}*, \`${text}\` and $x = ${text}$.\n\n| a |\n|---|\n| ${text} |`,
      { kind: "notice", text },
      { kind: "table", title: text, caption: text, columns: [{ heading: text, cells: [text, 1] }] },
      ...charts.map((chart) => ({ kind: "figure", chart })),
    ],
    {
      title: text,
      verdicts: [{ kind: "claim", label: text, holds: true, condition: text, evidence: text }],
      provenance: {
        version: "1",
        scenario: text,
        experiments: [{ name: text, model: text, seed: text, size: text }],
        data: [{ name: text, source: text, sha256: text }],
        overrides: [{ name: text, value: text }],
      },
    },
  );
}
