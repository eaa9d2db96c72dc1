import { copyFileSync } from "node:fs";
import { buildSync } from "esbuild";

buildSync({
  entryPoints: ["extension.js"],
  outdir: "dist",
  bundle: true,
  minify: true,
  platform: "node",
  target: "node18",
  external: ["vscode"],
});
copyFileSync("../../grammar/hamlet.tmLanguage.json", "dist/hamlet.tmLanguage.json");
copyFileSync("../../LICENSE", "dist/LICENSE");
