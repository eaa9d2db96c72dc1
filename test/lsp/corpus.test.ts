import { expect, test } from "vitest";
import { tokenize } from "../../grammar/lexer.js";
import { Name } from "../../grammar/tokens.js";
import { linksOf } from "../../src/lsp/names/index.js";
import { unitsOf } from "../../src/lsp/recovery.js";
import { readText } from "../../src/scenario/reading.js";
import { corpus } from "../support/corpus.js";

// A new kind of statement whose names the server does not follow shows up here.
test.each(corpus)("every name in $name is understood", (source) => {
  const own = linksOf(unitsOf(source, readText).units)
    .all()
    .filter(({ span }) => span.source === source);
  const starts = new Set(own.map(({ span }) => span.start));
  const { tokens } = tokenize({ source, start: 0, end: source.text.length });
  const unread = tokens.filter(({ tokenType, startOffset }) => tokenType === Name && !starts.has(startOffset));
  expect(unread.map(({ image }) => image)).toEqual([]);
  // The fields of data and of some results, a condition's columns and the `model` of `vary model` are declared nowhere.
  const mayBeUnknown = ({ text, span, doubtful }) =>
    doubtful || text === "model" || source.text[span.start - 1] === ".";
  expect(own.filter((each) => each.meanings.length === 0 && !mayBeUnknown(each)).map(({ text }) => text)).toEqual([]);
});
