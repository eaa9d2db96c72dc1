import { parse, View } from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import type { Chart } from "../../values/chart.js";
import { fitted } from "../svg.js";
import { grey, ink, muted } from "../theme.js";
import type { Side } from "./extent.js";
import { type Frame, fontSize } from "./frame.js";
import type { Shape } from "./marks.js";

// Every size and tick is given, and data arrive in pixels, so nothing depends on how Vega would measure text.

function channel(side: Side, chart: Chart, frame: Frame) {
  const { length, ticks, position } = frame[side];
  const { margin, slanted } = frame;
  const hasGrid = chart.layers.some((layer) => layer.mark === "grid");
  const placement =
    side === "x"
      ? ({ titleY: margin.bottom - 7, labelAngle: slanted ? -45 : 0 } as const)
      : { titleX: frame.roomySize + 2 - margin.left };
  const axis = {
    ...placement,
    titleBaseline: "alphabetic" as const,
    title: fitted(chart[side].label, frame.roomySize, length + 30) || null,
    values: ticks.map((tick) => position(tick.value)),
    // Labels are passed as data, so a user's text is never part of an expression.
    labelExpr: `${side}Labels[indexof(${side}Places, datum.value)]`,
    grid: !hasGrid && !chart[side].categories,
  };
  return { field: side, type: "quantitative" as const, scale: { domain: [0, length], nice: false }, axis };
}

function specOf(shapes: readonly Shape[], chart: Chart, frame: Frame): TopLevelSpec {
  return {
    width: frame.x.length,
    height: frame.y.length,
    padding: 0,
    autosize: "none",
    params: (["x", "y"] as const).flatMap((side) => [
      { name: `${side}Places`, value: frame[side].ticks.map((tick) => frame[side].position(tick.value)) },
      { name: `${side}Labels`, value: frame[side].ticks.map((tick) => tick.label) },
    ]),
    encoding: { x: channel("x", chart, frame), y: channel("y", chart, frame) },
    layer: shapes.map(({ type, style }, i) => ({
      data: { name: `shape${i}` },
      mark: {
        type,
        ...style,
        clip: true,
        order: false,
        invalid: "break-paths-show-domains",
        strokeJoin: "round",
        orient: "vertical",
      },
      encoding: type === "area" ? { y2: { field: "y2" } } : {},
    })),
    config: {
      aria: false,
      view: { stroke: null },
      axis: {
        domainColor: grey,
        tickColor: grey,
        tickSize: 4,
        gridColor: grey,
        gridOpacity: 0.2,
        labelColor: muted,
        labelFontSize: fontSize,
        labelFlush: false,
        labelOverlap: false,
        labelLimit: 0,
        labelPadding: 4,
        titleColor: ink,
        titleFontSize: fontSize,
        titleFontWeight: "normal",
      },
    },
  };
}

/** Vega-Lite's drawing of the axes and the paths. */
export async function plot(shapes: readonly Shape[], chart: Chart, frame: Frame): Promise<string> {
  // Axes belong to layers, so there must be one.
  const layers: readonly Shape[] =
    shapes.length > 0 ? shapes : [{ type: "line", rows: [], style: { color: ink, opacity: 1 } }];
  const view = new View(parse(compile(specOf(layers, chart, frame)).spec), { renderer: "none" });
  // Vega marks each row as its own, so none may be shared.
  for (const [i, { rows }] of layers.entries())
    view.data(
      `shape${i}`,
      rows.map((row) => ({ ...row })),
    );
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
