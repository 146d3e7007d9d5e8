/**
 * What Gonnet's method makes of samples that are NaN or infinite. A lone one is a gap, which may
 * hide a pole or a short stretch of such values. Neighbouring ones are a void.
 */
import { NON_FINITE, OPEN } from "../../engine/leaves.ts";
import { boundsIn, nodeIn, xOf } from "../../engine/range.ts";
import { type ChebyshevPanel, PANEL_LIMITS } from "../../analysis/chebyshev_panel.ts";

const { HIGH_LEVEL, LEAST_DECAY, MOST_HIDDEN_BY_GAP } = PANEL_LIMITS;

/** Makes the estimate of a panel that `assess` has refused. */
export function assessWithGaps(panel: ChebyshevPanel): void {
  panel.gaps = panel.rule.fillGaps(panel.samples, panel.filled ??= [0.5]);
  panel.isProbed = false;
  if (panel.gaps > 1 && assessVoid(panel)) return;
  if (panel.assess()) return suspectPoles(panel);
  // The samples overflow when they are summed.
  panel.magnitude = panel.error = Infinity;
  panel.barrier = NON_FINITE;
  dropInterpolant(panel);
}

function dropInterpolant(panel: ChebyshevPanel): void {
  panel.next = "split low";
  panel.misfit = 0;
  panel.isRough = panel.isStagnant = false;
  panel.witnessT = NaN;
}

/**
 * Says whether two gaps are neighbours. If so they count as 0, and bisection closes in on the edge
 * of the void until what is left of the integrand there is below the tolerance.
 */
function assessVoid(panel: ChebyshevPanel): boolean {
  const { samples, from, to, half, origin, scale } = panel;
  const { size, ascending, nodes, weights } = panel.rule;
  const node = (rank: number): number => nodeIn(from, to, half, nodes[ascending[rank]]);
  let first = -1, last = -1, isVoid = false, mean = 0, height = -1;
  for (let rank = 0; rank < size; rank++) {
    const y = samples[ascending[rank]];
    if (Number.isFinite(y)) {
      mean += weights[ascending[rank]] * y;
      height = Math.max(height, Math.abs(y));
      continue;
    }
    if (first < 0) first = rank;
    // On the narrowest panels, two nodes may round to the same pole.
    else if (last === rank - 1 && node(last) !== node(rank)) isVoid = true;
    last = rank;
  }
  if (!isVoid) return false;
  panel.voidSpan = boundsIn(node(first), node(last), origin, scale);
  for (let i = 0; i < size; i++) if (!Number.isFinite(samples[i])) panel.values[i] = 0;
  panel.value = 2 * (mean * half);
  panel.error = panel.magnitude = 2 * (Math.max(0, height) * half);
  panel.barrier = height < 0 ? NON_FINITE : OPEN;
  dropInterpolant(panel);
  return true;
}

/**
 * Has a panel looked at closely if its samples rise toward a gap at a bound as fast as `1/x`. A faint
 * divergence beneath a larger integrand shows only there, and not yet in the decay.
 */
function suspectPoles(panel: ChebyshevPanel): void {
  if (panel.barrier !== OPEN) return;
  const { samples, rule: { ascending, nodes, size, level } } = panel;
  for (let end = 0, inward = 1; end < size; end += size - 1, inward = -1) {
    if (Number.isFinite(samples[ascending[end]])) continue;
    const near = ascending[end + inward], next = ascending[end + 2 * inward];
    const nearMass = Math.abs(samples[near]) * (1 + inward * nodes[near]);
    const nextMass = Math.abs(samples[next]) * (1 + inward * nodes[next]);
    if (!(nearMass > (1 - LEAST_DECAY) * nextMass)) continue;
    panel.error = Math.max(panel.error, MOST_HIDDEN_BY_GAP * nearMass * panel.half);
    // Only the nodes of a high degree come near enough to keep it in sight.
    if (level < HIGH_LEVEL) continue;
    panel.measureDecay();
    panel.next = panel.decay < 0 ? "split low" : "split high";
  }
}

/** The points beside a panel's gaps, as far off as a stretch must reach to matter. */
export function probesOf(panel: ChebyshevPanel, tolerance: number): number[] {
  const { samples, from, to, half, origin, scale, rule: { nodes, size } } = panel;
  const harmless = tolerance / panel.magnitude * half, probes: number[] = [];
  const offset = Math.max(harmless, 4 * Number.EPSILON * panel.reach);
  for (let i = 0; i < size; i++) {
    const gap = nodeIn(from, to, half, nodes[i]);
    if (Number.isFinite(samples[i]) || scale !== 0 && gap === 0) continue;
    for (const t of [gap - offset, gap + offset]) {
      if (t > from && t < to) probes.push(xOf(t, origin, scale));
    }
  }
  return probes;
}
