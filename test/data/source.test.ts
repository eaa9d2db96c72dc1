import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { download, mayRedirect } from "../../src/data/download.js";
import { dataLimits } from "../../src/data/limits.js";
import { checkLocation, fetchSource } from "../../src/data/source.js";
import { refusal } from "./support.js";

const body = "Date,Close\n2020-01-13,1\n";
const sha256 = createHash("sha256").update(body).digest("hex");
const root = mkdtempSync(join(tmpdir(), "hamlet-data-"));
// Longer than any test, so that only the limit which a test shortens can end a download.
const never = 3_600_000;
const hasty = { attempts: 3, silence: never, total: never, delay: 1 };
let [origin, folder, requests] = ["", "", 0];

const routes = {
  "/prices.csv": (response) => response.end(body),
  "/moved": (response) => response.writeHead(302, { location: "/prices.csv" }).end(),
  "/loop": (response) => response.writeHead(302, { location: "/loop" }).end(),
  "/revised": (response) => response.end(`${body}2020-01-14,2\n`),
  "/busy": (response) => (requests < 3 ? response.writeHead(503).end() : response.end(body)),
  "/cut": (response) => response.writeHead(200, { "content-length": 1000 }).write(body, () => response.destroy()),
  "/silent": () => {},
  "/drip": (response) => {
    const timer = setInterval(() => response.write("1"), 5);
    response.on("close", () => clearInterval(timer));
  },
  "/huge": (response) => response.writeHead(200, { "content-length": dataLimits.byte + 1 }).write("1"),
};
const server = createServer((request, response) => {
  requests++;
  // An idle connection could be closed just as the next attempt takes it, and that request would go uncounted.
  response.setHeader("connection", "close");
  (routes[request.url.split("?")[0]] ?? (() => response.writeHead(404).end()))(response);
});

beforeAll(async () => {
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  origin = `http://127.0.0.1:${(server.address() as { port: number }).port}`;
});
beforeEach(() => {
  requests = 0;
  folder = mkdtempSync(join(root, "case-"));
});
afterAll(() => {
  server.closeAllConnections();
  server.close();
  rmSync(root, { recursive: true });
});

const get = (location, rest = {}) =>
  fetchSource({ location, baseFolder: folder, sha256, cacheFolder: folder, dataFolders: [], offline: false, ...rest });
const cached = () => (existsSync(join(folder, "data")) ? readdirSync(join(folder, "data")) : []);

describe("a pinned address", () => {
  test("is kept out of git, where the download is what makes the cache", async () => {
    await get(`${origin}/prices.csv`, { cacheFolder: join(folder, "fresh") });
    await get(`${origin}/prices.csv`);
    expect(["fresh", "."].map((name) => existsSync(join(folder, name, ".gitignore")))).toEqual([true, false]);
  });

  test("is downloaded once, and then comes from the cache", async () => {
    await get(`${origin}/moved`);
    const { bytes, name } = await get(`${origin}/prices.csv?key=1`, { offline: true, sha256: sha256.toUpperCase() });
    expect([Buffer.from(bytes).toString(), name, requests, cached()]).toEqual([body, "prices.csv", 2, [sha256]]);
  });

  test("is downloaded again if the cached copy is damaged", async () => {
    writeFileSync((await get(`${origin}/prices.csv`)).path, "damaged");
    expect(Buffer.from((await get(`${origin}/prices.csv`)).bytes).toString()).toBe(body);
  });

  test("is found by its hash in the data folders, under any name", async () => {
    mkdirSync(join(folder, "a/b"), { recursive: true });
    writeFileSync(join(folder, "a/prices.csv"), "other bytes");
    writeFileSync(join(folder, "a/b/renamed.txt"), body);
    const { path } = await get(`${origin}/prices.csv`, { dataFolders: [join(folder, "absent"), join(folder, "a")] });
    expect([path, requests]).toEqual([join(folder, "a/b/renamed.txt"), 0]);
  });

  test("is not asked for offline", async () => {
    expect(await refusal(get(`${origin}/prices.csv`, { offline: true }))).toMatch(/H504.*HAMLET_OFFLINE/);
    expect(requests).toBe(0);
  });

  test.each([
    ["/revised", /H503.*not the pinned file/, 1],
    ["/absent?key=secret", /H504: http:\S+\/absent could not.*404/, 1],
    ["/loop", /H504.*redirects more than 10/, 11],
    ["/huge", /H505/, 1],
    ["/cut", /H504.*3 attempts/, 3],
  ])("%s is refused and leaves no file", async (path, message, count) => {
    expect(await refusal(get(origin + path))).toMatch(message);
    expect([requests, cached()]).toEqual([count, []]);
  });

  test("a busy server is asked again", async () => {
    expect(Buffer.from(await download(new URL(`${origin}/busy`), hasty)).toString()).toBe(body);
  });

  test.each([
    ["/silent", { silence: 30 }],
    ["/drip", { total: 30 }],
  ])("%s runs out of time", async (path, limit) => {
    expect(await refusal(download(new URL(origin + path), { ...hasty, ...limit }))).toMatch(/H504.*took too long/);
  });
});

describe("rules that need no connection", () => {
  test.each([
    ["https://example.org/a.csv", undefined, /needs a `sha256:`/],
    ["https://example.org/a.csv", "abc", /64 hexadecimal/],
    ["http://example.org/a.csv", sha256, /not an https address/],
    ["https://me:word@example.org/a.csv", sha256, /address https:\/\/example.org\/a.csv holds a user name/],
  ])("%s, %s", async (location, hash, message) => {
    expect(await refusal(() => checkLocation(location, hash))).toMatch(message);
  });

  test("a redirect stays on public https", () => {
    const targets = ["https://example.com/", "http://example.com/", origin];
    expect(targets.map((to) => mayRedirect(new URL("https://example.org/"), new URL(to)))).toEqual([
      true,
      false,
      false,
    ]);
  });
});

describe("a path", () => {
  test("is relative to the scenario, with either slash, and can be pinned", async () => {
    mkdirSync(join(folder, "in"));
    writeFileSync(join(folder, "in/prices.csv"), body);
    expect((await get("in\\prices.csv")).name).toBe("prices.csv");
    expect(await refusal(get("in/prices.csv", { sha256: "0".repeat(64) }))).toMatch(/H503/);
    expect(await refusal(get("in/price.csv"))).toMatch(/H501.*prices.csv/);
    expect(await refusal(get("in"))).toMatch(/H501.*a folder/);
  });

  test("past the limit is refused by its size", async () => {
    writeFileSync(join(folder, "big.csv"), "");
    truncateSync(join(folder, "big.csv"), dataLimits.byte + 1);
    expect(await refusal(get("big.csv"))).toMatch(/H505: big.csv is too large/);
  });
});
