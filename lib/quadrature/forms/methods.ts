/** The one place that knows every method. */
import { Auto } from "../methods/auto/machine.ts";
import { FirstPanel } from "../methods/auto/first_panel.ts";
import { autoKernel } from "../analysis/kernel.ts";
import { type Kernel, type KernelSpec, POINTS } from "../engine/batch.ts";
import { boxKernel } from "../methods/adaptive/kernel.ts";
import { ScatterKernel } from "../engine/box.ts";
import { GridKernel } from "../methods/sparse/kernel.ts";
import { LatticeKernel } from "../methods/qmc/kernel.ts";
import { Kronrod } from "../methods/kronrod/machine.ts";
import { kronrodKernel } from "../methods/kronrod/kernel.ts";
import { Gonnet } from "../methods/gonnet/machine.ts";
import { Patterson, type PattersonPiece } from "../methods/patterson/machine.ts";
import { Refinement } from "../engine/refinement.ts";
import type { ChebyshevPanel } from "../analysis/chebyshev_panel.ts";
import { SideBySide } from "../engine/side_by_side.ts";
import { Weighted, weightedKernel } from "../methods/weighted/machine.ts";
import { Tails } from "../methods/tails/query.ts";
import { Subdivision } from "../engine/subdivision.ts";
import type { TailMethod } from "../engine/tail_job.ts";
import { type Machine, MachineKind } from "../engine/machine.ts";
import type { Method, Settings } from "../engine/settings.ts";
import type { KronrodSize } from "../../rules/kronrod.ts";

/** The default method and that for oscillating tails hand work to each other. */
const auto = (): Subdivision => new Auto(tails).machine;
const tails: TailMethod = (jobs) => new Tails(jobs, auto);

const AUTO = new MachineKind(auto);
const WEIGHTED = new MachineKind(() =>
  new Auto(tails, (partition) => new Weighted(partition)).machine
);
const KRONROD = new MachineKind(() => new Kronrod().machine);

/** Each method of one variable, for one integrand and for several. */
const MACHINES: Readonly<Record<Method, readonly [MachineKind, MachineKind]>> = {
  auto: [new MachineKind(() => new FirstPanel(auto())), AUTO],
  kronrod: [KRONROD, KRONROD],
  gonnet: aloneOrSideBySide(() => new Refinement<ChebyshevPanel>((machine) => new Gonnet(machine))),
  patterson: aloneOrSideBySide(() =>
    new Refinement<PattersonPiece>((machine) => new Patterson(machine))
  ),
};

function aloneOrSideBySide(make: MachineKind["make"]): [MachineKind, MachineKind] {
  return [new MachineKind(make), new MachineKind(() => new SideBySide(make))];
}

/** The kind of machine that solves a problem in one variable. */
export function machineFor({ method, weight, count }: Settings): MachineKind {
  return weight === undefined ? MACHINES[method][count === 1 ? 0 : 1] : WEIGHTED;
}

/** The subdivision at work in a machine for one integrand, if it has one. */
export function subdivisionIn(machine: Machine): Subdivision | undefined {
  if (machine instanceof FirstPanel) return machine.rest;
  return machine instanceof Subdivision ? machine : undefined;
}

/** The kernel that `spec` describes. */
export function kernelFrom([name, ...parameters]: KernelSpec): Kernel {
  switch (name) {
    case "points":
      return POINTS;
    case "auto":
      return autoKernel(parameters[0], parameters[1]);
    case "kronrod":
      return kronrodKernel(parameters[0] as KronrodSize);
    case "cos":
    case "sin":
    case "cauchy":
    case "algebraic":
      return weightedKernel([name, ...parameters]);
    case "box":
      return boxKernel(parameters[0], parameters[1] === 1);
    case "lattice":
      return LatticeKernel.from(parameters);
    case "grid":
      return GridKernel.from(parameters);
    case "scatter":
      return new ScatterKernel(parameters[0]);
    default:
      throw new RangeError(`there is no kernel ${JSON.stringify(name)}`);
  }
}
