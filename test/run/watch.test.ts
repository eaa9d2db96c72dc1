import { symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { verifyProject, watchProject } from "../../src/index.js";
import { folderWith } from "../support/scenario.js";
import { edit, until, walk } from "./support.js";

const files = {
  "hamlet.yaml": "scenarios: s/*.ham\njobs: 1\n",
  "s/a.ham": 'use "../f.ham"\ndata d from "../d.csv"\nlet y = f(sum(d.y))\nreport "R" { text "It is {{ y }}." }\n',
  "f.ham": "fn f(x) = 2 * x\n",
  "d.csv": "y\n1\n2\n",
  "secret.html": "secret",
};

async function watching() {
  const project = folderWith(files);
  const runs = [];
  const watcher = await watchProject({ project, onRun: (result) => runs.push(result) });
  onTestFinished(() => watcher.close());
  await until(() => runs.length > 0);
  // The watcher may run once more than it has to, so this waits for a run that shows the change.
  const after = (change, shows) => {
    const { length } = runs;
    change();
    return vi.waitFor(() => shows(runs.slice(length).at(-1).scenarios), { timeout: 300_000, interval: 10 });
  };
  return { project, url: watcher.url, after };
}

function get(url, path, options = {}) {
  return new Promise((resolve, reject) =>
    request(url, { path, ...options }, async (response) => {
      resolve({ status: response.statusCode, headers: response.headers, body: (await response.toArray()).join("") });
    })
      .on("error", reject)
      .end(),
  );
}

test("a save of a used file, of data or of a new scenario runs again, also after an error", async () => {
  const { project, after } = await watching();
  for (const [file, from, to, y] of [
    ["f.ham", "2", "3", 9],
    ["d.csv", "2", "4", 15],
    ["f.ham", "3 *", "3 * *", undefined],
    ["f.ham", "* *", "+", 8],
  ])
    await after(
      () => edit(join(project, file), from, to),
      ([{ values }]) => expect(values.y).toBe(y),
    );
  await after(
    () => writeFileSync(join(project, "s/b.ham"), "let z = 1"),
    (scenarios) => expect(scenarios).toHaveLength(2),
  );
});

test("the page is live, and the report on disk is not", async () => {
  const { project, url, after } = await watching();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await get(url, "/")).headers.location).toBe("/a/index.html");
  expect((await get(url, "/a/index.html")).body).toMatch(/It is 6\..*EventSource/s);
  expect((await verifyProject({ project })).exitCode).toBe(0);
  let events = "";
  request(`${url}.events`, (response) =>
    response
      .on("error", () => {})
      .on("data", (chunk) => {
        events += chunk;
      }),
  ).end();
  await after(
    () => edit(join(project, "s/a.ham"), "sum", "summ"),
    ([{ exitCode }]) => expect(exitCode).toBe(2),
  );
  expect(await until(() => events.includes("error H") && events)).toContain("summ");
});

test("it serves nothing but the output folder, and only under its own name", async () => {
  const { project, url } = await watching();
  symlinkSync(join(project, "secret.html"), join(project, "reports/link.html"));
  const paths = [
    "/../secret.html",
    "/%2e%2e/secret.html",
    "/a/..%5c..%5csecret.html",
    "/link.html",
    "/a/.hamlet-files.json",
    "/%.html",
  ];
  for (const path of paths) expect([path, (await get(url, path)).status]).toEqual([path, 404]);
  expect((await get(url, "/a/index.html", { headers: { host: "elsewhere.example" } })).status).toBe(403);
  expect((await get(url, "/a/index.html", { method: "POST" })).status).toBe(405);
  await expect(watchProject({ project, port: Number(new URL(url).port) })).rejects.toThrow("it is in use");
});

test("a save of a used file stops a first run that would take hours", async () => {
  const project = folderWith({
    "hamlet.yaml": "scenarios: a.ham\njobs: 1\n",
    "a.ham": `use "f.ham"\n${walk}simulate runs of Walk { steps: size(0), replicates: size(0), measure final = last(x) }\nlet n = count(runs.final)`,
    "f.ham": "fn size(x) = x + 5e6\n",
  });
  const runs = [];
  const onProgress = vi.fn().mockImplementationOnce(() => edit(join(project, "f.ham"), "5e6", "3"));
  const watcher = await watchProject({ project, port: false, onProgress, onRun: (result) => runs.push(result) });
  onTestFinished(() => watcher.close());
  expect((await until(() => runs[0])).scenarios[0].values.n).toBe(3);
});
