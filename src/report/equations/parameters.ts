import type { ModelOutline } from "../../language/outline.js";
import { code, inline, text } from "../markup.js";
import { inlineMaths } from "../maths.js";
import type { MarkupColumn } from "../table.js";
import { membershipsOf, referenceToTex, typeset } from "./expression.js";
import { resolveName, scopeOf, subscriptsOf, withIndices } from "./scope.js";

/** Each parameter's symbol beside its name in the scenario. A column that would be empty is left out. */
export function parameterColumns(model: ModelOutline): MarkupColumn[] {
  const outer = scopeOf(model);
  const rows = model.parameters.map(({ name, indices = [], value, bounds, description }) => {
    const group = model.groups.find(({ agent }) => agent !== undefined && name.startsWith(`${agent}.`));
    const scope = withIndices({ ...outer, group }, [...(group?.family ?? []), ...indices]);
    const ranges = indices.flatMap((index, i) => [i === 0 ? " " : ", ", inlineMaths(membershipsOf([index], scope))]);
    const own = group ? name.slice(name.indexOf(".") + 1) : name;
    return [
      inlineMaths(referenceToTex(resolveName(own, scope), "t", subscriptsOf(indices)).tex),
      code(name),
      inlineMaths(typeset(value, scope).tex.replace(/^\\frac\{([\w.]+)\}\{([\w.]+)\}$/, "$1/$2")),
      bounds ? inlineMaths(`[${bounds.map((bound) => `{${typeset(bound, scope).tex}}`).join(",\\, ")}]`) : text(""),
      ranges.length > 0
        ? inline([text(description ? `${description}, for` : "for"), ...ranges])
        : text(description ?? ""),
    ];
  });
  return ["Symbol", "Name", "Value", "Bounds", "Meaning"]
    .map((heading, i) => ({ heading, cells: rows.map((row) => row[i]), numeric: heading === "Value" }))
    .filter(({ cells }) => cells.some((cell) => cell.html !== ""));
}
