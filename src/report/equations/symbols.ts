import { textToTex } from "../maths.js";

const greek = new Set(
  `alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho varrho sigma tau
  upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega`.split(/\s+/),
);
const accents = new Set(["bar", "hat", "tilde"]);

/** A symbol in parts, so that a time or an agent can join the scripts that its name already has. */
export interface MathSymbol {
  readonly base: string;
  readonly below: readonly string[];
  readonly above: readonly string[];
}

function letter(name: string): string | undefined {
  if (greek.has(name)) return `\\${name}`;
  return /^[A-Za-z\u0391-\u03c9ϑϕϵ]$/.test(name) ? name : undefined;
}

/** A whole name in one face. */
export function word(name: string, face: "mathrm" | "mathit" = "mathrm"): string {
  return /^\w+$/.test(name) ? `\\${face}{${name.replaceAll("_", "\\_")}}` : textToTex(name);
}

/** `sigma_f` is σ with f below, `kappa3` is κ with 3 below, `p_star` and `x_bar` are marked, and a word stays a word. */
export function symbolFor(name: string): MathSymbol {
  if (name === "dt") return { base: "{\\Delta t}", below: [], above: [] };
  // A process's own shock.
  if (name.endsWith(".noise"))
    return { base: "\\varepsilon", below: [], above: [symbolToTex(symbolFor(name.slice(0, -".noise".length)))] };
  const [head, ...suffixes] = name.split("_");
  const [, stem, digits] = /^(.*?)(\d*)$/s.exec(head) ?? [];
  let base = letter(stem);
  if (base === undefined || suffixes.includes("")) return { base: word(name, "mathit"), below: [], above: [] };
  const below = digits ? [digits] : [];
  const above: string[] = [];
  for (const suffix of suffixes) {
    if (accents.has(suffix)) base = `\\${suffix}{${base}}`;
    else if (suffix === "star") above.push("\\ast");
    // An italic t below would be read as the time.
    else below.push(/^\d+$/.test(suffix) ? suffix : ((suffix === "t" ? undefined : letter(suffix)) ?? word(suffix)));
  }
  return { base, below, above };
}

/** The names that must be spelled out: `v0` would pass for `v` at time 0, and `a1` for `a_1`. */
export function ambiguousNames(names: readonly string[], variables: readonly string[]): Set<string> {
  const starts = variables.map(symbolFor).map((symbol) => symbolToTex({ ...symbol, below: [...symbol.below, "0"] }));
  const taken = new Set(starts);
  const ambiguous = new Set<string>();
  for (const name of new Set(names)) {
    const tex = symbolToTex(symbolFor(name));
    if (taken.has(tex)) ambiguous.add(name);
    taken.add(tex);
  }
  return ambiguous;
}

export function symbolToTex({ base, below, above }: MathSymbol): string {
  const script = (mark: string, parts: readonly string[]) => (parts.length > 0 ? `${mark}{${parts.join(",")}}` : "");
  return base + script("_", below) + script("^", above);
}

/** The superscript of each agent: a short name in full, and a long one's initials or first letters. */
export function agentTags(agents: readonly string[]): Map<string, string> {
  const short = agents.map((name) => (name.length <= 5 ? name : (name.match(/(?<=^|_)\p{L}|\d+/gu)?.join("") ?? name)));
  const tags = [agents.map((name) => name.slice(0, 2)), agents.map((name) => name.slice(0, 3)), agents].reduce(
    (sofar, longer) =>
      sofar.map((tag, i) => (tag === "t" || sofar.indexOf(tag) !== sofar.lastIndexOf(tag) ? longer[i] : tag)),
    short,
  );
  return new Map(agents.map((name, i) => [name, word(tags[i])]));
}
