import { describe, expect, it } from "vitest";
import { renderGraph } from "../../src/report/index.js";
import { arrays, herding } from "./gallery.js";
import { outline, rendered } from "./support.js";

async function typeset(source) {
  const { html, markdown } = await rendered([{ kind: "equations", model: outline(source) }]);
  expect(html).not.toContain('class="unreadable"');
  return markdown;
}

const tex = String.raw;

it.each([
  ["a - (b - c)", "a - (b - c)"],
  ["a + (b + c) * 2", tex`a + (b + c) \cdot 2`],
  ["-a^2", "-a^{2}"],
  ["(-a)^2", "(-a)^{2}"],
  ["(a^b)^c", "(a^{b})^{c}"],
  ["a * -b", tex`a \, (-b)`],
  ["(a / b)^2", tex`\left( \frac{a}{b} \right)^{2}`],
  ["a * (b > c)", tex`a \, \mathbf{1}\left[ b \gt c \right]`],
  ["sum(i for i in 1..3) * a", tex`\left( \sum_{i = 1}^{3} i \right) \, a`],
  ["2e-9", tex`2 \times 10^{-9}`],
])("%s keeps its meaning", async (written, expected) => {
  const markdown = await typeset(`model M {\nparam a = 1\nparam b = 2\nparam c = 3\ny = ${written}\n}`);
  expect(markdown).toContain(`y_{t} &= ${expected} \\end`);
});

it("spells out agents, processes, switching and scheduled shocks", async () => {
  const markdown = await typeset(herding);
  for (const expected of [
    tex`\mathit{noise}_{t}^{\mathrm{f}} &{}\sim \mathcal{N}(0,\, \sigma_{f}^{2})`,
    tex`\frac{\mathrm{exp}(\mathit{fitness}_{t - 1}^{a})}{\sum_{b} \mathrm{exp}(\mathit{fitness}_{t - 1}^{b})}`,
    tex`\mathit{value}_{t + 1} &= \mathit{value}_{t} + 0.01 \, \varepsilon_{t}^{\mathit{value}}`,
    tex`\mathit{value}_{t} &\leftarrow \mathit{value}_{t} - 0.2`,
    "| how hard fundamentalists trade |",
  ])
    expect(markdown).toContain(expected);
});

it("gives arrays and families their indices and sets", async () => {
  const markdown = await typeset(arrays);
  for (const expected of [
    tex`\mathrm{assets} &= \lbrace \text{“bond”},\; \text{“stock”} \rbrace`,
    tex`i \in \lbrace 1, \dots, n \rbrace`,
    tex`\mathit{demand}_{i,k,t}^{\mathrm{tr}} &=`,
    "dividend yield, for $`k \\in \\mathrm{assets}`$",
    tex`\begin{matrix} 1 & 0.3 \\ 0.3 & 1 \end{matrix}`,
  ])
    expect(markdown).toContain(expected);
  // Only its `init` names the set.
  expect(markdown).toMatch(/\\mathit\{price\}_\{k,t \+ 1\} &= .*k \\in \\mathrm\{assets\}$/m);
});

it("keeps v0 apart from v at time 0, and takes any name", async () => {
  const markdown = await typeset(
    "model M {\nparam v0 = 1\nparam inf = 2\ninit v = v0\nv[t+1] = v + __proto__\n__proto__ = constructor\nconstructor = inf\n}",
  );
  expect(markdown).toContain(tex`v_{0} &= \mathit{v0}`);
  expect(markdown).toContain(tex`\mathit{constructor}_{t} &= \mathit{inf}`);
});

describe("the diagram", () => {
  const model = outline("model M {\nshock e ~ normal(sd: 1)\ninit x = 0\nx[t+1] = e\nend = x[t-1]\n}");

  it("is written as text, DOT and Mermaid", async () => {
    expect(await renderGraph(model, "text")).toMatch(/variable {2}end +<- x \(earlier\)/);
    expect(await renderGraph(model, "dot")).toContain('"x" -> "end" [style=dashed];');
    expect(await renderGraph(model, "mermaid")).toMatch(/(n\d)\["end"\].*-\.-> \1\n/s);
  });

  it("of a large model is split into panels that fit the page and leave nothing out", async () => {
    const names = Array.from({ length: 30 }, (_, i) => `v${i}`);
    const lines = names.map((name, i) => `${name} = ${names[i - 1] ?? "p"} + ${names[i - 3] ?? "p"}`).join("\n");
    const source = `model M {\nagent a {\n${lines}\n}\ninit p = 0\np[t+1] = a.v29\n}`;
    const svg = await renderGraph(outline(source), "svg");
    expect(Number(/width="(\d+)"/.exec(svg)[1])).toBeLessThan(820);
    for (const name of [...names, "p", "p[t+1]", "Market"]) expect(svg).toContain(`>${name}</text>`);
  });
});

it("a comparison that a variable is defined as is an indicator, and a condition stays one", async () => {
  const model = outline("model M {\nx = t\ny = x == 1\nstop when x > 2\n}");
  const { markdown } = await rendered([{ kind: "equations", model }]);
  expect(markdown).toContain("y_{t} &= \\mathbf{1}\\left[ x_{t} = 1 \\right]");
  expect(markdown).toContain("\\text{ when } x_{t} \\gt 2");
});
