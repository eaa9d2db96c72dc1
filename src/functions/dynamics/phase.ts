import { requireAligned } from "../../values/alignment.js";
import { builtin } from "../../values/builtin.js";
import { missingNote } from "../charts/missing.js";
import { chartOptions, finish } from "../charts/options.js";

export const phase = builtin({
  name: "phase",
  about: "A phase plot: one path against another, or a path's next value against its present one.",
  parameters: {
    x: { kind: "series", about: "a path" },
    y: { kind: "series", optional: true, about: "another; left out, it is `x` one step later" },
    join: {
      kind: "boolean",
      named: true,
      default: false,
      about: "whether to join the points in order, which suits a model that moves in small steps",
    },
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const name = context.label("x");
    if (args.y) requireAligned(args.x, args.y);
    const [x, y] = args.y ? [args.x.values, args.y.values] : [args.x.values.slice(0, -1), args.x.values.slice(1)];
    const [across, up] = args.y ? [name, context.label("y")] : [`${name} at t`, `${name} at t + 1`];
    const notes = [
      ...missingNote(args.x, name, "they are left out"),
      ...(args.y ? missingNote(args.y, up, "they are left out") : []),
    ];
    const layers = [{ mark: args.join ? "line" : "points", x, y } as const];
    return finish({ title: "Phase plot", x: { label: across }, y: { label: up }, layers, notes }, args, context);
  },
});
