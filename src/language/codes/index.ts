import { dataCodes } from "./data.js";
import type { CodeEntry } from "./entry.js";
import { valueCodes } from "./values.js";

const table = { ...dataCodes, ...valueCodes };

export type Code = keyof typeof table;

/** Every code, numbered by phase. */
export const codes: Readonly<Record<Code, CodeEntry>> = table;
