import type { Chart } from "../../values/chart.js";
import { element, label, svgDocument } from "../svg.js";
import { muted } from "../theme.js";
import { compact } from "./compact.js";
import { describeChart } from "./description.js";
import { fontSize, frameOf } from "./frame.js";
import { drawLegend } from "./legend.js";
import { marksOf } from "./marks.js";
import { plot } from "./plot.js";
import { image } from "./raster.js";
import { styled } from "./styles.js";

export async function drawChart(chart: Chart): Promise<string> {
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
  const content = rasters.join("") + compact(await plot(shapes, chart, frame)) + note;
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
