import type { ModelOutline } from "../language/outline.js";
import type { Chart } from "../values/chart.js";
import type { Block, ReportDocument } from "../values/document.js";
import { captionOf } from "./caption.js";
import { Contents } from "./contents.js";
import { equationBlocks } from "./equations/model.js";
import { parameterColumns } from "./equations/parameters.js";
import {
  chartDrawing,
  type Drawing,
  diagramDrawing,
  type Figure,
  type Remember,
  renderFigure,
  sideBySide,
} from "./figure.js";
import { code, inline, link, type Markup, paragraph, stack, text } from "./markup.js";
import { type Files, pageFiles } from "./page.js";
import { renderProse } from "./prose/prose.js";
import { provenanceBlocks } from "./provenance.js";
import { dataTable, table } from "./table.js";
import { anyCheckFails, tally, verdictTables } from "./verdicts.js";

export interface ReportOptions {
  /** Caches a drawn figure by its data. */
  readonly remember?: Remember;
}

interface Context {
  readonly contents: Contents;
  figure(drawing: Drawing): Promise<Figure>;
}

async function renderModel(model: ModelOutline, { contents, figure }: Context): Promise<Markup> {
  const isAnnounced = contents.latest.includes(model.name.toLowerCase());
  const lead = isAnnounced ? [] : [paragraph(inline(["The model ", code(model.name), " is as follows."]), "lead")];
  const blocks = [...lead, ...equationBlocks(model)];
  if (model.parameters.length > 0) {
    const caption = captionOf("Table", contents.next("Table"), { title: `Parameters of ${model.name}` });
    blocks.push(table(parameterColumns(model), caption));
  }
  if (model.dependencies.edges.length > 0) blocks.push(await figure(diagramDrawing(model)));
  return stack(blocks);
}

function renderBlock(block: Block, context: Context): Markup | Promise<Markup> {
  switch (block.kind) {
    case "heading":
      return context.contents.heading(block.level, block.text);
    case "prose":
      return renderProse(block.parts, context.contents);
    case "notice": {
      const { html, markdown } = text(block.text);
      return {
        html: `<p class="notice" role="note"><strong>Warning.</strong> ${html}</p>`,
        markdown: `> [!WARNING]\n> ${markdown}`,
      };
    }
    case "figure":
      return context.figure(chartDrawing(block.chart));
    case "table":
      return dataTable(block, captionOf("Table", context.contents.next("Table"), block));
    case "equations":
      return renderModel(block.model, context);
  }
}

function halfChart(block: Block | undefined): Chart | undefined {
  return block?.kind === "figure" && block.chart.width === "half" ? block.chart : undefined;
}

async function renderBlocks(blocks: readonly Block[], context: Context): Promise<Markup[]> {
  const rendered: Markup[] = [];
  for (let i = 0; i < blocks.length; i++) {
    const [left, right] = [halfChart(blocks[i]), halfChart(blocks[i + 1])];
    if (left && right) {
      rendered.push(sideBySide(await context.figure(chartDrawing(left)), await context.figure(chartDrawing(right))));
      i++;
    } else rendered.push(await renderBlock(blocks[i], context));
  }
  return rendered;
}

/** `index.html`, `README.md` and `figures/NN-name.svg`, by relative file name. */
export async function renderReport(document: ReportDocument, options: ReportOptions = {}): Promise<Files> {
  const { title, verdicts } = document;
  const contents = new Contents();
  contents.anchor(title);
  const figures: Files = new Map();
  const figure = async (drawing: Drawing) => {
    const drawn = await renderFigure(drawing, contents.next("Figure"), options.remember?.bind(options));
    figures.set(drawn.file, drawn.svg);
    return drawn;
  };
  const body = await renderBlocks(document.blocks, { contents, figure });
  const lead: Markup[] = [];
  if (verdicts.length > 0) {
    body.push(contents.heading(2, "Checks and claims"), ...verdictTables(verdicts));
    const summary = link(text(`${tally(verdicts)}.`), `#${contents.latest}`);
    lead.push(paragraph(summary, anyCheckFails(verdicts) ? "tally fails" : "tally"));
  }
  body.push(contents.heading(2, "Provenance"), ...provenanceBlocks(document.provenance));
  return new Map([...pageFiles(title, [...lead, contents.list(), ...body]), ...figures]);
}
