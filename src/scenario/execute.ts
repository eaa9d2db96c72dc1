import type { Backend } from "../engine/index.js";
import type { RunContext } from "../experiments/kind.js";
import type { Task } from "../experiments/task.js";
import type { Provenance } from "../values/document.js";
import { someTerm } from "../values/term.js";
import { checkDefinitions, type Scenario } from "./check.js";
import { type DataServices, loadData } from "./data.js";
import { modelsOf } from "./order.js";

/** What running a scenario needs from outside. `experiment` is a name. */
export interface Services extends DataServices {
  readonly backend: Backend;
  run(task: Task, experiment: string, part?: string): Promise<Float64Array>;
  remember(what: unknown, compute: () => Float64Array): Float64Array;
}

/** Gives a checked scenario's declarations their values: each once, after all that it reads, and side by side with the rest. */
export class Execution {
  readonly data = new Map<string, Provenance["data"][number]>();
  readonly experiments = new Map<string, Provenance["experiments"][number]>();
  private readonly settling = new Map<string, Promise<void>>();

  constructor(
    readonly scenario: Scenario,
    private readonly services: Services,
  ) {}

  /** Reads the data and works out all that needs no run, then checks again, so that a slip costs no waiting. */
  async prepare(): Promise<void> {
    const { order, store, terms } = this.scenario;
    const early = new Set<string>();
    for (const [key, reads] of order)
      if (store.program.definition(key).kind !== "experiment" && reads.every((read) => early.has(read))) early.add(key);
    await this.settle(early);
    if (this.data.size === 0) return;
    for (const term of terms)
      someTerm(term, (part) => {
        const isColumn = part.kind === "access" && part.target.kind === "global" && this.data.has(part.target.name);
        const isPlain = isColumn && !someTerm(part, ({ kind }) => kind === "local" || kind === "subject");
        if (isPlain) store.attempt(part.span, () => store.evaluate(part));
        return false;
      });
    checkDefinitions(store);
  }

  /** Afterwards each of `keys` has a value, unless it or something that it reads has failed. */
  async settle(keys: Iterable<string> = this.scenario.order.keys()): Promise<void> {
    await Promise.all(
      Array.from(keys, (key) => {
        const settled = this.settling.get(key) ?? Promise.resolve().then(() => this.compute(key));
        this.settling.set(key, settled);
        return settled;
      }),
    );
  }

  /** Without an error, everything has a value. A check that read something without one would vanish unseen. */
  requireSettled(): void {
    const { order, store } = this.scenario;
    const lost = [...order.keys()].find((key) => !store.has(key));
    if (lost !== undefined) throw new Error(`\`${lost}\` has no value, and no error says why.`);
  }

  private async compute(key: string): Promise<void> {
    const { store, order } = this.scenario;
    const reads = order.get(key) ?? [];
    await this.settle(reads);
    if (!reads.every((read) => store.has(read))) return;
    const definition = store.program.definition(key);
    try {
      if (definition.kind === "data") {
        const { table, provenance } = await loadData(definition.data, store, this.services);
        this.data.set(key, provenance);
        store.put(key, table);
      } else if (definition.kind === "experiment") {
        const { value, seed, size } = await definition.method.run(definition.experiment, this.contextFor(key));
        const model = [...new Set(modelsOf(definition))].map(({ name }) => name).join(", ");
        this.experiments.set(key, { name: key, model, seed, size });
        store.put(key, value);
      } else store.get(key);
    } catch (error) {
      store.absorb(
        error,
        definition.kind === "data" ? definition.data.span : store.program.namespace.declaration(key).name.span,
      );
    }
  }

  private contextFor(experiment: string): RunContext {
    const { evaluate, lower, awaitsValues, report, attempt } = this.scenario.store;
    const { services } = this;
    return {
      evaluate,
      lower,
      awaitsValues,
      report,
      attempt,
      backend: services.backend,
      run: (task, part) => services.run(task as Task, experiment, part),
      remember: (what, compute) => services.remember(what, compute),
    };
  }
}
