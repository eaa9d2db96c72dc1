import { availableParallelism } from "node:os";
import { best, close, runC, runHamlet, runPython, sameMean, skip } from "../harness.js";
import { simulate } from "../peers/herding.js";

const runs = 1000;
const steps = 6866;
const repeats = 15;

const ensemble = {
  title: `${runs} × ${steps} steps`,
  ours: () => runHamlet("herding.ham", { set: { size: runs } }, { repeats }),
  agree: (ours, theirs) => sameMean(ours.values.volatility, theirs.values),
};

async function inJavaScript() {
  const { seconds, value } = await best(() => simulate(runs, steps), { repeats });
  return { seconds, values: value };
}

const inNumba = (noise) => runPython("herding.py", [runs, steps, repeats, noise], { needs: ["numba"] });

/** Long enough for starting the threads, which is timed too, to be a small part. */
const manyRuns = 100 * runs;

function onThreads(jobs) {
  if (availableParallelism() < 2) skip("one core");
  return runHamlet("herding.ham", { jobs, set: { size: manyRuns } }, { repeats: 3, clock: "wall" });
}

export default [
  { ...ensemble, peer: "C", target: 2, theirs: () => runC("herding.c", [runs, steps, repeats]) },
  { ...ensemble, peer: "JavaScript", target: 3, theirs: inJavaScript },
  { ...ensemble, peer: "Numba", target: 6, theirs: () => inNumba("numba") },
  { ...ensemble, peer: "Numba, noise from NumPy", target: 6, theirs: () => inNumba("numpy") },
  {
    title: `${manyRuns} runs on two threads`,
    peer: "Hamlet on one",
    target: 1.8,
    ours: () => onThreads(2),
    theirs: () => onThreads(1),
    agree: (two, one) => close(two.values.volatility, one.values.volatility, 0),
  },
];
