/** How tightly a piece of TeX holds together, loosest first. */
export const binding = { loose: 0, or: 1, and: 2, comparison: 3, sum: 4, product: 5, power: 6, atom: 7 } as const;

export interface Tex {
  readonly tex: string;
  readonly binds: number;
  /** Ends in a Σ or Π, which would seem to take in a factor that followed it. */
  readonly open?: boolean;
  /** A product with a minus in front, which needs no brackets as a first factor. */
  readonly negated?: boolean;
}

export function atom(tex: string): Tex {
  return { tex, binds: binding.atom };
}

/** Brackets stretch only around what is tall, as stretched ones are set with more space. */
export function fenced(tex: string, left = "(", right = ")"): string {
  const tall = /\\(d?frac|sum|prod|begin|left)/.test(tex);
  return tall || left !== "(" ? `\\left${left} ${tex} \\right${right}` : `(${tex})`;
}

/** In brackets, unless it binds at least as tightly as `least`. */
export function operand({ tex, binds }: Tex, least: number): string {
  return binds >= least ? tex : fenced(tex);
}

/** A word or a digit next to another factor needs a dot to keep them apart. */
export function product(left: Tex, right: Tex): Tex {
  const { negated } = left;
  const first = left.open ? fenced(left.tex) : negated ? left.tex : operand(left, binding.product);
  const second = operand(right, binding.product);
  const endsInWord = /\\mathit\{[^{}]*\}(?:[_^]\{(?:[^{}]|\{[^{}]*\})*\})*$/.test(first);
  const needsDot = /^(\d|\\d?frac|\\mathit)/.test(second) || endsInWord;
  const tex = `${first} ${needsDot ? "\\cdot" : "\\,"} ${second}`;
  return { tex, binds: negated ? binding.sum : binding.product, negated, open: right.open && second === right.tex };
}

export function rows(environment: "aligned" | "cases" | "matrix", lines: readonly string[]): string {
  // GitHub drops a `\\` that ends a line, so each one starts the next.
  return `\\begin{${environment}} ${lines.join(environment === "aligned" ? "\n\\\\ " : " \\\\ ")} \\end{${environment}}`;
}

/** Roughly how many characters wide it is set. Scripts are smaller, and a fraction's halves share their room. */
export function widthOf(tex: string): number {
  const shrunk = (part: string, factor: number) => "x".repeat(Math.ceil(widthOf(part) * factor));
  return tex
    .replace(/\\(?:math..|text)\{([^{}]*)\}/g, "$1")
    .replace(/[_^]\{([^{}]*)\}/g, (_, script) => shrunk(script, 0.55))
    .replace(/\\frac\{([^{}]*)\}\{([^{}]*)\}/g, (_, above, below) =>
      "x".repeat(Math.max(widthOf(above), widthOf(below))),
    )
    .replace(/\\(left|right|,)/g, "")
    .replace(/\\[a-zA-Z]+/g, "x")
    .replace(/[{} ]/g, "")
    .replace(/[-+]/g, "xx").length;
}
