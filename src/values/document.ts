import type { ModelOutline } from "../language/outline.js";
import type { Chart } from "./chart.js";

/** The author's Markdown, and the values that stand in it. A value is text, never markup. */
export type ProsePart = { readonly markdown: string } | { readonly value: string };

export interface TableColumn {
  readonly heading: string;
  /** A missing number is NaN. */
  readonly cells: readonly (number | string)[];
  /** Decimal places, unless all its numbers are whole; left out, they suit the column. */
  readonly digits?: number;
  /** How a reader sees a number, where not plainly: "< 0.001", "(0.03)". An export has the number itself. */
  write?(value: number, row: number, digits: number | undefined): string;
}

export type Block =
  | { readonly kind: "heading"; readonly text: string; readonly level: 2 | 3 }
  | { readonly kind: "prose"; readonly parts: readonly ProsePart[] }
  /** A warning that the reader must not miss. */
  | { readonly kind: "notice"; readonly text: string }
  | { readonly kind: "figure"; readonly chart: Chart }
  | {
      readonly kind: "table";
      readonly title?: string;
      readonly caption?: string;
      readonly columns: readonly TableColumn[];
    }
  /** The equations, the parameter table and the dependency diagram. */
  | { readonly kind: "equations"; readonly model: ModelOutline };

export interface Verdict {
  readonly kind: "check" | "claim";
  readonly label: string;
  readonly holds: boolean;
  /** The condition as written, and the values found: "5.39 against 5.38 ± 0.15". */
  readonly condition: string;
  readonly evidence: string;
}

export interface Provenance {
  readonly version: string;
  /** The scenario's file name, without its folder. */
  readonly scenario: string;
  /** `size` reads like "1,000 replicates of 3,391 steps". */
  readonly experiments: readonly { name: string; model: string; seed: string; size: string }[];
  /** `source` is a file name or an address. */
  readonly data: readonly { name: string; source: string; sha256: string }[];
  /** The values that a profile or `--set` replaced. */
  readonly overrides: readonly { name: string; value: string }[];
}

/** A report, before it is Markdown or HTML. Every string but `ProsePart.markdown` is text. */
export interface ReportDocument {
  readonly title: string;
  readonly blocks: readonly Block[];
  readonly verdicts: readonly Verdict[];
  readonly provenance: Provenance;
}
