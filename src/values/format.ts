export const millisecondsPerDay = 86_400_000;

/** "1980-01-02", with the time of day only where there is one. A missing date is the empty text. */
export function formatDate(date: number): string {
  if (Number.isNaN(date)) return "";
  const iso = new Date(date).toISOString();
  return date % millisecondsPerDay === 0 ? iso.slice(0, 10) : iso.replace(".000Z", "Z");
}

/** A number for a reader: whole numbers in full, others to four significant digits, or to `digits` decimal places. */
export function formatNumber(value: number, digits?: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "missing" : value > 0 ? "∞" : "-∞";
  if (digits !== undefined) return value.toFixed(digits).replace(/^-(?=[0.]*$)/, "");
  const size = Math.abs(value);
  if (size >= 1e15 || (size < 1e-4 && size > 0)) return Number(value.toPrecision(4)).toExponential();
  if (Number.isInteger(value)) return String(value);
  return size >= 1000 ? value.toFixed(1) : String(Number(value.toPrecision(4)));
}

/** "1,000 replicates", in any locale. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ",")} ${count === 1 ? noun : plural}`;
}

/** The power of ten of a number's first digit. */
export const powerOf = (value: number) => Number(value.toExponential().split("e")[1]);
