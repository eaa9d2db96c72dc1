import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectSound, run } from "../support/scenario.js";

test("a report spells out beliefs, learning and priors", async () => {
  const { report } = expectSound(
    await run(
      `model Level {
        param v = 1
        prior v ~ inverse_gamma(2, scale: 1) in [0, 5]
        restrict v < 4
        process x = random_walk(sd: sqrt(v))
      }
      model Market {
        belief view of Level { observe x = p, learn every 50 from 100 { method: mcmc, window: 20, free v } }
        shock e ~ normal(sd: 1)
        init p = 0
        p[t+1] = view.next.x + view.x + view.v + e
      }
      report "Beliefs" { equations Market, equations Level }`,
      { write: true },
    ),
  );
  const markdown = readFileSync(join(report.folder, "README.md"), "utf8");
  for (const part of [
    String.raw`\widehat{x}_{t + 1 \mid t}^{\mathrm{view}} + \widehat{x}_{t}^{\mathrm{view}} + v_{t}^{\mathrm{view}}`,
    String.raw`x_{t}^{\mathrm{view}} &= p_{t}`,
    "by the posterior mean, given the last",
    String.raw`v &{}\sim \mathrm{InverseGamma}(2,\, \mathrm{scale} = 1) \text{ within } [0,\, 5]`,
    String.raw`\text{subject to } v \lt 4`,
  ])
    expect(markdown).toContain(part);
});
