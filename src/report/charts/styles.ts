import type { Layer } from "../../values/chart.js";
import { grey, muted, palette } from "../theme.js";

export interface Styled {
  readonly layer: Layer;
  readonly colour: string;
  readonly opacity: number;
  readonly dash?: number[];
}

const groupOf = (layer: Layer) => layer.group ?? layer.label ?? "";
const isNeutral = (layer: Layer) => layer.reference || (layer.mark === "rule" && !groupOf(layer));

/** Once the colours have run out, they come round again with these dashes. */
const dashes = [undefined, [8, 2, 2, 2], [1.5, 2.5]];

export function styled(layers: readonly Layer[]): Styled[] {
  const coloured = layers.filter((layer) => !isNeutral(layer) && layer.mark !== "grid");
  const groups = [...new Set(coloured.map(groupOf))];
  const count = (mark: Layer["mark"]) => coloured.filter((layer) => layer.mark === mark).length;
  return layers.map((layer) => {
    const position = Math.max(0, groups.indexOf(groupOf(layer)));
    const dashed = layer.mark === "rule" ? layer.at !== 0 || !!layer.label : layer.mark === "line" && layer.dashed;
    const opacities = {
      band: 0.22,
      bars: count("bars") > 1 ? 0.55 : 0.7,
      points: 0.8,
      line: count("line") > 1 ? 0.88 : 1,
    };
    return {
      layer,
      colour: isNeutral(layer) ? (layer.mark === "band" ? grey : muted) : palette[position % palette.length],
      opacity: Object.entries(opacities).find(([mark]) => mark === layer.mark)?.[1] ?? 1,
      dash: dashed ? [5, 3] : dashes[Math.floor(position / palette.length) % dashes.length],
    };
  });
}
