/**
 * What Gonnet's method makes of samples that are NaN or infinite. A lone one is a gap, which may
 * hide a pole or a short stretch of such values. Neighbouring ones are a void.
 */
import { clenshawCurtis } from "../../rules/clenshaw_curtis.ts";
import { COMMON_WIDTH, Leaves, NON_FINITE, OPEN } from "../adaptive/leaves.ts";
import { boundsIn, nodeIn, xOf } from "../adaptive/range.ts";
import { advise, ESTIMATE_WIDTH, PLAIN, VOID } from "../auto/segment.ts";
import { FIELD, LIMITS, measureDecay, STEP } from "./panel.ts";
import { pieceAt } from "./refinement.ts";

const { VALUE, ERROR, MAGNITUDE, BARRIER, HALF, LEVEL, SAMPLES, REACH } = FIELD;
const { NEXT, MISFIT, ROUGHNESS, STAGNANT, WITNESS_T, DECAY } = FIELD;
const { HIGH_LEVEL, LEAST_DECAY, MOST_HIDDEN_BY_GAP } = LIMITS;
const { SPLIT_LOW, SPLIT_HIGH } = STEP;

/**
 * Has a leaf looked at closely if its samples rise toward a gap at a bound as fast as `1/x`. A faint
 * divergence beneath a larger integrand shows only there, and not yet in the decay.
 */
export function suspectPoles(rows: Float64Array, at: number, samples: Float64Array): void {
  if (rows[at + BARRIER] !== OPEN) return;
  const level = rows[at + LEVEL] | 0, { ascending, nodes, size } = clenshawCurtis(level);
  const start = rows[at + SAMPLES] | 0, half = rows[at + HALF];
  for (let end = 0, inward = 1; end < size; end += size - 1, inward = -1) {
    if (Number.isFinite(samples[start + ascending[end]])) continue;
    const near = ascending[end + inward], next = ascending[end + 2 * inward];
    const nearMass = Math.abs(samples[start + near]) * (1 + inward * nodes[near]);
    const nextMass = Math.abs(samples[start + next]) * (1 + inward * nodes[next]);
    if (!(nearMass > (1 - LEAST_DECAY) * nextMass)) continue;
    rows[at + ERROR] = Math.max(rows[at + ERROR], MOST_HIDDEN_BY_GAP * nearMass * half);
    // Only the nodes of a high degree come near enough to keep it in sight.
    if (level < HIGH_LEVEL) continue;
    measureDecay(rows, at, samples);
    rows[at + NEXT] = rows[at + DECAY] < 0 ? SPLIT_LOW : SPLIT_HIGH;
  }
}

/** The points beside a segment's gaps, as far off as a stretch must reach to matter. */
export function probesOf(
  rows: Float64Array,
  at: number,
  samples: Float64Array,
  tolerance: number,
): number[] {
  const { nodes, size } = clenshawCurtis(rows[at + LEVEL] | 0), start = rows[at + SAMPLES] | 0;
  const { from, to, origin, scale } = pieceAt(rows, at), half = rows[at + HALF];
  const harmless = tolerance / rows[at + MAGNITUDE] * half, probes: number[] = [];
  const offset = Math.max(harmless, 4 * Number.EPSILON * rows[at + REACH]);
  for (let i = 0; i < size; i++) {
    const gap = nodeIn(from, to, half, nodes[i]);
    if (Number.isFinite(samples[start + i]) || scale !== 0 && gap === 0) continue;
    for (const t of [gap - offset, gap + offset]) {
      if (t > from && t < to) probes.push(xOf(t, origin, scale));
    }
  }
  return probes;
}

/**
 * If two gaps are neighbours, fills in the estimate and returns the span of the gaps in `x`. They
 * count as 0, and bisection closes in on the edge of the void until what is left of the integrand
 * there is below the tolerance.
 */
export function assessVoid(
  rows: Float64Array,
  at: number,
  samples: Float64Array,
): [number, number] | undefined {
  const { size, ascending, nodes, weights } = clenshawCurtis(rows[at + LEVEL] | 0);
  const start = rows[at + SAMPLES] | 0, half = rows[at + HALF];
  let first = -1, last = -1, isVoid = false, mean = 0, height = -1;
  for (let rank = 0; rank < size; rank++) {
    const y = samples[start + ascending[rank]];
    if (Number.isFinite(y)) {
      mean += weights[ascending[rank]] * y;
      height = Math.max(height, Math.abs(y));
      continue;
    }
    if (first < 0) first = rank;
    else if (last === rank - 1) isVoid = true;
    last = rank;
  }
  if (!isVoid) return undefined;
  rows[at + VALUE] = 2 * (mean * half);
  rows[at + ERROR] = rows[at + MAGNITUDE] = 2 * (Math.max(0, height) * half);
  rows[at + BARRIER] = height < 0 ? NON_FINITE : OPEN;
  rows[at + NEXT] = SPLIT_LOW;
  rows[at + MISFIT] = rows[at + ROUGHNESS] = rows[at + STAGNANT] = 0;
  rows[at + WITNESS_T] = NaN;
  const { from, to, origin, scale } = pieceAt(rows, at);
  const node = (rank: number): number => nodeIn(from, to, half, nodes[ascending[rank]]);
  return boundsIn(node(first), node(last), origin, scale);
}

/** A copy of the leaves that describes their `voids`, by segment, as `judgeVoids` reads them. */
export function withVoids(leaves: Leaves, voids: ReadonlyMap<number, [number, number]>): Leaves {
  const copy = new Leaves(), row = new Float64Array(ESTIMATE_WIDTH);
  copy.clear(ESTIMATE_WIDTH);
  for (let leaf = 0; leaf < leaves.length; leaf++) {
    const segment = leaves.segments[leaf], span = voids.get(segment);
    for (let field = 0; field < COMMON_WIDTH; field++) row[field] = leaves.get(leaf, field);
    if (span === undefined) advise(row, 0, PLAIN, 0, 0);
    else advise(row, 0, VOID, ...span);
    copy.put(leaf, segment, row, 0, 0);
  }
  copy.tally();
  return copy;
}
