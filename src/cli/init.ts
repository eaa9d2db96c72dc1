import type { Command } from "commander";
import { examples } from "./flags.js";
import { say } from "./print.js";

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("start a project with a scenario that runs; no file is overwritten")
    .argument("[dir]", "its folder (default: this one)")
    .addHelpText("after", examples("init my-paper"))
    .action(async (folder: string | undefined) => {
      const { written, kept } = (await import("../run/project/init.js")).initProject(folder);
      for (const path of written) say(`wrote ${path}`);
      for (const path of kept) say(`kept ${path}, which was there already`);
      say(
        `Next, ${folder === undefined ? "" : `in ${folder}, `}\`hamlet run\` writes the report, and \`hamlet watch\` shows it as you edit.`,
      );
    });
}
