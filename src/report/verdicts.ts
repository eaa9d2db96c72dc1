import type { Verdict } from "../values/document.js";
import { counted } from "../values/format.js";
import { code, type Markup, text } from "./markup.js";
import { table } from "./table.js";

function tallyOf(verdicts: readonly Verdict[], kind: Verdict["kind"]): string[] {
  const all = verdicts.filter((verdict) => verdict.kind === kind);
  const holding = all.filter((verdict) => verdict.holds).length;
  const verb = holding === 1 || all.length === 1 ? "holds" : "hold";
  return all.length === 0 ? [] : [`${holding} of ${counted(all.length, kind)} ${verb}`];
}

/** "5 of 5 checks hold; 1 of 2 claims holds" */
export function tally(verdicts: readonly Verdict[]): string {
  return [...tallyOf(verdicts, "check"), ...tallyOf(verdicts, "claim")].join("; ");
}

export function anyCheckFails(verdicts: readonly Verdict[]): boolean {
  return verdicts.some(({ kind, holds }) => kind === "check" && !holds);
}

function outcome({ kind, holds }: Verdict): Markup {
  const words = holds ? "✓ holds" : kind === "check" ? "✗ fails" : "✗ does not hold";
  return {
    html: `<span class="verdict ${holds ? "holds" : "fails"}">${words}</span>`,
    markdown: holds ? words : `**${words}**`,
  };
}

function statement({ label, condition }: Verdict): Markup {
  const [name, source] = [text(label), code(condition)];
  return { html: `${name.html}<br>${source.html}`, markdown: `${name.markdown}: ${source.markdown}` };
}

/** One table for the checks and one for the claims. */
export function verdictTables(verdicts: readonly Verdict[]): Markup[] {
  return (["check", "claim"] as const).flatMap((kind) => {
    const rows = verdicts.filter((verdict) => verdict.kind === kind);
    const columns = [
      { heading: "Verdict", cells: rows.map(outcome) },
      { heading: kind === "check" ? "Check" : "Claim", cells: rows.map(statement) },
      { heading: "Found", cells: rows.map((verdict) => text(verdict.evidence)) },
    ];
    return rows.length === 0 ? [] : [table(columns, undefined, "listing verdicts")];
  });
}
