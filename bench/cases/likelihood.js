import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { benchFolder, best, close, runHamlet, runPython } from "../harness.js";

const scenario = (points) => runHamlet("likelihood.ham", { set: { points } });

async function inStatsmodels(points) {
  const { data, grid } = (await scenario(points)).values;
  return runPython("likelihood.py", [], { needs: ["statsmodels"], input: { data, grid } });
}

/** The library evaluates no likelihood by itself, so this bundles the parts that do. */
async function internals() {
  const outfile = join(benchFolder, ".build", "likelihood.js");
  const modules = ["estimate/likelihood", "estimate/state-space/analyse", "run/open"];
  await build({
    stdin: {
      contents: modules.map((name) => `export * from "../src/${name}.ts";`).join("\n"),
      resolveDir: benchFolder,
    },
    outfile,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
  });
  return import(pathToFileURL(outfile));
}

/** As statsmodels is timed: the model is built beforehand, and each call is for one point, so lanes are no help. */
async function oneAtATime(points) {
  const { data, grid } = (await scenario(points)).values;
  const { compileFilter, OpenScenario, stateSpaceOf } = await internals();
  const { store } = new OpenScenario(join(benchFolder, "scenarios", "likelihood.ham"), {}).scenario;
  const open = ["sigma_level", "sigma_slope", "sigma_cycle", "phi1", "phi2"].map((name) => ({ name }));
  const space = stateSpaceOf(store.get("TrendCycle").system.lower({ open }), [{ name: "y", gaps: false }]);
  const likelihood = compileFilter(space, { filter: "kalman" }, "wasm")([Float64Array.from(data)], data.length);
  const { seconds, value } = await best(() =>
    grid.map((sd) => likelihood.at([Float64Array.of(0.5, 0.05, sd, 1.2, -0.4)])[0]),
  );
  return { seconds, values: { logliks: value } };
}

const row = (title, ours, points) => ({
  title: `Trend and AR(2) on 5000 points, ${points} likelihoods ${title}`,
  peer: "statsmodels",
  target: 20,
  ours: () => ours(points),
  theirs: () => inStatsmodels(points),
  agree: ({ values }, { logliks }) => close(values.logliks, logliks),
});

export default [row("one at a time", oneAtATime, 100), row("from the model's text", scenario, 300)];
