import { type Placed, type Region, regionOf, requireAllowed } from "../../estimate/region.js";
import type { CheckContext, Experiment } from "../kind.js";
import { combine } from "../setup.js";
import type { Member, Panel } from "./panel.js";

/** Each series' model, with its share of a panel's coordinates open. */
export function placedOf(
  experiment: Experiment,
  { coordinates }: Panel,
  members: readonly Member[],
  context: CheckContext,
): Placed[] {
  return members.map(({ settings, sample: { positions } }) => {
    const open = positions.map((position) => coordinates[position]);
    return { model: context.lower(experiment.model, combine(settings, { open })), positions };
  });
}

/** What the model's `restrict` lines allow of the `free` coordinates. Fails unless they allow `start`. */
export function allowedRegion(
  parts: readonly Placed[],
  free: readonly number[],
  start: Float64Array,
): Region | undefined {
  requireAllowed(parts, free, start);
  return regionOf(parts, free);
}
