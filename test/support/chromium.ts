import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Chromium's path, or nothing where it is not installed and the tests that need it skip. */
export const chromiumPath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
  .find((path) => existsSync(path));

/** A headless browser that makes no connections of its own. */
export async function launchChromium() {
  const { chromium } = await import("playwright-core");
  const args = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ];
  return chromium.launch({ executablePath: chromiumPath, args, timeout: 0 });
}
