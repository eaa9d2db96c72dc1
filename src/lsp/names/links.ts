import type { Identifier } from "../../language/expression.js";
import { wordSpan } from "../../language/format/tree.js";
import type { Span } from "../../language/source.js";
import { canonical } from "../../scenario/reading.js";
import type { Declared, Meaning, Table } from "./meaning.js";

/** One name in the text. A role's or a base model's line is read once for each heir, so it may have several meanings. */
export interface Occurrence extends Identifier {
  readonly path: string;
  readonly meanings: Meaning[];
  /** What else could stand here. */
  readonly offers: (() => readonly Table[])[];
  /** It may name something of the scenario's, in a way that only a run can tell. */
  doubtful: boolean;
}

/** The names of some files, and which of them must be spelled alike. */
export class Links {
  private readonly occurrences = new Map<string, Occurrence>();
  private readonly parents = new Map<Occurrence, Occurrence>();
  private readonly paths = new Map<string, string>();

  at({ text, span: written }: Identifier): Occurrence {
    const span = wordSpan(written);
    const path = this.paths.get(span.source.path) ?? canonical(span.source.path);
    this.paths.set(span.source.path, path);
    const key = `${span.start} ${path}`;
    const occurrence = this.occurrences.get(key) ?? { text, span, path, meanings: [], offers: [], doubtful: false };
    this.occurrences.set(key, occurrence);
    return occurrence;
  }

  /** Looks a name up, innermost table first, and notes what it stands for. */
  resolve(name: Identifier, tables: readonly Table[], offer = () => tables): Meaning | undefined {
    const meaning = tables.find((table) => table.has(name.text))?.get(name.text);
    const occurrence = this.at(name);
    occurrence.offers.push(offer);
    if (meaning) occurrence.meanings.push(meaning);
    this.join(name, meaning);
    return meaning;
  }

  join(name: Identifier, meaning: Meaning | undefined): void {
    for (const declared of meaning?.declarations ?? []) {
      const [first, second] = [name, declared.name].map((each) => this.groupOf(this.at(each)));
      if (first !== second) this.parents.set(first, second);
    }
  }

  groupOf(occurrence: Occurrence): Occurrence {
    let root = occurrence;
    for (let above = this.parents.get(root); above; above = this.parents.get(root)) root = above;
    if (root !== occurrence) this.parents.set(occurrence, root);
    return root;
  }

  /** By file, and then by place. */
  all(): Occurrence[] {
    return [...this.occurrences.values()].sort(
      (a, b) => Number(a.path > b.path) - Number(a.path < b.path) || a.span.start - b.span.start,
    );
  }

  find(path: string, offset: number): Occurrence | undefined {
    const covers = ({ start, end }: Span) => start <= offset && offset <= end;
    return [...this.occurrences.values()].find((each) => each.path === path && covers(each.span));
  }

  /** Every place that names the same thing. */
  sameAs(occurrence: Occurrence): Occurrence[] {
    return this.all().filter((other) => this.groupOf(other) === this.groupOf(occurrence));
  }
}

/** Each declaration once. */
export function declarationsOf(occurrences: readonly Occurrence[]): Declared[] {
  const all = occurrences.flatMap(({ meanings }) => meanings.flatMap(({ declarations = [] }) => declarations));
  return [...new Map(all.map((each) => [`${each.name.span.start} ${each.span.source.path}`, each])).values()];
}
