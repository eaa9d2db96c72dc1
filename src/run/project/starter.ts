import { version } from "../../scenario/installation.js";

const scenario = `# Fundamentalists bet on a return to value and chartists on the trend, and traders drift to whichever camp looks
# better. The rules and numbers are those of Franke and Westerhoff (2012). Change one, and run \`hamlet run\` again.
let replicates = 200

model Market {
  param phi = 0.12 in [0, 5] "how hard fundamentalists trade"
  param chi = 1.5 in [0, 10] "how hard chartists trade"
  param herding = 1.79 in [0, 10] "the pull of the larger camp"

  agent fundamentalists {
    shock noise ~ normal(sd: 0.758)
    demand = -phi * p + noise
    fitness = -0.327 + herding * (share - chartists.share) + 18.43 * p^2
  }
  agent chartists {
    shock noise ~ normal(sd: 2.087)
    demand = chi * (p - p[t-1]) + noise
    fitness = 0
  }
  switching logit(intensity: 1, lag: 1)

  init p = 0
  p[t+1] = p + 0.01 * sum(a.share * a.demand for a in agents)
  r = 100 * (p - p[t-1])
}

simulate runs of Market {
  burn: 500
  steps: 5000
  replicates: replicates
  measure tails = kurtosis(r)
  measure memory = acf(r, 1)
  measure clustering = acf(abs(r), 10)
}

sweep crowd of Market {
  vary herding in linspace(0, 2.5, 26)
  burn: 500
  steps: 5000
  replicates: replicates
  measure clustering = acf(abs(r), 10)
}

check "returns have fatter tails than the normal": median(runs.tails) > 3.5
check "yesterday's return says little about today's": median(runs.memory) ~ 0 +- 0.05
claim "volatility clusters": median(runs.clustering) > 0.1

report "Herding in a simple market" {
  text """
    Every shock in this market is normal, yet its returns have a kurtosis of {{ median(runs.tails) }}, against the
    normal's 3, and calm and wild days come in spells. The figures are medians of {{ replicates }} runs.
  """

  section "One run"
  plot line(runs[1].r, title: "Daily returns", y_label: "return, per cent")
  plot line(runs[1].chartists.share, title: "Wild spells come when chartists take over", y_label: "share of chartists")
  plot histogram(runs[1].r, overlay: "normal", title: "Returns beside the normal", x_label: "return", width: "half")
  plot correlogram(abs(runs[1].r), lags: 100, title: "Absolute returns have a long memory", width: "half")

  section "All runs"
  table runs { title: "The measures across runs" }
  plot line(
    crowd.clustering, x: crowd.herding,
    title: "Volatility clustering, by the strength of herding",
    x_label: "herding", y_label: "autocorrelation of |r| at lag 10"
  )

  section "The model"
  equations Market
}
`;

const project = `version: 1
scenarios:
  - scenarios/*.ham
out: reports

# \`hamlet run --profile quick\` replaces these lets.
profiles:
  quick:
    replicates: 20
  paper:
    replicates: 1000
`;

const workflow = `name: Reports
on: [push, pull_request]
permissions:
  contents: read
jobs:
  verify:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # A report names the release that wrote it, so this has to be the same one.
      - run: npm install --global hamlet-sim@${version}
      - run: hamlet verify
`;

/** The files of a new project. */
export const starterFiles: ReadonlyMap<string, string> = new Map([
  ["hamlet.yaml", project],
  ["scenarios/market.ham", scenario],
  [".gitignore", ".hamlet/\n"],
  [".gitattributes", "# Reports are compared byte for byte, so git must keep their line ends.\nreports/** -text\n"],
  [".github/workflows/hamlet.yml", workflow],
]);
