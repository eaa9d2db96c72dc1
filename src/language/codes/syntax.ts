import type { CodeTable } from "./entry.js";

export const syntaxCodes = {
  H101: {
    title: "A character with no meaning",
    explanation:
      "It often comes with text pasted from a PDF or another language. The message names the character and what to write instead.",
  },
  H102: {
    title: "Text that is never closed",
    explanation:
      'Text in `"` ends on its line, text in `"""` may run over several, and a `{{` in either needs its `}}`.',
  },
  H103: {
    title: "A syntax error",
    explanation:
      "A statement ends at the end of its line. It goes on inside round and square brackets, and after a trailing operator or comma.",
  },
  H104: {
    title: "An impossible left side",
    explanation:
      "An equation defines `x` or `x[t+1]`. Array indices come first, each as `k in set`, and the time index last.",
  },
  H105: {
    title: "Past a limit",
    explanation:
      "Hamlet refuses sizes far beyond real use rather than run out of memory or time. The limits page of the manual lists them.",
  },
} as const satisfies CodeTable;
