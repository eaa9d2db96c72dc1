import { errorsPage } from "./errors.js";
import { functionsPage } from "./functions.js";
import { textMateGrammar, vimSyntax } from "./highlighting.js";
import { diagramsPage, syntaxPage } from "./syntax.js";

export const files = {
  "docs/functions.md": functionsPage(),
  "docs/errors.md": errorsPage(),
  "docs/syntax.md": syntaxPage(),
  "grammar/diagrams.html": diagramsPage(),
  "grammar/hamlet.tmLanguage.json": textMateGrammar(),
  "editors/vim/syntax/hamlet.vim": vimSyntax(),
};
