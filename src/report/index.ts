export { renderChartPng, renderChartSvg } from "./figure.js";
export { type GraphFormat, renderGraph } from "./graph.js";
export { tableToLatex } from "./latex.js";
export { type IndexEntry, renderIndex } from "./overview.js";
export { type ReportOptions, renderReport } from "./report.js";
