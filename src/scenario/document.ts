import { basename } from "node:path";
import { isColumn } from "../values/access.js";
import { inWords, tableBlocks } from "../values/display.js";
import type { Block, ReportDocument } from "../values/document.js";
import { isKind, type Value } from "../values/value.js";
import type { Execution } from "./execute.js";
import { scenarioName, version } from "./installation.js";
import { reportBlocks } from "./report.js";
import type { Store } from "./store.js";
import { judge } from "./verdicts.js";

/** The scenario's own `let`s that are a number, text or a column. */
export function plainValues(store: Store): [string, Value][] {
  const { program } = store;
  const lets = program.own.filter((key) => program.definition(key).kind === "let" && store.has(key));
  return lets
    .map((key): [string, Value] => [key, store.get(key)])
    .filter(([, value]) => typeof value !== "object" || isColumn(value));
}

/** Without a `report`: each model's equations, each experiment's table, and the values. */
function defaultBlocks(store: Store): Block[] {
  const { own, namespace } = store.program;
  const sections = own.flatMap((key): readonly Block[] => {
    const { kind, name } = namespace.declaration(key);
    const value = kind === "model" || kind === "experiment" ? store.get(key) : undefined;
    if (value === undefined) return [];
    const body = store.attempt(name.span, () =>
      isKind(value, "model") ? [{ kind: "equations", model: value.outline } as const] : tableBlocks(value, key),
    );
    return [{ kind: "heading", level: 2, text: key }, ...(body ?? [])];
  });
  const values = plainValues(store);
  if (values.length === 0) return sections;
  const columns = [
    { heading: "Name", cells: values.map(([name]) => name) },
    { heading: "Value", cells: values.map(([, value]) => inWords(value, 8)) },
  ];
  return [...sections, { kind: "heading", level: 2, text: "Values" }, { kind: "table", columns }];
}

/** The report of a scenario whose declarations all have their values. It is whole only if no error has been reported. */
export function documentOf({ scenario: { store }, data, experiments }: Execution): ReportDocument {
  const { report, trials, own, overrides, namespace } = store.program;
  const { path } = namespace.main.source;
  const title = report && store.attempt(report.title.span, () => inWords(store.evaluate(report.title)));
  return {
    title: title ?? scenarioName(path),
    verdicts: trials.flatMap((trial) => store.attempt(trial.condition.span, () => judge(trial, store)) ?? []),
    blocks: report ? reportBlocks(report, store) : defaultBlocks(store),
    provenance: {
      version,
      scenario: basename(path),
      experiments: own.flatMap((key) => experiments.get(key) ?? []),
      data: own.flatMap((key) => data.get(key) ?? []),
      overrides: own.flatMap((key) =>
        overrides.filter(({ name }) => name === key).map(({ name, text }) => ({ name, value: text })),
      ),
    },
  };
}
