import { close, runHamlet, runPython, sameMean } from "../harness.js";

const steps = 68660;
const seeds = 100;
const evaluations = 1000;
const parameters = [0.121, 1.555, 0.592, 1.917, -0.301, 1.99, 22.741, 0.01, 0.157];

let finished;

/**
 * A whole estimation is timed, with its optimiser, bootstrap and standard errors, but only its searches' points count. The
 * losses that show both sides to agree are not timed, on either side.
 */
async function measured() {
  const { seconds, values } = await runHamlet("moments.ham", {}, { repeats: 3 });
  const compared = await runHamlet("moments.ham", { set: { searches: 1, trials: seeds } }, { repeats: 1 });
  return { seconds: (evaluations * seconds) / values.evaluations, values: compared.values };
}

function ours() {
  finished ??= measured();
  return finished;
}

async function inNumba(noise) {
  const { returns, weights } = (await ours()).values;
  const input = { returns: Array.from(returns), weights: Array.from(weights), parameters };
  return runPython("moments.py", [steps, seeds, evaluations, 3, noise], { needs: ["numba"], input });
}

const comparison = {
  title: `${evaluations} evaluations of J`,
  target: 4,
  ours,
  agree({ values }, theirs) {
    close(values.observed, theirs.observed);
    sameMean(values.losses, theirs.losses);
  },
};

export default [
  { ...comparison, peer: "Numba and NumPy, noise kept", theirs: () => inNumba("kept") },
  { ...comparison, peer: "Numba and NumPy, noise redrawn", theirs: () => inNumba("redrawn") },
];
