import { compileSmoothing } from "../../estimate/filters/step.js";
import { parametersOf } from "../../estimate/likelihood.js";
import { estimatedVariables } from "../../estimate/states.js";
import { pooled } from "../../stats/mixing.js";
import type { Fields, Series } from "../../values/value.js";
import type { Member } from "../likelihood/panel.js";
import { pathsOf } from "../likelihood/paths.js";
import { drawsKey, type Findings } from "./findings.js";

/** The smoother runs at this many draws, evenly spread over the chains. */
const smoothedDraws = 400;

/** For each variable, its posterior mean and then its standard deviation at every step, end to end. */
function averaged({ kept, job, posterior: { filter } }: Findings, { sample }: Member): Float64Array {
  const { space, inputs, length } = sample;
  if (filter.filter === "particle") return new Float64Array();
  const smooth = compileSmoothing(
    space,
    filter,
    (moments) => [...moments.values()].flatMap(({ mean, variance }) => [mean, variance]),
    job.context.backend,
  );
  const draws = kept.map((chains) => pooled(chains));
  const count = Math.min(smoothedDraws, draws[0].length);
  const sums = new Float64Array(2 * estimatedVariables(space, filter).length * length);
  for (let n = 0; n < count; n++) {
    const point = draws.map((all) => all[Math.floor(((n + 0.5) * all.length) / count)]);
    const paths = smooth(parametersOf(sample, point), inputs, length);
    for (let i = 0; i < paths.length; i += 2)
      for (let t = 0, at = i * length; t < length; t++, at++) {
        const surprise = paths[i][t] - sums[at];
        sums[at] += surprise / (n + 1);
        sums[at + length] += surprise * (paths[i][t] - sums[at]) + paths[i + 1][t];
      }
  }
  return sums.map((sum, at) => (Math.floor(at / length) % 2 === 0 ? sum : Math.sqrt(sum / count)));
}

/** A series' hidden states. The smoothed ones take in the uncertainty of the parameters, and the others hold them at their means. */
export function statesOf(findings: Findings, member: Member): ReturnType<typeof pathsOf> {
  const { job, posterior, statistics } = findings;
  const { length } = member.sample;
  const atMean = pathsOf(job, member, statistics.mean);
  let all: Float64Array | undefined;
  const integrated = (record: Fields, part: number): Fields => ({
    ...record,
    get(name) {
      const frame = record.get(name) as Series | undefined;
      if (!frame) return undefined;
      const key = ["posterior states", drawsKey(posterior, findings), job.panel.members.indexOf(member)];
      all ??= job.context.remember(key, () => averaged(findings, member));
      const path = all.subarray((2 * record.names().indexOf(name) + part) * length);
      return {
        ...frame,
        values: frame.values.map((value, t) => (Number.isNaN(value) ? value : path[t - member.data.offset])),
      };
    },
  });
  return { ...atMean, smoothed: integrated(atMean.smoothed, 0), smoothed_sd: integrated(atMean.smoothed_sd, 1) };
}
