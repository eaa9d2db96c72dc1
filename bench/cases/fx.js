import { runHamlet, runPython, sameMean } from "../harness.js";

const [runs, steps] = [1000, 10000];
const [chains, burn, draws] = [4, 500, 50000];
const seeds = [1, 2, 3, 4, 5, 6, 7, 8];

/**
 * The time that a thousand effective draws of the slowest parameter take. Of runs with different seeds, it takes the least
 * time, as every case does, and the mean effective size, which in one run is off by a tenth.
 */
function perEffective(runs) {
  const total = (i) => runs.reduce((sum, { effective }) => sum + effective[i], 0);
  const effective = Math.min(...runs[0].effective.map((_, i) => total(i) / runs.length));
  return { ...runs[0], seconds: (1000 * Math.min(...runs.map(({ seconds }) => seconds))) / effective };
}

async function sampled(set) {
  const runs = [];
  for (const start of seeds) {
    const { seconds, values } = await runHamlet("fx-sampler.ham", { set: { ...set, start } }, { repeats: 1 });
    runs.push({ ...values, seconds });
  }
  return perEffective(runs);
}

async function sampledInNumba(filter) {
  const { values } = await runHamlet("fx-sampler.ham", { set: { draws: 10 } }, { repeats: 1 });
  const options = { needs: ["numba", "scipy"], input: values.rates };
  return perEffective(runPython("fx_sampler.py", [filter, chains, burn, draws, seeds.length], options));
}

function samePosterior(ours, theirs) {
  for (const [i, mean] of ours.means.entries())
    if (!(Math.abs(mean - theirs.means[i]) <= 4 * Math.hypot(ours.errors[i], theirs.errors[i])))
      throw new Error(`Posterior mean ${i + 1} is ${mean} in Hamlet and ${theirs.means[i]} in the peer.`);
}

const hybrid = {
  title: "Hybrid sampler, 1000 effective draws given 100 rates",
  target: 2,
  ours: () => sampled({ draws }),
  agree: samePosterior,
};
const unrolled = () => sampledInNumba("unrolled");

export default [
  {
    title: `Three-rule currency market, ${runs} runs of ${steps} steps`,
    peer: "Numba, unrolled",
    target: 2,
    ours: () => runHamlet("fx-market.ham", { set: { size: runs } }),
    theirs: () => runPython("fx_market.py", [runs, steps, 5], { needs: ["numba"] }),
    agree: (ours, theirs) => sameMean(ours.values.volatility, theirs.values),
  },
  { ...hybrid, peer: "Numba, matrix loops", theirs: () => sampledInNumba("loops") },
  { ...hybrid, peer: "Numba, unrolled", theirs: unrolled },
  {
    title: "The same posterior by adaptive Metropolis",
    peer: "Numba hybrid, unrolled",
    ours: () => sampled({ method: "metropolis", draws: 3 * draws }),
    theirs: unrolled,
    agree: samePosterior,
  },
];
