import { stopped } from "./caption.js";
import { oneLine } from "./markup.js";
import { formatColumn, rowsOf, type TableBlock } from "./table.js";

/** The signs that pdfLaTeX knows only by name, and only in maths. */
const signs = `αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi
  ρrho σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega
  ±pm ∞infty ×times ≤le ≥ge ≠ne ≈approx →to`;

const commands = new Map([
  ["\\", "\\textbackslash{}"],
  ["^", "\\textasciicircum{}"],
  ["~", "\\textasciitilde{}"],
  ["<", "\\textless{}"],
  [">", "\\textgreater{}"],
  ["|", "\\textbar{}"],
  ["−", "$-$"],
  ["–", "--"],
  ["²", "$^2$"],
  ...[..."%&#$_{}"].map((special) => [special, `\\${special}`] as const),
  // After `\\`, a bracket or a star would be read as its option.
  ...[..."[]*"].map((special) => [special, `{${special}}`] as const),
  ...signs.split(/\s+/).map((entry) => [entry[0], `$\\${entry.slice(1)}$`] as const),
]);

function escapeLatex(content: string): string {
  return Array.from(oneLine(content), (character) => commands.get(character) ?? character).join("");
}

/** A `table` environment that needs the booktabs package. */
export function tableToLatex(block: TableBlock): string {
  const columns = block.columns.map(formatColumn);
  const row = (cells: readonly string[]) => `    ${cells.map(escapeLatex).join(" & ")} \\\\`;
  const title = block.title && (block.caption ? stopped(block.title) : block.title.replace(/\.$/, ""));
  const caption = [title, block.caption].filter(Boolean).join(" ");
  return [
    "\\begin{table}",
    "  \\centering",
    ...(caption ? [`  \\caption{${escapeLatex(caption)}}`] : []),
    `  \\begin{tabular}{${columns.map((column) => (column.numeric ? "r" : "l")).join("")}}`,
    "    \\toprule",
    row(block.columns.map((column) => column.heading)),
    "    \\midrule",
    ...rowsOf(columns, "").map(row),
    "    \\bottomrule",
    "  \\end{tabular}",
    "\\end{table}\n",
  ].join("\n");
}
