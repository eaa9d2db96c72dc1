import { listGraph } from "../graph/listing.js";
import { outlineOf } from "../graph/outline.js";
import { fail } from "../language/problem.js";
import { didYouMean, listed } from "../language/suggest.js";
import type { GraphFormat } from "../report/graph.js";
import type { Scenario } from "../scenario/check.js";
import { OpenScenario } from "./open.js";
import type { ScenarioResult } from "./options.js";
import type { ProjectOptions } from "./project/plan.js";
import { inProject } from "./project/run.js";

export interface GraphOptions extends Pick<ProjectOptions, "project" | "profile" | "set" | "data"> {
  /** Left out, every model that the file declares or runs. */
  readonly model?: string;
  /** "nodes" lists the operations of one step, and "tasks" what each declaration waits for. */
  readonly format?: GraphFormat | "nodes" | "tasks";
}

function listTasks({ order, store: { program } }: Scenario): string {
  const shown = (key: string) => program.namespace.declaration(key);
  const lines = Array.from(order, ([key, reads]) => {
    const declared = shown(key);
    const model = declared.kind === "experiment" ? [declared.model.text] : [];
    const after = [...model, ...reads.map((read) => shown(read).name.text)];
    return `${declared.kind === "experiment" ? declared.keyword : declared.kind} ${declared.name.text}${after.length > 0 ? ` <- ${after.join(", ")}` : ""}\n`;
  });
  return lines.join("");
}

async function drawModels(
  { store }: Scenario,
  { model: wanted, format = "text" }: GraphOptions,
  file: string,
): Promise<string> {
  const { namespace } = store.program;
  const visible = [...namespace.values(namespace.main.source).values()].filter((declared) => declared.kind === "model");
  const names = visible.map(({ name }) => name.text);
  const inUse = new Set([...store.readByModel.keys()].map(({ name }) => name));
  const chosen = visible.filter(({ name }) =>
    wanted === undefined ? inUse.has(name.text) || inUse.size === 0 : name.text === wanted,
  );
  const choices = names.length > 0 ? `Choose ${listed(names, "or")} with --model.` : "Declare one.";
  if (chosen.length === 0)
    fail("H701", `${file} has no model${wanted ? ` \`${wanted}\`` : ""}.`, didYouMean(wanted ?? "", names, choices));
  if (chosen.length > 1 && format === "svg") fail("H701", "An SVG file holds one model.", choices);
  const { renderGraph } = await import("../report/graph.js");
  const drawings = chosen
    .flatMap((declaration) => namespace.gathered(declaration) ?? [])
    .map((model) => {
      const lowered = store.lowerAnyway(model, {});
      return format === "nodes"
        ? `# ${model.name}\n${listGraph(lowered)}`
        : renderGraph(outlineOf(model, lowered), format as GraphFormat);
    });
  return (await Promise.all(drawings)).join("\n");
}

/** A scenario's models as text or a diagram. There is none after an error. */
export function graphScenario(
  file: string,
  options: GraphOptions = {},
): Promise<ScenarioResult & { readonly graph?: string }> {
  return inProject(file, options, (settled) => graphOf(new OpenScenario(file, settled), options));
}

async function graphOf(open: OpenScenario, options: GraphOptions) {
  const { scenario } = open;
  const graph =
    !scenario || open.failed
      ? undefined
      : options.format === "tasks"
        ? listTasks(scenario)
        : await drawModels(scenario, options, open.file).catch(
            (error) => void open.diagnostics.absorb(error, undefined),
          );
  return { ...open.result(), graph: open.failed ? undefined : graph };
}
