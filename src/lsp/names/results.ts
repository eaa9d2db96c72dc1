import type { Experiment, ExperimentKind } from "../../experiments/kind.js";
import { Diagnostics } from "../../language/diagnostics.js";
import { gatherModel } from "../../language/model.js";
import type { Shape } from "../../values/shape.js";
import { layered, type Meaning, type Owner, once, type Table, tableOf } from "./meaning.js";

/**
 * What follows the dot after an experiment's name. The `k` of `fit.k` is Hamlet's, and that of `fit.params.k` the model's:
 * a field is Hamlet's if an experiment on an empty model has it too.
 */
export function resultsOf(experiment: Experiment, kind: ExperimentKind, own: Table, model: Table): Owner[] {
  const empty = gatherModel({ ...experiment.model.declaration, members: [] }, undefined, new Diagnostics());
  const bare = kind.shape({ ...experiment, model: empty, statements: [] });
  const modelsOnly = ["init", ...(kind.prefixes ?? [])];

  function ownersOf(shape: Shape | undefined, blank: Shape | undefined, names: Table, prefix = ""): Owner[] {
    if (shape?.kind !== "record") return [];
    const fixed = blank?.kind === "record" ? blank : undefined;
    const meaningOf = (name: string): Meaning => {
      const [field, builtIn] = [shape, fixed].map((record) => record?.fields.get(prefix + name));
      const named = builtIn ? undefined : names.get(name);
      const holds = once(() => {
        if (named?.kind === "series") return ownersOf(field, bare, model);
        if (named) return [...(named.holds?.() ?? []), ...ownersOf(field, field, model)];
        if (field) return ownersOf(field, builtIn, model);
        return ownersOf(shape, blank, modelsOnly.includes(name) ? model : names, `${prefix}${name}.`);
      });
      return { name, kind: "field", about: () => `\`${prefix}${name}\` of ${shape.description}`, ...named, holds };
    };
    const members = once(() => {
      const fields = [...shape.fields.keys()].filter((field) => field.startsWith(prefix));
      return tableOf([...new Set(fields.map((field) => field.slice(prefix.length).split(".")[0]))].map(meaningOf));
    });
    return [{ members, element: prefix ? undefined : ownersOf(shape.element, fixed?.element, names)[0] }];
  }

  return ownersOf(kind.shape(experiment), bare, layered(own, model));
}
