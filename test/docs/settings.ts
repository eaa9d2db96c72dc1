// What each fragment in the manual takes for granted, by page and in order. `HERE` marks its place.

const prices = (heading) => `Date,${heading}\n2008-07-30,10\n2008-07-31,11\n2008-08-01,9\n2008-08-04,12\n`;
const files = {
  "downloads/dax.csv": prices("Close"),
  "wti.csv": prices("Price"),
  "rates.csv": "Date,Country,Rate\n2000-01-03,Japan,101\n2000-01-03,Chile,530\n",
  "indicators.csv": "Date,Country Code,GDP\n1989-01-01,CHL,1\n1990-01-01,CHL,2\n1990-01-01,PER,3\n",
  "calibration/dax.yaml": "phi: 0.12\nchi: 0.5\n",
};

const herding = `model Herding {
  param phi = 0.1 in [0, 1]
  param chi = 0.3 in [0, 1]
  shock e ~ normal(sd: 1)
  init p = 0
  p[t+1] = p - phi * p + chi * (p - p[t-1]) + e
  r = p - p[t-1]
  volume = abs(r) + e^2
}`;

const market = `${herding}
simulate runs of Herding { steps: 1000, replicates: 5 }
let returns = runs[2].r
let turnover = runs[2].volume
sweep grid of Herding { vary chi in [0, 0.5], vary phi in [0.1, 0.2], steps: 50, replicates: 4, measure volatility = sd(r) }`;

const panel = `model Market {
  param kappa = 0.1 in [0, 1]
  param sigma_n = 0.04 in [0, 1]
  param sigma_v = 0.02 in [0, 1]
  process v = random_walk(sd: sigma_v)
  shock e ~ normal(sd: sigma_n)
  init p = 0
  p[t+1] = p + kappa * (v - p) + e
}
simulate runs of Market { steps: 300, replicates: 2 }
let us = runs[1].p
let japan = runs[2].p
HERE`;

const regimes = `model Analyst {
  set regimes = 1..2
  param mu[s in regimes] = [1, -1]
  param rates[s in regimes, u in regimes] = 0.1
  shock r ~ normal(sd: 1)
  HERE
}
simulate runs of Analyst { steps: 10 }
check "probabilities": runs[1].p[1] + runs[1].p[2] ~ 1 +- 1e-12`;

const quoted = 'data dax from "downloads/dax.csv"\ndata mib from "downloads/dax.csv"\ndata wti from "wti.csv"\nHERE';

export const settings = {
  // The last names an address that is only an example, so it is checked and not run.
  "docs/data.md": [{ files }, { files }, { files, around: quoted }, { checkOnly: true }],
  "docs/likelihood.md": [{ around: panel }],
  "docs/moments.md": [
    { around: `${market}\nestimate fit of Herding {\nmethod: msm\nweights: diagonal\nsteps: 1000\nHERE\n}` },
  ],
  "docs/projects.md": [{ files, around: `${herding}\nHERE` }],
  "docs/regimes.md": [{ around: regimes }],
  "docs/reports.md": [{ around: `${market}\nreport "Charts" {\nHERE\n}` }],
  "docs/statistics.md": [{ around: `${market}\nHERE` }],
};
