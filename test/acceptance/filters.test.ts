import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { chiarella, expectClose } from "../estimate/support.js";
import { dataFolder, expectSound, root, run, valuesOf } from "../support/scenario.js";

describe.skipIf(!dataFolder)("likelihoods of the US index", () => {
  const text = readFileSync(join(root, "test", "acceptance", "filters.ham"), "utf8");
  const options = { data: { shiller: join(dataFolder ?? "", "shiller_monthly.csv") } };

  test("filters.ham", async () => {
    const { checks, diagnostics } = expectSound(await run(text, options));
    expect([checks.length, diagnostics]).toEqual([4, []]);
  });

  test("the reference's smoothed values and maxima", async () => {
    const { linear, cubic_ukf, linear_mle, cubic_mle } = chiarella;
    const names = (fit) => Object.keys(fit).filter((name) => name !== "fixed" && name !== "loglik");
    const at = `[${linear.t.map((t) => t + 1)}]`;
    const found = await valuesOf(
      `${text}
      estimate em of Chiarella {
        method: em
        observe p = price
        free ${names(linear_mle)}
      }
      estimate curved of Cubic {
        method: mle
        observe p = price
        free ${names(cubic_mle)}
      }
      let gamma = 1 / (2 * sd(linear.filtered.m))
      ${["linear", "cubic"].map((fit) => `let ${fit}_v = [${fit}.loglik, ${fit}.smoothed.v[${at}], ${fit}.smoothed_sd.v[${at}]]`).join("\n")}
      ${Object.entries({ fit: linear_mle, em: linear_mle, curved: cubic_mle })
        .map(
          ([fit, wanted]) =>
            `let ${fit}_top = ${fit}.loglik\nlet ${fit}_params = [${names(wanted).map((name) => `${fit}.params.${name}`)}]`,
        )
        .join("\n")}`,
      options,
    );
    expectClose(found.gamma, chiarella.gamma_from_rule, 1e-8);
    for (const [fit, { loglik, smoothed_v, smoothed_sd }] of Object.entries({ linear, cubic: cubic_ukf }))
      expectClose(found[`${fit}_v`], [loglik, ...smoothed_v, ...smoothed_sd], 1e-8);
    for (const [fit, wanted] of Object.entries({ fit: linear_mle, em: linear_mle, curved: cubic_mle })) {
      expectClose(found[`${fit}_top`], wanted.loglik, 1e-6);
      const ratios = names(wanted).map((name, i) => found[`${fit}_params`][i] / wanted[name]);
      expectClose(
        ratios,
        ratios.map(() => 1),
        1e-3,
      );
    }
  });
});
