import { symbolFor, symbolToTex, word } from "./symbols.js";
import { atom, binding, fenced, operand, type Tex } from "./tex.js";

export interface TexArgument {
  readonly name?: string;
  readonly value: Tex;
}

const notations = new Map<string, (argument: Tex) => Tex>([
  ["abs", ({ tex }) => atom(fenced(tex, "\\lvert", "\\rvert"))],
  ["floor", ({ tex }) => atom(fenced(tex, "\\lfloor", "\\rfloor"))],
  ["ceil", ({ tex }) => atom(fenced(tex, "\\lceil", "\\rceil"))],
  ["exprel", ({ tex }) => ({ tex: `\\frac{\\mathrm{exp}${fenced(tex)} - 1}{${tex}}`, binds: binding.power })],
  ["sqrt", ({ tex }) => ({ tex: `\\sqrt{${tex}}`, binds: binding.power })],
]);

const usualNames = new Map([
  ["atan", "arctan"],
  ["sign", "sgn"],
]);

function argumentList(args: readonly TexArgument[]): string {
  return fenced(args.map(({ name, value }) => (name ? `${word(name)} = ${value.tex}` : value.tex)).join(",\\, "));
}

/** GitHub refuses `\operatorname`, so a function's name is plain upright text. */
export function callToTex(name: string, args: readonly TexArgument[]): Tex {
  const notation = notations.get(name);
  if (notation && args.length === 1) return notation(args[0].value);
  if (name === "derivative" && args.length === 2) {
    const [of, by] = (args[0].name === "by" ? args.toReversed() : args).map(({ value }) =>
      operand(value, binding.power),
    );
    return { tex: `\\frac{\\partial ${of}}{\\partial ${by}}`, binds: binding.power };
  }
  const symbol = symbolFor(name);
  const head = symbol.base.startsWith("\\mathit") ? word(usualNames.get(name) ?? name) : symbolToTex(symbol);
  return atom(head + argumentList(args));
}

/** A normal is written N(μ, σ²) with the square in sight, so that it cannot be misread. */
export function lawToTex(name: string, args: readonly TexArgument[]): string {
  const sd = args.find((argument) => argument.name === "sd")?.value;
  if (name !== "normal" || !sd)
    return word(name.replace(/(?:^|_)(.)/g, (_, letter) => letter.toUpperCase())) + argumentList(args);
  const mean = args.find((argument) => argument.name !== "sd")?.value.tex ?? "0";
  const underRoot = sd.binds === binding.power ? /^\\sqrt\{(.*)\}$/s.exec(sd.tex)?.[1] : undefined;
  const variance = underRoot ?? (sd.tex === "1" ? "1" : `${operand(sd, binding.atom)}^{2}`);
  return `\\mathcal{N}${fenced(`${mean},\\, ${variance}`)}`;
}
