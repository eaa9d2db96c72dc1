import { fail } from "../../language/problem.js";
import type { Parameters } from "../../language/signature.js";
import type { Arguments, CallContext } from "../../values/builtin.js";
import type { Axis, Chart, Layer } from "../../values/chart.js";
import { counted } from "../../values/format.js";

const option = { named: true, optional: true } as const;

/** What every chart takes. */
export const chartOptions = {
  title: { ...option, kind: "text", about: "the figure's title" },
  caption: { ...option, kind: "text", about: "a sentence or two under the figure" },
  x_label: { ...option, kind: "text", about: "the horizontal axis's label" },
  y_label: { ...option, kind: "text", about: "the vertical axis's label" },
  log_x: { kind: "boolean", named: true, default: false, about: "whether the horizontal axis is logarithmic" },
  log_y: { kind: "boolean", named: true, default: false, about: "whether the vertical axis is logarithmic" },
  x_limits: { ...option, kind: "sample", about: "the horizontal axis's ends, `[low, high]`" },
  y_limits: { ...option, kind: "sample", about: "the vertical axis's ends, `[low, high]`" },
  width: {
    kind: "text",
    named: true,
    default: "full",
    choices: ["full", "half"],
    about: "the figure's width; two half-width figures in a row stand side by side",
  },
} as const satisfies Parameters;

export type ChartOptions = Arguments<typeof chartOptions>;

export interface Draft {
  /** Left out, it is "y against x". */
  readonly title?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly layers: readonly Layer[];
  /** What the reader must know of how it was drawn. These follow the author's caption. */
  readonly notes?: readonly string[];
}

function axisOf(side: "x" | "y", draft: Axis, options: ChartOptions): Axis {
  const [logarithmic, limits] = [options[`log_${side}`], options[`${side}_limits`]?.values];
  if ((logarithmic || limits) && (draft.scale === "date" || draft.categories))
    fail(
      "H602",
      `\`${logarithmic ? `log_${side}` : `${side}_limits`}\` needs an axis of numbers, but this one shows ${draft.categories ? "categories" : "dates"}.`,
      "Leave it out. To show a part of the data, plot that part.",
    );
  if (limits && !(limits.length === 2 && limits[0] < limits[1] && (!logarithmic || limits[0] > 0)))
    fail(
      "H602",
      `\`${side}_limits\` must be two ${logarithmic ? "positive " : ""}numbers, the lower first.`,
      `Write it as \`${side}_limits: [0.1, 10]\`.`,
    );
  return {
    ...draft,
    label: options[`${side}_label`] ?? draft.label,
    ...(logarithmic && { scale: "log" }),
    ...(limits && { domain: [limits[0], limits[1]] }),
  };
}

function countUnshown(layers: readonly Layer[], { log_x, log_y }: ChartOptions): number {
  let count = 0;
  for (const layer of layers) {
    if (layer.reference || !("y" in layer)) continue;
    const x = "x" in layer ? layer.x : layer.from;
    if (layer.mark === "grid") {
      if ((log_x && x[0] <= 0) || (log_y && layer.y[0] <= 0))
        fail("H602", "A logarithmic axis cannot show cells at zero or below.", "Leave out `log_x` or `log_y`.");
    } else for (let i = 0; i < x.length; i++) if ((log_x && x[i] <= 0) || (log_y && layer.y[i] <= 0)) count++;
  }
  return count;
}

/** The chart, with the author's options laid over the function's defaults. */
export function finish(draft: Draft, options: ChartOptions, context: CallContext): Chart {
  const [x, y] = [axisOf("x", draft.x, options), axisOf("y", draft.y, options)];
  const notes = [...(draft.notes ?? [])];
  const unshown = countUnshown(draft.layers, options);
  if (unshown > 0) {
    const message = `The logarithmic axis leaves out ${counted(unshown, "value")} at zero or below.`;
    notes.push(message);
    context.warn({ code: "H608", message, help: "Plot absolute values, or use a linear axis." });
  }
  const own = notes.length > 0 ? options.caption?.trim().replace(/(?<=[^.?!])$/, ".") : options.caption;
  const caption = [own, ...notes].filter(Boolean).join(" ") || undefined;
  const title = options.title ?? draft.title ?? `${y.label} against ${x.label}`;
  return { kind: "chart", title, caption, width: options.width, x, y, layers: draft.layers };
}
