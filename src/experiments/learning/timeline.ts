import { parcelPlace } from "../../graph/belief.js";

/** One belief's learning at one date. */
export interface Occasion {
  readonly date: number;
  /** Positions among the model's learners, and among that one's lessons. */
  readonly learner: number;
  readonly lesson: number;
  /** Where in a run's row its status stands, with the parcel after it. */
  readonly column: number;
}

/** When a model's beliefs learn, and how what they learn enters a run. It is plain data. */
export interface Timeline {
  /** In the order in which they happen. */
  readonly occasions: readonly Occasion[];
  /** For each learner, the positions of its channels among the graph's inputs, and the numbers in a parcel. */
  readonly routes: readonly { readonly channels: readonly number[]; readonly size: number }[];
  readonly width: number;
}

/** What the runs of one ensemble have learnt: a row for each, in the order of its items. */
export interface Learnt {
  readonly timeline: Timeline;
  readonly rows: Float64Array;
}

/** How an estimate inside a run ended. `tooLate` is for a run that had diverged already. */
export const status = { sound: 0, doubtful: 1, failed: 2, tooLate: 3 } as const;

/** A run's inputs for t = 0 … `lastStep`: the fed series, and the parcels of its row. */
export function inputsOf(feeds: readonly Float64Array[], learnt: Learnt | undefined, item: number, lastStep: number) {
  if (!learnt) return feeds;
  const { occasions, routes, width } = learnt.timeline;
  const inputs = [...feeds];
  for (const { channels } of routes) for (const channel of channels) inputs[channel] = new Float64Array(lastStep + 1);
  for (const { date, learner, column } of occasions) {
    if (date > lastStep) break;
    const { channels, size } = routes[learner];
    for (let position = 0; position < size; position++) {
      const { channel, lag } = parcelPlace(position, channels.length);
      inputs[channels[channel]][date - lag] = learnt.rows[item * width + column + 1 + position];
    }
  }
  return inputs;
}
