import { type Eigenvalue, type FixedPoint, fixedPoints } from "../../dynamics/fixed-points.js";
import { fail } from "../../language/problem.js";
import { builtin } from "../../values/builtin.js";
import type { Block } from "../../values/document.js";
import { counted, formatNumber } from "../../values/format.js";
import { type ColumnValue, recordOf, series, tableOf, texts, type Value } from "../../values/value.js";
import { atParameter, rangeOf, skeletonFor, subjectParameter } from "./subject.js";

type Found = FixedPoint & { readonly values: Float64Array };

const [mostColumns, mostEigenvalues, mostElements] = [4, 4, 200];

function eigenvaluesInWords(eigenvalues: readonly Eigenvalue[]): string {
  const short = (value: number) => formatNumber(Math.abs(value) < 1e-7 ? 0 : value).replace(/^-/, "−");
  const words = eigenvalues
    .filter(({ imaginary }) => imaginary > -1e-7)
    .map(({ real, imaginary }) => (imaginary < 1e-7 ? short(real) : `${short(real)} ± ${short(imaginary)}i`));
  return [...words.slice(0, mostEigenvalues), ...(words.length > mostEigenvalues ? ["…"] : [])].join(", ");
}

const modulusOf = ({ eigenvalues }: FixedPoint) => eigenvalues[0]?.modulus ?? Number.NaN;

/** The variables of the model, also as `at.NAME` for one whose name a result takes, and the verdicts. */
function columnsOf(points: readonly Found[], names: readonly string[]): [string, ColumnValue][] {
  const column = (read: (point: Found) => number) =>
    series(points.map(read).map((value) => (Number.isFinite(value) ? value : Number.NaN)));
  const own: [string, ColumnValue][] = [
    ["modulus", column(modulusOf)],
    ["stable", column(({ stability }) => Number(stability === "stable"))],
    ["stability", texts(points.map(({ stability }) => stability))],
    ["isolated", column(({ isolated }) => Number(isolated))],
  ];
  const taken = [...own.map(([name]) => name), "count", "real", "imaginary", "moduli"];
  const variables = names.map((name, i): [string, ColumnValue] => [
    taken.includes(name) ? `at.${name}` : name,
    column(({ values }) => values[i]),
  ]);
  return [...variables, ...own];
}

function pointRecord(point: Found, names: readonly string[]): Value {
  const part = (name: keyof Eigenvalue) => series(point.eigenvalues.map((eigenvalue) => eigenvalue[name]));
  const spectrum = [
    ["real", part("real")],
    ["imaginary", part("imaginary")],
    ["moduli", part("modulus")],
  ] as const;
  const fields = columnsOf([point], names).map(([name, { values }]) => [name, values[0]] as const);
  return recordOf("a fixed point", [...fields, ...spectrum], { table: () => tableOf(spectrum) });
}

/** The variables that a printed table has room for, and their positions: the market's states before its agents'. */
function shownOf(names: readonly string[], states: readonly string[]): [string, number][] {
  const kept = names.filter((name) => states.includes(name));
  const own = kept.filter((name) => !name.includes("."));
  const chosen = [own, kept, names.filter((name) => name.endsWith(".share")), names].find(({ length }) => length > 0);
  return (chosen ?? []).slice(0, mostColumns).map((name) => [name, names.indexOf(name)]);
}

function summaryOf(
  points: readonly Found[],
  shown: readonly [string, number][],
  title: string,
  notes: string[],
): Block[] {
  if (points.length === 0)
    return [{ kind: "prose", parts: [{ value: [`${title}: none was found.`, ...notes].join(" ") }] }];
  const columns = [
    ...shown.map(([heading, i]) => ({ heading, cells: points.map(({ values }) => values[i]) })),
    { heading: "Eigenvalues", cells: points.map(({ eigenvalues }) => eigenvaluesInWords(eigenvalues)) },
    { heading: "Largest modulus", cells: points.map(modulusOf) },
    {
      heading: "Stability",
      cells: points.map(({ stability, isolated }) => (isolated ? stability : `${stability}, one of a continuum`)),
    },
  ];
  const border = points.some(({ stability }) => stability === "on a border")
    ? ["On a border the map has a jump or a kink, so one branch's eigenvalues do not settle stability."]
    : [];
  return [{ kind: "table", title, caption: [...notes, ...border].join(" "), columns }];
}

export const fixedPointsFunction = builtin({
  name: "fixed_points",
  about:
    "The fixed points of a model without its noise, with their eigenvalues and stability, by Newton's method from many starts.",
  parameters: {
    ...subjectParameter,
    from: { kind: "number", named: true, optional: true, about: "the least value that a state starts the search at" },
    to: { kind: "number", named: true, optional: true, about: "the greatest" },
    starts: { kind: "integer", named: true, default: 200, min: 10, max: 100_000, about: "the number of starts" },
    ...atParameter,
  },
  returns: "record",
  run(args) {
    const { model, map, notes } = skeletonFor(args.model, args.at, "fixed_points");
    if (map.names.length > mostElements || map.owners.length > 2.5 * mostElements)
      fail(
        "H105",
        `\`fixed_points\` takes at most ${mostElements} states, and ${2.5 * mostElements} with their lags; \`${model.name}\` has more.`,
        "Use fewer agents or shorter lags.",
      );
    const names = [...model.variables.keys()];
    const found = fixedPoints(map, { starts: args.starts, range: rangeOf(args.from, args.to) });
    const points = found.map((point) => ({ ...point, values: map.variables(point.point) }));
    const shown = shownOf(names, map.names);
    const lead = (a: Found, b: Found) =>
      shown.map(([, i]) => a.values[i] - b.values[i]).find((gap) => Math.abs(gap) > 1e-9);
    points.sort((a, b) => lead(a, b) ?? 0);
    const columns = columnsOf(points, names);
    const method = `Newton's method was tried from ${counted(args.starts, "start")}.`;
    return recordOf(`the fixed points of \`${model.name}\``, [...columns, ["count", points.length]], {
      element: (position) =>
        points[position - 1]
          ? pointRecord(points[position - 1], names)
          : fail("H606", `There is no fixed point ${position}; the search found ${points.length}.`, "Count from 1."),
      summary: () => summaryOf(points, shown, `Fixed points of ${model.name}`, [method, ...notes]),
      table: () => tableOf(columns),
    });
  },
});
