const endsWithProvenance = /^# .*\n## Provenance\n\nWritten by Hamlet [^\n]*\n(?:(?:\|[^\n]*)?\n)*$/s;
const listsReports = /^# Reports\n\n[\d,]+ reports?\b.*\n(?:(?:## \[.*\/README\.md\)|`.*` · .*|\|.*)?\n)*$/;

/** Whether a file of a report or of the index has Hamlet's mark, with nothing added before or after what Hamlet wrote. */
export function isRecognised(name: string, text: string): boolean {
  if (name === "README.md") return endsWithProvenance.test(text) || listsReports.test(text);
  if (name === "index.html")
    return /^<!doctype html>\n.*<meta name="generator" content="Hamlet">.*<\/html>\n$/s.test(text);
  return name.startsWith("figures/") && /^<svg [^>]*class="hamlet /.test(text) && text.endsWith("</svg>\n");
}
