import { fail, type Problem } from "../../language/problem.js";
import { didYouMean, listed } from "../../language/suggest.js";
import type { Override } from "../../scenario/overrides.js";
import { type LetValue, textOfLet } from "../options.js";
import { type Lets, type Project, projectFileName } from "./file.js";

/** One value of a profile. With a `scenario` it is for that one alone. */
interface Entry {
  readonly scenario?: string;
  readonly name: string;
  readonly value: LetValue;
}

const isLets = (value: LetValue | Lets): value is Lets => typeof value === "object" && !Array.isArray(value);

export class Profile {
  private readonly entries: Entry[];

  constructor(
    private readonly name: string,
    private readonly project: Project | undefined,
  ) {
    const profiles = new Map(Object.entries(project?.settings.profiles ?? {}));
    if (!profiles.has(name)) {
      const names = [...profiles.keys()];
      const add = `Add it under \`profiles:\` in ${projectFileName}.`;
      const help = didYouMean(name, names, names.length > 0 ? `Choose ${listed(names, "or")}.` : add);
      fail("H701", `There is no profile \`${name}\`.`, help);
    }
    this.entries = Object.entries(profiles.get(name) ?? {}).flatMap(([key, given]): Entry[] =>
      isLets(given)
        ? Object.entries(given).map(([inner, value]) => ({ scenario: key, name: inner, value }))
        : [{ name: key, value: given }],
    );
  }

  /** A value for this scenario alone comes last, and so counts. */
  overridesFor(wanted: string): Override[] {
    return [undefined, wanted]
      .flatMap((whose) => this.entries.filter(({ scenario }) => scenario === whose))
      .map(({ name, value }) => ({
        name: name.normalize("NFC"),
        text: textOfLet(value),
        origin: `profile ${this.name}:`,
      }));
  }

  /** A problem for each value that replaces nothing. Of a part of the project, only its scenarios' own are judged. */
  unused(lets: ReadonlyMap<string, readonly string[]>, isWhole: boolean): Problem[] {
    const problem = (message: string, keys: string[], known: Iterable<string>): Problem[] => {
      const help = didYouMean(keys.at(-1) ?? "", known, "Declare it, or remove it from the profile.");
      return [{ code: "H703", message, help, span: this.project?.spanOf(["profiles", this.name, ...keys], "key") }];
    };
    const judged = this.entries.filter(({ scenario }) => isWhole || (scenario !== undefined && lets.has(scenario)));
    return judged.flatMap(({ scenario, name }) => {
      const known = scenario === undefined ? [...lets.values()].flat() : lets.get(scenario);
      if (!known) return problem(`The project has no scenario \`${scenario}\`.`, [scenario ?? ""], lets.keys());
      if (known.includes(name.normalize("NFC"))) return [];
      return scenario === undefined
        ? problem(`No scenario has a \`let ${name}\`.`, [name], known)
        : problem(`${scenario} has no \`let ${name}\`.`, [scenario, name], known);
    });
  }
}
