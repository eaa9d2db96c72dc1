import { explanations } from "../../src/run/explain.js";
import { page, prose, table } from "./markdown.js";

export function errorsPage() {
  const all = explanations();
  const kind = ({ warning }) => (warning ? "warning" : "error");
  return page(
    "Errors and warnings",
    "Every message has a code, and `hamlet explain CODE` prints its entry. An error stops a command with exit status 2.\nA warning never stops it.",
    table(
      ["Code", "Kind", "Means"],
      all.map((entry) => [`[${entry.code}](#${entry.code.toLowerCase()})`, kind(entry), entry.title]),
    ),
    all.map(({ code, title, explanation, warning }) => [
      `## ${code}`,
      prose(`${title}${warning ? " (a warning)" : ""}. ${explanation}`),
    ]),
  );
}
