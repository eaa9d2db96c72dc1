import { rounded } from "../svg.js";

const tenths = (count: number) => String(count / 10).replace(/^(-?)0\./, "$1.");

/** A path of straight strokes in steps from point to point, which halves its size. Rounding errors do not add up. */
function relative(path: string): string {
  let [x, y, previous] = [0, 0, ""];
  return path.replace(
    /([ML])([^,]+),([^MLZ]+)(Z?)/g,
    (_, command: string, across: string, down: string, close: string) => {
      const [toX, toY] = [Math.round(Number(across) * 10), Math.round(Number(down) * 10)];
      const moves = command === "M";
      const pair = moves ? `${tenths(toX)} ${tenths(toY)}` : `${tenths(toX - x)} ${tenths(toY - y)}`;
      const step = `${moves ? "M" : previous === "L" ? " " : "l"}${pair}`.replaceAll(" -", "-");
      [x, y, previous] = [toX, toY, command];
      return step + (close && (moves ? "h0" : "z"));
    },
  );
}

function compactTag(tag: string): string {
  return tag
    .replace(
      / (class|role|aria-[a-z]+|pointer-events|font-family)="[^"]*"| (opacity|stroke-width)="1"| transform="translate\(0,0\)"/g,
      "",
    )
    .replace(/ (d|transform|x2|y2)="([^"]*)"/g, (_, name: string, value: string) => {
      const short =
        name === "d" && /^M[-+\d.,eMLZ]+$/.test(value)
          ? relative(value)
          : value.replace(/-?\d+\.\d+(e-\d+)?/g, (numeral) => String(rounded(Number(numeral))));
      return ` ${name}="${short}"`;
    })
    .replace(/(?<=id="|url\(#)clip\d+/, "plot");
}

/**
 * The inside of Vega's SVG, without its scaffolding. Vega numbers its clips by a counter that runs on from chart to
 * chart; all of ours are the plotting area, so one serves.
 */
export function compact(svg: string): string {
  return svg
    .replace(/^<svg[^>]*>(<rect[^>]*>)?|<\/svg>$|<path class="(back|fore)ground"[^>]*>/g, "")
    .replace(/(<clipPath.*?<\/clipPath>)(<clipPath.*<\/clipPath>)?/, "$1")
    .replace(/<[^>]+>/g, compactTag);
}
