import { type Command, Option } from "commander";
import { printable } from "../language/render.js";
import type { GraphOptions } from "../run/graphs.js";
import { addScenarioFlags, examples } from "./flags.js";
import { printDiagnostics } from "./print.js";

export function addGraphCommand(program: Command): void {
  const formats = ["text", "dot", "mermaid", "svg", "nodes", "tasks"];
  addScenarioFlags(program.command("graph"))
    .description("show what depends on what in a scenario's models")
    .argument("<file>", "a scenario file")
    .option("--model <name>", "only this model")
    .addOption(
      new Option("--format <name>", "nodes lists one step's operations, tasks the order of declarations")
        .choices(formats)
        .default("text"),
    )
    .addHelpText("after", examples("graph market.ham", "graph market.ham --model Market --format svg > market.svg"))
    .action(async (file: string, options: GraphOptions) => {
      const { graphScenario } = await import("../run/graphs.js");
      const { graph = "", diagnostics, exitCode } = await graphScenario(file, options);
      printDiagnostics(diagnostics);
      process.stdout.write(printable(graph));
      process.exitCode = exitCode;
    });
}
