import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./scenario.js";

/** Every sound scenario and model file of the repository. */
export const corpus = ["scenarios", "test/acceptance"].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(".ham"))
    .sort()
    .map((name) => {
      const path = join(root, folder, name);
      return { name: join(folder, name), path, text: readFileSync(path, "utf8") };
    }),
);
