import { didYouMean, listed } from "../language/suggest.js";
import type { ScenarioOptions, ScenarioResult } from "./options.js";

/** A problem for each name of `set` or `data` that `where` does not declare. */
export function undeclared(
  { set = {}, data = {} }: ScenarioOptions,
  declared: NonNullable<ScenarioResult["declared"]>,
  where: string,
) {
  const kinds = [
    ["--set", "`let`", set, declared.lets],
    ["--data", "data set", data, declared.data],
  ] as const;
  return kinds.flatMap(([flag, noun, given, known]) =>
    Object.keys(given)
      .filter((name) => !known.includes(name))
      .map((name) => ({
        code: "H701" as const,
        message: `${flag} names \`${name}\`, but there is no such ${noun} in ${where}.`,
        help: didYouMean(
          name,
          known,
          known.length > 0 ? `There ${known.length === 1 ? "is" : "are"} ${listed(known)}.` : "Declare it first.",
        ),
      })),
  );
}
