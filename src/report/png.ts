import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { initWasm, Resvg } from "@resvg/resvg-wasm";

const installed = (file: string) => readFile(createRequire(import.meta.url).resolve(file));

/** Arimo has Helvetica's widths, which the layout assumes. The machine's own fonts are never read. */
async function start(): Promise<Uint8Array> {
  await initWasm(installed("@resvg/resvg-wasm/index_bg.wasm"));
  return installed("@expo-google-fonts/arimo/400Regular/Arimo_400Regular.ttf");
}

let started: Promise<Uint8Array> | undefined;

export async function rasterise(svg: string, scale: number): Promise<Uint8Array> {
  started ??= start();
  const font = { fontBuffers: [await started], defaultFontFamily: "Arimo", sansSerifFamily: "Arimo" };
  const drawing = new Resvg(svg, { font, fitTo: { mode: "zoom", value: scale } });
  const picture = drawing.render();
  try {
    return picture.asPng();
  } finally {
    picture.free();
    drawing.free();
  }
}
