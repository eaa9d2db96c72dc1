import type { ModelGraph, Settings } from "../graph/model-graph.js";
import type { Model } from "../language/model.js";

const mostKept = 8;

function keyOf({ market, agents }: Model, settings: Settings): string {
  const hasSchedule = [market, ...agents.values()].some(({ scheduled }) => scheduled.length > 0);
  const isDefault = (name: string, value: unknown) =>
    value === undefined ||
    (Array.isArray(value) && value.length === 0) ||
    (name === "noise" && value === true) ||
    (name === "shocks" && value === "all" && !hasSchedule);
  const given = Object.entries(settings).filter(([name, value]) => !isDefault(name, value));
  return JSON.stringify(given, (name, value: unknown) => {
    if (name === "span") return undefined;
    return typeof value !== "number" ? value : Object.is(value, -0) ? "-0" : String(value);
  });
}

/** The latest graphs, because checking, running and reporting mostly ask for the same one. */
export class Lowerings {
  private readonly kept: { model: Model; key: string; lowered: ModelGraph }[] = [];

  find(model: Model, settings: Settings): ModelGraph | undefined {
    const key = keyOf(model, settings);
    return this.kept.find((entry) => entry.model === model && entry.key === key)?.lowered;
  }

  keep(model: Model, settings: Settings, lowered: ModelGraph): void {
    if (this.kept.push({ model, key: keyOf(model, settings), lowered }) > mostKept) this.kept.shift();
  }
}
