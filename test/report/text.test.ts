import fc from "fast-check";
import MarkdownIt from "markdown-it";
import { describe, expect, it } from "vitest";
import { renderIndex, renderReport, tableToLatex } from "../../src/report/index.js";
import { escapeHtml, text } from "../../src/report/markup.js";
import { documentFilledWith, hostileTexts } from "./hostile.js";
import { prose, rendered } from "./support.js";

/** A reader that, like GitHub, lets HTML through. */
const reader = new MarkdownIt({ html: true });
const tagsOf = (html) => html.match(/<\/?\w+/g);
const authored = (markdown) => rendered([{ kind: "prose", parts: [{ markdown }] }]);

describe("text stays text", () => {
  it.each(hostileTexts)("%j gives the same elements as a plain word, in both forms", async (hostile) => {
    const [plain, odd] = await Promise.all(["word", hostile].map((each) => renderReport(documentFilledWith(each))));
    const page = (files) => tagsOf(files.get("index.html").replace(/<math.*?<\/math>/gs, ""));
    expect(page(odd)).toEqual(page(plain));
    expect(tagsOf(reader.render(odd.get("README.md")))).toEqual(tagsOf(reader.render(plain.get("README.md"))));
    for (const name of odd.keys()) expect(name).toMatch(/^(index\.html|README\.md|figures\/\d\d-[a-z0-9-]+\.svg)$/);
  });

  it("whatever punctuation it has, to a Markdown reader", () => {
    const unit = fc.constantFrom(..."\\`*_{}[]()<>#+-=.!|~$&;:/ a1");
    const property = fc.property(fc.string({ unit, minLength: 1, maxLength: 10 }), (content) => {
      fc.pre(content.trim() !== "");
      expect(reader.render(text(content).markdown)).toBe(`<p>${escapeHtml(content.trim())}</p>\n`);
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });

  it("in an author's own Markdown, which can neither run nor load anything", async () => {
    const { html, markdown } = await authored(
      "<script>a</script> [b](javascript:b) [c](data:text/html,c) ![d](d.png) $\\href{e}{e}$ $\\includegraphics{f}$",
    );
    for (const page of [html.split("<main>")[1], reader.render(markdown)])
      expect(page).not.toMatch(/<script|<img|href="(?!#|d\.png)/);
    expect(html).toContain('<a href="d.png">d</a>');
  });

  it("in a link, where a value cannot add a scheme or a folder", async () => {
    const { html } = await rendered([prose`[a](${"javascript:x"}) [b](runs/${"../y"})`]);
    expect(html).toContain('<a href="javascript%3Ax">a</a> <a href="runs/..%2Fy">b</a>');
  });
});

describe("prose", () => {
  it("may be indented with the scenario, and has maths but leaves prices alone", async () => {
    const { html, markdown } = await authored("\n    From $5 to $10, and $x^2$.\n\n    $$\n    y = 1\n    $$\n  ");
    expect(markdown).toContain("From \\$5 to \\$10, and $`x^2`$.\n\n```math\ny = 1\n```");
    expect(html.match(/<math/g)).toHaveLength(2);
  });

  it("enters its headings in the contents, under GitHub's anchors", async () => {
    const { html } = await authored("## Fat tails!\n\n## Fat tails");
    expect(html.match(/(?<=href="#)[^"]+/g)).toEqual(["fat-tails", "fat-tails-1", "provenance"]);
  });
});

describe("tables", () => {
  const columns = [
    { heading: "α & R²", cells: ["x_1", "[5%]"] },
    { heading: "Value", cells: [-1.5, Number.NaN], digits: 2 },
    { heading: "Fit", cells: ["-0.1**", "(0.03)"] },
  ];

  it("align numbers, and show a missing one as a dash", async () => {
    const { markdown } = await rendered([{ kind: "table", columns }]);
    expect(markdown).toContain("| :-- | --: | --: |\n| x_1 | −1.50 | −0.1\\*\\* |\n| \\[5%\\] | – | (0.03) |");
  });

  it("say when they are cut short", async () => {
    const cells = Array.from({ length: 1200 }, (_, i) => i + 1);
    const { markdown } = await rendered([{ kind: "table", columns: [{ heading: "n", cells }] }]);
    expect(markdown).toContain("the first 1,000 rows, out of 1,200 rows");
    expect(markdown).toContain("| 1000 |\n\n");
  });

  it("export as LaTeX, with every special character escaped", () => {
    expect(tableToLatex({ kind: "table", title: "\\input{a}", caption: "#1", columns })).toBe(String.raw`\begin{table}
  \centering
  \caption{\textbackslash{}input\{a\}. \#1}
  \begin{tabular}{lrr}
    \toprule
    $\alpha$ \& R$^2$ & Value & Fit \\
    \midrule
    x\_1 & $-$1.50 & $-$0.1{*}{*} \\
    {[}5\%{]} & -- & (0.03) \\
    \bottomrule
  \end{tabular}
\end{table}
`);
  });
});

it("the index links to each report and tallies its verdicts", () => {
  const verdict = (kind, holds) => ({ kind, holds, label: "l", condition: "c", evidence: "e" });
  const files = renderIndex([
    { name: "a b", title: "A", verdicts: [verdict("check", true), verdict("check", true), verdict("claim", false)] },
    { name: "c", title: "C", verdicts: [verdict("check", false)] },
  ]);
  expect(files.get("README.md")).toContain("2 reports · 2 of 3 checks hold; 0 of 1 claim holds");
  expect(files.get("README.md")).toContain("## [A](a%20b/README.md)");
  expect(files.get("index.html")).toContain('<a href="c/index.html">C</a>');
});
