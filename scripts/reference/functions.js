import { dataOptions } from "../../src/data/options.js";
import { estimationMethods, experimentKinds } from "../../src/experiments/index.js";
import { functionGroups } from "../../src/functions/index.js";
import { intrinsics } from "../../src/graph/lower/intrinsics.js";
import { usageOf } from "../../src/language/arguments.js";
import { beliefOptions, learnOptions, priorLaws } from "../../src/language/beliefs.js";
import { laws, switchingRules } from "../../src/language/laws.js";
import { processes } from "../../src/language/processes.js";
import { listed } from "../../src/language/suggest.js";
import { defaultOf, describeFields, takenBy } from "../../src/lsp/reference.js";
import { itemOptions } from "../../src/scenario/report.js";
import { anchors, code, page, prose, table } from "./markdown.js";

function parameterTable(noun, parameters) {
  const rows = Object.entries(parameters).map(([name, parameter]) => [
    code(parameter.named ? `${name}:` : name),
    parameter.about,
    takenBy(parameter),
    defaultOf(parameter),
  ]);
  return rows.length > 0 && table([noun, "Is", "Takes", "Default"], rows);
}

function callable(signature) {
  const { name, about, parameters, fields, operation, formula } = signature;
  const sentences = [
    prose(about),
    fields && describeFields(fields),
    (operation || formula) && "It works in models too.",
  ];
  return [name, code(usageOf(signature)), sentences.filter(Boolean).join(" "), parameterTable("Argument", parameters)];
}

function experiment(name, { about, options, clauses }) {
  const words = new Set(clauses.map((clause) => code(clause === "setAll" ? "set" : clause)));
  return [name, `${prose(about)} It takes ${listed(words, "and", 99)}.`, parameterTable("Option", options)];
}

const callables = (signatures) => [...signatures.values()].map(callable);

export function functionsPage() {
  const sections = [
    ...[...functionGroups].map(([heading, functions]) => [heading, "", callables(functions)]),
    [
      "In models",
      "A model sees one step at a time. It has these, and the functions that work element by element.",
      callables(intrinsics),
    ],
    ["Distributions", "For `shock e ~ …` and `init x ~ …`.", callables(laws)],
    [
      "Priors",
      "For `prior x ~ …`, beside the continuous distributions above.",
      callables([...priorLaws.values()].filter(({ name }) => !laws.has(name))),
    ],
    ["Processes", "For `process x = …`.", callables(processes)],
    ["Switching rules", "For `switching …`.", callables(switchingRules)],
    [
      "Beliefs",
      "",
      [beliefOptions, learnOptions].map(({ name, about, parameters }) => [
        name,
        prose(about),
        parameterTable("Option", parameters),
      ]),
    ],
    [
      "Experiments",
      "The `method:` of an `estimate` decides its other options.",
      [
        ...Object.entries(experimentKinds).map(([keyword, kind]) => experiment(keyword, kind)),
        ...[...estimationMethods].map(([method, kind]) => experiment(`estimate, method: ${method}`, kind)),
      ],
    ],
    [
      "Options of data and reports",
      "",
      Object.entries({ data: dataOptions, ...itemOptions })
        .map(([word, options]) => [word === "show" ? "a ready-made section" : word, parameterTable("Option", options)])
        .filter(([, options]) => options),
    ],
  ];
  const anchorOf = anchors();
  const link = (heading) => `[${heading}](${anchorOf(heading)})`;
  return page(
    "Functions and options",
    "An argument in square brackets may be left out, one with a colon must be named, and one that ends in `…` may be\nrepeated. Any other may be given by position or by name.",
    table(
      ["Section", "Holds"],
      sections.map(([heading, , entries]) => [link(heading), entries.map(([name]) => link(name)).join(" · ")]),
    ),
    sections.map(([heading, about, entries]) => [
      `## ${heading}`,
      about,
      entries.map(([name, ...rest]) => [`### ${name}`, rest]),
    ]),
  );
}
