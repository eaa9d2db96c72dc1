import type { Operation } from "./operations.js";

const direct = (operation: Operation) => ({ operation, swapped: false });

/** The operation behind each operator of the language. `a > b` is `b < a`. */
export const binaryOperations = {
  "+": direct("add"),
  "-": direct("subtract"),
  "*": direct("multiply"),
  "/": direct("divide"),
  "^": direct("power"),
  "<": direct("less"),
  "<=": direct("lessOrEqual"),
  ">": { ...direct("less"), swapped: true },
  ">=": { ...direct("lessOrEqual"), swapped: true },
  "==": direct("equal"),
  "!=": direct("notEqual"),
  and: direct("and"),
  or: direct("or"),
} as const;
