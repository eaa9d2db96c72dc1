import type { Kernel, KernelOptions, KernelPlan } from "./kernel.js";
import { referenceKernel } from "./reference.js";

export type * from "./kernel.js";

export function compileKernel(plan: KernelPlan, options: KernelOptions): Kernel {
  return referenceKernel(plan, Math.min(options.lanes ?? 8, 8));
}
