import { builtins } from "../../functions/index.js";
import type { Term } from "../../values/term.js";
import { isKind } from "../../values/value.js";

/** Whether a compiled measure is plainly a path or a list, before any run shows it. */
export function isSeveral(term: Term): boolean {
  switch (term.kind) {
    case "constant":
      return isKind(term.value, "series") && term.value.values.length > 1;
    case "local":
      return term.name.startsWith("path ");
    case "list":
      return term.args.length > 1 || term.args.some(isSeveral);
    case "operation":
      return term.args.some(isSeveral);
    case "if":
      return isSeveral(term.args[0]) || term.args.slice(1).every(isSeveral);
    case "call": {
      const builtin = builtins.get(term.name);
      if (builtin?.returns === "series") return true;
      // These give one result for each element of an argument that may be a number or a series.
      return (
        builtin?.returns === "numeric" &&
        term.args.some(({ parameter, term }) => {
          const { kind, repeated } = builtin.parameters[parameter];
          return kind === "numeric" && !repeated && isSeveral(term);
        })
      );
    }
    default:
      return false;
  }
}
