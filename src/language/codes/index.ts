import { arrayCodes } from "./arrays.js";
import { beliefCodes } from "./beliefs.js";
import { dataCodes } from "./data.js";
import { dynamicsCodes } from "./dynamics.js";
import { engineCodes } from "./engine.js";
import type { CodeEntry } from "./entry.js";
import { estimationCodes } from "./estimation.js";
import { experimentCodes } from "./experiments.js";
import { modelCodes } from "./models.js";
import { momentCodes } from "./moments.js";
import { nameCodes } from "./names.js";
import { projectCodes } from "./project.js";
import { syntaxCodes } from "./syntax.js";
import { valueCodes } from "./values.js";

const table = {
  ...syntaxCodes,
  ...nameCodes,
  ...modelCodes,
  ...arrayCodes,
  ...beliefCodes,
  ...experimentCodes,
  ...estimationCodes,
  ...momentCodes,
  ...projectCodes,
  ...dataCodes,
  ...engineCodes,
  ...dynamicsCodes,
  ...valueCodes,
};

export type Code = keyof typeof table;

/** Every code, numbered by phase. */
export const codes: Readonly<Record<Code, CodeEntry>> = table;
