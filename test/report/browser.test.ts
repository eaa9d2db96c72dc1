import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { renderIndex, renderReport } from "../../src/report/index.js";
import { chromiumPath, launchChromium } from "../support/chromium.js";
import { gallery } from "./gallery.js";
import { documentFilledWith, hostileTexts } from "./hostile.js";
import { expectSoundPage } from "./inspect.js";

describe.skipIf(!chromiumPath)("in Chromium", () => {
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  it("a report of everything fits a phone, turns dark with the screen, and prints light", async () => {
    await expectSoundPage(browser, (await renderReport(gallery())).get("index.html"), async (page) => {
      const papers = async (media) => {
        await page.emulateMedia(media);
        return page.evaluate(() => [
          getComputedStyle(document.body).backgroundColor,
          getComputedStyle(document.querySelector("svg.hamlet > rect")).fill,
        ]);
      };
      expect(await papers({ colorScheme: "dark" })).toEqual(Array(2).fill("rgb(13, 17, 23)"));
      expect(await papers({ media: "print" })).toEqual(Array(2).fill("rgb(255, 255, 255)"));
    });
  });

  it("hostile text is shown as it was written, and leaves the figures well-formed XML", async () => {
    const text = hostileTexts.join(" ").replace(/\s+/g, " ");
    const files = await renderReport(documentFilledWith(text));
    const figures = [...files].flatMap(([name, content]) => (name.endsWith(".svg") ? content : []));
    await expectSoundPage(browser, files.get("index.html"), async (page) => {
      expect(await page.title()).toBe(text);
      for (const selector of ["h1", "h2", "th", "td", "em", "code"])
        expect(await page.locator(selector).allTextContents(), selector).toContain(text);
      const roots = await page.evaluate(
        (sources) =>
          sources.map((svg) => new DOMParser().parseFromString(svg, "image/svg+xml").querySelector("parsererror")),
        figures,
      );
      expect(roots).toEqual([null, null]);
    });
  });

  it("so is the index page's", async () => {
    const { verdicts, title } = documentFilledWith(hostileTexts.join(" "));
    await expectSoundPage(browser, renderIndex([{ name: title, title, verdicts }]).get("index.html"));
  });
});
