/** The neutral colours of a figure on a light page. */
export const paper = "#ffffff";
export const ink = "#1f2328";
export const muted = "#59636e";
/** Legible on both light and dark. */
export const grey = "#848d97";

export const darkPaper = "#0d1117";
export const darkInk = "#e6edf3";
export const darkMuted = "#a3adb8";

/** After Okabe and Ito (2008): distinct to colour-blind readers, and visible on both light and dark. */
export const palette = ["#1b7ac0", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8f6bd6", "#a39a2c"];

export const fontFamily = "Helvetica, Arial, 'Liberation Sans', sans-serif";

const swap = (light: string, dark: string) =>
  `.hamlet [fill="${light}"]{fill:${dark}}.hamlet [stroke="${light}"]{stroke:${dark}}`;

/** A figure's attributes hold its light colours, so a program that ignores style sheets still draws it well. */
export const darkFigureRules = `@media screen and (prefers-color-scheme:dark){${swap(paper, darkPaper)}${swap(ink, darkInk)}${swap(muted, darkMuted)}}`;
