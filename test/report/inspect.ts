import { expect } from "vitest";

function survey() {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const ids = all("[id]").map(({ id }) => id);
  const isOutside = (inner, outer) =>
    inner.left < outer.left - 1 ||
    inner.right > outer.right + 1 ||
    inner.top < outer.top - 1 ||
    inner.bottom > outer.bottom + 1;
  const handlers = all("*").filter((element) => element.getAttributeNames().some((name) => name.startsWith("on")));
  return {
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    active: [...all("script, iframe, object, embed, form, img, body style"), ...handlers].map((e) => e.outerHTML),
    unrendered: [...all(".unreadable, merror"), ...all("math").filter((m) => !m.getBoundingClientRect().height)].map(
      (element) => element.textContent,
    ),
    undescribed: all("svg.hamlet").filter((svg) => svg.role !== "img" || !svg.ariaLabel).length,
    cutOff: all("svg.hamlet text")
      .filter((text) => isOutside(text.getBoundingClientRect(), text.ownerSVGElement.getBoundingClientRect()))
      .map((text) => text.textContent),
    repeatedIds: ids.filter((id, i) => ids.indexOf(id) < i),
    deadLinks: all('a[href^="#"]')
      .map((link) => decodeURIComponent(link.hash.slice(1)))
      .filter((id) => !ids.includes(id)),
  };
}

/** Opens a page at a phone's width with every request refused, expects it to be sound, and hands it over. */
export async function expectSoundPage(browser, html, then = async (_page) => {}) {
  const page = await browser.newPage({ viewport: { width: 360, height: 740 } });
  page.setDefaultTimeout(0);
  const [errors, requests] = [[], []];
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("request", (request) => requests.push(request.url()));
  try {
    await page.route("**/*", (route) => route.abort());
    await page.setContent(html);
    expect({ ...(await page.evaluate(survey)), errors, requests }).toEqual({
      overflow: 0,
      active: [],
      unrendered: [],
      undescribed: 0,
      cutOff: [],
      repeatedIds: [],
      deadLinks: [],
      errors: [],
      requests: [],
    });
    await then(page);
  } finally {
    await page.close();
  }
}
