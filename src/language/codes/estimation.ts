import type { CodeTable } from "./entry.js";

export const estimationCodes = {
  H411: {
    title: "An estimate that does not fit its model",
    explanation:
      "`observe` names a variable of the model, `free` a parameter that the observed variables depend on, and `diffuse:` a hidden state. Every series of a panel observes something.",
  },
  H412: {
    title: "Data that have no likelihood",
    explanation:
      "An observed variable needs noise of its own: a shock must reach it that the other observed variables do not already fix. Otherwise the model allows only one value for it, and any other has probability 0.",
  },
  H413: {
    title: "A filter that cannot apply",
    explanation:
      "`kalman` needs equations that are linear in what is hidden, with normal shocks. `extended` and `unscented` need normal shocks, and hidden states that move the mean of the data. `particle` needs a shock in each observed variable that can be solved for. The message names the equation in the way, and a filter that applies.",
  },
  H414: {
    title: "Observations that cannot be used",
    explanation:
      "The series of one estimate must line up, element by element, and hold more observations than there are free parameters.",
  },
  H415: {
    title: "A likelihood that is not finite",
    explanation:
      "At the given parameters the data are impossible, or an equation gives no number. The message names the first observation at which this happens. The usual cause is a standard deviation of 0.",
  },
  H416: {
    title: "A search that did not converge",
    explanation:
      "The optimiser or EM stopped before it reached a maximum. The estimates are the best point that it found.",
    warning: true,
  },
  H417: {
    title: "A likelihood with several maxima",
    explanation:
      "Searches from different starts ended at different heights, or a profile rose above the fit. The highest start is reported, but a higher maximum may exist, and standard errors describe only the one that was found.",
    warning: true,
  },
  H418: {
    title: "Parameters that the data do not identify",
    explanation:
      "The Hessian is singular: the likelihood is flat, or does not curve downwards, along some combination of the parameters. Those have no standard error. Fix one of them with `set`.",
    warning: true,
  },
  H419: {
    title: "An estimate on a bound",
    explanation:
      "The best fit lies on the edge of a parameter's range. The usual theory of standard errors and of likelihood-ratio tests does not hold there.",
    warning: true,
  },
  H420: {
    title: "A particle filter with too few particles",
    explanation:
      "The Monte Carlo error of the log-likelihood is above 1, which is enough to mislead a search or a comparison of models.",
    warning: true,
  },
  H421: {
    title: "Fits that cannot be compared",
    explanation:
      "Likelihoods are comparable only on the same observations, and a likelihood-ratio test needs a larger model that contains the smaller one.",
  },
} as const satisfies CodeTable;
