// Runs the cases named on the command line, or all of them, and prints one table. README.md gives a case's format.
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { benchFolder, Skipped } from "./harness.js";

const cases = readdirSync(join(benchFolder, "cases"))
  .filter((file) => file.endsWith(".js"))
  .map((file) => file.slice(0, -".js".length))
  .sort();
const wanted = process.argv.length > 2 ? process.argv.slice(2) : cases;
const unknown = wanted.find((name) => !cases.includes(name));
if (unknown !== undefined) {
  console.error(`There is no case "${unknown}". Choose from: ${cases.join(", ")}.`);
  process.exit(2);
}

const measured = new Map();

async function once(side) {
  if (!measured.has(side)) measured.set(side, (async () => side())());
  return measured.get(side);
}

function duration(seconds) {
  const [scale, unit] = seconds >= 1 ? [1, "s"] : seconds >= 1e-3 ? [1e3, "ms"] : [1e6, "µs"];
  return `${Number((seconds * scale).toPrecision(3))} ${unit}`;
}

function failure(label, error) {
  console.error(`${label}: ${error.message}`);
  process.exitCode = 1;
  return "failed";
}

async function row(name, { title, peer, target, ours, theirs, agree }) {
  const label = `${name}: ${title}`;
  const goal = target === undefined ? "" : `${target}×`;
  if (process.stderr.isTTY) console.error(`Timing ${label}, against ${peer}`);
  try {
    const b = await once(theirs);
    const a = await once(ours);
    await agree(a, b);
    const ratio = b.seconds / a.seconds;
    const verdict = target === undefined ? "" : ratio >= target ? "met" : "missed";
    // Rounded down, so that a miss never reads as the target.
    const shown = (Math.floor(ratio * 100) / 100).toFixed(2);
    return [label, duration(a.seconds), peer, duration(b.seconds), `${shown}×`, goal, verdict];
  } catch (error) {
    const verdict = error instanceof Skipped ? `skipped: ${error.message}` : failure(label, error);
    return [label, "", peer, "", "", goal, verdict];
  }
}

const rows = [["Case", "Hamlet", "Peer", "Peer's time", "Ratio", "Target", "Verdict"]];
for (const name of wanted) {
  try {
    const { default: comparisons } = await import(`./cases/${name}.js`);
    for (const comparison of comparisons) rows.push(await row(name, comparison));
  } catch (error) {
    rows.push([name, "", "", "", "", "", failure(name, error)]);
  }
}

const widths = rows[0].map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
const rule = widths.map((width) => "-".repeat(width));
console.log(`${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
for (const cells of [rows[0], rule, ...rows.slice(1)])
  console.log(`| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`);
