import { expect } from "vitest";

export const autoregression = `model AR {
  param rho = 0.3 in [-0.99, 0.99]
  param sigma = 1 in [0, 10]
  param level = 0
  shock e ~ normal(sd: sigma)
  init x = 0
  x[t+1] = rho * x + e
  y = level + x
}
`;

/** `n` observations of it, as `series`, on draws that no estimate shares. */
export const truth = (settings, n = 2000) => `${autoregression}
simulate truth of AR {
  ${settings.map((setting) => `set ${setting}`).join("\n")}
  burn: 100
  steps: ${n - 1}
  seed: "truth"
}
let series = truth[1].y
`;

export const estimate = (lines, { name = "fit", model = "AR", observe = "y = series" } = {}) =>
  `estimate ${name} of ${model} {\n method: msm\n observe ${observe}\n coverage_runs: 200\n ${lines.join("\n")}\n}\n`;

export function expectNear(found, wanted, share) {
  expect([found].flat()).toHaveLength([wanted].flat().length);
  for (const [i, value] of [wanted].flat().entries()) {
    const ours = [found].flat()[i];
    expect(Math.abs(ours / value - 1), `number ${i + 1}: ${ours} against ${value}`).toBeLessThan(share);
  }
}
