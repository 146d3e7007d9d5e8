/** Whether a tail oscillates without end, and from where on a window can damp its wave. */
import { octave, powerOfTwo } from "../../../numeric/octaves.ts";
import { measure, phaseOf, type Station } from "./station.ts";
import { type Sampling, tabulate, type Tail } from "./tail.ts";
import { BETA } from "./window.ts";

/** The rungs of a ladder across all scales, and of one that only looks close to a finite end. */
const LONG_LADDER = 40, SHORT_LADDER = 12;
/** The octaves to rung `k` are `k·(STRIDE + k·LENGTHENING)`, which keeps step with no wave. */
const STRIDE = 0.377, LENGTHENING = 0.0731;
/** A ladder is erratic where this many of `SPAN` rungs change the sign or the curvature of `log|f|`. */
const LEAST_TURNS = 4, SPAN = 7;
/** A smaller curvature may be rounding. */
const FAINTEST = 1e-12;

/** Where a ladder of samples is erratic, and whether it keeps changing sign to its end. */
interface Erratic {
  readonly from: number;
  readonly to: number;
  readonly alternates: boolean;
}

/** Samples a ladder toward the end. A weight's wave does not count. */
export function* findErratic(
  tail: Tail,
  within: number | undefined,
): Sampling<Erratic | undefined> {
  const start = within === undefined ? tail.unit : 1 / within;
  const rung = (k: number): number => tail.first + start * 2 ** (k * (STRIDE + k * LENGTHENING));
  const x = tabulate(within === undefined ? LONG_LADDER : SHORT_LADDER, rung)
    .filter((t) => t < tail.last).map((t) => tail.x(t));
  if (x.length < SPAN) return;
  const t = x.map((own) => tail.t(own));
  const f = yield { x, rank: -Infinity }, turns: number[] = [];
  const slope = (k: number): number =>
    Math.log(Math.abs(f[k] / f[k - 1])) / Math.log(t[k] / t[k - 1]);
  const signs = f.map(Math.sign);
  for (let k = 2, before = 0; k < t.length; k++) {
    const bend = slope(k) - slope(k - 1);
    if (bend * before < 0 && Math.abs(bend) > FAINTEST) turns.push(k);
    // A square wave shows nothing else, so this counts twice.
    if (Math.abs(signs[k] - signs[k - 1]) > 0) turns.push(k, k);
    before = bend;
  }
  const dense = turns.filter((k, i) => turns[i + LEAST_TURNS - 1] - k < SPAN);
  if (dense.length === 0) return;
  const flips = signs.filter((sign, k) => k >= t.length - 2 * SPAN && sign * signs[k - 1] < 0);
  return { from: t[dense[0]], to: t[dense.at(-1)!], alternates: flips.length > 1 };
}

/** The octaves from there at which a wave is sought: outward if there is none, inward in noise. */
const LEAPS = [6, 10, 16];
/** A wave without end has gained phase this many octaves further out. */
const GAIN_OCTAVES = 3, LEAST_GAIN = 1.1;
/** A ladder may seem erratic for this factor in `t` after its wave has slowed to a radian. */
const CALM = 2 ** 24;
/** The phase at which a step that doubles the distance damps a wave fully, with some to spare. */
const ONSET_PHASE = 3 * BETA;

/** Close to a finite end, a wave has about this many times that phase. */
const CLOSE_GAIN = 256;

function isWave({ frequency }: Station): boolean {
  return frequency > 0 && frequency < Infinity;
}

/** Where a step first spans enough periods to damp the tail's wave, if it has one. */
export function* findOnset(
  tail: Tail,
  erratic: Erratic,
  isClose: boolean,
): Sampling<Station | undefined> {
  const hint = erratic.from;
  const at = (exponent: number): number => {
    const distance = powerOfTwo(exponent);
    return distance >= 4 * tail.first ? distance : tail.first + distance;
  };
  // On a long run the bend of the trend would hide a faint wave, so short ones are tried first.
  const guess = (isClose ? CLOSE_GAIN : 1) * ONSET_PHASE / (hint - tail.first);
  let exponent = octave(hint - tail.first), station = yield* measure(tail, at(exponent), guess);
  // The octaves that have proved too near for a wave, and too far.
  for (let probe = 0, near = -Infinity, far = Infinity;; probe++) {
    if (isWave(station)) {
      const further = yield* measure(tail, at(exponent + GAIN_OCTAVES), station.frequency);
      const gain = phaseOf(tail, further) / phaseOf(tail, station);
      if (gain > LEAST_GAIN) break;
      // A wave that is regular at a finite end loses phase toward it, and the ladder calms down.
      if (
        gain < 1 / 2 && Number.isFinite(tail.end) &&
        erratic.to < station.t * CALM * phaseOf(tail, station)
      ) return;
    }
    if (station.frequency < Infinity) near = exponent;
    else far = exponent;
    if (far - near < Infinity) exponent = (near + far) >> 1;
    else if (probe === LEAPS.length) return;
    else exponent += far < Infinity ? -LEAPS[probe] : LEAPS[probe];
    if (exponent === near || !(at(exponent) < tail.last && at(exponent) > tail.first)) return;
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
