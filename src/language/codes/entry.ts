/** One error code. The errors page of the manual is generated from these. */
export interface CodeEntry {
  readonly title: string;
  readonly explanation: string;
  /** A warning never stops a run. */
  readonly warning?: true;
}

export type CodeTable = Record<string, CodeEntry>;
