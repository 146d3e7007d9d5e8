/** What samples far apart show of `f`, for a bound by parts. Only those up to `last` are read. */

/** A change below this fraction of the samples is rounding. */
const WOBBLE = 1e-12;

/**
 * Whether `f` is monotonic and its graph on logarithmic scales bends one way only. A ripple, which
 * may be in step with the weight, or the foot of a peak makes it bend both ways.
 */
export function isSteady(x: Float64Array, f: Float64Array, last: number, origin: number): boolean {
  let rises = false, falls = false, bendsUp = false, bendsDown = false;
  for (let i = 1, slope = NaN, doubt = NaN; i <= last; i++) {
    const rise = Math.log(f[i] / f[i - 1]), run = Math.log((x[i] - origin) / (x[i - 1] - origin));
    if (!Number.isFinite(rise)) return false;
    if (run === 0) continue;
    const bend = rise / run - slope, ownDoubt = WOBBLE * (1 + Math.abs(rise)) / Math.abs(run);
    rises ||= rise > WOBBLE;
    falls ||= rise < -WOBBLE;
    bendsUp ||= bend > doubt + ownDoubt;
    bendsDown ||= bend < -doubt - ownDoubt;
    slope = rise / run;
    doubt = ownDoubt;
  }
  return !(rises && falls) && !(bendsUp && bendsDown);
}

/** Whether `f` falls as a power of `log|x|` or faster, with no sign of levelling off. */
export function diesAway(x: Float64Array, f: Float64Array, last: number): boolean {
  const logLog = (i: number): number => Math.log(Math.log(Math.abs(x[i])));
  const logSize = (i: number): number => Math.log(Math.abs(f[i]));
  const power = (from: number, to: number): number =>
    (logSize(from) - logSize(to)) / (logLog(to) - logLog(from));
  let middle = last;
  while (middle > 0 && 2 * logLog(middle) > logLog(0) + logLog(last)) middle--;
  if (middle === 0) middle = last >> 1;
  const early = power(0, middle);
  return early > WOBBLE && power(middle, last) > 0.99 * early;
}
