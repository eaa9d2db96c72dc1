import type { Kernel, KernelOptions, KernelPlan } from "./kernel.js";
import { referenceKernel } from "./reference.js";
import { WasmKernel } from "./wasm/kernel.js";

export type * from "./kernel.js";

export function compileKernel(plan: KernelPlan, { backend, lanes = Infinity }: KernelOptions): Kernel {
  const wanted = Math.max(1, lanes);
  return backend === "wasm" ? new WasmKernel(plan, wanted) : referenceKernel(plan, Math.min(wanted, 8));
}
