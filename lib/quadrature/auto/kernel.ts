import type { Kernel } from "../batch.ts";
import { kronrodKernel } from "../kronrod/kernel.ts";

export function autoKernel(_relTol: number): Kernel {
  return kronrodKernel(21);
}
