/** The one place that knows every method. */
import { Auto } from "../methods/auto/machine.ts";
import { autoKernel } from "../analysis/kernel.ts";
import { type Kernel, type KernelSpec, POINTS } from "../engine/batch.ts";
import { boxKernel } from "../methods/boxes/kernel.ts";
import { ScatterKernel } from "../methods/boxes/scan.ts";
import { Kronrod } from "../methods/kronrod/machine.ts";
import { kronrodKernel } from "../methods/kronrod/kernel.ts";
import { gonnetFor } from "../methods/gonnet/machine.ts";
import { pattersonFor } from "../methods/patterson/machine.ts";
import { Weighted, weightedKernel } from "../methods/weighted/machine.ts";
import type { MachineClass } from "../engine/machine.ts";
import type { Settings } from "../engine/settings.ts";
import type { KronrodSize } from "../../rules/kronrod.ts";

/** The kind of machine that solves a problem. */
export function machineFor(settings: Settings): MachineClass {
  switch (settings.method) {
    case "auto":
      return settings.weight === undefined ? Auto : Weighted;
    case "kronrod":
      return Kronrod;
    case "gonnet":
      return gonnetFor(settings);
    case "patterson":
      return pattersonFor(settings);
  }
}

/** The kernel that `spec` describes. */
export function kernelFrom([name, ...parameters]: KernelSpec): Kernel {
  switch (name) {
    case "points":
      return POINTS;
    case "auto":
      return autoKernel(parameters[0]);
    case "kronrod":
      return kronrodKernel(parameters[0] as KronrodSize);
    case "cos":
    case "sin":
    case "cauchy":
    case "algebraic":
      return weightedKernel([name, ...parameters]);
    case "box":
      return boxKernel(parameters[0], parameters[1] === 1);
    case "scatter":
      return new ScatterKernel(parameters[0]);
    default:
      throw new RangeError(`there is no kernel ${JSON.stringify(name)}`);
  }
}
