import type { Command } from "commander";
import { explain, explanations } from "../run/explain.js";
import { examples } from "./flags.js";
import { print } from "./print.js";

export function addExplainCommand(program: Command): void {
  program
    .command("explain")
    .description("say what an error code means")
    .argument("[code]", "a code (default: list them all)")
    .addHelpText("after", examples("explain H201"))
    .action((wanted: string | undefined) => {
      if (wanted === undefined)
        return print(
          explanations()
            .map(({ code, title }) => `${code}  ${title}`)
            .join("\n"),
        );
      const { code, title, explanation, warning } = explain(wanted);
      print(`${code}: ${title}${warning ? " (a warning)" : ""}\n\n${explanation}`);
    });
}
