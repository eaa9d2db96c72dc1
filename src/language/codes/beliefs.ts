import type { CodeTable } from "./entry.js";

export const beliefCodes = {
  H331: {
    title: "A belief that does not fit its model",
    explanation:
      "A belief observes at least one variable of the model that it names, and feeds each of that model's inputs. That model cannot itself learn, or hold a belief in the model that believes in it.",
  },
  H332: {
    title: "Something that a belief does not give",
    explanation:
      "A belief gives the filtered mean, `filtered_sd` and `next` value of variables that the observations bear on and that are linear in what is hidden, the parameters that it holds, and `loglik`. To lag one or to change it, give it a name of its own.",
  },
  H333: {
    title: "A `learn` that cannot be followed",
    explanation:
      "`learn` frees at least one parameter, at whole steps that leave more observations than free parameters. Two `learn`s of one belief cannot fall on the same step. What it observes at a date cannot depend on what it learns at that date.",
  },
  H334: {
    title: "A prior or a restriction that cannot stand",
    explanation:
      "`prior` names a parameter of its own model or agent. `restrict` is a condition on parameters. Both read only numbers and parameters, and leave some values possible.",
  },
  H461: {
    title: "A free parameter without a prior",
    explanation:
      "`method: mcmc` needs a `prior` in the model for each free parameter. One with two finite bounds and no prior is uniform between them.",
  },
  H462: {
    title: "A start that the priors or restrictions rule out",
    explanation:
      "A search or a chain starts at the values that the model or `set` gives. They must meet every `restrict`, and for a chain both the prior and the likelihood must be positive there.",
  },
  H463: {
    title: "A model that the hybrid sampler does not fit",
    explanation:
      "The hybrid sampler draws hidden states exactly, so it needs one series of a model that is linear in them, with normal shocks. `sampler: metropolis` takes any likelihood.",
  },
  H464: {
    title: "Chains that have not mixed",
    explanation:
      "The chains disagree with each other or with their own first halves (R-hat above 1.01), or hold too few effective draws (under 100 for each chain, up to 400). Their means and intervals may be far from the posterior's.",
    warning: true,
  },
  H465: {
    title: "Learning that fell short in some runs",
    explanation:
      "Inside a run, a search stopped before it converged, or chains had not mixed (R-hat above 1.1). The agent went on with what it had found. Where no estimate could be made at all, the run diverges at that date.",
    warning: true,
  },
  H466: {
    title: "An estimate of a model that learns",
    explanation:
      "Learning pauses a run to estimate, which `simulate`, `sweep` and `impulse` can do. A likelihood or a search over simulated moments cannot. A belief with fixed parameters can be estimated like any other part of a model.",
  },
} as const satisfies CodeTable;
