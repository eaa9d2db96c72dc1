import { skeletonOf } from "../../dynamics/skeleton.js";
import { fail } from "../../language/problem.js";
import type { Parameters } from "../../language/signature.js";
import { describe, isKind, type Paths, type Series, type System, type Value } from "../../values/value.js";

export const subjectParameter = {
  model: { kind: "any", about: "a model, a simulation, or one run of a sweep such as `grid[3]`" },
} as const satisfies Parameters;

export const atParameter = {
  at: {
    kind: "integer",
    named: true,
    optional: true,
    min: 0,
    about: "the step at which to freeze equations that read `t`; scheduled shocks count only if it is given",
  },
} as const satisfies Parameters;

function isSweep(value: Value | undefined): boolean {
  if (isKind(value, "paths")) return value.varied.length > 0;
  if (!isKind(value, "record") || !value.element) return false;
  return value
    .names()
    .toReversed()
    .some((name) => isKind(value.get(name), "paths") && isSweep(value.get(name)));
}

function systemOf(value: Value, name: string): System {
  if (isSweep(value))
    fail(
      "H601",
      `\`${name}\` needs one set of parameters, but a sweep has one for each cell.`,
      "Pick a run by its row, as in `grid[3]`.",
    );
  if (typeof value === "object" && "system" in value && value.system) return value.system;
  return fail(
    "H601",
    `\`${name}\` needs a model's equations, but is given ${describe(value)}.`,
    "Give it a model, a simulation, or one run of a sweep.",
  );
}

/** The model behind `value`, under its settings and without noise. */
export function skeletonFor(value: Value, at: number | undefined, name: string) {
  const model = systemOf(value, name).lower({
    noise: false,
    plainWindows: true,
    fed: [],
    ...(at === undefined && { shocks: [] }),
  });
  const map = skeletonOf(model, at);
  if (map.names.length === 0)
    fail("H482", `\`${model.name}\` has no state or lag.`, `\`${name}\` needs an equation such as \`x[t+1] = …\`.`);
  const isNoisy = [...model.variables.values()].some(({ role }) => role === "shock");
  const notes = [
    ...(isNoisy ? ["Random shocks are at their means."] : []),
    ...(at === undefined ? [] : [`The equations are those of t = ${at}.`]),
    ...map.held.map((held) => `${held} never changes, and is held at its start.`),
  ];
  return { model, map, notes };
}

export function rangeOf(from: number | undefined, to: number | undefined): [number, number] | undefined {
  if (from === undefined && to === undefined) return undefined;
  if (from !== undefined && to !== undefined && from < to && Number.isFinite(to - from)) return [from, to];
  return fail("H602", "`from` and `to` go together, and `from` is the lower.", "Write `from: -1, to: 1`, say.");
}

/** The numbers that a sweep varies, starts apart from the rest. */
export function variedIn({ varied }: Paths, name: string) {
  const numeric = varied.filter(
    (factor): factor is { name: string; values: Series } => factor.values.kind === "series",
  );
  if (numeric.length < varied.length)
    fail("H482", `\`${name}\` takes one model, but this sweep has several.`, "Give each model a sweep of its own.");
  const isStart = (factor: { name: string }) => factor.name.startsWith("init.");
  return { starts: numeric.filter(isStart), parameters: numeric.filter((factor) => !isStart(factor)) };
}
