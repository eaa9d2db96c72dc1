import { runHamlet, runPython, sameMean } from "../harness.js";

const runs = 20_000;
const steps = 1000;
const investors = ["naive", "sophisticated", "fundamentalist", "trend"];

/** Parses, checks and compiles a family, and takes `length` steps. */
const family = (size, length) => runHamlet("family.ham", { set: { size, length } }, { repeats: 3 });

function requireRun({ values }) {
  if (!(values.spread[0] > 0)) throw new Error("The family's price did not move.");
}

const withinBudget = (seconds) => ({ peer: `a budget of ${seconds} s`, target: 1, theirs: () => ({ seconds }) });

const tenfold = (title, length) => ({
  title,
  peer: "12 × the time of 1000",
  target: 1,
  ours: () => family(10_000, length),
  theirs: async () => ({ seconds: 12 * (await family(1000, length)).seconds }),
  agree: requireRun,
});

export default [
  {
    title: `${runs} × ${steps} steps of four investors`,
    peer: "Numba",
    target: 2,
    ours: () => runHamlet("evolutionary.ham", { set: { size: runs } }, { repeats: 3 }),
    theirs: () => runPython("evolutionary.py", [runs, steps], { needs: ["numba"] }),
    agree(ours, theirs) {
      for (const [i, name] of investors.entries()) sameMean(ours.values[name], theirs.values[i]);
    },
  },
  {
    title: "Tables of present values to 0.5%",
    ...withinBudget(60),
    ours: () => runHamlet("present-values.ham", {}, { repeats: 1 }),
    agree({ values: { error } }) {
      if (!(error <= 0.005)) throw new Error(`The largest standard error is ${100 * error}%.`);
    },
  },
  {
    title: "Compiling 1000 agents with lags of 1000",
    ...withinBudget(1),
    ours: () => family(1000, 1),
    agree: requireRun,
  },
  tenfold("Compiling 10,000 agents", 1),
  tenfold("2000 steps of 10,000 agents", 2000),
];
