import { bare } from "./number.js";
import { type Stamp, stamp, stampOf, timeIn } from "./stamp.js";

export type StampReader = (text: string) => Stamp | undefined;

/** A column's cells, taken apart. Neighbours of one day share a stamp, so the times stand apart from them. */
export interface Stamps {
  /** Fewer than the cells, if one could not be read. */
  readonly days: readonly Stamp[];
  readonly times: Float64Array;
  readonly offsets: Float64Array;
}

const mostRemembered = 100_000;

/** As `stampOf`, but a cell of the same day as the one before has only its time read, and each time only once. */
export function rememberingReader(): StampReader {
  const clocks = new Map<string, ReturnType<typeof timeIn>>();
  let latest: { date: Stamp; text: string } | undefined;
  return (text) => {
    if (latest && text.startsWith(latest.text)) {
      const rest = text.slice(latest.text.length);
      let clock = clocks.get(rest);
      if (!clock) {
        clock = timeIn(rest);
        if (clocks.size < mostRemembered) clocks.set(rest, clock);
      }
      const { form, year, month, day } = latest.date;
      if (clock?.index === 0) return stamp(form, year, month, day, clock.time, clock.offset);
    }
    const date = stampOf(text);
    const clock = date && text.includes(":") ? timeIn(text) : undefined;
    latest = date && clock && { date, text: text.slice(0, clock.index + 1) };
    return date;
  };
}

export function readStamps(texts: readonly string[], read: StampReader): Stamps {
  const days: Stamp[] = [];
  const times = new Float64Array(texts.length);
  const offsets = new Float64Array(texts.length);
  let latest: Stamp | undefined;
  for (let i = 0; i < texts.length; i++) {
    const next = read(texts[i]) ?? read(bare(texts[i]));
    if (!next) break;
    times[i] = next.time;
    offsets[i] = next.offset;
    if (
      next.day !== latest?.day ||
      next.month !== latest.month ||
      next.year !== latest.year ||
      next.form !== latest.form
    )
      latest = next;
    days.push(latest);
  }
  return { days, times, offsets };
}
