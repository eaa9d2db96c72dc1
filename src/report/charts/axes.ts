import type { Chart } from "../../values/chart.js";
import { element, fitted, label, rounded } from "../svg.js";
import { grey, ink, muted } from "../theme.js";
import { type Frame, fontSize } from "./frame.js";
import type { Scale } from "./scale.js";

/** A line one pixel wide is sharp when it runs through the middle of a pixel. */
const sharp = (place: number) => Math.round(place) + 0.5;

function placed({ ticks, position, length }: Scale, downwards: boolean) {
  return ticks
    .map(({ value, label: text }) => ({ text, at: downwards ? length - position(value) : position(value) }))
    .filter(({ at }) => at > -0.5 && at < length + 0.5);
}

/** The grid lines, ticks, labels and titles, from the plot's top left corner. */
export function drawAxes(chart: Chart, { x, y, margin, slanted, roomySize }: Frame): string {
  const [width, height] = [x.length, y.length];
  const [across, up] = [placed(x, false), placed(y, true)];
  const isHeatmap = chart.layers.some((layer) => layer.mark === "grid");
  const grid = [
    ...(isHeatmap || chart.x.categories ? [] : across.map(({ at }) => `M${sharp(at)} 0v${height}`)),
    ...(isHeatmap || chart.y.categories ? [] : up.map(({ at }) => `M0 ${sharp(at)}h${width}`)),
  ];
  const rules = [
    `M.5 0V${sharp(height)}H${width}`,
    ...across.map(({ at }) => `M${sharp(at)} ${height}v5`),
    ...up.map(({ at }) => `M0 ${sharp(at)}h-4`),
  ];
  const under = across.map(({ text, at }) =>
    slanted
      ? label(text, { transform: `translate(${rounded(at + 4)},${height + 14}) rotate(-45)`, "text-anchor": "end" })
      : label(text, { x: at, y: height + 19 }),
  );
  const beside = up.map(({ text, at }) => label(text, { x: -8, y: at + 4 }));
  const title = (text: string, length: number, transform: string) =>
    text ? label(fitted(text, roomySize, length + 30), { transform, fill: ink }) : "";
  const lettering = [
    ...under,
    element("g", { "text-anchor": "end" }, beside.join("")),
    title(chart.x.label, width, `translate(${width / 2},${height + margin.bottom - 7})`),
    title(chart.y.label, height, `translate(${roomySize + 2 - margin.left},${height / 2}) rotate(-90)`),
  ];
  return [
    grid.length > 0 ? element("path", { d: grid.join(""), stroke: grey, opacity: "0.2" }) : "",
    element("path", { d: rules.join(""), fill: "none", stroke: grey }),
    element("g", { "font-size": fontSize, "text-anchor": "middle", fill: muted }, lettering.join("")),
  ].join("");
}
