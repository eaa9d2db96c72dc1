import type { Chart } from "../../values/chart.js";
import { element, label, svgDocument } from "../svg.js";
import { muted } from "../theme.js";
import { drawAxes } from "./axes.js";
import { describeChart } from "./description.js";
import { fontSize, frameOf } from "./frame.js";
import { drawLegend } from "./legend.js";
import { marksOf } from "./marks.js";
import { drawShape } from "./paths.js";
import { image } from "./raster.js";
import { styled } from "./styles.js";

export function drawChart(chart: Chart): string {
  const frame = frameOf(chart);
  const { margin } = frame;
  const area = { x: 0, y: 0, width: frame.x.length, height: frame.y.length };
  const layers = styled(chart.layers);
  const legend = drawLegend(layers, frame);
  const marks = layers.flatMap((look) => marksOf(look, chart, frame).map((mark) => ({ mark, layer: look.layer })));
  const rasters = marks.flatMap(({ mark, layer }) =>
    "palette" in mark ? [image(mark, area, layer.mark === "grid")] : [],
  );
  const shapes = marks.flatMap(({ mark }) => ("rows" in mark && mark.rows.some((row) => row.y !== null) ? [mark] : []));
  const centre = { x: area.width / 2, y: area.height / 2, "text-anchor": "middle", "font-size": fontSize, fill: muted };
  const note = rasters.length + shapes.length === 0 ? label("No data to show", centre) : "";
  const top = legend.height + margin.top;
  const paths = shapes.map((shape) => drawShape(shape, area.height)).join("\n");
  // Room for a dot at the very end of the data.
  const slack = chart.x.domain ? 0 : 2;
  const content = [
    ...rasters,
    drawAxes(chart, frame),
    element("clipPath", { id: "plot" }, element("rect", { ...area, x: -slack, width: area.width + 2 * slack })),
    element("g", { "clip-path": "url(#plot)", fill: "none", "stroke-linejoin": "round" }, paths),
    note,
  ].join("");
  return svgDocument(
    {
      width: frame.width,
      height: top + area.height + margin.bottom,
      className: chart.width ?? "full",
      description: describeChart(chart),
    },
    legend.svg + element("g", { transform: `translate(${margin.left},${top})` }, content),
  );
}
