import { readFileSync } from "node:fs";
import { join } from "node:path";
import { packageRoot, version } from "../../scenario/installation.js";

const project = `version: 1
scenarios:
  - scenarios/*.ham
out: reports

# \`hamlet run --profile quick\` replaces these lets.
profiles:
  quick:
    replicates: 20
  paper:
    replicates: 1000
`;

const workflow = `name: Reports
on: [push, pull_request]
permissions:
  contents: read
jobs:
  verify:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # A report names the release that wrote it, so this has to be the same one.
      - run: npm install --global hamlet-sim@${version}
      - run: hamlet verify
`;

/** The files of a new project. */
export const starterFiles = (): ReadonlyMap<string, string> =>
  new Map([
    ["hamlet.yaml", project],
    ["scenarios/market.ham", readFileSync(join(packageRoot, "scenarios", "starter", "market.ham"), "utf8")],
    [".gitignore", ".hamlet/\n"],
    [".gitattributes", "# Reports are compared byte for byte, so git must keep their line ends.\nreports/** -text\n"],
    [".github/workflows/hamlet.yml", workflow],
  ]);
