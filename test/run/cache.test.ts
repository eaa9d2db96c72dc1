import { createHash } from "node:crypto";
import { cpSync, existsSync, readFileSync, renameSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { cacheSize, pruneCache, runScenario } from "../../src/index.js";
import { Cache } from "../../src/run/cache.js";
import { expectSound, folderWith, root, writeFiles } from "../support/scenario.js";
import { contentsOf, filesIn, ran, shardsIn, walk } from "./support.js";

const scenario = `${walk}let seed = 1
simulate runs of Walk {
  steps: 10
  replicates: 6
  seed: seed
  measure final = last(x)
}
let finals = runs.final
`;

function setUp() {
  const folder = folderWith({ "a.ham": scenario });
  const cache = join(folder, "cache");
  const run = async (more = {}) =>
    expectSound(await runScenario(join(folder, "a.ham"), { jobs: 1, cache, write: false, ...more }));
  return { folder, cache, run };
}

const rewrite = (change) => (path) => writeFileSync(path, change(readFileSync(path)));

test.each([
  ["a flipped bit", rewrite((bytes) => bytes.map((byte, i) => (i === bytes.length - 3 ? byte ^ 1 : byte)))],
  ["a lost end", rewrite((bytes) => bytes.subarray(0, -16))],
  ["no bytes", rewrite(() => "")],
  ["zeros", rewrite((bytes) => bytes.fill(0))],
  ["another range's name", (path) => renameSync(path, join(dirname(path), "1-7.bin"))],
])("a shard with %s is computed again", async (_, damage) => {
  const { cache, run } = setUp();
  const { values } = await run();
  damage(join(cache, shardsIn(cache)[0]));
  const again = await run();
  expect([ran(again), again.values]).toEqual([["runs"], values]);
  expect(ran(await run())).toEqual([]);
});

test("a cache that cannot be written is a warning", async () => {
  const { folder, run } = setUp();
  const { exitCode, diagnostics } = await run({ cache: join(folder, "a.ham", "cache") });
  expect([exitCode, diagnostics.map(({ code }) => code)]).toEqual([0, ["H704"]]);
});

describe("a cache that release 0.1 wrote", () => {
  const fixture = join(root, "test/run/fixtures/cache-v1");
  const copy = () => {
    const folder = folderWith();
    cpSync(fixture, folder, { recursive: true });
    return folder;
  };

  test("has entries in the format that the manual gives, which are still read", () => {
    const [shard] = shardsIn(join(fixture, "cache"));
    const bytes = readFileSync(join(fixture, "cache", shard));
    const name = shard.replaceAll("\\", "/").slice("v1/".length);
    const checksum = createHash("sha256").update(`${name}\0`).update(bytes.subarray(40)).digest();
    expect(bytes.subarray(0, 40)).toEqual(Buffer.concat([Buffer.from("HAMLET\0\x01"), checksum]));
    const rows = [];
    const cache = new Cache(join(fixture, "cache"), true);
    const missing = cache.collect(name.split("/")[1], 2, [{ from: 0, to: 3 }], (_, found) => rows.push(...found));
    expect([missing, rows]).toEqual([[], [0, 1.5, 0, 3, 0, 4.5]]);
  });

  test("can be run on, measured and pruned", async () => {
    const folder = copy();
    const cache = join(folder, "cache");
    expect(cacheSize({ cache }).files).toBe(filesIn(join(cache, "v1")).length);
    const result = await runScenario(join(folder, "decay.ham"), { jobs: 1, cache, out: join(folder, "out") });
    expect([result.diagnostics, result.values.finals]).toEqual([[], [1.5, 3, 4.5]]);
    pruneCache({ cache, all: true });
    expect(filesIn(join(cache, "v1"))).toEqual([]);
  });
});

describe("prune", () => {
  test.each([
    ["by age", () => ({})],
    ["by size", (bytes) => ({ maxSize: bytes - 1 })],
  ])("%s takes what was used longest ago", async (_, options) => {
    const { cache, run } = setUp();
    await run();
    const longAgo = new Date(Date.now() - 31 * 86_400_000);
    utimesSync(join(cache, dirname(shardsIn(cache)[0])), longAgo, longAgo);
    await run({ set: { seed: 2 } });
    // One shard: a header of 40 bytes, and six rows of two numbers.
    expect(pruneCache({ cache, ...options(cacheSize({ cache }).bytes) }).removed).toEqual({ files: 1, bytes: 40 + 96 });
    expect([ran(await run({ set: { seed: 2 } })), ran(await run())]).toEqual([[], ["runs"]]);
  });

  test("deletes only what Hamlet wrote, follows no link, and keeps downloads unless told", async () => {
    const { cache, run } = setUp();
    await run();
    const hash = "a".repeat(64);
    const foreign = {
      "notes.txt": "1",
      "data/mine.csv": "2",
      "v1/runs/x.bin": "3",
      [join(dirname(shardsIn(cache)[0]), "y")]: "4",
    };
    const elsewhere = folderWith({ "0-1.bin": "5", [`${hash}.bin`]: "6" });
    writeFiles(cache, { ...foreign, [`data/${hash}`]: "a download" });
    symlinkSync(elsewhere, join(cache, "v1/results", hash));
    symlinkSync(elsewhere, join(cache, "v1/values"));
    expect(pruneCache({ cache, all: true }).left).toMatchObject({ files: 1, parts: { downloads: { files: 1 } } });
    pruneCache({ cache, all: true, downloads: true });
    expect(existsSync(join(cache, "data", hash))).toBe(false);
    expect(contentsOf(cache)).toMatchObject(foreign);
    expect(filesIn(elsewhere)).toHaveLength(2);
  });
});
