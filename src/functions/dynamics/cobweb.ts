import { branchesOf } from "../../dynamics/branches.js";
import { fail } from "../../language/problem.js";
import { maximum, minimum } from "../../stats/descriptive.js";
import { builtin } from "../../values/builtin.js";
import type { Layer } from "../../values/chart.js";
import { counted, formatNumber } from "../../values/format.js";
import { chartOptions, finish } from "../charts/options.js";
import { atParameter, rangeOf, skeletonFor, subjectParameter } from "./subject.js";

/** It ends early if it overflows. */
function orbitOf(step: (x: number) => number, start: number, steps: number): Float64Array {
  const orbit = [start];
  while (orbit.length <= steps) {
    const next = step(orbit[orbit.length - 1]);
    if (!(Math.abs(next) < 1e100)) break;
    orbit.push(next);
  }
  return Float64Array.from(orbit);
}

function around(orbit: Float64Array): [number, number] {
  const [low, high] = [minimum(orbit), maximum(orbit)];
  const room = high - low > 1e-9 * Math.abs(high) ? (high - low) / 8 : Math.abs(high) / 2 || 1;
  return [low - room, high + room];
}

export const cobweb = builtin({
  name: "cobweb",
  about: "The graph of a one-dimensional model without its noise, broken at each jump, with the diagonal and an orbit.",
  parameters: {
    ...subjectParameter,
    steps: { kind: "integer", named: true, default: 40, min: 0, max: 100_000, about: "the length of the orbit" },
    start: { kind: "number", named: true, optional: true, about: "where it starts; left out, at the model's `init`" },
    from: {
      kind: "number",
      named: true,
      optional: true,
      about: "the low end of both axes; left out, they fit the orbit",
    },
    to: { kind: "number", named: true, optional: true, about: "their high end" },
    ...atParameter,
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const { model, map, notes } = skeletonFor(args.model, args.at, "cobweb");
    const [element = 0, ...others] = map.owners;
    if (others.length > 0 || (map.owners.length === 0 && map.names.length > 1))
      fail(
        "H482",
        `A cobweb needs a state of one dimension, but with its lags \`${model.name}\` has ${map.owners.length}.`,
        "Draw a run with `phase` instead.",
      );
    const name = map.names[element];
    const at = (x: number) => map.start.with(element, x);
    const step = (x: number) => map.next(at(x))[element];
    const orbit = orbitOf(step, args.start ?? map.start[element], args.steps);
    const domain = rangeOf(args.from, args.to) ?? around(orbit);
    const graph = branchesOf((x) => ({ x, y: step(x), slope: map.slopes(at(x))[element][element] }), ...domain);
    const corners = (offset: number) =>
      Float64Array.from({ length: 2 * orbit.length - 1 }, (_, i) => orbit[(i + offset) >> 1]);
    const ends = Float64Array.from(domain);
    const layers: Layer[] = [
      { mark: "line", reference: true, dashed: true, x: ends, y: ends },
      { mark: "line", label: "map", ...graph },
    ];
    if (args.steps > 0) {
      const label = `${counted(orbit.length - 1, "step")} from ${formatNumber(orbit[0])}`;
      layers.push({ mark: "line", label, x: corners(0), y: corners(1) });
    }
    if (orbit.length <= args.steps) notes.push(`The orbit diverges after ${counted(orbit.length - 1, "step")}.`);
    const [x, y] = [`${name}[t]`, `${name}[t+1]`].map((label) => ({ label, domain }));
    return finish({ title: `Cobweb of ${model.name}`, x, y, layers, notes }, args, context);
  },
});
