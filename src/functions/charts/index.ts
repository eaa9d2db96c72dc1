import type { Builtin } from "../../values/builtin.js";
import { band } from "./band.js";
import { bars } from "./bars.js";
import { correlogram } from "./correlogram.js";
import { density } from "./density.js";
import { fan } from "./fan.js";
import { heatmap } from "./heatmap.js";
import { histogram } from "./histogram.js";
import { line } from "./line.js";
import { qq } from "./qq.js";
import { scatter } from "./scatter.js";

export const chartFunctions: Builtin[] = [line, scatter, histogram, density, correlogram, qq, fan, band, heatmap, bars];
