import { mean, quantileOfSorted, standardDeviation } from "../../stats/descriptive.js";
import { normalQuantile } from "../../stats/distributions.js";
import { builtin } from "../../values/builtin.js";
import { requireComplete, wrongKind } from "../../values/coerce.js";
import { isKind } from "../../values/value.js";
import { chartOptions, finish } from "./options.js";
import { requireSpread } from "./overlay.js";
import { diagonal } from "./scatter.js";

const tailRanks = 500;

/** Every rank in the tails, and enough between them to make an unbroken curve. */
function ranksOf(count: number): Float64Array {
  const stride = Math.ceil(count / 2000);
  const ranks: number[] = [];
  for (let rank = 0; rank < count; rank++)
    if (rank < tailRanks || rank >= count - tailRanks || rank % stride === 0) ranks.push(rank);
  return Float64Array.from(ranks);
}

function againstNormal(sample: Float64Array) {
  const [centre, spread, ranks] = [mean(sample), standardDeviation(sample), ranksOf(sample.length)];
  const ascending = sample.toSorted();
  return {
    x: ranks.map((rank) => centre + spread * normalQuantile((rank + 0.5) / sample.length)),
    y: ranks.map((rank) => ascending[rank]),
  };
}

function againstSample(sample: Float64Array, other: Float64Array) {
  const count = Math.min(sample.length, other.length);
  const levels = ranksOf(count).map((rank) => rank / (count - 1));
  const [x, y] = [other.toSorted(), sample.toSorted()].map((ascending) =>
    levels.map((level) => quantileOfSorted(ascending, level)),
  );
  return { x, y };
}

export const qq = builtin({
  name: "qq",
  about:
    "A sample's quantiles against those of a normal with its mean and sd, or of another sample (Wilk and Gnanadesikan, 1968).",
  parameters: {
    x: { kind: "sample", about: "the sample" },
    against: { kind: "any", optional: true, about: 'another sample, or "normal", which is the default' },
    ...chartOptions,
  },
  returns: "chart",
  run(args, context) {
    const { against = "normal" } = args;
    const subject = "`against` of `qq`";
    if (against !== "normal" && !isKind(against, "series")) return wrongKind(against, '"normal" or a series', subject);
    requireSpread({ label: context.label("x"), value: args.x }, "quantiles to compare");
    if (against !== "normal")
      requireSpread({ label: context.label("against"), value: against }, "quantiles to compare");
    const { x, y } =
      against === "normal"
        ? againstNormal(args.x.values)
        : againstSample(args.x.values, requireComplete(against, subject).values);
    return finish(
      {
        title: `Quantiles of ${context.label("x")} against those of ${against === "normal" ? "a normal" : context.label("against")}`,
        x: { label: against === "normal" ? "normal quantiles" : `quantiles of ${context.label("against")}` },
        y: { label: `quantiles of ${context.label("x")}` },
        layers: [{ mark: "points", x, y }, diagonal(x, y, against === "normal" ? "normal" : "same distribution")],
      },
      args,
      context,
    );
  },
});
