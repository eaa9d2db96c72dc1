import type { Problem } from "../../language/problem.js";
import { someTerm, type Term } from "../../values/term.js";
import { type Experiment, statementsOf } from "../kind.js";
import type { Runnable } from "../runnable.js";

/** The name that a measure reads from its run, without indices. */
function nameRead(term: Term): string | undefined {
  if (term.kind !== "access" || term.target.kind !== "subject") return undefined;
  return term.steps.flatMap((step) => ("name" in step ? [step.name] : [])).join(".");
}

/** Warns of the scheduled shocks that a run, or one of its measures, would not see. */
export function unseenShocks(experiment: Experiment, { schedule }: Runnable, lastStep: number | undefined): Problem[] {
  if (!schedule) return [];
  const problems: Problem[] = [];
  for (const { name, span } of statementsOf(experiment, "with").flatMap(({ shocks }) => shocks)) {
    const first = schedule.starts.get(name) ?? 0;
    if (lastStep !== undefined && first > lastStep)
      problems.push({
        code: "H406",
        message: `The shock \`${name}\` comes at t = ${first}, but the run ends at t = ${lastStep}.`,
        help: "Raise `steps`, or move the shock.",
        span,
      });
  }
  for (const { value } of statementsOf(experiment, "measure"))
    someTerm(value, (part) => {
      const name = nameRead(part);
      if (name !== undefined && schedule.parameters.has(name))
        problems.push({
          code: "H406",
          message: `In a measure \`${name}\` is one number, without the change that a scheduled shock makes to it.`,
          help: `For its value at each step, add a variable such as \`now = ${name}\` to the model, and measure that.`,
          span: part.span,
        });
      return false;
    });
  return problems;
}
