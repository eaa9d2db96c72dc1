export const splineMethods = ["monotone", "akima", "linear"] as const;

export type SplineMethod = (typeof splineMethods)[number];

/** Fritsch and Butland (1984), with Moler's (2004) ends. */
function monotoneSlopes(widths: readonly number[], secants: readonly number[]): number[] {
  const end = (near: number, far: number) => {
    const slope =
      ((2 * widths[near] + widths[far]) * secants[near] - widths[near] * secants[far]) / (widths[near] + widths[far]);
    if (Math.sign(slope) !== Math.sign(secants[near])) return 0;
    const turns = Math.sign(secants[near]) !== Math.sign(secants[far]);
    return turns && Math.abs(slope) > 3 * Math.abs(secants[near]) ? 3 * secants[near] : slope;
  };
  const inner = secants.slice(1).map((after, i) => {
    if (Math.sign(secants[i]) * Math.sign(after) <= 0) return 0;
    const [first, second] = [2 * widths[i + 1] + widths[i], widths[i + 1] + 2 * widths[i]];
    return (first + second) / (first / secants[i] + second / after);
  });
  return [end(0, 1), ...inner, end(secants.length - 1, secants.length - 2)];
}

/** Akima (1970). */
function akimaSlopes(secants: readonly number[]): number[] {
  const beyond = (near: number, far: number) => [2 * near - far, 3 * near - 2 * far];
  const last = secants.length - 1;
  const all = [...beyond(secants[0], secants[1]).reverse(), ...secants, ...beyond(secants[last], secants[last - 1])];
  return all.slice(3).map((_, i) => {
    const [after, before] = [Math.abs(all[i + 3] - all[i + 2]), Math.abs(all[i + 1] - all[i])];
    const isStraight = after + before <= 1e-12 * (Math.abs(all[i + 1]) + Math.abs(all[i + 2]));
    return isStraight ? (all[i + 1] + all[i + 2]) / 2 : (after * all[i + 1] + before * all[i + 2]) / (after + before);
  });
}

/**
 * For ascending knots, the coefficients of a cubic in the distance from each knot, lowest power first. That of the last
 * knot is the tangent there.
 */
export function splinePieces(knots: readonly number[], values: readonly number[], method: SplineMethod): number[][] {
  const widths = knots.slice(1).map((knot, i) => knot - knots[i]);
  const secants = widths.map((width, i) => (values[i + 1] - values[i]) / width);
  if (method === "linear" || knots.length === 2)
    return values.map((value, i) => [value, secants[Math.min(i, secants.length - 1)], 0, 0]);
  const slopes = method === "akima" ? akimaSlopes(secants) : monotoneSlopes(widths, secants);
  return values.map((value, i) => {
    if (i === widths.length) return [value, slopes[i], 0, 0];
    const bend = (slopes[i] + slopes[i + 1] - 2 * secants[i]) / widths[i];
    return [value, slopes[i], (secants[i] - slopes[i]) / widths[i] - bend, bend / widths[i]];
  });
}
