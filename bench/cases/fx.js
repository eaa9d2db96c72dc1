import { runHamlet, runPython, sameMean } from "../harness.js";

const [runs, steps] = [1000, 10000];
const [chains, burn, draws] = [4, 500, 20000];
const repeats = 3;

/** The time that a thousand effective draws of the slowest parameter take. */
const perEffective = (seconds, results) => ({ ...results, seconds: (1000 * seconds) / Math.min(...results.effective) });

async function sampled(set) {
  const { seconds, values } = await runHamlet("fx-sampler.ham", { set }, { repeats });
  return perEffective(seconds, values);
}

async function sampledInNumba(filter) {
  const { values } = await runHamlet("fx-sampler.ham", { set: { draws: 10 } }, { repeats: 1 });
  const options = { needs: ["numba", "scipy"], input: values.rates };
  const { seconds, ...results } = runPython("fx_sampler.py", [filter, chains, burn, draws, repeats], options);
  return perEffective(seconds, results);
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
