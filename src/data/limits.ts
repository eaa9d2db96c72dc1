import { fail } from "../language/problem.js";
import { counted } from "../values/format.js";

/** A file is held in memory whole, so each of these keeps it within Node's default heap. */
export const dataLimits = { byte: 250_000_000, line: 5_000_000, cell: 30_000_000 } as const;

export function requireWithinLimit(name: string, count: number, unit: keyof typeof dataLimits): void {
  if (count <= dataLimits[unit]) return;
  fail(
    "H505",
    `${name} is too large: a data file may hold at most ${counted(dataLimits[unit], unit)}.`,
    "Save only the columns and dates that you need.",
  );
}
