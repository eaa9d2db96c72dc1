import { type Model, namesOf, setNamesOf } from "../../language/model.js";
import { fail } from "../../language/problem.js";
import { concatenate } from "../../values/access.js";
import { anyShape, fieldsOf, type RecordShape, recordShape, type Shape } from "../../values/shape.js";
import { type Fields, type Paths, type Series, series, type Texts, texts, type Value } from "../../values/value.js";
import { parametersOf } from "../ensemble.js";
import type { RunContext } from "../kind.js";
import type { Runs } from "./runs.js";
import { summaryOf } from "./summary.js";

/** The columns that every experiment's table has beside its measures. */
export const ownColumns = ["replicate", "diverged", "diverged_at"];

/** A measure's column of the rows, and why it is missing where it is. */
export interface Measured {
  readonly name: string;
  readonly column: number;
  readonly whyMissing?: string;
}

export function modelNames(models: readonly Model[]): { variables: string[]; parameters: string[] } {
  const all = models.flatMap((model) => [...namesOf(model)]);
  const named = (isParameter: boolean) =>
    all.filter(([, kind]) => (kind === "param") === isParameter).map(([name]) => name);
  return { variables: named(false), parameters: [...named(true), ...models.flatMap(setNamesOf)] };
}

export function runsShape(
  description: string,
  { variables, parameters }: ReturnType<typeof modelNames>,
  columns: readonly string[],
): RecordShape {
  const fields = (variable: Shape) => [...fieldsOf(variables, variable), ...fieldsOf(parameters, anyShape)];
  const all = [...columns, ...ownColumns];
  const run = recordShape(`a run of ${description}`, [...fieldsOf([...all, "t"]), ...fields({ kind: "series" })]);
  return recordShape(description, [...fields({ kind: "paths" }), ...fieldsOf(all)], run);
}

/** The elements of one of the model's sets, if all runs have the same. */
function setOf({ groups }: Pick<Runs, "groups">, name: string): Value | undefined {
  const [set, ...others] = groups.map(({ runnable }) => runnable.sets?.get(name));
  return set && others.every((other) => String(other) === String(set)) ? concatenate(set) : undefined;
}

function entryReaders(runs: Runs, measures: readonly Measured[]) {
  const { replicates } = runs.extent;
  return new Map<string, (run: number) => number | string>([
    ...runs.layout.varied.map(
      ({ name, values }) => [name, (run: number) => values.values[Math.floor(run / replicates)]] as const,
    ),
    ["replicate", (run) => (run % replicates) + 1],
    ...measures.map(({ name, column }) => [name, (run: number) => runs.entry(run, column)] as const),
    ["diverged", (run) => Number(runs.entry(run, 0) !== 0)],
    ["diverged_at", (run) => runs.divergence(run)?.step ?? Number.NaN],
  ]);
}

/** One run: in it a variable is its path, and a parameter or a measure one number. */
export function runRecord(runs: Runs, run: number, description: string, measures: readonly Measured[] = []): Fields {
  const { group, position } = runs.place(run);
  const { variables, parameters } = group.runnable;
  const entries = entryReaders(runs, measures);
  return {
    kind: "record",
    description: `run ${run + 1} of ${description}`,
    names: () => [...new Set([...variables.keys(), ...parameters.keys(), ...entries.keys()])],
    system: group.system?.(parametersOf(group.cells, position)),
    get(name) {
      if (parameters.has(name)) return runs.parameter(name)(run);
      if (!variables.has(name) && name !== "t") return entries.get(name)?.(run) ?? setOf({ groups: [group] }, name);
      let path: Series | undefined;
      runs.visit(name, run, run + 1, (found) => {
        path = found;
      });
      return path;
    },
  };
}

function columnOf(count: number, read: (run: number) => number | string, whyMissing?: string): Series | Texts {
  if (typeof read(0) === "string") return texts(Array.from({ length: count }, (_, run) => read(run) as string));
  const values = new Float64Array(count);
  for (let run = 0; run < count; run++) values[run] = read(run) as number;
  return series(values, { whyMissing });
}

/** An experiment's results: a long table with a row for each run, and each variable's paths. */
export function runsRecord(
  runs: Runs,
  description: string,
  measures: readonly Measured[],
  context: RunContext,
  extras: ReadonlyMap<string, () => Value> = new Map(),
): Fields {
  const { layout, groups, extent, count } = runs;
  const entries = entryReaders(runs, measures);
  const variables = new Set(groups.flatMap(({ runnable }) => [...runnable.variables.keys()]));
  const parameters = new Set(groups.flatMap(({ runnable }) => [...runnable.parameters.keys()]));
  const kept = new Map<string, Value | undefined>();

  function pathsOf(variable: string): Paths {
    const meaning = () => [
      extent.replicates,
      layout.places,
      groups.map((group) => [group.spec, runs.planFor(group, variable)]),
    ];
    return {
      kind: "paths",
      variable,
      runs: count,
      length: extent.steps + 1,
      start: extent.burn,
      varied: layout.varied.map(({ name }) => ({ name, values: get(name) as Series | Texts })),
      system: layout.system,
      forEach: (visit) =>
        runs.visit(variable, 0, count, (path, run) =>
          visit(runs.padded(path, run), run, !path.whyMissing && path.values.length <= extent.steps),
        ),
      remember: (what, compute) => context.remember([what, meaning()], compute),
    };
  }

  function make(name: string): Value | undefined {
    const read = entries.get(name);
    const why = name === "diverged_at" ? "it is missing for a run that did not diverge" : undefined;
    if (read) return columnOf(count, read, measures.find((measure) => measure.name === name)?.whyMissing ?? why);
    if (extras.has(name)) return extras.get(name)?.();
    if (variables.has(name)) return pathsOf(name);
    if (!parameters.has(name)) return setOf(runs, name);
    return layout.varied.length > 0 ? columnOf(count, runs.parameter(name)) : runs.parameter(name)(0);
  }

  function get(name: string): Value | undefined {
    if (!kept.has(name)) kept.set(name, make(name));
    return kept.get(name);
  }

  return {
    kind: "record",
    description,
    system: layout.system,
    names: () => [...new Set([...entries.keys(), ...extras.keys(), ...variables, ...parameters])],
    get,
    element(position) {
      if (position >= 1 && position <= count) return runRecord(runs, position - 1, description, measures);
      const help = layout.varied.length > 0 ? "Runs are counted from 1." : "Count from 1, or raise `replicates`.";
      return fail("H606", `There is no run ${position} in ${description}, which has ${count}.`, help);
    },
    summary: () => summaryOf(runs, measures, (name) => get(name) as Series),
    table: () => ({
      kind: "table",
      columns: [...entries.keys()].map((name) => ({ name, read: () => get(name) as Series | Texts })),
    }),
  };
}
