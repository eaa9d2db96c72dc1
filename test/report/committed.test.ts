import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { chromiumPath, launchChromium } from "../support/chromium.js";
import { expectSoundPage } from "./inspect.js";

const reports = fileURLToPath(new URL("../../reports", import.meta.url));
const files = existsSync(reports) ? readdirSync(reports, { recursive: true, encoding: "utf8" }) : [];
const pages = files.filter((file) => file.endsWith("index.html")).sort();

describe.skipIf(!chromiumPath || pages.length === 0)("the committed reports, in Chromium", () => {
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  it.each(pages)("%s", async (file) => {
    const folder = dirname(join(reports, file));
    const markdown = readFileSync(join(folder, "README.md"), "utf8");
    const targets = [...markdown.matchAll(/\]\((figures\/[^)]+|[^):]+\/README\.md)\)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(folder, decodeURIComponent(target))))).toEqual([]);
    await expectSoundPage(browser, readFileSync(join(reports, file), "utf8"), async (page) => {
      expect(await page.locator("svg.hamlet").count()).toBe(targets.filter((name) => name.endsWith(".svg")).length);
      expect(await page.locator(".scroll > math").count()).toBe(markdown.match(/^[> ]*`{3,}math$/gm)?.length ?? 0);
    });
  });
});
