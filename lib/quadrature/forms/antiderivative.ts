/** The methods whose samples describe the integrand well enough for every partial integral. */
import type { ChebyshevPanel } from "../analysis/chebyshev_panel.ts";
import { type Machine, MachineKind } from "../engine/machine.ts";
import { Refinement } from "../engine/refinement.ts";
import { chebyshevPart, legendrePart, type Part } from "../methods/antiderivative/parts.ts";
import { PoleTips } from "../methods/antiderivative/pole_tips.ts";
import { Gonnet } from "../methods/gonnet/machine.ts";
import { Patterson, type PattersonPiece } from "../methods/patterson/machine.ts";

/** One Legendre expansion for each piece between break points, as in d01ar. */
export const EXPANSIONS: MachineKind = new MachineKind(() =>
  new Refinement<PattersonPiece>((machine) => new Patterson(machine, { needsOddPart: true }))
);

/**
 * Gonnet's error bounds the integral of `|f - p|` for its interpolants `p`, and so the error of
 * every partial integral. Each bisection is looked at, since a power law may spare the rest.
 */
export const INTERPOLANTS: MachineKind = new MachineKind(() =>
  new Refinement<ChebyshevPanel>((machine) =>
    new PoleTips(machine, new Gonnet(machine, { looksAhead: false }))
  )
);

/** The parts that tile the range, from a machine of either kind. They share nothing with it. */
export function partsOf(machine: Machine): Part[] {
  const { refiner } = machine as Refinement<ChebyshevPanel>;
  return refiner instanceof PoleTips
    ? (machine as Refinement<ChebyshevPanel>).allLeaves()
      .map((panel) => refiner.parts.get(panel) ?? chebyshevPart(panel))
    : (machine as Refinement<PattersonPiece>).allLeaves()
      .map((piece) => legendrePart(piece, piece.level));
}
