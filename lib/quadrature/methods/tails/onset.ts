/** Whether a tail oscillates without end, and from where on a window can damp its wave. */
import { octave, powerOfTwo } from "../../../numeric/octaves.ts";
import { measure, phaseOf, type Station } from "./station.ts";
import { type Sampling, tabulate } from "./sampling.ts";
import type { Tail } from "./tail.ts";
import { BETA } from "./window.ts";

/** The rungs of a ladder across all scales, and of one that only looks close to a finite end. */
const LONG_LADDER = 40, SHORT_LADDER = 12;
/** The octaves to rung `k` are `k·(STRIDE + k·LENGTHENING)`, which keeps step with no wave. */
const STRIDE = 0.377, LENGTHENING = 0.0731;
/** A ladder is erratic where this many of `SPAN` rungs change the sign or the curvature of `log|f|`. */
const LEAST_TURNS = 4, SPAN = 7;
/** A smaller curvature may be rounding. */
const FAINTEST = 1e-12;

/** The first `t` at which a ladder of samples is erratic, if any. A weight's wave does not count. */
function* findErratic(tail: Tail, within: number | undefined): Sampling<number | undefined> {
  const start = within === undefined ? tail.unit : 1 / within;
  const rung = (k: number): number => tail.first + start * 2 ** (k * (STRIDE + k * LENGTHENING));
  const x = tabulate(within === undefined ? LONG_LADDER : SHORT_LADDER, rung)
    .filter((t) => t < tail.last).map((t) => tail.x(t));
  if (x.length < SPAN) return;
  const t = x.map((own) => tail.t(own));
  const f = yield { x, rank: -Infinity }, turns: number[] = [];
  const slope = (k: number): number =>
    Math.log(Math.abs(f[k] / f[k - 1])) / Math.log(t[k] / t[k - 1]);
  for (let k = 2, before = 0; k < t.length; k++) {
    const bend = slope(k) - slope(k - 1), isTurn = bend * before < 0 && Math.abs(bend) > FAINTEST;
    if (isTurn || Math.sign(f[k]) * Math.sign(f[k - 1]) < 0) turns.push(k);
    if (k - turns.at(-LEAST_TURNS)! < SPAN) return t[turns.at(-LEAST_TURNS)!];
    before = bend;
  }
}

/** The octaves from there at which a wave is sought: outward if there is none, inward in noise. */
const LEAPS = [6, 10, 16];
/** A wave without end has gained phase this many octaves further out. */
const GAIN_OCTAVES = 3, LEAST_GAIN = 1.1;
/** The phase at which a step that doubles the distance damps a wave fully, with some to spare. */
const ONSET_PHASE = 3 * BETA;

/** Close to a finite end, a wave has about this many times that phase. */
const CLOSE_GAIN = 256;

function isWave({ frequency }: Station): boolean {
  return frequency > 0 && frequency < Infinity;
}

/** Where a step first spans enough periods to damp the tail's wave, if it has one. */
export function* findOnset(tail: Tail, within: number | undefined): Sampling<Station | undefined> {
  const hint = yield* findErratic(tail, within);
  if (hint === undefined) return;
  const at = (exponent: number): number => {
    const distance = powerOfTwo(exponent);
    return distance >= 4 * tail.first ? distance : tail.first + distance;
  };
  // On a long run the bend of the trend would hide a faint wave, so short ones are tried first.
  const guess = (within === undefined ? 1 : CLOSE_GAIN) * ONSET_PHASE / (hint - tail.first);
  let exponent = octave(hint - tail.first), station = yield* measure(tail, at(exponent), guess);
  for (let leap = 0;; leap++) {
    if (isWave(station)) {
      const further = yield* measure(tail, at(exponent + GAIN_OCTAVES), station.frequency);
      if (phaseOf(tail, further) > LEAST_GAIN * phaseOf(tail, station)) break;
    }
    exponent += station.frequency < Infinity ? LEAPS[leap] : -LEAPS[leap];
    if (!(at(exponent) < tail.last && at(exponent) > tail.first)) return;
    station = yield* measure(tail, at(exponent), isWave(station) ? station.frequency : guess);
  }
  for (let phase; (phase = phaseOf(tail, station)) > ONSET_PHASE;) {
    exponent -= phase > 16 * ONSET_PHASE ? 2 : 1;
    const nearer: Station = yield* measure(tail, at(exponent), station.frequency);
    if (!isWave(nearer) || phaseOf(tail, nearer) * LEAST_GAIN > phase) break;
    station = nearer;
  }
  return station;
}
