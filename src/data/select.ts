import { reserved } from "../../grammar/tokens.js";
import { fail } from "../language/problem.js";
import { listed } from "../language/suggest.js";
import { counted, formatDate } from "../values/format.js";
import { dateRange, direction, extent, pick } from "./calendar.js";
import type { ReadDates } from "./dates.js";
import { at, commonest, filledCells, filledWidth, type Notes, range, textAt } from "./grid.js";
import type { Layout } from "./layout.js";
import { isMissing, isNumber, isWords } from "./number.js";
import type { NumberReader } from "./numbers.js";
import type { ReadOptions } from "./options.js";
import { type Selection, tableFrom } from "./table.js";
import { quote } from "./text.js";

function subset({ rows, dates }: Selection, positions: readonly number[]): Selection {
  return { rows: positions.map((i) => rows[i]), dates: dates && pick(dates, positions) };
}

/** The rows from `from:` to `to:`, oldest first. Rows of one date keep the file's order. */
export function inRange({ grid, rows }: Layout, read: ReadDates | undefined, { from, to }: ReadOptions): Selection {
  if (!read && (from !== undefined || to !== undefined))
    fail(
      "H514",
      `${grid.origin} has no column of dates for \`from:\` and \`to:\` to go by.`,
      "If it has one, name it with `date_column:`.",
    );
  if (!read) return { rows };
  const { dates, written } = read;
  const { start, end } = dateRange(from, to);
  const ascends = direction(dates) === 1;
  if (ascends && from === undefined && to === undefined) return { rows, dates };
  const kept: number[] = [];
  for (let i = 0; i < rows.length; i++) if (written[i] >= start && written[i] < end) kept.push(i);
  if (kept.length === 0)
    fail(
      "H513",
      `${grid.origin} has no row in the range that \`from:\` and \`to:\` give.`,
      `Its dates run from ${extent(written.toSorted())}.`,
    );
  if (direction(dates) < 0 && firstRepeat({ rows, dates }) < 0) kept.reverse();
  else if (!ascends) kept.sort((a, b) => dates[a] - dates[b]);
  return subset({ rows, dates }, kept);
}

/** A surplus cell means that values may stand in the wrong columns. A short row may too, so it is pointed out. */
export function requireRegular({ grid, names, header }: Layout, { rows }: Selection, notes: Notes): void {
  const usual = commonest(rows.slice(0, 1000).map((row) => grid.rows[row].length));
  const width = Math.max(names.length, header === undefined ? usual : Math.min(usual, grid.rows[header].length));
  const short: number[] = [];
  for (const index of rows) {
    const row = grid.rows[index];
    if (row.length === usual && usual === width) continue;
    const filled = filledWidth(row);
    if (row.length < Math.min(usual, names.length) && filled > 1) short.push(index);
    // An empty last column hides a surplus cell: the row then ends in an empty cell that the others lack.
    const hidden =
      row.length > Math.max(usual, width) &&
      rows.slice(0, 20).every((i) => i === index || filledWidth(grid.rows[i]) < filled);
    if (filled > width || (hidden && rows.length > 1))
      fail(
        "H508",
        `${at(grid, index)}: the row has ${counted(row.length, "cell")}, but the table has ${counted(width, "column")}, so its values may stand in the wrong ones.`,
        "Put quotes round any cell with the separator in it, or remove the surplus cell.",
      );
  }
  if (short.length === 0) return;
  const first = short.reduce((a, b) => Math.min(a, b));
  const others = short.length > 1 ? ` So it is with ${counted(short.length - 1, "more row")}.` : "";
  notes.warn(
    `${at(grid, first)}: the row has only ${grid.rows[first].length} of ${counted(names.length, "cell")}, and its last were read as missing.${others}`,
    "If another cell is the absent one, the values after it stand in the wrong columns: put its separator back.",
  );
}

/** Words, but not a note such as "0.24 Dividend" among prices. */
function areNames(values: readonly string[]): boolean {
  const decimals = values.filter((value) => /[.,]/.test(value) && isNumber(value));
  return values.some(isWords) && 2 * decimals.length <= values.length;
}

/** The columns of text that tell rows of one date apart, each with its distinct values. */
export function stackingColumns(
  { grid, names, dateColumn }: Layout,
  { rows, dates }: Selection,
): { name: string; values: string[] }[] {
  let groups: readonly string[] = Array.from(dates ?? [], String);
  let count = new Set(groups).size;
  const columns = range(names.length)
    .filter((column) => column !== dateColumn)
    .map((column) => {
      const texts = rows.map((row) => textAt(grid.rows[row], column));
      return { name: names[column], texts, values: [...new Set(texts)] };
    });
  const labels = columns.filter(
    ({ values }) => values.length > 1 && !values.includes("") && (areNames(values) || 2 * values.length < rows.length),
  );
  return labels
    .sort((a, b) => Number(b.values.some(isWords)) - Number(a.values.some(isWords)))
    .filter(({ texts }) => {
      const finer = groups.map((group, i) => `${group}\0${texts[i]}`);
      const before = count;
      if (count < rows.length) count = new Set(finer).size;
      if (count > before) groups = finer;
      return count > before;
    })
    .map(({ name, values }) => ({ name, values }));
}

/** A `where:` that picks the first of a long table's series. */
export function suggestedWhere(columns: readonly { name: string; values: readonly string[] }[]): string {
  const literal = (text: string) => JSON.stringify(text);
  const isName = (name: string) => /^\p{L}[\p{L}\d_]*$/u.test(name) && !Object.hasOwn(reserved, name);
  const isPlain = (value: string) => /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(value);
  const first = (values: readonly string[]) =>
    isPlain(values[0]) && values.every((value) => isPlain(value) || isMissing(value)) ? values[0] : literal(values[0]);
  return columns.map(({ name, values }) => `${isName(name) ? name : literal(name)} == ${first(values)}`).join(" and ");
}

export function matching(
  layout: Layout,
  numbers: NumberReader,
  selection: Selection,
  { where }: ReadOptions,
): Selection {
  if (!where) return selection;
  const table = tableFrom(layout, numbers, selection);
  const used = new Set<number>();
  const columns = table.columns.map(({ name, read }, i) => ({
    name,
    read() {
      used.add(i);
      return read();
    },
  }));
  const verdicts = where({ ...table, columns });
  const kept = range(selection.rows.length).filter((i) => verdicts[i]);
  if (kept.length > 0) return subset(selection, kept);
  const contents = [...used].map((column) => {
    const values = new Set(selection.rows.map((row) => textAt(layout.grid.rows[row], column)));
    return ` "${layout.names[column]}" holds ${listed([...values].map(quote), "and", 40)}.`;
  });
  return fail(
    "H513",
    `No row of ${layout.grid.origin} meets the \`where:\` condition.`,
    `Text must match exactly.${contents.join("")}`,
  );
}

export function firstRepeat({ dates }: Selection): number {
  for (let i = 1; dates && i < dates.length; i++) if (dates[i] === dates[i - 1]) return i;
  return -1;
}

export function withoutRepeats(
  layout: Layout,
  selection: Selection,
  { duplicates }: ReadOptions,
  notes: Notes,
): Selection {
  const { rows, dates } = selection;
  const repeat = firstRepeat(selection);
  if (!dates || repeat < 0) return selection;
  if (duplicates) {
    const stays = (i: number) => dates[i] !== dates[duplicates === "first" ? i - 1 : i + 1];
    for (const i of rows.keys()) if (!stays(i)) notes.skip(rows[i], "repeated date");
    return subset(selection, range(rows.length).filter(stays));
  }
  const stacking = stackingColumns(layout, selection);
  const example = stacking.length > 0 ? `, as in \`where: ${suggestedWhere(stacking)}\`` : "";
  const [above, below] = [repeat - 1, repeat].map((i) => filledCells(layout.grid.rows[rows[i]]));
  const [sparse, keep] = above < below ? [repeat - 1, "last"] : [repeat, "first"];
  const hint =
    stacking.length === 0 && above !== below
      ? ` Here "${keep}" drops ${layout.grid.place(rows[sparse])}, which has fewer values, as the row of a dividend does.`
      : "";
  return fail(
    "H512",
    `${at(layout.grid, rows[repeat])}: the date ${formatDate(dates[repeat])} is also on ${layout.grid.place(rows[repeat - 1])}.`,
    `If the table stacks several series, pick one with \`where:\`${example}. If rows are merely repeated, keep one with \`duplicates: "first"\` or \`"last"\`.${hint}`,
  );
}
