import { type Markup, stack, text } from "./markup.js";
import { stylesheet } from "./stylesheet.js";

const policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'";

export type Files = Map<string, string | Uint8Array>;

/** `index.html` and `README.md`. */
export function pageFiles(title: string, blocks: readonly Markup[]): Files {
  const name = text(title);
  const body = stack([{ html: `<h1>${name.html}</h1>`, markdown: `# ${name.markdown}` }, ...blocks]);
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta name="generator" content="Hamlet">
<title>${name.html}</title>
<link rel="icon" href="data:,">
<style>${stylesheet}</style>
</head>
<body>
<main>
${body.html}
</main>
</body>
</html>
`;
  return new Map([
    ["index.html", html],
    ["README.md", `${body.markdown}\n`],
  ]);
}
