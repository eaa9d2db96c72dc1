export const exportFormats = ["csv", "json", "latex", "svg", "png"] as const;

export type ExportFormat = (typeof exportFormats)[number];

export function extensionOf(format: ExportFormat): string {
  return format === "latex" ? "tex" : format;
}
