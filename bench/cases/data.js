// Hamlet goes from a path to a dated series of numbers. The peer only reads the file and splits it into texts.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { benchFolder, best, close, runHamlet } from "../harness.js";

const million = 1_000_000;
const timing = { repeats: 3 };
const minute = (i) => new Date(Date.UTC(2020, 0, 1, 0, i)).toISOString();
const price = (i) => (1000 + ((i * 7919) % 99_991) / 100).toFixed(2);

const layouts = {
  bars: {
    title: "ISO times and five columns",
    header: "Date,Open,High,Low,Close,Volume",
    row: (i) => `${minute(i).slice(0, 19)}Z,${price(i + 1)},${price(i + 2)},${price(i + 3)},${price(i)},${i % 9973}`,
    delimiter: ",",
    closing: (cells) => Number(cells[4]),
  },
  german: {
    title: "German, newest first",
    header: "Datum;Close",
    row: (i) =>
      `${minute(-i).replace(/(\d+)-(\d+)-(\d+)T(.{5}).*/, "$3.$2.$1 $4")};${price(i).replace(/(\d{3})\./, ".$1,")}`,
    delimiter: ";",
    closing: (cells) => Number(cells[1].replace(".", "").replace(",", ".")),
  },
};

const written = new Set();

function fileOf(name, rows) {
  const path = join(benchFolder, ".build", `${name}-${rows}.csv`);
  if (written.has(path)) return path;
  const { header, row } = layouts[name];
  mkdirSync(join(benchFolder, ".build"), { recursive: true });
  writeFileSync(path, [header, ...Array.from({ length: rows }, (_, i) => row(i))].join("\n"));
  written.add(path);
  return path;
}

const load = (name, rows) => runHamlet("data.ham", { data: { prices: fileOf(name, rows) } }, timing);

async function parse(name) {
  const { delimiter, closing } = layouts[name];
  const path = fileOf(name, million);
  const split = () => Papa.parse(readFileSync(path, "utf8"), { delimiter, newline: "\n" }).data;
  const { seconds } = await best(() => split().length, timing);
  return { seconds, total: split().reduce((sum, cells, i) => (i === 0 ? 0 : sum + closing(cells)), 0) };
}

/** In bytes, of a process that does nothing else. */
function peakMemory(rows) {
  const script = `
    const [library, scenario, prices] = process.argv.slice(1);
    const { runScenario } = await import(library);
    await runScenario(scenario, { jobs: 1, cache: false, write: false, data: { prices } });
    console.log(1024 * process.resourceUsage().maxRSS);`;
  const library = new URL("../../dist/index.js", import.meta.url).href;
  const args = [library, join(benchFolder, "scenarios", "data.ham"), fileOf("bars", rows)];
  return Number(execFileSync(process.execPath, ["--input-type=module", "-e", script, ...args]));
}

const ours = { bars: () => load("bars", million), german: () => load("german", million) };

export default [
  ...Object.entries(layouts).map(([name, { title }]) => ({
    title: `a million rows, ${title}`,
    peer: "Papa Parse alone",
    target: 0.34,
    ours: ours[name],
    theirs: () => parse(name),
    agree: (a, b) => close(a.values.total, b.total),
  })),
  {
    title: "growth to a million rows",
    peer: "4 × a quarter of them",
    target: 0.75,
    ours: ours.bars,
    theirs: async () => ({ seconds: 4 * (await load("bars", million / 4)).seconds }),
    agree() {
      const [quarter, whole] = [million / 4, million].map(peakMemory);
      if (whole > 4 * quarter) throw new Error(`Memory grew faster than the rows, from ${quarter} to ${whole} bytes.`);
    },
  },
];
