/** The numbers that databases write for a missing value. */
const usual = [-99.99, -999, -999.99, -9999, -99999];
/** CRSP's codes for a missing return, which in other columns are ordinary values. */
const crsp = [-99, -88, -77, -66, -55, -44];

/** The codes for a missing value that lie too far from a column's other values to be taken for data. */
export function sentinelsIn(values: Float64Array): number[] {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < least) least = values[i];
  if (usual.includes(least))
    return values.some((value) => value < least * 0.6 && !usual.includes(value)) ? [] : [least];
  if (!crsp.includes(least)) return [];
  const others = values.filter((value) => !Number.isNaN(value) && !crsp.includes(value));
  const reach = others.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return others.length > 0 && -least >= 10 * reach ? crsp.filter((code) => values.includes(code)) : [];
}
